"""The gate, through the functions that users call. The ledger's `printed-guarantee` has the exact laws."""

import math
import warnings
from fractions import Fraction
from random import Random

import pytest

import dpsubmod as dp
from dpsubmod.algorithms.dummies import ExtensionWithDummies
from dpsubmod.algorithms.private_greedy import private_greedy
from dpsubmod.algorithms.run import integral_run
from dpsubmod.extensions import EnumeratedExtension, SampledExtension
from dpsubmod.privacy.accounting import PRIVATE_GREEDY
from dpsubmod.privacy.choices import RandomChoices
from dpsubmod.runs.gate import Gate
from dpsubmod.runs.progress import reporting
from dpsubmod.scores import FastSampledExtension, closed_form
from dpsubmod_verify.evidence.privacy.public_laws import public_law, share_of_epsilon

RUNS = [
    dp.private_continuous_greedy,
    dp.private_measured_continuous_greedy,
    dp.private_greedy,
    dp.subsample_greedy,
]
PRIVACY = {"epsilon": 1, "delta": 1e-6}
TWO = dp.UniformMatroid(2, 1)


class Unchecked(dp.Objective):
    monotone = True

    def __init__(self, rows):
        super().__init__(2, len(rows), None, 1.0)
        self.rows = rows

    def agent_value(self, agent, subset):
        return max((self.rows[agent][u] for u in subset), default=0.0)


@pytest.mark.parametrize("run", RUNS)
def test_a_value_out_of_range_counts_as_the_bound_and_warns_once(run):
    def law(value):
        return public_law(lambda: run(Unchecked([[0, 1], [value, 0], [value, 0]]), TWO, **PRIVACY))

    assert law(5000) == law(1) != law(0.999)
    with pytest.warns(UserWarning, match="clipped") as caught:
        assert run(Unchecked([[5000, 0], [math.nan, -3]]), TWO, **PRIVACY).private
    assert len(caught) == 1


def test_the_warning_names_the_callers_line():
    with pytest.warns(UserWarning, match="clipped") as caught:
        dp.private_greedy(Unchecked([[2, 0]]), TWO, **PRIVACY)
    assert caught[0].filename == __file__


@pytest.mark.parametrize("run", RUNS)
def test_honest_agents_cause_no_warning(run):
    with warnings.catch_warnings(action="error"):
        assert run(Unchecked([[1 / 3, 1], [0.1, 0.7]]), dp.UniformMatroid(2, 2), **PRIVACY).private


@pytest.mark.parametrize("neighbours", ["add-remove", "replace"])
@pytest.mark.parametrize(
    ("accounting", "lie", "truth"),
    [("sharp", [1, 0, 0, 0], [1, 1, 1, 1]), ("basic", [0, 1, 0, 1], [0, 1, 0, 0])],
    ids=["falls though monotone", "rises twice"],
)
def test_an_agent_has_the_budgets_of_one_who_is_added(accounting, lie, truth, neighbours):
    def law(values):
        """Her value depends on how many of the elements 0, 1 and 2 are chosen."""
        f = dp.SetFunctions([lambda S: values[len(S - {3})]], elements=4, monotone=True)
        settings = PRIVACY | {"accounting": accounting, "neighbours": neighbours}
        return public_law(lambda: dp.private_greedy(f, dp.UniformMatroid(4, 3), **settings))

    assert law(lie) == law(truth)


def test_a_function_out_of_range_is_clipped_in_private_and_refused_elsewhere():
    f = dp.SetFunctions([lambda S: 7 * len(S)], elements=2, monotone=True)
    with pytest.warns(UserWarning, match="clipped"):
        dp.private_greedy(f, TWO, **PRIVACY)
    with pytest.raises(dp.InputError, match="must be in"):
        dp.greedy(f, TWO)


def test_a_subclass_of_set_functions_is_asked_for_its_own_values():
    class Mirrored(dp.SetFunctions):
        def agent_value(self, agent, subset):
            return super().agent_value(agent, frozenset(1 - u for u in subset))

    f = Mirrored([lambda S: 0 in S], elements=2, monotone=True, counts=[10**6])
    assert dp.private_greedy(f, TWO, **PRIVACY).selected == {1}


@pytest.mark.parametrize("error", [ValueError, TypeError, OverflowError])
def test_an_agents_exception_reaches_the_caller(error):
    def broken(S):
        raise error("mine")

    with pytest.raises(error, match="mine"):
        dp.private_greedy(dp.SetFunctions([broken], elements=2, monotone=True), TWO, **PRIVACY)


def test_greedy_refuses_a_constraint_that_allows_more_picks_than_it_paid_for():
    budget = dp.OracleMatroid(lambda S: sum(10 if u == 0 else 1 for u in S) <= 10, elements=40)
    f = dp.Coverage([range(11, 40)], elements=40, counts=[1000])
    with pytest.raises(dp.InputError, match="not a matroid"):
        dp.private_greedy(f, budget, **PRIVACY)


def test_one_person_among_twenty_quadrillion_moves_the_odds_as_she_would_alone():
    def law(fans):
        f = dp.Coverage([[0, 1]] * 20 + [[0]], elements=2, counts=[10**15] * 20 + [fans])
        return public_law(lambda: dp.private_greedy(f, TWO, epsilon=1, accounting="basic"))

    assert law(1).chances[((0,),), frozenset({0})] == pytest.approx(1 / (1 + math.exp(-0.5)), abs=1e-12)
    assert all(share_of_epsilon(law(fans), law(fans + 1)) <= 0.5 for fans in range(9))


@pytest.mark.parametrize("run", RUNS)
def test_delta_of_one_is_not_called_private(run):
    f, matroid = dp.Coverage([[0]], elements=2), dp.UniformMatroid(2, 2)
    void, real = (run(f, matroid, epsilon=1, delta=delta) for delta in (1, 0.999))
    assert (void.private, real.private) == (False, True)
    assert str(void.guarantee).startswith("NOT PRIVATE, because delta = 1")
    assert "differentially private" not in str(void.guarantee)


def gate():
    return Gate(dp.Coverage([[0]], elements=2), PRIVATE_GREEDY, "sharp", "add-remove", seed=0)


def opened(picks=1):
    D = gate()
    return D.calibrate(1, 1e-6, picks=picks), D.open()[0]


START = {0: 0, 1: 0}, {0: 1, 1: 1}


def test_the_gate_allows_no_pick_beyond_those_paid_for():
    (epsilon0, paid), (_, short) = opened(2), opened(1)
    assert private_greedy(paid, dp.UniformMatroid(2, 2), epsilon0, paid).selected == {0, 1}
    with pytest.raises(RuntimeError, match="covers 1 picks"):
        private_greedy(short, dp.UniformMatroid(2, 2), epsilon0, short)


@pytest.mark.parametrize(
    "change",
    [
        lambda w, epsilon0, bound: (w, epsilon0, 1),
        lambda w, epsilon0, bound: (w, 1.01 * epsilon0, bound),
        lambda w, epsilon0, bound: (w | {"dummy": 1}, epsilon0, bound),
        lambda w, epsilon0, bound: (w | {0: 5}, epsilon0, bound),
    ],
)
def test_the_gate_draws_only_the_mechanism_that_was_paid_for(change):
    epsilon0, G = opened()
    with pytest.raises(RuntimeError, match="a pick must"):
        G.exponential_mechanism(*change(G.gains(*START), epsilon0, G.bound))


def test_a_body_cannot_stop_at_zero_gain_since_it_sees_no_gain():
    _, G = opened()
    w = G.gains(*START)
    assert w[0] is w[1]  # though one person wants element 0, and nobody wants element 1
    for look in (lambda: max(w.values()) <= 0, lambda: float(w[0]), lambda: 2 * w[0]):
        with pytest.raises(TypeError):
            look()
    with pytest.raises(RuntimeError, match="may not read"):
        G.value(START[0])


def test_an_offer_serves_one_pick():
    epsilon0, G = opened(2)
    with pytest.raises(RuntimeError, match="must follow an offer"):
        G.exponential_mechanism({0: 0, 1: 0}, epsilon0, G.bound)
    w = G.gains(*START)
    assert G.exponential_mechanism(w | {"dummy": 0.0}, epsilon0, G.bound) in (0, 1, "dummy")
    with pytest.raises(RuntimeError, match="must follow an offer"):
        G.exponential_mechanism(w, epsilon0, G.bound)
    assert G.binomial(7, Fraction(1)) == 7


@pytest.mark.parametrize(
    "steps",
    [
        "open",
        "release",
        "calibrate calibrate",
        "calibrate release",
        "calibrate open open",
        "calibrate open release release",
    ],
)
def test_each_step_works_once_and_in_order(steps):
    D, (*allowed, refused) = gate(), steps.split()
    step = {
        "calibrate": lambda: D.calibrate(1, 1e-6, picks=1),
        "open": D.open,
        "release": lambda: D.release(integral_run([], [0, 1])),
    }
    for name in allowed:
        step[name]()
    with pytest.raises(RuntimeError, match="in that order"):
        step[refused]()


def test_every_extension_and_wrapper_carries_the_bound():
    f = dp.FacilityLocation([[4, 1]], bound=4)
    plain = [closed_form(f), EnumeratedExtension(f), SampledExtension(f, [[0, 0]])]
    fast = [FastSampledExtension(f, [[0, 0]]), FastSampledExtension.drawn(f, 2, Random(0))]
    wrapped = [ExtensionWithDummies(plain[0]), reporting(plain[0], print, 1)]
    assert {G.bound for G in plain + fast + wrapped} == {4}


def test_composition_covers_one_round_of_algorithm_2():
    f, settings = dp.Coverage([], elements=2), {"epsilon": 1, "accounting": "basic"}
    assert dp.private_measured_continuous_greedy(f, TWO, rounds=1, **settings).private
    with pytest.raises(dp.InputError, match="one round only"):
        dp.private_measured_continuous_greedy(f, TWO, rounds=2, **settings)


def test_a_dummy_scores_exactly_0(monkeypatch):
    drawn_from = []
    monkeypatch.setattr(RandomChoices, "exponential_mechanism", lambda _, w, *rest: drawn_from.append(w))
    epsilon0, G = opened()
    G.exponential_mechanism(G.gains(*START) | {"dummy": 0}, epsilon0, G.bound)
    assert drawn_from == [{0: G.bound, 1: 0, "dummy": 0}]
