"""Distances on a map, the values that follow from them, and made-up pickups to try them on.

A place is a (latitude, longitude) pair in degrees. A distance is in degrees too: of arc along a great
circle, or of latitude plus longitude. The second is the paper's ℓ₁, which suits one city at most.
"""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dpsubmod.errors import InputError, Option
from dpsubmod.validation import one_of, positive_number, show, whole_number

__all__ = ["generated_pickups", "great_circle_values", "l1_values", "scale_from_sites"]

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]

# On a sphere of the Earth's mean radius. The real Earth differs from it by up to 0.6%.
KM_PER_DEGREE = 6371.0088 * math.pi / 180
MOST_VALUES = 10**9
_AXIS_NAMES = ((r"lat(itude)?(?![a-z])", r"(lon|lng|long|longitude)(?![a-z])"), ("^y$", "^x$"))
_KM_IN = {
    **dict.fromkeys(("km", "kilometres", "kilometers"), 1.0),
    **dict.fromkeys(("m", "metres", "meters"), 0.001),
    **dict.fromkeys(("mi", "mile", "miles"), 1.609344),
}

# A straight strip of about Manhattan's size and tilt: its southern tip, and one step along and across it.
_TIP = np.array([40.703, -74.014])
_ALONG = np.array([0.115, 0.074])
_ACROSS = np.array([-0.0062, 0.0168])
# Invented busy spots: share of the pickups, position along and across the strip, and spread in each.
_BUSY_SPOTS = np.array(
    [
        [0.34, 0.46, 0.05, 0.055, 0.38],
        [0.22, 0.23, -0.05, 0.050, 0.40],
        [0.12, 0.06, 0.00, 0.030, 0.25],
        [0.13, 0.66, 0.60, 0.055, 0.20],
        [0.09, 0.70, -0.60, 0.060, 0.18],
        [0.10, 0.52, 0.00, 0.230, 0.45],
    ]
)


class Distance(ABC):
    """A distance that rises with an ordinary norm, once places are written as vectors.

    Attributes:
        name: What users call it.
        norm: The p of that ℓ_p norm.
    """

    name: str
    norm: int

    @abstractmethod
    def vectors(self, places: Floats) -> Floats:
        """A row for each place."""

    @abstractmethod
    def degrees(self, length: Floats) -> Floats:
        """The distance between two places whose vectors are this far apart."""

    @abstractmethod
    def span(self, sites: Floats) -> float:
        """A distance that no two of the sites exceed, and the default scale. Sites that coincide get 1."""

    @abstractmethod
    def rounded(self, places: Floats, step: float) -> Floats:
        """Each place moved to the nearest node of a fixed grid, whose nodes are about `step` apart."""

    @abstractmethod
    def in_words(self, degrees: float) -> str:
        """A length with its unit."""

    def values(self, places: Floats, sites: Floats, scale: float) -> Iterator[tuple[slice, Floats]]:
        """max(0, 1 − distance / scale), for successive blocks of places × all sites."""
        there = self.vectors(sites).T.copy()
        # In blocks, so that the intermediate arrays stay small beside the result.
        step = max(1, 2**15 // max(1, len(sites)))
        for start in range(0, len(places), step):
            part = slice(start, start + step)
            # Entry by entry: a matrix product could round a row differently among other neighbours.
            gaps = (
                here[:, None] - axis for here, axis in zip(self.vectors(places[part]).T, there, strict=True)
            )
            length = np.sqrt(sum(gap * gap for gap in gaps)) if self.norm == 2 else sum(map(np.abs, gaps))
            yield part, 1 - np.minimum(self.degrees(np.asarray(length)), scale) / scale

    def between(self, places: Floats, sites: Floats) -> Floats:
        """The distances, as places × sites."""
        from scipy.spatial.distance import cdist

        return self.degrees(cdist(self.vectors(places), self.vectors(sites), "minkowski", p=self.norm))

    def nearest(self, places: Floats, sites: Floats, k: int = 1) -> Floats:
        """The distance from each place to its k-th nearest distinct site."""
        return self.closest(places, np.unique(sites, axis=0), k)[1]

    def closest(self, places: Floats, sites: Floats, k: int = 1) -> tuple[Indices, Floats]:
        """Which site is the k-th nearest to each place, and how far it is. No place affects another's."""
        from scipy.spatial import KDTree

        tree = KDTree(self.vectors(sites))
        which, away = np.empty(len(places), dtype=np.intp), np.empty(len(places))
        for start in range(0, len(places), 2**16):
            part = slice(start, start + 2**16)
            lengths, found = tree.query(self.vectors(places[part]), [k], p=self.norm)
            which[part], away[part] = found[:, 0], self.degrees(lengths[:, 0])
        return which, away


class _GreatCircle(Distance):
    """Places are points of the unit sphere, which has no seam at 180° and no trouble at the poles."""

    name, norm = "great-circle", 2

    def vectors(self, places: Floats) -> Floats:
        north, east = np.radians(places[:, 0]), np.radians(places[:, 1])
        return np.column_stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])

    def degrees(self, length: Floats) -> Floats:
        arc: Floats = np.arcsin(np.minimum(length / 2, 1)) * (360 / math.pi)
        return arc

    def span(self, sites: Floats) -> float:
        """The width of the circle round the sites' centre that holds them all."""
        offsets = self.vectors(sites) - self.vectors(_centre(np.unique(sites, axis=0))[None])
        width = 2 * float(self.degrees(np.linalg.norm(offsets, axis=1)).max())
        return min(width, 180.0) if width > 1e-9 else 1.0

    def rounded(self, places: Floats, step: float) -> Floats:
        north = (np.rint(places[:, 0] / step) * step).clip(-90, 90)
        across = 360 / np.maximum(1, np.rint(360 * np.cos(np.radians(north)) / step))
        return np.column_stack([north, np.rint(places[:, 1] / across) * across])

    def in_words(self, degrees: float) -> str:
        km = degrees * KM_PER_DEGREE
        return f"{km:.6g} km" if km >= 1 else f"{1000 * km:.3g} m"


class _L1Degrees(Distance):
    name, norm = "l1-degrees", 1

    def vectors(self, places: Floats) -> Floats:
        return places

    def degrees(self, length: Floats) -> Floats:
        return length

    def span(self, sites: Floats) -> float:
        """The height plus the width of the sites' bounding box."""
        return (float(np.ptp(sites, axis=0).sum()) if len(sites) else 0.0) or 1.0

    def rounded(self, places: Floats, step: float) -> Floats:
        nodes: Floats = np.rint(places / step) * step
        return nodes

    def in_words(self, degrees: float) -> str:
        return f"{degrees:.6g} degrees"


GREAT_CIRCLE, L1_DEGREES = _GreatCircle(), _L1Degrees()
DISTANCES = {distance.name: distance for distance in (GREAT_CIRCLE, L1_DEGREES)}


def distance_of(given: Distance | str) -> Distance:
    """A distance, or the one of that name."""
    return given if isinstance(given, Distance) else DISTANCES[one_of(given, "the distance", DISTANCES)]


def length_in_degrees(length: str | float, distance: Distance, option: str) -> float:
    """A length as users give it for `option`: 2km, 500m or 1.5mi on the ground, or a number of ℓ₁ degrees."""
    number, *unit = re.split(f"({'|'.join(_KM_IN)})$", str(length).strip().lower())
    try:
        size = float(number)
    except ValueError:
        raise InputError(
            Option(option), f" takes a length such as 2km, 500m or 1.5mi, not {show(length)}"
        ) from None
    size = positive_number(size, f"the {option}")
    if distance is L1_DEGREES:
        if unit:
            raise InputError(
                f"for {distance.name} distance the {option} is a bare number, not {show(length)}"
            )
        return size
    if not unit:
        raise InputError(
            f"the {option} {size:g} has no unit; write one, as in ",
            Option(option, "500m"),
            " or ",
            Option(option, "2km"),
            ". A bare number is in degrees, and needs ",
            Option("distance", L1_DEGREES.name),
        )
    return positive_number(size * _KM_IN[unit[0]] / KM_PER_DEGREE, f"the {option}")


def check_latitudes(places: Floats) -> None:
    """Refuse places that are not on the globe."""
    if (np.abs(places[:, 0]) > 90).any():
        raise InputError("a latitude is outside [-90, 90]; a place is (latitude, longitude), in that order")


def _centre(places: Floats) -> Floats:
    """The place above the mean of these places on the globe."""
    x, y, z = GREAT_CIRCLE.vectors(places).mean(axis=0)
    return np.degrees([math.atan2(z, math.hypot(x, y)), math.atan2(y, x)])


def great_circle_values(points: ArrayLike, sites: ArrayLike, scale_km: float) -> Floats:
    """Points × sites values, max(0, 1 − distance on the ground / scale), ready for `FacilityLocation`.

    `scale_km` is the distance at which a site is worth nothing. It must be public: a scale taken from
    the points would let one person change everybody's values. A place is (latitude, longitude), unless a
    data frame's labels say otherwise.
    """
    here, there = places_of(points, "the points"), places_of(sites, "the sites")
    check_latitudes(here)
    check_latitudes(there)
    return _table(GREAT_CIRCLE, here, there, positive_number(scale_km, "the scale") / KM_PER_DEGREE)


def l1_values(points: ArrayLike, sites: ArrayLike, scale: float) -> Floats:
    """Equation (5) of the paper: as `great_circle_values`, with ℓ₁ distance and a scale in degrees."""
    here, there = places_of(points, "the points"), places_of(sites, "the sites")
    # Either order gives the same ℓ₁ distance, so a plain list beside a frame may well follow the frame's.
    labelled = [labels for given in (points, sites) if (labels := _column_labels(given))]
    if len(labelled) == 1 and _axes(labelled[0], "the places") == [1, 0]:
        raise InputError(
            "the points or the sites have the longitude first, and the others have no labels to tell their "
            "order; label both, or use .to_numpy()"
        )
    return _table(L1_DEGREES, here, there, positive_number(scale, "the scale"))


def scale_from_sites(sites: ArrayLike) -> float:
    """The height plus the width of the sites' bounding box: the largest ℓ₁ distance inside it.

    Sites that all coincide have no extent and get 1. They are interchangeable, so any scale would do.
    """
    return L1_DEGREES.span(places_of(sites, "the sites"))


def _table(distance: Distance, points: Floats, sites: Floats, scale: float) -> Floats:
    size = f"a table of {len(points):,} points × {len(sites):,} sites"
    remedy = "merge nearby points and give counts, as dpsubmod.siting.Siting does, or use fewer sites"
    if len(points) * len(sites) > MOST_VALUES:
        raise InputError(f"{size} is above the limit of {MOST_VALUES:,} values; {remedy}")
    try:
        values = np.empty((len(points), len(sites)))
    except MemoryError:
        raise InputError(f"there is not enough memory for {size}; {remedy}") from None
    for part, block in distance.values(points, sites, scale):
        values[part] = block
    return values


def generated_pickups(count: int, *, seed: int = 0) -> Floats:
    """`count` invented pickups around a few busy spots, roughly where Manhattan is. Not real data."""
    random = np.random.default_rng(whole_number(seed, "the seed"))
    size = whole_number(count, "the number of pickups", most=10**8)
    spots = _BUSY_SPOTS[random.choice(len(_BUSY_SPOTS), size=size, p=_BUSY_SPOTS[:, 0])]
    along, across = random.normal(spots[:, 1:3], spots[:, 3:5]).T
    # Folded back at the shore, where clipping would pile pickups up in a line.
    return on_the_strip(_fold(along), 2 * _fold((across + 1) / 2) - 1)


def on_the_strip(along: ArrayLike, across: ArrayLike) -> Floats:
    """Places on the island of `generated_pickups`: 0 to 1 going north, and −1 to 1 going east."""
    north, east = np.asarray(along, dtype=float), np.asarray(across, dtype=float)
    places: Floats = _TIP + np.outer(north, _ALONG) + np.outer(east, _ACROSS)
    return places


def _fold(x: Floats) -> Floats:
    return 1 - np.abs(1 - x % 2)


def places_of(given: Any, name: str) -> Floats:
    """A (latitude, longitude) row for each place. A table whose columns have labels is read by those."""
    if labels := _column_labels(given):
        given = np.column_stack([_numbers(given[labels[k]], name) for k in _axes(labels, name)])
    places = _numbers(given, name)
    if places.shape == (0,):
        return places.reshape(0, 2)
    if places.ndim != 2 or places.shape[1] != 2:
        raise InputError(f"{name} must be (latitude, longitude) pairs, not an array of shape {places.shape}")
    if not np.isfinite(places).all():
        raise InputError(f"{name} must have finite coordinates; leave out rows that are missing or masked")
    return places


def _numbers(given: Any, name: str) -> Floats:
    try:
        # Under a mask lies an arbitrary number, which np.asarray would hand over as a coordinate.
        rows = given if isinstance(given, list | tuple) else ()
        if any(isinstance(part, np.ma.MaskedArray) for part in (given, *rows)):
            given = np.ma.asarray(given, dtype=float).filled(np.nan)
        return np.asarray(given, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be (latitude, longitude) pairs of numbers") from None


def _column_labels(given: Any) -> list[Any]:
    """The labels of a data frame, an Arrow table, a dict of columns or a record array. 0, 1 … are none."""
    if isinstance(given, Mapping):
        return list(given)
    if isinstance(given, np.ndarray):
        return list(given.dtype.names or ())
    # An Arrow table's `columns` are its data.
    labels = list(getattr(given, "column_names" if hasattr(type(given), "column_names") else "columns", ()))
    return [] if labels == list(range(len(labels))) else labels


def _axes(labels: list[Any], name: str) -> list[int]:
    """Which of the columns has the latitudes, and which the longitudes."""
    for patterns in _AXIS_NAMES:
        found = [[k for k, label in enumerate(labels) if re.search(p, str(label).lower())] for p in patterns]
        if list(map(len, found)) == [1, 1] and found[0] != found[1]:
            return [columns[0] for columns in found]
        if any(found):
            break
    raise InputError(
        f"{name} have the columns {show(labels)}, which do not show one latitude and one longitude; call "
        "those lat and lon, or take them in that order and use .to_numpy()"
    )
