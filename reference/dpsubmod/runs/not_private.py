"""The algorithms without privacy, against which the private ones are measured."""

import math

from dpsubmod.algorithms import greedy as greedy_body
from dpsubmod.algorithms import lazy_greedy as lazy_greedy_body
from dpsubmod.algorithms import random_basis as random_basis_body
from dpsubmod.algorithms.aided_measured_greedy import aided_measured_greedy
from dpsubmod.algorithms.continuous_greedy import algorithm_1
from dpsubmod.algorithms.measured_continuous_greedy import algorithm_2
from dpsubmod.algorithms.run import integral_run
from dpsubmod.errors import InputError
from dpsubmod.extensions import Extension
from dpsubmod.extensions.sampled import algorithm_2_samples
from dpsubmod.matroids import Constraint, Matroid
from dpsubmod.objectives import FacilityLocation, LowSensitivity, Objective
from dpsubmod.privacy.choices import Choices, RandomChoices
from dpsubmod.privacy.guarantee import Guarantee
from dpsubmod.runs.gains import choose_gains, exact_extension
from dpsubmod.runs.problem import (
    check_constraint,
    check_length,
    check_problem,
    checked_gamma,
    checked_step,
)
from dpsubmod.runs.progress import Progress, check_progress, reporting
from dpsubmod.runs.result import Result
from dpsubmod.scores import IndependentSets, best_set
from dpsubmod.scores.facility_location import FacilityLocationCorners
from dpsubmod.scores.forms import form_of
from dpsubmod.scores.units import ROUNDING
from dpsubmod.validation import flag

MOST_SETS = 10**6
# Sets × rows. A value from a table takes about a nanosecond, and one from a function about a microsecond.
MOST_TABLE_VALUES, MOST_AGENT_VALUES = 10**11, 3 * 10**8


def greedy(objective: Objective, matroid: Constraint, *, progress: Progress | None = None) -> Result:
    """Add the element of largest gain while one fits and its gain is not negative. Not private."""
    check_problem(objective, matroid)
    check_length(matroid)
    F = reporting(_at_corners(objective), progress, matroid.rank)
    return Result.of(greedy_body.greedy(F, matroid))


def lazy_greedy(objective: Objective, matroid: Constraint, *, progress: Progress | None = None) -> Result:
    """The picks of `greedy`, ties included, without the gains that cannot win (after Minoux). Not private.

    That saves most of the work on a dense `FacilityLocation`, and most calls of your own functions. The
    closed forms of coverage, cuts and sparse tables give all gains in one pass, so there it runs `greedy`.

    Your own functions must be submodular, to within a millionth of the largest value that f may have. A
    larger rise in a gain is an error if the run meets it, and can change the set if it does not.
    """
    check_problem(objective, matroid)
    check_length(matroid)
    if (form := form_of(objective)) in ("sparse", "cut"):
        return greedy(objective, matroid, progress=progress)
    slack = 0 if form == "dense" else ROUNDING * _largest_value(objective, matroid)
    F = reporting(_at_corners(objective), progress, matroid.rank, lazy=True)
    return Result.of(lazy_greedy_body.lazy_greedy(F, matroid, slack))


def _at_corners(objective: Objective) -> Extension:
    """Both greedy algorithms take their gains from here, so that they round alike."""
    if isinstance(objective, FacilityLocation) and form_of(objective) == "dense":
        return FacilityLocationCorners(objective)
    return exact_extension(objective)


def _largest_value(objective: Objective, matroid: Constraint) -> float:
    """A bound on |f| along a greedy run."""
    if not isinstance(objective, LowSensitivity):
        return sum(objective.counts) * objective.bound
    empty = objective([])
    return abs(empty) + matroid.rank * max([0, *(objective([u]) - empty for u in matroid.addable([]))])


def continuous_greedy(
    objective: Objective,
    matroid: Matroid,
    *,
    rounds: int | None = None,
    eta: float | None = None,
    gains: str = "auto",
    samples: int | None = None,
    gamma: float = 0.1,
    seed: int | None = None,
    progress: Progress | None = None,
) -> Result:
    """Algorithm 1 with the best pick in place of a noisy one. Not private.

    The arguments are those of `private_continuous_greedy`.
    """
    step = checked_step(objective, matroid, rounds, eta)
    D = _WithoutNoise(objective, gains, samples, seed, progress)
    return Result.of(algorithm_1(D, matroid, epsilon=math.inf, delta=0, eta=step, gamma=checked_gamma(gamma)))


def measured_continuous_greedy(
    objective: Objective,
    matroid: Matroid,
    *,
    rounds: int | None = None,
    eta: float | None = None,
    dummies: bool = True,
    gains: str = "auto",
    samples: int | None = None,
    gamma: float = 0.1,
    seed: int | None = None,
    progress: Progress | None = None,
) -> Result:
    """Algorithm 2 with the best pick in place of a noisy one. Not private.

    The arguments are those of `private_measured_continuous_greedy`.
    """
    step, dummies = checked_step(objective, matroid, rounds, eta, measured=True), flag(dummies, "dummies")
    D = _WithoutNoise(objective, gains, samples, seed, progress)
    gamma = checked_gamma(gamma)
    return Result.of(
        algorithm_2(D, matroid, epsilon=math.inf, delta=0, eta=step, gamma=gamma, dummies=dummies)
    )


def aided_measured_continuous_greedy(
    objective: Objective,
    matroid: Matroid,
    *,
    rounds: int | None = None,
    eta: float | None = None,
    gains: str = "auto",
    samples: int | None = None,
    gamma: float = 0.1,
    seed: int | None = None,
    progress: Progress | None = None,
) -> Result:
    """Measured continuous greedy, aided by a local optimum, after Buchbinder and Feldman. Not private.

    For non-monotone f the factor nears 0.385 as T grows, where Algorithm 2's nears 1/e. `picks` and `y` are
    those of the local optimum if that is the better point. The arguments are those of
    `private_continuous_greedy`. The local search may need more steps than expected, so the total that
    `progress` is given can grow.
    """
    T, r = checked_step(objective, matroid, rounds, eta, measured=True).denominator, matroid.rank
    s = algorithm_2_samples(rank=r, rounds=T, n=len(matroid.elements), gamma=checked_gamma(gamma))
    choices = RandomChoices(seed)
    source = choose_gains(objective, gains=gains, samples=samples, line_3=s, picks=r * T, rounds=T)
    # The local search takes two passes or more, each as long as Algorithm 2, which follows it.
    F = reporting(source.extension(objective, choices.random), progress, 1 + 3 * r * T)
    return Result.of(aided_measured_greedy(F, matroid, T, choices))


class _WithoutNoise:
    """The input D of a run without privacy. Its ε₀ is infinite, so line 11 takes the best candidate."""

    def __init__(
        self,
        objective: Objective,
        gains: str,
        samples: int | None,
        seed: int | None,
        progress: Progress | None,
    ) -> None:
        self._objective, self._gains, self._samples = objective, gains, samples
        self._choices, self._progress = RandomChoices(seed), progress

    def calibrate(self, epsilon: float, delta: float | None, *, picks: int) -> float:
        self._picks = picks
        return math.inf

    def open(self, s: int, T: int) -> tuple[Extension, Choices]:
        gains = choose_gains(
            self._objective,
            gains=self._gains,
            samples=self._samples,
            line_3=max(1, s),
            picks=self._picks,
            rounds=T,
        )
        G = gains.extension(self._objective, self._choices.random)
        return reporting(G, self._progress, self._picks), self._choices


def random_basis(matroid: Constraint, *, seed: int | None = None) -> Result:
    """A random base. It never sees the agents, so it is (0, 0)-differentially private."""
    check_constraint(matroid)
    check_length(matroid)
    guarantee = Guarantee(
        epsilon=0.0,
        delta=0.0,
        epsilon0=0.0,
        accounting="data-free",
        neighbours="add-remove",
        monotone_only=False,
        seeded=seed is not None,
    )
    return Result.of(random_basis_body.random_basis(matroid, RandomChoices(seed)), guarantee)


def brute_force_optimum(
    objective: Objective, matroid: Constraint, *, progress: Progress | None = None
) -> Result:
    """The best independent set, found by trying up to a million of them. Not private.

    `progress` is called with (sets tried, sets in all).
    """
    check_problem(objective, matroid)
    check_progress(progress)
    rows = objective.row_count if isinstance(objective, FacilityLocation) else len(objective.counts)
    most = min(MOST_SETS, (MOST_TABLE_VALUES if form_of(objective) else MOST_AGENT_VALUES) // max(1, rows))
    if (sets := IndependentSets.up_to(most, matroid)) is None:
        raise InputError(
            f"brute force would try more than {most:,} independent sets; use greedy as the baseline"
        )
    best = best_set(objective, sets, progress)
    return Result.of(integral_run([u for u in matroid.elements if u in best], matroid.elements))
