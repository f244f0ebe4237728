"""From points on a map to an objective.

All that is done to a point is fixed by a `Siting`, which is public, before any point is seen. So one point
changes one agent, whether there are ten points or ten million.
"""

import math
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dpsubmod.errors import InputError, Option
from dpsubmod.geography import (
    GREAT_CIRCLE,
    KM_PER_DEGREE,
    Distance,
    Floats,
    check_latitudes,
    distance_of,
    length_in_degrees,
    places_of,
)
from dpsubmod.labels import aligned, labels_of
from dpsubmod.objectives import FacilityLocation
from dpsubmod.runs.progress import Progress
from dpsubmod.validation import positive_number, whole_numbers

# A value takes 4 bytes here and 4 in the run.
MOST_VALUES = 3 * 10**8
# Past that, a table can be sparse: values above 0 take 50 bytes each, and the others only time.
MOST_SPARSE_VALUES = 4 * 10**7
MOST_DISTANCES = 10**10
# With fewer sites ten million rows fit as they are. With more, no grid that fits them is fine enough.
ROUNDED_SITES = range(21, 1001)
_VALUES_ON_A_GRID = 2 * 10**8
_VALUES_IN_A_PRIOR = 2 * 10**7
# So that the counts of all the points that fit in memory add up within 64 bits.
_MOST_AT_A_POINT = 10**10


class Siting:
    """The public part of a problem on a map.

    Places are (latitude, longitude) rows, or a data frame with such columns. A length is text with a unit,
    such as "2km", or else a number of degrees.

    Args:
        sites: The candidates' places.
        names: The candidates' names.
        scale: The length at which a site is worth nothing.
        distance: How distance is measured: "great-circle" or "l1-degrees".
        opened: The places of sites that are open already. A candidate is worth only what it adds to them.
        grid: The step of the grid to which points are rounded: 0 for none, and None to choose one from the
            sites and the scale.
    """

    def __init__(
        self,
        sites: ArrayLike,
        names: Iterable[str],
        scale: str | float,
        distance: Distance | str = GREAT_CIRCLE,
        opened: ArrayLike = (),
        grid: str | float | None = None,
    ) -> None:
        self.distance = distance_of(distance)
        self.sites, self.opened = self._places(sites, "the sites"), self._places(opened, "the open sites")
        self.names: Sequence[str] = aligned(names, labels_of(sites), "the names", "the sites")
        if len(self.names) != len(self.sites):
            raise InputError(f"there are {len(self.names):,} names for {len(self.sites):,} sites")
        self.scale = self._degrees(scale, "scale")
        self.grid = None if grid is None else self._degrees(grid, "grid") if grid else 0.0

    def _places(self, given: ArrayLike, name: str) -> Floats:
        places = places_of(given, name)
        if self.distance is GREAT_CIRCLE:
            check_latitudes(places)
        return places

    def _degrees(self, length: str | float, option: str) -> float:
        # No two places on the globe are over 180° apart, so a larger number must lack its unit.
        if isinstance(length, str) or (
            positive_number(length, f"the {option}") > 180 and self.distance is GREAT_CIRCLE
        ):
            return length_in_degrees(length, self.distance, option)
        return float(length)

    @cached_property
    def step(self) -> float:
        """The grid's step. By default it is small beside both the scale and the gaps between sites."""
        if self.grid is not None:
            # Outside this range, rounding would overflow or mean nothing.
            return self.grid and min(90.0, max(1e-12, self.grid))
        if len(self.sites) not in ROUNDED_SITES:
            return 0.0
        # The fifth nearest is the fourth after itself. Sites often come in pairs, across a street.
        gap = float(np.median(self.distance.nearest(self.sites, self.sites, 5)))
        return min(self._step_that_fits(), self.scale / 50, gap / 20)

    def _step_that_fits(self) -> float:
        """A step at which the nodes within reach of any site make a table of bounded size."""
        reach = min(self.scale, 360)
        around_all = (reach + self.distance.span(self.sites) / 2) ** 2
        area = min(math.pi * min(around_all, len(self.sites) * reach**2), 180 * 360)
        return math.sqrt(area * len(self.sites) / _VALUES_ON_A_GRID)

    def objective(
        self,
        points: ArrayLike,
        *,
        counts: Iterable[int] | None = None,
        people: Iterable[Hashable] | None = None,
        progress: Progress | None = None,
    ) -> FacilityLocation:
        """Each point is a person, or `counts` people, or a share of the person whom `people` names.

        Without `people`, points are rounded and equal ones merged, and those who gain from no site are one
        entry. Each person is still protected alone.
        """
        places, rows = self._places(points, "the points"), labels_of(points)
        if people is not None:
            if counts is not None:
                raise InputError(
                    "a point is one person's or is a count of people, so give only one of the two"
                )
            people = aligned(people, rows, "people", "the points")
            values = self._table(places, "rows", ["keep fewer rows for each person"], progress)
            return FacilityLocation(values, elements=self.names, people=people)
        if counts is not None:
            counts = whole_numbers(
                aligned(counts, rows, "the counts", "the points"), "a count", most=_MOST_AT_A_POINT
            )
            if len(counts) != len(places):
                raise InputError("each point needs one count")
        places, heads = _merged(self._rounded(places), counts)
        # The people out of reach all move to the first such place. That changes nobody's values only if they
        # are all exactly 0, so a place that is within rounding error of the scale counts as in reach.
        kept = self.distance.nearest(places, self.sites) < self.scale * (1 + 1e-9)
        if len(far := np.flatnonzero(~kept)):
            heads[far[0]], kept[far[0]] = heads[far].sum(), True
        remedy = ("round the points with ", Option("grid", self._suggested_grid()))
        values = self._table(places[kept], "distinct places", remedy, progress)
        return FacilityLocation(values, elements=self.names, counts=heads[kept])

    def prior(self) -> FacilityLocation:
        """Made-up people at each distinct site, or at an even share of the sites if there are thousands.

        People are more often amid the sites than at their rim. So a site's weight goes as its mean distance
        from the others to the power −3, but stays within a factor of 8, so that an outlying town still
        counts. Like real people, these gain only what the open sites do not already give them.
        """
        places, counts = self.made_up_people()
        return FacilityLocation(self.values(places), elements=self.names, counts=counts)

    def made_up_people(self) -> tuple[Floats, NDArray[np.int64]]:
        """The places of the people in `prior`, and how many are at each."""
        places = np.unique(self.all_sites, axis=0)
        places = places[:: math.ceil(len(places) * len(self.all_sites) / _VALUES_IN_A_PRIOR)]
        # At a scale that no distance exceeds, 1 − value is proportional to distance.
        blocks = self.distance.values(places, places, self.distance.span(places))
        remoteness = np.concatenate([1 - values.mean(axis=1) for _, values in blocks]) + 1e-9
        return places, np.rint(64 * np.maximum(remoteness.min() / remoteness, 0.5) ** 3).astype(np.int64)

    def gains(self, points: ArrayLike, chosen: Sequence[int]) -> Floats:
        """What these candidates are worth to each point, with no rounding."""
        places = self._places(points, "the points")
        before, after = self._worth(places, self.opened), self._worth(places, self.sites[list(chosen)])
        return np.maximum(after - before, 0)

    def within_reach(self, points: ArrayLike) -> NDArray[np.bool_]:
        """Whether any site, open or not, is worth something to each point."""
        return self._worth(self._places(points, "the points"), self.all_sites) > 0

    def _worth(self, points: Floats, sites: Floats) -> Floats:
        if not len(sites):
            return np.zeros(len(points))
        return 1 - np.minimum(self.distance.nearest(points, sites), self.scale) / self.scale

    def _rounded(self, points: Floats) -> Floats:
        return self.distance.rounded(points, self.step) if self.step else points

    def _suggested_grid(self) -> str:
        if self.distance is GREAT_CIRCLE:
            return f"{math.ceil(1000 * KM_PER_DEGREE * self._step_that_fits())}m"
        return f"{self._step_that_fits():.2g}"

    def _table(
        self, places: Floats, what: str, remedy: Sequence[str | Option], progress: Progress | None
    ) -> Any:
        """Places × sites. The values are the same whether the table is dense or, to fit, sparse."""
        size = len(places) * len(self.sites)
        if size <= MOST_VALUES:
            return self.values(places, progress)
        sample = self.values(places[:: 1 + size // 10**6])
        if size > MOST_DISTANCES or size * np.count_nonzero(sample) > MOST_SPARSE_VALUES * sample.size:
            raise InputError(
                f"{len(places):,} {what} times {len(self.sites):,} sites is above the limit of "
                f"{MOST_VALUES:,}; ",
                *remedy,
                ", or give fewer sites or a much smaller ",
                Option("scale"),
            )
        from scipy import sparse

        return sparse.vstack([sparse.csr_array(block) for _, block in self._blocks(places, progress)])

    def values(self, places: Floats, progress: Progress | None = None) -> NDArray[np.float32]:
        """Places × candidates: what each candidate adds to the open sites, with no rounding to the grid."""
        table = np.empty((len(places), len(self.sites)), dtype=np.float32)
        for part, block in self._blocks(places, progress):
            table[part] = block
        return table

    def _blocks(
        self, places: Floats, progress: Progress | None
    ) -> Iterator[tuple[slice, NDArray[np.float32]]]:
        n = len(self.sites)
        for part, values in self.distance.values(places, self.all_sites, self.scale):
            if len(self.opened):
                values = np.maximum(values[:, :n] - values[:, n:].max(axis=1, keepdims=True), 0)
            yield part, values.astype(np.float32)
            if progress:
                progress(100 * part.start // len(places), 100)

    @property
    def all_sites(self) -> Floats:
        """The candidates, and then the open sites."""
        return np.vstack([self.sites, self.opened])


def _merged(places: Floats, counts: Sequence[int] | None) -> tuple[Floats, NDArray[np.int64]]:
    """The distinct places, and the people at each."""
    # As complex numbers, pairs sort many times faster than as rows.
    pairs = np.ascontiguousarray(places, dtype=np.float64).view(np.complex128).ravel()
    if counts is None:
        distinct, heads = np.unique(pairs, return_counts=True)
    else:
        distinct, which = np.unique(pairs, return_inverse=True)
        np.add.at(heads := np.zeros(len(distinct), dtype=np.int64), which, np.array(counts, dtype=np.int64))
    return distinct.view(np.float64).reshape(-1, 2), heads
