"""Algorithm 2: Private Measured Continuous Greedy, for agents that need not be monotone."""

from fractions import Fraction
from math import ceil, log

from dpsubmod.algorithms.data import Data
from dpsubmod.algorithms.dummies import add_dummies, drop_dummies
from dpsubmod.algorithms.run import Run
from dpsubmod.algorithms.swap_rounding import swap_rounding
from dpsubmod.algorithms.thinning import thin
from dpsubmod.elements import Element
from dpsubmod.matroids import Matroid


# fmt: off
def algorithm_2(                                        # 1
    D: Data, matroid: Matroid, *,
    epsilon: float, delta: float | None,
    eta: Fraction, gamma: float, dummies: bool = True,
) -> Run:
    """Algorithm 1 with a shrinking step: y_u moves a share η of its distance to 1.

    The numbers are the paper's lines. Users call `private_measured_continuous_greedy`.
    """
    r, n = matroid.rank, len(matroid.elements) or 1
    T = ceil(1 / eta)                                   # 2  T = ⌈1/η⌉
    epsilon0 = D.calibrate(epsilon, delta, picks=r * T) #    ε₀ = ε / (14 + 4 ln(1/δ))
    # Departure: T steps of an η above 1/T could leave the matroid polytope.
    eta = Fraction(1, T)
    s = ceil(48 * r**3 * T**7 * log(n / gamma))         # 3  s = 48r³T⁷ ln(n/γ) uniform vectors r^j
    G, choices = D.open(s, T)                           #    G(y) = the mean of f({u : r^j_u < y_u})
    # Departure: r extra elements of gain 0 let line 11 pass when every real gain is negative.
    if dummies:
        G, matroid = add_dummies(G, matroid)
    y = dict.fromkeys(matroid.elements, Fraction(0))    # 4
    bases = []
    for _t in range(T):                                 # 5
        B: list[Element] = []                           # 6
        for _i in range(r):                             # 7
            N = matroid.addable(B)                      # 8  u ∉ B with B + u independent
            if not N:                                   # 9
                break
            step = {u: eta * (1 - y[u]) for u in N}     # 10 w(u) = G(y + η(1 − y_u)1_u) − G(y)
            w = G.gains(y, step)
            u = choices.exponential_mechanism(          # 11 P(u) ∝ exp(ε₀ w(u) / 2λ)
                w, epsilon0, G.bound)
            y[u] += step[u]                             # 12
            B.append(u)                                 # 13
        bases.append(B)                                 # 14 y is kept for the next round
    S = swap_rounding(bases, matroid, choices)          # 15
    # Departure: that rounds x, the mean of the bases. As y ≤ x, keep u with probability y_u/x_u.
    S = thin(S, bases, y, choices)
    return drop_dummies(Run(S, bases, y))
# fmt: on
