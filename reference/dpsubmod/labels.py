"""The labels of pandas objects: honoured where they fit, and never passed over in silence.

Nothing here imports pandas. A series or a data frame is known by its `index`, which is not a method as a
list's is.
"""

import inspect
import warnings
from collections.abc import Hashable, Sequence
from itertools import count
from typing import Any, TypeAlias

from dpsubmod.errors import InputError
from dpsubmod.validation import in_order, show

Labels: TypeAlias = Sequence[Hashable]


def labels_of(data: object) -> Labels | None:
    """The index of a series or a data frame, and None for anything else."""
    index = getattr(data, "index", None)
    return index if hasattr(index, "tolist") else None


def are_positions(labels: Labels) -> bool:
    """Whether the labels are 0 … n-1, which pandas gives to what has none."""
    return _same(_listed(labels), list(range(len(labels))))


def aligned(data: Any, wanted: Labels | None, name: str, other: str) -> list[Any]:
    """The entries of `data`: in the order of the labels `wanted` if it is a series, and else as they come.

    `name` is what to call the entries, and `other` the things that `wanted` labels.
    """
    # The entries of a tensor are told apart by identity, and its plain numbers by value.
    entries = in_order(data.tolist() if hasattr(data, "tolist") else data, name)
    if (labels := labels_of(data)) is None:
        return entries
    if wanted is None:
        if not are_positions(labels):
            warn_of_positions(f"{name} have labels and {other} have none", "label both, or use .to_numpy()")
        return entries
    order = matching(labels, wanted, name, other)
    return entries if order is None else list(map(entries.__getitem__, order))


def matching(labels: Labels, wanted: Labels, name: str, other: str) -> list[int] | None:
    """Where each wanted label lies among `labels`, or None if the two are to be paired as they stand.

    Labels that do not fit are refused. But the first release paired by position, and that still works, with
    a warning, as long as no label that the user chose speaks against it.
    """
    have, want = _listed(labels), _listed(wanted)
    if _same(have, want):
        return None
    if (order := _places(have, want)) is not None:
        return order
    # A file's header is text, even where the elements are numbers.
    have_text, want_text = list(map(str, have)), list(map(str, want))
    if len(set(want_text)) == len(set(want)) and (order := _places(have_text, want_text)) is not None:
        return order
    known = set(have_text)
    if len(have) == len(want) and (
        are_positions(have)
        or are_positions(want)
        or all(
            theirs == ours or theirs not in known for ours, theirs in zip(have_text, want_text, strict=True)
        )
    ):
        warn_of_positions(f"{name} and {other} have different labels", "make them agree, or use .to_numpy()")
        return None
    for label, text in zip(want, want_text, strict=True):
        if text not in known:
            raise InputError(f"{name} have no label {show(label)}, which {other} have")
    raise InputError(f"{name} cannot be matched with {other}, since their labels differ and some repeat")


def warn_of_positions(cause: str, remedy: str) -> None:
    """Say that labels were passed over."""
    warn(f"{cause}, so they are matched by position; {remedy}")


def warn(message: str) -> None:
    """A warning that points to the caller's line, however deep in the package it arises."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("dpsubmod."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def _listed(labels: Labels) -> list[Hashable]:
    return labels.tolist() if hasattr(labels, "tolist") else list(labels)


def _same(one: list[Hashable], other: list[Any]) -> bool:
    try:
        return one == other
    except TypeError:  # pandas.NA is neither equal nor unequal
        return False


def _places(have: Labels, want: Labels) -> list[int] | None:
    place = dict(zip(have, count()))
    fits = len(place) == len(have) and all(map(place.__contains__, want))
    return list(map(place.__getitem__, want)) if fits else None
