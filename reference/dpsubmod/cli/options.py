"""Flags that several commands share.

Each is the keyword of the same name in Python. A setting of an algorithm has no default here, so that the
library's defaults apply, and so that a flag which does not suit the algorithm can be refused.
"""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import click

from dpsubmod.errors import InputError
from dpsubmod.privacy.accounting import NEIGHBOURS
from dpsubmod.runs.gains import GAINS
from dpsubmod.runs.maximize import AUTO
from dpsubmod.runs.problem import DEFAULT_ROUNDS
from dpsubmod.runs.table import ALGORITHMS, ANALYSES
from dpsubmod.validation import show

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
        help="How epsilon and delta set the noise: paper, sharp (less noise) or subsampled (no delta). auto "
        "picks one, and an algorithm that you name takes paper by default. The greedy baselines also take "
        "basic, advanced and best, and private-greedy takes decomposable. "
        "private-cover-greedy takes only those three, and best by default.",
    ),
    click.option(
        "--neighbours",
        type=click.Choice(NEIGHBOURS),
        help="What is hidden: one person added or removed (the default), or one replaced.",
    ),
)


def algorithm_option(*own: str) -> Decorator:
    """--algorithm, with the private algorithms that only this command has."""
    private = [
        *own,
        *(name for name, algorithm in ALGORITHMS.items() if algorithm.takes("epsilon")),
        "random",
    ]
    others = [name for name in ALGORITHMS if name not in private]
    return click.option(
        "--algorithm",
        type=click.Choice([AUTO, *own, *ALGORITHMS]),
        default=AUTO,
        metavar="NAME",
        help="The default, auto, picks the algorithm and its settings, and says why. The paper's "
        f"Algorithms 1 and 2 are continuous-greedy and measured-greedy. Private: {', '.join(private)}. "
        f"NOT PRIVATE: {', '.join(others)}.",
    )


def _limits_by_group(
    context: click.Context, parameter: click.Parameter, flags: Sequence[str]
) -> dict[str | None, int] | None:
    limits: dict[str | None, int] = {}
    for flag in flags:
        # The last "=", since a group's name may hold one too.
        name, equals, number = flag.rpartition("=")
        if (group := name if equals else None) in limits:
            raise InputError(f"--group-limit is given twice for {show(group) if equals else 'all groups'}")
        try:
            limits[group] = int(number)
        except ValueError:
            raise InputError(
                f"--group-limit takes K or GROUP=K, K a whole number, not {show(flag)}"
            ) from None
    return limits or None


limit_options = _together(
    click.option("--rank", type=int, metavar="K", help="Choose at most this many in all."),
    click.option(
        "--group-limit",
        multiple=True,
        callback=_limits_by_group,
        metavar="[GROUP=]K",
        help="Choose at most K from each group, or from the group named. May be repeated.",
    ),
    click.option(
        "--group", metavar="COLUMN", help='The candidates\' column of groups, if not called "group".'
    ),
    click.option(
        "--open",
        multiple=True,
        metavar="NAME",
        help="A candidate that is open already. It counts towards no limit. May be repeated.",
    ),
)

table_options = _together(
    click.option(
        "--person",
        metavar="COLUMN|none",
        help="The column that says whose a row is, if the header does not show it. All of a person's rows "
        "count, and are hidden, as one. With none, each row is a person. A COLUMN is a name, or a "
        "number from 1.",
    ),
    click.option(
        "--count",
        metavar="COLUMN|none",
        help="The column that says how many people a row is. With none, no column says that.",
    ),
    click.option("--sheet", metavar="NAME", help="The sheet to read, if the private file is a workbook."),
    click.option("--prior-sheet", metavar="NAME", help="As --sheet, for the file of --prior."),
    click.option(
        "--skip-bad-rows",
        is_flag=True,
        help="Leave out a row that cannot be read, where it would otherwise stop the run.",
    ),
    click.option(
        "--quoted-newlines",
        is_flag=True,
        help="A row of text is a CSV record, whose quoted cells can span lines. For a file that a "
        "program has quoted properly.",
    ),
    click.option(
        "--delimiter",
        metavar="TEXT",
        help="What separates the private file's cells, if that is unclear, such as ; or :: or tab or space.",
    ),
    click.option(
        "--encoding", metavar="NAME", help="The encoding of files that are not UTF-8, such as cp1251."
    ),
)

run_options = _together(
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
    click.option(
        "--estimate",
        type=float,
        metavar="E",
        help="Spend this much more epsilon on a private estimate of the selection's value, with an interval.",
    ),
    click.option("--seed", type=int, metavar="N", help="Make the run repeatable. It is then NOT PRIVATE."),
    click.option(
        "--not-private",
        is_flag=True,
        help="Also show the utility, counts and picks, put any points on the map, and let errors quote "
        "private cells. Do not publish this.",
    ),
    json_option,
)
