"""Labelled data are matched by label, or refused. Nothing here imports a library of data frames.

Whether two things are paired by label or by position depends on their types alone. If it depended on what
the labels are, one person's label could change how everyone else's data is read.
"""

from collections.abc import Hashable, Sequence
from typing import Any, TypeAlias

from dpsubmod.errors import InputError
from dpsubmod.validation import has, in_order, show

Labels: TypeAlias = Sequence[Hashable]


def loaded(data: Any) -> Any:
    """The data in memory, and with its labels where `labels_of` looks for them."""
    if has(data, "__dask_graph__") and not has(data, "coords"):
        return data.compute()
    if has(data, "collect_schema"):  # Polars, whose frames may be lazy
        return data.lazy().collect()
    if has(data, "coords") and getattr(data, "ndim", 0) in (1, 2) and has(data, "to_pandas"):  # xarray
        return data.to_pandas()
    return data


def labels_of(data: Any) -> list[Hashable] | None:
    """The index of a series or a data frame, and None for anything else. A list's `index` is a method."""
    index = getattr(data, "index", None)
    return index.tolist() if index is not None and has(index, "tolist") else None


def are_positions(labels: Labels) -> bool:
    """Whether the labels are 0 … n-1, which pandas gives to what has none."""
    return _same(labels, range(len(labels)))


def aligned(data: Any, wanted: Labels | None, name: str, other: str) -> list[Any]:
    """The entries of `data`: in the order of the labels `wanted` if it is a series, and else as they come.

    `name` is what to call the entries, and `other` the things that `wanted` labels.
    """
    data = loaded(data)
    # The entries of a tensor are told apart by identity, and its plain numbers by value.
    entries = in_order(data.tolist() if has(data, "tolist") else data, name)
    if (labels := labels_of(data)) is None:
        return entries
    if wanted is not None:
        return [entries[k] for k in matching(labels, wanted, name, other)]
    if not are_positions(labels):
        raise InputError(
            f"{name} have labels and {other} have none; label both, or use .to_numpy() to go by position"
        )
    return entries


def matching(
    labels: Labels, wanted: Labels, name: str, other: str, reindex: str = ".reindex()"
) -> Sequence[int]:
    """Where each wanted label lies among `labels`. Those that are not wanted are left out.

    Two labels match if they are equal or have the same text, since a file's header is text even where the
    elements are numbers. Each wanted label needs exactly one match, so a further label can cause a refusal
    but can never move a match. Two columns of one table have the very same index, which may repeat labels.
    """
    if _same(labels, wanted):
        return range(len(labels))
    places: dict[Hashable, set[int]] = {}
    for k, label in enumerate(labels):
        places.setdefault(label, set()).add(k)
        places.setdefault(str(label), set()).add(k)
    order: list[int] = []
    for number, label in enumerate(wanted, 1):
        found = places.get(label, set()) | places.get(str(label), set())
        if not found:
            raise InputError(
                f"{name} have no label {show(label)}, which {other} have in place {number}; correct the "
                f"labels, add what is missing with {reindex}, or use .to_numpy() to go by position"
            )
        if len(found) > 1:
            raise InputError(
                f"{name} cannot be matched with {other}, since their labels differ and some repeat; "
                "make the labels distinct, or use .to_numpy() to go by position"
            )
        order.extend(found)
    return order


def _same(one: Labels, other: Labels) -> bool:
    try:
        return list(one) == list(other)
    except TypeError:  # pandas.NA is neither equal nor unequal
        return False
