"""An objective that is no sum over people."""

import math
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import Any, NoReturn

from dpsubmod.elements import GroundSet, Subset
from dpsubmod.errors import InputError
from dpsubmod.objectives.objective import Objective, call
from dpsubmod.objectives.properties import SetFunction
from dpsubmod.validation import finite_number, flag, positive_number, show


class LowSensitivity(Objective):
    """Any submodular function of the whole data, of which one person moves each value by at most λ.

    `private_greedy`, `subsample_greedy` and `private_cover_greedy` take it, and pay for each pick by
    composition. The other private algorithms and accountings rest on a sum over people, and refuse it.

    The sensitivity is your promise, and the guarantee says so. A run sees no single person's share, so it
    can neither check the promise nor clip anyone. It takes each value exactly as returned, so leave room in
    λ for your function's own rounding. The greedy algorithms evaluate only independent sets, and
    `private_cover_greedy` any set.

    Args:
        function: f, from a frozenset to a finite number. Utility needs it non-negative and submodular.
        elements: The ground set, or its size.
        sensitivity: λ, for the `neighbours` that a run names. It must not be computed from the data.
        monotone: Your statement that f is non-decreasing. Privacy does not depend on it.
    """

    def __init__(
        self, function: SetFunction, *, elements: GroundSet, sensitivity: float, monotone: bool
    ) -> None:
        if not callable(function):
            raise InputError(f"the objective must be one function of a set, not {show(function)}")
        bound = positive_number(sensitivity, "the sensitivity")
        if bound < _exact(sensitivity, "the sensitivity"):  # the float nearest to ⅓ is below it
            bound = math.nextafter(bound, math.inf)
        # To a run that is not private, the whole data is one agent.
        super().__init__(elements, 1, None, bound)
        self.function, self.sensitivity = function, bound
        self.monotone = flag(monotone, "monotone")

    def exact_value(self, subset: Subset) -> Fraction:
        """f(S), with no rounding. A float is a rational number too."""
        return _exact(call(self.function, subset), "each value of the function")

    def agent_value(self, agent: int, subset: Subset) -> float:
        return finite_number(self.function(subset), "each value of the function")

    def with_counts(self, counts: Iterable[int]) -> NoReturn:
        raise InputError("a LowSensitivity objective is no sum over people, so it has none to count")


def _exact(value: Any, name: str) -> Fraction:
    nearest = finite_number(value, name)
    if isinstance(value, Rational):  # NumPy's integers would overflow inside a Fraction
        return Fraction(int(value.numerator), int(value.denominator))
    return Fraction(value if isinstance(value, Decimal) else nearest)
