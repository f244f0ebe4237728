"""Objectives with awkward data, and walks through the cube that no algorithm would take."""

from fractions import Fraction

import numpy as np
from hypothesis import strategies as st
from scipy.sparse import coo_array

import dpsubmod as dp
from tests.strategies import UNIT, exactly, some_of

COUNTS = st.sampled_from([0, 1, 1, 2, 40, 10**15])
HEIGHTS = st.sampled_from(
    [0, 1, Fraction(1), Fraction(1, 3), Fraction(2, 3), 0.5, 1e-300, 1 - 2**-53, 1 - Fraction(1, 10**30)]
) | st.floats(0, 1)
SHARES = st.sampled_from([0, 1, Fraction(1, 3), Fraction(1, 2)])


def names(n):
    """Elements that are not their own column numbers."""
    return st.permutations([2, "a", 0, ("b", 1), 1][:n])


@st.composite
def facility_locations(draw, n):
    rows = draw(st.integers(0, 4))
    values = np.array(draw(exactly(rows, exactly(n, UNIT)))).reshape(rows, n)
    if n and draw(st.booleans()):
        values = values[:, draw(exactly(n, st.integers(0, n - 1)))]
    bound = draw(st.sampled_from([1, 8]))
    kind = draw(st.sampled_from([list, np.float64, np.float32, np.uint8, np.int64, np.bool_]))
    values = (values * bound).tolist() if kind is list else (values * bound).astype(kind)
    if kind is not list and draw(st.booleans()):
        values = coo_array(values)
    people = draw(st.none() | exactly(rows, st.integers(0, 1)))
    counts = draw(exactly(rows if people is None else len(set(people)), COUNTS))
    return dp.FacilityLocation(values, elements=draw(names(n)), counts=counts, bound=bound, people=people)


@st.composite
def coverages(draw, n):
    elements = draw(names(n))
    covers = [[elements[k] for k in cover] for cover in draw(st.lists(some_of(n), max_size=4))]
    return dp.Coverage(covers, elements=elements, counts=draw(exactly(len(covers), COUNTS)))


@st.composite
def directed_cuts(draw, n):
    elements = draw(names(n))
    ends = [(u, v) for u in elements for v in elements if u != v]
    own = st.lists(st.sampled_from(ends), max_size=4) if ends else st.just([])
    arcs = [[(*pair, draw(UNIT) / 4) for pair in pairs] for pairs in draw(st.lists(own, max_size=4))]
    return dp.DirectedCut(arcs, elements=elements, counts=draw(exactly(len(arcs), COUNTS)))


NAMED = [facility_locations, coverages, directed_cuts]


@st.composite
def walks(draw, elements):
    """Pairs (y, steps). Between them y rises, falls, jumps or stays, and its keys change order."""
    y, walk = dict.fromkeys(elements, 0), []
    for _ in range(draw(st.integers(1, 5))):
        moved = [elements[k] for k in draw(some_of(len(elements)))]
        rising = draw(st.booleans())
        y = dict(reversed(y.items())) | {u: max(draw(HEIGHTS), y[u] if rising else 0) for u in moved}
        candidates = [elements[k] for k in reversed(draw(some_of(len(elements))))]
        walk.append((y, {u: draw(SHARES) * (1 - y[u]) for u in candidates}))
    return walk


def assert_same_along(walk, fast, plain, objective):
    """Equal to within a few roundings of the largest value that f could have."""
    tolerance = 4e-15 * objective.bound * sum(objective.counts)
    for y, steps in walk:
        found, expected = fast.gains(y, steps), plain.gains(y, steps)
        assert list(found) == list(steps)
        assert all(type(gain) is float for gain in found.values())
        assert all(abs(found[u] - expected[u]) <= tolerance for u in steps)
        assert all(found[u] == 0 for u in steps if steps[u] == 0)
    for y, _ in walk:
        assert abs(fast.value(y) - plain.value(y)) <= tolerance
