"""Neighbouring inputs on a small matroid, made from a pool of extreme agents."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from random import Random

from dpsubmod import Matroid, Objective, SetFunctions
from dpsubmod.algorithms.run import Run
from dpsubmod.extensions import EnumeratedExtension, Extension, SampledExtension
from dpsubmod.extensions.sampled import draw_vectors
from dpsubmod.objectives.properties import SetFunction
from dpsubmod.privacy.curve import Budgets, budgets
from dpsubmod_verify.law import Body, CachedExtension, Path, Picks, body_of, one_way_delta, paths
from dpsubmod_verify.law.agents import extreme_agents

# What happens to one agent on the way from the first input to the second.
CHANGES = ("added", "removed", "replaced")


@dataclass(frozen=True, eq=False)
class Setting:
    """All of a run but its agents and ε₀. Gains come from G with `samples` fixed vectors, or else from F."""

    algorithm: str
    matroid: Matroid
    rounds: int
    samples: int | None = None

    def __str__(self) -> str:
        gains = "F" if self.samples is None else f"G with s = {self.samples}"
        return f"n = {len(self.matroid.elements)}, r = {self.matroid.rank}, T = {self.rounds}, {gains}"

    @property
    def monotone(self) -> bool:
        """Whether the algorithm's privacy needs monotone agents."""
        return self.algorithm != "measured-greedy"

    @cached_property
    def pool(self) -> dict[str, SetFunction]:
        """The kinds of agent that inputs are made of."""
        return extreme_agents(self.matroid.elements, monotone=self.monotone)

    def objective(self, counts: Sequence[int]) -> Objective:
        """The input with so many people of each kind."""
        present = [(agent, count) for agent, count in zip(self.pool.values(), counts, strict=True) if count]
        return SetFunctions(
            [agent for agent, _ in present],
            elements=self.matroid.elements,
            monotone=self.monotone,
            counts=[count for _, count in present],
        )

    def alone(self) -> list[tuple[int, ...]]:
        """For each kind of agent, the counts of an input that holds one such agent and nobody else."""
        kinds = range(len(self.pool))
        return [tuple(int(kind == other) for other in kinds) for kind in kinds]

    def extension(self, objective: Objective) -> Extension:
        """F, or G with the same vectors for every input."""
        if self.samples is None:
            return CachedExtension(EnumeratedExtension(objective))
        vectors = draw_vectors(self.samples, len(self.matroid.elements), Random(3))
        return CachedExtension(SampledExtension(objective, vectors))

    def body(self, G: Extension, epsilon0: float) -> Body:
        """The real algorithm with these gains."""
        return body_of(self.algorithm, G, self.matroid, epsilon0=epsilon0, rounds=self.rounds)


@cache
def walk(setting: Setting, counts: tuple[int, ...], epsilon0: float) -> list[Path[Run]]:
    """Every sequence of picks on one input, in an order that is the same for all inputs."""
    return list(paths(setting.body(setting.extension(setting.objective(counts)), epsilon0), rounding=False))


def law_of_picks(setting: Setting, counts: tuple[int, ...], epsilon0: float) -> dict[Picks, float]:
    """The exact probability of each sequence of picks."""
    return {tuple(map(tuple, path.value.picks)): path.probability for path in walk(setting, counts, epsilon0)}


@dataclass(frozen=True)
class Neighbours:
    """Inputs A and B, as counts over the setting's pool, that differ in one person."""

    setting: Setting
    epsilon0: float
    first: tuple[int, ...]
    second: tuple[int, ...]

    @property
    def change(self) -> str:
        """One of `CHANGES`."""
        return {1: "added", -1: "removed", 0: "replaced"}[sum(self.second) - sum(self.first)]

    @property
    def budgets(self) -> Budgets:
        """P and N, for B's scores less A's."""
        budget = budgets(monotone=self.setting.monotone, replace=self.change == "replaced")
        return Budgets(budget.falls, budget.rises) if self.change == "removed" else budget

    @property
    def paths(self) -> Iterator[tuple[Path[Run], Path[Run]]]:
        """Each sequence of picks, under A and under B."""
        A, B = (walk(self.setting, counts, self.epsilon0) for counts in (self.first, self.second))
        return zip(A, B, strict=True)

    @cached_property
    def laws(self) -> list[dict[Picks, float]]:
        """The exact laws of the picks under A and under B."""
        return [law_of_picks(self.setting, counts, self.epsilon0) for counts in (self.first, self.second)]

    def delta(self, epsilon: float) -> float:
        """The exact δ(ε) from A to B."""
        return one_way_delta(self.laws[0], self.laws[1], epsilon)

    def reversed(self) -> "Neighbours":
        """The same pair, with A and B swapped."""
        return Neighbours(self.setting, self.epsilon0, self.second, self.first)

    def describe(self) -> dict[str, object]:
        """The pair in plain values."""
        first, second = (
            {name: count for name, count in zip(self.setting.pool, counts, strict=True) if count}
            for counts in (self.first, self.second)
        )
        labels = {"setting": str(self.setting), "change": self.change, "epsilon0": self.epsilon0}
        return {**labels, "first": first, "second": second}
