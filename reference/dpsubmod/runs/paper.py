"""The paper's two algorithms, as users call them. Each passes the gate to its body as the input D."""

from dpsubmod.algorithms.continuous_greedy import algorithm_1
from dpsubmod.algorithms.measured_continuous_greedy import algorithm_2
from dpsubmod.matroids import Matroid
from dpsubmod.objectives import Objective
from dpsubmod.privacy.accounting import ALGORITHM_1, ALGORITHM_2
from dpsubmod.runs.gate import Gate
from dpsubmod.runs.problem import checked_gamma, checked_step
from dpsubmod.runs.progress import Progress
from dpsubmod.runs.result import Result
from dpsubmod.validation import flag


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
    step = checked_step(objective, matroid, rounds, eta)
    D = Gate(objective, ALGORITHM_1, accounting, neighbours, seed, progress, gains, samples, prior)
    run = algorithm_1(D, matroid, epsilon=epsilon, delta=delta, eta=step, gamma=checked_gamma(gamma))
    return D.release(run)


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
    step, dummies = checked_step(objective, matroid, rounds, eta, measured=True), flag(dummies, "dummies")
    D = Gate(objective, ALGORITHM_2, accounting, neighbours, seed, progress, gains, samples)
    run = algorithm_2(
        D, matroid, epsilon=epsilon, delta=delta, eta=step, gamma=checked_gamma(gamma), dummies=dummies
    )
    return D.release(run)
