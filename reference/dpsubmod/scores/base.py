"""What every kind of objective implements: `Scores` in whole numbers, and `ClosedForm` in floats."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import compress, count
from operator import is_not

import numpy as np

from dpsubmod.elements import Element
from dpsubmod.extensions import Extension, Point
from dpsubmod.objectives import Objective
from dpsubmod.scores.arrays import Floats, Numbers
from dpsubmod.scores.units import UNIT


class Scores(ABC):
    """The gains of line 10 along one run, as whole numbers.

    Add one person, and note how far she moves the score of each pick that is made. Whatever her values and
    whatever the picks, her rises add up to at most P units and her falls to at most N units. These are her
    *influence bounds*: (1, 0) if she is monotone, and (1, 1) if not. The privacy proofs need nothing more.
    How near the scores are to the true gains matters only to utility.

    Attributes:
        unit: The whole number that stands for λ.
    """

    unit = UNIT

    @abstractmethod
    def offer(self, y: Point, steps: Point) -> dict[Element, int]:
        """The score of each candidate's step from y, in the order of `steps`."""

    @abstractmethod
    def charge(self, pick: Element) -> None:
        """Record that this candidate of the last offer was picked."""

    @property
    @abstractmethod
    def clipped(self) -> bool:
        """Whether some agent has been other than she was declared to be. This is not private."""


def divisor(height: Fraction | float, step: Fraction | float) -> int:
    """The d for which a step multiplies 1 − y_u by 1 − 1/d.

    In Algorithm 1, d is T minus the number of times that u has been picked: a step from 1/3 to 2/3 halves
    1 − y_u, so d = 2. In Algorithm 2 it is T, and in greedy 1. A step is 0 only at y_u = 1, where nothing is
    left to gain and any d will do.
    """
    (y, y_of), (rise, rise_of) = height.as_integer_ratio(), step.as_integer_ratio()
    return max(1, (y_of - y) * rise_of // (y_of * rise)) if rise else 1


class Steps:
    """A whole number that is computed from each element's height and step, such as its `divisor`.

    Fractions are slow, and an element's step changes only when it is picked. So its number is kept till then.

    Attributes:
        column: The position of each element.
        sizes: The numbers, by position. Only those of the last offer's candidates are sure to be right.
    """

    def __init__(
        self, elements: Sequence[Element], size: Callable[[Fraction | float, Fraction | float], int]
    ) -> None:
        self.column = dict(zip(elements, count()))
        self.sizes = np.ones(len(elements), dtype=np.int64)
        self._size, self._unknown = size, set(elements)

    def measure(self, y: Point, steps: Point) -> None:
        """Bring the candidates' numbers up to date."""
        for u in [u for u in self._unknown if u in steps]:
            self.sizes[self.column[u]] = self._size(y[u], steps[u])
            self._unknown.remove(u)

    def take(self, pick: Element) -> tuple[int, int]:
        """The pick's position, and the number for its step."""
        self._unknown.add(pick)
        return self.column[pick], self.sizes.item(self.column[pick])

    def by_candidate(self, scores: Numbers, steps: Point) -> dict[Element, int]:
        """Each candidate's entry in an array that has one for every element."""
        listed, column = scores.tolist(), self.column
        return {u: listed[column[u]] for u in steps}


class Cursor:
    """A point y as floats, which tells which of its coordinates a move changes. It starts at 0.

    Attributes:
        column: The position of each element.
        heights: y, in the order of the elements.
    """

    def __init__(self, elements: Sequence[Element]) -> None:
        self._elements = list(elements)
        self.column = dict(zip(elements, count()))
        self.heights: Floats = np.zeros(len(elements))
        self._given: Sequence[Fraction | float] = [0.0] * len(elements)

    def move(self, y: Point) -> list[tuple[int, float, float]]:
        """Go to y, and return (column, old height, new height) for each coordinate that changed."""
        given = list(y.values()) if list(y) == self._elements else [y[u] for u in self._elements]
        changes = []
        # Converting n Fractions would cost more than a small pick does, and a pick replaces only one.
        for column in compress(count(), map(is_not, given, self._given)):
            old, new = self.heights.item(column), float(given[column])
            if new != old:
                changes.append((column, old, new))
        for column, _, new in changes:
            self.heights[column] = new
        self._given = given
        return changes

    def moved(self, u: Element, height: Fraction | float) -> Floats:
        """A copy of the point with one coordinate changed."""
        heights = self.heights.copy()
        heights[self.column[u]] = float(height)
        return heights

    def read(self, y: Point) -> Floats:
        """y as an array, without moving."""
        return np.array([float(y[u]) for u in self._elements])


class ClosedForm(Extension):
    """F is linear in each coordinate, so a gain is the step times the slope ∂F/∂y_u.

    No two large values of F are subtracted, and a step of 0 gains exactly 0.
    """

    def __init__(self, objective: Objective) -> None:
        super().__init__(objective.bound)
        self._cursor = Cursor(objective.elements)

    @abstractmethod
    def _slopes(self, y: Point) -> Floats:
        """∂F/∂y_u for every u with y_u < 1, and any finite number for the others."""

    def gains(self, y: Point, steps: Point) -> dict[Element, float]:
        slopes, column = self._slopes(y).tolist(), self._cursor.column
        if size := _common_step(steps):
            return {u: size * slopes[column[u]] for u in steps}
        sizes = list(map(float, steps.values()))
        if min(sizes, default=0) < 0:  # no algorithm steps down, and the slope at y_u = 1 is not known
            return super().gains(y, steps)
        return {u: size * slopes[column[u]] for u, size in zip(steps, sizes, strict=True)}


def _common_step(steps: Point) -> float:
    """The positive step that all candidates share, as in Algorithm 1, or else 0. It saves n conversions."""
    sizes = list(steps.values())
    if sizes and sizes[0] is sizes[-1] and sizes.count(sizes[0]) == len(sizes):
        return max(float(sizes[0]), 0.0)
    return 0.0
