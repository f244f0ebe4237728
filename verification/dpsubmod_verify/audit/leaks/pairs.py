"""What is claimed, and two inputs that put it to the test."""

import json
import math
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from dpsubmod import InputError
from dpsubmod.files.instance import parse_instance
from dpsubmod.files.objective_json import AGENT_FIELD
from dpsubmod.privacy.accounting import NEIGHBOURS
from dpsubmod.validation import finite_number, flag, one_of, positive_number, show
from dpsubmod_verify.audit.protocol.messages import Json
from dpsubmod_verify.audit.protocol.neighbours import require_neighbours, without_people

# Showing a larger loss than this would take billions of runs.
LARGEST_EPSILON = 20


@dataclass(frozen=True, kw_only=True)
class Claim:
    """That the program, asked for `algorithm` at (ε, δ), is (ε, δ)-private for these neighbours.

    Attributes:
        unordered: Whether the order of "selected" is kept secret.
    """

    algorithm: str
    epsilon: float
    delta: float
    neighbours: str
    unordered: bool

    def __post_init__(self) -> None:
        if positive_number(self.epsilon, "epsilon") > LARGEST_EPSILON:
            raise InputError(f"epsilon must be at most {LARGEST_EPSILON}, not {self.epsilon!r}")
        if not 0 <= finite_number(self.delta, "delta") < 1:
            raise InputError(f"delta must be in [0, 1), not {self.delta!r}")
        if not isinstance(self.algorithm, str):
            raise InputError(f"the algorithm must be a name, not {show(self.algorithm)}")
        one_of(self.neighbours, "neighbours", NEIGHBOURS)
        # NumPy's numbers would not go into a request.
        for name, kind in (("epsilon", float), ("delta", float)):
            object.__setattr__(self, name, kind(getattr(self, name)))
        object.__setattr__(self, "unordered", flag(self.unordered, "unordered"))

    @property
    def ratio(self) -> float:
        return math.exp(self.epsilon)


@dataclass(frozen=True)
class Case:
    """One input: an instance as JSON text, so that equal inputs share their runs, and T."""

    text: str
    rounds: int

    @cached_property
    def instance(self) -> Json:
        return dict(json.loads(self.text))

    @cached_property
    def people(self) -> Counter[str]:
        """How many people there are of each kind, a kind being an agent's field as JSON text."""
        objective = self.instance["objective"]
        people: Counter[str] = Counter()
        for agent in objective["agents"]:
            people[json.dumps(agent[AGENT_FIELD[objective["type"]]])] += agent["count"]
        return people

    @cached_property
    def rank(self) -> int:
        return parse_instance(without_people(self.instance)).matroid.rank

    @cached_property
    def extent(self) -> tuple[int, ...]:
        """The ways in which an input can be large. Trying every set is slowest at a middle rank."""
        return self.rank, len(self.instance["elements"]) - self.rank, self.people.total(), self.rounds


class Pair(NamedTuple):
    """Two neighbours."""

    first: Case
    second: Case

    @property
    def differs(self) -> bool:
        """Two people who differ may be written alike, as when a type has no room for their values."""
        return self.first.people != self.second.people

    def reversed(self) -> "Pair":
        return Pair(self.second, self.first)

    def groups(self) -> list[tuple[str, ...]]:
        """The elements named by the person whom only one side has, for each side, and by all the others."""
        first, second = (case.people for case in self)
        texts = ("".join(people) for people in (first - second, second - first, first & second))
        elements = self.first.instance["elements"]
        return [tuple(u for u in elements if json.dumps(u) in text) for text in texts]


def checked_pair(first: object, second: object, neighbours: str, rounds: int) -> Pair:
    """The user's own instances, if they are neighbours."""
    require_neighbours(first, second, neighbours)
    return Pair(*(_case(first, document, rounds) for document in (first, second)))


def _case(model: Any, document: Any, rounds: int) -> Case:
    """The agents of `document` in the public part of `model`, so that not even a description differs."""
    agents = [agent | {"count": int(agent.get("count", 1))} for agent in document["objective"]["agents"]]
    instance = {key: model[key] for key in ("format", "elements", "matroid")}
    return Case(json.dumps(instance | {"objective": model["objective"] | {"agents": agents}}), rounds)
