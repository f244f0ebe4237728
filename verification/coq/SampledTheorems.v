(** Theorems 1 and 4 as the paper prints them: scored by G, and with probability 1 - gamma. *)

From DPSubmod Require Import Basics Extensions Accounting Matroids Slopes Utility Rounding Theorems Vectors Proxy.

(** * What the two algorithms share *)

Section Noise.
  Context (M : constraint) (T : nat) (some : (0 < T)%nat) (eps0 gamma : R).
  Context (range : 0 < gamma <= 1) (positive : 0 < eps0) (elements : (0 < size M)%nat).

  (** The logarithm that pays for a union bound over the candidates of every pick. *)
  Definition union_log := ln (2 * INR (size M) * INR (rank M) / (1 / INR T * gamma)).

  Lemma union_log_suffices : 0 <= union_log /\ INR (T * rank M) * (INR (size M) * exp (- union_log)) <= gamma / 2.
  Proof.
    unfold union_log. pose proof (lt_0_INR _ some). destruct (Nat.eq_0_gt_0_cases (rank M)) as [-> | ?].
    { rewrite Nat.mul_0_r. replace (_ / (_ * gamma)) with (INR 0) by (simpl; lra).
      split; [apply ln_count | simpl; lra]. }
    set (count := INR (T * rank M) * INR (size M)).
    assert (1 <= count) by (unfold count; rewrite <- mult_INR; apply (le_INR 1); nia).
    replace (_ / (_ * gamma)) with (2 * count / gamma) by (unfold count; rewrite mult_INR; field; lra).
    assert (2 * count / gamma * gamma = 2 * count) by (field; lra). assert (1 < 2 * count / gamma) by nra.
    split; [left; now apply ln_pos |]. rewrite <- Rmult_assoc, exp_Ropp, exp_ln by lra. fold count. right. field. lra.
  Qed.

  Lemma noise_in_all eps c : 0 < eps -> 2 / eps0 <= c / eps ->
    0 <= 2 / eps0 * union_log /\
    INR T * (INR (rank M) * (2 / eps0 * union_log)) <= INR (rank M) / (1 / INR T * eps) * c * union_log.
  Proof.
    intros ? less. pose proof (lt_0_INR _ some). destruct union_log_suffices as [? _].
    assert (0 < 2 / eps0) by (apply Rdiv_lt_0_compat; lra). split; [nra |].
    replace (_ * c * _) with (INR T * (INR (rank M) * (c / eps * union_log))) by (field; lra).
    repeat apply Rmult_le_compat_l; [apply pos_INR .. | nra].
  Qed.
End Noise.

Section Sampled.
  Context (M : constraint) (axioms : matroid M) (N n s : nat) (grid : (0 < N)%nat).
  Context (y : history -> point) (T : nat) (some : (0 < T)%nat) (eps0 : R).
  Let picked := sampled_rounds M (line_3 N n s) y T eps0.
  Let vectors_law := probability_line_3 N grid n s.

  Lemma probability_sampled D : probability (picked D) (fun h => possible (line_8 M) h /\ run_of M T h).
  Proof. apply (probability_then vectors_law). intros. now apply probability_rounds. Qed.

  Lemma sampled_private kind eps delta :
    (forall vectors, private_for kind (greedy (line_8 M) (G vectors) y eps0 (T * rank M)) eps delta) ->
    private_for kind picked eps delta.
  Proof.
    intro each. split; intros D D' near X unit; rewrite Rplus_comm; apply (mean_at_most vectors_law); intros vectors _;
      rewrite Rplus_comm; [apply (proj1 (each vectors)) | apply (proj2 (each vectors))]; easy.
  Qed.

  Context (gamma : R) (range : 0 < gamma <= 1) (positive : 0 < eps0) (elements : (0 < size M)%nat).
  Let log := union_log M T gamma.

  (** Half of gamma goes to the vectors, and half to the picks. *)
  Lemma likely_runs D (accurate : list point -> Prop) (good : history -> Prop) :
    almost (line_3 N n s) accurate (gamma / 2) ->
    (forall vectors h, accurate vectors -> possible (line_8 M) h -> run_of M T h ->
       each_pick (fun h u => regret (line_8 M) (gain (G vectors) y (total D)) h u <= 2 / eps0 * log) h -> good h) ->
    Pr (picked D) good >= 1 - gamma.
  Proof.
    intros first second. apply Rle_ge. replace gamma with (gamma / 2 + gamma / 2) by lra.
    eapply (almost_then vectors_law); [intros; now apply probability_rounds | lra | apply first |]. intros vectors _ ?.
    eapply (almost_weaken (probability_rounds M _ eps0 T axioms));
      [apply (every_pick_is_good _ _ eps0 positive _ (never_stuck axioms T) _ (fun h =>
        addable_few M _) (2 / eps0 * log)) | |].
    - replace (eps0 / 2 * _) with log by (field; lra). now apply union_log_suffices.
    - intros h []. now apply second.
  Qed.
End Sampled.

(** Lemma 1's allowance, added up over the r picks of a round. *)
Lemma slack_of_a_round r T OPT : (0 < T)%nat -> 0 <= OPT ->
  let eta := 1 / INR T in INR r * (eta * OPT / (INR r * INR T)) <= eta ^ 2 * OPT.
Proof.
  intros ?%lt_0_INR ? eta. destruct (pos_INR r) as [| <-]; [right; unfold eta; field; lra |].
  pose proof (pow2_ge_0 eta). nra.
Qed.

(** * Algorithm 1 *)

Lemma each_pick_falls (level : history -> R) B past : let falls := each_pick (fun h u => level (u :: h) <= level h) in
  falls (B ++ past) -> level (B ++ past) <= level past /\ falls past.
Proof. induction B as [| u B IH]; simpl; [split; easy || lra | intros [? []%IH]; split; easy || lra]. Qed.

Section MonotoneWithErrors.
  Context (M : constraint) (axioms : matroid M) (f : agent) (T : nat) (some : (0 < T)%nat).
  Context (nonneg : non_negative f) (sub : submodular f) (increasing : monotone f).
  Context (best : list nat) (free : independent M best) (d : R) (margin : 0 <= d).
  Let eta := 1 / INR T.
  Let OPT := f (members best).
  Let slack := eta * OPT / (INR (rank M) * INR T).
  Let value h := F (size M) f (plain_path T h).
  Let w := gain (F (size M)) (plain_path T) f.

  (** A pick that is within d of the best by G loses little by F, beside a share of its own gain. So this
      level never rises. *)
  Let level h := (1 - eta) * along (regret (line_8 M) w) h - 2 * eta * value h - INR (length h) * (2 * slack + d).

  Lemma level_falls (estimate : table) h u : In u (line_8 M h) ->
    (forall v, In v (line_8 M h) -> (1 - eta) * w h v - slack <= estimate h v <= (1 + eta) * w h v + slack) ->
    regret (line_8 M) estimate h u <= d -> level (u :: h) <= level h.
  Proof.
    intros offered near ?. unfold level. cbn [along length].
    destruct (regret_attained (line_8 M) w h u offered) as (v & rival & ->).
    generalize (near u offered) (near v rival) (regret_above (line_8 M) estimate h u v rival).
    change (w h u) with (value (u :: h) - value h). rewrite S_INR. lra.
  Qed.

  (** The recurrence is that of the exact F, with a lower target. *)
  Lemma floor_with_errors t h : run_of M t h -> each_pick (fun h u => level (u :: h) <= level h) h ->
    (1 - 1 / (1 + eta) ^ t) * ((1 - 3 * eta) / (1 + eta) * OPT) - INR t * (INR (rank M) * d) <= value h.
  Proof.
    destruct (step_size T some) as [small _]. fold eta in small. set (target := _ / (1 + eta) * OPT).
    assert (above_0 : forall h, 0 <= value h) by (intro; apply F_at_least; auto).
    assert (lost : 0 <= INR (rank M) * d) by (apply Rmult_le_pos; [apply pos_INR | easy]).
    induction 1 as [| t B past full run IH]; [specialize (above_0 []); simpl; lra |].
    intros [fell ?%IH]%each_pick_falls.
    pose proof (monotone_round M axioms f T some sub increasing best free t past B run full) as round.
    apply (Rmult_le_compat_l (1 - eta)) in round; [| lra]. fold eta OPT w (value past) (value (B ++ past)) in round.
    unfold level in fell. rewrite app_length, plus_INR, (proj2 full) in fell.
    pose proof (slack_of_a_round (rank M) T OPT some (nonneg _)) as allowed. cbv zeta in allowed.
    fold eta slack in allowed.
    assert (step : value past + eta * target - INR (rank M) * d <= (1 + eta) * value (B ++ past)).
    { apply Rmult_le_reg_l with (1 + eta); [lra |].
      assert (aim : (1 + eta) * target = (1 - 3 * eta) * OPT) by (unfold target; field; lra).
      apply (f_equal (Rmult eta)) in aim. pose proof (Rmult_le_pos _ _ (pow2_ge_0 eta) (above_0 (B ++ past))).
      pose proof (Rmult_le_pos eta _ ltac:(lra) lost). lra. }
    apply Rmult_le_reg_l with (1 + eta); [lra |].
    replace (1 / (1 + eta) ^ t) with ((1 + eta) * (1 / (1 + eta) ^ S t)) in *
      by (simpl; field; split; [apply pow_nonzero |]; lra).
    pose proof (Rmult_le_pos eta _ ltac:(lra) (Rmult_le_pos _ _ (pos_INR (S t)) lost)). rewrite S_INR in *. lra.
  Qed.

  (** The paper's Theorem 2, on a run where nothing went wrong. *)
  Lemma accurate_run (estimate : table) h : possible (line_8 M) h -> run_of M T h ->
    (forall h u, possible (line_8 M) (u :: h) -> (length h < T * rank M)%nat ->
       (1 - eta) * w h u - slack <= estimate h u <= (1 + eta) * w h u + slack) ->
    each_pick (fun h u => regret (line_8 M) estimate h u <= d) h ->
    (1 - 1 / exp 1 - 3 * eta) * OPT - INR T * (INR (rank M) * d) <= value h.
  Proof.
    intros reached run near good. destruct (step_size T some) as [small _]. fold eta in small.
    pose proof (nonneg (members best) : 0 <= OPT). pose proof e_above_2. destruct (Rle_dec (3 * eta) 1).
    - eapply Rle_trans, (floor_with_errors T h run).
      + destruct (monotone_factor_large T some) as [_ factor]. unfold monotone_factor in factor. fold eta in factor.
        apply Rplus_le_compat_r. rewrite <- Rmult_assoc. apply Rmult_le_compat_r; [easy |].
        apply Rmult_le_reg_r with (1 + eta); [lra |]. unfold Rdiv at 3. rewrite !Rmult_assoc, Rinv_l by lra.
        apply (Rmult_le_compat_r (1 - 3 * eta)) in factor; [| lra].
        pose proof exp_le_3. assert (1 / 3 <= / exp 1) by nra.
        assert (0 <= eta * ((3 * / exp 1 - 1) * (1 + eta) + 3 * eta)) by (apply Rmult_le_pos; nra).
        assert (0 <= eta * eta) by nra. lra.
      + revert good. apply (each_pick_weaken (line_8 M) (T * rank M)); [easy | now rewrite (run_length _ _ run) |].
        intros past u [] ?. apply level_falls; [easy |]. intros. now apply near.
    - assert (0 <= value h) by (apply F_at_least; auto).
      pose proof (Rmult_le_pos _ _ (pos_INR T) (Rmult_le_pos _ _ (pos_INR (rank M)) margin)). nra.
  Qed.
End MonotoneWithErrors.

Theorem theorem_1_sampled_holds : theorem_1_sampled.
Proof.
  intros M T N s eps delta gamma n r eta axioms large some small range likely fine enough eps0 picked line_15 run.
  destruct (step_size T some) as [step _]. split.
  { apply (private_after _ picked line_15); [intro; apply swap_round_unit |]. apply sampled_private; [apply fine |].
    intro. apply algorithm_1_holds; [left; eauto | easy ..]. }
  intros D best (nonneg & sub & increasing)%total_monotone_agents top. split.
  { intros X c same. apply (mean_sure (probability_sampled M axioms N _ s (proj1 fine) _ T eps0 D)). intros h [].
    apply swap_round_sure; auto using some_bases, bases_of_run. }
  destruct (line_2_noise eps _ small (proj1 (log_inverse delta range))) as [positive noise].
  fold eps0 in positive, noise.
  destruct (noise_in_all M T some eps0 gamma likely positive ltac:(lia) eps _ (proj1 small) noise) as [margin error].
  eapply (likely_runs M axioms N _ s (proj1 fine) _ T some eps0 gamma likely positive); [lia | |].
  - apply Rge_le, (lemma_1_holds M T N s gamma (total D) best); easy.
  - intros vectors h accurate reached whole good.
    pose proof (accurate_run M axioms _ T some nonneg sub increasing best
      (proj1 top) _ margin _ h reached whole accurate good).
    pose proof (rounding_keeps_F M T h (total D) axioms some sub whole). unfold line_15, union_log, n, r, eta in *. lra.
Qed.

(** * Algorithm 2 *)

Theorem theorem_4_sampled_holds : theorem_4_sampled.
Proof.
  intros M T N s eps delta gamma n r eta axioms large some small range likely fine enough eps0 M' y picked line_15 run.
  destruct (step_size T some) as [step whole_step]. pose proof (dummies_matroid axioms : matroid M') as padded. split.
  { apply (private_after _ picked line_15); [intro; apply round_and_thin_unit |]. apply sampled_private; [apply fine |].
    intro. apply algorithm_2_holds; [left; eauto | easy ..]. }
  intros D best [nonneg sub]%total_agents top. split.
  { intros X c same. apply (mean_sure (probability_sampled M' padded N _ s (proj1 fine) _ T eps0 D)). intros h [].
    now apply thinned_is_independent. }
  destruct (log_inverse delta range) as [? _]. assert (positive : 0 < eps0) by (apply Rdiv_lt_0_compat; lra).
  destruct (noise_in_all M' T some eps0 gamma likely positive ltac:(simpl;
    lia) eps (28 + 8 * ln (1 / delta)) (proj1 small)
              ltac:(right; unfold eps0; field; lra)) as [_ error].
  eapply (likely_runs M' padded N _ s (proj1 fine) _ T some eps0 gamma likely positive); [simpl; lia | |].
  - now apply (signed_proxy M T N s gamma (total D) best).
  - intros vectors h accurate reached whole good. set (OPT := total D (members best)) in *.
    set (d := 2 / eps0 * _) in *.
    set (slack := 1 / INR T * OPT / (INR (rank M) * INR T)) in *.
    pose proof (regrets_near _ _ _ slack _ accurate h reached (run_length _ _ whole)) as lost.
    apply along_at_most in good. rewrite (run_length _ _ whole) in good. rewrite mult_INR in lost, good.
    pose proof (measured_floor M (total D) T best axioms some nonneg sub (proj1 top) h whole) as floor.
    pose proof (thinning_keeps_F M T h (total D) axioms some sub whole) as rounded.
    pose proof (Rmult_le_compat_l _ _ _ (pos_INR T) (slack_of_a_round (rank M) T OPT some (nonneg _))) as allowed.
    replace (INR T * ((1 / INR T) ^ 2 * OPT)) with (eta * OPT) in allowed by (unfold eta; field; apply not_0_INR; lia).
    assert (factor : (1 / exp 1 - eta) * OPT <= measured_factor T * OPT)
      by (apply Rmult_le_compat_r; [apply nonneg | destruct (measured_factor_large T some); unfold eta; lra]).
    unfold union_log in error. cbn [size rank M' with_dummies] in error, good. rewrite plus_INR in error.
    fold M' y OPT slack in floor, rounded, allowed, lost. unfold line_15, n, r, eta in *. lra.
Qed.
