"""Run a public private function on a random tape, and write the same run as one of Coq's programs."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from random import Random
from typing import Any
from unittest.mock import patch

import dpsubmod as dp
from dpsubmod.algorithms.dummies import Dummy
from dpsubmod.privacy import coins
from dpsubmod.privacy.choices import RandomChoices
from dpsubmod_verify.evidence.kernel.random_problems import Instance, Kind, Setup, random_matroid
from dpsubmod_verify.evidence.kernel.tapes import (
    Case,
    Step,
    binomial_step,
    coin_step,
    integers,
    listed,
    mechanism_step,
    rational,
)

# `program_law` holds for any matroid and any public weights. These are the ones that the runs use.
DEFINITIONS = """
Definition limited n r (limits : list (list nat * nat)) := {|
  size := n; rank := r;
  allows A := forallb (fun '(group, most) => length (filter (members group) A) <=? most)%nat limits |}.
Definition people {A} counts (kinds : list A) : counted A := combine (map Z.to_N counts) kinds.
(* A candidate weighs its gain for the public people, but at least 1/100 of the candidates' mean gain. *)
Definition public_prior W M (public : counted (Person W)) h :=
  let gain := whole_score W (copies public) h in
  let floor := Z.max 1 (whole_sum (line_8 M h) (fun u => Z.max 0 (gain u))) in
  fun u => Z.to_pos (Z.max (100 * Z.of_nat (length (line_8 M h)) * gain u) floor).
(* Subsample greedy draws its candidates at random. Coq takes them as given, and checks the rest. *)
Definition among W n (offers : list (list nat)) eps0 D :=
  h <- draw_picks W (fun h => nth (length h) offers []) no_prior eps0 (length offers)
                  (for_each (start W) D) [] ;; Return (filter (below n) h).
Definition sorted (P : program (list nat)) :=
  A <- P ;; Return (map Z.of_nat (filter (members A) (seq 0 (S (list_max A))))).
"""


class Tape:
    """Stands in for `RandomChoices`, and keeps each question with its answer.

    A pick is uniform among the candidates, whatever their scores, so unlikely runs are compared too. The
    real elements are 0 … n − 1, and the dummies follow them.
    """

    def __init__(self, n: int, random: Random) -> None:
        self._n, self._random = n, random
        self.steps: list[Step] = []
        self.offers: list[Sequence[int]] = []
        self.picks: list[int] = []

    def play(self, run: Callable[[], dp.Result]) -> dp.Result:
        """The result of a run whose choices come from this tape."""
        methods: dict[str, Any] = {
            "exponential_mechanism": self._pick,
            "coin": self._coin,
            "binomial": self._binomial,
        }
        with patch.multiple(RandomChoices, **methods), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "an agent's values")  # some of them lie on purpose
            return run()

    def _number(self, u: Any) -> int:
        return self._n + u.number if isinstance(u, Dummy) else int(u)

    def _pick(
        self, scores: Mapping[Any, int], epsilon0: float, bound: int, prior: Mapping[Any, int] | None = None
    ) -> Any:
        pick = self._random.choice(list(scores))
        offer = {self._number(u): (score, prior[u] if prior else 1) for u, score in scores.items()}
        self.steps.append(mechanism_step(epsilon0, bound, offer, self._number(pick)))
        self.offers.append(list(offer))
        self.picks.append(self._number(pick))
        return pick

    def _coin(self, p: Fraction) -> bool:
        heads = coins.coin(p, self._random)
        self.steps.append(coin_step(p, heads))
        return heads

    def _binomial(self, trials: int, p: Fraction) -> int:
        successes = coins.binomial(trials, p, self._random)
        self.steps.append(binomial_step(trials, p, successes))
        return successes


def run_on_a_tape(kind: Kind, setup: Setup) -> Case:
    """Make a problem of this kind, and run it as a user would.

    Coq's program is given the ε₀, the subsample's rate and the budgets that the run's guarantee reports.
    """
    random = Random(setup.seed)
    instance, (matroid, M) = kind(setup, random), random_matroid(setup, random)
    options, weight = setup.options(), "no_prior"
    if setup.prior:
        public = setup.prior(setup._replace(samples=None, most_count=3), random)
        options["prior"] = public.objective
        scoring, people = public.describe([], False)
        weight = f"(public_prior {scoring} {M} {_counted(public, people)})"

    tape = Tape(setup.n, random)
    result = tape.play(lambda: setup.run(instance.objective, matroid, **options))
    guarantee = result.guarantee
    assert guarantee is not None
    W, people = instance.describe(tape.picks, guarantee.monotone_only)

    if setup.run is dp.subsample_greedy:
        program = f"among {W} {setup.n} {listed(map(listed, tape.offers))}%nat"
    elif setup.measured:
        with_dummies = f"(with_dummies {M})" if setup.dummies else M
        program = f"program_2 {W} {with_dummies} {setup.n} {setup.rounds} {weight}"
    else:  # Private greedy is Algorithm 1 with one round.
        program = f"program_1 {W} {M} {setup.rounds} {weight}"
    program, D = f"{program} {rational(guarantee.epsilon0)}", _counted(instance, people)
    if setup.accounting == "subsampled":
        program, D = f"kept <- draw_subsample {rational(guarantee.keep_probability)} {D} ;; {program}", "kept"
    return Case(f"sorted ({program} {D})", tape.steps, sorted(result.selected))


def _counted(instance: Instance, people: Sequence[str]) -> str:
    return f"(people {integers(instance.objective.counts)} {listed(people)})"
