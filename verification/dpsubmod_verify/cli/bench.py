"""`dpsubmod-verify bench`."""

import json
import os
import shlex
from dataclasses import replace
from typing import TYPE_CHECKING

import click

from dpsubmod.cli.console import note, print_json, print_line, print_table, progress_bar
from dpsubmod.files.output import check_writable, write_atomically
from dpsubmod_verify.cli.reproduce import DATA_VARIABLE

if TYPE_CHECKING:
    from dpsubmod_verify.bench import Report


@click.command("bench")
@click.option(
    "--full",
    is_flag=True,
    help="Add lazy greedy, a million agents, both experiments, G, sparse objectives, large files and "
    "rounding errors. This takes minutes, and up to 4 GB of memory.",
)
@click.option(
    "--sweep",
    is_flag=True,
    help="Instead, time each public function and command on each kind of input, and show how the time grows "
    "with the people, the elements and the rank. This takes minutes.",
)
@click.option(
    "--data",
    metavar="FILE",
    help=f"A file of pickups. By default ${DATA_VARIABLE}, or else generated pickups.",
)
@click.option("--output", metavar="FILE", help="Also save the JSON object in this file.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
@click.pass_context
def command(
    ctx: click.Context, full: bool, sweep: bool, data: str | None, output: str | None, as_json: bool
) -> None:
    """Time whole runs of Algorithm 1 against a plain NumPy baseline.

    A missed target is reported and is not a failure, since it depends on the machine and its load. The
    exit status is 1 only if a rival's results differ from ours.
    """
    if sweep and (full or data is not None):
        raise click.UsageError("--sweep makes its own inputs, so it takes neither --full nor --data")
    source = None if sweep else data if data is not None else os.environ.get(DATA_VARIABLE) or None
    if output is not None:
        check_writable(output, [source] if source else [])
    report = _sweep() if sweep else _benchmarks(ctx, source, full)
    if output is not None:
        write_atomically(output, json.dumps(report.to_json(), indent=2).encode() + b"\n")
    if as_json:
        print_json(report.to_json())
    else:
        (_print_sweep if sweep else _print_report)(report)


def _benchmarks(ctx: click.Context, source: str | None, full: bool) -> "Report":
    from dpsubmod_verify.bench import run_benchmarks
    from dpsubmod_verify.bench.agreement import DisagreementError
    from dpsubmod_verify.bench.rivals import rivals_are_installed
    from dpsubmod_verify.experiments import load_pickups

    pickups = load_pickups(source)
    if pickups.skipped_rows:
        note(f"Rows skipped for want of coordinates: {pickups.skipped_rows:,}.")
    if full and not rivals_are_installed():
        note("Lazy greedy is not raced: that needs submodlib and apricot, from the crosscheck extra.")
    try:
        with progress_bar("cases") as progress:
            report = run_benchmarks(pickups, full=full, progress=progress)
    except DisagreementError as error:
        note(f"failed: {error}")
        ctx.exit(1)
    return replace(report, command=_command_line(full, source))


def _sweep() -> "Report":
    from dpsubmod_verify.bench import run_sweep

    with progress_bar("cases") as progress:
        return replace(run_sweep(progress), command="dpsubmod-verify bench --sweep")


def _print_sweep(report: "Report") -> None:
    from dpsubmod_verify.bench.report import SWEEP_COLUMNS

    print_line(f"Machine: {report.machine}")
    print_line()
    print_table(SWEEP_COLUMNS, (row.sweep_cells() for row in report.measurements), right=SWEEP_COLUMNS[2:])


def _command_line(full: bool, source: str | None) -> str:
    """It names the file and not its folder, since a report is meant to be passed on."""
    data = [] if source is None else ["--data", os.path.basename(source)]
    return shlex.join(["dpsubmod-verify", "bench", *(["--full"] if full else []), *data])


def _print_report(report: "Report") -> None:
    from dpsubmod_verify.bench.report import RACE_COLUMNS, TARGET_COLUMNS

    print_line(f"Machine: {report.machine}")
    print_line(f"Data: {report.pickups}")
    print_line()
    print_table(TARGET_COLUMNS, (row.cells() for row in report.measurements), right=TARGET_COLUMNS[1:3])
    print_line()
    print_table(RACE_COLUMNS, report.race_rows(), title="Median time of a run:", right=RACE_COLUMNS[1:])
    print_line()
    for line in report.verdict().splitlines():
        print_line(line)
    if not report.full:
        note("For lazy greedy, large inputs, both experiments, G and rounding errors, add --full.")
