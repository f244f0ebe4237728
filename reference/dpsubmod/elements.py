"""The ground set N.

A ground set is a tuple, and every loop that feeds a random choice follows its order. Python's
sets change order with PYTHONHASHSEED, and a seeded run must not.
"""

from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence
from itertools import combinations
from typing import Any, TypeAlias

from dpsubmod.errors import InputError
from dpsubmod.validation import has, in_order, is_flag, is_graph, is_vertex_view, show, whole_number

Element: TypeAlias = Hashable
Subset: TypeAlias = frozenset[Element]
GroundSet: TypeAlias = int | Iterable[Element]

MOST_ELEMENTS = 1_000_000


def ground_set(elements: GroundSet) -> tuple[Element, ...]:
    """The elements 0 … n-1 for a number n, or else the given names."""
    if not isinstance(elements, Iterable):
        return tuple(range(whole_number(elements, "the number of elements", most=MOST_ELEMENTS)))
    given = in_order(elements, "the ground set") if has(elements, "to_pylist") else elements
    names = distinct(given, "the ground set")
    if None in names:
        raise InputError("None cannot be an element: among the picks it stands for a dummy")
    return names


def is_vertices(elements: GroundSet) -> bool:
    """Whether the elements are given as a NetworkX graph `G`, or as `G.nodes`."""
    return is_graph(elements) or is_vertex_view(elements)


def without_edge_order(elements: Any) -> Any:
    """A graph's vertices as a set, since the graph lists them in the order in which its edges name them."""
    return frozenset(elements) if is_vertices(elements) else elements


def distinct(elements: Iterable[Element], where: str) -> tuple[Element, ...]:
    """The elements in a repeatable order, if none comes twice."""
    if not isinstance(elements, Iterable):
        raise InputError(f"{where} must be a collection of elements, not {show(elements)}")
    names = sorted(elements, key=repr) if isinstance(elements, set | frozenset) else elements
    seen: dict[Element, None] = {}
    for name in names:
        if hashable(name, where) in seen:
            raise InputError(f"{where} repeats the element {show(name)}")
        seen[name] = None
    return tuple(seen)


def hashable(name: Hashable, where: str) -> Hashable:
    """`name`, if it can be a member of a set."""
    try:
        hash(name)
    except TypeError:
        raise InputError(f"{where} holds {show(name)}, which is not hashable") from None
    return name


def members(elements: Iterable[Element], known: Collection[Element], where: str) -> tuple[Element, ...]:
    """Like `distinct`, for elements that must also be among the `known` ones."""
    if isinstance(elements, str) and len(elements) > 1 and elements in known:
        raise InputError(f"{where} must be a collection of elements, such as [{show(elements)}]")
    names = distinct(elements, where)
    _refuse_mask(names, known, where)
    for name in names:
        if name not in known:
            raise InputError(f"{where} names the unknown element {show(name)}")
    return names


def subset_of(elements: Iterable[Element], known: Subset) -> Subset:
    """The elements as a set, if all are `known`."""
    subset = frozenset(elements)
    if not subset <= known:
        raise InputError(f"unknown element {show(min(subset - known, key=repr))}")
    if subset is not elements:
        _refuse_mask(subset, known, "the set")
    return subset


def _refuse_mask(names: Collection[Element], known: Collection[Element], where: str) -> None:
    """True equals 1, so a row of flags would pass for the elements 0 and 1."""
    if 0 < len(names) <= 2 and all(map(is_flag, names)) and not any(map(is_flag, known)):
        raise InputError(f"{where} must list its elements, not True or False for each")


def subsets(elements: Sequence[Element]) -> Iterator[Subset]:
    """All subsets, the smallest first."""
    for size in range(len(elements) + 1):
        yield from map(frozenset, combinations(elements, size))


def show_set(subset: Iterable[Element]) -> str:
    """A set for a message, the same in every process."""
    return "{" + ", ".join(sorted(map(show, subset))) + "}"
