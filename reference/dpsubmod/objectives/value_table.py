"""Agents written out in full."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from dpsubmod.elements import GroundSet, Subset, members, subsets
from dpsubmod.errors import InputError
from dpsubmod.objectives.objective import ROUNDING_SLACK, Objective, listed_agents
from dpsubmod.objectives.properties import find_monotonicity_violation, find_submodularity_violation
from dpsubmod.validation import checking_private_data, in_order, show

MOST_ELEMENTS_IN_A_TABLE = 12

Table = Mapping[Any, float] | Iterable[tuple[Any, float]]


class ValueTable(Objective):
    """f_I(S) is looked up in agent I's table.

    A table lists every subset of the elements that it mentions, 12 at most, and the agent ignores
    all other elements. Range and submodularity are decided on the spot, and so is `monotone`. One person can
    therefore change `monotone`, so do not choose an algorithm by it.

    Args:
        tables: For each agent, a mapping (or pairs) from sets, as tuples or frozensets, to values.
        elements: The ground set, or its size. It is public, so it is never taken from the agents.
        counts: How many identical people each agent stands for; 1 by default.
        bound: λ.
    """

    def __init__(
        self,
        tables: Iterable[Table],
        *,
        elements: GroundSet,
        counts: Iterable[int] | None = None,
        bound: float = 1.0,
    ) -> None:
        agents, labels = listed_agents(tables)
        super().__init__(elements, len(agents), counts, bound, labels)
        self.tables = tuple(
            self._checked_table(t, f"the table of agent {k}") for k, t in enumerate(agents, 1)
        )
        self._supports = tuple(max(table, key=len) for table in self.tables)
        self.monotone = not any(
            find_monotonicity_violation(table.__getitem__, support, tolerance=self.bound * ROUNDING_SLACK)
            for table, support in zip(self.tables, self._supports, strict=True)
        )

    def agent_value(self, agent: int, subset: Subset) -> float:
        return self.tables[agent][subset & self._supports[agent]]

    @checking_private_data()
    def _checked_table(self, given: Table, where: str) -> dict[Subset, float]:
        table: dict[Subset, float] = {}
        for entry in given.items() if isinstance(given, Mapping) else in_order(given, where):
            if not isinstance(entry, Sequence) or len(entry) != 2:
                raise InputError(f"each entry in {where} must be (set, value), not {show(entry)}")
            key, value = entry
            subset = frozenset(members(key, self._known, f"a set in {where}"))
            if subset in table:
                raise InputError(f"{where} lists a set twice")
            table[subset] = self._in_range(value, f"each value in {where}")
        support = sorted({u for subset in table for u in subset}, key=repr)
        if len(support) > MOST_ELEMENTS_IN_A_TABLE:
            raise InputError(
                f"{where} mentions {len(support)} elements; the limit is {MOST_ELEMENTS_IN_A_TABLE}"
            )
        for subset in subsets(support):
            if subset not in table:
                raise InputError(f"{where} lacks a value for some subset of the elements that it mentions")
        tolerance = self.bound * ROUNDING_SLACK
        if find_submodularity_violation(table.__getitem__, support, tolerance=tolerance):
            raise InputError(f"{where} is not submodular; find_submodularity_violation shows where")
        return table
