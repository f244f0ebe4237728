"""A matroid written out in full."""

from collections.abc import Collection, Iterable
from functools import cached_property

from dpsubmod.elements import Element, GroundSet, Subset, members, show_set
from dpsubmod.errors import InputError
from dpsubmod.matroids.matroid import Matroid
from dpsubmod.validation import has, show

MOST_BASES = 2_000


class ListedBasesMatroid(Matroid):
    """A set is independent when it lies inside one of `bases`.

    The list must obey the exchange axiom: an element that leaves one base can be replaced from any
    other base. A list that does not is refused, with the two bases that break it.
    """

    def __init__(self, bases: Iterable[Iterable[Element]], *, elements: GroundSet) -> None:
        super().__init__(elements)
        if has(bases, "columns"):
            raise InputError("the bases must be a list, not a data frame; list its rows")
        listed = (frozenset(members(base, self._known, f"base {k}")) for k, base in enumerate(bases, 1))
        self.bases = tuple(dict.fromkeys(listed))
        if not 1 <= len(self.bases) <= MOST_BASES:
            raise InputError(f"a matroid needs 1 to {MOST_BASES:,} listed bases, not {len(self.bases):,}")
        self._require_exchange()

    def _require_exchange(self) -> None:
        completions: dict[Subset, set[Element]] = {}
        for base in self.bases:
            if len(base) != len(self.bases[0]):
                raise InputError(f"the bases {show_set(self.bases[0])} and {show_set(base)} differ in size")
            for u in sorted(base, key=repr):
                completions.setdefault(base - {u}, set()).add(u)
        for rest, replacements in completions.items():
            for other in self.bases:
                if replacements.isdisjoint(other):
                    u = min(replacements, key=repr)
                    raise InputError(
                        f"the bases are not those of a matroid: no element of {show_set(other)} "
                        f"can replace {show(u)} in {show_set(rest | {u})}"
                    )

    def _allows(self, subset: Subset) -> bool:
        return any(subset <= base for base in self.bases)

    def addable(self, independent: Collection[Element]) -> list[Element]:
        # One pass over the bases settles every candidate, so the oracle need not be asked n times.
        chosen = frozenset(independent)
        fitting = frozenset().union(*(base for base in self.bases if chosen <= base)) - chosen
        return [u for u in self.elements if u in fitting]

    @cached_property
    def rank(self) -> int:
        """The size of any listed base."""
        return len(self.bases[0])
