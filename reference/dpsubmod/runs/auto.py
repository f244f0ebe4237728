"""How `maximize` chooses an algorithm, its rounds and its accounting.

The choice is published. So it reads only public inputs, and the answer to one private question: are the
people many? The book's chapter "Which algorithm, which accounting" gives the reasons for these rules.
"""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from dpsubmod.elements import Element
from dpsubmod.errors import InputError, Option
from dpsubmod.matroids import Constraint, LaminarMatroid, Matroid, UniformMatroid
from dpsubmod.objectives import DirectedCut, LowSensitivity, Objective, ValueTable, VectorObjective
from dpsubmod.privacy.accounting import SET_DRAWS, guarantee_for
from dpsubmod.privacy.choices import seed_for_part
from dpsubmod.privacy.guarantee import Guarantee, split
from dpsubmod.runs.gains import ENUMERATE_BY_DEFAULT_UP_TO, suggested_samples
from dpsubmod.runs.gate import Gate
from dpsubmod.runs.problem import DEFAULT_ROUNDS, number_of_rounds
from dpsubmod.runs.rivals import MOST_SETS
from dpsubmod.runs.table import ALGORITHMS, ANALYSES
from dpsubmod.scores import has_closed_form
from dpsubmod.scores.all_sets import IndependentSets
from dpsubmod.scores.forms import form_of

# The share of ε that pays for asking whether the people are many.
COUNT_SHARE = 0.02
# Rounds escape greedy's traps, but the additive error grows with rank × rounds. Low ranks can afford them.
ROUNDS_BY_RANK = {2: 3, 3: 2}
# Trying every set is always worth this many times greedy's own work, which is elements × rank sets.
CHEAP_MULTIPLE = 8
# How many of a person's values can be found in about ten seconds, by how they are found.
VALUES_FROM_A_TABLE, VALUES_FROM_A_VECTOR, VALUES_FROM_CALLS = 10**10, 10**8, 10**7
# The aided algorithm's search looks at rank × rounds × (rank + 1) × elements sets.
MOST_SEARCHED_SETS = 10**6
_FOR_ROUNDS = ("rounds", "eta", "gains", "samples", "gamma")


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
    if not all(map(ALGORITHMS["private-exhaustive"].takes, given)):
        return one_element_at_a_time(objective, matroid, given, monotone=monotone)

    def usual(settings: Mapping[str, Any]) -> Choice:
        return one_element_at_a_time(objective, matroid, settings, monotone=monotone)

    asking, rest = split(float(given["epsilon"]), COUNT_SHARE)
    after_asking = {**given, "epsilon": rest}
    cheap = CHEAP_MULTIPLE * (len(matroid.elements) * matroid.rank + 1)
    values = _values_in_seconds(objective)
    # The count's noise is about 1/ε people. It cannot tell whether they are fewer than a few times that.
    most = MOST_SETS if values == math.inf else int(min(MOST_SETS, max(cheap, values * asking / 5)))
    sets = IndependentSets.up_to(most, matroid) if _about_how_many_bases(matroid) <= most else None
    if sets:
        reason = f"private-exhaustive: one draw can compare all {len(sets):,} independent sets"
        # A monotone agent never loses by one more element.
        bases = {"bases_only": monotone and isinstance(matroid, Matroid)}
        if len(sets) <= cheap or values == math.inf:
            return Choice("private-exhaustive", {**bases, **given}, (reason,))
        # With many people that draw would be slow, and the other algorithms' noise matters little.
        few = Choice("private-exhaustive", {**bases, **after_asking}, (reason,))
        return _by_the_count(objective, given, int(values / len(sets)), few, many=usual(after_asking))
    if not monotone and (people := _people_for_aid(objective, matroid, given)) < math.inf:
        reason = "private-aided-continuous-greedy: it has the best factor for agents who need not be monotone"
        many = Choice("private-aided-continuous-greedy", after_asking, (reason,))
        return _by_the_count(objective, given, int(people), few=usual(after_asking), many=many)
    return usual(given)


def _values_in_seconds(objective: Objective) -> float:
    """The most sets × people that are quick to value. A cut merges its people's arcs, so it has no limit."""
    if form_of(objective):
        return math.inf if isinstance(objective, DirectedCut) else VALUES_FROM_A_TABLE
    if isinstance(objective, LowSensitivity):  # It has no people to count.
        return 0
    return VALUES_FROM_A_VECTOR if isinstance(objective, VectorObjective) else VALUES_FROM_CALLS


def _about_how_many_bases(matroid: Constraint) -> float:
    """A quick guess, which spares listing far too many: the choices along one base, over its orders."""
    guess, chosen = 1.0, list[Element]()
    while guess <= MOST_SETS and (candidates := matroid.addable(chosen)):
        chosen.append(candidates[0])
        guess *= len(candidates) / len(chosen)
    return guess


def _people_for_aid(objective: Objective, matroid: Constraint, given: Mapping[str, Any]) -> float:
    """From this many people on, the aided algorithm's noise is small. It is infinite if that cannot run."""
    n, r = len(matroid.elements), matroid.rank
    moves, offered = r * DEFAULT_ROUNDS, (r + 1) * (n + 1)
    suits = isinstance(matroid, Matroid) and form_of(objective) and 0 < given.get("delta", 0) < 1
    if not suits or moves * offered > MOST_SEARCHED_SETS:
        return math.inf
    # A move's noise is about ln(offered) · moves/(ε/2), and a typical element is worth people/n.
    return 10 * n * math.log(offered) * 2 * moves / float(given["epsilon"])


def _by_the_count(
    objective: Objective, given: Mapping[str, Any], people: int, few: Choice, many: Choice
) -> Choice:
    """One of two choices, by a private answer to whether there are more than so many people."""
    epsilon, seed = float(given["epsilon"]), seed_for_part(given.get("seed"), "count")
    D = Gate(objective, SET_DRAWS, "basic", given.get("neighbours", "add-remove"), seed)
    D.calibrate(split(epsilon, COUNT_SHARE)[0], None, picks=1)
    choice = many if D.open_for_count(people) else few
    # Either choice could have been made, so the guarantee must allow for the larger δ.
    spends_delta = any(_spends_delta(each) for each in (few, many))
    answer = f"{'more' if choice is many else 'fewer'} than about {people:,}"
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
        if rounds and not {"rounds", "eta"} & set(given):
            settings["rounds"] = rounds
        T = number_of_rounds(settings.get("rounds"), settings.get("eta")) if rounds else 1
        try:
            for name in given:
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
    """Algorithms in order of preference, each with its reason and its rounds, or 0 if it has none."""
    if not isinstance(matroid, Matroid):
        return [("private-greedy", "it alone takes an intersection of matroids", 0)]
    if not monotone or "dummies" in given:
        reason = "it may leave a pick unused, and agents of this type need not be monotone"
        return [("measured-greedy", reason, 1)]
    plain = _is_a_plain_limit(matroid)
    T = 1 if plain else ROUNDS_BY_RANK.get(matroid.rank, 1)
    if any(name in given for name in _FOR_ROUNDS):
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
    return [("continuous-greedy", reason, T), ("private-greedy", fallback, 0)]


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
        raise InputError(
            f"with these settings {algorithm} needs a ", Option("delta"), " below 1, or one round"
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
