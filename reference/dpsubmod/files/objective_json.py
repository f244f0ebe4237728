"""The "objective" of an instance file, in both directions."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dpsubmod.elements import Element
from dpsubmod.errors import InputError
from dpsubmod.files.strict_json import as_list, as_names, as_number, as_object, as_record, as_whole, wrong
from dpsubmod.objectives import Coverage, DirectedCut, FacilityLocation, Objective, ValueTable
from dpsubmod.validation import checking_private_data, one_of, positive_number, show

AGENT_FIELD = {
    "facility_location": "values",
    "coverage": "covered_by",
    "directed_cut": "arcs",
    "value_table": "table",
}
# Facility location keeps agents × elements numbers, however few of them a file spells out.
MOST_VALUES = 10**8


def parse_objective(value: object, elements: tuple[str, ...]) -> Objective:
    """The objective that a JSON object describes, with `elements` as its ground set."""
    fields = as_record(value, "objective", ("type", "agents"), ("bound",))
    kind = one_of(fields["type"], "objective.type", AGENT_FIELD)
    bound = positive_number(as_number(fields.get("bound", 1), "objective.bound"), "objective.bound")
    key = AGENT_FIELD[kind]
    counts, agents = [], []
    for k, agent in enumerate(as_list(fields["agents"], "objective.agents"), 1):
        who = f"agent {k}"
        as_record(agent, who, (key,), ("count",))
        counts.append(as_whole(agent["count"], f"the count of {who}") if "count" in agent else 1)
        agents.append((agent[key], f"{key!r} of {who}"))

    shared: dict[str, Any] = {"elements": elements, "counts": counts, "bound": bound}
    if kind == "facility_location":
        return FacilityLocation(_value_matrix(agents, elements, bound), **shared)
    if kind == "coverage":
        with checking_private_data():
            return Coverage([as_names(*agent) for agent in agents], **shared)
    if kind == "directed_cut":
        return DirectedCut([_arcs(*agent) for agent in agents], **shared)
    return ValueTable([_table(*agent) for agent in agents], **shared)


@checking_private_data()
def _value_matrix(
    agents: list[tuple[object, str]], elements: tuple[str, ...], bound: float
) -> NDArray[np.float64]:
    if len(agents) * len(elements) > MOST_VALUES:
        raise InputError(
            f"the number of agents times the number of elements is above the limit of {MOST_VALUES:,}; "
            "give a table of person, item and value instead"
        )
    column = {u: index for index, u in enumerate(elements)}
    matrix = np.zeros((len(agents), len(elements)))
    for row, (given, where) in zip(matrix, agents, strict=True):
        for u, value in as_object(given, where).items():
            if u not in column:
                raise InputError(f"{where} names the unknown element {show(u)}")
            if isinstance(value, bool) or not isinstance(value, float | int) or not 0 <= value <= bound:
                raise wrong(value, f"each value in {where}", f"a number in [0, {bound:g}]")
            row[column[u]] = value
    return matrix


@checking_private_data()
def _arcs(given: object, where: str) -> list[tuple[str, str, float]]:
    arcs = []
    for arc in as_list(given, where):
        match arc:
            case [str(tail), str(head), weight]:
                arcs.append((tail, head, as_number(weight, f"each weight in {where}")))
            case _:
                raise wrong(arc, f"each entry in {where}", '["tail", "head", weight]')
    return arcs


@checking_private_data()
def _table(given: object, where: str) -> list[tuple[list[str], float]]:
    table = []
    for entry in as_list(given, where):
        match entry:
            case [list(subset), value]:
                table.append((as_names(subset, where), as_number(value, f"each value in {where}")))
            case _:
                raise wrong(entry, f"each entry in {where}", "[[names], value]")
    return table


def objective_to_json(objective: Objective, names: Mapping[Element, str]) -> dict[str, Any]:
    """The JSON object for an objective whose elements go by `names`. Defaults are left out."""
    kind, contents = _agents_to_json(objective, names)
    agents = [
        ({} if count == 1 else {"count": count}) | {AGENT_FIELD[kind]: content}
        for count, content in zip(objective.counts, contents, strict=True)
    ]
    return {"type": kind, **({} if objective.bound == 1 else {"bound": objective.bound}), "agents": agents}


def _agents_to_json(objective: Objective, names: Mapping[Element, str]) -> tuple[str, list[Any]]:
    # Exact types: a subclass may have changed f.
    if type(objective) is FacilityLocation:
        if objective.row_count != len(objective.counts):
            raise InputError("a person with several rows has no form in an instance file")
        columns = [names[u] for u in objective.elements]
        rows: Iterable[Iterable[tuple[int, float]]]
        if objective.sparse:
            lists = objective.values.tolil()
            rows = map(zip, lists.rows, lists.data)
        else:
            rows = map(enumerate, objective.values)
        return "facility_location", [
            {columns[k]: min(float(value), objective.bound) for k, value in row if value} for row in rows
        ]
    if type(objective) is Coverage:
        return "coverage", [[names[u] for u in cover] for cover in objective.covered_by]
    if type(objective) is DirectedCut:
        return "directed_cut", [[[names[u], names[v], w] for u, v, w in arcs] for arcs in objective.arcs]
    if type(objective) is ValueTable:
        position = {u: index for index, u in enumerate(objective.elements)}
        return "value_table", [
            [[[names[u] for u in sorted(S, key=position.__getitem__)], value] for S, value in table.items()]
            for table in objective.tables
        ]
    raise InputError(f"{type(objective).__name__} has no file form; write it as a ValueTable")
