"""A Python function, written as people write one, as a program that answers requests."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np

from dpsubmod import InputError
from dpsubmod.validation import one_of, show, whole_number
from dpsubmod_verify.audit.protocol.messages import Json, ProgramError, TooSlowError

KINDS = ("matrix", "sets", "counts", "histogram")
# A matrix has a row for each person, so by default no more are sent. It is enough to overflow exp at ε = 1.
MOST_ROWS = 10_000
_MOST_CELLS = 50_000_000
_KEYWORDS = ("delta", "rng", "n", "rounds")


class Function:
    """A function `f(data, k, epsilon)` that chooses k elements, as a program for `audit` and `find_leaks`.

    The elements are 0, …, n − 1, and `f` returns the chosen ones as a list, set or array. It is also given
    `delta`, `rng` (a NumPy Generator), `n` and `rounds`, if it has parameters with those names.

    Args:
        f: The function. Each call gets its own copy of the data.
        takes: What `data` is. "matrix" is an array of people × elements, with values from 0 to 1. "sets"
            is a list with each person's set of elements. "counts" is an array with the number of people
            who like each element. "histogram" is the same, but a person counts for one element only.
        seed: Makes `rng` repeatable.

    Attributes:
        keywords: Those of delta, rng, n and rounds that `f` takes.
        objective: The type of objective that `data` holds.
        additive: Whether `data` hides who likes what, so that elements cannot share their people.
        most_people: How many people to send unless the user says otherwise; None for any number.
    """

    def __init__(self, f: Callable[..., object], takes: str = "matrix", *, seed: int | None = None) -> None:
        if not callable(f):
            raise InputError(f"Function needs a function, not {show(f)}")
        self._f, self.takes = f, one_of(takes, "takes", KINDS)
        self.keywords = _keywords(f)
        self.objective = "facility_location" if takes == "matrix" else "coverage"
        self.additive = takes in ("counts", "histogram")
        self.most_people = None if self.additive else MOST_ROWS
        self._seeded = None if seed is None else np.random.default_rng(whole_number(seed, "the seed"))

    def __call__(self, request: Json) -> Json:
        # A copy of this object in a worker would repeat a generator that was made beforehand.
        rng, run = self._seeded or np.random.default_rng(), self.runner(request)
        return {"runs": [{"selected": run(rng)} for _ in range(request["runs"])]}

    def runner(self, request: Json) -> Callable[[np.random.Generator], list[str | None]]:
        """A function that makes one run with the generator it is given, and names the chosen elements."""
        instance, names = request["instance"], request["instance"]["elements"]
        if (kind := instance["matroid"]["type"]) != "uniform":
            raise ProgramError(f"takes only a number of elements k, and not a {kind} matroid")
        k, fresh_data = min(int(instance["matroid"]["rank"]), len(names)), self._data(instance)

        def run(rng: np.random.Generator) -> list[str | None]:
            known = {"delta": request["delta"], "rng": rng, "n": len(names), "rounds": request["rounds"]}
            chosen = self._f(
                fresh_data(), k, request["epsilon"], **{key: known[key] for key in self.keywords}
            )
            # A position past the end is published too, as when f has a number of elements of its own.
            return [
                u if u is None else names[u] if 0 <= u < len(names) else str(u) for u in _positions(chosen)
            ]

        return run

    def _data(self, instance: Json) -> Callable[[], object]:
        """A function that makes the data anew, since `f` may change what it is given."""
        names, objective = instance["elements"], instance["objective"]
        if objective["type"] not in ("coverage", self.objective):
            raise ProgramError(f"takes {self.takes}, which cannot hold a {objective['type']} objective")
        agents = objective["agents"]
        wishes = [a["values"] if "values" in a else dict.fromkeys(a["covered_by"], 1) for a in agents]
        rows = np.array([[own.get(u, 0) for u in names] for own in wishes], float).reshape(-1, len(names))
        counts = np.array([agent.get("count", 1) for agent in agents], np.int64)
        if not self.additive and counts.sum(dtype=float) * len(names) > _MOST_CELLS:
            # Like a time-out, this is no evidence of a leak.
            raise TooSlowError(
                f"was not given {counts.sum(dtype=float):,.0f} people, who would not fit in memory"
            )
        if self.takes == "matrix":
            return lambda: np.repeat(rows, counts, axis=0)
        if self.takes == "sets":
            liked = [set(np.flatnonzero(row).tolist()) for row in rows]
            people = [liked[kind] for kind in np.repeat(np.arange(len(rows)), counts)]
            return lambda: list(map(set.copy, people))
        if self.takes == "histogram":
            # Each person counts for the first element that she likes.
            rows *= rows.cumsum(axis=1) == 1
        return (counts @ rows.astype(np.int64)).copy


def _keywords(f: Callable[..., object]) -> tuple[str, ...]:
    try:
        signature = inspect.signature(f)
    except ValueError:  # A compiled function need not have a signature.
        return ()
    keywords = tuple(name for name in _KEYWORDS if name in signature.parameters)
    try:
        signature.bind("data", "k", "epsilon", **dict.fromkeys(keywords))
    except TypeError as error:
        raise InputError(
            f"the function cannot be called as f(data, k, epsilon): {error}. Those three come first, and any "
            f"other parameter needs a default, or one of the names {', '.join(_KEYWORDS)}"
        ) from None
    return keywords


def _positions(chosen: Any) -> list[int | None]:
    """What a function returned, as positions. None is a dummy."""
    if hasattr(chosen, "__array__"):
        array = np.asarray(chosen)
        chosen = (np.flatnonzero(array) if array.dtype == bool else array.ravel()).tolist()
    listed = isinstance(chosen, Iterable) and not isinstance(chosen, str | Mapping)
    entries = list(chosen) if listed else [chosen]
    if chosen is None or not all(type(u) is int or u is None or _is_whole(u) for u in entries):
        raise ProgramError(f"returned {show(chosen)}, and not just the positions of the chosen elements")
    positions = [u if u is None else int(u) for u in entries]
    # A set has no order to publish.
    return sorted(positions, key=str) if isinstance(chosen, set | frozenset) else positions


def _is_whole(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and value % 1 == 0
