"""Matroids that are given by one datum per element: an edge, or a vector."""

from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

from dpsubmod.elements import Element
from dpsubmod.errors import InputError
from dpsubmod.labels import are_positions, labels_of, loaded
from dpsubmod.validation import in_order, is_graph

Datum = TypeVar("Datum")


def by_element(data: Mapping[Any, Datum] | Iterable[Datum], name: str) -> dict[Element, Datum]:
    """The data by name if they have names, or else by position."""
    if isinstance(data, Mapping):
        return dict(data)
    if is_graph(data):
        raise InputError(f"{name} must be a list, not a graph")
    data = loaded(data)
    listed: list[Datum] = in_order(data, name)
    if (labels := labels_of(data)) is not None and not are_positions(labels):
        raise InputError(
            f"{name} are a series with labels; use .to_dict() to make those the elements, "
            "or .tolist() for the elements 0 … n-1"
        )
    return dict(enumerate(listed))
