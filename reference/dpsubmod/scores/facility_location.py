"""Facility location on a dense table: the table, its gains in floats, and its whole-number scores."""

import math
from collections.abc import Iterator
from functools import cached_property
from itertools import starmap

import numpy as np

from dpsubmod.elements import Element
from dpsubmod.extensions import Extension, Point
from dpsubmod.objectives import FacilityLocation
from dpsubmod.scores.arrays import Flags, Floats, Indices, Numbers, flagged, flagged_rows, parts
from dpsubmod.scores.base import Cursor
from dpsubmod.scores.marginals import Change, MarginalForm, MarginalScores, losses, rescale
from dpsubmod.scores.units import Weighing

# 400 kB: a block and one temporary stay in the second-level cache through all passes of a pick.
BLOCK_ENTRIES = 50_000
# NumPy pays for each row of a block, and is fastest on aligned rows. So their length is a multiple of this.
LEAST_BLOCK_WIDTH = 256
# The size of the table of sets × rows in `set_gains`.
BEST_VALUES_AT_ONCE = 2**17

# Short sites are gathered so that a call of NumPy gets this many values. Longer ones are read in place.
VALUES_AT_ONCE = 2**13

# A block and its losses stay in the second-level cache through all passes of a pick.
WHOLE_BLOCK_ENTRIES = 110_000


class SiteTable:
    """The rows that count, as blocks of distinct sites × rows. The objective's array is not copied.

    Attributes:
        sites: One column for each class of equal columns.
        site_of: For each column, its class's position in `sites`.
    """

    def __init__(self, objective: FacilityLocation, weighing: Weighing) -> None:
        self._weighing = weighing
        self._values = np.asarray(objective.values).reshape(len(weighing.counts), len(objective.elements))
        self._counted = weighing.counts.nonzero()[0]
        self.sites, self.site_of = _distinct_columns(self._values)

    def unweighted_blocks(self, columns: Indices, entries: int) -> Iterator[tuple[Numbers, Indices]]:
        """The values of these columns × successive rows, and those rows. There is at least one block."""
        width = LEAST_BLOCK_WIDTH * max(1, entries // max(1, len(columns)) // LEAST_BLOCK_WIDTH)
        for start in range(0, max(1, len(self._counted)), width):
            rows = self._counted[start : start + width]
            yield self._values[rows].T[columns], rows

    def blocks(self, columns: Indices) -> Iterator[Numbers]:
        """The same blocks, as new arrays of weighted values."""
        return starmap(self._weighing.weighted, self.unweighted_blocks(columns, BLOCK_ENTRIES))

    @cached_property
    def _all_blocks(self) -> list[Numbers]:
        return list(self.blocks(self.sites))

    def set_gains(self, sets: Flags, wanted: Flags) -> Numbers:
        """Adding u lifts each row's best value in the set to its value for u, if that is higher."""
        sets, wanted = self._by_site(sets), self._by_site(wanted)
        gains: Numbers = np.zeros(sets.shape, dtype=self._weighing.dtype)
        width = max(1, BEST_VALUES_AT_ONCE // max(1, self._all_blocks[0].shape[1]))
        for start in range(0, sets.shape[1], width):
            part = slice(start, start + width)
            askers, sites = flagged(wanted[:, part].T)
            gains[sites, start + askers] = sum(
                _gains_in_block(values, sets[:, part], sites, askers) for values in self._all_blocks
            )
        return gains[self.site_of]

    def _by_site(self, flags: Flags) -> Flags:
        """From a row of flags for each column to one for each distinct site: set if any copy's is."""
        merged = flags[self.sites]
        for copy in np.flatnonzero(self.sites[self.site_of] != np.arange(len(flags))).tolist():
            merged[self.site_of[copy]] |= flags[copy]
        return merged


def _gains_in_block(values: Numbers, sets: Flags, sites: Indices, askers: Indices) -> Numbers:
    """For each k, what the rows of one block gain when site `sites[k]` joins set `askers[k]`."""
    best = np.zeros((sets.shape[1], values.shape[1]), dtype=values.dtype)  # sets × rows
    for site in flagged_rows(sets):
        holders = sets[site].nonzero()[0]
        best[holders] = np.maximum(best.take(holders, axis=0), values[site])
    gains: Numbers = -np.einsum("ij->i", best)[askers]
    for part in parts(len(sites), values.shape[1]):
        after = best.take(askers[part], axis=0)
        np.maximum(after, values.take(sites[part], axis=0), out=after)
        gains[part] += np.einsum("ij->i", after)
    return gains


def _excess(values: Floats, best: Floats) -> Floats:
    """max(0, value − the agent's best), for sites × agents."""
    excess = np.maximum(values, best)
    excess -= best
    return excess


def _distinct_columns(values: Numbers) -> tuple[Indices, Indices]:
    """Start with all columns in one class, and split a class wherever a block of rows tells them apart."""
    rows, n = values.shape
    first_equal = np.zeros(n, dtype=np.intp)
    height = max(1, BLOCK_ENTRIES // max(1, n))
    for start in range(0, rows, height):
        block = values[start : start + height]
        if start == 0 or not np.array_equal(block, block[:, first_equal]):
            classes: dict[tuple[int, bytes], int] = {}
            keys = zip(first_equal.tolist(), (column.tobytes() for column in block.T), strict=True)
            first_equal[:] = [classes.setdefault(key, column) for column, key in enumerate(keys)]
            if len(classes) == n:
                break
    sites = (first_equal == np.arange(n)).nonzero()[0]
    return sites, sites.searchsorted(first_equal)


class FacilityLocationExtension(MarginalForm):
    """Keeps each agent's expected marginal value M_u of each site, and updates it without sorting.

    Fix an agent with values v. Its best value in R is at most t with probability
    Q(t) = Π (1 − y_u), over the sites with v_u > t. Adding u gains the excess of v_u over that best, so

        M_u = ∫ Q(t) dt, from 0 to v_u.

    At y = 0 this is v_u. Now let a pick multiply 1 − y_p by c. That multiplies Q by c below v_p and
    leaves it alone above, so M_u becomes c·M_u if v_u ≤ v_p, and M_u − (1 − c)·M_p otherwise. As M
    rises with v, the case that applies is always the larger of the two:

        M_u ← max(c·M_u, M_u − (1 − c)·M_p).

    When y_p falls, c is above 1, and the case that applies is the smaller one.

    A pick therefore takes three passes over the table and a sum. The rule commutes with scaling, so an
    agent's count is multiplied in once, at the start. Equal sites have equal M, and share a row.
    """

    def __init__(self, objective: FacilityLocation) -> None:
        super().__init__(objective)
        self._table = SiteTable(objective, Weighing(objective))
        self._blocks: list[Floats] = []  # M, as distinct sites × agents

    def value(self, y: Point) -> float:
        """F_I(y) = Σ_k v_k y_k Π_{j<k} (1 − y_j), with the sites in falling order of value."""
        heights = self._cursor.read(y)
        raised = heights.nonzero()[0]
        totals = []
        for values in self._table.blocks(raised):
            order = (-values).argsort(axis=0)
            chance_best = heights[raised][order]
            chance_best[1:] *= (1 - chance_best[:-1]).cumprod(axis=0)
            totals.append((np.take_along_axis(values, order, axis=0) * chance_best).sum())
        return math.fsum(totals)

    def _marginals(self, changes: list[Change], sure: Indices, *, afresh: bool) -> Floats:
        table = self._table
        if afresh:
            self._blocks.clear()  # first, so that memory never holds two copies
            self._blocks.extend(table.blocks(table.sites))
        sums = []
        for M in self._blocks:
            for column, c in changes:
                rescale(M, M[table.site_of.item(column)], c)
            sums.append(np.add.reduce(_excess(M, M[table.site_of[sure]].max(axis=0)) if len(sure) else M, 1))
        totals: Floats = sums[0] if len(sums) == 1 else np.column_stack(sums).sum(axis=1)
        return totals[table.site_of]


class FacilityLocationCorners(Extension):
    """For y in {0, 1}^N and steps of 1: the gain of u is Σ max(0, v_u − the agent's best value in S).

    A gain costs one pass over one site's values, and comes out the same whichever others are asked for.
    Rounding keeps order, so even in floats it never rises as S grows. Lazy greedy needs all three.
    """

    def __init__(self, objective: FacilityLocation) -> None:
        super().__init__(objective.bound)
        m, n = objective.row_count, len(objective.elements)
        rows = np.asarray(objective.values).reshape(m, n)
        weights = Weighing(objective).weighted(np.ones(m), np.arange(m))
        self._sites, self._best = np.empty((n, m)), np.zeros(m)
        for start in range(0, m, LEAST_BLOCK_WIDTH):  # transposing in blocks stays in the cache
            block = slice(start, start + LEAST_BLOCK_WIDTH)
            np.multiply(rows[block].T, weights[block], out=self._sites[:, block])
        self._cursor = Cursor(objective.elements)

    def value(self, y: Point) -> float:
        self._move(y)
        return float(self._best.sum())

    def gains(self, y: Point, steps: Point) -> dict[Element, float]:
        if not len(self._best):
            return dict.fromkeys(steps, 0.0)
        self._move(y)
        columns, k = [self._cursor.column[u] for u in steps], VALUES_AT_ONCE // len(self._best)
        groups = [columns[start : start + k] for start in range(0, len(columns), k)] if k > 1 else columns
        gains = (gain for group in groups for gain in self._gains_of(self._sites[group]).tolist())
        return dict(zip(steps, gains, strict=True))

    def _gains_of(self, sites: Floats) -> Floats:
        excess = _excess(sites, self._best)
        # `reduceat` adds up each site's terms in an order that the other sites cannot change.
        return np.add.reduceat(excess.ravel(), np.arange(0, excess.size, len(self._best)))

    def _move(self, y: Point) -> None:
        changes = self._cursor.move(y)
        added = [column for column, _, new in changes if new]
        if len(added) < len(changes):
            self._best[:], added = 0, self._cursor.heights.nonzero()[0].tolist()
        for column in added:
            np.maximum(self._best, self._sites[column], out=self._best)


class DenseScores(MarginalScores):
    """M as blocks of distinct sites × rows."""

    def __init__(self, objective: FacilityLocation) -> None:
        super().__init__(objective)
        weighing, table = self._weighing, SiteTable(objective, self._weighing)
        self._site_of = table.site_of
        self._one_each = weighing.counts.max(initial=1) == 1
        self._blocks: list[tuple[Numbers, Numbers]] = [
            (weighing.units(values, rows), weighing.counts[rows].astype(weighing.dtype))
            for values, rows in table.unweighted_blocks(table.sites, WHOLE_BLOCK_ENTRIES)
        ]
        self._scratch = np.empty(self._blocks[0][0].size, dtype=np.uint32)
        self._by_site = np.sum([np.einsum("ij,j->i", *block) for block in self._blocks], axis=0)
        self._totals = self._by_site[self._site_of]

    def _shrink(self, column: int, d: int) -> None:
        site = self._site_of.item(column)
        for M, counts in self._blocks:
            if most := int(M[site].max(initial=0)):
                lost = losses(M, M[site], d, self._scratch[: M.size].reshape(M.shape))
                M -= lost
                if self._one_each:  # A sum that is sure to fit 32 bits is four times as fast.
                    narrow = (most // d + 1) * len(counts) < 2**32
                    self._by_site -= np.add.reduce(lost, 1, np.uint32 if narrow else np.int64)
                else:
                    self._by_site -= np.einsum("ij,j->i", lost, counts)
        self._totals = self._by_site[self._site_of]
