"""Laplace noise on a value and on a histogram, and guarantees that add up.

The random tests are seeded. With other seeds each would raise a false alarm with probability below 1e-5.
"""

import math
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from random import Random

import numpy as np
import pytest

import dpsubmod as dp
from dpsubmod.privacy.choices import RandomChoices
from dpsubmod.privacy.guarantee import split
from dpsubmod.privacy.laplace import LEAST_EPSILON, checked_epsilon, discrete_laplace
from dpsubmod.runs.gate.histogram import noisy_histogram
from dpsubmod.runs.promises import cost_of_noise, promised_value
from dpsubmod.scores.units import UNIT
from dpsubmod_verify.confidence import interval
from dpsubmod_verify.evidence.privacy.public_runs import could_come_from

F = dp.FacilityLocation([[4, 1], [0, 2]], counts=[100, 50], bound=4)


def test_the_noise_has_the_discrete_laplace_law():
    def law(scale):
        q = math.exp(-1 / scale)
        return {z: (1 - q) / (1 + q) * q ** abs(z) / (1 - q if abs(z) == 3 else 1) for z in range(-3, 4)}

    random = Random(0)
    seen = Counter(max(-3, min(discrete_laplace(Fraction(3, 2), random), 3)) for _ in range(30_000))
    assert could_come_from(seen, law(1.5), 1e-6)
    assert not could_come_from(seen, law(1.35), 1e-6)


@pytest.fixture
def scales(monkeypatch):
    """Turns the noise off, and lists the scales that were asked for."""
    asked = []
    monkeypatch.setattr(RandomChoices, "discrete_laplace", lambda self, scale: asked.append(scale) or 0)
    return asked


@pytest.mark.parametrize("neighbours", ["add-remove", "replace"])
def test_a_value_gets_noise_of_one_persons_worth(scales, neighbours):
    estimate = dp.private_value(F, [1], epsilon=0.5, neighbours=neighbours)
    assert (estimate.value, scales) == (200, [2 * UNIT])
    assert estimate.high - 200 == 200 - estimate.low == pytest.approx(8 * math.log(20))
    assert str(estimate) == "200 (95% interval: 176 to 224)"
    assert (estimate.guarantee.epsilon, estimate.guarantee.delta, estimate.private) == (0.5, 0, True)


def test_a_persons_value_is_clipped_before_the_noise(scales):
    f = dp.SetFunctions([lambda S: 5000, lambda S: math.nan], elements=1, monotone=True)
    with pytest.warns(UserWarning, match="clipped"):
        assert dp.private_value(f, [0], epsilon=1).value == 1


def test_the_interval_holds_the_value_as_often_as_it_says():
    estimates = [dp.private_value(F, {0}, epsilon=0.1, confidence=0.8, seed=seed) for seed in range(2000)]
    low, high = interval(sum(each.low <= 400 <= each.high for each in estimates), 2000, 1e-6)
    assert 0.74 < low <= 0.8 <= high < 0.86
    assert not estimates[0].private


@pytest.mark.parametrize(
    ("selected", "settings", "cause"),
    [([7], {}, "unknown"), ([0], {"confidence": 1}, "below 1"), ([0], {"epsilon": 1e-320}, "at least")],
)
def test_refusals(selected, settings, cause):
    with pytest.raises(dp.InputError, match=cause):
        dp.private_value(F, selected, **{"epsilon": 1} | settings)


def test_a_person_has_one_unit_in_the_histogram(scales):
    cells = np.array([0, 0, 1, -1, 2])
    noisy, guarantee = noisy_histogram(
        cells, 3, epsilon=0.5, people=[7, 7, 7, 7, 8], weights=[9, 1, 1, 1, 0.5]
    )
    assert (noisy.tolist(), scales, guarantee.epsilon) == ([0.5, 0.25, 0.5], [2 * UNIT] * 3, 0.5)
    noisy, _ = noisy_histogram(cells, 3, epsilon=0.5, counts=[10**15] * 5, neighbours="replace")
    assert (noisy.tolist(), scales[3:]) == ([2e15, 1e15, 1e15], [4 * UNIT] * 3)


def test_guarantees_add_up_and_round_upward():
    first, second = (dp.calibrate(epsilon=epsilon, delta=1e-6) for epsilon in (0.1, 0.7))
    both = first + second
    assert Fraction(0.1) + Fraction(0.7) <= both.epsilon == 0.8 > 0.1 + 0.7
    assert str(both).startswith("(0.8, 2e-06)-differentially private")
    assert sum([first, second]) == both
    assert (first + dp.private_value(F, [0], epsilon=1, seed=0).guarantee).void_because
    with pytest.raises(dp.InputError, match="one kind of neighbours"):
        first + dp.calibrate(epsilon=1, delta=1e-6, neighbours="replace")


@pytest.mark.parametrize("budget", [0.1, 0.3, 1, 7.7, 1e-6])
def test_a_split_never_exceeds_its_budget(budget):
    assert budget * (1 - 1e-15) < sum(map(Fraction, split(budget, 0.02))) <= budget


def test_what_the_theorems_promise():
    guarantee, size = dp.calibrate(epsilon=1, delta=1e-6), {"n": 100, "rank": 5, "rounds": 2}
    noise = 20 * math.log(100) / guarantee.epsilon0
    assert cost_of_noise(guarantee, **size) == pytest.approx(noise)
    assert promised_value(guarantee, 9000, **size) == pytest.approx(5000 - noise)
    on_105 = noise * math.log(105) / math.log(100)
    assert promised_value(guarantee, 36_000, **size, measured=True) == pytest.approx(7000 - on_105)


@pytest.mark.parametrize("seed", [None, 0])
@pytest.mark.parametrize("neighbours", ["add-remove", "replace"])
def test_the_guarantee_of_laplace_noise(neighbours, seed):
    settings = {"epsilon": 0.5, "neighbours": neighbours, "seed": seed}
    expected = dp.Guarantee(
        epsilon=0.5,
        delta=0,
        epsilon0=0,
        accounting="laplace",
        neighbours=neighbours,
        monotone_only=False,
        seeded=seed is not None,
    )
    assert dp.private_value(F, [0], **settings).guarantee == expected
    assert noisy_histogram(np.array([0]), 1, **settings)[1] == expected
    assert str(expected).endswith(" (laplace accounting)")


def test_a_seed_repeats_the_histogram():
    first, again, other = (noisy_histogram(np.array([0]), 2, epsilon=1, seed=k)[0] for k in (0, 0, 1))
    assert first.tolist() == again.tolist() != other.tolist()


def test_a_weight_is_clipped_and_rounded_down_before_it_is_counted(scales):
    weights = [-5, math.nan, 0.5 / UNIT]
    noisy, _ = noisy_histogram(np.arange(3), 3, epsilon=1, counts=[10**15] * 3, weights=weights)
    assert noisy.tolist() == [0, 0, 0]


def test_no_total_is_rounded_before_it_gets_its_noise(monkeypatch):
    """The noise here cancels a crowd too large for a float, and so shows whether one more person counted."""
    crowd = 2**60
    monkeypatch.setattr(RandomChoices, "discrete_laplace", lambda self, scale: -crowd * UNIT)
    assert noisy_histogram(np.array([0]), 1, epsilon=1, counts=[crowd + 1])[0].tolist() == [1]
    # With finer units, one row is such a crowd.
    monkeypatch.setattr(RandomChoices, "discrete_laplace", lambda self, scale: -crowd)
    monkeypatch.setattr("dpsubmod.runs.gate.histogram.UNIT", crowd)
    noisy, _ = noisy_histogram(np.array([0, 0]), 1, epsilon=1, weights=[1, 1 / crowd])
    assert noisy.tolist() == [1 / crowd]


def test_the_noise_is_added_to_the_value(monkeypatch):
    monkeypatch.setattr(RandomChoices, "discrete_laplace", lambda self, scale: 3 * UNIT)
    assert dp.private_value(F, [1], epsilon=1).value == 200 + 3 * F.bound


def test_a_bad_option_of_a_noisy_number_is_named():
    with pytest.raises(dp.InputError, match=r"^the confidence must"):
        dp.private_value(F, [0], epsilon=1, confidence=2)
    with pytest.raises(dp.InputError, match=r"^epsilon must"):
        dp.private_value(F, [0], epsilon=-1)
    with pytest.raises(dp.InputError, match=r"^neighbours must"):
        noisy_histogram(np.array([0]), 1, epsilon=1, neighbours="swap")
    assert checked_epsilon(LEAST_EPSILON) == LEAST_EPSILON


@pytest.mark.parametrize(
    ("reach", "text"),
    [
        (0.25, "1,000.00 (95% interval: 999.75 to 1,000.25)"),
        (2, "1,000.0 (95% interval: 998.0 to 1,002.0)"),
        (0, "1,000.0 (95% interval: 1,000.0 to 1,000.0)"),
        (400, "1,000 (95% interval: 600 to 1,400)"),
    ],
)
def test_an_estimate_shows_two_digits_of_its_intervals_width(reach, text):
    estimate = dp.private_value(F, [0], epsilon=1)
    assert str(replace(estimate, value=1000, low=1000 - reach, high=1000 + reach)) == text


def test_a_sum_of_guarantees_keeps_what_either_assumes():
    plain = dp.private_value(F, [0], epsilon=1).guarantee
    assuming = replace(plain, delta=0.75, monotone_only=True, promised_sensitivity=3)
    assert plain + plain == replace(plain, epsilon=2, accounting="summed")
    assert plain + assuming == assuming + plain == replace(assuming, epsilon=2, accounting="summed")
    both = assuming + replace(assuming, promised_sensitivity=2)
    assert (both.delta, both.promised_sensitivity) == (1, 2)
    with pytest.raises(TypeError):
        1 + plain


def test_only_a_guarantee_that_spends_nothing_adds_to_one_for_other_neighbours():
    pure = dp.private_value(F, [0], epsilon=1).guarantee
    free = replace(pure, epsilon=0, neighbours="replace")
    assert [(free + other).neighbours for other in (pure, free)] == ["add-remove", "replace"]
    for spent in {"epsilon": 1}, {"delta": 0.1}:
        with pytest.raises(dp.InputError, match="one kind of neighbours"):
            pure + replace(free, **spent)
