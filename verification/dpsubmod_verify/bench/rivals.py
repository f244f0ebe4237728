"""Lazy greedy on facility location, against that of two libraries. The `crosscheck` extra installs them."""

import importlib
import statistics
import warnings
from collections.abc import Sequence
from functools import partial
from importlib.util import find_spec
from typing import Any

import numpy as np

from dpsubmod import FacilityLocation, UniformMatroid, greedy, lazy_greedy
from dpsubmod.scores.arrays import Floats
from dpsubmod_verify.bench.agreement import DisagreementError
from dpsubmod_verify.bench.report import Measurement
from dpsubmod_verify.bench.timing import median_seconds, seconds
from dpsubmod_verify.bench.workload import distinct_sites, values_for
from dpsubmod_verify.experiments.pickups import Pickups

RIVALS = ("submodlib", "apricot")
# submodlib computes in single precision, so near ties can fall another way.
TOLERANCE = 1e-4


def rivals_are_installed() -> bool:
    """Whether the race can be run."""
    return all(map(find_spec, RIVALS))


def _ours(values: Floats, rank: int, algorithm: Any = lazy_greedy) -> Sequence[int]:
    return list(algorithm(FacilityLocation(values), UniformMatroid(values.shape[1], rank)).picks[0])


def _submodlib(values: Floats, rank: int) -> Sequence[int]:
    m, n = values.shape
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        f = importlib.import_module("submodlib").FacilityLocationFunction(
            n=n, mode="dense", sijs=values, separate_rep=True, n_rep=m
        )
    return [u for u, _ in f.maximize(budget=rank, optimizer="LazyGreedy", show_progress=False)]


def _apricot(by_site: Floats, rank: int, compiled: list[float]) -> Sequence[int]:
    """apricot compiles its loops anew in every fit. The time that the rest takes is added to `compiled`."""
    # The metric "precomputed" insists on a square table.
    selection = importlib.import_module("apricot").FacilityLocationSelection(
        rank, metric="ignore", optimizer="lazy"
    )
    compile_loops, compiling = selection._initialize, []
    selection._initialize = lambda table: compiling.append(seconds(partial(compile_loops, table)))
    compiled.append(seconds(partial(selection.fit, by_site)) - sum(compiling))
    return list(selection.ranking)


def lazy_race(
    pickups: Pickups,
    *,
    agents: int = 10_000,
    grid: tuple[int, int] = (40, 25),
    rank: int = 50,
    repeats: int = 5,
) -> list[Measurement]:
    """The faster library's time over ours, each from the array to the picks."""
    if not rivals_are_installed():
        return []
    values, compiled = values_for(pickups, distinct_sites(*grid), agents), list[float]()
    runs = {
        "lazy_greedy": partial(_ours, values, rank),
        "greedy": partial(_ours, values, rank, greedy),
        "submodlib": partial(_submodlib, values, rank),
        "apricot": partial(_apricot, np.ascontiguousarray(values.T), rank, compiled),
    }
    worth = {
        name: values[:, run()].max(axis=1).sum() for name, run in runs.items()
    }  # which also warms them up
    for name, value in worth.items():
        if abs(value - worth["greedy"]) > TOLERANCE * worth["greedy"]:
            raise DisagreementError(
                f"the set of {name} is worth {value:.7g}, and greedy's {worth['greedy']:.7g}"
            )
    medians = median_seconds([lambda _, run=run: run() for run in runs.values()], repeats)
    times = dict(zip(runs, medians, strict=True))
    details = {f"{name}_seconds": time for name, time in times.items()}
    return [
        Measurement(
            "lazy-greedy",
            f"lazy greedy against the faster library, m = {agents:,}, n = {values.shape[1]:,}, r = {rank}",
            min(times[name] for name in RIVALS) / times["lazy_greedy"],
            "×",
            at_least=3,
            details=details | {"apricot_compiled_seconds": statistics.median(compiled), "repeats": repeats},
        )
    ]
