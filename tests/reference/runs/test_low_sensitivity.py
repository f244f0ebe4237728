"""An objective that is no sum over people: who takes it, who refuses it, and what is promised."""

import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import dpsubmod as dp
from dpsubmod.apps.selection import guarantee_to_json
from dpsubmod.scores.totals import TotalScores
from dpsubmod.scores.units import UNIT
from dpsubmod_verify.evidence.privacy.public_laws import public_law
from dpsubmod_verify.law import exact_law

TWO_OF_FOUR = dp.UniformMatroid(4, 2)
TAKERS = [dp.private_greedy, dp.subsample_greedy, dp.private_cover_greedy]


def low(function=lambda S: 3 * math.sqrt(sum(u + 1 for u in S)), sensitivity=0.5, **others):
    return dp.LowSensitivity(
        function, **{"elements": 4, "sensitivity": sensitivity, "monotone": True} | others
    )


@pytest.mark.parametrize("run", TAKERS)
def test_the_guarantee_names_the_promise_in_its_text_and_its_json(run):
    guarantee = run(low(), TWO_OF_FOUR, epsilon=1, delta=1e-6).guarantee
    assert (guarantee.accounting, guarantee.promised_sensitivity) == ("basic", 0.5)
    assert str(guarantee).startswith("(1, 0)-differentially private")
    assert "sensitivity is at most 0.5, which is the user's promise" in str(guarantee)
    assert guarantee_to_json(guarantee)["promised_sensitivity"] == 0.5
    metered = run(dp.Coverage([[0]], elements=4), TWO_OF_FOUR, epsilon=1, delta=1e-6).guarantee
    assert metered.promised_sensitivity is None
    assert "promise" not in str(metered)


@pytest.mark.parametrize(
    ("run", "accounting"),
    [
        (run, accounting)
        for run, first in [
            (dp.private_continuous_greedy, ["paper"]),
            (dp.private_measured_continuous_greedy, ["paper"]),
            (dp.private_greedy, ["decomposable"]),
            (dp.subsample_greedy, []),
        ]
        for accounting in [*first, "sharp", "subsampled"]
    ],
)
def test_whatever_rests_on_a_sum_refuses_it_before_reading_a_value(run, accounting):
    with pytest.raises(dp.InputError, match="needs a decomposable objective"):
        run(low(pytest.fail), TWO_OF_FOUR, epsilon=1, delta=1e-6, accounting=accounting)


@pytest.mark.parametrize(
    ("run", "name"), [(dp.private_greedy, "private-greedy"), (dp.subsample_greedy, "subsample-greedy")]
)
def test_values_far_above_the_sensitivity_are_not_clipped(run, name):
    f = low(lambda S: 10**4 + 3 * math.sqrt(sum(u + 1 for u in S)))
    law = public_law(lambda: run(f, TWO_OF_FOUR, epsilon=1, accounting="basic"))
    expected = exact_law(f, TWO_OF_FOUR, algorithm=name, epsilon0=0.5).picks
    assert {picks: chance for (picks, _), chance in law.chances.items()} == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize("number", [int, Fraction, Decimal, np.int64])
def test_values_are_taken_exactly(number):
    # As floats, 2^60 + 127 and 2^60 + 129 are 256 apart.
    scores = TotalScores(low(lambda S: number(2**60 + 127 + 2 * len(S)), sensitivity=2))
    assert scores.offer(dict.fromkeys(range(4), 0), {0: 1}) == {0: UNIT}


def test_the_sensitivity_is_never_rounded_down():
    assert low(sensitivity=Fraction(1, 3)).sensitivity > Fraction(1, 3) > 1 / 3


@pytest.mark.parametrize("run", TAKERS)
def test_the_largest_values_over_the_least_sensitivity_overflow_nothing(run):
    f = low(lambda S: 1e308 * (3 in S), sensitivity=1e-100)
    assert run(f, dp.UniformMatroid(4, 1), epsilon=1, accounting="basic", seed=0).selected == {3}


def test_the_baselines_take_it():
    for run in (dp.greedy, dp.lazy_greedy, dp.brute_force_optimum):
        assert run(low(), TWO_OF_FOUR).selected == {2, 3}
    assert dp.multilinear_extension(low(), {0: 0.5}) == 1.5


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: low([len]), "one function"),
        (lambda: low(sensitivity=0), "the sensitivity must be above 0"),
        (lambda: low(sensitivity=math.nan), "the sensitivity must be a finite"),
        (lambda: low(monotone="no"), "monotone must be True or False"),
        (lambda: low().with_counts([2]), "no sum over people"),
        (lambda: dp.greedy(low(lambda S: None), TWO_OF_FOUR), "finite number"),
        (
            lambda: dp.private_greedy(low(lambda S: math.inf), TWO_OF_FOUR, epsilon=1, delta=0.1),
            "finite number",
        ),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(dp.InputError, match=message):
        make()
