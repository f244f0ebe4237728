"""Runs the book's live cells. This is what the browser's Python is given to do.

A cell always starts from the names that the cells before it leave behind, whatever was run last. So the order
in which the reader presses the buttons makes no difference.
"""

import copy
import io
import json
import linecache
import traceback
from collections.abc import Callable, Mapping, Sequence
from contextlib import redirect_stderr, redirect_stdout, suppress
from itertools import takewhile
from types import MethodType
from typing import Any

from dpsubmod_verify.teaching import answers, pieces
from dpsubmod_verify.teaching.cells import check_in, definition_of, execute, file_of
from dpsubmod_verify.teaching.feedback import Feedback

MOST_CHARACTERS = 20_000
NOT_A_PIECE = (
    "This passes here, but not by itself, away from the cells above. Later chapters will not use it.\n"
)


class Outputs(io.TextIOBase):
    """What a cell shows, in order, as pairs of a kind (text, html, maths or error) and its content."""

    def __init__(self) -> None:
        self.parts: list[list[str]] = []
        self._room = MOST_CHARACTERS

    def write(self, text: str) -> int:
        if self._room >= 0:
            if not self.parts or self.parts[-1][0] != "text":
                self.parts.append(["text", ""])
            self.parts[-1][1] += text[: self._room] + "\n(The rest is left out.)" * (len(text) > self._room)
            self._room -= len(text)
        return len(text)

    def show(self, value: object) -> None:
        for kind, method in [("html", "_repr_html_"), ("maths", "_repr_latex_")]:
            if hasattr(type(value), method) and (content := getattr(value, method)()):
                self.parts.append([kind, content])
                return
        self.write(f"{value!r}\n")


class Session:
    """One page's Python. It calls `announce` with each cell's place before it runs that cell."""

    def __init__(self, announce: Callable[[int], object] = lambda place: None) -> None:
        self._announce = announce
        self._outputs = Outputs()
        self._verdict: Feedback | None = None
        self._names: dict[str, Any] = {}
        # Each cell that has run, with a copy of the names as it left them.
        self._history: list[tuple[str, dict[str, Any]]] = []
        self._own: Mapping[str, str] = {}

    def reply(self, request: str) -> str:
        """`run`, with JSON in and out."""
        return json.dumps(self.run(**json.loads(request)))

    def run(self, cells: Sequence[str], own: Mapping[str, str]) -> dict[str, Any]:
        """Run the last of `cells` after the others. `own` has the source of each piece that the reader wrote.

        The reply has the `outputs`; the place of the cell that `failed`, if one did; whether the cell's check
        `passed`; and the new `piece`, if it was the check of one.
        """
        if own != self._own:
            self._own = own
            # Forget the first cell that may have imported a piece, and all after it.
            self._history = list(takewhile(lambda ran: "pieces" not in ran[0], self._history))
            use_pieces(own)
        self._rewind(cells[:-1])
        for place in range(len(self._history), len(cells)):
            self._announce(place)
            self._outputs, self._verdict = Outputs(), None
            try:
                with redirect_stdout(self._outputs), redirect_stderr(self._outputs):
                    self._run_cell(cells, place)
            except BaseException as error:
                report = _report(error, cells[place])
                return {"outputs": [*self._outputs.parts, ["error", report]], "failed": place}
            self._history.append((cells[place], _copied(self._names)))
        reply: dict[str, Any] = {"outputs": self._outputs.parts}
        if verdict := self._verdict:
            reply["passed"] = verdict.passed
            if verdict.passed and verdict.name in pieces.NAMES and (source := self._piece(verdict, cells)):
                reply["piece"] = {verdict.name: source}
        return reply

    def _run_cell(self, cells: Sequence[str], place: int) -> None:
        # A cell that is run for the sake of a later one need not be checked again.
        checked = place == len(cells) - 1
        hers, solution = check_in(cells[place]), check_in(cells[place - 1]) if place else None
        if not (hers and solution and hers.exercise == solution.exercise):
            execute(cells[place], self._names, self._display, checked)
            return
        # The reader's answer follows the book's solution. It runs among the names that it was checked with,
        # and gives the page nothing but the answer. So her `from random import random` breaks no later cell.
        names = self._names_after(place - 1)
        execute(cells[place], names, self._display, checked)
        self._names[solution.answer] = eval(hers.answer, names)

    def _piece(self, verdict: Feedback, cells: Sequence[str]) -> str | None:
        """The source that later chapters can use, if it passes the check by itself too."""
        if self._names.get(verdict.name) is not verdict.answer:
            return None
        source = definition_of(verdict.name, cells)
        piece, check = _load(verdict.name, source), getattr(self._names.get("check"), verdict.name, None)
        with redirect_stdout(io.StringIO()):
            if piece and (check is None or check(piece).passed):
                return source
        self._outputs.write(NOT_A_PIECE)
        return None

    def _display(self, *values: object) -> None:
        for value in values:
            self._outputs.show(value)
            self._verdict = value if isinstance(value, Feedback) else self._verdict

    def _rewind(self, earlier: Sequence[str]) -> None:
        """Keep as much of the history as agrees with these cells."""
        while [source for source, _ in self._history] != list(earlier[: len(self._history)]):
            self._history.pop()
        # Functions hold on to this very dictionary.
        self._names.clear()
        self._names.update(self._names_after(len(self._history)))

    def _names_after(self, cells: int) -> dict[str, Any]:
        return (
            _copied(self._history[cells - 1][1])
            if cells
            else {"__name__": "__main__", "display": self._display}
        )


def use_pieces(own: Mapping[str, str]) -> None:
    """Let `teaching.pieces` offer the reader's pieces, and the book's where there is none that runs."""
    for name in pieces.NAMES:
        setattr(pieces, name, _load(name, own.get(name, "")) or getattr(answers, name))


def _load(name: str, source: str) -> Any:
    """The piece that this source defines, or None. An error in it can name it, by `__piece__`."""
    names: dict[str, Any] = {
        "__name__": "__main__",
        "__piece__": f"the {name} that you wrote in the chapter “{pieces.CHAPTERS[name]}”",
    }
    with suppress(Exception), redirect_stdout(io.StringIO()):
        execute(source, names, print)
        return names.get(name)
    return None


def _copied(names: Mapping[str, Any]) -> dict[str, Any]:
    """The names, with copies of their data, so that a cell which appends to a list can be run twice."""
    copies: dict[int, Any] = {}
    result = dict(names)
    for name, value in names.items():
        # A copy of the method `random.choice` would come with a copy of the generator.
        if name != "__builtins__" and not isinstance(value, MethodType):
            # Modules and solvers cannot be copied, and stay shared.
            with suppress(Exception):
                result[name] = copy.deepcopy(value, copies)
    return result


def _report(error: BaseException, cell: str) -> str:
    """The traceback, through the reader's lines alone. A line from outside the `cell` says where it is."""
    lines = []
    for frame, number in traceback.walk_tb(error.__traceback__):
        if (file := frame.f_code.co_filename).startswith("cell-"):
            elsewhere = f"in {frame.f_globals.get('__piece__', 'an earlier cell')}"
            place = f"line {number}" if file == file_of(cell) else elsewhere
            lines.append(f"{place}: {linecache.getline(file, number).strip()}\n")
    lines = lines[-5:]
    if isinstance(error, SyntaxError):
        lines.append(f"line {error.lineno}: {(error.text or '').strip()}\n")
        return "".join(lines) + f"{type(error).__name__}: {error.msg}"
    return "".join(lines + traceback.format_exception_only(error)).strip()
