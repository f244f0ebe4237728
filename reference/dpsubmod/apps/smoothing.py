"""From noisy counts to a guess at where the people are. It reads nothing private, so it costs no privacy.

The guess is the posterior mean under a Gaussian model. There are about m people, spread as the prior says,
and nearby places tend to be busy or quiet together. How large m is, and how far the prior can be trusted, are
unknown, so the guesses for several values of each are averaged by how well they explain the counts. With few
people the result stays near the prior, and with many it follows the counts.
"""

import numpy as np

from dpsubmod.geography import Floats, Indices

# The constants were chosen on generated maps. Results change little if one is halved or doubled.
# Each model is (its prior probability, the variance of a place's crowd over its usual size squared, whether
# that size is the same everywhere). The last two allow for a crowd where the prior expects nobody.
_MODELS = ((1 / 3, 0.5, False), (1 / 3, 2.0, False), (1 / 5, 2.0, True), (2 / 15, 8.0, True))
# The variance that a place has to itself, beside 1 that it shares with its neighbours.
_OWN_VARIANCE = 0.3
# The values tried for m are so many, and the crowd may differ from each with this relative variance.
_SIZES, _SIZE_VARIANCE = 24, 0.3


def smoothed(
    counts: Floats, cell_of: Indices, prior: Floats, correlation: Floats, noise_scale: float
) -> Floats:
    """The likely number of people at each place.

    Args:
        counts: The noisy number of people in each cell.
        cell_of: The cell in which each place lies.
        prior: The share of the people that is expected at each place.
        correlation: Places × places, from 1 for the same place to 0 for places far apart.
        noise_scale: The scale of the Laplace noise in `counts`.
    """
    in_cell = np.eye(len(counts))[cell_of].T
    unit = max(1.0, noise_scale)
    m = np.geomspace(5 * unit, max(20 * unit, 2 * np.abs(counts).sum()), _SIZES)[:, None]
    # Laplace noise has the variance 2·scale², and a crowd of m varies by chance as well.
    noise = 2 * noise_scale**2 + m / len(counts)
    shape = correlation + _OWN_VARIANCE * np.eye(len(prior))
    guesses, log_weights = [], []
    for probability, variance, even in _MODELS:
        size = np.full(len(prior), 1 / len(prior)) if even else prior
        covariance = variance * np.outer(size, size) * shape + _SIZE_VARIANCE * np.outer(prior, prior)
        with_cells = covariance @ in_cell.T
        # Along these axes the counts are independent for every m, so one decomposition serves all of them.
        spreads, axes = np.linalg.eigh(in_cell @ with_cells)
        surprise = (counts - m * (in_cell @ prior)) @ axes
        expected = m**2 * spreads.clip(0) + noise
        guesses.append(m * prior + (m**2 * surprise / expected) @ axes.T @ with_cells.T)
        log_weights.append(np.log(probability) - (surprise**2 / expected + np.log(expected)).sum(axis=1) / 2)
    weights = np.exp(np.concatenate(log_weights) - np.max(log_weights))
    people: Floats = (weights @ np.concatenate(guesses) / weights.sum()).clip(0)
    return people
