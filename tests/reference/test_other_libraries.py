"""Our greedy against two libraries' on facility location. `make everything` installs them."""

import numpy as np
import pytest

import dpsubmod as dp

N, RANK = 40, 8


def similarities(seed):
    # Multiples of 1/1024 are exact in submodlib's single precision. Both libraries want a square matrix.
    upper = np.triu(np.random.default_rng(seed).integers(1, 1024, (N, N)) / 1024, 1)
    return upper + upper.T + np.eye(N)


def apricot_greedy(values):
    apricot = pytest.importorskip("apricot")
    selection = apricot.FacilityLocationSelection(RANK, metric="precomputed", optimizer="naive").fit(values)
    return list(selection.ranking), list(selection.gains)


def submodlib_greedy(values):
    submodlib = pytest.importorskip("submodlib")
    function = submodlib.FacilityLocationFunction(n=N, mode="dense", sijs=values, separate_rep=False)
    chosen = function.maximize(budget=RANK, optimizer="NaiveGreedy", show_progress=False)
    return [u for u, _ in chosen], [gain for _, gain in chosen]


def picks_and_gains(f, result):
    picks = list(result.picks[0])
    return picks, list(np.diff([f(picks[:k]) for k in range(RANK + 1)]))


@pytest.mark.parametrize("their_greedy", [apricot_greedy, submodlib_greedy])
@pytest.mark.slow
def test_the_picks_and_their_gains_are_the_same(their_greedy):
    for seed in range(3):
        values = similarities(seed)
        theirs = their_greedy(values)
        f, matroid = dp.FacilityLocation(values), dp.UniformMatroid(N, RANK)
        assert picks_and_gains(f, dp.greedy(f, matroid)) == theirs
        assert picks_and_gains(f, dp.private_greedy(f, matroid, epsilon=1, delta=1e-3, seed=seed)) != theirs
