"""Work besides Algorithm 1 on facility location that has a target of its own."""

import math
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np

import dpsubmod as dp
from dpsubmod.scores.arrays import Floats
from dpsubmod_verify.bench.agreement import DisagreementError
from dpsubmod_verify.bench.report import Measurement
from dpsubmod_verify.bench.timing import median_seconds, seconds

PRIVACY: dict[str, Any] = {"epsilon": 1, "delta": 1e-6, "seed": 0}


def _ratio(id: str, case: str, times: list[float], at_most: float) -> Measurement:
    details = {"seconds": times[0], "other_seconds": times[1]}
    return Measurement(id, case, times[0] / times[1], "×", at_most=at_most, details=details)


def _best_three(values: Floats) -> float:
    """The optimum at rank 3, as a NumPy user would find it."""
    sites = np.ascontiguousarray(values.T)
    pairs = combinations(range(len(sites) - 1), 2)
    return float(
        max(np.maximum(np.maximum(sites[a], sites[b]), sites[b + 1 :]).sum(axis=1).max() for a, b in pairs)
    )


def brute_force(*, agents: int = 1000, n: int = 100) -> list[Measurement]:
    """Our time over that of plain NumPy, which knows the objective and the matroid."""
    values = np.random.default_rng(0).random((agents, n))
    ours = partial(dp.brute_force_optimum, f := dp.FacilityLocation(values), dp.UniformMatroid(n, 3))
    if not np.isclose(f(ours().selected), _best_three(values), rtol=1e-12):
        raise DisagreementError("plain NumPy finds another optimum than brute force")
    times = median_seconds([lambda _: ours(), lambda _: _best_three(values)], 5)
    return [_ratio("brute-force", f"brute force over plain NumPy, m = {agents:,}, r = 3", times, 5)]


def aided_greedy(*, agents: int = 5000, rank: int = 10) -> list[Measurement]:
    """The time for four times the rank."""
    f = dp.FacilityLocation(np.random.default_rng(0).random((agents, 100)))

    def run(r: int, seed: int) -> object:
        return dp.aided_measured_continuous_greedy(f, dp.UniformMatroid(100, r), seed=seed)

    times = median_seconds([partial(run, 4 * rank), partial(run, rank)], 5)
    return [_ratio("aided-rank", f"aided greedy, m = {agents:,}, r = {4 * rank} over r = {rank}", times, 9)]


def own_objective(*, agents: int = 5000, n: int = 60, rank: int = 10) -> list[Measurement]:
    """Probabilistic coverage as one formula, and as one function for each person."""
    reach, matroid = np.random.default_rng(0).random((n, agents)) / 5, dp.UniformMatroid(n, rank)

    def reached(y: Floats) -> Any:
        return 1 - (1 - reach[y > 0] * y[y > 0, None]).prod(axis=0)

    def person(missed: list[float]) -> Any:
        return lambda S: 1 - math.prod([missed[u] for u in S])

    def timed(f: dp.Objective, samples: int | None) -> float:
        return seconds(lambda: dp.private_continuous_greedy(f, matroid, samples=samples, **PRIVACY))

    vector = partial(dp.VectorObjective, reached, elements=n, monotone=True)
    functions = dp.SetFunctions(list(map(person, (1 - reach.T).tolist())), elements=n, monotone=True)
    case, times = f"VectorObjective, m = {agents:,}", [timed(vector(), 100), timed(functions, 100)]
    return [
        Measurement(
            "vector-formula", f"{case}, multilinear", timed(vector(multilinear=True), None), "s", at_most=2
        ),
        _ratio("vector-sampled", f"{case}, over SetFunctions, s = 100", times, 0.1),
    ]
