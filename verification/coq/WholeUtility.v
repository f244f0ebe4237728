(** The utility of a run on whole numbers, with a public prior. *)

From DPSubmod Require Import Basics Extensions Matroids Slopes Utility Rounding Theorems WholeNumbers Cardinality Drift.

(** * Any scores that are near the true gains *)

(** Scores that are off by at most e cost 2e a pick, beside the noise. *)
Lemma mean_of_near_scores M n y T f floor (estimate weight : table) K e eps0 X :
  matroid M -> 0 < eps0 -> rivals_at_most (line_8 M) weight K -> floor_under M n y T f floor ->
  (forall h u, possible (line_8 M) (u :: h) -> (length h < T * rank M)%nat ->
    - e <= estimate h u - gain (F n) y f h u <= e) ->
  (forall h, run_of M T h -> F n f (y h) <= X h) ->
  picks (line_8 M) (fun h u => estimate h u + leaning eps0 weight h u) eps0 (T * rank M) X >=
    floor - INR (T * rank M) * (2 / eps0 * ln K + 2 * e).
Proof.
  intros axioms positive rivals each near rounded.
  pose proof (mean_total_regret _ estimate eps0 positive _ (never_stuck axioms T) weight K rivals) as lost.
  eapply Rle_ge, Rle_trans,
    (mean_at_least (probability_rounds M _ eps0 T axioms) (floor - INR (T * rank M) * (2 * e)) (-1)
                               (along (regret (line_8 M) estimate))); [lra |].
  intros h [reached run]. generalize (each h run) (rounded h run).
  pose proof (regrets_near _ _ _ e _ near h reached (run_length _ _ run)). lra.
Qed.

(** * Facility location *)

Lemma facility_agent rows : monotone_agent (facility rows) /\ submodular (facility rows).
Proof.
  unfold facility. assert (0 <= / INR (length rows) /\ INR (length rows) * / INR (length rows) <= 1) as [? ?].
  { destruct (pos_INR (length rows)) as [some | <-];
      [rewrite Rinv_r by lra; apply Rinv_0_lt_compat in some | rewrite Rinv_0]; lra. }
  split; [split |]; intro A; [| intro B ..].
  - generalize (sum_le rows (fun _ => 0) _ (fun row _ => proj1 (best_of_unit row A)))
      (sum_le rows _ (fun _ => 1) (fun row _ => proj2 (best_of_unit row A))). rewrite !sum_const. nra.
  - intro inside. apply Rmult_le_compat_r, sum_le; [easy |]. intros. now apply best_of_monotone.
  - rewrite <- !Rdiv_plus_distr. apply Rmult_le_compat_r; [easy |]. clear.
    induction rows as [| row rows IH]; simpl; [| pose proof (best_of_submodular row A B)]; lra.
Qed.

Section Facilities.
  Context (M : constraint) (axioms : matroid M) (T : nat) (U : Z) (units : (0 < U)%Z).
  Let W := marginals U (picks_left T).

  Lemma state_by_rows rows h :
    state W (to_units U rows) h = map (fun row => whole_row T U (Z.of_nat (length rows)) row h) rows.
  Proof.
    induction h as [| p h IH]; [| cbn [state]; rewrite IH; apply map_map].
    cbn. unfold share_out, to_units. rewrite map_length, map_map. apply map_ext. intro. apply map_map.
  Qed.

  Context (h : history) (u : nat) (reached : possible (line_8 M) (u :: h)) (short : (length h < T * rank M)%nat).
  Let k := INR (T * rank M).
  Let law := probability_F (size M) (plain_path T h).

  (** Each of her m rows has drifted by at most k units. *)
  Lemma person_is_near rows : let m := INR (length rows) in
    - (m * k) <= IZR U * marginal M T (facility rows) h u - IZR (part W (state W (to_units U rows) h) h u) <= m * k.
  Proof.
    intro m. set (j := Z.of_nat (length rows)).
    replace (IZR U * _ - _) with (sum rows (fun row => drift M T U j row h u)).
    - unfold m. rewrite Ropp_mult_distr_r, <- !sum_const. pose proof (le_INR _ _ short) as early. fold k in early.
      split; apply sum_le; intros row member; assert (some : (0 < j)%Z) by (now destruct rows);
        generalize (drift_is_small M axioms T U j units some row h u (proj2 reached) (Nat.lt_le_incl _ _ short)); lra.
    - rewrite state_by_rows. cbn [part W marginals]. rewrite whole_sum_map, whole_sum_real. unfold marginal at 1.
      rewrite (mean_ext law _ (fun A => / IZR j * sum rows (fun row => best_of row (add u A) - best_of row A))).
      + rewrite (mean_scale law), (mean_sum law). fold j. unfold drift, marginal. clearbody j. clear.
        induction rows; cbn [sum]; lra.
      + intros A _. unfold facility. rewrite INR_IZR_INZ. fold j. clearbody j. clear. induction rows; simpl; lra.
  Qed.

  Lemma people_are_near people : let m := INR (length (concat people)) in
    - (m * k) <= IZR U * marginal M T (total (map facility people)) h u -
                 IZR (whole_sum (map (to_units U) people) (fun x => part W (state W x h) h u)) <= m * k.
  Proof.
    unfold marginal. induction people as [| rows people IH]; cbv zeta in *.
    { rewrite (mean_sure law 0); simpl; [lra | intros; unfold total; simpl; lra]. }
    cbn [map concat whole_sum]. rewrite app_length, plus_INR, plus_IZR.
    rewrite (mean_ext law _ (fun A => 1 * (facility rows (add u A) - facility rows A) +
                                      1 * (total (map facility people) (add u A) - total (map facility people) A)))
      by (intros; unfold total; simpl; lra).
    rewrite (mean_linear law). pose proof (person_is_near rows) as first. unfold marginal in first. cbv zeta in first.
    lra.
  Qed.

  (** Dividing the total by d, and rounding down, adds one unit more. *)
  Lemma score_is_near people : let e := (INR (length (concat people)) * k + 1) / IZR U in
    - e <= scaled W (map (to_units U) people) h u - gain (F (size M)) (plain_path T)
        (total (map facility people)) h u <= e.
  Proof.
    pose proof (people_are_near people) as near. cbv zeta in *. set (f := total _) in *. set (d := picks_left T h u).
    replace (gain _ _ f h u) with (share_of d * marginal M T f h u)
      by (unfold gain, marginal; rewrite (plain_step M T h u axioms reached short), (mean_minus law); fold d; lra).
    unfold scaled, whole_score. set (parts := whole_sum _ _) in *. change (divisor W h u) with d.
    change (lambda W) with U.
    assert (Z.pos d * (parts / Z.pos d) <= parts < Z.pos d * (parts / Z.pos d + 1))%Z as [low%IZR_le high%IZR_lt]
      by (generalize (Z.div_mod parts (Z.pos d)) (Z.mod_pos_bound parts (Z.pos d)); lia).
    destruct (share_of_unit d) as [small one]. apply (Rmult_le_compat_l (share_of d)) in low; [| lra].
    apply (Rmult_lt_compat_l (share_of d)) in high; [| lra].
    rewrite mult_IZR, <- Rmult_assoc, (Rmult_comm (share_of d) (IZR (Z.pos d))), one in low, high.
    rewrite plus_IZR in high.
    set (far := INR _ * k) in *. set (off := IZR U * _ - _) in near.
    assert (shrunk : - far <= share_of d * off <= far) by nra.
    pose proof (IZR_lt _ _ units) as positive.
    replace (_ / IZR U - _) with ((IZR (parts / Z.pos d) - share_of d * IZR parts - share_of d * off) / IZR U)
      by (unfold off; field; lra).
    unfold Rdiv. rewrite Ropp_mult_distr_l. apply Rinv_0_lt_compat in positive. split; apply Rmult_le_compat_r; lra.
  Qed.
End Facilities.

Theorem utility_whole_numbers_holds : utility_whole_numbers.
Proof.
  intros M T c U weight K eps0 people best factor free units positive rivals f.
  destruct (guaranteed_matroid M T c factor) as [axioms some].
  destruct (total_monotone_agents (map facility people)) as (nonneg & sub & increasing).
  { apply Forall_forall. intros g (rows & <- & _)%in_map_iff. apply facility_agent. }
  unfold whole_error. unfold Rdiv at 2. rewrite (Rmult_assoc 2 (_ + 1)).
  apply (mean_of_near_scores M (size M) (plain_path T) T f); [easy .. | now apply guaranteed_floor | |].
  - intros. now apply score_is_near.
  - intros. now apply rounding_keeps_F.
Qed.
