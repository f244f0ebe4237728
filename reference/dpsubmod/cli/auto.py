"""`--algorithm auto`: an algorithm, its rounds and its accounting, from public inputs alone.

`choose` is given no objective, so it cannot read the agents or their number. The book's chapter "Which
algorithm, which accounting" gives the reasons for its rules.
"""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from dpsubmod import Guarantee, InputError, LaminarMatroid, Matroid, UniformMatroid, calibrate
from dpsubmod.runs.gains import ENUMERATE_BY_DEFAULT_UP_TO
from dpsubmod.runs.table import ANALYSES
from dpsubmod.validation import positive_number, positive_up_to_one

# Rounds escape greedy's traps, but the additive error grows with rank × rounds. Low ranks can afford them.
_ROUNDS_BY_RANK = {2: 3, 3: 2}
# The fewest with which Algorithm 2 has an approximation ratio.
_MEASURED_ROUNDS = 2
# Line 3's s would take hours, and privacy holds for any s.
_SAMPLES = 1000
# Flags that only Algorithms 1 and 2 take.
_FOR_ROUNDS = ("rounds", "eta", "gains", "samples", "gamma")


class Choice(NamedTuple):
    """An algorithm, the arguments to add to the user's, and a reason for each decision."""

    algorithm: str
    settings: dict[str, Any]
    because: tuple[str, ...]


class _Candidate(NamedTuple):
    algorithm: str
    reason: str
    rounds: int | None = None


def choose(given: Mapping[str, Any], matroid: Matroid, *, monotone: bool, closed_form: bool = True) -> Choice:
    """The first algorithm that can meet the user's flags, with its best accounting.

    Args:
        given: The flags, without those that were left out.
        matroid: The constraint.
        monotone: Whether every agent of the objective's type is monotone.
        closed_form: Whether that type has a formula for F.
    """
    if "epsilon" not in given:
        raise InputError("auto needs --epsilon")
    positive_number(given["epsilon"], "epsilon")
    if given.get("delta"):
        positive_up_to_one(given["delta"], "delta")
    # To name one of these accountings is to state that the agents are monotone.
    monotone = monotone or given.get("accounting") in ("subsampled", "decomposable")
    candidates = _for_monotone_agents(given, matroid) if monotone else _for_any_agents(matroid)
    for algorithm, reason, rounds in candidates:
        if guarantees := _guarantees(algorithm, given, matroid.rank):
            accounting = max(guarantees, key=lambda name: _merit(guarantees[name]))
            settings: dict[str, Any] = {"accounting": accounting}
            if rounds and not {"rounds", "eta"} & set(given):
                settings["rounds"] = rounds
            sampled = rounds and not closed_form and len(matroid.elements) > ENUMERATE_BY_DEFAULT_UP_TO
            if sampled and not {"gains", "samples", "gamma"} & set(given):
                settings["samples"] = _SAMPLES
                reason += f"; G has {_SAMPLES:,} samples"
            return Choice(algorithm, settings, (f"{algorithm}: {reason}", _why(accounting, given)))
    raise _refusal(candidates, given)


def _for_monotone_agents(given: Mapping[str, Any], matroid: Matroid) -> list[_Candidate]:
    plain = _is_a_plain_limit(matroid)
    T = 1 if plain else _ROUNDS_BY_RANK.get(matroid.rank, 1)
    if flags := [f"--{name}" for name in _FOR_ROUNDS if name in given]:
        reason = f"it takes {', '.join(flags)}"
    elif T > 1:
        reason = f"this constraint can trap greedy, and at rank {matroid.rank} rounds add little noise"
    elif given.get("accounting") == "paper":
        reason = "the paper's accounting is for it"
    elif plain:
        return [_Candidate("private-greedy", "under a plain limit, more rounds only add noise")]
    else:
        return [_Candidate("private-greedy", "at this rank, more rounds usually cost more than they gain")]
    return [
        _Candidate("continuous-greedy", reason, T),
        _Candidate("private-greedy", "Algorithm 1 has no accounting that meets these flags"),
    ]


def _for_any_agents(matroid: Matroid) -> list[_Candidate]:
    reason = "agents of this type need not be monotone"
    candidates = [_Candidate("measured-greedy", reason, _MEASURED_ROUNDS)]
    if isinstance(matroid, UniformMatroid):
        reason += ", and Algorithm 2 has no accounting that meets these flags"
        candidates.append(_Candidate("subsample-greedy", reason))
    return candidates


def _is_a_plain_limit(matroid: Matroid) -> bool:
    """Whether any r elements will do, as far as the matroid's form shows."""
    if isinstance(matroid, LaminarMatroid):
        limits = zip(matroid.sets, matroid.capacities, strict=True)
        return all(capacity >= min(matroid.rank, len(part)) for part, capacity in limits)
    return isinstance(matroid, UniformMatroid)


def _calibrate(algorithm: str, accounting: str, given: Mapping[str, Any], rank: int) -> Guarantee:
    budget = {name: given[name] for name in ("epsilon", "delta", "neighbours") if name in given}
    return calibrate(algorithm=algorithm, accounting=accounting, rank=rank, **budget)


def _guarantees(algorithm: str, given: Mapping[str, Any], rank: int) -> dict[str, Guarantee]:
    """By accounting: the user's if there is one, or else all that are private on this budget."""
    # The other accountings never allow more than one of these does.
    names = ["sharp", "basic", "advanced"]
    if algorithm in ("continuous-greedy", "private-greedy"):
        names.append("subsampled")
    found = {}
    for name in [given["accounting"]] if "accounting" in given else names:
        with suppress(InputError):
            found[name] = _calibrate(algorithm, name, given, rank)
    return {name: each for name, each in found.items() if "accounting" in given or not each.void_because}


def _merit(guarantee: Guarantee) -> tuple[bool, float]:
    """Subsampling has less noise than the rest unless δ is nearly as large as ε, and it spends no δ."""
    return guarantee.accounting == "subsampled", guarantee.epsilon0


def _why(accounting: str, given: Mapping[str, Any]) -> str:
    if "accounting" in given:
        return f"{accounting} accounting: as given"
    if accounting == "subsampled":
        return "subsampled accounting: it has little noise, and spends no delta"
    if not 0 < given.get("delta", 0) < 1:
        return f"{accounting} accounting: it needs no delta; a --delta below 1 may allow less noise"
    return f"{accounting} accounting: it has the least noise of those that apply"


def _refusal(candidates: list[_Candidate], given: Mapping[str, Any]) -> InputError:
    for algorithm in (each.algorithm for each in candidates):
        if given.get("accounting") in ANALYSES[algorithm].accountings:
            try:
                _calibrate(algorithm, given["accounting"], given, 1)
            except InputError as error:
                return error
    return InputError(
        "agents of this type need not be monotone, so under this constraint auto needs a --delta below 1, "
        "with sharp or paper accounting; if all of them are monotone, --accounting subsampled needs none"
    )
