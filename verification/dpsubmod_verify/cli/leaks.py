"""`dpsubmod-verify leaks`."""

from typing import Any

import click
from click.core import ParameterSource

from dpsubmod import InputError
from dpsubmod.cli.console import progress_bar
from dpsubmod.files.instance import parse_instance
from dpsubmod.files.output import check_writable
from dpsubmod.files.strict_json import read_json
from dpsubmod.files.text import errors_naming
from dpsubmod.privacy.accounting import NEIGHBOURS
from dpsubmod_verify.cli.other_program import (
    other_program,
    print_report,
    program_options,
    save_evidence,
    source_of,
)


@click.command("leaks")
@program_options
@click.option("--epsilon", type=float, metavar="E", help="The ε that it claims. Needed, but for a replay.")
@click.option("--delta", default=0.0, show_default=True, metavar="D", help="The δ that it claims.")
@click.option("--fixed-epsilon", is_flag=True, help="It claims this ε only, so try no other.")
@click.option(
    "--neighbours",
    type=click.Choice(NEIGHBOURS),
    default=NEIGHBOURS[0],
    show_default=True,
    help="How two inputs may differ in one person.",
)
@click.option(
    "--matroids",
    metavar="T,T",
    help="The types that it must read: uniform, partition, graphic (by default, whichever of these it "
    "answers), laminar, linear, listed_bases.",
)
@click.option(
    "--objectives",
    metavar="T,T",
    help="Likewise: coverage, facility_location (the default), value_table, directed_cut.",
)
@click.option("--most-elements", type=int, metavar="N", help="The largest ground set; 16 by default.")
@click.option(
    "--most-people",
    type=int,
    metavar="N",
    help="The most people; ten million, or 10,000 rows for a function.",
)
@click.option("--unordered", is_flag=True, help='The order of "selected" is not published.')
@click.option("--pair", nargs=2, metavar="A.json B.json", help="Test these two instance files alone.")
@click.option(
    "--exact",
    is_flag=True,
    help="Work out a --function's loss by replaying its draws from rng, if that can be done.",
)
@click.option(
    "--margin",
    type=float,
    metavar="M",
    help="Pass only if the search could have found a leak this small; by default 0.1 at ε ≤ 1.",
)
@click.option(
    "--runs", type=int, metavar="N", help="The most runs in all; a million, or what --margin needs."
)
@click.option(
    "--seconds",
    type=float,
    help="The time to fit the search into; by default 100, or up to 325 if a pass needs it.",
)
@click.option("--seed", default=0, show_default=True, metavar="N", help="Varies the search.")
@click.option("--algorithm", metavar="NAME", help="What the requests ask for; continuous-greedy by default.")
@click.option("--rounds", type=int, metavar="T", help="The requests' rounds; by default they vary.")
@click.option(
    "--false-alarm-rate", default=1e-3, show_default=True, help="The most often a private program is accused."
)
@click.option("--save", metavar="FILE", help="Where to save a witness, in place of leak.json.")
@click.option("--replay", metavar="FILE", help="Test a saved witness on fresh runs, and nothing else.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
@click.pass_context
def command(
    ctx: click.Context,
    /,
    words: str | None,
    function: str | None,
    takes: str | None,
    seconds: float | None,
    false_alarm_rate: float,
    timeout: float,
    replay: str | None,
    as_json: bool,
    **search: Any,
) -> None:
    """Test whether another program, whatever its algorithm, is as private as it claims.

    CMD answers the audit's requests, one JSON line each. All that a program returns counts as published.
    The search looks for two inputs that differ in one person, and an event that tells them apart too
    well. The verdict is no-leak-found (exit 0), leaks or no-answer (exit 1), or inconclusive (exit 3)
    if the search was too weak for a pass.

    \b
      dpsubmod-verify leaks --epsilon 1 --function greedy.py:private_greedy --takes matrix
    """
    from dpsubmod_verify.audit import find_leaks, replay_leak

    witness = None if replay is None else _read_witness(ctx, replay, search)
    save, paths = search.pop("save"), search["pair"] or ()
    if witness is None and search["epsilon"] is None:
        raise InputError("give --epsilon, the ε that the program claims")
    if save is not None:
        check_writable(save, [*paths, *source_of(function)])
    search["pair"] = [_read_instance(path) for path in paths] or None
    with other_program(words, function, takes, timeout) as program, progress_bar("runs") as progress:
        shared: dict[str, Any] = {
            "seconds": seconds,
            "false_alarm_rate": false_alarm_rate,
            "timeout": timeout,
        }
        if witness is None:
            report = find_leaks(program, progress=progress, **shared, **search)
        else:
            report = replay_leak(program, witness, progress=progress, **shared)
    saved = (
        save_evidence(report.witness.to_json(), save, "leak.json") if report.witness and not witness else None
    )
    print_report(report, saved, "test this leak", as_json)
    ctx.exit(0 if report.passed else 3 if report.verdict == "inconclusive" else 1)


def _read_instance(path: str) -> Any:
    document = read_json(path)
    with errors_naming(path):
        parse_instance(document)
    return document


def _read_witness(ctx: click.Context, path: str, search: dict[str, Any]) -> Any:
    """A flag of the search may stay on the command line only if it says what the file does."""
    from dpsubmod_verify.audit.leaks.witness import parse_witness

    witness = read_json(path)
    with errors_naming(path):
        parse_witness(witness)
    for name, value in search.items():
        given = ctx.get_parameter_source(name) is ParameterSource.COMMANDLINE
        if (
            given
            and name not in ("fixed_epsilon", "exact")
            and (name == "runs" or witness.get(name) != value)
        ):
            raise InputError(
                f"--{name.replace('_', '-')} does not apply to --replay, which reruns the saved leak"
            )
    return witness
