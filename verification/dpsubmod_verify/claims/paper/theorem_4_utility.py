"""Theorem 4, utility: the value that Algorithm 2 reaches with dummies, with explicit constants."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import product

import numpy as np
import sympy
import z3
from sympy import E, exp, oo

from dpsubmod import UniformMatroid
from dpsubmod.elements import Subset
from dpsubmod.extensions import Point
from dpsubmod_verify.claims.entry import Check, Claim, Evidence
from dpsubmod_verify.evidence.symbolic.algebra import Expression
from dpsubmod_verify.evidence.symbolic.linear_forms import AnySubmodular, rational
from dpsubmod_verify.evidence.symbolic.steps import check_steps, identity, inequality, limit
from dpsubmod_verify.evidence.symbolic.worst_case import every_run
from dpsubmod_verify.evidence.utility.bounds import measured_factor
from dpsubmod_verify.evidence.utility.grid_proxy import levels_of
from dpsubmod_verify.evidence.utility.instances import graphic_spoiler, spoiler, trap
from dpsubmod_verify.evidence.utility.proxy_error import check_gain_errors
from dpsubmod_verify.evidence.utility.runs import (
    AS_PRINTED,
    FEWEST_RUNS,
    RANDOM_BASE,
    check_exact_law,
    check_sampled_runs,
)
from dpsubmod_verify.evidence.utility.worst_function import check_worst_function

_TWINS = (RANDOM_BASE, AS_PRINTED)
eta, r, L = sympy.symbols("eta r L", positive=True)
t, T = sympy.symbols("t T", positive=True, integer=True)


def _after(rounds: Expression) -> Expression:
    """The solution of (1 + η)c_t = c_{t−1} + η(1 − η)^t that starts from 0."""
    return (1 - eta) * ((1 + eta) ** -rounds - (1 - eta) ** rounds) / eta


def recurrence() -> Check:
    """A round gives (1 + η)F_t ≥ F_{t−1} + η(1 − η)^t·f(OPT) − rΔ."""
    height = 1 - (1 - eta) ** (t - 1)
    return check_steps(
        "the recurrence and its limit",
        "all T",
        identity(
            "a coordinate that is picked in every round", height + eta * (1 - height), 1 - (1 - eta) ** t
        ),
        identity("the solution starts at 0", sympy.Subs(_after(t), t, 0), 0),
        identity("it meets the recurrence", (1 + eta) * _after(t), _after(t - 1) + eta * (1 - eta) ** t),
        identity("at η = 1/T it ends at the factor", _after(T).subs(eta, 1 / T), measured_factor(T)),
        limit("the factor's limit", measured_factor(T), T, oo, 1 / E),
        inequality(
            "as (1 − η²)^T ≤ e^−η ≤ 1/(1 + η), the factor is within 2η/e of its limit",
            (1 - eta) * (1 - exp(-eta)) / eta >= 1 - 2 * eta,
            given=[eta <= 1],
        ),
        inequality(
            "line 3's s gives Hoeffding's bound an exponent of 24rTL or more, where L = ln(n/γ)",
            2 * 48 * r**3 * T**7 * L / (r * T**2 * (T + 1)) ** 2 >= 24 * r * T * L,
        ),
    )


def stays_low(deep: bool = False) -> Check:
    """The real body keeps max y ≤ 1 − (1 − η)^t through round t, which is what the recurrence assumes."""
    matroid, most = spoiler(1).matroid, 4 if deep else 3
    heights: set[tuple[Fraction, Fraction]] = set()  # max y at the end of a round, and its ceiling
    for rounds in range(2, most + 1):
        ceilings = levels_of(rounds, measured=True)
        for run, offers in every_run("measured-greedy", matroid, rounds):
            ends = [*(offer.y for offer in offers[matroid.rank :: matroid.rank]), run.y]
            heights |= {(Fraction(max(y.values())), ceilings[k]) for k, y in enumerate(ends, 1)}
    excess = max(height - ceiling for height, ceiling in heights)
    return Check(
        name="no coordinate rises too fast",
        evidence=Evidence.EXHAUSTIVE,
        scope=f"every round of every path on two elements at rank 2, for T from 2 to {most}",
        holds=excess <= 0,
        slack=f"in exact fractions, max y less its ceiling is at most {excess}",
        twin="0.999 of the ceiling, in every round",
        twin_rejected={ceiling for height, ceiling in heights if height > 0.999 * ceiling}
        == {ceiling for _, ceiling in heights},
    )


def optimum_survives(deep: bool = False) -> Check:
    """F(y ∨ 1_O) ≥ (1 − max y)·f(O) (Feldman, Naor and Schwartz), which takes monotonicity's place."""
    n, levels = 4 if deep else 3, levels_of(3, measured=True)
    f = AnySubmodular(range(n), monotone=False)

    def has_counterexample(weight_of_height: Fraction) -> bool:
        for heights in product(levels, repeat=n):
            share = rational(1 - weight_of_height * max(heights))
            joined: dict[Subset, Point] = {
                S: {u: 1 if u in S else heights[u] for u in range(n)} for S in f.values
            }
            if f.can(z3.Or([f.extension(joined[S]) < share * value for S, value in f.values.items()])):
                return True
        return False

    return Check(
        name="the optimum survives a low point",
        evidence=Evidence.SOLVER,
        scope=f"all non-negative submodular functions on {n} elements, all sets O, "
        f"and {len(levels) ** n} points",
        holds=not has_counterexample(Fraction(1)),
        slack="none: the twin shows that it is tight",
        twin="1 − 0.99·max y",
        twin_rejected=has_counterexample(Fraction(99, 100)),
    )


def worst_function(deep: bool = False) -> Check:
    """The factor against every function on two matroids, or on three."""
    matroids = {
        "the spoiler's matroid": (spoiler(1).matroid, range(2, 4 + deep)),
        "the trap's matroid": (trap(1, 1).matroid, range(2, 3 + deep)),
    }
    if deep:
        matroids["any two of four"] = UniformMatroid(4, 2), range(2, 3)
    return check_worst_function(matroids, measured=True)


def exact_runs(deep: bool = False) -> Check:
    """Both bounds against the exact law, from where they are empty to where they need the dummies."""
    epsilons0 = np.geomspace(1e-5, 0.1, 13 if deep else 9).tolist()
    return check_exact_law(
        spoiler(400_000), 4 if deep else 3, epsilons0, _TWINS, measured=True, noisier=0.003
    )


def sampled_runs(deep: bool = False) -> Check:
    """A graphic matroid of rank 3, beyond the reach of the exact law."""
    example, runs = graphic_spoiler(2_000_000), 1000 if deep else FEWEST_RUNS
    return check_sampled_runs(example, 10, 0.01, _TWINS, runs=runs, measured=True, proxy=False)


def every_point_at_once(deep: bool = False) -> Check:
    """Lemma 1's counterpart: at Algorithm 2's s, every gain of G is within η·f(OPT)/(rT) of the true one."""
    cases = [(spoiler(1), 3), (graphic_spoiler(1), 2), *([(graphic_spoiler(1), 4)] if deep else [])]
    return check_gain_errors(cases, 2000 if deep else 140, measured=True)


def sampled_runs_with_proxy(deep: bool = False) -> Check:
    """The algorithm with a new G for each run, at line 3's s."""
    example, runs = spoiler(20_000_000), 1000 if deep else FEWEST_RUNS
    return check_sampled_runs(example, 20, 0.01, _TWINS, runs=runs, measured=True, proxy=True)


def _checks(deep: bool) -> Iterator[Check]:
    yield recurrence()
    yield stays_low(deep)
    yield optimum_survives(deep)
    yield worst_function(deep)
    yield exact_runs(deep)
    yield sampled_runs(deep)
    yield every_point_at_once(deep)
    yield sampled_runs_with_proxy(deep)


CLAIM = Claim(
    id="theorem-4-utility",
    statement="With probability 1 − γ, Algorithm 2 with r dummies and the exact F reaches F(y) ≥ c·f(OPT) − "
    "(2rT/ε₀)·ln((n + r)rT/γ), where c = Σ_t η(1 − η)^t/(1 + η)^(T−t+1) ≥ (1 − 2η)/e. With G at line 3's s, "
    "c − 2η replaces c, and γ/2 replaces γ in the logarithm.",
    source="Theorem 4",
    functions=("dpsubmod.algorithms.measured_continuous_greedy.algorithm_2",),
    chapter="proofs/utility-non-monotone",
    checks=_checks,
)
