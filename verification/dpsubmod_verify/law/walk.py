"""Walk every path of a function that makes its random choices through `Choices`.

The function is run once per path. Each run repeats the last one's choices up to the deepest fork that
has an untried branch, and takes that branch. So the function must be deterministic given its choices, and one
that is seen not to be is refused.
"""

import math
import pickle
import random
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from dpsubmod import InputError
from dpsubmod.algorithms.dummies import Dummy
from dpsubmod.privacy.choices import Choices, Option
from dpsubmod.privacy.exponential_mechanism import log_probabilities
from dpsubmod.runs.progress import Progress

Value = TypeVar("Value")
Outcome = TypeVar("Outcome", bound=Hashable)

# A loop that tosses until it succeeds has paths of every length, and would be walked for ever.
MOST_CHOICES = 1000
_NOT_REPEATABLE = (
    "the exact law needs a function that does the same whenever its choices are the same, and this one does "
    "not; let all its chance come from `choices`, and keep no state between its runs"
)


@dataclass(frozen=True)
class OwnBody(Generic[Value]):
    """One of the package's algorithms. Its coins only round, and it treats all dummies alike."""

    run: Callable[[Choices], Value]

    def __call__(self, choices: Choices) -> Value:
        return self.run(choices)


class Pick(NamedTuple):
    """One call of the exponential mechanism: what it was offered, and what it took."""

    scores: Mapping[Any, float]
    log_probabilities: Mapping[Any, float]
    chosen: Any

    @property
    def probabilities(self) -> dict[Any, float]:
        """Each candidate's chance."""
        return {u: math.exp(log) for u, log in self.log_probabilities.items()}


class Path(NamedTuple, Generic[Value]):
    """One way that a run can go: what it returns, how likely it is, and its picks."""

    value: Value
    log_probability: float
    picks: Sequence[Pick]

    @property
    def probability(self) -> float:
        """The path's chance, which underflows to 0 long before its logarithm does."""
        return math.exp(self.log_probability)


class _Question(NamedTuple):
    """What a run asked for at a fork: what must repeat exactly, and the scores or the chance."""

    exact: object
    numbers: Mapping[Any, Fraction | float] = {}

    def is_repeated_by(self, other: "_Question") -> bool:
        if self == other:
            return True
        if self.exact != other.exact or self.numbers.keys() != other.numbers.keys():
            return False
        # A fast form of F updates its last answer, so its gains at one point can differ in their last bits.
        pairs = ((number, other.numbers[key]) for key, number in self.numbers.items())
        return all(math.isclose(*pair, rel_tol=1e-9, abs_tol=1e-9) for pair in pairs)


@dataclass
class _Fork:
    branches: list[tuple[Any, float]]
    mechanism: tuple[Mapping[Any, float], Mapping[Any, float]] | None = None
    taken: int = 0
    question: _Question = field(init=False)


class _Walker:
    """A `Choices` that follows the recorded forks, and takes the first branch of any new one."""

    def __init__(self, rounding: bool) -> None:
        self.forks: list[_Fork] = []
        self._depth = 0
        self._rounding = rounding

    def exponential_mechanism(
        self,
        scores: Mapping[Option, float],
        epsilon0: float,
        bound: float,
        prior: Mapping[Option, int] | None = None,
    ) -> Option:
        def fork() -> _Fork:
            logs = log_probabilities(scores, epsilon0, bound, prior)
            branches = logs if self._rounding else _with_one_dummy(logs)
            return _Fork([branch for branch in branches.items() if branch[1] > -math.inf], (scores, logs))

        chosen: Option = self._follow(_Question((epsilon0, bound, prior), scores), fork)
        return chosen

    def coin(self, p: Fraction | float) -> bool:
        if not self._rounding:
            return p > 0
        if not 0 <= p <= 1:
            raise InputError(f"a coin's chance must be in [0, 1], not {p!r}")

        def fork() -> _Fork:
            return _rational_fork([(True, Fraction(p)), (False, 1 - Fraction(p))])

        return bool(self._follow(_Question("coin", {True: p}), fork))

    def uniform(self, options: Sequence[Option]) -> Option:
        places = range(len(options))
        place: int = self._follow(
            _Question(places), lambda: _rational_fork([(k, Fraction(1, len(places))) for k in places])
        )
        return options[place]

    def binomial(self, trials: int, p: Fraction) -> int:
        chances = ((k, math.comb(trials, k) * p**k * (1 - p) ** (trials - k)) for k in range(trials + 1))
        return int(self._follow(_Question((trials, p)), lambda: _rational_fork(list(chances))))

    def outcome_of(self, part: Callable[[Choices], Outcome]) -> Outcome:
        """One fork for all the choices of `part`, with a branch for each thing that it can return."""

        def fork() -> _Fork:
            require_repeatable(part, times=2)
            return _Fork(list(log_distribution(part).items()))

        outcome: Outcome = self._follow(_Question("part"), fork)
        return outcome

    def _follow(self, question: _Question, new_fork: Callable[[], _Fork]) -> Any:
        if self._depth == len(self.forks):
            self.forks.append(new_fork())
            self.forks[-1].question = question
            if self._depth >= MOST_CHOICES and sum(not fork.mechanism for fork in self.forks) > MOST_CHOICES:
                raise InputError(
                    f"a run makes over {MOST_CHOICES:,} random choices, too many for an exact law"
                )
        fork = self.forks[self._depth]
        if not fork.question.is_repeated_by(question):
            raise InputError(_NOT_REPEATABLE)
        self._depth += 1
        return fork.branches[fork.taken][0]

    def run(self, body: Callable[[Choices], Value]) -> Value:
        """One run along the present path."""
        self._depth = 0
        value = body(self)
        if self._depth < len(self.forks):
            raise InputError(_NOT_REPEATABLE)
        return value

    def turn_to_next_path(self) -> bool:
        """Move to the deepest untried branch, if there is one."""
        while self.forks and self.forks[-1].taken == len(self.forks[-1].branches) - 1:
            self.forks.pop()
        if self.forks:
            self.forks[-1].taken += 1
        return bool(self.forks)

    def share_walked(self) -> float:
        """How much of the tree lies behind, if a fork's branches are alike in size."""
        share = 1.0
        for fork in reversed(self.forks):
            share = (fork.taken + share) / len(fork.branches)
        return share


def _rational_fork(chances: Sequence[tuple[Any, Fraction]]) -> _Fork:
    return _Fork([(option, math.log(p.numerator) - math.log(p.denominator)) for option, p in chances if p])


def _with_one_dummy(logs: Mapping[Any, float]) -> Mapping[Any, float]:
    """Later picks do not depend on which dummy was taken, so the first can carry the chance of all."""
    dummies = [u for u in logs if isinstance(u, Dummy) and logs[u] > -math.inf]
    if len(dummies) < 2:
        return logs
    real = {u: log for u, log in logs.items() if not isinstance(u, Dummy)}
    return real | {dummies[0]: log_sum([logs[dummy] for dummy in dummies])}


def log_sum(logs: Sequence[float]) -> float:
    """ln Σ e^x, without underflow."""
    top = max(logs)
    return top + math.log(math.fsum(math.exp(log - top) for log in logs))


def paths(
    body: Callable[[Choices], Value], *, rounding: bool = True, progress: Progress | None = None
) -> Iterator[Path[Value]]:
    """Every path of positive probability. Nothing here limits their number.

    With `rounding=False`, only the picks of an `OwnBody` are walked, which is much quicker: coins do not fork
    and the dummies count as one. The picks and y of each path are then right, and its rounded set is
    arbitrary. Any other body is walked in full, because its coins may make its picks.
    """
    walker = _Walker(rounding or not isinstance(body, OwnBody))
    while True:
        value = walker.run(body)
        taken = [fork.branches[fork.taken] for fork in walker.forks]
        picks = [Pick(*f.mechanism, u) for f, (u, _) in zip(walker.forks, taken, strict=True) if f.mechanism]
        yield Path(value, math.fsum(log for _, log in taken), picks)
        if progress:
            progress(int(100 * walker.share_walked()), 100)
        if not walker.turn_to_next_path():
            return


def require_repeatable(body: Callable[[Choices], object], *, times: int) -> None:
    """Refuse a body that uses Python's or NumPy's shared generator, or differs on one repeated path."""

    def shared_generators() -> object:
        return random.getstate(), pickle.dumps(np.random.get_state())

    walker, before = _Walker(True), shared_generators()
    first = walker.run(body)
    if any(walker.run(body) != first for _ in range(times - 1)) or shared_generators() != before:
        raise InputError(_NOT_REPEATABLE)


def as_one_choice(part: Callable[[Choices], Outcome], choices: Choices) -> Outcome:
    """`part(choices)`. A walk merges the paths of `part` that return the same, and so has far fewer."""
    return choices.outcome_of(part) if isinstance(choices, _Walker) else part(choices)


def distribution(body: Callable[[Choices], Outcome]) -> dict[Outcome, float]:
    """The probability of each value that `body` can return."""
    chances: defaultdict[Outcome, list[float]] = defaultdict(list)
    for path in paths(body):
        chances[path.value].append(path.probability)
    return {outcome: math.fsum(parts) for outcome, parts in chances.items()}


def log_distribution(body: Callable[[Choices], Outcome]) -> dict[Outcome, float]:
    """The same as logarithms, which tell a tiny probability from 0."""
    logs: defaultdict[Outcome, list[float]] = defaultdict(list)
    for path in paths(body):
        logs[path.value].append(path.log_probability)
    return {outcome: log_sum(parts) for outcome, parts in logs.items()}
