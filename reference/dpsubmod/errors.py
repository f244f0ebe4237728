"""What the package tells its caller: one error for bad input, and one warning for a note.

A remedy often names an option, which is `count="population"` in Python and is spelled otherwise at the
command. So a message is given in parts, each of them text or an `Option`, and whoever shows it spells it.
"""

import inspect
import json
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Option:
    """A keyword argument that a message names, and the value to give it, if the message suggests one."""

    name: str
    value: str | float | bool | None = None

    def __str__(self) -> str:
        if isinstance(self.value, str):
            return f"{self.name}={json.dumps(self.value, ensure_ascii=not self.value.isprintable())}"
        return f"{self.name}={'' if self.value is None else self.value}"


class Message(Exception):
    """One line in parts, such as `InputError("the scale has no unit; give ", Option("scale", "2km"))`."""

    def spelled(self, spell: Callable[[Option], str]) -> str:
        """The line, with each option as `spell` writes it."""
        return "".join(spell(part) if isinstance(part, Option) else str(part) for part in self.args)

    def __str__(self) -> str:
        return self.spelled(str)


class InputError(Message, ValueError):
    """The input cannot be used. The message is one line that names the cause."""


class Note(Message, UserWarning):
    """Something that only the private rows show, such as that some were skipped. It is not private."""


def note(*parts: str | Option) -> None:
    """Warn with a `Note` that points to the caller's line, however deep in the package it arises."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith(("dpsubmod.", "contextlib")):
        frame, level = frame.f_back, level + 1
    warnings.warn(Note(*parts), stacklevel=level)


@contextmanager
def options_renamed(names: Mapping[str, str]) -> Iterator[None]:
    """Make errors from the block name the caller's own options, such as site_name in place of name."""
    try:
        yield
    except InputError as error:
        error.args = tuple(
            replace(part, name=names.get(part.name, part.name)) if isinstance(part, Option) else part
            for part in error.args
        )
        raise
