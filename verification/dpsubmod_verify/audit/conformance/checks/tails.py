"""Valid p-values at every sample size: under its hypothesis, each is at most x with chance at most x."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import bdtr, bdtrc, rel_entr
from scipy.stats import hypergeom

# Added to a probability in the other program's favour. It covers the law's rounding error, which is
# about 1e-11 where the exponents are largest.
SLACK = 1e-9


def too_many(
    counts: ArrayLike, trials: ArrayLike, chances: ArrayLike, room: ArrayLike = 0
) -> NDArray[np.float64]:
    """The exact binomial chance of at least `counts` successes, if each has at most `chances` + `room`."""
    return np.asarray(bdtrc(np.subtract(counts, 1), trials, np.clip(np.add(chances, room) + SLACK, 0, 1)))


def too_many_or_few(
    counts: ArrayLike, trials: ArrayLike, chances: ArrayLike, room: ArrayLike = 0
) -> NDArray[np.float64]:
    """Twice the smaller exact binomial tail, if the chance is from `chances` to `chances` + `room`."""
    too_few = bdtr(counts, trials, np.clip(np.subtract(chances, SLACK), 0, 1))
    return np.asarray(2 * np.minimum(too_few, too_many(counts, trials, chances, room)))


def unlike(
    counts: ArrayLike, trials: ArrayLike, others: ArrayLike, other_trials: ArrayLike, at_most: bool = False
) -> NDArray[np.float64]:
    """Fisher's exact test that two counts have the same chance, or the first `at_most` the other's."""
    law = hypergeom(np.add(trials, other_trials), np.add(counts, others), trials)
    too_many = np.asarray(law.sf(np.subtract(counts, 1)))
    return too_many if at_most else np.asarray(2 * np.minimum(too_many, law.cdf(counts)))


def too_low(mean: float, trials: int, expected: float, low: float, high: float) -> float:
    """For independent values in [low, high] whose expectations average at least `expected`.

    This is Hoeffding's bound exp(−n·KL), his Theorem 1, which does not need them to be identical.
    """
    if high <= low:
        return 1.0
    seen, due = ((value - low) / (high - low) for value in (mean, expected))
    seen, due = max(seen, 0), min(due, 1) - SLACK
    if seen >= due:
        return 1.0
    return math.exp(-trials * float(rel_entr(seen, due) + rel_entr(1 - seen, 1 - due)))


def associated(first: NDArray[np.bool_], second: NDArray[np.bool_]) -> float:
    """Fisher's exact test that two rows of coins are independent, whatever their bias."""
    pairs, heads, other_heads = len(first), int(first.sum()), int(second.sum())
    support = np.arange(max(0, heads + other_heads - pairs), min(heads, other_heads) + 1)
    if len(support) == 1:
        return 1.0
    both, chances = (first & second).sum(), np.exp(hypergeom.logpmf(support, pairs, heads, other_heads))
    return 2 * float(min(chances[support <= both].sum(), chances[support >= both].sum()))
