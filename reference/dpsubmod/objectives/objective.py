"""Definition 1 of the paper. A subclass supplies only one agent's function."""

import copy
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from typing import Any, Self, TypeVar

from dpsubmod.elements import Element, GroundSet, Subset, ground_set, subset_of
from dpsubmod.errors import InputError
from dpsubmod.labels import Labels, aligned, labels_of, loaded
from dpsubmod.validation import (
    checking_private_data,
    finite_number,
    has,
    in_order,
    is_graph,
    positive_number,
    whole_numbers,
)

Given = TypeVar("Given")

# Below 2^53, so that a float holds every count exactly.
LARGEST_COUNT = 10**15
# Keeps every sum of values, and its ratio to the bound, inside a float's range.
BOUND_RANGE = (1e-100, 1e100)
# The share of λ by which a sum of floats may miss an inequality that holds for the real numbers.
ROUNDING_SLACK = 1e-12
# The share of λ by which a value may exceed it, and then counts as λ: a few roundings in single precision.
VALUE_SLACK = 2**-20


class Objective(ABC):
    """A λ-decomposable function f(S) = Σ_I f_I(S), with each f_I submodular and in [0, λ].

    Call it with a set to get f(S). That value is computed from the data, so it is not private.

    Attributes:
        elements: The ground set. It is public.
        bound: λ. It is public too, and is never read from the data.
        counts: How many identical people each agent stands for.
        monotone: Whether every f_I is non-decreasing.
    """

    monotone: bool
    # Why a private run must refuse this objective, if the caller left something public to the data.
    _unstated: str | None = None

    def __init__(
        self,
        elements: GroundSet,
        agents: int,
        counts: Iterable[int] | None,
        bound: float,
        labels: Labels | None = None,
    ) -> None:
        self.elements = ground_set(elements)
        self._known = frozenset(self.elements)
        self._agent_labels = labels
        self.counts = (1,) * agents if counts is None else self._checked_counts(counts, agents)
        self.bound = positive_number(bound, "the bound")
        if not BOUND_RANGE[0] <= self.bound <= BOUND_RANGE[1]:
            raise InputError(f"the bound must be from {BOUND_RANGE[0]} to {BOUND_RANGE[1]}, not {self.bound}")

    @abstractmethod
    def agent_value(self, agent: int, subset: Subset) -> float:
        """f_I(S) for one of the people whom agent number `agent` stands for."""

    def claimed_value(self, agent: int, subset: Subset) -> object:
        """What the agent says that f_I(S) is, unchecked. A private run clips it and never refuses it."""
        return call(self.agent_value, agent, subset)

    def __call__(self, subset: Iterable[Element]) -> float:
        chosen = subset_of(subset, self._known)
        return math.fsum(
            count * self.agent_value(agent, chosen) for agent, count in enumerate(self.counts) if count
        )

    def with_counts(self, counts: Iterable[int]) -> Self:
        """The same agents with other counts. A count of 0 leaves an agent out."""
        recounted = copy.copy(self)
        recounted.counts = self._checked_counts(counts, len(self.counts))
        return recounted

    def require_stated_elements(self) -> None:
        """Refuse elements that were read from the data, or an order of edges. Every private run asks this.

        A pivot table has a column for a film only if someone rated it, and a graph lists its vertices in
        the order in which its edges mention them. A result would publish both.
        """
        if self._unstated:
            raise InputError(self._unstated)

    def _read_elements_from(self, source: str) -> None:
        self._unstated = (
            f"the elements were read from {source}, which one person can change, and a private run "
            "publishes them; give elements= a public list, such as your whole catalogue"
        )

    def _listed_counts(self, counts: Any) -> list[Any]:
        return aligned(counts, self._agent_labels, "the counts", "the agents")

    @checking_private_data()
    def _checked_counts(self, counts: Iterable[int], agents: int) -> tuple[int, ...]:
        given = self._listed_counts(counts)
        if len(given) != agents:
            raise InputError(
                f"each agent needs one count, but there are {agents} agents and {len(given)} counts"
            )
        return whole_numbers(given, "a count", most=LARGEST_COUNT)

    def _in_range(self, value: object, name: str) -> float:
        if isinstance(value, (float, int)) and 0 <= value <= self.bound:  # the usual case, kept quick
            return float(value)
        with checking_private_data():
            number = finite_number(value, name)
        if not 0 <= number <= self.bound * (1 + VALUE_SLACK):
            raise InputError(f"{name} must be in [0, {self.bound:g}], not {'less' if number < 0 else 'more'}")
        return min(number, self.bound)


class _StoppedError(RuntimeError):
    """Carries a person's StopIteration, as a RuntimeError does when one leaves a generator."""


def call(function: Callable[..., Given], *arguments: Any) -> Given:
    """Call a person's function. `map` would take her StopIteration for the end of a list, and carry on."""
    try:
        return function(*arguments)
    except StopIteration as error:
        raise _StoppedError("a function of the objective raised StopIteration") from error


def with_her_own_exception(function: Callable[..., Given], *arguments: Any) -> Given:
    """Call code that uses `call`, from a place with no `map` above it. Her StopIteration is hers again."""
    try:
        return function(*arguments)
    except _StoppedError as error:
        raise error.__cause__ or error from None


def listed_agents(agents: Iterable[Given]) -> tuple[list[Given], Labels | None]:
    """The agents of a constructor that takes them one by one, and their labels if they are a series."""
    if is_graph(agents) or has(agents, "tocsr"):
        kind = "graph" if is_graph(agents) else "sparse matrix"
        raise InputError(f"the agents must be a list, not a {kind}; say for each agent what it values")
    agents = loaded(agents)
    return in_order(agents, "the agents"), labels_of(agents)
