"""The gate for rows that fall into cells: each cell's number of people, with noise."""

from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from dpsubmod.privacy.accounting import NEIGHBOURS
from dpsubmod.privacy.choices import RandomChoices
from dpsubmod.privacy.guarantee import Guarantee
from dpsubmod.privacy.laplace import checked_epsilon
from dpsubmod.scores.arrays import Floats, Indices, exact_type
from dpsubmod.scores.units import UNIT
from dpsubmod.validation import one_of


def noisy_histogram(
    cells: Indices,
    size: int,
    *,
    epsilon: float,
    people: ArrayLike | None = None,
    counts: ArrayLike | None = None,
    weights: ArrayLike | None = None,
    neighbours: str = "add-remove",
    seed: int | None = None,
) -> tuple[Floats, Guarantee]:
    """The number of people in each of `size` public cells, with discrete Laplace noise of scale 1/ε.

    Each person has one unit of weight, which is split among her rows in whole parts. So adding her changes
    the cells by at most one unit in all. Replacing her changes them by two, and doubles the noise.

    Args:
        cells: Each row's cell, or −1 for none. It must follow from that row and public inputs alone.
        people: Whose each row is. By default each row is a person.
        counts: In place of `people`, how many people each row is.
        weights: How much of its part each row uses, from 0 to 1.
    """
    epsilon = checked_epsilon(epsilon)
    changes = 2 if one_of(neighbours, "neighbours", NEIGHBOURS) == "replace" else 1
    choices = RandomChoices(seed)
    shares = np.ones(len(cells)) if weights is None else np.nan_to_num(np.clip(weights, 0, 1))
    parts = (shares * UNIT).astype(np.int64)
    if people is not None:
        _, person, rows = np.unique(people, return_inverse=True, return_counts=True)
        parts //= rows[person]
    whole = exact_type(UNIT * (len(cells) if counts is None else sum(np.asarray(counts).tolist())))
    parts = parts.astype(whole) if counts is None else parts.astype(whole) * np.asarray(counts).astype(whole)
    # The index −1 is that of the extra last cell, which is dropped.
    totals: Indices = np.zeros(size + 1, dtype=whole)
    np.add.at(totals, cells, parts)
    scale = changes * UNIT / Fraction(epsilon)
    noisy = [(total + choices.discrete_laplace(scale)) / UNIT for total in totals[:size].tolist()]
    return np.array(noisy), Guarantee.of_laplace_noise(epsilon, neighbours, seeded=seed is not None)
