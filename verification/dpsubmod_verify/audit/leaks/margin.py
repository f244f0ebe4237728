"""How small a leak a search has the power to find, for the runs that it made.

The margin of an event E on two neighbours is Pr[E] − e^ε·Pr′[E] − δ. One run on each estimates it with a
variance of at most e^ε − ½, so the margin that N runs can show falls as the root of (e^ε − ½)/N.
"""

import math

from dpsubmod_verify.audit.leaks.betting import GAMBLERS

# A trial has an eighth of the runs on each side. At the usual false-alarm rate it needs about 6.3 standard
# errors to win nine times in ten, which gives the factor 6.3·√8 = 18. The rest pays for finding the pair.
_FACTOR, _USUAL_RATE = 22, 1e-3


def smallest_margin(runs: float, epsilon: float, alpha: float) -> float:
    """The margin that a search of so many runs is likely to find. It is 1 if it is likely to find none."""
    return min(1.0, math.sqrt(runs_needed(1, epsilon, alpha) / max(runs, 1)))


def runs_needed(margin: float, epsilon: float, alpha: float) -> float:
    """The inverse of `smallest_margin`."""
    # To win, a trial must multiply its wealth by about GAMBLERS/α, and its runs go as the logarithm of that.
    strictness = math.log(GAMBLERS / min(alpha, _USUAL_RATE)) / math.log(GAMBLERS / _USUAL_RATE)
    # Below ε = 1 the variance falls, but every pair is near the edge, so the leaky one is harder to find.
    variance = math.exp(max(epsilon, 1)) - 0.5
    return (_FACTOR / margin) ** 2 * variance * strictness
