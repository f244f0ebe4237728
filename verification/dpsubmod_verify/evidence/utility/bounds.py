"""The utility theorems with every constant written out. Agents lie in [0, 1], and η = 1/T.

The factors accept a SymPy symbol for T, so the formula that is proved is the one that runs are held to.
"""

import math
from dataclasses import dataclass
from typing import Any

from dpsubmod.runs.promises import measured_factor, monotone_factor, step_of

__all__ = [
    "UtilityBound",
    "measured_factor",
    "measured_factor_with_proxy",
    "monotone_factor",
    "monotone_factor_with_proxy",
]


def monotone_factor_with_proxy(T: Any) -> Any:
    """Algorithm 1 with G at line 3's s, for T ≥ 2. It is positive from T = 4."""
    eta = step_of(T)
    return (1 - (1 + eta * (1 - eta) / (1 + eta)) ** -T) * (1 - 3 * eta) / (1 - eta)


def measured_factor_with_proxy(T: Any) -> Any:
    """Algorithm 2 with dummies and G at line 3's s. It is positive from T = 7."""
    return measured_factor(T) - 2 * step_of(T)


@dataclass(frozen=True, kw_only=True)
class UtilityBound:
    """What Theorem 2, or Theorem 4 if `measured`, promises of F(y) on one instance."""

    optimum: float
    n: int
    rank: int
    rounds: int
    epsilon0: float
    measured: bool = False

    def likely(self, gamma: float) -> float:
        """With the exact F, F(y) is at least this with probability 1 − γ."""
        return self._bound(measured_factor if self.measured else monotone_factor, self._picks / gamma)

    def likely_with_proxy(self, gamma: float) -> float:
        """The same with G at line 3's s. Half of γ is set aside for G."""
        factor = measured_factor_with_proxy if self.measured else monotone_factor_with_proxy
        return self._bound(factor, 2 * self._picks / gamma)

    def mean(self) -> float:
        """With the exact F, E F(y) is at least this."""
        return self._bound(measured_factor if self.measured else monotone_factor, 1)

    @property
    def _picks(self) -> int:
        return self.rank * self.rounds

    def _bound(self, factor: Any, events: float) -> float:
        candidates = self.n + self.rank * self.measured
        loss_per_pick = 2 / self.epsilon0 * math.log(candidates * events)
        return float(factor(self.rounds)) * self.optimum - self._picks * loss_per_pick
