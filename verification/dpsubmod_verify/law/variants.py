"""Your own variant of an algorithm, and its exact privacy loss on small inputs."""

import math
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any, NamedTuple, TypeAlias

from dpsubmod import InputError, Matroid, SetFunctions
from dpsubmod.extensions import EnumeratedExtension, Extension
from dpsubmod.privacy.choices import Choices
from dpsubmod.runs.problem import check_matroid, number_of_rounds
from dpsubmod.runs.progress import Progress
from dpsubmod.runs.table import ALGORITHMS, ANALYSES
from dpsubmod.validation import one_of, positive_number
from dpsubmod_verify.law.agents import extreme_agents
from dpsubmod_verify.law.bodies import ALGORITHMS as WALKED
from dpsubmod_verify.law.bodies import Body, CachedExtension, body_of
from dpsubmod_verify.law.privacy_loss import epsilon_from_logs
from dpsubmod_verify.law.size import require_enumerable
from dpsubmod_verify.law.walk import as_one_choice, log_distribution, require_repeatable

# Takes (scores, epsilon0, bound, choices), and returns a key of the scores.
Line11: TypeAlias = Callable[[Mapping[Any, float], float, float, Choices], Any]

# The kinds of agent double with each element, and the pairs of neighbours grow with their square.
MOST_ELEMENTS = 4


@dataclass(frozen=True)
class Variant:
    """One of the package's algorithms, with your own way to make a pick. To change more, override `body`.

    Attributes:
        line_11: It takes `(scores, epsilon0, bound, choices)` and returns a key of `scores`. All its chance
            must come from `choices.coin(p)`, `choices.uniform(options)` and `choices.exponential_mechanism`.
            None stands for the paper's line 11.
        algorithm: "continuous-greedy", "measured-greedy", "private-greedy" or "subsample-greedy".
        rounds: T, for the first two.
    """

    line_11: Line11 | None = None
    algorithm: str = "continuous-greedy"
    rounds: int | None = None

    def body(self, G: Extension, matroid: Matroid, epsilon0: float) -> Body:
        """A run on these gains, as a function of its source of chance."""
        body = body_of(self.algorithm, G, matroid, epsilon0=epsilon0, rounds=number_of_rounds(self.rounds))
        line_11 = self.line_11
        return body if line_11 is None else lambda choices: body(_WithLine11(line_11, choices))


class _WithLine11:
    """The same source of chance, except for the picks."""

    def __init__(self, line_11: Line11, choices: Choices) -> None:
        self._line_11, self._choices = line_11, choices
        self.coin, self.uniform, self.binomial = choices.coin, choices.uniform, choices.binomial

    def exponential_mechanism(self, scores: Mapping[Any, float], epsilon0: float, bound: float) -> Any:
        # Each call gets its own copy, since it may be repeated and may change what it is given.
        return as_one_choice(
            lambda choices: self._line_11(dict(scores), epsilon0, bound, choices), self._choices
        )


class WorstCase(NamedTuple):
    """The largest privacy loss that was found, and where.

    Attributes:
        epsilon: The least ε for which the two inputs are (ε, δ)-indistinguishable.
        crowd: The people whom both inputs hold, as a number of each kind.
        person: The kind of the one whom only the second input holds.
    """

    epsilon: float
    crowd: Mapping[str, int]
    person: str


def worst_case(
    variant: Variant,
    matroid: Matroid,
    *,
    epsilon0: float,
    delta: float = 0.0,
    progress: Progress | None = None,
) -> WorstCase:
    """The exact ε(δ) of a variant's picks and set, on the worst of many small pairs of neighbours.

    A person is one of the kinds whose values swing between 0 and 1, such as "any of A B". She is added to
    nobody, and to a crowd of each one kind, of 1, 4/ε₀ and 40/ε₀ people. The true ε is at least the result,
    and can be larger on inputs that were not tried. The matroid may have at most four elements.
    """
    check_matroid(matroid)
    if len(matroid.elements) > MOST_ELEMENTS:
        raise InputError(f"the worst case is searched for on at most {MOST_ELEMENTS} elements")
    name = one_of(variant.algorithm, "the algorithm", WALKED)
    rounds = number_of_rounds(variant.rounds) if ALGORITHMS[name].takes("rounds") else 1
    require_enumerable(name, matroid, rounds, dummies=True, rounding=True)
    kinds = extreme_agents(matroid.elements, monotone=ANALYSES[name].monotone)
    law = partial(_log_law, variant, matroid, epsilon0, kinds)
    crowds = {1, *(math.ceil(weight / positive_number(epsilon0, "epsilon0")) for weight in (4, 40))}
    inputs: list[dict[str, int]] = [{}, *({kind: size} for kind, size in product(kinds, sorted(crowds)))]
    cases = []
    for done, crowd in enumerate(inputs, 1):
        without = law(crowd)
        for person in kinds:
            with_her = law(crowd | {person: crowd.get(person, 0) + 1})
            losses = epsilon_from_logs(without, with_her, delta), epsilon_from_logs(with_her, without, delta)
            cases.append(WorstCase(max(losses), crowd, person))
        if progress:
            progress(done, len(inputs))
    return max(cases, key=lambda case: case.epsilon)


def _log_law(
    variant: Variant, matroid: Matroid, epsilon0: float, kinds: Mapping[str, Any], people: Mapping[str, int]
) -> dict[Hashable, float]:
    """ln of the probability of each (picks, set)."""
    agents = [kinds[kind] for kind in people]
    f = SetFunctions(agents, elements=matroid.elements, monotone=False, counts=people.values())
    body = variant.body(CachedExtension(EnumeratedExtension(f)), matroid, epsilon0)
    require_repeatable(body, times=20 if not people else 2)

    def outcome(choices: Choices) -> Hashable:
        run = body(choices)
        return tuple(map(tuple, run.picks)), run.selected

    return log_distribution(outcome)
