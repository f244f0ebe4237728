"""What `audit` and `leaks` share: how they name another program, save what it did wrong, and report."""

import json
from typing import TYPE_CHECKING

import click

from dpsubmod import InputError
from dpsubmod.cli.console import note, print_json, print_line
from dpsubmod.files.output import write_atomically, write_new

if TYPE_CHECKING:
    from dpsubmod_verify.audit import LeakReport, Report

command_option = click.option(
    "--command", "words", required=True, metavar="CMD", help="The program; no shell is used."
)
timeout_option = click.option(
    "--timeout", default=30.0, show_default=True, help="Seconds allowed for one request."
)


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
