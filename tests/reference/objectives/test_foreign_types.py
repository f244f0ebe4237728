"""Input from data frames, SciPy and NetworkX. Any warning that a test does not expect fails it."""

import tracemalloc

import dask.dataframe as dd
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse as sp

import dpsubmod as dp
from dpsubmod.elements import subsets
from dpsubmod.geography import great_circle_values, l1_values

pytestmark = pytest.mark.filterwarnings("error")

RATINGS = pd.DataFrame({2: [0, 0, 1], 7: [0, 0, 1], 10: [5, 5, 0]})
TWO = pd.DataFrame({"a": [1, 0], "b": [0, 1]}, index=["x", "y"])
MOSTLY_Y = pd.Series({"y": 900, "x": 1})


def best(f):
    (u,) = dp.greedy(f, dp.UniformMatroid(f.elements, 1)).selected
    return u


def same_function(f, g):
    return set(f.elements) == set(g.elements) and all(f(S) == g(S) for S in subsets(f.elements))


@pytest.mark.parametrize(
    ("frame", "elements"),
    [
        (RATINGS, None),
        (RATINGS, [10, 2, 7]),
        (RATINGS.rename(columns=str), [10, 2, 7]),
        (RATINGS.assign(name=["p", "q", "r"]), [7, 10, 2]),
        (RATINGS.astype({2: bool, 7: "Int64", 10: "Float32"}), None),
        (RATINGS.astype(pd.SparseDtype(float, 0)), [10, 7, 2]),
        ([row for _, row in RATINGS.iterrows()], [10, 2, 7]),
        (RATINGS.rename(columns=float), [10, 2, 7]),
        (RATINGS.assign(tocsr=0, edges=0, is_multigraph=0, column_names=0), [10, 2, 7]),
    ],
)
def test_columns_are_read_by_label(frame, elements):
    f = dp.FacilityLocation(frame, elements=elements, bound=5)
    assert (best(f), f([10]), f([2, 7])) == (10, 10, 1)


FRAMES = {
    "pandas": lambda frame: frame,
    "Arrow": pa.Table.from_pandas,
    "Arrow batch": pa.RecordBatch.from_pandas,
    "Polars": pl.from_pandas,
    "lazy Polars": lambda frame: pl.from_pandas(frame).lazy(),
    "Dask": lambda frame: dd.from_pandas(frame, npartitions=2),
    "structured array": lambda frame: frame.to_records(index=False),
}


@pytest.mark.parametrize("kind", FRAMES)
@pytest.mark.parametrize("objective", [dp.FacilityLocation, dp.Coverage])
def test_every_kind_of_frame_is_read_by_label(kind, objective):
    frame = FRAMES[kind](pd.DataFrame({"a": [1.0, 1.0], "note": ["p", "q"], "b": [False, True]}))
    f = objective(frame, elements=["b", "a"], counts=[5, 2])
    assert (f.elements, f("a"), f("b")) == (("b", "a"), 7, 2)
    with pytest.raises(dp.InputError, match=r"no label 'A'.*reindex.*to_numpy"):
        objective(frame, elements=["A", "Note", "B"])


def test_named_tuples_are_read_by_label():
    assert dp.FacilityLocation(TWO.itertuples(), elements="ba", counts=[5, 2])("a") == 5


@pytest.mark.parametrize("column", [pa.array, lambda cells: pa.chunked_array([cells]), pl.Series])
def test_a_column_without_labels_is_a_list(column):
    f = dp.FacilityLocation(
        np.eye(2), elements=column(["a", "b"]), people=column(["p", "q"]), counts=column([5, 2])
    )
    assert (f.elements, f("a")) == (("a", "b"), 5)
    assert dp.Coverage(column([["a"], ["a", "b"]]), elements="ab")("a") == 2
    with pytest.raises(dp.InputError, match="row 2 names no person"):
        dp.FacilityLocation(np.eye(2), people=column(["p", None]))


def test_counts_in_dask_follow_their_labels():
    frame, counts = (dd.from_pandas(each, npartitions=1, sort=False) for each in (TWO, MOSTLY_Y))
    assert dp.FacilityLocation(frame, elements="ab", counts=counts)("b") == 900


@pytest.mark.parametrize(
    "build",
    [
        lambda counts: dp.FacilityLocation(TWO, counts=counts),
        lambda counts: dp.FacilityLocation(TWO).with_counts(counts),
        lambda counts: dp.FacilityLocation(TWO.to_numpy(), elements="ab", people="xy", counts=counts),
        lambda counts: dp.Coverage(TWO[["b", "a"]] > 0, elements="ab", counts=counts),
        lambda counts: dp.Coverage(pd.Series({"x": ["a"], "y": ["b"]}), elements="ab", counts=counts),
        lambda counts: dp.DirectedCut(
            pd.Series({"x": [("a", "b", 1)], "y": [("b", "a", 1)]}), elements="ab", counts=counts
        ),
        lambda counts: dp.ValueTable(
            pd.Series({"x": {"": 0, "a": 1}, "y": {"": 0, "b": 1}}), elements="ab", counts=counts
        ),
        lambda counts: dp.SetFunctions(
            pd.Series({"x": lambda S: "a" in S, "y": lambda S: "b" in S}),
            elements="ab",
            monotone=True,
            counts=counts,
        ),
    ],
)
def test_counts_follow_the_agents_labels(build):
    assert build(MOSTLY_Y)("b") == build(MOSTLY_Y.astype(float))("b") == 900
    assert build(pd.Series({"z": 5, "y": 900, "x": 1}))("b") == 900
    with pytest.raises(
        dp.InputError, match="counts have no label <private str>, which the agents have in place"
    ):
        build(pd.Series({"y": 900, "z": 1}))
    with pytest.raises(dp.InputError, match="to_numpy"):
        build(pd.Series([900, 1]))
    assert build(np.array([900, 1]))("b") == 1


def test_people_follow_the_rows_labels():
    frame = pd.DataFrame({"a": [1, 1, 0], "b": [0, 0, 1]}, index=[5, 6, 7])
    f = dp.FacilityLocation(frame, people=pd.Series({7: "q", 6: "p", 5: "p"}))
    assert (f("a"), f("b")) == (1, 1)
    repeated = frame.set_axis(["p", "p", "q"])
    assert same_function(f, dp.FacilityLocation(repeated, people=repeated.index))
    assert same_function(f, dp.FacilityLocation(repeated, people=repeated.index.to_series()))


@pytest.mark.parametrize("build", [dp.PartitionMatroid, lambda *a: dp.LaminarMatroid(*a, elements="abc")])
def test_capacities_follow_the_blocks_labels(build):
    blocks = pd.Series({"north": ["a", "b"], "south": ["c"]})
    assert build(blocks, pd.Series({"south": 0.0, "north": 2.0})).capacities == (2, 0)
    with pytest.raises(dp.InputError, match="no label 'north'"):
        build(blocks, pd.Series({"south": 0, "east": 2}))
    with pytest.raises(dp.InputError, match="to_numpy"):
        build(blocks.tolist(), pd.Series({"south": 0, "north": 2}))


def test_vectors_follow_their_labels():
    assert dp.LinearMatroid([pd.Series({"x": 1, "y": 0}), pd.Series({"y": 0, "x": 1})]).rank == 1


@pytest.mark.parametrize(
    "build",
    [
        lambda: dp.FacilityLocation(RATINGS, elements=3, bound=5),
        lambda: dp.FacilityLocation(RATINGS, elements="abc", bound=5),
        lambda: dp.FacilityLocation(TWO.set_axis(["a", "a"], axis=1)),
        lambda: dp.FacilityLocation(pd.DataFrame([[0, 1]]), elements=[1, 2]),
        lambda: dp.FacilityLocation(pd.DataFrame([[0, 1]]), elements="ab"),
        lambda: dp.FacilityLocation([pd.Series([0, 1])], elements="ab"),
        lambda: dp.FacilityLocation(np.eye(2), counts=MOSTLY_Y),
        lambda: dp.FacilityLocation(np.eye(2), counts=pd.Series({1: 5, 0: 7})),
        lambda: dp.GraphicMatroid(pd.Series({"road": (0, 1)})),
    ],
)
def test_labels_never_give_way_to_positions(build):
    with pytest.raises(dp.InputError, match=r"to_numpy|to_dict"):
        build()


def test_a_series_that_counts_from_zero_goes_with_an_array():
    assert dp.FacilityLocation(np.eye(2), counts=pd.Series([5, 7])).counts == (5, 7)


def test_an_undirected_edge_may_be_written_either_way_round():
    counts = {("c", "a"): 10, ("a", "b"): 500}
    for given in (counts, pd.Series(counts)):
        assert dp.DirectedCut(nx.Graph([("b", "a"), ("c", "a")]), counts=given)({"c"}) == 10
    with pytest.raises(dp.InputError, match="no label"):
        dp.DirectedCut(nx.DiGraph([("b", "a"), ("c", "a")]), counts=counts)
    twice = dp.DirectedCut(nx.MultiGraph(["ab", "ab"]), counts={("b", "a", 1): 1, ("a", "b", 0): 2})
    assert twice.counts == (2, 1)

    forests = dp.GraphicMatroid(nx.Graph([(0, 4), (3, 4), (3, 0)]))
    assert forests.is_independent({(3, 4), (4, 3), (4, 0)})
    assert not forests.is_independent({(3, 4), (4, 0), (3, 0)})
    assert forests.addable([(3, 4)]) == [(0, 4), (0, 3)]
    with pytest.raises(dp.InputError, match="unknown element"):
        dp.GraphicMatroid(nx.DiGraph([(0, 4)])).is_independent({(4, 0)})


def test_single_precision_may_round_above_the_bound_and_nothing_is_copied():
    values = np.float32([[0.1, 1.0000001]])
    f = dp.FacilityLocation(values)
    assert (f.values is values, f([1]), best(f)) == (True, 1, 1)
    dp.private_greedy(f, dp.UniformMatroid(2, 1), epsilon=1, accounting="basic")
    assert dp.FacilityLocation(sp.csr_array(values))([1]) == dp.FacilityLocation(values.tolist())([1]) == 1
    assert dp.FacilityLocation(np.float32([[0.1, -1e-8]]), bound=0.1)([0, 1]) == 0.1
    tenths = [(0, k, np.float32(0.1)) for k in range(1, 11)]
    assert dp.DirectedCut([tenths], elements=11)([0]) == pytest.approx(1, abs=1e-15)


@pytest.mark.parametrize("sparse", [sp.csr_array, sp.csc_matrix, sp.coo_array, sp.dok_array, sp.lil_matrix])
def test_a_sparse_matrix_means_what_the_lists_do(sparse):
    table = np.array([[0, 0, 1], [0, 0, 0], [1, 0.5, 0]])
    assert same_function(dp.FacilityLocation(sparse(table)), dp.FacilityLocation(table))
    assert same_function(
        dp.Coverage(sparse(table > 0), elements="abc"), dp.Coverage(["c", "", "ab"], elements="abc")
    )
    arcs = [[(0, 2, 1), (2, 0, 1)], [(2, 1, 0.5)]]
    assert dp.DirectedCut(sparse(table)).arcs == dp.DirectedCut(arcs, elements=3).arcs
    one_agent = dp.DirectedCut([sparse(table)], elements=3, bound=2)
    assert same_function(one_agent, dp.DirectedCut(arcs, elements=3))


def test_a_sparse_frame_stays_sparse():
    assert dp.FacilityLocation(TWO.astype(pd.SparseDtype(float, 0))).sparse


def test_a_stored_zero_covers_nobody():
    assert dp.Coverage(sp.csr_array(([0, 3], [0, 1], [0, 2])), elements=2).covered_by == ((1,),)


@pytest.mark.parametrize("kind", [dp.FacilityLocation, dp.Coverage, dp.DirectedCut])
def test_a_sparse_matrix_is_never_made_dense(kind):
    n = 10_000  # Dense, it would take 100 MB as flags.
    matrix = sp.csr_array(([1, 1, 1], ([0, 1, 7], [7, 7, 9])), shape=(n, n))
    tracemalloc.start()
    try:
        f = kind(matrix, elements=n)
        dp.private_greedy(f, dp.UniformMatroid(n, 1), epsilon=1, accounting="basic")
        assert tracemalloc.get_traced_memory()[1] < 2e7
    finally:
        tracemalloc.stop()


def test_a_graphs_edges_are_a_matroids_elements():
    grid = nx.grid_2d_graph(3, 3)
    for given in (grid, grid.edges):
        assert (dp.GraphicMatroid(given).rank, dp.GraphicMatroid(given).elements) == (8, tuple(grid.edges))
    twice = dp.GraphicMatroid(nx.MultiGraph([(0, 1), (0, 1)]))
    assert (twice.rank, twice.elements) == (1, ((0, 1, 0), (0, 1, 1)))


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_a_graphs_cut_is_networkxs(kind):
    graph = kind([("a", "b", {"weight": 0.5}), ("b", "c"), ("c", "b"), ("c", "c")])
    graph.add_node("alone")
    f, own = dp.DirectedCut(graph), dp.DirectedCut([graph], elements=graph, bound=3)
    assert len(f.counts) == graph.number_of_edges()
    for S in subsets(list(graph)):
        assert f(S) == own(S) == sum(w for *_, w in nx.edge_boundary(graph, S, data="weight", default=1))


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: dp.FacilityLocation(TWO, elements="bz"), "columns have no label 'z'"),
        (lambda: dp.FacilityLocation(TWO)([1]), "unknown element 1"),
        (lambda: dp.FacilityLocation(RATINGS.assign(**{"2": 0}), elements=[2]), "some repeat"),
        (lambda: dp.FacilityLocation([TWO.loc["x"]]), "give elements="),
        (lambda: dp.FacilityLocation(np.eye(2), people=[17, "17"]), "two people"),
        (lambda: dp.FacilityLocation(np.eye(2), people=[17.0, "017"]), "two people"),
        (lambda: dp.FacilityLocation(np.eye(2), people=np.array([2**60, 0.5])), "lost digits"),
        (lambda: dp.FacilityLocation(np.eye(3), people=[1, 1, 0], counts=pd.Series([1, 1, 9])), "by row"),
        (lambda: dp.Coverage(np.array([[0, 1]]), elements=2), "could be flags"),
        (lambda: dp.Coverage(np.array([[0, 1], [1, 0]]), elements=3), "could be flags"),
        (lambda: dp.FacilityLocation(TWO.astype("Int64").where(TWO > 0)), "finite number"),
        (lambda: dp.FacilityLocation(TWO, people=pd.Series(["p", None], index=TWO.index)), "names no person"),
        (lambda: dp.FacilityLocation(TWO, counts=pd.Series([1, 2, 3], index=[*"yxx"])), "some repeat"),
        (lambda: dp.FacilityLocation(np.eye(2), counts=np.array([1, np.nan])), "whole number"),
        (lambda: dp.FacilityLocation(np.eye(2), counts=np.array([1, -1.0])), "whole number"),
        (lambda: dp.FacilityLocation(np.eye(2), counts=np.array([True, False])), "whole number"),
        (lambda: dp.FacilityLocation(np.float32([[0], [1.00001]])), r"row 2 must be in \[0, 1\]"),
        (lambda: dp.FacilityLocation(nx.grid_2d_graph(2, 2)), "not a graph"),
        (lambda: dp.Coverage(nx.grid_2d_graph(2, 2), elements=2), "not a graph"),
        (lambda: dp.Coverage(sp.eye(2) / 2, elements=2), "flags or whole numbers"),
        (lambda: dp.Coverage(TWO.where(TWO > 0), elements="ab"), "none missing"),
        (lambda: dp.Coverage(pd.DataFrame({"a": [True, pd.NA]}), elements="a"), "none missing"),
        (lambda: dp.Coverage(sp.eye(2), elements=3), "2 columns for 3 elements"),
        (lambda: dp.DirectedCut(sp.eye(2, 3)), "a row and a column for each"),
        (lambda: dp.DirectedCut(nx.karate_club_graph()), r"weight of an edge must be in \[0, 1\]"),
        (lambda: dp.DirectedCut(nx.path_graph(3), elements=2), "unknown element <private int>"),
        (lambda: dp.DirectedCut([[(0, 1, 1)]]), "`elements` must say"),
        (lambda: dp.DirectedCut(nx.path_graph(3).edges, elements=3), "the graph itself"),
        (lambda: dp.Coverage(list(sp.csr_matrix(np.eye(2))), elements=2), "sparse matrix whole"),
        (lambda: dp.LinearMatroid(nx.grid_2d_graph(2, 2)), "not a graph"),
        (lambda: dp.ListedBasesMatroid(TWO, elements="ab"), "not a data frame"),
        (lambda: dp.GraphicMatroid(sp.eye(2)), "not a sparse matrix"),
    ],
)
def test_bad_input_names_its_cause(build, cause):
    with pytest.raises(dp.InputError, match=cause):
        build()


def test_places_are_read_by_label():
    points = pd.DataFrame({"id": ["a"], "pickup_lon": [10.0], "pickup_lat": [60.0]})
    sites = pd.DataFrame({"lat": [60.0], "lon": [10.0]})
    assert great_circle_values(points, [(60, 10)], 1) == l1_values(points, sites, 1) == 1
    with pytest.raises(dp.InputError, match="label both"):
        l1_values(sites[["lon", "lat"]], [(10, 60)], 1)


def test_an_array_of_flags_is_a_table_for_coverage():
    flags = np.array([[0, 0, 1], [0, 0, 1], [0, 1, 0]])
    assert best(dp.Coverage(flags, elements=3)) == best(dp.Coverage(flags > 0, elements=3)) == 2
    assert dp.Coverage(np.array([[0], [1], [1]]), elements=2)({1}) == 2


def test_a_graphs_vertices_can_name_columns():
    assert best(dp.FacilityLocation([[0, 1]], elements=nx.Graph(["ab"]).nodes)) == "b"


def test_a_person_may_be_a_whole_number_or_its_float():
    assert len(dp.FacilityLocation(np.eye(3), people=[17, 17.0, "Ann"]).counts) == 2
