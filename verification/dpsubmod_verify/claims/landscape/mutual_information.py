"""The sensitivity of feature selection under naive Bayes."""

import math
from collections.abc import Iterator
from functools import cache
from itertools import combinations_with_replacement, product

import numpy as np
from scipy.stats import entropy

from dpsubmod.scores.arrays import Floats
from dpsubmod_verify.claims.entry import Check, Claim, Evidence
from dpsubmod_verify.experiments.features import LEAST_PEOPLE, information, naive_bayes, sensitivity

_ROUNDING = 1e-12


def _h(p: float) -> float:
    return float(entropy([p, 1 - p], base=2))


def _largest_changes(people: int, k: int) -> tuple[float, float]:
    """Of the model in total variation, and of the information, over all data and all replacements."""
    kinds = list(product((0, 1), repeat=k + 1))

    @cache
    def model(data: tuple[tuple[int, ...], ...]) -> tuple[Floats, float]:
        table = np.array(data)
        joint = naive_bayes(table[:, 1:], table[:, 0])
        return joint.ravel(), information(joint)

    distance = change = 0.0
    for others in combinations_with_replacement(kinds, people - 1):
        joints, bits = map(
            np.array, zip(*(model(tuple(sorted((*others, one)))) for one in kinds), strict=True)
        )
        distance = max(distance, abs(joints[:, None] - joints).sum(axis=2).max() / 2)
        change = max(change, np.ptp(bits))
    return distance, change


def the_model_moves_little(deep: bool) -> Check:
    """The proof's first step, and the bound that its second step makes of it."""
    m, k = (8 if deep else 5), 2
    distance, change = _largest_changes(m, k)
    tau = (2 * k - 1) / m
    return Check(
        name="the model moves by (2k − 1)/m",
        evidence=Evidence.EXHAUSTIVE,
        scope=f"all data of m = {m} people with k = {k} features, and every replacement of one",
        holds=distance <= tau + _ROUNDING and change <= _h(1 / m) + tau + _h(tau),
        slack=f"it moves by at most {distance * m:.2f}/m in total variation",
        twin="k/m, which holds if her label stays",
        twin_rejected=distance > k / m + _ROUNDING,
    )


def the_sensitivity() -> Check:
    """The stated sensitivity, at the least number of people for which it is claimed."""
    m = LEAST_PEOPLE
    _, change = _largest_changes(m, 1)
    return Check(
        name="the sensitivity",
        evidence=Evidence.EXHAUSTIVE,
        scope=f"all data of m = {m} people with one feature, and every replacement of one",
        holds=change <= sensitivity(m, 1),
        slack=f"the largest change is {change / sensitivity(m, 1):.2f} of the bound",
        twin="1.3 log₂(m)/m in place of 3 log₂(m)/m",
        twin_rejected=change > 1.3 * math.log2(m) / m,
    )


def _checks(deep: bool) -> Iterator[Check]:
    yield the_model_moves_little(deep)
    yield the_sensitivity()


CLAIM = Claim(
    id="mutual-information",
    statement=f"Under naive Bayes, with m ≥ {LEAST_PEOPLE} people, replacing one changes the mutual "
    "information of k binary features with a binary label by at most (2k + 1) log₂(m)/m bits.",
    source="beyond the paper, after Mitrovic, Bun, Krause and Karbasi (2017)",
    functions=("dpsubmod_verify.experiments.features.feature_selection",),
    chapter="beyond/other-rows",
    checks=_checks,
)
