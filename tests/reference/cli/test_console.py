import os
import subprocess
import sys

import click
import pytest

from dpsubmod import __version__
from dpsubmod.cli import console


def test_version_and_help(dpsubmod):
    assert dpsubmod.text("--version") == f"dpsubmod, version {__version__}\n"
    assert dpsubmod.text("") == dpsubmod.text("-h")
    for name in ("demo", "locate", "select", "calibrate"):
        assert f"Usage: dpsubmod {name}" in dpsubmod.text(f"{name} --help")


@pytest.mark.parametrize(
    ("error", "status", "message"),
    [
        (MemoryError(), 2, "error: there is not enough memory for this input\n"),
        (OSError(28, "No space left"), 2, "error: No space left\n"),
        (KeyboardInterrupt(), 130, "error: interrupted\n"),
        (click.exceptions.Exit(1), 1, ""),
    ],
)
def test_exit_statuses(capsys, error, status, message):
    @click.command
    def failing():
        raise error

    assert (console.run_command(failing, []), capsys.readouterr().err) == (status, message)


def test_a_closed_pipe_ends_the_program_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    line = [sys.executable, "-m", "dpsubmod", "calibrate", "--epsilon=1", "--delta=0.1"]
    with os.fdopen(writer, "w") as pipe:
        ended = subprocess.run(line, stdout=pipe, stderr=subprocess.PIPE, check=False)
    assert (ended.returncode, ended.stderr) == (141, b"")


def test_long_work_shows_progress_on_standard_error(dpsubmod, monkeypatch):
    monkeypatch.setattr(console, "SECONDS_BETWEEN_LOG_LINES", 0)
    dpsubmod.json("select examples/clinics.json --epsilon 1 --delta 1e-6 --algorithm continuous-greedy")
    assert dpsubmod.err.splitlines() == [f"steps: {k} of 6" for k in range(1, 7)]


def test_output_fits_the_width_of_the_terminal(dpsubmod, monkeypatch):
    line = "calibrate --epsilon 1 --delta 1e-6"
    assert max(map(len, dpsubmod.text(line).splitlines())) > 80
    monkeypatch.setenv("COLUMNS", "80")
    assert max(map(len, dpsubmod.text(line).splitlines())) <= 80


def test_a_terminal_gets_a_bar(capsys, monkeypatch):
    monkeypatch.setattr(console, "QUIET_SECONDS", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    with console.progress_bar("[bold]work") as progress:
        progress(3, 7)
    out, err = capsys.readouterr()
    assert (out, "[bold]work" in err, "3/7" in err) == ("", True, True)


@pytest.mark.parametrize(
    ("closing", "flags", "status"),
    [("2>&-", "--epsilon=-1", 2), ("2>&-", "--epsilon=1 --seed=1", 0), (">&-", "--epsilon=1", 141)],
)
def test_a_closed_stream_gives_no_traceback_and_moves_nothing_to_the_other(closing, flags, status):
    line = ["sh", "-c", f'"$0" -m dpsubmod calibrate --delta=0.1 {flags} {closing}', sys.executable]
    ended = subprocess.run(line, capture_output=True, text=True, check=False)
    assert (ended.returncode, "Traceback" in ended.stderr) == (status, False)
    assert "error:" not in ended.stdout
    assert "note:" not in ended.stdout


@pytest.mark.parametrize("module", ["click", "numpy"])
def test_ctrl_c_during_start_up_gives_no_traceback(module):
    code = f"""
import runpy, sys
def interrupt(event, arguments):
    if event == "import" and arguments[0] == {module!r}:
        raise KeyboardInterrupt
sys.addaudithook(interrupt)
runpy.run_module("dpsubmod", run_name="__main__")
"""
    ended = subprocess.run([sys.executable, "-c", code, "demo"], capture_output=True, text=True, check=False)
    assert (ended.returncode, "Traceback" in ended.stderr) == (130, False)
