import math
from collections import Counter
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st

import dpsubmod as dp
from tests.strategies import objectives


@given(st.integers(0, 5).flatmap(objectives))
def test_every_agent_is_submodular_bounded_and_as_monotone_as_declared(f):
    for agent in range(len(f.counts)):
        alone = f.with_counts([int(k == agent) for k in range(len(f.counts))])
        assert dp.find_submodularity_violation(alone, f.elements) is None
        assert dp.find_range_violation(alone, f.elements, bound=f.bound) is None
        assert not f.monotone or dp.find_monotonicity_violation(alone, f.elements) is None


@pytest.mark.parametrize("table", [list, np.array])
def test_facility_location_takes_each_agents_best(table):
    f = dp.FacilityLocation(table([[0.5, 0.25], [0, 1]]), elements="xy", counts=[2, 3])
    assert [f(S) for S in ("", "x", "y", "xy")] == [0, 1, 3.5, 4]


def test_one_persons_rows_count_once():
    f = dp.FacilityLocation([[1, 0], [0, 1], [1, 0], [0.5, 0], [0.5, 1]], people="pqppp")
    assert (f([0]), f([1]), f([0, 1])) == (0.75, 1.25, 1.875)
    assert list(f.row_weights()) == [0.25, 1, 0.25, 0.25, 0.25]
    assert f.with_counts([0, 1])([0, 1]) == 1


def test_numpy_flags_and_decimals_are_numbers():
    likes = np.array([False, True])
    f = dp.SetFunctions([lambda S: likes[list(S)].any()], elements=2, monotone=np.True_)
    assert (f([0]), f([1]), f.monotone) == (0, 1, True)
    assert dp.FacilityLocation([[Decimal("0.5")]])([0]) == 0.5


def test_true_and_false_can_be_elements():
    assert dp.Coverage([[True]], elements=[False, True])([True]) == 1


def test_rounding_error_in_large_values_is_no_witness():
    def modular(S):
        return sum([10000.1, 20000.7, 3000.3, 40000.9][u] for u in S)

    assert dp.find_submodularity_violation(modular, 4) is None
    assert dp.find_submodularity_violation(modular, 4, tolerance=0)
    assert dp.find_submodularity_violation(lambda S: modular(S) + 1e-6 * len(S) ** 2, 4)


def test_a_cut_counts_the_arcs_that_leave():
    f = dp.DirectedCut([[("a", "b", 0.5), ("b", "c", 0.25)]], elements="abc", counts=[4])
    assert [f(S) for S in ("", "a", "ab", "b", "abc")] == [0, 2, 1, 1, 0]


def test_a_cut_is_bounded_by_its_largest_cut_and_not_by_its_total():
    cycle = [(0, 1, 1), (1, 2, 1), (2, 0, 1)]
    assert dp.DirectedCut([cycle], elements=3)([0]) == 1
    star = [arc for leaf in range(1, 21) for arc in [(0, leaf, 0.05), (leaf, 0, 0.05)]]
    assert dp.DirectedCut([star], elements=21)([0]) == pytest.approx(1)


def test_a_table_ignores_the_elements_it_does_not_mention_and_knows_if_it_is_monotone():
    rising = dp.ValueTable([{(): 0.25, ("a",): 1}], elements="ab")
    assert (rising("b"), rising("ab"), rising.monotone) == (0.25, 1, True)
    assert not dp.ValueTable([{(): 1, ("a",): 0}], elements="ab").monotone


def test_witnesses_show_the_failure():
    def f(S):
        return [0.5, 0, 2][len(S)]

    A, B = dp.find_submodularity_violation(f, 2).sets
    assert f(A) + f(B) < f(A | B) + f(A & B)
    A, B = dp.find_monotonicity_violation(f, 2).sets
    assert A < B
    assert f(A) > f(B)
    assert dp.find_range_violation(f, 2).sets == (frozenset({0, 1}),)
    assert dp.find_range_violation(f, 2, bound=2) is None
    assert "nan" in str(dp.find_range_violation(lambda S: math.nan, 1))


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: dp.FacilityLocation([[0.5, 1.5]]), r"row 1 must be in \[0, 1\], not more"),
        (lambda: dp.FacilityLocation(np.array([[0.5], [-0.1]])), r"row 2 must be in \[0, 1\]"),
        (lambda: dp.FacilityLocation(np.array([[0.5, np.nan]])), "finite number"),
        (lambda: dp.FacilityLocation([["0.5"]]), "finite number"),
        (lambda: dp.FacilityLocation([[0.5, 1], [1]]), "row 2 has 1 values for 2 elements"),
        (lambda: dp.FacilityLocation(np.zeros((0, 3)), elements=2), "3 values for 2 elements"),
        (lambda: dp.FacilityLocation([0.5, 1]), "table of agents"),
        (lambda: dp.FacilityLocation([]), "no agents"),
        (lambda: dp.FacilityLocation([[1]], counts=[1, 2]), "1 agents and 2 counts"),
        (lambda: dp.FacilityLocation([[1]], counts=[0.5]), "count must be a whole number"),
        (lambda: dp.FacilityLocation([[1]], counts=[10**16]), "count must be at most"),
        (lambda: dp.FacilityLocation([[1]], bound=0), "bound must be above 0"),
        (lambda: dp.FacilityLocation([[1]], people=[math.nan]), "names no person"),
        (lambda: dp.FacilityLocation([[1]], people=[("a", math.nan)]), "names no person"),
        (lambda: dp.FacilityLocation([[1]], people=np.array([[1, 2]])), "not hashable"),
        (lambda: dp.FacilityLocation([[1], [1]], people={0: "p", 1: "p"}), "people must be a list"),
        (lambda: dp.FacilityLocation([[1]], people=pd.DataFrame({"name": ["p"]})), "take one column"),
        (lambda: dp.FacilityLocation([[1]], counts=Counter({0: 9})), "counts must be a list"),
        (lambda: dp.FacilityLocation([[1]], counts=9), "counts must be a list, not <private int>"),
        (lambda: dp.FacilityLocation([{0: 0.5, 1: 0.5}]), "row of values must be a list"),
        (lambda: dp.FacilityLocation([[1, 0]], elements={"b", "a"}), "no order"),
        (lambda: dp.FacilityLocation(np.ma.array([[1]], mask=True)), "masked"),
        (lambda: dp.FacilityLocation(2 * scipy.sparse.eye(2)), r"each value must be in \[0, 1\]"),
        (lambda: dp.FacilityLocation(np.eye(3))(np.array([True, False, True])), "not True or False"),
        (lambda: dp.Coverage([[True, False]], elements=2), "not True or False"),
        (lambda: dp.Coverage([{"a": False}], elements="a"), "not map them"),
        (lambda: dp.Coverage({"a": "b"}, elements="ab"), "agents must be a list"),
        (lambda: dp.Coverage(["park"], elements=["park"]), r"such as \[<private str>\]"),
        (lambda: dp.ValueTable([[0, 1]], elements=1), r"must be \(set, value\)"),
        (lambda: dp.find_submodularity_violation(len, 2, tolerance=math.nan), "tolerance"),
        (lambda: dp.FacilityLocation([[1]])([1]), "unknown element 1"),
        (lambda: dp.Coverage(["az"], elements="ab"), "agent 1 names the unknown element <private str>"),
        (lambda: dp.Coverage(["aa"], elements="ab"), "agent 1 repeats the element"),
        (lambda: dp.Coverage(["a"], elements="a", bound=0.5), r"in \[0, 0.5\]"),
        (lambda: dp.DirectedCut([[(0, 1)]], elements=2), "tail, head, weight"),
        (lambda: dp.DirectedCut([[(0, 1, -1)]], elements=2), "weight of an arc"),
        (
            lambda: dp.DirectedCut([[(0, 1, 0.75), (0, 2, 0.75)]], elements=3),
            "largest cut of agent 1 is above",
        ),
        (lambda: dp.DirectedCut([[(0, k, 0.5) for k in range(1, 30)]], elements=30), "too many elements"),
        (lambda: dp.ValueTable([{(): 0, "a": 0, "b": 0, "ab": 1}], elements="ab"), "not submodular"),
        (lambda: dp.ValueTable([{(): 0, "ab": 1}], elements="ab"), "lacks a value for some subset"),
        (lambda: dp.ValueTable([{"ab": 0, "ba": 1}], elements="ab"), "twice"),
        (lambda: dp.SetFunctions(len, elements=2, monotone=True), "list of functions"),
        (lambda: dp.SetFunctions([len], elements=2, monotone=True)([0, 1]), r"agent 1 must be in \[0, 1\]"),
        (lambda: dp.find_submodularity_violation(len, 40), "16 elements"),
    ],
)
def test_bad_input_names_its_cause(build, cause):
    with pytest.raises(dp.InputError, match=cause):
        build()
