"""What facility location and coverage share: expected marginal values, which shrink with each pick."""

from abc import abstractmethod
from typing import TypeAlias

import numpy as np

from dpsubmod.elements import Element
from dpsubmod.extensions import Point
from dpsubmod.objectives import Objective
from dpsubmod.scores.arrays import Floats, Numbers
from dpsubmod.scores.base import ClosedForm, Scores, Steps, divisor
from dpsubmod.scores.units import WholeWeighing

# (column, factor): the chance 1 − y_u that the element is absent has been multiplied by the factor.
Shrink: TypeAlias = tuple[int, float]

# The least that 1 − y_u can be in floats, other than 0. At 0 the marginal value is 0 too.
LEAST_ABSENCE = 2.0**-53


class MarginalForm(ClosedForm):
    """A closed form that keeps each agent's expected marginal values, and shrinks them as y rises.

    Let R hold each u with probability y_u. Adding u changes f only when u is absent, so

        E[f(R + u) − f(R)] = (1 − y_u) · ∂F/∂y_u.

    A step is at most 1 − y_u, so dividing by 1 − y_u never magnifies an error in a gain. A marginal
    value that has reached 0 cannot be grown back, so when a coordinate falls we start again from y = 0.
    """

    def __init__(self, objective: Objective) -> None:
        super().__init__(objective)
        self._usable = False

    @abstractmethod
    def _marginals(self, shrinks: list[Shrink], *, from_zero: bool) -> Floats:
        """E[f(R + u) − f(R)] for every u, after these changes to the last point or to y = 0."""

    def _slopes(self, y: Point) -> Floats:
        usable, self._usable = self._usable, False  # and so it stays, if this update is interrupted
        changes = self._cursor.move(y)
        shrinks = [(column, (1 - new) / (1 - old)) for column, old, new in changes if new > old]
        absence = 1.0 - self._cursor.heights
        from_zero = not usable or len(shrinks) < len(changes)
        if from_zero:
            shrinks = [(column, chance) for column, chance in enumerate(absence.tolist()) if chance < 1]
        marginals = self._marginals(shrinks, from_zero=from_zero)
        self._usable = True
        return marginals / np.maximum(absence, LEAST_ABSENCE)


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
    one `unit` at most and never falls below 0. So her budgets are (1, 0), exactly.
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
