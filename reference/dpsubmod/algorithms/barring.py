"""Keep Algorithm 2 away from a set Z in its first rounds, as the aided algorithms do."""

from typing import NamedTuple

from dpsubmod.algorithms.data import Data
from dpsubmod.elements import Element, Subset
from dpsubmod.extensions import Extension, Point
from dpsubmod.privacy.choices import Choices

# The share of the rounds for which Z is barred. It gives the largest factor as T grows.
SWITCH = 0.372


class Barring(NamedTuple):
    """The input D, except that its G offers no element of Z in the first rounds, of `rank` picks each."""

    D: Data
    Z: Subset
    rank: int

    def calibrate(self, epsilon: float, delta: float | None, *, picks: int) -> float:
        return self.D.calibrate(epsilon, delta, picks=picks)

    def open(self, s: int, T: int) -> tuple[Extension, Choices]:
        G, choices = self.D.open(s, T)
        return Barred(G, self.Z, picks=round(SWITCH * T) * self.rank), choices


class Barred(Extension):
    """G, but for the first so many picks it leaves the elements of Z out of the candidates."""

    def __init__(self, G: Extension, Z: Subset, picks: int) -> None:
        super().__init__(G.bound)
        self._G, self._Z, self._picks_left = G, Z, picks

    def value(self, y: Point) -> float:
        return self._G.value(y)

    def gains(self, y: Point, steps: Point) -> dict[Element, float]:
        self._picks_left -= 1
        barred = self._Z if self._picks_left >= 0 else frozenset()
        return self._G.gains(y, {u: step for u, step in steps.items() if u not in barred})
