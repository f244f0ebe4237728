"""A question whose exact law the audit can work out, with what it is for."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, TypeAlias

from dpsubmod import calibrate
from dpsubmod.extensions import EnumeratedExtension
from dpsubmod.files.instance import Instance, parse_instance
from dpsubmod_verify.audit.protocol.messages import Json, Question

CONTINUOUS = ("continuous-greedy", "measured-greedy")
ALGORITHMS = (*CONTINUOUS, "private-greedy", "subsample-greedy")
# These need monotone agents, have no dummies, and return a base.
MONOTONE = ("continuous-greedy", "private-greedy")

# A point y, by the position of each element in the instance.
Heights: TypeAlias = tuple[float, ...]


class Setting(NamedTuple):
    """All that a program's ε₀ may depend on."""

    epsilon: float
    delta: float
    rank: int
    rounds: int

    def reference_epsilon0(self, algorithm: str, accounting: str = "paper") -> float:
        """What our own implementation uses."""
        return calibrate(
            epsilon=self.epsilon, delta=self.delta, algorithm=algorithm, accounting=accounting, rank=self.rank
        ).epsilon0


@dataclass(frozen=True, kw_only=True, eq=False)
class Probe(Question):
    """Inside the audit an element is its position, and n is a dummy.

    Attributes:
        lines: Where the fault lies if the picks are wrong here and right on every simpler probe.
        dummies: False for Algorithm 2 as printed.
        samples: Line 3's s, if the program uses G in place of the exact F.
        guess: A rough value of the program's ε₀, if that is to be fitted.
    """

    name: str
    purpose: str
    lines: tuple[int, ...]
    dummies: bool = True
    samples: int | None = None
    guess: float | None = None
    _values: dict[Heights, float] = field(default_factory=dict, init=False, repr=False)

    def request(self, runs: int) -> Json:
        return super().request(runs) | ({"samples": self.samples} if self.samples else {})

    @property
    def sampled(self) -> bool:
        """Whether G differs from F here. In a single round y is a corner of the cube, where they agree."""
        return self.samples is not None and self.rounds > 1

    @property
    def measured(self) -> bool:
        return self.algorithm == "measured-greedy"

    @property
    def subsampled(self) -> bool:
        return self.algorithm == "subsample-greedy"

    @property
    def monotone(self) -> bool:
        return self.algorithm in MONOTONE

    @property
    def names(self) -> list[str]:
        return list(self.instance["elements"])

    @property
    def rank(self) -> int:
        return self.problem.matroid.rank

    @property
    def people(self) -> int:
        return sum(self.problem.objective.counts)

    @property
    def setting(self) -> Setting:
        return Setting(self.epsilon, self.delta, self.rank, self.rounds)

    @cached_property
    def problem(self) -> Instance:
        return parse_instance(self.instance)

    @cached_property
    def epsilon0(self) -> float:
        return self.guess or self.setting.reference_epsilon0(self.algorithm)

    @cached_property
    def all_values(self) -> list[float]:
        """f(S) for every set S, which is written as a bit mask."""
        masks, named = range(1 << len(self.names)), list(enumerate(self.names))
        return [self.problem.objective({name for u, name in named if mask >> u & 1}) for mask in masks]

    @cached_property
    def set_values(self) -> dict[int, float]:
        """f(S) for each independent set S, which is written as a bit mask."""
        return {
            sum(1 << u for u, name in enumerate(self.names) if name in S): self.problem.objective(S)
            for S in self.problem.matroid.independent_sets()
        }

    @cached_property
    def _extension(self) -> EnumeratedExtension:
        return EnumeratedExtension(self.problem.objective)

    def show_set(self, positions: Iterable[int]) -> str:
        return "{" + ", ".join(sorted(self.names[u] for u in positions)) + "}"

    def F(self, y: Heights) -> float:
        """The exact multilinear extension."""
        if y not in self._values:
            self._values[y] = self._extension.value(dict(zip(self.names, y, strict=True)))
        return self._values[y]
