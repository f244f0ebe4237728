"""How far our gains are from another computation of them, along a run."""

from collections.abc import Callable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import TypeAlias

from dpsubmod import FacilityLocation, Objective, UniformMatroid
from dpsubmod.elements import Element
from dpsubmod.extensions import Extension, Point
from dpsubmod.privacy.choices import RandomChoices
from dpsubmod.runs.gains import exact_extension
from dpsubmod.scores.arrays import Floats
from dpsubmod_verify.bench.workload import RANK, ROUNDS
from dpsubmod_verify.law import body_of

OtherGains: TypeAlias = Callable[[Point, Point], Mapping[Element, float | Decimal]]

# For each agent. The baseline adds its agents one after another, which loses a few digits.
TOLERANCE = 1e-12
# About the paper's. It only decides which points the run visits.
EPSILON0 = 0.01


class DisagreementError(Exception):
    """A rival does not compute what we do, so no ratio of their times would mean anything."""


def require_same_gains(baseline: Extension, values: Floats) -> None:
    """Compare every gain of one whole run."""
    f = FacilityLocation(values)
    difference = worst_difference(f, exact_extension(f), baseline.gains, rounds=ROUNDS, every=1)
    if difference > TOLERANCE * len(values):
        raise DisagreementError(
            f"at m = {len(values):,} the baseline's gains differ from ours by up to {difference:.3g}"
        )


def worst_difference(f: Objective, ours: Extension, other: OtherGains, *, rounds: int, every: int) -> float:
    """The largest difference in a gain, as a share of λ, at picks 0, every, 2·every, … of a run."""
    compared, matroid = _Compared(ours, other, f.bound, every), UniformMatroid(f.elements, RANK)
    algorithm = "continuous-greedy" if f.monotone else "measured-greedy"
    body_of(algorithm, compared, matroid, epsilon0=EPSILON0, rounds=rounds, dummies=False)(RandomChoices(0))
    return float(compared.worst)


class _Compared(Extension):
    def __init__(self, ours: Extension, other: OtherGains, others_bound: float, every: int) -> None:
        super().__init__(ours.bound)
        self._our_unit, self._others_unit = Fraction(ours.bound), Fraction(others_bound)
        self._ours, self._other, self._every, self._picks = ours, other, every, 0
        self.worst = Fraction(0)

    def value(self, y: Point) -> float:
        return self._ours.value(y)

    def gains(self, y: Point, steps: Point) -> dict[Element, float]:
        gains = self._ours.gains(y, steps)
        if self._picks % self._every == 0:
            others = self._other(y, steps)
            for u in steps:
                gap = Fraction(gains[u]) / self._our_unit - Fraction(others[u]) / self._others_unit
                self.worst = max(self.worst, abs(gap))
        self._picks += 1
        return gains
