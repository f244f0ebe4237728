"""The terminal, for both programs: results on standard output, all else on standard error.

Text from a user's file is data here. It is never read as markup, and a control character in it is
shown as an escape, so that it can neither break a line nor steer the terminal.
"""

import io
import json
import os
import shlex
import shutil
import sys
import textwrap
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import TextIO

import click

from dpsubmod.apps.text import printable
from dpsubmod.errors import InputError, Option

BAD_INPUT = 2
# What a shell reports for a program that SIGINT or SIGPIPE ended.
INTERRUPTED = 130
PIPE_CLOSED = 141

# Work shorter than this shows no progress. In a log, where a bar cannot redraw, lines are this far apart.
QUIET_SECONDS = 0.5
SECONDS_BETWEEN_LOG_LINES = 5.0


_FLAGS_NAMED_OTHERWISE = {"dummies": "no-dummies", "latitude": "lat", "longitude": "lon"}


def run_command(command: click.Command, argv: Sequence[str] | None = None) -> int:
    """Run a command line and return its exit status. Bad input gives one line and status 2.

    A command reports a failed check with `ctx.exit(1)`, or by returning 1.
    """
    # Python has None for a stream that was closed before it started. `print` would then send our notes and
    # errors to standard output, among the results that may be published.
    if sys.stderr is None:
        sys.stderr = io.StringIO()
    if sys.stdout is None:
        return _fail("standard output is closed, so a result would be lost", PIPE_CLOSED)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        status = _invoke(command, sys.argv[1:] if argv is None else list(argv))
        sys.stdout.flush()
    except click.ClickException as error:
        return _fail(" ".join(error.format_message().split()))
    except InputError as error:
        return _fail(error.spelled(as_flag))
    except MemoryError:
        return _fail("there is not enough memory for this input")
    except (KeyboardInterrupt, click.Abort):
        return _fail("interrupted", INTERRUPTED)
    except BrokenPipeError:
        _discard_unwritten_output(sys.stdout)
        return PIPE_CLOSED
    except OSError as error:
        _discard_unwritten_output(sys.stdout)
        return _fail(
            f"{error.filename}: {error.strerror}" if error.filename else str(error.strerror or error)
        )
    return status


def _invoke(command: click.Command, arguments: list[str]) -> int:
    try:
        with command.make_context(command.name, arguments) as context:
            status = command.invoke(context)
    except click.exceptions.NoArgsIsHelpError as request:
        click.echo(request.format_message())
        return 0
    except click.exceptions.Exit as stop:
        return stop.exit_code
    return status if type(status) is int else 0


def as_flag(option: Option) -> str:
    """A keyword argument that a message names, as one would type it after a command."""
    flag = "--" + _FLAGS_NAMED_OTHERWISE.get(option.name, option.name.replace("_", "-"))
    if option.value is None or isinstance(option.value, bool):
        return flag
    return f"{flag} {shlex.quote(str(option.value))}"


def _fail(message: str, status: int = BAD_INPUT) -> int:
    note(f"error: {message}")
    return status


def _discard_unwritten_output(stream: TextIO) -> None:
    """Python flushes both streams on exit, and would report the same failure there with a traceback."""
    try:
        stream.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def print_line(text: str = "") -> None:
    """One line of a result."""
    print(printable(text))


def print_sentence(text: str) -> None:
    """A long line of a result, broken between words to fit the terminal."""
    print(textwrap.fill(printable(text), _width(), subsequent_indent="  ", break_on_hyphens=False))


def _width() -> int:
    # A pipe has no width, and a line that wraps there would defeat grep.
    return shutil.get_terminal_size().columns if sys.stdout.isatty() or "COLUMNS" in os.environ else 10_000


def note(text: str) -> None:
    """One line on standard error. If that cannot be written, the result is still worth having."""
    try:
        print(printable(text), file=sys.stderr, flush=True)
    except OSError:
        _discard_unwritten_output(sys.stderr)


def print_json(document: object) -> None:
    """One JSON value, in ASCII, so that it survives any terminal and pipe."""
    print(json.dumps(document, indent=2, allow_nan=False))


def print_table(
    columns: Sequence[str],
    rows: Iterable[Sequence[object]],
    *,
    title: str | None = None,
    right: Sequence[str] = (),
) -> None:
    """A table of plain text. The columns named in `right` are aligned to the right."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for column in columns:
        table.add_column(
            Text(printable(column)), justify="right" if column in right else "left", overflow="fold"
        )
    for row in rows:
        table.add_row(*(Text(printable(str(cell))) for cell in row))
    console = Console(width=_width(), force_jupyter=False)
    with console.capture() as rendered:
        console.print(table)
    if title:
        print_line(title)
    for line in rendered.get().splitlines():
        print(line.rstrip())


@contextmanager
def progress_bar(description: str) -> Iterator[Callable[[int, int], None]]:
    """A function to call with (steps done, steps in all). Quick work shows nothing.

    A terminal gets a bar that vanishes at the end, and a log gets a line now and then. Neither shows
    a time, since how long a run takes depends on its data.
    """
    on_terminal = sys.stderr.isatty()
    due = time.monotonic() + (QUIET_SECONDS if on_terminal else SECONDS_BETWEEN_LOG_LINES)
    draw: Callable[[int, int], None] | None = None
    with ExitStack() as stack:

        def report(done: int, total: int) -> None:
            nonlocal draw, due
            if time.monotonic() < due:
                return
            if on_terminal:
                draw = draw or stack.enter_context(_live_bar(printable(description)))
                draw(done, total)
            else:
                note(f"{description}: {done:,} of {total:,}")
                due = time.monotonic() + SECONDS_BETWEEN_LOG_LINES

        yield report


@contextmanager
def _live_bar(description: str) -> Iterator[Callable[[int, int], None]]:
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), MofNCompleteColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(description)
        yield lambda done, total: bar.update(task, completed=done, total=total)
