"""Elements that are worth nothing, so that an algorithm can decline to pick."""

from collections.abc import Collection
from dataclasses import dataclass

from dpsubmod.algorithms.run import Run
from dpsubmod.elements import Element, Subset
from dpsubmod.extensions import Extension, Point
from dpsubmod.matroids import Matroid


@dataclass(frozen=True)
class Dummy:
    """An element that no agent cares about, and that equals no element of the user's."""

    number: int


class MatroidWithDummies(Matroid):
    """A matroid plus r dummies: S is independent when its real part is and |S| ≤ r."""

    def __init__(self, real: Matroid) -> None:
        self._real = real
        self._dummies = tuple(map(Dummy, range(real.rank)))
        super().__init__(real.elements + self._dummies)
        self.rank = real.rank

    def _allows(self, subset: Subset) -> bool:
        return len(subset) <= self.rank and self._real.is_independent(subset.difference(self._dummies))

    def addable(self, independent: Collection[Element]) -> list[Element]:
        chosen = frozenset(independent)
        if len(chosen) >= self.rank:
            return []
        unused = [dummy for dummy in self._dummies if dummy not in chosen]
        return [*self._real.addable(chosen.difference(self._dummies)), *unused]


class ExtensionWithDummies(Extension):
    """An extension that ignores dummy coordinates, so that a dummy's gain is exactly 0."""

    def __init__(self, real: Extension) -> None:
        super().__init__(real.bound)
        self._real = real

    def value(self, y: Point) -> float:
        return self._real.value(_real_part(y))

    def gains(self, y: Point, steps: Point) -> dict[Element, float]:
        real = self._real.gains(_real_part(y), _real_part(steps))
        return {u: real.get(u, 0.0) for u in steps if u in real or isinstance(u, Dummy)}


def add_dummies(G: Extension, matroid: Matroid) -> tuple[Extension, Matroid]:
    """The same problem with r dummies. Its optimum is unchanged, and is now reached by a base."""
    return ExtensionWithDummies(G), MatroidWithDummies(matroid)


def drop_dummies(run: Run) -> Run:
    """The run as the user sees it: dummies leave the set and y, and become None among the picks."""
    return Run(
        frozenset(u for u in run.selected if not isinstance(u, Dummy)),
        [[None if isinstance(u, Dummy) else u for u in base] for base in run.picks],
        {u: height for u, height in run.y.items() if not isinstance(u, Dummy)},
    )


def _real_part(point: Point) -> Point:
    return {u: height for u, height in point.items() if not isinstance(u, Dummy)}
