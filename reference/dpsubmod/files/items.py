"""The public list of items, and how the labels in a private table are matched with it.

The match follows from the list and the private table's header, and from none of its rows.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from dpsubmod.errors import InputError, Option
from dpsubmod.files import limits
from dpsubmod.files import usual_names as usual
from dpsubmod.files.candidates import column_of, groups_of, labels, only_name
from dpsubmod.files.tables.cells import NothingToRead, identifier
from dpsubmod.files.tables.columns import Column, Wanted, fits, option_value, words
from dpsubmod.files.tables.rows import Reading
from dpsubmod.files.tables.sources import Source, open_table
from dpsubmod.validation import show


@dataclass(frozen=True, eq=False)
class Items:
    """The rows of a list of items.

    Attributes:
        names: Distinct names. They are the ids if the titles repeat, or once a table was joined on the ids.
        groups: Each item's group, if a column was named for that.
        titles: What to show beside each name, if the names are ids.
        columns: Every column, by its name.
        id_column: The column of ids, if there is one.
        title_column: The column of titles, if there is one and the user did not choose the column of names.
        joined: Whether a table was joined already. A second, such as a prior, then leaves the names alone.
    """

    names: tuple[Any, ...]
    groups: tuple[str, ...] | None = None
    titles: tuple[str, ...] | None = None
    columns: Mapping[str, tuple[str, ...]] = field(default_factory=dict, repr=False)
    id_column: str | None = field(default=None, repr=False)
    title_column: str | None = field(default=None, repr=False)
    joined: bool = field(default=False, repr=False)


def read_items(path: Source, *, name: str | None = None, group: str | None = None, **reading: Any) -> Items:
    """The items in a file or a data frame, with a column of names or titles, of ids, or of both.

    The other arguments are those of `read_points`.
    """
    any_name = [*usual.TITLE[:-1], *usual.ITEM_ID, r"\w+ id", "item"]
    keys = [[Column("name", name, patterns)] for patterns in (["name"], any_name)]
    wanted = Wanted(keys, [Column("group", group)], ("name the column with ", Option("name")))
    with open_table(path, "items", wanted, Reading(**reading, public=True)) as table:
        rows = list(table.read(_unless_blank, limits.ITEMS, candidates=True))
        if not rows:
            raise InputError("has no items")
        header, k = table.layout.header, table.layout.columns["name"]
        titles = Column("name", None, (*usual.TITLE, usual.VAGUE_TITLE)).places(header)
        ids = Column("name", None, (*usual.ITEM_ID, usual.ANY_ID)).places(header)[:1]
        if name is None and (titled := only_name(header, titles)) is not None:
            k = ids[0] if ids and _fault_in(column_of(rows, titled)) else titled
        names = labels(table, rows, k, "name")
        first_seen: dict[str, int] = {}
        for label, (number, _) in zip(names, rows, strict=True):
            if (first := first_seen.setdefault(identifier(label), number)) != number:
                raise InputError(
                    f"{table.unit} {number}: the name {show(label)} is repeated from {table.unit} {first}",
                    *(["; give ", Option("name", header[ids[0]])] if ids and k not in ids else []),
                )
        return Items(
            tuple(map(identifier, names)) if name is None and k in ids else names,
            groups_of(table, rows),
            column_of(rows, titles[0]) if titles and k in ids else None,
            {option_value(header, k): column_of(rows, k) for k in range(len(header))},
            option_value(header, ids[0]) if ids else None,
            option_value(header, titles[0]) if name is None and titles else None,
        )


def item_patterns(items: Items) -> tuple[str, ...]:
    """What a table's column of items may be called: as usual, or as the list's own column of ids is."""
    own = [words(name) for name in items.columns if fits(name, usual.ANY_ID) and not fits(name, "id")]
    others = [name for name in own if not fits(name, *usual.PERSON)]
    if (
        items.title_column and not items.id_column
    ):  # Of a table's movie_id and title, only one is on the list.
        return (usual.ITEM_WORD, usual.ITEM_TITLE, *usual.ITEM)
    return (*(name for name in own if fits(name, *usual.ITEM_ID)), *usual.ITEM, *others)


def join(items: Items, column: str) -> tuple[Items, dict[str, int]]:
    """The items as seen from a table with this column of items, and the position of each of their labels."""
    squeezed, holds_ids = words(column).replace(" ", ""), fits(column, usual.ANY_ID)
    shared = next((own for own in items.columns if words(own).replace(" ", "") == squeezed), None)
    titles = items.columns.get(items.title_column or "")
    if shared and (holds_ids or shared == items.title_column):
        keys = _join_keys(items, shared)
        if holds_ids and titles and not items.joined:
            items = replace(items, names=tuple(map(identifier, keys)), titles=titles)
        return replace(items, joined=True), _positions(keys)
    if fault := _fault_in(items.names):
        raise InputError(f"cannot be joined with the list of items, which {fault}")
    positions, id_column = _positions(items.names), shared or items.id_column
    if holds_ids and titles and not id_column:
        # The list's ids may be missing, or be in a first column with an unusual name, such as tconst.
        first, cells = next(iter(items.columns.items()))
        if fits(first, ".*title") or (first != items.title_column and not _fault_in(cells)):
            raise InputError(
                f"has ids in the column {show(column)}, and no column of the list of items is called like "
                "one; name the list's column that holds them with ",
                Option("item_name"),
            )
    # A table without a header, or with a column such as movieId, holds the ids that name the items.
    if titles and id_column and not (items.titles and (holds_ids or column.isdigit())):
        # The headers do not say whether it holds ids or titles. Both will do, if no label could be either.
        # A column such as category_id may repeat, and is then no id of the items.
        is_another_id = _fault_in(items.columns[id_column]) and not fits(id_column, *usual.ITEM_ID)
        by_id = {} if is_another_id else _positions(_join_keys(items, id_column))
        by_title = _positions(titles)
        like_ids = (by_id.get(title, -1 if title.isdigit() else k) != k for title, k in by_title.items())
        if _fault_in(titles) or (by_id and any(like_ids)):
            raise InputError(
                f"is ambiguous: the column {show(column)} could hold the list's ids or its titles, and some "
                "titles repeat or look like ids; give ",
                Option("item_name", id_column),
                " if it holds ids, and if not, ",
                Option("item_name", items.title_column),
            )
        positions = by_id | by_title
    return replace(items, joined=True), positions


def _join_keys(items: Items, column: str) -> tuple[str, ...]:
    if fault := _fault_in(items.columns[column]):
        raise InputError(
            f"cannot be joined with the list of items, whose column {show(column)} {fault}; correct the "
            "list, or give other columns to ",
            *(Option("item"), " and ", Option("item_name")),
        )
    return items.columns[column]


def _positions(names: Sequence[Any]) -> dict[str, int]:
    return {identifier(str(name)): k for k, name in enumerate(names)}


def _fault_in(names: Sequence[Any]) -> str | None:
    """Why these labels cannot tell the items apart, if they cannot."""
    positions = _positions(names)
    if "" in positions:
        return "has an empty cell"
    repeated = (name for k, name in enumerate(names) if positions[identifier(str(name))] != k)
    return f"has {show(next(repeated))} twice" if len(positions) < len(names) else None


def _unless_blank(row: Sequence[str]) -> Sequence[str]:
    if not "".join(row).strip() or row[0].startswith("```"):
        raise NothingToRead("without a name")
    return row
