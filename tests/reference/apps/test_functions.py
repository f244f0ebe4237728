"""`locate` and `select` from Python, and what their results show and save."""

import ast
import csv
import json
import re
from pathlib import Path

import pandas as pd
import pytest

import dpsubmod as dp
from dpsubmod.files.points import read_sites

SITES = pd.DataFrame({"lon": [10.0, 10.1, 10.2], "lat": 60.0, "name": list("ABC"), "group": list("xxy")})
POINTS = pd.DataFrame({"longitude": [10.0] * 200 + [10.1] * 100 + [10.2] * 50, "latitude": 60.0})
RATINGS = pd.DataFrame({"user": range(300), "item": [1] * 200 + [2] * 100, "rating": [1] * 200 + [5] * 100})
AWKWARD = ["=1+1", "@SUM(A1)", "-2+3", "<script>&", "$5 to $10", '007, "Ærø"']


def locate(points=POINTS, sites=SITES, **more):
    return dp.locate(points, sites, **{"rank": 1, "scale": "2km", "epsilon": 5} | more)


# The runs below are unseeded. Each has a false-alarm rate below 1e-9.
def test_frames_and_paths_give_the_same_result(tmp_path):
    POINTS.to_csv(tmp_path / "points.csv", index=False)
    SITES.to_csv(tmp_path / "sites.csv", index=False)
    result = locate()
    assert isinstance(result, dp.Result)
    assert (result.selected, result.private, result.guarantee.epsilon) == ({"A"}, True, 5)
    assert locate(tmp_path / "points.csv", str(tmp_path / "sites.csv")).to_json() == result.to_json()


@pytest.mark.parametrize(
    ("arguments", "selected"),
    [
        ({"rank": None, "group_limit": 1}, "AC"),
        ({"rank": None, "group_limit": {"x": 2, None: 0}}, "AB"),
        ({"rank": 2, "group_limit": pd.Series({"x": 1})}, "AC"),
        ({"open": "A"}, "B"),
        ({"prior": POINTS.assign(taxi="x")}, "A"),
        ({"open": SITES["name"][:2]}, "C"),
    ],
)
def test_limits_and_open_sites(arguments, selected):
    assert locate(**arguments).selected == set(selected)


@pytest.mark.parametrize("items", [[1, 2], pd.Series(["1", "2"]), pd.DataFrame({"name": [1, 2]})])
def test_select_takes_a_frame_and_any_list_of_items(items):
    assert dp.select(RATINGS, items, rank=1, bound=5, epsilon=5).selected == {"2"}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"scale": 2}, 'scale="2km"'),
        ({"rank": None}, "rank=, group_limit= or both"),
        ({"prior": POINTS}, "must be public"),
        ({"points": POINTS.assign(population=5)}, 'count="population"'),
        ({"not_private": "no"}, "True or False"),
        ({"epsilom": 1}, "epsilom"),
    ],
)
def test_errors_name_keywords_and_not_flags(arguments, cause):
    with pytest.raises(dp.InputError, match=re.escape(cause)) as refusal:
        locate(**arguments)
    assert "--" not in str(refusal.value)


def test_no_module_below_the_commands_names_a_flag():
    package = Path(dp.__file__).parent
    for path in (*package.glob("apps/**/*.py"), package / "siting.py", package / "geography.py"):
        nodes = ast.walk(ast.parse(path.read_text("utf-8")))
        texts = [str(node.value) for node in nodes if isinstance(node, ast.Constant)]
        assert not re.search(r"(?<!-)--[a-z]", "\n".join(texts)), path


def test_what_only_the_private_rows_show_is_a_warning():
    with pytest.warns(UserWarning, match="out of reach"):
        locate(POINTS.assign(latitude=-30.0))


def test_a_frame_that_is_its_own_candidates_is_not_private():
    assert not locate(SITES, person="none").private


@pytest.mark.slow
def test_a_private_result_holds_and_shows_nothing_of_the_points():
    def everything(points, **more):
        result = locate(points, rank=3, **more)
        return repr(result), result._repr_html_(), result.to_json(), result.points is None

    assert everything(POINTS) == everything(POINTS[:7])
    assert "NOT PRIVATE" in everything(POINTS, not_private=True)[0]


def test_names_stay_text_in_a_notebook_a_spreadsheet_and_geojson(tmp_path):
    sites = pd.DataFrame({"name": AWKWARD, "lat": 60.0, "lon": [10 - k / 8 for k in range(6)]})
    result = locate(sites=sites, rank=6)
    page = result._repr_html_()
    assert "<script>" not in page
    assert "&lt;script&gt;&amp;" in page

    result.save(tmp_path / "chosen.csv")
    header, *rows = csv.reader((tmp_path / "chosen.csv").read_text("utf-8-sig").splitlines())
    assert header == ["name", "lat", "lon"]
    assert [row[0] for row in rows] == [f"'{name}" for name in AWKWARD[:3]] + AWKWARD[3:]

    result.save(tmp_path / "chosen.geojson")
    saved = read_sites(tmp_path / "chosen.geojson")
    assert (list(saved.names), saved.coordinates.tolist()) == (AWKWARD, sites[["lat", "lon"]].values.tolist())
    assert "(5, 0)-differentially private" in json.loads((tmp_path / "chosen.geojson").read_text())["privacy"]


def test_a_result_never_overwrites_an_input(tmp_path):
    SITES.to_csv(path := tmp_path / "sites.csv", index=False)
    with pytest.raises(dp.InputError, match="is an input"):
        locate(sites=path).save(path)


@pytest.mark.parametrize("neighbours", ["add-remove", "replace"])
def test_an_estimate_is_paid_for_and_its_interval_holds_the_value(neighbours):
    # Seeded. With fresh seeds, twice the interval would miss 1 time in 400.
    settings = {"rank": 1, "epsilon": 5, "estimate": 0.5, "neighbours": neighbours, "seed": 0}
    for result, value in ((locate(**settings), 200), (dp.select(RATINGS, [1, 2], bound=5, **settings), 500)):
        estimate, report = result.estimate, result.to_json()
        assert 0 < abs(estimate.value - value) < estimate.high - estimate.low < value / 4
        assert (report["guarantee"]["epsilon"], report["estimate"]["low"]) == (5.5, estimate.low)


CLOSE_SITES = pd.DataFrame({"lon": [10 + k / 200 for k in range(25)], "lat": 60.0})


@pytest.mark.parametrize(
    "settings",
    [
        {"dummies": False},
        {"rounds": 1, "neighbours": "replace"},
        {"scale": "25000km"},
        {"epsilon": 1e-200},
        {"epsilon": 1e308},
    ],
)
def test_odd_but_legal_settings_get_an_answer(settings):
    assert locate(sites=CLOSE_SITES, **settings).private


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"progress": print}, "progress_bar="),
        ({"objective": 1}, "does not take objective="),
        ({"epsilon": 1e308, "estimate": 1e308}, "too large"),
        ({"epsilon": 1e-99, "algorithm": "histogram"}, "at least 1e-98"),
    ],
)
def test_a_setting_that_cannot_be_met_is_refused(settings, cause):
    with pytest.raises(dp.InputError, match=cause):
        locate(**settings)


@pytest.mark.filterwarnings("ignore:.*no row was used")
def test_an_empty_prior_is_refused():
    with pytest.raises(dp.InputError, match="the prior has no points"):
        locate(prior=POINTS[:0])


def test_a_histogram_that_was_asked_for_spends_no_delta():
    settings = {"sites": CLOSE_SITES, "neighbours": "replace", "delta": 1e-6}
    assert locate(algorithm="histogram", **settings).guarantee.delta == 0
    assert locate(**settings).guarantee.delta == 1e-6


def test_the_key_of_the_prior_stays_when_auto_does_without_one():
    assert (locate(rank=1).to_json()["prior"], locate(rank=2).to_json()["prior"]) == ("sites", None)


def test_items_may_be_the_keys_of_a_dictionary():
    assert dp.select(RATINGS, {1: "a", 2: "b"}.keys(), rank=1, bound=5, epsilon=5).selected == {"2"}
