"""`dpsubmod-verify audit`."""

from typing import Any

import click
from click.core import ParameterSource

from dpsubmod import InputError
from dpsubmod.cli.console import progress_bar
from dpsubmod.files.output import check_writable
from dpsubmod.files.strict_json import read_json
from dpsubmod.files.text import errors_naming
from dpsubmod_verify.cli.other_program import (
    other_program,
    print_report,
    program_options,
    save_evidence,
    source_of,
)

_FIXED_BY_A_REPLAY = (
    "matroids",
    "objectives",
    "runs",
    "seed",
    "save",
    "epsilon0",
    "no_dummies",
    "samples",
    "most_people",
)


@click.command("audit")
@program_options
@click.option(
    "--algorithm",
    type=click.Choice(["continuous-greedy", "measured-greedy", "private-greedy", "subsample-greedy"]),
    metavar="NAME",
    help="continuous-greedy (Algorithm 1, the default), measured-greedy (Algorithm 2), private-greedy or "
    "subsample-greedy. For a --function that takes no rounds, the default is private-greedy.",
)
@click.option(
    "--epsilon0",
    type=click.Choice(["paper", "fit"]),
    default="paper",
    help="paper (the default) expects line 2, or ε/r of the greedy algorithms. fit estimates the program's "
    "own ε₀, tests everything else at that value, and fails it if that does not buy its ε.",
)
@click.option("--no-dummies", is_flag=True, help="Expect Algorithm 2 as printed.")
@click.option(
    "--samples", type=int, metavar="S", help="Expect the sampled G with S vectors, not the exact F."
)
@click.option("--most-people", type=int, metavar="N", help="Send no instance with more people than this.")
@click.option(
    "--matroids",
    metavar="T,T",
    help="The types that the program reads: uniform, partition, graphic (the default), "
    "laminar, linear, listed_bases.",
)
@click.option(
    "--objectives",
    metavar="T,T",
    help="Likewise: coverage, facility_location, directed_cut (the default), value_table.",
)
@click.option("--runs", default=60_000, show_default=True, help="Runs to compare with the exact law.")
@click.option(
    "--false-alarm-rate", default=1e-3, show_default=True, help="The most often a correct program fails."
)
@click.option("--seed", default=0, show_default=True, help="Varies the instances.")
@click.option("--save", metavar="FILE", help="Where to save a failure, in place of audit-failure.json.")
@click.option("--replay", metavar="FILE", help="Rerun a saved failure, and nothing else.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
@click.pass_context
def command(
    ctx: click.Context,
    /,
    words: str | None,
    function: str | None,
    takes: str | None,
    algorithm: str | None,
    false_alarm_rate: float,
    timeout: float,
    save: str | None,
    replay: str | None,
    as_json: bool,
    no_dummies: bool,
    **plan: Any,
) -> None:
    """Test whether another program, in any language, is the algorithm that you think it is.

    CMD answers each JSON line on its standard input with one on its standard output:

    \b
      in:  {"instance": {...}, "algorithm": "continuous-greedy",
            "epsilon": 0.5, "delta": 0.001, "rounds": 2, "runs": 1000}
      out: {"runs": [{"selected": ["A", "C"],
                      "picks": [["A", "B"], ["C", "A"]]}, ...]}

    "picks" is optional, with null for a dummy. After a crash or a time-out CMD is started again, and the
    other probes go on. To see a pass:

    \b
      dpsubmod-verify audit --command "python -m dpsubmod_verify.audit.protocol.serve"
    """
    from dpsubmod_verify.audit import audit, replay_failure

    failure = None if replay is None else _read_failure(ctx, replay, algorithm)
    if save is not None:
        check_writable(save, source_of(function))
    with other_program(words, function, takes, timeout) as program, progress_bar("runs") as progress:
        shared: dict[str, Any] = {
            "false_alarm_rate": false_alarm_rate,
            "timeout": timeout,
            "progress": progress,
        }
        if failure is None:
            report = audit(program, algorithm=algorithm, dummies=not no_dummies, **shared, **plan)
        else:
            report = replay_failure(program, failure, **shared)
    saved = (
        save_evidence(report.failure, save, "audit-failure.json")
        if report.failure and failure is None
        else None
    )
    print_report(report, saved, "rerun this failure", as_json)
    ctx.exit(0 if report.passed else 1)


def _read_failure(ctx: click.Context, path: str, algorithm: str | None) -> Any:
    from dpsubmod_verify.audit.conformance.failure import parse_failure

    for name in _FIXED_BY_A_REPLAY:
        if ctx.get_parameter_source(name) is ParameterSource.COMMANDLINE:
            raise InputError(
                f"--{name.replace('_', '-')} does not apply to --replay, which reruns the saved request"
            )
    failure = read_json(path)
    with errors_naming(path):
        if (saved := parse_failure(failure)[0][0].algorithm) != (algorithm or saved):
            raise InputError(f"holds a failure of {saved}, not of {algorithm}")
    return failure
