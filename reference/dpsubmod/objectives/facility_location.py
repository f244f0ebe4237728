"""Each agent is served by the best chosen element: the objective of the paper's experiments."""

import math
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from itertools import count
from typing import Any

from dpsubmod.elements import Element, GroundSet, Subset, ground_set
from dpsubmod.errors import InputError
from dpsubmod.labels import Labels, aligned, are_positions, labels_of, loaded, matching
from dpsubmod.objectives.objective import VALUE_SLACK, Objective, listed_agents
from dpsubmod.objectives.people import owners_of_rows
from dpsubmod.objectives.tables import by_column, column_labels, column_names, matrix_of
from dpsubmod.validation import checking_private_data, in_order, is_graph


class FacilityLocation(Objective):
    """f_I(S) = the largest of agent I's values in S, and 0 for the empty set. Monotone.

    A second waiting spot helps a passenger only if it is nearer than the first. Equation (5) of the
    paper is the case where a value is 1 minus a scaled distance.

    Args:
        values: Agents × elements, each in [0, bound]. A NumPy array is kept, not copied, so leave it
            unchanged afterwards. A SciPy sparse matrix stays sparse. A data frame is read by its labels.
        elements: Names for the columns, in order; 0 … n-1 by default. For a data frame they are the labels
            of the columns to read. They default to all of its columns, but a private run refuses that.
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
        values, counts = loaded(values), loaded(counts)
        names = None if elements is None else column_names(elements)
        labels: Labels | None = labels_of(values)
        if (columns := column_labels(values)) is not None:
            if names is None:
                names = _own_names(columns)
                self._read_elements_from("the data frame's columns")
            values = by_column(values, columns, names)
        rows, width = self._as_rows(values, names)
        if names is None and width is None:
            raise InputError("with no agents, `elements` must say what the ground set is")
        self.sparse = hasattr(rows, "indptr")
        self.row_count: int = rows.shape[0] if self.sparse else len(rows)
        agents, self._owners = self.row_count, None
        if people is not None:
            row_labels = list(range(agents)) if labels is None else labels
            with checking_private_data():
                self._owners, labels = owners_of_rows(aligned(people, labels, "people", "the rows"), agents)
            agents = len(labels)
            if agents < len(set(row_labels)) and labels_of(counts) == row_labels:
                raise InputError("the counts are labelled by row, but with people= each person needs one")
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

    def _as_rows(self, values: Any, names: Labels | None) -> tuple[Any, int | None]:
        """The table as something indexed by row, and its width if that can be told."""
        if (matrix := matrix_of(values)) is not None:
            return matrix, matrix.shape[1]
        what = "the table of agents × elements"
        given = listed_agents(values)[0] if is_graph(values) else in_order(values, what)
        if not all(isinstance(row, Iterable) for row in given):
            raise InputError("the values must be a table of agents × elements, with a list for each")
        rows = [self._as_row(loaded(row), names) for row in given]
        return rows, len(rows[0]) if rows else None

    def _as_row(self, row: Any, names: Labels | None) -> list[Any]:
        """A row's values in the order of the elements. A series and a named tuple have labels."""
        entries = in_order(row, "each row of values")
        labels = getattr(row, "_fields", None) if isinstance(row, tuple) else labels_of(row)
        if labels is None:
            return entries
        if names is not None:
            return [entries[k] for k in matching(labels, names, "a row's values", "the elements")]
        if not are_positions(labels):
            raise InputError("a row's values have labels; give elements=, or make each row a plain list")
        self._read_elements_from("the rows' labels")
        return entries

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


def _own_names(columns: Labels) -> tuple[Element, ...]:
    try:
        return ground_set(columns)
    except InputError:
        raise InputError(
            "the columns' labels repeat or are missing; rename them, or use .to_numpy() to go by position"
        ) from None
