(** The utility of Algorithm 2 on the whole-number scores of a directed cut. *)

From DPSubmod Require Import Basics Extensions Matroids Slopes Utility Theorems WholeNumbers WholeAgents.
From DPSubmod Require Import Vectors Drift WholeUtility.

Lemma cut_of_everyone people : total (map cut people) = cut (concat people).
Proof. extensionality A. unfold total, cut. induction people; simpl; rewrite ?sum_app; congruence. Qed.

Lemma cut_is_submodular n x : Forall (arc_on n) x -> non_negative (cut x) /\ submodular (cut x).
Proof.
  unfold cut. induction 1 as [| [[t h] w] x (_ & _ & ?) _ [nonneg sub]]; split; intro A; simpl; try (intros; lra).
  - specialize (nonneg A). destruct andb; lra.
  - intro B. specialize (sub A B). unfold union at 1 2, meet at 1 2. destruct (A t), (A h), (B t), (B h); simpl; lra.
Qed.

Lemma F_of_cut n x y : Forall (arc_on n) x -> unit_valued y ->
  F n (cut x) y = sum x (fun '(t, h, w) => if (t =? h)%nat then 0 else w * (y t * (1 - y h))).
Proof.
  intros real unit. unfold cut. rewrite (mean_sum (probability_F n y)).
  apply sum_ext. rewrite Forall_forall in real. intros [[t h] w] (tail%Nat.ltb_lt & head%Nat.ltb_lt & _)%real.
  destruct (Nat.eqb_spec t h) as [-> | differ]; [apply F_constant; intros A _; now destruct (A h) |].
  rewrite (F_pair t h y n differ (fun a b => if a && negb b then w else 0)), tail, head, !clip_id by apply unit. simpl.
  lra.
Qed.

Section Cuts.
  Context (T : nat) (U grid : Z) (some : (0 < T)%nat) (units : (0 < U)%Z) (fine : (0 < grid)%Z).
  Let y := measured_path T.
  Let rounded h v := IZR (height grid (Z.of_nat T) h v) / IZR grid.

  Lemma y_unit h : unit_valued (y h).
  Proof. intro. apply measured_unit. pose proof (step_size T some). lra. Qed.

  (** Rounding y down to the grid moves it by less than one level. *)
  Lemma rounded_is_near h v : 0 <= rounded h v /\ y h v - / IZR grid <= rounded h v <= y h v.
  Proof.
    pose proof (IZR_lt _ _ fine) as positive. pose proof (Rinv_0_lt_compat _ positive). split.
    { apply Rmult_le_pos; [apply IZR_le, (height_rises grid (Z.of_nat T) fine ltac:(lia) h 0%nat v) | lra]. }
    unfold rounded, height. set (k := Z.of_nat (times v h)). set (d := (Z.of_nat T ^ k)%Z). set (a := (grid * _)%Z).
    assert (large : (0 < d)%Z) by (apply Z.pow_pos_nonneg; lia).
    assert (d * (a / d) <= a < d * (a / d) + d)%Z as [low%IZR_le high%IZR_lt]
      by (generalize (Z.div_mod a d) (Z.mod_pos_bound a d); lia).
    assert (exact : IZR a = IZR d * (IZR grid * y h v)).
    { unfold a, d, k, y. rewrite measured_by_times, mult_IZR, minus_IZR, <- !pow_IZR, minus_IZR, <- INR_IZR_INZ.
      replace (INR T - 1) with ((1 - 1 / INR T) * INR T) by (field; apply not_0_INR; lia). rewrite Rpow_mult_distr.
      lra. }
    rewrite ?plus_IZR, mult_IZR, exact in *. apply IZR_lt in large.
    assert (IZR grid * y h v - 1 <= IZR (a / d) <= IZR grid * y h v) by nra.
    replace (y h v) with (IZR grid * y h v * / IZR grid) by (field; lra). nra.
  Qed.

  Lemma crossing_is_near past t h : let near := rounded past t * (1 - rounded past h) in
    0 <= near <= 1 /\ - / IZR grid <= near - y past t * (1 - y past h) <= / IZR grid.
  Proof.
    generalize (rounded_is_near past t) (rounded_is_near past h) (y_unit past t) (y_unit past h).
    generalize (rounded past t) (rounded past h) (y past t) (y past h) (/ IZR grid). clear. cbv zeta.
    intros a b a' b' e. intros.
    assert (0 <= (a' - a) * (1 - b') <= e) by nra. assert (0 <= a * (b' - b) <= e) by nra. split; [nra | lra].
  Qed.

  Let W := cuts U grid (Z.of_nat T).
  Let e := 1 / IZR U + 2 / IZR grid.

  (** An arc loses one unit to its rounded weight, and one level of the grid at each end of the step. *)
  Lemma arc_is_near n a past u : arc_on n a ->
    - e <= IZR (part W (arcs_to_units U [a]) past u) / IZR (lambda W) - gain (F n) y (cut [a]) past u <= e.
  Proof.
    intro real. unfold gain. rewrite !(F_of_cut n) by auto using y_unit. destruct a as [[t h] w].
    destruct real as (_ & _ & weight).
    cbn [part W cuts lambda arcs_to_units map whole_sum sum]. rewrite Z.add_0_r.
    apply IZR_lt in units as U_pos, fine as grid_pos.
    pose proof (Rinv_0_lt_compat _ U_pos). pose proof (Rinv_0_lt_compat _ grid_pos).
    destruct (Nat.eqb_spec t h) as [-> | differ]; [rewrite xorb_nilpotent; unfold e; lra |].
    set (w' := IZR (Int_part (IZR U * w)) / IZR U). assert (near : w - / IZR U <= w' <= w).
    { pose proof (base_Int_part (IZR U * w)). unfold w'. replace w with (IZR U * w * / IZR U) at 1 4 by (field; lra).
      nra. }
    set (crossing := fun past => rounded past t * (1 - rounded past h)).
    replace (IZR _ / IZR (U * grid * grid)) with (w' * (crossing (u :: past) - crossing past)).
    - generalize (crossing_is_near (u :: past) t h) (crossing_is_near past t h) near weight. unfold crossing, e.
      cbv zeta.
      generalize (rounded (u :: past) t * (1 - rounded (u :: past) h)) (rounded past t * (1 - rounded past h))
        (y (u :: past) t * (1 - y (u :: past) h)) (y past t * (1 - y past h)). clearbody w'. clear. intros a b a' b'.
        intros.
      assert (- / IZR U <= (w - w') * (a - b) <= / IZR U) by nra.
      assert (- (2 * / IZR grid) <= w * (a - a' - (b - b')) <= 2 * / IZR grid) by nra. lra.
    - unfold crossing, rounded, w'. destruct xorb eqn:touches; [rewrite minus_IZR, !mult_IZR, !minus_IZR; field; lra |].
      unfold height. rewrite !times_step, !(Nat.eqb_sym u).
      destruct (Nat.eqb_spec t u), (Nat.eqb_spec h u); easy || lia || lra.
  Qed.

  Lemma cut_score_is_near n people past u : Forall (arc_on n) (concat people) -> let m :=
    INR (length (concat people)) in
    - (m * e) <= scaled W (map (arcs_to_units U) people) past u - gain (F n) y (cut (concat people)) past u <= m * e.
  Proof.
    unfold scaled, whole_score. change (divisor W past u) with 1%positive. rewrite Z.div_1_r.
    replace (whole_sum _ _) with (part W (arcs_to_units U (concat people)) past u).
    - induction 1 as [| a x real rest IH]; cbv zeta in *; unfold gain in *.
      { rewrite !(F_of_cut n) by auto using y_unit. simpl. lra. }
      pose proof (arc_is_near n a past u real) as first. unfold gain in first.
      rewrite !(F_of_cut n) in * by auto using y_unit.
      cbn [part W cuts arcs_to_units map whole_sum sum length] in *. fold (arcs_to_units U x).
      rewrite S_INR, plus_IZR in *. lra.
    - induction people as [| x people IH]; [easy |]. cbn [map whole_sum concat]. rewrite <- IH.
      replace (state W (arcs_to_units U x) past) with (arcs_to_units U x) by (clear; now induction past).
      unfold arcs_to_units. rewrite map_app. apply whole_sum_app.
  Qed.
End Cuts.

Theorem utility_whole_cuts_holds : utility_whole_cuts.
Proof.
  intros M T U grid eps0 people best axioms free real some units fine positive M' f line_15. unfold f.
  rewrite cut_of_everyone.
  destruct (cut_is_submodular _ _ real) as [nonneg sub].
  replace (fun (_ : history) (_ : nat) => 0) with (leaning eps0 (fun _ _ => 1))
    by (extensionality h; extensionality u; unfold leaning; rewrite ln_1; lra).
  eapply Rge_trans; [apply (mean_of_near_scores M' (size M) (measured_path T) T (cut (concat people)) _ _ _ _ _ _ _
    (dummies_matroid axioms) positive
    (equal_weights _ _ (fun h => addable_few M' _)) (measured_floor M _ T best axioms some nonneg sub free)
    (fun h u _ _ => cut_score_is_near T U grid some units fine _ people h u real)) |].
  - intros. now apply thinning_keeps_F.
  - unfold additive_error. rewrite !mult_INR. simpl. lra.
Qed.
