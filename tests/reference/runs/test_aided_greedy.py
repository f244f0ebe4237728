"""The baseline for non-monotone objectives, and its local search."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import dpsubmod as dp
from dpsubmod.algorithms.barring import Barred
from dpsubmod.algorithms.local_search import PRECISION, local_search
from dpsubmod.privacy.choices import RandomChoices
from dpsubmod.runs.gains import exact_extension
from dpsubmod_verify.law import body_of
from tests.strategies import problems


@given(problems(), st.integers(1, 4))
def test_no_direction_rises_from_the_local_optimum_and_the_result_is_no_worse(problem, T):
    f, matroid = problem
    F = exact_extension(f)
    z = local_search(F, matroid, T, RandomChoices(0)).y
    slope = {u: F.value({**z, u: 1}) - F.value({**z, u: 0}) for u in z}
    sets = list(matroid.independent_sets())
    for S in sets:
        assert sum(((u in S) - z[u]) * slope[u] for u in z) <= PRECISION * max(map(f, sets)) + 1e-12
    result = dp.aided_measured_continuous_greedy(f, matroid, rounds=T, seed=0)
    assert F.value(result.y) >= F.value(z) - 1e-12
    assert matroid.is_independent(result.selected)
    assert result.guarantee is None


def test_a_barred_element_is_free_after_the_switch():
    F = Barred(exact_extension(dp.Coverage([["a"]], elements="ab")), frozenset("ab"), picks=4)
    run = body_of("measured-greedy", F, dp.UniformMatroid("ab", 2), epsilon0=float("inf"), rounds=3)(
        RandomChoices(0)
    )
    assert run.picks == [[None, None], [None, None], ["a", "b"]]
    assert run.y["a"] == Fraction(1, 3)


@pytest.mark.parametrize("options", [{}, {"gains": "enumerated"}, {"samples": 200}])
def test_it_takes_all_of_one_arc_where_measured_steps_stop_short(options):
    f, matroid = dp.DirectedCut([[("a", "b", 1)]], elements="ab"), dp.UniformMatroid("ab", 1)
    assert dp.aided_measured_continuous_greedy(f, matroid, rounds=8, seed=1, **options).y == {"a": 1, "b": 0}
    assert dp.measured_continuous_greedy(f, matroid, rounds=8, seed=1, **options).y["a"] < 0.66
