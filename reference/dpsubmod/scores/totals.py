"""Whole-number scores from the values of f alone, for runs that pay for each pick by composition."""

from fractions import Fraction
from functools import lru_cache
from operator import mul

from dpsubmod.elements import Element, Subset
from dpsubmod.extensions import Point
from dpsubmod.objectives import LowSensitivity, Objective
from dpsubmod.scores.base import Scores
from dpsubmod.scores.own_values import REMEMBERED_SETS, OwnValues
from dpsubmod.scores.units import UNIT

# Keeps a sum of scores within a float's range. Clipping brings no two numbers further apart.
LARGEST = 2**900


class TotalScores(Scores):
    """The gains of F for f in whole units, computed exactly and then rounded down. It keeps no budgets.

    One person, added, removed or replaced, moves each value of f by at most one `unit`. In a sum over people
    that is because her values are clipped, and for `LowSensitivity` it is the user's promise. Rounding down
    keeps any bound that is a whole number. So she moves f(S + u) by at most `unit`, and the gain of a step of
    1/T, which is a mean of (f(R + u) − f(R))/T, by at most 2 · `unit`/T.
    """

    def __init__(self, objective: Objective, T: int = 1) -> None:
        self.unit = UNIT * T
        self._objective, self._T = objective, T
        self._agents = None if isinstance(objective, LowSensitivity) else OwnValues(objective)
        self._f = lru_cache(maxsize=REMEMBERED_SETS)(self._value)

    def _value(self, subset: Subset) -> int:
        if self._agents is not None:
            return self._T * int(sum(map(mul, self._agents.counts, self._agents.of([subset])[0].tolist())))
        assert isinstance(self._objective, LowSensitivity)
        units = self._objective.exact_value(subset) * UNIT // Fraction(self._objective.sensitivity)
        return self._T * max(-LARGEST, min(units, LARGEST))

    def offer(self, y: Point, steps: Point) -> dict[Element, int]:
        raised = [u for u in self._objective.elements if y[u]]
        # Each set R, with its chance in parts of `whole`.
        outcomes, whole = [(frozenset(u for u in raised if y[u] == 1), 1)], 1
        for v in (v for v in raised if y[v] < 1):
            inside, parts = y[v].as_integer_ratio()
            without_v = [(R, chance * (parts - inside)) for R, chance in outcomes]
            outcomes, whole = (
                without_v + [(R | {v}, chance * inside) for R, chance in outcomes],
                whole * parts,
            )

        def gain(u: Element) -> int:
            """The step times the slope, which is the mean of f(R + u) − f(R) over the sets without u."""
            total = sum(chance * (self._f(R | {u}) - self._f(R)) for R, chance in outcomes if u not in R)
            (rise, rise_of), (absent, absent_of) = steps[u].as_integer_ratio(), (1 - y[u]).as_integer_ratio()
            return total * rise * absent_of // (whole * rise_of * absent)

        return {u: gain(u) if step else 0 for u, step in steps.items()}

    def charge(self, pick: Element) -> None:
        """The next offer's y tells all that there is to know."""

    @property
    def clipped(self) -> bool:
        return self._agents is not None and self._agents.clipped
