"""Feature selection by mutual information, after Mitrovic et al. (2017): an objective that is no sum."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.stats import entropy

from dpsubmod import InputError, LowSensitivity
from dpsubmod.scores.arrays import Floats

# From here on, the book proves the sensitivity below.
LEAST_PEOPLE = 17


def naive_bayes(features: Floats, labels: Floats) -> Floats:
    """P(label, features) as a 2 × 2^k table, if the k features were independent given the label."""
    rows = []
    for label in (0, 1):
        alike = features[labels == label]
        row = np.array([len(alike) / len(labels)])
        for chance in alike.sum(axis=0) / max(1, len(alike)):
            row = np.concatenate([row * (1 - chance), row * chance])
        rows.append(row)
    return np.array(rows)


def information(joint: Floats) -> float:
    """The mutual information of a table's row and its column, in bits."""
    bits = [entropy(law, base=2) for law in (joint.sum(axis=1), joint.sum(axis=0), joint.ravel())]
    return float(bits[0] + bits[1] - bits[2])


def sensitivity(people: int, most: int) -> float:
    """The most that replacing one person changes the information of up to `most` features."""
    return (2 * most + 1) * math.log2(people) / people


def feature_selection(features: ArrayLike, labels: ArrayLike, *, most: int) -> LowSensitivity:
    """f(S) = what the features in S tell of the label under naive Bayes, in bits, for |S| ≤ `most`.

    The number of people is public, so run it with `neighbours="replace"`.

    Args:
        features: People × features, each 0 or 1.
        labels: One for each person, 0 or 1.
        most: The rank of the runs to come.
    """
    x, y = np.asarray(features), np.asarray(labels)
    if x.ndim != 2 or y.shape != x.shape[:1] or not (np.isin(x, (0, 1)).all() and np.isin(y, (0, 1)).all()):
        raise InputError("the features must be a table of 0s and 1s, with a label of 0 or 1 for each row")
    if len(y) < LEAST_PEOPLE:
        raise InputError(f"the sensitivity is proved for {LEAST_PEOPLE} people or more")

    def f(S: frozenset[int]) -> float:
        if len(S) > most:
            raise InputError(f"the sensitivity is for sets of at most {most} features, not {len(S)}")
        return information(naive_bayes(x[:, sorted(S)], y))

    return LowSensitivity(f, elements=x.shape[1], sensitivity=sensitivity(len(y), most), monotone=True)
