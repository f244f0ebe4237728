"""Each agent is served by the best chosen element: the objective of the paper's experiments."""

import math
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from itertools import count
from typing import Any

from dpsubmod.elements import Element, GroundSet, Subset, ground_set, hashable
from dpsubmod.errors import InputError
from dpsubmod.labels import (
    Labels,
    aligned,
    are_positions,
    labels_of,
    warn,
    warn_of_positions,
)
from dpsubmod.objectives.objective import VALUE_SLACK, Objective, listed_agents
from dpsubmod.objectives.tables import by_column, column_names, is_frame, matrix_of
from dpsubmod.validation import in_order, is_graph, show

_NOT_POSITIONS = (
    "the elements are the columns' labels, not their positions; list them in `elements` to say so"
)


class FacilityLocation(Objective):
    """f_I(S) = the largest of agent I's values in S, and 0 for the empty set. Monotone.

    A second waiting spot helps a passenger only if it is nearer than the first. Equation (5) of the
    paper is the case where a value is 1 minus a scaled distance.

    Args:
        values: Agents × elements, each in [0, bound]. A NumPy array is kept, not copied, so leave it
            unchanged afterwards. A SciPy sparse matrix stays sparse. A data frame is read by its labels.
        elements: Names for the columns, in order. By default they are 0 … n-1, or a data frame's column
            labels, which must then be public.
        counts: How many identical people each agent stands for; 1 by default.
        bound: λ.
        people: A label for each row. Rows with the same label form one agent, whose f_I is the mean
            over those rows, so that privacy covers the person and not only the row. Agents are
            numbered by first appearance.
    """

    monotone = True

    def __init__(
        self,
        values: Any,
        *,
        elements: GroundSet | None = None,
        counts: Iterable[int] | None = None,
        bound: float = 1.0,
        people: Iterable[Hashable] | None = None,
    ) -> None:
        names, labels = None if elements is None else column_names(elements), labels_of(values)
        if names is None and is_frame(values):
            names, self._elements_read_from = _own_names(values), "the data frame's columns"
        elif names is not None and is_frame(values):
            frame, values = values, by_column(values, names)
            if values is not frame and not isinstance(elements, Iterable):
                warn(_NOT_POSITIONS)
        rows, width = _as_rows(values, names)
        if names is None and width is None:
            raise InputError("with no agents, `elements` must say what the ground set is")
        self.sparse = hasattr(rows, "indptr")
        self.row_count: int = rows.shape[0] if self.sparse else len(rows)
        agents, self._owners = self.row_count, None
        if people is not None:
            self._owners, labels = _owners(aligned(people, labels, "people", "the rows"), self.row_count)
            agents = len(labels)
        super().__init__((width or 0) if names is None else names, agents, counts, bound, labels)
        if width not in (None, len(self.elements)):
            raise InputError(f"a row has {width} values for {len(self.elements)} elements")
        self._column = dict(zip(self.elements, count()))
        if self.sparse:
            rows.data = self._checked_array(rows.data)
            self.values: Any = rows
        elif hasattr(rows, "dtype") and rows.dtype.kind in "biuf":
            self.values = self._checked_array(rows)
        else:
            self.values = tuple(map(self._checked_row, count(), rows))

    def _checked_array(self, array: Any) -> Any:
        """Lets an array check itself: a Python loop over 10^8 values would take a minute.

        Values that rounding put just above λ stay, to spare a copy. They are clipped when read.
        """
        if array.dtype.kind not in "biuf":
            raise InputError(f"the values must be real numbers, not {array.dtype}")
        if not array.size:
            return array
        slack, least = self.bound * VALUE_SLACK, float(array.min())
        if -slack <= least <= float(array.max()) <= self.bound + slack:
            return array if least >= 0 else array.clip(0)
        at = array.argmax() if least >= -slack else array.argmin()
        name = f"each value in row {at // array.shape[1] + 1}" if array.ndim == 2 else "each value"
        if math.isnan(least):
            raise InputError(f"{name} must be a finite number, not nan; give 0 for what is worth nothing")
        return self._in_range(array.flat[at].item(), name)  # which refuses it

    def _checked_row(self, index: int, row: Sequence[float]) -> tuple[float, ...]:
        if len(row) != len(self.elements):
            raise InputError(f"row {index + 1} has {len(row)} values for {len(self.elements)} elements")
        name = f"each value in row {index + 1}"
        return tuple(self._in_range(value, name) for value in row)

    def agent_value(self, agent: int, subset: Subset) -> float:
        rows = [agent] if self._owners is None else self._rows_of[agent]
        columns = [self._column[u] for u in subset]
        return math.fsum(min(self._best(row, columns), self.bound) for row in rows) / len(rows)

    @cached_property
    def _rows_of(self) -> list[list[int]]:
        rows: list[list[int]] = [[] for _ in self.counts]
        for row, agent in enumerate(self._owners or ()):
            rows[agent].append(row)
        return rows

    def _best(self, row: int, columns: Sequence[int]) -> float:
        if not self.sparse:
            return float(max((self.values[row][column] for column in columns), default=0.0))
        span = slice(*self.values.indptr[row : row + 2])
        stored = dict(zip(self.values.indices[span].tolist(), self.values.data[span].tolist(), strict=True))
        return float(max((stored.get(column, 0.0) for column in columns), default=0.0))

    def row_owners(self) -> Sequence[int] | None:
        """The agent to whom each row belongs, or None if each row is an agent."""
        return self._owners

    def row_weights(self) -> Sequence[float]:
        """The weights for which f(S) = Σ_row weight · (the row's largest value in S)."""
        if self._owners is None:
            return self.counts
        return [self.counts[agent] / len(self._rows_of[agent]) for agent in self._owners]


def _own_names(frame: Any) -> tuple[Element, ...] | None:
    """A data frame's column labels, if they can be a ground set."""
    try:
        return ground_set(list(frame.columns))
    except InputError:
        warn_of_positions("the columns' labels repeat or are missing", "the elements are 0 … n-1")
        return None


def _as_rows(values: Any, names: Labels | None) -> tuple[Any, int | None]:
    """The table as something indexed by row, and its width if that can be told."""
    if (matrix := matrix_of(values)) is not None:
        return matrix, matrix.shape[1]
    given = listed_agents(values) if is_graph(values) else in_order(values, "the table of agents × elements")
    if not all(isinstance(row, Iterable) for row in given):
        raise InputError(f"the values must be a table of agents × elements, not {show(values)}")
    rows = [_as_row(row, names) for row in given]
    return rows, len(rows[0]) if rows else None


def _as_row(row: Any, names: Labels | None) -> list[Any]:
    if (labels := labels_of(row)) is None or are_positions(labels):
        return in_order(row, "each row of values")
    return aligned(row, names, "a row's values", "the elements")


def _owners(people: list[Hashable], rows: int) -> tuple[list[int], Labels]:
    """The number of each row's agent, and each agent's label."""
    if len(people) != rows:
        raise InputError(f"each row needs one person, but there are {rows} rows and {len(people)} labels")
    types = set(map(type, people))
    # pandas leaves such a column when it reads a long file in pieces.
    if str in types and len(types) > 1 and len(set(map(str, people))) < len(set(map(repr, people))):
        warn("people holds one label both as a number and as text, and they count as two people")
    if not types <= {int, str}:
        for row, label in enumerate(people):
            if label is None or _differs_from_itself(hashable(label, "people")):
                raise InputError(f"row {row + 1} names no person")
    number: dict[Hashable, int] = {}
    return [number.setdefault(label, len(number)) for label in people], list(number)


def _differs_from_itself(label: Hashable) -> bool:
    """NaN does, so it would split one person into many."""
    if isinstance(label, tuple):
        return any(map(_differs_from_itself, label))
    try:
        return bool(label != label)
    except TypeError:  # pandas.NA
        return True
