"""Directed cuts: the arcs, their gains in floats, and their whole-number scores."""

import math
from fractions import Fraction
from itertools import count

import numpy as np

from dpsubmod.elements import Element
from dpsubmod.extensions import Point
from dpsubmod.objectives import DirectedCut
from dpsubmod.scores.arrays import Flags, Floats, Groups, Numbers, flagged, parts
from dpsubmod.scores.base import ClosedForm, Scores, Steps
from dpsubmod.scores.units import UNIT, Weighing, WholeWeighing

# y is rounded down to a multiple of 1/GRID.
GRID = 2**30


class ArcTable:
    """All agents' arcs from one element to another, merged into one. A loop never pays, and is left out.

    Attributes:
        tails, heads, weights: The merged arcs, in the order of their tails.
        by_tail: Where the arcs that leave each element lie.
        entering_tails, entering_weights: The same arcs, in the order of their heads.
        by_head: Where the arcs that enter each element lie among those.
    """

    def __init__(self, objective: DirectedCut, weighing: Weighing) -> None:
        column, n = dict(zip(objective.elements, count())), len(objective.elements)
        arcs = (
            (agent, column[tail] * n + column[head], weight)
            for agent, own in enumerate(objective.arcs)
            for tail, head, weight in own
            if tail != head and objective.counts[agent]
        )
        listed = np.fromiter(arcs, dtype=[("agent", np.intp), ("ends", np.int64), ("weight", np.float64)])
        terms = weighing.weighted(listed["weight"], listed["agent"])
        # By weight too, so that two elements with the same neighbours add the same terms in the same order.
        order = np.lexsort((terms, listed["ends"]))
        ends, starts = np.unique(listed["ends"][order], return_index=True)
        self.weights = np.add.reduceat(terms[order], starts)
        self.tails, self.heads = np.divmod(ends.astype(np.intp), max(n, 1))
        self.by_tail, self.by_head = Groups(self.tails, n), Groups(self.heads, n)
        self.entering_tails = self.tails[self.by_head.order]
        self.entering_weights = self.weights[self.by_head.order]

    def set_gains(self, sets: Flags, wanted: Flags) -> Numbers:
        """Adding u wins its arcs to elements outside the set, and loses the set's arcs to u."""
        gains = np.zeros(sets.shape, dtype=self.weights.dtype)
        for part in parts(sets.shape[1], len(self.weights)):
            columns, askers = flagged(wanted[:, part])
            askers += part.start
            arcs, j = self.by_tail.spans(columns, askers)
            won = self.by_tail.sums(self.weights[arcs] * ~sets[self.heads[arcs], j], columns)
            arcs, j = self.by_head.spans(columns, askers)
            lost = self.by_head.sums(
                self.entering_weights[arcs] * sets[self.entering_tails[arcs], j], columns
            )
            gains[columns, askers] = won - lost
        return gains


class DirectedCutExtension(ClosedForm):
    """An arc pays when its tail is in R and its head is not, so F(y) = Σ weight · y_tail · (1 − y_head).

    Differentiating,

        ∂F/∂y_u = Σ_{u → v} weight · (1 − y_v) − Σ_{v → u} weight · y_v.

    The slopes are computed afresh at each point, in time and memory linear in the number of merged arcs.
    """

    def __init__(self, objective: DirectedCut) -> None:
        super().__init__(objective)
        self._arcs = ArcTable(objective, Weighing(objective))

    def value(self, y: Point) -> float:
        arcs, heights = self._arcs, self._cursor.read(y)
        return float((arcs.weights * heights[arcs.tails] * (1 - heights[arcs.heads])).sum())

    def _slopes(self, y: Point) -> Floats:
        self._cursor.move(y)
        arcs, heights = self._arcs, self._cursor.heights
        won: Floats = arcs.by_tail.sums(arcs.weights * (1 - heights).take(arcs.heads))
        lost: Floats = arcs.by_head.sums(arcs.entering_weights * heights.take(arcs.entering_tails))
        return won - lost


class CutScores(Scores):
    """The exact gains of the cut with its weights rounded down, along the path of y rounded down.

    Each person's rounded cut is still submodular and within [0, λ], and the rounded path still never
    falls. So Lemma 2 gives her the influence bounds (1, 1). F has degree 2, so GRID² times F is whole.
    """

    unit = UNIT * GRID**2

    def __init__(self, objective: DirectedCut) -> None:
        self._weighing = WholeWeighing(objective)
        self._arcs = arcs = ArcTable(objective, self._weighing)
        self._rises = Steps(objective.elements, _rise_on_the_grid)
        self._slopes = arcs.by_tail.sums(arcs.weights).astype(object) * GRID

    def offer(self, y: Point, steps: Point) -> dict[Element, int]:
        self._rises.measure(y, steps)
        return self._rises.by_candidate(self._slopes * self._rises.sizes, steps)

    def charge(self, pick: Element) -> None:
        """An arc between the pick and u, in either direction, makes u's slope fall as the pick rises."""
        arcs, (column, rise) = self._arcs, self._rises.take(pick)
        leaving, entering = arcs.by_tail.span(column), arcs.by_head.span(column)
        self._slopes[arcs.heads[leaving]] -= arcs.weights[leaving].astype(object) * rise
        self._slopes[arcs.entering_tails[entering]] -= arcs.entering_weights[entering].astype(object) * rise

    @property
    def clipped(self) -> bool:
        return self._weighing.clipped


def _rise_on_the_grid(height: Fraction | float, step: Fraction | float) -> int:
    return math.floor((height + step) * GRID) - math.floor(height * GRID)
