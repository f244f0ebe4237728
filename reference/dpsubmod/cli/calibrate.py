"""`dpsubmod calibrate`."""

import math
from dataclasses import replace
from typing import Any

import click

from dpsubmod import Guarantee, InputError, sharp_delta, sharp_epsilon
from dpsubmod.apps.accountings import Comparison
from dpsubmod.apps.plots.pictures import check_picture_path
from dpsubmod.apps.selection import guarantee_to_json
from dpsubmod.cli.console import print_json, print_line, print_sentence, print_table
from dpsubmod.cli.options import json_option, privacy_options
from dpsubmod.runs.problem import DEFAULT_ROUNDS, number_of_rounds
from dpsubmod.runs.table import ANALYSES


@click.command("calibrate", short_help="Compare the accountings for a privacy budget.")
@click.option(
    "--algorithm",
    type=click.Choice(list(ANALYSES)),
    default="continuous-greedy",
    metavar="NAME",
    help="continuous-greedy (the default), measured-greedy, private-greedy, subsample-greedy or "
    "private-cover-greedy.",
)
@privacy_options
@click.option("--rank", type=int, metavar="K", help="How many elements a run chooses.")
@click.option(
    "--elements",
    type=int,
    metavar="N",
    help="How many candidates there are. With --rank, say about how many people a useful answer needs.",
)
@click.option(
    "--optimum",
    type=float,
    metavar="V",
    help="A guess at the best set's value, a person being worth at most 1. With --elements, say what "
    "Theorem 1 or 4 promises.",
)
@click.option(
    "--epsilon0",
    type=float,
    metavar="X",
    help="Work backwards along the sharp curve: with --epsilon find delta, and with --delta find epsilon.",
)
@click.option("--plot", metavar="FILE", help="Draw the curves, as .png, .svg or .pdf.")
@click.option(
    "--rounds",
    type=int,
    metavar="T",
    help=f"The rounds of a continuous, measured or cover greedy; {DEFAULT_ROUNDS} by default.",
)
@click.option("--eta", type=float, metavar="H", help="The step, in place of --rounds: T = ceil(1/H).")
@click.option(
    "--seed",
    type=int,
    metavar="N",
    help="Accepted so that a run's flags can be reused. Such a run is NOT PRIVATE.",
)
@json_option
def command(
    algorithm: str,
    epsilon: float | None,
    delta: float | None,
    accounting: str | None,
    neighbours: str | None,
    rank: int | None,
    elements: int | None,
    optimum: float | None,
    epsilon0: float | None,
    plot: str | None,
    rounds: int | None,
    eta: float | None,
    seed: int | None,
    as_json: bool,
) -> None:
    """Show the epsilon0 that each accounting allows for one epsilon and delta, and what it assumes.

    Each pick is an exponential mechanism with parameter epsilon0, so a larger epsilon0 is less noise.
    No data are read.

    \b
    Examples:
      dpsubmod calibrate --epsilon 0.1 --delta 1e-3 --plot curves.png
      dpsubmod calibrate --epsilon 1 --elements 100 --rank 10 --optimum 5000
      dpsubmod calibrate --epsilon0 0.05 --delta 1e-6
    """
    T = number_of_rounds(rounds, eta)
    neighbours = neighbours or "add-remove"
    if plot is not None:
        check_picture_path(plot)
    if epsilon0 is not None:
        if accounting not in (None, "sharp"):
            raise InputError(f"--epsilon0 follows the sharp curve, not {accounting} accounting")
        guarantee = _from_epsilon0(algorithm, neighbours, epsilon0, epsilon, delta)
        comparison = None
    elif epsilon is None:
        raise InputError("calibrate needs --epsilon and, for most accountings, --delta")
    else:
        comparison = Comparison(algorithm, neighbours, rank, epsilon, delta, T)
        guarantee = comparison.guarantee(accounting or comparison.default_accounting)
    if optimum is not None and elements is None:
        raise InputError("--optimum needs --elements and --rank")
    promises = {}
    if elements is not None:
        sizes = comparison or Comparison(algorithm, neighbours, rank, guarantee.epsilon, guarantee.delta, T)
        promises = sizes.promises(guarantee, elements, optimum)
    if plot is not None:
        from dpsubmod.apps.plots.curves import draw_curves

        draw_curves(plot, algorithm, guarantee, comparison)
    _print(algorithm, replace(guarantee, seeded=seed is not None), comparison, promises, as_json)


def _from_epsilon0(
    algorithm: str, neighbours: str, epsilon0: float, epsilon: float | None, delta: float | None
) -> Guarantee:
    if "sharp" not in ANALYSES[algorithm].accountings:
        raise InputError(f"--epsilon0 follows the sharp curve, which {algorithm} does not have")
    curve: dict[str, Any] = {"epsilon0": epsilon0, "algorithm": algorithm, "neighbours": neighbours}
    if epsilon is not None and delta is None:
        delta = sharp_delta(epsilon=epsilon, **curve)
    elif delta is not None and epsilon is None:
        epsilon = sharp_epsilon(delta=delta, **curve)
        if math.isinf(epsilon):
            raise InputError(f"at epsilon0 = {epsilon0:g}, epsilon is too large for a float")
    else:
        raise InputError("--epsilon0 takes one of --epsilon and --delta, and finds the other")
    # Whether the curve needs monotone agents depends on the algorithm alone, so any budget will tell.
    sharp = Comparison(algorithm, neighbours, None, 1.0, 0.5).guarantee("sharp")
    return replace(sharp, epsilon=epsilon, delta=delta, epsilon0=epsilon0)


def _print(
    algorithm: str,
    guarantee: Guarantee,
    comparison: Comparison | None,
    promises: dict[str, Any],
    as_json: bool,
) -> None:
    rows = [] if comparison is None else comparison.rows()
    if as_json:
        print_json(
            {
                "epsilon0": guarantee.epsilon0,
                "epsilon": guarantee.epsilon,
                "delta": guarantee.delta,
                "algorithm": algorithm,
                "guarantee": guarantee_to_json(guarantee),
                "accountings": rows,
                **promises,
            }
        )
        return
    print_sentence(f"{algorithm} is {guarantee}")
    if promises:
        _print_promises(**promises)
    if rows:
        print_line()
        _print_side_by_side(rows)


def _print_promises(people_needed: int, promised_value: float | None = None, theorem: int = 0) -> None:
    print_line()
    print_sentence(
        f"A useful answer needs about {people_needed:,} people: the noise can cost as much as that many are "
        "worth. A larger signal or fewer rounds need fewer."
    )
    if promised_value is not None:
        promise = f"a mean value of at least {promised_value:,.6g}" if promised_value else "nothing"
        print_sentence(
            f"With that optimum, Theorem {theorem} promises {promise}. Runs usually do much better."
        )


def _print_side_by_side(rows: list[dict[str, Any]]) -> None:
    usable = [row for row in rows if row["unavailable"] is None]
    signals = {row["accounting"]: row["epsilon0"] * row["keep_probability"] for row in usable}
    paper = signals.get("paper")
    columns = ["accounting", "epsilon0", "delta", "people kept", "signal", "x paper"]
    print_table(
        columns,
        [
            [
                row["accounting"],
                f"{row['epsilon0']:.9g}",
                f"{row['delta']:g}",
                f"{100 * row['keep_probability']:.3g}%",
                f"{signal:.4g}",
                f"{signal / paper:.2f}" if paper else "-",
            ]
            for row, signal in zip(usable, signals.values(), strict=True)
        ],
        right=columns[1:],
    )
    print_line()
    print_line("The signal is epsilon0 times the share of people kept: the more, the less noise.")
    print_line("A subsample adds sampling error of its own, which matters when people are few.")
    print_line()
    print_table(
        ["accounting", "assumes"],
        [
            [row["accounting"], row["assumes"] if row in usable else f"unavailable: {row['unavailable']}"]
            for row in rows
        ],
    )
