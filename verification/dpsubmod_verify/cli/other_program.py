"""What `audit` and `leaks` share: how they name another program, save what it did wrong, and report."""

import json
import os
import runpy
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from dpsubmod import InputError
from dpsubmod.cli.console import note, print_json, print_line
from dpsubmod.files.output import write_atomically, write_new
from dpsubmod.validation import show

if TYPE_CHECKING:
    from dpsubmod_verify.audit import Command, Function, LeakReport, Report

_PROGRAM_OPTIONS = (
    click.option("--command", "words", metavar="CMD", help="The program; no shell is used."),
    click.option(
        "--function",
        metavar="FILE.py:NAME",
        help="In place of --command, a Python function f(data, k, epsilon) that returns the positions of the "
        "elements it chooses. It is also given delta, rng, n and rounds if it takes them.",
    ),
    click.option(
        "--takes",
        type=click.Choice(["matrix", "sets", "counts", "histogram"]),
        metavar="KIND",
        help="The function's data: matrix (people × elements, the default), sets (one for each person), "
        "counts (of the people who like each element) or histogram (the same, with one element a person).",
    ),
    click.option("--timeout", default=30.0, show_default=True, help="Seconds allowed for one request."),
)


def program_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """The flags that `other_program` reads."""
    for option in reversed(_PROGRAM_OPTIONS):
        command = option(command)
    return command


@contextmanager
def other_program(
    words: str | None, function: str | None, takes: str | None, timeout: float
) -> Iterator["Command | Function"]:
    """The program that --command or --function names, ready to be asked."""
    from dpsubmod_verify.audit import Command, Function

    if function is not None and words is None:
        # What the function prints would be mixed with the report, a million times over.
        with open(os.devnull, "w", encoding="utf-8") as nowhere, redirect_stdout(nowhere):
            yield Function(_load(function), takes or "matrix")
    elif words is None or function is not None:
        raise InputError("give either --command or --function")
    elif takes is not None:
        raise InputError("--takes describes a --function, not a --command")
    else:
        with Command(words, timeout=timeout) as program:
            yield program


def source_of(function: str | None) -> list[str]:
    """The file that --function names, if it is given."""
    return [function.rpartition(":")[0]] if function else []


def _load(function: str) -> Any:
    from dpsubmod_verify.audit.protocol.messages import quoted

    path, _, name = function.rpartition(":")
    if not (path and name.isidentifier()):
        raise InputError(f"--function takes FILE.py:NAME, not {show(function)}")
    if not Path(path).is_file():
        raise InputError(f"{path}: no such file")
    # The file may import its neighbours, as it can when it is run.
    sys.path.insert(0, str(Path(path).resolve().parent))
    try:
        names = runpy.run_path(path)
    except (Exception, SystemExit) as error:
        raise InputError(
            f"{path}: importing it raised {type(error).__name__}: {quoted(str(error))}"
        ) from None
    if name not in names:
        raise InputError(f"{path}: defines no {name}")
    return names[name]


def print_report(report: "Report | LeakReport", saved: str | None, replay_does: str, as_json: bool) -> None:
    """The report, and where its failure was saved."""
    if as_json:
        print_json(report.to_json() | {"saved": saved})
        return
    for line in report.text():
        print_line(line)
    if saved:
        print_line(f"Saved as {saved}; give that to --replay to {replay_does} alone.")


def save_evidence(evidence: object, named: str | None, default: str) -> str | None:
    """Save a failure or a witness, and return where. Only a file that the user named is ever replaced.

    A full disk does not cost the report.
    """
    content = (json.dumps(evidence, indent=2) + "\n").encode()
    try:
        if named is None:
            return str(write_new(default, content))
        write_atomically(named, content)
    except InputError as error:
        note(f"the failure was not saved: {error}")
        return None
    return named
