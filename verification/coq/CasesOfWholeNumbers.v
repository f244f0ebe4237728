(** An example and a refuted twin for each statement about whole numbers. *)

From DPSubmod Require Import Basics WholeNumbers WholeAgents Composition Examples.

(** To refute a twin, give a person, the others, and picks on which her rises pass lambda. *)
Fixpoint rises W x others h : Z :=
  match h with [] => 0 | u :: past => Z.max (moved W [] x others past u) 0 + rises W x others past end.

Lemma overspent W x others h (kind : Person W -> Prop) N :
  (0 <? lambda W)%Z && (lambda W <? rises W x others h)%Z && forallb (fun u => u <? 3)%nat h = true ->
  kind x -> ~ protects W kind 1 N.
Proof.
  intros [[positive%Z.ltb_lt over%Z.ltb_lt]%andb_true_iff small]%andb_true_iff ok [budgets _].
  destruct (budgets (fun _ => seq 0 3) [] x others ok h) as [up _].
  { clear - small. induction h; [easy |]. apply andb_true_iff in small as [?%Nat.ltb_lt ?].
    split; [apply in_seq; lia | auto]. }
  set (spent := along _ h) in up. enough (spent = IZR (rises W x others h) / IZR (lambda W)) as same.
  - rewrite same in up. change 1 with (INR 1) in up. rewrite <- (whole_units 1 _ positive), in_units in up; lia.
  - unfold spent. clear - positive. induction h as [| u h IH]; cbn [along rises]; [lra |].
    rewrite effect_eq, plus_IZR, IH. unfold effect. rewrite rise_whole; easy || lra.
Qed.

(** With exp(eps0 / 2) = 2, the curve for (1, 1) gives 1/4 at eps = ln 2. *)
Lemma quarter_if_replaced W (kind : Person W -> Prop) x x' others n : protects W kind 1 0 -> kind x -> kind x' ->
  let M := whole_picks W both (fun _ _ => 0) (2 * ln 2) n in
    close (M (x :: others)) (M (x' :: others)) (1 * ln 2) (1 / 4).
Proof.
  intros [_ hidden] ? ?. pose proof ln_2_pos. destruct curve_values as (_ & _ & _ & <- & _).
  destruct (hidden both (fun _ _ => 0) (2 * ln 2) n (1 * ln 2)) as (_ & replaced_ & _); [lra |].
  rewrite Rplus_0_l, Rplus_0_r in replaced_. now apply replaced_, (replaced _ []).
Qed.

Lemma quarter_if_added W (kind : Person W -> Prop) x others n : protects W kind 1 1 -> kind x ->
  let M := whole_picks W both (fun _ _ => 0) (2 * ln 2) n in close (M others) (M (x :: others)) (1 * ln 2) (1 / 4).
Proof.
  intros [_ hidden] ?. pose proof ln_2_pos. destruct curve_values as (_ & _ & _ & <- & _).
  destruct (hidden both (fun _ _ => 0) (2 * ln 2) n (1 * ln 2)) as (added_ & _); [lra |].
  rewrite Rmax_left in added_ by lra. now apply added_, (added _ []).
Qed.

Local Open Scope Z_scope.

(** * Marginal values *)

Definition thirds := marginals 100 (fun _ _ => 3%positive).

(** A person with two rows is replaced by one whose values are out of range. *)
Example whole_number_scores_example : let M := whole_picks thirds both (fun _ _ => 0%R) (2 * ln 2) 39 in
  close (M [[[100; 61]; [0; 20]]; [[7; 7]]]) (M [[[5000; -3]]; [[7; 7]]]) (1 * ln 2) (1 / 4).
Proof. now apply (quarter_if_replaced thirds anyone); [apply whole_number_scores_holds | ..]. Qed.

(** The loss is rounded down. *)
Definition whole_number_scores_twin :=
  forall U d, 0 < U -> protects {|
    lambda := U;
    start := share_out U;
    charge rows h p := map (fun row => map (fun M_u => M_u - Z.min M_u (nth p row 0) / Z.pos (d h p)) row) rows;
    part rows _ u := whole_sum rows (fun row => nth u row 0);
    divisor := d
  |} anyone 1 0.

Theorem whole_number_scores_twin_refuted : ~ whole_number_scores_twin.
Proof.
  intro twin. specialize (twin 1 (fun _ _ => 2%positive) eq_refl). revert twin. set (W := Build_scoring _ _ _ _ _ _ _).
  now apply (overspent W [[1; 1]] [[[1; 1]]] [1; 0]%nat).
Qed.

(** * Cuts *)

Definition edge w : arcs := [(0%nat, 1%nat, w); (1%nat, 0%nat, w)].

Lemma edge_within w : 0 <= w -> cuts_within w (edge w).
Proof.
  split; [now repeat constructor |]. intro A. unfold cut_value. simpl. destruct (A 0%nat), (A 1%nat); simpl; lia.
Qed.

Example whole_number_cuts_example : let M := whole_picks (cuts 100 8 3) both (fun _ _ => 0%R) (2 * ln 2) 39 in
  close (M []) (M [edge 100]) (1 * ln 2) (1 / 4).
Proof.
  now apply (quarter_if_added (cuts 100 8 3) (cuts_within 100)); [apply whole_number_cuts_holds | apply edge_within].
Qed.

(** A cut may pass U by one unit, as it could if weights were rounded up. *)
Definition whole_number_cuts_twin :=
  forall U grid T, 0 < U -> 0 < grid -> 0 < T -> protects (cuts U grid T) (cuts_within (U + 1)) 1 1.

Theorem whole_number_cuts_twin_refuted : ~ whole_number_cuts_twin.
Proof.
  intro twin. now apply (overspent (cuts 100 8 1) (edge 101) [] [0%nat] (cuts_within 101) 1);
    [| apply edge_within | apply twin].
Qed.

(** * Samples *)

Example whole_number_samples_example : let W := sampled 100 (fun x => x) cut_value [fun _ => 0; fun v => v]%nat in
  let M := whole_picks W both (fun _ _ => 0%R) (2 * ln 2) 39 in close (M []) (M [edge 100]) (1 * ln 2) (1 / 4).
Proof.
  intro W. now apply (quarter_if_added W (cuts_within 100)); [apply whole_number_samples_holds | apply edge_within].
Qed.

(** Each pick has samples of its own. *)
Definition whole_number_samples_twin :=
  forall U (rs : list (history -> nat -> nat)), 0 < U -> protects {|
    lambda := U * Z.of_nat (length rs);
    start := share_out U;
    charge x _ _ := x;
    part x h u := whole_sum rs (fun r => served x (held (r h) (u :: h)) - served x (held (r h) h));
    divisor _ _ := 1%positive
  |} anyone 1 0.

Theorem whole_number_samples_twin_refuted : ~ whole_number_samples_twin.
Proof.
  intro twin. specialize (twin 1 [fun h _ => length h] eq_refl). revert twin. set (W := Build_scoring _ _ _ _ _ _ _).
  now apply (overspent W [[1]] [] [0; 0]%nat).
Qed.

(** * The meter *)

(** Each person claims one gain for element 0, at every pick. *)
Definition claims (gain : Z) (_ : history) (u : nat) := if (u =? 0)%nat then gain else 0.

Example metered_example : let M := whole_picks (meter 100 1 1 claims) both (fun _ _ => 0%R) (2 * ln 2) 39 in
  close (M [3]) (M [5000; 3]) (1 * ln 2) (1 / 4) /\ whole_score (meter 100 1 1 claims) [60] [] 0 = 60.
Proof.
  split; [now apply (quarter_if_added (meter 100 1 1 claims) anyone); [apply (metered_holds Z 100 1%nat 1%nat) |] |].
  apply (metered_holds Z 100 1%nat 1%nat claims eq_refl)
    with (options := fun h => match h with [] => [0%nat] | _ => [] end);
    [| simpl; auto].
  intros [| u [| v h]]; simpl; [lra | | easy]. intros [[<- | []] _]. unfold claims. simpl. by_cases.
Qed.

(** The meter clips, but is never charged. *)
Definition metered_twin :=
  forall X U (P N : nat) (own : X -> history -> nat -> Z), 0 < U -> protects {|
    lambda := U;
    start x := (x, Z.of_nat P * U, Z.of_nat N * U);
    charge s _ _ := s;
    part '(x, up, down) h u := clamp (- down) up (own x h u);
    divisor _ _ := 1%positive
  |} anyone (INR P) (INR N).

Theorem metered_twin_refuted : ~ metered_twin.
Proof.
  intro twin. specialize (twin Z 100 1%nat 0%nat claims eq_refl). revert twin. set (W := Build_scoring _ _ _ _ _ _ _).
  now apply (overspent W 60 [] [0; 0]%nat).
Qed.

(** * Composition *)

(** Ten picks at eps0 = 1/10, with a person whose value has no bound. *)
Example composition_example :
  let M := whole_picks (meter 100 1 1 (clipped_gain 100)) both (fun _ _ => 0%R) (1 / 10) 10 in
  close (M []) (M [fun h => 5000 * Z.of_nat (times 0 h)]) (INR 10 * (1 / 10)) 0.
Proof.
  destruct (proj2 composition_holds 100 (fun _ _ => 1%positive) 1 1 1%nat 1%nat) as (_ & _ & meter_composes); try easy.
  destruct (meter_composes both (fun _ _ => 0%R) (1 / 10)%R 10%nat) as [near _]; [lra |].
  now apply near, (added _ [] []).
Qed.

(** The meter alone will do, without the clipping of values. *)
Definition composition_twin :=
  forall U P N, 0 < U -> composes (meter U P N (fun (f : history -> Z) h u => f (u :: h) - f h)) anyone.

(** With exp(eps0) = 4, element 0 of three is picked with probability 2/3, or 1/9 once she is replaced. *)
Theorem composition_twin_refuted : ~ composition_twin.
Proof.
  intro twin. pose proof ln_2_pos. set (wants := fun c (h : history) => match h with [] => 0 | [O] => c | _ => - c end).
  destruct (twin 1 1%nat 1%nat eq_refl (fun _ => [0; 1; 2]%nat) (fun _ _ => 0%R) (2 * ln 2)%R 1%nat) as [_ near];
    [lra |].
  specialize (near _ _ (replaced _ [] [] (wants 1) (wants (-1)) I I) (fun h => match h with [O] => 1 | _ => 0 end)%R
                ltac:(intros [| [| u] []]; lra)).
  revert near. unfold whole_picks, picks, mechanism, scaled. cbn [expect sum app].
  repeat match goal with |- context [whole_score ?W ?D ?h ?u] =>
    let w := eval vm_compute in (whole_score W D h u) in change (whole_score W D h u) with w end.
  cbn [lambda meter INR]. Local Open Scope R_scope.
  replace (2 * ln 2 / 2 * (1 / 1 + 0)) with (ln 2) by lra. replace (2 * ln 2 / 2 * (-1 / 1 + 0)) with (- ln 2) by lra.
  replace (1 * (2 * ln 2)) with (ln 2 + ln 2) by lra. rewrite exp_plus, exp_Ropp, exp_ln; lra.
Qed.
