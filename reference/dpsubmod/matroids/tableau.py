"""Gauss-Jordan elimination in whole numbers, which is many times quicker than in fractions."""

import math
from collections.abc import Callable, Collection, Sequence
from itertools import compress, count

Row = list[int]

# The largest prime below 2^30. Python's arithmetic is quickest on numbers of that size.
PRIME = 2**30 - 35


def in_lowest_terms(row: Row) -> Row:
    """The row divided by its greatest common divisor."""
    common = math.gcd(*row)
    return [x // common for x in row] if common > 1 else row


def modulo_prime(row: Row) -> Row:
    """The row's remainders on division by `PRIME`."""
    return [x % PRIME for x in row]


class Tableau:
    """A matrix whose columns are vectors, written in terms of a basis chosen among them.

    Each row belongs to one member of the basis, and is 0 in the other members' columns. A column is in the
    span of some members exactly if it is 0 in the rows of the rest. Only the zeros matter, so a row may be
    scaled freely, and `shrink` keeps its numbers small.

    The tableau stays where the last question left it. Greedy and swap rounding ask about sets that differ
    by one element, so a question costs one step of elimination.
    """

    def __init__(self, rows: Sequence[Row], shrink: Callable[[Row], Row]) -> None:
        self._shrink = shrink
        # The rows, by member. Each step makes a new dict, so that threads may share a tableau.
        self._rows: dict[int, Row] = {}
        for given in rows:
            row = shrink(given)
            for member, own in self._rows.items():
                row = self._cleared(row, member, own)
            if any(row):
                self._rows = self._with_member(self._rows, next(compress(count(), row)), row)
        self.rank = len(self._rows)

    def are_independent(self, columns: Collection[int]) -> bool:
        """Whether those outside the basis are still independent, once those inside it are factored out."""
        rows = self._rows
        others = [row for member, row in rows.items() if member not in columns]
        outside = [[row[column] for row in others] for column in columns if column not in rows]
        return Tableau(outside, self._shrink).rank == len(outside)

    def outside_span(self, columns: Collection[int]) -> set[int]:
        """The columns that are not in the span of these. There are none if these are dependent."""
        rows = self._rows
        for column in columns:
            if column not in rows:
                leaving = next((m for m, row in rows.items() if m not in columns and row[column]), None)
                if leaving is None:
                    return set()
                staying = {member: row for member, row in rows.items() if member != leaving}
                self._rows = rows = self._with_member(staying, column, rows[leaving])
        others = (row for member, row in rows.items() if member not in columns)
        return set(compress(count(), map(any, zip(*others, strict=True))))

    def _with_member(self, rows: dict[int, Row], column: int, own: Row) -> dict[int, Row]:
        return {member: self._cleared(row, column, own) for member, row in rows.items()} | {column: own}

    def _cleared(self, row: Row, column: int, own: Row) -> Row:
        """A multiple of `row` less a multiple of `own`, such that `column` is 0."""
        if not (factor := row[column]):
            return row
        pivot = own[column]
        return self._shrink([x * pivot - y * factor for x, y in zip(row, own, strict=True)])
