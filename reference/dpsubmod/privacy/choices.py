"""The seam between an algorithm and chance.

An algorithm makes every random choice through a `Choices`. `RandomChoices` samples them. Another
implementation can replay a given path, or walk all paths to find the algorithm's exact law.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from random import Random, SystemRandom
from typing import Protocol, TypeVar

from dpsubmod.privacy import coins, exponential_mechanism, laplace
from dpsubmod.validation import whole_number

Option = TypeVar("Option")


class Choices(Protocol):
    """The four kinds of random choice that the algorithms make."""

    def exponential_mechanism(self, scores: Mapping[Option, float], epsilon0: float, bound: float) -> Option:
        """A key u of `scores`, with probability proportional to exp(ε₀ · scores[u] / (2 · bound))."""

    def coin(self, p: Fraction) -> bool:
        """True with probability p."""

    def uniform(self, options: Sequence[Option]) -> Option:
        """One of the options, each as likely as the next."""

    def binomial(self, trials: int, p: Fraction) -> int:
        """The number of successes among `trials` coins of bias p."""


class RandomChoices:
    """Exact sampling from the system's secure randomness, or from `seed`, which gives up privacy."""

    def __init__(self, seed: int | None = None) -> None:
        self.random = SystemRandom() if seed is None else Random(whole_number(seed, "the seed"))

    def exponential_mechanism(
        self,
        scores: Mapping[Option, float],
        epsilon0: float,
        bound: float,
        prior: Mapping[Option, int] | None = None,
    ) -> Option:
        return exponential_mechanism.sample(scores, epsilon0, bound, self.random, prior)

    def coin(self, p: Fraction | float) -> bool:
        return coins.coin(Fraction(p), self.random)

    def uniform(self, options: Sequence[Option]) -> Option:
        return self.random.choice(options)

    def binomial(self, trials: int, p: Fraction) -> int:
        return coins.binomial(trials, p, self.random)

    def discrete_laplace(self, scale: Fraction) -> int:
        """Noise for a whole number. No algorithm's body asks for it, so it is no part of `Choices`."""
        return laplace.discrete_laplace(scale, self.random)


def seed_for_part(seed: int | None, part: str) -> int | None:
    """A seed for one part of a seeded run. Parts that shared a seed would toss the same coins."""
    return None if seed is None else Random(f"{whole_number(seed, 'the seed')} {part}").getrandbits(64)
