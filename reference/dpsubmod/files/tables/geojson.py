"""GeoJSON. A row is a feature, and its properties are looked up in that feature alone."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from io import BufferedIOBase
from typing import Any

from dpsubmod.errors import InputError
from dpsubmod.files.strict_json import json_errors
from dpsubmod.files.tables.cells import BadRow, loose_key
from dpsubmod.files.tables.columns import Wanted, layout_under
from dpsubmod.files.tables.places import require_degrees
from dpsubmod.files.tables.rows import Parser, Reading, Table
from dpsubmod.files.text import read_whole

_GEOMETRY = "geometry"


@contextmanager
def geojson_table(stream: BufferedIOBase, wanted: Wanted, reading: Reading) -> Iterator[Table]:
    """The features of a FeatureCollection."""
    features = _features(read_whole(stream))
    keys = list(dict.fromkeys(key for feature in features for key in _properties(feature)))
    # There is no header, so for private features the options alone say which properties are read.
    read = keys if reading.public else [str(column.given) for column in wanted.given]
    layout = layout_under(list(dict.fromkeys([_GEOMETRY, *read])), wanted.with_geometry(_GEOMETRY, rank=0))
    layout = replace(layout, hints={key: key for key in keys})
    table = _Features(layout, enumerate(features, 1), wanted, reading)
    table.rows_in_all = len(features)
    yield table


class _Features(Table):
    unit = "feature"

    def _cells(self, row: Any, parse: Parser[object]) -> Sequence[str]:
        if not isinstance(row, dict) or _GEOMETRY not in row:
            raise BadRow("it is not a feature with a geometry")
        properties = _properties(row)
        return (_as_wkt(row[_GEOMETRY]), *(_property(properties, key) for key in self.layout.header[1:]))


def _features(content: bytes) -> list[Any]:
    with json_errors():
        # Numbers stay text, so that one that is too long, or NaN, is a fault of its own feature.
        document = json.loads(content, parse_int=str, parse_float=str, parse_constant=str, strict=False)
    match document:
        case {"crs": {"properties": {"name": str(name)}}}:
            require_degrees(name)
    match document:
        case {"features": list(features)} if "geometryType" not in document:  # Esri's own JSON has that key.
            return features
        case {"type": "Feature"}:
            return [document]
    raise InputError(
        "is JSON, but not a GeoJSON FeatureCollection; save its records as CSV, as Python does with "
        f"pandas.json_normalize(json.load(open(FILE)){_path_to_records(document) or ''}).to_csv('table.csv')"
    )


def _path_to_records(value: Any, depth: int = 0) -> str | None:
    """The keys that lead to the first list of objects, as in ['data']['stations']."""
    if isinstance(value, list):
        return "" if value and isinstance(value[0], dict) else None
    for key, inner in value.items() if isinstance(value, dict) and depth < 3 else ():
        if (rest := _path_to_records(inner, depth + 1)) is not None:
            return f"[{key[:80]!r}]{rest}"
    return None


def _properties(feature: Any) -> dict[str, Any]:
    if not isinstance(feature, dict):
        return {}
    own = feature.get("properties")
    return ({"id": feature["id"]} if "id" in feature else {}) | (own if isinstance(own, dict) else {})


def _property(properties: dict[str, Any], key: str) -> str:
    if key not in properties:
        key = next((own for own in properties if loose_key(own) == loose_key(key)), key)
    value = properties.get(key)
    return str(value) if isinstance(value, str | bool) else ""


def _as_wkt(geometry: Any) -> str:
    match geometry:
        case None | {"coordinates": []} | {"type": "Point", "coordinates": [None, *_] | [_, None, *_]}:
            return "POINT EMPTY"
        case {"type": "Point", "coordinates": [str(east), str(north), *_]}:
            return f"POINT ({east} {north})"
        case {"type": "MultiPoint", "coordinates": [[str(east), str(north), *_]]}:
            return f"POINT ({east} {north})"
    raise BadRow("its geometry is not a Point with two numbers")
