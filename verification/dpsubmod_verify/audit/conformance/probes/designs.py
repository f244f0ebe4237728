"""What the audit asks, and why. Each design adds one thing to those before it, which locates a fault.

A weight is the exponent ε₀·w/2 that a group of agents gives its element at y = 0. It is turned into
a count of people once ε₀ and T are known. Z is an element that nobody wants.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from dpsubmod_verify.audit.conformance.probes.probe import Setting
from dpsubmod_verify.audit.protocol.messages import Json

# (ε, δ), far enough apart that no wrong formula for line 2 is right at all three.
STRICT, SMALL, LOOSE = (1.0, 1e-6), (0.1, 1e-3), (0.8, 0.9)
# The greedy algorithms get this for LOOSE. At the probes' ranks their ε₀ is then always ε/r.
MILD = (0.8, 1e-2)

# Blocks of one-letter elements, with their capacities. `instances` writes them as any type that can.
Blocks: TypeAlias = Mapping[str, int]

LARGE_SCORES, GAUGE_WEIGHT = "large-scores", 2


@dataclass(frozen=True)
class Design:
    """A probe before its types, its order of elements and its counts are settled.

    Attributes:
        share: Its part of the runs, against the other designs' shares.
        shapes: Matroids that would serve; the first that the program's types can express is used.
        covers: Weights of agents who want one element, or either of two. Any objective can say that.
        matroid: For a design about one type, the matroid itself, in place of `shapes`.
        objective: Likewise the objective's type and weighted agents, in place of `covers`.
    """

    name: str
    purpose: str
    lines: tuple[int, ...]
    share: int
    setting: tuple[float, float]
    rounds: int
    shapes: Sequence[Blocks]
    covers: Mapping[str, float]
    matroid: Json | None = None
    objective: tuple[str, Sequence[tuple[float, Any]]] | None = None


def _calibration(name: str, setting: tuple[float, float]) -> Design:
    # A favourite with exponent 3 against five rivals is near the most that one run can say about ε₀.
    purpose = f"ε₀ at ε = {setting[0]:g}, δ = {setting[1]:g}"
    return Design(name, purpose, (2,), 70, setting, 1, [{"ABCDEZ": 1}], {"A": 3})


def gauge_design(setting: Setting) -> Design:
    """There is room for all the elements but one, and all but Z are wanted."""
    epsilon, delta, r, T = setting
    name, purpose = f"gauge-{epsilon:g}-r{r}-T{T}", f"ε₀ at ε = {epsilon:g}, δ = {delta:g}, r = {r}, T = {T}"
    wanted = dict.fromkeys("ABCDE"[:r], GAUGE_WEIGHT)
    return Design(name, purpose, (2,), 35, (epsilon, delta), T, [{"".join(wanted) + "Z": r}], wanted)


def large_scores(weight: float = 20_000) -> Design:
    covers = {"A": weight + 1, "B": weight + 1, "C": weight}
    return Design(LARGE_SCORES, "very large scores", (11,), 10, STRICT, 1, [{"ABCZ": 1}], covers)


def same_vectors(samples: int) -> Design:
    """A crowd so large that G's error decides between tied gains. The error must last from pick to pick."""
    weight = 8 * math.sqrt(min(samples, 10**6))
    purpose, covers = "that one G serves every pick", {"AB": 2 * weight, "C": weight}
    return Design("same-vectors", purpose, (3,), 50, LOOSE, 2, [{"ABC": 2}], covers)


# With ε₀ left free, it takes races of different sizes to tell one kind of noise from another.
# So a fit adds two, and doubles the runs of the two that it has.
DOUBLED_IN_A_FIT = ("strict-privacy", "close-race")
DUELS = (
    Design("close-duel", "the noise between two close scores", (11,), 170, STRICT, 1, [{"AZ": 1}], {"A": 1}),
    Design(
        "far-duel", "the noise between two distant scores", (11,), 170, STRICT, 1, [{"AZ": 1}], {"A": 2.7}
    ),
)

# One of n is a bundle of parallel edges and n − 1 of n is a cycle, so a graph can express these too.
# fmt: off
GENERAL = (
    Design("ladder", "one pick among unequal scores", (11,), 40, STRICT, 1,
           [{"ABCZ": 1}], {"A": 1.8, "B": 1.3, "C": 0.6}),
    _calibration("strict-privacy", STRICT),
    _calibration("small-epsilon", SMALL),
    _calibration("large-delta", LOOSE),
    Design("close-race", "the shape of the noise", (11,), 100, STRICT, 1,
           [{"ABCDEZ": 1}], {"A": 1.5}),
    Design("ties", "equal scores, and gains of 0", (8, 11), 20, SMALL, 1,
           [{"ABCDZ": 4}], {"A": 1, "B": 1}),
    Design("overlap", "gains that fall within a round", (10,), 20, STRICT, 1,
           [{"ABCZ": 3}], {"AB": 4, "A": 0.5, "C": 2}),
    Design("three-rounds", "the step η and the point y", (10, 12), 40, SMALL, 3,
           [{"ABZ": 1}], {"A": 1.8, "AB": 1, "B": 0.8}),
    Design("five-rounds", "gains that fall from round to round", (10, 12), 20, LOOSE, 5,
           [{"ABZ": 1}], {"A": 2, "AB": 4, "B": 1}),
    Design("carry", "several picks in each of two rounds", (10, 12), 20, SMALL, 2,
           [{"ABCZ": 3}], {"AB": 5, "AC": 3, "B": 0.5}),
    large_scores(),
)

# The first round and the last all but surely differ in two elements. A rounding must not keep or drop
# those together, and with three rounds it must weigh the last like the others.
_APART, _UNEQUAL = "rounding two bases that lie far apart", "the weight of each round in the rounding"
_TRIANGLE = {"AB": 32, "AD": 32, "BD": 8, "C": 13, "E": 13}
_THREE_OF_FIVE = ({"ABCDE": 3}, {"A": 1, "BC": 1, "DE": 1})
_TWO_OF_FIVE = ({"ABCDZ": 2}, {"AC": 1, "BDZ": 1})
FOR_ROUNDING = {
    "continuous-greedy": (
        Design("two-bases", _APART, (10, 12), 10, STRICT, 2, _THREE_OF_FIVE, _TRIANGLE),
        Design("three-bases", _UNEQUAL, (10, 12), 12, STRICT, 3, _THREE_OF_FIVE, _TRIANGLE),
    ),
    "measured-greedy": (
        Design("two-bases", _APART, (10, 12), 10, STRICT, 2, _TWO_OF_FIVE,
               {"A": 24, "B": 24, "C": 18, "D": 18}),
        Design("three-bases", _UNEQUAL, (10, 12), 12, STRICT, 3, _TWO_OF_FIVE,
               {"A": 36, "B": 36, "C": 20, "D": 20}),
    ),
}
GREEDY = (
    *(_calibration("large-delta", MILD) if d.setting == LOOSE else d for d in GENERAL if d.rounds == 1),
    Design("crowd", "gains that fall, among many candidates", (10,), 40, STRICT, 1,
           [{"ABCDEZ": 3}, {"ABCDZ": 4}], {"AB": 3, "AC": 2, "BD": 1.5}),
    gauge_design(Setting(*STRICT, 2, 1)),
    gauge_design(Setting(*SMALL, 5, 1)),
)
# fmt: on


def _for_matroid(matroid: Json, elements: str) -> Design:
    kind = matroid["type"]
    covers = {"AB": 2.0, "A": 1.0, "B": 0.5, "C": 1.5}
    return Design(kind, f"the {kind} matroid", (8,), 15, SMALL, 2, [{elements: 0}], covers, matroid=matroid)


def _for_objective(kind: str, agents: Sequence[tuple[float, Any]]) -> Design:
    shapes = [{"ABCD": 2}, {"AB": 1, "CD": 1}]
    return Design(kind, f"the {kind} objective", (10,), 25, STRICT, 2, shapes, {}, objective=(kind, agents))


# A triangle, an edge parallel to one of its sides but written backwards, a second component, a loop.
_EDGES = {"A": "uv", "B": "vw", "C": "wu", "D": "vu", "E": "xy", "Z": "ww"}
_VECTORS = {"A": [1, 2, 0], "B": [0, 1, 1], "C": [1, 3, 1], "D": [2, 4, 0], "E": [0, 0, 5], "Z": [0, 0, 0]}

FOR_MATROID = {
    design.name: design
    for design in (
        _for_matroid({"type": "uniform", "rank": 2}, "ABCZ"),
        _for_matroid(
            {"type": "partition", "blocks": [["B", "D"], ["Z"], ["A", "C", "E"]], "capacities": [1, 0, 2]},
            "ABCDEZ",
        ),
        _for_matroid({"type": "graphic", "edges": {u: list(ends) for u, ends in _EDGES.items()}}, "ABCDEZ"),
        _for_matroid(
            {"type": "laminar", "sets": [["A", "C"], ["A", "B", "C", "D"]], "capacities": [1, 2]}, "ABCDZ"
        ),
        _for_matroid({"type": "linear", "vectors": _VECTORS}, "ABCDEZ"),
        _for_matroid(
            {"type": "listed_bases", "bases": list(map(list, ["AB", "AZ", "BC", "BZ", "CZ"]))}, "ABCZ"
        ),
    )
}

_TABLE = [[[], 0.2], [["A"], 0.9], [["C"], 0.7], [["A", "C"], 1.0]]
_ARCS = [[["A", "C", 1.0]], [["C", "A", 0.3], ["B", "D", 0.6]], [["D", "B", 0.25], ["A", "D", 0.5]]]

# Algorithm 2 gets a table that is not monotone, so that it meets negative gains without directed_cut.
FALLING_TABLE = _for_objective(
    "value_table",
    [(4, [[[], 0.5], [["A"], 1.0], [["C"], 0.6], [["A", "C"], 0.0]]), (3, [[[], 1.0], [["B"], 0.3]])],
)

FOR_OBJECTIVE = {
    design.name: design
    for design in (
        _for_objective("coverage", [(3, ["A", "B", "C"]), (1, ["D"]), (1, ["C", "D"])]),
        _for_objective(
            "facility_location",
            [(4, {"A": 0.9, "B": 0.4, "C": 0.6}), (2, {"B": 0.7, "C": 0.25, "D": 1.0})],
        ),
        _for_objective("value_table", [(4, _TABLE), (1.5, [[[], 0.0], [["B"], 1.0]])]),
        _for_objective("directed_cut", list(zip((3, 3, 2), _ARCS, strict=True))),
    )
}
