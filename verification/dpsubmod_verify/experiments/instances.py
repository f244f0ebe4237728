"""The problems that the studies run on. Each is a small frozen description, from which a draw is made."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.random import RandomState

from dpsubmod import (
    Coverage,
    FacilityLocation,
    Matroid,
    Objective,
    PartitionMatroid,
    UniformMatroid,
    ValueTable,
    brute_force_optimum,
    locate,
)
from dpsubmod.elements import Subset, subsets
from dpsubmod.geography import L1_DEGREES, l1_values
from dpsubmod.siting import Siting
from dpsubmod_verify.experiments import manhattan
from dpsubmod_verify.experiments.pickups import Pickups


class Instance(ABC):
    """A constraint, and a way to draw m people."""

    uses_pickups: ClassVar[bool] = True
    # Utility is reported for this many people, so that draws of any size can share an axis.
    reported_per: ClassVar[int] = 1

    @abstractmethod
    def matroid(self) -> Matroid:
        """The constraint."""

    @abstractmethod
    def draw(self, pickups: Pickups, random: RandomState) -> Objective:
        """One draw of the agents."""

    def describe_data(self, pickups: Pickups) -> str:
        """Where the agents come from, for the plot and the CSV."""
        return pickups.label

    def prior(self) -> Objective:
        """A public objective, which owes nothing to the agents."""
        raise NotImplementedError

    def locate(self, pickups: Pickups, random: RandomState, epsilon: float, seed: int) -> Subset:
        """What a noisy histogram chooses for the people that `draw` would give. It needs their places."""
        raise NotImplementedError

    def optimum(self, objective: Objective) -> Subset:
        """A best independent set."""
        return brute_force_optimum(objective, self.matroid()).selected


@dataclass(frozen=True)
class Cardinality(Instance):
    """Figure 1, top: any `rank` of 100 sites.

    A share `downtown` of the pickups are generated ones, from the area that the published sample lacks.
    """

    rank: int
    people: int = 100
    full_grid: bool = False
    downtown: float = 0.0
    reported_per = 100
    scale: ClassVar[float] = manhattan.CARDINALITY_SCALE

    def sites(self) -> manhattan.Points:
        """The candidates."""
        return manhattan.cardinality_sites(full_grid=self.full_grid)

    def matroid(self) -> Matroid:
        return UniformMatroid(len(self.sites()), self.rank)

    def prior(self) -> Objective:
        """That of `dpsubmod locate --prior sites`, on numbered elements."""
        sites = self.sites()
        named = Siting(sites, list(map(str, range(len(sites)))), self.scale, L1_DEGREES).prior()
        return FacilityLocation(named.values, counts=named.counts)

    def draw(self, pickups: Pickups, random: RandomState) -> Objective:
        points, counts = self._points(pickups, random)
        return FacilityLocation(l1_values(points, self.sites(), self.scale), counts=counts)

    def locate(self, pickups: Pickups, random: RandomState, epsilon: float, seed: int) -> Subset:
        (points, counts), sites = self._points(pickups, random), self.sites()
        result = locate(
            {"lat": points[:, 0], "lon": points[:, 1], "people": counts},
            {"lat": sites[:, 0], "lon": sites[:, 1], "name": range(len(sites))},
            count="people",
            rank=self.rank,
            scale=self.scale,
            distance=L1_DEGREES.name,
            epsilon=epsilon,
            algorithm="histogram",
            seed=seed,
        )
        return frozenset(map(int, result.selected))

    def _points(self, pickups: Pickups, random: RandomState) -> tuple[manhattan.Points, list[int]]:
        generated = round(self.downtown * self.people)
        points, counts = _resample(pickups.for_cardinality, self.people - generated, random)
        return np.concatenate([points, manhattan.downtown_points(generated, random)]), counts + [
            1
        ] * generated

    def describe_data(self, pickups: Pickups) -> str:
        return pickups.label + (f"; {self.downtown:.0%} generated downtown" if self.downtown else "")


@dataclass(frozen=True)
class CityGrid(Cardinality):
    """An instance on which the data matter: sites all over the city, each with a short reach."""

    scale = manhattan.CITY_GRID_SCALE

    def sites(self) -> manhattan.Points:
        return manhattan.city_grid()


@dataclass(frozen=True)
class Partition(Instance):
    """Figure 1, bottom: site A, and one of B and C."""

    people: int

    def matroid(self) -> Matroid:
        return PartitionMatroid(["A", "BC"], [1, 1])

    def draw(self, pickups: Pickups, random: RandomState) -> Objective:
        points, counts = _resample(pickups.for_partition, self.people, random)
        values = l1_values(points, manhattan.PARTITION_SITES, manhattan.PARTITION_SCALE)
        return FacilityLocation(values, elements="ABC", counts=counts)


@dataclass(frozen=True)
class AveragePartition(Partition):
    """The partition experiment without the luck of the draw: every person is the average pickup."""

    def draw(self, pickups: Pickups, random: RandomState) -> Objective:
        values = l1_values(pickups.for_partition, manhattan.PARTITION_SITES, manhattan.PARTITION_SCALE)
        means = {
            S: float(values[:, [site in S for site in "ABC"]].max(axis=1, initial=0).mean())
            for S in subsets("ABC")
        }
        return ValueTable([means], elements="ABC", counts=[self.people])


@dataclass(frozen=True)
class Trap(Instance):
    """Greedy's trap among idle sites: one of A and four idle sites, and one of B, C and three more.

    Of every 19 people, 9 are covered by A or B, 1 by B alone and 9 by C alone. Greedy takes B and
    covers 10, the optimum {A, C} covers 18, and a random basis wastes most of its picks.
    """

    people: int
    uses_pickups = False

    def matroid(self) -> Matroid:
        idle = [f"idle {number}" for number in range(1, 8)]
        return PartitionMatroid([["A", *idle[:4]], ["B", "C", *idle[4:]]], [1, 1])

    def draw(self, pickups: Pickups, random: RandomState) -> Objective:
        large = self.people * 9 // 19
        counts = [large, self.people - 2 * large, large]
        return Coverage(["AB", "B", "C"], elements=self.matroid().elements, counts=counts)

    def describe_data(self, pickups: Pickups) -> str:
        return "an invented instance"


def _resample(pool: manhattan.Points, people: int, random: RandomState) -> tuple[manhattan.Points, list[int]]:
    """Draw with replacement: the points that came up, and how often each did.

    The pool stands in for a month of pickups, so two draws of 10,000 from it should still differ.
    """
    drawn, counts = np.unique(random.randint(len(pool), size=people, dtype=np.int64), return_counts=True)
    return pool[drawn], counts.tolist()
