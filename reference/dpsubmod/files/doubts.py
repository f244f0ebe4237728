"""Doubts about who the people in a private table are.

What the header leaves in doubt is refused, which reveals nothing. What only the rows show gets a note.
"""

from collections.abc import Iterable

from dpsubmod.errors import Option
from dpsubmod.files.tables.columns import ColumnError, Layout
from dpsubmod.files.tables.rows import Table
from dpsubmod.validation import show


def refuse_unread_counts(layout: Layout, pattern: str, *also_needed: str | Option) -> None:
    """Refuse a table with a column that may say how many people a row is."""
    for name in layout.unread(pattern)[:1]:
        raise ColumnError(
            f"the column {show(name)} may count people; if a row is that many, give ",
            Option("count", name),
            *also_needed,
            ", and if not, ",
            Option("count", "none"),
        )


def note_near_labels(table: Table, people: Iterable[str]) -> None:
    """A note if labels such as Ann and ann occur. They are not merged, since they could be two people."""
    distinct = set(people)
    if len({label.casefold().lstrip("+0") for label in distinct}) < len(distinct):
        table.note(
            "labels that differ only in case or leading zeros count as different people; "
            "if they are one, spell them alike, or she is not hidden as one"
        )
