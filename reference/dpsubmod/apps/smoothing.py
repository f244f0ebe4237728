"""From noisy counts to a guess at where the people are. It reads nothing private, so it costs no privacy.

The guess is the posterior mean under a Gaussian model. There are about m people, spread as the prior says,
and nearby places tend to be busy or quiet together. How large m is, and how far the prior can be trusted, are
unknown, so the guesses for several values of each are averaged by how well they explain the counts. With few
people the result stays near the prior, and with many it follows the counts.
"""

from typing import NamedTuple

import numpy as np

from dpsubmod.geography import Floats, Indices


class _Model(NamedTuple):
    """One view of how a crowd departs from what is expected of it."""

    weight: float  # how likely this view is, beside the others, before any count is seen
    variance: float  # of a place's crowd, over the square of its usual size
    even_variance: bool = False  # that size is the same everywhere, so a crowd may turn up at the rim
    even_mean: bool = False  # the prior is ignored altogether


# The constants were chosen mainly on generated maps. Results change little if one is halved or doubled.
_MODELS = (
    _Model(1.0, 0.5),
    _Model(1.0, 2.0),
    _Model(0.6, 2.0, even_variance=True),
    _Model(0.4, 8.0, even_variance=True),
    _Model(0.2, 1.0, even_variance=True, even_mean=True),
)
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
    # A smaller crowd than this would be lost in the noise whatever we assumed.
    m = np.geomspace(6 * unit, max(20 * unit, 2 * np.abs(counts).sum()), _SIZES)[:, None]
    # Laplace noise has the variance 2·scale², and a crowd of m varies by chance as well.
    noise = 2 * noise_scale**2 + m / len(counts)
    shape = correlation + _OWN_VARIANCE * np.eye(len(prior))
    guesses, log_weights = [], []
    even = np.full(len(prior), 1 / len(prior))
    for model in _MODELS:
        mean, size = even if model.even_mean else prior, even if model.even_variance else prior
        covariance = model.variance * np.outer(size, size) * shape + _SIZE_VARIANCE * np.outer(mean, mean)
        with_cells = covariance @ in_cell.T
        # Along these axes the counts are independent for every m, so one decomposition serves all of them.
        spreads, axes = np.linalg.eigh(in_cell @ with_cells)
        surprise = (counts - m * (in_cell @ mean)) @ axes
        expected = m**2 * spreads.clip(0) + noise
        guesses.append(m * mean + (m**2 * surprise / expected) @ axes.T @ with_cells.T)
        log_weights.append(np.log(model.weight) - (surprise**2 / expected + np.log(expected)).sum(axis=1) / 2)
    weights = np.exp(np.concatenate(log_weights) - np.max(log_weights))
    people: Floats = (weights @ np.concatenate(guesses) / weights.sum()).clip(0)
    return people
