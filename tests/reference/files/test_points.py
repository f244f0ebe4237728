import contextlib
from struct import pack

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dpsubmod import InputError
from dpsubmod.files import limits
from dpsubmod.files.points import read_points, read_sites

PLACES = [[40.75, -73.99], [40.8, -73.95]]
CLEAN = "lat,lon\n40.75,-73.99\n40.8,-73.95\n"
SITES = "name,lat,lon,group\nCafé,40.75,-73.99,south\nPier 1,40.8,-73.95,north\n"

SPELLINGS = {
    "no header": "40.75, -73.99\n40.8, -73.95",
    "uber": '"Date/Time","Lat","Lon","Base"\n"4/1/2014 0:11",40.75,-73.99,"B1"\n"4/1/2014",40.8,-73.95,"B2"',
    "reversed": "LNG,Latitude\n-73.99,40.75\n-73.95,40.8\n",
    "long": "id,Long,lat\n1,-73.99,40.75\n2,-73.95,40.8\n",
    "in a longer name": "pickupLongitude,pickup_latitude (deg)\n-73.99,40.75\n-73.95,40.8\n",
    "decimal commas": "lat;lon\n40,75;-73,99\n40,8;-73,95\n",
    "decimal commas, no header": "40,75;-73,99\n40,8;-73,95\n",
    "quoted decimal commas": 'lat,lon\n"40,75","-73,99"\n"40,8","-73,95"\n',
    "a pair in brackets": 'id,"(lat, lon)"\n1,"(40.75, -73.99)"\n2,"73.95° W, 40.8° N"\n',
    "pairs with no header or quotes": "(40.75, -73.99)\n(40.8, -73.95)\n",
    "coordinates outrank a location": 'location,coordinates\nPark,"40.75,-73.99"\nPier,"c(-73.95, 40.8)"\n',
    "more WKT": "wkt\nSRID=4269;POINT(-73.99 40.75)\nMULTIPOINT ((-73.95 40.8))\n",
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", "  "),
    "windows": CLEAN.replace("\n", "\r\n") + "\x1a",
    "old mac": CLEAN.replace("\n", "\r"),
    "titles": "sep=,\nPickups by lat and lon\nApril, 2014\n\n" + CLEAN,
    "title, no header": "April pickups\n\n40.75,-73.99\n40.8,-73.95\n",
    "empty rows": "\n,\n" + CLEAN.replace("\n", "\n\n,\n"),
    "trailing commas": CLEAN.replace("\n", ",,\n"),
    "joined files": "lat,lon\n40.75,-73.99\nlat,lon\n40.8,-73.95\n",
    "joined files with marks": "\ufefflat,lon\n40.75,-73.99\n\ufefflat,lon\n40.8,-73.95\n",
    "long address": 'lat,lon,at\n40.75,-73.99,"Pier 1\nNew York, NY\n(40.75, -73.99)"\n40.8,-73.95,\n',
    "pasted": 'lat,lon\n40.75° N,73.99°W\n="40.8",\u221273.95\u00a0\n',
    "header of two lines": '"a\n\nnote",lat,lon\n,40.75,-73.99\n,40.8,-73.95\n',
    "inches": 'lat,lon,pipe\n40.75,-73.99,5"\n40.8,-73.95,a 6" one\n',
    "polygon": f'lat,lon,area\n40.75,-73.99,"POLYGON (({"1.5 2.5, " * 20_000}))"\n40.8,-73.95,\n',
    "wkt": "id,the_geom\n1,POINT (-73.99 40.75)\n2,SRID=4326;Point Z(-73.95 40.8 12)\n",
    "wkb": f"geom\n0101000020E6100000{pack('<2d', -73.99, 40.75).hex()}\n"
    f"0000000001{pack('>2d', -73.95, 40.8).hex()}",
    "pairs": 'id,Pickup Location\n1,"(40.75, -73.99)"\n2,"Pier 1\nNew York, NY\n(40.8,-73.95)"\n',
    "a geometry beside other places": "point_id,location,geometry\n1,Pier,POINT (-73.99 40.75)\n"
    "2,Park,POINT (-73.95 40.8)\n",
    "x and y": "X,Y,kind\n-73.99,40.75,a\n-73.95,40.8,b\n",
    "point_x": "POINT_Y,POINT_X\n40.75,-73.99\n40.8,-73.95\n",
    "degrees outrank x and y": "x,y,lat,lon\n9,9,40.75,-73.99\n9,9,40.8,-73.95\n",
    "flattened GeoJSON": 'geometry.type,geometry.coordinates\nPoint,"[-73.99, 40.75]"\nPoint,"[-73.95,40.8]"',
    "flattened geometries": 'type,coordinates\nPoint,"[-73.99, 40.75]"\nPoint,"[-73.95, 40.8, 3]"',
    "flattened further": "geometry/coordinates/0,geometry/coordinates/1\n-73.99,40.75\n-73.95,40.8\n",
    "GeoJSON in a cell": 'id;geom\n1;{"type":"Point","coordinates":[-73.99,40.75]}\n'
    "2;{'coordinates': [-73.95, 40.8], 'type': 'Point'}",
    "comments": "# Pickups\n# lat lon\n40.75 -73.99\n# more, and later\n40.8\t-73.95\n",
    "a column called #": "#,lat,lon\n1,40.75,-73.99\n2,40.8,-73.95\n",
    "from": "From Lat,From Lon\n40.75,-73.99\n40.8,-73.95\n",
    "pairs alone": "location\n40.75° N, 73.99° W\n(40,8; -73,95)\n",
    "pairs, longitude first": "id;lon_lat\n1;[-73.99, 40.75]\n2;-73.95 40.8\n",
    "cell of two lines": 'note,lat,lon\n"a,\nb",40.75,-73.99\n,40.8,-73.95\n',
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_each_spelling_gives_the_clean_result(saved, spelling):
    read = read_points(saved(SPELLINGS[spelling]))
    assert (read.coordinates.tolist(), read.skipped_lines) == (PLACES, ())


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_each_encoding_gives_the_clean_result(saved, encoding):
    sites = read_sites(saved(SITES, encoding), group="group")
    assert sites.coordinates.tolist() == PLACES
    assert (sites.names, sites.groups) == (("Café", "Pier 1"), ("south", "north"))


def test_a_damaged_cell_does_not_alter_the_person_beside_it(saved):
    path = saved("user,lat,lon,note\nZoë,1,2,ok\nZoë,1,2,café".encode()[:-1])
    assert read_points(path).people == ("Zoë", "Zoë")


def test_another_code_page_can_be_named(saved):
    path = saved(SITES.replace("Café", "Кафе"), "cp1251")
    assert read_sites(path, encoding="cp1251").names[0] == "Кафе"
    for name in ("hex", "idna", "punycode", "undefined", "nonsense", "a\0"):
        with pytest.raises(InputError, match="not a text encoding"):
            read_sites(path, encoding=name)


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        ("who,x,y\nann,-73.99,40.75\n bob ,-73.95,40.8\n", ("Y", "x", "WHO")),
        ("who,x,y\nann,-73.99,40.75\nbob,-73.95,40.8\n", ("3", "2", "who")),
        ("ann,-73.99,40.75\nbob,-73.95,40.8\n", ("3", "2", "1")),
    ],
)
def test_columns_can_be_named_or_numbered(saved, content, columns):
    read = read_points(saved(content), latitude=columns[0], longitude=columns[1], person=columns[2])
    assert (read.coordinates.tolist(), read.people) == (PLACES, ("ann", "bob"))


def test_rows_without_coordinates_are_skipped_and_listed(saved):
    read = read_points(
        saved("id,lat,lon\n1,,\n2,40.75,-73.99\n3,NaN,-73\n4,40.8,-73.95\n5,40\nEnd of report\n")
    )
    assert (read.coordinates.tolist(), read.skipped_lines) == (PLACES, (2, 4, 6, 7))


def test_a_header_alone_is_nobody(saved):
    assert read_points(saved("lat,lon\n")).coordinates.shape == (0, 2)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        (CLEAN + "91,1\n", r"line 4, column 'lat': the latitude is outside \[-90, 90\]"),
        (CLEAN + "1,-inf\n", "the longitude is outside"),
        (CLEAN + "4_0,1\n", "is not a number"),
        (CLEAN + "40 E,1\n", "compass letter"),
        (CLEAN + "40,7,-73,9\n", "more cells than the 2 columns"),
        (CLEAN + "40.7;-73.9\n", "not separated by ','"),
        (CLEAN + '"40.7,-73.9\n1,2\n', "line 4: a quotation mark is never closed"),
        ("40.7,-73.9\n" + CLEAN, "line 2 looks like a second header"),
        ("a,b\n-73.9,40.7\n", "does not say which is the latitude"),
        ("1,40.7,-73.9\n", "no header says which is which"),
        ("40,7,-73,9\n", "no header says which is which"),
        ("start_lat,start_lon,end_lat,end_lon\n1,2,3,4\n", "any of 'start_lat', 'end_lat'"),
        ("id,wkt\n1,LINESTRING (1 2, 3 4)\n", "needs quotes"),
        ('id,wkt\n1,"LINESTRING (1 2, 3 4)"\n', "is neither"),
        ("id,wkt\n1,SRID=3857;POINT (1 2)\n", "is projected"),
        (CLEAN.encode("utf-16") + b"1", "not valid utf-16"),
        ("location_id,a,b\n1,-73.9,40.7\n", "does not say which is the latitude"),
        ("hello\n", "has no header that names"),
        (b"PK\x03\x04", "spreadsheet"),
        (b"\x1f\x8b\x08", "gzip"),
        (b"lat,lon\n1,2\x00\n", "zero byte"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(saved, content, message):
    with pytest.raises(InputError, match=rf"t\.csv: .*{message}"):
        read_points(saved(content))


def test_a_row_must_name_its_person(saved):
    with pytest.raises(InputError, match="line 3, column 'who': the person is missing"):
        read_points(saved("lat,lon,who\n1,2,ann\n1,2,\n"), person="who")
    with pytest.raises(InputError, match="has no column 'who'; its columns are 'lat', 'lon'"):
        read_points(saved(CLEAN), person="who")


@pytest.mark.parametrize(
    ("content", "names"),
    [
        (CLEAN, ("1", "2")),
        ("kind,size,City,lat,lon\nbus,7,Alpha,1,2\nbus,8,Beta,3,4\n", ("Alpha", "Beta")),
        ("State,City,lat,lon\nNY,Alpha,1,2\nNJ,Beta,3,4\n", ("Alpha", "Beta")),
        ("size,zip,lat,lon\n5,10001,1,2\n6,10027,3,4\n", ("10001", "10027")),
        ('name,lat,lon,note\n"Pier\n1",1,2,"open\nall\nday"\n', ("Pier\n1",)),
        ("group,lat,lon\nwest,1,2\neast,3,4\n", ("1", "2")),
        ("name,lat,lon\nCafé,1,2\nCafé (1),1,2\nCafe\u0301,3,4\n", ("Café (2)", "Café (1)", "Café (3)")),
        ("Location,Oslo\nApril lat lon export\nname,lat,lon\nA,1,2\n", ("A",)),
    ],
)
def test_sites_get_distinct_names(saved, content, names):
    assert read_sites(saved(content)).names == names


def test_sites_keep_their_header_when_columns_are_numbered(saved):
    assert read_sites(saved("name,x,y\nA,1,2\n"), latitude="3", longitude="2").names == ("A",)


@pytest.mark.parametrize(
    ("labels", "people"),
    [
        (["17", "17.0", "1.7e1", "1.70E+01", "１７", " 17\u200b"], 1),
        (["17", "17.", "'17", '="17"', "\u206617\u2069", "1\u200d7"], 1),
        (["O'Neil-Li", "O\u2019Neil\u2011Li"], 1),
        (["(null)", "#VALUE!", "undefined", "unknown", "NaT", "?", "Nat"], 1),
        (["a b", "a\u00a0b", "a  b"], 1),
        (
            ["Ann", "ann", "7", "007", "7.5", "12e3", "12000", "Nan", "9007199254740993", "9007199254740992"],
            10,
        ),
        (["", "NA", "NULL", "nan", "NaN", "None", "<NA>", "n/a", "\u00a0"], 0),
    ],
)
def test_who_is_one_person(saved, labels, people):
    path = saved("lat,lon,who\n" + "".join(f"1,2,{label}\n" for label in labels))
    assert len(set(read_points(path, person="who", skip_bad_rows=True).people)) == people


def test_counts(saved):
    good, bad = (
        ["5", "5.0", "5e3", "1,234,567", "1 234", "0"],
        ["", "2.5", "-1", "1,234", "1.000", "1e10", "inf"],
    )
    path = saved("lat;lon;n\n" + "".join(f"1;2;{count}\n" for count in good + bad))
    assert read_points(path, count="n", skip_bad_rows=True).counts.tolist() == [5, 5, 5000, 1234567, 1234, 0]


@pytest.mark.parametrize(
    ("content", "flags", "rows"),
    [
        ('lat,lon,note\n1,2,"open\n3,4,ok\n5,6,shut"\n', {"quoted_newlines": True}, 1),
        ("id,shape\n1,POINT (2 1)\n2,POINT (4 3)\n", {"latitude": "2", "longitude": "2"}, 2),
        ("id,a,b\n1,2,3\nid,a,b\n4,5,6\n", {"latitude": "2", "longitude": "3"}, 2),
        ("April lat lon export\n" + CLEAN, {"delimiter": ","}, 2),
        ("Location,Oslo\n" + CLEAN, {"latitude": "lat", "longitude": "lon"}, 2),
        ("40.7,-73.9\n" + CLEAN, {"latitude": "1", "longitude": "2", "skip_bad_rows": True}, 3),
        ("1.5°,2.5°\n".encode("utf-16-le"), {"encoding": "utf-16"}, 1),
        (b"lat,lon\n1,2\n3,\x004\n", {"skip_bad_rows": True}, 1),
    ],
)
def test_a_flag_cures_what_is_refused(saved, content, flags, rows):
    with pytest.raises(InputError):
        read_points(saved(content))
    assert len(read_points(saved(content), **flags).coordinates) == rows


def test_utf_16_needs_no_header(saved):
    assert read_points(saved(SPELLINGS["no header"], "utf-16")).coordinates.tolist() == PLACES


def test_lines_are_counted_whatever_ends_them(saved):
    read = read_points(saved("lat,lon,who\r\n1,2,é\r\n\r\n,1,b\r1,2,上\r\n"), person="who")
    assert (read.people, read.skipped_lines) == (("é", "上"), (4,))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (SITES + "Pier 2,1,2,North.\n", "'North.' on line 4 is nearly 'north' on line 3"),
        (SITES + "Pier 2,1,2,\n", "line 4: the group is missing"),
        ("site name,street name,lat,lon,group\na,b,1,2,c\n", "the name could be"),
        (SITES + "Total,81.55,-147.94,all\n", "line 4 is the total"),
        ("name,lat,lon,group\n", "has no site"),
    ],
)
def test_bad_sites_are_refused(saved, content, message):
    with pytest.raises(InputError, match=message):
        read_sites(saved(content), group="group")


@pytest.mark.parametrize(
    ("limit", "read"),
    [
        ("TABLE_BYTES", read_points),
        ("POINTS", read_points),
        ("SITES", read_sites),
    ],
)
def test_size_limits(saved, monkeypatch, limit, read):
    size = len(CLEAN) if limit == "TABLE_BYTES" else 2
    monkeypatch.setattr(limits, limit, size)
    assert read(saved(CLEAN)).coordinates.tolist() == PLACES
    monkeypatch.setattr(limits, limit, size - 1)
    with pytest.raises(InputError, match="than the limit"):
        read(saved(CLEAN))


@pytest.mark.parametrize(
    ("content", "person", "message"),
    [
        ('note,lat,lon\n"big,40.1,-74.1\nb,40.2,-74.2\n"c",40.3,-74.3\n', None, "line 2: .*quotation mark"),
        ("note lat lon fare\na 40.1 -74.1 3\n  40.2 -74.2 3\n", None, "line 3: a cell is empty"),
        ("0,1\n40.75,-73.99\n", None, "line 1 could be a header"),
        ("who,lat,lon\nann,40.75,-73.99\n", "2", "cannot name the person"),
    ],
)
def test_a_file_that_could_be_misread_in_silence_is_refused(saved, content, person, message):
    with pytest.raises(InputError, match=message):
        read_points(saved(content), person=person)


def test_progress_does_not_count_the_rows(saved):
    calls = []
    read_points(saved(CLEAN + "1,2\n" * 500), progress=lambda *call: calls.append(call))
    assert calls == [(k, 100) for k in range(1, 101)]


PIECES = ["lat", "lon", "name", "40.7", "-73,9", "1", "nan", "é", *',,;\t "', "\n", "\n", "\r", "\ufeff"]


@settings(max_examples=300)
@given(st.lists(st.sampled_from(PIECES), max_size=20).map("".join))
def test_any_text_gives_valid_places_or_an_input_error(tmp_path_factory, content):
    path = tmp_path_factory.getbasetemp() / "any.csv"
    path.write_bytes(content.encode())
    with contextlib.suppress(InputError):
        sites = read_sites(path)
        assert (abs(sites.coordinates) <= [90, 180]).all()
        assert len(set(sites.names)) == len(sites.coordinates)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("id,shape\n1,POINT (2 1)\n2,POINT (4 3)\n", "both alike if one column holds both"),
        ("id,a,b,kind\n1,-73.9,40.7,point\n2,-73.8,40.6,\n", "does not say which is the latitude"),
        ('{"lat":40.8,"lon":-73.95}\n' * 2, "is JSON"),
        ("x,lat,lon\n41.1,-74.1\n", "cells are missing"),
        ("wkt\nGEOMETRYCOLLECTION (POINT (-73.95 40.8))\n", "nor a POINT"),
        ("Location,Oslo\nid,lat,lon\n1,2,3\n", "line 2 looks like a second header"),
        ("139.7,35.6\n", 'swapped, give latitude="2" and longitude="1"'),
    ],
)
def test_a_row_is_no_header_and_a_refusal_names_the_true_cause(saved, content, message):
    with pytest.raises(InputError, match=message):
        read_points(saved(content))


def test_a_public_table_is_refused_if_a_quotation_mark_hides_a_row(saved):
    with pytest.raises(InputError, match="hides lines"):
        read_sites(saved('name,lat,lon,note\nA,1,2,"x\nB,3,4,y"\n'))


@pytest.mark.parametrize(
    ("content", "flags", "note"),
    [
        ("lat,lon,who\n1,2,Ann\n1,2,ann\n", {"person": "who"}, "only in case or leading zeros"),
        ("lat,lon,who\n1,2,7\n1,2,007\n", {"person": "who"}, "only in case or leading zeros"),
        ("lat,lon\n139.7,35.6\n", {"skip_bad_rows": True}, 'latitude="lon" and longitude="lat"'),
        ("lat,lon,who\n1,2,Ann\n1,2,Ann\n1,2,70\n1,2,7\n", {"person": "who"}, None),
    ],
)
def test_what_only_the_rows_show_is_a_warning(saved, notes, content, flags, note):
    read_points(saved(content), **flags)
    assert any(note in str(each.message) for each in notes) if note else not notes
    assert all(each.filename == __file__ for each in notes)


def test_a_row_can_be_one_pair_without_quotes(saved):
    path = saved(SPELLINGS["pairs with no header or quotes"])
    assert read_points(path, latitude="1", longitude="1").coordinates.tolist() == PLACES


def test_empty_geometries_and_pairs_are_missing(saved):
    read = read_points(saved('wkt\nPOINT Z EMPTY\nGEOMETRYCOLLECTION EMPTY\n"(, )"\n()\nPOINT (2 1)\n'))
    assert (read.coordinates.tolist(), read.skipped_lines) == ([[1, 2]], (2, 3, 4, 5))
