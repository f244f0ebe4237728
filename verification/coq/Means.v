(** Finite probability: what every law of this development has in common, and the union bound. *)

From Coq Require Import Classical_Prop.
From DPSubmod Require Import Basics Curve.

(** L is a probability law whose outcomes all lie in [support]. *)
Record probability {A} (L : law_on A) (support : A -> Prop) : Prop := {
  mean_le : forall X Y, (forall a, support a -> X a <= Y a) -> L X <= L Y;
  mean_linear : forall b c X Y, L (fun a => b * X a + c * Y a) = b * L X + c * L Y;
  mean_const : forall c, L (fun _ => c) = c
}.
Arguments mean_le {A L support}.
Arguments mean_linear {A L support}.
Arguments mean_const {A L support}.

(** P fails with probability at most beta. *)
Definition almost {A} (L : law_on A) (P : A -> Prop) beta := 1 - beta <= Pr L P.

Lemma indicator_cases (P : Prop) : P /\ indicator P = 1 \/ ~ P /\ indicator P = 0.
Proof. unfold indicator. destruct Rlogic.sig_not_dec; [left; split; [now apply NNPP | easy] | now right]. Qed.

Section Means.
  Context {A} {L : law_on A} {support : A -> Prop} (law : probability L support).

  Lemma mean_ext X Y : (forall a, support a -> X a = Y a) -> L X = L Y.
  Proof. intro same. apply Rle_antisym; apply (mean_le law); intros; rewrite same; easy || lra. Qed.

  Lemma mean_affine d b X : L (fun a => d + b * X a) = d + b * L X.
  Proof.
    rewrite (mean_ext _ (fun a => 1 * d + b * X a)), (mean_linear law), (mean_const law); intros; lra.
  Qed.

  Lemma mean_scale b X : L (fun a => b * X a) = b * L X.
  Proof. rewrite (mean_ext _ (fun a => 0 + b * X a)), mean_affine; intros; lra. Qed.

  Lemma mean_minus X Y : L (fun a => X a - Y a) = L X - L Y.
  Proof. rewrite (mean_ext _ (fun a => 1 * X a + -1 * Y a)), (mean_linear law); intros; lra. Qed.

  (** To bound a mean, bound each outcome by something whose mean is known. *)
  Lemma mean_at_most d b Y X : (forall a, support a -> X a <= d + b * Y a) -> L X <= d + b * L Y.
  Proof. rewrite <- mean_affine. apply (mean_le law). Qed.

  Lemma mean_at_least d b Y X : (forall a, support a -> d + b * Y a <= X a) -> d + b * L Y <= L X.
  Proof. rewrite <- mean_affine. apply (mean_le law). Qed.

  Lemma mean_below c X : (forall a, support a -> X a <= c) -> L X <= c.
  Proof. intro. rewrite <- (mean_const law c). now apply (mean_le law). Qed.

  Lemma mean_above c X : (forall a, support a -> c <= X a) -> c <= L X.
  Proof. intro. rewrite <- (mean_const law c). now apply (mean_le law). Qed.

  Lemma mean_sure c X : (forall a, support a -> X a = c) -> L X = c.
  Proof. intro. rewrite <- (mean_const law c). now apply mean_ext. Qed.

  Lemma mean_sum {B} (l : list B) X : L (fun a => sum l (fun x => X x a)) = sum l (fun x => L (X x)).
  Proof.
    induction l as [| x l IH]; simpl; [apply (mean_const law) |].
    rewrite (mean_ext _ (fun a => 1 * X x a + 1 * sum l (fun x => X x a))), (mean_linear law), IH; intros; lra.
  Qed.

  Lemma probability_weaken (wider : A -> Prop) : (forall a, support a -> wider a) -> probability L wider.
  Proof. intro. split; [intros; apply (mean_le law); auto | apply law ..]. Qed.

  (** * Events that rarely fail *)

  Lemma Pr_at_most X (P : A -> Prop) : (forall a, support a -> 0 <= X a /\ (P a -> 1 <= X a)) -> Pr L P <= L X.
  Proof.
    intro each. apply (mean_le law). intros a []%each. destruct (indicator_cases (P a)) as [[? ->] | [? ->]]; auto.
  Qed.

  (** Markov's inequality: X is at least 1 wherever P fails. *)
  Lemma markov X (P : A -> Prop) beta :
    (forall a, support a -> 0 <= X a /\ (~ P a -> 1 <= X a)) -> L X <= beta -> almost L P beta.
  Proof.
    intros each small. apply Rle_trans with (1 + -1 * L X); [lra |]. apply mean_at_least.
    intros a [? large]%each. destruct (indicator_cases (P a)) as [[? ->] | [?%large ->]]; lra.
  Qed.

  Lemma almost_always (P : A -> Prop) beta : 0 <= beta -> (forall a, support a -> P a) -> almost L P beta.
  Proof.
    intros ? sure. apply (markov (fun _ => 0)); [intros a ?%sure; now split; [lra |] | now rewrite (mean_const law)].
  Qed.

  Lemma almost_weaken (P Q : A -> Prop) beta beta' :
    almost L P beta -> beta <= beta' -> (forall a, support a -> P a -> Q a) -> almost L Q beta'.
  Proof.
    unfold almost. intros ? ? implies. enough (Pr L P <= Pr L Q) by lra. apply Pr_at_most. intros a inside.
    specialize (implies a inside). destruct (indicator_cases (Q a)) as [[? ->] | [? ->]]; split; intros; tauto || lra.
  Qed.

  Lemma almost_both P Q beta beta' :
    almost L P beta -> almost L Q beta' -> almost L (fun a => P a /\ Q a) (beta + beta').
  Proof.
    unfold almost, Pr. intros.
    eapply Rle_trans, (mean_at_least (-1) 1 (fun a => 1 * indicator (P a) + 1 * indicator (Q a))).
    - rewrite (mean_linear law). lra.
    - intros a _. destruct (indicator_cases (P a)) as [[? ->] | [? ->]], (indicator_cases (Q a)) as [[? ->] | [? ->]],
        (indicator_cases (P a /\ Q a)) as [[? ->] | [? ->]]; lra || tauto.
  Qed.

  Lemma union_bound {B} (l : list B) (P : B -> A -> Prop) beta : (forall x, In x l -> almost L (P x) beta) ->
    almost L (fun a => forall x, In x l -> P x a) (INR (length l) * beta).
  Proof.
    induction l as [| x l IH]; intro each; [apply almost_always; [simpl; lra | easy] |].
    eapply almost_weaken; [apply
      (almost_both _ _ _ _ (each x (or_introl eq_refl)) (IH (fun z i => each z (or_intror i)))) | |].
    - cbn [length]. rewrite S_INR. lra.
    - intros a _ [] z [<- |]; auto.
  Qed.

  (** * One draw, and then another that may depend on it *)

  Context {B} (next : A -> law_on B) (final : B -> Prop) (next_law : forall a, support a -> probability (next a) final).

  Lemma probability_then : probability (fun X => L (fun a => next a X)) final.
  Proof.
    split.
    - intros X Y le. apply (mean_le law). intros a inside. now apply (mean_le (next_law a inside)).
    - intros. rewrite <- (mean_linear law). apply mean_ext. intros a inside. apply (next_law a inside).
    - intro. apply mean_sure. intros a inside. apply (next_law a inside).
  Qed.
End Means.

(** A failure of the first draw, or of the second after a good first. *)
Lemma almost_then {A B} {L :
  law_on A} {support} (law : probability L support) (next : A -> law_on B) final P Q beta beta' :
  (forall a, support a -> probability (next a) final) -> 0 <= beta' ->
  almost L P beta -> (forall a, support a -> P a -> almost (next a) Q beta') ->
  almost (fun X => L (fun a => next a X)) Q (beta + beta').
Proof.
  unfold almost, Pr. intros next_law ? first second.
  eapply Rle_trans, (mean_at_least law (- beta') 1 (fun a => indicator (P a))); [lra |]. intros a inside.
  destruct (indicator_cases (P a)) as [[?%(second a inside) ->] | [_ ->]]; [lra |].
  apply (mean_above (next_law a inside)). intros b _. destruct (indicator_cases (Q b)) as [[_ ->] | [_ ->]]; lra.
Qed.

(** * The laws *)

Lemma probability_point {A} (a : A) (support : A -> Prop) : support a -> probability (fun X => X a) support.
Proof. split; auto. Qed.

Lemma probability_weights {A} (l : list A) p : sum l p = 1 -> (forall a, In a l -> 0 <= p a) ->
  probability (fun X => sum l (fun a => p a * X a)) (fun a => In a l).
Proof.
  intros total nonneg. split; intros.
  - apply sum_le. intros. apply Rmult_le_compat_l; auto.
  - rewrite <- sum_linear. apply sum_ext. intros. lra.
  - rewrite (sum_ext _ _ (fun a => c * p a)), sum_scale, total; intros; lra.
Qed.

Lemma probability_coin {A} p (heads tails : law_on A) support : 0 <= p <= 1 ->
  probability heads support -> probability tails support ->
  probability (fun X => p * heads X + (1 - p) * tails X) support.
Proof.
  intros ? first second. split.
  - intros X Y le. generalize (mean_le first X Y le) (mean_le second X Y le). nra.
  - intros. rewrite (mean_linear first), (mean_linear second). lra.
  - intros. rewrite (mean_const first), (mean_const second). lra.
Qed.

Lemma probability_draws {A} (one : law_on A) support s : probability one support ->
  probability (draws one s) (fun l => Forall support l /\ length l = s).
Proof.
  intro law. induction s as [| s IH]; [now apply probability_point |].
  apply (probability_then law). intros a ?. apply (probability_then IH (fun rest X => X (a :: rest))).
  intros rest [? <-]. apply probability_point. auto.
Qed.

Lemma probability_pick options score eps0 h : options h <> [] ->
  probability (fun X => sum (options h) (fun u => mechanism options score eps0 h u * X u)) (fun u => In u (options h)).
Proof. intro. apply probability_weights; now apply mechanism_stochastic. Qed.

Lemma expect_unfold options chance n h : options h <> [] ->
  expect options chance (S n) h = fun X => sum (options h) (fun u => chance h u * expect options chance n (u :: h) X).
Proof. intro. extensionality X. now apply expect_step. Qed.

(** A run of k picks never lacks a candidate. *)
Definition lasts (options : rule) k := forall h, possible options h -> (length h < k)%nat -> options h <> [].

Lemma probability_expect options score eps0 k : lasts options k ->
  forall left h, possible options h -> (left + length h = k)%nat ->
  probability (expect options (mechanism options score eps0) left h) (fun h' => possible options h' /\ length h' = k).
Proof.
  intro going. induction left as [| left IH]; intros h reached long; [now apply (probability_point h) |].
  assert (go : options h <> []) by (apply going; [easy | lia]). rewrite expect_unfold by easy.
  apply (probability_then (probability_pick options score eps0 h go)). intros u ?. apply IH; simpl; easy || lia.
Qed.

Lemma probability_picks options score eps0 k : lasts options k ->
  probability (picks options score eps0 k) (fun h => possible options h /\ length h = k).
Proof. intro. now apply probability_expect. Qed.

(** * Counting lists, for union bounds *)

(** All lists of k numbers below n. *)
Fixpoint sequences (n k : nat) : list (list nat) :=
  match k with
  | O => [[]]
  | S shorter => flat_map (fun h => map (fun u => u :: h) (seq 0 n)) (sequences n shorter)
  end.

Lemma sequences_count n k : length (sequences n k) = (n ^ k)%nat.
Proof.
  induction k as [| k IH]; [easy |]. simpl. rewrite <- IH. clear.
  induction (sequences n k) as [| h l IH]; simpl; [| rewrite app_length, map_length, seq_length, IH]; lia.
Qed.

Lemma sequences_complete n h : (forall u, In u h -> u < n)%nat -> In h (sequences n (length h)).
Proof.
  induction h as [| u h IH]; intro small; simpl in *; [auto |]. apply in_flat_map. exists h. split; [auto |].
  apply (in_map (fun u => u :: h)), in_seq. auto with arith.
Qed.
