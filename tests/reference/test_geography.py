import math

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from dpsubmod import InputError
from dpsubmod.geography import generated_pickups, great_circle_values, l1_values, scale_from_sites


def test_values_follow_equation_5_and_stop_at_zero():
    assert l1_values([(0, 0), (1, -1)], [(0, 0), (1, 2), (9, 9)], 4).tolist() == [
        [1, 0.25, 0],
        [0.5, 0.25, 0],
    ]


def test_a_points_values_depend_on_no_other_point():
    # Enough points for several blocks.
    points, sites = generated_pickups(3000), generated_pickups(50, seed=1)
    together = l1_values(points, sites, 0.1)
    for k in (0, 1309, 1310, 2999):
        assert together[k].tolist() == l1_values(points[k : k + 1], sites, 0.1)[0].tolist()


def test_no_points_give_an_empty_table():
    assert l1_values([], [(0, 0)], 1).shape == (0, 1)


def test_the_scale_is_the_sites_height_plus_width():
    assert scale_from_sites([(0, 1), (2, 0), (1, 3)]) == 5
    assert scale_from_sites([(7, 7), (7, 7)]) == 1


@pytest.mark.parametrize(
    ("points", "scale", "message"),
    [([(0, math.nan)], 1, "finite"), ([(0, 0, 0)], 1, "pairs"), ("ab", 1, "pairs"), ([(0, 0)], 0, "above 0")],
)
def test_bad_arguments_are_refused(points, scale, message):
    with pytest.raises(InputError, match=message):
        l1_values(points, [(0, 0)], scale)


def test_generated_pickups_repeat_by_seed_and_stay_on_the_island():
    pickups = generated_pickups(2000)
    assert np.array_equal(pickups, generated_pickups(2000, seed=0))
    assert not np.array_equal(pickups, generated_pickups(2000, seed=1))
    assert ((pickups > [40.69, -74.04]) & (pickups < [40.83, -73.92])).all()


def test_great_circle_values_agree_with_the_haversine_formula():
    places = np.random.default_rng(0).uniform([-90, -180], [90, 180], (30, 2))
    north, east = np.radians(places).T
    half = np.sin((north[:, None] - north) / 2) ** 2
    half += np.outer(np.cos(north), np.cos(north)) * np.sin((east[:, None] - east) / 2) ** 2
    km = 2 * 6371.0088 * np.arcsin(np.sqrt(half))
    assert great_circle_values(places, places, 15_000) == pytest.approx(np.maximum(0, 1 - km / 15_000))


def test_a_table_past_the_limit_is_refused_with_a_remedy():
    with pytest.raises(InputError, match=r"above the limit .* merge nearby points"):
        l1_values(np.zeros((10**6, 2)), np.zeros((10**5, 2)), 1)


@pytest.mark.parametrize("values", [great_circle_values, l1_values])
@pytest.mark.parametrize("form", [lambda masked: masked, list])
def test_masked_coordinates_are_refused(values, form):
    places = np.ma.masked_equal([[60, 10], [60, -1]], -1)
    for arguments in ((form(places), [(60, 10)]), ([(60, 10)], form(places))):
        with pytest.raises(InputError, match="masked"):
            values(*arguments, 1)
    assert values(form(places[:1]), [(60, 10)], 1) == 1


@pytest.mark.parametrize("form", [dict, pd.DataFrame, pa.table, lambda c: pd.DataFrame(c).to_records()])
def test_any_table_is_read_by_its_labels_or_refused(form):
    assert great_circle_values(form({"x": [10.0], "y": [60.0]}), [(60, 10)], 1) == 1
    assert great_circle_values(form({"x": [5], "Lon": [10.0], "Lat": [60.0]}), [(60, 10)], 1) == 1
    for columns in (["east", "north"], ["lat", "lon", "end_lat", "end_lon"]):
        with pytest.raises(InputError, match="to_numpy"):
            great_circle_values(form({name: [1.0] for name in columns}), [(60, 10)], 1)
