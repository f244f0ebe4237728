"""Prints `first_half.json` or `second_half.json` anew."""

import sys

import click

from dpsubmod.cli.console import print_json, progress_bar, run_command
from dpsubmod_verify.audit.leaks.test_programs.measure import programs, row

_COMMAND = "python -m dpsubmod_verify.audit.leaks.test_programs"


@click.command(_COMMAND)
@click.argument("half", type=click.Choice(["first", "second"]))
@click.option("--seeds", type=click.IntRange(min=1), default=1, show_default=True, help="For each leak.")
def _search_half(half: str, seeds: int) -> None:
    """Search each program in one half of the test programs for a leak. A private program is searched once."""
    kinds, rows = programs(half), []
    with progress_bar("programs") as progress:
        for done, kind in enumerate(kinds, 1):
            rows.append(row(kind, seeds))
            progress(done, len(kinds))
    print_json({"command": f"{_COMMAND} {half} --seeds {seeds}", "programs": rows})


if __name__ == "__main__":
    sys.exit(run_command(_search_half))
