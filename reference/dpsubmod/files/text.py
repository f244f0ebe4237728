"""Opening a user's file, and what its first bytes say about it."""

import codecs
import os
from collections.abc import Iterator
from contextlib import contextmanager
from io import BufferedReader
from typing import TypeAlias

from dpsubmod.errors import InputError

PathLike: TypeAlias = str | os.PathLike[str]

# For a file that is held in memory whole, as JSON is.
MOST_BYTES = 256 * 2**20

# UTF-32 comes first, because its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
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
def opened(path: PathLike) -> Iterator[BufferedReader]:
    """A file or pipe, for reading."""
    try:
        file = open(path, "rb")  # noqa: SIM115
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    with file:
        yield file


def read_bytes(path: PathLike) -> bytes:
    """The content of a file or pipe, if it is within the size limit."""
    with opened(path) as file:
        content = file.read(MOST_BYTES + 1)
    if len(content) > MOST_BYTES:
        raise InputError(f"is larger than the limit of {MOST_BYTES // 2**20} MiB")
    require_text(content)
    return content


def require_text(start: bytes) -> None:
    """Refuse a file that begins as a known binary format does."""
    for signature, kind in _NOT_TEXT.items():
        if start.startswith(signature):
            raise InputError(f"is {kind}")


def marked_encoding(start: bytes) -> str | None:
    """The encoding that a byte-order mark names."""
    return next((encoding for mark, encoding in _MARKS if start.startswith(mark)), None)


def unicode_encoding(start: bytes) -> str | None:
    """The encoding that a byte-order mark reveals, or else the zero byte of a first letter in UTF-16."""
    if start[:2].count(0) == 1 and not marked_encoding(start):
        return "utf-16-le" if start[0] else "utf-16-be"
    return marked_encoding(start)


def decode(content: bytes) -> str:
    """Unicode text, without its byte-order mark."""
    encoding = unicode_encoding(content) or "utf-8"
    try:
        return content.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = content[: error.start].decode(encoding, "replace").count("\n") + 1
        raise InputError(f"line {line} is not valid {encoding} text") from None
