from fractions import Fraction

import networkx as nx
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import dpsubmod as dp
from dpsubmod.algorithms.dummies import MatroidWithDummies
from dpsubmod.elements import subsets
from dpsubmod.matroids.tableau import PRIME
from tests.strategies import any_matroid, graphics, linears


@given(any_matroid())
def test_axioms_hold(matroid):
    assert dp.find_matroid_violation(matroid.is_independent, matroid.elements) is None


@given(any_matroid(4))
def test_dummies_keep_the_axioms_and_the_rank(matroid):
    padded = MatroidWithDummies(matroid)
    assert dp.find_matroid_violation(padded.is_independent, padded.elements) is None
    assert max(map(len, padded.independent_sets())) == matroid.rank


@given(any_matroid() | any_matroid(4).map(MatroidWithDummies))
def test_rank_addable_and_listing_agree_with_the_oracle(matroid):
    independent = [S for S in subsets(matroid.elements) if matroid.is_independent(S)]
    assert matroid.rank == len(independent[-1])
    listed = list(matroid.independent_sets())
    assert len(listed) == len(independent)
    assert set(listed) == set(independent)
    for S in independent:
        assert matroid.addable(S) == [u for u in matroid.elements if u not in S and S | {u} in independent]


@settings(max_examples=30)
@given(graphics(5))
def test_graphic_agrees_with_networkx(matroid):
    for S in list(subsets(matroid.elements))[1:]:
        assert matroid.is_independent(S) == nx.is_forest(nx.MultiGraph([matroid.edges[u] for u in S]))


@settings(max_examples=30)
@given(linears(4))
def test_linear_agrees_with_sympy(matroid):
    for S in subsets(matroid.elements):
        assert matroid.is_independent(S) == (sympy.Matrix([matroid.vectors[u] for u in S]).rank() == len(S))


@settings(max_examples=40)
@given(
    st.lists(
        st.lists(st.sampled_from([0, 1, -1, PRIME, PRIME + 1, 0.1]), min_size=4, max_size=4),
        min_size=7,
        max_size=7,
    ),
    st.lists(st.sets(st.integers(0, 6), max_size=4), min_size=4, max_size=8),
)
def test_linear_answers_owe_nothing_to_the_prime_or_to_earlier_questions(vectors, questions):
    matroid = dp.LinearMatroid(vectors)

    def rank(S):
        return sympy.Matrix([matroid.vectors[u] for u in S]).to_DM().rank() if S else 0

    assert matroid.rank == rank(range(7))
    for S in questions:
        assert matroid.addable(S) == [u for u in range(7) if u not in S and rank(S | {u}) > len(S)]
        assert all(matroid.is_independent(T) == (rank(T) == len(T)) for T in questions)


def test_linear_is_exact_where_the_prime_divides_a_determinant():
    matroid = dp.LinearMatroid([[1, 1], [1, 1 + PRIME]])
    assert (matroid.rank, matroid.addable([0]), matroid.is_independent([0, 1])) == (2, [1], True)


def test_linear_is_exact():
    assert dp.LinearMatroid([[1, 1], [1, 1 + Fraction(1, 10**40)]]).rank == 2
    assert dp.LinearMatroid([[0.1, 0.3], ["1/3", 1]]).rank == 1


@pytest.mark.parametrize(
    "matroid",
    [
        dp.GraphicMatroid(["uv", "vw", "wu"]),
        dp.LinearMatroid([[2, 0, 4], [0, "1/3", 1], [1, 1, 5]]),
        dp.PartitionMatroid([[0], [1, 2]], [1, 1]),
        dp.ListedBasesMatroid([[0, 1], [0, 2]], elements=3),
    ],
)
def test_rank_and_candidates_take_one_pass_and_not_an_oracle_call_each(matroid, monkeypatch):
    monkeypatch.setattr(matroid, "_allows", None)
    assert (matroid.rank, matroid.addable([0]), matroid.addable([0, 1])) == (2, [1, 2], [])


def test_laminar_limits_nest():
    matroid = dp.LaminarMatroid(["ab", "abc"], [1, 2], elements="abcd")
    assert {"".join(sorted(S)) for S in matroid.independent_sets() if len(S) == 3} == {"acd", "bcd"}


@given(st.lists(st.frozensets(st.integers(0, 4)), max_size=5))
def test_laminar_takes_exactly_the_families_that_are_nested_or_disjoint(sets):
    if all(A <= B or B <= A or not A & B for A in sets for B in sets):
        assert dp.LaminarMatroid(sets, [9] * len(sets), elements=5).rank == 5
    else:
        with pytest.raises(dp.InputError, match="neither contains the other"):
            dp.LaminarMatroid(sets, [9] * len(sets), elements=5)


def test_a_rank_or_capacity_above_the_size_means_all():
    assert dp.UniformMatroid(3, 10**30).rank == 3
    assert dp.PartitionMatroid(["ab", "c"], [99, 0]).rank == 2


def test_loops_are_never_candidates():
    assert dp.GraphicMatroid({"loop": "uu", "edge": "uv"}).addable([]) == ["edge"]
    assert dp.LinearMatroid({"zero": [0], "one": [1]}).addable([]) == ["one"]


@pytest.mark.parametrize(
    ("family", "sets"),
    [
        (["a"], [""]),
        (["", "a", "ab"], ["ab", "b"]),
        (["", "a", "b", "c", "bc"], ["a", "bc"]),
    ],
)
def test_each_broken_axiom_has_a_witness(family, sets):
    witness = dp.find_matroid_violation(lambda S: S in map(frozenset, family), "abc")
    assert witness.sets == tuple(map(frozenset, sets))


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: dp.UniformMatroid(3, -1), "rank must be a whole number"),
        (lambda: dp.UniformMatroid(3, 1.5), "rank must be a whole number"),
        (lambda: dp.UniformMatroid(10**9, 1), "at most 1,000,000"),
        (lambda: dp.UniformMatroid("aba", 1), "repeats the element 'a'"),
        (lambda: dp.UniformMatroid([None], 1), "None cannot be an element"),
        (lambda: dp.UniformMatroid([[1]], 1), "not hashable"),
        (lambda: dp.UniformMatroid(2, 1).is_independent([2]), "unknown element 2"),
        (lambda: dp.PartitionMatroid(["ab", "bc"], [1, 1]), "repeats the element 'b'"),
        (lambda: dp.PartitionMatroid(["ab"], [1, 1]), "1 blocks and 2 capacities"),
        (lambda: dp.PartitionMatroid(["ab"], [1], elements="abc"), "'c' is in no block"),
        (lambda: dp.PartitionMatroid(["az"], [1], elements="a"), "unknown element 'z'"),
        (lambda: dp.LaminarMatroid(["ab", "bc"], [1, 1], elements="abc"), "neither contains the other"),
        (lambda: dp.GraphicMatroid(["abc"]), "two ends"),
        (lambda: dp.GraphicMatroid({"uv", "vw"}), "no order"),
        (lambda: dp.GraphicMatroid(nx.Graph([(0, 1, {"cost": 1, "time": 2})]).adj), "two ends"),
        (lambda: dp.GraphicMatroid([([0, 0], [0, 1])]), "not hashable"),
        (lambda: dp.PartitionMatroid({"A": [0], "B": [1]}, [1, 1]), "blocks must be a list"),
        (lambda: dp.PartitionMatroid([[0], [1]], {0: 1, 1: 1}), "capacities must be a list"),
        (lambda: dp.LinearMatroid([{0: 1, 1: 0}]), "vector must be a list"),
        (lambda: dp.LinearMatroid([[1], [1, 2]]), "one length"),
        (lambda: dp.LinearMatroid([[float("nan")]]), "rational number"),
        (lambda: dp.LinearMatroid([["1/0"]]), "rational number"),
        (lambda: dp.LinearMatroid([["1e999999999"]]), "rational number"),
        (lambda: dp.ListedBasesMatroid(["ab", "cd"], elements="abcd"), "not those of a matroid"),
        (lambda: dp.ListedBasesMatroid(["ab", "c"], elements="abc"), "differ in size"),
        (lambda: dp.ListedBasesMatroid([], elements="a"), "listed bases"),
        (lambda: dp.OracleMatroid(lambda S: False, elements=2), "empty set"),
        (lambda: dp.find_matroid_violation(lambda S: True, 40), "12 elements"),
    ],
)
def test_bad_input_names_its_cause(build, cause):
    with pytest.raises(dp.InputError, match=cause):
        build()
