"""The one draw and the private aided algorithm. The ledger has their privacy and utility."""

import math
from fractions import Fraction
from unittest.mock import Mock

import pytest

import dpsubmod as dp
from dpsubmod.algorithms.private_local_search import private_local_search
from dpsubmod.algorithms.run import integral_run
from dpsubmod.privacy.accounting import SET_DRAWS
from dpsubmod.privacy.choices import RandomChoices, seed_for_part
from dpsubmod.runs import gate, problem, rivals
from dpsubmod_verify.evidence.privacy.public_laws import public_law, share_of_epsilon

TWO = dp.UniformMatroid("ab", 1)
DECOY = dp.DirectedCut([[("a", "b", 1)], [("b", "a", 1)], [("c", "a", 1)]], elements="abc")


@pytest.mark.parametrize(
    ("f", "neighbours", "odds"),
    [
        (dp.FacilityLocation([[4, 0]], elements="ab", bound=4), "add-remove", math.exp(0.5)),
        (dp.FacilityLocation([[4, 0]], elements="ab", bound=4), "replace", math.exp(0.25)),
        (
            dp.SetFunctions([lambda S: 9 * ("a" in S)], elements="ab", monotone=True),
            "add-remove",
            math.exp(0.5),
        ),
        (
            dp.LowSensitivity(lambda S: "a" in S, elements="ab", sensitivity=1, monotone=True),
            "add-remove",
            math.exp(0.25),
        ),
    ],
)
def test_the_odds_of_the_one_draw(f, neighbours, odds):
    law = public_law(lambda: dp.private_exhaustive(f, TWO, epsilon=0.5, delta=0.1, neighbours=neighbours))
    chance = {"".join(selected): p for (_, selected), p in law.chances.items()}
    assert chance == pytest.approx({"": 1 / (2 + odds), "a": odds / (2 + odds), "b": 1 / (2 + odds)})
    assert law[1:] == (0.5, 0)


def test_too_many_sets_are_refused_at_once():
    with pytest.raises(dp.InputError, match="at most 1,000,000"):
        dp.private_exhaustive(dp.Coverage([], elements=100), dp.UniformMatroid(100, 30), epsilon=1)


def test_two_draws_offer_each_set_once_and_share_epsilon():
    matroid = dp.UniformMatroid(4, 3)

    def law(people):
        f = dp.DirectedCut([[(0, 1, 1)], [(2, 3, 1)]], elements=4, counts=[0, people])
        return public_law(lambda: dp.private_exhaustive(f, matroid, epsilon=0.5, draws=2))

    chance = {selected: p for (_, selected), p in law(0).chances.items()}
    # With nobody there, each draw is uniform on the 1 + 4 + 6 sets of at most two elements.
    assert chance[frozenset()] == pytest.approx(1 / 11**2)
    assert set(chance) == set(matroid.independent_sets())
    assert 0.5 < share_of_epsilon(law(30), law(31)) <= 1


def test_a_move_stays_adds_deletes_or_swaps():
    class Scripted(list):
        def draw(self, offers):
            self.append({*offers, *((*S, u) for S in offers for u in offers[S])})
            return ("a",) if len(self) == 1 else ("a", "b")

    offered = Scripted()
    visited = private_local_search(offered, dp.UniformMatroid("abc", 2), 3)
    assert visited == [(), ("a",), ("a", "b"), ("a", "b")]
    assert [sorted(map("".join, sets)) for sets in offered[1:]] == [
        ["", "a", "ab", "ac", "b", "c"],
        ["a", "ab", "ac", "b", "bc"],
    ]


def test_the_aided_algorithms_parts_stay_within_the_budget(monkeypatch):
    paid = []

    def noted(*arguments, **budget):
        paid.append(budget)
        return guarantee_for(*arguments, **budget)

    guarantee_for = gate.guarantee_for
    monkeypatch.setattr(gate, "guarantee_for", noted)
    made = []
    result = dp.private_aided_continuous_greedy(
        DECOY,
        dp.UniformMatroid("abc", 2),
        epsilon=0.7,
        delta=1e-5,
        rounds=4,
        progress=lambda *p: made.append(p),
    )
    assert [budget["picks"] for budget in paid] == [8, 8, 1]
    assert 0.7 - 1e-15 < sum(Fraction(budget["epsilon"]) for budget in paid) <= 0.7
    assert sum(Fraction(budget["delta"] or 0) for budget in paid) <= 1e-5
    assert (result.guarantee.epsilon, result.guarantee.delta, result.private) == (0.7, 5e-6, True)
    assert made == [(k, 16) for k in range(1, 17)]


def test_the_aid_keeps_algorithm_2_from_the_decoy():
    f, matroid = DECOY.with_counts([101_000, 100_000, 100_000]), dp.UniformMatroid("abc", 2)

    def mean(algorithm, **settings):
        runs = (algorithm(f, matroid, epsilon=1, delta=1e-6, rounds=8, seed=k, **settings) for k in range(40))
        return sum(f(run.selected) for run in runs) / 40 / f("bc")

    assert mean(dp.private_aided_continuous_greedy) > 0.6
    assert mean(dp.private_measured_continuous_greedy, accounting="sharp") < 0.55


def test_no_draw_goes_beyond_those_paid_for():
    D = gate.Gate(DECOY, SET_DRAWS, "basic", "add-remove")
    D.calibrate(1, None, picks=1)
    with pytest.raises(RuntimeError, match="covers 1 picks"):
        private_local_search(D.open_for_sets(), dp.UniformMatroid("abc", 2), 2)


@pytest.mark.parametrize("delta", [None, 0, 1])
def test_the_aided_algorithm_needs_a_delta(delta):
    with pytest.raises(dp.InputError, match="delta"):
        rivals.private_aided_continuous_greedy(DECOY, dp.UniformMatroid("abc", 2), epsilon=1, delta=delta)


@pytest.mark.parametrize(
    ("rank", "options", "cause"),
    [
        (2, {"draws": 0}, "^draws must"),
        (2, {"draws": 3}, "^draws must"),
        (1, {"draws": 2}, "^draws must"),
        (2, {"bases_only": 1}, "^bases_only must"),
        (2, {"bases_only": True, "draws": 2}, "is for one draw"),
        (2, {"delta": 2}, "^delta must"),
    ],
)
def test_a_bad_option_of_the_draw_is_named(rank, options, cause):
    with pytest.raises(dp.InputError, match=cause):
        dp.private_exhaustive(DECOY, dp.UniformMatroid("abc", rank), epsilon=1, **options)


@pytest.mark.parametrize(("draws", "candidates"), [(1, 1 + 3 + 3), (2, 1 + 3)])
def test_a_draw_takes_just_as_many_candidates_as_it_says(draws, candidates, monkeypatch):
    matroid = dp.UniformMatroid("abc", 2)
    monkeypatch.setattr(rivals, "MOST_SETS", candidates)
    assert dp.private_exhaustive(DECOY, matroid, epsilon=1, draws=draws).private
    monkeypatch.setattr(rivals, "MOST_SETS", candidates - 1)
    with pytest.raises(dp.InputError, match=f"at most {candidates - 1} "):
        dp.private_exhaustive(DECOY, matroid, epsilon=1, draws=draws)


def test_the_draw_takes_a_seed_and_reports_its_progress():
    nobody, matroid, told = dp.Coverage([], elements=99), dp.UniformMatroid(99, 1), Mock()
    first, again, other = (
        dp.private_exhaustive(nobody, matroid, epsilon=1, seed=seed, progress=told) for seed in (0, 0, 1)
    )
    assert first == again != other
    assert not first.private
    told.assert_called_with(100, 100)


def aided(**options):
    return dp.private_aided_continuous_greedy(
        DECOY, dp.UniformMatroid("abc", 2), **{"epsilon": 1, "delta": 1e-6} | options
    )


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"epsilon": 0}, "^epsilon must"),
        ({"delta": 2}, "^delta must"),
        ({"seed": 0.5}, "^the seed must"),
        ({"rounds": 2001}, "at most 2,000 rounds"),
        ({"samples": 10**9}, "s = 1,000,000,000 "),
    ],
)
def test_a_bad_option_of_the_aided_algorithm_is_named(options, cause):
    with pytest.raises(dp.InputError, match=cause):
        aided(**options)


def test_the_search_counts_toward_the_length_of_an_aided_run(monkeypatch):
    monkeypatch.setattr(problem, "MOST_SCORES", 3 * 2 * 4)
    with pytest.raises(dp.InputError, match=f"is {3 * 2 * (2 + 1) * 4},"):
        aided(eta=0.25)


def test_each_part_of_a_seeded_run_gets_a_seed_of_its_own(monkeypatch):
    source = Mock(wraps=RandomChoices)
    monkeypatch.setattr(gate, "RandomChoices", source)

    def seeds(seed):
        source.reset_mock()
        assert aided(seed=seed, rounds=1).private == (seed is None)
        return [call.args[0] for call in source.call_args_list]

    assert seeds(None) == [None] * 3
    assert seeds(0) == seeds(0)
    assert len({None, *seeds(0), *seeds(1)}) == 7
    assert seed_for_part(0, "one") != seed_for_part(0, "another")


def test_a_long_search_spends_its_half_of_delta():
    assert aided(delta=0.5, rounds=4).guarantee.delta == 0.5


def test_the_last_draw_is_among_a_step_of_the_search_its_end_and_the_climb(monkeypatch):
    steps = [(), ("a",), ("a", "b"), ("b",)]
    monkeypatch.setattr(rivals, "private_local_search", lambda *_: steps)

    def climb(D, matroid, *, epsilon, delta, **_):
        D.calibrate(epsilon, delta, picks=1)
        D.open(1, 1)
        return integral_run(["c"], matroid.elements)

    monkeypatch.setattr(rivals, "algorithm_2", climb)
    nobody, matroid = DECOY.with_counts([0] * 3), dp.UniformMatroid("abc", 2)
    law = public_law(lambda: dp.private_aided_continuous_greedy(nobody, matroid, epsilon=1, delta=1e-6))
    chance = {"".join(sorted(selected)): 9 * p for (_, selected), p in law.chances.items()}
    assert chance == pytest.approx({"": 1, "a": 1, "ab": 1, "b": 3, "c": 3})
