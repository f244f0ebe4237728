"""What a teacher's seed decides: each assignment's numbers, its files, and the answers to them.

The package works the answers out, and the model solutions do not use it for that. So when a solution gets
full marks, two methods have agreed.
"""

import hashlib
import json
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from random import Random

import dpsubmod
from course.handouts.marking import Json, random_town, small_instance
from dpsubmod.files.instance import parse_instance
from dpsubmod_verify.law import exact_law
from dpsubmod_verify.teaching.proofs import LoneAgent


@dataclass(frozen=True)
class Variant:
    """Students see the `numbers` in their notebook, and the `instances` as files. They see no `answers`."""

    numbers: Json
    answers: Json
    instances: dict[str, Json] = field(default_factory=dict)

    @property
    def label(self) -> str:
        """Stands in the notebook, so that it is never marked with another variant's answers."""
        return hashlib.sha256(json.dumps([self.numbers, self.instances]).encode()).hexdigest()[:8]


def variant(assignment: int, seed: str) -> Variant:
    coins = Random(f"{seed}/{assignment}")
    made = _MAKERS[assignment - 1](coins)
    return Variant(made.numbers, made.answers | {"unseen": coins.randrange(10**3, 10**9)}, made.instances)


def _joined(instance: Json, agent: Json) -> Json:
    objective = instance["objective"]
    return instance | {"objective": objective | {"agents": [*objective["agents"], agent]}}


def _greedy(coins: Random) -> Variant:
    town = random_town(coins.random(), sites=30, rank=5, most=900)
    read = parse_instance(town)
    f, matroid = read.objective, read.matroid
    (picks,) = dpsubmod.greedy(f, matroid).picks
    site = coins.choice([u for u in matroid.elements if u not in picks])
    # Each newcomer adds 1 to that site's gain at every pick, and nothing to any other's.
    behind = min(
        f([*picks[:k], u]) - f([*picks[:k], site])
        for k, u in enumerate(picks)
        if site in matroid.addable(picks[:k])
    )
    if abs(behind - round(behind)) < 1e-6:  # The answer would depend on how greedy breaks a tie.
        return _greedy(coins)
    return Variant({"site": site}, {"newcomers": math.ceil(behind)}, {"town.json": town})


def _private_greedy(coins: Random) -> Variant:
    village = random_town(coins.random(), sites=6, rank=3, most=12)
    epsilon = coins.randint(30, 95) / 100
    newcomer = {
        "values": {u: coins.randint(3, 10) / 10 for u in sorted(coins.sample(village["elements"], 2))}
    }
    without, with_her = (
        exact_law(read.objective, read.matroid, algorithm="private-greedy", epsilon0=epsilon / 3).picks
        for read in map(parse_instance, [village, _joined(village, newcomer)])
    )
    loss = max(abs(math.log(without[run] / with_her[run])) for run in without)
    return Variant(
        {"epsilon": epsilon, "newcomer": newcomer}, {"worst_loss": loss}, {"village.json": village}
    )


def _continuous_greedy(coins: Random) -> Variant:
    sites, rank, optimum = coins.randint(40, 90), coins.randint(3, 6), 1000 * coins.randint(150, 900)
    epsilon = coins.randint(5, 10) / 10
    epsilon0 = dpsubmod.calibrate(epsilon=epsilon, delta=1e-6, accounting="paper").epsilon0

    def promise(T: int) -> float:
        return (1 - (1 + 1 / T) ** -T) * optimum - 2 * rank * T * math.log(sites) / epsilon0

    best = max(range(1, 100), key=promise)
    return Variant(
        {"sites": sites, "rank": rank, "optimum": optimum, "epsilon": epsilon},
        {"best_rounds": best, "promised": promise(best)},
        {"city.json": random_town(coins.random(), sites=sites, rank=rank, most=5000)},
    )


def _leaks(coins: Random) -> Variant:
    sites, quorum, nearest = coins.randint(60, 200), coins.randint(3, 12), 10 * coins.randint(3, 30)
    rank, share = sites - coins.randint(2, 20), coins.choice([0.6, 0.7, 0.75, 0.8])
    epsilon0 = dpsubmod.calibrate(epsilon=1, delta=1e-6, accounting="paper").epsilon0
    without, with_her = LoneAgent(sites, rank=rank, covering=1).laws(epsilon0=epsilon0)

    def one_more_for_a(rank: int, count: int, rivals: int) -> list[Json]:
        first = small_instance("AB", rank, [{"values": {"A": 1}, "count": count}])
        first = _joined(first, {"values": {"B": 1}, "count": rivals}) if rivals else first
        return [first, _joined(first, {"values": {"A": 1}})]

    attacks = [
        one_more_for_a(1, quorum - 1, 0),
        one_more_for_a(2, 1, 2),
        one_more_for_a(2, nearest // 2 - 1, 0),
    ]
    return Variant(
        {"sites": sites, "rank": rank, "quorum": quorum, "nearest": nearest, "share": share},
        {"passed_over_loss": math.log(without[None] / with_her[None]), "attacks": attacks},
    )


_MAKERS: list[Callable[[Random], Variant]] = [_greedy, _private_greedy, _continuous_greedy, _leaks]
