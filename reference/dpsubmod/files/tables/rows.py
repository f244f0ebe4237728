"""A table of any format: rows, each handed alone to a parser, and then used, skipped or refused."""

import re
from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias, TypeVar

from dpsubmod.errors import InputError, Option
from dpsubmod.files.tables.cells import BadLikeTheRest, BadRow, NothingToRead
from dpsubmod.files.tables.columns import ColumnError, Layout, Wanted
from dpsubmod.files.tables.places import has_coordinates, is_number
from dpsubmod.validation import show

Value = TypeVar("Value")
Parser: TypeAlias = Callable[[Sequence[str]], Value]

_SKIP = Option("skip_bad_rows", True)
_ROWS_BETWEEN_REPORTS = 10_000


@dataclass(frozen=True)
class Reading:
    """The user's say in how a table is read.

    Attributes:
        encoding: The encoding of text that is neither Unicode nor Western European, such as "cp1251".
        delimiter: What separates the cells of text, such as "::" or "tab", if the header is not to tell.
        sheet: The name of the sheet to read in a workbook.
        skip_bad_rows: Leave out a row that would otherwise be refused.
        quoted_newlines: Take a quoted cell of several lines for one cell, even if its lines read as rows.
        not_private: Errors may quote cells, and notes may say how many rows were skipped, and which.
        public: The same, and any row may help to find the header.
    """

    encoding: str | None = None
    delimiter: str | None = None
    sheet: str | None = None
    skip_bad_rows: bool = False
    quoted_newlines: bool = False
    not_private: bool = False
    public: bool = False

    @property
    def may_quote(self) -> bool:
        """Whether a message may hold what the rows hold."""
        return self.public or self.not_private


class Table:
    """Numbered rows under a layout. A format whose rows are not yet cells overrides `_cells`.

    Attributes:
        skipped: For each reason, such as "without coordinates", the numbers of the rows left out.
        rows_in_all: How many rows there are, if the format says so before they are read.
        on_progress: Called now and then with the share of the rows that is done, or None if that is unknown.
        share_of_file: How much of the file has been read, which then stands in for that share.
    """

    unit = "row"

    def __init__(self, layout: Layout, rows: Iterable[tuple[int, Any]], wanted: Wanted, reading: Reading):
        self.layout, self._rows, self._wanted, self.reading = layout, rows, wanted, reading
        self._needed = max(layout.columns.values()) + 1
        self.skipped: dict[str, array[int]] = {}
        self.rows_in_all: int | None = None
        self.on_progress: Callable[[float | None], None] = lambda share: None
        self.share_of_file: Callable[[], float] = lambda: 0
        self._notes: dict[tuple[str | Option, ...], None] = {}

    def read(
        self, parse: Parser[Value], most: int, *, candidates: bool = False
    ) -> Iterator[tuple[int, Value]]:
        """The number and the value of each good row. `parse` must depend on its cells alone.

        In a table of `candidates` each row is a public choice, so none is left out unless the user says so.
        """
        rows = last = 0
        header = list(self.layout.header)
        for number, row in self._numbered_rows(parse):
            cells: Sequence[str] | None = None
            try:
                # Files that were joined end to end repeat their header.
                if (cells := self._cells(row, parse)) == header:
                    continue
                value = parse(cells)
            except (NothingToRead, BadRow) as fault:
                after_a_gap = candidates and 0 < last < number - 1 and isinstance(fault, NothingToRead)
                if cells is not None and self._is_not_data(cells, after_a_gap):
                    continue
                if cells is not None and not rows and self._is_title(cells):
                    header = list(cells)
                    continue
                self._leave_out(number, fault, row, cells, candidates)
            else:
                yield number, value
            last = number
            if (rows := rows + 1) > most:
                raise InputError(f"has more rows than the limit of {most:,}")
            if not rows % _ROWS_BETWEEN_REPORTS:
                self.on_progress(self.rows_in_all and rows / self.rows_in_all)
        self.on_progress(1)
        if rows == len(self.skipped_rows):
            self.note("no row was used, so the choice owes nothing to the data")

    def note(self, *parts: str | Option) -> None:
        """Say this, once, when the table has been read."""
        self._notes[parts] = None

    def notes(self) -> Iterator[tuple[str | Option, ...]]:
        """All that there is to say about the rows."""
        for reason, numbers in self.skipped.items():
            if self.reading.may_quote:
                some = ", ".join(map(str, numbers[:10])) + (", ..." if len(numbers) > 10 else "")
                s = "s" if len(numbers) > 1 else ""
                yield (f"skipped {len(numbers):,} row{s} {reason}, on {self.unit}{s} {some}",)
            else:
                yield f"skipped rows {reason}; ", Option("not_private", True), " says which"
        yield from self._notes

    @property
    def skipped_rows(self) -> tuple[int, ...]:
        """All the rows left out, in order."""
        return tuple(sorted(number for numbers in self.skipped.values() for number in numbers))

    def _numbered_rows(self, parse: Parser[object]) -> Iterable[tuple[int, Any]]:
        return self._rows

    def _cells(self, row: Any, parse: Parser[object]) -> Sequence[str]:
        """The row's cells, which are at least as many as the layout needs."""
        cells: Sequence[str] = row
        return [*cells, *[""] * (self._needed - len(cells))] if len(cells) < self._needed else cells

    def _is_not_data(self, cells: Sequence[str], may_be_a_footer: bool) -> bool:
        """Whether a row that gave nothing is empty, a comment, or a footer such as "Source: the city"."""
        if self.rows_in_all is not None:  # A format that counts its rows has no such things.
            return False
        filled = [cell for cell in cells if cell.strip()]
        return not filled or cells[0].startswith(("# ", "```")) or (may_be_a_footer and len(filled) == 1)

    def _is_title(self, cells: Sequence[str]) -> bool:
        """Whether a row that gave nothing, and has no row above it, is a title or an unknown header."""
        read = [cells[k] for k in self.layout.columns.values()]
        return not (self.layout.header or any(map(is_number, read)) or has_coordinates(read))

    def _is_a_header(self, row: Any) -> bool:
        """Whether a bad row names the columns. A title may have been taken for the header above it."""
        names = re.split(r"[\t;|,]", row[:10_000]) if isinstance(row, str) else row
        return self.rows_in_all is None and any(rank < 2 for rank, _ in self._wanted.readings(names))

    def _leave_out(
        self, number: int, fault: Exception, row: Any, cells: Sequence[str] | None, candidates: bool
    ) -> None:
        where, skip, reason = f"{self.unit} {number}", self.reading.skip_bad_rows, str(fault)
        if isinstance(fault, BadRow):
            message, reason = self._describe(where, fault, cells), "that could not be read"
            if candidates or not skip:
                if not self._wanted.numbered and self._is_a_header(row):
                    doubt = f"is ambiguous: {where} looks like a second header; "
                    raise ColumnError(doubt, *self._wanted.advice) from None
                advice = ["; ", *fault.remedy] if fault.remedy else []
                if not (candidates or isinstance(fault, BadLikeTheRest)):
                    advice += ["; ", _SKIP, " leaves such rows out"]
                raise InputError(message, *advice) from None
            if fault.remedy:
                self.note(f"in a skipped row, {self._describe('', fault, None)}; ", *fault.remedy)
            elif self.reading.may_quote and reason not in self.skipped:
                self.note(message)
        elif candidates and not skip:
            raise InputError(f"{where} is a row {reason}; complete it, or leave it out with ", _SKIP)
        self.skipped.setdefault(reason, array("q")).append(number)

    def _describe(self, where: str, fault: BadRow, cells: Sequence[str] | None) -> str:
        """Such as: line 4, column 'lat': the latitude is outside [-90, 90]. Only here is a cell quoted."""
        text = str(fault)
        if fault.role is not None:
            role = fault.role if fault.role in self.layout.columns else "place"
            cell = cells[self.layout.columns[role]].strip() if cells and self.reading.may_quote else ""
            text = f"the {fault.role}{f' {show(cell)}' if cell else ''} {text}"
            where = where and f"{where}, column {show(self.layout.name(role))}"
        return f"{where}: {text}" if where else text
