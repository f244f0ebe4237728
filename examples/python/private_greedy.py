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
        # The largest exponent plus Gumbel noise is a draw from the exponential mechanism.
        noisy = epsilon / rank * gains / 2 + rng.gumbel(size=len(gains))
        noisy[picks] = -np.inf
        picks.append(int(noisy.argmax()))
        served = np.maximum(served, values[:, picks[-1:]])
    return picks
