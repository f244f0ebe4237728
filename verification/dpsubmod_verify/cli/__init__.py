"""The `dpsubmod-verify` command."""

from collections.abc import Sequence

from dpsubmod.cli import LazyGroup
from dpsubmod.cli.console import run_command

program = LazyGroup(
    "dpsubmod-verify",
    package=__name__,
    modules=("claims", "law", "vectors", "audit", "leaks", "reproduce", "bench"),
    help="""Check the paper, this implementation, or your own.

    Exit status: 0 for success, 1 for a failed check, 2 for bad input, 3 for a check that could not decide.
    """,
)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    return run_command(program, argv)
