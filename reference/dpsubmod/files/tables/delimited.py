"""Delimited text, such as CSV.

A row is a CSV record: a line, or several lines if a quoted cell spans them. But a quotation mark that is open
at the end of a line may also be a slip, which would swallow other people's rows. So unless the user vouches
for the quoting, a file is refused if lines inside a cell read as rows.
"""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from io import BufferedIOBase
from itertools import dropwhile, islice, tee
from typing import Any

from dpsubmod.errors import InputError, Option
from dpsubmod.files import limits
from dpsubmod.files.tables.cells import BadRow, NothingToRead
from dpsubmod.files.tables.columns import Wanted
from dpsubmod.files.tables.header import Line, find_layout
from dpsubmod.files.tables.lines import Lines
from dpsubmod.files.tables.rows import Parser, Reading, Table
from dpsubmod.validation import show

# A comma also serves as a decimal mark, so it comes last.
_DELIMITERS = ("\t", ";", "|", ",")
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
# A comma between two digits may be a decimal mark, so it does not rule out spaces as the delimiter.
_SEPARATES = re.compile(r"[\t;|]|,(?!\d)|(?<!\d),")
_TWO_DECIMALS = re.compile(r"\d[.,]\d+[^\w.]+\d+[.,]\d")
_COMMENT = ("# ", "% ")
_COMMENT_MARK = re.compile(r"^(?:#+|%+ |//) *(?:(?:columns|fields|format): *)?", re.IGNORECASE)
_JSON = re.compile(r'[\s\[]*\{\s*("|$)')
# Ends a cell whose quotation mark is open. Lines hold no carriage return, so no other cell can.
_OPEN = "\r"
_VOUCH = ("if cells span lines, give ", Option("quoted_newlines", True), ", and if not, delete the mark")


class _OpenQuote(BadRow):
    """A row that ends inside a quoted cell. It is never skipped: the lines after it may be that cell's."""

    def __init__(self) -> None:
        super().__init__("a quotation mark is never closed; close it, or delete it")


@contextmanager
def delimited_table(stream: BufferedIOBase, wanted: Wanted, reading: Reading) -> Iterator[Table]:
    """The table in a stream of text."""
    # The module's own limit would refuse a polygon in a column that nobody reads.
    limit = csv.field_size_limit(2**31 - 1)
    try:
        yield _Delimited(Lines(stream, reading.encoding), wanted, reading)
    finally:
        csv.field_size_limit(limit)


class _Delimited(Table):
    unit = "line"

    def __init__(self, text: Lines, wanted: Wanted, reading: Reading) -> None:
        given = reading.delimiter and _DELIMITER_NAMES.get(reading.delimiter, reading.delimiter)
        if given is not None and not re.fullmatch(r'[^"\r\n\0]{1,4}', given):
            raise InputError(Option("delimiter"), f" takes a few characters, tab or space, not {show(given)}")
        # Only `every_line` outlives this call, so the lines that were read are not kept in memory.
        for_the_header, every_line, first = tee(text, 3)
        # The delimiter is given for the private table, but the public one beside it may have the same.
        if reading.public and not given and "::" in next(first, (0, ""))[1]:
            given = "::"
        layout = find_layout(_head(for_the_header, given), wanted, reading)
        lines: Iterator[tuple[int, str]] = dropwhile(lambda line: line[0] <= layout.start, every_line)
        if not layout.header and not reading.public:
            lines = text.without_a_header(lines)
        self._delimiter = layout.delimiter or given
        doubting = not (reading.quoted_newlines or reading.public)
        super().__init__(layout, _records(lines, self._delimiter, doubting=doubting), wanted, reading)

    def _numbered_rows(self, parse: Parser[object]) -> Iterator[tuple[int, str]]:
        for number, (_, record) in self._rows:
            if "\n" in record and not self.reading.quoted_newlines and self._hides_rows(record, parse):
                raise InputError(f"line {number}: a quotation mark hides lines that read as rows; ", *_VOUCH)
            yield number, record

    def _cells(self, record: str, parse: Parser[object]) -> Sequence[str]:
        if "\0" in record:
            raise BadRow("it holds a zero byte, or is not in the file's encoding")
        delimiter, width = self._delimiter or self._own_delimiter(record, parse), self.layout.width
        cells = _split(record, delimiter)
        if '"' in record and cells[-1].endswith(_OPEN):
            raise _OpenQuote
        if len(cells) == width and self.layout.header:
            return cells
        padded = cells + [""] * (self._needed - len(cells))
        if record.startswith(_COMMENT):
            return [""] * self._needed
        # A title may have any number of cells. The parser will turn it down.
        if self._wanted.keys[0][0].numeric and self._is_title(padded):
            return padded
        if width and "".join(cells[width:]).strip():
            raise BadRow(f"it has more cells than the {width} columns (a {show(delimiter)} needs quotes)")
        if len(cells) < self._needed and self._is_out_of_place(record, cells):
            raise BadRow(f"cells are missing, or are not separated by {show(delimiter)}")
        # Spaces cannot mark an empty cell, so the cells after one move left.
        if delimiter == " " and 2 < self._needed <= len(cells) < width:
            raise BadRow("a cell is empty, and spaces do not show which", None, "use commas between cells")
        return padded

    def _leave_out(self, number: int, fault: Exception, *rest: Any) -> None:
        if isinstance(fault, _OpenQuote):
            raise InputError(f"line {number}: {fault}")
        super()._leave_out(number, fault, *rest)

    def _is_out_of_place(self, record: str, cells: Sequence[str]) -> bool:
        """Whether a short row seems to be data split wrongly. If not, it is a remark or ends early."""
        if not self.layout.header:
            return False
        others = (other for other in _DELIMITERS if other != self._delimiter)
        split_otherwise = any(record.count(other) == self.layout.width - 1 for other in others)
        lacks_its_item = 1 < len(cells) <= self.layout.columns.get("item", 0)
        return split_otherwise or lacks_its_item or _TWO_DECIMALS.search(record) is not None

    def _own_delimiter(self, record: str, parse: Parser[object]) -> str:
        """Without a header, each row is split by the first delimiter that makes sense of it."""
        found = _delimiters_in(record)
        if self._needed == 1 and "\t" not in found:  # The row may be one cell, such as a pair.
            found.append("\t")
        for delimiter in found if len(found) > 1 else ():
            with suppress(BadRow):
                if len(cells := _split(record, delimiter)) >= self._needed:
                    with suppress(NothingToRead):
                        parse(cells)
                    return delimiter
        return found[0]

    def _hides_rows(self, record: str, parse: Parser[object]) -> bool:
        """Whether the later lines of a record, each read alone, would give more than the record does."""

        def values(texts: Iterable[str]) -> Iterator[object]:
            for text in texts:
                with suppress(BadRow, NothingToRead):
                    cells = self._cells(text, parse)
                    # In a public table a description may span lines, so only a full row is suspect.
                    if not self.reading.public:
                        yield parse(cells)
                    elif len(cells) >= self.layout.width and parse(cells):
                        yield [cells[k] for k in self.layout.columns.values()][: len(self._wanted.keys[0])]

        alone = list(islice(values(record.split("\n")[1:]), 2))
        return bool(alone) and alone != list(values([record]))


def _head(lines: Iterator[tuple[int, str]], given: str | None) -> Iterator[Line]:
    """The first rows, without any mark of a comment, and split in each way that they can be."""
    for number, (last, text) in islice(_records(lines, given, doubting=False), limits.TITLE_ROWS + 1):
        if number == 1 and _JSON.match(text):
            raise InputError("is JSON; save it as CSV, or as a FeatureCollection named .geojson")
        if "\0" in text:
            raise InputError(
                f"line {number} holds a zero byte; remove it, or give the right ", Option("encoding")
            )
        splits = {}
        for delimiter in [given] if given else _delimiters_in(text):
            with suppress(BadRow):
                splits[delimiter] = _split(_COMMENT_MARK.sub("", text), delimiter)[: limits.COLUMNS]
        yield Line(last, splits or {"\t": [text]}, text.startswith(_COMMENT))


def _records(
    lines: Iterator[tuple[int, str]], delimiter: str | None, *, doubting: bool
) -> Iterator[tuple[int, tuple[int, str]]]:
    """The first line's number, the last line's, and the text of each record.

    If `doubting`, quotation marks that could pair up in another way are refused.
    """
    lone = spanning = 0
    for number, line in lines:
        last = number
        if '"' in line and line.count('"') % 2:
            if _is_open(line, delimiter):
                (last, line), spanning = _closed(number, line, lines), number
            else:
                lone = number
            # In a file with both, one row more or less could change which marks pair up.
            if doubting and lone and spanning:
                raise InputError(
                    f"line {lone} has a lone quotation mark, and a cell on line {spanning} goes on to "
                    "the next line; ",
                    *_VOUCH,
                )
        # Spark and MySQL write \" for a mark inside a cell. Read their way, this line ends inside that cell.
        elif doubting and '\\"' in line and re.sub(r"\\.", "", line).count('"') % 2:
            raise InputError(
                f'line {number} has \\" in a cell; if that stands for a quotation mark, write the file '
                'with "" for each, and if the backslash is text, give ',
                Option("quoted_newlines", True),
            )
        yield number, (last, line)


def _delimiters_in(text: str) -> list[str]:
    """The delimiters to try. A tab leaves plain text as one cell. Spaces count if nothing else separates."""
    found = [delimiter for delimiter in _DELIMITERS if delimiter in text] or ["\t"]
    return [*found, " "] if " " in text and not _SEPARATES.search(text) else found


def _split(text: str, delimiter: str) -> list[str]:
    """The cells of one row. The last ends in `_OPEN` if its quotation mark is open."""
    if '"' not in text:
        return text.split(delimiter) if delimiter != " " else text.split()
    if len(delimiter) > 1:  # The csv module takes one character, and no line holds this one.
        cells = _split(text.replace(delimiter, "\udfff"), "\udfff")
        return [cell.replace("\udfff", delimiter) for cell in cells]
    try:
        return next(csv.reader([text + _OPEN], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        raise BadRow("its quotation marks do not pair up") from None


def _is_open(line: str, delimiter: str | None) -> bool:
    delimiters = [delimiter] if delimiter else [d for d in _delimiters_in(line) if d != " "]
    with suppress(BadRow):
        return any(_split(line, d)[-1].endswith(_OPEN) for d in delimiters)
    return False


def _closed(number: int, first: str, lines: Iterable[tuple[int, str]]) -> tuple[int, str]:
    """The next line with an odd number of quotation marks, and the record that it ends."""
    parts, size = [first], 0
    for last, line in lines:
        parts.append(line)
        if line.count('"') % 2:
            return last, "\n".join(parts)
        if (size := size + len(line)) > limits.ROW_CHARACTERS:
            break
    raise InputError(f"line {number}: {_OpenQuote()}")
