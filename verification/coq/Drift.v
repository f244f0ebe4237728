(** How far one row's whole numbers drift from its true marginal values: less than one unit a pick. *)

From DPSubmod Require Import Basics Extensions Accounting Matroids Slopes Utility WholeNumbers WholeAgents Vectors
  Proxy.

(** * A step of Algorithm 1 adds u with probability 1/d *)

Lemma probability_F n y : probability (fun X => F n X y) (fun _ => True).
Proof.
  induction n as [| n IH]; [now apply probability_point |]. apply probability_coin; [apply clip_unit | | easy].
  apply (probability_then IH (fun A X => X (add n A))). intros. now apply probability_point.
Qed.

Lemma F_step n (y y' : point) u t : (u < n)%nat -> (forall v, v <> u -> y' v = y v) ->
  clip (y' u) = (1 - t) * clip (y u) + t ->
  forall g, F n g y' = (1 - t) * F n g y + t * F n (fun A => g (add u A)) y.
Proof.
  intros real same moved. induction real as [| n ? IH]; intro g; cbn [F].
  - replace (fun A => g (add u (add u A))) with (fun A => g (add u A))
      by (extensionality A; f_equal; extensionality v; unfold add; now destruct (v =? u)%nat).
    rewrite moved, !(F_ext u y' y) by (intros; rewrite same; easy || lia). lra.
  - replace (fun A => g (add u (add n A))) with (fun A => g (add n (add u A)))
      by (extensionality A; f_equal; extensionality v; unfold add; now destruct (v =? u)%nat, (v =? n)%nat).
    rewrite !IH, (same n) by lia. lra.
Qed.

Definition share_of (d : positive) := / IZR (Z.pos d).

Lemma share_of_unit d : 0 < share_of d <= 1 /\ IZR (Z.pos d) * share_of d = 1.
Proof.
  pose proof (IZR_le 1 (Z.pos d) ltac:(lia)) as large. unfold share_of. generalize dependent (IZR (Z.pos d)).
  intros x ?.
  assert (x * / x = 1) by (field; lra). nra.
Qed.

Lemma plain_step M T h u : matroid M -> possible (line_8 M) (u :: h) -> (length h < T * rank M)%nat ->
  let t := share_of (picks_left T h u) in forall g,
  F (size M) g (plain_path T (u :: h)) =
  (1 - t) * F (size M) g (plain_path T h) + t * F (size M) (fun A => g (add u A)) (plain_path T h).
Proof.
  intros axioms reached short t. destruct (pick_within_rounds M T h u axioms reached short) as (_ & after & _).
  apply (times_within_rounds _ _ _ u) in after. apply F_step.
  - apply (possible_real M _ reached). now left.
  - intros v other%Nat.eqb_neq. unfold plain_path. simpl. now rewrite other.
  - rewrite !plain_by_times. rewrite times_step, Nat.eqb_refl in *.
    rewrite !clip_id by (apply (on_grid_unit T); [lia | eexists; split; [| reflexivity]; lia]).
    unfold t, share_of, picks_left.
    rewrite <- (positive_nat_Z (Pos.of_nat _)), <- INR_IZR_INZ, Nat2Pos.id, minus_INR by lia.
    apply le_INR in after. pose proof (pos_INR (times u h)). rewrite S_INR in *. field. lra.
Qed.

(** * One row *)

Definition entry (row : list R) u := clip (nth u row 0).

Lemma best_of_unit row : unit_valued (best_of row).
Proof.
  induction row as [| v row IH]; intro A; simpl; [lra |]. specialize (IH (fun u => A (S u))).
  pose proof (clip_unit v). apply Rmax_case; [destruct (A 0%nat) |]; lra.
Qed.

Lemma best_of_le row : forall A c, best_of row A <= c <-> 0 <= c /\ forall u, A u = true -> entry row u <= c.
Proof.
  unfold entry. induction row as [| v row IH]; intros A c.
  { simpl. split; [split; [easy | intros [|] _; now rewrite clip_0] | easy]. }
  cbn [best_of]. split.
  - intro below. apply (Rle_trans _ _ _ (Rmax_l _ _)) in below as first.
    apply (Rle_trans _ _ _ (Rmax_r _ _)), IH in below as [? rest].
    split; [easy |]. intros [| u] inside; [now rewrite inside in first | now apply rest].
  - intros [? each]. apply Rmax_lub; [specialize (each 0%nat); destruct (A 0%nat); auto |].
    apply IH. split; [easy | intro u; apply (each (S u))].
Qed.

Lemma entry_le_best row A u : A u = true -> entry row u <= best_of row A.
Proof. apply best_of_le, Rle_refl. Qed.

Lemma best_of_monotone row : monotone (best_of row).
Proof. intros A B inside. apply best_of_le. split; [apply best_of_unit | auto using entry_le_best]. Qed.

Lemma best_of_submodular row : submodular (best_of row).
Proof.
  intros A B. assert (best_of row (union A B) <= Rmax (best_of row A) (best_of row B)).
  { apply best_of_le. split; [apply Rmax_case; apply best_of_unit |].
    intros u [?%(entry_le_best row) | ?%(entry_le_best row)]%orb_true_iff; by_cases. }
  assert (best_of row (meet A B) <= best_of row A /\ best_of row (meet A B) <= best_of row B)
    by (split; apply best_of_monotone; now intros u ?%andb_true_iff).
  unfold Rmax in *. destruct Rle_dec; lra.
Qed.

Lemma best_of_add row u A : best_of row (add u A) = Rmax (entry row u) (best_of row A).
Proof.
  apply Rle_antisym.
  - apply best_of_le. split; [eapply Rle_trans, Rmax_r; apply best_of_unit |].
    intros v [->%Nat.eqb_eq | ?%(entry_le_best row)]%orb_true_iff; [apply Rmax_l | by_cases].
  - apply Rmax_lub; [apply entry_le_best | apply best_of_monotone; intros v inside]; unfold add;
      now rewrite ?Nat.eqb_refl, ?inside, ?orb_true_r.
Qed.

Lemma F_at_0 n : forall g, F n g (fun _ => 0) = g (fun _ => false).
Proof. induction n as [| n IH]; intro g; simpl; [| rewrite clip_0, !IH]; lra. Qed.

(** Rounding a value to units, and then sharing it among j rows, loses less than one unit in all. *)
Lemma floor_of_share U j x : 0 <= x <= 1 -> (0 < U)%Z -> (0 < j)%Z ->
  0 <= IZR U / IZR j * x - IZR (clamp 0 U (Int_part (IZR U * x)) / j) < 1.
Proof.
  intros ? positive%IZR_lt some. destruct (base_Int_part (IZR U * x)). set (z := Int_part _) in *.
  assert (-1 < z <= U)%Z by (split; [apply lt_IZR | apply le_IZR]; nra).
  replace (clamp 0 U z) with z by (unfold clamp; lia).
  assert (j * (z / j) <= z /\ z + 1 <= j * (z / j) + j)%Z as [low%IZR_le high%IZR_le]
    by (generalize (Z.div_mod z j) (Z.mod_pos_bound z j); lia).
  rewrite ?plus_IZR, mult_IZR in *. apply IZR_lt in some.
  assert (IZR j * (IZR U / IZR j * x) = IZR U * x) by (field; lra). nra.
Qed.

Section Row.
  Context (M : constraint) (axioms : matroid M) (T : nat) (U j : Z) (units : (0 < U)%Z) (rows : (0 < j)%Z) (row :
    list R).

  (** The book's M_u: in whole units for a person with j rows, and its true value. *)
  Fixpoint whole_row h :=
    match h with
    | [] => map (fun v => clamp 0 U (Int_part (IZR U * clip v)) / j)%Z row
    | p :: past => shrink (picks_left T past p) p (whole_row past)
    end.
  Let whole h u := nth u (whole_row h) 0%Z.
  Definition marginal (g : agent) h u := F (size M) (fun A => g (add u A) - g A) (plain_path T h).
  Let ideal := marginal (best_of row).
  Definition drift h u := IZR U / IZR j * ideal h u - IZR (whole h u).

  (** Of u and p, the one that the row values less. Both updates take a share of its M from M_u. *)
  Let lesser p u := if Rle_dec (entry row u) (entry row p) then u else p.

  Lemma whole_at_start u : whole [] u = (clamp 0 U (Int_part (IZR U * entry row u)) / j)%Z.
  Proof.
    unfold whole, entry. simpl. rewrite <- (map_nth (fun v => clamp 0 U (Int_part (IZR U * clip v)) / j)%Z). f_equal.
    pose proof (floor_of_share U j (clip 0) (clip_unit 0) units rows) as near.
    apply one_IZR_r_R1 with (r := -1 / 2); [simpl; lra |].
    revert near. generalize (clamp 0 U (Int_part (IZR U * clip 0)) / j)%Z. rewrite clip_0. intros z ?.
    assert (-1 < z < 1)%Z by (split; apply lt_IZR; lra). replace z with 0%Z by lia. lra.
  Qed.

  Lemma whole_update h p u : (0 <= whole h p)%Z ->
    whole (p :: h) u = (whole h u - over_up (Z.min (whole h u) (whole h p)) (picks_left T h p))%Z.
  Proof.
    intro. unfold whole at 1 2 3. cbn [whole_row]. unfold shrink. fold (whole h p).
    rewrite <- (map_nth (fun m => m - over_up (Z.min m (whole h p)) (picks_left T h p))%Z). f_equal.
    rewrite Z.min_l by easy. pose proof (over_up_small 0 (picks_left T h p)). lia.
  Qed.

  (** The whole numbers stay in the order of the row's values, so the two updates agree on which is the lesser. *)
  Lemma whole_keeps_order h :
    (forall u, 0 <= whole h u)%Z /\ forall u w, entry row u <= entry row w -> (whole h u <= whole h w)%Z.
  Proof.
    induction h as [| p h [nonneg order]]; split; intro u; [| intros w less | | intros w less%order].
    - rewrite whole_at_start. apply Z.div_pos; unfold clamp; lia.
    - rewrite !whole_at_start. apply Z.div_le_mono; [easy |]. apply IZR_lt in units as positive.
      enough (Int_part (IZR U * entry row u) < Int_part (IZR U * entry row w) + 1)%Z by (unfold clamp; lia).
      apply lt_IZR. rewrite plus_IZR.
      generalize (base_Int_part (IZR U * entry row u)) (base_Int_part (IZR U * entry row w)). nra.
    - rewrite whole_update by easy.
      generalize (nonneg u) (nonneg p) (over_up_small (Z.min (whole h u) (whole h p)) (picks_left T h p)). lia.
    - rewrite !whole_update by easy.
      pose proof (over_up_slow (Z.min (whole h u) (whole h p)) (Z.min (whole h w) (whole h p)) (picks_left T h p)). lia.
  Qed.

  Lemma ideal_update h p u : possible (line_8 M) (p :: h) -> (length h < T * rank M)%nat ->
    ideal (p :: h) u = ideal h u - share_of (picks_left T h p) * ideal h (lesser p u).
  Proof.
    intros reached short. unfold ideal, marginal. rewrite (plain_step M T h p axioms reached short).
    pose proof (probability_F (size M) (plain_path T h)) as law.
    rewrite (mean_ext law (fun A => best_of row (add u (add p A)) - _)
               (fun A => (best_of row (add u A) - best_of row A) - (best_of row (add (lesser p u) A) - best_of row A))).
    - rewrite (mean_minus law (fun A => _ - _) (fun A => _ - _)). lra.
    - intros A _. rewrite !best_of_add. unfold lesser.
      destruct Rle_dec; unfold Rmax; destruct (Rle_dec (entry row p)); by_cases.
  Qed.

  (** The true update mixes the drifts, which cannot spread them further apart. Rounding adds less than 1. *)
  Lemma drift_update h p u : possible (line_8 M) (p :: h) -> (length h < T * rank M)%nat ->
    0 <= drift (p :: h) u - (drift h u - share_of (picks_left T h p) * drift h (lesser p u)) < 1.
  Proof.
    intros reached short. destruct (whole_keeps_order h) as [nonneg order]. unfold drift.
    rewrite ideal_update, whole_update by easy.
    replace (Z.min _ _) with (whole h (lesser p u))
      by (unfold lesser; destruct Rle_dec as [?%order | ?%Rnot_le_lt%Rlt_le%order]; lia).
    set (d := picks_left T h p).
    destruct (over_up_spec (whole h (lesser p u)) d) as [low%IZR_lt high%IZR_le], (share_of_unit d) as [[? _] one].
    apply (Rmult_lt_compat_l (share_of d)) in low; [| easy]. apply (Rmult_le_compat_l (share_of d)) in high; [| lra].
    rewrite mult_IZR, <- Rmult_assoc, (Rmult_comm (share_of d) (IZR (Z.pos d))), one in low, high.
    rewrite minus_IZR in *. lra.
  Qed.

  (** After k picks, any two elements' drifts differ by at most k + 1. *)
  Lemma drifts_stay_together h : possible (line_8 M) h -> (length h <= T * rank M)%nat ->
    forall u w, drift h u - drift h w <= INR (S (length h)).
  Proof.
    induction h as [| p h IH]; intros reached short u w.
    - enough (start : forall u, 0 <= drift [] u < 1) by (generalize (start u) (start w); simpl; lra). intro v.
      unfold drift, ideal, marginal. rewrite whole_at_start. change (plain_path T []) with (fun _ : nat => 0).
      rewrite F_at_0, best_of_add.
      replace (best_of row (fun _ => false)) with 0
        by (apply Rle_antisym; [apply best_of_unit | apply best_of_le; now split; [lra |]]).
      rewrite Rmax_left, Rminus_0_r by apply clip_unit. apply floor_of_share; [apply clip_unit | easy ..].
    - specialize (IH (proj2 reached) (Nat.lt_le_incl _ _ short)). rewrite S_INR. cbn [length].
      generalize (drift_update h p u reached short) (drift_update h p w reached short) (IH u w) (IH p w) (IH u p)
        (IH u u).
      destruct (share_of_unit (picks_left T h p)) as [small _]. revert small. clear. unfold lesser.
      do 2 destruct Rle_dec; intros; nra.
  Qed.

  (** An element beyond the end of the row has no drift at all. *)
  Theorem drift_is_small h u : possible (line_8 M) h -> (length h <= T * rank M)%nat ->
    - INR (S (length h)) <= drift h u <= INR (S (length h)).
  Proof.
    intros reached short. pose proof (drifts_stay_together h reached short) as together.
    enough (drift h (length row) = 0) by (generalize (together u (length row)) (together (length row) u); lra).
    unfold drift, ideal, marginal, whole. rewrite nth_overflow, (F_constant _ _ 0); [lra | |].
    - intros A _. rewrite best_of_add. unfold entry.
      rewrite nth_overflow, clip_0, Rmax_right by (easy || apply best_of_unit). lra.
    - clear. induction h; simpl; unfold shrink; now rewrite map_length.
  Qed.
End Row.
