"""Nested quotas."""

from collections import Counter
from collections.abc import Collection, Iterable
from functools import cached_property
from itertools import chain

from dpsubmod.elements import Element, GroundSet, Subset, members, show_set
from dpsubmod.errors import InputError
from dpsubmod.labels import aligned, labels_of
from dpsubmod.matroids.matroid import Matroid
from dpsubmod.validation import in_order, whole_numbers


class LaminarMatroid(Matroid):
    """At most `capacities[k]` elements from `sets[k]`, where any two sets are nested or disjoint.

    Think of a limit per district inside a limit per city. An element in no set is unconstrained.
    """

    _part = "set"

    def __init__(
        self, sets: Iterable[Iterable[Element]], capacities: Iterable[int], *, elements: GroundSet
    ) -> None:
        super().__init__(elements)
        self.sets = tuple(
            frozenset(members(part, self._known, f"{self._part} {k}"))
            for k, part in enumerate(in_order(sets, "the sets"), 1)
        )
        self.capacities = whole_numbers(
            aligned(capacities, labels_of(sets), "the capacities", f"the {self._part}s"), "a capacity"
        )
        if len(self.capacities) != len(self.sets):
            raise InputError(
                f"each {self._part} needs one capacity, but there are {len(self.sets)} {self._part}s "
                f"and {len(self.capacities)} capacities"
            )
        self._sets_around: dict[Element, list[int]] = {u: [] for u in self.elements}
        for k in sorted(range(len(self.sets)), key=lambda k: -len(self.sets[k])):
            self._require_nested(k)
            for u in self.sets[k]:
                self._sets_around[u].append(k)

    def _require_nested(self, k: int) -> None:
        """Sets arrive largest first, so set k must lie inside every earlier set that it meets.

        The earlier sets around an element are nested, so it is enough to try the smallest of them.
        """
        for earlier in sorted({j for u in self.sets[k] for j in self._sets_around[u][-1:]}):
            if not self.sets[k] <= self.sets[earlier]:
                raise InputError(
                    f"sets {min(k, earlier) + 1} and {max(k, earlier) + 1} share "
                    f"{show_set(self.sets[k] & self.sets[earlier])} but neither contains the other"
                )

    def _loads(self, subset: Iterable[Element]) -> Counter[int]:
        return Counter(chain.from_iterable(self._sets_around[u] for u in subset))

    def _allows(self, subset: Subset) -> bool:
        return all(load <= self.capacities[k] for k, load in self._loads(subset).items())

    def addable(self, independent: Collection[Element]) -> list[Element]:
        # One count per set settles every candidate, so the oracle need not be asked n times.
        loads = self._loads(independent)
        full = (part for k, part in enumerate(self.sets) if loads[k] >= self.capacities[k])
        barred = frozenset(independent).union(*full)
        return [u for u in self.elements if u not in barred]

    @cached_property
    def rank(self) -> int:
        """The size of a base, built in one pass."""
        room, size = list(self.capacities), 0
        for around in self._sets_around.values():
            if all(room[k] for k in around):
                size += 1
                for k in around:
                    room[k] -= 1
        return size
