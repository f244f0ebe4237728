"""The paper's proxy G, and line 3, which draws it."""

import math
from collections.abc import Iterable, Sequence
from random import Random

from dpsubmod.errors import InputError
from dpsubmod.extensions.extension import Extension, Point
from dpsubmod.objectives import Objective


class SampledExtension(Extension):
    """G(y) = (1/s) Σ_j f({u : r^j_u < y_u}) for fixed vectors r^1 … r^s in [0, 1)^N.

    With uniform vectors G estimates F. Because they are drawn once, each agent's share of G is one
    function into [0, λ], and its gains along a run telescope. Privacy therefore holds for any s and
    any vectors; their number matters only to utility.

    Args:
        objective: f.
        vectors: The r^j, with coordinates in the order of `objective.elements`.
    """

    def __init__(self, objective: Objective, vectors: Iterable[Iterable[float]]) -> None:
        super().__init__(objective.bound)
        self._f = objective
        self.vectors = [tuple(map(float, vector)) for vector in vectors]
        n = len(objective.elements)
        if not self.vectors or any(len(r) != n or not all(0 <= x < 1 for x in r) for r in self.vectors):
            raise InputError(f"G needs at least one vector, each with {n} coordinates in [0, 1)")

    def value(self, y: Point) -> float:
        raised = [(index, u, float(y[u])) for index, u in enumerate(self._f.elements) if y[u]]
        samples = (self._f(u for index, u, height in raised if r[index] < height) for r in self.vectors)
        return math.fsum(samples) / len(self.vectors)


def draw_vectors(samples: int, n: int, random: Random) -> list[Sequence[float]]:
    """Line 3: s independent uniform vectors in [0, 1)^n."""
    return [[random.random() for _ in range(n)] for _ in range(samples)]


def algorithm_1_samples(*, rank: int, rounds: int, n: int, gamma: float) -> int:
    """The s of Algorithm 1's line 3, for those who want it without a run. A mean needs one sample."""
    return max(1, math.ceil(6 * rank**2 * rounds**4 * math.log((n or 1) / gamma)))


def algorithm_2_samples(*, rank: int, rounds: int, n: int, gamma: float) -> int:
    """The same for Algorithm 2."""
    return max(1, math.ceil(48 * rank**3 * rounds**7 * math.log((n or 1) / gamma)))
