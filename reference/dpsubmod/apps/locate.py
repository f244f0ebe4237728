"""`locate`: choose sites near private points."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import numpy as np

from dpsubmod.apps.limits import GroupLimit, Limits, names_in, open_already
from dpsubmod.apps.methods import HISTOGRAM, check_method, choose_sites, objective_of
from dpsubmod.apps.placement import Placement
from dpsubmod.apps.places import (
    POINT_OPTIONS,
    crowd_in,
    default_scale,
    doubt_about_reach,
    shares_of,
    sites_in,
)
from dpsubmod.apps.selection import diagnostics_of, estimate_of, run_settings, what_is_protected
from dpsubmod.apps.sources import Input, ProgressBar, no_progress_bar, paths_of, prior_input
from dpsubmod.errors import InputError, Option, note, options_renamed
from dpsubmod.files.points import Points, Sites, read_points
from dpsubmod.geography import GREAT_CIRCLE, KM_PER_DEGREE, Distance, distance_of, length_in_degrees
from dpsubmod.runs.estimate import Estimate
from dpsubmod.runs.maximize import AUTO
from dpsubmod.runs.result import Result
from dpsubmod.siting import Siting


def locate(
    points: Any,
    sites: Any,
    *,
    rank: int | None = None,
    scale: str | float | None = None,
    epsilon: float | None = None,
    person: str | None = None,
    count: str | None = None,
    group_limit: GroupLimit = None,
    group: str | None = None,
    open: Iterable[str] | str | None = None,
    distance: str | None = None,
    grid: str | float | None = None,
    algorithm: str = AUTO,
    prior: Any = None,
    prior_count: str | None = None,
    estimate: float | None = None,
    not_private: bool = False,
    lat: str | None = None,
    lon: str | None = None,
    site_lat: str | None = None,
    site_lon: str | None = None,
    site_name: str | None = None,
    sheet: str | None = None,
    site_sheet: str | None = None,
    prior_sheet: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    skip_bad_rows: bool = False,
    quoted_newlines: bool = False,
    progress_bar: ProgressBar = no_progress_bar,
    **settings: Any,
) -> Placement:
    """Choose sites that are near the private points.

    A point values a site at 1 − distance/scale, and at no less than 0. It is served by its best chosen site.
    The flags of the command `dpsubmod locate` are keywords here, and the result's `plot`, `save` and
    `to_json` give its outputs. What only the private rows show, such as that some were skipped, is a warning.

    Args:
        points: The private table, as a data frame or a path.
        sites: The public candidates, likewise.
        rank: The most sites to choose.
        scale: The distance at which a site is worth nothing, such as "2km". By default it is the width of
            the area that the sites span.
        epsilon: The privacy loss ε.
        person: The column that says whose a point is. By default the header tells; "none" says that each
            row is a person.
        count: The column that says how many people a row is, or "none".
        group_limit: The most from each group of sites, or a dictionary of limits by group. Its key None
            stands for the groups that are not named.
        open: The sites that are open already.
        prior: A public table of people to lean towards, "sites" for made-up people at the sites, or "none".
        estimate: A further ε, to spend on a private estimate of what the selection is worth.
        not_private: Also give `diagnostics`, put the points on the map, and let errors quote private cells.
        settings: Those of `maximize`, such as `delta` and `seed`.
    """
    settings = run_settings(epsilon, settings, estimate, not_private)
    check_method(algorithm, settings)
    limits = Limits("site", rank, group_limit, group)
    measure = GREAT_CIRCLE if distance is None else distance_of(distance)
    if scale is not None:
        # `Siting` would take a bare number for degrees. Here it is refused, before any table is read.
        length_in_degrees(scale, measure, "scale")
    step = _grid_step(grid, measure)
    private, public = Input(points, sheet), Input(sites, site_sheet)
    crowd = prior_input(prior, prior_sheet, private)
    if prior_count is not None and crowd is None:
        raise InputError(Option("prior_count"), " needs a table as ", Option("prior"))

    # The public tables come first, so that a fault in them costs no wait for the private one.
    reading = {"encoding": encoding, "skip_bad_rows": skip_bad_rows, "quoted_newlines": quoted_newlines}
    candidates = sites_in(
        sites,
        (site_lat, site_lon),
        (lat, lon),
        name=site_name,
        group=limits.column,
        sheet=site_sheet,
        **reading,
    )
    opened = open_already(names_in(open), candidates.names, "site")
    matroid = limits.matroid(candidates.names, candidates.groups, without=opened)
    is_open = np.array([name in opened for name in candidates.names])
    siting = Siting(
        candidates.coordinates[~is_open],
        map(str, matroid.elements),
        default_scale(candidates, measure) if scale is None else scale,
        measure,
        candidates.coordinates[is_open],
        step,
    )
    columns = {"latitude": lat, "longitude": lon, "person": person, "count": count}
    how_to_read: dict[str, Any] = {**columns, **reading, "delimiter": delimiter}
    read: Callable[..., Points] = partial(read_points, **how_to_read)
    prior_name, public_people = None, None
    if crowd is not None:
        prior_name, public_people = crowd.name, crowd_in(read, crowd.source, prior_count, prior_sheet)
        if not len(public_people.coordinates):
            raise InputError(f"{crowd.name}: the prior has no points; leave out ", Option("prior"))
        if doubt := doubt_about_reach(public_people, candidates, siting, swappable=False):
            raise InputError(f"{crowd.name}: ", *doubt)
    elif prior == "sites" or (prior is None and algorithm in (AUTO, HISTOGRAM) and "dummies" not in settings):
        places, counts = siting.made_up_people()
        prior_name, public_people = "sites", Points(places, counts=counts)

    with options_renamed(POINT_OPTIONS), progress_bar("per cent read") as progress:
        people = read(points, sheet=sheet, not_private=not_private, progress=progress)
    if people.person_column is not None and step:
        raise InputError(
            Option("grid"),
            f" merges people, so it cannot go with the column {people.person_column!r} of people",
        )
    result, used_the_prior = choose_sites(
        siting,
        people,
        matroid,
        public_people,
        algorithm,
        settings,
        progress_bar,
        prior_is_optional=prior is None,
    )
    if doubt := doubt_about_reach(people, candidates, siting):
        note(f"{private.name}: ", *doubt)

    rounded = siting.step if people.person_column is None and result.algorithm != HISTOGRAM else 0.0
    return Placement.from_result(
        result,
        rows=_rows(candidates, result),
        columns=("name", "lat", "lon", *(["group"] if candidates.groups else [])),
        protects=what_is_protected(people.person_column, people.count_column),
        opened=opened,
        prior=prior_name if used_the_prior else None,
        estimate=None if estimate is None else _estimate(people, siting, result, estimate, settings),
        diagnostics=_diagnostics(people, siting, result) if not_private else None,
        rank=matroid.rank,
        noun="site",
        candidates=len(siting.names),
        details=(
            f"Scale: {measure.in_words(siting.scale)}, by {measure.name} distance",
            *([f"Grid: points are rounded to steps of {measure.in_words(rounded)}"] if rounded else []),
        ),
        keys={
            "sites": _rows(candidates, result),
            # auto may do without its default prior, and a script should find the key either way.
            **({"prior": None} if prior_name else {}),
            "distance": measure.name,
            "scale": siting.scale,
            "scale_km": siting.scale * KM_PER_DEGREE if measure is GREAT_CIRCLE else None,
            "grid": rounded or None,
            "open": opened,
            "agent": "row" if people.person_column is people.count_column is None else "person",
        },
        candidates_are_private=private.is_same_as(public),
        input_paths=paths_of(private, public, crowd),
        sites=candidates,
        siting=siting,
        points=people.coordinates if not_private else None,
    )


def _grid_step(grid: str | float | None, distance: Distance) -> float | None:
    """In degrees, as `Siting` takes it."""
    if grid is None or grid == "auto":
        return None
    return 0.0 if grid in ("none", "0", 0) else length_in_degrees(grid, distance, "grid")


def _estimate(
    points: Points, siting: Siting, result: Result, epsilon: float, settings: dict[str, Any]
) -> Estimate:
    """From the points as they were read. The other candidates need no values."""
    kept = [k for k, u in enumerate(siting.names) if u in result.selected] or [0]
    names = [siting.names[k] for k in kept]
    chosen = Siting(siting.sites[kept], names, siting.scale, siting.distance, siting.opened, grid=0)
    return estimate_of(objective_of(chosen, points, no_progress_bar), result, epsilon, settings)


def _rows(sites: Sites, result: Result) -> list[dict[str, Any]]:
    return [
        {"name": name, "lat": float(sites.coordinates[k, 0]), "lon": float(sites.coordinates[k, 1])}
        | ({} if sites.groups is None else {"group": sites.groups[k]})
        for k, name in enumerate(sites.names)
        if name in result.selected
    ]


def _diagnostics(points: Points, siting: Siting, result: Result) -> dict[str, Any]:
    """Figures from the points as they were read, before any rounding."""
    gains = siting.gains(points.coordinates, [k for k, u in enumerate(siting.names) if u in result.selected])
    shares = shares_of(points)
    return diagnostics_of(
        result,
        float(gains @ shares),
        round(shares.sum()),
        rows=len(gains),
        skipped_rows=len(points.skipped_lines),
        rows_out_of_reach=int((~siting.within_reach(points.coordinates)).sum()),
    )
