"""Whatever each agent's function returns, as a whole number in range."""

import math
from collections.abc import Iterable
from functools import lru_cache
from itertools import compress, count
from typing import Any

import numpy as np

from dpsubmod.elements import Subset
from dpsubmod.objectives import Objective
from dpsubmod.scores.arrays import Numbers, exact_type
from dpsubmod.scores.units import ROUNDING, UNIT

REMEMBERED_SETS = 2**18

REMEMBERED_VALUES = 2**26


class OwnValues:
    """⌊UNIT · f_I(S)/λ⌋ for each agent I who takes part, clipped to [0, UNIT]. What is no number is 0.

    Attributes:
        counts: How many people each of those agents stands for.
        clipped: Whether a value was out of range, or no number.
    """

    def __init__(self, objective: Objective) -> None:
        self._objective = objective
        self._agents = list(compress(count(), objective.counts))
        counts = [objective.counts[agent] for agent in self._agents]
        self.counts: Numbers = np.array(counts, dtype=exact_type(sum(counts) * UNIT))
        self.clipped = False
        room = min(REMEMBERED_SETS, REMEMBERED_VALUES // max(len(self._agents), len(objective.elements), 1))
        self._remembered = lru_cache(maxsize=room)(self._of_one_set)

    def of(self, sets: Iterable[Subset]) -> Numbers:
        """Sets × agents. There must be at least one set."""
        return np.array([self._remembered(subset) for subset in sets], dtype=np.int64)

    def total(self, subset: Subset) -> int:
        """The sum over people for one set, which is not remembered."""
        return int(self.counts @ self._of_one_set(subset))

    def _of_one_set(self, subset: Subset) -> Numbers:
        claimed = self._objective.claimed_value
        return np.array([self._in_units(claimed(agent, subset)) for agent in self._agents], dtype=np.int32)

    def _in_units(self, value: Any) -> int:
        try:
            share = _real(value) / self._objective.bound
        except OverflowError:
            share = 2 if value > 0 else -1
        except (TypeError, ValueError):
            share = -1
        if 0 <= share <= 1:
            return int(share * UNIT)
        self.clipped |= not -ROUNDING <= share <= 1 + ROUNDING
        return UNIT if share > 1 else 0


def _real(value: Any) -> float:
    """As `float`, but text is NaN, and so is what NumPy would convert with a warning of its own."""
    if isinstance(value, np.ndarray):
        value = math.nan if np.ma.is_masked(value) else value.item()
    return math.nan if isinstance(value, (str, bytes, np.complexfloating)) else float(value)
