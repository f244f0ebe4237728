"""Checks on a problem and its number of rounds."""

import math
from fractions import Fraction

from dpsubmod.errors import InputError
from dpsubmod.matroids import Constraint, Matroid
from dpsubmod.objectives import Objective
from dpsubmod.validation import positive_up_to_one, show, whole_number

# The paper's first experiment. More rounds raise the approximation factor, and the noise with it.
DEFAULT_ROUNDS = 3
MOST_ROUNDS = 100_000
# Algorithm 2's y is exact, and its fractions gain digits in every round.
MOST_MEASURED_ROUNDS = 2_000
# Each pick scores every element, at one to ten microseconds each.
MOST_SCORES = 10**9
# Line 3 divides n by γ, and the quotient must fit in a float.
LEAST_GAMMA = 1e-290


def check_constraint(matroid: Constraint) -> None:
    """Refuse anything that is neither a matroid nor an intersection of them."""
    if not isinstance(matroid, Constraint):
        raise InputError(f"the constraint must be a Matroid such as UniformMatroid, not {show(matroid)}")


def check_matroid(matroid: Constraint) -> None:
    """Refuse anything that is not a `Matroid`, for an algorithm that rounds."""
    check_constraint(matroid)
    if not isinstance(matroid, Matroid):
        raise InputError(
            "this algorithm rounds by exchanging elements between bases, so it needs one matroid, and an "
            "intersection of matroids is not one; use private greedy, or greedy"
        )


def check_objective(objective: Objective) -> None:
    """Refuse anything that is not an `Objective`."""
    if not isinstance(objective, Objective):
        raise InputError(f"the objective must be an Objective such as SetFunctions, not {show(objective)}")


def check_problem(objective: Objective, matroid: Constraint) -> None:
    """Refuse an objective and a constraint that do not share one ground set."""
    check_objective(objective)
    check_constraint(matroid)
    if unshared := set(objective.elements) ^ set(matroid.elements):
        u = min(unshared, key=repr)
        has, lacks = ("objective", "matroid") if u in objective.elements else ("matroid", "objective")
        raise InputError(f"the {has} has the element {show(u)} but the {lacks} does not")


def check_length(matroid: Constraint, T: int = 1, *, measured: bool = False) -> None:
    """Refuse a run that would take hours whatever its agents. It reads only what is public."""
    if measured and T > MOST_MEASURED_ROUNDS:
        raise InputError(f"Algorithm 2 takes at most {MOST_MEASURED_ROUNDS:,} rounds, not {T:,}")
    if (scores := len(matroid.elements) * matroid.rank * T) > MOST_SCORES:
        raise InputError(
            f"elements x rank x rounds is {scores:,}, above the limit of {MOST_SCORES:,}; lower one of them"
        )


def checked_step(
    objective: Objective, matroid: Matroid, rounds: int | None, eta: float | None, *, measured: bool = False
) -> Fraction:
    """The step 1/T of a continuous greedy, or of a `measured` one, if it can run on this problem."""
    T = number_of_rounds(rounds, eta)
    check_problem(objective, matroid)
    check_matroid(matroid)
    check_length(matroid, T, measured=measured)
    return Fraction(1, T)


def checked_gamma(gamma: float) -> float:
    """Line 3's failure probability γ."""
    if (checked := positive_up_to_one(gamma, "gamma")) < LEAST_GAMMA:
        raise InputError(f"gamma must be at least {LEAST_GAMMA:g}, not {checked!r}")
    return checked


def number_of_rounds(rounds: int | None = None, eta: float | None = None) -> int:
    """Line 2's T = ⌈1/η⌉, from whichever of the two is given."""
    if eta is None:
        return DEFAULT_ROUNDS if rounds is None else whole_number(rounds, "rounds", least=1, most=MOST_ROUNDS)
    if rounds is not None:
        raise InputError("give rounds or eta, not both")
    step = positive_up_to_one(eta, "eta")
    if step < 1 / MOST_ROUNDS:
        raise InputError(f"eta must be at least {1 / MOST_ROUNDS:g}, not {step!r}")
    T = math.ceil(1 / Fraction(step))
    # The float 1/49 is a little below the real 1/49, and must still mean 49 rounds.
    return T - 1 if T > 1 and step == 1 / (T - 1) else T
