"""Tables as particular programs write them: each gives the right value, or a refusal that names the cause."""

import json
import struct

import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from dpsubmod import InputError
from dpsubmod.files.points import read_points, read_sites
from dpsubmod.files.ratings import read_items, read_ratings

PARIS = [[48.85, 2.35]]
WKB = struct.pack("<BIdd", 1, 1, 2.35, 48.85)


@pytest.mark.parametrize(
    "text",
    [
        'pickup.coordinates\tk\n"[2.35, 48.85]"\t1',
        'pickup_type,pickup_coordinates\nPoint,"[2.35, 48.85]"',
        "#Fields: lon lat\n2.35 48.85",
        f"geom\n\\x{WKB.hex()}",
        "geom\nSRID=0;POINT(2.35 48.85)",
    ],
)
def test_places_in_text(saved, text):
    assert read_points(saved(text)).coordinates.tolist() == PARIS


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("# longitude and latitude\n2.35,48.85", "longitude first"),
        ('X,Y\n"985,000.1","200,000.2"', "projected"),
    ],
)
def test_places_that_are_refused(saved, text, cause):
    with pytest.raises(InputError, match=cause):
        read_points(saved(text))


def test_places_in_frames():
    assert read_points(pl.DataFrame({"geometry": [[2.35, 48.85]]})).coordinates.tolist() == PARIS
    assert read_points(pa.table({"location": [{"lon": 2.35, "lat": 48.85}]})).coordinates.tolist() == PARIS
    columns = {"lat": pd.Series({"a": 1, "b": 2}), "lon": pd.Series({"b": 20, "a": 10})}
    assert read_points(columns).coordinates.tolist() == [[1, 10], [2, 20]]
    assert read_sites(pd.DataFrame(columns)).names == ("a", "b")


def test_one_missing_id_does_not_merge_the_other_people():
    frame = pd.DataFrame({"user": [2**60 + 1, 2**60 + 2, None], "lat": 1, "lon": 2})
    with pytest.raises(InputError, match="lost digits"):
        read_points(frame, skip_bad_rows=True)


def test_systems_of_coordinates_in_parquet(tmp_path):
    def read(system):
        geo = {"primary_column": "g", "columns": {"g": {"crs": system}}}
        pq.write_table(pa.table({"g": [WKB]}, metadata={"geo": json.dumps(geo)}), tmp_path / "t.parquet")
        return read_points(tmp_path / "t.parquet").coordinates.tolist()

    assert read('GEOGCRS["WGS 84",ID["EPSG",4326]]') == read({"name": "WGS 84 (CRS84)"}) == PARIS
    for system in ({"source_crs": {"name": "Tokyo"}}, 'PROJCRS["x",ID["EPSG",4326],ID["EPSG",3857]]'):
        with pytest.raises(InputError, match="export it in degrees"):
            read(system)


@pytest.mark.parametrize(
    ("header", "name", "merged", "cause"),
    [("name", "A", "B2:C3", "merged"), ('="name"', "A", None, "formula"), ("name", '="A"', None, "formula")],
)
def test_workbooks_that_hide_cells(tmp_path, header, name, merged, cause):
    book = openpyxl.Workbook()
    for row in ([header, "lat", "lon"], [name, 1, 2], ["B", 1, 2]):
        book.active.append(row)
    if merged:
        book.active.merge_cells(merged)
    book.save(tmp_path / "t.xlsx")
    with pytest.raises(InputError, match=cause):
        read_sites(tmp_path / "t.xlsx")


def test_yes_and_no_are_values_and_no_route_is_not_the_best(saved):
    def read(*cells, **role):
        path = saved("user,item,x\n" + "".join(f"{k},A,{cell}\n" for k, cell in enumerate(cells)))
        return read_ratings(path, ["A"], bound=5, **role).values.toarray().ravel().tolist()

    assert read("TRUE", "False", "yes", "no", value="x") == [1, 0, 1, 0]
    assert read("Inf", "2", cost="x") == [0, 3]
    with pytest.raises(InputError, match="cost is negative"):
        read("-1", cost="x")


@pytest.mark.parametrize(
    ("table", "catalogue", "titles"),
    [
        ("user,movie_id,title\n1,9,B", "title\nA\nB", None),
        ("user,item\n1,B", "item,description\nA,x\nB,y", None),
        ("user,product_id\n1,2", "product_id,title,brand_name\n1,A,x\n2,B,y", ("A", "B")),
        ("user,item\n1,2", "appid,name\n1,A\n2,B", None),
        ("user,course_id\n1,2", "course_id,course_title\n1,A\n2,B", ("A", "B")),
    ],
)
def test_catalogues(saved, table, catalogue, titles):
    read = read_ratings(saved(table), read_items(saved(catalogue, name="items.csv")))
    assert (read.values.toarray().tolist(), read.items.titles) == ([[0, 1]], titles)


@pytest.mark.parametrize("catalogue", ["title\nA\nB", "tconst,name\ntt1,A\ntt2,B"])
def test_ids_are_not_matched_with_a_list_of_titles(saved, catalogue):
    with pytest.raises(InputError, match="item_name="):
        read_ratings(saved("user,movie_id\n1,tt2"), read_items(saved(catalogue, name="items.csv")))
