"""A private table of people, items and values or costs."""

from array import array
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dpsubmod.errors import InputError, Option
from dpsubmod.files import limits
from dpsubmod.files import usual_names as usual
from dpsubmod.files.doubts import note_near_labels, refuse_unread_counts
from dpsubmod.files.items import Items, item_patterns, join, read_items
from dpsubmod.files.tables import cells
from dpsubmod.files.tables.cells import NothingToRead
from dpsubmod.files.tables.columns import Column, ColumnError, Layout, Wanted, fits
from dpsubmod.files.tables.rows import Reading, Table
from dpsubmod.files.tables.sources import Source, open_table
from dpsubmod.objectives import FacilityLocation
from dpsubmod.runs.progress import Progress
from dpsubmod.validation import in_order, positive_number, show

__all__ = ["Items", "Ratings", "read_items", "read_ratings"]

_UNLISTED = "whose item is not on the list"
_ADVICE = (
    *("name the columns with ", Option("person"), ", ", Option("item"), " and ", Option("value")),
    *(", by number if there is no header; if each row is a person, give ", Option("person", "none")),
)


@dataclass(frozen=True, eq=False)
class Ratings:
    """A table as an objective. The first five attributes are private, so `repr` leaves them out.

    Attributes:
        objective: One agent for each person, who values a set at her best item in it.
        values: The objective's sparse matrix, with a row for each agent and a column for each item.
        counts: How many people each agent is, if a column says so.
        rows: How many rows were used.
        skipped_lines: The rows that were left out.
        items: The list of items, whose names are the objective's elements. They are ids after a join on ids.
        has_values: Whether a column gave values or costs. If not, each row is worth 1.
        person_column: The column that names people, or None if each row is a person or a count of people.
        count_column: The column of `counts`, or None.
        cost_column: The column of costs, or None.
    """

    objective: FacilityLocation = field(repr=False)
    values: Any = field(repr=False)
    counts: NDArray[np.int64] | None = field(repr=False)
    rows: int = field(repr=False)
    skipped_lines: tuple[int, ...] = field(repr=False)
    items: Items = field(repr=False)
    has_values: bool
    person_column: str | None
    count_column: str | None
    cost_column: str | None


def read_ratings(
    path: Source,
    items: Items | Iterable[Hashable],
    *,
    bound: float | None = None,
    person: str | None = None,
    item: str | None = None,
    value: str | None = None,
    cost: str | None = None,
    count: str | None = None,
    progress: Progress | None = None,
    **reading: Any,
) -> Ratings:
    """The people in a file or a data frame with a row for each person and item.

    `items` is what `read_items` returns, or any list of names or ids. A row with another item is left out.
    `person`, `item`, `value`, `cost` and `count` are columns; the other arguments are as in `read_points`.
    `value="none"` makes each row worth 1. A cost, such as minutes of travel, gives the value `bound` − cost.
    Values are clipped to [0, bound], and of a person's values for one item the largest counts. With `count`,
    each person stands for that many people, as a district does for its population.
    """
    if cost is not None and value not in (None, "none"):
        raise InputError("give only one of ", Option("value"), " and ", Option("cost"))
    listed = items if isinstance(items, Items) else Items(tuple(in_order(items, "the items")))
    people = Column("person", person, usual.RATER)
    keys = [*([] if person == "none" else [people]), Column("item", item, item_patterns(listed))]
    worth = Column("value", value, usual.VALUE, True) if cost is None else Column("cost", cost, numeric=True)
    others = [column for column in (worth, Column("count", count, numeric=True)) if column.given != "none"]
    with open_table(path, "people", Wanted([keys], others, _ADVICE), Reading(**reading), progress) as table:
        layout, has_values = table.layout, worth.role in table.layout.columns
        _refuse_unread_columns(layout, has_values, value, count, bound)
        top = _bound(layout, worth.role, bound) if has_values else 1.0
        listed, positions = join(listed, layout.name("item"))
        agents, columns, given, counts = _read_rows(table, positions, worth.role)
        if not len(given) and _UNLISTED in table.skipped:
            table.note("no item matches the list; check ", Option("item"), " and ", Option("item_name"))
        # To be farther than the bound is usual, and is simply worth nothing.
        if (given < 0).any() or (cost is None and (given > top).any()):
            table.note(f"{worth.role}s outside [0, {top:g}] were clipped to that range")
    clipped = given.clip(0, top) if cost is None else top - given.clip(0, top)
    values = _largest(agents, columns, clipped, (len(counts), len(listed.names)))
    heads = counts if "count" in layout.columns else None
    return Ratings(
        FacilityLocation(values, elements=listed.names, bound=top, counts=heads),
        *(values, heads, len(given), table.skipped_rows, listed, has_values),
        *(layout.name_if_read("person"), layout.name_if_read("count"), layout.name_if_read("cost")),
    )


def _read_rows(table: Table, positions: dict[str, int], worth: str) -> tuple[NDArray[Any], ...]:
    """The agent, the item and the value or cost of each row; and how many people each agent is."""
    p, i, v, c = (table.layout.columns.get(role, -1) for role in ("person", "item", worth, "count"))

    def parse(row: Sequence[str]) -> tuple[str, int, int, float]:
        if (column := positions.get(cells.identifier(row[i]))) is None:
            raise NothingToRead(_UNLISTED)
        if (amount := 1.0 if v < 0 else cells.amount(row[v], worth)) is None:
            raise NothingToRead(f"without a {worth}")
        return "" if p < 0 else cells.person(row[p]), 1 if c < 0 else cells.head_count(row[c]), column, amount

    # Rows with one label and two counts are two agents, so that no row changes the count of another.
    agent_of: dict[Hashable, int] = {}
    first_count: dict[str, tuple[int, int]] = {}
    agents, columns, amounts, counts = array("i"), array("i"), array("d"), array("q")
    for number, (who, heads, column, amount) in table.read(parse, limits.RATINGS):
        agent = len(counts) if p < 0 else agent_of.setdefault(who if c < 0 else (who, heads), len(counts))
        if agent == len(counts):
            counts.append(heads)
            if c >= 0 and p >= 0 and (first := first_count.setdefault(who, (heads, number)))[0] != heads:
                if not table.reading.skip_bad_rows:
                    raise InputError(
                        f"{table.unit}s {first[1]} and {number} give one person two counts; make them "
                        "agree, or if each row counts different people, give ",
                        Option("person", "none"),
                    )
                table.note("rows that give one person different counts were taken for different people")
        agents.append(agent)
        columns.append(column)
        amounts.append(amount)
    note_near_labels(table, first_count or map(str, agent_of))
    return np.asarray(agents), np.asarray(columns), np.asarray(amounts), np.asarray(counts)


def _refuse_unread_columns(
    layout: Layout, has_values: bool, value: str | None, count: str | None, bound: float | None
) -> None:
    """Refuse a table with a column that may hold counts or values, unless an option rules that out."""
    of_people = fits(layout.name_if_read("person") or "", *usual.PERSON)
    # In user,item,count the count is likelier a value, such as how often she played a song.
    if count is None and (has_values or not of_people):
        refuse_unread_counts(layout, usual.PLAIN_COUNT if "person" in layout.columns else usual.COUNT)
    if has_values or value is not None:
        return
    harmless = usual.NOT_A_VALUE + (f"|{usual.COUNT}" if count == "none" else "")
    for name in layout.unread(f"(?!(?:{harmless})$).*")[:1]:
        raise ColumnError(
            f"the column {show(name)} may hold values; if more is better, give ",
            *(Option("value", name), ", if less is better, ", Option("cost", name)),
            *(", and if each row is worth 1, ", Option("value", "none")),
            *((". The first two need ", Option("bound")) if bound is None else ()),
        )


def _bound(layout: Layout, role: str, bound: float | None) -> float:
    if bound is None:
        meaning = (
            "the largest that a value can be" if role == "value" else "the cost at which an item is useless"
        )
        raise InputError(
            f"has {role}s in the column {show(layout.name(role))}, so it needs ",
            Option("bound"),
            f", {meaning}; that must not come from the data",
        )
    return positive_number(bound, "the bound")


def _largest(
    rows: NDArray[Any], columns: NDArray[Any], values: NDArray[np.float64], shape: tuple[int, int]
) -> Any:
    """A sparse matrix of the largest value at each place. SciPy alone would add them up."""
    from scipy.sparse import csr_array

    places = rows.astype(np.int64) * shape[1] + columns
    order = places.argsort(kind="stable")
    starts = np.flatnonzero(np.diff(places[order], prepend=-1))
    first = order[starts]
    return csr_array((np.maximum.reduceat(values[order], starts), (rows[first], columns[first])), shape=shape)
