"""What is settled about a run before it reads any agent's values."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias, TypeVar

from dpsubmod.algorithms.continuous_greedy import algorithm_1
from dpsubmod.algorithms.cover_greedy import Cover, coarsest_cover, cover_greedy
from dpsubmod.algorithms.measured_continuous_greedy import algorithm_2
from dpsubmod.algorithms.run import Run
from dpsubmod.errors import InputError
from dpsubmod.extensions import Extension
from dpsubmod.extensions.sampled import algorithm_1_samples, algorithm_2_samples
from dpsubmod.matroids import Constraint, Matroid
from dpsubmod.objectives import Objective
from dpsubmod.privacy.choices import Choices
from dpsubmod.runs.gains import Gains, choose_gains, exact_gains
from dpsubmod.runs.problem import check_length, check_matroid, check_problem, count_independent_sets
from dpsubmod.scores.choose import marginal_form
from dpsubmod.scores.forms import has_closed_form
from dpsubmod.validation import flag, positive_up_to_one

# Cover greedy lists the independent sets once, and scores each base in every round.
MOST_COVER_SETS = 10**5
MOST_COVER_STEPS = 10**7

Allowed = TypeVar("Allowed", bound=Constraint)
# An algorithm that still needs its gains, its ε₀ and its source of chance.
Body: TypeAlias = Callable[[Extension, float, Choices], Run]


class Plan(NamedTuple):
    """An algorithm, the most picks that it makes, and where it gets the gains of an objective.

    With a `cover`, each pick is one of those bases, and otherwise it is an element.
    """

    body: Body
    picks: int
    gains_for: Callable[[Objective], Gains] = exact_gains
    cover: Cover = ()


def greedy_plan(
    body: Callable[[Extension, Allowed, float, Choices], Run], objective: Objective, matroid: Allowed
) -> Plan:
    """An algorithm of one round, which visits only corners of the cube."""
    check_problem(objective, matroid)
    check_length(matroid)
    return Plan(lambda F, epsilon0, choices: body(F, matroid, epsilon0, choices), matroid.rank)


def continuous_plan(
    objective: Objective,
    matroid: Matroid,
    T: int,
    gains: str,
    samples: int | None,
    gamma: float,
    *,
    measured: bool = False,
    dummies: bool = False,
) -> Plan:
    """Algorithm 1, or Algorithm 2 if `measured`, with its line 3."""
    check_problem(objective, matroid)
    check_matroid(matroid)
    check_length(matroid, T, measured=measured)
    # A dummy's gain is exact, so line 3's n counts the real elements alone.
    line_3 = (algorithm_2_samples if measured else algorithm_1_samples)(
        rank=matroid.rank, rounds=T, n=len(matroid.elements), gamma=positive_up_to_one(gamma, "gamma")
    )
    picks, dummies = T * matroid.rank, flag(dummies, "dummies")

    def body(G: Extension, epsilon0: float, choices: Choices) -> Run:
        if measured:
            return algorithm_2(G, matroid, T, epsilon0, choices, dummies)
        return algorithm_1(G, matroid, T, epsilon0, choices)

    def gains_for(f: Objective) -> Gains:
        # `gains` was chosen for the agents. A prior takes a formula if it has one, whatever they do.
        kind, s = (gains, samples) if f is objective else ("auto", None if has_closed_form(f) else samples)
        return choose_gains(f, gains=kind, samples=s, line_3=line_3, picks=picks, rounds=T)

    return Plan(body, picks, gains_for)


def cover_plan(objective: Objective, matroid: Matroid, T: int) -> Plan:
    """Cover greedy, which takes exponential time. Its limits read only what is public."""
    check_problem(objective, matroid)
    check_matroid(matroid)
    check_length(matroid, T)
    n, way_out = len(matroid.elements), "lower the rank or the rounds, or use private greedy"
    fractional = min(n, matroid.rank * (T - 1))
    if not marginal_form(objective) and (T * n) << fractional > MOST_COVER_STEPS:
        raise InputError(
            f"cover greedy would sum over 2^{fractional} sets for each of {T * n:,} slopes, and the limit is "
            f"{MOST_COVER_STEPS:,} terms; {way_out}"
        )
    most = min(MOST_COVER_SETS, MOST_COVER_STEPS // T)
    if count_independent_sets(matroid, most) > most:
        raise InputError(
            f"cover greedy scores every base in every round, and with {T:,} rounds its limit is {most:,} "
            f"independent sets; {way_out}"
        )
    cover = coarsest_cover(matroid)
    return Plan(
        lambda F, epsilon0, choices: cover_greedy(F, matroid, cover, T, epsilon0, choices), T, cover=cover
    )
