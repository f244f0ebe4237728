"""A random input of any size for each kind of objective and of matroid.

Each function draws the data, and returns the call of the constructor, so that this can be timed by itself.
"""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import dpsubmod as dp
from dpsubmod.scores.arrays import Floats


class Size(NamedTuple):
    """The numbers of people and of elements, and the rank."""

    people: int
    elements: int
    rank: int


Builder = Callable[[Size], Callable[[], Any]]


def _random() -> np.random.Generator:
    return np.random.default_rng(0)


def _liked(size: Size, each: int) -> list[list[int]]:
    """A few different elements for each person."""
    random = _random()
    steps = random.integers(1, size.elements // each + 1, (size.people, each)).cumsum(axis=1)
    liked: list[list[int]] = (
        (steps + random.integers(size.elements, size=(size.people, 1))) % size.elements
    ).tolist()
    return liked


def _table(size: Size, each: int = 5) -> Floats:
    table, rows = np.zeros((size.people, size.elements)), np.arange(size.people)[:, None]
    table[rows, _liked(size, each)] = _random().random((size.people, each))
    return table


def _dense(size: Size) -> Callable[[], dp.Objective]:
    return partial(dp.FacilityLocation, _random().random((size.people, size.elements)))


def _sparse(size: Size) -> Callable[[], dp.Objective]:
    return partial(dp.FacilityLocation, import_module("scipy.sparse").csr_array(_table(size)))


def _coverage(size: Size) -> Callable[[], dp.Objective]:
    return partial(dp.Coverage, _liked(size, 5), elements=size.elements)


def _cut(size: Size) -> Callable[[], dp.Objective]:
    return partial(dp.DirectedCut, [[(u, v, 1.0)] for u, v in _liked(size, 2)], elements=size.elements)


def _value_table(size: Size) -> Callable[[], dp.Objective]:
    tables = [{(): 0, (u,): 0.6, (v,): 0.6, (u, v): 1} for u, v in _liked(size, 2)]
    return partial(dp.ValueTable, tables, elements=size.elements)


def _set_functions(size: Size) -> Callable[[], dp.Objective]:
    def reader(liked: list[int]) -> Callable[[frozenset[Any]], float]:
        return lambda S: min(2, len(S.intersection(liked))) / 2

    return partial(dp.SetFunctions, list(map(reader, _liked(size, 5))), elements=size.elements, monotone=True)


def _vector(size: Size, *, multilinear: bool) -> Callable[[], dp.Objective]:
    reach = _table(size).T.copy()

    def reached(y: Floats) -> Any:
        return 1 - (1 - reach[y > 0] * y[y > 0, None]).prod(axis=0)

    return partial(
        dp.VectorObjective, reached, elements=size.elements, monotone=True, multilinear=multilinear
    )


def _low_sensitivity(size: Size) -> Callable[[], dp.Objective]:
    serves = _table(size).T > 0

    def served(S: frozenset[Any]) -> int:
        return int(serves[list(S)].any(axis=0).sum())

    return partial(dp.LowSensitivity, served, elements=size.elements, sensitivity=1, monotone=True)


OBJECTIVES: dict[str, Builder] = {
    "FacilityLocation": _dense,
    "FacilityLocation, sparse": _sparse,
    "Coverage": _coverage,
    "DirectedCut": _cut,
    "VectorObjective, multilinear": partial(_vector, multilinear=True),
    "VectorObjective": partial(_vector, multilinear=False),
    "SetFunctions": _set_functions,
    "ValueTable": _value_table,
    "LowSensitivity": _low_sensitivity,
}


def _partition(size: Size) -> Callable[[], dp.Matroid]:
    blocks = [range(k, size.elements, size.rank) for k in range(size.rank)]
    return partial(dp.PartitionMatroid, blocks, [1] * size.rank)


def _laminar(size: Size) -> Callable[[], dp.Matroid]:
    """At most k elements from the first k/r of them, for each k."""
    limits = range(1, size.rank + 1)
    sets = [range(k * size.elements // size.rank) for k in limits]
    return partial(dp.LaminarMatroid, sets, limits, elements=size.elements)


def _graphic(size: Size) -> Callable[[], dp.Matroid]:
    """Edges among r + 1 vertices, each from a vertex to an earlier one."""
    heads = [1 + k % size.rank for k in range(size.elements)]
    return partial(dp.GraphicMatroid, list(zip(_random().integers(heads).tolist(), heads, strict=True)))


def _linear(size: Size) -> Callable[[], dp.Matroid]:
    return partial(dp.LinearMatroid, _random().integers(-3, 4, (size.elements, size.rank)).tolist())


def _listed(size: Size) -> Callable[[], dp.Matroid]:
    """The first r − 1 elements, and any one other."""
    bases = [[*range(size.rank - 1), u] for u in range(size.rank - 1, size.elements)]
    return partial(dp.ListedBasesMatroid, bases, elements=size.elements)


def _oracle(size: Size) -> Callable[[], dp.Matroid]:
    return partial(dp.OracleMatroid, lambda S: len(S) <= size.rank, elements=size.elements)


def _intersection(size: Size) -> Callable[[], dp.MatroidIntersection]:
    return partial(dp.MatroidIntersection, [_partition(size)(), _laminar(size)()])


MATROIDS: dict[str, Builder] = {
    "UniformMatroid": lambda size: partial(dp.UniformMatroid, size.elements, size.rank),
    "PartitionMatroid": _partition,
    "LaminarMatroid": _laminar,
    "GraphicMatroid": _graphic,
    "LinearMatroid": _linear,
    "ListedBasesMatroid": _listed,
    "OracleMatroid": _oracle,
    "MatroidIntersection": _intersection,
}


def write_places(folder: Path, size: Size) -> tuple[Path, Path]:
    """Files of people and of sites, spread evenly over a city."""
    paths, random = (folder / "points.csv", folder / "sites.csv"), _random()
    for path, rows in zip(paths, (size.people, size.elements), strict=True):
        places = random.uniform((40.6, -74.1), (40.8, -73.8), (rows, 2))
        np.savetxt(path, places, fmt="%.6f", delimiter=",", header="lat,lon", comments="")
    return paths


def write_ratings(folder: Path, size: Size) -> tuple[Path, Path]:
    """Files of five ratings from each person, and of the items."""
    table, items = folder / "ratings.csv", folder / "items.csv"
    rows = (f"p{k},i{u},{1 + (k + u) % 5}\n" for k, liked in enumerate(_liked(size, 5)) for u in liked)
    table.write_text("person,item,rating\n" + "".join(rows), encoding="ascii")
    items.write_text("name\n" + "".join(f"i{u}\n" for u in range(size.elements)), encoding="ascii")
    return table, items
