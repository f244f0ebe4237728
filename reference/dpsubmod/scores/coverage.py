"""Coverage, and facility location on a sparse table: the pairs, their gains, and their scores."""

import math
from functools import cached_property
from itertools import chain, count
from typing import Any

import numpy as np

from dpsubmod.extensions import Point
from dpsubmod.objectives import Coverage, FacilityLocation
from dpsubmod.scores.arrays import Flags, Floats, Groups, Indices, Numbers, flagged, parts
from dpsubmod.scores.marginals import Change, MarginalForm, MarginalScores, losses, rescale
from dpsubmod.scores.units import Weighing


class PairTable:
    """The pairs of the rows that count, element by element. Coverage is the case where each value is 1.

    Attributes:
        height: The number of rows.
        by_element: Where each element's pairs lie.
        rows, columns, values: Those of each pair.
    """

    def __init__(self, objective: Coverage | FacilityLocation, weighing: Weighing) -> None:
        self._weighing, self.height = weighing, len(weighing.counts)
        rows, columns, values = _pairs(objective)
        counted = weighing.counts[rows].nonzero()[0]
        self.by_element = Groups(columns[counted], len(objective.elements))
        order = counted[self.by_element.order]
        self.rows, self.columns, self.values = rows[order], columns[order], values[order]
        self._by_row = Groups(rows[counted], self.height)
        self._place = np.empty_like(order)  # from a pair's place among the rows to that among the elements
        self._place[self.by_element.order] = np.arange(len(order))

    def weighted(self) -> Numbers:
        """A new array of each pair's part of f."""
        return self._weighing.weighted(self.values, self.rows)

    def sharing_a_row(self, column: int) -> tuple[Indices, Indices]:
        """The pairs whose row also holds this column, and for each of them the column's pair in that row."""
        span = self.by_element.span(column)
        places, own = self._by_row.spans(self.rows[span], np.arange(span.start, span.stop))
        return self._place.take(places), own

    def set_gains(self, sets: Flags, wanted: Flags) -> Numbers:
        """Adding u lifts each row's best value in the set to its value for u, if that is higher."""
        values = self._weighted
        gains = np.zeros(sets.shape, dtype=values.dtype)
        for part in parts(sets.shape[1], max(len(values), self.height)):
            best = np.zeros(sets[:, part].shape[1] * self.height, dtype=values.dtype)  # sets × rows, flat
            pairs, holders = self.by_element.spans(*flagged(sets[:, part]))
            np.maximum.at(best, holders * self.height + self.rows[pairs], values[pairs])
            columns, askers = flagged(wanted[:, part])
            pairs, offsets = self.by_element.spans(columns, askers * self.height)
            excess = values.take(pairs) - best.take(offsets + self.rows.take(pairs))
            gains[columns, part.start + askers] = self.by_element.sums(np.maximum(excess, 0), columns)
        return gains

    @cached_property
    def _weighted(self) -> Numbers:
        return self.weighted()


def _pairs(objective: Coverage | FacilityLocation) -> tuple[Indices, Indices, Numbers]:
    """The rows, columns and values of all pairs, row by row."""
    if isinstance(objective, Coverage):
        column = dict(zip(objective.elements, count()))
        columns = np.fromiter(map(column.__getitem__, chain.from_iterable(objective.covered_by)), np.intp)
        lengths = np.fromiter(map(len, objective.covered_by), np.intp)
        values = np.ones(len(columns), dtype=np.bool_)
    else:
        matrix: Any = objective.values
        columns, lengths, values = matrix.indices, np.diff(matrix.indptr), matrix.data
    return np.arange(len(lengths)).repeat(lengths), columns, values


class SparseExtension(MarginalForm):
    """The rule of `FacilityLocationExtension`, for the values that are not 0.

    A marginal value M_u that starts at 0 stays there, and a pick p changes nothing for an agent whose M_p
    is 0. So a pick updates only the rows that hold it. The sums are then taken afresh, so that nothing
    cancels. Time and memory are linear in the number of (row, element) pairs.
    """

    def __init__(self, objective: Coverage | FacilityLocation) -> None:
        super().__init__(objective)
        self._table = PairTable(objective, Weighing(objective))
        self._M: Floats = np.zeros(0)

    def value(self, y: Point) -> float:
        """The sum of the gains along a path that raises one coordinate at a time from 0 to y."""
        M, gains = self._table.weighted(), []
        for column, height in enumerate(self._cursor.read(y).tolist()):
            if height:
                gains.append(height * M[self._table.by_element.span(column)].sum())
                self._rescale(M, column, 1 - height)
        return math.fsum(gains)

    def _marginals(self, changes: list[Change], sure: Indices, *, afresh: bool) -> Floats:
        table = self._table
        if afresh:
            self._M = table.weighted()
        for column, c in changes:
            self._rescale(self._M, column, c)
        if not len(sure):
            return table.by_element.sums(self._M)
        best, (pairs, _) = np.zeros(table.height), table.by_element.spans(sure, sure)
        np.maximum.at(best, table.rows[pairs], self._M[pairs])
        return table.by_element.sums(np.maximum(self._M - best.take(table.rows), 0))

    def _rescale(self, M: Floats, column: int, c: float) -> None:
        pairs, own = self._table.sharing_a_row(column)
        M_u = M[pairs]
        rescale(M_u, M[own], c)
        M[pairs] = M_u


class SparseScores(MarginalScores):
    """M for each (row, element) pair. A pick changes only the rows that hold it."""

    def __init__(self, objective: Coverage | FacilityLocation) -> None:
        super().__init__(objective)
        self._table = table = PairTable(objective, self._weighing)
        self._M = self._weighing.units(table.values, table.rows)
        self._counts: Numbers = self._weighing.counts.astype(self._weighing.dtype)
        self._totals = table.by_element.sums(self._counts[table.rows] * self._M)

    def _shrink(self, column: int, d: int) -> None:
        table = self._table
        pairs, own = table.sharing_a_row(column)
        lost = losses(self._M[pairs], self._M[own], d)
        self._M[pairs] -= lost
        np.subtract.at(self._totals, table.columns[pairs], self._counts[table.rows[own]] * lost)
