"""Find the header of a text or a sheet.

The header is the first row that names the wanted columns. It is public, with the titles above it, and what
lies below it plays no part here. In a table without a header the options number the columns, and a look at
the first rows can lead to a refusal but to nothing else.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from dpsubmod.errors import Option
from dpsubmod.files.tables.columns import (
    NOT_A_NAME,
    ColumnError,
    Layout,
    Wanted,
    layout_under,
    listed,
    missing,
)
from dpsubmod.files.tables.places import has_coordinates, is_number
from dpsubmod.files.tables.rows import Reading

_OTHER_DELIMITER = ("; if the cells have an unusual separator, give it, as in ", Option("delimiter", "::"))


class NoHeaderError(ColumnError):
    """No row names the wanted columns, and the table cannot be read without one."""


class Line(NamedTuple):
    """One of a table's first rows: the number of its last line, and its cells under each delimiter."""

    number: int
    splits: Mapping[str, list[str]]
    is_comment: bool = False


class _Header(NamedTuple):
    line: Line
    delimiter: str
    rank: int
    keys: Mapping[str, list[int]]


def find_layout(head: Iterable[Line], wanted: Wanted, reading: Reading) -> Layout:
    """The layout of a table that starts with these rows."""
    seen, headers = [], []
    for line in head:
        seen.append(line)
        if wanted.numbered:
            continue
        header, is_data = _as_header(line, wanted), _holds_a_place(line, wanted)
        # Beside coordinates, a vague name such as "point" is a row's own text.
        if header and not (is_data and header.rank > 1):
            headers.append(header)
        if is_data or (headers and not reading.public):
            break
    if headers:
        # A public table may have several such rows, and the best is taken: "name,lat,lon" beats a title
        # "Location,Oslo". In a private table the second could be someone's row, so there is only one.
        best = min(headers, key=lambda each: (each.delimiter == " ", each.rank))
        layout = _under(best.line, best.delimiter, wanted, best.keys)
        # In a header of two rows, a column such as user may have its name in the upper row alone.
        above = _above(seen, seen.index(best.line), best.delimiter)
        upper = {
            str(k + 1): above[k] for k, name in enumerate(layout.header[: len(above)]) if not name.strip()
        }
        return replace(layout, hints=upper) if _filled(above) > 1 else layout
    if not seen:
        raise NoHeaderError("is empty; a table without rows still needs its header")
    if columns := wanted.numbered:
        return _by_number(seen, columns, wanted, reading)
    if wanted.any_places and (delimiter := _numbers_in(seen[-1], (0, 1), 2)):
        return _two_columns(seen, delimiter, wanted, reading)
    start = f"; it begins {listed(_most_cells(seen[0]))}" if reading.may_quote else ""
    unsplit = _OTHER_DELIMITER if len(_most_cells(seen[-1])) < len(wanted.keys[0]) else ()
    raise NoHeaderError(f"has no header that names {missing(wanted)}{start}; ", *wanted.advice, *unsplit)


def _as_header(line: Line, wanted: Wanted) -> _Header | None:
    """The line as a header, split by the delimiter that gives the most cells, if it names the keys."""
    by_number = all(key.index is not None for key in wanted.keys[0])
    for delimiter, cells in sorted(line.splits.items(), key=lambda split: -len(split[1])):
        # Keys that are given by number fit any row, so the header is known by the other columns.
        has_all_given = all(column.places(cells) for column in wanted.given)
        if by_number and not has_all_given:
            continue
        for rank, keys in wanted.readings(cells):
            # One word of a title, or of a name such as "Film name", is not a column.
            one_word = len(keys) == 1 and ("name" in keys or not (wanted.given and has_all_given))
            if delimiter == " " and (one_word or NOT_A_NAME.search(" ".join(cells))):
                continue
            # Alone on its line, "Pickup location" is a title. The last keys are such vague names.
            if wanted.any_places and rank == len(wanted.keys) - 1 and _filled(cells) == 1:
                continue
            return _Header(line, delimiter, rank, keys)
    return None


def _holds_a_place(line: Line, wanted: Wanted) -> bool:
    two_numbers = wanted.any_places and _numbers_in(line, (0, 1), 2)
    return bool(two_numbers) or any(map(has_coordinates, line.splits.values()))


def _under(line: Line, delimiter: str, wanted: Wanted, keys: Mapping[str, list[int]]) -> Layout:
    return replace(layout_under(line.splits[delimiter], wanted, keys), delimiter=delimiter, start=line.number)


def _by_number(head: Sequence[Line], columns: Mapping[str, int], wanted: Wanted, reading: Reading) -> Layout:
    """A table whose header, if it has one, is not needed to find the columns."""
    numeric, needed = [columns[c.role] for c in wanted.given if c.numeric], max(columns.values()) + 1
    for position, line in enumerate(head):
        if not line.is_comment and (delimiter := _numbers_in(line, numeric, needed)):
            cells, above = line.splits[delimiter], _above(head, position, delimiter)
            if reading.public and len(above) >= len(cells) and not any(is_number(above[k]) for k in numeric):
                return _under(head[position - 1], delimiter, wanted, {r: [k] for r, k in columns.items()})
            _refuse_numbered_header(head, wanted)
            names = above[: len(cells) if head[position - 1].is_comment else None]
            hints = {str(k): name for k, name in enumerate(names if len(names) >= needed else cells, 1)}
            # If longer rows were skipped, the first row would decide which others count.
            width = 0 if reading.skip_bad_rows else max(len(above), len(cells))
            return Layout(columns, width=width, hints=hints)
    if all(line.is_comment for line in head[:-1]) and len(_most_cells(head[-1])) >= needed:
        return Layout(columns)  # A header, and no rows.
    raise NoHeaderError(
        f"has no rows that fit columns {', '.join(str(k + 1) for k in columns.values())}; check the numbers",
        *_OTHER_DELIMITER,
    )


def _two_columns(head: Sequence[Line], delimiter: str, wanted: Wanted, reading: Reading) -> Layout:
    """A table of coordinates with no header and no options, whose first place is the last of these rows."""
    cells, above = head[-1].splits[delimiter], _above(head, len(head) - 1, delimiter)
    doubt = None
    titles = " ".join(cell for line in head[:-1] for cell in _most_cells(line)).lower()[:10_000]
    if re.search(r"\b(lon|lng|long|longitude)\b.{1,20}\blat", titles):
        doubt = "its title puts the longitude first"
    elif _filled(above) > 1 and not any(map(is_number, above)):
        doubt = "its header does not say which is the latitude"
    elif _filled(cells) > 2:
        doubt = "it has more than two columns, and no header says which is which"
    elif reading.skip_bad_rows:
        doubt = "it has no header, and if bad rows are skipped, a bad first row could pass for one"
    elif wanted.given:
        raise ColumnError(f"has two columns and no header, so none holds the {wanted.given[0].role}")
    if doubt:
        raise NoHeaderError(f"is ambiguous: {doubt}; ", *wanted.advice)
    _refuse_numbered_header(head, wanted)
    return Layout({"latitude": 0, "longitude": 1}, width=2)


def _refuse_numbered_header(head: Sequence[Line], wanted: Wanted) -> None:
    """Pandas writes the header 0,1 over columns that have no names."""
    if wanted.keys[0][0].numeric and ["0", "1"] in head[0].splits.values():
        raise ColumnError(f"is ambiguous: line {head[0].number} could be a header or a place; write lat,lon")


def _above(head: Sequence[Line], position: int, delimiter: str) -> list[str]:
    return head[position - 1].splits.get(delimiter, []) if position else []


def _numbers_in(line: Line, columns: Sequence[int], width: int) -> str | None:
    """The first delimiter that gives the line at least this many cells, and numbers in these columns."""
    wide_enough = ((delimiter, cells) for delimiter, cells in line.splits.items() if len(cells) >= width)
    return next((d for d, cells in wide_enough if all(is_number(cells[k]) for k in columns)), None)


def _most_cells(line: Line) -> list[str]:
    return max(line.splits.values(), key=len)


def _filled(cells: Sequence[str]) -> int:
    return sum(bool(cell.strip()) for cell in cells)
