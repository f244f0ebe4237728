"""The totals of sets in whole units, and the list of all independent sets."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dpsubmod as dp
from dpsubmod.scores import IndependentSets, all_sets, arrays, best_set, totals_of
from dpsubmod.scores.units import UNIT
from tests import strategies
from tests.reference.scores.strategies import NAMED


def all_of(matroid):
    return IndependentSets.up_to(10**6, matroid)


@settings(max_examples=40)
@given(st.integers(0, 6).flatmap(strategies.matroids))
def test_the_sets_are_the_matroids_in_its_order(matroid):
    expected = list(matroid.independent_sets())
    assert list(IndependentSets.up_to(len(expected), matroid)) == expected
    assert IndependentSets.up_to(len(expected) - 1, matroid) is None


def test_an_oracle_that_is_no_matroid_is_asked_about_every_set():
    # {0} and {1} can take the same elements, but only {0, 2} can take 3.
    largest = [{0, 2, 3}, {1, 2}, {1, 3}]
    family = dp.OracleMatroid(lambda S: any(S <= L for L in largest), elements=4)
    assert list(all_of(family)) == list(family.independent_sets())


def test_sets_with_the_same_span_share_one_question(monkeypatch):
    matroid, asked = dp.PartitionMatroid([range(k, 12, 3) for k in range(3)], [1] * 3, elements=12), []
    addable = matroid.addable
    monkeypatch.setattr(matroid, "addable", lambda S: asked.append(S) or addable(S))
    assert list(all_of(matroid)) == list(matroid.independent_sets())
    assert len(asked) <= 1 + 12 + 3 * 8 < 1 + 12 + 48


@pytest.mark.parametrize("n", [127, 128, 129])
def test_positions_at_the_edge_of_a_byte(n):
    assert list(all_of(dp.UniformMatroid(n, 1))) == [set(), *({u} for u in range(n))]


@pytest.mark.parametrize("objectives", [*NAMED, strategies.objectives])
@settings(max_examples=15)
@given(data=st.data())
def test_each_person_adds_her_own_value_rounded_down(objectives, data):
    f = data.draw(st.integers(0, 4).flatmap(objectives))
    f = f.with_counts([min(count, 10**15 - 1) for count in f.counts])
    sets, totals = all_of(dp.UniformMatroid(f.elements[::-1], 3)), totals_of(f)
    everyone = totals.of_all(sets)
    assert everyone == [totals.of(S) for S in sets]
    assert {type(total) for total in everyone} == {int}
    assert not totals.clipped
    for S in sets:
        outside = [u for u in f.elements if u not in S]
        assert totals.with_each(S, outside) == {u: totals.of(S | {u}) for u in outside}
    for agent in range(len(f.counts)):
        more = totals_of(f.with_counts([count + (k == agent) for k, count in enumerate(f.counts)]))
        for S, without, within in zip(sets, everyone, more.of_all(sets), strict=True):
            assert 0 <= within - without <= UNIT
            assert within - without == pytest.approx(f.agent_value(agent, S) / f.bound * UNIT, abs=20)
    assert f(best_set(f, sets)) == pytest.approx(max(map(f, sets)), rel=1e-12)


def test_whatever_a_person_returns_she_adds_between_0_and_one_unit():
    answers = [math.nan, math.inf, -3, "1"]
    f = dp.SetFunctions([lambda S: answers[len(S)], lambda S: 0.5], elements=3, monotone=False)
    sets, totals = all_of(dp.UniformMatroid(3, 3)), totals_of(f)
    assert totals.of_all(sets) == [UNIT // 2 + UNIT * (len(S) == 1) for S in sets]
    assert totals.clipped


def test_a_low_sensitivity_total_is_in_units_of_the_sensitivity():
    f = dp.LowSensitivity(lambda S: 7 * len(S) - 1, elements=1, sensitivity=3, monotone=True)
    assert totals_of(f).of_all(all_of(dp.UniformMatroid(1, 1))) == [-UNIT // 3, 2 * UNIT]


def test_the_best_set_is_not_rounded_to_units():
    f = dp.FacilityLocation([[1e-3, 2e-3]], bound=1e9)
    assert best_set(f, all_of(dp.UniformMatroid(2, 1))) == {1}


@pytest.mark.parametrize(
    "f",
    [
        dp.FacilityLocation(np.random.default_rng(0).random((300, 4))[:, [0, 1, 2, 1, 3]]),
        dp.Coverage([[0, 1], [1, 4], [3]], elements=5),
        dp.DirectedCut([[(0, 1, 0.5), (3, 4, 0.25)], [(1, 0, 1)]], elements=5),
        dp.SetFunctions([lambda S: len(S) / 5], elements=5, monotone=True),
    ],
)
def test_small_parts_change_no_total_and_progress_reaches_the_end(f, monkeypatch):
    sets, calls = all_of(dp.UniformMatroid(5, 3)), []
    expected = [totals_of(f).of(S) for S in sets]
    monkeypatch.setattr(all_sets, "FLAGS_AT_ONCE", 15)
    monkeypatch.setattr(arrays, "CACHED_ENTRIES", 1)
    assert totals_of(f).of_all(sets, lambda *call: calls.append(call)) == expected
    assert calls == sorted(calls)
    assert len(calls) > 3
    assert calls[-1] == (26, 26)


def test_a_function_is_asked_for_each_addition_and_its_progress_is_told():
    f, told = dp.SetFunctions([lambda S: sum(S) / 4], elements=3, monotone=True), []
    assert totals_of(f).with_each(frozenset({1}), [0, 2]) == {0: UNIT // 4, 2: 3 * UNIT // 4}
    assert best_set(f, all_of(dp.UniformMatroid(3, 1)), lambda *call: told.append(call)) == {2}
    assert told == [(done, 4) for done in range(1, 5)]


def test_the_total_of_a_huge_crowd_is_exact():
    f = dp.SetFunctions([lambda S: 1, lambda S: 1 / UNIT], elements=1, monotone=True, counts=[10**15, 1])
    assert totals_of(f).of(frozenset()) == 10**15 * UNIT + 1


def test_a_later_value_in_range_does_not_undo_the_warning():
    totals = totals_of(dp.SetFunctions([lambda S: 7 * len(S)], elements=1, monotone=True))
    assert (totals.of(frozenset({0})), totals.of(frozenset()), totals.clipped) == (UNIT, 0, True)


def test_a_table_answers_without_a_call_for_each_person(monkeypatch):
    monkeypatch.setattr(dp.Coverage, "agent_value", None)
    assert totals_of(dp.Coverage([[0]], elements=1)).of(frozenset({0})) == UNIT


@pytest.mark.parametrize("n", range(4))
def test_the_limit_on_the_number_of_sets_is_exact(n):
    free = dp.UniformMatroid(n, n)
    assert len(IndependentSets.up_to(2**n, free)) == 2**n
    assert IndependentSets.up_to(2**n - 1, free) is None


def test_all_totals_of_a_huge_crowd_are_exact_in_parts_of_one_set(monkeypatch):
    monkeypatch.setattr(all_sets, "FLAGS_AT_ONCE", 1)
    f = dp.FacilityLocation([[1] * 5, [u / UNIT for u in range(5)]], counts=[10**15, 1])
    sets = all_of(dp.UniformMatroid(5, 2))
    assert totals_of(f).of_all(sets) == [10**15 * UNIT + max(S) if S else 0 for S in sets]
