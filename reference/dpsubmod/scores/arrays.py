"""Names for the kinds of array used here, and a ragged table."""

from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]
Flags: TypeAlias = NDArray[np.bool_]
# Floats, or whole numbers of any width.
Numbers: TypeAlias = NDArray[Any]

# 400 kB of floats: such a table and one temporary stay in the second-level cache.
CACHED_ENTRIES = 50_000


def flagged(flags: Flags) -> tuple[Indices, Indices]:
    """The row and the column of each flag that is set. `flags.nonzero()` takes several times as long."""
    places = np.flatnonzero(flags)
    rows = places // max(1, flags.shape[1])
    return rows, places - rows * flags.shape[1]


def flagged_rows(flags: Flags) -> list[int]:
    """The rows in which any flag is set."""
    rows: list[int] = np.flatnonzero(flags.any(axis=1)).tolist()
    return rows


def parts(length: int, entries_each: int) -> Iterator[slice]:
    """Cuts 0 … length-1 into slices, so that a table with so many entries for each index fits the cache."""
    size = max(1, CACHED_ENTRIES // max(1, entries_each))
    return (slice(start, start + size) for start in range(0, length, size))


def exact_type(largest: int) -> type:
    """A type whose sums cannot overflow below `largest`. Python's own integers are slow, but unlimited."""
    return np.int64 if largest < 2**63 else object


class Groups:
    """Entries sorted into groups 0 … size-1, once. All else is linear in their number.

    Attributes:
        order: The permutation that lists the entries group by group, keeping their order in each.
    """

    def __init__(self, group_of_entry: Indices, size: int) -> None:
        # NumPy sorts integers of up to 16 bits by radix, in linear time.
        self.order = group_of_entry.astype(np.min_scalar_type(size)).argsort(kind="stable")
        self._lengths = np.bincount(group_of_entry, minlength=size)
        self._starts = self._lengths.cumsum() - self._lengths

    def span(self, group: int) -> slice:
        """Where a group's entries lie, once they are sorted."""
        return slice(start := self._starts.item(group), start + self._lengths.item(group))

    def spans(self, groups: Indices, labels: Indices) -> tuple[Indices, Indices]:
        """The places in these groups' spans, one span after another, and the label of each place's group."""
        starts, lengths = self._starts[groups], self._lengths[groups]
        places: Indices = (starts - lengths.cumsum() + lengths).repeat(lengths)
        places += np.arange(len(places))
        return places, labels.repeat(lengths)

    def sums(self, terms: Numbers, groups: Indices | slice = slice(None)) -> Numbers:
        """The sum of each group's terms. They come one span after another, for all groups or for `groups`.

        `reduceat` adds pairwise, so its error grows with the logarithm of a group's size. That of
        `bincount` grows with the size itself.
        """
        lengths = self._lengths[groups]
        sums, occupied = np.zeros(len(lengths), dtype=terms.dtype), lengths > 0
        sums[occupied] = np.add.reduceat(terms, (lengths.cumsum() - lengths)[occupied])
        return sums
