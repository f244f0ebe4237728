"""A user's own variant gets its true law, or a refusal."""

import math
import random
from itertools import count

import numpy as np
import pytest

import dpsubmod as dp
from dpsubmod.algorithms.run import integral_run
from dpsubmod.extensions import EnumeratedExtension
from dpsubmod_verify.experiments import mean_value
from dpsubmod_verify.law import Variant, exact_delta, exact_epsilon, exact_law, law_of, replay, worst_case

ONE_OF_TWO = dp.UniformMatroid("ab", 1)
FANS = dp.Coverage(["a"], elements="ab", counts=[2])


def permute_and_flip(scores, epsilon0, bound, choices):
    best, left = max(scores.values()), list(scores)
    while True:
        u = left.pop(choices.uniform(range(len(left))))
        if choices.coin(math.exp(epsilon0 * (scores[u] - best) / (2 * bound))):
            return u


def law(line_11, **options):
    F = EnumeratedExtension(FANS)
    return law_of(Variant(line_11, rounds=1).body(F, ONE_OF_TWO, 1.0), F, **options)


@pytest.mark.parametrize("rounding", [True, False])
def test_coins_that_make_a_pick_are_walked(rounding):
    assert law(permute_and_flip, rounding=rounding).picks[(("b",),)] == pytest.approx(math.exp(-1) / 2)


def test_a_bare_body_whose_coin_picks_is_walked_too():
    def body(choices):
        return integral_run(["a" if choices.coin(0.25) else "b"], "ab")

    assert law_of(body, EnumeratedExtension(FANS), rounding=False).picks[(("a",),)] == pytest.approx(0.25)


def test_picks_that_follow_a_coin_cannot_be_replayed():
    def body(choices):
        return choices.exponential_mechanism({"a": choices.coin(0.5), "b": 0}, 1, 1)

    with pytest.raises(dp.InputError, match="tosses a coin before a pick"):
        replay(body, [["a"]])


CALLS = count()


@pytest.mark.parametrize(
    "line_11",
    [
        lambda scores, *_: "a" if random.random() < 2 else "b",
        lambda scores, *_: "a" if np.random.random() < 2 else "b",
        lambda scores, epsilon0, bound, choices: "ab"[choices.coin(np.random.default_rng().random())],
        lambda scores, *_: "ab"[next(CALLS) % 2],
    ],
    ids=["random", "numpy", "its own generator", "state"],
)
def test_chance_from_elsewhere_is_refused(line_11):
    with pytest.raises(dp.InputError, match="all its chance"):
        law(line_11)


def test_a_loop_without_end_is_refused():
    def retry(scores, epsilon0, bound, choices):
        while choices.coin(0.5):
            pass
        return "a"

    with pytest.raises(dp.InputError, match="too many"):
        law(retry)


@pytest.mark.parametrize("broken", [{}, {"x": 0.5}, {"x": math.nan}, {"x": 2, "y": -1}])
def test_what_is_no_distribution_is_refused(broken):
    for measure in exact_delta, exact_epsilon:
        with pytest.raises(dp.InputError, match="distribution"):
            measure({"x": 1}, broken, 0)


def test_a_law_without_rounding_has_no_outputs_to_compare():
    picks_only = exact_law(FANS, ONE_OF_TWO, epsilon0=1, rounding=False)
    with pytest.raises(dp.InputError, match="rounding=False"):
        exact_delta(picks_only.outputs, picks_only.outputs, 0)


def test_epsilon_is_the_inverse_of_delta():
    first, second = {"x": 0.5, "y": 0.45, "z": 0.05}, {"x": 0.2, "y": 0.8}
    assert exact_epsilon(first, second, 0.04) == math.inf
    assert exact_epsilon(first, second, 0.1) == pytest.approx(math.log(0.45 / 0.2))
    assert exact_delta(first, second, math.log(0.45 / 0.2)) == pytest.approx(0.1)
    assert exact_epsilon(first, second, 0.5) == 0


def test_the_worst_case_of_known_mechanisms():
    def worst(line_11):
        return worst_case(Variant(line_11, rounds=1), ONE_OF_TWO, epsilon0=1).epsilon

    # One person multiplies the odds by e^(1/2), against a crowd of 40.
    assert worst(None) == pytest.approx(math.log((1 + math.exp(20.5)) / (1 + math.exp(20))))
    assert worst(permute_and_flip) == pytest.approx(0.5)
    assert worst(lambda scores, *_: max(scores, key=scores.get)) == math.inf


def test_the_mean_value_agrees_with_the_exact_law():
    """Seeded. With another seed it would raise a false alarm with probability about 6e-5."""
    mean, error = mean_value(Variant(permute_and_flip, rounds=1), FANS, ONE_OF_TWO, epsilon0=1, runs=3000)
    assert abs(mean - (2 - math.exp(-1))) < 4 * error < abs(mean - 2 / (1 + math.exp(-1)))
