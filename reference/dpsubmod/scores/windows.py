"""The samples behind the paper's proxy G, and the few of them that a step changes."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from random import Random
from typing import TypeAlias

import numpy as np

from dpsubmod.elements import Element
from dpsubmod.extensions import Point
from dpsubmod.scores.arrays import Flags, Floats, Indices, Numbers, flagged_rows
from dpsubmod.scores.base import Cursor

# See `Table.set_gains`.
SetGains: TypeAlias = Callable[[Flags, Flags], Numbers]

# A vector's coordinate, the marginal value kept for it, and whether that value is current.
BYTES_PER_COORDINATE = 8 + 8 + 1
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
        self.batches = [_Batch(vectors, set_gains, dtype) for vectors in batches]
        self.samples = sum(batch.vectors.shape[1] for batch in self.batches)

    def sums(self, y: Point, steps: Point) -> Numbers:
        """The sums above, as candidates × batches. No step may be negative."""
        for column, old, new in self._cursor.move(y):
            for batch in self.batches:
                batch.forget(column, min(old, new), max(old, new))
        heights, ends = self._cursor.heights, window_ends(self._cursor, y, steps)
        columns = [self._cursor.column[u] for u in steps]
        return np.column_stack([batch.window_sums(heights, ends)[columns] for batch in self.batches])


class _Batch:
    """Some of the samples. Every array is elements × samples."""

    def __init__(self, vectors: Floats, set_gains: SetGains, dtype: type) -> None:
        self.vectors = vectors
        self._set_gains = set_gains
        self._terms: Numbers = np.zeros(vectors.shape, dtype)  # f(R_j + u) − f(R_j), where `_current` says so
        self._current = np.zeros(vectors.shape, dtype=np.bool_)

    def forget(self, column: int, low: float, high: float) -> None:
        """A coordinate has moved between `low` and `high`, changing the sets of the samples between."""
        self._current &= (self.vectors[column] < low) | (self.vectors[column] >= high)

    def window_sums(self, heights: Floats, ends: Floats) -> Numbers:
        """For each element, the sum of its terms over the window [its height, its end)."""
        sets, windows = sets_and_windows(self.vectors, heights, ends)
        self._evaluate(sets, windows & ~self._current)
        sums: Numbers = (self._terms * windows).sum(axis=1)
        return sums

    def _evaluate(self, sets: Flags, missing: Flags) -> None:
        samples = np.flatnonzero(missing.any(axis=0))
        if not len(samples):
            return
        distinct, position = distinct_sets(sets.take(samples, axis=1))
        column, among_samples = missing.take(samples, axis=1).nonzero()
        wanted = np.zeros(distinct.shape, dtype=np.bool_)
        entries = (column, position[among_samples])
        wanted[entries] = True
        self._terms[column, samples[among_samples]] = self._set_gains(distinct, wanted)[entries]
        self._current |= missing
