"""The private algorithms, as users call them. Each makes a plan, and hands it to the gate."""

import math
import warnings

from dpsubmod.algorithms import private_greedy as private_greedy_body
from dpsubmod.algorithms import subsample_greedy as subsample_greedy_body
from dpsubmod.errors import InputError
from dpsubmod.matroids import Constraint, Matroid, UniformMatroid
from dpsubmod.objectives import Objective
from dpsubmod.privacy.accounting import COVER_GREEDY
from dpsubmod.runs.gate import run_privately
from dpsubmod.runs.plans import continuous_plan, cover_plan, greedy_plan
from dpsubmod.runs.problem import number_of_rounds
from dpsubmod.runs.progress import Progress
from dpsubmod.runs.result import Result

# Whole-number scores need no limit. Released notebooks print this name.
MOST_PEOPLE = math.inf


def private_continuous_greedy(
    objective: Objective,
    matroid: Matroid,
    *,
    epsilon: float,
    delta: float | None = None,
    accounting: str = "paper",
    neighbours: str = "add-remove",
    rounds: int | None = None,
    eta: float | None = None,
    gains: str = "auto",
    samples: int | None = None,
    gamma: float = 0.1,
    seed: int | None = None,
    progress: Progress | None = None,
    prior: Objective | None = None,
) -> Result:
    """Algorithm 1: privately maximise a monotone decomposable submodular function over a matroid.

    The expected value nears 1 − 1/e of the optimum as T grows, less an additive cost of privacy that
    is proportional to rT/ε₀ and does not grow with the number of agents (Theorem 1).

    Args:
        objective: The agents. They must be monotone.
        matroid: The constraint. It is public.
        epsilon: ε, in (0, 1] for the paper's accounting.
        delta: δ. It has no default value: only subsampled accounting, whose δ is 0, may omit it.
        accounting: "paper" (line 2), "sharp" (less noise) or "subsampled" (pure ε-DP).
        neighbours: "add-remove" or "replace".
        rounds: T; 3 unless this or `eta` is given.
        eta: η, which sets T = ⌈1/η⌉. The step is then 1/T.
        gains: "closed-form" or "enumerated" for the exact F, or "sampled" for the paper's G. "auto" takes
            a closed form if there is one, enumerates up to 12 elements, and otherwise samples.
        samples: Use G with this s in place of line 3's. Privacy holds for any s.
        gamma: The failure probability γ in line 3's s.
        seed: Makes the run repeatable, and not private.
        progress: Called with (picks made, picks in all).
        prior: A public objective on the same elements, such as last year's published figures. Each pick
            then also leans toward what gains most under it, which helps when people are few. It costs no
            privacy, provided that it owes nothing to the agents.

    Raises:
        InputError: If an argument is invalid, or the accounting is not for this objective.
    """
    plan = continuous_plan(objective, matroid, number_of_rounds(rounds, eta), gains, samples, gamma)
    return run_privately(
        "continuous-greedy", plan, objective, epsilon, delta, accounting, neighbours, seed, progress, prior
    )


def private_measured_continuous_greedy(
    objective: Objective,
    matroid: Matroid,
    *,
    epsilon: float,
    delta: float | None = None,
    accounting: str = "paper",
    neighbours: str = "add-remove",
    rounds: int | None = None,
    eta: float | None = None,
    dummies: bool = True,
    gains: str = "auto",
    samples: int | None = None,
    gamma: float = 0.1,
    seed: int | None = None,
    progress: Progress | None = None,
) -> Result:
    """Algorithm 2: as `private_continuous_greedy`, for agents that need not be monotone.

    The approximation factor nears 1/e (Theorem 4), and the set can have fewer than r elements.
    `dummies=False` runs the algorithm as printed: it is just as private, but must pick even when every
    gain is negative, and so loses the utility guarantee.
    """
    T = number_of_rounds(rounds, eta)
    plan = continuous_plan(objective, matroid, T, gains, samples, gamma, measured=True, dummies=dummies)
    return run_privately(
        "measured-greedy", plan, objective, epsilon, delta, accounting, neighbours, seed, progress
    )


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
    plan = greedy_plan(private_greedy_body.private_greedy, objective, matroid)
    result = run_privately(
        "private-greedy", plan, objective, epsilon, delta, accounting, neighbours, seed, progress, prior
    )
    if matroid.addable(result.selected):
        message = f"the constraint is not a matroid, and the run stopped at its rank of {matroid.rank}"
        warnings.warn(message, stacklevel=2)
    return result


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
    plan = greedy_plan(subsample_greedy_body.subsample_greedy, objective, matroid)
    return run_privately(
        "subsample-greedy", plan, objective, epsilon, delta, accounting, neighbours, seed, progress
    )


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
    plan = cover_plan(objective, matroid, number_of_rounds(rounds, eta))
    return run_privately(
        COVER_GREEDY, plan, objective, epsilon, delta, accounting, neighbours, seed, progress
    )
