"""Your own agents, all at once, as one NumPy formula."""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import count
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from dpsubmod.elements import Element, GroundSet, Subset, ground_set, subset_of
from dpsubmod.errors import InputError
from dpsubmod.labels import labels_of
from dpsubmod.objectives.objective import VALUE_SLACK, Objective, call
from dpsubmod.objectives.tables import column_names
from dpsubmod.validation import flag, show

Floats: TypeAlias = NDArray[np.float64]

_ONE_EACH = "values(y) must return one number for each agent"


class VectorObjective(Objective):
    """One call of `values(y)` gives every agent's value, which is far quicker than `SetFunctions`.

    y is a read-only NumPy vector with one entry for each element, in the order of `elements`. It marks a set
    with 0 and 1. The answer is a vector with one entry for each agent, always in the same order.

    Each entry must depend on y and its own person's data alone. Privacy asks nothing more of it: a private
    run clips, with a warning, whatever exceeds what was declared, and takes what is no number as 0. In any
    other run a value outside [0, bound] is an error. An exception from `values` reaches the caller.

    Args:
        values: The formula. It is called once here, at y = 0, to count the agents.
        elements: The ground set, or its size.
        monotone: Your statement that every agent there could be is non-decreasing.
        multilinear: Your statement that for y between 0 and 1 the formula gives each agent's F_I(y): her mean
            value of a set that holds each u with probability y_u. Then no samples are needed. If it is wrong,
            the answer may be worse, but is as private.
        counts: How many identical people each agent stands for; 1 by default.
        bound: λ.
    """

    def __init__(
        self,
        values: Callable[[Floats], Any],
        *,
        elements: GroundSet,
        monotone: bool,
        multilinear: bool = False,
        counts: Iterable[int] | None = None,
        bound: float = 1.0,
    ) -> None:
        if not callable(values):
            raise InputError(f"values must be one function of a vector, not {show(values)}")
        names = ground_set(column_names(elements))
        self.values, self._column = values, dict(zip(names, count()))
        self.monotone, self.multilinear = flag(monotone, "monotone"), flag(multilinear, "multilinear")
        first = self._answer(np.zeros(len(names)))
        self._labels = labels_of(first)
        super().__init__(names, len(_as_floats(first)), counts, bound, self._labels)
        self._last: tuple[Subset | None, Floats] = (None, np.zeros(0))

    def corner(self, subset: Iterable[Element]) -> Floats:
        """The y that marks a set."""
        y = np.zeros(len(self.elements))
        y[[self._column[u] for u in subset]] = 1
        return y

    def claimed_values(self, y: Floats) -> Floats:
        """What each agent says that her value is, unchecked. NaN stands for what is no number."""
        answer = self._answer(y)
        numbers, labels = _as_floats(answer), labels_of(answer)
        if len(numbers) != len(self.counts):
            raise InputError(f"{_ONE_EACH}, but the length of its answer changed from one y to another")
        if labels is not self._labels and not np.array_equal(np.asarray(labels), np.asarray(self._labels)):
            raise InputError(f"{_ONE_EACH}, but the labels of its answer changed from one y to another")
        return numbers

    def _answer(self, y: Floats) -> Any:
        # An array that lies on bytes cannot be made writable, so no agent's part can alter y for the others.
        return call(self.values, np.frombuffer(y.tobytes()))

    def total(self, y: Floats) -> float:
        """The sum of the people's values at y. It is computed from the data, so it is not private."""
        counts = self._counts_as_array()
        return float((counts * self._checked(self.claimed_values(y), counts > 0)).sum())

    def _counts_as_array(self) -> Floats:
        """Converting the tuple would cost more than most formulas do, so it is done once for each tuple."""
        if getattr(self, "_converted", (None,))[0] is not self.counts:
            self._converted = (self.counts, np.array(self.counts, dtype=np.float64))
        return self._converted[1]

    def _checked(self, numbers: Floats, present: NDArray[np.bool_]) -> Floats:
        """The values of the agents who are present, and 0 for the others. Rounding is forgiven."""
        numbers, slack = np.where(present, numbers, 0), self.bound * VALUE_SLACK
        for agent in np.flatnonzero(~((numbers >= -slack) & (numbers <= self.bound + slack)))[:1].tolist():
            self._in_range(numbers.item(agent), f"the value of agent {agent + 1}")  # which refuses it
        return numbers.clip(0, self.bound)

    def __call__(self, subset: Iterable[Element]) -> float:
        if type(self) is not VectorObjective:  # a subclass may have changed `agent_value`
            return super().__call__(subset)
        return self.total(self.corner(subset_of(subset, self._known)))

    def agent_value(self, agent: int, subset: Subset) -> float:
        value = self._claimed_by(agent, subset)
        if -self.bound * VALUE_SLACK <= value < 0:
            return 0.0
        return self._in_range(value, f"the value of agent {agent + 1}")

    def claimed_value(self, agent: int, subset: Subset) -> object:
        if type(self).agent_value is not VectorObjective.agent_value:
            return super().claimed_value(agent, subset)
        return self._claimed_by(agent, subset)

    def _claimed_by(self, agent: int, subset: Subset) -> float:
        """Callers ask all agents about one set in turn, so the answer for the last set is kept."""
        if (last := self._last)[0] != subset:
            self._last = last = (subset, self.claimed_values(self.corner(subset)))
        return last[1].item(agent)


def _as_floats(answer: Any) -> Floats:
    """A new vector of the entries. Each is converted by itself, so that an odd one spoils no other."""
    if isinstance(answer, list | tuple):
        if answer and all(isinstance(row, list | tuple) or getattr(row, "ndim", 0) for row in answer):
            raise InputError(f"{_ONE_EACH}, not a list of rows")
        return real_numbers(answer)
    if not hasattr(answer, "__array__") or (array := np.asanyarray(answer)).ndim == 0:
        raise InputError(f"{_ONE_EACH}, in an array or a list, not one {type(answer).__name__}")
    if array.ndim != 1:
        raise InputError(f"{_ONE_EACH}, not an array of {array.ndim} dimensions")
    if array.dtype.kind == "c":  # one complex entry makes them all complex
        array = np.ma.masked_where(array.imag != 0, array.real)
    if array.dtype.kind not in "biuf":
        return real_numbers(list(array))
    with np.errstate(all="ignore"):
        numbers: Floats = np.ma.filled(array.astype(np.float64), math.nan)
    return numbers


def real_numbers(values: Sequence[Any]) -> Floats:
    """Each value as a float, or NaN if it is no real number."""
    return np.array([value if type(value) is float else _real(value) for value in values], dtype=np.float64)


def _real(value: Any) -> float:
    """As `float`, but text is NaN, and so is what NumPy would convert with a warning of its own."""
    try:
        if isinstance(value, np.ndarray):
            value = math.nan if np.ma.is_masked(value) else value.item()
        return math.nan if isinstance(value, (str, bytes, np.complexfloating)) else float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf
    except (TypeError, ValueError):
        return math.nan
