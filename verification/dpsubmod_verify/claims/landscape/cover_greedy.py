"""Cover greedy is private by composition over its rounds, and its factor nears 1 − 1/e."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import combinations, pairwise

import z3

import dpsubmod as dp
from dpsubmod.algorithms.cover_greedy import coarsest_cover, cover_greedy
from dpsubmod.elements import Element, subsets
from dpsubmod.runs.gains import exact_extension
from dpsubmod_verify.claims.entry import Check, Claim, Evidence
from dpsubmod_verify.evidence.privacy.low_sensitivity import EPSILON, check_pairs, extreme_neighbours
from dpsubmod_verify.evidence.privacy.public_calls import honest_objectives, lying_objectives
from dpsubmod_verify.evidence.privacy.public_laws import PublicLaw, public_law
from dpsubmod_verify.evidence.symbolic.linear_forms import AnySubmodular, rational
from dpsubmod_verify.evidence.utility.instances import DOUBLED_SIDE
from dpsubmod_verify.law import paths
from dpsubmod_verify.law.walk import OwnBody

_ONE_OF_TWO = dp.UniformMatroid(2, 1)


def low_sensitivity_is_enough(deep: bool) -> Check:
    """A slope can move by all of 2λ, but two slopes move apart by all of 4λ only late in a run."""
    run = partial(dp.private_cover_greedy, matroid=_ONE_OF_TWO, rounds=5 if deep else 3)
    pairs = extreme_neighbours(run, {0: 0, 1: 160}, list(subsets(range(2))))
    return check_pairs("low sensitivity", "one of two elements, with values moved by ±λ", pairs, 0.65)


def a_base_adds_up_its_slopes() -> Check:
    """In the first round every slope subtracts the same f(∅), so half of the ε goes unused."""
    run = partial(dp.private_cover_greedy, matroid=dp.UniformMatroid(4, 2), rounds=1)
    pairs = extreme_neighbours(run, {0: 0, 1: 0, 2: 80, 3: 80}, [frozenset([u]) for u in range(4)])
    return check_pairs("rank 2", "two of four elements, with values moved by ±λ", pairs, 0.49)


def any_agent_is_clipped() -> Check:
    """A crowd makes some bases unlikely. Then one of two more agents is added, or replaces the other."""

    def law(f: dp.Objective, counts: list[int]) -> PublicLaw:
        agents = f.with_counts(counts)
        return public_law(lambda: dp.private_cover_greedy(agents, _ONE_OF_TWO, epsilon=EPSILON, rounds=2))

    pairs = [
        pair
        for f in (*honest_objectives(), *lying_objectives())
        for pair in combinations([law(f, [300, *extra]) for extra in ((0, 0), (1, 0), (0, 1))], 2)
    ]
    scope = "every kind of sum over people, with λ ≠ 1; some agents are out of range or give no number"
    return check_pairs("any agent", scope, pairs, 0.49)


def every_round_closes_the_gap(deep: bool) -> Check:
    """A round gains η⟨1_B, ∇F⟩, less η²·OPT for each pair in B. The steepest base's slopes span the gap."""
    matroid, T = (DOUBLED_SIDE if deep else dp.UniformMatroid(3, 2)), 3
    f, eta, cover = AnySubmodular(matroid.elements, monotone=True), Fraction(1, T), coarsest_cover(matroid)
    optimum = z3.Real("OPT")
    setting = [
        *(f.values[frozenset(B)] <= optimum for B in cover),
        z3.Or([f.values[frozenset(B)] == optimum for B in cover]),
    ]

    def can_fail(y: dict[Element, Fraction], after: dict[Element, Fraction], share: Fraction) -> bool:
        slopes = [z3.Sum([f.gain(y, u, eta) for u in B]) for B in (*cover, [u for u in y if after[u] > y[u]])]
        chosen, curvature = slopes.pop(), rational(share * math.comb(matroid.rank, 2) * eta**2) * optimum
        gains_too_little = f.extension(after) - f.extension(y) < chosen - curvature
        none_is_steep = z3.And([slope < rational(eta) * (optimum - f.extension(y)) for slope in slopes])
        return f.can(*setting, z3.Or(gains_too_little, none_is_steep))

    def points(bases: Sequence[Sequence[Element]]) -> list[tuple[Fraction, ...]]:
        return [tuple(eta * sum(u in B for B in bases[:t]) for u in matroid.elements) for t in range(T + 1)]

    flat = exact_extension(dp.Coverage([], elements=matroid.elements))
    runs = [
        path.value
        for path in paths(OwnBody(partial(cover_greedy, flat, matroid, cover, T, 0.0)), rounding=False)
    ]
    steps = {step for run in runs for step in pairwise(points(run.picks))}
    moves = [[dict(zip(matroid.elements, y, strict=True)) for y in step] for step in steps]
    return Check(
        name="every round closes the gap",
        evidence=Evidence.SOLVER,
        scope=f"all monotone submodular functions on {len(matroid.elements)} elements at rank 2, and all "
        f"{len(steps)} moves of the body with T = {T}",
        holds=all(tuple(run.y.values()) == points(run.picks)[-1] for run in runs)
        and not any(can_fail(y, after, Fraction(1)) for y, after in moves),
        slack="none: when any one element is worth OPT, the first round loses all of η²·OPT",
        twin="0.99 of that loss",
        twin_rejected=any(can_fail(y, after, Fraction(99, 100)) for y, after in moves),
    )


def _checks(deep: bool) -> Iterator[Check]:
    yield low_sensitivity_is_enough(deep)
    yield a_base_adds_up_its_slopes()
    yield any_agent_is_clipped()
    yield every_round_closes_the_gap(deep)


CLAIM = Claim(
    id="cover-greedy",
    statement="Drawing a whole base in each of T rounds, with the sensitivity 2rλ, meets the printed "
    "guarantee for any objective of low sensitivity. For monotone f the factor is (1 − 1/e)(1 − r(r − "
    "1)/2T).",
    source="Table 1, after Rafiey and Yoshida (2020)",
    functions=("dpsubmod.algorithms.cover_greedy.cover_greedy", "dpsubmod.private_cover_greedy"),
    chapter="beyond/other-rows",
    checks=_checks,
)
