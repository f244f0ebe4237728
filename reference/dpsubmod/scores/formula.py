"""A `VectorObjective` whose formula is multilinear: F by one call, in floats and for the meter."""

import numpy as np

from dpsubmod.elements import Element
from dpsubmod.extensions import Extension, Point
from dpsubmod.objectives import VectorObjective
from dpsubmod.scores.arrays import Numbers
from dpsubmod.scores.base import Cursor
from dpsubmod.scores.meter import OwnGains


class FormulaExtension(Extension):
    """F(y) is the sum of the people's values at y."""

    def __init__(self, objective: VectorObjective) -> None:
        super().__init__(objective.bound)
        self._total, self._cursor = objective.total, Cursor(objective.elements)

    def value(self, y: Point) -> float:
        return self._total(self._cursor.read(y))

    def gains(self, y: Point, steps: Point) -> dict[Element, float]:
        self._cursor.move(y)
        before = self._total(self._cursor.heights)
        return {u: self._total(self._cursor.moved(u, y[u] + step)) - before for u, step in steps.items()}


class FormulaGains(OwnGains):
    """A step on u gains F_I(y + step·1_u) − F_I(y), with both values clipped and rounded down first.

    Nothing relies on the formula being multilinear. An agent's gains at one pick still lie in a range of λ,
    and the meter still holds her to her influence bounds.
    """

    def of(self, y: Point, steps: Point) -> dict[Element, Numbers]:
        cursor, at = self._cursor, self.values.at
        cursor.move(y)
        before = at(cursor.heights).astype(np.int64)
        return {u: at(cursor.moved(u, y[u] + step)) - before for u, step in steps.items()}
