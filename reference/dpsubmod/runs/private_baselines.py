"""The private greedy algorithms that came before the paper, as users call them."""

from dpsubmod.algorithms import private_greedy as private_greedy_body
from dpsubmod.algorithms import subsample_greedy as subsample_greedy_body
from dpsubmod.algorithms.cover_greedy import coarsest_cover, cover_greedy
from dpsubmod.errors import InputError
from dpsubmod.matroids import Constraint, Matroid, UniformMatroid
from dpsubmod.objectives import Objective
from dpsubmod.privacy.accounting import COVER_GREEDY, PRIVATE_GREEDY, SUBSAMPLE_GREEDY
from dpsubmod.runs.gate import Gate
from dpsubmod.runs.problem import check_length, check_problem, checked_step
from dpsubmod.runs.progress import Progress
from dpsubmod.runs.result import Result
from dpsubmod.scores import IndependentSets
from dpsubmod.scores.choose import marginal_form

# Cover greedy lists the independent sets once, and scores each base in every round.
MOST_COVER_SETS = 10**5
MOST_COVER_STEPS = 10**7


def private_greedy(
    objective: Objective,
    matroid: Constraint,
    *,
    epsilon: float,
    delta: float | None = None,
    accounting: str = "paper",
    neighbours: str = "add-remove",
    seed: int | None = None,
    progress: Progress | None = None,
    prior: Objective | None = None,
) -> Result:
    """Greedy with the exponential mechanism at each pick, on any matroid: the paper's DPG.

    For monotone agents the factor is ½, or 1 − 1/e under a cardinality constraint, or 1/(p + 1) under a
    `MatroidIntersection` of p. `accounting` is "basic", "advanced" or "best" of those two (which "paper"
    means here), and unless the objective is `LowSensitivity` it may be "decomposable", "sharp" or
    "subsampled"; see `calibrate`. The other arguments are those of `private_continuous_greedy`.
    """
    check_problem(objective, matroid)
    check_length(matroid)
    D = Gate(objective, PRIVATE_GREEDY, accounting, neighbours, seed, progress, prior=prior)
    epsilon0 = D.calibrate(epsilon, delta, picks=matroid.rank)
    F, choices = D.open()
    run = private_greedy_body.private_greedy(F, matroid, epsilon0, choices)
    if matroid.addable(run.selected):
        raise InputError(
            f"the constraint is not a matroid: one maximal set has {matroid.rank} elements, and another has "
            "more; state it as a MatroidIntersection, or use a matroid that allows only sets that you allow"
        )
    return D.release(run)


def subsample_greedy(
    objective: Objective,
    matroid: UniformMatroid,
    *,
    epsilon: float,
    delta: float | None = None,
    accounting: str = "paper",
    neighbours: str = "add-remove",
    seed: int | None = None,
    progress: Progress | None = None,
) -> Result:
    """The private baseline of Mitrovic et al. for non-monotone agents under a cardinality constraint.

    It subsamples the elements, not the agents. The arguments are those of `private_greedy`, without
    "decomposable" accounting or a prior.
    """
    if not isinstance(matroid, UniformMatroid):
        raise InputError("subsample greedy needs a cardinality constraint, that is, a uniform matroid")
    check_problem(objective, matroid)
    check_length(matroid)
    D = Gate(objective, SUBSAMPLE_GREEDY, accounting, neighbours, seed, progress)
    epsilon0 = D.calibrate(epsilon, delta, picks=matroid.rank)
    F, choices = D.open()
    return D.release(subsample_greedy_body.subsample_greedy(F, matroid, epsilon0, choices))


def private_cover_greedy(
    objective: Objective,
    matroid: Matroid,
    *,
    epsilon: float,
    delta: float | None = None,
    accounting: str = "best",
    neighbours: str = "add-remove",
    rounds: int | None = None,
    eta: float | None = None,
    seed: int | None = None,
    progress: Progress | None = None,
) -> Result:
    """Continuous greedy that draws a whole base in each round, after Rafiey and Yoshida.

    For monotone f the factor nears 1 − 1/e once T is well above r², and f may be `LowSensitivity`. The T
    rounds compose, so `accounting` is "basic", "advanced" or "best" of those two. Without a `delta` the
    run is ε-differentially private. The other arguments are those of `private_continuous_greedy`.

    It takes exponential time. It refuses a matroid with more than 100,000 independent sets, or more than
    10⁷/T. Unless the objective is facility location or coverage it also enumerates F, and refuses if
    T · n · 2^k > 10⁷, where k is the less of n and r(T − 1).
    """
    T = checked_step(objective, matroid, rounds, eta).denominator
    _check_cover_size(objective, matroid, T)
    D = Gate(objective, COVER_GREEDY, accounting, neighbours, seed, progress)
    epsilon0 = D.calibrate(epsilon, delta, picks=T)
    F, choices = D.open_for_bases(matroid.rank)
    return D.release(cover_greedy(F, matroid, coarsest_cover(matroid), T, epsilon0, choices))


def _check_cover_size(objective: Objective, matroid: Matroid, T: int) -> None:
    """Refuse a run that would take hours. The limits read only what is public."""
    n, way_out = len(matroid.elements), "lower the rank or the rounds, or use private greedy"
    fractional = min(n, matroid.rank * (T - 1))
    if not marginal_form(objective) and (T * n) << fractional > MOST_COVER_STEPS:
        raise InputError(
            f"cover greedy would sum over 2^{fractional} sets for each of {T * n:,} slopes, and the limit is "
            f"{MOST_COVER_STEPS:,} terms; {way_out}"
        )
    most = min(MOST_COVER_SETS, MOST_COVER_STEPS // T)
    if IndependentSets.up_to(most, matroid) is None:
        raise InputError(
            f"cover greedy scores every base in every round, and with {T:,} rounds its limit is {most:,} "
            f"independent sets; {way_out}"
        )
