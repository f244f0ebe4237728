"""Run a notebook's cells and then one question's tests, in a process of its own that can be stopped."""

import ast
import builtins
import copy
import multiprocessing
import os
import resource
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from multiprocessing.connection import Connection
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple
from unittest.mock import Mock

import otter
from IPython.core.interactiveshell import InteractiveShell
from otter.test_files import ExceptionTestFile
from traitlets.config import Config

from dpsubmod import InputError
from dpsubmod_verify.teaching.cells import file_of
from dpsubmod_verify.teaching.feedback import crash_report

# An endless loop may also fill a list without end.
MOST_BYTES = 4 * 2**30
# These prepare a student's own machine, and should do nothing on the teacher's.
IDLE_MAGICS = ("cd", "conda", "mamba", "matplotlib", "pip")


class Repairs(NamedTuple):
    """What stands in for the rest of her notebook, so that a slip there does not cost this question.

    Attributes:
        own_cell: The first of the cells that belong to this question.
        opening: The code that the assignment gives at its start.
        solutions: The model solutions of the earlier questions.
        answers: The names that those questions ask for.
    """

    own_cell: int
    opening: str
    solutions: list[str]
    answers: list[str]


@dataclass
class Outcome:
    """What came of an attempt.

    Attributes:
        messages: For each test that finished, what it objected to, or nothing if it passed.
        errors: For each cell that raised an error, a sentence about that.
        stopped_at: If it was stopped in a cell, the numbers of that cell and of the statement in it.
        why_stopped: How it ended, if it did not finish.
    """

    messages: list[str] = field(default_factory=list)
    errors: dict[int, str] = field(default_factory=dict)
    stopped_at: tuple[int, int] | None = None
    why_stopped: str = ""


@dataclass(frozen=True)
class Attempt:
    """The `cells` to run beside copies of the `files`, and the source of Otter's `tests` to run after them.

    `cuts` has, for some cells, the number of the statement before which they are to end.
    """

    cells: list[str]
    cuts: dict[int, int]
    files: list[Path]
    tests: str
    repairs: Repairs | None

    def run(self, seconds: float) -> Outcome:
        """Each statement and each test has so many seconds. Her code has all the rights of the caller."""
        context = multiprocessing.get_context("forkserver")
        context.set_forkserver_preload([__name__, "dpsubmod_verify.audit"])
        ours, theirs = context.Pipe(duplex=False)
        outcome = Outcome()
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder, ours:
            worker = context.Process(target=self._work, args=(folder, theirs))
            with theirs:
                worker.start()
            try:
                # The worker sends the outcome so far before each step, and None when it has finished.
                if isinstance(first := ours.recv(), str):
                    raise InputError(f"The autograder's own code fails here, with {first}")
                outcome = first
                while (in_time := ours.poll(seconds)) and (latest := ours.recv()):
                    outcome = latest
                outcome.why_stopped = "" if in_time else f"was stopped after {seconds:g} seconds"
            except EOFError:
                outcome.why_stopped = "made Python exit or crash"
            finally:
                worker.kill()
                worker.join()
        return outcome

    def _work(self, folder: str, parent: Connection) -> None:
        for file in self.files:
            shutil.copy(file, folder)
        shell, outcome = _quiet_shell(folder), Outcome()
        try:
            given = self._given()
        except Exception as error:
            parent.send(f"{type(error).__name__}: {error}")
            return
        parent.send(outcome)
        for number, cell in enumerate(self.cells):
            if self.repairs:
                _repair(shell.user_ns, given, all_of_it=number <= self.repairs.own_cell)
            try:
                for place, statement in _statements(shell.transform_cell(cell)):
                    if place == self.cuts.get(number):
                        break
                    outcome.stopped_at = number, place
                    parent.send(outcome)
                    exec(statement, shell.user_ns)
            except SyntaxError as error:
                outcome.errors[number] = (
                    f"Python cannot read your line “{(error.text or '').strip()}”: {error.msg}"
                )
            except BaseException as error:
                outcome.errors[number] = crash_report(error, None)
        outcome.stopped_at = None
        for test in ExceptionTestFile.from_string(self.tests).test_cases:
            parent.send(outcome)
            try:
                test.body.call_func(shell.user_ns)
                outcome.messages.append("")
            except AssertionError as error:
                outcome.messages.append(str(error) or "It failed.")
            except Exception as error:
                outcome.messages.append(crash_report(error, None))
        parent.send(outcome)
        parent.send(None)

    def _given(self) -> dict[str, Any]:
        """The names that the opening code defines, and the model's functions for the earlier questions."""
        if not self.repairs:
            return {}
        model: dict[str, Any] = {"__name__": "model"}
        exec(self.repairs.opening, model)
        given = {name: value for name, value in model.items() if not name.startswith("__")}
        for solution in self.repairs.solutions:
            exec(solution, model)
        return given | {name: model[name] for name in self.repairs.answers if callable(model.get(name))}


def _quiet_shell(folder: str) -> Any:
    """An IPython that works in the folder, shows nothing, asks nothing, and runs no other program."""
    os.chdir(folder)
    sys.path.insert(0, folder)
    os.environ["MPLBACKEND"] = "agg"
    for descriptor in (0, 1, 2):
        os.dup2(os.open(os.devnull, os.O_RDWR), descriptor)
    with suppress(ValueError, OSError):  # Not every system has this limit.
        resource.setrlimit(resource.RLIMIT_DATA, (MOST_BYTES, MOST_BYTES))
    otter.Notebook = Mock()  # Her own calls of grader.check would only repeat the tests.
    settings = Config({"HistoryManager": {"enabled": False}})
    shell: Any = InteractiveShell.instance(config=settings, ipython_dir=folder)
    shell.system = Mock()
    for name in IDLE_MAGICS:
        shell.register_magic_function(lambda line: None, "line", name)
    return shell


def _statements(source: str) -> Iterator[tuple[int, Any]]:
    file = file_of(source)
    for place, statement in enumerate(ast.parse(source, file).body):
        yield place, compile(ast.Module([statement], []), file, "exec")


def _repair(names: dict[str, Any], given: dict[str, Any], all_of_it: bool) -> None:
    """Put the given and the built-in names back.

    Among the question's own cells, a function that she wrote is part of her answer. There, only put back
    what she has replaced with something that cannot be called, as `for value in …` or `max = 3` does.
    """
    for name in [*given, *(name for name in names if hasattr(builtins, name) and not name.startswith("_"))]:
        is_code = name not in given or callable(given[name]) or isinstance(given[name], ModuleType)
        hers = names.get(name)
        if all_of_it or (is_code and not callable(hers) and not isinstance(hers, ModuleType)):
            if name not in given:
                del names[name]
            else:
                names[name] = copy.deepcopy(given[name]) if type(given[name]) in (dict, list) else given[name]
