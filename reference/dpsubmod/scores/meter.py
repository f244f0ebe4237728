"""Whole-number scores for agents who may be anything at all: each one's own gains, metered."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import compress
from random import Random
from typing import Any

import numpy as np

from dpsubmod.elements import Element, Subset
from dpsubmod.extensions import Point
from dpsubmod.objectives import Objective
from dpsubmod.privacy.curve import Budgets
from dpsubmod.scores.arrays import Numbers, exact_type
from dpsubmod.scores.base import Cursor, Scores, divisor
from dpsubmod.scores.own_values import OwnValues
from dpsubmod.scores.units import ROUNDING, UNIT
from dpsubmod.scores.windows import distinct_sets, draw_batches, sets_and_windows, window_ends

# A mean over sets takes each coordinate of y to this many binary digits.
DIGITS = 30


class OwnGains(ABC):
    """Line 10 for each agent apart, rounded toward 0."""

    def __init__(self, objective: Objective) -> None:
        self.values = OwnValues(objective)
        self._elements, self._cursor = objective.elements, Cursor(objective.elements)

    @abstractmethod
    def of(self, y: Point, steps: Point) -> dict[Element, Numbers]:
        """For each candidate, each agent's gain."""


class EnumeratedGains(OwnGains):
    """A step on u gains E[f_I(R + u) − f_I(R)]/d_u, where R holds each element v with probability y_v.

    In greedy there is one R, and d_u = 1. An agent's gains then lie between −f_I(R) and λ − f_I(R), and
    that range of λ is what makes each pick ε₀-private by itself, as composition needs.
    """

    def of(self, y: Point, steps: Point) -> dict[Element, Numbers]:
        gains = mean_gains(self.values.of, self._elements, y, steps, _rounded_mean)
        return {u: _toward_zero(gain, divisor(y[u], steps[u])) for u, gain in gains}


def _rounded_mean(without: Numbers, within: Numbers, height: Fraction) -> Numbers:
    chance = (height.numerator << DIGITS) // height.denominator
    mean: Numbers = without + ((within - without) * chance >> DIGITS)
    return mean


def mean_gains(
    values: Callable[[list[Subset]], Numbers],
    elements: Sequence[Element],
    y: Point,
    candidates: Iterable[Element],
    mean: Callable[[Numbers, Numbers, Fraction], Numbers],
) -> Iterator[tuple[Element, Any]]:
    """Each candidate u with E[f(R + u) − f(R)], found by listing every set R that can be drawn from y.

    Args:
        values: f of each of some sets, along the first axis.
        mean: Combines the results without an element and with it, given its chance y_v of being in R.
    """
    raised = [u for u in elements if y[u]]
    fractional = [u for u in raised if y[u] < 1]
    sets: list[Subset] = [frozenset(raised).difference(fractional)]
    for v in fractional:
        sets += [R | {v} for R in sets]
    before, heights = values(sets), [Fraction(y[v]) for v in reversed(fractional)]
    for u in candidates:
        gains = values([R | {u} for R in sets]) - before
        for height in heights:  # The second half of the sets holds this element, and the first does not.
            gains = mean(gains[: len(gains) // 2], gains[len(gains) // 2 :], height)
        yield u, gains[0]


class SampledGains(OwnGains):
    """A step on u gains the mean of f_I(R_j + u) − f_I(R_j), counting only the samples j that it changes."""

    def __init__(self, objective: Objective, samples: int, random: Random) -> None:
        super().__init__(objective)
        self._samples = samples
        self._batches = list(draw_batches(samples, len(self._elements), random))

    def of(self, y: Point, steps: Point) -> dict[Element, Numbers]:
        self._cursor.move(y)
        ends = window_ends(self._cursor, y, steps)
        sums = {u: np.zeros(len(self.values.counts), dtype=np.int64) for u in steps}
        for vectors in self._batches:
            held, windows = sets_and_windows(vectors, self._cursor.heights, ends)
            distinct, position = distinct_sets(held)
            sets = [frozenset(compress(self._elements, flags)) for flags in distinct.T.tolist()]
            before = self.values.of(sets)
            for u in steps:
                changed, times = np.unique(position[windows[self._cursor.column[u]]], return_counts=True)
                if len(changed):
                    after = self.values.of(sets[k] | {u} for k in changed.tolist())
                    sums[u] += np.einsum("i,ij->j", times, after - before[changed])
        return {u: _toward_zero(total, self._samples) for u, total in sums.items()}


def _toward_zero(numbers: Numbers, d: int) -> Numbers:
    quotients: Numbers = np.sign(numbers) * (abs(numbers) // d)
    return quotients


class Meter(Scores):
    """Holds each person to her influence bounds, whatever her gains are.

    She starts with P units to spend on rises and N on falls. Her gain for each candidate is clipped to
    what she has left, and she is charged her clipped gain for the one that is picked. Her meter reads only
    her own gains and the picks, so she changes nobody else's.

    An agent who is what she was declared to be is clipped by rounding at most: any candidate could be
    picked, and her true gains keep those bounds along every run.
    """

    def __init__(self, gains: OwnGains, budgets: Budgets) -> None:
        self._gains, counts = gains, gains.values.counts
        self._counts: Numbers = counts.astype(exact_type(int(counts.sum()) * UNIT * max(budgets)))
        self._rise_left = np.full(len(counts), budgets.rises * UNIT, dtype=np.int64)
        self._fall_left = np.full(len(counts), budgets.falls * UNIT, dtype=np.int64)
        self._offered: dict[Element, Numbers] = {}
        self._overspent = False

    def offer(self, y: Point, steps: Point) -> dict[Element, int]:
        self._offered = {u: self._clip(gain) for u, gain in self._gains.of(y, steps).items()}
        return {u: int(self._counts @ gain) for u, gain in self._offered.items()}

    def _clip(self, gain: Numbers) -> Numbers:
        allowed = np.maximum(-self._fall_left, np.minimum(gain, self._rise_left))
        self._overspent = self._overspent or bool((abs(gain - allowed) > ROUNDING * UNIT).any())
        return allowed

    def charge(self, pick: Element) -> None:
        gain = self._offered[pick]
        self._rise_left -= np.maximum(gain, 0)
        self._fall_left -= np.maximum(-gain, 0)

    @property
    def clipped(self) -> bool:
        return self._overspent or self._gains.values.clipped
