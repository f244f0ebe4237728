"""Choose where a run's gains come from, and refuse a choice that would take hours."""

import math
from collections.abc import Mapping
from random import Random
from typing import Any, NamedTuple

from dpsubmod.elements import members
from dpsubmod.errors import InputError, Option
from dpsubmod.extensions import EnumeratedExtension, Extension
from dpsubmod.objectives import Objective, VectorObjective
from dpsubmod.scores import FastSampledExtension, closed_form
from dpsubmod.scores.forms import form_of, has_closed_form
from dpsubmod.scores.own_values import REMEMBERED_SETS
from dpsubmod.scores.windows import BYTES_PER_COORDINATE, batch_size
from dpsubmod.validation import finite_number, one_of, show, whole_number

GAINS = ("auto", "closed-form", "enumerated", "sampled")
# Up to here F has at most 4,096 terms, fewer than line 3 draws for all but the smallest runs.
ENUMERATE_BY_DEFAULT_UP_TO = 12
MOST_SECONDS = 45 * 60
MOST_GIGABYTES = 4
MOST_FRACTIONAL = 20

# The number of people is private, so no refusal may depend on it. Line 3's s, which nobody chose, is judged
# as if there were this many. What the caller did choose is refused only if it is too slow for one person.
ASSUMED_PEOPLE = 1000
# A suggested number of samples takes at most this long with that many people.
SUGGESTED_SECONDS = 60
# Seconds on one core of a current processor. They are fixed, so a run is refused everywhere or nowhere.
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

    The choice and any refusal follow from public inputs alone. They never read the number of people.
    """
    one_of(gains, "gains", GAINS)
    if samples is not None and gains not in ("auto", "sampled"):
        raise InputError(f"samples applies to sampled gains, not to {gains} gains")
    if samples is not None:
        return _sampled(objective, whole_number(samples, "samples", least=1), picks, rounds, people=1)
    if gains == "sampled":
        return _sampled(objective, line_3, picks, rounds, people=ASSUMED_PEOPLE)
    if gains != "enumerated" and has_closed_form(objective):
        return Gains("closed-form")
    if gains == "closed-form":
        raise InputError(f"{type(objective).__name__} has no closed form; use enumerated or sampled gains")
    n = len(objective.elements)
    # One round visits only corners of the cube, where F and G are both f.
    if gains == "enumerated" or n <= ENUMERATE_BY_DEFAULT_UP_TO or rounds == 1:
        return _enumerated(objective, 0 if rounds == 1 else min(n, picks), evaluations=picks * (n + 1))
    return _sampled(objective, line_3, picks, rounds, people=ASSUMED_PEOPLE)


def suggested_samples(objective: Objective, *, picks: int, rounds: int) -> int:
    """A power of ten for which a run with G takes about a minute at most, with `ASSUMED_PEOPLE`."""
    s = 10**4
    while s > 1 and _cost_of_samples(objective, s, picks, rounds, ASSUMED_PEOPLE, SUGGESTED_SECONDS):
        s //= 10
    return s


def _enumerated(objective: Objective, fractional: int, *, evaluations: int) -> Gains:
    calls = 2.0 ** min(fractional, MOST_FRACTIONAL) * evaluations
    if fractional > MOST_FRACTIONAL or _seconds_in_calls(objective, calls, calls, people=1) > MOST_SECONDS:
        way_out = "closed-form gains" if has_closed_form(objective) else "sampled gains, with few samples"
        raise InputError(
            f"enumerating F takes up to 2^{fractional} sets a value, too many for this run; use {way_out}"
        )
    return Gains("enumerated")


def _sampled(objective: Objective, s: int, picks: int, rounds: int, *, people: int) -> Gains:
    if not (cost := _cost_of_samples(objective, s, picks, rounds, people, MOST_SECONDS)):
        return Gains("sampled", s)
    fewer = Option("samples", suggested_samples(objective, picks=picks, rounds=rounds))
    other = "use closed-form gains, which are exact" if has_closed_form(objective) else "lower rounds"
    raise InputError(
        f"G with s = {s:,} samples would {cost}; try ", fewer, f" (privacy holds for any number), or {other}"
    )


def _cost_of_samples(objective: Objective, s: int, picks: int, rounds: int, people: int, seconds: int) -> str:
    """In what way s samples cost too much, or "" if they fit in memory and in so many seconds."""
    if s * max(1, len(objective.elements)) * BYTES_PER_COORDINATE > MOST_GIGABYTES * 10**9:
        return f"need more than {MOST_GIGABYTES} GB of memory"
    if _sampled_seconds(objective, s, picks, rounds, people) <= seconds:
        return ""
    return "take hours, or most of one" + (f", with {people:,} people" if people > 1 else "")


def _sampled_seconds(objective: Objective, s: int, picks: int, rounds: int, people: int) -> float:
    """The time of a run with G, near enough to tell minutes from hours."""
    n, batches = len(objective.elements), math.ceil(s / batch_size(len(objective.elements)))
    # A pick changes one sample in T, and a changed sample lies in the windows of one element in T.
    changed, windows = s / rounds, n / rounds
    # The samples can hold only so many different sets at one point. With T = 1 they all agree.
    possible_sets = 1.0 if rounds == 1 else 2.0 ** min(n, picks, 100)
    bookkeeping = ARRAY_ENTRY * (3 * s * n + 15 * changed * windows + 50 * changed)
    bookkeeping += 5 * ARRAY_CALL * batches * n
    values = picks * min(changed, batches * possible_sets) * (windows + 1)
    if form_of(objective):
        return picks * bookkeeping + values * people * ARRAY_ENTRY
    return picks * bookkeeping + _seconds_in_calls(objective, values, possible_sets * n, people)


def _seconds_in_calls(objective: Objective, calls: float, different: float, people: int) -> float:
    """Calls of f go through a cache, which saves the repeats if it can hold all the different sets."""
    n = len(objective.elements)
    different = min(different, 2.0 ** min(n, 100))
    misses = min(calls, different) if different <= REMEMBERED_SETS else calls
    each_person = 2 * n * ARRAY_ENTRY if type(objective) is VectorObjective else PYTHON_STEP
    return calls * PYTHON_STEP + misses * (5 * ARRAY_CALL + people * each_person)
