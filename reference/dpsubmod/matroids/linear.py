"""Linear independence, decided exactly."""

import math
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

from dpsubmod.elements import Element, Subset
from dpsubmod.errors import InputError
from dpsubmod.labels import Labels, aligned, labels_of
from dpsubmod.matroids.labelled import by_element
from dpsubmod.matroids.matroid import Matroid
from dpsubmod.matroids.tableau import Row, Tableau, in_lowest_terms, modulo_prime
from dpsubmod.validation import in_order, show

Vector = Iterable[int | float | str | Fraction]

# Fraction("1e999999999") would write out every digit.
_HUGE_EXPONENT = re.compile(r"[eE][+-]?[\d_]{4}")


class LinearMatroid(Matroid):
    """The elements are vectors, and a set is independent when it is linearly independent over ℚ.

    `vectors` maps each element to its vector, or lists the vectors of elements 0 … n-1. An entry is
    an int, a Fraction, a string such as "2/3", or a float, which is read as the decimal it prints as.
    Arithmetic is exact, because a rank test with a tolerance need not obey the matroid axioms.
    """

    def __init__(self, vectors: Mapping[Any, Vector] | Iterable[Vector]) -> None:
        given = by_element(vectors, "the vectors")
        axes = labels_of(next(iter(given.values()), None))
        self.vectors = {u: tuple(map(_rational, _entries(vector, axes))) for u, vector in given.items()}
        lengths = sorted({len(vector) for vector in self.vectors.values()})
        if len(lengths) > 1:
            raise InputError(f"the vectors must have one length, not both {lengths[0]} and {lengths[-1]}")
        super().__init__(self.vectors)
        # Vectors that are multiples of one another share a column, which spares the exact check below.
        directions = {u: _direction(vector) for u, vector in self.vectors.items() if any(vector)}
        self._directions = {direction: k for k, direction in enumerate(dict.fromkeys(directions.values()))}
        self._column = {u: self._directions[direction] for u, direction in directions.items()}
        self._matrix: list[Row] = list(map(list, zip(*self._directions, strict=True)))

    # Exact elimination makes long numbers: forty floats give about 700 digits. So each question is first put
    # modulo a prime. Vectors that are independent there have a determinant that is not 0 modulo the prime,
    # and so not 0 at all. The answer "independent" is therefore certain, and any other is checked exactly.
    @cached_property
    def _modular(self) -> Tableau:
        return Tableau(self._matrix, modulo_prime)

    @cached_property
    def _exact(self) -> Tableau:
        return Tableau(self._matrix, in_lowest_terms)

    def _columns(self, subset: Collection[Element]) -> set[int]:
        """Fewer columns than elements, if one vector is 0 or a multiple of another."""
        return {self._column[u] for u in subset if u in self._column}

    def _allows(self, subset: Subset) -> bool:
        columns = self._columns(subset)
        if not len(subset) == len(columns) <= self.rank:
            return False
        return self._modular.are_independent(columns) or self._exact.are_independent(columns)

    def addable(self, independent: Collection[Element]) -> list[Element]:
        columns = self._columns(independent)
        if not len(independent) == len(columns) < self.rank:
            return []
        outside = self._modular.outside_span(columns)
        if len(columns) + len(outside) < len(self._directions):
            outside = self._exact.outside_span(columns)
        return [u for u, column in self._column.items() if column in outside]

    @cached_property
    def rank(self) -> int:
        """The dimension of the vectors' span."""
        most = min(len(self._matrix), len(self._directions))
        return most if self._modular.rank == most else self._exact.rank


def _entries(vector: Vector, axes: Labels | None) -> list[Any]:
    """A series is read in the order of the first vector's labels."""
    listed = in_order(vector, "each vector")
    if labels_of(vector) is None or (axes is not None and len(axes) != len(listed)):
        return listed
    return aligned(vector, axes, "a vector's entries", "the first vector's")


def _direction(vector: Sequence[Fraction]) -> tuple[int, ...]:
    """The shortest whole multiple of a vector other than 0, with its first nonzero entry positive."""
    scale = math.lcm(*(x.denominator for x in vector)) * (1 if next(filter(None, vector)) > 0 else -1)
    return tuple(in_lowest_terms([x.numerator * (scale // x.denominator) for x in vector]))


def _rational(entry: object) -> Fraction:
    try:
        if not _HUGE_EXPONENT.search(text := str(entry)):
            return Fraction(text)
    except (ValueError, ZeroDivisionError):
        pass
    raise InputError(f"a vector's entry must be a rational number, not {show(entry)}")
