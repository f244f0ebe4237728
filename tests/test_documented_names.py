"""The functions, classes and commands that the user docs show still take the arguments and flags shown.

documented_names.txt has a line for each. A line may lose something only with a step in CHANGELOG.md.
"""

import inspect
import pkgutil
import re
from pathlib import Path

import click
import pytest

import dpsubmod.cli
import dpsubmod_verify.cli

LINES = Path(__file__).with_name("documented_names.txt").read_text().splitlines()
PROGRAMS = {"dpsubmod": dpsubmod.cli.program, "dpsubmod-verify": dpsubmod_verify.cli.program}


def still_takes(function, released):
    """`released` reads like a signature, with `name=` for an argument that has a default."""
    positional, _, keywords = (re.findall(r"\w+=?", part) for part in released.partition("*"))
    signature = inspect.signature(function)
    everything = [name.rstrip("=") for name in positional + keywords]
    try:
        signature.bind(**dict.fromkeys(everything))
        signature.bind(**{name: None for name in positional + keywords if not name.endswith("=")})
        signature.bind_partial(*positional)
    except TypeError:
        return False
    return list(signature.parameters)[: len(positional)] == everything[: len(positional)]


@pytest.mark.parametrize("line", [line for line in LINES if "(" in line], ids=lambda line: line.split("(")[0])
def test_arguments_stay(line):
    name, _, arguments = line.partition("(")
    assert still_takes(pkgutil.resolve_name(name), arguments)


@pytest.mark.parametrize(
    "line", [line for line in LINES if "(" not in line], ids=lambda line: line.split()[1]
)
def test_flags_stay(line):
    name, subcommand, *flags = line.split()
    command = PROGRAMS[name].get_command(click.Context(PROGRAMS[name]), subcommand)
    assert set(flags) <= {flag for option in command.params for flag in option.opts + option.secondary_opts}


def test_each_kind_of_break_is_noticed():
    released = "a, b=, *, c"
    assert still_takes(lambda a, b=0, *, c=0, new=0: 0, released)
    assert not still_takes(lambda a, b=0: 0, released)
    assert not still_takes(lambda a, b, *, c: 0, released)
    assert not still_takes(lambda a, *, b=0, c: 0, released)
    assert not still_takes(lambda a, c, b=0: 0, released)
    assert not still_takes(lambda a, b=0, *, c, new: 0, released)
