"""One point of a plot, and its runs on one draw of the agents."""

import hashlib
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.random import RandomState
from scipy.special import softmax

from dpsubmod import Guarantee, Matroid, Objective, UniformMatroid
from dpsubmod.algorithms.greedy import greedy
from dpsubmod.algorithms.random_basis import random_basis
from dpsubmod.elements import Subset
from dpsubmod.extensions import Extension
from dpsubmod.privacy.choices import Choices, RandomChoices
from dpsubmod.runs.gains import exact_extension
from dpsubmod.runs.rivals import MOST_SETS
from dpsubmod.runs.table import ALGORITHMS
from dpsubmod.scores.all_sets import IndependentSets
from dpsubmod.scores.totals import totals_of
from dpsubmod_verify.experiments.instances import Instance
from dpsubmod_verify.experiments.methods import NOT_OURS, Method, guarantee_of
from dpsubmod_verify.experiments.ordered_rounding import round_in_order
from dpsubmod_verify.experiments.pickups import Pickups
from dpsubmod_verify.experiments.round_by_round import point_law
from dpsubmod_verify.law import body_of

PAPER_EPSILON = 0.1
RUNS_PER_DRAW = 10
_DETERMINISTIC = ("greedy", "no-data", "optimum", "set")


@dataclass(frozen=True)
class Trial:
    """A method on an instance at a privacy level. Studies that share a trial get the same numbers."""

    instance: Instance
    method: Method
    epsilon: float = PAPER_EPSILON


class Outcome(NamedTuple):
    """A trial's utilities on one draw, and the settings that they were obtained with."""

    utilities: list[float]
    people: int
    rank: int
    guarantee: Guarantee | None


def run_draw(
    trials: Sequence[Trial], pickups: Pickups, seed: int, number: int, runs: int = RUNS_PER_DRAW
) -> list[Outcome]:
    """Run trials that share an instance on its draw number `number`.

    Each stream of chance is seeded by what it is for, so no result depends on what else is run, in
    what order, or in which process. All methods and ranks meet the same draws.
    """
    instance = trials[0].instance
    # RandomState's stream is frozen across NumPy releases, which Generator's is not.
    crowd_seed = _seed_for(seed, number) % 2**32
    objective = instance.draw(pickups, RandomState(crowd_seed))
    draw = _Draw(instance, objective, exact_extension(objective), instance.matroid(), pickups, crowd_seed)
    return [draw.run(trial, RandomChoices(_seed_for(seed, number, trial)), runs) for trial in trials]


def _seed_for(*purpose: object) -> int:
    return int.from_bytes(hashlib.sha256(repr(purpose).encode()).digest()[:8])


@dataclass(frozen=True)
class _Draw:
    instance: Instance
    objective: Objective
    F: Extension
    matroid: Matroid
    pickups: Pickups
    crowd_seed: int

    def run(self, trial: Trial, choices: Choices, runs: int) -> Outcome:
        method, people = trial.method, sum(self.objective.counts)
        guarantee = guarantee_of(method, trial.epsilon, people, self.matroid.rank)
        if method.exact:
            values = [self._expected_value(method, guarantee)]
        elif method.algorithm in _DETERMINISTIC:
            values = [self._value(self._select(method, guarantee, choices))] * runs
        else:
            values = [self._value(self._select(method, guarantee, choices)) for _ in range(runs)]
        scale = self.instance.reported_per / people
        return Outcome([value * scale for value in values], people, self.matroid.rank, guarantee)

    @cached_property
    def _prior(self) -> Objective:
        return self.instance.prior()

    def _value(self, selected: Subset) -> float:
        """f(S) on all the agents, subsampled or not. F agrees with f at a corner, and is quicker."""
        return self.F.value({u: int(u in selected) for u in self.matroid.elements})

    def _select(self, method: Method, guarantee: Guarantee | None, choices: Choices) -> Subset:
        if guarantee is None:
            return self._baseline(method, choices)
        if method.accounting in NOT_OURS:
            # No public function runs at these ε₀, so the body is run by itself.
            body = body_of(
                method.algorithm, self.F, self.matroid, epsilon0=guarantee.epsilon0, rounds=method.rounds
            )
            run = body(choices)
            return round_in_order(run.y, choices) if method.in_order else run.selected
        seed = choices.uniform(range(2**31))
        if method.algorithm == "histogram":
            return self.instance.locate(self.pickups, RandomState(self.crowd_seed), guarantee.epsilon, seed)
        algorithm = ALGORITHMS[method.algorithm]
        settings = {
            "epsilon": guarantee.epsilon,
            "delta": guarantee.delta,
            "accounting": guarantee.accounting,
            "neighbours": method.neighbours,
            "rounds": method.rounds,
            "dummies": method.dummies,
            "prior": self._prior if method.prior else None,
        }
        taken = {name: value for name, value in settings.items() if algorithm.takes(name)}
        return algorithm.function(self.objective, self.matroid, seed=seed, **taken).selected

    def _baseline(self, method: Method, choices: Choices) -> Subset:
        if method.algorithm == "set":
            return frozenset(method.chosen)
        if method.algorithm == "optimum":
            return self.instance.optimum(self.objective)
        if method.algorithm == "greedy":
            return greedy(self.F, self.matroid).selected
        if method.algorithm == "no-data":
            return greedy(exact_extension(self._prior), self.matroid).selected
        matroid = self.matroid
        if method.algorithm == "random-half":
            matroid = UniformMatroid(matroid.elements, min(matroid.rank, len(matroid.elements) // 2))
        return random_basis(matroid, choices).selected

    def _expected_value(self, method: Method, guarantee: Guarantee | None) -> float:
        """E f(S) of the one draw, or of any method on the partition instance."""
        if method.algorithm in _DETERMINISTIC:
            return self._value(self._baseline(method, RandomChoices(0)))
        epsilon0 = guarantee.epsilon0 if guarantee else 0.0
        if method.algorithm == "private-exhaustive":
            return _mean_of_the_one_draw(self.objective, self.matroid, epsilon0)
        # There, S holds A, and then C with probability y_C.
        law = point_law(self.F, self.matroid, rounds=method.rounds, epsilon0=epsilon0)
        chance_of_c = math.fsum(chance * y_c for (_, _, y_c), chance in law.items())
        return (1 - chance_of_c) * self._value(frozenset("AB")) + chance_of_c * self._value(frozenset("AC"))


def _mean_of_the_one_draw(objective: Objective, matroid: Matroid, epsilon0: float) -> float:
    sets, totals = IndependentSets.up_to(MOST_SETS, matroid), totals_of(objective)
    assert sets is not None
    values = np.array(totals.of_all(sets)) / totals.unit
    return float(values @ softmax(epsilon0 / 2 * values)) * objective.bound
