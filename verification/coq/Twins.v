(** For each statement, a false twin and its refutation. A definition that made everything true would
    make these refutations fail. *)

From Coq Require Import QArith.
From DPSubmod Require Import Basics Accounting Trees Examples.
Local Open Scope R_scope.

(** Returns that increase. *)
Definition diminishing_returns_twin :=
  forall n (f : set nat -> R), (forall A, f A = f (meet A (below n))) ->
  (forall A B u, subset A B -> B u = false -> f (add u A) - f A <= f (add u B) - f B) ->
  submodular f.

Theorem diminishing_returns_twin_refuted : ~ diminishing_returns_twin.
Proof.
  intro twin. destruct arc_diminishes as [finite returns].
  assert (sub : submodular (fun A => - arc A)).
  { apply (twin 2%nat); [intro; now rewrite <- finite |].
    intros A B u inside absent. specialize (returns A B u inside absent). lra. }
  specialize (sub (fun v => v =? 0)%nat (fun v => v =? 1)%nat). unfold arc in sub. simpl in sub. lra.
Qed.

(** Any function with values in [0, 1], submodular or not. *)
Definition lemma_2_twin :=
  forall E (f : set E -> R) (T : nat -> set E) r,
  unit_valued f -> (forall i, (i < r)%nat -> subset (T i) (T (S i))) ->
  sum (seq 0 r) (fun i => Rabs (f (T (S i)) - f (T i))) <= 2 - f (T O) - f (T r).

Theorem lemma_2_twin_refuted : ~ lemma_2_twin.
Proof.
  intro twin. set (parity := fun A : set nat => if xorb (A 0%nat) (xorb (A 1%nat) (A 2%nat)) then 1 else 0).
  assert (range : unit_valued parity) by (intro; unfold parity; destruct xorb; lra).
  specialize (twin nat parity below 3%nat range (fun i _ => below_grows i)).
  revert twin. unfold parity. simpl. by_cases.
Qed.

Definition one_way : rule := fun _ => [0%nat].
Definition sure : table := fun _ _ => 1.

Lemma sure_adversary : adversary one_way sure sure.
Proof. intro. unfold sure. split; [right; simpl | intros]; lra. Qed.

(** Any constant below 1. *)
Definition claim_2_twin := exists c, c < 1 /\ tail_bound c.

Theorem claim_2_twin_refuted : ~ claim_2_twin.
Proof.
  intros (c & small & twin). destruct (twin _ _ _ 1%nat [] 1 sure_adversary I) as [_ tail].
  assert (exp (c - 1) < 1) by (rewrite <- exp_0 at 2; apply exp_increasing; lra).
  unfold Y_, sure, reaches in tail. simpl in tail. destruct Rle_dec; lra.
Qed.

(** Claim 2 as it is printed, with Y_j >= q Z_j even where Z_j = 0. The first j - 1 rounds are run too. *)
Definition claim_2_paper_twin :=
  forall options chance value before n q, adversary options chance value ->
  let Y := Y_ options chance value in
  expect options chance before [] (fun h =>
    expect options chance n h (fun h' => reaches (Y h' - Y h) (q * Z_ value h))) <= exp (3 - q).

Theorem claim_2_paper_twin_refuted : ~ claim_2_paper_twin.
Proof.
  intro twin. specialize (twin _ _ _ 1%nat 1%nat 4 sure_adversary).
  assert (exp (3 - 4) < 1) by (rewrite <- exp_0; apply exp_increasing; lra).
  unfold Y_, sure, reaches in twin. simpl in twin. destruct Rle_dec; lra.
Qed.

(** * One pick between elements 0 and 1, where only element 0 has a score *)

Definition took_1 (h : history) : R := match h with 1%nat :: _ => 1 | _ => 0 end.

Lemma took_1_unit : unit_valued took_1.
Proof. intros [| [| [| u]] h]; simpl; lra. Qed.

Lemma one_pick options (score : table) eps0 w : options [] = [0; 1]%nat -> score [] 0%nat = w -> score [] 1%nat = 0 ->
  picks options score eps0 1 took_1 = / (exp (eps0 / 2 * w) + 1).
Proof.
  intros two first second. unfold picks, mechanism. cbn [expect]. rewrite two. simpl.
  rewrite first, second, !Rmult_0_r, exp_0, !Rplus_0_r. lra.
Qed.

Definition single_pick : tree := Node [Pick 0 0 1 (Node []); Pick 1 0 0 (Node [])].

(** With exp(eps0 / 2) = 2, element 1 is picked with probability 1/2 under A and 1/3 under B. *)
Lemma single_pick_leaks delta :
  close (picks (options_of single_pick) (score_of underA single_pick) (2 * ln 2) 1)
        (picks (options_of single_pick) (score_of underB single_pick) (2 * ln 2) 1) 0 delta -> 1 / 6 <= delta.
Proof.
  intro near. specialize (near _ took_1_unit).
  rewrite (one_pick _ (score_of underA _) _ 0), (one_pick _ (score_of underB _) _ 1) in near;
    try easy; try (unfold score_of, Q2R; simpl; lra).
  replace (2 * ln 2 / 2 * 1) with (ln 2) in near by lra. rewrite Rmult_0_r, exp_0, exp_ln in near; lra.
Qed.

(** 0.99 of the curve's delta, even for eps > 0 alone. *)
Definition privacy_curve_twin :=
  forall options (scoreA scoreB : table) P N eps0 n eps,
  0 < eps0 -> 0 < eps -> within options (fun h u => scoreB h u - scoreA h u) P N ->
  close (picks options scoreA eps0 n) (picks options scoreB eps0 n) eps (99 / 100 * curve eps0 P N eps).

(** Picks go on until element 0 is taken. It has the score w, and element 1 has the weight 199. *)
Definition until_served : rule := fun h => if members h 0%nat then [] else [0; 1]%nat.
Definition long_odds w : table := fun _ u => if (u =? 0)%nat then w else ln 199 / ln 2.
Definition unserved (h : history) := if members h 0%nat then 0 else 1.

Lemma never_served w n : forall h, members h 0%nat = false ->
  expect until_served (mechanism until_served (long_odds w) (2 * ln 2)) n h unserved =
    (199 / (exp (ln 2 * w) + 199)) ^ n.
Proof.
  induction n as [| n IH]; intros h waiting; [unfold unserved; simpl; now rewrite waiting |].
  assert (two : until_served h = [0; 1]%nat) by (unfold until_served; now rewrite waiting).
  rewrite expect_step, two by now rewrite two. cbn [sum]. rewrite expect_stop, IH by easy. unfold mechanism.
  rewrite two.
  pose proof ln_2_pos. cbn. replace (2 * ln 2 / 2) with (ln 2) by lra.
  replace (ln 2 * (ln 199 / ln 2)) with (ln 199) by (field; lra). rewrite exp_ln, !Rplus_0_r; lra.
Qed.

(** One person doubles the weight of element 0. That it is passed over 277 times needs 0.993 of the curve's 1/8. *)
Theorem privacy_curve_twin_refuted : ~ privacy_curve_twin.
Proof.
  intro twin. pose proof ln_2_pos.
  assert (budgets : within until_served (fun h u => long_odds 1 h u - long_odds 0 h u) 1 0).
  { intros h reached. set (g := fun h u => long_odds 1 h u - long_odds 0 h u).
    enough (spent : along (fun h u => rise (g h u)) h = 1 - unserved h /\ along (fun h u => fall (g h u)) h = 0)
      by (unfold unserved in spent; destruct members; unfold g in spent; lra).
    induction h as [| u h IH]; [cbn; lra |]. destruct reached as [offered [rises falls]%IH].
    cbn [along]. rewrite rises, falls. unfold until_served, unserved, g, long_odds in *. simpl.
    destruct (members h 0%nat); [easy |]. destruct offered as [<- | [<- | []]]; simpl; split; by_cases. }
  specialize (twin _ _ _ _ _ (2 * ln 2) 277%nat (1 * ln 2) ltac:(lra) ltac:(lra) budgets unserved
                ltac:(intro; unfold unserved; destruct members; lra)).
  unfold picks in twin. rewrite !never_served, (proj1 curve_values) in twin by easy.
  rewrite Rmult_0_r, Rmult_1_r, Rmult_1_l, exp_0, exp_ln in twin by lra. revert twin. clear. lra.
Qed.

(** Any tree, whatever [fits] says. *)
Definition checked_tree_twin :=
  forall t eps0 n eps P N, 0 <= P -> 0 <= N -> 0 < eps0 ->
  close (picks (options_of t) (score_of underA t) eps0 n) (picks (options_of t) (score_of underB t) eps0 n)
        eps (curve eps0 P N eps).

Theorem checked_tree_twin_refuted : ~ checked_tree_twin.
Proof.
  intro twin. assert (0 < ln 2) by (apply ln_pos; lra).
  enough (1 / 6 <= curve (2 * ln 2) 0 0 0) as leak by (rewrite curve_pure in leak; lra).
  apply single_pick_leaks, twin; lra.
Qed.

(** The monotone budgets for an agent who is only submodular. *)
Definition agent_budgets_twin :=
  forall options H y (f : agent), extension H -> non_decreasing y ->
  submodular_agent f -> within options (gain H y f) 1 0.

Lemma clip_ends : clip 0 = 0 /\ clip (0 + 1) = 1.
Proof. unfold clip, Rmin. do 2 destruct Rle_dec; split; by_cases. Qed.

Lemma exact_two : extension (F 2).
Proof. apply exact_F. Qed.

Theorem agent_budgets_twin_refuted : ~ agent_budgets_twin.
Proof.
  intro twin. destruct (twin both _ _ arc exact_two (plain_steps 1 Rle_0_1) arc_submodular [1; 0]%nat) as [_ falls].
  { simpl. tauto. }
  revert falls. unfold gain, arc. simpl. destruct clip_ends as [-> ->]. by_cases.
Qed.

(** Coins whose chances depend on the input. *)
Definition public_coins_twin :=
  forall C (coins : list C) chanceA chanceB (A B : C -> law) (event : C -> history -> R) eps delta,
  sum coins chanceA = 1 -> sum coins chanceB = 1 ->
  (forall c, 0 <= chanceA c /\ 0 <= chanceB c /\ unit_valued (event c) /\ close (A c) (B c) eps delta) ->
  sum coins (fun c => chanceA c * A c (event c)) <= exp eps * sum coins (fun c => chanceB c * B c (event c)) + delta.

Theorem public_coins_twin_refuted : ~ public_coins_twin.
Proof.
  intro twin. set (heads := fun c : bool => if c then 1 else 0).
  set (silent := fun (_ : bool) (X : history -> R) => X []).
  specialize (twin _ [true; false] heads (fun c => 1 - heads c) silent silent (fun c _ => heads c) 0 0).
  unfold close, unit_valued, silent in twin. simpl in twin. rewrite exp_0 in twin.
  enough (1 * 1 + (0 * 0 + 0) <= 1 * ((1 - 1) * 1 + ((1 - 0) * 0 + 0)) + 0) by lra.
  apply twin; [lra .. |]. intros []; simpl; repeat split; intros; lra.
Qed.
