"""Privacy between two inputs, from their exact laws."""

import math
from collections.abc import Hashable, Mapping
from typing import TypeVar

import numpy as np

from dpsubmod import InputError
from dpsubmod.validation import finite_number
from dpsubmod_verify.law.distribution import Law

Outcome = TypeVar("Outcome", bound=Hashable)

# e^ε overflows past 709, and a smaller ε can only raise δ.
_LARGEST_EPSILON = 700.0
# Far above the rounding in a sum of millions of floats.
_SUM_TOLERANCE = 1e-9


def loss_distribution(first: Law, second: Law) -> list[tuple[float, float]]:
    """(loss, probability) for each sequence of picks under `first`, by rising loss.

    The loss of picks U is ln(Pr_first[U] / Pr_second[U]).
    """
    return sorted(
        (log - second.log_picks.get(picks, -math.inf), math.exp(log))
        for picks, log in first.log_picks.items()
    )


def one_way_delta(first: Mapping[Outcome, float], second: Mapping[Outcome, float], epsilon: float) -> float:
    """The least δ with Pr_first[S] ≤ e^ε Pr_second[S] + δ for every event S.

    The worst event holds the outcomes whose own ratio exceeds e^ε. Pass two laws' `picks` or `outputs`.
    """
    _require_distributions(first, second)
    if math.isnan(epsilon):
        raise InputError("epsilon must be a number")
    factor = math.exp(min(epsilon, _LARGEST_EPSILON))
    return math.fsum(max(0.0, p - factor * second.get(outcome, 0.0)) for outcome, p in first.items())


def exact_delta(first: Mapping[Outcome, float], second: Mapping[Outcome, float], epsilon: float) -> float:
    """δ(ε) between two distributions: the larger of the two directions."""
    return max(one_way_delta(first, second, epsilon), one_way_delta(second, first, epsilon))


def one_way_epsilon(first: Mapping[Outcome, float], second: Mapping[Outcome, float], delta: float) -> float:
    """The least ε ≥ 0 whose `one_way_delta` is at most δ. It can be infinite."""
    _require_distributions(first, second)
    logs = [{outcome: math.log(p) for outcome, p in law.items() if p} for law in (first, second)]
    return epsilon_from_logs(logs[0], logs[1], delta)


def exact_epsilon(first: Mapping[Outcome, float], second: Mapping[Outcome, float], delta: float) -> float:
    """ε(δ) between two distributions: the larger of the two directions."""
    return max(one_way_epsilon(first, second, delta), one_way_epsilon(second, first, delta))


def epsilon_from_logs(first: Mapping[Outcome, float], second: Mapping[Outcome, float], delta: float) -> float:
    """`one_way_epsilon` from the logarithms of the probabilities, which tell a tiny one from 0."""
    if not 0 <= finite_number(delta, "delta") <= 1:
        raise InputError(f"delta must be in [0, 1], not {delta!r}")
    # The worst event holds the outcomes of the largest ratios, so only those events are tried.
    pairs = [(log, second.get(outcome, -math.inf)) for outcome, log in first.items()]
    events = np.logaddexp.accumulate(sorted(pairs, key=lambda pair: pair[1] - pair[0])).tolist()
    if delta:
        events = [(math.log(math.exp(a) - delta), b) for a, b in events if math.exp(a) > delta]
    return max([0.0, *(a - b for a, b in events)])


def _require_distributions(*laws: Mapping[Outcome, float]) -> None:
    for law in laws:
        if not isinstance(law, Mapping) or not all(p >= 0 for p in law.values()):
            raise InputError("each distribution must map outcomes to probabilities, as a law's `picks` does")
        if abs((total := math.fsum(law.values())) - 1) > _SUM_TOLERANCE:
            raise InputError(
                f"a distribution's probabilities must sum to 1, not {total:.9g}; a law that was made with "
                "rounding=False has `picks`, but no `outputs`"
            )
