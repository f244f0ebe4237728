"""The prior's weights. The ledger's entry `public-prior` has the law of the picks, and their privacy."""

from types import SimpleNamespace

import pytest

import dpsubmod as dp
from dpsubmod.runs.gate.prior import Prior
from dpsubmod.scores.coverage import SparseScores
from dpsubmod.scores.cuts import CutScores

N = 1000


def weights(scores, y):
    return Prior(scores).weights(y, {u: 1 for u in y if not y[u]})


@pytest.mark.parametrize(
    "covers", [[], [[0]], [[u] for u in range(1, N)]], ids=["none", "one", "all but one"]
)
def test_the_sampler_never_needs_more_than_101_trials_a_candidate(covers):
    pi = weights(SparseScores(dp.Coverage(covers, elements=N)), dict.fromkeys(range(N), 0))
    assert 0 < sum(pi.values()) <= 101 * N * min(pi.values())


def test_the_floor_does_not_swamp_a_prior_that_favours_few_of_many():
    pi = weights(SparseScores(dp.Coverage([[0]], elements=N)), dict.fromkeys(range(N), 0))
    assert pi[0] > 0.99 * sum(pi.values())


def test_a_negative_gain_weighs_what_no_gain_does():
    scores = CutScores(dp.DirectedCut([[("a", "b", 1)], [("c", "d", 1)]], elements="abcd"))
    weights(scores, dict.fromkeys("abcd", 0))
    scores.charge("a")
    pi = weights(scores, {"a": 1, "b": 0, "c": 0, "d": 0})
    assert pi["c"] == 300 * pi["b"] == 300 * pi["d"]


F = dp.Coverage(["a"], elements="ab")


@pytest.mark.parametrize(
    ("prior", "cause"),
    [({"a": 1}, "must be an Objective"), (F, "must be public"), (dp.Coverage([], elements="ac"), "has 'b'")],
)
def test_a_bad_prior_names_its_cause(prior, cause):
    with pytest.raises(dp.InputError, match=cause):
        dp.private_greedy(F, dp.UniformMatroid("ab", 1), epsilon=1, accounting="basic", prior=prior)


@pytest.mark.parametrize(("gains", "expected"), [([1, 2, 0], [300, 600, 3]), ([0, -1], [1, 1])])
def test_the_weights_of_the_smallest_gains(gains, expected):
    public = SimpleNamespace(offer=lambda y, steps: dict(enumerate(gains)))
    assert list(weights(public, {}).values()) == expected


def test_elements_that_cannot_be_compared_are_still_named():
    prior = dp.Coverage([], elements=["a", 1])
    with pytest.raises(dp.InputError, match="has 'b'"):
        dp.private_greedy(F, dp.UniformMatroid("ab", 1), epsilon=1, accounting="basic", prior=prior)
