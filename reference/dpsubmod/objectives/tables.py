"""Tables of agents × elements from other libraries, read without importing those libraries."""

import math
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

from dpsubmod.elements import Element, GroundSet, ground_set
from dpsubmod.errors import InputError
from dpsubmod.labels import matching
from dpsubmod.validation import has, in_order, is_edge_view, is_vertex_view

_REINDEX = ".reindex(columns=elements, fill_value=0)"


def column_labels(table: Any) -> list[Hashable] | None:
    """The labels of the columns of a data frame, an Arrow table or a structured array, and else None."""
    if has(table, "column_names"):  # Arrow's `columns` are the data themselves.
        return list(table.column_names)
    if has(table, "columns"):
        return list(table.columns)
    fields = getattr(table.dtype, "names", None) if has(table, "dtype") else None
    return list(fields) if fields else None


def column_names(elements: GroundSet) -> tuple[Element, ...]:
    """The ground set, where its order says which column is which."""
    if is_vertex_view(elements) or is_edge_view(elements) or not isinstance(elements, Iterable):
        return ground_set(elements)  # NetworkX's views are mappings, but have an order.
    return ground_set(in_order(elements, "the names of the columns"))


def by_column(frame: Any, labels: Sequence[Hashable], elements: Sequence[Element]) -> Any:
    """The frame's values as a matrix with one column for each element, in their order.

    The other columns are dropped first, so that their types have no say in how the rest are read.
    """
    order = matching(labels, elements, "the columns", "the elements", _REINDEX)
    if has(frame, "iloc"):
        return _from_pandas(frame if order == range(len(labels)) else frame.iloc[:, order])
    if has(frame, "column_names"):  # Arrow
        return frame.select(list(order)).__array__()
    if has(frame, "collect_schema"):  # Polars
        return frame[:, list(order)].to_numpy()
    if has(frame, "dtype"):  # a structured array
        fields = [labels[k] for k in order]
        floats = frame[fields].astype([(field, float) for field in fields])
        return floats.view(float).reshape(len(frame), len(fields))
    raise InputError(f"cannot read a {type(frame).__name__}; convert it to pandas, Polars or Arrow")


def matrix_of(table: Any) -> Any | None:
    """The table as a NumPy array or as a new CSR matrix, if it is an array or sparse."""
    if has(table, "mask") and not callable(table.mask) and table.mask.any():
        raise InputError("some values are masked; fill them in, with 0 for an element that is worth nothing")
    if has(table, "tocsr"):
        if table.ndim != 2:
            raise InputError(f"a sparse table must have two dimensions, not {table.ndim}")
        matrix = table.tocsr(copy=True)
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        return matrix
    array = table.__array__() if has(table, "__array__") else None
    return array if array is not None and array.ndim == 2 else None


def _from_pandas(frame: Any) -> Any:
    types = list(frame.dtypes)
    if types and all(getattr(each, "fill_value", None) == 0 for each in types):
        return frame.sparse.to_coo()
    # Nullable or mixed types of number would otherwise come as Python objects.
    numeric = types and all(getattr(each, "kind", "O") in "biuf" for each in types)
    if numeric and frame.iloc[:0].to_numpy().dtype == object:
        return frame.to_numpy(dtype=float, na_value=math.nan)
    return frame.to_numpy()
