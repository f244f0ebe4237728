"""Pure ε-DP for monotone agents, one added or removed, by running on a random subsample.

Adding a monotone agent multiplies the probability of any run by at most e^a, where a = ε₀/2: its
gains telescope to at most 1, and the normalisers only grow. If the agent is kept with probability p,
the factor lies in [1 − p, 1 − p + p·e^a]. With p = 1 − e^(−ε) and a = ln(1 + e^ε) that is [e^(−ε), e^ε].

The idea is from Ghazi, Kamath, Kumar, Manurangsi and Sealfon (arXiv:2405.18534).
"""

from decimal import Decimal
from fractions import Fraction

from dpsubmod.errors import InputError, Option
from dpsubmod.objectives import Objective
from dpsubmod.privacy.choices import Choices
from dpsubmod.privacy.safe_rounding import expm1, log1p, precisely, round_down

# An exact draw spends two random bits on each person.
MOST_PEOPLE = 10**10


def keep_probability(epsilon: float) -> float:
    """p = 1 − e^(−ε). A smaller p narrows the interval at both ends, so it is rounded down."""
    with precisely():
        return round_down(-expm1(-Decimal(epsilon)))


def subsampled_epsilon0(epsilon: float) -> float:
    """ε₀ = 2 ln(1 + e^ε), rounded down."""
    with precisely():
        return round_down(2 * (Decimal(epsilon) + log1p((-Decimal(epsilon)).exp())))


def subsample(objective: Objective, p: float, choices: Choices) -> Objective:
    """Keep each person with probability p. The result must stay secret, and so must its size."""
    if sum(objective.counts) > MOST_PEOPLE:
        raise InputError(
            f"subsampled accounting takes at most {MOST_PEOPLE:,} people; give ",
            Option("accounting", "sharp"),
            " and a ",
            Option("delta"),
        )
    exact = Fraction(p)
    return objective.with_counts([choices.binomial(count, exact) for count in objective.counts])
