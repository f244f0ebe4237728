"""A public prior: lean each pick toward the elements that a public objective gains most from."""

from dpsubmod.elements import Element
from dpsubmod.errors import InputError
from dpsubmod.extensions import Point
from dpsubmod.objectives import Objective
from dpsubmod.scores import Scores
from dpsubmod.validation import show

# No weight is below the mean gain divided by this, so Σπ/π(u) ≤ (FLOOR + 1)·n for each of n candidates.
# Enough people can therefore overrule any prior, and the sampler's mean number of trials has the same bound.
FLOOR = 100


class Prior:
    """π(u) = u's gain under a public objective, but at least 1/FLOOR of the candidates' mean gain.

    A negative gain counts as 0. If no candidate gains, all have the same weight.

    It depends on public inputs and earlier picks alone. Both of two neighbouring inputs therefore see the
    same ln π(u) added to the exponent of line 11, and every accounting stands.
    """

    def __init__(self, public: Scores) -> None:
        self._public = public

    def weights(self, y: Point, steps: Point) -> dict[Element, int]:
        """π, times a constant that makes it whole."""
        gains = self._public.offer(y, steps)
        floor, scale = sum(gain for gain in gains.values() if gain > 0) or 1, FLOOR * len(gains)
        return {u: max(scale * gain, floor) for u, gain in gains.items()}

    def charge(self, pick: Element) -> None:
        """Follow the run past a pick."""
        self._public.charge(pick)


def check_prior(public: Objective, private: Objective) -> None:
    """Refuse a prior that does not suit the problem."""
    if not isinstance(public, Objective):
        raise InputError(f"the prior must be an Objective such as FacilityLocation, not {show(public)}")
    if public is private:
        raise InputError("the prior must be public, so it cannot be the private objective itself")
    if unshared := set(public.elements) ^ set(private.elements):
        u = min(unshared, key=repr)
        raise InputError(f"the prior must have the objective's elements, but only one of them has {show(u)}")
