"""A local search whose every move is one exponential mechanism."""

from collections.abc import Mapping, Sequence
from typing import Protocol, TypeAlias

from dpsubmod.elements import Element
from dpsubmod.matroids import Matroid

# A set whose elements keep their order, so that a seeded run repeats.
Listed: TypeAlias = tuple[Element, ...]


class SetChoices(Protocol):
    """The agents, as an algorithm sees them that compares whole sets."""

    def draw(self, offers: Mapping[Listed, Sequence[Element]]) -> Listed:
        """One set, drawn by the exponential mechanism on f.

        The candidates are each key S of `offers`, and S + u for each u in `offers[S]`.
        """


def private_local_search(D: SetChoices, matroid: Matroid, moves: int) -> list[Listed]:
    """Start from the empty set, and make so many noisy moves. Return every set on the way, and the last.

    A move stays put, or adds an element, or deletes one, or swaps one for another.
    """
    visited: list[Listed] = [()]
    for _ in range(moves):
        Z = visited[-1]
        offers = {Z: matroid.addable(Z)}
        for v in Z:
            rest = tuple(u for u in Z if u != v)
            offers[rest] = [u for u in matroid.addable(rest) if u != v]
        visited.append(D.draw(offers))
    return visited
