(** An example and a false twin for each statement about the utility of what users run. *)

From Coq Require Import ZArith.
From DPSubmod Require Import Basics Curve Extensions Matroids Slopes Utility Theorems Rounding Cardinality Drift.
From DPSubmod Require Import WholeUtility WholeCuts SubsampledUtility Examples ExamplesOfUtility TwinsOfUtility
  CasesOfSampling.
Local Open Scope R_scope.

Lemma greedy_is_guaranteed r n : (0 < r <= n)%nat -> guaranteed (at_most r n) 1 (greedy_factor r).
Proof. right. now exists r, n. Qed.

(** * Examples *)

Example greedy_cardinality_example : let D := crowd 1000 covered in
  mean_value (continuous_greedy (at_most 2 3) 1 1 D) (total D) >= 742.
Proof.
  intro D. destruct (total_monotone_agents D (covered_crowd _)) as (nonneg & sub & increasing).
  eapply Rge_trans; [apply (greedy_cardinality_holds 2%nat 3%nat 1 D [0%nat]); [lia | listed | lra | easy ..] |].
  unfold D, greedy_factor, additive_error. rewrite crowd_total. generalize (ln_le (INR 3)). cbn. lra.
Qed.

(** 10,000 people value the three elements at 1, 1/2 and 0, and the prior favours the worthless one. *)
Definition town := repeat [[1; 1 / 2; 0]] (Pos.to_nat 10000).
Definition rumour : table := fun _ u => if (u =? 2)%nat then 8 else 1.

Lemma town_facts : INR (length (concat town)) = 10000 /\ total (map facility town) (members [0%nat]) = 10000.
Proof.
  unfold town. replace 10000 with (INR (Pos.to_nat 10000)) by (now rewrite INR_IZR_INZ, positive_nat_Z).
  generalize (Pos.to_nat 10000). intro k. unfold total. induction k as [| k [rows value]]; [simpl; lra |].
  cbn [repeat concat map sum app length]. rewrite !S_INR, rows, value. split; [lra |].
  unfold facility. simpl. rewrite clip_1, !(Rmax_left 0 0), Rmax_left; lra.
Qed.

Lemma rumour_rivals M : size M = 3%nat -> rivals_at_most (line_8 M) rumour 24.
Proof.
  intros three h u _. assert (range : forall v, 1 <= rumour h v <= 8) by (intro; unfold rumour; destruct Nat.eqb; lra).
  pose proof (sum_le (line_8 M h) _ (fun _ => 8) (fun v _ => proj2 (range v))) as most. rewrite sum_const in most.
  pose proof (le_INR (length (line_8 M h)) _ (addable_few M _)) as few. rewrite three in few. simpl in few.
  specialize (range u). change (fun v => rumour h v) with (rumour h) in most. lra.
Qed.

Example utility_whole_numbers_example :
  mean_value (whole_greedy one_per_block 10 1073741824 rumour 1 town) (total (map facility town)) >= 5900.
Proof.
  refine (Rge_trans _ _ _ (utility_whole_numbers_holds one_per_block 10%nat
    (monotone_factor 10) _ rumour 24 1 town [0%nat]
                             _ _ _ Rlt_0_1 (rumour_rivals one_per_block eq_refl)) _);
    [left; split; [apply one_per_block_matroid | split; [lia | easy]] | listed | easy |].
  unfold whole_error, monotone_factor. destruct town_facts as [-> ->]. generalize (ln_below_power 24 5).
  replace (INR 10) with 10 by (simpl; lra). cbn. lra.
Qed.

(** One arc from 0 to 1, with next to no noise. *)
Example utility_whole_cuts_example : let M' := with_dummies one_per_block in let people := [[(0%nat, 1%nat, 1)]] in
  whole_picks (cuts 1073741824 1073741824 10) (line_8 M') (fun _ _ =>
    0) 10000 20 (map (arcs_to_units 1073741824) people)
    (fun h => mean_value (round_and_thin M' 3 (bases_of 2 10 h) (measured_path 10 h)) (total (map cut people))) >=
      3 / 10.
Proof.
  refine (Rge_trans _ _ _ (utility_whole_cuts_holds one_per_block 10%nat _ _ 10000 _ [0%nat] one_per_block_matroid _ _ _
    _ _ _) _);
    [listed | apply Forall_cons; [simpl; split; [| split]; lia || lra | easy] | lia | easy | easy | lra |].
  unfold measured_factor, additive_error, total, cut. generalize (ln_le (INR 5)).
  replace (INR 10) with 10 by (simpl; lra). cbn. lra.
Qed.

(** Greedy, on one person in ten. *)
Example utility_subsampled_example :
  mean_value (subsample (1 / 10) (whole_greedy (at_most 2 3) 1 1073741824 rumour 1) town) (total (map facility town)) >=
    6500.
Proof.
  destruct (utility_subsampled_holds _ _ _ 1 [0%nat] (1 / 10) (1 / 10)
    (greedy_is_guaranteed 2 3 ltac:(lia))) as [_ useful];
    [listed | lra .. |].
  refine (Rge_trans _ _ _ (useful 1073741824%Z rumour 24 town eq_refl (rumour_rivals (at_most 2 3) eq_refl)) _).
  clear useful.
  unfold after_subsampling, whole_error, greedy_factor. destruct town_facts as [-> ->].
  generalize (ln_below_power 24 5) (ln_le (INR 3)). cbn. lra.
Qed.

(** * Twins *)

(** One more per cent in the factor. *)
Definition greedy_cardinality_twin :=
  forall r n eps0 D best, let M := at_most r n in let f := total D in
  (0 < r <= n)%nat -> independent M best -> 0 < eps0 -> non_negative f -> submodular f -> monotone f ->
  mean_value (continuous_greedy M 1 eps0 D) f >=
    (greedy_factor r + 1 / 100) * f (members best) - additive_error r 1 eps0 n.

(** Elements 1 and 2 cover 200 each. Element 0 covers half of either and 1 more, so greedy ends with 301 of 400. *)
Theorem greedy_cardinality_twin_refuted : ~ greedy_cardinality_twin.
Proof.
  set (either := fun (A : set nat) u => if A 0%nat || A u then 1 else 0).
  set (f := fun A => (100 * (either A 1%nat + either A 2%nat + has A 1%nat + has A 2%nat) + has A 0%nat) / 401).
  assert (unit : unit_valued f) by (intro A; unfold f, either; by_elements A A; lra).
  assert (alone : total [f] = f) by (extensionality A; unfold total; simpl; lra).
  intro twin. specialize (twin 2%nat 3%nat 8020000 [f] [1; 2]%nat). cbv zeta in twin.
  unfold mean_value, continuous_greedy, rounds, greedy in twin. fold (total [f]) in twin. rewrite alone in twin.
  eapply Rge_not_lt; [apply twin | clear twin]; [lia | listed | lra | intro; apply unit | | |].
  - intros A B. unfold f, either. by_elements A B; lra.
  - intros A B inside. generalize (inside 0%nat) (inside 1%nat) (inside 2%nat). unfold f, either.
    by_elements A B; try lra; intuition easy.
  - eapply Rle_lt_trans; [apply (takes_the_bait _ _ _ 1 _ 1 0%nat 10000); [lra | intro; apply unit | now left |] |];
      change (line_8 (at_most 2 3) []) with [0; 1; 2]%nat.
    + apply Forall_cons; [now left |].
      repeat apply Forall_cons; [.. | easy]; right; cbn [size at_most]; unfold f, either; evaluate; lra.
    + rewrite expect_step by easy. eapply Rle_lt_trans.
      * apply Rplus_le_compat_r,
        (mean_below (probability_pick (line_8 (at_most 2 3)) _ _ [0%nat] ltac:(easy)) (301 / 401)).
        intros u [<- | [<- | []]]; unfold f, either, has; cbn; lra.
      * generalize (ln_le (INR 3)). unfold greedy_factor, additive_error, f, either, has. cbn. lra.
Qed.

(** One pick from two elements with equal scores is a fair coin. *)
Lemma blind_pick (score : table) eps0 X : score [] 0%nat = score [] 1%nat ->
  picks (line_8 (at_most 1 2)) score eps0 1 X = (X [0%nat] + X [1%nat]) / 2.
Proof.
  intro same. unfold picks, mechanism. cbn. rewrite same. pose proof (exp_pos (eps0 / 2 * score [] 1%nat)). field. lra.
Qed.

(** Rounding to whole units costs nothing. *)
Definition utility_whole_numbers_twin :=
  forall M T c U weight K eps0 people best,
  guaranteed M T c -> independent M best -> (0 < U)%Z -> 0 < eps0 -> rivals_at_most (line_8 M) weight K ->
  let f := total (map facility people) in
  mean_value (whole_greedy M T U weight eps0 people) f >= c * f (members best) - INR (T * rank M) * (2 / eps0 * ln K).

(** A value of half a unit is rounded to 0. *)
Theorem utility_whole_numbers_twin_refuted : ~ utility_whole_numbers_twin.
Proof.
  intro twin. specialize (twin _ _ _ 1000%Z _ _ 100000 [[[1 / 2000]]] [0%nat] (greedy_is_guaranteed 1 2 ltac:(lia))
    ltac:(listed)
                            eq_refl ltac:(lra) (equal_weights _ 2 (fun h => addable_few (at_most 1 2) _))).
  assert (lost : Int_part (1000 * clip (1 / 2000)) = 0%Z).
  { rewrite clip_id by lra. pose proof (base_Int_part (1000 * (1 / 2000))). apply one_IZR_lt1. lra. }
  cbv zeta in twin. unfold mean_value, whole_greedy, whole_picks in twin. cbn [map to_units] in twin.
  rewrite lost, blind_pick in twin by reflexivity. generalize twin (ln_le (INR 2)).
  unfold greedy_factor, total, facility. cbn.
  rewrite clip_id, !Rmax_left; lra.
Qed.

(** No dummies. *)
Definition utility_whole_cuts_twin :=
  forall M T U grid eps0 people best, matroid M -> independent M best -> Forall (arc_on (size M)) (concat people) ->
  (0 < T)%nat -> (0 < U)%Z -> (0 < grid)%Z -> 0 < eps0 -> let f := total (map cut people) in
  whole_picks (cuts U grid (Z.of_nat T)) (line_8 M) (fun _ _ => 0) eps0 (T * rank M) (map (arcs_to_units U) people)
    (fun h => mean_value (round_and_thin M (size M) (bases_of (rank M) T h) (measured_path T h)) f) >=
  measured_factor T * f (members best) - additive_error (rank M) T eps0 (size M + rank M) -
  2 * INR (T * rank M) * INR (length (concat people)) * (1 / IZR U + 2 / IZR grid).

(** Two rounds reach 3/16, and the factor is 7/36. *)
Theorem utility_whole_cuts_twin_refuted : ~ utility_whole_cuts_twin.
Proof.
  intro twin. pose proof room_for_both_matroid as axioms.
  specialize (twin _ 2%nat 10000%Z 10000%Z 10000 [[(0%nat, 1%nat, 1)]] [0%nat] axioms ltac:(listed)
    ltac:(apply Forall_cons; [simpl; split; [| split]; lia || lra | easy]) Nat.lt_0_2 eq_refl eq_refl ltac:(lra)).
  cbv zeta in twin. unfold whole_picks in twin.
  rewrite (mean_sure (probability_rounds _ _ _ _ axioms) (3 / 16)) in twin.
  - generalize twin (ln_le (INR 4)). unfold measured_factor, additive_error, total, cut. cbn. lra.
  - intros h [_ run]. apply swap_round_sure; [easy | easy | now apply (bases_of_run axioms) |].
    intros B taken%both_taken.
    cbn [F size rank room_for_both]. unfold measured_path, average. rewrite bases_of_length.
    destruct (spoiled (1 / INR 2) _ h 0%nat run Nat.lt_0_2) as [-> ->],
      (spoiled (1 / INR 2) _ h 1%nat run Nat.lt_1_2) as [-> ->].
    cbn [INR]. rewrite !clip_id by lra. unfold total, cut. destruct taken as [-> | ->]; cbn; lra.
Qed.

(** The subsample only scales the scores, and its sampling error costs nothing. *)
Definition utility_subsampled_twin :=
  forall M T c eps0 best p t D, guaranteed M T c -> independent M best -> 0 < eps0 -> 0 < p <= 1 -> 0 < t <= 2 ->
  Forall (fun f => monotone_agent f /\ submodular f) D ->
  mean_value (subsample p (continuous_greedy M T eps0) D) (total D) >=
    (1 - t / 2) * (c * total D (members best) - additive_error (rank M) T eps0 (size M) / p).

(** The only person is left out one time in ten. *)
Theorem utility_subsampled_twin_refuted : ~ utility_subsampled_twin.
Proof.
  intro twin. specialize (twin _ _ _ 1000 [0%nat] (9 / 10) (1 / 100) [covered] (greedy_is_guaranteed 1 2 ltac:(lia))
    ltac:(listed)
                            ltac:(lra) ltac:(lra) ltac:(lra) (covered_crowd 1)).
  unfold mean_value in twin. cbn [subsample] in twin. set (X := fun A : history => total [covered] (members A)) in twin.
  assert (present : continuous_greedy (at_most 1 2) 1 1000 [covered] X <= 1).
  { apply (mean_below (probability_run _ 1 _ _ (at_most_matroid 1 2 ltac:(lia)) Nat.lt_0_1)). intros A _.
    unfold X, total, covered. simpl. destruct members; lra. }
  assert (absent : continuous_greedy (at_most 1 2) 1 1000 [] X = 1 / 2).
  { unfold continuous_greedy, rounds, greedy. rewrite blind_pick; [cbn; lra |]. unfold gain.
    now rewrite !(F_constant _ _ 0). }
  rewrite absent in twin. revert twin present.
  generalize (continuous_greedy (at_most 1 2) 1 1000 [covered] X) (ln_le (INR 2)).
  unfold greedy_factor, additive_error. cbn. intros. lra.
Qed.
