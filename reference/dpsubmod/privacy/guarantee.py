"""What a run promises."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Self

from dpsubmod.errors import InputError


@dataclass(frozen=True, kw_only=True)
class Guarantee:
    """An (ε, δ) promise, and the settings that keep it. Nothing here depends on the data.

    Runs on the same people use up privacy together, and `first + second` is the guarantee of both.

    Attributes:
        epsilon: ε.
        delta: δ, which is 0 for pure differential privacy.
        epsilon0: The parameter of each exponential mechanism, or 0 if there is no such one number.
        accounting: The analysis that leads from (ε, δ) to ε₀.
        neighbours: The change to the input that is hidden: "add-remove" or "replace".
        monotone_only: Whether the accounting is one for monotone agents. A run then holds every agent to
            that, by counting her negative gains as 0.
        keep_probability: The chance that a person takes part; below 1 only with subsampling.
        seeded: Whether the run was seeded. Anyone who knows the seed can replay the run on each
            neighbouring input, so the promise is then void.
        promised_sensitivity: The λ of a `LowSensitivity` objective, and otherwise None. The guarantee then
            rests on the user's word that no value of f moves by more between neighbouring inputs.
    """

    epsilon: float
    delta: float
    epsilon0: float
    accounting: str
    neighbours: str
    monotone_only: bool
    keep_probability: float = 1.0
    seeded: bool = False
    promised_sensitivity: float | None = None

    @classmethod
    def of_laplace_noise(cls, epsilon: float, neighbours: str, *, seeded: bool) -> Self:
        """The guarantee of whole numbers with discrete Laplace noise."""
        return cls(
            epsilon=epsilon,
            delta=0.0,
            epsilon0=0.0,
            accounting="laplace",
            neighbours=neighbours,
            monotone_only=False,
            seeded=seeded,
        )

    def __add__(self, other: "Guarantee") -> "Guarantee":
        """Basic composition: the ε add up, and so do the δ. A later run may depend on an earlier result."""
        if not isinstance(other, Guarantee):
            return NotImplemented
        # A run with ε = δ = 0 hides any change at all.
        hidden = {each.neighbours for each in (self, other) if each.epsilon or each.delta} or {
            self.neighbours
        }
        if len(hidden) > 1:
            raise InputError("guarantees add up only for one kind of neighbours, not add-remove and replace")
        if math.isinf(epsilon := _sum_rounded_up(self.epsilon, other.epsilon)):
            raise InputError("the sum of the two epsilons is too large for a float")
        promised = [each.promised_sensitivity for each in (self, other) if each.promised_sensitivity]
        return Guarantee(
            epsilon=epsilon,
            delta=min(1.0, _sum_rounded_up(self.delta, other.delta)),
            epsilon0=0.0,
            accounting="summed",
            neighbours=hidden.pop(),
            monotone_only=self.monotone_only or other.monotone_only,
            seeded=self.seeded or other.seeded,
            promised_sensitivity=min(promised, default=None),
        )

    def __radd__(self, other: int) -> Self:
        """The built-in `sum` starts from 0."""
        return self if other == 0 else NotImplemented

    @property
    def void_because(self) -> list[str]:
        """Why the run is not private after all. Empty if it is."""
        reasons = {"the run is seeded": self.seeded, "delta = 1 promises nothing": self.delta >= 1}
        return [reason for reason, applies in reasons.items() if applies]

    def __str__(self) -> str:
        noise = f", epsilon0 = {self.epsilon0:.6g}" if self.epsilon0 else ""
        settings = f"({self.accounting} accounting{noise})"
        if self.delta >= 1:
            return f"NOT PRIVATE, because {' and '.join(self.void_because)} {settings}"
        change = "replaced" if self.neighbours == "replace" else "added or removed"
        numbers = f"({self.epsilon:.15g}, {self.delta:.15g})"
        promise = f"{numbers}-differentially private for one agent {change} {settings}"
        if self.promised_sensitivity is not None:
            promise += (
                f", provided that the objective's sensitivity is at most {self.promised_sensitivity:.15g}, "
                "which is the user's promise and cannot be checked"
            )
        return (
            f"NOT PRIVATE, because the run is seeded; unseeded, it is {promise}" if self.seeded else promise
        )


def split(budget: float, share: float) -> tuple[float, float]:
    """That share of an ε or a δ, and the rest. The rest is rounded down, so their sum is never too large."""
    part = budget * share
    rest = budget - part
    return part, rest if Fraction(part) + Fraction(rest) <= budget else math.nextafter(rest, 0)


def _sum_rounded_up(first: float, second: float) -> float:
    total = first + second
    too_low = math.isfinite(total) and total < Fraction(first) + Fraction(second)
    return math.nextafter(total, math.inf) if too_low else total
