(** The utility of both algorithms: a bound on every run, and then its mean. *)

From DPSubmod Require Import Basics Curve Extensions Accounting Matroids Slopes.
From DPSubmod Require Export Means Regret.

Lemma step_size T : (0 < T)%nat -> 0 < 1 / INR T <= 1 /\ INR T * (1 / INR T) = 1.
Proof.
  intros large%le_INR. simpl in large. assert (INR T * (1 / INR T) = 1) by (field; lra). nra.
Qed.

Lemma probability_rounds M score eps0 T : matroid M ->
  probability (picks (line_8 M) score eps0 (T * rank M)) (fun h => possible (line_8 M) h /\ run_of M T h).
Proof.
  intro axioms. apply (probability_weaken (probability_picks _ score eps0 _ (never_stuck axioms T))).
  intros h []. auto using whole_run.
Qed.

(** On every run of T rounds, F(y) falls short of the floor by no more than the regret of the picks. *)
Definition floor_under M n y T (f : agent) floor :=
  forall h, run_of M T h -> floor - along (regret (line_8 M) (gain (F n) y f)) h <= F n f (y h).

(** * A bound on every run *)

Section EveryRun.
  Context (M : constraint) (axioms : matroid M) (n : nat) (f : agent) (sub : submodular f) (nonneg : non_negative f).
  Context (eta : R) (step : R -> R) (forward : 0 < eta).
  Let y := position step.
  Let value h := F n f (y h).

  (** All that the two algorithms must have in common: a step covers a share eta of the way to 1, and some
      candidate does no harm. *)
  Context (rising : non_decreasing y).
  Context (stride : forall h u, eta * (1 - clip (y h u)) <= clip (y (u :: h) u) - clip (y h u)).
  Context (harmless : forall B h, independent M B -> (length B < rank M)%nat ->
                      exists v, In v (addable M B) /\ 0 <= gain (F n) y f h v).
  Let short := regret (line_8 M) (gain (F n) y f).

  Let offer z u := eta * ((1 - clip (z u)) * slope n f z u).

  Lemma offer_met h z u : (forall v, y h v <= z v) -> offer z u <= Rmax 0 (gain (F n) y f h u).
  Proof.
    intro le. pose proof (fun v => clip_le _ _ (le v)) as lower. pose proof (slope_falls n f sub _ _ u lower).
    unfold gain, offer. rewrite (F_move n (y h) (y (u :: h)) u) by (intros v other%Nat.eqb_neq; cbn; now rewrite other).
    specialize (lower u). specialize (stride h u). pose proof (clip_unit (z u)).
    assert (0 <= eta * (1 - clip (z u)) <= clip (y (u :: h) u) - clip (y h u)) by nra.
    destruct (Rle_dec (slope n f z u) 0); [eapply Rle_trans, Rmax_l | eapply Rle_trans, Rmax_r]; nra.
  Qed.

  (** The pairing, from the last pick backwards. z is the point at the end of the round. *)
  Lemma pairing t past z : run_of M t past -> forall B best, independent M B -> independent M best ->
    (length best <= length B)%nat -> (forall v, y (B ++ past) v <= z v) ->
    sum best (offer z) <= value (B ++ past) - value past + along short (B ++ past) - along short past.
  Proof.
    intro run. induction B as [| u B IH]; intros best free_now free_best fewer le.
    { destruct best; [simpl; lra | easy]. }
    pose proof (within_rank axioms _ free_now) as room. pose proof (independent_tail axioms _ _ free_now) as free.
    assert (before : forall v, y (B ++ past) v <= z v) by (intro; eapply Rle_trans; [apply rising | apply le]).
    pose proof (regret_above (line_8 M) (gain (F n) y f) (B ++ past) u) as paid. fold short in paid.
    rewrite (line_8_in_round t) in paid by easy.
    destruct (harmless B (B ++ past) free room) as (v & floor%paid & ?).
    cbn [app along length] in *. change (gain _ _ _ _ u) with (value (u :: B ++ past) - value (B ++ past)) in *.
    destruct (le_lt_dec (length best) (length B)) as [spare | tight].
    { specialize (IH best free free_best spare before). lra. }
    destruct (proj1 (proj2 axioms) B best free free_best tight) as (partner & (l & r & ->)%in_split & offered).
    apply addable_In, paid in offered; [| easy].
    apply (independent_perm axioms _ (partner :: l ++ r)), independent_tail in free_best;
      [| easy | symmetry; apply Permutation_middle].
    specialize (IH _ free free_best ltac:(rewrite app_length in *; simpl in *; lia) before).
    pose proof (offer_met _ _ partner before) as met. rewrite sum_app in *. simpl. revert met. by_cases.
  Qed.

  Context (best : list nat) (free : independent M best).

  (** The paper's Claim 1: a round closes a share eta of the gap, up to the regret of its picks. *)
  Lemma one_round t past B : run_of M t past -> base M B ->
    eta * (F n f (raised (y (B ++ past)) best) - value (B ++ past)) <=
    value (B ++ past) - value past + along short (B ++ past) - along short past.
  Proof.
    intros run [freeB long].
    eapply Rle_trans, (pairing t past _ run B best freeB free ltac:(rewrite long;
      now apply within_rank) (fun v => Rle_refl _)).
    unfold offer. rewrite sum_scale. apply Rmult_le_compat_l, sum_of_slopes, free; easy || lra.
  Qed.

  Context (c target : nat -> R) (start : c O = 0).
  Context (recurrence : forall t, (1 + eta) * c (S t) = c t + eta * target (S t)).
  Context (survives : forall t h, run_of M t h -> target t <= F n f (raised (y h) best)).

  Lemma every_run T : floor_under M n y T f (c T).
  Proof.
    intro h. fold short (value h). induction 1 as [| t B past full run IH].
    { rewrite start. simpl. enough (0 <= value []) by lra. apply F_at_least. auto. }
    pose proof (survives _ _ (one_more_round t B past full run)). pose proof (one_round t past B run full).
    pose proof (along_nonneg short (B ++ past) (regret_nonneg _ _)). specialize (recurrence t). nra.
  Qed.
End EveryRun.

Lemma mean_of_runs M n y T eps0 D floor : matroid M -> 0 < eps0 -> floor_under M n y T (total D) floor ->
  rounds M n y T eps0 D (fun h => F n (total D) (y h)) >= floor - additive_error (rank M) T eps0 (size M).
Proof.
  intros axioms positive each. set (score := gain (F n) y (total D)).
  pose proof (mean_total_regret_plain _ score eps0 positive _ (never_stuck axioms T) _ (fun h =>
    addable_few M _)) as lost.
  eapply Rle_ge, Rle_trans,
    (mean_at_least (probability_rounds M score eps0 T axioms) floor (-1) (along (regret (line_8 M) score))).
  - rewrite mult_INR in lost. unfold additive_error. lra.
  - intros h [_ ?%each]. unfold score. lra.
Qed.

(** * The factors *)

Lemma power_below_exp x k : 0 <= 1 + x -> (1 + x) ^ k <= exp (INR k * x).
Proof.
  intro. induction k as [| k IH]; [simpl; rewrite Rmult_0_l, exp_0; lra |].
  rewrite S_INR, Rmult_plus_distr_r, Rmult_1_l, exp_plus, Rmult_comm. simpl.
  apply Rmult_le_compat; auto using pow_le, exp_ineq1_le.
Qed.

Lemma e_above_2 : 2 <= exp 1 /\ 0 < / exp 1 <= 1 / 2 /\ exp 1 * / exp 1 = 1.
Proof. pose proof (exp_ineq1_le 1). assert (exp 1 * / exp 1 = 1) by (field; lra). nra. Qed.

Lemma monotone_factor_large T : (0 < T)%nat -> let eta := 1 / INR T in
  1 - 1 / exp 1 - eta <= 1 - (1 + eta) / exp 1 <= monotone_factor T.
Proof.
  intros [? whole]%step_size eta. unfold monotone_factor. fold eta in H, whole |- *. pose proof e_above_2.
  split; [nra |]. assert (shrink : 1 + - (eta / (1 + eta)) = / (1 + eta)) by (field; lra).
  pose proof (power_below_exp (- (eta / (1 + eta))) (S T)) as power. rewrite shrink, S_INR, pow_inv in power.
  replace (_ * - _) with (- ((INR T * eta + eta) / (1 + eta))) in power by lra.
  replace (_ / (1 + eta)) with 1 in power by (rewrite whole; field; lra). rewrite exp_Ropp in power.
  specialize (power ltac:(left; apply Rinv_0_lt_compat; lra)).
  replace (1 / (1 + eta) ^ T) with ((1 + eta) * / (1 + eta) ^ S T) by (simpl; field; split; [apply pow_nonzero |]; lra).
  nra.
Qed.

Lemma measured_factor_large T : (0 < T)%nat -> let eta := 1 / INR T in
  1 / exp 1 - eta <= (1 - 2 * eta) / exp 1 <= measured_factor T.
Proof.
  intros [? whole]%step_size eta. unfold measured_factor. fold eta in H, whole |- *. pose proof e_above_2.
  split; [nra |]. cbv zeta. pose proof (power_below_exp eta T ltac:(lra)) as up. rewrite whole in up.
  pose proof (power_below_exp (- eta ^ 2) T ltac:(nra)) as down.
  replace (INR T * - eta ^ 2) with (- eta) in down by nra.
  change (1 + - eta ^ 2) with (1 - eta ^ 2) in down. pose proof (exp_times_complement (- eta)).
  pose proof (pow_lt (1 + eta) T ltac:(lra)). set (a := (1 + eta) ^ T) in *. set (b := (1 - eta ^ 2) ^ T) in *.
  assert (eta <= (1 + eta) * (1 - b)) by nra. assert (eta * (1 - eta) <= 1 - b) by nra.
  assert (0 <= 1 - b) by nra. assert (eta * (1 - 2 * eta) <= (1 - eta) * (1 - b)) by nra.
  apply Rle_trans with ((1 - eta) * (1 - b) * / (eta * exp 1)).
  - replace ((1 - 2 * eta) / exp 1) with (eta * (1 - 2 * eta) * / (eta * exp 1)) by (field; lra).
    apply Rmult_le_compat_r; [left; apply Rinv_0_lt_compat; nra | easy].
  - apply Rmult_le_compat_l; [nra | apply Rinv_le_contravar; nra].
Qed.

(** * Algorithm 1 *)

Lemma plain_nonneg eta h u : 0 <= eta -> 0 <= position (fun _ => eta) h u.
Proof. intro. induction h; simpl; [| destruct Nat.eqb]; lra. Qed.

Section Monotone.
  Context (M : constraint) (axioms : matroid M) (f : agent) (T : nat) (some : (0 < T)%nat).
  Context (nonneg : non_negative f) (sub : submodular f) (increasing : monotone f).
  Context (best : list nat) (free : independent M best).
  Let eta := 1 / INR T.
  Let y := plain_path T.
  Let small : 0 < eta <= 1 := proj1 (step_size T some).
  Let rising : non_decreasing y := plain_steps eta (Rlt_le _ _ (proj1 small)).

  Lemma plain_stride h u : eta * (1 - clip (y h u)) <= clip (y (u :: h) u) - clip (y h u).
  Proof.
    pose proof (plain_nonneg eta h u ltac:(lra)). unfold y, plain_path. fold eta. simpl. rewrite Nat.eqb_refl.
    unfold clip, Rmin, Rmax. do 2 destruct (Rle_dec _ 1); repeat destruct Rle_dec; nra.
  Qed.

  Lemma plain_gain_nonneg h u : 0 <= gain (F (size M)) y f h u.
  Proof. pose proof (F_le (size M) _ _ (rising h u) f f increasing). unfold gain. lra. Qed.

  Lemma plain_harmless B h : independent M B -> (length B < rank M)%nat ->
    exists v, In v (addable M B) /\ 0 <= gain (F (size M)) y f h v.
  Proof. intros freeB room. destruct (room_to_grow axioms B freeB room) as [v ?]. eauto using plain_gain_nonneg. Qed.

  Lemma optimum_below_raised h : f (members best) <= F (size M) f (raised (y h) best).
  Proof.
    rewrite <- (F_corner M) by easy. apply F_le; [| easy]. intro v. unfold corner, raised.
    destruct members; [lra | apply plain_nonneg; fold eta; lra].
  Qed.

  Lemma monotone_round t past B : run_of M t past -> base M B ->
    let value h := F (size M) f (y h) in let lost := along (regret (line_8 M) (gain (F (size M)) y f)) in
    eta * (f (members best) - value (B ++ past)) <= value (B ++ past) - value past + lost (B ++ past) - lost past.
  Proof.
    intros run full value lost. pose proof (optimum_below_raised (B ++ past)).
    eapply Rle_trans, (one_round M axioms _ f sub eta _ (proj1 small) rising plain_stride plain_harmless best free t);
      try easy.
    apply Rmult_le_compat_l; [lra | now apply Rplus_le_compat_r].
  Qed.

  Lemma monotone_floor : floor_under M (size M) y T f (monotone_factor T * f (members best)).
  Proof.
    apply (every_run M axioms _ f sub nonneg eta _ (proj1 small) rising plain_stride plain_harmless best free
             (fun t => (1 - 1 / (1 + eta) ^ t) * f (members best)) (fun _ => f (members best))).
    - simpl. lra.
    - intro t. simpl. field. split; [apply pow_nonzero |]; lra.
    - intros _ h _. apply optimum_below_raised.
  Qed.
End Monotone.

Theorem utility_monotone_holds : utility_monotone.
Proof.
  intros M T eps0 D best f axioms free some positive nonneg sub increasing n eta y.
  split; [now apply mean_of_runs, monotone_floor | now apply monotone_factor_large].
Qed.

(** * Algorithm 2 *)

Lemma measured_unit eta h u : 0 <= eta <= 1 -> 0 <= position (fun x => eta * (1 - x)) h u <= 1.
Proof. intro. induction h; simpl; [| destruct Nat.eqb]; nra. Qed.

(** A round moves y a share eta of the way to a point where f is not negative. *)
Lemma optimum_survives M n f eta best t h : submodular f -> non_negative f -> 0 <= eta <= 1 -> run_of M t h ->
  (1 - eta) ^ t * F n f (corner best) <= F n f (raised (position (fun x => eta * (1 - x)) h) best).
Proof.
  intros sub nonneg small. set (y := position _).
  induction 1 as [| t B past [[distinct _] _] _ IH]; [rewrite Rmult_1_l; apply Rle_refl |].
  set (high := raised (raised (y past) best) B). assert (0 <= F n f high) by (apply F_at_least; auto).
  eapply Rle_trans, (F_concave n f sub (raised (y past) best) _ high eta small); [simpl; nra |].
  intro v. split; [apply below_raised |]. unfold high, raised, y. rewrite position_round by easy.
  pose proof (measured_unit eta past v small). cbv zeta.
  destruct (members best v), (members B v); rewrite !clip_id; nra.
Qed.

Lemma measured_floor M f T best : matroid M -> (0 < T)%nat -> non_negative f -> submodular f -> independent M best ->
  floor_under (with_dummies M) (size M) (measured_path T) T f (measured_factor T * f (members best)).
Proof.
  intros axioms some nonneg sub free. set (eta := 1 / INR T). destruct (step_size T some) as [small _].
  fold eta in small.
  pose proof (dummies_matroid axioms) as padded.
  apply (every_run _ padded (size M) f sub nonneg eta _ (proj1 small) (measured_steps eta ltac:(lra))) with (best :=
    best)
    (c := fun t => (1 - eta) * (1 - (1 - eta ^ 2) ^ t) / (eta * (1 + eta) ^ t) * f (members best))
    (target := fun t => (1 - eta) ^ t * f (members best)); try easy.
  - intros past u. rewrite !clip_id by (apply measured_unit; lra). simpl. rewrite Nat.eqb_refl. lra.
  - intros B past freeB room. destruct (dummy_on_offer B freeB room) as (v & dummy & ?). exists v. split; [easy |].
    right. symmetry. apply Rminus_diag_eq, F_ext. intros u real. simpl. destruct (Nat.eqb_spec u v); [lia | easy].
  - now apply real_is_allowed.
  - simpl. lra.
  - intro t. replace (1 - eta ^ 2) with ((1 - eta) * (1 + eta)) by lra. rewrite !Rpow_mult_distr. simpl.
    field. repeat split; try apply pow_nonzero; lra.
  - intros t past. rewrite <- (F_corner M) by easy. apply optimum_survives; easy || lra.
Qed.

Theorem utility_non_monotone_holds : utility_non_monotone.
Proof.
  intros M T eps0 D best f axioms free some positive nonneg sub n eta y. split; [| now apply measured_factor_large].
  apply (mean_of_runs (with_dummies M)); [now apply dummies_matroid | easy | now apply measured_floor].
Qed.
