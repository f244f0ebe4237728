"""Opening a user's file, and naming it in errors."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from io import BufferedIOBase, BufferedReader
from typing import TypeAlias

from dpsubmod.errors import InputError
from dpsubmod.files import limits

PathLike: TypeAlias = str | os.PathLike[str]

_NOT_TEXT = {
    b"PK\x03\x04": "a spreadsheet or a zip archive; end a workbook's name in .xlsx, and unpack an archive",
    b"\xd0\xcf\x11\xe0": "an old or encrypted spreadsheet; save it as .xlsx or CSV",
    b"\x1f\x8b": "compressed with gzip; unpack it, or end a table's name in .gz",
    b"PAR1\x15": "a Parquet file; end a table's name in .parquet",
}


@contextmanager
def errors_naming(path: PathLike) -> Iterator[None]:
    """Put the path in front of any `InputError` from the block."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{os.fspath(path)}: ", *error.args) from None


@contextmanager
def damaged_as(kind: str) -> Iterator[None]:
    """One error for a file that a library cannot read. The library's own errors could quote a cell."""
    try:
        yield
    except (InputError, MemoryError, BrokenPipeError):
        raise
    except Exception as error:
        raise InputError(f"is damaged, or is not {kind} ({type(error).__name__})") from None


@contextmanager
def opened(path: PathLike) -> Iterator[BufferedReader]:
    """A file or pipe, for reading."""
    try:
        file = open(path, "rb")  # noqa: SIM115
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    with file:
        yield file


def read_whole(stream: BufferedIOBase) -> bytes:
    """The content of a JSON file, if it is within the size limit."""
    content = stream.read(limits.JSON_BYTES + 1)
    if len(content) > limits.JSON_BYTES:
        raise InputError(f"is larger than the limit of {limits.JSON_BYTES // 2**20} MiB for JSON")
    require_text(content)
    return content


def require_text(start: bytes) -> None:
    """Refuse a file that begins as a known binary format does."""
    for signature, kind in _NOT_TEXT.items():
        if start.startswith(signature):
            raise InputError(f"is {kind}")
