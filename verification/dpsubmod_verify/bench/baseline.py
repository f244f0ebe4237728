"""The rival: plain NumPy that sorts each agent's sites once, and recomputes all gains at every pick."""

import numpy as np

from dpsubmod import UniformMatroid, calibrate
from dpsubmod.algorithms.run import Run
from dpsubmod.algorithms.swap_rounding import swap_rounding
from dpsubmod.elements import Element, Subset
from dpsubmod.extensions import Extension, Point
from dpsubmod.privacy.choices import RandomChoices
from dpsubmod.scores.arrays import Floats
from dpsubmod.scores.base import Cursor
from dpsubmod_verify.bench.workload import EPSILON, RANK, ROUNDS, delta_for
from dpsubmod_verify.law import body_of


class SortedSites(Extension):
    """F for facility location on the elements 0 … n-1, by cumulative products.

    List an agent's values as v_1 ≥ … ≥ v_n ≥ v_(n+1) = 0, and let q_k = Π_{j≤k} (1 − y_j). Then

        F_I(y) = Σ_k (v_k − v_(k+1)) (1 − q_k)    and    (1 − y_j) ∂F_I/∂y_j = Σ_{k≥j} (v_k − v_(k+1)) q_k.

    That is one gather, one product, one cumulative product, one cumulative sum and one scatter a pick.
    It serves Algorithm 1 only, whose candidates share one step and have y_u < 1.
    """

    def __init__(self, values: Floats) -> None:
        super().__init__(1.0)
        self._order = np.argsort(-values, axis=1)
        self._rising_order = self._order[:, ::-1].ravel()
        self._gaps = -np.diff(np.take_along_axis(values, self._order, axis=1), axis=1, append=0)
        self._cursor = Cursor(range(values.shape[1]))

    def marginals(self, heights: Floats) -> Floats:
        """(1 − y_u) ∂F/∂y_u for every u."""
        terms = (1 - heights).take(self._order)
        np.cumprod(terms, axis=1, out=terms)
        terms *= self._gaps
        return np.asarray(np.bincount(self._rising_order, terms[:, ::-1].cumsum(axis=1).ravel()), dtype=float)

    def value(self, y: Point) -> float:
        return float((self._gaps * (1 - (1 - self._cursor.read(y))[self._order].cumprod(axis=1))).sum())

    def gains(self, y: Point, steps: Point) -> dict[Element, float]:
        self._cursor.move(y)
        heights, candidates = self._cursor.heights, np.array(list(steps))
        step = float(next(iter(steps.values())))
        gains = step * self.marginals(heights)[candidates] / (1 - heights[candidates])
        return dict(zip(steps, gains.tolist(), strict=True))


def baseline_run(values: Floats, seed: int) -> Run:
    """The baseline's gains inside our loop, sampler and rounding. It does not validate the values."""
    matroid = UniformMatroid(values.shape[1], RANK)
    body = body_of(
        "continuous-greedy", SortedSites(values), matroid, epsilon0=_epsilon0(values), rounds=ROUNDS
    )
    return body(RandomChoices(seed))


def standalone_run(values: Floats, seed: int) -> Subset:
    """The same gains in a NumPy loop of their own, with a floating-point sampler and our rounding."""
    n, epsilon0 = values.shape[1], _epsilon0(values)
    sites, random = SortedSites(values), np.random.default_rng(seed)
    y, bases = np.zeros(n), []
    for _ in range(ROUNDS):
        free, base = np.ones(n, dtype=np.bool_), []
        for _ in range(RANK):
            candidates = free.nonzero()[0]
            gains = sites.marginals(y)[candidates] / (ROUNDS * (1 - y[candidates]))
            # The largest score after Gumbel noise is a draw from the exponential mechanism.
            u = int(candidates[(epsilon0 / 2 * gains + random.gumbel(size=len(gains))).argmax()])
            y[u] += 1 / ROUNDS
            free[u] = False
            base.append(u)
        bases.append(base)
    return swap_rounding(bases, UniformMatroid(n, RANK), RandomChoices(seed))


def _epsilon0(values: Floats) -> float:
    return calibrate(epsilon=EPSILON, delta=delta_for(len(values))).epsilon0
