(** Pure privacy for monotone agents when each is kept with probability 1 - exp(-eps). *)

From DPSubmod Require Import Basics Curve Extensions Accounting.

(** Subsampling is a mean, so it keeps an inequality that holds for every choice of the kept agents. *)
Lemma subsample_le {A} p event b c c' D : 0 <= p <= 1 -> forall M M' M'' : list A -> law,
  (forall kept, b * M kept event <= c * M' kept event + c' * M'' kept event) ->
  b * subsample p M D event <= c * subsample p M' D event + c' * subsample p M'' D event.
Proof.
  intro. induction D as [| f D IH]; intros M M' M'' le; simpl; [apply le |].
  pose proof (IH _ _ _ le). set (keep := fun (M : list A -> law) kept => M (f :: kept)).
  pose proof (IH (keep M) (keep M') (keep M'') (fun kept => le (f :: kept))). unfold keep in *. nra.
Qed.

(** A two-sided bound for the agent f alone carries over to the whole subsampled input. *)
Lemma subsample_one {A} p event f c r : 0 <= p <= 1 -> forall l (M : list A -> law),
  (forall l' r', let without := M (l' ++ r') event in
     let mixed := p * M (l' ++ f :: r') event + (1 - p) * without in
     without <= c * mixed /\ mixed <= c * without) ->
  subsample p M (l ++ r) event <= c * subsample p M (l ++ f :: r) event /\
  subsample p M (l ++ f :: r) event <= c * subsample p M (l ++ r) event.
Proof.
  intro range. induction l as [| other l IH]; intros M bound; simpl.
  - pose proof (fun kept => bound [] kept) as here. simpl in here.
    pose proof (subsample_le p event 1 (c * p) (c * (1 - p)) r range M (fun kept => M (f :: kept)) M) as lower.
    pose proof (subsample_le p event p c (p - 1) r range (fun kept => M (f :: kept)) M M) as upper.
    specialize (lower ltac:(intro kept; specialize (here kept); lra)).
    specialize (upper ltac:(intro kept; specialize (here kept); lra)). lra.
  - destruct (IH M bound), (IH (fun kept => M (other :: kept)) (fun l' => bound (other :: l'))). nra.
Qed.

(** A smaller p or eps0 does no harm, so a program may round both down. *)
Lemma private_by_smaller_subsample {A} (kind : A -> Prop) options w n eps p eps0 :
  0 <= p <= 1 - exp (- eps) -> 0 < eps0 <= 2 * ln (1 + exp eps) -> (forall x, kind x -> moves options w x 1 0) ->
  private (add_remove kind) (subsample p (fun D => picks options (w D) eps0 n)) eps 0.
Proof.
  intros few [positive noisy] budgets. set (M D := picks options (w D) eps0 n).
  pose proof (exp_pos eps). pose proof (exp_pos (- eps)). pose proof (exp_cancel eps) as cancel.
  assert (room : 1 <= exp eps * (1 - p)) by nra.
  assert (both : forall l r f event, kind f -> unit_valued event ->
    subsample p M (l ++ r) event <= exp eps * subsample p M (l ++ f :: r) event /\
    subsample p M (l ++ f :: r) event <= exp eps * subsample p M (l ++ r) event).
  { intros l r f event monotone unit. apply subsample_one; [lra |]. intros l' r'. cbv zeta.
    pose proof (close_removed options w eps0 n (ln (1 + exp eps)) positive l' r' f 1 0 (budgets f monotone) event unit)
      as ratio.
    rewrite curve_pure, exp_ln in ratio by lra. fold (M (l' ++ f :: r')) (M (l' ++ r')) in ratio.
    assert (nonneg : forall D, 0 <= M D event) by (intro; apply expect_unit; [apply mechanism_stochastic | easy]).
    pose proof (nonneg (l' ++ f :: r')). apply (Rmult_le_compat_r _ _ _ (nonneg (l' ++ r'))) in room.
    set (with_f := M (l' ++ f :: r') event) in *. set (without := M (l' ++ r') event) in *.
    apply (Rmult_le_compat_l p) in ratio; [| easy].
    assert (0 <= exp eps * (p * with_f)) by (repeat apply Rmult_le_pos; lra). lra. }
  intros D D' [l r f monotone | l r f monotone] event unit; destruct (both l r f event monotone unit); lra.
Qed.

Lemma private_by_subsampling {A} (kind : A -> Prop) options w n eps :
  0 < eps -> (forall x, kind x -> moves options w x 1 0) ->
  let M D := picks options (w D) (2 * ln (1 + exp eps)) n in
  private (add_remove kind) (subsample (1 - exp (- eps)) M) eps 0.
Proof.
  intro. pose proof (exp_pos eps). pose proof (exp_le_1 (- eps)). pose proof (ln_pos (1 + exp eps)).
  apply private_by_smaller_subsample; lra.
Qed.

Theorem subsampling_holds : subsampling.
Proof.
  intros options H y n eps kind rising positive.
  apply (private_by_subsampling _ _ (fun D => gain H y (total D))); [easy |].
  intros f ?. now apply agent_moves, agent_budgets_holds.
Qed.
