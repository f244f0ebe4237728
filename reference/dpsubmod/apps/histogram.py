"""A noisy histogram of the people, and then a choice of sites with no further noise.

The cells come from the sites, the scale, the rank and a noisy count of the people. The points go to
`noisy_histogram` alone, each with a cell that depends on no other point. All that follows sees only its
noisy counts. The book's chapter "Beyond Figure 1" has the proof, and compares it with the paper's algorithms.
"""

import math
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dpsubmod.apps.places import shares_of
from dpsubmod.apps.smoothing import smoothed
from dpsubmod.errors import InputError, Option
from dpsubmod.files.points import Points
from dpsubmod.geography import Floats, Indices
from dpsubmod.matroids import Matroid
from dpsubmod.siting import Siting

# Smoothing takes time as the cube of this.
MOST_PLACES = 1000
# Cells are at most and at least this share of `Histogram.reach` wide.
COARSEST, _FINEST = 1 / 3, 1 / 8
# A cell stands for its people only if some site is near each of them. That takes this many distinct sites,
# and a usual gap between them of at most this share of the scale.
_FEWEST_SITES, _WIDEST_GAP = 20, 0.7
# With more than this many people for each pick, times 1/ε, the width of the cells costs more than the noise
# of private greedy does.
_MANY = 120
# Places that are within this share of the reach tend to be busy or quiet together.
_ALIKE = 0.6
# Each try at a swap costs as much as a pick, and at a high rank gains little.
_MOST_PASSES, _MOST_TRIES = 5, 150


class Histogram:
    """The method for one map and one constraint, both public."""

    def __init__(self, siting: Siting, matroid: Matroid) -> None:
        self._siting, self._distance, self._matroid = siting, siting.distance, matroid
        self._picks = max(1, matroid.rank)
        sites = np.unique(siting.all_sites, axis=0)
        # Cells are laid out from the middle of the map, where the people usually are.
        vectors = self._distance.vectors(sites)
        from_the_middle = np.linalg.norm(vectors - vectors.mean(axis=0), axis=1)
        self._sites: Floats = sites[from_the_middle.argsort(kind="stable")]

    def suits_the_sites(self) -> bool:
        """Whether the sites are many and close together, but not too many."""
        if len(self._sites) < _FEWEST_SITES:
            return False
        gap = np.median(self._distance.nearest(self._sites, self._sites, 2))
        return bool(gap <= _WIDEST_GAP * self._siting.scale) and self._places is not None

    def suits_the_crowd(self, people: float, epsilon: float) -> bool:
        """Whether so many people are few enough for it to beat private greedy."""
        return people * epsilon <= _MANY * self._picks

    @cached_property
    def reach(self) -> float:
        """About how far a chosen site serves: to the scale, or until the next chosen site takes over."""
        sample = self._sites[:: 1 + len(self._sites) // 300]
        apart = float(np.median(self._distance.between(sample, sample)))
        return min(self._siting.scale, 1.5 * apart / math.sqrt(self._picks)) or self._siting.scale

    @property
    def places(self) -> Floats:
        """Where people are taken to stand: at the sites, or at an even spread of them if they are many."""
        if self._places is None:
            raise InputError(
                f"the sites need more than {MOST_PLACES:,} cells; give ",
                Option("algorithm", "private-greedy"),
            )
        return self._places

    @cached_property
    def _places(self) -> Floats | None:
        if len(self._sites) <= MOST_PLACES:
            return self._sites
        spreads = (self._spread_out(self._sites, share * self.reach) for share in (COARSEST / 2, COARSEST))
        return next((places for places in spreads if len(places) <= MOST_PLACES), None)

    def _spread_out(self, places: Floats, gap: float) -> Floats:
        """Each place that is more than `gap` from those taken before it. It stops once they are too many."""
        taken: list[Floats] = []
        while len(places) and len(taken) <= MOST_PLACES:
            taken.append(places[0])
            places = places[self._distance.between(places[:1], places)[0] > gap]
        return np.array(taken)

    def nearest_places(self, points: Floats) -> tuple[Indices, Floats]:
        """Each point's nearest place, and what a site there is worth to it."""
        place, away = self._distance.closest(points, self.places)
        return place, 1 - np.minimum(away, self._siting.scale) / self._siting.scale

    def coarseness(self, people: float, epsilon: float) -> float:
        """The cells' width over `reach`. Each cell has its own noise, so few people get few cells."""
        return min(COARSEST, max(_FINEST, math.sqrt(self._picks / max(1.0, people * epsilon))))

    def cells(self, coarseness: float) -> Indices:
        """The cell of each place."""
        return self._distance.closest(self.places, self._spread_out(self.places, coarseness * self.reach))[0]

    def choose(self, counts: Floats, cell_of: Indices, noise_scale: float, prior: Points | None) -> list[str]:
        """The sites for the crowd that the noisy counts suggest."""
        correlation = np.exp(-self._distance.between(self.places, self.places) / (_ALIKE * self.reach))
        people = smoothed(counts, cell_of, self._expected(prior), correlation, noise_scale)
        return _greedy_with_swaps(self._siting.values(self.places), people, self._matroid)

    def _expected(self, prior: Points | None) -> Floats:
        """The share of the people that the prior expects at each place. No place gets none."""
        shares = np.zeros(len(self.places))
        if prior is not None:
            place, worth = self.nearest_places(prior.coordinates)
            np.add.at(shares, place, worth * shares_of(prior))
        shares = shares + (shares.mean() / 100 or 1)
        return shares / float(shares.sum())


def weights_of(worth: Floats, coarseness: float = COARSEST) -> Floats:
    """How much each point counts, given what its nearest site is worth to it.

    In the histogram a point seems to stand at that site, and to value it at 1. So a point that values it
    little should count for less. But that also weakens the signal, so it is done more with a larger crowd:
    below a worth of 1/4 at the coarsest, and below 2/3 at the finest.
    """
    return np.minimum(1, 12 * coarseness * worth)


def _greedy_with_swaps(values: NDArray[np.float32], people: Floats, matroid: Matroid) -> list[Any]:
    """Greedy, and then each site in turn gives way to a better one. Swaps lead out of greedy's traps."""
    column = {u: k for k, u in enumerate(matroid.elements)}
    weights = (people / (people.sum() or 1)).astype(np.float32)

    def best_beside(others: list[Any]) -> Any:
        served = values[:, [column[u] for u in others]].max(axis=1, initial=0, keepdims=True)
        worth = (weights @ np.maximum(values - served, 0)).tolist()
        return max(matroid.addable(others), key=lambda u: worth[column[u]])

    chosen: list[Any] = []
    while len(chosen) < matroid.rank:
        chosen.append(best_beside(chosen))
    for _ in range(min(_MOST_PASSES, _MOST_TRIES // max(1, len(chosen)))):
        before = list(chosen)
        for k in range(len(chosen)):
            chosen[k] = best_beside(chosen[:k] + chosen[k + 1 :])
        if chosen == before:
            break
    return chosen
