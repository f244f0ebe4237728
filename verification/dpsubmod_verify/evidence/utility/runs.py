"""Hold runs to a utility bound: on the exact law where that is small, and by sampling elsewhere."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np

from dpsubmod.algorithms.greedy import greedy
from dpsubmod.algorithms.random_basis import random_basis
from dpsubmod.extensions import Extension
from dpsubmod.extensions.sampled import algorithm_1_samples, algorithm_2_samples
from dpsubmod.privacy.choices import RandomChoices
from dpsubmod.runs.gains import exact_extension
from dpsubmod_verify import confidence
from dpsubmod_verify.evidence.check import Check, Evidence
from dpsubmod_verify.evidence.utility.bounds import UtilityBound
from dpsubmod_verify.evidence.utility.grid_proxy import Grid, GridExtension, levels_of
from dpsubmod_verify.evidence.utility.instances import Example
from dpsubmod_verify.law import Body, CachedExtension, body_of, law_of

GAMMA = 0.1
# The chance that one confidence bound is wrong. With no failures, 66 runs put the rate below γ.
ALPHA = 1e-3
FEWEST_RUNS = 70

RANDOM_BASE, GREEDY, AS_PRINTED = "a random base", "plain greedy", "Algorithm 2 without dummies"
Row: TypeAlias = dict[str, Any]


def line_3_samples(example: Example, T: int, *, measured: bool) -> int:
    """The s of Algorithm 1, or of Algorithm 2 if `measured`."""
    line_3 = algorithm_2_samples if measured else algorithm_1_samples
    return line_3(rank=example.matroid.rank, rounds=T, n=len(example.matroid.elements), gamma=GAMMA)


def bound_for(example: Example, T: int, epsilon0: float, *, measured: bool) -> UtilityBound:
    """The theorem's promise on this instance, with the optimum found by brute force."""
    n, r = len(example.matroid.elements), example.matroid.rank
    return UtilityBound(
        optimum=example.optimum(), n=n, rank=r, rounds=T, epsilon0=epsilon0, measured=measured
    )


def _bodies(G: Extension, example: Example, bound: UtilityBound) -> dict[str, Body]:
    """The real algorithm, and those that might pass for it."""
    matroid, T, epsilon0 = example.matroid, bound.rounds, bound.epsilon0
    algorithm = "measured-greedy" if bound.measured else "continuous-greedy"
    return {
        "real": body_of(algorithm, G, matroid, epsilon0=epsilon0, rounds=T),
        AS_PRINTED: body_of("measured-greedy", G, matroid, epsilon0=epsilon0, rounds=T, dummies=False),
        RANDOM_BASE: lambda choices: random_basis(matroid, choices),
        GREEDY: lambda choices: greedy(G, matroid),
    }


def _judge_law(body: Body, F: Extension, bound: UtilityBound) -> Row:
    law = law_of(body, F, rounding=False)
    outcomes = sorted((F.value(law.points[picks]), p) for picks, p in law.picks.items())
    values, chances = np.array(outcomes).T
    failure = math.fsum(chances[values < bound.likely(GAMMA)])
    return {
        "mean": law.expected_extension / bound.optimum,
        "quantile": float(values[np.searchsorted(chances.cumsum(), GAMMA, side="right")]) / bound.optimum,
        "failure": failure,
        "meets": [failure <= GAMMA, law.expected_extension >= bound.mean()],
    }


def check_exact_law(
    example: Example,
    T: int,
    epsilons0: Sequence[float],
    twins: Sequence[str],
    *,
    measured: bool,
    noisier: float,
) -> Check:
    """Both bounds against the exact law at each ε₀. The `twins` must miss both at the last, largest ε₀.

    Those test the approximation factor. The noise term has a twin of its own: the real algorithm, run at
    only the share `noisier` of the ε₀ in the bound, must miss one of them at some ε₀.
    """
    F = CachedExtension(exact_extension(example.objective))
    bounds = [bound_for(example, T, epsilon0, measured=measured) for epsilon0 in epsilons0]
    rows: list[Row] = [
        _judge_law(_bodies(F, example, bound)["real"], F, bound)
        | {
            "epsilon0": bound.epsilon0,
            "likely_bound": bound.likely(GAMMA) / bound.optimum,
            "mean_bound": bound.mean() / bound.optimum,
        }
        for bound in bounds
    ]
    rivals = {twin: _judge_law(_bodies(F, example, bounds[-1])[twin], F, bounds[-1]) for twin in twins}

    def is_too_noisy_for(bound: UtilityBound) -> bool:
        body = _bodies(F, example, replace(bound, epsilon0=noisier * bound.epsilon0))["real"]
        return not all(_judge_law(body, F, bound)["meets"])

    too_noisy = any(is_too_noisy_for(bound) for bound in bounds if bound.likely(GAMMA) > 0)
    return Check(
        name="the exact law",
        evidence=Evidence.EXHAUSTIVE,
        scope=f"every path on {example.name} at T = {T}, for {len(rows)} values of ε₀, with γ = {GAMMA}",
        holds=all(all(row["meets"]) for row in rows) and rows[-1]["likely_bound"] > 0,
        slack=f"E F(y) is at least {min(row['mean'] - row['mean_bound'] for row in rows):.3f} of the optimum "
        "above its bound",
        twin=f"{' and '.join(twins)}, for the factor; picks at {noisier} of ε₀, for the noise term "
        "(coarse, since that term allows for the worst scores at every pick)",
        twin_rejected=too_noisy and not any(any(row["meets"]) for row in rivals.values()),
        data={"rounds": T, "gamma": GAMMA, "optimum": bounds[0].optimum, "rows": rows, "twins": rivals},
    )


def _source_of_gains(example: Example, T: int, *, measured: bool, proxy: bool) -> Callable[[], Extension]:
    """F every time, or a newly drawn G every time."""
    if not proxy:
        F = CachedExtension(exact_extension(example.objective))
        return lambda: F
    grid, random = Grid(example.objective, levels_of(T, measured=measured)), np.random.default_rng(1)
    samples = line_3_samples(example, T, measured=measured)
    return lambda: GridExtension(grid, grid.draw(samples, random))


def check_sampled_runs(
    example: Example, T: int, epsilon0: float, twins: Sequence[str], *, runs: int, measured: bool, proxy: bool
) -> Check:
    """The real body must miss the bound with probability at most γ, and each twin with more."""
    bound, names = bound_for(example, T, epsilon0, measured=measured), ["real", *twins]
    F, choices = exact_extension(example.objective), RandomChoices(seed=1)
    draw = _source_of_gains(example, T, measured=measured, proxy=proxy)
    ratios: dict[str, list[float]] = {name: [] for name in names}
    for _ in range(runs):
        bodies = _bodies(draw(), example, bound)
        for name in names:
            ratios[name].append(F.value(bodies[name](choices).y) / bound.optimum)
    promised = (bound.likely_with_proxy if proxy else bound.likely)(GAMMA) / bound.optimum
    failures = {name: sum(ratio < promised for ratio in ratios[name]) for name in names}
    gains = f"a new G of {line_3_samples(example, T, measured=measured):,} vectors" if proxy else "F"
    return Check(
        name="runs with G at line 3's s" if proxy else "runs with the exact F",
        evidence=Evidence.SAMPLED,
        scope=f"{runs} runs with {gains} on {example.name}, at T = {T} and γ = {GAMMA}; "
        f"each failure rate is bounded with confidence {1 - ALPHA}",
        holds=promised > 0 and confidence.upper_bound(failures["real"], runs, ALPHA) <= GAMMA,
        slack=f"the worst run is {min(ratios['real']) - promised:.3f} of the optimum above the bound",
        twin=" and ".join(twins),
        twin_rejected=all(confidence.lower_bound(failures[twin], runs, ALPHA) > GAMMA for twin in twins),
        data={"rounds": T, "epsilon0": epsilon0, "gamma": GAMMA, "bound": promised, "ratios": ratios},
    )
