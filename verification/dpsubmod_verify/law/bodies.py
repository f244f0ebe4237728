"""The real algorithm bodies, with everything bound but their random choices."""

from collections.abc import Callable, Hashable
from fractions import Fraction
from typing import Any, TypeAlias

from dpsubmod import InputError, Matroid, UniformMatroid
from dpsubmod.algorithms.continuous_greedy import algorithm_1
from dpsubmod.algorithms.data import Ready
from dpsubmod.algorithms.measured_continuous_greedy import algorithm_2
from dpsubmod.algorithms.private_greedy import private_greedy
from dpsubmod.algorithms.run import Run
from dpsubmod.algorithms.subsample_greedy import subsample_greedy
from dpsubmod.elements import Element
from dpsubmod.extensions import Extension, Point
from dpsubmod.privacy.choices import Choices
from dpsubmod.runs.problem import check_matroid
from dpsubmod.validation import one_of
from dpsubmod_verify.law.walk import OwnBody

Body: TypeAlias = Callable[[Choices], Run]

ALGORITHMS = ("continuous-greedy", "measured-greedy", "private-greedy", "subsample-greedy")


def body_of(
    algorithm: str, G: Extension, matroid: Matroid, *, epsilon0: float, rounds: int, dummies: bool = True
) -> Body:
    """The named private algorithm as a function of its choices. The two baselines ignore `rounds`."""
    one_of(algorithm, "the algorithm", ALGORITHMS)
    if algorithm in ("continuous-greedy", "measured-greedy"):
        check_matroid(matroid)
    # `Ready` already holds what lines 2 and 3 would make of ε, δ and γ.
    inputs: dict[str, Any] = {"epsilon": 1, "delta": 1, "eta": Fraction(1, rounds), "gamma": 1}
    if algorithm == "continuous-greedy":
        return OwnBody(lambda choices: algorithm_1(Ready(G, epsilon0, choices), matroid, **inputs))
    if algorithm == "measured-greedy":
        return OwnBody(
            lambda choices: algorithm_2(Ready(G, epsilon0, choices), matroid, **inputs, dummies=dummies)
        )
    if algorithm == "private-greedy":
        return OwnBody(lambda choices: private_greedy(G, matroid, epsilon0, choices))
    if not isinstance(matroid, UniformMatroid):
        raise InputError("subsample greedy needs a cardinality constraint, that is, a uniform matroid")
    return OwnBody(lambda choices: subsample_greedy(G, matroid, epsilon0, choices))


class CachedExtension(Extension):
    """Remembers every answer, because the paths of a small instance meet at the same few points."""

    def __init__(self, extension: Extension) -> None:
        super().__init__(extension.bound)
        self._extension = extension
        self._values: dict[Hashable, float] = {}
        self._gains: dict[Hashable, dict[Element, float]] = {}

    def value(self, y: Point) -> float:
        if (key := _key(y)) not in self._values:
            self._values[key] = self._extension.value(y)
        return self._values[key]

    def gains(self, y: Point, steps: Point) -> dict[Element, float]:
        if (key := (_key(y), _key(steps))) not in self._gains:
            self._gains[key] = self._extension.gains(y, steps)
        return dict(self._gains[key])


def _key(point: Point) -> Hashable:
    # A pair of ints hashes several times faster than a Fraction.
    return tuple(point), tuple([height.as_integer_ratio() for height in point.values()])
