"""The closed forms of F: the paper's for facility location, and those of coverage and directed cuts."""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import product
from typing import Any

import sympy
from scipy.sparse import csr_array

from dpsubmod import Coverage, DirectedCut, FacilityLocation, Objective
from dpsubmod.elements import subsets
from dpsubmod.extensions import EnumeratedExtension, Extension
from dpsubmod.scores import closed_form
from dpsubmod_verify.claims.entry import Check, Claim, Evidence
from dpsubmod_verify.evidence.symbolic.algebra import Expression
from dpsubmod_verify.evidence.symbolic.steps import Step, check_steps, identity

_ROUNDING = 1e-12


def _by_definition(f: Callable[[frozenset[Any]], Expression], x: Sequence[Expression]) -> Expression:
    """Σ_S f(S)·P(R = S), for the random set R that holds i with probability x_i."""
    sets = subsets(range(len(x)))
    return sum(f(S) * math.prod(p if i in S else 1 - p for i, p in enumerate(x)) for S in sets)


def _facility_location(n: int) -> Step:
    """The values are sorted, c_0 ≥ c_1 ≥ …, so a set is worth that of its first site."""
    x, c = sympy.symbols(f"x:{n}"), sympy.symbols(f"c:{n}")
    return identity(
        f"facility location with {n} sites, the nearest first",
        _by_definition(lambda S: c[min(S)] if S else 0, x),
        sum(c[i] * x[i] * math.prod(1 - p for p in x[:i]) for i in range(n)),
    )


def formulas(deep: bool = False) -> Check:
    """Each formula for one agent is the polynomial that defines F. A sum of agents follows by linearity."""
    most, x = 4 if deep else 3, sympy.symbols("x:3")
    return check_steps(
        "the formulas",
        f"all points and values, for one agent and up to {most} elements",
        *map(_facility_location, range(2, most + 1)),
        identity(
            "coverage by two of three elements",
            _by_definition(lambda S: int(bool(S & {0, 1})), x),
            1 - (1 - x[0]) * (1 - x[1]),
        ),
        identity("an arc", _by_definition(lambda S: int(0 in S and 1 not in S), x), x[0] * (1 - x[1])),
    )


def _largest_error(objective: Objective, form: Extension | None, levels: Sequence[Fraction]) -> float:
    """Over values and gains at every point of the grid, as a share of the number of people."""
    if form is None:
        return math.inf
    F, errors = EnumeratedExtension(objective), []
    for heights in product(levels, repeat=len(objective.elements)):
        y = dict(zip(objective.elements, heights, strict=True))
        steps = {u: (1 - height) / 3 for u, height in y.items()}
        gains = form.gains(y, steps)
        errors += [form.value(y) - F.value(y), *(gains[u] - w for u, w in F.gains(y, steps).items())]
    return max(map(abs, errors)) / sum(objective.counts)


def _objectives(slip: float) -> list[Objective]:
    """One of each form, with one value lowered by `slip`. A cover has no value to lower, so it is a row."""
    rows = [[0.9 - slip, 0.4, 0.4, 0], [0, 0.2, 1, 0.7], [0, 0, 0, 0], [0.5] * 4]
    arcs = [[(0, 1, 0.5 - slip), (1, 0, 0.3), (2, 1, 0.5)], [(3, 2, 1.0)]]
    covers = csr_array([[1 - slip, 1, 0, 0], [0, 1, 1, 1], [0, 0, 0, 0], [0, 0, 1, 0]])
    return [
        FacilityLocation(rows, counts=[3, 1, 2, 5]),
        FacilityLocation(rows, people="abab"),
        (FacilityLocation if slip else Coverage)(covers, elements=4, counts=[2, 7, 1, 1]),
        DirectedCut(arcs, elements=4, counts=[4, 3]),
    ]


def code_against_enumeration(deep: bool = False) -> Check:
    """The NumPy forms that runs use, with tied values, worthless elements and coordinates at 0 and 1."""
    objectives, slipped = _objectives(0), _objectives(1e-9)
    levels = [Fraction(k, 6) for k in (range(7) if deep else (0, 2, 6))]
    error = max(_largest_error(f, closed_form(f), levels) for f in objectives)
    return Check(
        name="the code against enumeration",
        evidence=Evidence.EXHAUSTIVE,
        scope=f"values and gains at all {len(levels) ** 4:,} points of a grid, "
        f"for {len(objectives)} objectives on 4 elements",
        holds=error <= _ROUNDING,
        slack=f"they differ by at most {error:.1g} a person",
        twin="the closed form with one value off by 1e-9, for each objective",
        twin_rejected=all(
            _largest_error(f, closed_form(other), levels[:2]) > _ROUNDING
            for f, other in zip(objectives, slipped, strict=True)
        ),
        data={"error": error},
    )


def _checks(deep: bool) -> Iterator[Check]:
    yield formulas(deep)
    yield code_against_enumeration(deep)


CLAIM = Claim(
    id="closed-form",
    statement="With an agent's sites sorted from the best, its F is Σ_i c_i·x_i·Π_{j<i}(1 − x_j). "
    "Coverage has 1 − Π(1 − x_u), and an arc from u to v has x_u(1 − x_v).",
    source="Experiments, after equation (5)",
    functions=("dpsubmod.scores.forms.closed_form", "dpsubmod.extensions.enumerated.EnumeratedExtension"),
    chapter="foundations/multilinear",
    checks=_checks,
)
