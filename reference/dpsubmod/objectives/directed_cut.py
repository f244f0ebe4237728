"""The standard submodular function that is not monotone."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from dpsubmod.elements import (
    Element,
    GroundSet,
    Subset,
    ground_set,
    is_vertices,
    members,
    subsets,
    without_edge_order,
)
from dpsubmod.errors import InputError
from dpsubmod.labels import labels_of, loaded, matching
from dpsubmod.objectives.objective import ROUNDING_SLACK, VALUE_SLACK, Objective, listed_agents
from dpsubmod.objectives.tables import column_names, matrix_of
from dpsubmod.validation import checking_private_data, has, in_order, is_edge_view, is_graph, show

Arc = tuple[Element, Element, float]

MOST_ENDS_TO_ENUMERATE = 14


class DirectedCut(Objective):
    """f_I(S) = the total weight of agent I's arcs that leave S. Not monotone.

    An arc pays when its tail is chosen and its head is not, so choosing more can earn less. An
    undirected edge is a pair of opposite arcs.

    Args:
        arcs: For each agent, its (tail, head, weight) triples, or its own NetworkX graph or SciPy sparse
            adjacency matrix. No cut of one agent may exceed `bound`. Given one graph in place of the list,
            each edge is an agent, with its "weight" or 1. Given one matrix, each linked pair of elements is.
        elements: The ground set, or its size. It is public. One graph or matrix may go without it, but not
            in a private run.
        counts: How many identical people each agent stands for; 1 by default. For one graph or matrix, give
            a mapping or a series from edges to counts. An undirected edge may be written either way round.
        bound: λ.
    """

    monotone = False
    # For one graph or matrix: whether (u, v) and (v, u) are different edges.
    _directed: bool | None = None

    def __init__(
        self,
        arcs: Any,
        *,
        elements: GroundSet | None = None,
        counts: Mapping[Any, int] | Iterable[int] | None = None,
        bound: float = 1.0,
    ) -> None:
        if is_edge_view(arcs):
            raise InputError("give the graph itself, not its edges")
        if not _is_network(arcs):
            if elements is None:
                raise InputError("`elements` must say what the ground set is")
            agents, labels = listed_agents(arcs)
            # An agent's adjacency matrix follows the elements in the order given.
            self._columns = ground_set(elements)
            names = without_edge_order(elements) if is_vertices(elements) else self._columns
            super().__init__(names, len(agents), counts, bound, labels)
            self.arcs = tuple(self._checked_arcs(own, f"agent {k}") for k, own in enumerate(agents, 1))
            return
        if is_graph(arcs):
            names = list(arcs) if elements is None else without_edge_order(elements)
        else:
            names = column_names(arcs.shape[0] if elements is None else elements)
        ties, counts = list(_ties(arcs, names)), loaded(counts)
        edges = list(arcs.edges) if is_graph(arcs) else [tie[0][:2] for tie in ties]
        self._directed = is_graph(arcs) and arcs.is_directed()
        super().__init__(names, len(ties), counts, bound, edges)
        if elements is None:
            self._read_elements_from("the graph's vertices")
        elif not isinstance(counts, Mapping) and labels_of(counts) is None and len(set(self.counts)) > 1:
            self._unstated = (
                "the counts follow the order in which the graph lists its edges, which one edge can change; "
                "give counts= a dict from each edge to its count"
            )
        if is_graph(arcs):
            with checking_private_data():
                members(list(arcs), self._known, "the graph")
        # A tie joins two elements, so its largest cut is its heavier arc.
        name = "the weight of an edge"
        self.arcs = tuple(tuple([(u, v, self._in_range(w, name)) for u, v, w in tie]) for tie in ties)

    def agent_value(self, agent: int, subset: Subset) -> float:
        return _cut(self.arcs[agent], subset)

    def _listed_counts(self, counts: Any) -> list[Any]:
        counts = loaded(counts)
        labels = list(counts) if isinstance(counts, Mapping) else labels_of(counts)
        if self._directed is None or labels is None:
            return super()._listed_counts(counts)
        edges: Any = self._agent_labels
        if not self._directed:
            turned: dict[Any, Any] = {(v, u, *key): (u, v, *key) for u, v, *key in edges}
            labels = [turned.get(label, label) for label in labels]
        entries = list(counts.values()) if isinstance(counts, Mapping) else counts.tolist()
        return [entries[k] for k in matching(labels, edges, "the counts", "the edges")]

    @checking_private_data()
    def _checked_arcs(self, given: Iterable[Sequence[Any]], who: str) -> tuple[Arc, ...]:
        if _is_network(given):
            given = [arc for tie in _ties(given, self._columns) for arc in tie]
        arcs: list[Arc] = []
        # A set of arcs is fine: their order does not matter.
        for arc in given if isinstance(given, set | frozenset) else in_order(given, f"the arcs of {who}"):
            if not isinstance(arc, Sequence) or len(arc) != 3:
                raise InputError(f"an arc of {who} must be (tail, head, weight), not {show(arc)}")
            tail, head = members(arc[:2], self._known, f"an arc of {who}")
            arcs.append((tail, head, self._in_range(arc[2], f"the weight of an arc of {who}")))
        # Single precision can put a cut just above λ, and privacy needs it within.
        if (largest := self._largest_cut(arcs, who)) > self.bound * (1 + ROUNDING_SLACK):
            return tuple((tail, head, weight * self.bound / largest) for tail, head, weight in arcs)
        return tuple(arcs)

    def _largest_cut(self, arcs: Sequence[Arc], who: str) -> float:
        """At least the largest cut. That is NP-hard to find, so a cheap upper bound is tried first."""
        limit = self.bound * (1 + VALUE_SLACK)
        if (ceiling := _cut_ceiling(arcs)) <= limit:
            return ceiling
        ends = list({end for tail, head, _ in arcs for end in (tail, head)})
        if len(ends) > MOST_ENDS_TO_ENUMERATE:
            raise InputError(
                f"the arcs of {who} join too many elements to find their largest cut, and their "
                f"weights add up to more than the bound {self.bound:g}: scale them down, or raise the bound"
            )
        if (largest := max(_cut(arcs, subset) for subset in subsets(ends))) > limit:
            raise InputError(f"the largest cut of {who} is above the bound {self.bound:g}")
        return largest


def _is_network(given: object) -> bool:
    return is_graph(given) or has(given, "tocsr")


def _ties(network: Any, elements: Any) -> Iterator[Sequence[Arc]]:
    """The arcs of each edge of a graph, or of each linked pair in an adjacency matrix. A loop has none."""
    if is_graph(network):
        directions = 1 if network.is_directed() else 2
        for u, v, weight in network.edges(data="weight", default=1):
            yield () if u == v else ((u, v, weight), (v, u, weight))[:directions]
        return
    if network.shape != (len(elements),) * 2:
        raise InputError(
            f"a sparse adjacency matrix needs a row and a column for each of the {len(elements)} elements, "
            f"not the shape {network.shape}"
        )
    # Both directions are one agent's. In a symmetric matrix they are one tie, which would else cost 2ε.
    pairs: defaultdict[tuple[int, int], list[Arc]] = defaultdict(list)
    entries: Any = matrix_of(network)
    entries = entries.tocoo()
    for i, j, weight in zip(entries.row.tolist(), entries.col.tolist(), entries.data.tolist(), strict=True):
        if i != j:
            pairs[(i, j) if i < j else (j, i)].append((elements[i], elements[j], weight))
    yield from pairs.values()


def _cut(arcs: Iterable[Arc], subset: Subset) -> float:
    return math.fsum(weight for tail, head, weight in arcs if tail in subset and head not in subset)


def _cut_ceiling(arcs: Iterable[Arc]) -> float:
    """No cut crosses a pair of elements in both directions, so each pair gives its heavier one."""
    pairs: defaultdict[Subset, defaultdict[Element, float]] = defaultdict(lambda: defaultdict(float))
    for tail, head, weight in arcs:
        pairs[frozenset((tail, head))][tail] += weight
    return math.fsum(max(directions.values()) for directions in pairs.values())
