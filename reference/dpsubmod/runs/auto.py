"""How `maximize` chooses an algorithm, its rounds and its accounting.

The choice is published. So it reads only public inputs, and the answer to one private question: are the
people many? The book's chapter "Which algorithm, which accounting" gives the reasons for these rules.
"""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from dpsubmod.errors import InputError, Option
from dpsubmod.matroids import Constraint, LaminarMatroid, Matroid, UniformMatroid
from dpsubmod.objectives import LowSensitivity, Objective, ValueTable
from dpsubmod.privacy.accounting import SET_DRAWS, guarantee_for
from dpsubmod.privacy.choices import seed_for_part
from dpsubmod.privacy.guarantee import Guarantee, split
from dpsubmod.runs.draw_limits import DrawLimits
from dpsubmod.runs.gains import ENUMERATE_BY_DEFAULT_UP_TO, suggested_samples
from dpsubmod.runs.gate import Gate
from dpsubmod.runs.problem import DEFAULT_ROUNDS, number_of_rounds
from dpsubmod.runs.table import ALGORITHMS, ANALYSES
from dpsubmod.scores import has_closed_form
from dpsubmod.scores.forms import form_of

# The share of ε that pays for asking whether the people are many.
COUNT_SHARE = 0.02
# Rounds escape greedy's traps, but the additive error grows with rank × rounds. Low ranks can afford them.
ROUNDS_BY_RANK = {2: 3, 3: 2}
# The aided algorithm's search looks at rank × rounds × (rank + 1) × elements sets.
MOST_SEARCHED_SETS = 10**6
# Noise matters little once a typical element is worth this many times the noise of one pick.
CLEAR_OF_THE_NOISE = 10
_FOR_ANY_ALGORITHM = {"epsilon", "delta", "neighbours", "seed"}
# Settings that only the algorithms with rounds take.
_ROUNDS = {"rounds", "eta"}
_FOR_ROUNDS = {*_ROUNDS, "gains", "samples", "gamma"}


class Choice(NamedTuple):
    """An algorithm, all of its keyword arguments, and a reason for each decision.

    Attributes:
        budget: The (ε, δ) of the whole, if a private question came first. The algorithm gets the rest of ε.
    """

    algorithm: str
    settings: Mapping[str, Any]
    because: tuple[str, ...] = ()
    budget: tuple[float, float] | None = None

    def whole_guarantee(self, of_the_run: Guarantee) -> Guarantee:
        """The guarantee of the choice and the run together."""
        return (
            replace(of_the_run, epsilon=self.budget[0], delta=self.budget[1]) if self.budget else of_the_run
        )


def choose(objective: Objective, matroid: Constraint, given: Mapping[str, Any]) -> Choice:
    """The best method that takes all the given settings."""
    # A table's `monotone` is computed from its agents, so one person could change it. To name one of these
    # accountings is to state that the agents are monotone.
    monotone = objective.monotone and not isinstance(objective, ValueTable)
    monotone = monotone or given.get("accounting") in ("subsampled", "decomposable")
    usual = one_element_at_a_time(objective, matroid, given, monotone=monotone)
    if not set(given) <= _FOR_ANY_ALGORITHM:
        return usual

    epsilon = float(given["epsilon"])
    for_the_count, for_the_rest = split(epsilon, COUNT_SHARE)
    after_the_count = {**given, "epsilon": for_the_rest}
    greedy = one_element_at_a_time(objective, matroid, after_the_count, monotone=monotone)
    n, r = len(matroid.elements), matroid.rank
    # With more people than this, greedy's noise matters little, and a slow draw is not worth the wait.
    enough_for_greedy = _people_to_outweigh_noise(n, offered=n + r + 1, picks=r, epsilon=epsilon)
    limits = DrawLimits(objective, matroid, subsampled=usual.settings["accounting"] == "subsampled")
    if sets := limits.number_of_sets(for_the_count):
        reason = f"private-exhaustive: one draw can compare all {sets:,} independent sets"
        # A monotone agent never loses by one more element.
        bases = {"bases_only": monotone and isinstance(matroid, Matroid)}
        people = min(limits.most_people(sets), enough_for_greedy if sets > limits.quick_sets else math.inf)
        if people == math.inf:
            return Choice("private-exhaustive", {**bases, **given}, (reason,))
        few = Choice("private-exhaustive", {**bases, **after_the_count}, (reason,))
        return _by_the_count(objective, given, people, few, many=greedy)

    few = many = greedy
    people = math.inf
    if draws := limits.few_draws():
        reason = (
            f"private-exhaustive: {draws} draws of several elements have less noise than {r} picks of one"
        )
        few = Choice("private-exhaustive", {**after_the_count, "draws": draws}, (reason,))
        people = enough_for_greedy
    if not monotone and (enough_for_aid := _people_for_aid(objective, matroid, given)) < math.inf:
        reason = "private-aided-continuous-greedy: it has the best factor for agents who need not be monotone"
        many, people = Choice("private-aided-continuous-greedy", after_the_count, (reason,)), enough_for_aid
    return usual if people == math.inf else _by_the_count(objective, given, people, few, many)


def _people_to_outweigh_noise(n: int, *, offered: int, picks: int, epsilon: float) -> float:
    """From this many people on, noise matters little to picks that share ε equally.

    A pick among so many offered sets errs by about ln(offered) · picks/ε. Of n elements, a typical one is
    worth people/n.
    """
    return CLEAR_OF_THE_NOISE * n * math.log(offered) * picks / epsilon


def _people_for_aid(objective: Objective, matroid: Constraint, given: Mapping[str, Any]) -> float:
    """From this many people on, the aided algorithm's noise is small. It is infinite if that cannot run."""
    n, r = len(matroid.elements), matroid.rank
    moves, offered = r * DEFAULT_ROUNDS, (r + 1) * (n + 1)
    suits = isinstance(matroid, Matroid) and form_of(objective) and 0 < given.get("delta", 0) < 1
    if not suits or moves * offered > MOST_SEARCHED_SETS:
        return math.inf
    # The search gets about half of ε, which is as if it made twice the moves.
    return _people_to_outweigh_noise(n, offered=offered, picks=2 * moves, epsilon=float(given["epsilon"]))


def _by_the_count(
    objective: Objective, given: Mapping[str, Any], limit: float, few: Choice, many: Choice
) -> Choice:
    """One of two choices, by a private answer to whether there are more than so many people."""
    epsilon, seed = float(given["epsilon"]), seed_for_part(given.get("seed"), "count")
    people = int(limit)
    D = Gate(objective, SET_DRAWS, "basic", given.get("neighbours", "add-remove"), seed)
    D.calibrate(split(epsilon, COUNT_SHARE)[0], None, picks=1)
    are_many = D.open_for_count(people)
    choice = many if are_many else few
    # Either choice could have been made, so the guarantee must allow for the larger δ.
    spends_delta = any(_spends_delta(each) for each in (few, many))
    answer = f"{'more' if are_many else 'fewer'} than about {people:,}"
    reason = f"by a noisy count, which cost {COUNT_SHARE:.0%} of epsilon: the people are {answer}"
    budget = epsilon, float(given["delta"]) if spends_delta else 0.0
    return choice._replace(because=(*choice.because, reason), budget=budget)


def _spends_delta(choice: Choice) -> bool:
    pure = choice.settings.get("accounting") in ("subsampled", "basic")
    return not pure and choice.algorithm != "private-exhaustive"


def one_element_at_a_time(
    objective: Objective, matroid: Constraint, given: Mapping[str, Any], *, monotone: bool
) -> Choice:
    """The first of the algorithms that pick one element at a time which can meet the given settings."""
    # Only composition covers an objective that is no sum over people, or greedy on non-monotone agents.
    by_composition = isinstance(objective, LowSensitivity) or not (monotone or isinstance(matroid, Matroid))
    refusals = []
    for algorithm, reason, rounds in _candidates(matroid, given, monotone=monotone):
        settings = dict(given)
        T = number_of_rounds(given.get("rounds"), given.get("eta")) if _ROUNDS & set(given) else rounds or 1
        if rounds and not _ROUNDS & set(given):
            settings["rounds"] = T
        elif not rounds and T == 1:
            # Private greedy is Algorithm 1 with one round, so it meets that setting without taking it.
            settings = {name: value for name, value in given.items() if name not in _ROUNDS}
        try:
            for name in settings:
                if not ALGORITHMS[algorithm].takes(name):
                    raise InputError(f"this problem calls for {algorithm}, which takes no ", Option(name))
            guarantee = _best_guarantee(algorithm, given, matroid.rank, T, by_composition=by_composition)
        except InputError as refusal:
            refusals.append(refusal)
            continue
        settings["accounting"] = given.get("accounting", guarantee.accounting)
        if _would_take_line_3s_samples(objective, given, T):
            # That can take hours, and privacy holds for any number of samples.
            settings["samples"] = suggested_samples(objective, picks=matroid.rank * T, rounds=T)
            reason += f"; G has {settings['samples']:,} samples"
        return Choice(algorithm, settings, (f"{algorithm}: {reason}", _why(settings["accounting"], given)))
    raise refusals[0]


def _would_take_line_3s_samples(objective: Objective, given: Mapping[str, Any], T: int) -> bool:
    gains = given.get("gains", "auto")
    exact = T == 1 or has_closed_form(objective) or len(objective.elements) <= ENUMERATE_BY_DEFAULT_UP_TO
    return "samples" not in given and (gains == "sampled" or (gains == "auto" and not exact))


def _candidates(
    matroid: Constraint, given: Mapping[str, Any], *, monotone: bool
) -> list[tuple[str, str, int]]:
    """Algorithms in order of preference, each with its reason and its T. T is 0 if it has no rounds."""
    if not isinstance(matroid, Matroid):
        return [("private-greedy", "it alone takes an intersection of matroids", 0)]
    if not monotone or "dummies" in given:
        reason = "it may leave a pick unused, and agents of this type need not be monotone"
        return [("measured-greedy", reason, 1)]
    plain = _is_a_plain_limit(matroid)
    T = 1 if plain else ROUNDS_BY_RANK.get(matroid.rank, 1)
    if _FOR_ROUNDS & set(given):
        reason = "the settings are for it"
    elif T > 1:
        reason = f"this constraint can trap greedy, and at rank {matroid.rank} rounds add little noise"
    elif given.get("accounting") == "paper":
        reason = "the paper's accounting is for it"
    elif plain:
        return [("private-greedy", "under a plain limit, more rounds only add noise", 0)]
    else:
        return [("private-greedy", "at this rank, more rounds usually cost more than they gain", 0)]
    fallback = "Algorithm 1 has no accounting that meets these settings"
    return [
        ("continuous-greedy", reason, T),
        ("private-greedy", fallback, 0),
        ("measured-greedy", fallback, 1),
    ]


def _is_a_plain_limit(matroid: Matroid) -> bool:
    """Whether any r elements will do, as far as the matroid's form shows."""
    if isinstance(matroid, LaminarMatroid):
        limits = zip(matroid.sets, matroid.capacities, strict=True)
        return all(capacity >= min(matroid.rank, len(part)) for part, capacity in limits)
    return isinstance(matroid, UniformMatroid)


def _best_guarantee(
    algorithm: str, given: Mapping[str, Any], rank: int, T: int, *, by_composition: bool
) -> Guarantee:
    """That of the user's accounting if there is one, and otherwise the one with the least noise."""
    analysis = ANALYSES[algorithm]
    budget = {"epsilon": given["epsilon"], "delta": given.get("delta"), "picks": rank}
    budget["neighbours"] = given.get("neighbours", "add-remove")
    if "accounting" in given:
        return guarantee_for(analysis, given["accounting"], **budget)
    # Bad settings are refused here, and not taken for an accounting that does not apply.
    guarantee_for(SET_DRAWS, "basic", **budget)
    # The other accountings never allow more than one of these does.
    names = ["basic", "advanced"] if T == 1 else []
    if not by_composition:
        names += ["sharp", "subsampled"] if analysis.monotone else ["sharp"]
    found = []
    for name in names:
        with suppress(InputError):
            found.append(guarantee_for(analysis, name, **budget))
    if not (found := [guarantee for guarantee in found if not guarantee.void_because]):
        one_round = Option("rounds", 1)
        if by_composition:
            raise InputError("a LowSensitivity objective is paid for pick by pick, which needs ", one_round)
        raise InputError(
            f"with these settings {algorithm} needs a ", Option("delta"), " below 1, or ", one_round
        )
    # Subsampling has less noise than the rest unless δ is nearly as large as ε, and it spends no δ.
    return max(found, key=lambda guarantee: (guarantee.accounting == "subsampled", guarantee.epsilon0))


def _why(accounting: str, given: Mapping[str, Any]) -> str:
    if "accounting" in given:
        return f"{accounting} accounting: as given"
    if accounting == "subsampled":
        return "subsampled accounting: it has little noise, and spends no delta"
    if not 0 < given.get("delta", 0) < 1:
        return f"{accounting} accounting: it needs no delta; a delta below 1 may allow less noise"
    return f"{accounting} accounting: it has the least noise of those that apply"
