"""A private local search finds the near local optimum that aided greedy needs."""

import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import partial
from itertools import product
from unittest.mock import patch

import dpsubmod as dp
from dpsubmod.algorithms.private_local_search import Listed, private_local_search
from dpsubmod.elements import Element, Subset
from dpsubmod.privacy.choices import Choices
from dpsubmod.runs import rivals
from dpsubmod_verify.claims.entry import Check, Claim, Evidence
from dpsubmod_verify.evidence.privacy.public_laws import (
    PublicLaw,
    meets_guarantee,
    public_law,
    share_of_epsilon,
)
from dpsubmod_verify.evidence.symbolic.linear_forms import AnySubmodular, rational
from dpsubmod_verify.evidence.utility.instances import DOUBLED_SIDE
from dpsubmod_verify.law import distribution


class _Moves:
    """Lets a run of the real search go to the set Z, and notes what it is offered there."""

    def __init__(self, matroid: dp.Matroid, Z: Subset) -> None:
        self._Z = tuple(Z)
        private_local_search(self, matroid, 2)

    def draw(self, offers: Mapping[Listed, Sequence[Element]]) -> Listed:
        self.offered = [frozenset(S) for S in _candidates(offers)]
        return self._Z


def _candidates(offers: Mapping[Listed, Sequence[Element]]) -> list[Listed]:
    return [*offers, *((*S, u) for S in offers for u in offers[S])]


def one_move_bounds_the_rest() -> Check:
    """Scale f so that Δ(Z), the largest rise of one move, is at most 1."""
    matroids = dp.UniformMatroid(4, 2), dp.PartitionMatroid([[0, 1], [2, 3]], [1, 1]), DOUBLED_SIDE

    def can_exceed(matroid: dp.Matroid, bound: Fraction) -> bool:
        f, sets = AnySubmodular(matroid.elements, monotone=False), list(matroid.independent_sets())
        value = f.values
        return any(
            f.can(excess > rational(bound), *(value[S] - value[Z] <= 1 for S in _Moves(matroid, Z).offered))
            for Z, best in product(sets, sets)
            for excess in (value[Z | best] + value[Z & best] - 2 * value[Z], value[Z & best] - value[Z])
        )

    return Check(
        name="one move bounds the rest",
        evidence=Evidence.SOLVER,
        scope="all non-negative submodular functions on four elements, and all Z and O in three matroids",
        holds=not any(can_exceed(matroid, Fraction(matroid.rank)) for matroid in matroids),
        slack="none: r·Δ(Z) is attained",
        twin="0.99·r·Δ(Z)",
        twin_rejected=all(can_exceed(matroid, Fraction(99, 100) * matroid.rank) for matroid in matroids),
    )


def a_random_step_is_nearly_a_local_optimum() -> Check:
    """E Δ(Z) against OPT/K + ln(M)/ε₁, from the exact law of the search. One element is worth `lead`."""
    matroid, moves = dp.UniformMatroid(8, 1), 3
    candidates = len(matroid.elements) + 1

    class Draws:
        def __init__(self, lead: float, choices: Choices) -> None:
            self._lead, self._choices = lead, choices

        def draw(self, offers: Mapping[Listed, Sequence[Element]]) -> Listed:
            scores = {S: self._lead * (0 in S) for S in _candidates(offers)}
            return self._choices.exponential_mechanism(scores, 2, 1)  # so that ε₁ = 1

    def mean_rise_left(lead: float) -> float:
        def misses(choices: Choices) -> int:
            return sum(0 not in Z for Z in private_local_search(Draws(lead, choices), matroid, moves)[:-1])

        return lead * math.fsum(p * count for count, p in distribution(misses).items()) / moves

    beyond = max(mean_rise_left(lead) - lead / moves for lead in (1, 2, 3, 20)) / math.log(candidates)
    return Check(
        name="a random step is nearly a local optimum",
        evidence=Evidence.EXHAUSTIVE,
        scope=f"every path of {moves} moves among {candidates} sets, for four sizes of the optimum",
        holds=beyond <= 1,
        slack=f"the noise costs at most {beyond:.3f} of ln(M)/ε₁",
        twin="0.3 of that term",
        twin_rejected=beyond > 0.3,
    )


def it_meets_its_guarantee() -> Check:
    """All three parts together. A crowd is against the one element, and she is for it."""

    def law(present: int) -> PublicLaw:
        f = dp.ValueTable([{(): 1, "a": 0}, {(): 0, "a": 1}], elements="a", counts=[60, present])
        run = partial(dp.private_aided_continuous_greedy, epsilon=1, delta=1e-9, rounds=2)
        return public_law(partial(run, f, dp.UniformMatroid("a", 1)))

    without, with_her = law(0), law(1)
    with patch.object(rivals, "split", lambda budget, share: (budget, budget)):
        unshared = law(0), law(1)
    return Check(
        name="the printed guarantee",
        evidence=Evidence.EXHAUSTIVE,
        scope="the exact law of the public function on one element, at T = 2, with and without one person",
        holds=meets_guarantee(without, with_her),
        slack=f"the largest loss is {share_of_epsilon(without, with_her):.3f} of ε",
        twin="each part spends the whole of ε",
        twin_rejected=share_of_epsilon(*unshared) > 1,
    )


def _checks(deep: bool) -> Iterator[Check]:
    yield one_move_bounds_the_rest()
    yield a_random_step_is_nearly_a_local_optimum()
    yield it_meets_its_guarantee()


CLAIM = Claim(
    id="private-aided",
    statement="A random step of a private local search is nearly a local optimum on average. With it in "
    "place of an exact one, aided measured continuous greedy is private and keeps its factor of 0.385.",
    source="beyond the paper, after Buchbinder and Feldman (2019)",
    functions=(
        "dpsubmod.private_aided_continuous_greedy",
        "dpsubmod.algorithms.private_local_search.private_local_search",
    ),
    chapter="beyond/other-rows",
    checks=_checks,
)
