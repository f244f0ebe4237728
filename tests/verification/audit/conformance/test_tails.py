"""Each p-value is valid, decided by summing its whole null distribution, and can also be small."""

from itertools import combinations, product

import numpy as np
import pytest
from scipy.stats import binom

from dpsubmod_verify.audit.conformance.checks import tails


def is_valid(p_values, chances):
    p_values, chances = np.array(p_values), np.array(chances)
    return all(chances[p_values <= level].sum() <= level * (1 + 1e-9) for level in p_values)


@pytest.mark.parametrize("chance", [0, 1e-4, 0.3, 0.5, 1])
@pytest.mark.parametrize("tail", [tails.too_many, tails.too_many_or_few])
def test_binomial_tails(tail, chance):
    counts = np.arange(41)
    p_values = tail(counts, 40, chance)
    assert is_valid(p_values, binom.pmf(counts, 40, chance))
    assert p_values.min() < 1e-9 or (tail, chance) == (tails.too_many, 1)


def test_a_halved_p_value_is_not_valid():
    counts = np.arange(41)
    assert not is_valid(tails.too_many_or_few(counts, 40, 0.5) / 2, binom.pmf(counts, 40, 0.5))


def test_the_mean_of_unlike_values():
    biases = np.linspace(0.5, 0.95, 8)
    outcomes = np.array(list(product((0, 1), repeat=8)))
    p_values = [tails.too_low(3 + 2 * row.mean(), 8, 3 + 2 * biases.mean(), 3, 5) for row in outcomes]
    assert is_valid(p_values, np.where(outcomes, biases, 1 - biases).prod(axis=1))
    assert min(p_values) < 1e-4


def test_association():
    first = np.arange(10) < 4
    p_values = [tails.associated(first, np.isin(np.arange(10), some)) for some in combinations(range(10), 4)]
    assert is_valid(p_values, [1 / len(p_values)] * len(p_values))
    assert min(p_values) == pytest.approx(2 / len(p_values))
