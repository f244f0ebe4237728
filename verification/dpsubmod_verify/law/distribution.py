"""The law of a run: of its picks, of its point y, and of its set after rounding."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import TypeAlias

from dpsubmod import InputError, Matroid, Objective
from dpsubmod.elements import Element, Subset
from dpsubmod.extensions import Extension
from dpsubmod.runs.gains import exact_extension
from dpsubmod.runs.problem import check_problem, number_of_rounds
from dpsubmod.runs.progress import Progress
from dpsubmod.validation import finite_number
from dpsubmod_verify.law.bodies import Body, CachedExtension, body_of
from dpsubmod_verify.law.size import require_enumerable
from dpsubmod_verify.law.walk import OwnBody, log_sum, paths, require_repeatable

# Each round's picks in order, with None for a dummy.
Picks: TypeAlias = tuple[tuple[Element, ...], ...]


@dataclass(frozen=True)
class Law:
    """Everything that a run can do, and how likely each thing is.

    Attributes:
        log_picks: ln of the probability of each sequence of picks.
        points: The y that each sequence of picks leads to.
        outputs: The probability of each set after rounding; empty if rounding was not walked.
        expected_extension: E F(y), with the exact F even if the gains came from G.
        log_outputs: ln of each of the `outputs`. Below about e^−745 a probability itself reads as 0.
    """

    log_picks: Mapping[Picks, float]
    points: Mapping[Picks, Mapping[Element, Fraction]]
    outputs: Mapping[Subset, float]
    expected_extension: float
    log_outputs: Mapping[Subset, float] = field(default_factory=dict)

    @cached_property
    def picks(self) -> dict[Picks, float]:
        """The probability of each sequence of picks."""
        return {picks: math.exp(log) for picks, log in self.log_picks.items()}

    @cached_property
    def expected_point(self) -> dict[Element, float]:
        """E y, which is what the marginals of any valid rounding must be."""
        elements = next(iter(self.points.values()))
        return {u: math.fsum(p * self.points[picks][u] for picks, p in self.picks.items()) for u in elements}

    @cached_property
    def marginals(self) -> dict[Element, float]:
        """P(u ∈ S), from the rounded sets."""
        return {u: self.expectation({u}.issubset) for u in next(iter(self.points.values()))}

    @cached_property
    def log_marginals(self) -> dict[Element, float]:
        """ln P(u ∈ S), or ln E y_u if rounding was not walked. It is −∞ only for what cannot happen."""

        def parts(u: Element) -> Iterable[float]:
            if self.log_outputs:
                return (log for S, log in self.log_outputs.items() if u in S)
            return (
                log + math.log(y) for picks, log in self.log_picks.items() if (y := self.points[picks][u])
            )

        return {u: log_sum(logs) if (logs := list(parts(u))) else -math.inf for u in self.expected_point}

    def expectation(self, function: Callable[[Subset], float]) -> float:
        """E function(S), over the rounded sets."""
        if not self.outputs:
            raise InputError("this law holds only the picks; enumerate it with rounding=True")
        return math.fsum(p * function(S) for S, p in self.outputs.items())


def law_of(body: Body, F: Extension, *, rounding: bool = True, progress: Progress | None = None) -> Law:
    """The law of any body, such as a broken variant. Nothing here limits its size."""
    if not isinstance(body, OwnBody):
        require_repeatable(body, times=20)
    logs: defaultdict[Picks, list[float]] = defaultdict(list)
    set_logs: defaultdict[Subset, list[float]] = defaultdict(list)
    points: dict[Picks, Mapping[Element, Fraction]] = {}
    for path in paths(body, rounding=rounding, progress=progress):
        picks = tuple(map(tuple, path.value.picks))
        logs[picks].append(path.log_probability)
        points.setdefault(picks, path.value.y)
        if rounding:
            set_logs[path.value.selected].append(path.log_probability)
    log_picks = {picks: log_sum(parts) for picks, parts in logs.items()}
    return Law(
        log_picks,
        points,
        {S: math.fsum(map(math.exp, parts)) for S, parts in set_logs.items()},
        math.fsum(math.exp(log) * F.value(points[picks]) for picks, log in log_picks.items()),
        {S: log_sum(parts) for S, parts in set_logs.items()},
    )


def exact_law(
    objective: Objective,
    matroid: Matroid,
    *,
    epsilon0: float,
    algorithm: str = "continuous-greedy",
    rounds: int | None = None,
    dummies: bool = True,
    G: Extension | None = None,
    rounding: bool = True,
    progress: Progress | None = None,
) -> Law:
    """The law of a private algorithm on a small instance. It is computed from the data, so it is not private.

    Args:
        objective: The agents. Algorithm 1 accepts non-monotone ones here, to show what goes wrong.
        matroid: The constraint.
        epsilon0: ε₀ itself, from 0 (uniform picks) to `math.inf` (best picks).
        algorithm: One of `ALGORITHMS`.
        rounds: T, 3 by default. The two greedy baselines always have one round.
        dummies: Whether Algorithm 2 has its dummies.
        G: Where the gains come from, such as a `SampledExtension` with fixed vectors; F by default.
        rounding: False walks the picks alone, which is quicker and leaves `outputs` empty.
        progress: Called with (per cent walked, 100).

    Raises:
        InputError: At once, with its size, if the law is too large.
    """
    check_problem(objective, matroid)
    if epsilon0 != math.inf and finite_number(epsilon0, "epsilon0") < 0:
        raise InputError(f"epsilon0 must be at least 0, not {epsilon0!r}")
    T = number_of_rounds(rounds) if algorithm in ("continuous-greedy", "measured-greedy") else 1
    F = CachedExtension(exact_extension(objective))
    gains = F if G is None else CachedExtension(G)
    body = body_of(algorithm, gains, matroid, epsilon0=epsilon0, rounds=T, dummies=dummies)
    require_enumerable(algorithm, matroid, T, dummies, rounding)
    return law_of(body, F, rounding=rounding, progress=progress)
