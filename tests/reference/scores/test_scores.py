"""Every kind of scores keeps one person within her budgets exactly, and is near the real gains."""

import math
from decimal import Decimal
from fractions import Fraction
from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse import csr_array

import dpsubmod as dp
from dpsubmod.privacy.curve import Budgets
from dpsubmod.runs.gains import Gains
from dpsubmod.scores import facility_location, own_values, scores_of, windows
from dpsubmod.scores.choose import cover_scores_of
from dpsubmod.scores.meter import Meter
from dpsubmod.scores.own_values import OwnValues
from dpsubmod.scores.totals import TotalScores
from dpsubmod.scores.units import ROUNDING, UNIT, WholeWeighing
from tests import strategies
from tests.reference.scores.strategies import NAMED

KINDS = [Gains("closed-form"), Gains("enumerated"), Gains("sampled", 7)]
MONOTONE, ANY = Budgets(1, 0), Budgets(1, 1)


@st.composite
def runs(draw, elements):
    """(y, steps, pick) for each pick of Algorithm 1 or 2 on the free matroid. T = 1 is greedy."""
    T, measured = draw(st.integers(1, 4)), draw(st.booleans())
    y, run = dict.fromkeys(elements, Fraction(0)), []
    for _ in range(T):
        free = list(elements)
        for _ in range(draw(st.integers(0, len(free)))):
            steps = {u: (1 - y[u] if measured else 1) * Fraction(1, T) for u in free}
            pick = free.pop(draw(st.integers(0, len(free) - 1)))
            run.append((y, steps, pick))
            y = y | {pick: y[pick] + steps[pick]}
    return run


def follow(f, gains, budgets, run):
    """The scores, and their offers in units of λ."""
    scores, offers = scores_of(f, *gains, budgets, Random(0)), []
    for y, steps, pick in run:
        offer = scores.offer(y, steps)
        assert list(offer) == list(steps)
        assert all(type(score) is int for score in offer.values())
        offers.append({u: Fraction(score, scores.unit) for u, score in offer.items()})
        scores.charge(pick)
    return scores, offers


def spent(f, agent, gains, budgets, run):
    """The most that one more of this agent could have spent on rises, and on falls, after any candidate."""
    more = f.with_counts([count + (k == agent) for k, count in enumerate(f.counts)])
    rise = fall = most_rise = most_fall = 0
    offers = (follow(g, gains, budgets, run)[1] for g in (f, more))
    for (_, _, pick), without, within in zip(run, *offers, strict=True):
        moves = [within[u] - without[u] for u in within]
        most_rise, most_fall = max(most_rise, rise + max(moves)), max(most_fall, fall - min(moves))
        rise, fall = rise + max(within[pick] - without[pick], 0), fall + max(without[pick] - within[pick], 0)
    return most_rise, most_fall


@pytest.mark.parametrize("gains", KINDS, ids=str)
@pytest.mark.parametrize("objectives", [*NAMED, strategies.objectives])
@settings(max_examples=30)
@given(data=st.data())
def test_honest_agents_keep_their_budgets_and_get_their_real_gains(objectives, gains, data):
    f = data.draw(st.integers(0, 4).flatmap(objectives))
    f = f.with_counts([min(count, 10**15 - 1) for count in f.counts])
    run, budgets = data.draw(runs(f.elements)), MONOTONE if f.monotone else ANY
    scores, offers = follow(f, gains, budgets, run)
    real = gains.extension(f, Random(0))
    for (y, steps, _), offer in zip(run, offers, strict=True):
        for u, gain in real.gains(y, steps).items():
            assert abs(offer[u] - gain / f.bound) <= 40 * sum(f.counts) / UNIT
    assert not scores.clipped
    for agent in range(len(f.counts)):
        rise, fall = spent(f, agent, gains, budgets, run)
        assert rise <= budgets.rises
        assert fall <= budgets.falls


WILD = st.floats() | st.sampled_from([0, 1, 1, 0, 0.5, None, "1", 10**400, -(10**400), 1j, Decimal("sNaN")])


@pytest.mark.parametrize("gains", KINDS[1:], ids=str)
@settings(max_examples=80)
@given(data=st.data(), budgets=st.sampled_from([MONOTONE, ANY]))
def test_the_meter_holds_any_function_to_the_budgets(gains, data, budgets):
    tables = data.draw(strategies.exactly(2, strategies.exactly(16, WILD)))
    functions = [lambda S, table=table: table[sum(2**u for u in S)] for table in tables]
    f = dp.SetFunctions(
        functions, elements=4, monotone=True, counts=[data.draw(st.integers(0, 1)), 3], bound=2
    )
    rise, fall = spent(f, 0, gains, budgets, data.draw(runs(range(4))))
    assert rise <= budgets.rises
    assert fall <= budgets.falls


def greedy_run(n):
    return [({u: int(u < k) for u in range(n)}, dict.fromkeys(range(k, n), 1), k) for k in range(n)]


@pytest.mark.parametrize(
    ("values", "budgets", "picked", "clipped"),
    [
        ([0, 4, 0, 4, 0], ANY, [1, -1, 0, 0], True),
        ([0, 4, 0, 4, 0], MONOTONE, [1, 0, 0, 0], True),
        ([0, 3, 0, 3, 0], ANY, [0.75, -0.75, 0.25, -0.25], True),
        ([0, 3, 2, 3, 3], MONOTONE, [0.75, 0, 0.25, 0], True),
        ([1, 3, 4, 2, 0], ANY, [0.5, 0.25, -0.5, -0.5], False),
        ([-7, 2, 9, math.inf, 10**400], MONOTONE, [0.5, 0.5, 0, 0], True),
        ([math.nan, 1, "3", None, -(10**400)], ANY, [0.25, -0.25, 0, 0], True),
        ([0, 0, 0, 0, math.nan], ANY, [0, 0, 0, 0], True),
        ([0, 0, 0, 0, -0.001], ANY, [0, 0, 0, 0], True),
        ([0, 0, 0, 0, 4.001], ANY, [0, 0, 0, 1], True),
        ([0, 2, 2, 2, 1.999], MONOTONE, [0.5, 0, 0, 0], True),
        ([-1e-7, Fraction(1), Decimal(2), np.float32(4), 4 + 1e-7], MONOTONE, [0.25, 0.25, 0.5, 0], False),
        ([0, 2, 2, 2, 2 - 1e-7], MONOTONE, [0.5, 0, 0, 0], False),
    ],
)
def test_what_the_meter_lets_through(values, budgets, picked, clipped):
    f = dp.SetFunctions([lambda S: values[len(S)]], elements=4, monotone=True, bound=4, counts=[10**15])
    scores, offers = follow(f, Gains("enumerated"), budgets, greedy_run(4))
    assert [offer[k] / 10**15 for k, offer in enumerate(offers)] == picked
    assert scores.clipped is clipped


@pytest.mark.parametrize("gains", [KINDS[0], KINDS[2]], ids=str)
@pytest.mark.parametrize("sparse", [False, True])
@pytest.mark.parametrize(
    ("value", "counts_as"), [(5000, 1), (2.001, 1), (np.inf, 1), (-0.001, 0), (np.nan, 0)]
)
def test_an_array_changed_after_its_check_is_clipped(value, counts_as, sparse, gains):
    f = dp.FacilityLocation((csr_array if sparse else np.array)([[2.0, 1.0]]), bound=2)
    f.values[0, 0] = value
    scores, offers = follow(f, gains, MONOTONE, greedy_run(2))
    assert (offers[0], scores.clipped) == ({0: counts_as, 1: 0.5}, True)


def test_a_cut_that_is_called_monotone_gets_the_meter():
    f = dp.DirectedCut([[(0, 1, 1.0)]], elements=2)
    assert follow(f, KINDS[0], ANY, greedy_run(2))[1] == [{0: 1, 1: 0}, {1: -1}]
    assert follow(f, KINDS[0], MONOTONE, greedy_run(2))[1] == [{0: 1, 1: 0}, {1: 0}]


@pytest.mark.parametrize("gains", KINDS, ids=str)
@pytest.mark.parametrize("crowd", [2**23, 2**31, 2**33 - 2, 2**33 - 1, 10**15])
def test_one_person_in_any_crowd_counts_as_exactly_one(gains, crowd):
    counts = [crowd, 1]
    for f in (
        dp.FacilityLocation([[1, 1, 0], [1, 0, 0]], counts=counts),
        dp.Coverage([[0, 1], [0]], elements=3, counts=counts),
        dp.DirectedCut([[(0, 2, 1)], [(0, 2, 1)]], elements=3, counts=counts),
    ):
        assert follow(f, gains, ANY, greedy_run(3))[1][0][0] == crowd + 1


def test_the_rule_of_the_chapter_on_three_thirds():
    f, third = dp.Coverage([[0]], elements=1), Fraction(1, 3)
    run = [({0: k * third}, {0: third}, 0) for k in range(3)]
    picked = [offer[0] * UNIT for offer in follow(f, KINDS[0], MONOTONE, run)[1]]
    # 2^30 = 3 · 357,913,941 + 1: the scores round down, and the first charge rounds up.
    assert picked == [357_913_941] * 3


@pytest.mark.parametrize("gains", KINDS, ids=str)
def test_blocks_and_batches_change_no_score(gains, monkeypatch):
    values = np.random.default_rng(0).random((23, 3))[:, [0, 1, 0, 2]]
    for module, name in (
        (facility_location, "BLOCK_ENTRIES"),
        (facility_location, "WHOLE_BLOCK_ENTRIES"),
        (windows, "BATCH_COORDINATES"),
    ):
        monkeypatch.setattr(module, name, 12)
    for module, name in (facility_location, "LEAST_BLOCK_WIDTH"), (windows, "LEAST_BATCH"):
        monkeypatch.setattr(module, name, 1)
    for counts in None, [k % 2 for k in range(23)], [k % 3 for k in range(23)]:
        f, sparse = (dp.FacilityLocation(table, counts=counts) for table in (values, csr_array(values)))
        expected = follow(sparse, KINDS[1], MONOTONE, greedy_run(4))[1]
        assert follow(f, gains, MONOTONE, greedy_run(4))[1] == expected


def seeded_run(n, T, rank, measured):
    y, run, random = dict.fromkeys(range(n), Fraction(0)), [], Random(1)
    for _ in range(T):
        free = list(range(n))
        for _ in range(rank):
            steps = {u: (1 - y[u] if measured else 1) * Fraction(1, T) for u in free}
            run.append((y, steps, pick := free.pop(random.randrange(len(free)))))
            y = y | {pick: y[pick] + steps[pick]}
    return run


def crowds():
    """Objectives on five elements, in which sums pass 32 bits."""
    values = 4 * np.random.default_rng(0).random((40, 5)) * (np.random.default_rng(1).random((40, 5)) < 0.7)
    arcs = [[(k % 5, (k + 1 + k % 3) % 5, 3.1), (k % 2, 2 + k % 3, 0.7)] for k in range(9)]
    covers = [{0, 1, 2}, {1, 3}, {2, 3, 4}]
    return [
        dp.FacilityLocation(values, bound=4),
        dp.FacilityLocation(values[:6], bound=4, people=[0, 1, 0, 2, 0, 2], counts=[5, 1, 70]),
        dp.FacilityLocation(csr_array(values[:9]), bound=4, counts=range(9)),
        dp.DirectedCut(arcs, elements=5, bound=4, counts=range(9)),
        dp.SetFunctions(map(strategies.concave_of_size, covers), elements=5, monotone=True, counts=[2, 0, 9]),
    ]


@pytest.mark.parametrize("gains", KINDS, ids=str)
@pytest.mark.parametrize("measured", [False, True])
@pytest.mark.parametrize("f", crowds())
def test_a_crowds_scores_are_its_real_gains(f, measured, gains, monkeypatch):
    monkeypatch.setattr(windows, "BATCH_COORDINATES", 15)
    monkeypatch.setattr(windows, "LEAST_BATCH", 1)
    run, real = seeded_run(5, 3, 2, measured), gains.extension(f, Random(0))
    scores, offers = follow(f, gains, MONOTONE if f.monotone else ANY, run)
    for (y, steps, _), offer in zip(run, offers, strict=True):
        expected = {u: gain / f.bound for u, gain in real.gains(y, steps).items()}
        assert offer == pytest.approx(expected, rel=0, abs=8 * sum(f.counts) / UNIT)
    assert not scores.clipped


@pytest.mark.parametrize("people", [3, 4, 5, 11, 12, 13])
@pytest.mark.parametrize("T", [1, 3])
def test_sums_at_the_edge_of_32_bits(people, T):
    run, values = seeded_run(2, T, 2, False), np.ones((people, 2))
    dense, sparse = (dp.FacilityLocation(table) for table in (values, csr_array(values)))
    assert follow(dense, KINDS[0], MONOTONE, run)[1] == follow(sparse, KINDS[0], MONOTONE, run)[1]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("value", "units", "clipped"),
    [
        *((value, 0, True) for value in (np.complex128(1), np.complex64(1), np.array(1 + 0j), 1j, b"1")),
        *((value, 0, True) for value in (np.ma.masked, np.ma.array(1, mask=True), np.array("1"), np.ones(2))),
        *((value, UNIT // 4, False) for value in (np.array(1), np.ones(1), np.ma.array(1.0), np.True_)),
        (10**400, UNIT, True),
        (-(10**400), 0, True),
        (-4 * ROUNDING, 0, False),
        (4 + 4 * ROUNDING, UNIT, False),
    ],
    ids=lambda value: type(value).__name__,
)
def test_what_a_value_counts_as(value, units, clipped):
    values = OwnValues(dp.SetFunctions([lambda S: value], elements=1, monotone=True, bound=4))
    assert (values.of([frozenset()]).tolist(), values.clipped) == ([[units]], clipped)


@pytest.mark.parametrize("T", [1, 3])
@pytest.mark.parametrize("f", crowds())
def test_a_covers_scores_are_the_real_gains(f, T):
    scores, real = cover_scores_of(f, T), KINDS[1].extension(f, Random(0))
    for y, steps, pick in seeded_run(5, T, 2, False):
        offer = {u: score / scores.unit for u, score in scores.offer(y, steps).items()}
        expected = {u: gain / f.bound for u, gain in real.gains(y, steps).items()}
        assert offer == pytest.approx(expected, rel=0, abs=8 * sum(f.counts) / UNIT)
        scores.charge(pick)
    assert not scores.clipped


def test_total_scores_are_exact():
    f = dp.LowSensitivity(lambda S: len(S) ** 2, elements=3, sensitivity=2, monotone=True)
    scores, y = TotalScores(f, 5), {0: Fraction(2, 5), 1: Fraction(3, 4), 2: 1}
    offer = scores.offer(y, {0: Fraction(2, 5), 1: Fraction(1, 8), 2: 0})
    # F's slopes are 3 + 2 · 3/4 and 3 + 2 · 2/5.
    assert offer == {0: UNIT * 9 // 2, 1: UNIT * 19 // 16, 2: 0}
    assert (scores.unit, {type(score) for score in offer.values()}) == (5 * UNIT, {int})


@pytest.mark.parametrize("make", [TotalScores, lambda f: scores_of(f, "enumerated", 0, ANY, Random(0))])
def test_a_corner_of_the_cube_is_one_set(make):
    asked = []
    scores = make(dp.SetFunctions([lambda S: asked.append(S) or 0], elements=3, monotone=True))
    scores.offer({0: 1, 1: 1, 2: 0}, {2: 1})
    assert sorted(asked, key=len) == [{0, 1}, {0, 1, 2}]


def test_each_value_of_a_total_is_rounded_down_before_it_is_used():
    f = dp.LowSensitivity(lambda S: 1 + 2 * len(S), elements=1, sensitivity=3, monotone=True)
    assert TotalScores(f).offer({0: 0}, {0: 1}) == {0: UNIT - UNIT // 3}


@pytest.mark.parametrize(("agents", "n", "room"), [(0, 0, 13), (4, 2, 3), (2, 5, 2)])
def test_the_remembered_values_are_bounded(agents, n, room, monkeypatch):
    monkeypatch.setattr(own_values, "REMEMBERED_VALUES", 13)
    values = OwnValues(dp.SetFunctions([len] * agents, elements=n, monotone=True))
    assert values._remembered.cache_info().maxsize == room


def test_a_value_that_rounding_explains_does_not_undo_a_warning():
    values = OwnValues(dp.SetFunctions([lambda S: 7, lambda S: -1e-9], elements=1, monotone=True))
    assert (values.of([frozenset()]).tolist(), values.clipped) == ([[UNIT, 0]], True)


@pytest.mark.parametrize(("fall", "clipped"), [(ROUNDING, False), (ROUNDING + 1 / UNIT, True)])
def test_the_meter_forgives_rounding_and_no_more(fall, clipped):
    f = dp.SetFunctions([lambda S: 1 - fall * len(S)], elements=1, monotone=True)
    assert follow(f, KINDS[1], MONOTONE, greedy_run(1))[0].clipped is clipped


def test_losses_that_add_up_to_exactly_2_to_the_32():
    f, third = dp.FacilityLocation(np.full((16, 1), 0.75 - 1 / UNIT)), Fraction(1, 3)
    offers = follow(f, KINDS[0], MONOTONE, [({0: k * third}, {0: third}, 0) for k in range(2)])[1]
    # Each has 3 · 2^28 − 1 units, and the first step takes 2^28 of them.
    assert offers[1][0] * UNIT == 16 * (2**29 - 1) // 2


@pytest.mark.parametrize("gains", [KINDS[0], KINDS[2]], ids=str)
@pytest.mark.parametrize("table", [np.array, csr_array])
def test_a_persons_rows_share_her_weight_in_whichever_block_they_lie(table, gains, monkeypatch):
    for module, name in (facility_location, "BLOCK_ENTRIES"), (facility_location, "WHOLE_BLOCK_ENTRIES"):
        monkeypatch.setattr(module, name, 4)
    monkeypatch.setattr(facility_location, "LEAST_BLOCK_WIDTH", 1)
    f = dp.FacilityLocation(table([[1, 0.5], [0, 1], [0.5, 1]]), people="aba")
    assert follow(f, gains, MONOTONE, greedy_run(2))[1] == [{0: 0.75, 1: 1.75}, {1: 1.25}]


@pytest.mark.parametrize("gains", KINDS, ids=str)
def test_nobody_scores_nothing(gains):
    empty = [dp.FacilityLocation(np.ones((0, 2)), people=people) for people in (None, [])]
    for f in *empty, dp.FacilityLocation([[1, 0]], counts=[0]):
        assert follow(f, gains, MONOTONE, greedy_run(2))[1] == [{0: 0, 1: 0}, {1: 0}]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("value", "units", "clipped"),
    [
        (-ROUNDING / 2, 0, False),
        ((1 + ROUNDING) / 2, UNIT, False),
        (-ROUNDING, 0, True),
        (0.5 + ROUNDING, UNIT, True),
        (1e308, UNIT, True),
    ],
)
def test_what_an_arrays_value_counts_as(value, units, clipped):
    weighing, row = WholeWeighing(dp.FacilityLocation([[0]], bound=0.5)), np.array([0])
    assert weighing.units(np.array([value]), row).tolist() == [units]
    weighing.units(np.array([-1e-9]), row)
    assert weighing.clipped is clipped


def test_single_precision_is_divided_in_double():
    weighing = WholeWeighing(dp.FacilityLocation([[0]], bound=3))
    assert weighing.units(np.ones(1, dtype=np.float32), np.array([0])).tolist() == [UNIT // 3]


def test_a_low_sensitivity_objective_is_not_sampled():
    with pytest.raises(dp.InputError, match="no sampled scores"):
        scores_of(dp.LowSensitivity(len, elements=1, sensitivity=1, monotone=True), *KINDS[2], ANY, Random(0))


def test_enumerated_gains_are_metered_even_where_there_is_a_formula():
    assert isinstance(scores_of(dp.Coverage([], elements=1), *KINDS[1], MONOTONE, Random(0)), Meter)


def test_the_meter_adds_up_a_huge_crowd_exactly():
    functions = [len, lambda S: len(S) / UNIT]
    f = dp.SetFunctions(functions, elements=1, monotone=True, counts=[10**15, 1])
    assert follow(f, KINDS[1], MONOTONE, greedy_run(1))[1] == [{0: 10**15 + Fraction(1, UNIT)}]
