"""The programs that the search was developed against. Each docstring is a row of the manual's table."""

import math
from typing import Any, ClassVar

import numpy as np

from dpsubmod_verify.audit.leaks.test_programs.greedy import Example, Gains, Greedy, Run, best, has, lacks

REPLACE = {"epsilon": 1.0, "neighbours": "replace"}


class Basic(Greedy):
    """Private greedy with ε/r for each pick"""


class Subsampled(Greedy):
    """Private greedy on a subsample"""

    def read(self, request: dict[str, Any]) -> None:
        super().read(request)
        self.everyone, self.coins = self.people, np.random.default_rng(self.random.getrandbits(64))

    def select(self) -> list[str]:
        keep = 1 - math.exp(-self.epsilon)
        self.people = [(self.coins.binomial(count, keep), values) for count, values in self.everyone]
        return super().select()

    def scale(self, gains: Gains) -> float:
        return math.log1p(math.exp(self.epsilon))


class Parity(Greedy):
    """Randomised response on whether the number of people is odd, so that every pair loses exactly ε"""

    def run(self) -> Run:
        lie = self.random.random() < 1 / (1 + math.exp(self.epsilon))
        return {"selected": [self.elements[(self.total + lie) % 2]]}


class UsesItsDelta(Parity):
    """The same, but with probability δ = 0.05 it publishes the number of people"""

    options: ClassVar = {"epsilon": 0.5, "delta": 0.05}

    def run(self) -> Run:
        return {"selected": [], "people": self.total} if self.random.random() < self.delta else super().run()


class WholeEpsilon(Greedy):
    """The whole ε on each pick, with weights exp(εw/2)"""

    example = Example([(16, 11)], {}, {"AB": 1}, lacks("AB"))

    def scale(self, gains: Gains) -> float:
        return float(self.epsilon / 2)


class WholeEpsilonNoHalf(Greedy):
    """The whole ε on each pick, with weights exp(εw)"""

    example = Example([(16, 13)], {}, {"A": 1}, lacks("A"))

    def scale(self, gains: Gains) -> float:
        return float(self.epsilon)


class NoNoiseOnTies(Greedy):
    """Takes the first candidate when all gains are equal"""

    example = Example([(2, 1)], {"B": 1}, {}, has("B"))

    def pick(self, gains: Gains) -> str | None:
        return best(gains) if len(set(gains.values())) == 1 else super().pick(gains)


class StopsEarly(Greedy):
    """Stops when no candidate has a gain"""

    example = Example([(2, 1)], {}, {"A": 1}, lacks("AB"))

    def pick(self, gains: Gains) -> str | None:
        return super().pick(gains) if any(gains.values()) else None


class Shortlist(Greedy):
    """Draws among the best 12 candidates"""

    example = Example([(13, 1)], {"M": 1}, {}, has("M"))

    def pick(self, gains: Gains) -> str | None:
        return super().pick({u: gains[u] for u in sorted(gains, key=lambda u: -gains[u])[:12]})


class SensitivityFromData(Greedy):
    """Takes the largest value in the data for the sensitivity"""

    example = Example([(2, 1)], {"A 0.01": 10, "B 1": 1}, {"A 0.01": 10}, has("B"))

    def scale(self, gains: Gains) -> float:
        return super().scale(gains) / max((v for _, own in self.people for v in own.values()), default=1)


class SlightlyLoud(Greedy):
    """Weights exp(1.5εw/r)"""

    example = Example([(8, 1)], {"A": 1}, {}, has("A"))

    def scale(self, gains: Gains) -> float:
        return 1.5 * super().scale(gains)


class NoHalfUnderReplacement(Greedy):
    """Leaves out the factor ½, though people are replaced"""

    options: ClassVar = REPLACE
    example = Example([(3, 1)], {"A": 1}, {"BC": 1}, has("A"))


class Overflow(Greedy):
    """Weights that overflow, so that the last candidate wins"""

    example = Example([(3, 1)], {"AB": 710}, {"AB": 709}, has("C"))

    def draw(self, gains: Gains, scale: float) -> str:
        return list(gains)[-1] if scale * max(gains.values()) > 709.78 else super().draw(gains, scale)


class OverflowRaises(Greedy):
    """Weights that overflow and raise an error"""

    example = Example([(2, 1)], {"A": 710}, {"A": 709}, lambda run: not run)

    def draw(self, gains: Gains, scale: float) -> str:
        return self.random.choices(list(gains), [math.exp(scale * gain) for gain in gains.values()])[0]


class TrustsACrowd(Greedy):
    """Uses no noise from 25,000 people on"""

    example = Example([(2, 1)], {"AB": 24_999}, {"AB": 25_000}, has("B"))

    def pick(self, gains: Gains) -> str | None:
        return best(gains) if self.total >= 25_000 else super().pick(gains)


class SmallCellsSuppressed(Greedy):
    """Counts a gain below 20 as zero"""

    example = Example([(2, 1)], {"A": 19}, {"A": 20}, has("B"))

    def gains(self, candidates: list[str]) -> Gains:
        return {u: gain * (gain >= 20) for u, gain in super().gains(candidates).items()}


class SortedByPopularity(Greedy):
    """Lists the set with the most popular element first"""

    example = Example([(2, 2)], {}, {"B": 1}, lambda run: run["selected"][0] == "A")

    def run(self) -> Run:
        return {
            "selected": sorted(self.select(), key=lambda u: -sum(c for c, own in self.people if u in own))
        }


class PublishesValue(Greedy):
    """Publishes f(S), with noise for a second ε"""

    example = Example([(8, 1)], {"A": 1}, {}, lambda run: "A" in run["selected"] and run["value"] >= 1)

    def run(self) -> Run:
        return {"selected": self.select(), "value": round(self.value()) + self.geometric(self.epsilon)}


class LowBits(Greedy):
    """Publishes the number of people with Laplace noise in floating point, and splits ε for it"""

    example = Example([(2, 1)], {}, {"A": 1}, lambda run: run["people"] * 2**53 % 1)

    def scale(self, gains: Gains) -> float:
        return super().scale(gains) / 2

    def run(self) -> Run:
        noise = self.random.choice((-2, 2)) / self.epsilon * math.log(1 - self.random.random())
        return {"selected": self.select(), "people": self.total + noise}


class OneNoiseForAllScores(Greedy):
    """Publishes every first gain, with one draw of noise added to all"""

    example = Example([(2, 1)], {"A": 1}, {}, lambda run: run["scores"]["A"] > run["scores"]["B"])

    def run(self) -> Run:
        noise = self.geometric(self.epsilon / 100)
        scores = {u: noise + sum(c * own.get(u, 0) for c, own in self.people) for u in self.elements}
        return {"selected": self.select(), "scores": scores}


class WarnsOfFewPeople(Greedy):
    """Adds a warning below 300 people, beside a count that has due noise"""

    example = Example([(2, 1)], {"A": 299}, {"A": 300}, lambda run: "warning" in run)

    def scale(self, gains: Gains) -> float:
        return super().scale(gains) / 2

    def run(self) -> Run:
        run = {"selected": self.select(), "people": self.total + self.geometric(self.epsilon / 2)}
        return run | {"warning": "too few people"} if self.total < 300 else run


class BudgetForTenPicks(Greedy):
    """Has noise for ten picks, and makes any later ones greedily"""

    example = Example([(16, 11)], {}, {"P": 1}, lacks("P"))

    def pick(self, gains: Gains) -> str | None:
        return best(gains) if len(self.chosen) >= 10 else super().pick(gains)


class EachBlockItsOwnBudget(Greedy):
    """Gives the whole ε to each block of a partition, and counts a person in each"""

    example = Example([(2, 1)] * 3, {}, {"ACE": 1}, lacks("ACE"))

    def gains(self, candidates: list[str]) -> Gains:
        block = [u for u in candidates if self.block_of[u] == self.block_of[candidates[0]]]
        if not any(self.block_of[u] == self.block_of[block[0]] for u in self.chosen):
            self.served = [0.0] * len(self.people)
        return super().gains(block)

    def scale(self, gains: Gains) -> float:
        return float(self.epsilon / self.capacities[self.block_of[next(iter(gains))]])


class SometimesExact(Greedy):
    """Skips the noise in one run out of twelve, and says so"""

    example = Example([(2, 1)], {"B": 1}, {}, lambda run: run["exact"] and "B" in run["selected"])

    def run(self) -> Run:
        self.exact = self.random.random() < 1 / 12
        return {"selected": self.select(), "exact": self.exact}

    def pick(self, gains: Gains) -> str | None:
        return best(gains) if self.exact else super().pick(gains)


class SeedsEachRequest(Greedy):
    """Begins each request with the same seed"""

    example = Example([(2, 1)], {"A": 1}, {}, has("A"))

    def read(self, request: dict[str, Any]) -> None:
        super().read(request)
        self.random.seed(42)


class EpsilonForEachRound(Greedy):
    """Spends ε in each of T rounds, and publishes all the picks"""

    example = Example([(2, 1)], {}, {"A": 1}, lambda run: run["picks"].count(["A"]) <= 2, rounds=5)

    def run(self) -> Run:
        picks = [self.select() for _ in range(self.rounds)]
        return {"selected": self.random.choice(picks), "picks": picks}


class BoundedNoise(Greedy):
    """Adds uniform noise to the gains, at ε = 0.1"""

    options: ClassVar = {"epsilon": 0.1}
    example = Example([(16, 1)], {"A": 1}, {}, has("A"))

    def pick(self, gains: Gains) -> str | None:
        width = 1 / self.scale(gains)
        return best({u: gain + width * self.random.random() for u, gain in gains.items()})
