"""Checks on the numbers and options that callers pass in."""

import math
import reprlib
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, TypeVar

from dpsubmod.errors import InputError

Item = TypeVar("Item")

_BRIEF = reprlib.Repr()
_BRIEF.maxstring = _BRIEF.maxother = 80
_IS_PRIVATE = ContextVar("is_private", default=False)


def show(value: object) -> str:
    """A caller's value for an error message: one line, and never long."""
    if _IS_PRIVATE.get():
        return f"<private {type(value).__name__}>"
    return " ".join(_BRIEF.repr(value).splitlines())


@contextmanager
def checking_private_data() -> Iterator[None]:
    """Within this block `show` gives only a value's type, since errors end up in logs and bug reports."""
    token = _IS_PRIVATE.set(True)
    try:
        yield
    finally:
        _IS_PRIVATE.reset(token)


def whole_number(value: object, name: str, *, least: int = 0, most: int | None = None) -> int:
    """`value` as an int between `least` and `most`."""
    if isinstance(value, bool) or not isinstance(value, (int, Integral)) or int(value) < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {show(value)}")
    if most is not None and int(value) > most:
        raise InputError(f"{name} must be at most {most:,}, not {show(value)}")
    return int(value)


def whole_numbers(values: list[Any], name: str, *, most: int | None = None) -> tuple[int, ...]:
    """Like `whole_number` for each, and quick for millions. 3.0 passes, as tables often hold floats."""
    with suppress(OverflowError, ValueError):
        if set(map(type, values)) <= {int, float} and (whole := list(map(int, values))) == values:
            whole_number(min(whole, default=0), name)
            whole_number(max(whole, default=0), name, most=most)
            return tuple(whole)
    return tuple(whole_number(_as_int(value), name, most=most) for value in values)


def _as_int(value: Any) -> Any:
    is_number = isinstance(value, Real | Decimal) and not isinstance(value, Integral)
    return int(value) if is_number and math.isfinite(value) and value == int(value) else value


def is_flag(value: Any) -> bool:
    """Whether `value` is True or False, be it Python's or NumPy's."""
    return isinstance(value, bool) or (getattr(value, "shape", None) == () and value.dtype == bool)


def flag(value: object, name: str) -> bool:
    """`value` as a bool. Python would take "no" for True."""
    if not is_flag(value):
        raise InputError(f"{name} must be True or False, not {show(value)}")
    return bool(value)


def finite_number(value: Any, name: str) -> float:
    """`value` as a float that is neither infinite nor NaN."""
    try:
        if (isinstance(value, (float, Real, Decimal)) or is_flag(value)) and math.isfinite(value):
            return float(value)
    except (OverflowError, ValueError):
        pass
    raise InputError(f"{name} must be a finite number, not {show(value)}")


def positive_number(value: object, name: str) -> float:
    """`value` as a finite float above 0."""
    number = finite_number(value, name)
    if number <= 0:
        raise InputError(f"{name} must be above 0, not {number!r}")
    return number


def positive_up_to_one(value: object, name: str) -> float:
    """`value` as a float in (0, 1], the paper's range for η, γ, ε and δ."""
    number = finite_number(value, name)
    if not 0 < number <= 1:
        raise InputError(f"{name} must be in (0, 1], not {number!r}")
    return number


def in_order(items: Iterable[Item], name: str) -> list[Item]:
    """The items as a list, where position matters.

    A loop over a mapping or a data frame would read its keys, and one over a set has no fixed order.
    """
    if isinstance(items, (list, tuple)):
        return list(items)
    kind = type(items).__name__
    if isinstance(items, Mapping):
        raise InputError(f"{name} must be a list, not a {kind}; list its values in order")
    if isinstance(items, set | frozenset):
        raise InputError(f"{name} must be a list, not a {kind}, which has no order")
    if has(items, "columns"):
        raise InputError(f"{name} must be a list, not a {kind}; take one column, or list its rows")
    if has(items, "to_pylist"):  # A loop over an Arrow column would read Arrow's own scalars.
        return list(items.to_pylist())  # type: ignore[attr-defined]
    try:
        iterator = iter(items)
    except TypeError:
        raise InputError(f"{name} must be a list, not {show(items)}") from None
    return list(iterator)


def has(data: object, attribute: str) -> bool:
    """Like `hasattr`, but a label does not count: pandas offers a column "edges" as `frame.edges`."""
    return hasattr(type(data), attribute) or attribute in getattr(data, "__dict__", ())


def is_graph(data: object) -> bool:
    """Whether it is a NetworkX graph. A loop over one would read its vertices."""
    return has(data, "edges") and has(data, "is_multigraph")


def is_vertex_view(data: object) -> bool:
    """Whether it is `G.nodes`, which is a mapping from each vertex to its attributes."""
    return type(data).__name__ == "NodeView"


def is_edge_view(data: object) -> bool:
    """Whether it is `G.edges`, which is a mapping from each edge to its attributes."""
    return type(data).__name__.endswith("EdgeView")


def one_of(value: object, name: str, options: Collection[str]) -> str:
    """`value`, if it is among `options`."""
    if not isinstance(value, str) or value not in options:
        raise InputError(f"{name} must be one of {', '.join(options)}, not {show(value)}")
    return value
