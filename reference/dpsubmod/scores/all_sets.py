"""Every independent set at once, as arrays. Brute force and `private_exhaustive` both go through them."""

from bisect import bisect
from collections.abc import Callable, Iterator
from itertools import count
from typing import Self, TypeAlias

import numpy as np

from dpsubmod.elements import Subset
from dpsubmod.matroids import Constraint, GraphicMatroid, LaminarMatroid, LinearMatroid
from dpsubmod.objectives import Objective
from dpsubmod.scores.arrays import Indices, Numbers
from dpsubmod.scores.forms import Table
from dpsubmod.scores.units import Weighing

# Called with the number of sets that have been valued, and the number in all.
SetsDone: TypeAlias = Callable[[int, int], None]
# Positions in `matroid.elements`, in rising order.
Positions: TypeAlias = tuple[int, ...]

# The size of the tables of elements × sets that one call of `set_gains` gets.
FLAGS_AT_ONCE = 2**16


class _Addable:
    """`matroid.addable`, by the elements' positions.

    In a matroid, two sets that can take the same elements span the same ones, and still do after both take u.
    So one answer serves them both. That is not relied on for a user's own oracle, which may be no matroid.
    """

    def __init__(self, matroid: Constraint) -> None:
        self._matroid, self._position = matroid, dict(zip(matroid.elements, count()))
        self._shared = isinstance(matroid, LaminarMatroid | GraphicMatroid | LinearMatroid)
        self._answers: dict[tuple[Positions, Positions], Positions] = {}

    def to(self, members: Positions, before: Positions) -> Positions:
        """What the set can take, given what it could take before its last member joined."""
        if (answer := self._answers.get(question := (before, members[-1:]))) is None:
            addable = self._matroid.addable([self._matroid.elements[k] for k in members])
            answer = tuple(sorted(map(self._position.__getitem__, addable)))
            if self._shared:
                self._answers[question] = answer
        return answer


class IndependentSets:
    """The sets of `matroid.independent_sets()`, in that order. They depend on the matroid alone.

    They are kept by size. Each set is its *parent*, which is one smaller, plus an element that comes after
    all of the parent's. So f(set) = f(parent) + one gain, and many gains are found in one call.
    """

    def __init__(self, matroid: Constraint, by_size: list[tuple[Indices, Indices]]) -> None:
        self._elements, self._by_size = matroid.elements, by_size
        # A row of `members` holds the positions of a set's elements, and then −1s.
        rows = [np.full((1, max(1, len(by_size))), -1, dtype=np.min_scalar_type(-1 - len(self._elements)))]
        for size, (parents, added) in enumerate(by_size):
            rows.append(rows[-1][parents])
            rows[-1][:, size] = added
        self._rows_by_size, members = rows, np.concatenate(rows)
        self._order = np.lexsort(members.T[::-1])
        self._members = members[self._order]

    @classmethod
    def up_to(cls, most: int, matroid: Constraint) -> Self | None:
        """The matroid's independent sets, or None as soon as they are known to be more than `most`."""
        # Every subset of an independent set is independent, so one large set settles the matter.
        if any(2**size > most for size, _ in enumerate(matroid.growing_set(), 1)) or most < 1:
            return None
        by_size, found, oracle = [], 1, _Addable(matroid)
        sets: list[tuple[Positions, Positions]] = [((), ())]  # each set, and what its parent can take
        for size in range(1, matroid.rank + 1):
            added, children, larger = list[int](), [], []
            for members, before in sets:
                addable = oracle.to(members, before)
                later = addable[bisect(addable, members[-1]) :] if members else addable
                added += later
                children.append(len(later))
                if found + len(added) > most:
                    return None
                if size < matroid.rank:
                    larger += [((*members, k), addable) for k in later]
            if not added:
                break
            by_size.append((np.arange(len(sets)).repeat(children), np.array(added, dtype=np.intp)))
            found, sets = found + len(added), larger
        return cls(matroid, by_size)

    def __len__(self) -> int:
        return len(self._members)

    @property
    def sizes(self) -> list[int]:
        """The number of elements in each set."""
        sizes: list[int] = (self._members >= 0).sum(axis=1).tolist()
        return sizes

    def __getitem__(self, number: int) -> Subset:
        return frozenset(self._elements[k] for k in self._members[number].tolist() if k >= 0)

    def __iter__(self) -> Iterator[Subset]:
        return map(self.__getitem__, range(len(self)))

    def values(
        self, objective: Objective, table: Table, weighing: Weighing, progress: SetsDone | None
    ) -> Numbers:
        """f of each set, for a built-in objective, whose f(∅) is 0."""
        column_of = dict(zip(objective.elements, count()))
        columns = np.array([column_of[u] for u in self._elements], dtype=np.intp)
        width, done = max(1, FLAGS_AT_ONCE // max(1, len(columns))), 1
        values: list[Numbers] = [np.zeros(1, weighing.dtype)]
        for size, (parents, added) in enumerate(self._by_size):
            larger = values[-1][parents]
            with_children, parent_of = np.unique(parents, return_inverse=True)
            members = self._rows_by_size[size][with_children, :size]
            for first in range(0, len(members), width):
                some = members[first : first + width]
                children = slice(*parent_of.searchsorted([first, first + width]))
                entries = (columns[added[children]], parent_of[children] - first)
                sets, wanted = np.zeros((2, len(columns), len(some)), dtype=np.bool_)
                sets[columns[some.T], np.arange(len(some))] = wanted[entries] = True
                larger[children] += table.set_gains(sets, wanted)[entries]
                if progress:
                    progress(done := done + len(entries[0]), len(self))
            values.append(larger)
        in_order: Numbers = np.concatenate(values)[self._order]
        return in_order
