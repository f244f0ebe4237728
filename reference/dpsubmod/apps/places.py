"""What `locate` asks of its tables beyond reading them: that the places make sense together."""

from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from dpsubmod.errors import InputError, Option, options_renamed
from dpsubmod.files.points import Points, Sites, read_sites
from dpsubmod.files.tables import ColumnError, listed
from dpsubmod.geography import Distance, Floats
from dpsubmod.siting import Siting

SITE_OPTIONS = {"latitude": "site_lat", "longitude": "site_lon", "name": "site_name", "sheet": "site_sheet"}
POINT_OPTIONS = {"latitude": "lat", "longitude": "lon"}
_POINTS_TRIED_FOR_REACH = 10_000
# A site is a stray if it is this many times as far out as the rest, and farther than the next town (55 km).
_STRAY_FACTOR, _STRAY_DEGREES = 8, 0.5


def sites_in(
    source: Any, own: tuple[str | None, str | None], of_points: tuple[str | None, str | None], **rest: Any
) -> Sites:
    """The sites. If their coordinates are unclear, they may be in columns named as the points' are."""
    with options_renamed(SITE_OPTIONS):
        try:
            return read_sites(source, latitude=own[0], longitude=own[1], **rest)
        except InputError:
            if not any(own) and all(column and not str(column).isdigit() for column in of_points):
                with suppress(ColumnError):
                    return read_sites(source, latitude=of_points[0], longitude=of_points[1], **rest)
            raise


def crowd_in(read: Callable[..., Points], source: Any, count: str | None, sheet: str | None) -> Points:
    """The prior's points. A public table from elsewhere need not have the columns of the private one."""
    own: dict[str, Any] = {"public": True, "sheet": sheet}
    if count is not None:
        own |= {"count": count} if count == "none" else {"count": count, "person": "none"}
    # Who a public row belongs to only shifts the lean a little, so no doubt about it need stop the run.
    plain = {"person": "none", "count": None} | own
    with options_renamed(POINT_OPTIONS | {"count": "prior_count", "sheet": "prior_sheet"}):
        for options in (own, plain):
            with suppress(ColumnError):
                return read(source, **options)
        return read(source, **plain, latitude=None, longitude=None, delimiter=None)


def default_scale(sites: Sites, distance: Distance) -> float:
    """The width of the area that the sites span, unless a few strays would make all the rest look alike."""
    places, place_of_site = np.unique(sites.coordinates, axis=0, return_inverse=True)
    vectors = distance.vectors(places)
    middle = places[np.linalg.norm(vectors - np.median(vectors, axis=0), axis=1).argmin()]
    away = distance.nearest(places, middle[None])
    # From the edge of the inner half outwards. One place alone has no extent to compare with.
    outwards = np.sort(away)[max(1, (len(away) - 1) // 2) :]
    leaps = outwards[1:][outwards[1:] > np.maximum(_STRAY_DEGREES, _STRAY_FACTOR * outwards[:-1])]
    scale = distance.span(places)
    if len(leaps):
        strays = [sites.names[k] for k in np.flatnonzero(away[place_of_site.ravel()] >= leaps[0])]
        raise InputError(
            f"the default scale would be {distance.in_words(scale)}, only because of {listed(strays)}, far "
            "from the other sites; correct the coordinates, or give ",
            Option("scale"),
        )
    return scale


def doubt_about_reach(
    points: Points, sites: Sites, siting: Siting, *, swappable: bool = True
) -> list[str | Option]:
    """What seems wrong if the points are nowhere near the sites, as the parts of a message."""
    sample = points.coordinates[:: 1 + len(points.coordinates) // _POINTS_TRIED_FOR_REACH]
    if not len(sample):
        return []
    as_read, swapped = (siting.distance.nearest(at, sites.coordinates) for at in (sample, sample[:, ::-1]))
    if np.median(as_read) > max(siting.scale, 10 * np.median(swapped)):
        return [
            "the latitude and longitude columns seem swapped; ",
            *(_renamed(points.swap, POINT_OPTIONS) if swappable else ["swap their names"]),
            ". If the sites' columns are the wrong ones, ",
            *_renamed(sites.swap, SITE_OPTIONS),
        ]
    if as_read.min() >= siting.scale:
        return [
            "the points are out of reach of every site; check the columns, or give a larger ",
            Option("scale"),
        ]
    return []


def shares_of(points: Points) -> Floats:
    """How much of a person each row is: one of her rows, or a count of people, or just her."""
    if points.people is not None:
        rows_of = Counter(points.people)
        return np.array([1 / rows_of[label] for label in points.people], dtype=float)
    return np.ones(len(points.coordinates)) if points.counts is None else points.counts.astype(float)


def _renamed(parts: tuple[str | Option, ...], names: dict[str, str]) -> list[str | Option]:
    return [Option(names.get(p.name, p.name), p.value) if isinstance(p, Option) else p for p in parts]
