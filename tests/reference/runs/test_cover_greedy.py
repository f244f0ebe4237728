"""Cover greedy, as users call it. The ledger holds it to its privacy and its utility."""

import math
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import dpsubmod as dp
from dpsubmod.algorithms.cover_greedy import coarsest_cover
from dpsubmod.privacy.accounting import COVER_GREEDY
from dpsubmod.runs import private_baselines
from dpsubmod.runs.gains import exact_extension
from dpsubmod.runs.gate import Gate
from dpsubmod.scores.choose import cover_scores_of
from dpsubmod.scores.marginals import MarginalScores
from dpsubmod.scores.totals import TotalScores
from dpsubmod.scores.units import UNIT
from dpsubmod_verify.evidence.privacy.public_laws import public_law
from tests.strategies import problems


@given(problems(), st.integers(1, 4))
def test_it_rounds_the_mean_of_its_bases_and_scores_the_true_gains(problem, T):
    f, matroid = problem
    told = []
    result = dp.private_cover_greedy(
        f, matroid, epsilon=3, rounds=T, seed=0, progress=lambda *p: told.append(p)
    )
    assert told == [(t + 1, T) for t in range(T)]
    assert all(len(B) == matroid.rank and matroid.is_independent(B) for B in (*result.picks, result.selected))
    scores, y = cover_scores_of(f, T), dict.fromkeys(f.elements, Fraction(0))
    steps = dict.fromkeys(f.elements, Fraction(1, T))
    for base in result.picks:
        offer = {u: score / scores.unit for u, score in scores.offer(y, steps).items()}
        assert offer == pytest.approx(exact_extension(f).gains(y, steps), abs=1e-5)
        for u in base:
            scores.charge(u)
            y[u] += steps[u]
    assert result.y == pytest.approx(y)


def test_a_base_is_drawn_by_its_slopes_with_a_sensitivity_of_2rλ():
    f = dp.FacilityLocation([[3, 1, 0]], counts=[4], bound=3)
    law = public_law(lambda: dp.private_cover_greedy(f, dp.UniformMatroid(3, 2), epsilon=2, rounds=1))
    weights = {
        B: math.exp(2 * slopes / (2 * 12)) for B, slopes in {(0, 1): 16, (0, 2): 12, (1, 2): 4}.items()
    }
    expected = {((B,), frozenset(B)): weight / sum(weights.values()) for B, weight in weights.items()}
    assert law.chances == pytest.approx(expected)


@pytest.mark.parametrize(
    ("T", "delta", "accounting"), [(4, None, "basic"), (4, 1e-6, "basic"), (90, 1e-6, "advanced")]
)
def test_it_pays_for_its_rounds(T, delta, accounting):
    budget = {"epsilon": 2, "delta": delta, "rounds": T}
    guarantee = dp.private_cover_greedy(
        dp.Coverage([], elements=3), dp.UniformMatroid(3, 2), **budget
    ).guarantee
    assert guarantee == dp.calibrate(algorithm="private-cover-greedy", accounting="best", rank=2, **budget)
    assert guarantee == dp.calibrate(
        algorithm="private-greedy", epsilon=2, delta=delta, accounting=accounting, rank=T
    )


@pytest.mark.parametrize(
    ("score", "bound", "message"),
    [(None, 2 * UNIT, "bound"), (2 * UNIT, 4 * UNIT, "gains that were offered")],
)
def test_the_gate_stops_another_mechanism(score, bound, message):
    D = Gate(dp.Coverage([[0]], elements=2), COVER_GREEDY, "basic", "add-remove")
    epsilon0 = D.calibrate(0.5, None, picks=1)
    F, choices = D.open_for_bases(2)
    offered = {(0, 1): sum(F.gains({0: 0, 1: 0}, {0: 1, 1: 1}).values())}
    with pytest.raises(RuntimeError, match=message):
        choices.exponential_mechanism({(0, 1): score} if score else offered, epsilon0, bound)
    F.gains({0: 0, 1: 0}, {0: 1, 1: 1})
    assert choices.exponential_mechanism(offered, epsilon0, 4 * UNIT) == (0, 1)
    with pytest.raises(RuntimeError, match="covers 1 picks"):
        choices.exponential_mechanism(offered, epsilon0, 4 * UNIT)


def test_a_value_out_of_range_is_clipped_with_a_warning():
    f = dp.SetFunctions([lambda S: 50 * len(S)], elements=2, monotone=True)
    with pytest.warns(UserWarning, match="clipped"):
        dp.private_cover_greedy(f, dp.UniformMatroid(2, 1), epsilon=1)


@pytest.mark.parametrize(
    ("f", "rank", "options", "message"),
    [
        (dp.Coverage([], elements=1000), 100, {}, "limit is 100,000 independent sets"),
        (dp.Coverage([], elements=1000), 5, {}, "limit is 100,000 independent sets"),
        (dp.Coverage([], elements=30), 2, {"rounds": 10**5}, "limit is 100 independent sets"),
        (dp.SetFunctions([pytest.fail], elements=30, monotone=True), 2, {"rounds": 20}, r"2\^30 sets"),
        (dp.Coverage([], elements=3), 2, {"accounting": "sharp"}, "must be one of best, basic"),
        (dp.Coverage([], elements=3), 2, {"accounting": "advanced"}, "basic accounting does without"),
    ],
)
def test_refusals(f, rank, options, message):
    with pytest.raises(dp.InputError, match=message):
        dp.private_cover_greedy(f, dp.UniformMatroid(f.elements, rank), epsilon=1, **options)


def test_each_round_sees_the_gains_that_the_last_one_left():
    f, told = dp.Coverage([[0], [1]], elements=2, counts=[5000, 4000]), []
    options = {"epsilon": 9, "eta": 0.5, "neighbours": "replace", "seed": 0}
    result = dp.private_cover_greedy(
        f, dp.UniformMatroid(2, 1), **options, progress=lambda *p: told.append(p)
    )
    assert (result.picks, result.y, told) == (((0,), (0,)), {0: 1, 1: 0}, [(1, 2), (2, 2)])
    assert (result.guarantee.neighbours, result.private) == ("replace", False)
    g = dp.Coverage([[0, 1], [0], [1], [2]], elements=3, counts=[6000, 2000, 1000, 5000])
    assert dp.private_cover_greedy(g, dp.UniformMatroid(3, 2), **options).picks == ((0, 1), (0, 2))


def test_a_rank_of_zero_gives_the_empty_set():
    result = dp.private_cover_greedy(dp.Coverage([], elements=2), dp.UniformMatroid(2, 0), epsilon=1)
    assert result.picks == ((), (), ())


@pytest.mark.parametrize(("n", "T", "steps"), [(3, 2, 24), (3, 3, 72)])
def test_the_limits_are_just_as_stated(n, T, steps, monkeypatch):
    f, matroid = dp.SetFunctions([lambda S: 0], elements=n, monotone=True), dp.UniformMatroid(n, 2)
    monkeypatch.setattr(private_baselines, "MOST_COVER_SETS", 7)
    monkeypatch.setattr(private_baselines, "MOST_COVER_STEPS", steps)
    assert len(dp.private_cover_greedy(f, matroid, rounds=T, epsilon=1).picks) == T
    monkeypatch.setattr(private_baselines, "MOST_COVER_SETS", 6)
    with pytest.raises(dp.InputError, match=r"limit is 6 independent sets; lower the rank or .* greedy$"):
        dp.private_cover_greedy(f, matroid, rounds=T, epsilon=1)
    monkeypatch.setattr(private_baselines, "MOST_COVER_STEPS", steps - 1)
    with pytest.raises(dp.InputError, match=f"for each of {n * T} slopes"):
        dp.private_cover_greedy(f, matroid, rounds=T, epsilon=1)


def test_the_bases_keep_the_order_of_the_elements():
    matroid = dp.UniformMatroid(["z", 1, "a"], 2)
    assert coarsest_cover(matroid) == [("z", 1), ("z", "a"), (1, "a")]


def test_every_round_counts_toward_the_length_of_a_run():
    with pytest.raises(dp.InputError, match="elements x rank x rounds is 1,020,100,000"):
        dp.private_cover_greedy(
            dp.Coverage([], elements=101), dp.UniformMatroid(101, 101), rounds=10**5, epsilon=1
        )


def test_only_facility_location_and_coverage_keep_marginal_values():
    assert isinstance(cover_scores_of(dp.Coverage([], elements=2), 3), MarginalScores)
    cut = cover_scores_of(dp.DirectedCut([], elements=2), 3)
    assert (type(cut), cut.unit) == (TotalScores, 3 * UNIT)
