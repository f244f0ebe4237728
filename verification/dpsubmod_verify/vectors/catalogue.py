"""The questions. A released id keeps its input for good; a new question gets a new id."""

from collections.abc import Iterator
from itertools import cycle, product
from typing import Any, NamedTuple

from dpsubmod_verify.vectors.bugs import Bug
from dpsubmod_verify.vectors.instances import (
    AGENTS,
    MATROIDS,
    ONE_ARC,
    TWO_PATHS,
    VECTORS,
    Json,
    greedy_trap,
    instance,
)

ONE, TWO = "continuous-greedy", "measured-greedy"
_MONOTONE = ("facility_location", "coverage", "value_table")
_PATH: dict[str, list[list[str | None]]] = {
    ONE: [["A", "C"], ["C", "B"], ["A", "C"]],
    TWO: [["A", "C"], [None, "A"], ["C", "B"]],
}


class Question(NamedTuple):
    """A case without its answer."""

    kind: str
    name: str
    bug: Bug
    input: Json

    @property
    def id(self) -> str:
        """The kind, a slash and the name."""
        return f"{self.kind}/{self.name.replace('_', '-')}"


def questions() -> Iterator[Question]:
    """Every question, from the smallest part to the whole. The first failure is the one to mend."""
    groups = {
        "parameters": _parameters(),
        "accounting": _accounting(),
        "matroid": _matroids(),
        "mechanism": _mechanism(),
        "extension": _extensions(),
        "path": _paths(),
        "law": _laws(),
        "rounding": _rounding(),
    }
    return (Question(kind, *row) for kind, rows in groups.items() for row in rows)


Rows = Iterator[tuple[str, Bug, Json]]


def _parameters() -> Rows:
    usual = {"algorithm": ONE, "epsilon": 0.1, "delta": 1e-3, "eta": 0.5, "rank": 2, "n": 4, "gamma": 0.1}
    yield "algorithm-1", Bug.EXPERIMENTS_EPSILON0, usual
    yield "algorithm-1-small-delta", Bug.BINARY_LOGARITHM, usual | {"epsilon": 1, "delta": 1e-6}
    yield "delta-of-one", Bug.EXPERIMENTS_EPSILON0, usual | {"delta": 1, "eta": 1}
    yield "tiny-epsilon", Bug.LOG_OF_SUM, usual | {"epsilon": 1e-10}
    yield "fractional-rounds", Bug.ROUNDS_TO_NEAREST, usual | {"eta": 0.33}
    yield "one-over-49", Bug.ROUNDS_OVERSHOOT, usual | {"eta": 1 / 49}
    yield "paper-sized", Bug.SAMPLES_ROUNDED_DOWN, usual | {"eta": 1 / 3, "rank": 13, "n": 100}
    measured = usual | {"algorithm": TWO}
    yield "algorithm-2", Bug.ALGORITHM_1_EPSILON0, measured
    yield "algorithm-2-small-delta", Bug.BINARY_LOGARITHM, measured | {"epsilon": 1, "delta": 1e-6}
    yield "algorithm-2-samples", Bug.ALGORITHM_1_SAMPLES, measured | {"eta": 0.3, "rank": 3, "n": 10}


def _accounting() -> Rows:
    usual = {
        "algorithm": ONE,
        "accounting": "sharp",
        "neighbours": "add-remove",
        "epsilon": 0.1,
        "delta": 1e-3,
    }
    yield "sharp-monotone", Bug.NO_SHIFT, usual
    yield "sharp-monotone-replace", Bug.REPLACE_IGNORED, usual | {"neighbours": "replace"}
    yield "sharp-submodular", Bug.FALLS_IGNORED, usual | {"algorithm": TWO}
    yield "sharp-submodular-replace", Bug.REPLACE_IGNORED, usual | {"algorithm": TWO, "neighbours": "replace"}
    yield "sharp-large-epsilon", Bug.NO_SHIFT, usual | {"epsilon": 20, "delta": 1e-15}
    yield "subsampled", Bug.SUBSAMPLED_HALF, usual | {"accounting": "subsampled", "delta": 0}


def _matroids() -> Rows:
    close = {"A": [1, 1], "B": [1, "100000000000000001/100000000000000000"], "C": [0, 0], "D": [3, 3]}
    rows = [
        ("rank-above-size", Bug.RANK_NOT_CAPPED, instance(rank=9)),
        ("partition", Bug.CAPACITY_ONE, instance("partition", blocks=[[*"ABC"], ["D"]], capacities=[2, 0])),
        ("laminar", Bug.FIRST_SET_ONLY, instance("laminar")),
        ("graphic", Bug.SHORT_CYCLES_ONLY, TWO_PATHS),
        (
            "graphic-self-loop",
            Bug.SELF_LOOP_ALLOWED,
            instance("graphic", edges=MATROIDS["graphic"]["edges"] | {"D": ["u", "u"]}),
        ),
        ("linear-nearly-parallel", Bug.INEXACT_ELIMINATION, instance("linear", vectors=close)),
        ("listed-bases", Bug.BASES_ONLY, instance("listed_bases")),
    ]
    for name, bug, problem in rows:
        yield name, bug, {"instance": problem}


def _mechanism() -> Rows:
    usual = {"scores": {"A": 3, "B": 1, "C": 0}, "epsilon0": 0.5, "bound": 1}
    yield "plain", Bug.NO_HALF, usual
    yield "two-candidates", Bug.PERMUTE_AND_FLIP, usual | {"scores": {"A": 1, "B": 0}}
    yield "ties", Bug.TIES_MERGED, usual | {"scores": {"A": 2, "B": 2, "C": 2, "D": 0}}
    yield "huge-scores", Bug.OVERFLOW, usual | {"scores": {"A": 10**9, "B": 10**9 - 2, "C": 0}}
    yield "huge-negative-scores", Bug.OVERFLOW, usual | {"scores": {"A": -(10**9), "B": -(10**9) - 2}}
    yield "bound", Bug.BOUND_IGNORED, usual | {"bound": 4}


def _extensions() -> Rows:
    y = {"A": 0.5, "B": 0.25, "C": 0.8, "D": 0.1}
    own_bug = (Bug.SUM_OF_SITES, Bug.COUNTS_IGNORED, Bug.UNDIRECTED, Bug.EMPTY_SET_IS_ZERO)
    for objective, bug in zip(AGENTS, own_bug, strict=True):
        usual = {"instance": instance(objective=objective), "y": y}
        yield f"F-{objective}", Bug.LINEAR_EXTENSION, usual
        yield f"F-{objective}-near-0", bug, usual | {"y": {"A": 0.25, "B": 0.125, "C": 0, "D": 0}}
        yield f"F-{objective}-at-1", Bug.ODDS, usual | {"y": y | {"A": 1, "D": 0}}
        yield f"G-{objective}", Bug.VECTORS_IGNORED, usual | {"vectors": VECTORS}
    on_thresholds = {"A": 0.5, "B": 0, "C": 0, "D": 0}
    yield "G-thresholds", Bug.WEAK_THRESHOLD, {"instance": instance(), "y": on_thresholds, "vectors": VECTORS}
    yield "no-agents", Bug.MEAN_OF_AGENTS, {"instance": instance(agents=[]), "y": y}


def _run(algorithm: str, problem: Json, **more: Any) -> Json:
    given = {"instance": problem, "algorithm": algorithm, "epsilon0": 0.5, "rounds": 2}
    return given | {"dummies": algorithm == TWO} | more


def _path(algorithm: str, problem: Json, picks: list[Any] | None = None, **more: Any) -> Json:
    path = picks or _PATH[algorithm]
    return _run(algorithm, problem, rounds=len(path), picks=path, **more)


def _paths() -> Rows:
    general = [Bug.STALE_GAINS, Bug.GAIN_OF_ONE, Bug.GAIN_OF_JOIN, Bug.POINT_RESET, Bug.MEAN_OF_AGENTS]
    for algorithm, objectives, bugs in (
        (ONE, _MONOTONE, general),
        (TWO, tuple(AGENTS), [Bug.ALGORITHM_1_STEP, Bug.ONE_DUMMY, *general]),
    ):
        for (matroid, objective), bug in zip(product(MATROIDS, objectives), cycle(bugs)):
            yield f"{algorithm}-{matroid}-{objective}", bug, _path(algorithm, instance(matroid, objective))
    cut = instance(objective="directed_cut")
    twice_over = [["A", "C"], ["C", "B"]]
    yield "G-algorithm-1", Bug.WEAK_THRESHOLD, _path(ONE, instance(), twice_over, vectors=VECTORS)
    yield "G-algorithm-2", Bug.VECTORS_IGNORED, _path(TWO, cut, vectors=VECTORS)
    yield "negative-gains", Bug.GAINS_CLIPPED, _path(TWO, cut)
    yield "as-printed", Bug.ALWAYS_DUMMIES, _path(TWO, cut, twice_over, dummies=False)
    of_G = (Bug.WEAK_THRESHOLD, Bug.ALGORITHM_1_STEP, Bug.ALWAYS_DUMMIES, Bug.VECTORS_IGNORED)
    for matroid, objective, bug in zip(MATROIDS, AGENTS, of_G, strict=False):
        given = _path(TWO, instance(matroid, objective), _PATH[ONE], dummies=False, vectors=VECTORS)
        yield f"G-as-printed-{objective}", bug, given
    yield "only-dummies", Bug.NO_DUMMIES, _path(TWO, cut, [[None, None], [None, None]])
    yield "loop", Bug.FIRST_PICK_FREE, _path(ONE, instance("listed_bases"))
    yield "ties", Bug.TIES_MERGED, _path(ONE, instance(agents=[{"count": 9, "covered_by": [*"ABC"]}]))
    yield "bound", Bug.BOUND_IGNORED, _path(ONE, instance(objective="facility_location", bound=2.5))
    yield "huge-scores", Bug.OVERFLOW, _path(ONE, greedy_trap(1000), [["B", "A"], ["C", "A"]])
    yield "coordinate-reaches-1", Bug.ODDS, _path(ONE, greedy_trap(), [["A", "B"], ["A", "C"]])


def _laws() -> Rows:
    for T, bug in enumerate((Bug.NO_HALF, Bug.STALE_GAINS, Bug.GAIN_OF_ONE), 1):
        yield f"greedy-trap-{T}", bug, _run(ONE, greedy_trap(), epsilon0=0.1, rounds=T, outputs=True)
    yield "one-arc", Bug.NO_DUMMIES, _run(TWO, ONE_ARC, epsilon0=0.1)
    yield "one-arc-as-printed", Bug.ALWAYS_DUMMIES, _run(TWO, ONE_ARC, epsilon0=0.1, dummies=False)
    for matroid, objective in zip(MATROIDS, cycle(_MONOTONE)):
        yield f"{ONE}-{matroid}-{objective}", Bug.PERMUTE_AND_FLIP, _run(ONE, instance(matroid, objective))
    for matroid, objective in zip(MATROIDS, cycle(AGENTS)):
        # A law with dummies grows fast, so only the matroids with the fewest bases get two rounds.
        T = 2 if matroid in ("partition", "listed_bases") else 1
        yield f"{TWO}-{matroid}-{objective}", Bug.ONE_DUMMY, _run(TWO, instance(matroid, objective), rounds=T)
    single = instance(objective="directed_cut", rank=1)
    yield "thinned", Bug.NO_THINNING, _run(TWO, single, outputs=True)
    yield "G-algorithm-1", Bug.VECTORS_IGNORED, _run(ONE, instance("partition"), vectors=VECTORS)
    yield "G-algorithm-2", Bug.VECTORS_IGNORED, _run(TWO, single, vectors=VECTORS, outputs=True)
    printed = {"dummies": False, "vectors": VECTORS}
    yield "G-as-printed", Bug.ALWAYS_DUMMIES, _run(TWO, single, outputs=True, **printed)
    yield (
        "G-as-printed-partition",
        Bug.VECTORS_IGNORED,
        _run(TWO, instance("partition", "directed_cut"), **printed),
    )
    yield "no-agents", Bug.MEAN_OF_AGENTS, _run(ONE, instance("partition", agents=[]), rounds=1, outputs=True)
    yield "rank-0", Bug.EMPTY_ROUND, _run(ONE, instance(rank=0), outputs=True)


def _rounding() -> Rows:
    for algorithm, bugs in (
        (ONE, [Bug.LARGEST_COORDINATES, Bug.FAIR_MERGES]),
        (TWO, [Bug.NO_THINNING, Bug.THINNING_BY_Y]),
    ):
        objectives = _MONOTONE if algorithm == ONE else tuple(AGENTS)
        for matroid, objective, bug in zip(MATROIDS, cycle(objectives), cycle(bugs)):
            given = {"instance": instance(matroid, objective), "algorithm": algorithm}
            yield f"{algorithm}-{matroid}", bug, given | {"picks": _PATH[algorithm]}
    trees = [[*"ABC"], [*"EDA"], [*"BCD"], [*"CEB"]]
    yield "spanning-trees", Bug.FAIR_MERGES, {"instance": TWO_PATHS, "algorithm": ONE, "picks": trees}
