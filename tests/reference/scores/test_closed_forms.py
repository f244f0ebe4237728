"""Each closed form is the enumerated F."""

import tracemalloc
from fractions import Fraction
from itertools import permutations
from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse import csr_array

import dpsubmod as dp
from dpsubmod.extensions import EnumeratedExtension
from dpsubmod.scores import closed_form, facility_location, has_closed_form
from dpsubmod.scores.arrays import Groups
from dpsubmod.scores.marginals import LEAST_FACTOR, LEAST_PRODUCT, _can_update
from dpsubmod.scores.units import Weighing
from tests.reference.scores.strategies import NAMED, assert_same_along, walks

THIRD = Fraction(1, 3)
SMALL = [
    dp.FacilityLocation([[0.9, 0.5, 0.1], [0.2, 0.7, 0.7]], counts=[3, 5]),
    dp.Coverage([[0, 1], [1, 2], [2]], elements=3, counts=[3, 5, 7]),
    dp.DirectedCut([[(0, 1, 0.5), (1, 2, 0.25)], [(2, 0, 1.0)]], elements=3, counts=[3, 5]),
]


@pytest.mark.parametrize("objectives", NAMED)
@settings(max_examples=120)
@given(data=st.data())
def test_a_closed_form_equals_the_enumerated_extension_along_any_walk(objectives, data):
    f = data.draw(st.integers(0, 5).flatmap(objectives))
    assert_same_along(data.draw(walks(f.elements)), closed_form(f), EnumeratedExtension(f), f)


@pytest.mark.parametrize("f", SMALL)
def test_the_comparison_rejects_one_extra_person(f):
    other = closed_form(f.with_counts([f.counts[0] + 1, *f.counts[1:]]))
    with pytest.raises(AssertionError):
        assert_same_along([(dict.fromkeys(range(3), THIRD), {0: THIRD})], other, EnumeratedExtension(f), f)


@pytest.mark.parametrize("f", SMALL)
def test_a_point_changed_in_place_and_steps_down_from_one(f):
    fast, plain, y = closed_form(f), EnumeratedExtension(f), dict.fromkeys(range(3), Fraction(0))
    for u in (0, 1, 0, 0):
        y[u] += THIRD
        assert_same_along([(y, {2: THIRD, 0: -THIRD}), (y, {1: THIRD}), (y, {})], fast, plain, f)
    assert y[0] == 1


@pytest.mark.parametrize("f", SMALL)
@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_coordinates_reach_exactly_one_in_any_order(f, order):
    y, walk = dict.fromkeys(range(3), Fraction(0)), []
    for u in sorted([*order] * 3, key=order.index):
        y = y | {u: y[u] + THIRD}
        walk.append((y, {v: min(THIRD, 1 - y[v]) for v in y}))
    assert set(y.values()) == {1}
    assert_same_along(walk, closed_form(f), EnumeratedExtension(f), f)


@pytest.mark.parametrize("f", SMALL[:2])
def test_an_interrupted_update_leaves_no_trace(f, monkeypatch):
    fast, y = closed_form(f), {0: THIRD, 1: 0, 2: 0}
    fast.gains(dict.fromkeys(y, 0), {})
    with monkeypatch.context() as patch:
        patch.setattr(fast, "_marginals", None)
        with pytest.raises(TypeError):
            fast.gains(y, {})
    assert_same_along([(y, {1: THIRD})], fast, EnumeratedExtension(f), f)


def test_blocks_and_columns_that_differ_only_in_a_late_block(monkeypatch):
    monkeypatch.setattr(facility_location, "BLOCK_ENTRIES", 12)
    monkeypatch.setattr(facility_location, "LEAST_BLOCK_WIDTH", 1)
    values = np.random.default_rng(0).random((23, 3))[:, [0, 1, 0, 2, 1, 0]]
    values[-1, 5] /= 2
    f = dp.FacilityLocation(values, counts=[k % 3 for k in range(23)])
    assert facility_location.SiteTable(f, Weighing(f)).site_of.tolist() == [0, 1, 0, 2, 1, 3]
    walk = [({u: Fraction(min(k, u), 6) for u in range(6)}, dict.fromkeys(range(6), 1 / 6)) for k in range(6)]
    assert_same_along(walk + walk, closed_form(f), EnumeratedExtension(f), f)


def test_the_callers_array_is_left_alone():
    values = np.asfortranarray([[0.5, 0.25], [0.125, 1.0]])
    values.flags.writeable = False
    assert dp.greedy(dp.FacilityLocation(values), dp.UniformMatroid(2, 2)).picks == ((1, 0),)


def test_equal_elements_get_exactly_equal_gains():
    random = Random(0)
    twins, others = (0, 7, 12), [u for u in range(13) if u not in (0, 7, 12)]
    values = np.random.default_rng(0).random((5001, 13))
    values[:, twins] = values[:, :1]
    covers = [random.sample(others, 3) + list(twins[: 3 * (k % 2)]) for k in range(500)]
    arcs = [(random.choice(others), random.random()) for _ in range(200)]
    agents = [[(u, v, w) if w < 0.6 else (v, u, w)] for v, w in arcs for u in twins]
    random.shuffle(agents)
    for f in (
        dp.FacilityLocation(values),
        dp.Coverage(covers, elements=13),
        dp.DirectedCut(agents, elements=13),
    ):
        fast, y = closed_form(f), dict.fromkeys(range(13), Fraction(0))
        for picks in ([3], twins, [5, 3], twins):
            for u in picks:
                y[u] += THIRD
                gains = fast.gains(y, {v: (1 - y[v]) / 3 for v in twins})
            assert gains[0] == gains[7] == gains[12] != 0


@pytest.mark.parametrize(
    "f", [dp.FacilityLocation(np.ones((1, 400))), dp.Coverage([range(400)], elements=400)]
)
@pytest.mark.parametrize("height", [0.9, 0.999])
def test_a_survival_product_may_underflow_and_come_back(f, height):
    fast = closed_form(f)
    assert fast.gains(dict.fromkeys(range(400), height), {0: 0.001}) == {0: 0.0}
    assert fast.value(dict.fromkeys(range(400), height)) == pytest.approx(1, abs=1e-15)
    assert fast.gains(dict.fromkeys(range(400), 0) | {1: 0.5}, {0: 0.5}) == {0: 0.25}


@pytest.mark.parametrize("f", SMALL)
def test_thousands_of_picks_do_not_drift(f):
    fast, y, step = closed_form(f), dict.fromkeys(range(3), Fraction(0)), Fraction(1, 3000)
    for pick in range(6000):
        y[pick % 3] += step
        fast.gains(y, {})
    rest = {u: 1 - y[u] for u in y}
    assert fast.gains(y, rest) == pytest.approx(EnumeratedExtension(f).gains(y, rest), rel=0, abs=1e-13)


@pytest.mark.parametrize("table", [np.array, csr_array])
@pytest.mark.parametrize("heights", [[0, 1 / 3, 2 / 3, 1], [0, 0.5, 0.98, 1 - 1e-13, 1]])
def test_thousands_of_rises_and_falls_do_not_drift(table, heights):
    f, random = dp.FacilityLocation(table(np.random.default_rng(0).random((3, 7)))), Random(0)
    fast, y = closed_form(f), dict.fromkeys(range(7), 0)
    for move in range(2000):
        y[random.randrange(7)] = random.choice(heights)
        gains = fast.gains(y, rest := {u: 1 - y[u] for u in y})
        if move % 100 == 99:
            assert gains == pytest.approx(EnumeratedExtension(f).gains(y, rest), rel=0, abs=1e-12)


def test_local_search_builds_the_table_once(monkeypatch):
    built, blocks = [], facility_location.SiteTable.blocks

    def counted(table, columns):
        built.append(len(columns))
        return blocks(table, columns)

    monkeypatch.setattr(facility_location.SiteTable, "blocks", counted)
    f = dp.FacilityLocation(np.random.default_rng(0).random((50, 30)))
    dp.aided_measured_continuous_greedy(f, dp.UniformMatroid(30, 6), seed=0)
    assert built.count(30) == 1


@pytest.mark.parametrize("kind", ["coverage", "cut"])
def test_coverage_and_cuts_are_sparse(kind):
    n = 8000  # agents × elements would take 64 MB even as bytes
    pairs = [(u, (u + 1) % n) for u in range(n)]
    if kind == "coverage":
        f = dp.Coverage(pairs, elements=n)
    else:
        f = dp.DirectedCut([[(*pair, 1.0)] for pair in pairs], elements=n)
    y = dict.fromkeys(range(n), 0) | {1: 1}
    tracemalloc.start()
    gains = closed_form(f).gains(y, {2: 1, 5: 1})
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert gains == ({2: 1, 5: 2} if kind == "coverage" else {2: 0, 5: 1})
    assert peak < 1000 * n


@pytest.mark.parametrize("size", [255, 256, 257, 65_536, 65_537])
def test_groups_keep_their_last_group_at_the_limits_of_each_integer_width(size):
    groups = Groups(np.array([size - 1, 0, size - 1, 1]), size)
    assert groups.order.tolist() == [1, 3, 0, 2]
    places, labels = groups.spans(np.array([size - 1, 2, 0]), np.array([7, 8, 9]))
    assert (places.tolist(), labels.tolist()) == ([2, 3, 0], [7, 7, 9])


def test_a_subclass_may_have_changed_f_and_gets_no_closed_form():
    class Halved(dp.Coverage):
        def agent_value(self, agent, subset):
            return super().agent_value(agent, subset) / 2

    assert closed_form(Halved([[0]], elements=1)) is None


def test_columns_that_differ_only_in_an_early_block_stay_apart(monkeypatch):
    monkeypatch.setattr(facility_location, "BLOCK_ENTRIES", 3)
    f = dp.FacilityLocation([[1, 0, 0], [1, 1, 0]])
    assert facility_location.SiteTable(f, Weighing(f)).site_of.tolist() == [0, 1, 2]


@pytest.mark.parametrize("people", range(7))
def test_any_number_of_blocks_gives_the_same_gains(people, monkeypatch):
    monkeypatch.setattr(facility_location, "BLOCK_ENTRIES", 1)
    monkeypatch.setattr(facility_location, "LEAST_BLOCK_WIDTH", 2)
    f = dp.FacilityLocation(np.random.default_rng(people).random((people, 3)), bound=2)
    for fast in closed_form(f), facility_location.FacilityLocationCorners(f):
        assert fast.bound == 2
        assert_same_along([({0: 1, 1: 0, 2: 0}, {1: 1, 2: 1})], fast, EnumeratedExtension(f), f)


@pytest.mark.parametrize(
    ("applied", "absence", "accurate"),
    [
        ([LEAST_FACTOR, 1], [1, 1], True),
        ([LEAST_FACTOR / 2, 1], [1, 1], False),
        ([0.5, LEAST_FACTOR / 2], [1, LEAST_FACTOR / 2], True),
        ([0.5, 1], [1, 2 * LEAST_PRODUCT], True),
        ([0.5, 1], [1, LEAST_PRODUCT], False),
        ([0.5, 1], [1, 0], True),
    ],
)
def test_when_a_fall_of_y_can_be_undone_in_the_table(applied, absence, accurate):
    assert _can_update(np.array(applied), np.array(absence)) is accurate


def test_a_users_formula_is_a_closed_form_and_carries_its_bound():
    f = dp.VectorObjective(lambda y: 4 * y, elements=1, monotone=True, multilinear=True, bound=4)
    assert has_closed_form(f)
    assert closed_form(f).bound == 4


def test_groups_keep_the_order_of_their_entries():
    groups = np.arange(300) % 3
    assert Groups(groups, 70_000).order.tolist() == sorted(range(300), key=groups.item)
