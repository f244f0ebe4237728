"""The demo's comparison: each algorithm, many times, on generated pickups under two constraints."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import count, product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dpsubmod.algorithms.dummies import Dummy, MatroidWithDummies
from dpsubmod.algorithms.random_basis import random_basis
from dpsubmod.algorithms.swap_rounding import swap_rounding
from dpsubmod.algorithms.thinning import thin
from dpsubmod.apps.methods import HISTOGRAM, choose_sites
from dpsubmod.apps.plots.pictures import Target
from dpsubmod.elements import Subset
from dpsubmod.files.points import Points, Sites
from dpsubmod.geography import L1_DEGREES, l1_values, on_the_strip
from dpsubmod.matroids import Matroid, PartitionMatroid, UniformMatroid
from dpsubmod.objectives import FacilityLocation
from dpsubmod.privacy.choices import RandomChoices
from dpsubmod.runs.maximize import AUTO, maximize
from dpsubmod.runs.progress import Progress
from dpsubmod.runs.result import Result
from dpsubmod.runs.table import ALGORITHMS
from dpsubmod.siting import Siting

# Rounding is cheap and causes most of the spread, so each run is scored by its mean over this many.
ROUNDINGS = 12
# About 5 km.
SCALE = 0.05
_STREETS, _AVENUES = np.linspace(0.03, 0.97, 12), {"West": -0.65, "Middle": 0.0, "East": 0.65}
GRID = Sites(
    on_the_strip(*zip(*product(_STREETS, _AVENUES.values()), strict=True)).round(6),
    names=tuple(f"{avenue} {street}" for street, avenue in product(range(1, 13), _AVENUES)),
    groups=tuple(zone for zone in ("south", "centre", "north") for _ in range(12)),
)
# A block of its own, next door to the best single site. Greedy takes both, though they overlap.
_BAIT = "Middle 7"
TRAP = PartitionMatroid(
    [[_BAIT], [name for name in GRID.names if name != _BAIT]], [1, 1], elements=GRID.names
)

# Greedy on the sites' prior, which never sees a pickup.
NO_DATA = "no-data"
CONTESTANTS: tuple[tuple[str, str | None], ...] = (
    ("greedy", None),
    ("non-private-continuous-greedy", None),
    *product(("continuous-greedy",), ("paper", "sharp", "subsampled")),
    *product(("measured-greedy",), ("paper", "sharp")),
    *product(("private-greedy",), ("paper", "sharp", "subsampled")),
    (HISTOGRAM, "laplace"),
    (AUTO, None),
    (NO_DATA, None),
    ("random", None),
)


@dataclass(frozen=True)
class Score:
    """The utility per pickup over the runs, and the first run's selection."""

    mean: float
    standard_error: float
    first_selected: list[str]


@dataclass(frozen=True)
class Standing:
    """How one algorithm, under one accounting, did under a plain limit and in the trap."""

    algorithm: str
    accounting: str | None
    plain: Score
    trap: Score


def hold_contest(
    pickups: NDArray[np.float64],
    *,
    rank: int,
    epsilon: float,
    delta: float,
    runs: int,
    seed: int,
    progress: Progress,
) -> list[Standing]:
    """Every contestant's standing."""
    values = l1_values(pickups, GRID.coordinates, SCALE)
    objective = FacilityLocation(values, elements=GRID.names)
    siting = Siting(GRID.coordinates, GRID.names, SCALE, L1_DEGREES, grid=0)
    places, counts = siting.made_up_people()
    points, made_up, prior = Points(pickups), Points(places, counts=counts), siting.prior()
    by_site = dict(zip(objective.elements, values.T.copy(), strict=True))
    matroids = UniformMatroid(GRID.names, rank), TRAP
    choices = RandomChoices(seed)
    done, total = count(1), len(CONTESTANTS) * len(matroids) * runs

    @cache
    def worth(S: Subset) -> float:
        return float(np.max([by_site[u] for u in S], axis=0).mean()) if S else 0.0

    def run(algorithm: str, accounting: str | None, matroid: Matroid) -> Result:
        given = {"epsilon": epsilon, "delta": delta, "seed": choices.random.getrandbits(64)}
        if algorithm in (AUTO, HISTOGRAM):
            return choose_sites(siting, points, matroid, made_up, algorithm, given, prior_is_optional=True)[0]
        name, seen = ("greedy", prior) if algorithm == NO_DATA else (algorithm, objective)
        settings: dict[str, Any] = {key: x for key, x in given.items() if ALGORITHMS[name].takes(key)}
        return maximize(seen, matroid, algorithm=name, accounting=accounting, **settings)

    def score(algorithm: str, accounting: str | None, matroid: Matroid) -> Score:
        utilities, selections = [], []
        for _ in range(runs):
            result = run(algorithm, accounting, matroid)
            redrawn = (redraw(algorithm, result, matroid, choices) for _ in range(ROUNDINGS))
            utilities.append(statistics.fmean(map(worth, redrawn)))
            selections.append(result.selected)
            progress(next(done), total)
        return Score(
            mean=statistics.fmean(utilities),
            standard_error=statistics.stdev(utilities) / math.sqrt(runs),
            first_selected=[name for name in GRID.names if name in selections[0]],
        )

    return [Standing(*who, *(score(*who, matroid) for matroid in matroids)) for who in CONTESTANTS]


def draw_contest(
    target: Target, pickups: NDArray[np.float64], standings: Sequence[Standing], epsilon: float, delta: float
) -> None:
    """A map of the pickups, and of what three of the contestants chose under the plain limit."""
    from dpsubmod.apps.plots.maps import draw_map

    first = {(each.algorithm, each.accounting): each.plain.first_selected for each in standings}
    selections = {
        "No data at all": first[NO_DATA, None],
        "Algorithm 1: private": first["continuous-greedy", "paper"],
        "Greedy: not private": first["greedy", None],
    }
    caption = (
        f"{len(pickups):,} GENERATED pickups, not real data. The first run of each algorithm; "
        f"Algorithm 1 at ε = {epsilon:g}, δ = {delta:g}."
    )
    draw_map(target, GRID, selections, scale=SCALE, caption=caption, points=pickups, labels=False)


def redraw(algorithm: str, result: Result, matroid: Matroid, choices: RandomChoices) -> Subset:
    """Another set that the run could as well have returned: its steps that see no data, done again."""
    if algorithm == "random":
        return random_basis(matroid, choices).selected
    if algorithm != "measured-greedy":
        return swap_rounding(result.picks, matroid, choices)
    bases = []
    for picks in result.picks:
        # The result does not say which dummies were picked, but all are equally likely.
        dummies = map(Dummy, choices.random.sample(range(matroid.rank), matroid.rank))
        bases.append([next(dummies) if u is None else u for u in picks])
    rounded = swap_rounding(bases, MatroidWithDummies(matroid), choices).intersection(result.y)
    return thin(rounded, bases, {u: Fraction(result.y[u]) for u in rounded}, choices)
