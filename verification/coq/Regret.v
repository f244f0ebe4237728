(** What the exponential mechanism loses against the best candidate: on average, and with high probability. *)

From DPSubmod Require Import Basics Curve Means.

Lemma ln_le x : 0 < x -> ln x <= x - 1.
Proof. intro. pose proof (exp_ineq1_le (ln x)) as tangent. rewrite exp_ln in tangent; lra. Qed.

Lemma ln_count k : 0 <= ln (INR k).
Proof.
  destruct k as [| [| k]]; [unfold ln; destruct Rlt_dec; [exfalso; simpl in * |]; lra | simpl; rewrite ln_1; lra |].
  left. apply ln_pos, lt_1_INR. lia.
Qed.

Lemma term_le_sum {A} (l : list A) t x : (forall v, In v l -> 0 <= t v) -> In x l -> t x <= sum l t.
Proof.
  intros nonneg (before & after & ->)%in_split. rewrite sum_app. simpl.
  assert (rest : forall C, incl C (before ++ x :: after) -> sum C (fun _ => 0) <= sum C t) by auto using sum_le.
  generalize (rest before ltac:(auto with datatypes)) (rest after ltac:(auto with datatypes)). rewrite !sum_const. lra.
Qed.

(** * Regret, which the book calls suboptimality *)

(** How far the score of u lies below the best one on offer. *)
Definition regret (options : rule) (score : table) : table :=
  fun h u => fold_right (fun v => Rmax (score h v - score h u)) 0 (options h).

Lemma regret_le options score h u c :
  regret options score h u <= c <-> 0 <= c /\ forall v, In v (options h) -> score h v - score h u <= c.
Proof.
  unfold regret. induction (options h) as [| v l IH]; simpl; [tauto |]. set (rest := fold_right _ _ _) in *.
  assert (both : Rmax (score h v - score h u) rest <= c <-> score h v - score h u <= c /\ rest <= c)
    by (clear IH; clearbody rest; unfold Rmax; destruct Rle_dec; lra).
  rewrite both, IH. intuition (subst; auto).
Qed.

Lemma regret_nonneg options score h u : 0 <= regret options score h u.
Proof. exact (proj1 (proj1 (regret_le options score h u _) (Rle_refl _))). Qed.

Lemma regret_above options score h u v : In v (options h) -> score h v - score h u <= regret options score h u.
Proof. now apply (regret_le options score h u), Rle_refl. Qed.

Lemma regret_attained options score h u : In u (options h) ->
  exists v, In v (options h) /\ regret options score h u = score h v - score h u.
Proof.
  intro offered. enough (exists v, (v = u \/ In v (options h)) /\ regret options score h u = score h v - score h u)
    as (v & [-> |] & ?) by eauto.
  clear offered. unfold regret. induction (options h) as [| w l (v & ? & IH)]; simpl; [exists u; split; [auto | lra] |].
  rewrite IH. apply Rmax_case; [exists w | exists v]; tauto.
Qed.

(** Scores that are each off by at most e add at most 2e to the regret. *)
Lemma regret_near options (score estimate : table) e h u :
  (forall v, In v (options h) -> - e <= estimate h v - score h v <= e) -> In u (options h) ->
  regret options score h u <= regret options estimate h u + 2 * e.
Proof.
  intros near offered. destruct (regret_attained options score h u offered) as (v & rival & ->).
  generalize (near u offered) (near v rival) (regret_above options estimate h u v rival). lra.
Qed.

(** * Facts about every pick of a history *)

Fixpoint each_pick (P : history -> nat -> Prop) (h : history) :=
  match h with [] => True | u :: past => P past u /\ each_pick P past end.

Lemma each_pick_weaken options k (P Q : history -> nat -> Prop) h : possible options h -> (length h <= k)%nat ->
  (forall h u, possible options (u :: h) -> (length h < k)%nat -> P h u -> Q h u) -> each_pick P h -> each_pick Q h.
Proof.
  intros reached short implies. induction h as [| u h IH]; [easy |]. intros [].
  split; [now apply implies | apply IH; [apply reached | simpl in short; lia | easy]].
Qed.

Lemma along_at_most (g : table) c h : each_pick (fun h u => g h u <= c) h -> along g h <= INR (length h) * c.
Proof. induction h as [| u h IH]; [simpl; lra |]. intros [? ?%IH]. cbn [along length]. rewrite S_INR. lra. Qed.

(** [regret_near], added up over a run of k picks. *)
Lemma regrets_near options (score estimate : table) e k :
  (forall h u, possible options (u :: h) -> (length h < k)%nat -> - e <= estimate h u - score h u <= e) ->
  forall h, possible options h -> length h = k ->
  along (regret options score) h <= along (regret options estimate) h + INR k * (2 * e).
Proof.
  intros near h reached long. rewrite <- long. apply Nat.eq_le_incl in long.
  induction h as [| u h IH]; [simpl; lra |]. destruct reached as [offered reached]. cbn [along length]. rewrite S_INR.
  specialize (IH reached (Nat.lt_le_incl _ _ long)).
  pose proof (regret_near options score estimate e h u (fun v rival => near h v (conj rival reached) long) offered).
  lra.
Qed.

Section Mechanism.
  Context (options : rule) (score : table) (eps0 : R) (positive : 0 < eps0) (k : nat) (going : lasts options k).

  (** * The mean, with a prior *)

  Section Prior.
    Context (prior : table) (K : R) (rivals : rivals_at_most options prior K).
    Let leaned : table := fun h u => score h u + leaning eps0 prior h u.
    Let chance := mechanism options leaned eps0.

    (** The normaliser holds the term of the best candidate, so a pick's regret is at most a logarithm.
        That lies below its tangent, whose mean is known. *)
    Lemma mean_regret h : options h <> [] ->
      sum (options h) (fun u => chance h u * regret options score h u) <= 2 / eps0 * ln K.
    Proof.
      intro go. set (mass := sum (options h) (prior h)).
      set (W := sum (options h) (fun v => exp (eps0 / 2 * leaned h v))).
      assert (0 < W) by (apply sum_pos; [easy | intro; apply exp_pos]).
      assert (0 < 2 / eps0) by (apply Rdiv_lt_0_compat; lra).
      assert (weight : forall u, In u (options h) ->
        exp (eps0 / 2 * leaned h u) = prior h u * exp (eps0 / 2 * score h u)).
      { intros u []%rivals. rewrite <- (exp_ln (prior h u)), <- exp_plus by easy. f_equal. unfold leaned, leaning.
        field. lra. }
      assert (0 < mass /\ 0 < K) as [? ?].
      { assert (exists u, In u (options h)) as [u offered] by (destruct (options h); [easy | eexists; now left]).
        destruct (rivals h u offered) as [? few]. fold mass in few.
        enough (prior h u <= mass) by nra. apply term_le_sum; [intros v []%rivals; lra | easy]. }
      assert (likely : forall u, 0 < chance h u) by (intro; apply Rdiv_lt_0_compat; [apply exp_pos | easy]).
      set (ratio := fun u => prior h u / (mass * chance h u)).
      eapply Rle_trans;
        [apply (mean_at_most (probability_pick options leaned eps0 h go) (2 / eps0 * (ln K - 1)) (2 / eps0) ratio) |].
      - intros u offered. destruct (regret_attained options score h u offered) as (v & rival & ->).
        destruct (rivals h u offered) as [? _], (rivals h v rival) as [? few]. fold mass in few.
        assert (best : exp (eps0 / 2 * leaned h v) <= W)
          by (apply (term_le_sum _ (fun v => exp (eps0 / 2 * leaned h v))); [left; apply exp_pos | easy]).
        rewrite weight in best by easy.
        pose proof (exp_pos (eps0 / 2 * score h u)). pose proof (exp_pos (eps0 / 2 * score h v)).
        assert (gap : exp (eps0 / 2 * score h v) <= K * ratio u * exp (eps0 / 2 * score h u)).
        { apply Rmult_le_reg_r with mass; [easy |]. replace (K * _ * _ * mass) with (K * W); [nra |].
          unfold ratio, chance, mechanism. fold W. rewrite weight by easy. field. lra. }
        rewrite <- (exp_ln K) in gap by easy. pose proof (exp_ineq1_le (ratio u - 1)). pose proof (exp_pos (ln K)).
        assert (exponent : eps0 / 2 * score h v <= ln K + (ratio u - 1) + eps0 / 2 * score h u).
        { apply Rnot_lt_le. intros less%exp_increasing. rewrite !exp_plus in less.
          assert (exp (ln K) * ratio u <= exp (ln K) * exp (ratio u - 1)) by nra. nra. }
        apply Rmult_le_reg_l with (eps0 / 2); [lra |].
        replace (eps0 / 2 * (_ + _)) with (ln K - 1 + ratio u) by (field; lra). lra.
      - rewrite (sum_ext _ _ (fun u => / mass * prior h u)), sum_scale.
        + fold mass. rewrite Rinv_l; lra.
        + intros u _. specialize (likely u). fold chance. unfold ratio. field. lra.
    Qed.

    Lemma mean_total_regret : picks options leaned eps0 k (along (regret options score)) <= INR k * (2 / eps0 * ln K).
    Proof.
      set (loss := 2 / eps0 * ln K). set (total := along (regret options score)).
      enough (later : forall left h, possible options h -> (left + length h = k)%nat ->
        expect options chance left h total <= total h + INR left * loss).
      { specialize (later k [] I (Nat.add_0_r k)). now rewrite Rplus_0_l in later. }
      induction left as [| left IH]; intros h reached long; [simpl; lra |].
      assert (go : options h <> []) by (apply going; [easy | lia]). rewrite expect_step, S_INR by easy.
      eapply Rle_trans;
        [apply (mean_at_most (probability_pick options leaned eps0 h go) (total h + INR left * loss) 1
          (regret options score h)) |].
      - intros u offered. specialize (IH (u :: h) (conj offered reached) ltac:(simpl; lia)). unfold total in *.
        simpl in IH. lra.
      - pose proof (mean_regret h go) as one. fold loss in one. fold chance. lra.
    Qed.
  End Prior.

  Context (N : nat) (few : forall h, (length (options h) <= N)%nat).
  Let chance := mechanism options score eps0.

  Lemma equal_weights : rivals_at_most options (fun _ _ => 1) (INR N).
  Proof. intros h u _. rewrite sum_const. pose proof (le_INR _ _ (few h)). lra. Qed.

  Lemma mean_total_regret_plain :
    picks options score eps0 k (along (regret options score)) <= INR k * (2 / eps0 * ln (INR N)).
  Proof.
    eapply Rle_trans, (mean_total_regret _ _ equal_weights). right. f_equal.
    extensionality h. extensionality u. unfold leaning. rewrite ln_1. lra.
  Qed.

  (** * The tail *)

  (** The best candidate is exp(eps0 d / 2) times as likely as one that is d behind. *)
  Lemma far_behind_is_unlikely h u d :
    In u (options h) -> d <= regret options score h u -> chance h u <= exp (- (eps0 / 2 * d)).
  Proof.
    intros offered behind. destruct (regret_attained options score h u offered) as (v & rival & gap).
    unfold chance, mechanism. set (W := sum _ _). pose proof (exp_pos (eps0 / 2 * score h v)).
    assert (exp (eps0 / 2 * score h v) <= W)
      by (apply (term_le_sum _ (fun v => exp (eps0 / 2 * score h v))); [left; apply exp_pos | easy]).
    assert (exp (eps0 / 2 * score h u) <= exp (- (eps0 / 2 * d)) * exp (eps0 / 2 * score h v))
      by (rewrite <- exp_plus; apply exp_le; nra).
    apply Rmult_le_reg_r with W; [lra |]. unfold Rdiv at 1. rewrite Rmult_assoc, Rinv_l by lra.
    pose proof (exp_pos (- (eps0 / 2 * d))). nra.
  Qed.

  Lemma one_pick_is_good h d : options h <> [] ->
    almost (fun X => sum (options h) (fun u => chance h u * X u)) (fun u => regret options score h u <= d)
           (INR N * exp (- (eps0 / 2 * d))).
  Proof.
    intro go. pose proof (exp_pos (- (eps0 / 2 * d))).
    apply (markov (probability_pick options score eps0 h go) (fun u =>
      if Rle_dec (regret options score h u) d then 0 else 1)).
    - intros u _. destruct Rle_dec; split; easy || lra.
    - apply Rle_trans with (sum (options h) (fun _ => exp (- (eps0 / 2 * d)))).
      + apply sum_le. intros u offered. destruct Rle_dec; [lra |]. rewrite Rmult_1_r.
        apply far_behind_is_unlikely; easy || lra.
      + rewrite sum_const. pose proof (le_INR _ _ (few h)). nra.
  Qed.

  (** A union bound over the k picks. *)
  Lemma every_pick_is_good d :
    almost (picks options score eps0 k) (each_pick (fun h u => regret options score h u <= d))
           (INR k * (INR N * exp (- (eps0 / 2 * d)))).
  Proof.
    set (beta := INR N * _). set (good := each_pick _).
    assert (0 <= beta) by (apply Rmult_le_pos; [apply pos_INR | left; apply exp_pos]).
    enough (later : forall left h, possible options h -> (left + length h = k)%nat -> good h ->
      almost (expect options chance left h) good (INR left * beta)) by now apply later.
    induction left as [| left IH]; intros h reached long so_far.
    { apply (almost_always (probability_point h good so_far)); [simpl; lra | easy]. }
    assert (go : options h <> []) by (apply going; [easy | lia]). rewrite expect_unfold, S_INR by easy.
    replace ((INR left + 1) * beta) with (beta + INR left * beta) by lra.
    eapply (almost_then (probability_pick options score eps0 h go)); [| | now apply one_pick_is_good |].
    - intros u ?. apply (probability_expect _ _ _ k going); simpl; easy || lia.
    - pose proof (pos_INR left). nra.
    - intros u ? ?. apply IH; simpl; easy || lia.
  Qed.
End Mechanism.
