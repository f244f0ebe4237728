"""Flags that several commands share.

None of them has a default here. The library's defaults apply, and a flag that was given but does not
apply can be told from one that was left out.
"""

from collections.abc import Callable
from typing import Any, TypeAlias

import click

from dpsubmod.cli.algorithms import ALGORITHMS, AUTO
from dpsubmod.privacy.accounting import NEIGHBOURS
from dpsubmod.runs.gains import GAINS
from dpsubmod.runs.problem import DEFAULT_ROUNDS
from dpsubmod.runs.table import ANALYSES

Decorator: TypeAlias = Callable[[Callable[..., Any]], Callable[..., Any]]


def _together(*options: Decorator) -> Decorator:
    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        for option in reversed(options):
            function = option(function)
        return function

    return decorate


json_option: Decorator = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")

privacy_options = _together(
    click.option(
        "--epsilon",
        type=float,
        metavar="E",
        help="The privacy loss: in (0, 1] for the paper's accounting, and above 0 for sharp or subsampled.",
    ),
    click.option(
        "--delta",
        type=float,
        metavar="D",
        help="The slack in the guarantee, such as 1e-6. Subsampled and basic accounting need none.",
    ),
    click.option(
        "--accounting",
        type=click.Choice(list(dict.fromkeys(name for a in ANALYSES.values() for name in a.accountings))),
        metavar="NAME",
        help="How epsilon and delta set the noise: paper (the default), sharp (less noise) or subsampled "
        "(no delta). The greedy baselines also take basic, advanced and best, and private-greedy takes "
        "decomposable. private-cover-greedy takes only those three, and best by default.",
    ),
    click.option(
        "--neighbours",
        type=click.Choice(NEIGHBOURS),
        help="What is hidden: one person added or removed (the default), or one replaced.",
    ),
)

run_options = _together(
    click.option(
        "--algorithm",
        type=click.Choice([AUTO, *ALGORITHMS]),
        default="continuous-greedy",
        metavar="NAME",
        help="Private: auto (picks the algorithm, rounds, accounting and prior from public inputs), "
        "continuous-greedy (Algorithm 1, the default), measured-greedy (Algorithm 2), "
        "private-greedy, subsample-greedy, private-cover-greedy, random. NOT PRIVATE: greedy, lazy-greedy, "
        "non-private-continuous-greedy, non-private-measured-greedy, aided-measured-continuous-greedy, "
        "brute-force.",
    ),
    privacy_options,
    click.option(
        "--rounds",
        type=int,
        metavar="T",
        help=f"The rounds of a continuous, measured or cover greedy; {DEFAULT_ROUNDS} by default.",
    ),
    click.option("--eta", type=float, metavar="H", help="The step, in place of --rounds: T = ceil(1/H)."),
    click.option(
        "--no-dummies",
        "dummies",
        is_flag=True,
        callback=lambda context, parameter, given: False if given else None,
        help="Run Algorithm 2 as printed, so that it picks even when every gain is negative.",
    ),
    click.option(
        "--gains",
        type=click.Choice(GAINS),
        metavar="KIND",
        help="closed-form or enumerated for the exact F, or sampled for the paper's G. The default, auto, "
        "takes a closed form where there is one.",
    ),
    click.option("--samples", type=int, metavar="S", help="Use G with this many samples, not line 3's."),
    click.option(
        "--gamma", type=float, metavar="G", help="The failure probability in line 3; 0.1 by default."
    ),
    click.option("--seed", type=int, metavar="N", help="Make the run repeatable. It is then NOT PRIVATE."),
    click.option(
        "--not-private",
        is_flag=True,
        help="Also show the utility, counts and picks, and any points on the map. Do not publish this.",
    ),
    json_option,
)
