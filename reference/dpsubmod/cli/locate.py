"""`dpsubmod locate`."""

from typing import Any

import click

from dpsubmod.apps.locate import locate
from dpsubmod.apps.methods import HISTOGRAM
from dpsubmod.apps.placement import Placement
from dpsubmod.apps.plots.pictures import check_picture_path
from dpsubmod.cli.console import print_sentence, progress_bar
from dpsubmod.cli.options import algorithm_option, limit_options, run_options, table_options
from dpsubmod.cli.report import notes_at_the_end, print_selection
from dpsubmod.geography import DISTANCES


@click.command("locate", short_help="Choose sites near private points.")
@click.argument("points")
@click.option("--sites", required=True, metavar="SITES", help="The public candidates.")
@limit_options
@click.option(
    "--scale",
    metavar="LENGTH",
    help="The distance at which a site is worth nothing, such as 2km, 500m or 1.5mi; by default, the width "
    "of the area that the sites span. It must not come from the points.",
)
@click.option(
    "--distance",
    type=click.Choice(list(DISTANCES)),
    help="Along the ground (the default), or the paper's sum of the differences in latitude and longitude, "
    "for which a length is a bare number of degrees.",
)
@click.option(
    "--grid",
    metavar="LENGTH|none",
    help="Round the points to a grid of this step, so that millions fit. By default, a fine one is chosen "
    "for 21 to 1,000 sites.",
)
@click.option("--plot", metavar="FILE", help="Draw a map, as .png, .svg or .pdf.")
@click.option("--output", metavar="FILE", help="Write the chosen sites, as .csv or .geojson.")
@algorithm_option(HISTOGRAM)
@run_options
@click.option(
    "--prior",
    metavar="FILE|sites|none",
    help="Lean towards what serves a public crowd: the people in FILE, or made-up people at the sites, which "
    "auto and histogram take by default. It costs no privacy.",
)
@click.option("--prior-count", metavar="COLUMN|none", help="As --count, for the file of --prior alone.")
@table_options
@click.option(
    "--lat",
    metavar="COLUMN",
    help="The points' latitudes. Give one column to both --lat and --lon if it holds both.",
)
@click.option("--lon", metavar="COLUMN", help="The points' longitudes.")
@click.option("--site-lat", metavar="COLUMN", help="The sites' latitudes.")
@click.option("--site-lon", metavar="COLUMN", help="The sites' longitudes.")
@click.option("--site-name", metavar="COLUMN", help="The sites' names.")
@click.option("--site-sheet", metavar="NAME", help="As --sheet, for SITES.")
def command(
    points: str, sites: str, plot: str | None, output: str | None, as_json: bool, **flags: Any
) -> None:
    """Choose sites from SITES that are near the private points in POINTS.

    A point values a site at 1 - distance/scale, and at no less than 0. It is served by its best chosen site.
    Each file is delimited text such as CSV, or .xlsx, .parquet or .geojson, and may be compressed as .gz.

    \b
    Example:
      dpsubmod locate pickups.csv --sites sites.csv --rank 5 --scale 2km \\
        --epsilon 1 --plot map.png
    """
    inputs = (points, sites, *filter(None, [flags["prior"]]))
    if plot is not None:
        check_picture_path(plot, inputs)
    if output is not None:
        Placement.check_output_path(output, inputs)
    with notes_at_the_end():
        result = locate(points, sites, progress_bar=progress_bar, **flags)
        key = {} if plot is None else result.plot(plot)
        if output is not None:
            result.save(output)
    print_selection(result, as_json, map_key=key)
    if key and not as_json:
        print_sentence(f"Key to the map: {', '.join(f'{mark} {name}' for mark, name in key.items())}")
