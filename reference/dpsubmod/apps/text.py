"""Users' text stays text: in a terminal, on a map and in a spreadsheet."""

import csv
import io
import unicodedata
from collections.abc import Iterable, Sequence

_UNPRINTABLE = ("Cc", "Cs", "Zl", "Zp")
_DIRECTION_OVERRIDES = frozenset("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069\ufffe\uffff")
_STARTS_OF_A_FORMULA = tuple("=+-@＝＋－＠")


def printable(text: str) -> str:
    """The text on one line, with an escape such as \\x1b for each control character."""
    if text.isprintable():
        return text
    return "".join(
        repr(c)[1:-1] if unicodedata.category(c) in _UNPRINTABLE or c in _DIRECTION_OVERRIDES else c
        for c in text
    )


def as_csv(header: Sequence[str], rows: Iterable[Iterable[object]]) -> bytes:
    """A CSV file. Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    file = io.StringIO()
    csv.writer(file).writerow(header)
    csv.writer(file, quoting=csv.QUOTE_NONNUMERIC).writerows(map(_inert, row) for row in rows)
    text = file.getvalue()
    # Excel takes a file for UTF-8 only if it begins with the byte-order mark.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig", "backslashreplace")


def _inert(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(_STARTS_OF_A_FORMULA) else cell
