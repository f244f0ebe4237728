(** The coins of the exact sampler. Each loop is compared with the same loop on ideal coins, and the
    difference vanishes as the fuel grows. *)

From Coq Require Import QArith Qreals.
From DPSubmod Require Import Basics Extensions Programs.
Local Open Scope R_scope.

(** * Limits *)

Lemma limit_constant c : Un_cv (fun _ => c) c.
Proof. intros eps small. exists O. intros. now rewrite R_dist_eq. Qed.

Lemma limit_equal u l l' : Un_cv u l -> l = l' -> Un_cv u l'.
Proof. now intros ? <-. Qed.

(** u has the limit of v if, from some point on, a bound on their distance tends to 0. *)
Lemma limit_nearby (u v error : nat -> R) l start :
  Un_cv v l -> Un_cv error 0 -> (forall k, (start <= k)%nat -> Rabs (u k - v k) <= error k) -> Un_cv u l.
Proof.
  intros tends vanishes near eps small.
  destruct (tends (eps / 2)) as [a first], (vanishes (eps / 2)) as [b second]; try lra.
  exists (start + a + b)%nat. intros k late.
  generalize (near k ltac:(lia)) (first k ltac:(lia)) (second k ltac:(lia)). unfold R_dist. by_cases.
Qed.

Lemma limit_eventually (u v : nat -> R) l start : Un_cv v l -> (forall k, (start <= k)%nat -> u k = v k) -> Un_cv u l.
Proof. intros tends same. apply (limit_nearby u v _ l start tends (limit_constant 0)). intros k ->%same. by_cases. Qed.

Lemma powers_vanish x : 0 <= x < 1 -> Un_cv (fun k => x ^ k) 0.
Proof.
  intros range eps small. destruct (pow_lt_1_zero x ltac:(by_cases) eps small) as [start tiny].
  exists start. intros. unfold R_dist. rewrite Rminus_0_r. now apply tiny.
Qed.

Lemma limit_by_halving (u v : nat -> R) l c :
  Un_cv v l -> (forall k, v k - c * (/ 2) ^ k <= u k <= v k) -> Un_cv u l.
Proof.
  intros tends near. apply (limit_nearby u v (fun k => c * (/ 2) ^ k) l O tends).
  - rewrite <- (Rmult_0_r c). apply CV_mult; [apply limit_constant | apply powers_vanish; lra].
  - intros k _. generalize (near k). by_cases.
Qed.

(** * Laws are linear *)

Lemma successes_linear p a b trials : forall X Y,
  successes trials p (fun k => a * X k + b * Y k) = a * successes trials p X + b * successes trials p Y.
Proof. induction trials as [| trials IH]; intros; cbn [successes]; rewrite ?IH; ring. Qed.

Lemma law_linear {A} (P : program A) a b X Y : law_of P (fun x => a * X x + b * Y x) = a * law_of P X + b * law_of P Y.
Proof.
  induction P as [| q rest IH |]; cbn [law_of]; [ring | | ring]. rewrite (functional_extensionality _ _ IH).
  destruct q; cbn [mean_answer].
  - ring.
  - rewrite sum_linear. lra.
  - apply successes_linear.
  - rewrite <- sum_linear. apply sum_ext. intros. ring.
Qed.

Definition shows (side drawn : bool) : R := if Bool.eqb side drawn then 1 else 0.

Lemma shows_unit side : unit_valued (shows side).
Proof. intro. unfold shows. destruct Bool.eqb; lra. Qed.

Lemma law_two_sides (P : program bool) X :
  law_of P X = X true * law_of P (shows true) + X false * law_of P (shows false).
Proof. rewrite <- law_linear. apply law_ext. intros []; unfold shows; simpl; ring. Qed.

(** A coin that takes fuel, and whose chance of heads tends to p. *)
Definition has_bias (coin : nat -> program bool) p :=
  forall X, unit_valued X -> Un_cv (fun fuel => law_of (coin fuel) X) (p * X true + (1 - p) * X false).

(** What follows the coin may depend on the fuel too. *)
Lemma after_coin coin p (Y : nat -> bool -> R) heads tails : has_bias coin p ->
  Un_cv (fun fuel => Y fuel true) heads -> Un_cv (fun fuel => Y fuel false) tails ->
  Un_cv (fun fuel => law_of (coin fuel) (Y fuel)) (p * heads + (1 - p) * tails).
Proof.
  intros bias ? ?. eapply (limit_eventually _ _ _ O); [| intros; apply law_two_sides]. eapply limit_equal.
  - apply CV_plus; (apply CV_mult; [eassumption | apply bias, shows_unit]).
  - unfold shows. simpl. ring.
Qed.

(** * A coin whose bias is a fraction *)

Lemma law_uniform {A} n (rest : N -> program A) X : law_of (drawn <- ask (Uniform n) ;; rest drawn) X =
  sum (seq 0 (N.to_nat n)) (fun i => law_of (rest (N.of_nat i)) X) / IZR (Z.of_N n).
Proof. now rewrite <- N_nat_Z, <- INR_IZR_INZ. Qed.

(** Of the digits 0 ... n - 1, so many are below d, equal to it, and above it. *)
Lemma count_digits (under tie over : R) d n : (0 <= d)%Z ->
  sum (seq 0 n) (fun i => if (Z.of_nat i =? d)%Z then tie else if (Z.of_nat i <? d)%Z then under else over) =
  if (d <? Z.of_nat n)%Z then IZR d * under + tie + (INR n - IZR d - 1) * over else INR n * under.
Proof.
  intro. induction n as [| n IH]; [destruct (Z.ltb_spec d (Z.of_nat 0)); [lia | simpl; ring] |].
  rewrite seq_S, sum_app, IH, S_INR. cbn [sum Nat.add].
  destruct (Z.ltb_spec d (Z.of_nat n)), (Z.ltb_spec d (Z.of_nat (S n))), (Z.ltb_spec (Z.of_nat n) d),
    (Z.eqb_spec (Z.of_nat n) d) as [<- |]; try lia; rewrite <- ?INR_IZR_INZ; ring.
Qed.

Lemma law_one_digit base d (tie : program bool) X : (0 <= d)%Z ->
  law_of (drawn <- ask (Uniform base) ;; if (Z.of_N drawn =? d)%Z then tie else Return (Z.of_N drawn <? d)%Z) X =
  (if (d <? Z.of_N base)%Z then IZR d * X true + law_of tie X + (IZR (Z.of_N base) - IZR d - 1) * X false
   else IZR (Z.of_N base) * X true) / IZR (Z.of_N base).
Proof.
  intro. rewrite law_uniform, <- N_nat_Z, <- INR_IZR_INZ, <- count_digits by easy. f_equal. apply sum_ext.
  intros. rewrite nat_N_Z. now destruct Z.eqb, Z.ltb.
Qed.

Lemma ratio_unit a b : (0 <= a <= b)%Z -> (0 < b)%Z -> 0 <= IZR a / IZR b <= 1.
Proof. intros [?%IZR_le ?%IZR_le] ?%IZR_lt. assert (IZR a / IZR b * IZR b = IZR a) by (field; lra). nra. Qed.

(** A digit ties with probability 2^-32, and only ties make the loop go on. The bound 1/4 is all we need. *)
Lemma digits_close X b : unit_valued X -> (0 < b)%Z -> forall turns a, (0 <= a <= b)%Z ->
  let ideal := IZR a / IZR b * X true + (1 - IZR a / IZR b) * X false in
  let actual := law_of (uniform_is_below turns a b) X in
  0 <= actual /\ ideal - (/ 4) ^ turns <= actual <= ideal.
Proof.
  intros unit positive. pose proof (unit true). pose proof (unit false).
  induction turns as [| turns IH]; intros a range; pose proof (ratio_unit a b range positive); [simpl; nra |].
  cbn [uniform_is_below pow]. pose proof (Z_div_mod (a * 2 ^ 32) b ltac:(lia)) as division.
  destruct Z.div_eucl as [d rest], division as [division small]. specialize (IH rest ltac:(lia)). cbv zeta in *.
  assert (nonneg : (0 <= d)%Z) by nia. rewrite (law_one_digit _ _ _ _ nonneg).
  change (Z.of_N (2 ^ 32)) with 4294967296%Z. change (2 ^ 32)%Z with 4294967296%Z in division.
  pose proof (pow_lt (/ 4) turns ltac:(lra)). pose proof (IZR_lt _ _ positive).
  destruct (Z.ltb_spec d 4294967296) as [below_1 | whole].
  - replace (IZR a / IZR b) with ((IZR d + IZR rest / IZR b) / 4294967296).
    2: { apply (f_equal IZR) in division. rewrite plus_IZR, !mult_IZR in division. field_simplify_eq; lra. }
    apply IZR_le in nonneg. apply Zlt_le_succ, IZR_le in below_1. rewrite succ_IZR in below_1.
    assert (0 <= IZR d * X true /\ 0 <= (4294967296 - IZR d - 1) * X false) by (split; apply Rmult_le_pos; lra). lra.
  - replace a with b by nia. replace (IZR b / IZR b) with 1 by (field; lra). lra.
Qed.

Lemma fraction_range (p : Q) : (0 <= p <= 1)%Q -> (0 <= Qnum p <= QDen p)%Z.
Proof. unfold Qle. simpl. lia. Qed.

Lemma quarters_and_halves k : (1 + INR k) * (/ 4) ^ k <= (/ 2) ^ k.
Proof.
  induction k as [| k IH]; [simpl; lra |]. rewrite S_INR. simpl.
  pose proof (pow_lt (/ 4) k ltac:(lra)). pose proof (pos_INR k). nra.
Qed.

Lemma exact_coin_answers p : (0 <= p <= 1)%Q -> answers_exactly (fun fuel => exact_coin fuel p) (Coin p).
Proof.
  intros range%fraction_range event unit. apply (limit_by_halving _ _ _ 1 (limit_constant _)). intro fuel.
  unfold exact_coin. rewrite law_then. cbn [mean_answer law_of]. rewrite clip_id by now apply ratio_unit.
  destruct (digits_close (fun heads => event (N.b2n heads)) (QDen p) (fun _ => unit _) eq_refl fuel _ range)
    as [_ near].
  pose proof (pow_incr (/ 4) (/ 2) fuel ltac:(lra)). cbn [N.b2n] in near. unfold Q2R. lra.
Qed.

(** * A coin of bias exp(-x) *)

Section Series.
  Context (a b : Z) (range : (0 <= a <= b)%Z) (positive : (0 < b)%Z) (X : bool -> R) (unit : unit_valued X).
  Let x := IZR a / IZR b.

  (** The loop on ideal coins, after j tosses that all came up heads. *)
  Fixpoint ideal_series turns j : R :=
    match turns with
    | O => 0
    | S fewer => x / INR (S j) * ideal_series fewer (S j) + (1 - x / INR (S j)) * X (Nat.even j)
    end.

  Lemma odd_after j : Z.odd (Z.of_nat (S j)) = Nat.even j.
  Proof.
    induction j as [| j IH]; [easy |].
    now rewrite Nat2Z.inj_succ, Z.odd_succ, <- Z.negb_odd, IH, Nat.even_succ, Nat.negb_even.
  Qed.

  Lemma series_close fuel turns : forall j,
    let actual := law_of (exp_minus_up_to_one fuel turns a b (Z.of_nat (S j))) X in
    0 <= actual /\ ideal_series turns j <= 1 /\
    ideal_series turns j - INR turns * (/ 4) ^ fuel <= actual <= ideal_series turns j.
  Proof.
    induction turns as [| turns IH]; intro j; [simpl; lra |]. cbn [exp_minus_up_to_one ideal_series].
    rewrite law_then, odd_after, (S_INR turns). replace (Z.of_nat (S j) + 1)%Z with (Z.of_nat (S (S j))) by lia.
    specialize (IH (S j)). cbv zeta in *. set (Y := fun heads : bool => law_of _ X).
    assert (unit_Y : unit_valued Y) by (intros []; unfold Y; [lra | apply unit]).
    assert (bias : x / INR (S j) = IZR a / IZR (b * Z.of_nat (S j)))
      by (unfold x, Rdiv; now rewrite mult_IZR, <- INR_IZR_INZ, Rinv_mult, Rmult_assoc).
    pose proof (digits_close Y (b * Z.of_nat (S j)) unit_Y ltac:(lia) fuel a ltac:(nia)) as toss.
    pose proof (ratio_unit a (b * Z.of_nat (S j)) ltac:(nia) ltac:(lia)) as chance.
    rewrite <- bias in toss, chance. cbv zeta in toss. change (Y false) with (X (Nat.even j)) in toss.
    fold (Y true) in IH. pose proof (unit (Nat.even j)).
    set (p := x / INR (S j)) in *. set (lost := ideal_series turns (S j) - Y true).
    assert (0 <= p * lost /\ 0 <= (1 - p) * lost) by (split; apply Rmult_le_pos; unfold lost; lra).
    assert (0 <= p * (1 - ideal_series turns (S j)) /\ 0 <= (1 - p) * (1 - X (Nat.even j)))
      by (split; apply Rmult_le_pos; lra).
    unfold lost in *. lra.
  Qed.

  (** The first j tosses all come up heads with probability [all_heads j]. One of them is the first to fail,
      at an odd place, with probability [ended_true j]: Taylor's series for exp(-x), cut after an odd term. *)
  Let all_heads j := x ^ j / INR (fact j).
  Let ended_true j := E1 (- x) j - (all_heads j + (- x) ^ j / INR (fact j)) * / 2.
  Let ended j := ended_true j * X true + (1 - all_heads j - ended_true j) * X false.

  Lemma alternating j : (- x) ^ j = if Nat.even j then x ^ j else - x ^ j.
  Proof.
    induction j as [| j IH]; [easy |]. rewrite Nat.even_succ, <- Nat.negb_even. cbn [pow]. rewrite IH.
    destruct (Nat.even j); simpl; ring.
  Qed.

  Lemma ideal_series_sums turns : forall j, all_heads j * ideal_series turns j = ended (turns + j) - ended j.
  Proof.
    induction turns as [| turns IH]; intro j; [simpl; ring |]. rewrite Nat.add_succ_comm.
    replace (ended (turns + S j)) with (all_heads (S j) * ideal_series turns (S j) + ended (S j)) by (rewrite IH; ring).
    unfold ended, ended_true, all_heads, E1. cbn [ideal_series sum_f_R0 pow]. rewrite fact_simpl, mult_INR, alternating.
    destruct (Nat.even j); field; auto using INR_fact_neq_0, not_0_INR.
  Qed.

  Lemma ideal_series_limit : Un_cv (fun turns => ideal_series turns 0) (exp (- x) * X true + (1 - exp (- x)) * X false).
  Proof.
    apply (limit_eventually _ ended _ O).
    - unfold ended, ended_true, all_heads. eapply limit_equal.
      + repeat first [apply limit_constant | apply cv_speed_pow_fact | apply (E1_cvg (- x))
                     | apply CV_minus | apply CV_plus | apply CV_mult].
      + lra.
    - intros turns _. generalize (ideal_series_sums turns 0). rewrite Nat.add_0_r.
      unfold ended at 2, ended_true, all_heads, E1. simpl. lra.
  Qed.
End Series.

Lemma small_exp_minus_bias a b : (0 <= a <= b)%Z -> (0 < b)%Z ->
  has_bias (fun fuel => exp_minus_up_to_one fuel fuel a b 1) (exp (- (IZR a / IZR b))).
Proof.
  intros range positive X unit. apply (limit_by_halving _ _ _ 1 (ideal_series_limit a b X)). intro fuel.
  generalize (series_close a b range positive X unit fuel fuel 0) (quarters_and_halves fuel)
    (pow_lt (/ 4) fuel ltac:(lra)). simpl. lra.
Qed.

(** exp(-x) = exp(-1) exp(-(x - 1)). The loop has used [spent] of its turns, and needs at most n more. *)
Lemma exp_minus_bias_after b n : (0 < b)%Z -> forall a spent, (0 <= a < Z.of_nat n * b)%Z ->
  has_bias (fun fuel => exp_minus_coin fuel (fuel - spent) a b) (exp (- (IZR a / IZR b))).
Proof.
  intro positive. induction n as [| n IH]; intros a spent range X unit; [lia |].
  apply (limit_eventually _ (fun fuel => law_of (exp_minus_coin fuel (S (fuel - S spent)) a b) X) _ (S spent));
    [| intros; do 2 f_equal; lia].
  cbn [exp_minus_coin]. destruct (Z.ltb_spec b a); [| now apply small_exp_minus_bias].
  eapply (limit_eventually _ _ _ O); [| intros; apply law_then]. eapply limit_equal.
  - eapply after_coin; [now apply small_exp_minus_bias | apply IH; [lia | easy] | apply (limit_constant (X false))].
  - replace (- (IZR a / IZR b)) with (- (1 / 1) + - (IZR (a - b) / IZR b)); [rewrite exp_plus; ring |].
    rewrite minus_IZR. field. apply not_0_IZR. lia.
Qed.

Lemma exp_minus_bias (x : Q) : 0 <= Q2R x ->
  has_bias (fun fuel => exp_minus_coin fuel fuel (Qnum x) (QDen x)) (exp (- Q2R x)).
Proof.
  rewrite <- RMicromega.Q2R_0. intros nonneg%Rle_Qle X unit. unfold Qle in nonneg. simpl in nonneg.
  eapply (limit_eventually _ _ _ O).
  - apply (exp_minus_bias_after (QDen x) (S (Z.to_nat (Qnum x))) eq_refl (Qnum x) O); [nia | exact unit].
  - intros. cbv beta. now rewrite Nat.sub_0_r.
Qed.
