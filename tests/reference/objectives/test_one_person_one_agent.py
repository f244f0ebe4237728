"""Adding a person changes one agent at most, or one of the two inputs is refused. Sampled.

She must also leave the elements, their order, the bound and `monotone` as they were. Each input is built
from a list of people as a user would build it, so that her labels reach its columns, index and vertices.
"""

from collections import Counter
from contextlib import suppress

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse as sp
from hypothesis import example, given, settings
from hypothesis import strategies as st

import dpsubmod as dp
from dpsubmod.elements import subsets

# A person is (her label, her count, the items that she likes). Some labels are positions, some are the text
# of others, and some are names of attributes.
NAMES = st.sampled_from([0, 1, 2, 3, 4, "0", "1", "ann", "columns", 1.5])
ITEMS = st.sampled_from([0, 1, 2] * 4 + [3, "1", "a", "tocsr", 0.5])
PERSON = st.tuples(NAMES, st.integers(1, 9), st.lists(ITEMS, min_size=1, max_size=3, unique=True))
PEOPLE = st.lists(PERSON, min_size=2, max_size=4, unique_by=lambda person: person[0])
ELEMENTS = st.sampled_from([None, 2, [1, 0], [2, 0, 1], ["1", "0"], ["a", 1]])


def pivot(people):
    """A column for each item that somebody likes, in order of first mention."""
    items = list(dict.fromkeys(u for *_, likes in people for u in likes))
    rows = [[int(u in likes) for u in items] for *_, likes in people]
    return pd.DataFrame(rows, index=[name for name, *_ in people], columns=items)


def as_text(people):
    table = pivot([(name, count, [*map(str, likes)]) for name, count, likes in people])
    return table.to_dict("list")


def listed(people):
    return [count for _, count, _ in people]


def by_name(people):
    return pd.Series(listed(people)[::-1], index=[name for name, *_ in people][::-1])


def by_number(people):
    """Counts in a series that was given no labels, beside a frame that has them."""
    return pd.Series(listed(people))


def series_of(agent, people):
    return pd.Series([agent(likes) for *_, likes in people], index=[name for name, *_ in people])


def row_by_row(people, elements):
    rows = [(name, u) for name, _, likes in people for u in likes]
    frame = pivot([(k, 1, [u]) for k, (_, u) in enumerate(rows)])
    names = pd.Series([name for name, _ in rows])[::-1]
    return dp.FacilityLocation(frame, elements=elements, people=names, counts=by_name(people))


def sparse_frame(people, elements):
    return dp.FacilityLocation(pivot(people).astype(pd.SparseDtype(int, 0)), elements=elements)


def sparse(people, elements):
    rows = [[u in likes for u in range(3)] for *_, likes in people]
    return dp.Coverage(sp.csr_array(rows), elements=elements or 3, counts=by_number(people))


TABLES = {
    "pandas": lambda P, N: dp.FacilityLocation(pivot(P), elements=N, counts=by_name(P)),
    "pandas, flags": lambda P, N: dp.Coverage(pivot(P), elements=N or 2, counts=listed(P)),
    "sparse pandas": sparse_frame,
    "Arrow": lambda P, N: dp.FacilityLocation(pa.table(as_text(P)), elements=N, counts=listed(P)),
    "Polars": lambda P, N: dp.FacilityLocation(pl.DataFrame(as_text(P)), elements=N, counts=listed(P)),
    "rows as series": lambda P, N: dp.FacilityLocation([row for _, row in pivot(P).iterrows()], elements=N),
    "people": row_by_row,
    "SciPy": sparse,
    "series of lists": lambda P, N: dp.Coverage(series_of(list, P), elements=N or 3, counts=by_name(P)),
    "series of functions": lambda P, N: dp.SetFunctions(
        series_of(lambda likes: lambda S: not S.isdisjoint(likes), P),
        elements=N or 3,
        monotone=True,
        counts=by_name(P),
    ),
}


def seen_by_a_private_run(build, *inputs):
    """What is public, and the agents as a multiset of (count, values). None for a refusal."""
    with suppress(dp.InputError):
        f = build(*inputs)
        f.require_stated_elements()
        sets = list(subsets(f.elements))
        agents = Counter((c, *(f.agent_value(k, S) for S in sets)) for k, c in enumerate(f.counts))
        return (repr(f.elements), f.bound, f.monotone, getattr(f, "sparse", None)), agents
    return None


def assert_neighbours(without, with_her):
    if without and with_her:
        assert without[0] == with_her[0]
        assert without[1] <= with_her[1]
        assert with_her[1].total() <= without[1].total() + 1


@pytest.mark.parametrize("kind", TABLES)
@settings(max_examples=40)
@given(PEOPLE, st.integers(0, 3), ELEMENTS)
@example([(0, 5, [0]), (1, 2, [3]), (2, 1, [1])], 2, [1, 0])  # Her column ends a match by position.
@example([(0, 5, [0]), (1, 2, [1]), (2, 1, [2])], 2, None)  # Her column is a further element.
@example([(0, 5, [0]), (1, 2, [1]), (2, 1, ["1"])], 2, ["1", "0"])  # Her label is another's text.
def test_tables(kind, people, her, elements):
    others = [person for k, person in enumerate(people) if k != her % len(people)]
    assert_neighbours(*(seen_by_a_private_run(TABLES[kind], each, elements) for each in (others, people)))


@pytest.mark.parametrize("kind", TABLES)
def test_refusing_everything_would_not_pass(kind):
    people = [(1, 5, [0]), (0, 2, [2, 1])]
    assert seen_by_a_private_run(TABLES[kind], people, [2, 0, 1])


def test_her_label_does_not_decide_how_counts_are_paired():
    def build(people):
        return dp.FacilityLocation(pivot(people), elements=2, counts=by_number(people))

    others = [(2, 5000, [0]), (0, 100, [1])]
    assert_neighbours(*(seen_by_a_private_run(build, each) for each in (others, [*others, (1, 1, [0])])))


def matrix(edges):
    return nx.to_scipy_sparse_array(nx.Graph(list(edges)), nodelist=sorted({*np.ravel(list(edges))}))


GRAPHS = {
    "no elements": lambda edges: dp.DirectedCut(nx.Graph(list(edges)), counts=edges),
    "dict": lambda edges: dp.DirectedCut(nx.Graph(list(edges)), elements=4, counts=edges),
    "series": lambda edges: dp.DirectedCut(nx.Graph(list(edges)), elements=4, counts=pd.Series(edges)),
    "list": lambda edges: dp.DirectedCut(nx.Graph(list(edges)), elements=4, counts=list(edges.values())),
    "directed": lambda edges: dp.DirectedCut(nx.DiGraph(list(edges)), elements=4, counts=edges),
    "matrix": lambda edges: dp.DirectedCut(matrix(edges), elements=4, counts=edges),
    "matrix, no elements": lambda edges: dp.DirectedCut(matrix(edges)),
    "one graph each": lambda edges: dp.DirectedCut([nx.Graph([edge]) for edge in edges], elements=4),
}
EDGE = st.lists(st.integers(0, 3), min_size=2, max_size=2, unique=True).map(tuple)


@pytest.mark.parametrize("kind", GRAPHS)
@settings(max_examples=30)
@given(st.lists(EDGE, min_size=2, max_size=6, unique_by=frozenset), st.integers(0, 5))
@example([(0, 1), (1, 2), (2, 3), (0, 3)], 3)
def test_graphs(kind, edges, her):
    counts = {edge: k for k, edge in enumerate(edges, 1)}
    others = {edge: k for edge, k in counts.items() if edge != edges[her % len(edges)]}
    assert_neighbours(*(seen_by_a_private_run(GRAPHS[kind], each) for each in (others, counts)))


BUDGET = {"epsilon": 1, "delta": 1e-6}
PRIVATE = [
    dp.private_continuous_greedy,
    dp.private_measured_continuous_greedy,
    dp.private_greedy,
    dp.subsample_greedy,
    dp.private_cover_greedy,
    dp.private_aided_continuous_greedy,
    dp.maximize,
    lambda f, matroid, epsilon, delta: dp.private_exhaustive(f, matroid, epsilon=epsilon),
    lambda f, matroid, epsilon, delta: dp.private_value(f, f.elements, epsilon=epsilon),
]


@pytest.mark.parametrize("run", PRIVATE)
def test_a_private_run_needs_stated_elements_and_a_baseline_does_not(run):
    f = dp.FacilityLocation(pd.DataFrame({"a": [0], "b": [1]})).with_counts([9])
    one = dp.UniformMatroid(f.elements, 1)
    with pytest.raises(dp.InputError, match="give elements="):
        run(f, one, **BUDGET)
    assert dp.greedy(f, one).selected == {"b"}


def test_a_public_prior_may_take_its_elements_from_its_columns():
    prior = dp.FacilityLocation(pd.DataFrame({"a": [0], "b": [1]}))
    f = dp.Coverage([], elements=prior.elements)
    assert dp.private_greedy(f, dp.UniformMatroid("ab", 1), prior=prior, **BUDGET).private


@pytest.mark.parametrize("edges", [["ab", "bc", "cd"], ["ab", "ad", "bc", "cd"]])
def test_the_order_of_a_result_owes_nothing_to_the_edges(edges):
    graph = nx.Graph(edges)

    def order(f, elements):
        return "".join(dp.private_measured_continuous_greedy(f, dp.UniformMatroid(elements, 2), **BUDGET).y)

    stated = dp.DirectedCut(graph, elements="dbca")
    assert order(stated, stated.elements) == "dbca"
    for f in (dp.DirectedCut(graph, elements=graph.nodes), dp.DirectedCut([graph], elements=graph, bound=4)):
        assert order(f, f.elements) == order(f, graph.nodes) == "abcd"


@pytest.mark.parametrize(("n", "rank"), [(3, 1), (60, 6)])
def test_one_falling_table_does_not_change_the_algorithm(n, rank):
    def chosen(tables):
        result = dp.maximize(dp.ValueTable(tables, elements=n), dp.UniformMatroid(n, rank), **BUDGET)
        return result.algorithm, result.because, result.guarantee

    rising = {(): 0, (0,): 1}
    assert chosen([rising]) == chosen([rising, {(): 1, (0,): 0}])


class Subclassed(dp.SetFunctions):
    def agent_value(self, agent, subset):
        return self.functions[agent](subset)


def as_one_formula(functions, **options):
    f = dp.VectorObjective(lambda y: [each(frozenset(y.nonzero()[0])) for each in functions], **options)
    f.functions = functions
    return f


# Subsample greedy is left out: it may pick a dummy, and so never ask for the set on which she fails.
RUNS = [
    *(lambda f, M, run=run: run(f, M, **BUDGET) for run in PRIVATE if run is not dp.subsample_greedy),
    lambda f, M: dp.private_continuous_greedy(f, M, samples=20, rounds=1, **BUDGET),
    lambda f, M: dp.continuous_greedy(f, M, samples=20, rounds=1),
    lambda f, _: dp.multilinear_extension(f, dict.fromkeys(f.elements, 0.5)),
    lambda f, _: dp.private_greedy(
        dp.LowSensitivity(f.functions[1], elements=2, sensitivity=1, monotone=True), _, **BUDGET
    ),
    dp.measured_continuous_greedy,
    dp.greedy,
    dp.lazy_greedy,
    dp.brute_force_optimum,
]


@pytest.mark.parametrize("kind", [StopIteration, ValueError, TypeError, OverflowError, KeyError])
@pytest.mark.parametrize("objective", [dp.SetFunctions, Subclassed, as_one_formula])
def test_her_exception_reaches_the_caller(objective, kind):
    hers = kind()

    def her(subset):
        if len(subset) == 2:
            raise hers
        return len(subset) / 2

    f = objective([lambda S: len(S) / 2, her], elements=2, monotone=True, counts=[10**6, 1])
    for run in RUNS:
        with pytest.raises((kind, RuntimeError)) as raised:
            run(f, dp.UniformMatroid(2, 2))
        assert hers in (raised.value, raised.value.__cause__)
    for private in dp.private_exhaustive, dp.private_greedy, dp.private_cover_greedy:
        with pytest.raises(kind):
            private(f, dp.UniformMatroid(2, 2), epsilon=1, delta=1e-6)


def test_an_objective_prints_no_data():
    for f in (
        dp.FacilityLocation([[0.4321]], people=["Zelda"], counts=[98765]),
        dp.DirectedCut(nx.Graph([("Zelda", "Link", {"weight": 0.4321})]), counts=[98765]),
        dp.ValueTable([{(): 0.4321}], elements=1, counts=[98765]),
        dp.Coverage(pd.Series({"Zelda": [0]}), elements=1, counts=[98765]),
    ):
        text = f"{f!r} {f}".replace(f"{id(f):x}", "")
        assert not any(secret in text for secret in ("Zelda", "4321", "98765"))
