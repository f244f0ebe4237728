"""Calling `locate` or `select` with a command's flags, and printing what comes back."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from dpsubmod.apps.selection import Selection
from dpsubmod.cli.console import as_flag, note, print_json, print_line, print_sentence, print_table
from dpsubmod.errors import Note


@contextmanager
def notes_at_the_end() -> Iterator[None]:
    """Print the block's warnings once nothing can fail any more, so that an error stays one line."""
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always", UserWarning)
        yield
    messages = (each.message for each in warned)
    for text in dict.fromkeys(m.spelled(as_flag) if isinstance(m, Note) else str(m) for m in messages):
        note(f"note: {text}")


def print_selection(result: Selection, as_json: bool, **keys: Any) -> None:
    """The result as text, or as JSON with these further keys."""
    if as_json:
        if not result.private:
            note(f"note: this output is {result.warning}")
        print_json(result.to_json() | keys)
        return
    if len(result.columns) > 1:
        print_table(result.columns, result.cells(), title=result.headline, right=["lat", "lon"])
    else:
        for line in (result.headline, *(f"  {name}" for (name,) in result.cells())):
            print_line(line)
    print_line()
    for line in result.summary():
        print_sentence(line)
