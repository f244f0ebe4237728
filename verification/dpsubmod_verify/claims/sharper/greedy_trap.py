"""Greedy's factor ½ under a matroid is tight, with or without privacy, and Algorithm 1 escapes it."""

from collections.abc import Iterator
from fractions import Fraction

import sympy

from dpsubmod import Matroid, PartitionMatroid, UniformMatroid, greedy
from dpsubmod_verify.claims.entry import Check, Claim, Evidence
from dpsubmod_verify.evidence.symbolic.steps import check_steps, inequality, limit
from dpsubmod_verify.evidence.symbolic.worst_case import worst_ratio
from dpsubmod_verify.evidence.utility.bounds import monotone_factor
from dpsubmod_verify.evidence.utility.instances import DOUBLED_SIDE, trap
from dpsubmod_verify.law import exact_law

_HALF = Fraction(1, 2)


def ratio_in_the_limit() -> Check:
    """In the paper's instance f(A) = f(C) = 1 − x and f(B) = f(AB) = 1, while f(AC) = 2 − 2x."""
    x = sympy.Symbol("x", positive=True)
    ratio = 1 / (2 - 2 * x)
    return check_steps(
        "the ratio's limit",
        "all margins x in (0, ½)",
        inequality("greedy's set is not the best", ratio < 1, given=[2 * x < 1]),
        limit("as B's margin vanishes", ratio, x, 0, sympy.S.Half),
    )


def greedy_falls_in() -> Check:
    """The package's greedy on the trap, with one person as bait."""
    sizes = [10**k for k in range(1, 7)]

    def is_trapped(people: int, matroid: Matroid) -> bool:
        example = trap(people, 1)._replace(matroid=matroid)
        value = example.objective(greedy(example.objective, matroid).selected)
        return (value, example.optimum()) == (people + 1, 2 * people)

    return Check(
        name="greedy falls in",
        evidence=Evidence.EXHAUSTIVE,
        scope=f"the trap with p = 10 to {sizes[-1]:,} people on each side",
        holds=all(is_trapped(people, trap(1, 1).matroid) for people in sizes),
        slack="none: it gets p + 1 of 2p",
        twin="any two of the three elements, with no partition",
        twin_rejected=not any(is_trapped(people, UniformMatroid("ABC", 2)) for people in sizes),
        data={"people": sizes, "ratios": [(people + 1) / (2 * people) for people in sizes]},
    )


def nothing_is_worse(deep: bool = False) -> Check:
    """The least ratio of the greedy body, over all functions and all ways to break ties."""
    matroids = [
        trap(1, 1).matroid,
        DOUBLED_SIDE,
        PartitionMatroid(["ab", "cd", "e"][: 2 + deep], [1] * (2 + deep)),
    ]
    ratios = [worst_ratio("private-greedy", matroid, 1) for matroid in matroids]
    return Check(
        name="the worst ratio is exactly ½",
        evidence=Evidence.SOLVER,
        scope=f"all monotone submodular functions on {len(matroids)} matroids with up to {4 + deep} elements",
        holds=all(ratio >= _HALF for ratio in ratios),
        slack="none: ½ is attained",
        twin="the ratio 0.501, or any other above ½, on each matroid",
        twin_rejected=not any(ratio > _HALF for ratio in ratios),
        data={"ratios": list(map(float, ratios))},
    )


def algorithm_1_escapes(deep: bool = False) -> Check:
    """More people make the noise matter less. That sinks private greedy, and leaves Algorithm 1 standing."""
    T, scales = 3, [round(10 ** (k / (4 if deep else 2))) for k in range(13 if deep else 7)]

    def share(scale: int, algorithm: str) -> float:
        _, f, matroid = example = trap(100 * scale, scale)
        law = exact_law(f, matroid, algorithm=algorithm, epsilon0=0.1, rounds=T)
        return law.expectation(f) / example.optimum()

    ours, theirs = ([share(k, name) for k in scales] for name in ("continuous-greedy", "private-greedy"))
    return Check(
        name="Algorithm 1 escapes",
        evidence=Evidence.EXHAUSTIVE,
        scope=f"every path on the trap at T = {T} and ε₀ = 0.1, for {len(scales)} sizes of population",
        holds=min(ours) >= monotone_factor(T),
        slack=f"E f(S) is at least {min(ours):.3f} of the optimum, against the factor {monotone_factor(T)}",
        twin=f"private greedy, which falls to {theirs[-1]:.3f}",
        twin_rejected=min(theirs) < monotone_factor(T),
        data={"people": [201 * k for k in scales], "continuous-greedy": ours, "private-greedy": theirs},
    )


def _checks(deep: bool) -> Iterator[Check]:
    yield ratio_in_the_limit()
    yield greedy_falls_in()
    yield nothing_is_worse(deep)
    yield algorithm_1_escapes(deep)


CLAIM = Claim(
    id="greedy-trap",
    statement="Under a partition matroid on three elements, greedy and private greedy can be held as near to "
    "½ of the optimum as one likes. Algorithm 1 does better on the same instance.",
    source="Experiments, partition matroid constraint",
    functions=("dpsubmod.algorithms.greedy.greedy", "dpsubmod.algorithms.private_greedy.private_greedy"),
    chapter="foundations/greedy",
    checks=_checks,
)
