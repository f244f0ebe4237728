"""What every constraint offers. A subclass supplies only the oracle."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator
from functools import cached_property

from dpsubmod.elements import Element, GroundSet, Subset, ground_set, subset_of, without_edge_order


class Constraint(ABC):
    """A ground set N and a family I of independent sets, which holds ∅ and every subset of its members."""

    def __init__(self, elements: GroundSet) -> None:
        self.elements = ground_set(without_edge_order(elements))
        self._known = frozenset(self.elements)

    @abstractmethod
    def _allows(self, subset: Subset) -> bool:
        """The oracle, for a set of known elements."""

    @cached_property
    @abstractmethod
    def rank(self) -> int:
        """A number r that no independent set's size exceeds."""

    def is_independent(self, subset: Iterable[Element]) -> bool:
        """Whether the set is in I."""
        return self._allows(subset_of(subset, self._known))

    def addable(self, independent: Collection[Element]) -> list[Element]:
        """Line 8: the elements u outside an independent set B for which B + u is independent."""
        chosen = frozenset(independent)
        return [u for u in self.elements if u not in chosen and self._allows(chosen | {u})]

    def growing_set(self) -> Iterator[Element]:
        """The elements of one maximal independent set: each in turn is taken if it fits."""
        chosen: Subset = frozenset()
        for u in self.elements:
            if self._allows(chosen | {u}):
                chosen |= {u}
                yield u

    def independent_sets(self) -> Iterator[Subset]:
        """Every independent set, once."""
        yield frozenset()
        untried: list[tuple[Subset, int]] = [(frozenset(), 0)]  # a set, and the next element to offer it
        while untried:
            subset, index = untried.pop()
            if index < len(self.elements) and len(subset) < self.rank:
                untried.append((subset, index + 1))
                if self._allows(larger := subset | {self.elements[index]}):
                    yield larger
                    untried.append((larger, index + 1))


class Matroid(Constraint):
    """A ground set N and a family I of independent sets.

    The empty set is independent, so is every subset of an independent set, and the smaller of two
    independent sets can always take an element from the larger. All maximal independent sets, the
    bases, therefore have the same size: the rank r.
    """

    @cached_property
    def rank(self) -> int:
        """The size r of a base."""
        return sum(1 for _ in self.growing_set())
