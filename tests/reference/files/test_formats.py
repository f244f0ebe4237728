import bz2
import gzip
import json
import lzma
import sys
from struct import pack

import pytest

from dpsubmod import InputError
from dpsubmod.files.points import read_points, read_sites

pytestmark = pytest.mark.filterwarnings("ignore::dpsubmod.errors.Note")

PLACES = [[40.75, -73.99], [40.8, -73.95]]
ROWS = [["name", "lat", "lon"], ["A", *PLACES[0]], ["B", *PLACES[1]]]


def workbook(path, *sheets):
    book = pytest.importorskip("openpyxl").Workbook()
    for k, rows in enumerate(sheets):
        sheet = book.create_sheet(f"sheet {k}", k)
        for row in rows:
            sheet.append(row)
    del book["Sheet"]
    book.save(path)


def parquet(path, **columns):
    pytest.importorskip("pyarrow.parquet").write_table(pytest.importorskip("pyarrow").table(columns), path)


def geojson(**more):
    features = [
        {"properties": {"name": name}, "geometry": {"type": "Point", "coordinates": [lon, lat, 3]}}
        for name, lat, lon in ROWS[1:]
    ]
    return json.dumps({"features": [*features, {"geometry": None}], **more}).encode()


TEXT = "".join(",".join(map(str, row)) + "\n" for row in ROWS).encode()
WRITERS = {
    "t.CSV.GZ": lambda path: path.write_bytes(gzip.compress(TEXT)),
    "t.bz2": lambda path: path.write_bytes(bz2.compress(TEXT)),
    "t.txt.xz": lambda path: path.write_bytes(lzma.compress(TEXT)),
    "t.geojson": lambda path: path.write_bytes(geojson()),
    "t.json.gz": lambda path: path.write_bytes(gzip.compress(geojson().decode().encode("utf-16"))),
    "t.xlsx": lambda path: workbook(path, [["Notes"], ["None"]], [["Title"], [], *ROWS], [["More notes"]]),
    "t.parquet": lambda path: parquet(
        path, name=["A", "B"], tags=[[1], []], lat=[40.75, 40.8], lon=["-73.99", "-73.95"]
    ),
    "t.pq": lambda path: parquet(path, name=["A", "B"], geometry=[{"x": x, "y": y} for y, x in PLACES]),
    "t.json": lambda path: path.write_bytes(geojson(crs={"properties": {"name": "EPSG:4258"}})),
    "t.geoparquet": lambda path: parquet(
        path, name=["A", "B"], geometry=[pack("<bi2d", 1, 1, x, y) for y, x in PLACES]
    ),
}


@pytest.mark.parametrize("name", WRITERS)
def test_each_format_serves_for_points_and_for_sites(tmp_path, name):
    WRITERS[name](path := tmp_path / name)
    points, sites = read_points(path, person="Name"), read_sites(path, skip_bad_rows=True)
    assert points.coordinates.tolist() == sites.coordinates.tolist() == PLACES
    assert points.people == sites.names == ("A", "B")


@pytest.mark.parametrize("name", WRITERS)
def test_a_file_cut_short_is_refused_whatever_the_flags(tmp_path, name):
    WRITERS[name](path := tmp_path / name)
    path.write_bytes(path.read_bytes()[:-25])
    with pytest.raises(InputError, match=r"damaged|not JSON"):
        read_points(path, skip_bad_rows=True)


def test_a_missing_library_is_named_with_its_extra(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow.parquet", None)
    (path := tmp_path / "t.parquet").touch()
    with pytest.raises(InputError, match=r"needs pyarrow.*\[parquet\]"):
        read_points(path)


def test_geojson_in_metres_is_refused(tmp_path):
    (tmp_path / "t.geojson").write_bytes(geojson(crs={"properties": {"name": "EPSG:3857"}}))
    with pytest.raises(InputError, match="export it in degrees"):
        read_points(tmp_path / "t.geojson")


def test_rows_do_not_choose_among_sheets(tmp_path):
    workbook(tmp_path / "t.xlsx", PLACES[:1], ROWS)
    with pytest.raises(InputError, match="any of the sheets"):
        read_points(tmp_path / "t.xlsx")
