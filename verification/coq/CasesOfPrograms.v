(** An example and a refuted twin for each statement about programs. *)

From Coq Require Import QArith Qreals.
From DPSubmod Require Import Basics Extensions WholeNumbers Programs SampledPrograms Coins Sampler.
Local Open Scope R_scope.

Definition any_one n := {| size := n; rank := 1; allows A := (length A <=? 1)%nat |}.
(** Facility location in hundredths, with Algorithm 2's divisor for T rounds. *)
Definition hundredths T := marginals 100 (fun _ _ => T).
Definition chosen u (A : list nat) := if members A u then 1 else 0.

Lemma chosen_unit u : unit_valued (chosen u).
Proof. intro. unfold chosen. destruct members; lra. Qed.

(** Run a program down every path, which leaves its law as a formula in real numbers. *)
Ltac unfold_laws :=
  cbv -[Rplus Rminus Rmult Rdiv Rinv Rle exp ln IZR clip];
  unfold Rdiv; rewrite ?Rmult_0_l, ?Rmult_0_r, ?exp_0, ?clip_id by lra.

(** * The law *)

(** Two rounds on two sites, for a million people. The tape picks site 0 and then site 1. The swap goes to
    site 0, and the thinning keeps it. *)
Example program_law_example :
  let run := program_2 (hundredths 2) (with_dummies (any_one 2)) 2 2 no_prior 1 in
  let D := [(1000000%N, [[100; 60]%Z])] in
  let offer first second :=
    Mechanism 1 100 [Build_candidate 0 first 1; Build_candidate 1 second 1; Build_candidate 2 0 1] in
  on_tape (run D) [0; 1; 1; 1]%N =
    Some ([offer 50000000 30000000; offer 25000000 15000000; Coin (1 # 2); Coin (2 # 2)]%Z, [0%nat]) /\
  law_of (run D) (chosen 0) =
    whole_picks (hundredths 2) (line_8 (with_dummies (any_one 2))) (leaning (Q2R 1) (fun _ _ => 1)) (Q2R 1) 2 (copies D)
      (fun h => round_and_thin (with_dummies (any_one 2)) 2 (bases_of 1 2 h) (measured_path 2 h) (chosen 0)).
Proof.
  intros run D offer. split; [reflexivity |].
  exact (proj1 (proj2 (program_law_holds (hundredths 2) (with_dummies (any_one 2)) 2%nat 2%nat no_prior 1%Q eq_refl)
                      D 0%Q (chosen 0))).
Qed.

(** The thinning keeps u with probability y_u, and forgets to divide by x_u. *)
Definition program_law_twin :=
  forall W M n T weight eps0 D X, (0 < eps0)%Q ->
  let prior := leaning (Q2R eps0) (fun h u => IZR (Z.pos (weight h u))) in
  law_of (h <- draw_picks W (line_8 M) weight eps0 (T * rank M) (for_each (start W) D) [] ;;
          B <- draw_rounding M (bases_of (rank M) T h) ;;
          K <- draw_kept (fun u => 1 - Nat.iter (times u h) (Qmult (1 - 1 / fraction T)) 1)%Q
                         (filter (members B) (rev (nodup Nat.eq_dec h))) ;;
          Return (filter (meet (members K) (below n)) B)) X =
  whole_picks W (line_8 M) prior (Q2R eps0) (T * rank M) (copies D)
    (fun h => round_and_thin M n (bases_of (rank M) T h) (measured_path T h) X).

(** With nobody there, two rounds return site 0 with probability 7/16. The twin makes it 5/16. *)
Theorem program_law_twin_refuted : ~ program_law_twin.
Proof.
  intro twin. specialize (twin (hundredths 2) (any_one 2) 2%nat 2%nat no_prior 1%Q [] (chosen 0) eq_refl).
  destruct (program_law_holds (hundredths 2) (any_one 2) 2%nat 2%nat no_prior 1%Q eq_refl) as [_ right].
  destruct (right [] 0%Q (chosen 0)) as [same _]. generalize (eq_trans twin (eq_sym same)). clear.
  unfold_laws. lra.
Qed.

(** * Line 3's vectors *)

(** One person, who likes site 0, and one vector, whose coordinates are all 1/2. *)
Definition likes_site_0 : counted (list (list Z)) := [(1%N, [[100; 0]%Z])].
Definition halves : list point := [fun _ => 1 / 2].

Lemma halves_nonneg r v : In r halves -> 0 <= r v.
Proof. intros [<- | []]. lra. Qed.

Example program_sampled_example :
  let W := sampled 100 (share_out 100) served (map (waits (plain_path 3) 3) halves) in
  let agents := map (fun x A => IZR (served (share_out 100 x) A) / 100) (copies likes_site_0) in
  map (fun wait => wait 0%nat) (map (waits (plain_path 3) 3) halves) = [1%nat] /\
  law_of (program_1 W (any_one 2) 3 no_prior 1 likes_site_0) (chosen 0) =
    greedy (line_8 (any_one 2)) (G halves) (plain_path 3) (Q2R 1) 3 agents
           (fun h => swap_round (any_one 2) (bases_of 1 3 h) (chosen 0)).
Proof.
  split.
  - cbv -[Rplus Rdiv Rlt_dec IZR]. repeat destruct Rlt_dec; reflexivity || lra.
  - exact (proj1 (program_sampled_holds _ 100%Z (share_out 100) served halves (any_one 2) 2%nat 3%nat 1%Q
                    likes_site_0 (chosen 0) eq_refl (Nat.lt_0_succ 2) halves_nonneg)).
Qed.

(** Each sample waits for one pick more. *)
Definition program_sampled_twin :=
  forall A U (prepare : A -> A) value vectors M T eps0 D X,
  (0 < eps0)%Q -> (0 < T)%nat -> (forall r v, In r vectors -> 0 <= r v) ->
  let W := sampled U prepare value (map (fun r v => S (waits (plain_path T) (T * rank M) r v)) vectors) in
  law_of (program_1 W M T no_prior eps0 D) X =
    greedy (line_8 M) (G vectors) (plain_path T) (Q2R eps0) (T * rank M)
           (map (fun x S => IZR (value (prepare x) S) / IZR U) (copies D))
           (fun h => swap_round M (bases_of (rank M) T h) X).

(** In a single round the twin's sample never holds a site, so its pick ignores her. *)
Theorem program_sampled_twin_refuted : ~ program_sampled_twin.
Proof.
  intro twin.
  generalize (twin _ 100%Z (share_out 100) served halves (any_one 2) 1%nat 2%Q likes_site_0 (chosen 0)
                eq_refl Nat.lt_0_1 halves_nonneg). clear.
  cbv -[Rplus Rminus Rmult Rdiv Rinv exp IZR Rlt_dec waits]. repeat (destruct Rlt_dec; try lra).
  repeat match goal with |- context [exp ?x] => progress replace x with 0 by lra end.
  match goal with |- context [exp (?x * ?y)] => replace (x * y) with 1 by lra end.
  rewrite exp_0. pose proof (exp_ineq1 1 ltac:(lra)). intro same. field_simplify_eq in same; lra.
Qed.

(** * Privacy *)

Lemma half_and_one : 0 <= Q2R (1 # 2) <= 1 - exp (- ln 2) /\ Q2R 1 <= 2 * ln (1 + exp (ln 2)).
Proof. rewrite exp_Ropp, exp_ln by lra. generalize ln_lt_2 (ln_increasing 2 (1 + 2)). unfold Q2R. simpl. lra. Qed.

(** Keep half of the people, and run with eps0 = 1: that is pure privacy with eps = ln 2, whatever the prior. *)
Example program_privacy_example weight :
  private_program (add_remove anyone)
    (fun D => kept <- draw_subsample (1 # 2) D ;; program_1 (hundredths 1) (any_one 4) 1 weight 1 kept) (ln 2) 0.
Proof.
  eapply (program_privacy_holds (hundredths 1) anyone 1 0 (any_one 4) 4%nat 1%nat weight 1%Q);
    [now apply whole_number_scores_holds | easy | now left | easy | easy | apply half_and_one ..].
Qed.

(** The prior may come from the people themselves. *)
Definition program_privacy_twin :=
  forall W kind M T (weight : counted (Person W) -> history -> nat -> positive) eps0 p eps,
  protects W kind 1 0 -> (0 < eps0)%Q -> 0 <= Q2R p <= 1 - exp (- eps) -> Q2R eps0 <= 2 * ln (1 + exp eps) ->
  private_program (add_remove kind)
    (fun D => kept <- draw_subsample p D ;; program_1 W M T (weight D) eps0 kept) eps 0.

(** One person makes site 0 weigh 4. That lifts its chance from 1/4 to 4/7, which is more than double. *)
Theorem program_privacy_twin_refuted : ~ program_privacy_twin.
Proof.
  intro twin. destruct half_and_one as [few noisy].
  generalize (twin (hundredths 1) anyone (any_one 4) 1%nat
                (fun D _ u => match D, u with _ :: _, O => 4 | _, _ => 1 end%positive)
                1%Q (1 # 2) (ln 2) (whole_number_scores_holds 100%Z _ eq_refl) eq_refl few noisy
                [(1%N, [])] [] (removed _ [] [] [] I) (chosen 0) (chosen_unit 0)).
  rewrite exp_ln by lra. clear. unfold_laws. lra.
Qed.

(** * The sampler *)

(** Two candidates, of which the second scores one unit more and the first has three times the weight. *)
Example exact_sampler_example :
  let offer := [Build_candidate 0 0 3; Build_candidate 1 100 1] in
  Un_cv (fun fuel => law_of (exact_mechanism fuel 2 100 offer) (fun a => if (a =? 1)%N then 1 else 0))
        (exp 1 / (3 + exp 1)) /\
  Un_cv (fun fuel => law_of (exact_binomial fuel 2 (1 # 3)) (fun a => if (a =? 1)%N then 1 else 0)) (4 / 9).
Proof.
  destruct exact_sampler_holds as [coins mechanism].
  assert (unit : unit_valued (fun a => if (a =? 1)%N then 1 else 0)) by (intro; destruct N.eqb; lra).
  split; eapply limit_equal; [now apply mechanism | | now apply coins |]; unfold_laws; [| lra].
  replace (2 * / 1 * / 2 * (100 * / 100)) with 1 by lra. pose proof (exp_pos 1). field. lra.
Qed.

(** One digit of 32 bits will do, and a tie counts as tails. That is how a coin is made from a float. *)
Definition exact_sampler_twin :=
  forall p, (0 <= p <= 1)%Q ->
  answers_exactly (fun _ => drawn <- ask (Uniform (2 ^ 32)) ;;
                            Return (N.b2n (Z.of_N drawn <? Qnum p * 2 ^ 32 / QDen p)%Z)) (Coin p).

(** A coin of bias 2^-33 would never show heads. *)
Theorem exact_sampler_twin_refuted : ~ exact_sampler_twin.
Proof.
  intro twin. set (heads a := if (a =? 1)%N then 1 else 0).
  assert (unit : unit_valued heads) by (intro; unfold heads; destruct N.eqb; lra).
  specialize (twin (1 # 8589934592) ltac:(easy) heads unit). apply (UL_sequence _ _ _ (limit_constant _)) in twin.
  revert twin. generalize (2 ^ 32)%N. intro base. change (_ * 2 ^ 32 / _)%Z with 0%Z.
  cbn [mean_answer]. rewrite (sum_ext _ _ (fun _ => 0)), sum_const, Rmult_0_r.
  - unfold_laws. lra.
  - intros i _. destruct (Z.ltb_spec (Z.of_N (N.of_nat i)) 0); [lia | easy].
Qed.
