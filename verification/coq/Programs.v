(** The algorithms as programs have the laws that the theorems speak of. Each part of a program is matched
    with its part of the law: the subsample, the picks, the swaps and the thinning. *)

From Coq Require Import QArith Qreals.
From DPSubmod Require Import Basics Budgets Extensions Subsampling Matroids Slopes Rounding WholeNumbers WholeAgents.
Local Open Scope R_scope.

(** * The law of one program after another *)

Lemma law_then {A B} (P : program A) (rest : A -> program B) X :
  law_of (and_then P rest) X = law_of P (fun x => law_of (rest x) X).
Proof.
  induction P as [| q more IH |]; [easy | | easy]. cbn [and_then law_of]. f_equal. extensionality answer. apply IH.
Qed.

Lemma law_ext {A} (P : program A) X X' : (forall x, X x = X' x) -> law_of P X = law_of P X'.
Proof. intro same. f_equal. now extensionality x. Qed.

Lemma law_toss p X : law_of (toss p) X = clip (Q2R p) * X true + (1 - clip (Q2R p)) * X false.
Proof. reflexivity. Qed.

(** * Fractions as real numbers *)

Lemma real_fraction k : Q2R (fraction k) = INR k.
Proof. unfold Q2R. simpl. rewrite <- INR_IZR_INZ. lra. Qed.

(** Both kinds of number take x / 0 to be 0. *)
Lemma real_quotient x y : Q2R (x / y) = Q2R x / Q2R y.
Proof.
  destruct (Qeq_dec y 0) as [zero | nonzero]; [| now apply Q2R_div].
  rewrite zero. unfold Qdiv, Rdiv. change (/ 0)%Q with 0%Q. now rewrite Q2R_mult, RMicromega.Q2R_0, Rinv_0.
Qed.

(** * The subsample *)

(** One binomial draw stands for a coin for each of the identical people. *)
Lemma subsample_copies {A} p (x : A) others X count : forall L : list A -> law,
  subsample p L (repeat x count ++ others) X =
  successes count p (fun k => subsample p (fun kept => L (repeat x (N.to_nat k) ++ kept)) others X).
Proof.
  induction count as [| count IH]; intro L; [easy |]. cbn [repeat app subsample successes]. rewrite !IH.
  do 3 f_equal. extensionality k. now rewrite Nnat.N2Nat.inj_succ.
Qed.

Lemma law_subsample {A} p X (D : counted A) : forall L : list A -> law,
  law_of (draw_subsample p D) (fun kept => L (copies kept) X) = subsample (Q2R p) L (copies D) X.
Proof.
  induction D as [| [count x] others IH]; intro L; [easy |]. cbn [copies flat_map]. rewrite subsample_copies.
  cbn [draw_subsample ask and_then law_of mean_answer]. f_equal. extensionality k. now rewrite law_then, <- IH.
Qed.

(** * The picks *)

Lemma sum_of_copies {A B} (f : A -> B) t D :
  whole_sum (for_each f D) (fun '(count, s) => Z.of_N count * t s)%Z = whole_sum (copies D) (fun x => t (f x)).
Proof.
  induction D as [| [count x] rest IH]; [easy |]. simpl. rewrite whole_sum_app, IH, <- N_nat_Z. f_equal.
  induction (N.to_nat count); cbn [repeat whole_sum]; lia.
Qed.

Lemma for_each_twice {A B C} (f : A -> B) (g : B -> C) D : for_each g (for_each f D) = for_each (fun x => g (f x)) D.
Proof. unfold for_each. rewrite map_map. apply map_ext. now intros []. Qed.

Lemma sum_mapped {A B} (f : A -> B) l t : sum (map f l) t = sum l (fun x => t (f x)).
Proof. induction l; simpl; congruence. Qed.

(** A weight in front of the exponential is a number added to the score. *)
Lemma weight_as_score eps0 score weight : 0 < eps0 ->
  IZR (Z.pos weight) * exp (eps0 / 2 * score) = exp (eps0 / 2 * (score + 2 / eps0 * ln (IZR (Z.pos weight)))).
Proof.
  intro. rewrite <- (exp_ln (IZR (Z.pos weight))) at 1 by now apply IZR_lt. rewrite <- exp_plus. f_equal. field. lra.
Qed.

Lemma law_picks W options weight eps0 D X : 0 < Q2R eps0 ->
  let score h u := scaled W (copies D) h u + 2 / Q2R eps0 * ln (IZR (Z.pos (weight h u))) in
  forall n h, law_of (draw_picks W options weight eps0 n (for_each (fun x => state W x h) D) h) X =
              expect options (mechanism options score (Q2R eps0)) n h X.
Proof.
  intros positive score. induction n as [| n IH]; intro h; [easy |]. cbn [draw_picks expect].
  destruct (options h) as [| first others] eqn:offered; [easy |]. rewrite <- offered.
  cbn [ask and_then law_of mean_answer]. rewrite !sum_mapped. apply sum_ext. intros u _.
  cbn [label points prior_weight]. rewrite Nnat.Nat2N.id, for_each_twice, <- IH. unfold mechanism.
  do 2 f_equal; [| apply sum_ext; intros v _];
    now rewrite weight_as_score, (sum_of_copies _ (fun s => part W s h _)).
Qed.

(** * Swap rounding *)

Lemma law_swaps M p X U : 0 <= Q2R p <= 1 ->
  forall C V, law_of (draw_swaps M p C U V) X = settle M (Q2R p) C U V X.
Proof.
  intro range. induction U as [| u U IH]; intros C V; [easy |]. cbn [draw_swaps settle].
  destruct find as [v |]; [| easy]. now rewrite law_then, law_toss, !IH, clip_id.
Qed.

Lemma law_rounding M bases : forall X, law_of (draw_rounding M bases) X = swap_round M bases X.
Proof.
  induction bases as [| B earlier IH]; intro X; [easy |]. cbn [draw_rounding swap_round].
  destruct earlier as [| B' earliest]; [easy |]. rewrite law_then, IH. f_equal. extensionality A.
  set (k := length _). assert (share : Q2R (fraction k / (fraction k + 1)) = INR k / (INR k + 1))
    by now rewrite real_quotient, Q2R_plus, real_fraction, RMicromega.Q2R_1.
  rewrite law_then, law_swaps; rewrite share; [easy | apply share_unit].
Qed.

(** * Thinning *)

(** F decides the elements from the last to the first, but any of them may be decided before the others. *)
Lemma F_decide_first (y : point) u n : let others v := if (v =? u)%nat then 0 else y v in forall f,
  F n f y = clip (y u) * F n (fun A => f (if (u <? n)%nat then add u A else A)) others +
            (1 - clip (y u)) * F n f others.
Proof.
  intro others. induction n as [| n IH]; intro f; [simpl; lra |]. cbn [F]. rewrite (IH f), (IH (fun A => f _)).
  change (others n) with (if (n =? u)%nat then 0 else y n).
  destruct (Nat.ltb_spec u (S n)), (Nat.eqb_spec n u) as [-> |]; try lia.
  - rewrite Nat.ltb_irrefl, (clip_id 0) by lra. change (fun A => f A) with f. ring.
  - destruct (Nat.ltb_spec u n); [| lia].
    replace (fun A => f (add n (add u A))) with (fun A => f (add u (add n A))); [ring |].
    extensionality A. f_equal. extensionality v. unfold add. now destruct (v =? u)%nat, (v =? n)%nat.
  - destruct (Nat.ltb_spec u n); [lia | ring].
Qed.

Lemma law_kept p n elements : NoDup elements -> forall f,
  law_of (draw_kept p elements) (fun K => f (meet (members K) (below n))) =
  F n f (fun u => if members elements u then Q2R (p u) else 0).
Proof.
  induction 1 as [| u others new _ IH]; intro f.
  { rewrite <- (F_masked n (fun u => Q2R (p u))). symmetry. now apply F_constant. }
  cbn [draw_kept]. rewrite law_then, law_toss, !law_then, (F_decide_first _ u). cbn [law_of].
  change (members (u :: others)) with (add u (members others)). unfold add at 1 4. rewrite Nat.eqb_refl.
  replace (fun v => if (v =? u)%nat then 0 else _) with (fun v => if members others v then Q2R (p v) else 0).
  2: { extensionality v. unfold add.
       destruct (Nat.eqb_spec v u) as [-> |]; [now destruct (members_spec others u) | easy]. }
  rewrite <- !IH. do 2 f_equal. apply law_ext. intro K. f_equal. extensionality v.
  change (members (u :: K)) with (add u (members K)).
  destruct (u <? n)%nat eqn:real; unfold meet, add, below; destruct (Nat.eqb_spec v u) as [-> |];
    now rewrite ?real, ?andb_false_r.
Qed.

Lemma real_chance_to_keep T h bases u : Q2R (chance_to_keep T h bases u) = measured_path T h u / average bases u.
Proof.
  unfold chance_to_keep, average. rewrite !real_quotient, !real_fraction, Q2R_minus, RMicromega.Q2R_1. f_equal.
  - unfold measured_path. induction h as [| v h IH]; [simpl; rewrite RMicromega.Q2R_1; lra |].
    cbn [position]. rewrite times_step, Nat.eqb_sym, <- IH. destruct (u =? v)%nat; [| easy].
    unfold Nat.iter. cbn [nat_rect]. rewrite Q2R_mult, Q2R_minus, real_quotient, real_fraction, RMicromega.Q2R_1. lra.
  - f_equal. unfold corner. induction bases as [| B bases IH]; [easy |]. cbn [filter sum]. rewrite <- IH.
    destruct (members B u); cbn [length]; rewrite ?S_INR; lra.
Qed.

Lemma never_picked step h u : ~ In u h -> position step h u = 0.
Proof. induction h as [| v h IH]; simpl; [| destruct (Nat.eqb_spec u v)]; intuition congruence. Qed.

(** The law tosses a coin for every real element. Those outside B do not matter, and one that was never
    picked is never kept. So the program may leave their coins out. *)
Lemma law_thinning T h bases n B X :
  law_of (draw_kept (chance_to_keep T h bases) (filter (members B) (rev (nodup Nat.eq_dec h))))
         (fun K => X (filter (meet (members K) (below n)) B)) =
  F n (fun K => X (filter K B)) (fun u => measured_path T h u / average bases u).
Proof.
  rewrite (law_kept _ n _ (NoDup_filter _ (NoDup_rev (NoDup_nodup _ h))) (fun K => X (filter K B))).
  transitivity (F n (fun K => X (filter (meet (members B) K) B)) (fun u => measured_path T h u / average bases u)).
  - rewrite (F_masked n _ _ (fun K => X (filter K B))). apply F_same. intro u.
    rewrite members_filter, real_chance_to_keep. unfold meet. rewrite andb_comm. destruct (members B u); [| easy].
    destruct (members_spec (rev (nodup Nat.eq_dec h)) u) as [| never]; [easy |]. rewrite <- in_rev, nodup_In in never.
    unfold measured_path. rewrite never_picked by easy. simpl. lra.
  - f_equal. extensionality K. f_equal. apply filter_ext_in. intros u member%members_In.
    unfold meet. now rewrite member.
Qed.

(** * The whole programs *)

Lemma law_with_subsample {A} (P : counted A -> program (list nat)) (L : list A -> law) :
  (forall D X, law_of (P D) X = L (copies D) X) -> forall D p X,
  law_of (P D) X = L (copies D) X /\ law_of (kept <- draw_subsample p D ;; P kept) X = subsample (Q2R p) L (copies D) X.
Proof. intros same D p X. split; [easy |]. rewrite law_then, <- law_subsample. now apply law_ext. Qed.

Theorem program_law_holds : program_law.
Proof.
  intros W M n T weight eps0 positive%Qlt_Rlt prior picked bases. rewrite RMicromega.Q2R_0 in positive.
  assert (picks : forall D X, law_of (draw_picks W (line_8 M) weight eps0 (T * rank M) (for_each (start W) D) []) X =
                              picked (copies D) X) by (intros; exact (law_picks W _ _ _ D X positive _ [])).
  split; refine (law_with_subsample _ _ _); intros D X; unfold program_1, program_2;
    rewrite law_then, picks; f_equal; extensionality h.
  - apply law_rounding.
  - rewrite law_then, law_rounding. unfold round_and_thin. f_equal. extensionality B.
    rewrite law_then. apply law_thinning.
Qed.

(** * Privacy *)

Lemma subsample_then {A} p (finish : history -> law) X D : forall L : list A -> law,
  subsample p (fun D X => L D (fun h => finish h X)) D X = subsample p L D (fun h => finish h X).
Proof. induction D as [| x D IH]; intro L; cbn [subsample]; now rewrite <- ?IH. Qed.

(** Either program is the picks, followed by a rounding that does not see the people. *)
Theorem program_privacy_holds : program_privacy.
Proof.
  intros W kind P N M n T weight eps0 p eps run [budgets hidden] positive which delta.
  destruct (program_law_holds W M n T weight eps0 positive) as [first second].
  apply Qlt_Rlt in positive. rewrite RMicromega.Q2R_0 in positive.
  set (prior := leaning (Q2R eps0) (fun h u => IZR (Z.pos (weight h u)))) in *.
  set (picked := whole_picks W (line_8 M) prior (Q2R eps0) (T * rank M)) in *.
  assert (exists finish : history -> law, (forall h, post_processing (finish h)) /\ forall D X,
            law_of (run D) X = picked (copies D) (fun h => finish h X) /\
            law_of (kept <- draw_subsample p D ;; run kept) X =
              subsample (Q2R p) (fun D X => picked D (fun h => finish h X)) (copies D) X) as (finish & unit & same).
  { destruct which as [-> | ->]; eexists; (split; [| intros; apply first || apply second]); intro h;
      [apply swap_round_unit | apply round_and_thin_unit]. }
  destruct (hidden (line_8 M) prior (Q2R eps0) (T * rank M)%nat eps positive) as (added & replaced & _).
  split; [| split; [| intros -> -> few noisy]]; intros D D' near X range;
    destruct (same D X) as [plain sampled], (same D' X) as [plain' sampled'].
  - rewrite plain, plain'. apply added; [easy | intro; now apply unit].
  - rewrite plain, plain'. apply replaced; [easy | intro; now apply unit].
  - rewrite sampled, sampled', !(subsample_then _ finish X _ picked).
    apply (private_by_smaller_subsample kind _ (fun D h u => scaled W D h u + prior h u)); try easy;
      [| intro; now apply unit].
    intros x ok l r. apply (within_weaken _ _ _ _ _ _ _ (budgets _ l x r ok)); intros; lra.
Qed.
