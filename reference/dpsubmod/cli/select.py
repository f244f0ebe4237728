"""`dpsubmod select`."""

from typing import Any

import click

from dpsubmod.apps.select import select
from dpsubmod.apps.selection import Selection
from dpsubmod.cli.console import progress_bar
from dpsubmod.cli.options import algorithm_option, limit_options, run_options, table_options
from dpsubmod.cli.report import notes_at_the_end, print_selection


@click.command("select", short_help="Choose items for a table of people, or a set for an instance file.")
@click.argument("table", metavar="TABLE|INSTANCE.json")
@click.option(
    "--items",
    metavar="ITEMS",
    help='The public candidates: a column called "name", or a column of ids that TABLE has too.',
)
@limit_options
@click.option(
    "--bound",
    type=float,
    metavar="B",
    help="The largest that a value can be, or the cost at which an item is worth nothing. Values are clipped "
    "to it, and it must not come from the table.",
)
@click.option("--item", metavar="COLUMN", help="The table's items.")
@click.option("--value", metavar="COLUMN|none", help="The table's values. With none, each row is worth 1.")
@click.option(
    "--cost",
    metavar="COLUMN",
    help="In place of --value, a column in which less is better, such as minutes of travel. A row is worth "
    "the bound minus its cost.",
)
@click.option("--output", metavar="FILE", help="Write the chosen items, as .csv.")
@algorithm_option()
@run_options
@click.option(
    "--prior",
    metavar="FILE",
    help="Lean towards what serves the people in a public file, which is read like the private one. It costs "
    "no privacy.",
)
@table_options
@click.option("--item-name", metavar="COLUMN", help='The column of ITEMS to use in place of "name".')
@click.option("--item-sheet", metavar="NAME", help="As --sheet, for ITEMS.")
def command(table: str, items: str | None, output: str | None, as_json: bool, **flags: Any) -> None:
    """Choose items from ITEMS for the people in TABLE, or an independent set for INSTANCE.json.

    TABLE is private, with a row for each person and item. A person values a set at her best item in it. With
    no column of values, she is either covered or not.

    An instance holds its own objective and matroid. Its agents are private, and the rest is public.

    \b
    Examples:
      dpsubmod select ratings.csv --items films.csv --rank 3 --bound 5 --epsilon 1
      dpsubmod select trips.csv --items clinics.csv --rank 2 --epsilon 1 \\
        --cost minutes --bound 30
      dpsubmod select clinics.json --epsilon 1
    """
    if output is not None:
        Selection.check_output_path(output, (table, *filter(None, [items, flags["prior"]])))
    with notes_at_the_end():
        result = select(table, items, progress_bar=progress_bar, **flags)
        if output is not None:
            result.save(output)
    print_selection(result, as_json)
