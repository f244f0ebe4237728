"""The paper's proxy G, in floats and in whole numbers. Only the samples that a step changes are evaluated."""

import math
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import compress
from random import Random
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from dpsubmod.elements import Element
from dpsubmod.errors import InputError
from dpsubmod.extensions import Extension, Point
from dpsubmod.objectives import Objective
from dpsubmod.scores.arrays import Flags, Floats, exact_type
from dpsubmod.scores.base import Scores
from dpsubmod.scores.forms import table_of
from dpsubmod.scores.own_values import REMEMBERED_SETS
from dpsubmod.scores.units import UNIT, Weighing, WholeWeighing
from dpsubmod.scores.windows import SetGains, Windows, batch_size, draw_batches


class FastSampledExtension(Extension):
    """The same function as `SampledExtension` on the same vectors, for any objective. See `Windows`.

    Args:
        objective: f.
        vectors: The r^j as s × n numbers in [0, 1), in the order of `objective.elements`.
    """

    def __init__(self, objective: Objective, vectors: ArrayLike) -> None:
        self._prepare(objective, _batches_of(_checked(vectors, len(objective.elements))))

    @classmethod
    def drawn(cls, objective: Objective, samples: int, random: Random) -> Self:
        """Line 3."""
        extension = cls.__new__(cls)
        extension._prepare(objective, draw_batches(samples, len(objective.elements), random))
        return extension

    def _prepare(self, objective: Objective, batches: Iterable[Floats]) -> None:
        super().__init__(objective.bound)
        self._f = objective
        table = table_of(objective, Weighing(objective))
        set_gains = table.set_gains if table else _set_gains_by_calls(objective)
        self._windows = Windows(objective.elements, batches, set_gains, np.float64)

    @property
    def vectors(self) -> Floats:
        """A copy of the r^j, one in each row."""
        return np.concatenate([batch.vectors.T for batch in self._windows.batches])

    def value(self, y: Point) -> float:
        """G(0) = f(∅), plus the gains along a path that raises one coordinate at a time to y."""
        path: dict[Element, float] = dict.fromkeys(self._f.elements, 0.0)
        terms = [self._f(())]
        for u in self._f.elements:
            if y[u]:
                terms.append(self.gains(path, {u: float(y[u])})[u])
                path[u] = float(y[u])
        return math.fsum(terms)

    def gains(self, y: Point, steps: Point) -> dict[Element, float]:
        if any(step < 0 for step in steps.values()):  # no algorithm steps down
            return super().gains(y, steps)
        gains = self._windows.sums(y, steps).sum(axis=1) / self._windows.samples
        return dict(zip(steps, gains.tolist(), strict=True))


def _set_gains_by_calls(objective: Objective) -> SetGains:
    """`set_gains` for an objective with no formula. Recent sets are remembered, as calls are slow."""
    f, elements = lru_cache(maxsize=REMEMBERED_SETS)(objective), objective.elements

    def set_gains(sets: Flags, wanted: Flags) -> Floats:
        terms: list[float] = []
        for members, candidates in zip(sets.T.tolist(), wanted.T.tolist(), strict=True):
            S = frozenset(compress(elements, members))
            before = f(S)
            terms.extend(f(S | {u}) - before for u in compress(elements, candidates))
        gains = np.zeros(sets.shape)
        gains.T[wanted.T] = terms
        return gains

    return set_gains


def _batches_of(vectors: Floats) -> Iterator[Floats]:
    size = batch_size(vectors.shape[1])
    return (vectors[start : start + size].T.copy() for start in range(0, len(vectors), size))


def _checked(vectors: ArrayLike, n: int) -> Floats:
    problem = InputError(f"G needs at least one vector, each with {n} coordinates in [0, 1)")
    try:
        array = np.asarray(vectors, dtype=np.float64)
    except (TypeError, ValueError):
        raise problem from None
    if array.ndim != 2 or not len(array) or array.shape[1] != n or not ((array >= 0) & (array < 1)).all():
        raise problem
    return array


class SampledScores(Scores):
    """s times the exact gains of G, for the objective with its values rounded down.

    Rounding leaves each person an objective of the same kind, and each sample's set only grows. So she
    keeps her influence bounds on every sample, and s times those on their sum.
    """

    def __init__(self, objective: Objective, samples: int, random: Random) -> None:
        self.unit = UNIT * samples
        self._weighing, n = WholeWeighing(objective), len(objective.elements)
        table = table_of(objective, self._weighing)
        assert table is not None
        dtype = exact_type(self._weighing.largest * min(samples, batch_size(n)))
        self._windows = Windows(objective.elements, draw_batches(samples, n, random), table.set_gains, dtype)

    def offer(self, y: Point, steps: Point) -> dict[Element, int]:
        return dict(zip(steps, map(sum, self._windows.sums(y, steps).tolist()), strict=True))

    def charge(self, pick: Element) -> None:
        """Nothing is kept: the next offer's y shows what was picked."""

    @property
    def clipped(self) -> bool:
        return self._weighing.clipped
