(** The rejection loop gives the exponential mechanism's probabilities, and the loop on bits gives the
    binomial's. *)

From Coq Require Import QArith Qreals.
From DPSubmod Require Import Basics Extensions WholeNumbers Programs Coins.
Local Open Scope R_scope.

(** * The rejection loop *)

Lemma limit_sum {A} (items : list A) (u : nat -> A -> R) l :
  (forall x, In x items -> Un_cv (fun k => u k x) (l x)) -> Un_cv (fun k => sum items (u k)) (sum items l).
Proof. induction items; simpl; intros; [apply limit_constant | apply CV_plus; auto]. Qed.

(** A loop whose every turn yields [gained] in the mean, and starts again with probability [again]. *)
Lemma limit_of_retries (loop : nat -> nat -> R) gained again g r : Un_cv gained g -> Un_cv again r -> 0 <= r < 1 ->
  (forall fuel, loop fuel O = 0) ->
  (forall fuel turns, loop fuel (S turns) = gained fuel + again fuel * loop fuel turns) ->
  Un_cv (fun fuel => loop fuel fuel) (g / (1 - r)).
Proof.
  intros ? tends range first step. destruct (tends ((1 - r) / 2)) as [start near]; [lra |].
  assert (small : forall k, (start <= k)%nat -> Rabs (again k) <= (1 + r) / 2)
    by (intros k late; generalize (near k late); unfold R_dist; by_cases).
  assert (never_ends : Un_cv (fun k => again k ^ k) 0).
  { apply (limit_nearby _ _ _ _ start (limit_constant 0) (powers_vanish ((1 + r) / 2) ltac:(lra))).
    intros k ?%small. rewrite Rminus_0_r, <- RPow_abs. apply pow_incr. auto using Rabs_pos. }
  apply (limit_eventually _ (fun k => gained k * (1 - again k ^ k) * / (1 - again k)) _ start).
  - replace g with (g * (1 - 0)) by ring. repeat apply CV_mult; auto using CV_minus, limit_constant.
    apply (continuity_seq (fun x => / (1 - x))); [reg; lra | easy].
  - intros k late. assert (1 - again k <> 0) by (generalize (small k late); by_cases).
    enough (geometric : forall turns, loop k turns = gained k * (1 - again k ^ turns) * / (1 - again k)) by easy.
    induction turns as [| turns IH]; rewrite ?first, ?step, ?IH; simpl; now field.
Qed.

Definition weight_of (c : candidate) := IZR (Z.pos (prior_weight c)).

Lemma sum_from start n t : sum (seq start n) t = sum (seq 0 n) (fun i => t (start + i)%nat).
Proof. induction n as [| n IH]; [easy |]. now rewrite !seq_S, !sum_app, IH. Qed.

Lemma sum_over_tickets (t : option candidate -> R) offer :
  sum (seq 0 (Z.to_nat (whole_sum offer (fun c => Z.pos (prior_weight c))))) (fun i => t (holder offer (Z.of_nat i))) =
  sum offer (fun c => weight_of c * t (Some c)).
Proof.
  induction offer as [| c others IH]; [easy |]. cbn [whole_sum sum holder].
  rewrite Z2Nat.inj_add, seq_app, sum_app, <- IH by (try apply whole_sum_nonneg; easy). f_equal.
  - rewrite (sum_ext _ _ (fun _ => t (Some c))), sum_const, seq_length, INR_IZR_INZ, Z2Nat.id; try easy.
    intros i ?%in_seq. destruct (Z.ltb_spec (Z.of_nat i) (Z.pos (prior_weight c))); [easy | lia].
  - rewrite sum_from. apply sum_ext. intros i _.
    match goal with |- context [(?a <? ?b)%Z] => destruct (Z.ltb_spec a b) end; [| do 2 f_equal]; lia.
Qed.

Section Rejection.
  Context (rate : Q) (best : Z) (offer : list candidate) (X : N -> R).
  Context (nonneg : 0 <= Q2R rate) (highest : forall c, In c offer -> (points c <= best)%Z) (some : offer <> []).
  Let gap c := (rate * inject_Z (best - points c))%Q.
  Let coin fuel c := exp_minus_coin fuel fuel (Qnum (gap c)) (QDen (gap c)).
  Let proposed c := weight_of c / sum offer weight_of.
  Let accepted c := exp (- Q2R (gap c)).
  Let value c := X (N.of_nat (label c)).

  Lemma real_gap c : Q2R (gap c) = Q2R rate * (IZR best - IZR (points c)).
  Proof. unfold gap. rewrite Q2R_mult, <- minus_IZR. f_equal. unfold Q2R. simpl. lra. Qed.

  Lemma gap_nonneg c : In c offer -> 0 <= Q2R (gap c).
  Proof. intros ?%highest%IZR_le. rewrite real_gap. apply Rmult_le_pos; lra. Qed.

  Lemma one_turn fuel turns : law_of (rejection_loop fuel (S turns) rate best offer) X =
    sum offer (fun c => proposed c * value c * law_of (coin fuel c) (shows true)) +
    sum offer (fun c => proposed c * law_of (coin fuel c) (shows false)) *
      law_of (rejection_loop fuel turns rate best offer) X.
  Proof.
    cbn [rejection_loop]. rewrite law_uniform, Z_N_nat, Z2N.id, whole_sum_real by now apply whole_sum_nonneg.
    set (again := rejection_loop fuel turns rate best offer). fold weight_of.
    set (turn held := match held with
      | Some c => law_of (coin fuel c) (fun heads => if heads then value c else law_of again X) | None => 0 end).
    rewrite (sum_ext _ _ (fun i => turn (holder offer (Z.of_nat i)))), sum_over_tickets.
    - unfold Rdiv. rewrite !(Rmult_comm (sum offer _)), <- (Rmult_1_l (sum offer (fun c => proposed c * value c * _))).
      rewrite <- sum_linear, <- sum_scale. apply sum_ext. intros c _. unfold turn, proposed.
      rewrite law_two_sides. unfold Rdiv. ring.
    - intros i _. rewrite nat_N_Z. destruct holder; [| easy]. rewrite law_then. apply law_ext. now intros [].
  Qed.

  (** One turn returns c with probability [proposed c * accepted c], so the loop does in proportion to that. *)
  Lemma rejection_limit : Un_cv (fun fuel => law_of (rejection_loop fuel fuel rate best offer) X)
    (sum offer (fun c => proposed c * accepted c * value c) / sum offer (fun c => proposed c * accepted c)).
  Proof.
    assert (weights : forall c, 0 < weight_of c) by (intro; now apply IZR_lt).
    pose proof (sum_pos offer _ some weights) as total.
    assert (chance : forall c, 0 < proposed c) by (intro; now apply Rdiv_lt_0_compat).
    assert (one : sum offer proposed = 1).
    { rewrite (sum_ext _ _ (fun c => / sum offer weight_of * weight_of c)), sum_scale by (intros; apply Rmult_comm).
      field. lra. }
    set (ends := sum offer (fun c => proposed c * accepted c)). replace ends with (1 - (1 - ends)) by ring.
    eapply (limit_of_retries (fun fuel turns => law_of (rejection_loop fuel turns rate best offer) X));
      [| | | easy | apply one_turn].
    - apply limit_sum. intros c member. eapply limit_equal.
      + apply CV_mult; [apply limit_constant | apply exp_minus_bias, shows_unit; now apply gap_nonneg].
      + unfold shows, accepted. simpl. ring.
    - replace (1 - ends) with (1 * sum offer proposed + -1 * ends) by lra. unfold ends. rewrite <- sum_linear.
      apply limit_sum. intros c member. eapply limit_equal.
      + apply CV_mult; [apply limit_constant | apply exp_minus_bias, shows_unit; now apply gap_nonneg].
      + unfold shows, accepted. simpl. ring.
    - assert (0 < ends) by (apply sum_pos; [easy | intro; apply Rmult_lt_0_compat, exp_pos; easy]).
      enough (0 <= ends <= 1) by lra. apply mean_between; [easy |]. intros c ?%gap_nonneg.
      repeat split; [now apply Rlt_le | apply Rlt_le, exp_pos | apply exp_le_1; lra].
  Qed.

  (** The best score and the total weight are the same for every candidate, so they cancel. *)
  Lemma rejection_answers (odds : candidate -> R) :
    (forall c, odds c = weight_of c * exp (Q2R rate * IZR (points c))) ->
    Un_cv (fun fuel => law_of (rejection_loop fuel fuel rate best offer) X)
          (sum offer (fun c => odds c / sum offer odds * value c)).
  Proof.
    intro formula. apply (limit_equal _ _ _ rejection_limit).
    assert (weights : forall c, 0 < weight_of c) by (intro; now apply IZR_lt).
    set (common := exp (- (Q2R rate * IZR best)) / sum offer weight_of).
    assert (0 < common) by (apply Rdiv_lt_0_compat; auto using exp_pos, sum_pos).
    assert (0 < sum offer odds) by (apply sum_pos; [| intro; rewrite formula]; auto using Rmult_lt_0_compat, exp_pos).
    assert (each : forall c, proposed c * accepted c = common * odds c).
    { intro c. unfold proposed, accepted, common. rewrite formula, real_gap.
      replace (- (Q2R rate * (_ - _))) with (- (Q2R rate * IZR best) + Q2R rate * IZR (points c)) by ring.
      rewrite exp_plus. unfold Rdiv. ring. }
    rewrite (sum_ext _ _ _ (fun c _ => each c)), sum_scale. unfold Rdiv at 1. rewrite Rmult_comm, <- sum_scale.
    apply sum_ext. intros c _. rewrite each. field. lra.
  Qed.
End Rejection.

Lemma exact_mechanism_answers eps0 bound offer : (0 <= eps0)%Q -> (0 < bound)%Z -> offer <> [] ->
  answers_exactly (fun fuel => exact_mechanism fuel eps0 bound offer) (Mechanism eps0 bound offer).
Proof.
  intros nonneg%Qle_Rle positive%IZR_lt some event _. rewrite RMicromega.Q2R_0 in nonneg.
  assert (rate : Q2R (eps0 / inject_Z (2 * bound)) = Q2R eps0 / (2 * IZR bound)).
  { rewrite real_quotient, <- mult_IZR. f_equal. unfold Q2R, inject_Z. cbn [Qnum Qden]. lra. }
  apply rejection_answers; rewrite ?rate; [| | easy |].
  - apply Rle_mult_inv_pos; lra.
  - generalize (hd 0%Z (map points offer)). clear. intros first c.
    induction offer; simpl; [easy |]. intros [-> | ?%IHoffer]; lia.
  - intro c. unfold weight_of. do 2 f_equal. field. lra.
Qed.

(** * The binomial *)

Lemma successes_le p trials : 0 <= p <= 1 -> forall X Y,
  (forall k, (k <= N.of_nat trials)%N -> X k <= Y k) -> successes trials p X <= successes trials p Y.
Proof.
  intro range. induction trials as [| trials IH]; intros X Y le; [now apply le |]. cbn [successes].
  apply Rplus_le_compat; (apply Rmult_le_compat_l; [lra |]); apply IH; intros; apply le; lia.
Qed.

Lemma successes_ext p trials : forall X Y,
  (forall k, (k <= N.of_nat trials)%N -> X k = Y k) -> successes trials p X = successes trials p Y.
Proof.
  induction trials as [| trials IH]; intros X Y same; [now apply same |]. cbn [successes].
  f_equal; f_equal; apply IH; intros; apply same; lia.
Qed.

Lemma successes_mean p b trials : forall a,
  successes trials p (fun k => a + b * IZR (Z.of_N k)) = a + b * p * INR trials.
Proof.
  induction trials as [| trials IH]; intro a; [simpl; ring |]. cbn [successes].
  rewrite (successes_ext _ _ _ (fun k => a + b + b * IZR (Z.of_N k))), !IH, S_INR; [ring |].
  intros. rewrite N2Z.inj_succ, succ_IZR. ring.
Qed.

Lemma successes_unit p trials : 0 <= p <= 1 -> forall X, unit_valued X -> 0 <= successes trials p X <= 1.
Proof.
  intro. induction trials as [| trials IH]; intros X unit; [apply unit |]. cbn [successes].
  generalize (IH X unit) (IH (fun k => X (N.succ k)) (fun _ => unit _)). nra.
Qed.

Lemma sum_in_pairs t n :
  sum (seq 0 (2 * n)) t = sum (seq 0 n) (fun i => t (S (2 * i))) + sum (seq 0 n) (fun i => t (2 * i)%nat).
Proof.
  induction n as [| n IH]; [simpl; ring |]. replace (2 * S n)%nat with (S (S (2 * n))) by lia.
  rewrite !seq_S, !sum_app, IH. cbn [sum Nat.add]. ring.
Qed.

(** The ones among n fair bits are the successes of n fair coins. *)
Lemma fair_bits n : forall X,
  sum (seq 0 (2 ^ n)) (fun i => X (bit_count (N.of_nat i))) = 2 ^ n * successes n (/ 2) X.
Proof.
  induction n as [| n IH]; intro X; [simpl; ring |]. rewrite Nat.pow_succ_r', sum_in_pairs. cbn [successes pow].
  rewrite (sum_ext _ _ (fun i => X (N.succ (bit_count (N.of_nat i))))), (IH (fun k => X (N.succ k))).
  - rewrite (sum_ext _ _ (fun i => X (bit_count (N.of_nat i)))), IH; [lra |].
    intros i _. rewrite Nnat.Nat2N.inj_double. now destruct (N.of_nat i).
  - intros i _. rewrite Nnat.Nat2N.inj_succ_double. now destruct (N.of_nat i).
Qed.

Lemma law_fair_bits {A} n (rest : N -> program A) X :
  law_of (bits <- ask (Uniform (2 ^ n)) ;; rest (bit_count bits)) X =
  successes (N.to_nat n) (/ 2) (fun zeros => law_of (rest zeros) X).
Proof.
  cbn [ask and_then law_of mean_answer]. rewrite Nnat.N2Nat.inj_pow. change (N.to_nat 2) with 2%nat.
  rewrite (fair_bits _ (fun zeros => law_of (rest zeros) X)), pow_INR. change (INR 2) with 2.
  field. apply pow_nonzero. lra.
Qed.

(** If p's next binary digit is 0, a coin must draw a 0 to stay in play. If it is 1, a coin that draws a 0
    succeeds, and the others stay in play. In both cases q is what is left of p. *)
Lemma digit_0 q n : forall X, successes n (/ 2) (fun zeros => successes (N.to_nat zeros) q X) = successes n (q / 2) X.
Proof.
  induction n as [| n IH]; intro X; [easy |]. cbn [successes].
  erewrite successes_ext by (intros; rewrite Nnat.N2Nat.inj_succ; cbn [successes]; reflexivity).
  rewrite successes_linear, !IH. lra.
Qed.

Lemma digit_1 q n : forall X,
  successes n (/ 2) (fun zeros => successes (n - N.to_nat zeros) q (fun k => X (zeros + k)%N)) =
  successes n ((1 + q) / 2) X.
Proof.
  induction n as [| n IH]; intro X; [easy |]. cbn [successes]. rewrite <- !IH.
  set (without_first := fun zeros => successes (n - N.to_nat zeros) q (fun k => X (zeros + k)%N)).
  set (with_first := fun zeros => successes (n - N.to_nat zeros) q (fun k => X (N.succ (zeros + k)))).
  rewrite (successes_ext _ _ _ with_first).
  - rewrite (successes_ext _ _ (fun zeros => successes (S n - _) _ _)
               (fun zeros => q * with_first zeros + (1 - q) * without_first zeros)), successes_linear; [lra |].
    intros zeros ?. rewrite Nat.sub_succ_l by lia. cbn [successes]. do 2 f_equal.
    apply successes_ext. intros. f_equal. lia.
  - intros zeros _. rewrite Nnat.N2Nat.inj_succ. apply successes_ext. intros. f_equal. lia.
Qed.

Lemma mean_within n (ideal actual : N -> R) c d : let mean := successes (N.to_nat n) (/ 2) in
  (forall k, (k <= n)%N -> ideal k - (c + d * IZR (Z.of_N k)) <= actual k <= ideal k) ->
  mean ideal - (c + d / 2 * IZR (Z.of_N n)) <= mean actual <= mean ideal.
Proof.
  intros mean near. split; [| apply successes_le; [lra | intros; apply near; lia]].
  apply Rle_trans with (mean (fun k => 1 * ideal k + -1 * (c + d * IZR (Z.of_N k)))); unfold mean.
  - rewrite successes_linear, successes_mean, INR_IZR_INZ, N_nat_Z. lra.
  - apply successes_le; [lra |]. intros k ?. generalize (near k ltac:(lia)). lra.
Qed.

(** Each turn halves the mean number of coins in play. *)
Lemma binomial_close X b : unit_valued X -> (0 < b)%Z -> forall turns found trials a, (0 <= a <= b)%Z ->
  let ideal := successes (N.to_nat trials) (IZR a / IZR b) (fun k => X (found + k)%N) in
  ideal - IZR (Z.of_N trials) * (/ 2) ^ turns <= law_of (binomial_loop turns found trials a b) X <= ideal.
Proof.
  intros unit positive. pose proof (IZR_lt _ _ positive).
  induction turns as [| turns IH]; intros found [| some] a range ideal;
    try (unfold ideal; simpl N.to_nat; cbn [binomial_loop successes law_of Z.of_N]; rewrite N.add_0_r; lra).
  { pose proof (successes_unit _ _ (ratio_unit a b range positive) _ (fun _ => unit _) : 0 <= ideal <= 1).
    pose proof (IZR_le 1 (Z.pos some) ltac:(lia)). simpl. lra. }
  cbn [binomial_loop pow]. unfold ideal. generalize (N.pos some). intro trials. destruct (Z.leb_spec b (2 * a)).
  - rewrite (law_fair_bits _ (fun zeros => binomial_loop turns (found + zeros) (trials - zeros) _ _)).
    replace (IZR a / IZR b) with ((1 + IZR (2 * a - b) / IZR b) / 2) by (rewrite minus_IZR, mult_IZR; field; lra).
    rewrite <- digit_1. set (e := (/ 2) ^ turns) in *.
    replace (_ * (/ 2 * e)) with (e * IZR (Z.of_N trials) + - e / 2 * IZR (Z.of_N trials)) by lra.
    apply mean_within. intros zeros few. generalize (IH (found + zeros)%N (trials - zeros)%N (2 * a - b)%Z ltac:(lia)).
    rewrite Nnat.N2Nat.inj_sub, N2Z.inj_sub, (minus_IZR (Z.of_N trials)) by easy. cbv zeta.
    rewrite (successes_ext _ _ _ (fun k => X (found + (zeros + k))%N)) by (intros; f_equal; lia). lra.
  - rewrite (law_fair_bits _ (fun zeros => binomial_loop turns found zeros _ _)).
    replace (IZR a / IZR b) with (IZR (2 * a) / IZR b / 2) by (rewrite mult_IZR; field; lra).
    rewrite <- digit_0. set (e := (/ 2) ^ turns) in *.
    replace (_ * (/ 2 * e)) with (0 + e / 2 * IZR (Z.of_N trials)) by lra.
    apply mean_within. intros zeros _. generalize (IH found zeros (2 * a)%Z ltac:(lia)). cbv zeta. lra.
Qed.

Lemma exact_binomial_answers trials p : (0 <= p <= 1)%Q ->
  answers_exactly (fun fuel => exact_binomial fuel trials p) (Binomial trials p).
Proof.
  intros range%fraction_range event unit. apply (limit_by_halving _ _ _ (IZR (Z.of_N trials)) (limit_constant _)).
  intro fuel. exact (binomial_close event (QDen p) unit eq_refl fuel 0%N trials _ range).
Qed.

Theorem exact_sampler_holds : exact_sampler.
Proof. split; auto using exact_coin_answers, exact_binomial_answers, exact_mechanism_answers. Qed.
