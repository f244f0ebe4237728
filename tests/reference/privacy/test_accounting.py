import decimal
import math
import sys

import mpmath
import pytest

from dpsubmod import InputError, calibrate, sharp_delta, sharp_epsilon
from dpsubmod.privacy import composition, safe_rounding
from dpsubmod.privacy.curve import Budgets, curve_delta, curve_epsilon, curve_epsilon0, one_way_delta

ROWS = [
    ("continuous-greedy", "add-remove", 1, 0),
    ("private-greedy", "replace", 1, 1),
    ("measured-greedy", "add-remove", 1, 1),
    ("measured-greedy", "replace", 2, 2),
]


@pytest.fixture(autouse=True)
def many_digits():
    with mpmath.workdps(100):
        yield


def one_way(epsilon, epsilon0, P, N):
    """The curve again, in other arithmetic."""
    a = mpmath.mpf(epsilon0) / 2
    shifted = epsilon + a * (P - N)
    if shifted < 0:
        return 1 - mpmath.exp(epsilon - a * N)
    return (1 - mpmath.exp(-a * P)) * mpmath.exp(-shifted / (mpmath.exp(a * P) - 1)) if P else 0


def curve(epsilon, epsilon0, rises, falls):
    return max(one_way(epsilon, epsilon0, rises, falls), one_way(epsilon, epsilon0, falls, rises))


@pytest.mark.parametrize(
    ("epsilon", "delta", "line_2", "sharp"),
    [
        (0.1, 1e-3, [0.018252, 0.002402], [0.074850856, 0.058603200, 0.058603200, 0.029301600]),
        (1, 1e-6, [0.109224, 0.014438], [0.183197320, 0.169514443, 0.169514443, 0.084757222]),
    ],
)
def test_known_values(epsilon, delta, line_2, sharp):
    target = {"epsilon": epsilon, "delta": delta}
    paper = [calibrate(**target, algorithm=a).epsilon0 for a in ("continuous-greedy", "measured-greedy")]
    assert paper == pytest.approx(line_2, abs=5e-7)
    ours = [
        calibrate(**target, accounting="sharp", algorithm=a, neighbours=n).epsilon0 for a, n, _, _ in ROWS
    ]
    assert ours == pytest.approx(sharp, abs=5e-10)


@pytest.mark.parametrize(("algorithm", "neighbours", "rises", "falls"), ROWS)
@pytest.mark.parametrize("epsilon", [1e-4, 0.03, 1, 20])
@pytest.mark.parametrize("delta", [1e-15, 1e-6, 0.3])
def test_sharp_epsilon0_is_the_last_safe_float(algorithm, neighbours, rises, falls, epsilon, delta):
    setting = {"algorithm": algorithm, "neighbours": neighbours}
    epsilon0 = calibrate(epsilon=epsilon, delta=delta, accounting="sharp", **setting).epsilon0
    exact = curve(epsilon, epsilon0, rises, falls)
    assert exact <= delta < curve(epsilon, math.nextafter(epsilon0, math.inf), rises, falls)
    assert exact <= sharp_delta(epsilon=epsilon, epsilon0=epsilon0, **setting) <= exact * (1 + 1e-15)
    inverse = sharp_epsilon(delta=delta, epsilon0=epsilon0, **setting)
    assert curve(inverse, epsilon0, rises, falls) <= delta
    assert inverse == pytest.approx(epsilon, rel=1e-9)


@pytest.mark.parametrize("epsilon", [1e-300, 1e300])
@pytest.mark.parametrize("accounting", ["sharp", "subsampled"])
def test_any_positive_epsilon_will_do(epsilon, accounting):
    assert 0 < calibrate(epsilon=epsilon, delta=1e-300, accounting=accounting).epsilon0 < math.inf


def test_a_delta_that_underflows_is_not_reported_as_zero():
    assert sharp_delta(epsilon=1000, epsilon0=1e-9) > 0


@pytest.mark.parametrize("epsilon", [1e-4, 0.1, 0.3, 0.7, 1.0])
def test_every_formula_rounds_to_the_safe_side(epsilon):
    log, r = -mpmath.log(1e-3), 7
    spent = {
        ("continuous-greedy", "paper"): lambda e0: mpmath.expm1(e0 / 2) * (4 + log),
        ("measured-greedy", "paper"): lambda e0: e0 * (14 + 4 * log),
        ("private-greedy", "basic"): lambda e0: r * e0,
        ("private-greedy", "advanced"): lambda e0: r * e0**2 / 2 + e0 * mpmath.sqrt(2 * r * log),
        ("private-greedy", "decomposable"): lambda e0: e0 / 2 * (mpmath.e - 1) * (3 + log),
    }
    for (algorithm, accounting), cost in spent.items():
        promise = calibrate(epsilon=epsilon, delta=1e-3, algorithm=algorithm, accounting=accounting, rank=r)
        assert epsilon * (1 - 1e-14) < cost(mpmath.mpf(promise.epsilon0)) <= epsilon
    pure = calibrate(epsilon=epsilon, accounting="subsampled")
    p, a = mpmath.mpf(pure.keep_probability), mpmath.mpf(pure.epsilon0) / 2
    for loss in (-mpmath.log(1 - p), mpmath.log(1 - p + p * mpmath.exp(a))):
        assert epsilon * (1 - 1e-14) < loss <= epsilon
    assert (pure.delta, pure.monotone_only) == (0, True)


@pytest.mark.parametrize("accounting", ["best", "paper"])
def test_best_of_both_says_which_it_took(accounting):
    common = {"epsilon": 0.1, "delta": 1e-3, "algorithm": "private-greedy", "accounting": accounting}
    low, high = calibrate(**common, rank=10), calibrate(**common, rank=25)
    assert (low.accounting, low.delta, high.accounting, high.delta) == ("basic", 0, "advanced", 1e-3)
    assert high.epsilon0 > 0.1 / 25


def test_the_callers_decimal_context_changes_nothing():
    expected = calibrate(epsilon=0.1, delta=1e-3)
    with decimal.localcontext(prec=2, traps=[decimal.Inexact, decimal.FloatOperation]):
        assert calibrate(epsilon=0.1, delta=1e-3) == expected


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"epsilon": 0}, "^epsilon must be above 0"),
        ({"epsilon": math.nan}, "epsilon must be a finite number"),
        ({"epsilon": 1.5}, r"epsilon must be in \(0, 1\]"),
        ({"delta": 0}, r"^delta must be in \(0, 1\]"),
        ({"delta": 2}, r"^delta must be in \(0, 1\]"),
        ({"delta": None}, "needs a delta"),
        ({"delta": 1, "accounting": "sharp"}, "below 1"),
        ({"accounting": "basic"}, "one of paper, sharp, subsampled"),
        ({"accounting": "subsampled", "neighbours": "replace"}, "add-remove"),
        ({"neighbours": "swap"}, "one of add-remove, replace"),
        ({"algorithm": "private-greedy"}, "needs the rank"),
        ({"algorithm": "greedy"}, "^the algorithm must be one of"),
        ({"neighbours": "swap"}, "^neighbours must"),
        ({"accounting": "best"}, "^the accounting for Algorithm 1 must"),
        (
            {"epsilon": 1.5, "algorithm": "private-greedy", "accounting": "decomposable"},
            "; sharp or best accounting allows",
        ),
        ({"delta": None}, "; subsampled accounting does without"),
        ({"delta": None, "algorithm": "private-greedy"}, "; subsampled or basic accounting does without"),
        ({"algorithm": "private-cover-greedy", "rank": 2}, "needs the number of rounds,"),
        ({"algorithm": "private-greedy", "rank": 0.5}, "^the rank must"),
    ],
)
def test_bad_input_names_its_cause(settings, cause):
    with pytest.raises(InputError, match=cause):
        calibrate(**{"epsilon": 0.5, "delta": 1e-3} | settings)


@pytest.mark.parametrize("x", ["1e-70", "3e-26", "-3e-26", "1e-25", "0.5"])
def test_small_arguments_keep_fifty_digits(x):
    with safe_rounding.precisely(), mpmath.workdps(120):
        for ours, exact in (safe_rounding.log1p, mpmath.log1p), (safe_rounding.expm1, mpmath.expm1):
            assert abs(mpmath.mpf(str(ours(decimal.Decimal(x) / 3))) / exact(mpmath.mpf(x) / 3) - 1) < 1e-50


def test_the_curve_at_its_ends():
    assert sharp_delta(epsilon=0, epsilon0=2 * math.log(2)) == pytest.approx(0.5)
    assert sharp_delta(epsilon=0, epsilon0=1e4) == 1
    assert sharp_delta(epsilon=0, epsilon0=1e4, neighbours="replace") == 1
    assert sharp_epsilon(delta=sharp_delta(epsilon=0, epsilon0=1), epsilon0=1) == 0
    assert sharp_epsilon(delta=1, epsilon0=1) == 0


@pytest.mark.parametrize(("rises", "falls"), [(1, 0), (0, 1), (1, 1), (2, 3), (3, 2)])
@pytest.mark.parametrize(("epsilon", "epsilon0"), [(0, 1), (0.1, 1), (0.5, 1), (2, 1), (0.5, 1e4)])
def test_each_direction_of_the_curve(rises, falls, epsilon, epsilon0):
    exact, ours = (
        one_way(epsilon, epsilon0, rises, falls),
        one_way_delta(epsilon, epsilon0, Budgets(rises, falls)),
    )
    assert exact <= ours <= min(1, exact * (1 + 1e-15))


def test_the_inverses_of_the_curve_end_on_the_last_safe_float():
    budget = Budgets(1, 0)
    delta = curve_delta(1.0, 0.25, budget)
    curve_epsilon0.cache_clear()
    assert (curve_epsilon0(1.0, delta, budget), curve_epsilon(delta, 0.25, budget)) == (0.25, 1)


@pytest.mark.parametrize("last", [0.0, 5e-324, 0.3, sys.float_info.max])
def test_the_boundary_is_found_to_the_last_place(last):
    assert safe_rounding.boundary(lambda x: x <= last) == (last, math.nextafter(last, math.inf))


@pytest.mark.parametrize("error", ["0", "1e-60", "-1e-60"])
def test_a_number_that_may_be_either_side_of_a_float_is_rounded_past_it(error):
    with safe_rounding.precisely():
        x = 3 + decimal.Decimal(error)
        assert safe_rounding.round_down(x) == math.nextafter(3, 0)
        assert safe_rounding.round_up(x) == math.nextafter(3, 4)


def test_a_float_that_is_already_on_the_safe_side_stays():
    with safe_rounding.precisely():
        near = decimal.Decimal("1e-30")
        assert safe_rounding.round_down(3 + near) == safe_rounding.round_up(3 - near) == 3


@pytest.mark.parametrize(
    ("settings", "accounting", "delta", "monotone_only"),
    [
        ({"accounting": "basic", "delta": 0}, "basic", 0, False),
        ({"accounting": "basic", "delta": 0.5, "rank": 99}, "basic", 0, False),
        ({"accounting": "best", "rank": 99}, "basic", 0, False),
        ({"accounting": "best", "delta": 0, "rank": 99}, "basic", 0, False),
        ({"accounting": "advanced", "delta": 0.01, "neighbours": "replace"}, "advanced", 0.01, False),
        ({"accounting": "decomposable", "delta": 0.01}, "decomposable", 0.01, True),
        ({"accounting": "subsampled", "delta": 0}, "subsampled", 0, True),
    ],
)
def test_what_a_guarantee_says(settings, accounting, delta, monotone_only):
    promise = calibrate(**{"epsilon": 1, "algorithm": "private-greedy", "rank": 1} | settings)
    assert (promise.epsilon, promise.delta, promise.accounting) == (1, delta, accounting)
    assert promise.neighbours == settings.get("neighbours", "add-remove")
    assert promise.monotone_only is monotone_only


@pytest.mark.parametrize("rank", [0, 1])
def test_no_picks_are_paid_for_as_one(rank):
    promise = calibrate(epsilon=3, algorithm="private-greedy", accounting="basic", rank=rank)
    assert promise.epsilon0 == pytest.approx(3)


@pytest.mark.parametrize(
    ("function", "settings", "cause"),
    [
        (sharp_delta, {"epsilon": -0.5}, "^epsilon must be at least 0"),
        (sharp_delta, {"epsilon": math.nan}, "^epsilon must be a finite"),
        (sharp_delta, {"epsilon": 1, "epsilon0": 0}, "^epsilon0 must"),
        (sharp_delta, {"epsilon": 1, "algorithm": "private-cover-greedy"}, "^the algorithm must"),
        (sharp_delta, {"epsilon": 1, "neighbours": "swap"}, "^neighbours must"),
        (sharp_epsilon, {"delta": 0}, "^delta must"),
        (sharp_epsilon, {"delta": 0.1, "epsilon0": 0}, "^epsilon0 must"),
    ],
)
def test_bad_input_to_the_curve_names_its_cause(function, settings, cause):
    with pytest.raises(InputError, match=cause):
        function(**{"epsilon0": 1} | settings)


def test_a_condition_that_always_holds_ends_at_the_largest_float():
    assert safe_rounding.boundary(lambda x: True) == (sys.float_info.max, math.inf)


def test_best_takes_no_delta_that_buys_nothing(monkeypatch):
    monkeypatch.setattr(composition, "advanced_epsilon0", lambda e, _, r: composition.basic_epsilon0(e, r))
    assert calibrate(epsilon=1, delta=0.1, algorithm="private-greedy", rank=2).delta == 0
