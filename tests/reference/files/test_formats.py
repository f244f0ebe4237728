import bz2
import gzip
import json
import lzma
import sys
import unicodedata
import zipfile
from struct import pack

import openpyxl
import pandas
import pyarrow
import pyarrow.parquet
import pytest

from dpsubmod import InputError
from dpsubmod.files import limits
from dpsubmod.files.points import read_points, read_sites

PLACES = [[40.75, -73.99], [40.8, -73.95]]
ROWS = [["name", "lat", "lon"], ["A", *PLACES[0]], ["B", *PLACES[1]]]


def workbook(path, *sheets):
    book = openpyxl.Workbook()
    for k, rows in enumerate(sheets):
        sheet = book.create_sheet(f"sheet {k}", k)
        for row in rows:
            sheet.append(row)
    del book["Sheet"]
    book.save(path)
    return path


def parquet(path, geo=None, **columns):
    pyarrow.parquet.write_table(pyarrow.table(columns, metadata=geo and {"geo": json.dumps(geo)}), path)
    return path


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


@pytest.mark.parametrize("sheets", [(PLACES[:1], ROWS), (ROWS, ROWS[1:])])
def test_places_on_a_sheet_without_the_header_are_not_passed_over(tmp_path, sheets):
    workbook(tmp_path / "t.xlsx", *sheets)
    with pytest.raises(InputError, match="any of the sheets"):
        read_points(tmp_path / "t.xlsx")


def test_two_sheets_with_the_header_are_refused_until_one_is_named(tmp_path):
    path = workbook(tmp_path / "t.xlsx", ROWS[:2], [ROWS[0], ROWS[2]], [ROWS[0]])
    with pytest.raises(InputError, match=r"'sheet 0', 'sheet 1', 'sheet 2'.*sheet="):
        read_points(path)
    assert read_points(path, sheet="Sheet 1").coordinates.tolist() == PLACES[1:]
    with pytest.raises(InputError, match="has no sheet 'Feb'"):
        read_points(path, sheet="Feb")


def edited(path, old, new):
    """The workbook, with something in its XML that openpyxl would not write."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert any(old in content for content in parts.values())
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content.replace(old, new))
    return path


@pytest.mark.parametrize("saved_value", [b"<v />", b"<v>0</v>", b"<v>40.8</v>"])
def test_a_formula_counts_only_with_a_saved_value(tmp_path, notes, saved_value):
    path = workbook(tmp_path / "t.xlsx", ROWS)
    edited(path, b"<v>40.8</v>", b"<f>B2+0.05</f>" + saved_value)
    if b"40.8" in saved_value:
        assert read_points(path).coordinates.tolist() == PLACES
        return
    with pytest.raises(InputError, match=r"row 3, column 'lat'.*spreadsheet program"):
        read_points(path)
    assert read_points(path, skip_bad_rows=True).skipped_lines == (3,)
    assert "no saved value" in str(notes[-1].message)


def test_merged_cells_are_refused_only_in_a_column_that_is_read(tmp_path):
    frame = pandas.DataFrame([["A", 1, 2], ["A", 1, 3]], columns=ROWS[0]).assign(more=0)
    frame.set_index(["name", "lat", "lon"]).to_excel(path := tmp_path / "t.xlsx")
    with pytest.raises(InputError, match=r"merged cells from B2.*merge_cells=False"):
        read_points(path, skip_bad_rows=True)
    frame.set_index(["name", "lat", "lon"]).to_excel(path, merge_cells=False)
    assert read_points(path).coordinates.tolist() == [[1, 2], [1, 3]]
    frame.set_index(["name", "lon"]).to_excel(path)
    assert read_points(path).coordinates.tolist() == [[1, 2], [1, 3]]


def test_escapes_in_a_workbook_are_decoded(tmp_path):
    path = workbook(tmp_path / "t.xlsx", [["user", "lat", "lon"], ["ann", 1, 2], ["ann_x000D_", 1, 2]])
    assert read_points(path).people == ("ann", "ann")


def test_a_far_row_is_reached_without_counting_up_to_it(tmp_path):
    path = edited(workbook(tmp_path / "t.xlsx", ROWS), b'<row r="3"', b'<row r="2000000000000"')
    assert read_points(path).coordinates.tolist() == PLACES


def test_a_workbook_cell_has_a_limit_of_size(tmp_path):
    path = edited(
        workbook(tmp_path / "t.xlsx", ROWS), b">B<", b">" + b"B" * limits.WORKBOOK_CELL_BYTES + b"<"
    )
    with pytest.raises(InputError, match="a cell over the limit"):
        read_points(path)


def test_a_long_run_of_accents_is_normalized_in_pieces(saved, monkeypatch):
    lengths, normalize = [], unicodedata.normalize
    monkeypatch.setattr(
        unicodedata, "normalize", lambda form, text: lengths.append(len(text)) or normalize(form, text)
    )
    accents = "a" + "\u0301\u0316" * 5000
    read_sites(saved(f"name,lat,lon,{accents}\n{accents},1,2,\n"))
    read_points(saved(f"user,lat,lon\n{accents},1,2\nb,{accents},2\n"), skip_bad_rows=True)
    assert 0 < max(lengths) < 1000


def point(kind=1, *more, order="<", system=None):
    head = pack(f"{order}bI", order == "<", kind) + (pack(f"{order}I", system) if system else b"")
    return head + pack(f"{order}{2 + len(more)}d", -73.99, 40.75, *more)


@pytest.mark.parametrize(
    "wkb",
    [
        point(order=">"),
        point(1001, 5),
        point(2001, 5),
        point(3001, 5, 6, order=">"),
        point(0xE0000001, 5, 6, system=4269),
        pack("<bII", 1, 4, 1) + point(),
    ],
)
def test_a_point_is_read_from_any_kind_of_wkb(wkb):
    assert read_points({"geometry": [wkb]}).coordinates.tolist() == PLACES[:1]


@pytest.mark.parametrize(
    "wkb", [point(0x20000001, system=4301), pack("<bII", 1, 4, 2) + point() * 2, point(2)]
)
def test_other_wkb_is_a_bad_row(wkb):
    with pytest.raises(InputError, match="row 1, column 'geometry'"):
        read_points({"geometry": [wkb]})


@pytest.mark.parametrize(("code", "fits"), [(4326, True), (4269, True), (4301, False), (3857, False)])
def test_geoparquet_says_which_column_is_the_geometry_and_in_what_system(tmp_path, code, fits):
    geo = {
        "primary_column": "home",
        "columns": {"home": {"crs": {"id": {"authority": "EPSG", "code": code}}}},
    }
    path = parquet(tmp_path / "t.parquet", geo, geometry=[pack("<bi2d", 1, 1, 5, 5)], home=[point()])
    if fits:
        assert read_points(path).coordinates.tolist() == PLACES[:1]
    else:
        with pytest.raises(InputError, match=f"EPSG:{code}.*export it in degrees"):
            read_points(path)


def test_geoarrow_says_so_too():
    def table(system):
        metadata = {
            "ARROW:extension:name": "geoarrow.wkb",
            "ARROW:extension:metadata": json.dumps({"crs": system}),
        }
        return pyarrow.table(
            [[point()]], schema=pyarrow.schema([pyarrow.field("home", "binary", metadata=metadata)])
        )

    assert read_points(table("OGC:CRS84")).coordinates.tolist() == PLACES[:1]
    with pytest.raises(InputError, match="export it in degrees"):
        read_points(table("EPSG:4301"))


def test_parquet_keeps_columns_of_one_name_an_index_and_a_note_for_nulls(tmp_path, notes):
    table = pyarrow.table([[40.75, None], ["x", "y"], [-73.99, None]], names=["c", "d", "c"])
    pyarrow.parquet.write_table(table, path := tmp_path / "t.parquet")
    assert read_points(path, latitude="1", longitude="3").coordinates.tolist() == PLACES[:1]
    assert "without coordinates" in str(notes[0].message)
    pandas.DataFrame(PLACES, columns=["lat", "lon"], index=pandas.RangeIndex(2, 4, name="id")).to_parquet(
        path
    )
    assert read_sites(path).names == ("2", "3")


def test_other_json_is_refused_with_the_call_that_converts_it(saved):
    records = [dict(zip(ROWS[0], row, strict=True)) for row in ROWS[1:]]
    with pytest.raises(InputError, match=r"json_normalize\(.*\['data'\]\['stations'\]\).to_csv"):
        read_sites(saved(json.dumps({"ttl": 1, "data": {"stations": records}}), name="t.json"))
    assert read_sites(saved(pandas.json_normalize(records).to_csv())).names == ("A", "B")


COLUMNS = {"lon": [-73.99, None, -73.95], "user": ["A", "C", "B"], "lat": [40.75, None, 40.8]}
FRAMES = {
    "dict": lambda: COLUMNS,
    "pandas": lambda: pandas.DataFrame(COLUMNS),
    "pandas with an index": lambda: pandas.DataFrame(COLUMNS).convert_dtypes().set_index(["user", "lon"]),
    "arrow": lambda: pyarrow.table(COLUMNS),
    "arrow in batches": lambda: pyarrow.table(COLUMNS).to_reader(max_chunksize=1),
    "polars": lambda: pytest.importorskip("polars").LazyFrame(COLUMNS),
    "dask": lambda: pytest.importorskip("dask.dataframe").from_dict(COLUMNS, npartitions=2),
}


@pytest.mark.parametrize("kind", [*list(FRAMES)[:-1], pytest.param("dask", marks=pytest.mark.slow)])
def test_a_frame_is_read_by_the_names_of_its_columns(kind):
    points = read_points(FRAMES[kind]())
    assert (points.coordinates.tolist(), points.people, points.skipped_lines) == (PLACES, ("A", "B"), (2,))
    assert read_sites(FRAMES[kind](), skip_bad_rows=True).names == ("A", "B")


@pytest.mark.parametrize("source", [PLACES, {"lat": [1], "lon": []}, {"lat": 1, "lon": 2}, {}, None])
def test_what_is_no_frame_is_refused(source):
    with pytest.raises(InputError, match="the table of points: "):
        read_points(source)
