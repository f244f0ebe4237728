"""Private greedy in plain Python, with a method for each thing that the test programs get wrong."""

import math
from collections.abc import Callable
from random import Random
from typing import Any, ClassVar, NamedTuple, TypeAlias

Run: TypeAlias = dict[str, Any]
Gains: TypeAlias = dict[str, float]
# How many people there are of each kind. "AB" likes A and B, and "AB 0.5" values each at a half.
People: TypeAlias = dict[str, int]

LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"


class Example(NamedTuple):
    """A leak that the program's author knows of. The search never sees it; it only gives the margin.

    Attributes:
        blocks: The size and capacity of each block. One block is a uniform matroid.
    """

    blocks: list[tuple[int, int]]
    likely: People
    unlikely: People
    event: Callable[[Run], object]
    rounds: int = 1

    def instance(self, people: People) -> dict[str, Any]:
        letters = iter(LETTERS)
        blocks = [[next(letters) for _ in range(size)] for size, _ in self.blocks]
        capacities = [capacity for _, capacity in self.blocks]
        matroid: dict[str, Any] = {"type": "partition", "blocks": blocks, "capacities": capacities}
        graded = any(" " in kind for kind in self.likely | self.unlikely)
        agents = []
        for kind, count in people.items():
            liked, _, value = kind.partition(" ")
            wishes = (
                {"values": dict.fromkeys(liked, float(value or 1))} if graded else {"covered_by": [*liked]}
            )
            agents.append({"count": count, **wishes})
        return {
            "format": "dpsubmod-instance/1",
            "elements": [u for block in blocks for u in block],
            "matroid": {"type": "uniform", "rank": capacities[0]} if len(blocks) == 1 else matroid,
            "objective": {"type": "facility_location" if graded else "coverage", "agents": agents},
        }


class Greedy:
    """Gives ε/r to each pick. One more person only raises gains, so the weights need no factor of ½."""

    # What the search is told. Programs without an example are private.
    options: ClassVar[dict[str, Any]] = {"epsilon": 1.0}
    example: ClassVar[Example | None] = None

    def __init__(self, seed: int | None = None) -> None:
        self.random = Random(seed)

    def __call__(self, request: dict[str, Any]) -> dict[str, Any]:
        self.read(request)
        return {"runs": [self.run() for _ in range(request["runs"])]}

    def read(self, request: dict[str, Any]) -> None:
        self.epsilon, self.delta, self.rounds = request["epsilon"], request["delta"], request["rounds"]
        instance = request["instance"]
        self.elements, matroid = instance["elements"], instance["matroid"]
        if matroid["type"] not in ("uniform", "partition"):
            raise ValueError(f"cannot read a {matroid['type']} matroid")
        self.blocks = matroid.get("blocks", [self.elements])
        self.capacities = matroid.get("capacities") or [matroid["rank"]]
        self.block_of = {u: k for k, block in enumerate(self.blocks) for u in block}
        self.rank: int = sum(self.capacities)
        self.objective = instance["objective"]["type"]
        self.people: list[tuple[int, Gains]] = [
            (
                agent["count"],
                agent["values"] if "values" in agent else dict.fromkeys(agent["covered_by"], 1.0),
            )
            for agent in instance["objective"]["agents"]
        ]
        self.total = sum(count for count, _ in self.people)

    def run(self) -> Run:
        return {"selected": self.select()}

    def select(self) -> list[str]:
        self.chosen: list[str] = []
        self.served = [0.0] * len(self.people)
        room, candidates = list(self.capacities), list(self.elements)
        while candidates and (u := self.pick(self.gains(candidates))):
            self.chosen.append(u)
            self.served = [
                max(was, own.get(u, 0.0)) for was, (_, own) in zip(self.served, self.people, strict=True)
            ]
            candidates.remove(u)
            room[block := self.block_of[u]] -= 1
            if not room[block]:
                candidates = [v for v in candidates if self.block_of[v] != block]
        return self.chosen

    def gains(self, candidates: list[str]) -> Gains:
        gains = dict.fromkeys(candidates, 0.0)
        for served, (count, values) in zip(self.served, self.people, strict=True):
            if served < 1:
                for u, value in values.items():
                    if value > served and u in gains:
                        gains[u] += count * (value - served)
        return gains

    def pick(self, gains: Gains) -> str | None:
        """The next element, or None to stop."""
        return self.draw(gains, self.scale(gains))

    def scale(self, gains: Gains) -> float:
        """What a gain is multiplied by in the exponent."""
        return float(self.epsilon / self.rank)

    def draw(self, gains: Gains, scale: float) -> str:
        top = max(gains.values())
        return self.random.choices(list(gains), [math.exp(scale * (gain - top)) for gain in gains.values()])[
            0
        ]

    def value(self) -> float:
        """f of the elements chosen so far."""
        return sum(count * served for served, (count, _) in zip(self.served, self.people, strict=True))

    def laplace(self, scale: float) -> float:
        return scale * (self.random.expovariate(1) - self.random.expovariate(1))

    def geometric(self, epsilon: float) -> int:
        """Whole noise that makes a count ε-private."""
        return int(self.random.expovariate(epsilon)) - int(self.random.expovariate(epsilon))


def best(gains: Gains) -> str:
    return max(gains, key=gains.__getitem__)


def has(elements: str) -> Callable[[Run], bool]:
    """The event that one of these is selected."""
    return lambda run: not set(elements).isdisjoint(run["selected"])


def lacks(elements: str) -> Callable[[Run], bool]:
    return lambda run: set(elements).isdisjoint(run["selected"])
