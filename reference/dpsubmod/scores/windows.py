"""The samples behind the paper's proxy G, and the few of them that a step changes."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from random import Random
from typing import TypeAlias

import numpy as np

from dpsubmod.elements import Element
from dpsubmod.extensions import Point
from dpsubmod.scores.arrays import Flags, Floats, Indices, Numbers, flagged, flagged_rows
from dpsubmod.scores.base import Cursor

# See `Table.set_gains`.
SetGains: TypeAlias = Callable[[Flags, Flags], Numbers]

# A vector's coordinate, the term that is kept for it, and three flags.
BYTES_PER_COORDINATE = 8 + 8 + 3
BATCH_COORDINATES = 2**21
LEAST_BATCH = 256


def batch_size(n: int) -> int:
    """How many samples are evaluated together."""
    return max(LEAST_BATCH, BATCH_COORDINATES // max(1, n))


def draw_batches(samples: int, n: int, random: Random) -> Iterator[Floats]:
    """Line 3, as arrays of elements × samples. The generator need not be secure: any vectors are private."""
    generator, size = np.random.default_rng(random.getrandbits(128)), batch_size(n)
    return (generator.random((n, min(size, samples - start))) for start in range(0, samples, size))


def window_ends(cursor: Cursor, y: Point, steps: Point) -> Floats:
    """Where each coordinate would be after its step. The cursor must be at y."""
    ends = cursor.heights.copy()
    # Added exactly and rounded once, so that a window ends where y will be if u is picked.
    ends[[cursor.column[u] for u in steps]] = [float(y[u] + step) for u, step in steps.items()]
    return ends


def sets_and_windows(vectors: Floats, heights: Floats, ends: Floats) -> tuple[Flags, Flags]:
    """Which elements each sample holds, and which it would gain by their steps."""
    sets = vectors < heights[:, None]
    return sets, (vectors < ends[:, None]) & ~sets


def distinct_sets(sets: Flags) -> tuple[Flags, Indices]:
    """The distinct columns of `sets`, and the position among them of each column."""
    keys = np.packbits(sets[flagged_rows(sets) or [0]], axis=0)  # the sort needs at least one key
    order = np.lexsort(keys)
    keys = keys.take(order, axis=1)
    is_first = np.concatenate(([True], (keys[:, 1:] != keys[:, :-1]).any(axis=0)))
    position = np.empty_like(order)
    position[order] = is_first.cumsum() - 1
    return sets.take(order[is_first], axis=1), position


class Windows:
    """s times the gains of G.

    Sample j holds the set R_j = {u : r^j_u < y_u}. A step on u adds u to R_j if r^j_u lies in the
    window [y_u, y_u + step), and otherwise leaves R_j alone. Hence

        s · (G(y + step·1_u) − G(y)) = Σ [f(R_j + u) − f(R_j)], over the samples j in u's window.

    Each term is evaluated when a window first asks for it, and kept until R_j changes. A pick with
    step 1/T changes one sample in T. Samples that hold the same set are evaluated together. The sums are
    taken afresh each time, so no error is carried from one pick to the next.

    Args:
        dtype: A type that holds the sum of a batch's terms.
    """

    def __init__(
        self, elements: Sequence[Element], batches: Iterable[Floats], set_gains: SetGains, dtype: type
    ) -> None:
        self._cursor = Cursor(elements)
        self._limits = np.zeros((2, len(elements)))  # where each window starts and ends
        self.batches = [_Batch(vectors, set_gains, dtype) for vectors in batches]
        self.samples = sum(batch.vectors.shape[1] for batch in self.batches)

    def sums(self, y: Point, steps: Point) -> Numbers:
        """The sums above, as candidates × batches. No step may be negative."""
        self._cursor.move(y)
        limits = np.array([self._cursor.heights, window_ends(self._cursor, y, steps)])
        moved = np.flatnonzero((limits != self._limits).any(axis=0))
        for batch in self.batches:
            batch.move(moved, *limits[:, moved])
        self._limits, columns = limits, [self._cursor.column[u] for u in steps]
        return np.column_stack([batch.window_sums()[columns] for batch in self.batches])


class _Batch:
    """Some of the samples. Every array is elements × samples."""

    def __init__(self, vectors: Floats, set_gains: SetGains, dtype: type) -> None:
        self.vectors = vectors
        self._set_gains = set_gains
        self._terms: Numbers = np.zeros(vectors.shape, dtype)  # f(R_j + u) − f(R_j), where `_current` says so
        self._sets, self._windows, self._current = np.zeros((3, *vectors.shape), dtype=np.bool_)

    def move(self, columns: Indices, heights: Floats, ends: Floats) -> None:
        """Give these elements new windows, and forget the terms of each sample whose set that changes."""
        sets, self._windows[columns] = sets_and_windows(self.vectors[columns], heights, ends)
        self._current &= (sets == self._sets[columns]).all(axis=0)
        self._sets[columns] = sets

    def window_sums(self) -> Numbers:
        """For each element, the sum of its terms over its window."""
        self._evaluate(self._sets, self._windows & ~self._current)
        sums: Numbers = np.einsum("ij,ij->i", self._terms, self._windows)
        return sums

    def _evaluate(self, sets: Flags, missing: Flags) -> None:
        samples = np.flatnonzero(missing.any(axis=0))
        if not len(samples):
            return
        distinct, position = distinct_sets(sets.take(samples, axis=1))
        # Each missing term's place in the table of elements × distinct sets, and in that of all samples.
        columns, among = flagged(missing.take(samples, axis=1))
        by_set = columns * distinct.shape[1] + position.take(among)
        by_sample = columns * sets.shape[1] + samples.take(among)
        wanted = np.zeros(distinct.shape, dtype=np.bool_)
        wanted.ravel()[by_set] = True
        self._terms.ravel()[by_sample] = self._set_gains(distinct, wanted).take(by_set)
        self._current |= missing
