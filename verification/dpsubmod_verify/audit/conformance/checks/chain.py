"""The exact law of the picks, as a Markov chain whose rule can be changed a line at a time.

Many paths meet in one state, so this is far smaller than `dpsubmod_verify.law`'s tree of paths. The
tests hold the two equal on the audit's probes.
"""

import copy
import math
from collections.abc import Callable, Sequence
from functools import cache, lru_cache, partial, reduce
from itertools import combinations
from operator import matmul
from typing import ClassVar, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from dpsubmod_verify.audit.conformance.probes.probe import Heights, Probe


class State(NamedTuple):
    """How often each element has been picked so far, and the real picks of this round."""

    times: tuple[int, ...]
    base: frozenset[int]


class Rule:
    """The algorithm on one probe. A subclass changes one method, and so models one bug.

    The lines are those of Algorithms 1 and 2. Private greedy is Algorithm 1 with T = 1.
    """

    # The lines that a subclass changes. Its docstring says how, in words fit for a report.
    lines: ClassVar[tuple[int, ...]] = ()

    def __init__(self, probe: Probe) -> None:
        self.probe = probe
        self.eta = 1 / probe.rounds

    def epsilon0(self) -> float:
        """Line 2."""
        return self.probe.epsilon0

    def dummies(self) -> int:
        return self.probe.rank if self.probe.measured and self.probe.dummies else 0

    def dummies_left(self, state: State, made: int) -> int:
        """How many candidates are dummies, after `made` picks of a round."""
        if self.probe.subsampled:
            # The padding, the dummy that is always offered, and what is in the set and so gains nothing.
            return -len(state.times) % self.probe.rank + 1 + len(state.base)
        return self.dummies() - (made - len(state.base))

    def offers(self, candidates: int) -> Sequence[Sequence[int]]:
        """The equally likely parts of the candidates, by position, among which line 11 may be choosing."""
        if not self.probe.subsampled:
            return [range(candidates)]
        padded = candidates - 1
        return [(*some, padded) for some in combinations(range(padded), padded // self.probe.rank)]

    def candidates(self, state: State) -> list[int]:
        """Line 8, without the dummies."""
        mask = sum(1 << u for u in state.base)
        outside = (u for u in range(len(state.times)) if u not in state.base)
        return [u for u in outside if mask | 1 << u in self.probe.set_values]

    def height(self, times: int) -> float:
        """Line 12: y_u after u has been picked this many times."""
        return 1 - (1 - self.eta) ** times if self.probe.measured else times / self.probe.rounds

    def point(self, times: Sequence[int]) -> Heights:
        return tuple(map(self.height, times))

    def step(self, height: float) -> float:
        return self.eta * (1 - height) if self.probe.measured else self.eta

    def gain(self, state: State, u: int) -> float:
        """Line 10."""
        y = self.point(state.times)
        return self.probe.F((*y[:u], y[u] + self.step(y[u]), *y[u + 1 :])) - self.probe.F(y)

    def chances(self, exponents: Sequence[float]) -> Sequence[float]:
        """Line 11, given ε₀·w/2 for each candidate."""
        top = max(exponents)
        weights = [math.exp(exponent - top) for exponent in exponents]
        total = math.fsum(weights)
        return [weight / total for weight in weights]

    def rounded_point(self, times: Sequence[int]) -> Heights:
        """Line 15: P(u ∈ S) for each u, given the picks."""
        return self.point(times)


class Step(NamedTuple):
    """One pick. A row is a state, and a column is an element or, last, any dummy.

    Attributes:
        chances: The probability of the pick.
        successors: The row that it leads to in the next step, or −1 if it is no candidate.
    """

    chances: NDArray[np.float64]
    successors: NDArray[np.intp]


class _Menu(NamedTuple):
    """The candidates of a pick and their gains. Many states have the same."""

    candidates: tuple[int, ...]
    gains: tuple[float, ...]


class Chain:
    """The steps of a rule, and where they end.

    Attributes:
        times: For each round, how often each element has been picked in each state that can end it.
        ends: The probability of each last state.
        points: Its y, as a row.
        extensions: Its F(y).
    """

    def __init__(self, rule: Rule) -> None:
        self.probe, self._rule, self.epsilon0 = rule.probe, rule, rule.epsilon0()
        self.times: list[NDArray[np.intp]] = []
        self._menus: dict[_Menu, int] = {}
        self._moves: list[tuple[NDArray[np.intp], NDArray[np.intp]]] = []
        states = [State((0,) * len(self.probe.names), frozenset())]
        for _ in range(self.probe.rounds):
            for made in range(self.probe.rank):
                states = self._advance(states, made)
            self.times.append(np.array([state.times for state in states]))
        points = [rule.rounded_point(state.times) for state in states]
        self.points = np.array(points)
        self.extensions = np.array([self.probe.F(y) for y in points])
        self._weigh(self.epsilon0, rule.chances)

    def at(self, epsilon0: float) -> Self:
        """The same chain with another ε₀."""
        return copy.copy(self)._weigh(epsilon0, self._rule.chances)

    def between(self, low: float, high: float) -> Self:
        """A chain whose every probability is at most the true one, for each ε₀ from `low` to `high`.

        So they sum to less than 1, and no true probability is higher by more than what is missing.
        """
        return copy.copy(self)._weigh(low, partial(_least_chances, stretch=high / low))

    @property
    def marginals(self) -> NDArray[np.float64]:
        """E y."""
        return np.asarray(self.ends @ self.points)

    def round_chances(self, t: int) -> NDArray[np.float64]:
        """The probability that round t, counted from 0, leads from each state to each state."""
        matrices = []
        for chances, successors in self.steps[t * self.probe.rank : (t + 1) * self.probe.rank]:
            possible = successors >= 0
            matrices.append(csr_array((chances[possible], (possible.nonzero()[0], successors[possible]))))
        return np.asarray(reduce(matmul, matrices).toarray())

    def _advance(self, states: Sequence[State], made: int) -> list[State]:
        """Add the step that follows `made` picks of a round, and return the states that it can reach."""
        rule, dummy, round_ends = self._rule, len(self.probe.names), made + 1 == self.probe.rank
        menus, successors = [], np.full((len(states), dummy + 1), -1, dtype=np.intp)
        rows: dict[State, int] = {}
        for row, state in enumerate(states):
            candidates = (*rule.candidates(state), *[dummy] * rule.dummies_left(state, made))
            gains = tuple(0.0 if u == dummy else rule.gain(state, u) for u in candidates)
            menus.append(self._menus.setdefault(_Menu(candidates, gains), len(self._menus)))
            for u in candidates:
                times = tuple(k + (v == u) for v, k in enumerate(state.times))
                after = State(times, frozenset() if round_ends else (state.base | {u}) - {dummy})
                successors[row, u] = rows.setdefault(after, len(rows))
        self._moves.append((np.array(menus), successors))
        return list(rows)

    def _weigh(self, epsilon0: float, chances: Callable[[Sequence[float]], Sequence[float]]) -> Self:
        rows, remembered = [], cache(chances)
        for candidates, gains in self._menus:
            row, offers = [0.0] * (len(self.probe.names) + 1), self._rule.offers(len(candidates))
            for offer in offers:
                exponents = tuple(epsilon0 / 2 * gains[k] for k in offer)
                for k, chance in zip(offer, remembered(exponents), strict=True):
                    row[candidates[k]] += chance / len(offers)
            rows.append(row)
        table = np.array(rows)
        self.epsilon0, self.steps = epsilon0, [Step(table[menus], after) for menus, after in self._moves]
        self.ends = np.ones(1)
        for step in self.steps:
            possible, flow = step.successors >= 0, self.ends[:, np.newaxis] * step.chances
            self.ends = np.bincount(step.successors[possible], flow[possible]).astype(np.float64)
        return self


@lru_cache(maxsize=64)
def reference_chain(probe: Probe) -> Chain:
    """The chain of the correct algorithm."""
    return Chain(Rule(probe))


def _least_chances(exponents: Sequence[float], stretch: float) -> list[float]:
    """Line 11 with each rival as strong as any factor from 1 to `stretch` on the exponents can make it."""

    def odds(lead: float) -> float:
        return math.exp(min(max(lead, lead * stretch), 700))

    return [1 / sum(odds(rival - own) for rival in exponents) for own in exponents]
