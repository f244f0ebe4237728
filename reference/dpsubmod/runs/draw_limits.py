"""When `maximize` can afford one draw over all independent sets, and when that is worth the wait.

The limits are counts of work, and read public inputs alone. A run may not time itself and then decide,
because how long an agent takes to answer depends on her data.
"""

import math

from dpsubmod.algorithms.block_greedy import most_blocks
from dpsubmod.elements import Element
from dpsubmod.matroids import (
    Constraint,
    GraphicMatroid,
    LaminarMatroid,
    ListedBasesMatroid,
    MatroidIntersection,
    UniformMatroid,
)
from dpsubmod.objectives import DirectedCut, LowSensitivity, Objective, ValueTable, VectorObjective
from dpsubmod.runs.rivals import MOST_SETS
from dpsubmod.scores.all_sets import IndependentSets
from dpsubmod.scores.forms import form_of

# Greedy looks at elements × rank sets. The draw is always worth the first of these multiples of that work.
# The second is the most that it may take of a user's own function or oracle, whose speed we cannot know.
CHEAP_MULTIPLE, MOST_MULTIPLE = 8, 100
# So many sets are listed, and one of them is drawn, in a few tenths of a second.
QUICK_SETS = 30_000
# Several draws value their sets more slowly than one does. So many in each take a second or two.
MOST_BLOCKS = 100_000
# How many of a person's values can be found in a second or two, by how they are found.
VALUES_FROM_A_TABLE, VALUES_FROM_A_VECTOR, VALUES_FROM_CALLS = 10**9, 10**8, 10**6
# A count that costs ε is off by about 1/ε people. It is useless for a limit below this many times that.
_COUNT_RESOLUTION = 5


class DrawLimits:
    """The limits for one problem. `subsampled` says whether greedy could run with subsampled accounting.

    Attributes:
        quick_sets: Up to this many sets, the draw is not much slower than greedy, unless the people are many.
    """

    def __init__(self, objective: Objective, matroid: Constraint, *, subsampled: bool) -> None:
        self._matroid, self._values = matroid, _values_in_seconds(objective)
        greedy_sets = len(matroid.elements) * matroid.rank + 1
        self._cheap_sets = CHEAP_MULTIPLE * greedy_sets
        built_in = form_of(objective) is not None or isinstance(objective, ValueTable)
        quick_to_list = _is_quick_to_list(matroid)
        self.quick_sets = max(self._cheap_sets, QUICK_SETS if built_in and quick_to_list else 0)
        if subsampled:
            # Greedy then has little more noise than the draw has. Otherwise it has several times as much.
            self._most_sets = self.quick_sets
        elif quick_to_list and (built_in or isinstance(objective, VectorObjective)):
            self._most_sets = MOST_SETS
        else:
            self._most_sets = MOST_MULTIPLE * greedy_sets

    def number_of_sets(self, count_epsilon: float) -> int | None:
        """How many independent sets there are, or None if they are too many for any number of people.

        They are also too many if the draw suits only so few people that a count at `count_epsilon` could
        not tell.
        """
        countable = self._values * count_epsilon / _COUNT_RESOLUTION if self._values < math.inf else math.inf
        most = int(min(MOST_SETS, self._most_sets, max(self._cheap_sets, countable)))
        if _about_how_many_bases(self._matroid) > most:
            return None
        sets = IndependentSets.up_to(most, self._matroid)
        return None if sets is None else len(sets)

    def few_draws(self) -> int | None:
        """For a cut with too many sets for one draw: 2 or 3, if so many draws can build a set."""
        if self._values < math.inf or not _is_quick_to_list(self._matroid):
            return None
        for draws in (2, 3):
            if draws < self._matroid.rank and most_blocks(self._matroid, draws, MOST_BLOCKS) <= MOST_BLOCKS:
                return draws
        return None

    def most_people(self, sets: int) -> float:
        """With more people than this, it takes too long to value so many sets."""
        return math.inf if sets <= self._cheap_sets else self._values / sets


def _values_in_seconds(objective: Objective) -> float:
    """The most sets × people that are quick to value. A cut merges its people's arcs, so it has no limit."""
    if form_of(objective):
        return math.inf if isinstance(objective, DirectedCut) else VALUES_FROM_A_TABLE
    if isinstance(objective, LowSensitivity):  # It has no people to count.
        return 0
    return VALUES_FROM_A_VECTOR if isinstance(objective, VectorObjective) else VALUES_FROM_CALLS


def _is_quick_to_list(matroid: Constraint) -> bool:
    """Whether it can say what may join a set without a user's oracle, and without linear algebra."""
    parts = matroid.matroids if isinstance(matroid, MatroidIntersection) else [matroid]
    quick = UniformMatroid | LaminarMatroid | GraphicMatroid | ListedBasesMatroid
    return all(isinstance(part, quick) for part in parts)


def _about_how_many_bases(matroid: Constraint) -> float:
    """A quick guess, which spares listing far too many sets.

    It builds one base, multiplies the numbers of candidates at each step, and divides by the number of
    orders in which that base could have been built.
    """
    guess, chosen = 1.0, list[Element]()
    while guess <= MOST_SETS and (candidates := matroid.addable(chosen)):
        chosen.append(candidates[0])
        guess *= len(candidates) / len(chosen)
    return guess
