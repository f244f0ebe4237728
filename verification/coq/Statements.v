(** The statements about privacy and utility, and every definition that they
    rest on.

    The paper is Chaturvedi, Nguyễn and Zakynthinou, "Differentially Private
    Decomposable Submodular Maximization" (AAAI 2021). Each
    [Definition name : Prop] below is proved as [name_holds] in another file.
    [name_example] applies it to a case that meets its hypotheses, and
    [name_twin_refuted] refutes a variant of it. Trees.v holds one more
    statement, which ties the model to the Python code. *)

From Coq Require Import QArith.
From Coq Require Export ZArith Reals List Bool.
From Coq Require Rlogic.
Export ListNotations.
#[global] Open Scope R_scope.

Fixpoint sum {A} (items : list A) (term : A -> R) : R :=
  match items with [] => 0 | x :: rest => term x + sum rest term end.
Definition rise x := Rmax x 0.
Definition fall x := Rmax (- x) 0.

(** * Agents *)

Definition set E := E -> bool.
Definition subset {E} (A B : set E) := forall u, A u = true -> B u = true.
Definition union {E} (A B : set E) : set E := fun u => A u || B u.
Definition meet {E} (A B : set E) : set E := fun u => A u && B u.
Definition add (u : nat) (A : set nat) : set nat :=
  fun v => (v =? u)%nat || A v.
Definition below (n : nat) : set nat := fun v => (v <? n)%nat.

Definition unit_valued {A} (f : A -> R) := forall x, 0 <= f x <= 1.
Definition submodular {E} (f : set E -> R) :=
  forall A B, f (union A B) + f (meet A B) <= f A + f B.
Definition submodular_agent {E} (f : set E -> R) :=
  unit_valued f /\ submodular f.
Definition monotone_agent {E} (f : set E -> R) :=
  unit_valued f /\ forall A B, subset A B -> f A <= f B.

(** On a ground set of n elements, the paper's submodularity implies ours. *)
Definition diminishing_returns : Prop :=
  forall n (f : set nat -> R), (forall A, f A = f (meet A (below n))) ->
  (forall A B u, subset A B -> B u = false ->
     f (add u B) - f B <= f (add u A) - f A) ->
  submodular f.

(** * Lemma 2 *)

Definition lemma_2 : Prop :=
  forall E (f : set E -> R) (T : nat -> set E) r,
  submodular_agent f -> (forall i, (i < r)%nat -> subset (T i) (T (S i))) ->
  let moved size := sum (seq 0 r) (fun i => size (f (T (S i)) - f (T i))) in
  moved rise <= 1 - f (T O) /\ moved fall <= 1 - f (T r) /\
  moved Rabs <= 2 - f (T O) - f (T r).

(** * Adaptive processes *)

(** A history lists the outcomes so far, latest first. [options h] lists what
    may come next, and the process stops where it is empty. A [table] gives a
    number to each outcome after each history. *)
Definition history := list nat.
Definition rule := history -> list nat.
Definition table := history -> nat -> R.

Fixpoint possible (options : rule) (h : history) :=
  match h with
  | [] => True
  | u :: past => In u (options past) /\ possible options past
  end.
Fixpoint along (g : table) (h : history) : R :=
  match h with [] => 0 | u :: past => g past u + along g past end.

(** The mean of X when the process goes on from h for at most n more steps. *)
Fixpoint expect (options : rule) (chance : table) (n : nat) (h : history)
                (X : history -> R) : R :=
  match n, options h with
  | S m, _ :: _ =>
      sum (options h)
          (fun u => chance h u * expect options chance m (u :: h) X)
  | _, _ => X h
  end.

(** * Claim 2 *)

(** After history h the adversary's sample R is [value h u] with probability
    [chance h u]. *)
Definition adversary (options : rule) (chance value : table) :=
  forall h,
  (options h = [] \/ sum (options h) (chance h) = 1) /\
  forall u, In u (options h) -> 0 <= chance h u /\ 0 <= value h u <= 1.

(** If h holds j - 1 rounds and goes on to h', the paper's Z_j is [Z_ h] and
    its Y_j is [Y_ h' - Y_ h]. *)
Fixpoint Z_ (value : table) (h : history) : R :=
  match h with
  | [] => 1
  | u :: past => Z_ value past - value past u * Z_ value past
  end.
Definition Y_ (options : rule) (chance value : table) : history -> R :=
  along (fun h _ => Z_ value h *
                    sum (options h) (fun u => chance h u * value h u)).

Definition exceeds x y := if Rlt_dec y x then 1 else 0.
Definition reaches x y := if Rle_dec y x then 1 else 0.

(** Pr[Y_j > q Z_j] and, where Z_j > 0, Pr[Y_j >= q Z_j] are at most
    exp(c - q), given any past. *)
Definition tail_bound (c : R) :=
  forall options chance value n h q,
  adversary options chance value -> possible options h ->
  let Y := Y_ options chance value in
  let tail passes := expect options chance n h
    (fun h' => passes (Y h' - Y h) (q * Z_ value h)) in
  tail exceeds <= exp (c - q) /\
  (0 < Z_ value h -> tail reaches <= exp (c - q)).

Definition claim_2 : Prop := tail_bound 1.
Definition claim_2_paper : Prop := tail_bound 3.

(** * The privacy curve *)

(** An event gives each history the probability that what is published from it
    lies in some set, so rounding and any other post-processing are covered. A
    law gives each event its probability. *)
Definition law := (history -> R) -> R.
Definition close (A B : law) eps delta :=
  forall event, unit_valued event -> A event <= exp eps * B event + delta.

(** Line 11: at most n picks, each with probability proportional to exp(eps0 *
    score / 2). *)
Definition mechanism (options : rule) (score : table) eps0 : table :=
  fun h u => exp (eps0 / 2 * score h u) /
             sum (options h) (fun v => exp (eps0 / 2 * score h v)).
Definition picks options score eps0 n : law :=
  expect options (mechanism options score eps0) n [].

Definition within (options : rule) (g : table) P N :=
  forall h, possible options h ->
  along (fun h u => rise (g h u)) h <= P /\
  along (fun h u => fall (g h u)) h <= N.

Definition curve eps0 P N eps :=
  let a := eps0 / 2 in
  let eps' := eps + a * (P - N) in
  if Rlt_dec eps' 0 then 1 - exp (eps - a * N)
  else if Req_EM_T P 0 then 0
  else (1 - exp (- (a * P))) * exp (- eps' / (exp (a * P) - 1)).

Definition privacy_curve : Prop :=
  forall options (scoreA scoreB : table) P N eps0 n eps,
  0 < eps0 -> within options (fun h u => scoreB h u - scoreA h u) P N ->
  close (picks options scoreA eps0 n) (picks options scoreB eps0 n)
        eps (curve eps0 P N eps).

(** * The algorithms *)

Definition agent := set nat -> R.
Definition point := nat -> R.

(** The proxy G for the vectors of line 3, and the multilinear extension F on
    elements 0 ... n - 1. *)
Definition threshold (r y : point) : set nat :=
  fun u => if Rlt_dec (r u) (y u) then true else false.
Definition G (vectors : list point) (f : agent) (y : point) : R :=
  sum vectors (fun r => f (threshold r y)) / INR (length vectors).
Definition clip x := Rmax 0 (Rmin x 1).
Fixpoint F (n : nat) (f : agent) (y : point) : R :=
  match n with
  | O => f (fun _ => false)
  | S u => clip (y u) * F u (fun A => f (add u A)) y +
           (1 - clip (y u)) * F u f y
  end.
Definition extension H :=
  (exists vectors, H = G vectors) \/ (exists n, H = F n).

(** [y h] is the fractional solution after the picks h, and [gain] is line 10.
    Neither y nor the candidates of line 8, [options], can depend on the agents
    D except through the picks. *)
Definition non_decreasing (y : history -> point) :=
  forall h u v, y h v <= y (u :: h) v.
Definition gain (H : agent -> point -> R) (y : history -> point) f : table :=
  fun h u => H f (y (u :: h)) - H f (y h).
Definition greedy options H y eps0 n (D : list agent) : law :=
  picks options (gain H y (fun A => sum D (fun f => f A))) eps0 n.

Definition agent_budgets : Prop :=
  forall options H y (f : agent), extension H -> non_decreasing y ->
  (monotone_agent f -> within options (gain H y f) 1 0) /\
  (submodular_agent f -> within options (gain H y f) 1 1).

(** Neighbouring inputs. Only the agents in which they differ need be of the
    given kind. *)
Definition adjacency A := list A -> list A -> Prop.
Inductive add_remove {A} (kind : A -> Prop) : adjacency A :=
  | added l r f : kind f -> add_remove kind (l ++ r) (l ++ f :: r)
  | removed l r f : kind f -> add_remove kind (l ++ f :: r) (l ++ r).
Inductive replace_one {A} (kind : A -> Prop) : adjacency A :=
  | replaced l r f f' :
      kind f -> kind f' -> replace_one kind (l ++ f :: r) (l ++ f' :: r).
Definition private {A} (neighbours : adjacency A) M eps delta :=
  forall D D', neighbours D D' -> close (M D) (M D') eps delta.

Definition sharp_accounting : Prop :=
  forall options H y eps0 n eps,
  extension H -> non_decreasing y -> 0 < eps0 ->
  let M := greedy options H y eps0 n in
  private (add_remove monotone_agent) M eps
          (Rmax (curve eps0 1 0 eps) (curve eps0 0 1 eps)) /\
  private (replace_one monotone_agent) M eps (curve eps0 1 1 eps) /\
  private (add_remove submodular_agent) M eps (curve eps0 1 1 eps) /\
  private (replace_one submodular_agent) M eps (curve eps0 2 2 eps).

(** * Coins that do not depend on the input *)

(** What holds for each value of the coins, such as line 3's vectors, holds
    when they are drawn at random, even if they are published. *)
Definition public_coins : Prop :=
  forall C (coins : list C) chance (A B : C -> law)
         (event : C -> history -> R) eps delta,
  sum coins chance = 1 ->
  (forall c, In c coins ->
     0 <= chance c /\ unit_valued (event c) /\ close (A c) (B c) eps delta) ->
  let mixed (M : C -> law) := sum coins (fun c => chance c * M c (event c)) in
  mixed A <= exp eps * mixed B + delta.

(** * The paper's privacy theorems *)

Definition private_for {A} (kind : A -> Prop) M eps delta :=
  private (add_remove kind) M eps delta /\
  private (replace_one kind) M eps delta.

Definition theorem_3 : Prop :=
  forall options H y eps0 n delta,
  extension H -> non_decreasing y -> 0 < eps0 -> 0 < delta <= 1 ->
  private_for monotone_agent (greedy options H y eps0 n)
              ((exp (eps0 / 2) - 1) * (4 + ln (1 / delta))) delta.

(** Lines 4 and 12: y starts at 0, and a pick moves its coordinate by
    [step]. *)
Fixpoint position (step : R -> R) (h : history) : point :=
  fun v =>
  match h with
  | [] => 0
  | u :: past =>
      let x := position step past v in if (v =? u)%nat then x + step x else x
  end.

Definition algorithm_1 : Prop :=
  forall options H n eta eps delta,
  extension H -> 0 < eta <= 1 -> 0 < eps <= 1 -> 0 < delta <= 1 ->
  let eps0 := 2 * ln (1 + eps / (4 + ln (1 / delta))) in
  private_for monotone_agent
    (greedy options H (position (fun _ => eta)) eps0 n) eps delta.

Definition algorithm_2 : Prop :=
  forall options H n eta eps delta,
  extension H -> 0 < eta <= 1 -> 0 < eps <= 1 -> 0 < delta <= 1 ->
  let eps0 := eps / (14 + 4 * ln (1 / delta)) in
  private_for submodular_agent
    (greedy options H (position (fun x => eta * (1 - x))) eps0 n) eps delta.

(** * Pure privacy by subsampling *)

(** M, run on the agents left when each is kept with probability p. *)
Fixpoint subsample {A} (p : R) (M : list A -> law) (D : list A) : law :=
  match D with
  | [] => M []
  | f :: rest => fun event =>
      p * subsample p (fun kept => M (f :: kept)) rest event +
      (1 - p) * subsample p M rest event
  end.

Definition subsampling : Prop :=
  forall options H y n eps, extension H -> non_decreasing y -> 0 < eps ->
  let M := greedy options H y (2 * ln (1 + exp eps)) n in
  private (add_remove monotone_agent) (subsample (1 - exp (- eps)) M) eps 0.

(** * Matroids *)

(** The elements are 0 ... size - 1, and [allows] is the oracle. A finite set
    is a list without repeats. *)
Record constraint := { size : nat; rank : nat; allows : list nat -> bool }.
Definition members (A : list nat) : set nat := fun u => existsb (Nat.eqb u) A.
Definition without (A B : list nat) := filter (fun u => negb (members B u)) A.

Definition independent M A :=
  NoDup A /\ subset (members A) (below (size M)) /\ allows M A = true.
Definition base M B := independent M B /\ length B = rank M.

Definition hereditary M :=
  forall A B, NoDup A -> incl A B -> independent M B -> independent M A.
Definition exchange M :=
  forall A B, independent M A -> independent M B ->
  (length A < length B)%nat -> exists u, In u B /\ independent M (u :: A).
Definition ranked M :=
  (exists B, base M B) /\
  forall A, independent M A -> (length A <= rank M)%nat.
Definition matroid M := hereditary M /\ exchange M /\ ranked M.

(** * Rounds *)

(** A round is r picks, so the current round's set is the latest picks. *)
Definition addable M B :=
  filter (fun u => allows M (u :: B)) (without (seq 0 (size M)) B).
Definition line_8 M : rule :=
  fun h => addable M (firstn (length h mod rank M) h).

(** Lines 4 to 14: T rounds under M, scored by F on n elements. *)
Definition rounds M n y T eps0 := greedy (line_8 M) (F n) y eps0 (T * rank M).
Definition plain_path T := position (fun _ => 1 / INR T).
Definition measured_path T := position (fun x => 1 / INR T * (1 - x)).

(** The dummies are the r elements after the real ones, which F does not see. *)
Definition with_dummies M := {|
  size := size M + rank M;
  rank := rank M;
  allows A := (length A <=? rank M)%nat && allows M (filter (below (size M)) A)
|}.

(** * Utility for monotone agents *)

Definition total (D : list agent) : agent := fun A => sum D (fun f => f A).
Definition non_negative (f : agent) := forall A, 0 <= f A.
Definition monotone (f : agent) := forall A B, subset A B -> f A <= f B.

Definition monotone_factor T := 1 - 1 / (1 + 1 / INR T) ^ T.
Definition additive_error r T eps0 candidates :=
  2 * INR r * INR T / eps0 * ln (INR candidates).

Definition utility_monotone : Prop :=
  forall M T eps0 D best, let f := total D in
  matroid M -> independent M best -> (0 < T)%nat -> 0 < eps0 ->
  non_negative f -> submodular f -> monotone f ->
  let n := size M in let eta := 1 / INR T in let y := plain_path T in
  rounds M n y T eps0 D (fun h => F n f (y h)) >=
    monotone_factor T * f (members best) - additive_error (rank M) T eps0 n /\
  1 - 1 / exp 1 - eta <= 1 - (1 + eta) / exp 1 <= monotone_factor T.

(** * Utility for non-monotone agents *)

Definition measured_factor T := let eta := 1 / INR T in
  (1 - eta) * (1 - (1 - eta ^ 2) ^ T) / (eta * (1 + eta) ^ T).

Definition utility_non_monotone : Prop :=
  forall M T eps0 D best, let f := total D in
  matroid M -> independent M best -> (0 < T)%nat -> 0 < eps0 ->
  non_negative f -> submodular f ->
  let n := size M in let eta := 1 / INR T in let y := measured_path T in
  rounds (with_dummies M) n y T eps0 D (fun h => F n f (y h)) >=
    measured_factor T * f (members best) -
    additive_error (rank M) T eps0 (n + rank M) /\
  1 / exp 1 - eta <= (1 - 2 * eta) / exp 1 <= measured_factor T.

(** * Rounding *)

(** Two bases are C ++ U and C ++ V. Each u of U meets the first v of V that
    both could trade it for, and u joins C with probability p, or else v. *)
Fixpoint settle M p (C U V : list nat) : law := fun X =>
  match U with
  | [] => X C
  | u :: rest =>
      let trades v := allows M (v :: C ++ rest) &&
                      allows M (u :: C ++ without V [v]) in
      match find trades V with
      | Some v => p * settle M p (u :: C) rest (without V [v]) X +
                  (1 - p) * settle M p (v :: C) rest (without V [v]) X
      | None => X C
      end
  end.
Definition merge M p A B : law := fun X =>
  settle M p (filter (members B) A) (without A B) (without B A)
    (fun C => X (filter (members C) (A ++ without B A))).

(** The bases come latest first. The k earlier ones, merged, count k times. *)
Fixpoint swap_round M (bases : list (list nat)) : law := fun X =>
  match bases with
  | B :: (_ :: _) as earlier =>
      let k := INR (length earlier) in
      swap_round M earlier (fun A => merge M (k / (k + 1)) A B X)
  | _ => X (hd [] bases)
  end.

Definition corner A : point := fun u => if members A u then 1 else 0.
Definition average (bases : list (list nat)) : point :=
  fun u => sum bases (fun B => corner B u) / INR (length bases).

(** Thinning. [F n] is a mean over a random set K of real elements, which
    holds u with probability y_u / x_u. *)
Definition round_and_thin M n bases (y : point) : law := fun X =>
  swap_round M bases (fun B =>
    F n (fun K => X (filter K B)) (fun u => y u / average bases u)).

Definition surely (L : law) (P : list nat -> Prop) :=
  forall X c, (forall A, P A -> X A = c) -> L X = c.
Definition mean_value (L : law) (f : agent) := L (fun A => f (members A)).

Definition swap_rounding : Prop :=
  forall M bases f y, let n := size M in let x := average bases in
  matroid M -> bases <> [] -> Forall (base M) bases ->
  submodular f -> (forall u, 0 <= y u <= x u) ->
  surely (swap_round M bases) (base M) /\
  mean_value (swap_round M bases) f >= F n f x /\
  surely (round_and_thin M n bases y) (independent M) /\
  mean_value (round_and_thin M n bases y) f >= F n f y.

(** * The paper's Theorem 1 *)

(** The T rounds of a history, latest first, each in the order of its picks. *)
Fixpoint bases_of r T (h : history) :=
  match T with
  | O => []
  | S t => rev (firstn r h) :: bases_of r t (skipn r h)
  end.

Definition continuous_greedy M T eps0 D : law := fun X =>
  rounds M (size M) (plain_path T) T eps0 D
    (fun h => swap_round M (bases_of (rank M) T h) X).

Definition theorem_1 : Prop :=
  forall M T eps delta,
  matroid M -> (0 < T)%nat -> 0 < eps <= 1 -> 0 < delta <= 1 ->
  let n := INR (size M) in let r := INR (rank M) in let eta := 1 / INR T in
  let run := continuous_greedy M T (2 * ln (1 + eps / (4 + ln (1 / delta)))) in
  private_for monotone_agent run eps delta /\
  forall D best, Forall (fun f => monotone_agent f /\ submodular f) D ->
  independent M best ->
  surely (run D) (base M) /\
  mean_value (run D) (total D) >=
    (1 - 1 / exp 1 - eta) * total D (members best) -
    r / (eta * eps) * (5 + ln (1 / delta)) * ln n.

(** * The paper's Theorem 4 *)

Definition measured_greedy M T eps0 D : law := fun X =>
  let M' := with_dummies M in let y := measured_path T in
  rounds M' (size M) y T eps0 D
    (fun h => round_and_thin M' (size M) (bases_of (rank M) T h) (y h) X).

Definition theorem_4 : Prop :=
  forall M T eps delta,
  matroid M -> (0 < T)%nat -> 0 < eps <= 1 -> 0 < delta <= 1 ->
  let n := INR (size M) in let r := INR (rank M) in let eta := 1 / INR T in
  let run := measured_greedy M T (eps / (14 + 4 * ln (1 / delta))) in
  private_for submodular_agent run eps delta /\
  forall D best, Forall submodular_agent D -> independent M best ->
  surely (run D) (independent M) /\
  mean_value (run D) (total D) >=
    (1 / exp 1 - eta) * total D (members best) -
    r / (eta * eps) * (28 + 8 * ln (1 / delta)) * ln (n + r).

(** * Line 3's vectors *)

(** A law on any kind of outcome gives each function its mean. The probability
    of P is the mean of its indicator; [sig_not_dec] tests whether P is true. *)
Definition law_on A := (A -> R) -> R.
Definition indicator (P : Prop) := if Rlogic.sig_not_dec P then 1 else 0.
Definition Pr {A} (L : law_on A) P := L (fun a => indicator (P a)).

(** A uniform number in [0, 1), rounded down to a multiple of 1/N. *)
Definition uniform N : law_on R := fun X =>
  sum (seq 0 N) (fun k => X (INR k / INR N)) / INR N.

(** n independent coordinates. The rest are 1, so no sample holds a dummy. *)
Fixpoint random_vector N n : law_on point := fun X =>
  match n with
  | O => X (fun _ => 1)
  | S u => uniform N (fun x => random_vector N u (fun r =>
             X (fun v => if (v =? u)%nat then x else r v)))
  end.
Fixpoint draws {A} (one : law_on A) s : law_on (list A) := fun X =>
  match s with
  | O => X []
  | S k => one (fun a => draws one k (fun rest => X (a :: rest)))
  end.
Definition line_3 N n s := draws (random_vector N n) s.

(** Every coordinate that y can reach is a multiple of 1/T^T. So on a grid
    that holds those multiples, rounding down changes no test r_u < y_u. *)
Definition fine_grid N T := (0 < N)%nat /\ Nat.divide (T ^ T) N.

(** * The paper's Lemma 1 *)

Definition optimal M (f : agent) best := independent M best /\
  forall A, independent M A -> f (members A) <= f (members best).

Definition lemma_1 : Prop :=
  forall M T N s gamma f best,
  let n := INR (size M) in let r := INR (rank M) in let eta := 1 / INR T in
  matroid M -> (2 <= size M)%nat -> (0 < T)%nat -> 0 < gamma <= 1 ->
  fine_grid N T -> INR s >= 6 * r ^ 2 * INR T ^ 4 * ln (n / gamma) ->
  non_negative f -> submodular f -> monotone f -> optimal M f best ->
  let slack := eta * f (members best) / (r * INR T) in
  Pr (line_3 N (size M) s) (fun vectors =>
    forall h u, possible (line_8 M) (u :: h) -> (length h < T * rank M)%nat ->
    let w := gain (F (size M)) (plain_path T) f h u in
    let estimate := gain (G vectors) (plain_path T) f h u in
    (1 - eta) * w - slack <= estimate <= (1 + eta) * w + slack)
  >= 1 - gamma / 2.

(** * Theorem 1 as printed *)

(** Lines 3 to 14: draw the vectors, then make T rounds of picks by G. *)
Definition sampled_rounds M vectors y T eps0 D : law := fun X =>
  vectors (fun drawn => greedy (line_8 M) (G drawn) y eps0 (T * rank M) D X).

Definition theorem_1_sampled : Prop :=
  forall M T N s eps delta gamma,
  let n := INR (size M) in let r := INR (rank M) in let eta := 1 / INR T in
  matroid M -> (2 <= size M)%nat -> (0 < T)%nat ->
  0 < eps <= 1 -> 0 < delta <= 1 -> 0 < gamma <= 1 ->
  fine_grid N T -> INR s >= 6 * r ^ 2 * INR T ^ 4 * ln (n / gamma) ->
  let eps0 := 2 * ln (1 + eps / (4 + ln (1 / delta))) in
  let picked := sampled_rounds M (line_3 N (size M) s) (plain_path T) T eps0 in
  let line_15 h := swap_round M (bases_of (rank M) T h) in
  let run D X := picked D (fun h => line_15 h X) in
  private_for monotone_agent run eps delta /\
  forall D best, Forall (fun f => monotone_agent f /\ submodular f) D ->
  optimal M (total D) best ->
  surely (run D) (base M) /\
  Pr (picked D) (fun h => mean_value (line_15 h) (total D) >=
    (1 - 1 / exp 1 - 3 * eta) * total D (members best) -
    r / (eta * eps) * (5 + ln (1 / delta)) * ln (2 * n * r / (eta * gamma)))
  >= 1 - gamma.

(** * Theorem 4 as printed *)

Definition theorem_4_sampled : Prop :=
  forall M T N s eps delta gamma,
  let n := INR (size M) in let r := INR (rank M) in let eta := 1 / INR T in
  matroid M -> (2 <= size M)%nat -> (0 < T)%nat ->
  0 < eps <= 1 -> 0 < delta <= 1 -> 0 < gamma <= 1 ->
  fine_grid N T -> INR s >= 48 * r ^ 3 * INR T ^ 7 * ln (n / gamma) ->
  let eps0 := eps / (14 + 4 * ln (1 / delta)) in
  let M' := with_dummies M in let y := measured_path T in
  let picked := sampled_rounds M' (line_3 N (size M) s) y T eps0 in
  let line_15 h := round_and_thin M' (size M) (bases_of (rank M) T h) (y h) in
  let run D X := picked D (fun h => line_15 h X) in
  private_for submodular_agent run eps delta /\
  forall D best, Forall submodular_agent D -> optimal M (total D) best ->
  surely (run D) (independent M) /\
  Pr (picked D) (fun h => mean_value (line_15 h) (total D) >=
    (1 / exp 1 - 3 * eta) * total D (members best) -
    r / (eta * eps) * (28 + 8 * ln (1 / delta)) *
      ln (2 * (n + r) * r / (eta * gamma)))
  >= 1 - gamma.

(** * A public prior *)

(** A prior multiplies each candidate's chance by a public weight. *)
Definition leaning eps0 (weight : table) : table :=
  fun h u => 2 / eps0 * ln (weight h u).

(** The candidates together weigh at most K times as much as any one. *)
Definition rivals_at_most (options : rule) (weight : table) K :=
  forall h u, In u (options h) ->
  0 < weight h u /\ sum (options h) (weight h) <= K * weight h u.

(** * Scores in whole numbers *)

Fixpoint whole_sum {A} (items : list A) (term : A -> Z) : Z :=
  match items with [] => 0 | x :: rest => term x + whole_sum rest term end.

(** Each person has a state, which depends on her own data and the picks. From
    it comes her part of each score. [lambda] units stand for 1. *)
Record scoring := {
  Person : Type;
  State : Type;
  lambda : Z;
  start : Person -> State;
  charge : State -> history -> nat -> State;
  part : State -> history -> nat -> Z;
  divisor : history -> nat -> positive
}.
Fixpoint state W x (h : history) : State W :=
  match h with
  | [] => start W x
  | u :: past => charge W (state W x past) past u
  end.
Definition whole_score W D h u : Z :=
  whole_sum D (fun x => part W (state W x h) h u) / Z.pos (divisor W h u).

(** [prior] is any public number that is added to a score. *)
Definition scaled W D : table :=
  fun h u => IZR (whole_score W D h u) / IZR (lambda W).
Definition whole_picks W options (prior : table) eps0 n D : law :=
  picks options (fun h u => scaled W D h u + prior h u) eps0 n.

(** One person keeps the budgets, whoever the others are. Privacy follows. *)
Definition protects W (kind : Person W -> Prop) P N :=
  (forall options l x r, kind x -> within options
     (fun h u => scaled W (l ++ x :: r) h u - scaled W (l ++ r) h u) P N) /\
  forall options prior eps0 n eps, 0 < eps0 ->
  let M := whole_picks W options prior eps0 n in
  private (add_remove kind) M eps
          (Rmax (curve eps0 P N eps) (curve eps0 N P eps)) /\
  private (replace_one kind) M eps (curve eps0 (P + N) (N + P) eps) /\
  (P = 1 -> N = 0 -> 0 < eps -> eps0 = 2 * ln (1 + exp eps) ->
   private (add_remove kind) (subsample (1 - exp (- eps)) M) eps 0).
Definition anyone {A} (x : A) := True.

(** * Facility location and coverage *)

Definition clamp low high x := Z.max low (Z.min x high).
Definition over_up x d : Z := (x + Z.pos d - 1) / Z.pos d.

(** A person is her rows of values, which share U units equally. *)
Definition share_out U (rows : list (list Z)) :=
  map (map (fun v => clamp 0 U v / Z.of_nat (length rows))%Z) rows.
Definition shrink d p (row : list Z) :=
  let M_p := nth p row 0%Z in
  map (fun M_u => M_u - over_up (Z.min M_u M_p) d)%Z row.

Definition marginals U (d : history -> nat -> positive) := {|
  lambda := U;
  start := share_out U;
  charge rows h p := map (shrink (d h p) p) rows;
  part rows _ u := whole_sum rows (fun row => nth u row 0%Z);
  divisor := d
|}.

Definition whole_number_scores : Prop :=
  forall U d, (0 < U)%Z -> protects (marginals U d) anyone 1 0.

(** * Directed cuts *)

(** A person is her arcs, each with a tail, a head and a weight. *)
Definition arcs := list (nat * nat * Z).
Definition cut_value (x : arcs) (A : set nat) : Z :=
  whole_sum x (fun '(t, h, w) => if A t && negb (A h) then w else 0%Z).
Definition cuts_within U (x : arcs) :=
  Forall (fun '(_, _, w) => 0 <= w)%Z x /\ forall A, (cut_value x A <= U)%Z.

(** y_v = 1 - (1 - 1/T)^k after k picks of v, rounded down to the grid. *)
Definition times v (h : history) := length (filter (Nat.eqb v) h).
Definition height grid T h v : Z :=
  let k := Z.of_nat (times v h) in grid * (T ^ k - (T - 1) ^ k) / T ^ k.

Definition cuts U grid T := {|
  lambda := U * grid * grid;
  start (x : arcs) := x;
  charge x _ _ := x;
  part x past u := whole_sum x (fun '(t, h, w) =>
    let crossing y := (w * y t * (grid - y h))%Z in
    if xorb (t =? u)%nat (h =? u)%nat
    then crossing (height grid T (u :: past)) - crossing (height grid T past)
    else 0)%Z;
  divisor _ _ := 1%positive
|}.

Definition whole_number_cuts : Prop :=
  forall U grid T, (0 < U)%Z -> (0 < grid)%Z -> (0 < T)%Z ->
  protects (cuts U grid T) (cuts_within U) 1 1.

(** * The sampled G *)

(** A sample r holds v once v has been picked more than [r v] times. *)
Definition held (r : nat -> nat) h : set nat := fun v => (r v <? times v h)%nat.
Definition sampled {X} U (prepare : X -> X) (value : X -> set nat -> Z) rs := {|
  lambda := U * Z.of_nat (length rs);
  start := prepare;
  charge x _ _ := x;
  part x h u := whole_sum rs (fun r =>
    value x (held r (u :: h)) - value x (held r h))%Z;
  divisor _ _ := 1%positive
|}.

Fixpoint best_in (row : list Z) (A : set nat) : Z :=
  match row with
  | [] => 0
  | v :: rest => Z.max (if A O then v else 0) (best_in rest (fun u => A (S u)))
  end.
Definition served rows A := whole_sum rows (fun row => best_in row A).

Definition whole_number_samples : Prop :=
  forall U rs, (0 < U)%Z ->
  protects (sampled U (share_out U) served rs) anyone 1 0 /\
  protects (sampled U (fun x => x) cut_value rs) (cuts_within U) 1 1.

(** * The meter *)

(** [own x] gives the gains that x claims. Her state holds what she has left to
    spend on rises, and on falls. *)
Definition meter {X} U (P N : nat) (own : X -> history -> nat -> Z) := {|
  lambda := U;
  start x := (x, Z.of_nat P * U, Z.of_nat N * U)%Z;
  charge '(x, up, down) h u :=
    let g := clamp (- down) up (own x h u) in
    (x, up - Z.max g 0, down - Z.max (- g) 0)%Z;
  part '(x, up, down) h u := clamp (- down) up (own x h u);
  divisor _ _ := 1%positive
|}.

Definition metered : Prop :=
  forall X U P N (own : X -> history -> nat -> Z), (0 < U)%Z ->
  let W := meter U P N own in
  protects W anyone (INR P) (INR N) /\
  forall options x h u,
  within options (fun h u => IZR (own x h u) / IZR U) (INR P) (INR N) ->
  possible options (u :: h) -> whole_score W [x] h u = own x h u.

(** * Basic composition *)

(** Greedy's gain, for a person whose value f of the picks may be anything. *)
Definition clipped_gain U (f : history -> Z) h u : Z :=
  clamp 0 U (f (u :: h)) - clamp 0 U (f h).
Definition composes W kind :=
  forall options prior eps0 n, 0 < eps0 ->
  private_for kind (whole_picks W options prior eps0 n) (INR n * eps0) 0.

Definition composition : Prop :=
  (forall options (scoreA scoreB : table) eps0 n, 0 < eps0 ->
   (forall h, exists c, forall u, Rabs (scoreB h u - scoreA h u - c) <= 1) ->
   close (picks options scoreA eps0 n) (picks options scoreB eps0 n)
         (INR n * eps0) 0) /\
  forall U d grid T P N, (0 < U)%Z -> (0 < grid)%Z -> (0 < T)%Z ->
  composes (marginals U d) anyone /\
  composes (cuts U grid T) (cuts_within U) /\
  composes (meter U P N (clipped_gain U)) anyone.

(** * Greedy under a cardinality constraint *)

Definition at_most r n :=
  {| size := n; rank := r; allows A := (length A <=? r)%nat |}.
Definition greedy_factor r := 1 - (1 - 1 / INR r) ^ r.

(** Private greedy is Algorithm 1 with one round. *)
Definition greedy_cardinality : Prop :=
  forall r n eps0 D best, let M := at_most r n in let f := total D in
  (0 < r <= n)%nat -> independent M best -> 0 < eps0 ->
  non_negative f -> submodular f -> monotone f ->
  mean_value (continuous_greedy M 1 eps0 D) f >=
    greedy_factor r * f (members best) - additive_error r 1 eps0 n /\
  greedy_factor r >= 1 - 1 / exp 1.

(** * Utility in whole numbers, with a prior *)

(** A person's rows of real values. Each row counts its best element of A. *)
Fixpoint best_of (row : list R) (A : set nat) : R :=
  match row with
  | [] => 0
  | v :: rest => Rmax (if A O then clip v else 0)
                      (best_of rest (fun u => A (S u)))
  end.
Definition facility (rows : list (list R)) : agent :=
  fun A => sum rows (fun row => best_of row A) / INR (length rows).
Definition to_units U := map (map (fun v => Int_part (IZR U * clip v))).

(** Line 12 covers a share 1 / [picks_left] of the way from y_u to 1. *)
Definition picks_left T h u := Pos.of_nat (T - times u h).
Definition whole_greedy M T U weight eps0 people : law := fun X =>
  whole_picks (marginals U (picks_left T)) (line_8 M) (leaning eps0 weight)
    eps0 (T * rank M) (map (to_units U) people)
    (fun h => swap_round M (bases_of (rank M) T h) X).

(** The factor of Algorithm 1, or the better one of greedy. *)
Definition guaranteed M T c :=
  matroid M /\ (0 < T)%nat /\ c = monotone_factor T \/
  exists r n, (0 < r <= n)%nat /\ M = at_most r n /\ T = 1%nat /\
              c = greedy_factor r.

(** What k picks lose to the noise, and to rounding m rows of values. *)
Definition whole_error k eps0 K m U :=
  INR k * (2 / eps0 * ln K + 2 * (INR m * INR k + 1) / IZR U).

Definition utility_whole_numbers : Prop :=
  forall M T c U weight K eps0 people best,
  guaranteed M T c -> independent M best -> (0 < U)%Z -> 0 < eps0 ->
  rivals_at_most (line_8 M) weight K ->
  let f := total (map facility people) in
  mean_value (whole_greedy M T U weight eps0 people) f >=
    c * f (members best) -
    whole_error (T * rank M) eps0 K (length (concat people)) U.

(** * Utility of a cut in whole numbers *)

(** A person's arcs, with real weights. *)
Definition cut (x : list (nat * nat * R)) : agent := fun A =>
  sum x (fun '(t, h, w) => if A t && negb (A h) then w else 0).
Definition arcs_to_units U : list (nat * nat * R) -> arcs :=
  map (fun '(t, h, w) => (t, h, Int_part (IZR U * w))).
Definition arc_on n '(t, h, w) := (t < n)%nat /\ (h < n)%nat /\ 0 <= w <= 1.

Definition utility_whole_cuts : Prop :=
  forall M T U grid eps0 people best,
  matroid M -> independent M best -> Forall (arc_on (size M)) (concat people) ->
  (0 < T)%nat -> (0 < U)%Z -> (0 < grid)%Z -> 0 < eps0 ->
  let M' := with_dummies M in let f := total (map cut people) in
  let line_15 h := round_and_thin M' (size M) (bases_of (rank M) T h)
                                  (measured_path T h) in
  whole_picks (cuts U grid (Z.of_nat T)) (line_8 M') (fun _ _ => 0) eps0
    (T * rank M) (map (arcs_to_units U) people)
    (fun h => mean_value (line_15 h) f) >=
  measured_factor T * f (members best) -
  additive_error (rank M) T eps0 (size M + rank M) -
  2 * INR (T * rank M) * INR (length (concat people)) *
    (1 / IZR U + 2 / IZR grid).

(** * Utility under subsampling *)

(** What is left of the bound [reached - error] when each person is kept with
    probability p. It holds for every t in (0, 2]. *)
Definition after_subsampling M p t reached error :=
  (1 - t / 2) * (reached - error / p) -
  INR (rank M) * ln (INR (size M)) / (p * t).

Definition utility_subsampled : Prop :=
  forall M T c eps0 best p t,
  guaranteed M T c -> independent M best -> 0 < eps0 ->
  0 < p <= 1 -> 0 < t <= 2 ->
  (forall D, Forall (fun f => monotone_agent f /\ submodular f) D ->
   mean_value (subsample p (continuous_greedy M T eps0) D) (total D) >=
     after_subsampling M p t (c * total D (members best))
       (additive_error (rank M) T eps0 (size M))) /\
  (forall U weight K people, (0 < U)%Z -> rivals_at_most (line_8 M) weight K ->
   let f := total (map facility people) in
   mean_value (subsample p (whole_greedy M T U weight eps0) people) f >=
     after_subsampling M p t (c * f (members best))
       (whole_error (T * rank M) eps0 K (length (concat people)) U)).

(** * Programs that run *)

(** The laws above are made of real numbers, so Coq cannot compute with them.
    A [program] is made of whole numbers and fractions alone. Wherever it needs
    chance it asks a question, and goes on from the answer. The questions are
    the four methods of the Python's [Choices]. *)
Record candidate := { label : nat; points : Z; prior_weight : positive }.
Inductive question :=
  | Coin (p : Q)
  | Uniform (n : N)
  | Binomial (trials : N) (p : Q)
  | Mechanism (eps0 : Q) (bound : Z) (offer : list candidate).
Inductive program A :=
  | Return (result : A)
  | Ask (q : question) (rest : N -> program A)
  | GiveUp.
Arguments Return {A}. Arguments Ask {A}. Arguments GiveUp {A}.

(** [x <- P ;; rest] runs P, calls its result x, and goes on. *)
Fixpoint and_then {A B} (P : program A) (rest : A -> program B) :=
  match P with
  | Return x => rest x
  | Ask q more => Ask q (fun answer => and_then (more answer) rest)
  | GiveUp => GiveUp
  end.
Notation "x <- P ;; rest" := (and_then P (fun x => rest))
  (at level 100, P at next level, right associativity).
Definition ask q : program N := Ask q Return.
Definition toss p : program bool := Ask (Coin p) (fun a => Return (a =? 1)%N).

(** There are two things to do with a program. One is to read its answers from
    a tape, which must be used up. That gives its questions and its result. *)
Fixpoint on_tape {A} (P : program A) (tape : list N) :=
  match P, tape with
  | Return result, [] => Some ([], result)
  | Ask q rest, answer :: later =>
      option_map (fun '(asked, result) => (q :: asked, result))
                 (on_tape (rest answer) later)
  | _, _ => None
  end.

(** The other is to answer each question at random. That gives its law. *)
Fixpoint successes (trials : nat) (p : R) (X : N -> R) : R :=
  match trials with
  | O => X 0%N
  | S fewer => p * successes fewer p (fun k => X (N.succ k)) +
               (1 - p) * successes fewer p X
  end.
Definition mean_answer (q : question) (X : N -> R) : R :=
  match q with
  | Coin p => clip (Q2R p) * X 1%N + (1 - clip (Q2R p)) * X 0%N
  | Uniform n =>
      sum (seq 0 (N.to_nat n)) (fun i => X (N.of_nat i)) / INR (N.to_nat n)
  | Binomial trials p => successes (N.to_nat trials) (Q2R p) X
  | Mechanism eps0 bound offer =>
      let odds c := IZR (Z.pos (prior_weight c)) *
                    exp (Q2R eps0 / 2 * (IZR (points c) / IZR bound)) in
      sum offer (fun c => odds c / sum offer odds * X (N.of_nat (label c)))
  end.
Fixpoint law_of {A} (P : program A) (X : A -> R) : R :=
  match P with
  | Return result => X result
  | Ask q rest => mean_answer q (fun answer => law_of (rest answer) X)
  | GiveUp => 0
  end.

(** * The algorithms as programs *)

(** Identical people are held once, with a count. *)
Definition counted A := list (N * A).
Definition copies {A} (D : counted A) : list A :=
  flat_map (fun '(count, x) => repeat x (N.to_nat count)) D.
Definition for_each {A B} (f : A -> B) (D : counted A) : counted B :=
  map (fun '(count, x) => (count, f x)) D.

Fixpoint draw_subsample {A} p (D : counted A) : program (counted A) :=
  match D with
  | [] => Return []
  | (count, x) :: others =>
      kept <- ask (Binomial count p) ;;
      rest <- draw_subsample p others ;; Return ((kept, x) :: rest)
  end.

(** Lines 5 to 14, for at most n more picks. [weight] is a public prior. *)
Fixpoint draw_picks W (options : rule) (weight : history -> nat -> positive)
                    eps0 n (states : counted (State W)) h : program history :=
  match n, options h with                                   (* lines 8 and 9 *)
  | S m, _ :: _ =>
      let w u := (whole_sum states (fun '(count, s) =>      (* line 10 *)
        Z.of_N count * part W s h u) / Z.pos (divisor W h u))%Z in
      let pi := weight h in
      answer <- ask (Mechanism eps0 (lambda W)              (* line 11 *)
        (map (fun u => Build_candidate u (w u) (pi u)) (options h))) ;;
      let u := N.to_nat answer in                           (* lines 12, 13 *)
      draw_picks W options weight eps0 m
                 (for_each (fun s => charge W s h u) states) (u :: h)
  | _, _ => Return h
  end.

(** Line 15, as [settle] and [swap_round] have it, with a toss for each p. *)
Fixpoint draw_swaps M p (C U V : list nat) : program (list nat) :=
  match U with
  | [] => Return C
  | u :: rest =>
      let trades v := allows M (v :: C ++ rest) &&
                      allows M (u :: C ++ without V [v]) in
      match find trades V with
      | Some v => first_wins <- toss p ;;
          draw_swaps M p ((if first_wins then u else v) :: C)
                     rest (without V [v])
      | None => Return C
      end
  end.
Definition fraction (k : nat) : Q := inject_Z (Z.of_nat k).
Fixpoint draw_rounding M (bases : list (list nat)) : program (list nat) :=
  match bases with
  | B :: (_ :: _) as earlier =>
      let k := fraction (length earlier) in
      A <- draw_rounding M earlier ;;
      C <- draw_swaps M (k / (k + 1)) (filter (members B) A)
                      (without A B) (without B A) ;;
      Return (filter (members C) (A ++ without B A))
  | _ => Return (hd [] bases)
  end.

(** Thinning tosses a coin for each element in turn. After k picks of u,
    Algorithm 2 has y_u = 1 - (1 - 1/T)^k. *)
Fixpoint draw_kept (p : nat -> Q) (elements : list nat) : program (list nat) :=
  match elements with
  | [] => Return []
  | u :: others => keep <- toss (p u) ;; rest <- draw_kept p others ;;
                   Return (if keep then u :: rest else rest)
  end.
Definition chance_to_keep T h (bases : list (list nat)) u : Q :=
  let y := (1 - Nat.iter (times u h) (Qmult (1 - 1 / fraction T)) 1)%Q in
  let x := (fraction (length (filter (fun B => members B u) bases)) /
            fraction (length bases))%Q in
  y / x.

Definition program_1 W M T weight eps0 (D : counted (Person W)) :=
  h <- draw_picks W (line_8 M) weight eps0 (T * rank M)
                  (for_each (start W) D) [] ;;
  draw_rounding M (bases_of (rank M) T h).

(** M' is [with_dummies M], or M itself for the algorithm as printed. Only the
    first n elements are real. The coins go in the order of first picks. *)
Definition program_2 W M' n T weight eps0 (D : counted (Person W)) :=
  h <- draw_picks W (line_8 M') weight eps0 (T * rank M')
                  (for_each (start W) D) [] ;;
  let bases := bases_of (rank M') T h in
  B <- draw_rounding M' bases ;;
  K <- draw_kept (chance_to_keep T h bases)
                 (filter (members B) (rev (nodup Nat.eq_dec h))) ;;
  Return (filter (meet (members K) (below n)) B).

Definition program_law : Prop :=
  forall W M n T weight (eps0 : Q), (0 < eps0)%Q ->
  let prior := leaning (Q2R eps0) (fun h u => IZR (Z.pos (weight h u))) in
  let picked := whole_picks W (line_8 M) prior (Q2R eps0) (T * rank M) in
  let bases := bases_of (rank M) T in
  let has_law P (L : list (Person W) -> law) := forall D p X,
    law_of (P D) X = L (copies D) X /\
    law_of (kept <- draw_subsample p D ;; P kept) X =
      subsample (Q2R p) L (copies D) X in
  has_law (program_1 W M T weight eps0)
    (fun D X => picked D (fun h => swap_round M (bases h) X)) /\
  has_law (program_2 W M n T weight eps0)
    (fun D X => picked D (fun h =>
       round_and_thin M n (bases h) (measured_path T h) X)).

(** With line 3's vectors, whole numbers lose nothing. A coordinate r_v matters
    only through its wait: the number of picks of v that leave y_v <= r_v. So
    for every draw of the vectors, the programs have the very laws of
    [theorem_1_sampled] and [theorem_4_sampled]. *)
Definition waits (y : history -> point) most (r : point) v : nat :=
  length (filter (fun k => negb (threshold r (y (repeat v k)) v)) (seq 1 most)).
Definition no_prior (h : history) (u : nat) := 1%positive.

Definition program_sampled : Prop :=
  forall A U (prepare : A -> A) value vectors M n T (eps0 : Q) D X,
  (0 < eps0)%Q -> (0 < T)%nat -> (forall r v, In r vectors -> 0 <= r v) ->
  let agent x S := IZR (value (prepare x) S) / IZR U in
  let W y := sampled U prepare value (map (waits y (T * rank M)) vectors) in
  let picked y := greedy (line_8 M) (G vectors) y (Q2R eps0) (T * rank M)
                         (map agent (copies D)) in
  let bases := bases_of (rank M) T in
  law_of (program_1 (W (plain_path T)) M T no_prior eps0 D) X =
    picked (plain_path T) (fun h => swap_round M (bases h) X) /\
  law_of (program_2 (W (measured_path T)) M n T no_prior eps0 D) X =
    picked (measured_path T) (fun h =>
      round_and_thin M n (bases h) (measured_path T h) X).

(** The programs are private. The last clause lets p and eps0 be rounded
    down to fractions, as the Python rounds them. *)
Definition private_program {A} (neighbours : adjacency A)
                           (run : counted A -> program (list nat)) eps delta :=
  forall D D', neighbours (copies D) (copies D') ->
  close (law_of (run D)) (law_of (run D')) eps delta.

Definition program_privacy : Prop :=
  forall W kind P N M n T weight (eps0 p : Q) eps run,
  protects W kind P N -> (0 < eps0)%Q ->
  run = program_1 W M T weight eps0 \/ run = program_2 W M n T weight eps0 ->
  let delta P N := curve (Q2R eps0) P N eps in
  private_program (add_remove kind) run eps (Rmax (delta P N) (delta N P)) /\
  private_program (replace_one kind) run eps (delta (P + N) (N + P)) /\
  (P = 1 -> N = 0 ->
   0 <= Q2R p <= 1 - exp (- eps) -> Q2R eps0 <= 2 * ln (1 + exp eps) ->
   private_program (add_remove kind)
     (fun D => kept <- draw_subsample p D ;; run kept) eps 0).

(** * The exact sampler *)

(** privacy/coins.py and privacy/exponential_mechanism.py, function by
    function. They ask only for uniform whole numbers. Every loop in Coq must
    end, so each of these gives up after [fuel] turns. *)
Section Sampler.
Local Open Scope Z_scope.
Context (fuel : nat).

Fixpoint uniform_is_below turns (numerator denominator : Z) : program bool :=
  match turns with
  | O => GiveUp
  | S fewer =>
      let (digit, rest) := Z.div_eucl (numerator * 2 ^ 32) denominator in
      drawn <- ask (Uniform (2 ^ 32)) ;;
      if Z.of_N drawn =? digit then uniform_is_below fewer rest denominator
      else Return (Z.of_N drawn <? digit)
  end.
Definition exact_coin (p : Q) : program N :=
  heads <- uniform_is_below fuel (Qnum p) (QDen p) ;; Return (N.b2n heads).

Fixpoint exp_minus_up_to_one turns numerator denominator k : program bool :=
  match turns with
  | O => GiveUp
  | S fewer =>
      heads <- uniform_is_below fuel numerator (denominator * k) ;;
      if heads then exp_minus_up_to_one fewer numerator denominator (k + 1)
      else Return (Z.odd k)
  end.
Fixpoint exp_minus_coin turns numerator denominator : program bool :=
  match turns with
  | O => GiveUp
  | S fewer =>
      if denominator <? numerator then
        heads <- exp_minus_up_to_one fuel 1 1 1 ;;
        if heads then exp_minus_coin fewer (numerator - denominator) denominator
        else Return false
      else exp_minus_up_to_one fuel numerator denominator 1
  end.

(** Each candidate holds as many tickets as its weight, and one ticket is
    drawn. Without a prior, every weight is 1. *)
Fixpoint holder (offer : list candidate) (ticket : Z) : option candidate :=
  match offer with
  | [] => None
  | c :: others => if ticket <? Z.pos (prior_weight c) then Some c
                   else holder others (ticket - Z.pos (prior_weight c))
  end.
Fixpoint rejection_loop turns (rate : Q) best offer : program N :=
  match turns with
  | O => GiveUp
  | S fewer =>
      let tickets := whole_sum offer (fun c => Z.pos (prior_weight c)) in
      ticket <- ask (Uniform (Z.to_N tickets)) ;;
      match holder offer (Z.of_N ticket) with
      | None => GiveUp
      | Some c =>
          let x := (rate * inject_Z (best - points c))%Q in
          accepted <- exp_minus_coin fuel (Qnum x) (QDen x) ;;
          if accepted then Return (N.of_nat (label c))
          else rejection_loop fewer rate best offer
      end
  end.
Definition exact_mechanism (eps0 : Q) (bound : Z) offer : program N :=
  let scores := map points offer in
  rejection_loop fuel (eps0 / inject_Z (2 * bound))
                 (fold_right Z.max (hd 0 scores) scores) offer.

Fixpoint ones_in (bits : positive) : N :=
  match bits with xH => 1 | xO b => ones_in b | xI b => N.succ (ones_in b) end.
Definition bit_count n := match n with N0 => 0%N | Npos b => ones_in b end.
Fixpoint binomial_loop turns (found trials : N) numerator denominator :=
  match trials, turns with
  | N0, _ => Return found
  | _, O => GiveUp
  | _, S fewer =>
      bits <- ask (Uniform (2 ^ trials)) ;;
      let zeros := bit_count bits in
      if denominator <=? 2 * numerator
      then binomial_loop fewer (found + zeros) (trials - zeros)
                         (2 * numerator - denominator) denominator
      else binomial_loop fewer found zeros (2 * numerator) denominator
  end.
Definition exact_binomial trials (p : Q) : program N :=
  binomial_loop fuel 0 trials (Qnum p) (QDen p).
End Sampler.

(** [Un_cv] is the limit of a sequence. A run that gives up counts for nothing,
    so this also says that the loops end with probability 1. *)
Definition answers_exactly (sampler : nat -> program N) (q : question) :=
  forall event, unit_valued event ->
  Un_cv (fun fuel => law_of (sampler fuel) event) (mean_answer q event).

Definition exact_sampler : Prop :=
  (forall p trials, (0 <= p <= 1)%Q ->
   answers_exactly (fun fuel => exact_coin fuel p) (Coin p) /\
   answers_exactly (fun fuel => exact_binomial fuel trials p)
                   (Binomial trials p)) /\
  forall eps0 bound offer, (0 <= eps0)%Q -> (0 < bound)%Z -> offer <> [] ->
  answers_exactly (fun fuel => exact_mechanism fuel eps0 bound offer)
                  (Mechanism eps0 bound offer).
