"""A program to check: private greedy for facility location, with ε/r for each pick."""

import numpy as np
from numpy.typing import NDArray


def private_greedy(
    values: NDArray[np.float64],
    rank: int,
    epsilon: float,
    rng: np.random.Generator,
    counts: NDArray[np.float64] | None = None,
) -> list[int]:
    """Person i values site u at `values[i, u]`, or `counts[i]` people do. Returns the sites in order."""
    counts = np.ones(len(values)) if counts is None else counts
    served = np.zeros((len(values), 1))
    picks: list[int] = []
    for _ in range(rank):
        gains = counts @ np.maximum(values - served, 0)
        gains[picks] = -np.inf
        weights = np.exp(epsilon / rank * (gains - gains.max()) / 2)
        picks.append(int(rng.choice(len(weights), p=weights / weights.sum())))
        served = np.maximum(served, values[:, picks[-1:]])
    return picks
