"""The forests of a graph."""

from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

from dpsubmod.elements import Element, Subset, hashable
from dpsubmod.errors import InputError
from dpsubmod.matroids.labelled import by_element
from dpsubmod.matroids.matroid import Matroid
from dpsubmod.validation import has, is_edge_view, is_graph, show


class GraphicMatroid(Matroid):
    """The elements are edges, and a set is independent when it holds no cycle.

    `edges` maps each element to its two ends, or lists the ends of elements 0 … n-1. It can also be a
    NetworkX graph `G`, or `G.edges`: the elements are then the members of `G.edges`, and direction is
    ignored. A set may write an undirected graph's edge either way round. Parallel edges are allowed. An edge
    from a vertex to itself is a loop, which no independent set contains.
    """

    def __init__(self, edges: Mapping[Any, Sequence[Hashable]] | Iterable[Sequence[Hashable]]) -> None:
        given: Any = edges
        if has(given, "tocsr"):
            raise InputError(
                "the edges must be a list or a graph, not a sparse matrix; list its nonzero() pairs"
            )
        self._turned: dict[Element, Element] = {}
        if is_graph(given) or is_edge_view(given):
            view = getattr(given, "edges", given)
            # In a multigraph an edge has a third part, its key.
            edges = {edge: edge[:2] for edge in view}
            if type(view).__name__ in ("EdgeView", "MultiEdgeView"):  # those of undirected graphs
                self._turned = {(v, u, *key): (u, v, *key) for u, v, *key in view}
        self.edges: dict[Element, tuple[Hashable, Hashable]] = {}
        for u, ends in by_element(edges, "the edges").items():
            if not isinstance(ends, Iterable) or isinstance(ends, Mapping) or len(pair := tuple(ends)) != 2:
                raise InputError(f"the edge {show(u)} must have two ends, not {show(ends)}")
            self.edges[u] = (hashable(pair[0], "an edge"), hashable(pair[1], "an edge"))
        super().__init__(self.edges)

    def _as_listed(self, subset: Iterable[Element]) -> Iterable[Element]:
        """Each undirected edge the way round that the graph lists it."""
        return frozenset(self._turned.get(u, u) for u in subset) if self._turned else subset

    def is_independent(self, subset: Iterable[Element]) -> bool:
        return super().is_independent(self._as_listed(subset))

    def _allows(self, subset: Subset) -> bool:
        forest = _Forest()
        return all(forest.join(*self.edges[u]) for u in subset)

    def addable(self, independent: Collection[Element]) -> list[Element]:
        # One forest settles every candidate, so the oracle need not be asked n times.
        forest = _Forest()
        if not all(forest.join(*self.edges[u]) for u in frozenset(self._as_listed(independent))):
            return []
        return [u for u, (first, second) in self.edges.items() if forest.root(first) != forest.root(second)]

    @cached_property
    def rank(self) -> int:
        """The number of edges in a spanning forest."""
        forest = _Forest()
        return sum(forest.join(*ends) for ends in self.edges.values())


class _Forest:
    """Which vertices are connected so far: union-find."""

    def __init__(self) -> None:
        self._parent: dict[Hashable, Hashable] = {}

    def root(self, vertex: Hashable) -> Hashable:
        parent = self._parent
        while vertex in parent:
            parent[vertex] = parent.get(parent[vertex], parent[vertex])  # keeps the trees shallow
            vertex = parent[vertex]
        return vertex

    def join(self, first: Hashable, second: Hashable) -> bool:
        """Add an edge, unless it would close a cycle."""
        first, second = self.root(first), self.root(second)
        if first == second:
            return False
        self._parent[first] = second
        return True
