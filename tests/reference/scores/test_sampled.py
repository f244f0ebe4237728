"""The fast G is the plain G on the same vectors."""

from fractions import Fraction
from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dpsubmod as dp
from dpsubmod.extensions import EnumeratedExtension, SampledExtension
from dpsubmod.privacy.choices import RandomChoices
from dpsubmod.scores import FastSampledExtension, arrays, facility_location, sampled, windows
from dpsubmod_verify.law import body_of
from tests import strategies
from tests.reference.scores.strategies import NAMED, assert_same_along, walks

# Coordinates that fall exactly on the ends of windows, and others.
COORDINATES = st.sampled_from([0.0, 1 / 3, 0.5, 2 / 3, 1 - 2**-53]) | st.floats(0, 1, exclude_max=True)


def larger_objectives(n=20):
    random = Random(0)
    covers = [random.sample(range(n), 4) for _ in range(6)]
    return [
        dp.FacilityLocation(np.random.default_rng(0).random((6, 15))[:, np.arange(n) % 15]),
        dp.Coverage(covers, elements=n),
        dp.DirectedCut([[(a, b, 0.5), (c, d, 0.3), (b, c, 0.2)] for a, b, c, d in covers], elements=n),
        dp.SetFunctions(map(strategies.concave_of_size, covers), elements=n, monotone=True),
    ]


@pytest.mark.parametrize("objectives", [*NAMED, strategies.objectives])
@settings(max_examples=70)
@given(data=st.data())
def test_it_equals_the_plain_form_along_any_walk(objectives, data):
    f = data.draw(st.integers(0, 5).flatmap(objectives))
    vectors = data.draw(st.lists(strategies.exactly(len(f.elements), COORDINATES), min_size=1, max_size=6))
    walk = data.draw(walks(f.elements))
    assert_same_along(walk, FastSampledExtension(f, vectors), SampledExtension(f, vectors), f)


@pytest.mark.parametrize("f", larger_objectives())
def test_both_algorithms_make_the_same_picks_with_every_table_cut_into_pieces(f, monkeypatch):
    for module, name, size in [
        (windows, "BATCH_COORDINATES", 1),
        (windows, "LEAST_BATCH", 9),
        (facility_location, "BLOCK_ENTRIES", 1),
        (facility_location, "LEAST_BLOCK_WIDTH", 4),
        (facility_location, "BEST_VALUES_AT_ONCE", 12),
        (arrays, "CACHED_ENTRIES", 9),
    ]:
        monkeypatch.setattr(module, name, size)
    fast, matroid = FastSampledExtension.drawn(f, 20, Random(1)), dp.UniformMatroid(20, 5)
    plain = SampledExtension(f, fast.vectors)
    assert fast.vectors.shape == (20, 20)
    for algorithm in "continuous-greedy", "measured-greedy":
        first, second = (body_of(algorithm, G, matroid, epsilon0=20.0, rounds=3) for G in (fast, plain))
        assert first(RandomChoices(2)) == second(RandomChoices(2))
    y = {u: Fraction(u % 4, 4) for u in range(20)}  # 15 raised, so a set takes two bytes
    walk = [(y, dict.fromkeys(y, Fraction(1, 4))), (y, {1: Fraction(-1, 4), 2: Fraction(1, 4)})]
    assert_same_along(walk, FastSampledExtension(f, fast.vectors), plain, f)


def test_the_comparison_rejects_other_vectors():
    f, y = dp.Coverage([[0]], elements=1), {0: 0}
    with pytest.raises(AssertionError):
        assert_same_along([(y, {0: 0.5})], FastSampledExtension(f, [[0.5]]), SampledExtension(f, [[0.4]]), f)


def test_only_the_samples_that_a_step_changes_are_evaluated(monkeypatch):
    monkeypatch.setattr(sampled, "REMEMBERED_SETS", 0)
    calls = []
    f = dp.SetFunctions([lambda S: calls.append(S) or len(S) / 3], elements="abc", monotone=True)
    G = FastSampledExtension(f, [[0.1, 0.1, 0.9], [0.9, 0.9, 0.1], [0.1, 0.2, 0.8]])

    def sets_evaluated(a):
        calls.clear()
        G.gains({"a": a, "b": 0, "c": 0}, {"b": 0.5, "c": 0.5})
        return sorted("".join(sorted(S)) for S in calls)

    assert sets_evaluated(0) == ["", "b", "c"]
    assert sets_evaluated(0.5) == ["a", "ab"]  # once for two samples, and nothing for the middle one
    assert sets_evaluated(0.6) == []


def test_drawn_vectors_repeat_with_the_seed_and_estimate_the_extension():
    f = dp.FacilityLocation([[1, 0.5, 0.25]])
    first, again, other = (FastSampledExtension.drawn(f, 100_000, Random(seed)) for seed in (1, 1, 2))
    assert np.array_equal(first.vectors, again.vectors)
    assert not np.array_equal(first.vectors, other.vectors)
    # By Hoeffding's inequality a correct draw misses by 0.01 with probability below 1e-8.
    y = {0: 0.2, 1: 0.5, 2: 0.7}
    assert first.value(y) == pytest.approx(EnumeratedExtension(f).value(y), abs=0.01)


@pytest.mark.parametrize(
    "vectors", [[], [[0.5]], [[0, 1]], [[0, -0.1]], [[0, np.nan]], [[0, 0], [0]], "ab", None]
)
def test_bad_vectors_are_refused(vectors):
    with pytest.raises(dp.InputError, match="each with 2 coordinates"):
        FastSampledExtension(dp.Coverage([], elements=2), vectors)


def test_a_table_answers_without_a_call_for_each_person(monkeypatch):
    monkeypatch.setattr(dp.Coverage, "__call__", None)
    G = FastSampledExtension(dp.Coverage([[0]], elements=2), [[0.25, 0.25], [0.75, 0.75]])
    assert G.gains({0: 0, 1: 0}, {0: 0.5, 1: 0}) == {0: 0.5, 1: 0}


def test_vectors_are_read_as_doubles():
    G = FastSampledExtension(dp.Coverage([[0]], elements=1), np.zeros((1, 1), dtype=np.float32))
    assert G.vectors.dtype == np.float64


def test_a_window_holds_its_start_and_not_its_end():
    sets, inside = windows.sets_and_windows(np.array([[0.1, 0.25, 0.5]]), np.array([0.25]), np.array([0.5]))
    assert (sets.tolist(), inside.tolist()) == ([[True, False, False]], [[False, True, False]])


def test_equal_sets_are_listed_once():
    sets = np.array([[0, 1, 1, 0, 1], [0, 0, 1, 0, 0]], dtype=np.bool_)
    distinct, position = windows.distinct_sets(sets)
    assert (distinct.shape, distinct[:, position].tolist()) == ((2, 3), sets.tolist())


def test_parts_cover_each_index_once():
    indices = range(11)
    parts = arrays.parts(len(indices), arrays.CACHED_ENTRIES // 2)
    assert [k for part in parts for k in indices[part]] == list(indices)
