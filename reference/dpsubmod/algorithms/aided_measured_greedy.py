"""Aided measured continuous greedy, after Buchbinder and Feldman (2019): the factor 0.385. Not private."""

import math
from fractions import Fraction

from dpsubmod.algorithms.barring import Barring
from dpsubmod.algorithms.data import Ready
from dpsubmod.algorithms.local_search import local_search
from dpsubmod.algorithms.measured_continuous_greedy import algorithm_2
from dpsubmod.algorithms.run import Run
from dpsubmod.extensions import Extension
from dpsubmod.matroids import Matroid
from dpsubmod.privacy.choices import Choices


def aided_measured_greedy(F: Extension, matroid: Matroid, T: int, choices: Choices) -> Run:
    """Find a local optimum z, run Algorithm 2 without noise and at first away from z, and keep the better.

    If z is poor, then its elements spoil the optimum. Staying away from them is then worth the wait.
    """
    guide = local_search(F, matroid, T, choices)
    Z = frozenset(u for u in matroid.elements if choices.coin(guide.y[u]))
    D = Barring(Ready(F, math.inf, choices), Z, matroid.rank)
    aided = algorithm_2(D, matroid, epsilon=math.inf, delta=0, eta=Fraction(1, T), gamma=1)
    return aided if F.value(aided.y) >= F.value(guide.y) else guide
