"""`dpsubmod demo`."""

import os
import shlex
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict
from io import BytesIO
from pathlib import Path
from typing import Any

import click

from dpsubmod.apps.contest import GRID, NO_DATA, ROUNDINGS, Score, Standing, draw_contest, hold_contest
from dpsubmod.apps.plots.pictures import check_picture_path
from dpsubmod.apps.text import as_csv
from dpsubmod.cli.console import print_json, print_line, print_table, progress_bar
from dpsubmod.cli.options import json_option
from dpsubmod.errors import InputError
from dpsubmod.files.output import write_new
from dpsubmod.geography import Floats, generated_pickups
from dpsubmod.validation import positive_up_to_one

DEFAULT_PLOT = "dpsubmod-demo.png"
_SAVED = ("demo-pickups.csv", "demo-sites.csv")


@click.command(
    "demo", short_help="Compare the algorithms on generated pickups.", context_settings={"show_default": True}
)
@click.option("--pickups", type=click.IntRange(1, 10**6), default=5000, metavar="M", help="How many to make.")
@click.option("--rank", type=click.IntRange(1, 36), default=4, metavar="K", help="How many sites to choose.")
@click.option("--epsilon", default=0.5, metavar="E", help="The privacy loss, in (0, 1].")
@click.option("--delta", default=1e-6, metavar="D", help="The slack in the guarantee, in (0, 1).")
@click.option("--runs", type=click.IntRange(2, 10**4), default=50, metavar="N", help="Runs to average over.")
@click.option("--seed", type=click.IntRange(0), default=0, metavar="N", help="The seed of the runs.")
@click.option(
    "--plot", metavar="FILE|none", help=f"The map, as .png, .svg or .pdf; {DEFAULT_PLOT} by default."
)
@click.option("--save", metavar="FOLDER", help=f"Also write {' and '.join(_SAVED)} there, to try locate on.")
@json_option
def command(pickups: int, plot: str | None, save: str | None, as_json: bool, **settings: Any) -> None:
    """Place waiting spots for generated taxi pickups, with several algorithms, and draw a map.

    The pickups are invented, so there is nothing to hide: the runs are seeded, and the utilities and
    the pickups are shown. `dpsubmod locate` does none of that unless asked.

    Only a file that you name with --plot is replaced. If another name is taken, a number is added to it.
    """
    for name in ("epsilon", "delta"):
        positive_up_to_one(settings[name], name)
    if settings["delta"] == 1:
        raise InputError("delta must be below 1: at delta = 1 no run is private")
    if plot is not None and plot != "none":
        check_picture_path(plot)
    elif plot is None and not os.access(".", os.W_OK):
        raise InputError("this folder cannot take the map; give --plot with another place, or --plot none")
    if save is not None:
        os.makedirs(save, exist_ok=True)

    points = generated_pickups(pickups).round(6)
    with progress_bar("runs") as progress:
        standings = hold_contest(points, progress=progress, **settings)
    if plot is None:
        draw_contest(png := BytesIO(), points, standings, settings["epsilon"], settings["delta"])
        plot = _write_beside_others(DEFAULT_PLOT, png.getvalue())
    elif plot == "none":
        plot = None
    else:
        draw_contest(plot, points, standings, settings["epsilon"], settings["delta"])
    saved = [] if save is None else _save(save, points)

    if as_json:
        results = list(map(asdict, standings))
        print_json({"data": "generated", "pickups": pickups, **settings, "results": results, "plot": plot})
        return
    _print_comparison(pickups, standings, settings)
    _print_next_steps(plot, saved)


def _save(folder: str, points: Floats) -> list[str]:
    sites = zip(GRID.names, *GRID.coordinates.T.tolist(), GRID.groups or (), strict=True)
    contents = as_csv(["lat", "lon"], points.tolist()), as_csv(["name", "lat", "lon", "group"], sites)
    return [_write_beside_others(os.path.join(folder, n), c) for n, c in zip(_SAVED, contents, strict=True)]


def _write_beside_others(path: str, content: bytes) -> str:
    """The path of a file with this content. The user did not choose the name, so nothing is replaced."""
    wanted = Path(path)
    for earlier in (wanted, *sorted(wanted.parent.glob(f"{wanted.stem}-*{wanted.suffix}"))):
        with suppress(OSError):
            if earlier.stat().st_size == len(content) and earlier.read_bytes() == content:
                return str(earlier)
    return str(write_new(wanted, content))


def _print_comparison(pickups: int, standings: Sequence[Standing], settings: dict[str, Any]) -> None:
    def shown(score: Score) -> str:
        return f"{score.mean:.3f} ({score.standard_error:.3f})"

    def privacy(standing: Standing) -> str:
        without = {"random": "sees no data", NO_DATA: "sees no data", "auto": "its own choice"}
        return standing.accounting or without.get(standing.algorithm, "not private")

    for line in (
        f"Where should taxis wait? {pickups:,} GENERATED pickups (not real data), each a person.",
        "A pickup is worth 1 at a waiting spot, falling to 0 about 5 km from the nearest.",
        "",
        f"  plain: choose any {settings['rank']} of {len(GRID.names)} sites.",
        "  trap:  choose a given site, next door to the busiest one, and any one other.",
        "",
        f"Mean worth of a pickup (standard error) over {settings['runs']} runs; higher is better.",
        f"A run that ends by rounding at random is scored by its mean over {ROUNDINGS} roundings.",
        f"Private runs have epsilon = {settings['epsilon']:g} and delta = {settings['delta']:g}"
        " (0 where they need none).",
        "",
    ):
        print_line(line)
    print_table(
        ["algorithm", "accounting", "plain", "trap"],
        [[each.algorithm, privacy(each), shown(each.plain), shown(each.trap)] for each in standings],
        right=["plain", "trap"],
    )
    print_line()
    print_line("continuous-greedy is the paper's Algorithm 1. measured-greedy, its Algorithm 2,")
    print_line("is meant for objectives that can fall. Greedy is hard to beat under a plain")
    print_line("limit, but a matroid can trap it. Sharp and subsampled accounting keep the same")
    print_line("epsilon as the paper's, with less noise. no-data spreads the sites by the map")
    print_line("alone, and is the baseline to beat. histogram adds noise to a map of the crowd.")
    print_line("auto is the default of `dpsubmod locate`, and chooses among all the methods.")


def _print_next_steps(plot: str | None, saved: Sequence[str]) -> None:
    print_line()
    if plot is not None:
        print_line(f"The map is in {plot}")
    if not saved:
        print_line("Next: `dpsubmod demo --save .` writes these data, to try `dpsubmod locate` on.")
        return
    pickups, sites = map(shlex.quote, saved)
    print_line("Next, a private run on the saved files:")
    print_line(f"  dpsubmod locate {pickups} --sites {sites} --rank 5 --scale 3km --epsilon 1")
