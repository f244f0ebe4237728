(** The utility of a run on a subsample: no base looks much better on the subsample than it is. *)

From DPSubmod Require Import Basics Matroids Utility Rounding Theorems Proxy Cardinality WholeUtility.

(** * The subsample, and the runs on it, as probability laws *)

(** The law of those who are kept. *)
Fixpoint kept {A} p (D : list A) : law_on (list A) := fun X =>
  match D with
  | [] => X []
  | x :: rest => p * kept p rest (fun K => X (x :: K)) + (1 - p) * kept p rest X
  end.

Lemma subsample_kept {A} p (D : list A) X : forall run, subsample p run D X = kept p D (fun K => run K X).
Proof. induction D as [| x D IH]; intro run; simpl; now rewrite ?IH. Qed.

Inductive part_of {A} : list A -> list A -> Prop :=
  | nobody : part_of [] []
  | stays x K D : part_of K D -> part_of (x :: K) (x :: D)
  | leaves x K D : part_of K D -> part_of K (x :: D).

Lemma probability_kept {A} p (D : list A) : 0 <= p <= 1 -> probability (kept p D) (fun K => part_of K D).
Proof.
  intro. induction D as [| x D IH]; [apply probability_point, nobody |]. apply probability_coin; [easy | |].
  - apply (probability_then IH (fun K X => X (x :: K))). intros. now apply probability_point, stays.
  - apply (probability_weaken IH). intro. apply leaves.
Qed.

Lemma probability_settle M p U : 0 <= p <= 1 -> forall C V, probability (settle M p C U V) (fun _ => True).
Proof.
  intro. induction U as [| u U IH]; intros C V; simpl; [now apply probability_point |].
  destruct find; [now apply probability_coin | now apply probability_point].
Qed.

Lemma probability_swap_round M bases : matroid M -> bases <> [] -> Forall (base M) bases ->
  probability (swap_round M bases) (base M).
Proof.
  intros axioms some all. assert (law : probability (swap_round M bases) (fun _ => True)).
  { clear. induction bases as [| B [| B' earlier] IH]; [now apply probability_point .. |].
    apply (probability_then IH (fun A => merge M _ A B)). intros A _.
    apply (probability_then (probability_settle M _ _ (share_unit _) _ _) (fun C X =>
      X (filter (members C) (A ++ without B A)))).
    intros. now apply probability_point. }
  split; [| apply law ..]. intros X Y le. apply Rminus_le. rewrite <- (mean_minus law).
  rewrite <- (swap_round_sure axioms bases some all (fun A => rise (X A - Y A)) 0) by (intros A ?%le; by_cases).
  apply (mean_le law). intros. by_cases.
Qed.

Lemma probability_run M T score eps0 : matroid M -> (0 < T)%nat ->
  probability (fun X => picks (line_8 M) score eps0 (T * rank M) (fun h =>
    swap_round M (bases_of (rank M) T h) X)) (base M).
Proof.
  intros axioms some. apply (probability_then (probability_rounds M score eps0 T axioms)). intros h [].
  apply probability_swap_round; auto using some_bases, bases_of_run.
Qed.

(** * Two bounds on the exponential *)

Lemma exp_below_chord t v : 0 <= v <= 1 -> exp (t * v) <= 1 + v * (exp t - 1).
Proof.
  intro. assert (tangent : forall x, exp (t * v) * (1 + (x - t * v)) <= exp x).
  { intro x. replace (exp x) with (exp (t * v) * exp (x - t * v)) by (rewrite <- exp_plus; f_equal; lra).
    apply Rmult_le_compat_l; [left; apply exp_pos | apply exp_ineq1_le]. }
  pose proof (Rmult_le_compat_l (1 - v) _ _ ltac:(lra) (tangent 0)) as at_0. rewrite exp_0 in at_0.
  pose proof (Rmult_le_compat_l v _ _ ltac:(lra) (tangent t)). lra.
Qed.

(** The difference is 0 at t = 0, and its derivative is not positive. *)
Lemma exp_below_fraction t : 0 < t -> (1 - t / 2) * (exp t - 1) <= t.
Proof.
  intro positive.
  destruct (MVT_cor2 (fun x => (2 - x) * exp x - x) (fun x =>
    (0 - 1) * exp x + (2 - x) * exp x - 1) 0 t positive) as (x & mean & _).
  - intros x _. apply (derivable_pt_lim_minus (fun x => (2 - x) * exp x) id), derivable_pt_lim_id.
    apply (derivable_pt_lim_mult (fun x => 2 - x) exp), derivable_pt_lim_exp.
    apply (derivable_pt_lim_minus (fct_cte 2) id); [apply derivable_pt_lim_const | apply derivable_pt_lim_id].
  - rewrite exp_0 in mean. pose proof (Rmult_le_compat_l t _ _ ltac:(lra) (exp_times_complement x)). lra.
Qed.

(** * From every subsample to the whole input *)

Section Subsample.
  Context {A : Type} (p t : R) (coin : 0 < p <= 1) (tilt : 0 < t <= 2).
  Let chance : 0 <= p <= 1 := conj (Rlt_le _ _ (proj1 coin)) (proj2 coin).

  Lemma mean_of_kept (D : list A) v : kept p D (fun K => sum K v) = p * sum D v.
  Proof.
    induction D as [| x D IH]; simpl; [lra |]. pose proof (probability_kept p D chance) as law.
    rewrite (mean_ext law _ (fun K => v x + 1 * sum K v)), (mean_affine law), IH; intros; lra.
  Qed.

  (** The coins are independent, and each person's factor is bounded by the chord. *)
  Lemma moment_of_kept (D : list A) v : (forall x, In x D -> 0 <= v x <= 1) ->
    kept p D (fun K => exp (t * sum K v)) <= exp (p * (exp t - 1) * sum D v).
  Proof.
    induction D as [| x D IH]; intro unit; simpl in *; [rewrite !Rmult_0_r; lra |].
    pose proof (probability_kept p D chance) as law.
    rewrite (mean_ext law _ (fun K => exp (t * v x) * exp (t * sum K v)))
      by (intros; now rewrite Rmult_plus_distr_l, exp_plus).
    rewrite (mean_scale law), Rmult_plus_distr_l, exp_plus. specialize (IH ltac:(auto)).
    assert (0 <= p * exp (t * v x) + (1 - p) <= exp (p * (exp t - 1) * v x)).
    { generalize (exp_below_chord t (v x) ltac:(auto)) (exp_ineq1_le (p * (exp t - 1) * v x)) (exp_pos (t * v x)).
      nra. }
    pose proof (exp_pos (p * (exp t - 1) * sum D v)). nra.
  Qed.

  Context (M : constraint) (axioms : matroid M) (value : A -> agent) (D : list A) (unit :
    forall x, In x D -> unit_valued (value x)).
  Let f K S := sum K (fun x => value x (members S)).
  Let law := probability_kept p D chance.
  Let log := INR (rank M) * ln (INR (size M)).
  Context (run : list A -> law_on (list nat)) (run_law : forall K, probability (run K) (base M)).

  (** A set's flattery weighs its value on the subsample K against its value on all of D. For a fixed set, its
      exponential has a mean of at most 1, and the run's set is one of at most n^r. *)
  Lemma flattery_is_small :
    t * kept p D (fun K => run K (f K)) - p * (exp t - 1) * kept p D (fun K => run K (f D)) <= log.
  Proof.
    set (flattery := fun K S => t * f K S + - (p * (exp t - 1)) * f D S). set (lists := sequences (size M) (rank M)).
    apply Rle_trans with (kept p D (fun K => run K (flattery K))).
    { rewrite (mean_ext law (fun K => run K (flattery K)) _ (fun K _ => mean_linear (run_law K) _ _ _ _)),
        (mean_linear law). lra. }
    pose proof (exp_pos (- log)).
    eapply Rle_trans; [apply (mean_at_most law (log - 1) (exp (- log)) (fun K =>
      sum lists (fun S => exp (flattery K S)))) |].
    - intros K _. apply (mean_below (run_law K)). intros S [free long].
      assert (exp (flattery K S) <= sum lists (fun S => exp (flattery K S))).
      { apply (term_le_sum _ (fun S => exp (flattery K S))); [left; apply exp_pos |]. unfold lists. rewrite <- long.
        apply sequences_complete. intro. now apply independent_real. }
      pose proof (exp_ineq1_le (- log + flattery K S)) as tangent. rewrite exp_plus in tangent. nra.
    - rewrite (mean_sum law lists (fun S K => exp (flattery K S))).
      enough (sum lists (fun S => kept p D (fun K => exp (flattery K S))) <= exp log)
        by (pose proof (exp_cancel log); nra).
      apply Rle_trans with (sum lists (fun _ => 1)).
      + apply sum_le. intros S _. set (expected := p * (exp t - 1) * f D S).
        rewrite (mean_ext law _ (fun K => exp (- expected) * exp (t * f K S))), (mean_scale law)
          by (intros; rewrite <- exp_plus; f_equal; unfold flattery, expected; lra).
        rewrite <- (exp_cancel expected), (Rmult_comm (exp expected)). apply Rmult_le_compat_l; [left; apply exp_pos |].
        apply moment_of_kept. intros. now apply unit.
      + unfold lists, log. rewrite sum_const, sequences_count, pow_INR, exp_power.
        pose proof (rank_at_most_size M axioms).
        destruct (rank M); [simpl | rewrite exp_ln by (apply lt_0_INR; lia)]; lra.
  Qed.

  (** The book's theorem, for any algorithm that returns a base. *)
  Theorem from_subsamples c b best : (forall K, part_of K D -> run K (f K) >= c * f K best - b) ->
    subsample p run D (f D) >= after_subsampling M p t (c * f D best) b.
  Proof.
    intro each. rewrite subsample_kept. pose proof flattery_is_small as small. unfold after_subsampling. fold log.
    set (truth := kept p D (fun K => run K (f D))) in *. set (seen := kept p D (fun K => run K (f K))) in *.
    assert (reached : - b + c * (p * f D best) <= seen).
    { unfold f at 1. rewrite <- mean_of_kept. apply (mean_at_least law). intros K ?%each. fold (f K best). lra. }
    assert (0 <= truth).
    { apply (mean_above law). intros K _. apply (mean_above (run_law K)). intros S _.
      rewrite <- (Rmult_0_r (INR (length D))), <- sum_const. apply sum_le. intros. now apply unit. }
    assert (0 <= log) by (apply Rmult_le_pos; [apply pos_INR | apply ln_count]).
    apply Rle_ge, Rmult_le_reg_l with (p * t); [nra |].
    replace (p * t * (_ - _)) with ((1 - t / 2) * t * (- b + c * (p * f D best)) - log) by (field; lra).
    apply (Rmult_le_compat_l ((1 - t / 2) * t)) in reached; [| nra].
    apply (Rmult_le_compat_l (1 - t / 2)) in small; [| lra].
    pose proof (Rmult_le_compat_l (p * truth) _ _ ltac:(nra) (exp_below_fraction t (proj1 tilt))).
    assert (0 <= t * log) by nra. lra.
  Qed.
End Subsample.

Lemma total_of_map {A} (value : A -> agent) D : total (map value D) = fun S => sum D (fun x => value x S).
Proof. extensionality S. unfold total. induction D; simpl; congruence. Qed.

Theorem utility_subsampled_holds : utility_subsampled.
Proof.
  intros M T c eps0 best p t factor free positive coin tilt.
  destruct (guaranteed_matroid M T c factor) as [axioms some]. split.
  - intros D agents. apply (from_subsamples p t coin tilt M axioms (fun f => f) D).
    + rewrite Forall_forall in agents. now intros f [[? _] _]%agents.
    + intro. now apply probability_run.
    + intros K part. destruct (total_monotone_agents K) as (? & ? & ?); [| now apply (guaranteed_mean M T c eps0 K)].
      induction part; inversion_clear agents; auto.
  - intros U weight K people units rivals. cbv zeta. rewrite total_of_map.
    apply (from_subsamples p t coin tilt M axioms facility people).
    + intros. apply facility_agent.
    + intro. now apply probability_run.
    + intros left part. pose proof
        (utility_whole_numbers_holds M T c U weight K eps0 left best factor free units positive rivals) as one.
      cbv zeta in one. rewrite total_of_map in one. eapply Rge_trans; [apply one |].
      assert (fewer : (length (concat left) <= length (concat people))%nat)
        by (clear - part; induction part; simpl; rewrite ?app_length; lia).
      apply Rle_ge, Rplus_le_compat_l, Ropp_le_contravar, Rmult_le_compat_l, Rplus_le_compat_l, Rmult_le_compat_r;
        [apply pos_INR | left; now apply Rinv_0_lt_compat, IZR_lt |].
      generalize (le_INR _ _ fewer) (pos_INR (T * rank M)). nra.
Qed.
