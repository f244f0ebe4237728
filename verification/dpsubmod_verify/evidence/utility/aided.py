"""The guarantee of aided measured continuous greedy, for a finite number of rounds."""

from fractions import Fraction

from dpsubmod import DirectedCut, UniformMatroid
from dpsubmod.algorithms.barring import SWITCH
from dpsubmod_verify.evidence.utility.instances import Example


def target(t: int, T: int) -> tuple[Fraction, Fraction, Fraction]:
    """What round t chases is worth at least α·f(O) − β·f(O ∩ Z) − κ·f(O ∪ Z). This is (α, β, κ)."""
    q, barred = 1 - Fraction(1, T), round(SWITCH * T)
    alpha = q ** max(0, t - barred)
    return alpha, Fraction(t <= barred), alpha - q**t


def aided_factor(T: int) -> float:
    """The share of OPT that the better point is sure of on average, if the local search is exact."""
    weights = {t: (1 + 1 / T) ** (t - T - 1) / T for t in range(1, T + 1)}
    alpha, beta, kappa = (sum(w * float(target(t, T)[k]) for t, w in weights.items()) for k in range(3))
    return alpha / (1 + kappa + max(beta, kappa))


def decoy() -> Example:
    """The best two are b and c. The decoy a is worth a little more than either, and spoils both."""
    arcs = [[("a", "b", 1)], [("b", "a", 1)], [("c", "a", 1)]]
    return Example(
        "the decoy", DirectedCut(arcs, elements="abc", counts=[101, 100, 100]), UniformMatroid("abc", 2)
    )
