(** An example and a false twin for each statement about line 3's vectors. *)

From Coq Require Import ZArith.
From DPSubmod Require Import Basics Curve Extensions Accounting Matroids Slopes Utility Rounding Theorems.
From DPSubmod Require Import Vectors Proxy SampledTheorems Examples ExamplesOfUtility.
Local Open Scope R_scope.

(** Both numbers are far too large to write out as Coq's naturals, so the examples only say that they exist. *)
Lemma some_grid T : (0 < T)%nat -> exists N, fine_grid N T.
Proof. intro. exists (T ^ T)%nat. split; [apply Nat.neq_0_lt_0, Nat.pow_nonzero; lia | apply Nat.divide_refl]. Qed.

Lemma some_count k : exists s, INR s = IZR (Z.pos k).
Proof. exists (Pos.to_nat k). now rewrite <- positive_nat_Z, <- INR_IZR_INZ. Qed.

Lemma ln_below_power x k : 0 < x < 2 ^ k -> ln x <= INR k.
Proof.
  intro. apply Rle_trans with (ln (2 ^ k)); [left; now apply ln_increasing |].
  rewrite ln_pow by lra. generalize (ln_le 2) (pos_INR k). nra.
Qed.

Lemma serves_everyone M people f best : independent M best -> unit_valued f -> f (members best) = 1 ->
  optimal M (total (crowd people f)) best.
Proof.
  intros free unit full. split; [easy |]. intros A _. rewrite crowd_total, full.
  apply Rmult_le_compat_l; [now apply IZR_le | apply unit].
Qed.

Lemma covered_crowd people : Forall (fun f => monotone_agent f /\ submodular f) (crowd people covered).
Proof. apply crowd_of, (conj covered_monotone covered_submodular). Qed.

Lemma first_gain_of_covered n T : (0 < n)%nat -> (0 < T)%nat -> gain (F n) (plain_path T) covered [] 0%nat = 1 / INR T.
Proof.
  intros some [? _]%step_size. assert (first : forall y, F n covered y = clip (y 0%nat)).
  { intro y. induction some as [| n ? IH]; [unfold covered; simpl; lra |]. cbn [F].
    replace (fun A => covered (add n A)) with covered by (now destruct n). rewrite IH. lra. }
  unfold gain. rewrite !first. unfold plain_path. simpl. rewrite !clip_id; lra.
Qed.

Lemma weaker_event M N n s y T eps0 D (P Q : history -> Prop) p : matroid M -> (0 < N)%nat ->
  let picked := sampled_rounds M (line_3 N n s) y T eps0 D in
    Pr picked P >= p -> (forall h, P h -> Q h) -> Pr picked Q >= p.
Proof.
  intros axioms some picked likely implies. enough (almost picked Q (1 - p)) by (unfold almost in *; lra).
  apply (almost_weaken (probability_sampled M axioms N n s some y T eps0 D) P Q (1 - p));
    [unfold almost; fold picked | |]; auto; lra.
Qed.

(** * Examples, at gamma = 3/1000 *)

(** The true gain is 0.1, and line 3 draws at most 2,400,000 vectors. *)
Example lemma_1_example : exists N s, fine_grid N 10 /\ INR s = 2400000 /\
  Pr (line_3 N 3 s)
     (fun vectors => 85 / 1000 <= gain (G vectors) (plain_path 10) covered [] 0%nat <= 115 / 1000) >= 1 - 3 / 1000 / 2.
Proof.
  destruct (some_grid 10 ltac:(lia)) as [N fine], (some_count 2400000) as [s count]. exists N, s.
  do 2 (split; [assumption |]).
  assert (ten : INR 10 = 10) by (simpl; lra). apply Rle_ge.
  eapply (almost_weaken (probability_line_3 N (proj1 fine) 3 s)).
  - apply Rge_le, (lemma_1_holds one_per_block 10%nat N s (3 / 1000) covered [0; 1]%nat one_per_block_matroid);
      [simpl; lia | lia | lra | easy | | | apply covered_submodular | exact (proj2 covered_monotone) |].
    + pose proof (ln_below_power (INR 3 / (3 / 1000)) 10). rewrite count, ten in *. simpl in *. lra.
    + intro. apply covered_monotone.
    + split; [apply two_bases | intros A _; apply (proj1 covered_monotone (members A))].
  - apply Rle_refl.
  - intros vectors _ near. specialize (near [] 0%nat ltac:(simpl; auto) ltac:(simpl; lia)). cbv zeta in near.
    rewrite first_gain_of_covered, ten in near by (simpl; lia). change (covered _) with 1 in near.
    change (INR (rank _)) with (1 + 1) in near. lra.
Qed.

(** At epsilon = 1 and delta = 1/1000. The optimum is the number of people. *)
Example theorem_1_sampled_example : exists N s, fine_grid N 10 /\ INR s = 2400000 /\
  let D := crowd 100000 covered in
  let picked := sampled_rounds one_per_block (line_3 N 3 s) (plain_path 10) 10
                  (2 * ln (1 + 1 / (4 + ln (1 / (1 / 1000))))) in
  Pr (picked D) (fun h => mean_value (swap_round one_per_block (bases_of 2 10 h)) (total D) >= 15000) >= 1 - 3 / 1000.
Proof.
  destruct (some_grid 10 ltac:(lia)) as [N fine], (some_count 2400000) as [s count]. exists N, s.
  do 2 (split; [assumption |]). intros D picked.
  assert (ten : INR 10 = 10) by (simpl; lra).
  destruct (theorem_1_sampled_holds one_per_block 10%nat N s 1 (1 / 1000)
    (3 / 1000) one_per_block_matroid) as [_ useful];
    [simpl; lia | lia | lra | lra | lra | easy | |].
  { pose proof (ln_below_power (INR 3 / (3 / 1000)) 10). rewrite count, ten in *. simpl in *. lra. }
  destruct (useful D [0; 1]%nat (covered_crowd _)) as [_ likely];
    [apply serves_everyone; [apply two_bases | apply covered_monotone | easy] |].
  refine (weaker_event _ _ _ _ _ _ _ _ _ _ _ one_per_block_matroid (proj1 fine) likely _).
  intros h good. refine (Rge_trans _ _ _ good _). unfold D. rewrite crowd_total, ten. set (x := _ / (_ * (3 / 1000))).
  generalize (ln_below_power x 16 ltac:(unfold x; simpl; lra)) ln_1000 e_above_2. clear. clearbody x. cbn. nra.
Qed.

Example theorem_4_sampled_example : exists N s, fine_grid N 20 /\ INR s = 4915200000000 /\
  let D := crowd 1000000 arc in let M' := with_dummies one_per_block in
  let picked := sampled_rounds M' (line_3 N 3 s) (measured_path 20) 20
                  (1 / (14 + 4 * ln (1 / (1 / 1000)))) in
  Pr (picked D) (fun h => mean_value (round_and_thin M' 3 (bases_of 2 20 h) (measured_path 20 h)) (total D) >= 100000)
  >= 1 - 3 / 1000.
Proof.
  destruct (some_grid 20 ltac:(lia)) as [N fine], (some_count 4915200000000) as [s count]. exists N, s.
  do 2 (split; [assumption |]). intros D M' picked.
  assert (twenty : INR 20 = 20) by (simpl; lra).
  destruct (theorem_4_sampled_holds one_per_block 20%nat N s 1 (1 / 1000)
    (3 / 1000) one_per_block_matroid) as [_ useful];
    [simpl; lia | lia | lra | lra | lra | easy | |].
  { pose proof (ln_below_power (INR 3 / (3 / 1000)) 10). rewrite count, twenty. simpl in *. lra. }
  destruct (useful D [0; 2]%nat (crowd_of _ _ _ arc_submodular)) as [_ likely];
    [apply serves_everyone; [apply two_bases | apply arc_submodular | easy] |].
  refine (weaker_event _ _ _ _ _ _ _ _ _ _ _ (dummies_matroid one_per_block_matroid) (proj1 fine) likely _).
  intros h good. refine (Rge_trans _ _ _ good _). unfold D. rewrite crowd_total, twenty.
  set (x := _ / (_ * (3 / 1000))).
  generalize (ln_below_power x 18 ltac:(unfold x; simpl; lra)) ln_1000 e_below_3. clear. clearbody x. cbn. nra.
Qed.

(** * Twins: line 3's s without its factor ln(n / gamma)

    Then s does not grow as gamma falls. With some chance, no vector sees the first step on the one element that
    everyone wants, and every pick passes it over. That chance does not depend on how many people there are. *)

(** The outcome a has probability at least c. *)
Definition hits {A} (L : law_on A) a c := 0 < c /\ forall X, (forall b, 0 <= X b) -> c * X a <= L X.

Lemma hits_point {A} (a : A) : hits (fun X => X a) a 1.
Proof. split; intros; lra. Qed.

Lemma hits_then {A B} (L : law_on A) (next : A -> law_on B) a b c c' :
  hits L a c -> (forall x X, (forall b, 0 <= X b) -> 0 <= next x X) -> hits (next a) b c' ->
  hits (fun X => L (fun x => next x X)) b (c * c').
Proof.
  intros [? first] nonneg [? second]. split; [nra |]. intros X above.
  generalize (first _ (fun x => nonneg x X above)) (second X above). nra.
Qed.

Lemma hits_spoils {A} {L : law_on A} {support} (law : probability L support) a c (P : A -> Prop) :
  hits L a c -> ~ P a -> c <= 1 /\ Pr L P <= 1 - c.
Proof.
  intros [_ hit] bad. pose proof (hit (fun _ => 1) (fun _ => Rle_0_1)) as whole. rewrite (mean_const law) in whole.
  specialize (hit (fun b => 1 + -1 * indicator (P b))). rewrite (mean_affine law) in hit.
  destruct (indicator_cases (P a)) as [[] | [_ zero]]; [easy |]. rewrite zero in hit. unfold Pr.
  specialize (hit ltac:(intro b; destruct (indicator_cases (P b)) as [[_ ->] | [_ ->]]; lra)). lra.
Qed.

(** Every one of the s vectors has both thresholds at 1/T. *)
Definition blind T s := repeat (put (put (fun _ => 1) 0 (1 / INR T)) 1 (1 / INR T)) s.

Lemma blind_is_possible T N s : (2 <= T)%nat -> fine_grid N T -> exists c, hits (line_3 N 2 s) (blind T s) c.
Proof.
  intros large [some [z multiple]].
  assert (exists k, N = k * T)%nat as [k product]
    by (destruct T as [| T]; [lia | exists (z * S T ^ T)%nat; simpl in multiple; lia]).
  assert (step : hits (uniform N) (1 / INR T) (/ INR N)).
  { pose proof (Rinv_0_lt_compat _ (lt_0_INR _ some)). split; [easy |]. intros X above.
    replace (1 / INR T) with (INR k / INR N) by (rewrite product, mult_INR; field; split; apply not_0_INR; nia).
    pose proof (term_le_sum (seq 0 N) (fun k => X (INR k / INR N)) k (fun _ _ => above _) ltac:(apply in_seq;
      nia)) as term.
    cbv beta in term. unfold uniform. nra. }
  assert (one : forall n, exists c,
    hits (random_vector N n) (fold_right (fun u r => put r u (1 / INR T)) (fun _ => 1) (rev (seq 0 n))) c).
  { induction n as [| n [c IH]]; eexists; [apply hits_point |]. rewrite seq_S, rev_unit.
    eapply (hits_then _ (fun x X => random_vector N n (fun r => X (put r n x))) _ _ _ _ step).
    - intros. now apply (mean_above (probability_vector N some n)).
    - eapply (hits_then _ (fun r X => X (put r n (1 / INR T))) _ _ _ _ IH); [easy | apply hits_point]. }
  destruct (one 2%nat) as [c vector]. induction s as [| s [c' IH]]; eexists; [apply hits_point |].
  eapply (hits_then _ (fun r X => line_3 N 2 s (fun rest => X (r :: rest))) _ _ _ _ vector).
  - intros. now apply (mean_above (probability_line_3 N some 2 s)).
  - eapply (hits_then _ (fun rest X => X (_ :: rest)) _ _ _ _ IH); [easy | apply hits_point].
Qed.

Lemma blind_sees_nothing T s (f : R -> R) (z : point) :
  z 0%nat <= 1 / INR T -> f 0 = 0 -> G (blind T s) (fun A => f (covered A)) z = 0.
Proof.
  intros low zero. unfold G. rewrite (sum_ext _ _ (fun _ => 0)), sum_const; [lra |]. intros r ->%repeat_spec.
  unfold covered, threshold, put. simpl. destruct Rlt_dec; [lra | easy].
Qed.

Definition one_of_two := {| size := 2; rank := 1; allows A := (length A <=? 1)%nat |}.

Lemma one_of_two_matroid : matroid one_of_two.
Proof. small_matroid. Qed.

(** Ten rounds that all pick element 1, in either algorithm. *)
Lemma passed_over M step N s : fine_grid N 10 ->
  rank M = 1%nat -> In 1%nat (addable M []) -> step 0 = 1 / INR 10 -> exists c, forall eps0 people,
  hits (sampled_rounds M (line_3 N 2 s) (position step) 10 eps0 (crowd people covered)) (repeat 1%nat 10) c.
Proof.
  intros fine one offered first. destruct (blind_is_possible 10 N s ltac:(lia) fine) as [c vectors].
  set (K := INR (length (addable M []))).
  assert (0 < K) by (apply lt_0_INR; destruct (addable M []); [easy | simpl; lia]).
  exists (c * (/ K) ^ 10). intros eps0 people. unfold sampled_rounds, greedy. fold (total (crowd people covered)).
  rewrite crowd_total, one.
  generalize (IZR (Z.pos people)). intro m.
  assert (nonneg : forall score left h X, (forall b, 0 <= X b) ->
    0 <= expect (line_8 M) (mechanism (line_8 M) score eps0) left h X).
  { intros score left. induction left as [| left IH]; intros h X above; [apply above |].
    destruct (stops_or_not (line_8 M) h); [now rewrite expect_stop | rewrite expect_step by easy].
    apply (mean_above (probability_pick _ score eps0 h ltac:(eassumption))). auto. }
  apply (hits_then _ (fun drawn => picks _ (gain (G drawn) _ _) eps0 _) _ _ _ _ vectors); [intros; now apply nonneg |].
  set (score := gain _ _ _).
  assert (same : forall h, line_8 M h = addable M []) by (intro; unfold line_8; now rewrite one, Nat.mod_1_r).
  assert (zero : forall j u, score (repeat 1%nat j) u = 0).
  { intros j u. assert (unmoved : position step (repeat 1%nat j) 0%nat = 0) by now induction j.
    pose proof (step_size 10 ltac:(lia)). unfold score, gain.
    assert (position step (u :: repeat 1%nat j) 0%nat <= 1 / INR 10)
      by (cbn [position]; rewrite unmoved; destruct (0 =? u)%nat; lra).
    rewrite !(blind_sees_nothing 10 s (fun x => m * x)); lra. }
  enough (later : forall left j, hits (expect (line_8 M) (mechanism (line_8 M) score eps0) left (repeat 1%nat j))
                                      (repeat 1%nat (left + j)) ((/ K) ^ left)) by apply (later 10%nat 0%nat).
  induction left as [| left IH]; intro j; [apply hits_point |].
  assert (go : line_8 M (repeat 1%nat j) <> []) by (rewrite same; now destruct (addable M [])).
  rewrite expect_unfold, Nat.add_succ_comm by easy.
  apply (hits_then (fun X => sum (line_8 M _) (fun u => mechanism _ score eps0 _ u * X u)) (fun u =>
    expect _ _ left (u :: _)) 1%nat);
    [| intros; now apply nonneg | apply (IH (S j))].
  pose proof (Rinv_0_lt_compat K ltac:(easy)). split; [easy |]. intros X above.
  rewrite (sum_ext _ _ (fun u => / K * X u)), same.
  - apply (term_le_sum _ (fun u => / K * X u)); [intros v _; specialize (above v); nra | easy].
  - intros u _. unfold mechanism. rewrite (sum_ext _ _ (fun _ => 1)) by (intros; now rewrite zero, Rmult_0_r, exp_0).
    rewrite zero, Rmult_0_r, exp_0, sum_const, same. fold K. field. lra.
Qed.

Lemma rounding_the_same_base M X : swap_round M (bases_of 1 10 (repeat 1%nat 10)) X = X [1%nat].
Proof.
  change (bases_of _ _ _) with (repeat [1%nat] 10). generalize 9%nat. intro k. revert X.
  induction k as [| k IH]; intro X; [easy |]. change (repeat _ (S (S k))) with ([1%nat] :: repeat [1%nat] (S k)).
  now rewrite swap_round_step, IH.
Qed.

Lemma large_crowd x : exists people, x < IZR (Z.pos people).
Proof.
  exists (Z.to_pos (up x)). apply Rlt_le_trans with (IZR (up x)); [apply archimed | apply IZR_le; now destruct (up x)].
Qed.

Definition lemma_1_twin :=
  forall M T N s gamma f best, let r := INR (rank M) in let eta := 1 / INR T in
  matroid M -> (2 <= size M)%nat -> (0 < T)%nat -> 0 < gamma <= 1 -> fine_grid N T -> INR s >= 6 * r ^ 2 * INR T ^ 4 ->
  non_negative f -> submodular f -> monotone f -> optimal M f best ->
  let slack := eta * f (members best) / (r * INR T) in
  Pr (line_3 N (size M) s) (fun vectors =>
    forall h u, possible (line_8 M) (u :: h) -> (length h < T * rank M)%nat ->
    let w := gain (F (size M)) (plain_path T) f h u in let estimate := gain (G vectors) (plain_path T) f h u in
    (1 - eta) * w - slack <= estimate <= (1 + eta) * w + slack) >= 1 - gamma / 2.

Theorem lemma_1_twin_refuted : ~ lemma_1_twin.
Proof.
  intro twin. destruct (some_grid 3 ltac:(lia)) as [N fine], (blind_is_possible 3 N 486 ltac:(lia) fine) as [c hit].
  pose proof (fun P => hits_spoils (probability_line_3 _ (proj1 fine) 2 486) _ _ P hit) as spoils.
  assert (0 < c <= 1) by (split; [apply hit | now apply (spoils (fun _ => False))]).
  eapply Rge_not_lt; [apply
    (twin one_of_two 3%nat _ 486%nat c covered [0%nat] one_of_two_matroid (le_n 2) ltac:(lia) ltac:(easy) fine) |].
  - rewrite (INR_IZR_INZ 486). simpl. lra.
  - intro. apply covered_monotone.
  - apply covered_submodular.
  - exact (proj2 covered_monotone).
  - split; [listed | intros A _; apply (proj1 covered_monotone (members A))].
  - eapply Rle_lt_trans; [apply spoils | lra]. intro near.
    specialize (near [] 0%nat ltac:(simpl; auto) ltac:(simpl; lia)).
    cbv zeta in near. rewrite first_gain_of_covered in near by (simpl; lia). unfold gain in near.
    rewrite !(blind_sees_nothing 3 486 (fun x => x)) in near by (unfold plain_path; simpl; lra). cbn in near. lra.
Qed.

Definition theorem_1_sampled_twin :=
  forall M T N s eps delta gamma, let n := INR (size M) in let r := INR (rank M) in let eta := 1 / INR T in
  matroid M -> (2 <= size M)%nat -> (0 < T)%nat -> 0 < eps <= 1 -> 0 < delta <= 1 -> 0 < gamma <= 1 ->
  fine_grid N T -> INR s >= 6 * r ^ 2 * INR T ^ 4 ->
  let picked := sampled_rounds M (line_3 N (size M) s) (plain_path T) T (2 * ln (1 + eps / (4 + ln (1 / delta)))) in
  forall D best, Forall (fun f => monotone_agent f /\ submodular f) D -> optimal M (total D) best ->
  Pr (picked D) (fun h => mean_value (swap_round M (bases_of (rank M) T h)) (total D) >=
    (1 - 1 / exp 1 - 3 * eta) * total D (members best) -
    r / (eta * eps) * (5 + ln (1 / delta)) * ln (2 * n * r / (eta * gamma))) >= 1 - gamma.

Theorem theorem_1_sampled_twin_refuted : ~ theorem_1_sampled_twin.
Proof.
  intro twin. destruct (some_grid 10 ltac:(lia)) as [N fine], (some_count 60000) as [s count].
  destruct (passed_over one_of_two (fun _ => 1 / INR 10) N s fine eq_refl ltac:(simpl; auto) eq_refl) as [c hit].
  pose proof (fun eps0 people P =>
    hits_spoils (probability_sampled _ one_of_two_matroid N 2 s (proj1 fine) (plain_path 10) 10 eps0
      (crowd people covered)) _ _ P (hit eps0 people)) as spoils.
  assert (0 < c <= 1) by (split; [apply (hit 1 1%positive) | now apply (spoils 1 1%positive (fun _ => False))]).
  specialize (twin one_of_two 10%nat N s 1 1 (c / 2) one_of_two_matroid (le_n 2) ltac:(lia) ltac:(lra) ltac:(lra)
    ltac:(lra) fine
                ltac:(rewrite count; simpl; lra)). cbv zeta in twin.
  set (error := _ * _ * ln _) in twin. destruct (large_crowd (5 * error)) as [people many].
  eapply Rge_not_lt; [apply (twin (crowd people covered) [0%nat] (covered_crowd _)) |].
  - apply serves_everyone; [listed | apply covered_monotone | easy].
  - eapply Rle_lt_trans; [apply spoils | lra]. unfold mean_value. rewrite crowd_total, rounding_the_same_base.
    generalize many (IZR_lt 0 (Z.pos people) eq_refl) e_above_2. generalize error (IZR (Z.pos people)). clear.
    replace (INR 10) with 10 by (simpl; lra). cbn. intros. nra.
Qed.

Definition theorem_4_sampled_twin :=
  forall M T N s eps delta gamma, let n := INR (size M) in let r := INR (rank M) in let eta := 1 / INR T in
  matroid M -> (2 <= size M)%nat -> (0 < T)%nat -> 0 < eps <= 1 -> 0 < delta <= 1 -> 0 < gamma <= 1 ->
  fine_grid N T -> INR s >= 48 * r ^ 3 * INR T ^ 7 ->
  let M' := with_dummies M in let y := measured_path T in
  let picked := sampled_rounds M' (line_3 N (size M) s) y T (eps / (14 + 4 * ln (1 / delta))) in
  forall D best, Forall submodular_agent D -> optimal M (total D) best ->
  Pr (picked D) (fun h => mean_value (round_and_thin M' (size M) (bases_of (rank M) T h) (y h)) (total D) >=
    (1 / exp 1 - 3 * eta) * total D (members best) -
    r / (eta * eps) * (28 + 8 * ln (1 / delta)) * ln (2 * (n + r) * r / (eta * gamma))) >= 1 - gamma.

Theorem theorem_4_sampled_twin_refuted : ~ theorem_4_sampled_twin.
Proof.
  intro twin. destruct (some_grid 10 ltac:(lia)) as [N fine], (some_count 480000000) as [s count].
  destruct (passed_over (with_dummies one_of_two) (fun x => 1 / INR 10 * (1 - x)) N s fine eq_refl ltac:(simpl;
    auto) ltac:(lra)) as [c hit].
  pose proof (fun eps0 people P =>
    hits_spoils (probability_sampled _ (dummies_matroid one_of_two_matroid) N 2 s (proj1 fine)
      (measured_path 10) 10 eps0 (crowd people covered))
                                     _ _ P (hit eps0 people)) as spoils.
  assert (0 < c <= 1) by (split; [apply (hit 1 1%positive) | now apply (spoils 1 1%positive (fun _ => False))]).
  specialize (twin one_of_two 10%nat N s 1 1 (c / 2) one_of_two_matroid (le_n 2) ltac:(lia) ltac:(lra) ltac:(lra)
    ltac:(lra) fine
                ltac:(rewrite count; simpl; lra)). cbv zeta in twin.
  set (error := _ * _ * ln _) in twin. destruct (large_crowd (30 * error)) as [people many].
  eapply Rge_not_lt; [apply (twin (crowd people covered) [0%nat]) |].
  - apply crowd_of. split; [apply covered_monotone | apply covered_submodular].
  - apply serves_everyone; [listed | apply covered_monotone | easy].
  - eapply Rle_lt_trans; [apply spoils | lra]. unfold mean_value, round_and_thin.
    rewrite crowd_total, rounding_the_same_base.
    rewrite (F_constant _ _ 0) by (intros K _; simpl; destruct (K 1%nat); cbn; lra).
    generalize many (IZR_lt 0 (Z.pos people) eq_refl) e_below_3. generalize error (IZR (Z.pos people)). clear.
    replace (INR 10) with 10 by (simpl; lra). cbn. intros. nra.
Qed.
