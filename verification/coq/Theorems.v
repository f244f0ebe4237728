(** The paper's Theorems 1 and 4: privacy, utility and rounding, put together. *)

From DPSubmod Require Import Basics Extensions Accounting Matroids Slopes Utility Rounding.

Lemma private_after kind (picked : list agent -> law) (finish : history -> law) eps delta :
  (forall h, post_processing (finish h)) -> private_for kind picked eps delta ->
  private_for kind (fun D X => picked D (fun h => finish h X)) eps delta.
Proof.
  intros unit [one other]. split; intros D D' ? X ?; [apply one | apply other]; easy || (intro; now apply unit).
Qed.

Section Runs.
  Context (M : constraint) (axioms : matroid M) (n : nat) (y : history -> point) (T : nat) (eps0 : R) (D : list agent).

  Lemma rounds_le X X' : (forall h, run_of M T h -> X h <= X' h) -> rounds M n y T eps0 D X <= rounds M n y T eps0 D X'.
  Proof. intro le. apply (mean_le (probability_rounds M _ eps0 T axioms)). now intros h [_ ?%le]. Qed.

  Lemma rounds_sure : surely (rounds M n y T eps0 D) (run_of M T).
  Proof. intros X c same. apply (mean_sure (probability_rounds M _ eps0 T axioms)). now intros h [_ ?%same]. Qed.
End Runs.

Lemma total_agents (D : list agent) : Forall submodular_agent D -> non_negative (total D) /\ submodular (total D).
Proof.
  unfold total. induction 1 as [| f D [range sub] _ [nonneg IH]]; split; intro A; simpl; try (intros; lra).
  - generalize (range A) (nonneg A). lra.
  - intro B. generalize (sub A B) (IH A B). lra.
Qed.

Lemma total_monotone_agents (D : list agent) : Forall (fun f => monotone_agent f /\ submodular f) D ->
  non_negative (total D) /\ submodular (total D) /\ monotone (total D).
Proof.
  intro agents. rewrite <- and_assoc. split; [eapply total_agents, Forall_impl, agents; now intros f [[] ?] |].
  intros A B inside. apply sum_le. rewrite Forall_forall in agents. intros f [[_ each] _]%agents. auto.
Qed.

Lemma some_bases r T h : (0 < T)%nat -> bases_of r T h <> [].
Proof. now destruct T. Qed.

(** After whole rounds, a plain path is at the mean of the bases and a measured path is below it. *)
Lemma paths_and_bases M eta t h u : 0 <= eta <= 1 -> run_of M t h ->
  let x := eta * sum (bases_of (rank M) t h) (fun B => corner B u) in
  position (fun _ => eta) h u = x /\ position (fun x => eta * (1 - x)) h u <= x.
Proof.
  intro small. induction 1 as [| t B past full _ IH]; [simpl; lra |].
  rewrite bases_of_round, !position_round by apply full. cbn [sum]. cbv zeta in *.
  unfold corner at 1 3. rewrite <- (members_perm _ _ (Permutation_rev B)).
  pose proof (measured_unit eta past u small). destruct members; nra.
Qed.

Lemma paths_and_average M T h u : (0 < T)%nat -> run_of M T h -> let x := average (bases_of (rank M) T h) u in
  plain_path T h u = x /\ 0 <= measured_path T h u <= x.
Proof.
  intros [? _]%step_size run. unfold average, plain_path, measured_path. rewrite bases_of_length.
  generalize (paths_and_bases M (1 / INR T) T h u ltac:(lra) run) (measured_unit (1 / INR T) h u ltac:(lra)). simpl.
  lra.
Qed.

(** * Line 15, after a whole run *)

Lemma rounding_keeps_F M T h f : matroid M -> (0 < T)%nat -> submodular f -> run_of M T h ->
  F (size M) f (plain_path T h) <= mean_value (swap_round M (bases_of (rank M) T h)) f.
Proof.
  intros axioms some sub whole. rewrite (F_same _ _ _ _ (fun u => proj1 (paths_and_average M T h u some whole))).
  apply swap_round_mean; auto using some_bases, bases_of_run.
Qed.

Lemma thinning_keeps_F M T h f : matroid M -> (0 < T)%nat -> submodular f -> run_of (with_dummies M) T h ->
  F (size M) f (measured_path T h) <=
  mean_value (round_and_thin (with_dummies M) (size M) (bases_of (rank M) T h) (measured_path T h)) f.
Proof.
  intros padded%dummies_matroid some sub whole.
  apply round_and_thin_mean; [easy | now apply some_bases | now apply (bases_of_run padded) | easy |].
  intro. now apply (paths_and_average (with_dummies M)).
Qed.

Lemma thinned_is_independent M T h y : matroid M -> (0 < T)%nat -> run_of (with_dummies M) T h ->
  surely (round_and_thin (with_dummies M) (size M) (bases_of (rank M) T h) y) (independent M).
Proof.
  intros axioms some whole X c same. pose proof (dummies_matroid axioms) as padded.
  apply (bases_of_run padded) in whole.
  apply round_and_thin_sure; auto using some_bases. intros A [(distinct & _ & _ & real)%(dummies_iff) inside].
  apply same. eapply (proj1 axioms), real; [easy |]. intros u ?. apply filter_In.
  split; [easy | now apply inside, members_In].
Qed.

(** * The theorems *)

Lemma error_at_most r T eps0 N eps c : (0 < T)%nat -> 0 < eps -> 2 / eps0 <= c / eps ->
  additive_error r T eps0 N <= INR r / (1 / INR T * eps) * c * ln (INR N).
Proof.
  intros some%lt_0_INR ? less. apply Rmult_le_compat_r; [apply ln_count |].
  replace (INR r / _ * c) with (INR r * INR T * (c / eps)) by (field; lra).
  apply (Rmult_le_compat_l (INR r * INR T)) in less; [lra | pose proof (pos_INR r); nra].
Qed.

Lemma line_2_noise eps L : 0 < eps <= 1 -> 0 <= L ->
  let eps0 := 2 * ln (1 + eps / (4 + L)) in 0 < eps0 /\ 2 / eps0 <= (5 + L) / eps.
Proof.
  intros ? ? eps0. assert (0 < eps / (4 + L)) by (apply Rdiv_lt_0_compat; lra).
  pose proof (ln_le (/ (1 + eps / (4 + L))) ltac:(apply Rinv_0_lt_compat; lra)) as tangent.
  rewrite ln_Rinv in tangent by lra.
  replace (/ (1 + _) - 1) with (- (eps * / (4 + L + eps))) in tangent by (field; lra).
  assert (/ (5 + L) <= / (4 + L + eps)) by (apply Rinv_le_contravar; lra).
  assert (0 < eps / (5 + L)) by (apply Rdiv_lt_0_compat; lra).
  assert (eps / (5 + L) <= eps0 / 2) by (unfold eps0; nra). split; [lra |].
  rewrite <- (Rinv_div eps0), <- (Rinv_div eps). now apply Rinv_le_contravar.
Qed.

Theorem theorem_1_holds : theorem_1.
Proof.
  intros M T eps delta axioms some small range n r eta run. destruct (step_size T some) as [step _]. split.
  { apply (private_after _ _ (fun h => swap_round M _)); [intro; apply swap_round_unit |].
    apply algorithm_1_holds; [right; eauto | easy ..]. }
  intros D best agents free. split.
  { intros X c same. apply rounds_sure; [easy |]. intros. apply swap_round_sure; auto using some_bases, bases_of_run. }
  destruct (total_monotone_agents D agents) as (nonneg & sub & increasing).
  destruct (line_2_noise eps _ small (proj1 (log_inverse delta range))) as [positive noise].
  destruct (utility_monotone_holds M T _ D best axioms free some positive nonneg sub increasing) as [mean factor].
  pose proof (error_at_most (rank M) T _ (size M) _ _ some (proj1 small) noise).
  eapply Rge_trans; [eapply Rle_ge, rounds_le; [easy |] | eapply Rge_trans; [apply mean |]].
  - intros. now apply rounding_keeps_F.
  - specialize (nonneg (members best)). unfold eta, n, r. nra.
Qed.

Theorem theorem_4_holds : theorem_4.
Proof.
  intros M T eps delta axioms some small range n r eta run. destruct (step_size T some) as [step _].
  pose proof (dummies_matroid axioms) as padded. split.
  { apply (private_after _ _ (fun h => round_and_thin _ _ _ _)); [intro; apply round_and_thin_unit |].
    apply algorithm_2_holds; [right; eauto | easy ..]. }
  intros D best [nonneg sub]%total_agents free. split.
  { intros X c same. apply rounds_sure; [easy |]. intros. now apply thinned_is_independent. }
  destruct (log_inverse delta range) as [? _]. set (eps0 := eps / _) in run.
  assert (positive : 0 < eps0) by (apply Rdiv_lt_0_compat; lra).
  destruct (utility_non_monotone_holds M T _ D best axioms free some positive nonneg sub) as [mean factor].
  pose proof (error_at_most (rank M) T eps0 (size M + rank M) _ (28 + 8 * ln (1 / delta)) some (proj1 small)
                ltac:(right; unfold eps0; field; lra)) as error. rewrite plus_INR in error.
  eapply Rge_trans; [eapply Rle_ge, rounds_le; [easy |] | eapply Rge_trans; [apply mean |]].
  - intros. now apply thinning_keeps_F.
  - specialize (nonneg (members best)). unfold eta, n, r. nra.
Qed.
