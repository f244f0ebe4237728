"""Choose where a run's gains come from, and refuse a choice that would take hours."""

import math
from collections.abc import Mapping
from random import Random
from typing import Any, NamedTuple

from dpsubmod.elements import members
from dpsubmod.errors import InputError
from dpsubmod.extensions import EnumeratedExtension, Extension
from dpsubmod.objectives import Coverage, DirectedCut, FacilityLocation, Objective
from dpsubmod.scores import FastSampledExtension, closed_form
from dpsubmod.scores.forms import has_closed_form
from dpsubmod.scores.own_values import REMEMBERED_SETS
from dpsubmod.scores.windows import BYTES_PER_COORDINATE, batch_size
from dpsubmod.validation import finite_number, one_of, show, whole_number

GAINS = ("auto", "closed-form", "enumerated", "sampled")
# Up to here F has at most 4,096 terms, fewer than line 3 draws for all but the smallest runs.
ENUMERATE_BY_DEFAULT_UP_TO = 12
MOST_SECONDS = 45 * 60
MOST_GIGABYTES = 4
MOST_FRACTIONAL = 20

# Seconds on one core of a current processor.
ARRAY_ENTRY = 1e-9
ARRAY_CALL = 2e-6
PYTHON_STEP = 1e-6


class Gains(NamedTuple):
    """Where a run's gains come from: "closed-form", "enumerated", or "sampled" with so many samples."""

    kind: str
    samples: int = 0

    def extension(self, objective: Objective, random: Random) -> Extension:
        """These gains as real numbers, for a run that is not private."""
        if self.kind == "sampled":
            return FastSampledExtension.drawn(objective, self.samples, random)
        return EnumeratedExtension(objective) if self.kind == "enumerated" else exact_extension(objective)


def exact_gains(objective: Objective) -> Gains:
    """The gains of `exact_extension`."""
    return Gains("closed-form" if has_closed_form(objective) else "enumerated")


def exact_extension(objective: Objective) -> Extension:
    """F: in closed form if there is one, and otherwise by enumeration."""
    return closed_form(objective) or EnumeratedExtension(objective)


def multilinear_extension(objective: Objective, y: Mapping[Any, float]) -> float:
    """F(y) = E f(R), where R holds each u independently with probability y[u], or 0 if y omits u.

    The value is computed from the data, so it is not private.
    """
    if not isinstance(y, Mapping):
        raise InputError(f"y must be a mapping from elements to coordinates, not {show(y)}")
    point = dict.fromkeys(objective.elements, 0.0)
    for u in members(y, point, "y"):
        point[u] = finite_number(y[u], "each coordinate of y")
        if not 0 <= point[u] <= 1:
            raise InputError(f"y[{show(u)}] must be in [0, 1], not {point[u]!r}")
    fractional = sum(0 < height < 1 for height in point.values())
    if not has_closed_form(objective):
        _enumerated(objective, fractional, evaluations=1)
    return exact_extension(objective).value(point)


def choose_gains(
    objective: Objective, *, gains: str, samples: int | None, line_3: int, picks: int, rounds: int
) -> Gains:
    """The source that `gains` names, for a run of `picks` picks whose line 3 asks for `line_3` samples.

    Neither the choice nor a refusal reads the counts, so neither tells anything about a secret subsample.
    """
    one_of(gains, "gains", GAINS)
    if samples is not None and gains not in ("auto", "sampled"):
        raise InputError(f"samples applies to sampled gains, not to {gains} gains")
    if gains == "sampled" or samples is not None:
        s = line_3 if samples is None else whole_number(samples, "samples", least=1)
        return _sampled(objective, s, picks, rounds)
    if gains != "enumerated" and has_closed_form(objective):
        return Gains("closed-form")
    if gains == "closed-form":
        raise InputError(f"{type(objective).__name__} has no closed form; use enumerated or sampled gains")
    n = len(objective.elements)
    # One round visits only corners of the cube, where F and G are both f.
    if gains == "enumerated" or n <= ENUMERATE_BY_DEFAULT_UP_TO or rounds == 1:
        return _enumerated(objective, 0 if rounds == 1 else min(n, picks), evaluations=picks * (n + 1))
    return _sampled(objective, line_3, picks, rounds)


def _enumerated(objective: Objective, fractional: int, *, evaluations: int) -> Gains:
    if (
        fractional > MOST_FRACTIONAL
        or enumerated_seconds(objective, fractional=fractional, evaluations=evaluations) > MOST_SECONDS
    ):
        way_out = "closed-form gains" if has_closed_form(objective) else "sampled gains, with few samples"
        raise InputError(
            f"enumerating F takes up to 2^{fractional} sets a value, too many for this run; use {way_out}"
        )
    return Gains("enumerated")


def _sampled(objective: Objective, s: int, picks: int, rounds: int) -> Gains:
    if s * max(1, len(objective.elements)) * BYTES_PER_COORDINATE > MOST_GIGABYTES * 10**9:
        raise _too_many_samples(objective, s, f"need more than {MOST_GIGABYTES} GB of memory")
    if sampled_seconds(objective, samples=s, picks=picks, rounds=rounds) > MOST_SECONDS:
        raise _too_many_samples(objective, s, "take hours, or most of one")
    return Gains("sampled", s)


def _too_many_samples(objective: Objective, s: int, cost: str) -> InputError:
    # It names no estimate and no affordable s, since both would tell the number of agents.
    other = "use closed-form gains, which are exact" if has_closed_form(objective) else "lower rounds"
    return InputError(
        f"G with s = {s:,} samples would {cost}; set samples lower (privacy holds for any number), or {other}"
    )


def sampled_seconds(objective: Objective, *, samples: int, picks: int, rounds: int) -> float:
    """The time that `FastSampledExtension` takes over a run."""
    n, batches = len(objective.elements), math.ceil(samples / batch_size(len(objective.elements)))
    # A pick changes one sample in T, and a changed sample lies in the windows of one element in T.
    changed, windows = samples / rounds, n / rounds
    possible_sets = _possible_sets(n, picks, rounds)
    bookkeeping = ARRAY_ENTRY * (3 * samples * n + 15 * changed * windows + 50 * changed)
    bookkeeping += 5 * ARRAY_CALL * batches * n
    evaluated_sets = picks * min(changed, batches * possible_sets)
    if type(objective) is FacilityLocation:
        rows, per_row = objective.row_count, windows + min(n, picks / rounds)
        entries = rows + objective.values.nnz if objective.sparse else rows * per_row
    elif type(objective) is Coverage:
        entries = len(objective.covered_by) + sum(map(len, objective.covered_by))
    elif type(objective) is DirectedCut:
        entries = 2 * min(n * n, sum(map(len, objective.arcs)))
    else:
        calls = evaluated_sets * (windows + 1)
        return picks * bookkeeping + calls * PYTHON_STEP + _seconds_in_f(objective, calls, possible_sets * n)
    return picks * bookkeeping + evaluated_sets * entries * ARRAY_ENTRY


def enumerated_seconds(objective: Objective, *, fractional: int, evaluations: int) -> float:
    """The time that `EnumeratedExtension` takes for values at points with so many fractional coordinates."""
    calls = 2.0**fractional * evaluations
    return calls * PYTHON_STEP + _seconds_in_f(objective, calls, calls)


def _possible_sets(n: int, picks: int, rounds: int) -> float:
    """How many different sets the samples can hold at one point. With T = 1 they all agree."""
    return 1.0 if rounds == 1 else 2.0 ** min(n, picks, 100)


def _seconds_in_f(objective: Objective, calls: float, different: float) -> float:
    """Calls go through a cache, which saves the repeats if it can hold all the different sets."""
    different = min(different, 2.0 ** min(len(objective.elements), 100))
    misses = min(calls, different) if different <= REMEMBERED_SETS else calls
    return misses * (len(objective.counts) + 1) * PYTHON_STEP
