"""What the utility theorems promise of a run, from public numbers alone. Values are in units of λ."""

import math
from fractions import Fraction
from typing import Any

from dpsubmod.privacy.guarantee import Guarantee


def step_of(T: Any) -> Any:
    """η. The factors also take a SymPy symbol for T, so that the checks prove these very formulas."""
    return Fraction(1, T) if isinstance(T, int) else 1 / T


def monotone_factor(T: Any) -> Any:
    """Theorem 1's factor with the exact F: 1 − (1 + η)^−T, which rises from ½ to 1 − 1/e."""
    return 1 - (1 + step_of(T)) ** -T


def measured_factor(T: Any) -> Any:
    """Theorem 4's factor with dummies and the exact F: Σ_t η(1 − η)^t / (1 + η)^(T−t+1), from 0 to 1/e."""
    eta = step_of(T)
    return (1 - eta) * (1 - (1 - eta**2) ** T) / (eta * (1 + eta) ** T)


def cost_of_noise(guarantee: Guarantee, *, n: int, rank: int, rounds: int, measured: bool = False) -> float:
    """The additive error of Theorem 1, or of Theorem 4 if `measured`: 2rT ln(n)/ε₀.

    Algorithm 2's dummies count as elements. A subsample divides the error by the share of people kept.

    No answer is worth more than one unit a person, so this is also about the least number of people for a
    useful answer. With fewer, the theorems promise nothing.
    """
    candidates = max(1, n + rank * measured)
    return 2 * rank * rounds * math.log(candidates) / (guarantee.epsilon0 * guarantee.keep_probability)


def promised_value(
    guarantee: Guarantee, optimum: float, *, n: int, rank: int, rounds: int, measured: bool = False
) -> float:
    """The least mean value of the set from Algorithm 1, or Algorithm 2 if `measured`, with the exact F.

    A result of 0 or less promises nothing.
    """
    factor = (measured_factor if measured else monotone_factor)(float(rounds))
    promise = factor * optimum - cost_of_noise(guarantee, n=n, rank=rank, rounds=rounds, measured=measured)
    if guarantee.accounting != "subsampled" or promise <= 0:
        return float(promise)
    # A subsample can misrepresent the crowd. For any t > 0 that costs at most t/2 of the promise, and
    # ln(N)/(p·t) for the N ≤ (n + 1)^r independent sets. This is the sum at its least.
    return float(promise - math.sqrt(2 * promise * rank * math.log(n + 1) / guarantee.keep_probability))
