"""Algorithm 1: Private Continuous Greedy, for monotone agents."""

from fractions import Fraction
from math import ceil, log

from dpsubmod.algorithms.data import Data
from dpsubmod.algorithms.run import Run
from dpsubmod.algorithms.swap_rounding import swap_rounding
from dpsubmod.elements import Element
from dpsubmod.matroids import Matroid


# fmt: off
def algorithm_1(                                        # 1
    D: Data, matroid: Matroid, *,
    epsilon: float, delta: float | None,
    eta: Fraction, gamma: float,
) -> Run:
    """Grow a fractional set y by T noisy greedy bases, then round it to a set.

    The numbers are the paper's lines. Users call `private_continuous_greedy`, which passes the gate as D.
    """
    r, n = matroid.rank, len(matroid.elements) or 1
    T = ceil(1 / eta)                                   # 2  T = ⌈1/η⌉
    epsilon0 = D.calibrate(epsilon, delta, picks=r * T) #    ε₀ = 2 ln(1 + ε / (4 + ln(1/δ)))
    # Departure: T steps of an η above 1/T would leave the matroid polytope.
    eta = Fraction(1, T)
    s = ceil(6 * r**2 * T**4 * log(n / gamma))          # 3  s = 6r²T⁴ ln(n/γ) uniform vectors r^j
    G, choices = D.open(s, T)                           #    G(y) = the mean of f({u : r^j_u < y_u})
    y = dict.fromkeys(matroid.elements, Fraction(0))    # 4
    bases = []
    for _t in range(T):                                 # 5
        B: list[Element] = []                           # 6
        for _i in range(r):                             # 7
            N = matroid.addable(B)                      # 8  u ∉ B with B + u independent
            if not N:                                   # 9
                break
            w = G.gains(y, dict.fromkeys(N, eta))       # 10 w(u) = G(y + η1_u) − G(y)
            u = choices.exponential_mechanism(          # 11 P(u) ∝ exp(ε₀ w(u) / 2λ)
                w, epsilon0, G.bound)
            y[u] += eta                                 # 12
            B.append(u)                                 # 13
        bases.append(B)                                 # 14 y is kept for the next round
    S = swap_rounding(bases, matroid, choices)          # 15 y is the mean of the bases
    return Run(S, bases, y)
# fmt: on
