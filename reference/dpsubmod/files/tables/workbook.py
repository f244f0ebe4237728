"""An Excel workbook. A row is a row of one sheet, and each cell is read by its own type."""

import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from io import BufferedIOBase
from itertools import dropwhile, islice
from typing import Any
from zipfile import ZipFile

from dpsubmod.errors import InputError, Option
from dpsubmod.files import limits
from dpsubmod.files import usual_names as usual
from dpsubmod.files.tables.cells import BadLikeTheRest, loose_key
from dpsubmod.files.tables.columns import ColumnError, Layout, Wanted, fits, listed
from dpsubmod.files.tables.header import Line, NoHeaderError, find_layout
from dpsubmod.files.tables.places import has_coordinates
from dpsubmod.files.tables.rows import Parser, Reading, Table
from dpsubmod.files.text import damaged_as
from dpsubmod.validation import show

_KIND = "an Excel workbook"
# Stands for a formula that has no saved value. XML cannot hold this character.
_UNSAVED = "\0"
_SAVE = "open the file in a spreadsheet program, and save it"
# A range of merged cells, such as A2:B4.
_MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3}\d{1,9}:[A-Z]{1,3}\d{1,9})""")


@contextmanager
def workbook_table(stream: BufferedIOBase, wanted: Wanted, reading: Reading) -> Iterator[Table]:
    """The table on the sheet that is named, or else on the one visible sheet that has the header."""
    import openpyxl  # slow to load, and most files are not workbooks

    with warnings.catch_warnings():
        # They are about styles and dates, and can quote a cell.
        warnings.filterwarnings("ignore", module="openpyxl")
        with damaged_as(_KIND):
            merged, stale = _survey(ZipFile(stream))
            book = openpyxl.load_workbook(stream, read_only=True, data_only=True, keep_links=False)
        with closing(book):
            sheet, layout = _sheet_to_read(book, wanted, reading)
            if _UNSAVED in layout.header:
                raise InputError(f"its header has a formula with no saved value; {_SAVE}")
            # To copy a merged cell down would let one row decide what the rows below it hold.
            read = [k + 1 for k in layout.columns.values()]
            for cells in merged.get(sheet._worksheet_path, ()):
                left, top, right, bottom = openpyxl.utils.range_boundaries(cells)
                if layout.start < top < bottom and any(left <= column <= right for column in read):
                    raise InputError(
                        f"has merged cells from {cells.partition(':')[0]} down; unmerge them and fill each "
                        "row, or have pandas write the file with merge_cells=False"
                    )
            # A stray cell in the sheet's last column must not make each row 16,384 cells long.
            width = max(layout.width, *read) + 100
            rows = dropwhile(lambda row: row[0] <= layout.start, _rows(sheet, width, stale))
            yield _Sheet(layout, rows, wanted, reading)


class _Sheet(Table):
    def _cells(self, row: Any, parse: Parser[object]) -> Sequence[str]:
        cells = super()._cells(row, parse)
        if _UNSAVED not in cells:
            return cells
        for role, k in self.layout.columns.items():
            if cells[k] == _UNSAVED:
                raise BadLikeTheRest("is a formula with no saved value", role, _SAVE)
        # A public table's names and ids are chosen later, among the columns that have no role yet.
        for name, cell in zip(self.layout.header if self.reading.public else (), cells, strict=False):
            if cell == _UNSAVED and fits(name, *usual.TITLE, *usual.SITE, usual.ANY_ID):
                raise BadLikeTheRest(f"its {show(name)} is a formula with no saved value", None, _SAVE)
        return [cell.replace(_UNSAVED, "") for cell in cells]


def _survey(archive: ZipFile) -> tuple[dict[str, list[str]], bool]:
    """Check the sizes, before a library holds any cell in memory.

    Returns the ranges of merged cells in each part of the archive, since a sheet lists that only
    after its rows, and whether the workbook says that its formulas have yet to be computed.
    """
    if sum(part.file_size for part in archive.infolist()) > limits.TABLE_BYTES:
        raise InputError(f"unpacks to more than the limit of {limits.TABLE_BYTES // 2**30} GiB")
    merged: dict[str, list[str]] = {}
    stale = False
    for name in filter(re.compile(r"(sheet|strings|book)[^/]*\.xml$", re.I).search, archive.namelist()):
        with archive.open(name) as part:
            last_tag, longest = b"", limits.WORKBOOK_CELL_BYTES
            while piece := part.read(longest):
                if len(last_tag) + len(piece.partition(b"<")[0]) > longest:
                    raise InputError(f"has a cell over the limit of {longest // 2**20} MiB")
                whole, mark, rest = (last_tag + piece).rpartition(b"<")
                last_tag = mark + rest
                merged.setdefault(name, []).extend(map(bytes.decode, _MERGED.findall(whole)))
                if name.endswith("workbook.xml"):
                    stale |= b'fullCalcOnLoad="1"' in whole
                    if b"purl.oclc.org/ooxml/spreadsheetml" in whole:
                        raise InputError("is Strict Open XML; save it as an ordinary Excel workbook")
    return merged, stale


def _sheet_to_read(book: Any, wanted: Wanted, reading: Reading) -> tuple[Any, Layout]:
    """Choose the sheet by its header alone.

    If it had to hold data, removing its only row would switch to another sheet.
    """
    if reading.sheet is None:
        sheets = [s for s in book.worksheets if s.sheet_state == "visible"]
    else:
        sheets = [s for s in book.worksheets if loose_key(s.title) == loose_key(str(reading.sheet))]
    if not sheets:
        wanted_sheet = "that is visible" if reading.sheet is None else show(reading.sheet)
        raise ColumnError(f"has no sheet {wanted_sheet}; its sheets are {listed(book.sheetnames)}")
    heads = {}
    found: dict[Any, Layout | ColumnError] = {}
    for sheet in sheets:
        heads[sheet] = [Line(n, {"\t": cells}) for n, cells in islice(_rows(sheet), limits.TITLE_ROWS + 1)]
        try:
            found[sheet] = find_layout(heads[sheet], wanted, reading)
        except ColumnError as fault:
            found[sheet] = fault
    filled = [sheet for sheet in sheets if heads[sheet]]
    fitting = [sheet for sheet in sheets if not isinstance(found[sheet], NoHeaderError)]
    # A table without a header is known only by its rows, so it must be on the only sheet that has any.
    if any(isinstance(layout, Layout) and not layout.header for layout in found.values()):
        fitting = filled
    # A sheet that begins with coordinates may go on from the one that has the header.
    elif len(fitting) == 1:
        fitting = [s for s in filled if s in fitting or has_coordinates(heads[s][0].splits["\t"])]
    if len(fitting) > 1:
        names = [sheet.title for sheet in fitting]
        raise ColumnError(
            f"is ambiguous: the table could be on any of the sheets {listed(names)}; choose one, as in ",
            Option("sheet", names[0]),
            ", or put all the rows on one",
        )
    if isinstance(result := found[sheet := (fitting or filled or sheets)[0]], ColumnError):
        raise result
    return sheet, result


def _rows(sheet: Any, width: int = limits.COLUMNS, stale: bool = False) -> Iterator[tuple[int, list[str]]]:
    """The rows that are not empty, cut to `width` cells.

    This uses the parser behind openpyxl's `iter_rows`, which itself counts through every absent row, and
    gives a formula with no saved value as an empty cell.
    """
    from openpyxl.utils.escape import unescape
    from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

    class Cells(WorkSheetParser):  # type: ignore[misc]
        def parse_cell(self, element: Any) -> tuple[int, str]:
            cell = super().parse_cell(element)
            value = cell["value"]
            # Some programs save 0 for every formula, and mark the workbook as yet to be computed.
            unsaved = element.get("t") != "str" if value is None else stale and value == 0
            if unsaved and element.find(FORMULA_TAG) is not None:
                return cell["column"], _UNSAVED
            return cell["column"], "" if value is None else unescape(str(value)).replace(_UNSAVED, "")

    book = sheet.parent
    with damaged_as(_KIND), sheet._get_source() as source:
        parser = Cells(source, sheet._shared_strings, True, book.epoch, book._date_formats)
        for number, row in parser.parse():
            if not 0 < number < 2**62:
                raise ValueError("no such row")
            if filled := {column: text for column, text in row if text and column <= width}:
                yield number, [filled.get(column, "") for column in range(1, max(filled) + 1)]
