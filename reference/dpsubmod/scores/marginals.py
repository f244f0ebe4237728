"""What facility location and coverage share: expected marginal values, which shrink with each pick."""

from abc import abstractmethod
from typing import TypeAlias

import numpy as np

from dpsubmod.elements import Element
from dpsubmod.extensions import Point
from dpsubmod.objectives import Objective
from dpsubmod.scores.arrays import Floats, Indices, Numbers
from dpsubmod.scores.base import ClosedForm, Scores, Steps, divisor
from dpsubmod.scores.units import WholeWeighing

# (column, factor): the chance 1 − y_u that the element is absent has been multiplied by the factor.
Change: TypeAlias = tuple[int, float]

# The least that 1 − y_u can be in floats, other than 0. At 0 the marginal value is 0 too.
LEAST_ABSENCE = 2.0**-53
# A fall of y_u is undone in the table unless that would magnify its rounding errors: that is, unless 1 − y_u
# was below the first of these, or the product over all u so small that values may have underflowed.
LEAST_FACTOR, LEAST_PRODUCT = 2.0**-6, 2.0**-500


def rescale(M: Floats, M_p: Floats, c: float) -> None:
    """Update marginal values in place when 1 − y_p is multiplied by c. See `FacilityLocationExtension`."""
    if_better = M - (1 - c) * M_p
    M *= c
    (np.maximum if c < 1 else np.minimum)(M, if_better, out=M)


class MarginalForm(ClosedForm):
    """A closed form that keeps each agent's expected marginal values M_u, and updates them as y moves.

    Let R hold each u with probability y_u. Adding u changes f only when u is absent, so

        E[f(R + u) − f(R)] = (1 − y_u) · ∂F/∂y_u.

    A step is at most 1 − y_u, so dividing by 1 − y_u never magnifies an error in a gain.

    An element p with y_p = 1 is *sure*. It turns M_u into max(0, M_u − M_p), which could not be undone when
    local search takes p out again. So that step is left out of the table, and is applied to each sum instead.
    """

    def __init__(self, objective: Objective) -> None:
        super().__init__(objective)
        self._applied: Floats | None = None  # for each element, the 1 − y_u that the table has been given

    @abstractmethod
    def _marginals(self, changes: list[Change], sure: Indices, *, afresh: bool) -> Floats:
        """E[f(R + u) − f(R)] for every u, after these changes to the table, or to a fresh one for y = 0."""

    def _slopes(self, y: Point) -> Floats:
        applied, self._applied = self._applied, None  # and so it stays, if this update is interrupted
        self._cursor.move(y)
        absence = 1.0 - self._cursor.heights
        afresh = applied is None or not _can_update(applied, absence)
        if applied is None or afresh:
            applied = np.ones(len(absence))
        moved = np.flatnonzero((absence != applied) & (absence > 0))
        changes = list(zip(moved.tolist(), (absence[moved] / applied[moved]).tolist(), strict=True))
        marginals = self._marginals(changes, np.flatnonzero(absence == 0), afresh=afresh)
        applied[moved] = absence[moved]
        self._applied = applied
        return marginals / np.maximum(absence, LEAST_ABSENCE)


def _can_update(applied: Floats, absence: Floats) -> bool:
    """Whether the table can go from the one vector of 1 − y_u to the other, and stay accurate."""
    if not (undone := applied < absence).any():
        return True
    lowest = np.where(absence > 0, np.minimum(applied, absence), applied)
    return bool(applied[undone].min() >= LEAST_FACTOR and lowest.prod() >= LEAST_PRODUCT)


def losses(M: Numbers, M_p: Numbers, d: int, out: Numbers | None = None) -> Numbers:
    """⌈min(M_u, M_p)/d⌉, which a pick p takes from M_u."""
    lost: Numbers = np.minimum(M, M_p, out=out)
    if d > 1:
        lost += d - 1
        lost //= d
    return lost


class MarginalScores(Scores):
    """Each person keeps a marginal value M_u for each element, which starts as her value in whole units.

        score_u = ⌊(Σ over people of M_u) / d_u⌋, and after a pick p,  M_u ← M_u − ⌈min(M_u, M_p)/d_p⌉.

    One person raises the score of p by between 0 and ⌈M_p/d_p⌉. Her largest M_u is at least M_p, so it
    falls by just that much, and it stays her largest because x − ⌈x/d⌉ never decreases in x. It starts at
    one `unit` at most and never falls below 0. So her influence bounds are (1, 0), exactly.
    """

    _totals: Numbers  # Σ over people of M_u, for each column

    def __init__(self, objective: Objective) -> None:
        self._weighing = WholeWeighing(objective)
        self._divisors = Steps(objective.elements, divisor)

    @abstractmethod
    def _shrink(self, column: int, d: int) -> None:
        """Update M and its totals."""

    def offer(self, y: Point, steps: Point) -> dict[Element, int]:
        self._divisors.measure(y, steps)
        return self._divisors.by_candidate(self._totals // self._divisors.sizes, steps)

    def charge(self, pick: Element) -> None:
        self._shrink(*self._divisors.take(pick))

    @property
    def clipped(self) -> bool:
        return self._weighing.clipped
