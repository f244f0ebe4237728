(** The paper's Lemma 1, and its counterpart for gains of both signs: G is accurate wherever a run can go. *)

From DPSubmod Require Import Basics Extensions Accounting Matroids Slopes Utility Concentration Vectors.

(** * A union bound over all histories *)

Lemma possible_real M h : possible (line_8 M) h -> forall u, In u h -> (u < size M)%nat.
Proof.
  induction h as [| v h IH]; [easy |]. intros [offered reached] u [<- |]; [| auto].
  apply filter_In in offered as [[?%in_seq _]%without_In _]. lia.
Qed.

Lemma union_is_small gamma k : 0 < gamma <= 1 -> INR k * (gamma / 4) ^ k <= gamma / 4.
Proof.
  intro. destruct k as [| k]; [simpl; lra |]. induction k as [| k IH]; [simpl; lra |].
  pose proof (pow_lt (gamma / 4) (S k) ltac:(lra)). pose proof (pos_INR k).
  change ((gamma / 4) ^ S (S k)) with (gamma / 4 * (gamma / 4) ^ S k). rewrite !S_INR in *.
  assert ((INR k + 1 + 1) * (gamma / 4) <= INR k + 1) by nra. nra.
Qed.

Lemma exp_power k x : exp (INR k * x) = exp x ^ k.
Proof. rewrite <- (exp_ln (exp x ^ k)), ln_pow, ln_exp; auto using pow_lt, exp_pos. Qed.

(** There are at most k n^k histories with a next candidate. If each is very unlikely to fail Q, none does. *)
Lemma at_every_pick {A} {L : law_on A} {support} (law : probability L support) M k gamma c Q :
  (0 < size M)%nat -> 0 < gamma <= 1 -> INR (size M) * exp (- c) <= gamma / 4 ->
  (forall h u, possible (line_8 M) (u :: h) -> (length h < k)%nat -> almost L (Q h u) (2 * exp (- (INR k * c)))) ->
  almost L (fun a => forall h u, possible (line_8 M) (u :: h) -> (length h < k)%nat -> Q h u a) (gamma / 2).
Proof.
  intros some range small each. set (beta := 2 * exp _) in each.
  assert (0 < beta) by (apply Rmult_lt_0_compat, exp_pos; lra).
  set (good := fun h' a => forall h u, h' = u :: h -> possible (line_8 M) h' -> (length h < k)%nat -> Q h u a).
  assert (one : forall h', almost L (good h') beta).
  { intros [| u h]; [apply (almost_always law); [lra | easy] |].
    destruct (indicator_cases (possible (line_8 M) (u :: h) /\ (length h < k)%nat)) as [[[] _] | [? _]].
    - apply (almost_weaken law (Q h u) _ beta); [auto | lra | now intros a _ ? ? ? [= <- <-]].
    - apply (almost_always law); [lra | intros a _ ? ? [= <- <-]; tauto]. }
  assert (level : forall m, In m (seq 1 k) ->
    almost L (fun a => forall h', In h' (sequences (size M) m) -> good h' a) (2 * (gamma / 4) ^ k)).
  { intros m ?%in_seq. eapply (almost_weaken law);
      [apply (union_bound law (sequences (size M) m) good); intros; apply one | | easy].
    rewrite sequences_count, pow_INR. apply Rle_trans with (INR (size M) ^ k * beta).
    - apply Rmult_le_compat_r, Rle_pow; [lra | now apply (le_INR 1) | lia].
    - unfold beta. rewrite Ropp_mult_distr_r, exp_power.
      pose proof (pow_incr (INR (size M) * exp (- c)) (gamma / 4) k) as power.
      rewrite Rpow_mult_distr in power. pose proof (pos_INR (size M)). pose proof (exp_pos (- c)).
      specialize (power ltac:(nra)). lra. }
  apply (almost_weaken law _ _ _ _ (union_bound law _ _ _ level)).
  - rewrite seq_length. pose proof (union_is_small gamma k range). lra.
  - intros a _ all h u reached short. apply (all (length (u :: h))) with (h' := u :: h); try easy.
    + apply in_seq. simpl. lia.
    + now apply sequences_complete, possible_real.
Qed.

(** * One pick *)

(** What one vector adds to the score of u. *)
Definition sample_gain (y : history -> point) (f : agent) h u (r : point) :=
  f (threshold r (y (u :: h))) - f (threshold r (y h)).

Lemma G_gain vectors y f h u : gain (G vectors) y f h u = sum vectors (sample_gain y f h u) / INR (length vectors).
Proof. unfold gain, G, sample_gain. generalize (INR (length vectors)). intro. induction vectors; simpl; lra. Qed.

Lemma mean_sample_gain N n y f h u :
  (0 < N)%nat -> (forall v, on_grid N (y h v)) -> (forall v, on_grid N (y (u :: h) v)) ->
  random_vector N n (sample_gain y f h u) = gain (F n) y f h u.
Proof.
  intros some ? ?. unfold sample_gain. now rewrite (mean_minus (probability_vector N some n)), !mean_of_sample.
Qed.

(** All that the proofs need of L = ln(n / gamma). *)
Lemma log_of_line_3 n gamma : (2 <= n)%nat -> 0 < gamma <= 1 ->
  let L := ln (INR n / gamma) in 0 < L /\ INR n * exp (- L) = gamma /\ 0 < exp (- L) <= 1 / 2.
Proof.
  intros large%le_INR ? L. simpl in large. assert (INR n / gamma * gamma = INR n) by (field; lra).
  assert (2 <= INR n / gamma) by nra.
  assert (INR n * exp (- L) = gamma) by (unfold L; rewrite exp_Ropp, exp_ln by lra; field; lra).
  split; [apply ln_pos; lra | nra].
Qed.

Lemma some_samples s r T L c i j :
  INR s >= c * INR r ^ i * INR T ^ j * L -> 0 < c -> 0 < L -> (0 < T * r)%nat -> (0 < s)%nat.
Proof.
  intros enough ? ? ?. apply INR_lt. eapply Rlt_le_trans, Rge_le, enough.
  repeat apply Rmult_lt_0_compat; try easy; apply pow_lt, lt_0_INR; nia.
Qed.

(** * Lemma 1 *)

(** A step adds at most u to a sample, and u alone is worth at most the optimum. *)
Lemma monotone_sample_gain T (f : agent) h u r : (0 < T)%nat -> non_negative f -> submodular f -> monotone f ->
  0 <= sample_gain (plain_path T) f h u r <= f (members [u]).
Proof.
  intros [? _]%step_size nonneg sub increasing. unfold sample_gain.
  set (before := threshold r (plain_path T h)). set (after := threshold r _).
  assert (f before <= f after) by (apply increasing, threshold_grows, plain_steps; lra).
  assert (f after <= f (union before (members [u]))).
  { apply increasing. intro v. unfold after, before, union, threshold, plain_path. simpl.
    destruct (v =? u)%nat; [now rewrite orb_true_r | now rewrite orb_false_r]. }
  generalize (sub before (members [u])) (nonneg (meet before (members [u]))). lra.
Qed.

Theorem lemma_1_holds : lemma_1.
Proof.
  intros M T N s gamma f best n r eta axioms large some range fine enough nonneg sub increasing [free top] slack.
  destruct (log_of_line_3 _ _ large range) as (log & inverse & half). fold n in log, inverse, half.
  set (L := ln _) in *.
  pose proof (probability_vector N (proj1 fine) (size M)) as one.
  pose proof (probability_line_3 N (proj1 fine) (size M) s) as all.
  apply Rle_ge, (at_every_pick all M _ gamma (3 * L)); [lia | easy | |].
  { replace (- (3 * L)) with (- L + - L + - L) by lra. rewrite !exp_plus. fold n.
    assert (exp (- L) * exp (- L) <= 1 / 4) by nra. nra. }
  intros h u reached short. destruct (pick_within_rounds M T h u axioms reached short) as (before & after & alone%top).
  pose proof (fun r => monotone_sample_gain T f h u r some nonneg sub increasing) as bounded.
  assert (unbiased : random_vector N (size M) (sample_gain (plain_path T) f h u) =
    gain (F (size M)) (plain_path T) f h u)
    by (apply mean_sample_gain; [apply fine | intro; now apply (paths_on_grid M) ..]).
  assert (0 < r /\ 0 < INR T) as [? ?] by (split; apply lt_0_INR; nia).
  eapply (almost_weaken all);
    [apply (chernoff one (sample_gain (plain_path T) f h u) (f (members best)) (gain (F (size M)) (plain_path T) f h u)
              eta (eta / (r * INR T)) s) | |].
  - apply (some_samples _ _ _ _ _ _ _ enough); lra || lia.
  - apply nonneg.
  - now apply plain_gain_nonneg.
  - now apply step_size.
  - intros x _. specialize (bounded x). lra.
  - rewrite <- unbiased, <- (mean_scale one). apply (mean_le one). intros x _. specialize (bounded x). nra.
  - apply Rmult_le_compat_l, exp_le, Ropp_le_contravar; [lra |]. rewrite mult_INR. fold r.
    apply Rmult_le_reg_r with (2 * r * INR T ^ 3); [repeat apply Rmult_lt_0_compat; lra |].
    replace (INR s * _ * _ / 2 * _) with (INR s) by (unfold eta; field; lra). lra.
  - intros vectors [_ <-]. rewrite unbiased, G_gain. unfold slack. lra.
Qed.

(** * Gains of both signs *)

(** What has been picked splits into at most T independent sets, so no part of it is worth more than T optima. *)
Lemma part_of_a_run M T (f : agent) best K h : matroid M -> non_negative f -> submodular f -> optimal M f best ->
  within_rounds (with_dummies M) T h -> subset K (below (size M)) -> f (meet (members h) K) <= INR T * f (members best).
Proof.
  intros axioms nonneg sub [_ top] (t & B & past & -> & run & free & early%le_INR) real.
  assert (one : forall B, independent (with_dummies M) B -> f (meet (members B) K) <= f (members best)).
  { intros C (? & _ & _ & freeC)%dummies_iff. rewrite <- members_filter.
    eapply top, (proj1 axioms), freeC; [now apply NoDup_filter |].
    intros v [? ?%real]%filter_In. now apply filter_In. }
  enough (f (meet (members (B ++ past)) K) <= INR (S t) * f (members best))
    by (specialize (nonneg (members best)); nra).
  clear early. revert B free.
  induction run as [| t C past [freeC _] _ IH]; intros B ?%one; [rewrite app_nil_r; simpl; lra |].
  specialize (IH C freeC). set (first := meet (members B) K) in *. set (rest := meet (members (C ++ past)) K) in *.
  replace (meet _ K) with (union first rest);
    [rewrite S_INR; generalize (sub first rest) (nonneg (meet first rest)); lra |].
  extensionality v. unfold first, rest, union, meet, members. now rewrite (existsb_app _ B), andb_orb_distrib_l.
Qed.

Lemma sample_of_a_run M T (f : agent) best r h :
  matroid M -> (0 < T)%nat -> non_negative f -> submodular f -> optimal M f best ->
  within_rounds (with_dummies M) T h -> vector_on (size M) r ->
    f (threshold r (measured_path T h)) <= INR T * f (members best).
Proof.
  intros axioms [small _]%step_size nonneg sub top reached vector. set (K := threshold _ _).
  replace K with (meet (members h) K); [apply (part_of_a_run M); try easy; intro v | extensionality v];
    destruct (vector v) as [? beyond]; unfold K, meet, threshold; destruct Rlt_dec as [inside |]; try easy.
  - intros _. apply Nat.ltb_lt, Nat.nle_gt. intros ?%beyond. pose proof (measured_unit (1 / INR T) h v ltac:(lra)).
    unfold measured_path in inside. lra.
  - rewrite andb_true_r. clear reached K. unfold measured_path in inside.
    induction h as [| w h IH]; simpl in *; [lra | destruct (v =? w)%nat; auto].
  - apply andb_false_r.
Qed.

Lemma rank_at_most_size M : matroid M -> (rank M <= size M)%nat.
Proof.
  intros (_ & _ & (B & free & <-) & _). rewrite <- (seq_length (size M) 0). apply NoDup_incl_length; [apply free |].
  intros u ?%(independent_real M); [apply in_seq; lia | easy].
Qed.

(** Gains may now cancel, so the error allowed is absolute, and one sample may be as large as T optima. *)
Theorem signed_proxy M T N s gamma f best :
  let n := INR (size M) in let r := INR (rank M) in let eta := 1 / INR T in
  matroid M -> (2 <= size M)%nat -> (0 < T)%nat -> 0 < gamma <= 1 ->
  fine_grid N T -> INR s >= 48 * r ^ 3 * INR T ^ 7 * ln (n / gamma) ->
  non_negative f -> submodular f -> optimal M f best ->
  let slack := eta * f (members best) / (r * INR T) in
  almost (line_3 N (size M) s) (fun vectors =>
    forall h u, possible (line_8 (with_dummies M)) (u :: h) -> (length h < T * rank M)%nat ->
    - slack <= gain (G vectors) (measured_path T) f h u - gain (F (size M)) (measured_path T) f h u <=
        slack) (gamma / 2).
Proof.
  intros n r eta axioms large some range fine enough nonneg sub top slack.
  destruct (log_of_line_3 _ _ large range) as (log & inverse & half). fold n in log, inverse, half.
  set (L := ln _) in *.
  pose proof (probability_vector N (proj1 fine) (size M)) as one.
  pose proof (probability_line_3 N (proj1 fine) (size M) s) as all.
  apply (at_every_pick all (with_dummies M) _ gamma (4 * L)); [simpl; lia | easy | |].
  { replace (- (4 * L)) with (- L + (- L + - L + - L)) by lra. cbn [size with_dummies]. rewrite !exp_plus, plus_INR.
    fold n r.
    pose proof (le_INR _ _ (rank_at_most_size M axioms) : r <= n). set (q := exp (- L)) in *.
    assert (0 <= q * q <= 1 / 4) by nra. assert (0 <= q * q * q <= 1 / 8) by nra.
    assert ((n + r) * q <= 2 * gamma) by nra. nra. }
  intros h u reached short.
  destruct (pick_within_rounds _ T h u (dummies_matroid axioms) reached short) as (before & after & _).
  assert (1 <= r /\ 1 <= INR T) as [? ?] by (split; apply (le_INR 1); nia).
  set (X := sample_gain (measured_path T) f h u). set (B := INR T * f (members best)).
  assert (0 <= B) by (specialize (nonneg (members best)); unfold B; nra).
  assert (bounded : forall x, vector_on (size M) x -> - B <= X x <= B).
  { intros x vector. pose proof (fun h reached =>
      sample_of_a_run M T f best x h axioms some nonneg sub top reached vector) as small.
    generalize (small _ before) (small _ after) (nonneg (threshold x (measured_path T h)))
      (nonneg (threshold x (measured_path T (u :: h)))). unfold X, sample_gain, B. lra. }
  set (d := 2 * r * INR T ^ 3). assert (2 <= d) by (pose proof (pow_R1_Rle (INR T) 3 ltac:(easy)); unfold d; nra).
  eapply (almost_weaken all); [apply (chernoff one X B B (/ d) (/ d) s); try easy | |].
  - apply (some_samples _ _ _ _ _ _ _ enough); lra || lia.
  - assert (/ d * d = 1) by (field; lra). nra.
  - apply (mean_below one). intros x ?%bounded. nra.
  - apply Rmult_le_compat_l, exp_le, Ropp_le_contravar; [lra |]. rewrite mult_INR. fold r.
    apply Rmult_le_reg_r with (2 * d * d); [nra |]. replace (INR s * _ * _ / 2 * _) with (INR s) by (field; lra).
    pose proof (pos_INR s). unfold d. lra.
  - intros vectors [_ <-]. unfold X.
    rewrite mean_sample_gain, G_gain; [| apply fine | intro; now apply (paths_on_grid (with_dummies M)) ..].
    now replace slack with (/ d * B + / d * B) by (unfold slack, d, B, eta; field; lra).
Qed.
