"""Known ways to go wrong. They play no part in the verdict: they only explain a failure that they fit."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar, TypeAlias

import numpy as np

from dpsubmod_verify.audit.conformance.checks.chain import Rule, State
from dpsubmod_verify.audit.conformance.probes.probe import Heights, Probe


class NoHalf(Rule):
    """the exponent is ε₀·w, without the ½ (a doubled ε₀ looks the same)"""

    lines = (11,)

    def epsilon0(self) -> float:
        return 2 * super().epsilon0()


class PermuteAndFlip(Rule):
    """the picks come from permute-and-flip (noisy max with exponential noise, where Gumbel noise is due)"""

    lines = (11,)

    def chances(self, exponents: Sequence[float]) -> Sequence[float]:
        # u's turn comes at a uniform time t; it wins if its coin is heads and no earlier one is.
        heads = np.exp(np.array(exponents) - max(exponents))
        nodes, weights = np.polynomial.legendre.leggauss(len(heads))
        tails = 1 - np.outer((nodes + 1) / 2, heads)
        return list(heads * (weights / 2 @ (tails.prod(axis=1, keepdims=True) / tails)))


class LaplaceMax(Rule):
    """the picks come from noisy max with Laplace noise, where Gumbel noise is due"""

    lines = (11,)

    def chances(self, exponents: Sequence[float]) -> Sequence[float]:
        # Integrate, over the winning value, one candidate's density times the others' distribution functions.
        noise = np.linspace(-8, 16, 1201)[:, np.newaxis] + max(exponents) - np.array(exponents)
        density = np.exp(-abs(noise)) / 2
        below = np.where(noise < 0, density, 1 - density)
        wins = (density / below * below.prod(axis=1, keepdims=True)).sum(axis=0)
        return list(wins / wins.sum())


class NextCandidate(Rule):
    """the sampler returns the candidate after the one that it drew, and the last stays the last"""

    lines = (11,)
    shift, wraps = 1, False

    def chances(self, exponents: Sequence[float]) -> Sequence[float]:
        count = len(exponents)
        shifted = [0.0] * count
        for drawn, chance in enumerate(super().chances(exponents)):
            returned = drawn + self.shift
            shifted[returned % count if self.wraps else min(max(returned, 0), count - 1)] += chance
        return shifted


class NextCandidateWrapping(NextCandidate):
    """the sampler returns the candidate after the one that it drew, and the last becomes the first"""

    wraps = True


class PreviousCandidate(NextCandidate):
    """the sampler returns the candidate before the one that it drew, and the first stays the first"""

    shift = -1


class PreviousCandidateWrapping(NextCandidate):
    """the sampler returns the candidate before the one that it drew, and the first becomes the last"""

    shift, wraps = -1, True


class NoNoise(Rule):
    """the first of the best candidates always wins"""

    lines = (11,)

    def chances(self, exponents: Sequence[float]) -> Sequence[float]:
        best = exponents.index(max(exponents))
        return [float(k == best) for k in range(len(exponents))]


class SplitOverPicks(Rule):
    """ε₀ is divided among the rT picks"""

    lines = (2,)

    def epsilon0(self) -> float:
        return super().epsilon0() / (self.probe.rank * self.probe.rounds)


class WholeBudget(Rule):
    """each pick spends the whole ε, where ε/r is due"""

    lines = (2,)

    def epsilon0(self) -> float:
        return self.probe.epsilon


class StaleGains(Rule):
    """the gains are computed once a round, not once a pick"""

    lines = (10,)

    def gain(self, state: State, u: int) -> float:
        before = tuple(k - (v in state.base) for v, k in enumerate(state.times))
        return super().gain(State(before, frozenset()), u)


class WholeStepGains(Rule):
    """the gain is F(y ∨ 1_u) − F(y), a whole step in place of a step of η"""

    lines = (10,)

    def step(self, height: float) -> float:
        return 1 - height


class JoinedGains(Rule):
    """the gain is F(y ∨ η1_u) − F(y), which is 0 once u has been picked"""

    lines = (10,)

    def step(self, height: float) -> float:
        return max(self.eta - height, 0)


class SlopeGains(Rule):
    """the gain lacks its factor η"""

    lines = (10,)

    def step(self, height: float) -> float:
        return super().step(height) / self.eta


class MeanGains(Rule):
    """the gains are divided by m, the number of people"""

    lines = (10,)

    def gain(self, state: State, u: int) -> float:
        return super().gain(state, u) / self.probe.people


class MeanOverEntries(Rule):
    """the gains are divided by the length of the list of agents"""

    lines = (10,)

    def gain(self, state: State, u: int) -> float:
        return super().gain(state, u) / len(self.probe.problem.objective.counts)


class CountsIgnored(Rule):
    """every agent counts as one person, whatever its count"""

    lines = (10,)

    def __init__(self, probe: Probe) -> None:
        instance = probe.request(0)["instance"]
        for agent in instance["objective"]["agents"]:
            agent["count"] = 1
        super().__init__(replace(probe, instance=instance))


class PositiveGainsOnly(Rule):
    """a candidate without a positive gain is passed over while there is one with"""

    lines = (8,)

    def chances(self, exponents: Sequence[float]) -> Sequence[float]:
        useful = [exponent if exponent > 1e-9 else -math.inf for exponent in exponents]
        return super().chances(useful if max(useful) > 0 else exponents)


class NoDummies(Rule):
    """there are no dummies among the candidates, as in the paper: audit it with --no-dummies"""

    lines = (8,)

    def dummies(self) -> int:
        return 0


class WithDummies(Rule):
    """there are r dummies among the candidates, as in our repair: audit it without --no-dummies"""

    lines = (8,)

    def dummies(self) -> int:
        return self.probe.rank


class AllOffered(Rule):
    """every element is offered at each pick, not a random n/r of them"""

    lines = (8,)

    def offers(self, candidates: int) -> Sequence[Sequence[int]]:
        padding = -len(self.probe.names) % self.probe.rank
        return [range(candidates - padding)]


class NoDummyOffered(Rule):
    """no dummy is added to the elements that are offered"""

    lines = (8,)

    def offers(self, candidates: int) -> Sequence[Sequence[int]]:
        return [offer[:-1] for offer in super().offers(candidates)]


class OneDummy(Rule):
    """there is one dummy, not r"""

    lines = (8,)

    def dummies(self) -> int:
        return 1


class PlainStepInGains(Rule):
    """the gains use Algorithm 1's step η, not η(1 − y_u)"""

    lines: ClassVar[tuple[int, ...]] = (10,)

    def step(self, height: float) -> float:
        return self.eta


class PlainUpdate(Rule):
    """y_u rises by Algorithm 1's step η, not η(1 − y_u)"""

    lines: ClassVar[tuple[int, ...]] = (12,)

    def height(self, times: int) -> float:
        return times / self.probe.rounds


class PlainStep(PlainStepInGains, PlainUpdate):
    """both the gains and the update use Algorithm 1's step η, not η(1 − y_u)"""

    lines = (10, 12)


class NoThinning(Rule):
    """the mean x of the bases is rounded, but u is not kept with probability y_u/x_u (erratum-thinning)"""

    lines = (15,)

    def rounded_point(self, times: Sequence[int]) -> Heights:
        return tuple(k / self.probe.rounds for k in times)


class LargestCoordinates(Rule):
    """the r largest coordinates of y are returned"""

    lines = (15,)

    def rounded_point(self, times: Sequence[int]) -> Heights:
        largest = sorted(range(len(times)), key=lambda u: -times[u])[: self.probe.rank]
        return tuple(float(u in largest and k > 0) for u, k in enumerate(times))


Suspects: TypeAlias = tuple[type[Rule], ...]

# Those that show in a single pick, whatever ε₀ is.
SAMPLERS: Suspects = (
    PermuteAndFlip,
    LaplaceMax,
    NextCandidate,
    NextCandidateWrapping,
    PreviousCandidate,
    PreviousCandidateWrapping,
)
# Those that a fitted ε₀ takes in.
RESCALINGS: Suspects = (NoHalf, SplitOverPicks, WholeBudget, SlopeGains)
_ANY: Suspects = (
    NoHalf,
    *SAMPLERS,
    NoNoise,
    StaleGains,
    MeanGains,
    MeanOverEntries,
    CountsIgnored,
    PositiveGainsOnly,
)
_CONTINUOUS: Suspects = (*_ANY, SplitOverPicks, WholeStepGains, JoinedGains, SlopeGains, LargestCoordinates)
_MEASURED: Suspects = (NoDummies, WithDummies, PlainStepInGains, PlainUpdate, PlainStep, NoThinning)
SUSPECTS: dict[str, Suspects] = {
    "continuous-greedy": _CONTINUOUS,
    "measured-greedy": (*_CONTINUOUS, *_MEASURED, OneDummy),
    "private-greedy": (*_ANY, WholeBudget),
    "subsample-greedy": (*_ANY, WholeBudget, AllOffered, NoDummyOffered),
}
