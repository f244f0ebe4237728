"""The names and groups of public candidates, be they sites or items."""

from collections import Counter
from collections.abc import Sequence

from dpsubmod.errors import InputError, Option
from dpsubmod.files import usual_names as usual
from dpsubmod.files.tables.cells import identifier, loose_key, tidy
from dpsubmod.files.tables.columns import Column, Layout, option_value
from dpsubmod.files.tables.places import is_number
from dpsubmod.files.tables.rows import Table
from dpsubmod.validation import show

Rows = Sequence[tuple[int, Sequence[str]]]


def column_of(rows: Rows, column: int) -> tuple[str, ...]:
    """One cell of each row."""
    return tuple(tidy(cells[column]) if column < len(cells) else "" for _, cells in rows)


def only_name(header: Sequence[str], places: Sequence[int]) -> int | None:
    """The column of names, if these places hold one. Two are refused."""
    if len(places) > 1:
        first, second = (option_value(header, k) for k in places[:2])
        doubt = f"is ambiguous: the name could be {show(first)} or {show(second)}"
        raise InputError(f"{doubt}; choose, as in ", Option("name", first))
    return places[0] if places else None


def labels(table: Table, rows: Rows, column: int, role: str) -> tuple[str, ...]:
    """A column in which no cell may be empty."""
    found = column_of(rows, column)
    if "" in found:
        raise InputError(f"{table.unit} {rows[found.index('')][0]}: the {role} is missing")
    return found


def groups_of(table: Table, rows: Rows) -> tuple[str, ...] | None:
    """Each row's group, if there is such a column. Near spellings are refused: each would get a limit."""
    if "group" not in table.layout.columns:
        return None
    groups, unit = labels(table, rows, table.layout.columns["group"], "group"), table.unit
    first_seen: dict[str, tuple[str, int]] = {}
    for group, (number, _) in zip(groups, rows, strict=True):
        spelling, where = first_seen.setdefault(loose_key(identifier(group)).rstrip("."), (group, number))
        if spelling != group:
            raise InputError(
                f"is ambiguous: the group {show(group)} on {unit} {number} is nearly {show(spelling)} on "
                f"{unit} {where}; spell them alike, or more differently"
            )
    return groups


def site_names(table: Table, rows: Rows) -> tuple[str, ...]:
    """Distinct names: from the column that is given or looks fit, and otherwise "1", "2", ….

    Sites that share a name are numbered in the table's order, as in "Library (1)" and "Library (2)".
    """
    layout = table.layout
    fitting = Column("name", None, usual.SITE).places(layout.header, layout.columns.values())
    column = layout.columns["name"] if "name" in layout.columns else only_name(layout.header, fitting)
    if column is None:
        names = [name or str(k) for k, name in enumerate(_makeshift_names(layout, rows), 1)]
    else:
        names = list(labels(table, rows, column, "name"))
    times, taken = Counter(names), set(names)
    numbers: Counter[str] = Counter()

    def numbered(name: str) -> str:
        while (new := f"{name} ({numbers[name] + 1})") in taken:
            numbers[name] += 1
        taken.add(new)
        return new

    return tuple(name if times[name] == 1 else numbered(name) for name in names)


def _makeshift_names(layout: Layout, rows: Rows) -> Sequence[str]:
    """A column that tells most of the sites apart: of words, such as City, or else of codes."""

    def called(pattern: str) -> list[int]:
        return Column("name", None, [pattern]).places(layout.header)

    unfit = [*layout.columns.values(), *called("group|geometry")]
    any_column = range(len(layout.header) or layout.width or len(layout.hints))
    for columns, of_words in (
        (called(usual.SITE_WORDS), True),
        (any_column, True),
        (called(usual.SITE_CODE), False),
    ):
        for cells in (column_of(rows, k) for k in columns if k not in unfit):
            fit = {cell for cell in cells if 0 < len(cell) <= 100 and not (of_words and is_number(cell))}
            if len(fit) > 0.8 * len(cells):
                return cells
    return [""] * len(rows)
