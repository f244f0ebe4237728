"""Tables of places: the points, which are private, and the candidate sites, which are public."""

import re
import sys
from array import array
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dpsubmod.errors import InputError, Option
from dpsubmod.files import limits
from dpsubmod.files import usual_names as usual
from dpsubmod.files.candidates import groups_of, site_names
from dpsubmod.files.doubts import note_near_labels, refuse_unread_counts
from dpsubmod.files.tables import cells, places
from dpsubmod.files.tables.cells import BadRow, NothingToRead
from dpsubmod.files.tables.columns import Column, ColumnError, Layout, Wanted, fits, words
from dpsubmod.files.tables.rows import Parser, Reading
from dpsubmod.files.tables.sources import Source, open_table
from dpsubmod.runs.progress import Progress
from dpsubmod.validation import show

__all__ = ["Points", "Sites", "read_points", "read_sites"]

_ADVICE = (
    *("name the columns with ", Option("latitude"), " and ", Option("longitude")),
    ", by number if there is no header, and both alike if one column holds both",
)


@dataclass(frozen=True, eq=False)
class Points:
    """The rows of a table of points. The first four attributes are private, so `repr` leaves them out.

    Attributes:
        coordinates: A (latitude, longitude) row for each point.
        people: Whose each point is, if a column says so.
        skipped_lines: The rows that were left out.
        counts: How many people each point is, if a column says so.
        person_column: The column of `people`, or None if each row is a person or a count of people.
        count_column: The column of `counts`, or None.
        swap: The parts of a message on what to do if the latitudes are really the longitudes.
    """

    coordinates: NDArray[np.float64] = field(repr=False)
    people: tuple[str, ...] | None = field(default=None, repr=False)
    skipped_lines: tuple[int, ...] = field(default=(), repr=False)
    counts: NDArray[np.int64] | None = field(default=None, repr=False)
    person_column: str | None = None
    count_column: str | None = None
    swap: tuple[str | Option, ...] = field(default=(), repr=False)


@dataclass(frozen=True, eq=False)
class Sites:
    """The rows of a table of sites.

    Attributes:
        coordinates: A (latitude, longitude) row for each site.
        names: Distinct names: "1", "2", … if the table has none.
        groups: Each site's group, if a column was named for that.
        skipped_lines: The rows without coordinates that `skip_bad_rows` left out.
        swap: As for `Points`.
    """

    coordinates: NDArray[np.float64]
    names: tuple[str, ...]
    groups: tuple[str, ...] | None = None
    skipped_lines: tuple[int, ...] = ()
    swap: tuple[str | Option, ...] = field(default=(), repr=False)


def read_points(
    path: Source,
    *,
    latitude: str | None = None,
    longitude: str | None = None,
    person: str | None = None,
    count: str | None = None,
    progress: Progress | None = None,
    **reading: Any,
) -> Points:
    """The points in a file of any format, or in a data frame. A header with no rows below it is valid.

    `latitude`, `longitude`, `person` and `count` are columns, each by name or by number counting from 1. One
    column that holds both coordinates is given as both. A column such as user_id is the person, unless
    `person="none"` says that each row is one. A column such as population must be given as `count`, or ruled
    out by `count="none"`. `progress` is called with (per cent read, 100).

    The other arguments are `encoding`, `delimiter`, `sheet`, `skip_bad_rows`, `quoted_newlines` and
    `not_private`, which lets messages quote cells. What only the rows show, such as that some were skipped,
    is a `Note` warning.

    Raises:
        InputError: If the table is unreadable or ambiguous, or a row is bad.
    """
    if person not in (None, "none") and count not in (None, "none"):
        raise InputError("give only one of ", Option("person"), " and ", Option("count"))
    others = [Column("person", person, usual.PERSON), Column("count", count, numeric=True)]
    wanted = _wanted(latitude, longitude, [column for column in others if column.given != "none"])
    degrees, people, counts = array("d"), [], array("q")
    with open_table(path, "points", wanted, Reading(**reading), progress) as table:
        layout, place = table.layout, _place_parser(table.layout)
        _refuse_doubts_about_people(layout, person, count)
        if (k := layout.columns.get("person")) is not None:
            for _, (at, who) in table.read(lambda row: (place(row), cells.person(row[k])), limits.POINTS):
                degrees.extend(at)
                people.append(sys.intern(who))
            note_near_labels(table, people)
        elif (c := layout.columns.get("count")) is not None:
            for _, (at, n) in table.read(lambda row: (place(row), cells.head_count(row[c])), limits.POINTS):
                degrees.extend(at)
                counts.append(n)
        else:
            for _, at in table.read(place, limits.POINTS):
                degrees.extend(at)
    return Points(
        np.frombuffer(degrees).reshape(-1, 2),
        tuple(people) if "person" in layout.columns else None,
        table.skipped_rows,
        np.frombuffer(counts, dtype=np.int64) if "count" in layout.columns else None,
        layout.name_if_read("person"),
        layout.name_if_read("count"),
        _swap(layout),
    )


def read_sites(
    path: Source,
    *,
    latitude: str | None = None,
    longitude: str | None = None,
    name: str | None = None,
    group: str | None = None,
    **reading: Any,
) -> Sites:
    """The sites in a table, which is read as `read_points` does. Each row must have coordinates.

    Without `name`, they are named by a column called name, or else site, label or id, or else by the first
    column of words that tells them apart.
    """
    wanted = _wanted(latitude, longitude, [Column("name", name), Column("group", group)])
    with open_table(path, "sites", wanted, Reading(**reading, public=True)) as table:
        place = _place_parser(table.layout)
        found = list(table.read(lambda row: (place(row), row), limits.SITES, candidates=True))
        if not found:
            raise InputError("has no site with coordinates")
        coordinates = np.array([at for _, (at, _) in found])
        rows = [(number, row) for number, (_, row) in found]
        adds_up = len(rows) > 2 and np.allclose(coordinates[:-1].sum(axis=0), coordinates[-1], 1e-7, 0)
        if adds_up and re.search("total|sum", " ".join(rows[-1][1]), re.IGNORECASE):
            raise InputError(f"{table.unit} {rows[-1][0]} is the total of the others; remove it")
        names, groups = site_names(table, rows), groups_of(table, rows)
    return Sites(coordinates, names, groups, table.skipped_rows, _swap(table.layout))


def _wanted(latitude: str | None, longitude: str | None, others: Sequence[Column]) -> Wanted:
    def keys(north: Sequence[str], east: Sequence[str]) -> list[Column]:
        return [Column("latitude", latitude, north, True), Column("longitude", longitude, east, True)]

    if latitude is not None and latitude == longitude:
        return Wanted([[Column("place", latitude)]], others, _ADVICE)
    if latitude is not None or longitude is not None:
        return Wanted([keys(*zip(*usual.COORDINATES[:2], strict=True))], others, _ADVICE)
    alternatives = [
        keys(names[:1], names[1:]) if len(names) == 2 else [Column("place", None, names)]
        for names in usual.COORDINATES
    ]
    return Wanted(alternatives, others, _ADVICE, any_places=True)


def _refuse_doubts_about_people(layout: Layout, person: str | None, count: str | None) -> None:
    """The guarantee protects one person, so it must be clear what one is."""
    found = layout.name_if_read("person")
    # A column of people that cannot be used as it stands: beside counts, or under a vaguer name.
    doubtful = layout.unread("|".join((*usual.PERSON, usual.PERHAPS_PERSON))) if found is None else []
    if person is None and "count" in layout.columns and (found or doubtful):
        raise ColumnError(
            f"the column {show(found or doubtful[0])} may name people; if each row still counts "
            "different people, add ",
            *(Option("person", "none"), ", and if not, give ", Option("person", found or doubtful[0])),
            *(" with ", Option("count", "none")),
        )
    if person is None and doubtful:
        raise ColumnError(
            f"the column {show(doubtful[0])} may name people; to hide all of a person's rows as one, give ",
            *(Option("person", doubtful[0]), ", and if each row is a person, ", Option("person", "none")),
        )
    if count is None and found is None:
        refuse_unread_counts(layout, usual.COUNT)
    elif count is None and person is None:
        refuse_unread_counts(layout, usual.PLAIN_COUNT, " with ", Option("person", "none"))


def _place_parser(layout: Layout) -> Parser[tuple[float, float]]:
    if "place" in layout.columns:
        k, openings = layout.columns["place"], _longitude_first_after(layout)
        return lambda row: _geocoded(*places.place(row[k], openings))
    i, j = layout.columns["latitude"], layout.columns["longitude"]

    def parse(row: Sequence[str]) -> tuple[float, float]:
        north, east = row[i], row[j]
        try:
            return _geocoded(places.coordinate(north, "latitude"), places.coordinate(east, "longitude"))
        except BadRow as fault:
            if _is_a_place(east, north):
                raise BadRow(str(fault), fault.role, "if the columns are swapped, ", *_swap(layout)) from None
            # Words beside an empty cell, as in a footer or a remark, are a row without coordinates.
            one_is_missing = any(cells.plain(cell) in cells.MISSING for cell in (north, east))
            if not one_is_missing or places.is_number(north) or places.is_number(east):
                raise
        return _geocoded(None, None)

    return parse


def _is_a_place(north: str, east: str) -> bool:
    try:
        return None not in (places.coordinate(north, "latitude"), places.coordinate(east, "longitude"))
    except BadRow:
        return False


def _geocoded(latitude: float | None, longitude: float | None) -> tuple[float, float]:
    if latitude is None or longitude is None:
        raise NothingToRead("without coordinates")
    if not (latitude or longitude):
        raise NothingToRead("at (0, 0), which means not geocoded")
    return latitude, longitude


def _longitude_first_after(layout: Layout) -> tuple[str, ...]:
    """How a pair begins if it has the longitude first, going by the header."""
    name = layout.name("place")
    if re.search(rf"{usual.LONGITUDE}\W*{usual.LATITUDE}\b", cells.loose_key(name)):
        return ("",)
    # GeoJSON that was flattened into columns keeps its [longitude, latitude]. Such a column has a name like
    # pickup.coordinates, or lies beside the geometry's "type".
    beside_its_type = layout.unread(re.escape(words(name).removesuffix("coordinates")) + "type")
    flattened = re.search("[./]coordinates$", name) or (fits(name, ".*coordinates") and beside_its_type)
    return ("[",) if flattened or fits(name, ".*geo(?:m|json).*", ".*loc(?:ation)? coordinates") else ()


def _swap(layout: Layout) -> tuple[str | Option, ...]:
    if "place" in layout.columns:
        other = "lat_lon" if _longitude_first_after(layout) else "lon_lat"
        return (f"a geometry must have the longitude first; to swap a pair, call its column {other}",)
    north, east = Option("latitude", layout.name("longitude")), Option("longitude", layout.name("latitude"))
    return "give ", north, " and ", east
