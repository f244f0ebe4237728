"""Every algorithm by its name: the function that runs it, and what is proved about its privacy."""

import inspect
from collections.abc import Callable
from typing import NamedTuple

from dpsubmod.matroids import Constraint
from dpsubmod.objectives import Objective
from dpsubmod.privacy import accounting
from dpsubmod.runs import not_private, paper, private_baselines, rivals
from dpsubmod.runs.result import Result


class Algorithm(NamedTuple):
    """A function of an objective and a constraint, and its accountings if it offers a choice of them."""

    function: Callable[..., Result]
    analysis: accounting.Analysis | None = None

    def takes(self, setting: str) -> bool:
        """Whether the function has this keyword argument."""
        return setting in self._keywords

    @property
    def required(self) -> list[str]:
        """Its keyword arguments that have no default."""
        return [name for name, keyword in self._keywords.items() if keyword.default is keyword.empty]

    @property
    def _keywords(self) -> dict[str, inspect.Parameter]:
        parameters = inspect.signature(self.function).parameters
        return {name: each for name, each in parameters.items() if each.kind is each.KEYWORD_ONLY}


def _random_basis(objective: Objective, matroid: Constraint, *, seed: int | None = None) -> Result:
    # It reads no values, but its result lists the elements.
    objective.require_stated_elements()
    return not_private.random_basis(matroid, seed=seed)


ALGORITHMS = {
    "continuous-greedy": Algorithm(paper.private_continuous_greedy, accounting.ALGORITHM_1),
    "measured-greedy": Algorithm(paper.private_measured_continuous_greedy, accounting.ALGORITHM_2),
    "private-greedy": Algorithm(private_baselines.private_greedy, accounting.PRIVATE_GREEDY),
    "subsample-greedy": Algorithm(private_baselines.subsample_greedy, accounting.SUBSAMPLE_GREEDY),
    "private-cover-greedy": Algorithm(private_baselines.private_cover_greedy, accounting.COVER_GREEDY),
    "private-exhaustive": Algorithm(rivals.private_exhaustive),
    "private-aided-continuous-greedy": Algorithm(rivals.private_aided_continuous_greedy),
    "random": Algorithm(_random_basis),
    "greedy": Algorithm(not_private.greedy),
    "lazy-greedy": Algorithm(not_private.lazy_greedy),
    "non-private-continuous-greedy": Algorithm(not_private.continuous_greedy),
    "non-private-measured-greedy": Algorithm(not_private.measured_continuous_greedy),
    "aided-measured-continuous-greedy": Algorithm(not_private.aided_measured_continuous_greedy),
    "brute-force": Algorithm(not_private.brute_force_optimum),
}
# The rows of the algorithms that have accountings.
ANALYSES = {name: algorithm.analysis for name, algorithm in ALGORITHMS.items() if algorithm.analysis}
