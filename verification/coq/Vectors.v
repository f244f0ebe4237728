(** Line 3's vectors: the points that a run can reach lie on the grid, and there the mean of G is F. *)

From DPSubmod Require Import Basics Extensions Accounting Matroids Slopes Utility.

(** * The grid *)

Definition on_grid N x := exists k, (k <= N)%nat /\ x = INR k / INR N.
Definition vector_on n (r : point) := forall v, 0 <= r v /\ ((n <= v)%nat -> r v = 1).

Section Grid.
  Context (N : nat) (some : (0 < N)%nat).
  Let positive : 0 < INR N := lt_0_INR N some.

  Lemma grid_order j k : INR j / INR N < INR k / INR N <-> (j < k)%nat.
  Proof. pose proof (Rinv_0_lt_compat _ positive). split; [intro; apply INR_lt | intros ?%lt_INR]; nra. Qed.

  Lemma on_grid_unit x : on_grid N x -> 0 <= x <= 1.
  Proof.
    intros (k & ?%le_INR & ->). pose proof (pos_INR k). assert (INR k / INR N * INR N = INR k) by (field; lra). nra.
  Qed.

  Lemma fraction_on_grid a b : (a <= b)%nat -> Nat.divide b N -> on_grid N (INR a / INR b).
  Proof.
    intros ? [z product]. exists (z * a)%nat. split; [nia |]. rewrite product, !mult_INR.
    field. split; apply not_0_INR; nia.
  Qed.

  (** Why the grid stands for the uniform law on the reals: a threshold and its rounded value pass the same tests. *)
  Lemma rounding_down_changes_no_test j threshold x : on_grid N x ->
    INR j / INR N <= threshold < INR (S j) / INR N -> (threshold < x <-> INR j / INR N < x).
  Proof.
    intros (k & _ & ->) ?. split; [lra |]. intros ?%grid_order.
    enough (~ INR k / INR N < INR (S j) / INR N) by lra. rewrite grid_order. lia.
  Qed.

  Lemma probability_uniform : probability (uniform N) (fun x => 0 <= x).
  Proof.
    pose proof (Rinv_0_lt_compat _ positive). unfold uniform. split.
    - intros X Y le. apply Rmult_le_compat_r; [lra |]. apply sum_le. intros k _. apply le. pose proof (pos_INR k). nra.
    - intros. rewrite sum_linear. lra.
    - intros. rewrite sum_const, seq_length. field. lra.
  Qed.

  Lemma uniform_below x a b : on_grid N x -> uniform N (fun r => if Rlt_dec r x then a else b) = x * a + (1 - x) * b.
  Proof.
    intros (k & ? & ->). unfold uniform.
    replace (seq 0 N) with (seq 0 k ++ seq k (N - k)) by (rewrite <- seq_app; f_equal; lia).
    rewrite sum_app, (sum_ext (seq 0 k) _ (fun _ => a)), (sum_ext (seq k _) _ (fun _ => b)).
    - rewrite !sum_const, !seq_length, minus_INR by easy. field. lra.
    - intros j ?%in_seq. destruct Rlt_dec as [?%grid_order |]; [lia | easy].
    - intros j ?%in_seq. destruct Rlt_dec as [| []]; [easy | apply grid_order; lia].
  Qed.

  Lemma probability_vector n : probability (random_vector N n) (vector_on n).
  Proof.
    induction n as [| n IH]; [apply probability_point; split; easy || lra |].
    apply (probability_then probability_uniform). intros x ?.
    apply (probability_then IH (fun r X => X (put r n x))). intros r rest. apply probability_point.
    intro v. destruct (rest v). unfold put. destruct (Nat.eqb_spec v n); split; intros; auto with arith; lia.
  Qed.

  Lemma probability_line_3 n s : probability (line_3 N n s) (fun l => Forall (vector_on n) l /\ length l = s).
  Proof. apply probability_draws, probability_vector. Qed.

  (** One vector gives an unbiased estimate of F. *)
  Lemma mean_of_sample y : (forall v, on_grid N (y v)) ->
    forall n f, random_vector N n (fun r => f (threshold r y)) = F n f y.
  Proof.
    intro grid. pose proof (fun v => on_grid_unit _ (grid v)) as unit. induction n as [| n IH]; intro f; simpl.
    { f_equal. extensionality v. specialize (unit v). unfold threshold. destruct Rlt_dec; easy || lra. }
    rewrite clip_id, <- uniform_below, <- !IH by easy. f_equal. extensionality x.
    destruct (Rlt_dec x (y n)) as [inside | outside]; apply (mean_ext (probability_vector n)); intros r rest; f_equal;
      extensionality v;
      unfold add, threshold; destruct (Nat.eqb_spec v n) as [-> |]; try easy.
    - now destruct (Rlt_dec x (y n)).
    - rewrite (proj2 (rest n)) by easy. specialize (unit n). repeat destruct Rlt_dec; easy || lra.
  Qed.
End Grid.

(** * The points of a run *)

(** Some whole rounds, fewer than T, and then part or all of one more. *)
Definition within_rounds M T h :=
  exists t B past, h = B ++ past /\ run_of M t past /\ independent M B /\ (t < T)%nat.

Lemma pick_within_rounds M T h u : matroid M -> possible (line_8 M) (u :: h) -> (length h < T * rank M)%nat ->
  within_rounds M T h /\ within_rounds M T (u :: h) /\ independent M [u].
Proof.
  intros axioms [offered reached] short.
  apply (possible_shape axioms) in reached as (t & B & past & -> & run & free & room); [| nia].
  rewrite (line_8_in_round t), addable_In in offered by easy. rewrite app_length, (run_length _ _ run) in short.
  assert (t < T)%nat by nia. split; [now exists t, B, past |]. split; [now exists t, (u :: B), past |].
  apply (proj1 axioms _ (u :: B)); [repeat constructor; easy | intros v [<- | []]; now left | easy].
Qed.

Lemma times_app v A B : times v (A ++ B) = (times v A + times v B)%nat.
Proof. unfold times. now rewrite filter_app, app_length. Qed.

Lemma times_distinct v B : NoDup B -> (times v B <= if members B v then 1 else 0)%nat.
Proof.
  unfold times. induction 1 as [| u B new _ IH]; [easy |]. simpl.
  destruct (Nat.eqb_spec v u) as [-> |]; [| easy]. destruct (members_spec B u); [easy | simpl; lia].
Qed.

Lemma times_within_rounds M T h v : within_rounds M T h -> (times v h <= T)%nat.
Proof.
  assert (once : forall B, independent M B -> (times v B <= 1)%nat).
  { intros B [distinct _]. generalize (times_distinct v B distinct). destruct members; lia. }
  intros (t & B & past & -> & run & ?%once & ?). rewrite times_app. enough (times v past <= t)%nat by lia.
  clear - run once.
  induction run as [| t B past [?%once _]]; [easy | rewrite times_app; lia].
Qed.

Lemma plain_by_times T h v : plain_path T h v = INR (times v h) / INR T.
Proof.
  unfold plain_path, times. induction h as [| u h IH]; [simpl; lra |]. cbn [position filter]. rewrite IH.
  destruct (v =? u)%nat; cbn [length]; rewrite ?S_INR; lra.
Qed.

Lemma measured_by_times T h v : measured_path T h v = 1 - (1 - 1 / INR T) ^ times v h.
Proof.
  unfold measured_path, times. induction h as [| u h IH]; [simpl; lra |]. cbn [position filter]. rewrite IH.
  destruct (v =? u)%nat; simpl; lra.
Qed.

(** An element is picked at most T times, so its coordinate is a multiple of 1/T^T in both algorithms. *)
Lemma paths_on_grid M T N h v : fine_grid N T -> within_rounds M T h ->
  on_grid N (plain_path T h v) /\ on_grid N (measured_path T h v).
Proof.
  intros [some fine] reached. pose proof (times_within_rounds M T h v reached) as few.
  assert (0 < T)%nat by (destruct reached as (t & _ & _ & _ & _ & _ & ?); lia).
  assert (powers : forall j, (j <= T)%nat -> Nat.divide (T ^ j) N).
  { intros j ?. eapply Nat.divide_trans, fine. exists (T ^ (T - j))%nat. rewrite <- Nat.pow_add_r. f_equal. lia. }
  rewrite plain_by_times, measured_by_times. set (j := times v h) in *. split.
  - apply fraction_on_grid; [easy .. |]. rewrite <- (Nat.pow_1_r T). now apply powers.
  - replace (1 - _) with (INR (T ^ j - (T - 1) ^ j) / INR (T ^ j)); [apply fraction_on_grid; auto; lia |].
    assert (INR T <> 0) by (apply not_0_INR; lia).
    rewrite minus_INR, !pow_INR, minus_INR by (easy || (apply Nat.pow_le_mono_l; lia)).
    replace (INR T - INR 1) with ((1 - 1 / INR T) * INR T) by (simpl; now field). rewrite Rpow_mult_distr.
    field. now apply pow_nonzero.
Qed.
