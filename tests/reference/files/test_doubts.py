"""What a header leaves in doubt is refused with remedies that work, and no message quotes a private cell."""

import json

import pytest

from dpsubmod import InputError
from dpsubmod.files.points import read_points, read_sites
from dpsubmod.files.ratings import read_ratings

ROWS = "7,40.7,-74\n7,40.8,-74\n"


@pytest.mark.parametrize(
    "name",
    [
        "user_id",
        "User-ID",
        "userId",
        "USERID",
        "rider",
        "Customer No.",
        "hashed_user_id",
        "device_id",
        "username",
    ],
)
def test_a_column_that_names_people_is_the_person(saved, name):
    read = read_points(path := saved(f"{name},lat,lon\n{ROWS}"))
    assert (read.people, read.person_column) == (("7", "7"), name)
    assert read_points(path, person="none").people is None


@pytest.mark.parametrize("name", ["id", "trip_id", "user_type", "customer_age", "user_agent", "house number"])
def test_other_columns_are_neither_people_nor_counts(saved, name):
    read = read_points(saved(f"{name},lat,lon\n{ROWS}"))
    assert (read.people, read.counts, len(read.coordinates)) == (None, None, 2)


@pytest.mark.parametrize(
    ("header", "options", "role", "column"),
    [
        ("population", {}, "count", "population"),
        ("Trips per day", {}, "count", "Trips per day"),
        ("POP2020", {}, "count", "POP2020"),
        ("n_riders", {}, "count", "n_riders"),
        ("riders", {"latitude": "2", "longitude": "3"}, "count", "1"),
        ("vehicle_id", {}, "person", "vehicle_id"),
        ("subscriber", {}, "person", "subscriber"),
        ("E-mail", {}, "person", "E-mail"),
        ("user_id", {"latitude": "2", "longitude": "3"}, "person", "1"),
    ],
)
def test_an_unread_column_that_may_matter_is_refused(saved, remedies, header, options, role, column):
    path = saved(f"{header},lat,lon\n{ROWS}")
    with pytest.raises(InputError) as refusal:
        read_points(path, **options)
    assert remedies(refusal.value) == [(role, column), (role, "none")]
    read, ignored = (read_points(path, **options, **{role: value}) for value in (column, "none"))
    assert (read.people or tuple(map(str, read.counts))) == ("7", "7")
    assert (ignored.people, ignored.counts) == (None, None)


def test_people_beside_counts_are_refused_until_one_is_ruled_out(saved):
    path = saved("user,count,lat,lon\nann,9,1,2\n")
    for options in ({}, {"count": "count"}):
        with pytest.raises(InputError, match='person="none"'):
            read_points(path, **options)
    assert read_points(path, count="count", person="none").counts.tolist() == [9]
    assert read_points(path, count="none").people == read_points(path, person="user").people == ("ann",)


def test_two_columns_of_people_are_refused(saved):
    with pytest.raises(InputError, match="the person could be any of 'rider_id', 'driver_id'"):
        read_points(saved("rider_id,driver_id,lat,lon\n"))


def test_features_with_a_person_are_refused_until_it_is_named(saved):
    feature = {"properties": {"user_id": 7}, "geometry": {"type": "Point", "coordinates": [2, 1]}}
    path = saved(json.dumps({"features": [feature] * 2}), name="t.geojson")
    with pytest.raises(InputError, match='person="user_id"'):
        read_points(path)
    assert read_points(path, person="user_id").people == ("7", "7")


@pytest.mark.parametrize("skip", [False, True])
def test_a_quotation_mark_left_open_is_never_skipped(saved, skip):
    with pytest.raises(InputError, match="line 2: a quotation mark is never closed"):
        read_points(saved('pipe,lat,lon,comment\n5",1,2,"a\n,3,4,\n,3,4,b"\n'), skip_bad_rows=skip)


@pytest.mark.parametrize("skip", [False, True])
def test_skipping_bad_rows_does_not_change_where_rows_end(saved, skip):
    path = saved('lat,lon,comment\n1,2,"' + "\n3,4,x" * 300 + '"\n5,6,\n')
    with pytest.raises(InputError, match="quoted_newlines=True"):
        read_points(path, skip_bad_rows=skip)
    assert read_points(path, skip_bad_rows=skip, quoted_newlines=True).coordinates.tolist() == [
        [1, 2],
        [5, 6],
    ]


@pytest.mark.parametrize("content", ["X,Y\n435600.5,5550100.2\n", "wkt\nPOINT (435600 5550100)\n"])
def test_projected_coordinates_are_named_and_skipping_is_not_advised(saved, remedies, content):
    with pytest.raises(InputError, match=r"projected.*in degrees") as refusal:
        read_points(saved(content))
    assert not remedies(refusal.value)


def test_a_site_without_coordinates_is_refused_and_a_footer_is_not(saved):
    assert read_sites(saved("name,lat,lon\nA,1,2\n,,\nSource: the city,,\n")).names == ("A",)
    with pytest.raises(InputError, match=r"line 3 is a row without coordinates.*skip_bad_rows"):
        read_sites(path := saved("name,lat,lon\nA,1,2\nB,,\n"))
    assert read_sites(path, skip_bad_rows=True).names == ("A",)
    with pytest.raises(InputError, match="'407' is outside"):
        read_sites(saved("name,lat,lon\nA,1,2\nB,407,2\n"), skip_bad_rows=True)


def ratings(path, **options):
    return read_ratings(path, ["a"], bound=5, **options)


@pytest.mark.parametrize(
    ("read", "content", "options"),
    [
        (read_points, "lat,lon\n1,2\nSecret,3\n", {}),
        (read_points, "lat,lon,n\n1,2,Secret\n", {"count": "n"}),
        (read_points, "id,geometry\n1,Secret Street\n", {}),
        (read_points, "Secret,40.7,-74.1\n", {}),
        (ratings, "user,item,rating\nann,a,Secret\n", {}),
        (ratings, "Secret,a,5\n", {}),
    ],
)
def test_a_private_cell_is_quoted_only_if_the_caller_allows_it(saved, notes, read, content, options):
    for skip in (False, True):
        for not_private in (False, True):
            notes.clear()
            try:
                said = repr(read(saved(content), **options, skip_bad_rows=skip, not_private=not_private))
            except InputError as error:
                said = str(error).partition("t.csv")[2]
            said += " ".join(str(each.message).partition("t.csv")[2] for each in notes)
            assert ("Secret" in said) == not_private


def test_repr_shows_nothing_of_the_rows(saved):
    for read, header, row in (
        (read_points, "user,lat,lon", "ann,1,2"),
        (ratings, "user,item,rating", "ann,a,1"),
    ):
        assert repr(read(saved(f"{header}\n{row}\n{row}\n"))) == repr(read(saved(f"{header}\n")))


@pytest.mark.parametrize(
    ("name", "role"),
    [
        *((name, "person") for name in ("user_pseudo_id", "animal_id", "created_by", "plate", "user_id_x")),
        *((name, "count") for name in ("totalpop", "tripcount", "guests", "PERWT")),
    ],
)
def test_rarer_names_of_people_and_counts_are_in_doubt(saved, remedies, name, role):
    with pytest.raises(InputError) as refusal:
        read_points(saved(f"{name},lat,lon\n{ROWS}"))
    assert remedies(refusal.value) == [(role, name), (role, "none")]


def test_a_person_in_the_upper_row_of_a_header_is_in_doubt(saved):
    with pytest.raises(InputError, match="may name people"):
        read_points(path := saved(f"user,where,\n,lat,lon\n{ROWS}"))
    assert read_points(path, person="1").people == ("7", "7")


@pytest.mark.parametrize("skip", [False, True])
def test_a_comment_with_backslash_escapes_does_not_become_people(saved, skip):
    path = saved('lat,lon,comment\n40.7,-74,"a \\"\n40.8,-73.9,x\n40.8,-73.9,x\nb"\n')
    with pytest.raises(InputError, match="backslash"):
        read_points(path, skip_bad_rows=skip)
    assert len(read_points(saved('lat,lon,comment\n40.7,-74,"a \\"b\\" c"\n')).coordinates) == 1


def test_a_value_that_may_be_a_cost_is_in_doubt(saved):
    with pytest.raises(InputError, match="if less is better"):
        read_ratings(saved("user,item,duration.value\n1,A,3\n"), ["A"], bound=5)
