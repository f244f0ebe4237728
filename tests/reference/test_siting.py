from collections import Counter

import numpy as np
import pandas as pd
import pytest

from dpsubmod import InputError
from dpsubmod.geography import DISTANCES, GREAT_CIRCLE, KM_PER_DEGREE, generated_pickups
from dpsubmod.siting import Siting

SITES = generated_pickups(100, seed=1)
distances = pytest.mark.parametrize("distance", DISTANCES.values(), ids=DISTANCES)


def siting(sites=SITES, scale=0.02, **more):
    return Siting(sites, [str(k) for k in range(len(sites))], scale, **more)


def people(objective):
    crowd = Counter()
    for row, count in zip(objective.values, objective.counts, strict=True):
        crowd[row.tobytes()] += count
    return +crowd


@distances
@pytest.mark.parametrize("grid", [None, 0, 0.003])
def test_a_crowd_is_its_points_taken_one_at_a_time(distance, grid):
    plan = siting(distance=distance, grid=grid, opened=SITES[:2] + 0.001)
    points = np.vstack([generated_pickups(400), generated_pickups(3), [[-40, 100]]])
    alone = sum((people(plan.objective(point[None])) for point in points), Counter())
    assert people(plan.objective(points)) == alone
    assert alone.total() == len(points)


@distances
def test_the_default_grid_moves_a_value_little(distance):
    plan, points = siting(distance=distance, opened=SITES[:1] + 0.01), generated_pickups(300)
    exact = plan.gains(points, [3, 50])
    rounded = [plan.objective(point[None])({"3", "50"}) for point in points]
    assert 0 < np.abs(exact - rounded).max() <= 2 * plan.step / plan.scale <= 2 / 50


@pytest.mark.parametrize("sites", [2, 20, 3400])
def test_few_sites_and_thousands_get_no_grid(sites):
    assert siting(generated_pickups(sites)).step == 0


def test_one_far_site_does_not_coarsen_the_grid():
    sites = np.vstack([SITES, [[-33, 151]]])
    assert siting(sites, GREAT_CIRCLE.span(sites)).step * KM_PER_DEGREE < 0.05


@distances
@pytest.mark.parametrize("scale", [0.001, 0.02, 0.2])
def test_the_grid_bounds_the_table_of_100_sites_wherever_the_points_are(distance, scale):
    plan = siting(scale=scale, distance=distance)
    low, high = SITES.min(axis=0) - 1.4 * scale, SITES.max(axis=0) + 1.4 * scale
    share = plan.within_reach(np.random.default_rng(0).uniform(low, high, (20_000, 2))).mean()
    squeeze = np.cos(np.radians(low[0])) if distance is GREAT_CIRCLE else 1
    assert share * np.prod(high - low) * squeeze / plan._step_that_fits() ** 2 * 100 < 2.2e8


def test_rounding_is_right_at_the_poles_and_the_antimeridian():
    places = np.array([[90, 10], [-89.9999, -100], [89.99, 179.9], [0.1, 180], [-17, -179.9999]])
    for place, node in zip(places, GREAT_CIRCLE.rounded(places, 0.007), strict=True):
        assert GREAT_CIRCLE.nearest(place[None], node[None])[0] < 0.007


def test_a_table_too_large_to_be_dense_has_the_same_values(monkeypatch):
    plan, points = siting(scale=0.003, opened=SITES[:2] + 0.001), generated_pickups(1000)
    dense = plan.objective(points)
    monkeypatch.setattr("dpsubmod.siting.MOST_VALUES", 10)
    sparse = plan.objective(points)
    assert (np.array_equal(sparse.values.toarray(), dense.values), sparse.counts) == (True, dense.counts)


@distances
@pytest.mark.parametrize("share", [0.9, 0.995, 1 - 1e-6])
@pytest.mark.parametrize("far", [[-5, 0], [5, 0]])
def test_a_far_person_does_not_move_a_crowd_that_is_just_in_reach(distance, share, far):
    plan, crowd = siting([[0, 0]], 1, distance=distance), [[share, 0]] * 1000
    assert plan.objective([*crowd, far])({"0"}) == plan.objective(crowd)({"0"}) > 0


def test_frames_are_read_by_label_and_lengths_have_units():
    sites = pd.DataFrame({"name": ["A", "B"], "longitude": [10.0, 60.0], "latitude": [60.0, 10.0]})
    points = pd.DataFrame({"longitude": [10.0, 60.0], "latitude": [60.009, 10.0]}, index=["p", "q"])
    plan = Siting(sites, sites["name"][::-1], "2km", grid="1m")
    f = plan.objective(points, counts=pd.Series({"q": 1, "p": 100}))
    assert (f({"A"}), f({"B"})) == (pytest.approx(50, abs=0.1), pytest.approx(1, abs=0.01))
    assert plan.gains(points, [0]) == pytest.approx([0.5, 0], abs=0.001)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: siting(scale=500), 'scale="500m"'),
        (lambda: siting(scale="2"), 'scale="2km"'),
        (lambda: siting(scale="2km", distance="l1-degrees"), "a bare number"),
        (lambda: siting([[100, 10]]), "a latitude is outside"),
        (lambda: Siting(SITES, ["A"], "2km"), "1 names for 100 sites"),
        (lambda: siting().objective([[40, -74]] * 2, counts=[5, -1]), "a count"),
        (lambda: siting().objective([[40, -74]] * 2, counts=[5]), "one count"),
        (lambda: siting().objective([[40, -74]], counts=[5], people=["a"]), "only one"),
        (lambda: siting().objective(np.ma.masked_equal([[40, 0]], 0)), "masked"),
    ],
)
def test_bad_arguments_are_refused(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
