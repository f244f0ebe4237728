"""`select`: choose items for a private table of people, or a set for an instance file."""

from collections.abc import Callable, Iterable, KeysView, Sequence
from functools import partial
from typing import Any

import numpy as np

from dpsubmod.apps.limits import GroupLimit, Limits, names_in, open_already
from dpsubmod.apps.selection import Selection, diagnostics_of, estimate_of, run_settings, what_is_protected
from dpsubmod.apps.sources import Input, ProgressBar, no_progress_bar, paths_of, prior_input
from dpsubmod.errors import InputError, Option, options_renamed
from dpsubmod.files.ratings import Items, Ratings, read_items, read_ratings
from dpsubmod.files.tables import is_named_as_a_table
from dpsubmod.matroids import Matroid
from dpsubmod.objectives import FacilityLocation, Objective
from dpsubmod.runs.maximize import AUTO, check_settings, maximize
from dpsubmod.validation import positive_number


def select(
    table: Any,
    items: Any = None,
    *,
    rank: int | None = None,
    bound: float | None = None,
    epsilon: float | None = None,
    person: str | None = None,
    item: str | None = None,
    value: str | None = None,
    cost: str | None = None,
    count: str | None = None,
    group_limit: GroupLimit = None,
    group: str | None = None,
    open: Iterable[str] | str | None = None,
    algorithm: str = AUTO,
    prior: Any = None,
    estimate: float | None = None,
    not_private: bool = False,
    item_name: str | None = None,
    sheet: str | None = None,
    item_sheet: str | None = None,
    prior_sheet: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    skip_bad_rows: bool = False,
    quoted_newlines: bool = False,
    progress_bar: ProgressBar = no_progress_bar,
    **settings: Any,
) -> Selection:
    """Choose items for the people in a private table. A person values a set at her best item in it.

    The flags of the command `dpsubmod select` are keywords here, and the arguments that `locate` has too
    mean the same.

    Args:
        table: A row for each person and item, as a data frame or a path. Without `items`, it is the path of
            an instance file, which holds its own objective and matroid.
        items: The public candidates, as a data frame, a path or a list of names.
        bound: The largest that a value can be, or the cost at which an item is worth nothing. It must not
            come from the table.
        item: The table's column of items. By default the header tells.
        value: Its column of values, likewise. With "none", each row is worth 1.
        cost: In place of `value`, a column in which less is better, such as minutes of travel. A row is then
            worth `bound` minus its cost, and no less than 0.
        prior: A public table like `table`, whose people the choice leans towards.
    """
    settings = run_settings(epsilon, settings, estimate, not_private)
    check_settings(algorithm, settings)
    private, open = Input(table, sheet), names_in(open)
    if isinstance(prior, str) and prior == "sites":
        raise InputError(Option("prior", "sites"), " is for locate; here it would favour all elements alike")
    crowd = prior_input(prior, prior_sheet, private)

    def choose(objective: Objective, matroid: Matroid, public: Objective | None, **more: Any) -> Selection:
        with progress_bar("steps") as progress:
            result = maximize(
                objective, matroid, algorithm=algorithm, prior=public, progress=progress, **settings
            )
        rows, counts = more.pop("rows"), more.pop("counts", {})
        if not_private:
            utility, people = objective(result.selected), sum(objective.counts)
            more["diagnostics"] = diagnostics_of(result, utility, people, **counts)
        return Selection.from_result(
            result,
            rows=[row for row in rows if row["name"] in result.selected],
            estimate=None if estimate is None else estimate_of(objective, result, estimate, settings),
            prior=crowd and crowd.name,
            rank=matroid.rank,
            candidates=len(matroid.elements),
            **more,
        )

    columns = {"bound": bound, "person": person, "item": item, "value": value, "cost": cost, "count": count}
    reading = {"encoding": encoding, "skip_bad_rows": skip_bad_rows, "quoted_newlines": quoted_newlines}
    if items is None:
        limiting = {"rank": rank, "group_limit": group_limit, "group": group, "open": bool(open)}
        layout = {"item_name": item_name, "sheet": sheet, "item_sheet": item_sheet, "delimiter": delimiter}
        objective, matroid, public = _instance(private, crowd, limiting | columns | layout | reading)
        rows: list[dict[str, Any]] = [{"name": name} for name in matroid.elements]
        return choose(
            objective, matroid, public, rows=rows, noun="element", input_paths=paths_of(private, crowd)
        )

    limits = Limits("item", rank, group_limit, group)
    if bound is not None:
        positive_number(bound, "the bound")
    with options_renamed({"name": "item_name", "sheet": "item_sheet"}):
        listed = {"name": list(items)} if _is_a_list(items) else items
        catalogue = read_items(listed, name=item_name, group=limits.column, sheet=item_sheet, **reading)
    how_to_read: dict[str, Any] = {**columns, **reading, "delimiter": delimiter}
    read: Callable[..., Ratings] = partial(read_ratings, **how_to_read)
    with progress_bar("per cent read") as progress:
        ratings = read(table, catalogue, sheet=sheet, not_private=not_private, progress=progress)
    catalogue = ratings.items
    opened = open_already(open, catalogue.names, "item", catalogue.titles)
    public = None
    if crowd is not None:
        with options_renamed({"sheet": "prior_sheet"}):
            public = _beyond(opened, read(crowd.source, catalogue, sheet=prior_sheet, public=True))
    rows = _rows(catalogue)
    return choose(
        _beyond(opened, ratings),
        limits.matroid(catalogue.names, catalogue.groups, without=opened),
        public,
        rows=rows,
        counts={"rows": ratings.rows, "skipped_rows": len(ratings.skipped_lines)},
        columns=tuple(rows[0]),
        noun="item",
        protects=what_is_protected(ratings.person_column, ratings.count_column),
        opened=opened,
        details=(f"Value to a person: {_worth_in_words(ratings)}",),
        keys={
            "objective": "facility_location" if ratings.has_values else "coverage",
            "bound": ratings.objective.bound,
            "open": opened,
            "agent": "row" if ratings.person_column is ratings.count_column is None else "person",
        },
        candidates_are_private=private.is_same_as(Input(items, item_sheet)),
        input_paths=paths_of(private, Input(items), crowd),
    )


def _instance(
    private: Input, crowd: Input | None, for_tables: dict[str, Any]
) -> tuple[Objective, Matroid, Objective | None]:
    """An instance file's objective and matroid, and the objective of the prior's."""
    from dpsubmod.files.instance import read_instance

    if private.path is None or is_named_as_a_table(private.path):
        raise InputError(
            f"{private.name}: a table needs ", Option("items"), ", the public list of what can be chosen"
        )
    for name, given in for_tables.items():
        if given is not None and given is not False:
            raise InputError(
                Option(name), " is for a table, with ", Option("items"), "; an instance file says all itself"
            )
    instance = read_instance(private.path)
    if crowd is None:
        return instance.objective, instance.matroid, None
    public = read_instance(crowd.path).objective if crowd.path else None
    if public is None or set(public.elements) != set(instance.objective.elements):
        raise InputError(
            f"{crowd.name}: the prior must be an instance with the same elements as {private.name}"
        )
    return instance.objective, instance.matroid, public


def _is_a_list(items: Any) -> bool:
    return isinstance(items, list | tuple | range | KeysView) or len(getattr(items, "shape", ())) == 1


def _beyond(opened: Sequence[str], ratings: Ratings) -> FacilityLocation:
    """What each other item adds to a person's best open one."""
    if not opened:
        return ratings.objective
    names = ratings.items.names
    is_open = np.array([name in opened for name in names])
    best_open = ratings.values[:, is_open].max(axis=1).toarray().ravel()
    gains = ratings.values[:, ~is_open]
    gains.data = np.maximum(gains.data - np.repeat(best_open, np.diff(gains.indptr)), 0)
    others = [name for name, taken in zip(names, is_open, strict=True) if not taken]
    return FacilityLocation(gains, elements=others, counts=ratings.counts, bound=ratings.objective.bound)


def _rows(items: Items) -> list[dict[str, str]]:
    columns = {"name": items.names, "title": items.titles, "group": items.groups}
    present = {key: cells for key, cells in columns.items() if cells is not None}
    return [dict(zip(present, row, strict=True)) for row in zip(*present.values(), strict=True)]


def _worth_in_words(ratings: Ratings) -> str:
    bound = ratings.objective.bound
    if ratings.cost_column is not None:
        return f"{bound:g} minus her least {ratings.cost_column!r} to a chosen item, and at least 0"
    return (
        f"her best chosen item, from 0 to {bound:g}"
        if ratings.has_values
        else "1 if any of her items is chosen"
    )
