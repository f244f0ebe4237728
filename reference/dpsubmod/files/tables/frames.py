"""Tables that are kept by column: data frames and Parquet files. The names of the columns are the header."""

import importlib
import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from io import BufferedIOBase
from itertools import islice, repeat
from typing import Any

from dpsubmod.errors import InputError
from dpsubmod.files.tables.columns import Wanted, layout_under
from dpsubmod.files.tables.places import require_degrees
from dpsubmod.files.tables.rows import Reading, Table
from dpsubmod.files.text import damaged_as
from dpsubmod.labels import aligned, labels_of

_PARQUET = "a Parquet file"


@contextmanager
def frame_table(frame: Any, wanted: Wanted, reading: Reading) -> Iterator[Table]:
    """The table in a frame of pandas, GeoPandas, polars, Arrow or Dask, or in a dict of columns."""
    # Dask's frames and polars' lazy ones are plans, and a series is one column.
    for method in ("compute", "collect", "to_frame"):
        if hasattr(type(frame), method):
            frame = getattr(frame, method)()
    geometry, systems = None, {}
    if hasattr(type(frame), "iloc"):
        # An index with a name, as after groupby or set_index, is one more column.
        levels = [frame.index.get_level_values(k) for k, name in enumerate(frame.index.names) if name]
        if reading.public and not levels and frame.index.dtype.kind == "O":  # Its words may name the sites.
            levels = [frame.index]
        columns = [*(column for _, column in frame.items()), *levels]
        header, size = [str(column.name) for column in columns], len(frame)
        geometry = frame.active_geometry_name if hasattr(type(frame), "active_geometry_name") else None
        systems = {str(c.name): c.array.crs.to_json_dict() for c in columns if getattr(c.array, "crs", None)}
    elif isinstance(frame, Mapping) or hasattr(frame, "get_columns"):
        named = frame if isinstance(frame, Mapping) else frame.to_dict()
        header, columns = list(map(str, named)), list(named.values())
        sizes = {len(c) if hasattr(c, "__len__") and not isinstance(c, str) else -1 for c in columns}
        if len(sizes) > 1 or (size := max(sizes, default=0)) < 0:
            raise InputError("its columns must be lists of one length")
        index = next(filter(None, map(labels_of, columns)), None)  # Series are matched by their labels.
        columns = [aligned(c, index, "the rows", "other columns") if labels_of(c) else c for c in columns]
    elif hasattr(frame, "__arrow_c_stream__"):
        frame = _pyarrow().table(frame)
        header, columns, size = frame.schema.names, frame.columns, frame.num_rows
        geometry, systems = _geometries(frame.schema)
    else:
        raise InputError(f"must be a path or a data frame with named columns, not {type(frame).__name__}")
    table = _table(header, lambda _: [dict(enumerate(columns))], size, geometry, systems, wanted, reading)
    # One missing id makes pandas hold them all as floats, in which different long ids become equal.
    people: Any = columns[table.layout.columns["person"]] if "person" in table.layout.columns else None
    if getattr(getattr(people, "dtype", None), "kind", "") == "f" and (abs(people) >= 2**53).any():
        raise InputError("its people are floats that have lost digits; read ids as text, with dtype=str")
    yield table


@contextmanager
def parquet_table(stream: BufferedIOBase, wanted: Wanted, reading: Reading) -> Iterator[Table]:
    """The table in a Parquet or GeoParquet file."""
    with damaged_as(_PARQUET):
        file = _pyarrow().parquet.ParquetFile(stream, pre_buffer=False)
        schema, size = file.schema_arrow, file.metadata.num_rows
        geometry, systems = _geometries(schema)
        # Parquet now has a type of its own for geometry, which may be all that states the system.
        types = {column.path: json.loads(column.logical_type.to_json()) for column in file.schema}
        systems = {name: own.get("crs") for name, own in types.items()} | systems
        # Pandas keeps an index such as 2, 3, 4 in the metadata, and not as a column.
        indices = {
            str(index["name"]): range(index["start"], index["stop"], index["step"])
            for index in (schema.pandas_metadata or {}).get("index_columns", ())
            if isinstance(index, dict) and index["name"]
        }
    ranges = {name: numbers for name, numbers in indices.items() if len(numbers) == size}
    stored = schema.names

    def batches(read: Sequence[int]) -> Iterator[dict[int, Any]]:
        names = list(dict.fromkeys(stored[k] for k in read if k < len(stored)))
        # A name that several columns share brings all of them.
        places = [k for name in names for k, other in enumerate(stored) if other == name]
        counters = dict(enumerate(map(iter, ranges.values()), len(stored)))
        with damaged_as(_PARQUET):
            for batch in file.iter_batches(columns=names, use_threads=False):
                counted = {k: list(islice(numbers, len(batch))) for k, numbers in counters.items()}
                yield dict(zip(places, batch.columns, strict=True)) | counted

    yield _table([*stored, *ranges], batches, size, geometry, systems, wanted, reading)


def _table(
    header: list[str],
    batches: Callable[[Sequence[int]], Iterable[Mapping[int, Any]]],
    size: int,
    geometry: str | None,
    systems: Mapping[str, Any],
    wanted: Wanted,
    reading: Reading,
) -> Table:
    """A table of `size` rows. `batches` yields the columns at given places, for some rows at a time."""
    layout = layout_under(header, wanted.with_geometry(geometry, rank=1) if geometry else wanted)
    require_degrees(systems.get(layout.name_if_read("place") or ""))
    # Any column of a public table may name its rows.
    read = range(len(header)) if reading.public else sorted(set(layout.columns.values()))

    def rows() -> Iterator[tuple[str, ...]]:
        for batch in batches(read):
            texts = (_as_texts(batch[k]) if k in read else repeat("") for k in range(read[-1] + 1))
            yield from zip(*texts, strict=False)

    table = Table(layout, enumerate(rows(), 1), wanted, reading)
    table.rows_in_all = size
    return table


def _pyarrow() -> Any:
    """The optional module, with its Parquet reader loaded."""
    try:
        importlib.import_module("pyarrow.parquet")
    except ImportError:
        raise InputError('needs pyarrow; pip install pyarrow, or ".[parquet]" in a clone') from None
    return importlib.import_module("pyarrow")


def _geometries(schema: Any) -> tuple[str | None, dict[str, Any]]:
    """The main column of geometry, and each one's system of coordinates, as GeoParquet or GeoArrow says."""
    geo = json.loads((schema.metadata or {}).get(b"geo", "{}"))
    columns = geo.get("columns") or {
        field.name: json.loads(field.metadata.get(b"ARROW:extension:metadata") or "{}")
        for field in schema
        if (field.metadata or {}).get(b"ARROW:extension:name", b"").startswith(b"geoarrow")
    }
    only = next(iter(columns)) if len(columns) == 1 else None
    return geo.get("primary_column", only), {name: own.get("crs") for name, own in columns.items()}


def _as_texts(column: Any) -> Iterable[str]:
    """Each value as the text that a CSV file would hold, by steps that no one value can make fail."""
    if hasattr(column, "to_pylist"):
        arrow = _pyarrow()
        column = column.combine_chunks() if isinstance(column, arrow.ChunkedArray) else column
        column = getattr(column, "storage", column)
        if arrow.types.is_dictionary(column.type):
            column = column.dictionary_decode()
        if arrow.types.is_temporal(column.type):  # Python has no date past the year 9999.
            column = column.view(arrow.int64() if column.type.bit_width == 64 else arrow.int32())
        if str(column.type) == "double" or arrow.types.is_integer(column.type):
            return list(column.cast(arrow.string()).fill_null("").to_numpy(zero_copy_only=False))
        if str(column.type).endswith(("string", "string_view")):  # The bytes need not be valid UTF-8.
            values = column.cast(arrow.large_binary()).to_pylist()
            return [(value or b"").decode(errors="backslashreplace") for value in values]
        column = column.to_pylist()
    elif hasattr(column, "notna"):
        column = column.astype(object).where(column.notna(), None).tolist()
    return map(_as_text, column)


def _as_text(value: Any) -> str:
    if isinstance(value, (float, int, str)):
        return str(value) if value == value else ""
    match value:
        case None:
            return ""
        case bytes():  # Old writers leave text unmarked. Anything else, such as WKB, becomes hexadecimal.
            text = value.decode(errors="surrogateescape")
            return text if text.isprintable() else value.hex()
        case {"x": x, "y": y} | [{"x": x, "y": y}]:  # GeoArrow's Point, or a MultiPoint of one
            return f"POINT ({x} {y})"
        case {"lat": y, "lon": x} | {"lat": y, "lng": x} | {"latitude": y, "longitude": x}:
            return f"POINT ({x} {y})"
    return str(value.to_list() if hasattr(value, "to_list") else value)  # In polars a list is a series.
