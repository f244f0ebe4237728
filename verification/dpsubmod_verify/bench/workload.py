"""The runs that are timed: the paper's first experiment at its largest rank, and sparse objectives."""

from random import Random

import numpy as np

from dpsubmod import (
    Coverage,
    DirectedCut,
    FacilityLocation,
    Objective,
    Result,
    UniformMatroid,
    private_continuous_greedy,
    private_measured_continuous_greedy,
)
from dpsubmod.geography import l1_values
from dpsubmod.scores.arrays import Floats
from dpsubmod_verify.experiments import manhattan
from dpsubmod_verify.experiments.pickups import Pickups

RANK = 25
ROUNDS = 3
EPSILON = 0.1

# Ten metres or so, in degrees.
_JITTER = 1e-4


def paper_sites() -> Floats:
    """The authors' 100 sites, of which 80 are copies of one."""
    return manhattan.cardinality_sites()


def distinct_sites(rows: int = 10, columns: int = 10) -> Floats:
    """A grid over the same region."""
    across, along = np.divmod(np.arange(rows * columns), columns)
    to_west, to_east = manhattan.WEST - manhattan.SOUTH, manhattan.EAST - manhattan.SOUTH
    return np.asarray(
        manhattan.SOUTH + np.outer(across / (rows - 1), to_west) + np.outer(along / (columns - 1), to_east)
    )


def values_for(pickups: Pickups, sites: Floats, agents: int) -> Floats:
    """Agents × sites values. The agents are drawn from the pickups and moved a little, so none are equal."""
    random = np.random.default_rng(0)
    points = random.choice(pickups.for_cardinality, agents) + random.normal(0, _JITTER, (agents, 2))
    return l1_values(points, sites, manhattan.CARDINALITY_SCALE)


def delta_for(agents: int) -> float:
    """The paper's δ = m^−1.5."""
    return float(agents**-1.5)


def our_run(values: Floats, seed: int, *, rank: int = RANK, gains: str = "auto") -> Result:
    """Everything that a user who holds the array would call."""
    agents, n = values.shape
    return private_continuous_greedy(
        FacilityLocation(values),
        UniformMatroid(n, rank),
        epsilon=EPSILON,
        delta=delta_for(agents),
        rounds=ROUNDS,
        gains=gains,
        seed=seed,
    )


def sparse_objective(kind: str, agents: int, n: int) -> Objective:
    """Random agents, each covered by five elements or holding two arcs."""
    random = Random(0)
    if kind == "coverage":
        return Coverage((random.sample(range(n), 5) for _ in range(agents)), elements=n)
    arcs = ([(*random.sample(range(n), 2), random.random() / 2) for _ in range(2)] for _ in range(agents))
    return DirectedCut(arcs, elements=n)


def sparse_run(f: Objective, seed: int) -> Result:
    """Algorithm 1 if the agents are monotone, and otherwise Algorithm 2."""
    algorithm = private_continuous_greedy if f.monotone else private_measured_continuous_greedy
    matroid = UniformMatroid(len(f.elements), RANK)
    return algorithm(f, matroid, epsilon=EPSILON, delta=1e-6, rounds=ROUNDS, seed=seed)
