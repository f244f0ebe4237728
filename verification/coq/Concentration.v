(** A Chernoff bound: the average of s independent draws is rarely far from their mean. *)

From DPSubmod Require Import Basics Means.

Lemma exp_below_parabola x : x <= 1 / 2 -> exp x <= 1 + x + 2 * x ^ 2.
Proof.
  intro. pose proof (exp_times_complement x). apply Rmult_le_reg_r with (1 - x); [lra |].
  assert (0 <= x ^ 2 * (1 - 2 * x)) by (apply Rmult_le_pos; [apply pow2_ge_0 | lra]). lra.
Qed.

Lemma sum_opp {A} (l : list A) X : sum l (fun a => - X a) = - sum l X.
Proof. induction l; simpl; lra. Qed.

Section Draws.
  Context {A} {one : law_on A} {support} (law : probability one support).

  (** Independence: the mean of a product is the product of the means. *)
  Lemma moment_of_sum X c s : one (fun a => exp (X a)) <= exp c ->
    draws one s (fun l => exp (sum l X)) <= exp (INR s * c).
  Proof.
    intro single. induction s as [| s IH]; [simpl; rewrite Rmult_0_l; lra |]. cbn [draws sum].
    rewrite S_INR, Rmult_plus_distr_r, Rmult_1_l, exp_plus. pose proof (exp_pos (INR s * c)).
    eapply Rle_trans; [apply (mean_at_most law 0 (exp (INR s * c)) (fun a => exp (X a))) | nra]. intros a _.
    pose proof (probability_draws one support s law) as rest.
    rewrite (mean_ext rest _ _ (fun l _ => exp_plus (X a) (sum l X))), (mean_scale rest).
    pose proof (exp_pos (X a)). nra.
  Qed.

  (** X is at most B in size, and its mean square is at most B v. The error allowed has a part a v, and a
      part b B. *)
  Lemma upper_tail X B v a b s : (0 < s)%nat -> 0 < B -> 0 < a <= 1 ->
    (forall x, support x -> X x <= B) -> one (fun x => X x ^ 2) <= B * v ->
    almost (draws one s) (fun l => sum l X / INR s <= one X + a * v + b * B) (exp (- (INR s * a * b / 2))).
  Proof.
    intros some%lt_0_INR ? ? bounded spread. pose proof (probability_draws one support s law) as all.
    set (theta := a / (2 * B)). assert (0 < theta) by (apply Rdiv_lt_0_compat; lra).
    assert (scale : a = 2 * theta * B) by (unfold theta; field; lra). clearbody theta.
    set (level := one X + a * v + b * B).
    assert (single : one (fun x => exp (theta * X x)) <= exp (theta * (one X + a * v))).
    { eapply Rle_trans, exp_ineq1_le.
      eapply Rle_trans; [apply (mean_at_most law 1 1 (fun x => theta * X x + 2 * theta ^ 2 * X x ^ 2)) |].
      - intros x ?%bounded. pose proof (exp_below_parabola (theta * X x) ltac:(nra)). lra.
      - rewrite (mean_linear law), scale. pose proof (Rmult_le_compat_l _ _ _ (pow2_ge_0 theta) spread). lra. }
    apply (markov all (fun l => exp (- (theta * INR s * level)) * exp (sum l (fun x => theta * X x)))).
    - intros l _. rewrite <- exp_plus, sum_scale. split; [left; apply exp_pos |]. intros over%Rnot_le_lt.
      apply exp_ge_1.
      replace (sum l X) with (INR s * (sum l X / INR s)) by (field; lra). assert (0 < theta * INR s) by nra. nra.
    - rewrite (mean_scale all).
      eapply Rle_trans; [apply Rmult_le_compat_l, (moment_of_sum _ _ s single); left; apply exp_pos |].
      rewrite <- exp_plus. apply exp_le. unfold level. rewrite scale. lra.
  Qed.

  Theorem chernoff X B v a b s : (0 < s)%nat -> 0 <= B -> 0 <= v -> 0 < a <= 1 ->
    (forall x, support x -> - B <= X x <= B) -> one (fun x => X x ^ 2) <= B * v ->
    almost (draws one s) (fun l => - (a * v + b * B) <= sum l X / INR s - one X <= a * v + b * B)
           (2 * exp (- (INR s * a * b / 2))).
  Proof.
    intros some [wide | <-] ? small bounded spread; pose proof (probability_draws one support s law) as all.
    - eapply (almost_weaken all);
        [apply (almost_both all); [apply (upper_tail X B v a b) | apply (upper_tail (fun x => - X x) B v a b)] | lra |];
        try easy; try (intros x ?%bounded; lra).
      + rewrite (mean_ext law _ (fun x => X x ^ 2)); [easy | intros; lra].
      + intros l _. cbv beta. rewrite sum_opp, (mean_ext law (fun x => - X x) (fun x => -1 * X x)), (mean_scale law);
          intros; lra.
    - assert (zero : forall x, support x -> X x = 0) by (intros x ?%bounded; lra).
      apply (almost_always all); [pose proof (exp_pos (- (INR s * a * b / 2))); lra |]. intros l [inside _].
      rewrite Forall_forall in inside. rewrite (mean_sure law 0 X zero), (sum_ext l X (fun _ => 0)), sum_const by auto.
      nra.
  Qed.
End Draws.
