"""Coordinates in cells: a latitude, a longitude, or both in one cell."""

import re
import struct
from collections.abc import Sequence
from typing import Any

from dpsubmod.errors import InputError, Option
from dpsubmod.files.tables.cells import MISSING, NUMBER, BadLikeTheRest, BadRow, plain
from dpsubmod.validation import show

# Systems of coordinates in degrees that agree with GPS's to a metre or two, by their EPSG numbers.
_IN_DEGREES = ("4326", "4979", "4269", "4258", "4283", "4167", "4617", "4674", "6668", "7844")
_EXPORT = "export it in degrees, as EPSG:4326"
_OTHER_COLUMNS = ("if the coordinates are elsewhere, give ", Option("latitude"), " and ", Option("longitude"))
_LIMITS = {"latitude": 90, "longitude": 180}
_HEMISPHERES = {"latitude": {"n": 1, "s": -1}, "longitude": {"e": 1, "w": -1}}

_DEGREES = re.compile(rf"(?P<number>{NUMBER.pattern}) ?°? ?(?P<hemisphere>[nsew])?")
_IN_THOUSANDS = re.compile(r"-?\d{1,3}(?:[., ]\d{3}){1,2}[.,]\d+")
_FRACTION = re.compile(r"\d[.,]\d")
_HOLDS_A_PLACE = re.compile(r"point ?z?m? ?\( ?[-+]?\d|[(\[] ?[-+]?\d+\.\d+[,; ]+[-+]?\d+\.\d", re.IGNORECASE)
# WKT is the usual text for a geometry, as in POINT (-74.0 40.7). WKB is its binary twin.
_WKT = re.compile(r"srid=|(multi|geometry)?(point|linestring|polygon|collection) ?z?m? ?(\(|empty$)")
_WKT_POINT = re.compile(
    r"(?:srid=(\d+); ?)?(?:multi)?point ?z?m? ?\(+ ?([^ ,()]+),? ([^ ,()]+)(?: [^ ,()]+){0,2} ?\)+"
)
_GEOJSON_POINT = re.compile(r"(?=.*\Wpoint\W)\{.*coordinates\W: ?\[ ?([^ ,\[\]]+) ?, ?([^ ,\[\]]+)[^\[]*\}")
_WKB = re.compile(r"(?:\\x|0x)?(0[01](?:[0-9a-f]{2}){8,})")
# A pair in square brackets may have a height after it, as in GeoJSON.
_HEIGHT = re.compile(r"^(\[[^,]*\.[^,]*,[^,]*),[^,]*\]$")
_PAIR = re.compile(r"(.+?) ?(?:;|, ) ?(.+)|([^,]+),([^,]+)|(\S+) (\S+)")


def require_degrees(system: Any) -> None:
    """Refuse a system of coordinates that is not GPS's. It is a name such as "EPSG:3857", WKT or PROJJSON."""
    match system:
        case {"id": {"authority": authority, "code": code}}:
            system = f"{authority}:{code}"
        case {"source_crs": {"name": name}} | {"name": name}:
            system = name
    # Both a name and WKT end with the system's number, as in GEOGCRS["WGS 84", …, ID["EPSG",4326]].
    last = re.split("[:/,(]", str(system))[-1].strip('"]) ')
    if system and last not in ("CRS84", "WGS 84", *_IN_DEGREES):
        raise InputError(f"has the coordinate system {show(system)}; {_EXPORT}")


def _as_degrees(cell: str) -> re.Match[str] | None:
    text = plain(cell)
    # Without quotation marks, (40.7, -74.0) is two cells. But (74.0) is an accountant's minus.
    if text.startswith(("(", "[")) != text.endswith((")", "]")):
        text = text.strip("([ ])")
    return _DEGREES.fullmatch(text)


def is_number(cell: str) -> bool:
    """Whether the cell is written as a number, be it a valid coordinate or not."""
    return _as_degrees(cell) is not None


def has_coordinates(cells: Sequence[str]) -> bool:
    """Whether two of the cells are numbers with decimal places, or one holds a point or a pair."""
    numbers = sum(bool(_FRACTION.search(cell)) and is_number(cell) for cell in cells)
    return numbers >= 2 or any(map(_HOLDS_A_PLACE.search, cells))


def coordinate(cell: str, axis: str) -> float | None:
    """A latitude or longitude in degrees, or None if the cell is missing.

    A comma is always a decimal mark: no coordinate is large enough to have thousands.
    """
    try:
        if abs(degrees := float(cell)) <= _LIMITS[axis] and "_" not in cell:
            return degrees
    except ValueError:
        pass
    if plain(cell) in MISSING:
        return None
    if (match := _as_degrees(cell)) is None:
        if _IN_THOUSANDS.fullmatch(cell.strip()):
            raise BadLikeTheRest("is too large for degrees", axis, f"if the table is projected, {_EXPORT}")
        raise BadRow("is not a number in decimal degrees", axis)
    degrees = float(match["number"].replace(",", "."))
    if degrees != degrees:
        return None
    if match["hemisphere"]:
        if match["hemisphere"] not in _HEMISPHERES[axis] or degrees < 0:
            raise BadRow("has the wrong sign or compass letter", axis)
        degrees *= _HEMISPHERES[axis][match["hemisphere"]]
    if abs(degrees) > _LIMITS[axis]:
        outside = f"is outside [-{_LIMITS[axis]}, {_LIMITS[axis]}]"
        # Coordinates in metres or feet have four to eight digits. 999 is a common code for "unknown".
        if 1000 <= abs(degrees) < 1e9:
            raise BadLikeTheRest(outside, axis, f"if the table is projected, {_EXPORT}")
        raise BadRow(outside, axis)
    return degrees


def place(cell: str, longitude_first_after: tuple[str, ...]) -> tuple[float | None, float | None]:
    """The latitude and longitude in one cell: a point in WKT, WKB or GeoJSON, or a pair of numbers.

    A pair has the longitude first if it begins with one of `longitude_first_after`, such as "[".
    """
    # City portals put an address before the pair, so only the end of a long cell matters.
    text = " ".join(plain(cell[-500:]).split())
    if text.strip("([, ])") in MISSING or text in MISSING or (_WKT.match(text) and text.endswith("empty")):
        return None, None
    system = None
    if match := _WKT_POINT.fullmatch(text):
        system, east, north = match.groups()
    elif match := _GEOJSON_POINT.fullmatch(text):
        east, north = match.groups()
    elif (
        (match := _WKB.fullmatch(text))
        and len(cell) <= 500
        and (point := _wkb_point(bytes.fromhex(match[1])))
    ):
        system, east, north = point
    elif not _WKT.match(plain(cell[:50])) and (
        match := _PAIR.fullmatch(_HEIGHT.sub(r"\1", text).rpartition("(")[2].strip("[]) "))
    ):
        north, east = [part for part in match.groups() if part]
        # Compass letters speak for themselves, and c(x, y) is how R writes a point.
        if north[-1] in "ew" or (east[-1] not in "ew" and text.startswith(("c(", *longitude_first_after))):
            north, east = east, north
    else:
        raise BadRow("is neither (latitude, longitude) nor a POINT in degrees", "place", *_OTHER_COLUMNS)
    if system not in (None, "0", *_IN_DEGREES):  # PostGIS writes 0 if no system was stated.
        raise BadLikeTheRest("is projected, or is not in GPS's degrees", "place", _EXPORT)
    return coordinate(north, "latitude"), coordinate(east, "longitude")


def _wkb_point(data: bytes) -> tuple[str | None, str, str] | None:
    """The EPSG number, if there is one, and x and y: of a Point, or of a MultiPoint of one."""
    order = "<" if data[0] else ">"
    kind, first_field = struct.unpack_from(order + "II", data, 1)
    system, body = (str(first_field), data[9:]) if kind & 0x20000000 else (None, data[5:])
    # Heights and measures add thousands to the kind, or set its top bits. They follow x and y.
    shape = (kind & 0xFFFF) % 1000
    if shape == 1 and len(body) >= 16:
        east, north = struct.unpack_from(order + "2d", body)
        return system, repr(east), repr(north)
    if shape == 4 and body == bytes(4):  # a MultiPoint of none
        return system, "", ""
    if shape == 4 and len(body) >= 25 and body[:4] == struct.pack(order + "I", 1):
        return (point := _wkb_point(body[4:])) and (system, *point[1:])
    return None
