"""Lazy greedy makes greedy's picks, in order, from fewer gains."""

import numpy as np
import pytest
from hypothesis import given

import dpsubmod as dp
from dpsubmod.extensions import EnumeratedExtension
from dpsubmod.scores.facility_location import FacilityLocationCorners
from tests.strategies import problems


@given(problems(most=7))
def test_it_is_greedy_on_every_kind_of_problem(problem):
    assert dp.lazy_greedy(*problem) == dp.greedy(*problem)


def near_ties(seed, people=9, n=14):
    """Tenths, whose sums tie as real numbers and differ in their last bits as floats."""
    return np.random.default_rng(seed).integers(0, 4, (people, n)) / 10


KINDS = {
    "dense": dp.FacilityLocation,
    "single precision": lambda values: dp.FacilityLocation(values.astype(np.float32)),
    "shared rows": lambda values: dp.FacilityLocation(values, people="aaabbbccd", counts=[1, 3, 0, 7]),
    "functions": lambda values: dp.SetFunctions(
        [lambda S, row=row: sum(row[u] for u in S) / 7 for row in values.tolist()], elements=14, monotone=True
    ),
    "low sensitivity": lambda values: dp.LowSensitivity(
        lambda S: 1e6 + sum(values[:, u].sum() for u in S), elements=14, sensitivity=1e-9, monotone=True
    ),
}


@pytest.mark.parametrize("kind", KINDS)
def test_near_ties_fall_the_same_way(kind):
    blocks = dp.PartitionMatroid([range(0, 14, 2), range(1, 14, 2)], [5, 6])
    for seed in range(20):
        f = KINDS[kind](near_ties(seed))
        for matroid in (blocks, dp.MatroidIntersection([blocks, dp.UniformMatroid(14, 8)])):
            assert dp.lazy_greedy(f, matroid) == dp.greedy(f, matroid)


@pytest.mark.parametrize("people", [1, 130, 9000, 60_000])
def test_a_gain_does_not_depend_on_which_others_are_asked_for(people):
    F = FacilityLocationCorners(dp.FacilityLocation(np.random.default_rng(0).random((people, 8))))
    y = dict.fromkeys(range(8), 0) | {7: 1}
    assert F.gains(y, dict.fromkeys(range(7), 1)) == {u: F.gains(y, {u: 1})[u] for u in range(7)}


def test_the_corners_may_be_visited_in_any_order():
    f, random = dp.FacilityLocation(near_ties(0), counts=range(9)), np.random.default_rng(0)
    F, plain = FacilityLocationCorners(f), EnumeratedExtension(f)
    for _ in range(20):
        y = dict(enumerate(random.integers(0, 2, 14).tolist()))
        steps = {u: 1 for u in y if not y[u]}
        assert F.gains(y, steps) == pytest.approx(plain.gains(y, steps))
        assert F.value(y) == pytest.approx(plain.value(y))


def test_it_spares_most_calls():
    weights = np.random.default_rng(0).random(200).tolist()
    asked = []
    f = dp.SetFunctions(
        [lambda S: asked.append(S) or sum(weights[u] for u in S) / 200], elements=200, monotone=True
    )
    dp.lazy_greedy(f, dp.UniformMatroid(200, 20))
    assert len(asked) < 250  # greedy needs 3,811


def test_a_gain_that_rises_is_refused():
    f = dp.SetFunctions([lambda S: len(S) ** 2 / 9], elements=3, monotone=True)
    with pytest.raises(dp.InputError, match="not submodular"):
        dp.lazy_greedy(f, dp.UniformMatroid(3, 2))
