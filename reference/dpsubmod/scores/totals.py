"""The value of f itself in whole units, for runs that pay for each draw by composition."""

from collections.abc import Collection, Iterable
from fractions import Fraction
from functools import lru_cache
from itertools import count
from math import prod

import numpy as np

from dpsubmod.elements import Element, Subset
from dpsubmod.extensions import Point
from dpsubmod.objectives import LowSensitivity, Objective
from dpsubmod.scores.all_sets import IndependentSets, SetsDone
from dpsubmod.scores.arrays import Numbers
from dpsubmod.scores.base import Scores
from dpsubmod.scores.forms import Table, table_of
from dpsubmod.scores.meter import mean_gains
from dpsubmod.scores.own_values import REMEMBERED_SETS, OwnValues
from dpsubmod.scores.units import UNIT, Weighing, WholeWeighing

# Keeps a sum of scores within a float's range. Clipping brings no two numbers further apart.
LARGEST = 2**900


class Totals:
    """f(S) as a whole number, in which `unit` stands for λ. This class finds it by calling the objective.

    In a sum over people, each person's term is rounded down by itself and clipped to [0, unit]. So adding
    her raises each total by between 0 and one unit, whatever her function returns. For `LowSensitivity` it
    is the user's promise that she moves f by at most λ, up or down. Rounding down keeps that bound, because
    the bound is a whole number of units.
    """

    unit = UNIT

    def __init__(self, objective: Objective) -> None:
        self._objective = objective
        self._agents = None if isinstance(objective, LowSensitivity) else OwnValues(objective)

    def of(self, subset: Subset) -> int:
        """The total of one set."""
        if self._agents is not None:
            return self._agents.total(subset)
        assert isinstance(self._objective, LowSensitivity)
        units = self._objective.exact_value(subset) * UNIT // Fraction(self._objective.sensitivity)
        return max(-LARGEST, min(units, LARGEST))

    def with_each(self, subset: Subset, candidates: Collection[Element]) -> dict[Element, int]:
        """The total of S + u for each candidate u, none of which is in S."""
        return {u: self.of(subset | {u}) for u in candidates}

    def of_all(self, sets: IndependentSets, progress: SetsDone | None = None) -> list[int]:
        """The total of each of the sets, in their order."""
        return [self.of(subset) for subset in _reported(sets, progress)]

    @property
    def clipped(self) -> bool:
        """Whether some agent's value has been out of range. This is not private."""
        return self._agents is not None and self._agents.clipped


class TableTotals(Totals):
    """The totals of a built-in objective whose values, or weights, have been rounded down to whole units.

    Each person's rounded function is of the same kind, and still within [0, unit].
    """

    def __init__(self, objective: Objective, table: Table, weighing: WholeWeighing) -> None:
        self._objective, self._table, self._weighing = objective, table, weighing
        self._column = dict(zip(objective.elements, count()))

    def of(self, subset: Subset) -> int:
        return self._total_and_gains(subset, ())[0]

    def with_each(self, subset: Subset, candidates: Collection[Element]) -> dict[Element, int]:
        total, gains = self._total_and_gains(subset, candidates)
        return {u: total + gain for u, gain in zip(candidates, gains, strict=True)}

    def _total_and_gains(self, subset: Subset, candidates: Collection[Element]) -> tuple[int, list[int]]:
        """f(S) is the sum of its members' gains, each to the set of those before it."""
        members, added = ([self._column[u] for u in some] for some in (subset, candidates))
        size = len(members)
        sets, wanted = np.zeros((2, len(self._column), size + 1), dtype=np.bool_)
        sets[members] = np.arange(size)[:, None] < np.arange(size + 1)
        wanted[members, range(size)] = wanted[added, size] = True
        gains = self._table.set_gains(sets, wanted)
        return sum(gains[members, range(size)].tolist()), gains[added, size].tolist()

    def of_all(self, sets: IndependentSets, progress: SetsDone | None = None) -> list[int]:
        totals: list[int] = sets.values(self._objective, self._table, self._weighing, progress).tolist()
        return totals

    @property
    def clipped(self) -> bool:
        return self._weighing.clipped


def totals_of(objective: Objective) -> Totals:
    """The objective's totals, from its table if it has one."""
    if table := table_of(objective, weighing := WholeWeighing(objective)):
        return TableTotals(objective, table, weighing)
    return Totals(objective)


def best_set(objective: Objective, sets: IndependentSets, progress: SetsDone | None = None) -> Subset:
    """The first of the sets whose value is largest. It is not private, so no value is rounded to units."""
    if table := table_of(objective, weighing := Weighing(objective)):
        return sets[int(sets.values(objective, table, weighing, progress).argmax())]
    return max(_reported(sets, progress), key=objective)


def _reported(sets: IndependentSets, progress: SetsDone | None) -> Iterable[Subset]:
    for done, subset in enumerate(sets, 1):
        yield subset
        if progress:
            progress(done, len(sets))


class TotalScores(Scores):
    """The gains of F for f in whole units, computed exactly and then rounded down.

    One person, added, removed or replaced, moves each of the `Totals` by at most one unit. So she moves the
    gain of a step of 1/T, which is a mean of (f(R + u) − f(R))/T, by at most 2/T units. The scores are
    multiplied by T, so that this bound is a whole number too. Unlike other `Scores`, these put no limit on
    her effect over a whole run, so each pick is paid for by composition.
    """

    def __init__(self, objective: Objective, T: int = 1) -> None:
        self.unit = UNIT * T
        self._elements, self._T, self._totals = objective.elements, T, totals_of(objective)
        self._f = lru_cache(maxsize=REMEMBERED_SETS)(self._totals.of)

    def offer(self, y: Point, steps: Point) -> dict[Element, int]:
        def values(sets: Iterable[Subset]) -> Numbers:
            return np.array([self._f(R) for R in sets], dtype=object)

        # To stay whole, each mean is multiplied by the denominators of y. They are divided out at the end.
        def mean(without: Numbers, within: Numbers, height: Fraction) -> Numbers:
            multiplied: Numbers = without * height.denominator + (within - without) * height.numerator
            return multiplied

        denominators = prod(height.as_integer_ratio()[1] for height in y.values())
        scores = dict.fromkeys(steps, 0)
        for u, gain in mean_gains(values, self._elements, y, [u for u in steps if steps[u]], mean):
            (rise, rise_of), (absent, absent_of) = steps[u].as_integer_ratio(), (1 - y[u]).as_integer_ratio()
            scores[u] = self._T * gain * rise * absent_of // (denominators * rise_of * absent)
        return scores

    def charge(self, pick: Element) -> None:
        """Nothing is kept: the next offer's y shows what was picked."""

    @property
    def clipped(self) -> bool:
        return self._totals.clipped
