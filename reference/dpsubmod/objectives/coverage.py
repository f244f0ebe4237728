"""Each agent is either served or not."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any

from dpsubmod.elements import Element, GroundSet, Subset, ground_set, members
from dpsubmod.errors import InputError
from dpsubmod.labels import labels_of, loaded
from dpsubmod.objectives.objective import Objective, listed_agents
from dpsubmod.objectives.tables import by_column, column_labels, matrix_of
from dpsubmod.validation import checking_private_data, has


class Coverage(Objective):
    """f_I(S) = 1 when S holds an element that covers agent I, and 0 otherwise. Monotone.

    f counts the people who are served: the maximum coverage problem.

    Args:
        covered_by: For each agent, the elements that cover it. Or a SciPy sparse matrix or a data frame of
            agents × elements, in which True or a positive whole number means covered, or an array of flags.
        elements: The ground set, or its size. It is public, so it is never taken from the agents.
        counts: How many identical people each agent stands for; 1 by default.
        bound: λ, at least 1.
    """

    monotone = True

    def __init__(
        self,
        covered_by: Iterable[Iterable[Element]] | Any,
        *,
        elements: GroundSet,
        counts: Iterable[int] | None = None,
        bound: float = 1.0,
    ) -> None:
        names, covered_by = ground_set(elements), loaded(covered_by)
        labels = labels_of(covered_by)
        if (columns := column_labels(covered_by)) is not None:
            self.covered_by = _from_table(by_column(covered_by, columns, names), names)
        elif has(covered_by, "tocsr") or _is_flags(covered_by, names):
            if isinstance(elements, set | frozenset):
                raise InputError("the names of the columns must be a list, not a set, which has no order")
            self.covered_by = _from_table(covered_by, names)
        else:
            self.covered_by = _from_lists(listed_agents(covered_by)[0], frozenset(names))
        super().__init__(names, len(self.covered_by), counts, bound, labels)
        self._in_range(1, "a covered agent's value")

    def agent_value(self, agent: int, subset: Subset) -> float:
        return 0.0 if subset.isdisjoint(self.covered_by[agent]) else 1.0


def _is_flags(array: Any, elements: Sequence[Element]) -> bool:
    """Whether an array is agents × elements. Otherwise each of its rows lists elements.

    A row of more than two 0s and 1s cannot list elements. A shorter one could be either, and is refused:
    if the array's width or type settled the matter, one person could change the meaning of every row.
    """
    if getattr(array, "ndim", 0) != 2 or array.dtype.kind not in "biuf":
        return False
    if array.dtype.kind == "b":
        return True
    if not (array.size and ((array == 0) | (array == 1)).all()):
        return False
    if array.shape[1] > 2 or {0, 1}.isdisjoint(elements):
        return True
    if array.shape[1] == len(elements) or array.any(axis=1).all():
        raise InputError(
            "the array's rows could be flags, or lists of the elements 0 and 1; "
            "use .astype(bool) for flags, or .tolist() for lists"
        )
    return False


@checking_private_data()
def _from_lists(agents: Sequence[Iterable[Element]], known: Subset) -> tuple[tuple[Element, ...], ...]:
    if any(isinstance(cover, Mapping) for cover in agents):
        raise InputError("each agent must list the elements that cover it, not map them to values")
    if any(has(cover, "tocsr") for cover in agents):
        raise InputError("give the sparse matrix whole, not as a list of its rows")
    return tuple(members(cover, known, f"agent {k}") for k, cover in enumerate(agents, 1))


def _from_table(table: Any, elements: Sequence[Element]) -> tuple[tuple[Element, ...], ...]:
    matrix = matrix_of(table)
    if matrix is None or matrix.shape[1] != len(elements):
        raise InputError(f"the table has {table.shape[1]} columns for {len(elements)} elements")
    if hasattr(matrix, "indptr"):
        entries = matrix.data
    else:  # Among Python objects, a missing value is neither true nor false.
        entries = matrix.ravel() if matrix.dtype == object else matrix[matrix != 0]
    for entry in set(entries.tolist()):
        if not (isinstance(entry, int | float) and entry >= 0 and entry % 1 == 0):
            raise InputError(
                "a table for coverage must hold flags or whole numbers, with none missing; "
                "compare it with a threshold, or use FacilityLocation"
            )
    rows, columns = matrix.nonzero()
    names = tuple(map(elements.__getitem__, columns.tolist()))
    starts = matrix.indptr if hasattr(matrix, "indptr") else rows.searchsorted(range(matrix.shape[0] + 1))
    return tuple(names[start:end] for start, end in pairwise(starts.tolist()))
