"""Adding or removing a row changes one agent at most, or one of the two files is refused. Sampled.

Replacing a row is removing one and adding another. Every file here is full of hostile rows already.
"""

import codecs
import csv
import gzip
import io
import json
import re
from collections import Counter

import openpyxl
import pandas
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from dpsubmod import InputError
from dpsubmod.files.points import read_points
from dpsubmod.files.ratings import read_ratings

PIECES = [
    *("lat", "lon", "who", "item", "value", "geometry", "bad lat long fix", "lon,lat", "x;lat;lon", "sep=;"),
    *("40.7", "-73,9", "1", "2", "17.0", "0", "1e999", "nan", "NA", "POINT (1 2)", "(3, 4)", "é", "上", "{"),
    *',,,;;\t| """', "\0", "\ufeff", "\x1a", "\x85", "\u2028",
]  # fmt: skip
JUNK = st.lists(st.sampled_from(PIECES), max_size=7).map("".join)
NUMBER = st.sampled_from(["1", "2", "2.5", "40.75", "-73.99", "0"])
CELL = st.one_of(NUMBER, NUMBER, NUMBER, JUNK)
CELLS = st.lists(CELL, min_size=3, max_size=3) | st.lists(CELL, max_size=5)
STARTS = [
    b"",
    codecs.BOM_UTF8,
    codecs.BOM_UTF16_LE,
    codecs.BOM_UTF16_BE,
    codecs.BOM_UTF32_LE,
    b"\x1f\x8b",
    b"\x81",
]


def text_rows(delimiter):
    return st.builds(str.join, st.sampled_from([delimiter] * 5 + [",", ";", " "]), CELLS)


def byte_rows(delimiter):
    """One line each, in any encoding, and after any signature."""
    encoded = st.builds(
        lambda start, row, encoding: start + row.encode(encoding, "replace"),
        st.just(b"") | st.sampled_from(STARTS),
        text_rows(delimiter),
        st.just("utf-8") | st.sampled_from(["cp1252", "utf-16-le", "utf-16-be", "shift_jis"]),
    )
    return encoded.map(lambda row: row.replace(b"\n", b"").replace(b"\r", b""))


def neighbours(rows, most=6):
    """A list of rows, and the same without one."""
    lists = st.lists(rows, min_size=1, max_size=most)
    return st.builds(lambda a, k: (a, a[: k % len(a)] + a[k % len(a) + 1 :]), lists, st.integers(0, most))


def points(path, **options):
    """Each agent's data, as a multiset."""
    read = read_points(path, **options)
    places = list(map(tuple, read.coordinates.tolist()))
    if read.people is None:
        return Counter(places if read.counts is None else zip(places, read.counts.tolist(), strict=True))
    owned = list(zip(read.people, places, strict=True))
    return Counter((who, *(place for owner, place in owned if owner == who)) for who in set(read.people))


def ratings(path, **options):
    read = read_ratings(path, ["1", "2", "é", "item"], bound=5, **options)
    counts = [1] * read.values.shape[0] if read.counts is None else read.counts.tolist()
    return Counter(zip(map(tuple, read.values.toarray().tolist()), counts, strict=True))


def hold(pair, path, write, read, *, may_refuse=None, **options):
    agents = []
    for rows in pair:
        if path:
            path.write_bytes(write(rows))
        try:
            agents.append(read(path or write(rows), **options))
        except InputError as error:
            if may_refuse is not None and may_refuse in str(error):
                return
            raise
    more, fewer = agents
    by_person = read is ratings or any(isinstance(agent[0], str) for agent in more)
    assert (more - fewer).total() <= 1
    # A row that is added to a person changes her. Any other row is one more agent or none.
    assert (fewer - more).total() <= ((more - fewer).total() if by_person else 0)


def lines(*head):
    return lambda rows: b"".join(row + b"\n" for row in (*head, *rows))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("neighbours")


QUOTES = "quotation mark"
TABLES = {
    "points": (points, ["lat", "lon", "note"], {}),
    "loose names": (points, ["note", "pickup_lat", "pickup_lon"], {}),
    "people": (points, ["user", "lat", "lon"], {}),
    "counts": (points, ["lat", "lon", "n"], {"count": "n"}),
    "one column": (points, ["note", "geometry", "tag"], {}),
    "ratings": (ratings, ["user", "item", "value"], {}),
    "districts": (ratings, ["zone", "item", "n"], {"person": "zone", "count": "n"}),
    "costs": (ratings, ["note", "item", "km"], {"person": "none", "cost": "km"}),
    "coverage": (ratings, ["user", "item", "note"], {"value": "none"}),
}
tables = pytest.mark.parametrize("table", TABLES)


@tables
@settings(max_examples=30)
@given(data=st.data(), delimiter=st.sampled_from(",;\t| "), title=st.booleans(), packed=st.booleans())
def test_text_with_a_header_is_refused_only_for_quotation_marks(
    folder, table, data, delimiter, title, packed
):
    read, header, options = TABLES[table]
    delimiter = "," if (table, delimiter) in [("loose names", " "), ("one column", " ")] else delimiter
    plain = lines(*[b"April, 2014", b""] * title, delimiter.join(header).encode())
    write, name = ((lambda rows: gzip.compress(plain(rows))), "t.csv.gz") if packed else (plain, "t.csv")
    encoding = data.draw(st.sampled_from([None, None, "utf-8", "shift_jis", "iso2022_jp"]))
    pair = data.draw(neighbours(byte_rows(delimiter)))
    hold(
        pair, folder / name, write, read, may_refuse=QUOTES, skip_bad_rows=True, encoding=encoding, **options
    )


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-be", "utf-32"])
@settings(max_examples=30)
@given(neighbours(text_rows(",") | st.just("1,2,\ud800")))
def test_so_is_utf_16_or_32(folder, encoding, pair):
    def write(rows):
        return "\n".join(["lat,lon,note", *rows]).encode(encoding, "surrogatepass")

    hold(pair, folder / "t.csv", write, points, may_refuse=QUOTES, skip_bad_rows=True)


QUOTED = st.sampled_from(
    [b'1,2,"a', b'3,4,b"', b'"', b'",5,6', b'a",5,6', b"7,8,9", b'1,"2",""', b'1,2,"a""', b"x"]
)


@pytest.mark.parametrize("header", [b"lat,lon,note", b"note,lat,lon"])
@pytest.mark.parametrize("skip", [False, True])
@settings(max_examples=100)
@given(neighbours(QUOTED, most=5))
@example(([b'1,2,"a', b"7,8,9", b"7,8,9", b'3,4,b"'], [b"7,8,9", b"7,8,9", b'3,4,b"']))
@example(([b'1,2,"a', b'3,4,b"'], [b'3,4,b"']))
def test_no_line_can_move_quotation_marks_unnoticed(folder, header, skip, pair):
    hold(pair, folder / "t.csv", lines(header), points, may_refuse="", skip_bad_rows=skip)


@tables
@settings(max_examples=20)
@given(neighbours(st.lists(CELL | st.just("x\n1,2,3\n4,5,6\n"), min_size=3, max_size=3)))
def test_with_quoted_newlines_a_record_is_a_row(folder, table, pair):
    read, header, options = TABLES[table]

    def write(rows):
        csv.writer(text := io.StringIO()).writerows([header, *rows])
        return text.getvalue().encode()

    hold(pair, folder / "t.csv", write, read, skip_bad_rows=True, quoted_newlines=True, **options)


NUMBERED = {
    "points": (points, {"latitude": "1", "longitude": "2"}),
    "people": (points, {"latitude": "2", "longitude": "3", "person": "1"}),
    "ratings": (ratings, {"person": "1", "item": "2", "value": "3"}),
}
BARE = [b"40.7,-73.9", b"40.8,-73.8", b"40.9,-73.7"]
GOOD = [b"1,2,3", b"2,1,4", b"2,2,5"]


@pytest.mark.parametrize("table", NUMBERED)
@settings(max_examples=50)
@given(first=byte_rows(","), skip=st.booleans(), encoding=st.sampled_from([None, "cp1251"]))
@example(first=codecs.BOM_UTF16_LE + "1,2,3,".encode("utf-16-le") + b"x", skip=True, encoding=None)
@example(first="1,2,3,".encode("utf-16-be") + b"x", skip=True, encoding=None)
@example(first=b"1;2;3", skip=True, encoding=None)
@example(first=b"lon,lat,who", skip=False, encoding=None)
def test_with_numbered_columns_the_first_row_decides_nothing(folder, table, first, skip, encoding):
    read, options = NUMBERED[table]
    options = options | {"skip_bad_rows": skip, "encoding": encoding}
    hold(([first, *GOOD], GOOD), folder / "t.csv", lines(), read, may_refuse="", **options)


def test_the_width_of_the_first_row_does_not_say_what_a_comment_is(folder):
    rows = [b"# a,1,2", b"# b,1,2", b"c,1,2"]
    hold(([b"d,1,2,more", *rows], rows), folder / "t.csv", lines(), points, **NUMBERED["people"][1])


@settings(max_examples=100)
@given(row=byte_rows(","), k=st.integers(0, 3), skip=st.booleans())
def test_in_two_bare_columns_no_row_matters_unless_it_is_first_and_a_header(folder, row, k, skip):
    if k or not re.search(b"lat|geometry", row.replace(b"\0", b"")):
        pair = [*BARE[:k], row, *BARE[k:]], BARE
        hold(pair, folder / "t.csv", lines(), points, may_refuse="", skip_bad_rows=skip)


@pytest.mark.parametrize("first", [b"bad lat long fix", b"x,lat,lon", b"lon;lat", b"x,geometry"])
def test_a_first_row_that_is_a_header_of_another_shape_is_refused(folder, first):
    (folder / "t.csv").write_bytes(lines(first)(BARE))
    with pytest.raises(InputError):
        read_points(folder / "t.csv")


PRINTABLE = CELL.map(lambda cell: cell.replace("\0", "").replace("\x1a", ""))


@pytest.mark.parametrize("table", ["people", "one column", "ratings"])
@settings(max_examples=12)
@given(
    neighbours(
        st.lists(
            PRINTABLE
            | st.sampled_from([1, 2, 2.5, 1e300, float("nan"), float("inf"), None, True, "#DIV/0!", "=A1"]),
            max_size=5,
        )
    )
)
def test_a_workbook_is_never_refused(folder, table, pair):
    read, header, options = TABLES[table]

    def write(rows):
        return sheets([["A title"], header, *rows])

    hold(pair, folder / "t.xlsx", write, read, skip_bad_rows=True, **options)


def sheets(*tables, merged=None):
    book = openpyxl.Workbook()
    for rows in tables:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    if merged:
        sheet.merge_cells(merged)
    book.save(content := io.BytesIO())
    return content.getvalue()


SHEET_ROW = st.sampled_from([["lat", "lon"], ["lon", "lat"], [1.5, 2.5], [3, 4], ["A title"], [None, 2]])


@pytest.mark.parametrize("options", [{}, {"latitude": "1", "longitude": "2"}])
@pytest.mark.parametrize("head", [[], [["lat", "lon"]]])
@settings(max_examples=12)
@given(pair=neighbours(SHEET_ROW, most=2), other=st.lists(SHEET_ROW, max_size=2), first=st.booleans())
@example(pair=([[3, 4]], []), other=[["lat", "lon"]], first=True)
def test_no_row_chooses_the_sheet(folder, options, head, pair, other, first):
    def write(rows):
        return sheets(*[[*head, *rows], [*other, [5, 6], [7, 8]]][:: 1 if first else -1])

    # The first line that names the columns is by definition the header, and is no row.
    if head or options or not any("lat" in row for row in pair[0]):
        hold(pair, folder / "t.xlsx", write, points, may_refuse="", skip_bad_rows=True, **options)


def test_the_top_of_merged_cells_does_not_speak_for_the_rows_below(folder):
    def write(top):
        return sheets([["lat", "lon"], top, [None, 3], [None, 4]], merged="A2:A4")

    hold(([1, 2], []), folder / "t.xlsx", write, points, may_refuse="merged", skip_bad_rows=True)


@pytest.mark.parametrize("table", ["people", "counts", "one column", "ratings"])
@settings(max_examples=20)
@given(
    neighbours(
        st.lists(st.sampled_from([1, 2, 2, 2.5, None, b"\xff", (1, 2)]) | CELL, min_size=3, max_size=3)
    )
)
def test_a_frame_is_never_refused_and_its_types_do_not_matter(table, pair):
    read, header, options = TABLES[table]
    hold(pair, None, lambda rows: pandas.DataFrame(rows, columns=header), read, skip_bad_rows=True, **options)


@pytest.mark.parametrize("table", ["people", "counts", "one column", "ratings"])
@settings(max_examples=20)
@given(
    neighbours(st.lists(st.sampled_from([1, 2, 2, 2.5, float("nan"), None]) | CELL, min_size=3, max_size=3))
)
def test_parquet_is_never_refused_and_its_types_do_not_matter(folder, table, pair):
    arrow, parquet = pytest.importorskip("pyarrow"), pytest.importorskip("pyarrow.parquet")
    read, header, options = TABLES[table]

    def column(values):
        """As a data frame does, one value turns whole numbers into floats, or all into text."""
        if not any(isinstance(value, str) for value in values):
            return arrow.array(values)
        texts = [None if value is None else str(value).encode().replace(b"{", b"\xff") for value in values]
        return arrow.array(texts, arrow.binary()).view(arrow.string())

    def write(rows):
        columns = {name: column([row[k] for row in rows]) for k, name in enumerate(header)}
        parquet.write_table(arrow.table(columns), content := io.BytesIO())
        return content.getvalue()

    hold(pair, folder / "t.parquet", write, read, skip_bad_rows=True, **options)


VALUE = st.sampled_from([1, 2.5, 17.0, 10**400, float("nan"), None, True, [], {"lat": 1}]) | JUNK
GEOMETRY = st.fixed_dictionaries(
    {
        "type": st.sampled_from(["Point"] * 4 + ["Polygon", 3]),
        "coordinates": st.just([1, 2]) | st.lists(VALUE, max_size=3),
    }
)
PROPERTIES = st.dictionaries(st.sampled_from(["who", "WHO", "lat", "lon", "geometry", "crs", "1"]), VALUE)
FEATURE = st.fixed_dictionaries({"geometry": GEOMETRY | VALUE, "properties": PROPERTIES | VALUE})


@pytest.mark.parametrize(
    "options", [{}, {"person": "who"}, {"count": "who"}, {"latitude": "lat", "longitude": "lon"}]
)
@settings(max_examples=30)
@given(neighbours(FEATURE | VALUE))
def test_geojson_is_never_refused(folder, options, pair):
    def write(rows):
        return json.dumps({"type": "FeatureCollection", "features": rows}, ensure_ascii=False).encode()

    hold(pair, folder / "t.geojson", write, points, skip_bad_rows=True, **{"person": "none"} | options)


def test_the_check_rejects_a_plain_csv_reader(folder):
    def plain(path):
        return Counter(tuple(row[:2]) for row in csv.reader(io.StringIO(path.read_text())))

    with pytest.raises(AssertionError):
        hold(([b'1,2,"a', *GOOD], GOOD), folder / "t.csv", lines(), plain)
