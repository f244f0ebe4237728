"""Two private algorithms that compare whole sets, and so can beat the paper's where they can be afforded."""

from dataclasses import replace
from functools import partial

from dpsubmod.algorithms.barring import Barring
from dpsubmod.algorithms.block_greedy import block_greedy, most_blocks
from dpsubmod.algorithms.measured_continuous_greedy import algorithm_2
from dpsubmod.algorithms.private_local_search import private_local_search
from dpsubmod.algorithms.run import integral_run
from dpsubmod.errors import InputError, Option
from dpsubmod.matroids import Constraint, Matroid
from dpsubmod.objectives import Objective
from dpsubmod.privacy.accounting import ALGORITHM_2, SET_DRAWS
from dpsubmod.privacy.choices import seed_for_part
from dpsubmod.privacy.guarantee import split
from dpsubmod.runs.gate import Gate
from dpsubmod.runs.problem import check_length, check_matroid, check_problem, checked_gamma, checked_step
from dpsubmod.runs.progress import Progress, part_of
from dpsubmod.runs.result import Result
from dpsubmod.scores.all_sets import IndependentSets
from dpsubmod.validation import flag, positive_number, positive_up_to_one, whole_number

MOST_SETS = 10**6
# The aided algorithm's share of ε for its last draw. The search and Algorithm 2 each get half of the rest.
LAST_DRAW_SHARE = 0.1


def private_exhaustive(
    objective: Objective,
    matroid: Constraint,
    *,
    epsilon: float,
    delta: float | None = None,
    neighbours: str = "add-remove",
    bases_only: bool = False,
    draws: int = 1,
    seed: int | None = None,
    progress: Progress | None = None,
) -> Result:
    """One draw of the exponential mechanism over all N independent sets (McSherry and Talwar).

    The mean value is at least OPT − λ·ln(N)/ε, for any agents, monotone or not. That loss doubles for a
    replaced person, or a `LowSensitivity` objective. The run spends no δ, whatever `delta` allows.

    With `bases_only` it draws among the matroid's bases alone, which for monotone agents include a best set.
    It refuses more than a million independent sets. `progress` is called with (sets valued, sets in all).

    Where the sets are too many, `draws=2` or more builds the set in so many draws, which share ε equally.
    Each is among all the ways to add at most rank/draws elements, rounded up. The bound on the mean then no
    longer holds. The other arguments are those of `private_continuous_greedy`.
    """
    check_problem(objective, matroid)
    draws = whole_number(draws, "draws", least=1, most=max(1, matroid.rank))
    if flag(bases_only, "bases_only"):
        check_matroid(matroid)
        if draws > 1:
            raise InputError(Option("bases_only"), " is for one draw; leave out ", Option("draws"))
    D = Gate(objective, SET_DRAWS, "basic", neighbours, seed, progress)
    D.calibrate(epsilon, delta, picks=draws)
    if draws == 1 and (sets := IndependentSets.up_to(MOST_SETS, matroid)):
        S = D.open_for_sets().draw_from_all(sets, least_size=matroid.rank if bases_only else 0)
    elif draws > 1 and most_blocks(matroid, draws, MOST_SETS) <= MOST_SETS:
        S = frozenset(block_greedy(D.open_for_sets(), matroid, draws))
    else:
        raise InputError(
            f"one draw over all independent sets takes at most {MOST_SETS:,} of them; ",
            "lower the rank, or give ",
            Option("algorithm", "auto"),
        )
    return D.release(integral_run([u for u in matroid.elements if u in S], matroid.elements))


def private_aided_continuous_greedy(
    objective: Objective,
    matroid: Matroid,
    *,
    epsilon: float,
    delta: float,
    rounds: int | None = None,
    eta: float | None = None,
    neighbours: str = "add-remove",
    gains: str = "auto",
    samples: int | None = None,
    gamma: float = 0.1,
    seed: int | None = None,
    progress: Progress | None = None,
) -> Result:
    """Algorithm 2, aided by a private local search. For non-monotone agents its factor nears 0.385, not 1/e.

    A local search of rT noisy moves finds a set Z. Algorithm 2, with sharp accounting, keeps away from Z in
    its first rounds. One more draw chooses among its result, Z, and the search's last set. The three parts
    share ε and δ, so this needs more people than Algorithm 2 does.

    `picks` and `y` are those of the part that won, and the guarantee's ε₀ is Algorithm 2's. The arguments
    are those of `private_continuous_greedy`.
    """
    step, gamma = checked_step(objective, matroid, rounds, eta, measured=True), checked_gamma(gamma)
    r, moves = matroid.rank, matroid.rank * step.denominator
    check_length(matroid, (r + 1) * step.denominator)
    if delta is None or positive_up_to_one(delta, "delta") == 1:
        raise InputError("the aided algorithm needs a ", Option("delta"), " above 0 and below 1")
    last_epsilon, others = split(positive_number(epsilon, "epsilon"), LAST_DRAW_SHARE)
    search_epsilon, climb_epsilon = split(others, 0.5)
    search_delta, climb_delta = split(float(delta), 0.5)
    seeds, half = partial(seed_for_part, seed), partial(part_of, progress, parts=2)
    search = Gate(objective, SET_DRAWS, "best", neighbours, seeds("search"), half(0))
    climb = Gate(objective, ALGORITHM_2, "sharp", neighbours, seeds("climb"), half(1), gains, samples)
    last = Gate(objective, SET_DRAWS, "basic", neighbours, seeds("last"))

    search.calibrate(search_epsilon, search_delta, picks=moves)
    draws = search.open_for_sets()
    visited = private_local_search(draws, matroid, moves)
    # Noise can spoil any one step, but a step chosen at random is nearly a local optimum on average.
    Z = draws.uniform(visited[:-1] or visited)

    away_from_z = Barring(climb, frozenset(Z), r)
    aided = algorithm_2(away_from_z, matroid, epsilon=climb_epsilon, delta=climb_delta, eta=step, gamma=gamma)

    runs = {S: integral_run(S, matroid.elements) for S in (Z, visited[-1])}
    runs[tuple(u for u in matroid.elements if u in aided.selected)] = aided
    last.calibrate(last_epsilon, None, picks=1)
    winner = last.open_for_sets().draw(dict.fromkeys(runs, ()))

    guarantee = climb.close()
    spent = search.close() + guarantee + last.close()
    return Result.of(runs[winner], replace(guarantee, epsilon=float(epsilon), delta=spent.delta))
