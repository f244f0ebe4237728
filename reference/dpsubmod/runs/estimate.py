"""How good is a set? Its value, with noise."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from dpsubmod.elements import Element, subset_of
from dpsubmod.errors import InputError
from dpsubmod.objectives import Objective
from dpsubmod.privacy.accounting import SET_DRAWS
from dpsubmod.privacy.guarantee import Guarantee
from dpsubmod.privacy.laplace import checked_epsilon
from dpsubmod.runs.gate import Gate
from dpsubmod.runs.problem import check_objective
from dpsubmod.scores.units import UNIT
from dpsubmod.validation import positive_up_to_one


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """A noisy value. Its guarantee covers all of it.

    Attributes:
        value: f(S) plus noise whose mean is 0. It can therefore be negative.
        low: The lower end of an interval that holds f(S) with probability at least `confidence`.
        high: Its upper end.
        confidence: That probability.
        guarantee: What this value costs. Add it to the guarantee of the run that chose the set.
    """

    value: float
    low: float
    high: float
    confidence: float
    guarantee: Guarantee

    @property
    def private(self) -> bool:
        """Whether it may be published under its guarantee. A seeded one may not."""
        return not self.guarantee.void_because

    def __str__(self) -> str:
        # Two digits of the interval's width are all that the noise leaves meaningful.
        places = max(0, 1 - math.floor(math.log10(self.high - self.low or 1)))
        value, low, high = (f"{number:,.{places}f}" for number in (self.value, self.low, self.high))
        return f"{value} ({100 * self.confidence:.10g}% interval: {low} to {high})"


def private_value(
    objective: Objective,
    selected: Iterable[Element],
    *,
    epsilon: float,
    confidence: float = 0.95,
    neighbours: str = "add-remove",
    seed: int | None = None,
) -> Estimate:
    """f(selected) with Laplace noise of scale λ/ε, and an interval around it. It spends ε, and no δ.

    The set must be public, or come from a private run. The two guarantees then add up:
    `result.guarantee + estimate.guarantee`.

    Each person's value is first rounded down to a multiple of 2⁻³⁰·λ, and the interval is for that total.
    """
    check_objective(objective)
    if (level := positive_up_to_one(confidence, "the confidence")) == 1:
        raise InputError("the confidence must be below 1, since the noise has no bound")
    D = Gate(objective, SET_DRAWS, "basic", neighbours, seed)
    D.calibrate(checked_epsilon(epsilon), None, picks=1)
    units = D.open_for_value(subset_of(selected, frozenset(objective.elements)))
    guarantee = D.close()
    # Noise of scale b exceeds a whole number k in size with probability at most e^(−k/b).
    reach = math.ceil(-math.log1p(-level) * UNIT / guarantee.epsilon)
    value, low, high = (total / UNIT * objective.bound for total in (units, units - reach, units + reach))
    return Estimate(value=value, low=low, high=high, confidence=level, guarantee=guarantee)
