"""`maximize`: what it chooses, what it spends, and that the data cannot steer it."""

from dataclasses import replace
from itertools import product

import networkx as nx
import numpy as np
import pytest

import dpsubmod as dp
from dpsubmod.privacy.choices import RandomChoices
from dpsubmod.runs import auto, draw_limits
from dpsubmod.runs.table import ALGORITHMS
from dpsubmod_verify.evidence.privacy.public_laws import public_law, share_of_epsilon

N = 4000  # too many for one draw over all sets, even at rank 2
COVERAGE = dp.Coverage([[0, 1], [2], [3, 4]], elements=N, counts=[50, 20, 9])
CUT = dp.DirectedCut([[(0, 1, 1)]], elements=N, counts=[50])
PLAIN = dp.UniformMatroid(N, 4)
RISING, FALLING = {(): 0, (0,): 1}, {(): 1, (0,): 0}


def blocks(*capacities, n=N):
    return dp.PartitionMatroid([range(n // 2), range(n // 2, n)], capacities)


def picked(result):
    return result.algorithm, result.rounds, result.guarantee.accounting


@pytest.mark.parametrize(
    ("f", "matroid", "settings", "expected"),
    [
        (COVERAGE, PLAIN, {}, ("private-greedy", None, "subsampled")),
        (COVERAGE, PLAIN, {"delta": 0.4}, ("private-greedy", None, "subsampled")),
        (COVERAGE, dp.UniformMatroid(N, 1), {}, ("private-exhaustive", None, "basic")),
        (COVERAGE, dp.UniformMatroid(N, 1), {"prior": CUT}, ("private-greedy", None, "subsampled")),
        (COVERAGE, blocks(1, 1), {}, ("continuous-greedy", 3, "subsampled")),
        (COVERAGE, blocks(2, 1), {}, ("continuous-greedy", 2, "subsampled")),
        (COVERAGE, blocks(2, 2), {}, ("private-greedy", None, "subsampled")),
        (COVERAGE, PLAIN, {"neighbours": "replace"}, ("private-greedy", None, "basic")),
        (COVERAGE, PLAIN, {"neighbours": "replace", "delta": 1}, ("private-greedy", None, "basic")),
        (COVERAGE, PLAIN, {"neighbours": "replace", "delta": 1e-3}, ("private-greedy", None, "sharp")),
        (COVERAGE, blocks(1, 1), {"neighbours": "replace"}, ("private-greedy", None, "basic")),
        (COVERAGE, PLAIN, {"rounds": 5}, ("continuous-greedy", 5, "subsampled")),
        (COVERAGE, blocks(1, 1), {"eta": 0.25}, ("continuous-greedy", 4, "subsampled")),
        (COVERAGE, PLAIN, {"accounting": "paper", "delta": 1e-6}, ("continuous-greedy", 1, "paper")),
        (CUT, PLAIN, {}, ("measured-greedy", 1, "basic")),
        (CUT, blocks(20, 20), {"delta": 1e-3}, ("measured-greedy", 1, "sharp")),
        (CUT, blocks(1, 1), {"delta": 1e-6, "rounds": 2}, ("measured-greedy", 2, "sharp")),
        (CUT, dp.MatroidIntersection([PLAIN, blocks(2, 2)]), {}, ("private-greedy", None, "basic")),
    ],
)
def test_what_it_picks(f, matroid, settings, expected):
    result = dp.maximize(f, matroid, epsilon=0.5, **settings)
    assert picked(result) == expected
    assert result.private
    assert result.because
    assert matroid.is_independent(result.selected)
    assert (result.guarantee.epsilon, result.guarantee.delta <= settings.get("delta", 0)) == (0.5, True)


def test_it_answers_every_kind_of_problem_within_the_budget():
    n = 30
    objectives = [
        dp.Coverage([[0, 1], [2]], elements=n),
        dp.DirectedCut([[(0, 1, 1)]], elements=n),
        dp.SetFunctions([lambda S: 0 in S], elements=n, monotone=False),
        dp.LowSensitivity(lambda S: len(S) ** 0.5, elements=n, sensitivity=1, monotone=True),
        dp.LowSensitivity(lambda S: len(S) * (n - len(S)), elements=n, sensitivity=1, monotone=False),
    ]
    matroids = dp.UniformMatroid(n, 0), blocks(1, 1, n=n), blocks(5, 4, n=n)
    for f, matroid, delta, neighbours in product(objectives, matroids, (None, 1e-9, 1), (None, "replace")):
        result = dp.maximize(f, matroid, epsilon=5, delta=delta, neighbours=neighbours)
        assert result.private
        assert (result.guarantee.epsilon, result.guarantee.neighbours) == (5, neighbours or "add-remove")
        assert result.guarantee.delta <= (delta or 0)


def test_monotone_agents_get_a_full_set_however_few_they_are():
    f, matroid = dp.Coverage([], elements=4), dp.UniformMatroid(4, 3)
    law = public_law(lambda: dp.maximize(f, matroid, epsilon=1))
    assert [len(selected) for _, selected in law.chances] == [3] * 4


def test_a_table_that_is_monotone_by_chance_changes_nothing():
    both = dp.MatroidIntersection([dp.UniformMatroid(40, 9), dp.UniformMatroid(40, 9)])
    for matroid in dp.UniformMatroid(40, 9), both:
        first, second = (
            dp.maximize(dp.ValueTable(tables, elements=40), matroid, epsilon=1, delta=1e-6)
            for tables in ([RISING], [RISING, FALLING])
        )
        assert (first.because, first.guarantee) == (second.because, second.guarantee)


def test_a_noisy_count_decides_between_the_one_draw_and_greedy():
    def run(people, **settings):
        f = dp.Coverage([[0]], elements=40, counts=[people])
        return dp.maximize(f, dp.UniformMatroid(40, 3), epsilon=1, seed=1, **settings)

    few, many = run(10), run(10**7)
    assert (few.algorithm, many.algorithm) == ("private-exhaustive", "private-greedy")
    assert few.guarantee.epsilon == many.guarantee.epsilon == 1
    assert few.guarantee.epsilon0 == pytest.approx(2 * 0.98)
    # The one draw spends no δ, but the choice could have gone to an algorithm that does.
    assert run(10, delta=0.01, neighbours="replace").guarantee.delta == 0.01


def test_the_count_is_paid_for(monkeypatch):
    """The exact law of the choice and the run together, with the limits lowered so that it can be walked."""
    monkeypatch.setattr(draw_limits, "CHEAP_MULTIPLE", 0)
    monkeypatch.setattr(auto, "COUNT_SHARE", 0.5)
    monkeypatch.setattr(draw_limits, "VALUES_FROM_A_TABLE", 30)

    def run(fans):
        f = dp.Coverage([[0], [1]], elements=2, counts=[fans, 9])
        result = dp.maximize(f, dp.UniformMatroid(2, 1), epsilon=1)
        return replace(result, picks=(result.algorithm, *result.picks))

    def law(fans):
        return public_law(lambda: run(fans))

    assert {picks[0] for picks, _ in law(0).chances} == {"private-exhaustive", "private-greedy"}
    # Either half alone can lose at most 0.5.
    assert 0.5 < share_of_epsilon(law(0), law(1)) <= 1


@pytest.mark.parametrize("monotone", [True, False])
def test_a_users_function_or_oracle_is_not_called_far_more_often_than_by_greedy(monotone):
    calls = []

    def noted(answer):
        calls.append(answer)
        return answer

    n, r = 30, 4
    own = dp.SetFunctions([lambda S: noted(0 in S)], elements=n, monotone=monotone)
    built_in = dp.Coverage([[0]], elements=n) if monotone else dp.DirectedCut([[(0, 1, 1)]], elements=n)
    oracle = dp.OracleMatroid(lambda S: noted(len(S) <= r), elements=n)
    for f, matroid in (own, dp.UniformMatroid(n, r)), (built_in, oracle):
        calls.clear()
        dp.maximize(f, matroid, epsilon=5)
        assert len(calls) < 8 * n * r


def test_a_slow_draw_is_made_only_where_it_gains(monkeypatch):
    monkeypatch.setattr(draw_limits, "QUICK_SETS", 0)

    def picked_for(f, **settings):
        return dp.maximize(f, dp.UniformMatroid(24, 3), epsilon=1, seed=1, **settings).algorithm

    coverage = dp.Coverage([[0]], elements=24)
    assert picked_for(coverage) == "private-greedy"
    assert picked_for(coverage, neighbours="replace") == "private-exhaustive"
    assert picked_for(cut_of(nx.cycle_graph(24), 1)) == "private-exhaustive"
    assert picked_for(cut_of(nx.cycle_graph(24), 1000)) == "measured-greedy"


@pytest.mark.parametrize(
    "f", [COVERAGE, CUT, dp.LowSensitivity(len, elements=N, sensitivity=1, monotone=True)]
)
def test_one_round_is_a_remedy_that_works(f):
    with pytest.raises(dp.InputError, match="rounds=1"):
        dp.maximize(f, PLAIN, epsilon=1, neighbours="replace", rounds=2)
    assert dp.maximize(f, PLAIN, epsilon=1, neighbours="replace", rounds=1).private


def test_a_random_choice_does_not_publish_elements_that_were_read_from_the_data():
    f = dp.DirectedCut(nx.Graph([("a", "b")]))
    with pytest.raises(dp.InputError, match="elements="):
        dp.maximize(f, dp.UniformMatroid(f.elements, 1), algorithm="random")


def test_it_never_refuses_for_line_3s_samples():
    f = dp.SetFunctions([lambda S: 0 in S], elements=60, monotone=False)
    result = dp.maximize(f, dp.UniformMatroid(60, 2), epsilon=1, delta=1e-6, rounds=9)
    assert "samples" in result.because[0]


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({}, "auto needs epsilon="),
        ({"epsilon": -1}, "epsilon must be above 0"),
        ({"epsilon": 1, "delta": 2}, "delta must be in"),
        ({"epsilon": 1, "neighbours": "swap"}, "neighbours must be one of"),
        ({"epsilon": 1, "accounting": "sharp"}, "needs a delta"),
        ({"epsilon": 1, "round": 2}, "does not take round="),
        ({"epsilon": 1, "rounds": 2}, "needs a delta= below 1, or rounds=1"),
        ({"epsilon": 1, "delta": np.zeros(2)}, "delta must be a finite number"),
        ({"epsilon": 1, "prior": COVERAGE}, "takes no prior="),
        ({"epsilon": 1, "algorithm": "greedy"}, "greedy does not take epsilon="),
        ({"epsilon": 1, "algorithm": "private-aided-continuous-greedy"}, "needs delta="),
        (
            {"epsilon": 1, "algorithm": "measured-greedy", "accounting": "basic"},
            "one round only; give rounds=1",
        ),
    ],
)
def test_a_setting_is_used_or_refused(settings, cause):
    with pytest.raises(dp.InputError, match=cause):
        dp.maximize(CUT, PLAIN, **settings)


@pytest.mark.parametrize("name", ALGORITHMS)
def test_every_algorithm_runs_by_its_name(name):
    budget = {"epsilon": 1, "delta": 1e-6} if ALGORITHMS[name].takes("epsilon") else {}
    result = dp.maximize(dp.Coverage([[0]], elements=3), dp.UniformMatroid(3, 2), algorithm=name, **budget)
    assert (result.algorithm, result.because, result.private) == (name, (), bool(budget) or name == "random")


def test_names_stay_text_in_a_notebook():
    f = dp.Coverage([["<b>"]], elements=["<b>"])
    page = dp.maximize(f, dp.UniformMatroid(f.elements, 1), epsilon=900)._repr_html_()
    assert "&lt;b&gt;" in page
    assert "<b>" not in page


def cut_of(graph, people):
    arcs = [[(u, v, 1), (v, u, 1)] for u, v in graph.edges]
    return dp.DirectedCut(arcs, elements=len(graph), counts=[people] * len(arcs))


def test_a_small_cut_with_one_person_a_tie_comes_near_greedy(monkeypatch):
    """The exact mean, from the scores that reach the sampler."""
    means = []

    def mean_score(self, scores, epsilon0, bound):
        values = np.array(list(scores.values())) / bound
        means.append(np.average(values, weights=np.exp(epsilon0 / 2 * (values - values.max()))))
        return 0

    monkeypatch.setattr(RandomChoices, "exponential_mechanism", mean_score)
    f, matroid = cut_of(nx.karate_club_graph(), 1), dp.UniformMatroid(34, 5)
    dp.maximize(f, matroid, epsilon=1, delta=1e-6)
    _of_the_count, mean = means
    assert mean / 78 == pytest.approx(0.668, abs=0.001)
    assert mean >= 0.9 * f(dp.greedy(f, matroid).selected)


def test_a_cut_with_too_many_sets_for_one_draw_gets_two_while_its_people_are_few():
    def run(people, **settings):
        f = cut_of(nx.star_graph(79), people)
        return dp.maximize(f, dp.UniformMatroid(80, 4), epsilon=1, seed=1, **settings)

    assert "2 draws" in run(1).because[0]
    assert run(1).guarantee.epsilon0 == pytest.approx(0.98)
    assert run(10**4).algorithm == "measured-greedy"
    assert run(1, delta=1e-6).guarantee.delta == 1e-6


def test_a_large_cut_with_many_people_comes_near_greedy():
    """Seeded. The mean is four standard errors above the target, so it would fall short about once in 10⁴."""
    f, matroid = cut_of(nx.gnm_random_graph(300, 1500, seed=1), 100), dp.UniformMatroid(300, 15)
    values = [f(dp.maximize(f, matroid, epsilon=1, delta=1e-6, seed=seed).selected) for seed in range(10)]
    shares = np.array(values) / f(dp.greedy(f, matroid).selected)
    assert shares.mean() - 4 * shares.std(ddof=1) / len(shares) ** 0.5 >= 0.95
