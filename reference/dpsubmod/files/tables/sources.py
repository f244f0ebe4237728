"""Which reader a table gets. A file's name decides, since its first bytes can be a private row's."""

import bz2
import gzip
import lzma
import os
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from io import BufferedIOBase, BufferedReader
from pathlib import PurePath
from typing import Any, TypeAlias

from dpsubmod.errors import InputError, Option, note
from dpsubmod.files.tables.columns import ColumnError, Wanted
from dpsubmod.files.tables.delimited import delimited_table
from dpsubmod.files.tables.frames import frame_table, parquet_table
from dpsubmod.files.tables.geojson import geojson_table
from dpsubmod.files.tables.rows import Reading, Table
from dpsubmod.files.tables.workbook import workbook_table
from dpsubmod.files.text import PathLike, errors_naming, opened
from dpsubmod.runs.progress import Progress

# A path, or a data frame of pandas, polars, Arrow or Dask, or a dict of columns.
Source: TypeAlias = PathLike | Any

_READERS = {
    **dict.fromkeys((".xlsx", ".xlsm"), workbook_table),
    **dict.fromkeys((".parquet", ".geoparquet", ".pq"), parquet_table),
    **dict.fromkeys((".geojson", ".json"), geojson_table),
}
_UNPACKERS: dict[str, Callable[[BufferedReader], BufferedIOBase]] = {
    ".gz": gzip.open,
    ".bz2": bz2.open,
    ".xz": lzma.open,
}


@contextmanager
def open_table(
    source: Source, what: str, wanted: Wanted, reading: Reading, progress: Progress | None = None
) -> Iterator[Table]:
    """The table in a file or a frame. Its notes are given as warnings when the block ends.

    Errors and notes begin with the path or, for a frame, with `what` it holds. `progress` is called with
    (per cent read, 100), which tells nothing of the number of rows.
    """
    is_path = isinstance(source, str | os.PathLike)
    name = os.fspath(source) if is_path else f"the table of {what}"
    with errors_naming(name), (_file_table if is_path else frame_table)(source, wanted, reading) as table:
        if progress:
            table.on_progress = _per_cent(progress, table.share_of_file)
        yield table
    for parts in table.notes():
        note(f"{name}: ", *parts)


@contextmanager
def _file_table(path: PathLike, wanted: Wanted, reading: Reading) -> Iterator[Table]:
    name = PurePath(os.fspath(path).lower())
    unpack = _UNPACKERS.get(name.suffix)
    reader = _READERS.get(name.with_suffix("").suffix if unpack else name.suffix, delimited_table)
    if reading.sheet is not None and reader is not workbook_table:
        raise ColumnError("is not a workbook, so it takes no ", Option("sheet"))
    with opened(path) as file:
        try:
            with reader(unpack(file) if unpack else file, wanted, reading) as table:
                if file.seekable():
                    size = os.fstat(file.fileno()).st_size + 1
                    table.share_of_file = lambda: file.tell() / size
                yield table
        except (gzip.BadGzipFile, EOFError, zlib.error, lzma.LZMAError):
            raise InputError(f"is damaged, or is not a {name.suffix} file") from None
        except BrokenPipeError:
            raise
        except OSError as error:
            raise InputError(f"cannot be read: {error.strerror or error}") from None


def is_named_as_a_table(path: PathLike) -> bool:
    """Whether the name is one that only a table would have."""
    suffixes = PurePath(os.fspath(path).lower()).suffixes[-2:]
    return ".json" not in suffixes and any(suffix in (*_READERS, ".csv", ".tsv") for suffix in suffixes)


def _per_cent(progress: Progress, share_of_file: Callable[[], float]) -> Callable[[float | None], None]:
    shown = 0

    def report(share: float | None) -> None:
        nonlocal shown
        while shown < int(100 * min(1, share_of_file() if share is None else share)):
            progress(shown := shown + 1, 100)

    return report
