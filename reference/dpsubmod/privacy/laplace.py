"""Discrete Laplace noise, drawn exactly (Canonne, Kamath and Steinke, NeurIPS 2020).

Noise of scale Δ/ε on each of some whole numbers makes them ε-private, if one person changes them by at most Δ
in all. Noise drawn in floating point would not: which floats can come out would depend on the true numbers.
"""

from fractions import Fraction
from random import Random

from dpsubmod.errors import InputError
from dpsubmod.privacy.coins import exp_minus_coin
from dpsubmod.validation import positive_number

# Far below any ε that leaves a signal. It keeps the noise within a float's range.
LEAST_EPSILON = 1e-100


def checked_epsilon(epsilon: float) -> float:
    """An ε for which a noisy number can be shown as a float."""
    if (checked := positive_number(epsilon, "epsilon")) < LEAST_EPSILON:
        raise InputError(f"epsilon must be at least {LEAST_EPSILON:g}, not {checked!r}")
    return checked


def discrete_laplace(scale: Fraction, random: Random) -> int:
    """A whole number z, with probability proportional to exp(−|z|/scale)."""
    while True:
        size, negative = _geometric(scale.numerator, random) // scale.denominator, random.getrandbits(1)
        # Both signs give 0, so one of them is drawn again, or 0 would come up twice too often.
        if size or not negative:
            return -size if negative else size


def _geometric(t: int, random: Random) -> int:
    """x ≥ 0 with probability proportional to exp(−x/t). Its remainder and quotient by t are independent."""
    remainder = random.randrange(t)
    while not exp_minus_coin(Fraction(remainder, t), random):
        remainder = random.randrange(t)
    quotient = 0
    while exp_minus_coin(Fraction(1), random):
        quotient += 1
    return remainder + t * quotient
