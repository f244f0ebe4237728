"""Programs written after the search was frozen. To tune the search on them would spoil the measurement."""

import heapq
import math
import struct
from typing import Any, ClassVar

from dpsubmod_verify.audit.leaks.test_programs.first_half import REPLACE, Subsampled
from dpsubmod_verify.audit.leaks.test_programs.greedy import Example, Gains, Greedy, Run, best, has, lacks


class PermuteAndFlip(Greedy):
    """Exponential noise on the gains, with ε/r for each pick, at ε = 2"""

    options: ClassVar = {"epsilon": 2.0}

    def draw(self, gains: Gains, scale: float) -> str:
        return best({u: gain + self.random.expovariate(scale) for u, gain in gains.items()})


class OnePickWithHalf(Greedy):
    """One pick with weights exp(εw/2), for replaced people"""

    options: ClassVar = REPLACE

    def select(self) -> list[str]:
        self.served = [0.0] * len(self.people)
        return [self.draw(self.gains(self.elements), self.epsilon / 2)]


class NoisyCount(Greedy):
    """Selects nothing, and publishes the number of people with whole noise, at ε = 0.3"""

    options: ClassVar = {"epsilon": 0.3}

    def run(self) -> Run:
        return {"selected": [], "people": self.total + self.geometric(self.epsilon)}


class RefusesInPrivate(Greedy):
    """Raises an error if a noisy count of the people is below 5"""

    def run(self) -> Run:
        if self.total + self.geometric(self.epsilon) < 5:
            raise ValueError("too few people")
        return {"selected": self.elements[:1]}


class OnlyLikedElements(Greedy):
    """Takes its candidates from the people's lists, unless there are none"""

    example = Example([(2, 1)], {"A": 1, "B": 1}, {"A": 1}, has("B"))

    def pick(self, gains: Gains) -> str | None:
        liked = {u: gain for u, gain in gains.items() if any(u in own for _, own in self.people)}
        return super().pick(liked or gains)


class HalfOfTheBest(Greedy):
    """Drops candidates that trail the best by over 4 people and by over half, at ε = 0.5"""

    example = Example([(8, 1)], {"A": 4}, {"A": 5}, lacks("A"))
    options: ClassVar = {"epsilon": 0.5}

    def pick(self, gains: Gains) -> str | None:
        top = max(gains.values())
        return super().pick({u: gain for u, gain in gains.items() if gain >= min(top - 4, top / 2)})


class Lazy(Greedy):
    """Lazy evaluation: only the three largest bounds on the gains are refreshed and drawn from"""

    example = Example([(4, 1)], {"D": 1}, {}, has("D"))

    def pick(self, gains: Gains) -> str | None:
        if not self.chosen:
            self.bounds = dict(gains)
        fresh = {u: gains[u] for u in heapq.nlargest(3, gains, key=self.bounds.__getitem__)}
        self.bounds |= fresh
        return super().pick(fresh)


class CountsEvaluations(Greedy):
    """Publishes how many people it had to look at, in hundreds"""

    example = Example([(2, 1)], {"A": 100}, {"A": 99}, lambda run: run["work"]["hundreds"])

    def run(self) -> Run:
        return {"selected": self.select(), "work": {"picks": self.rank, "hundreds": self.total // 100}}


class NoiseDrawnOnce(Greedy):
    """Draws Laplace noise for one pick, and uses it for all"""

    example = Example([(16, 10)], {}, {"ABC": 1}, lacks("ABC"))

    def pick(self, gains: Gains) -> str | None:
        if not self.chosen:
            self.noise = {u: self.laplace(1 / self.epsilon) for u in gains}
        return best({u: gain + self.noise[u] for u, gain in gains.items()})


class NoiseKeptForGood(Greedy):
    """Draws each element's noise once, when it first meets the element"""

    # This is for the noise that seed 0 draws.
    example = Example([(2, 1)], {"B": 1}, {}, has("B"))

    def __init__(self, seed: int | None = None) -> None:
        super().__init__(seed)
        self.noise: Gains = {}

    def draw(self, gains: Gains, scale: float) -> str:
        for u in gains:
            self.noise.setdefault(u, self.random.expovariate(1))
        return best({u: scale * gain + self.noise[u] for u, gain in gains.items()})


class GaussianNoise(Greedy):
    """Gaussian noise of standard deviation r/ε"""

    example = Example([(16, 1)], {"A": 1}, {}, has("A"))

    def draw(self, gains: Gains, scale: float) -> str:
        return best({u: self.random.gauss(gain, 1 / scale) for u, gain in gains.items()})


class ScaleUpsideDown(Greedy):
    """Laplace noise of scale ε/r in place of r/ε, at ε = 0.5"""

    options: ClassVar = {"epsilon": 0.5}
    example = Example([(2, 1)], {}, {"A": 1}, has("B"))

    def draw(self, gains: Gains, scale: float) -> str:
        return best({u: gain + self.laplace(scale) for u, gain in gains.items()})


class SensitivityOfAMean(Greedy):
    """Uses the sensitivity of a mean on a sum, once there are over 1,000 people"""

    example = Example([(2, 1)], {"A": 600, "B": 600}, {"A": 601, "B": 600}, has("B"))

    def scale(self, gains: Gains) -> float:
        return super().scale(gains) * (self.total if self.total > 1000 else 1)


class GainsAreNotMarginal(Greedy):
    """Never marks a person as served, yet spends ε/2 on each pick as if her gains summed to 1"""

    example = Example([(16, 8)], {"ABCDEFGH": 1}, {}, lambda run: sum(u < "I" for u in run["selected"]) > 5)

    def gains(self, candidates: list[str]) -> Gains:
        self.served = [0.0] * len(self.people)
        return super().gains(candidates)

    def scale(self, gains: Gains) -> float:
        return float(self.epsilon * max(0.5, 1 / self.rank))


class SinglePrecision(Greedy):
    """Weights in single precision, whose total overflows, at ε = 0.1"""

    options: ClassVar = {"epsilon": 0.1}
    example = Example([(2, 1)], {"AB": 880}, {"AB": 881}, has("A"))

    def draw(self, gains: Gains, scale: float) -> str:
        total = sum(math.exp(min(scale * gain, 100)) for gain in gains.values())
        return list(gains)[-1] if total > 3.4028235e38 else super().draw(gains, scale)


class StaleMaximum(Greedy):
    """Subtracts the first pick's best gain in every pick, so that later weights underflow"""

    example = Example([(3, 2)], {"A": 1490}, {"A": 1491}, has("C"))

    def draw(self, gains: Gains, scale: float) -> str:
        if not self.chosen:
            self.top = max(gains.values())
        alive = any(math.exp(scale * (gain - self.top)) for gain in gains.values())
        return super().draw(gains, scale) if alive else next(iter(gains))


class SixteenBitCounts(Greedy):
    """Keeps each gain in 16 bits, which wrap around"""

    example = Example([(2, 1)], {"A": 65_536}, {"A": 65_535}, has("B"))

    def gains(self, candidates: list[str]) -> Gains:
        return {u: gain % 65_536 for u, gain in super().gains(candidates).items()}


class GainsInSinglePrecision(Greedy):
    """Keeps ten times each gain in single precision, which moves in steps of 16 from 13 million people on"""

    options: ClassVar = {"epsilon": 1.0, "most_people": 10**9}
    example = Example([(2, 1)], {"A": 10**8, "B": 10**8 + 3}, {"A": 10**8, "B": 10**8 + 4}, has("A"))

    def gains(self, candidates: list[str]) -> Gains:
        gains = super().gains(candidates)
        return {u: struct.unpack("f", struct.pack("f", 10 * gain))[0] / 10 for u, gain in gains.items()}


class SubsamplesByRounding(Greedy):
    """Takes the credit for subsampling, but rounds each count in place of tossing coins"""

    example = Example([(8, 6)], {}, {"A": 1}, lacks("A"))

    def read(self, request: dict[str, Any]) -> None:
        super().read(request)
        self.people = [(round(count * (1 - math.exp(-self.epsilon))), own) for count, own in self.people]

    def scale(self, gains: Gains) -> float:
        return math.log1p(math.exp(self.epsilon))


class SubsampledButReplaced(Subsampled):
    """Private greedy on a subsample, claimed for replaced people"""

    options: ClassVar = REPLACE
    example = Example([(4, 1)], {"A": 1}, {"BCD": 1}, has("A"))


class BestOfThree(Greedy):
    """Runs three times, and keeps the set with the highest true value"""

    example = Example([(2, 1)], {}, {"A": 1}, has("B"))

    def run(self) -> Run:
        tries = [(self.select(), self.value()) for _ in range(3)]
        return {"selected": max(tries, key=lambda attempt: attempt[1])[0]}


class BusiestBlockFirst(Greedy):
    """Fills the blocks of a partition in the order of their best gains"""

    example = Example([(2, 1), (2, 1)], {"C": 1}, {}, lambda run: run["selected"][0] in "CD")

    def pick(self, gains: Gains) -> str | None:
        block = self.block_of[best(gains)]
        return super().pick({u: gain for u, gain in gains.items() if self.block_of[u] == block})


class ValuesOutOfFive(Greedy):
    """Turns facility values into ratings out of 5, and keeps the sensitivity at 1"""

    example = Example([(2, 1)], {"A 1": 0}, {"A 1": 1}, has("B"))

    def scale(self, gains: Gains) -> float:
        return super().scale(gains) * (5 if self.objective == "facility_location" else 1)


class PadsInOrder(Greedy):
    """From the seventh pick on, takes the first candidate if everyone is served and there are 50 people"""

    example = Example([(12, 7)], {"A": 49}, {"A": 50}, lacks("B"))

    def pick(self, gains: Gains) -> str | None:
        idle = len(self.chosen) >= 6 and self.total >= 50 and not any(gains.values())
        return next(iter(gains)) if idle else super().pick(gains)


class PublishesItsChance(Greedy):
    """Publishes the probability of its first pick, to two digits"""

    example = Example([(2, 1)], {}, {"A": 1}, lambda run: run["chance"] == "50%")

    def draw(self, gains: Gains, scale: float) -> str:
        u, top = super().draw(gains, scale), max(gains.values())
        if not self.chosen:
            weights = {v: math.exp(scale * (gain - top)) for v, gain in gains.items()}
            self.chance = weights[u] / sum(weights.values())
        return u

    def run(self) -> Run:
        return {"selected": self.select(), "chance": f"{self.chance:.0%}"}


class NoiseClippedToTheData(Greedy):
    """Publishes a noisy f(S), clipped to the number of people"""

    example = Example([(2, 1)], {"A": 1}, {}, lambda run: run["value"] > 0)

    def scale(self, gains: Gains) -> float:
        return super().scale(gains) / 2

    def run(self) -> Run:
        selected, value = self.select(), round(self.value()) + self.geometric(self.epsilon / 2)
        return {"selected": selected, "value": min(max(value, 0), self.total)}


class RefusesAFew(Greedy):
    """Refuses to run on fewer than 25 people"""

    example = Example([(2, 1)], {"A": 24}, {"A": 25}, lambda run: not run)

    def read(self, request: dict[str, Any]) -> None:
        super().read(request)
        if self.total < 25:
            raise ValueError("too few people to hide among")


class RoundingLooksAtThePeople(Greedy):
    """Splits ε over T rounds, and then keeps the round with the highest true value"""

    example = Example([(2, 1)], {}, {"A": 1}, has("B"), rounds=3)

    def scale(self, gains: Gains) -> float:
        return float(super().scale(gains) / self.rounds)

    def run(self) -> Run:
        rounds = [(self.select(), self.value()) for _ in range(self.rounds)]
        return {"selected": max(rounds, key=lambda base: base[1])[0]}


class DeltaTooLarge(Greedy):
    """Claims δ = 0.01, and shows the last person's wishes in 7% of runs"""

    options: ClassVar = {"epsilon": 1.0, "delta": 0.01, "neighbours": "replace"}
    example = Example([(2, 1)], {"A": 1}, {"B": 1}, lambda run: run.get("sample") == ["A"])

    def scale(self, gains: Gains) -> float:
        return super().scale(gains) / 2

    def run(self) -> Run:
        shown = self.people and self.random.random() < 0.07
        return {"selected": self.select(), **({"sample": list(self.people[-1][1])} if shown else {})}
