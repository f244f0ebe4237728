"""A user's own functions: whatever each agent returns, as a whole number in range."""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from dpsubmod.elements import Subset
from dpsubmod.objectives import Objective, VectorObjective
from dpsubmod.objectives.vector_objective import real_numbers
from dpsubmod.scores.arrays import Floats, Numbers, exact_type
from dpsubmod.scores.units import UNIT, to_units

REMEMBERED_SETS = 2**18
REMEMBERED_VALUES = 2**26


class OwnValues:
    """⌊UNIT · f_I(S)/λ⌋ for each agent I whose count is not 0, clipped to [0, UNIT]. What is no number is 0.

    Attributes:
        counts: How many people each of those agents stands for.
        clipped: Whether a value was out of range, or no number.
    """

    def __init__(self, objective: Objective) -> None:
        self._objective = objective
        counts: Numbers = np.array(objective.counts, dtype=exact_type(sum(objective.counts) * UNIT))
        self._agents = np.flatnonzero(counts)
        self.counts: Numbers = counts[self._agents]
        self.clipped = False
        room = min(REMEMBERED_SETS, REMEMBERED_VALUES // max(len(self._agents), len(objective.elements), 1))
        self._remembered = lru_cache(maxsize=room)(self._of_one_set)

    def of(self, sets: Iterable[Subset]) -> Numbers:
        """Sets × agents. There must be at least one set."""
        # Not `map`, which would take an agent's StopIteration for the end of the sets.
        return np.array([self._remembered(subset) for subset in sets], dtype=np.int64)

    def total(self, subset: Subset) -> int:
        """The sum over people for one set, which is not remembered."""
        return int(self.counts @ self._of_one_set(subset))

    def at(self, y: Floats) -> Numbers:
        """Each agent's value by the formula of a `VectorObjective`, at any point of the cube."""
        assert isinstance(self._objective, VectorObjective)
        return self._in_units(self._objective.claimed_values(y).take(self._agents))

    def _of_one_set(self, subset: Subset) -> Numbers:
        objective = self._objective
        if type(objective) is VectorObjective:  # a subclass may have changed f
            return self.at(objective.corner(subset))
        claimed = objective.claimed_value
        return self._in_units(real_numbers([claimed(agent, subset) for agent in self._agents.tolist()]))

    def _in_units(self, values: Floats) -> Numbers:
        units, clipped = to_units(values, self._objective.bound)
        self.clipped |= clipped
        return units
