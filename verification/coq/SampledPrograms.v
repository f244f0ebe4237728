(** With line 3's vectors, the programs' whole-number scores are exactly the gains of the paper's G. *)

From Coq Require Import QArith.
From DPSubmod Require Import Basics Extensions Accounting Matroids Utility WholeNumbers WholeAgents Programs.
Local Open Scope R_scope.

(** * Waits *)

Lemma position_by_times step h v : position step h v = position step (repeat v (times v h)) v.
Proof.
  induction h as [| u h IH]; [easy |]. rewrite times_step, Nat.eqb_sym. cbn [position].
  destruct (v =? u)%nat; [cbn [repeat position]; rewrite Nat.eqb_refl |]; now rewrite IH.
Qed.

(** If [passed] stays true once it is true, then it holds at k just when fewer than k numbers fail it. *)
Lemma first_to_pass (passed : nat -> bool) :
  passed O = false -> (forall k, passed k = true -> passed (S k) = true) -> forall most,
  let wait := length (filter (fun k => negb (passed k)) (seq 1 most)) in
  (wait <= most)%nat /\ forall k, (k <= most)%nat -> passed k = (wait <? k)%nat.
Proof.
  intros not_at_first stays. induction most as [| most [short IH]]; [split; [easy | now intros k ->%Nat.le_0_r] |].
  rewrite seq_S, filter_app. cbv zeta. rewrite app_length. cbn [filter Nat.add].
  set (wait := length (filter _ (seq 1 most))) in *. specialize (stays most). rewrite IH, Nat.ltb_lt in stays by easy.
  destruct (passed (S most)) eqn:last; cbn [negb length]; (split; [lia |]); intros k [early | ->]%Nat.le_succ_r;
    rewrite ?last, ?IH by easy; apply eq_true_iff_eq; rewrite ?Nat.ltb_lt; intuition (lia || easy).
Qed.

Lemma held_by_waits step most r h :
  non_decreasing (position step) -> (forall v, 0 <= r v) -> (length h <= most)%nat ->
  held (waits (position step) most r) h = threshold r (position step h).
Proof.
  intros rising nonneg short. extensionality v. unfold threshold at 1. rewrite position_by_times. symmetry.
  apply (first_to_pass (fun k => threshold r (position step (repeat v k)) v)); unfold threshold.
  - specialize (nonneg v). simpl. destruct Rlt_dec; [lra | easy].
  - intro k. specialize (rising (repeat v k) v v). cbn [repeat]. do 2 destruct Rlt_dec; easy || lra.
  - now rewrite <- short; apply filter_shorter.
Qed.

(** * Scores *)

Section Scores.
  Context {A} (U : Z) (prepare : A -> A) (value : A -> set nat -> Z) (vectors : list point) (step : R -> R).
  Context (most : nat) (rising : non_decreasing (position step)) (nonneg : forall r v, In r vectors -> 0 <= r v).
  Let W := sampled U prepare value (map (waits (position step) most) vectors).
  Let agent x := as_agent U (value (prepare x)).

  Lemma part_is_gain x h u : (length h < most)%nat ->
    IZR (part W (state W x h) h u) / IZR (lambda W) = gain (G vectors) (position step) (agent x) h u.
  Proof.
    intro short. replace (state W x h) with (prepare x) by (clear short; induction h; easy).
    cbn [W part lambda sampled]. rewrite whole_sum_map, whole_sum_real, map_length, mult_IZR, <- INR_IZR_INZ.
    rewrite (sum_ext _ _ (fun r => 1 * IZR (value (prepare x) (threshold r (position step (u :: h)))) +
                                   -1 * IZR (value (prepare x) (threshold r (position step h))))).
    - unfold gain, G, agent, as_agent, Rdiv. rewrite sum_linear, Rinv_mult.
      rewrite !(sum_ext _ (fun r => _ * / IZR U) _ (fun _ _ => Rmult_comm _ _)), !sum_scale. ring.
    - intros r member. rewrite minus_IZR, !held_by_waits by (simpl; auto with arith). ring.
  Qed.

  Lemma score_is_gain D h u : (length h < most)%nat ->
    scaled W D h u = gain (G vectors) (position step) (total (map agent D)) h u.
  Proof.
    intro short. unfold gain, total, scaled, whole_score. rewrite !extension_additive by (left; eauto).
    cbn [divisor W sampled]. rewrite Z.div_1_r. induction D as [| x D IH]; cbn [whole_sum map sum]; [lra |].
    rewrite plus_IZR, Rdiv_plus_distr, IH. fold W. rewrite part_is_gain by easy. unfold gain. lra.
  Qed.

  Lemma picks_by_G options eps0 D X :
    whole_picks W options (leaning eps0 (fun _ _ => 1)) eps0 most D X =
    greedy options (G vectors) (position step) eps0 most (map agent D) X.
  Proof.
    unfold whole_picks, greedy, picks, leaning. rewrite ln_1, Rmult_0_r.
    enough (same : forall n h, (length h + n <= most)%nat ->
      expect options (mechanism options (fun h u => scaled W D h u + 0) eps0) n h X =
      expect options (mechanism options (gain (G vectors) (position step) (total (map agent D))) eps0) n h X)
      by now apply same.
    induction n as [| n IH]; intros h short; [easy |].
    destruct (stops_or_not options h); [now rewrite !expect_stop | rewrite !expect_step by easy].
    apply sum_ext. intros u _. rewrite IH by (simpl; lia). unfold mechanism.
    do 2 f_equal; [| apply sum_ext; intros]; now rewrite Rplus_0_r, score_is_gain by lia.
  Qed.
End Scores.

Theorem program_sampled_holds : program_sampled.
Proof.
  intros A U prepare value vectors M n T eps0 D X positive [step _]%step_size nonneg agent W picked bases. split.
  - rewrite (proj1 (proj1 (program_law_holds (W _) M n T no_prior eps0 positive) D 0%Q X)).
    apply picks_by_G; [apply plain_steps; lra | easy].
  - rewrite (proj1 (proj2 (program_law_holds (W _) M n T no_prior eps0 positive) D 0%Q X)).
    apply picks_by_G; [apply measured_steps; lra | easy].
Qed.
