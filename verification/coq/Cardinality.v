(** Private greedy under a cardinality constraint, and the factors that the later statements may use. *)

From DPSubmod Require Import Basics Extensions Accounting Matroids Slopes Utility Rounding Theorems.

Lemma at_most_iff r n A :
  independent (at_most r n) A <-> NoDup A /\ (forall u, In u A -> u < n)%nat /\ (length A <= r)%nat.
Proof. rewrite independent_iff. simpl. now rewrite Nat.leb_le. Qed.

Lemma at_most_matroid r n : (r <= n)%nat -> matroid (at_most r n).
Proof.
  intro. split; [| split; [| split]].
  - intros A B distinct inside (_ & ? & ?)%at_most_iff. apply at_most_iff.
    pose proof (NoDup_incl_length distinct inside). repeat split; auto. lia.
  - intros A B (? & ? & _)%at_most_iff (distinct & ? & ?)%at_most_iff ?.
    destruct (incl_or_not B A) as [all%(NoDup_incl_length distinct) | (u & ? & ?)]; [lia |].
    exists u. rewrite at_most_iff. repeat split; [easy | now constructor | intros v [<- |]; auto | simpl; lia].
  - exists (seq 0 r). split; [apply at_most_iff | apply seq_length]. rewrite seq_length.
    repeat split; [apply seq_NoDup | intros u ?%in_seq; lia | easy].
  - now intros A ?%at_most_iff.
Qed.

Section Greedy.
  Context (r n : nat) (some : (0 < r)%nat) (fits : (r <= n)%nat).
  Context (f : agent) (nonneg : non_negative f) (sub : submodular f) (increasing : monotone f).
  Let M := at_most r n.
  Let axioms : matroid M := at_most_matroid r n fits.
  Context (best : list nat) (free : independent M best).
  Let y := plain_path 1.
  Let value h := F n f (y h).
  Let w := gain (F n) y f.

  (** Each element of the optimum is already held or on offer, so the best gain is an r-th of the gap or more. *)
  Lemma gap_within_r_gains B u : independent M (u :: B) ->
    f (members best) - value B <= INR r * (w B u + regret (line_8 M) w B u).
  Proof.
    intro grown. pose proof (independent_tail axioms _ _ grown) as freeB.
    pose proof (within_rank axioms _ grown) as room.
    pose proof (optimum_below_raised M f 1 Nat.lt_0_1 increasing best free B) as above.
    pose proof (sum_of_slopes n f sub (y B) best (proj1 free)) as slopes. set (most := w B u + _).
    assert (0 <= most) by (apply Rplus_le_le_0_compat;
      [now apply (plain_gain_nonneg M), increasing; auto | apply regret_nonneg]).
    enough (each : sum best (fun o => (1 - clip (y B o)) * slope n f (y B) o) <= sum best (fun _ => most)).
    { rewrite sum_const in each. pose proof (le_INR _ r (within_rank axioms _ free)). fold y in above. unfold value.
      change (size M) with n in above. nra. }
    apply sum_le. intros o wanted. pose proof (position_round (fun _ => 1 / INR 1) B [] o (proj1 freeB)) as held.
    rewrite app_nil_r in held. change (y B o = if members B o then 0 + 1 / 1 else 0) in held.
    destruct (members_spec B o); [rewrite held, clip_id; lra |].
    assert (offered : In o (line_8 M B)).
    { rewrite <- (app_nil_r B), (line_8_in_round 0), addable_In by (easy || constructor).
      apply at_most_iff in freeB as (? & ? & _). apply at_most_iff. repeat split; [now constructor | | easy].
      intros v [<- |]; [now apply (independent_real M best) | auto]. }
    pose proof (regret_above _ w B u o offered) as rival. unfold w at 1, gain in rival.
    rewrite (F_move n (y B) (y (o :: B)) o) in rival by (intros v other%Nat.eqb_neq; cbn; now rewrite other).
    replace (y (o :: B) o) with (y B o + 1 / 1) in rival by (unfold y, plain_path; simpl; now rewrite Nat.eqb_refl).
    rewrite held, !clip_id in * by lra. unfold most. lra.
  Qed.

  (** So each pick shrinks the gap by the factor 1 - 1/r, and adds its regret. *)
  Lemma greedy_after B : independent M B ->
    (1 - (1 - 1 / INR r) ^ length B) * f (members best) - along (regret (line_8 M) w) B <= value B.
  Proof.
    induction B as [| u B IH]; intro grown; [simpl; enough (0 <= value []) by lra; apply F_at_least; auto |].
    specialize (IH (independent_tail axioms _ _ grown)). destruct (step_size r some) as [small whole].
    pose proof (gap_within_r_gains B u grown) as gap. apply (Rmult_le_compat_l (1 / INR r)) in gap; [| lra].
    rewrite <- Rmult_assoc, (Rmult_comm _ (INR r)), whole in gap. change (w B u) with (value (u :: B) - value B) in gap.
    apply (Rmult_le_compat_l (1 - 1 / INR r)) in IH; [| lra].
    pose proof (Rmult_le_pos (1 / INR r) _ ltac:(lra) (along_nonneg _ B (regret_nonneg (line_8 M) w))).
    cbn [along length pow]. lra.
  Qed.

  Lemma greedy_floor : floor_under M n y 1 f (greedy_factor r * f (members best)).
  Proof.
    intros h run. inversion_clear run as [| ? B past [freeB long] none]. inversion_clear none.
    rewrite app_nil_r. pose proof (greedy_after B freeB) as floor. now rewrite long in floor.
  Qed.
End Greedy.

Lemma guaranteed_matroid M T c : guaranteed M T c -> matroid M /\ (0 < T)%nat.
Proof. intros [| (r & n & [] & -> & -> & _)]; [easy | auto using at_most_matroid]. Qed.

Lemma guaranteed_floor M T c f best : guaranteed M T c -> non_negative f -> submodular f -> monotone f ->
  independent M best -> floor_under M (size M) (plain_path T) T f (c * f (members best)).
Proof.
  intros [(? & ? & ->) | (r & n & [] & -> & -> & ->)] ? ? ? ?; [now apply monotone_floor | now apply greedy_floor].
Qed.

Lemma guaranteed_mean M T c eps0 D best : let f := total D in
  guaranteed M T c -> 0 < eps0 -> non_negative f -> submodular f -> monotone f -> independent M best ->
  mean_value (continuous_greedy M T eps0 D) f >= c * f (members best) - additive_error (rank M) T eps0 (size M).
Proof.
  intros f factor ? ? ? ? ?. destruct (guaranteed_matroid M T c factor).
  eapply Rge_trans, (mean_of_runs M (size M) (plain_path T) T eps0 D); [| easy | easy | now apply guaranteed_floor].
  apply Rle_ge, rounds_le; [easy |]. intros. now apply rounding_keeps_F.
Qed.

Theorem greedy_cardinality_holds : greedy_cardinality.
Proof.
  intros r n eps0 D best M f range free positive nonneg sub increasing. split.
  - apply (guaranteed_mean M); try easy. right. now exists r, n.
  - destruct (step_size r (proj1 range)) as [small whole].
    pose proof (power_below_exp (- (1 / INR r)) r ltac:(lra)) as power.
    rewrite <- Ropp_mult_distr_r, whole, exp_Ropp in power. unfold greedy_factor, Rminus in *. lra.
Qed.
