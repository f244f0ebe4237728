"""The one way from a private run to the agents: calibrate, subsample, scale by λ, meter, count the picks."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from dpsubmod.algorithms.cover_greedy import Cover
from dpsubmod.elements import Element
from dpsubmod.errors import InputError
from dpsubmod.extensions import Extension, Point
from dpsubmod.objectives import LowSensitivity, Objective
from dpsubmod.privacy.accounting import COMPOSITIONS, calibrate
from dpsubmod.privacy.choices import Option, RandomChoices
from dpsubmod.privacy.curve import budgets
from dpsubmod.privacy.guarantee import Guarantee
from dpsubmod.privacy.subsampling import subsample
from dpsubmod.runs.plans import Plan
from dpsubmod.runs.prior import Prior, prior_for
from dpsubmod.runs.progress import Progress, check_progress
from dpsubmod.runs.result import Result
from dpsubmod.scores import Scores, scores_of
from dpsubmod.scores.choose import cover_scores_of

CLIPPED = (
    "an agent's values were outside [0, bound], or not as monotone or submodular as declared, and were "
    "clipped; the guarantee holds, but this warning comes from the data and is not private"
)


def run_privately(
    algorithm: str,
    plan: Plan,
    objective: Objective,
    epsilon: float,
    delta: float | None,
    accounting: str,
    neighbours: str,
    seed: int | None,
    progress: Progress | None,
    prior: Objective | None = None,
) -> Result:
    """Run the plan's body behind a gate. Nothing else in a private run is given the objective's values."""
    objective.require_stated_elements()
    guarantee = calibrate(
        epsilon=epsilon,
        delta=delta,
        algorithm=algorithm,
        accounting=accounting,
        neighbours=neighbours,
        rank=plan.picks,
        rounds=plan.picks,
    )
    guarantee = _for_objective(guarantee, objective, f"{algorithm} with {accounting} accounting")
    check_progress(progress)
    gains, choices = plan.gains_for(objective), RandomChoices(seed)
    weights = None if prior is None else prior_for(prior, objective, plan, choices.random)

    agents = objective
    if guarantee.accounting == "subsampled":
        agents = subsample(objective, guarantee.keep_probability, choices)
    if plan.cover:
        scores = cover_scores_of(agents, plan.picks)
        gate: Gate = CoverGate(plan.cover, scores, guarantee.epsilon0, plan.picks, choices, progress)
    else:
        # Each person has the budgets of one who is added. Replacing her is two such changes, paid for so.
        allowed = budgets(monotone=guarantee.monotone_only, replace=False)
        scores = scores_of(agents, gains.kind, gains.samples, allowed, choices.random)
        gate = Gate(scores, guarantee.epsilon0, plan.picks, choices, weights, progress)

    run = plan.body(gate, guarantee.epsilon0, gate)
    if scores.clipped:
        warnings.warn(CLIPPED, stacklevel=3)
    return Result.of(run, replace(guarantee, seeded=seed is not None))


def _for_objective(guarantee: Guarantee, objective: Objective, method: str) -> Guarantee:
    """The guarantee with what it assumes of this objective, if its proof covers the objective at all."""
    if isinstance(objective, LowSensitivity):
        if guarantee.accounting not in COMPOSITIONS:
            raise InputError(
                f"{method} needs a decomposable objective, a sum with one term for each person, and "
                "LowSensitivity is none; use private, subsample or cover greedy with accounting by "
                "composition: basic, advanced or best"
            )
        return replace(guarantee, promised_sensitivity=objective.sensitivity)
    if guarantee.monotone_only and not objective.monotone:
        raise InputError(
            f"the objective is not monotone, and {method} is for monotone agents; use measured-greedy "
            "(Algorithm 2) with paper or sharp accounting"
        )
    return guarantee


class Gate(Extension):
    """Both the `Extension` and the `Choices` of a private run, so that it sees each offer and each pick.

    Its gains are whole numbers, and its `bound` is λ in the same units. It draws each pick itself, and
    stops a run that asks for anything but the mechanism that was paid for.
    """

    def __init__(
        self,
        scores: Scores,
        epsilon0: float,
        picks: int,
        choices: RandomChoices,
        prior: Prior | None = None,
        progress: Progress | None = None,
    ) -> None:
        super().__init__(scores.unit)
        self._scores, self._epsilon0, self._paid_for = scores, epsilon0, picks
        self._choices, self._prior, self._progress = choices, prior, progress
        self._sensitivity: Fraction | int = scores.unit
        self._offer: Mapping[Element, int] | None = None
        self._weights: Mapping[Any, int] | None = None
        self._made = 0

    def value(self, y: Point) -> float:
        raise RuntimeError("a private run may not read the objective's value")

    def gains(self, y: Point, steps: Point) -> dict[Element, float]:
        self._offer = self._scores.offer(y, steps)
        self._weights = self._prior.weights(y, steps) if self._prior else None
        return dict(self._offer)

    def exponential_mechanism(self, scores: Mapping[Option, float], epsilon0: float, bound: float) -> Option:
        offer, self._offer = self._offer, None
        if self._made == self._paid_for:
            raise RuntimeError(f"the guarantee covers {self._paid_for} picks, and the run asked for more")
        if offer is None or (epsilon0, bound) != (self._epsilon0, self._sensitivity):
            raise RuntimeError("a pick must follow an offer of gains, with the gate's own epsilon0 and bound")
        # A candidate that was not in the offer is a dummy.
        if scores != offer and scores != dict.fromkeys(scores, 0) | dict(offer):
            raise RuntimeError("a pick must use the gains that were offered")
        pick = self._choices.exponential_mechanism(scores, epsilon0, bound, self._weights)
        if pick in offer:
            self._charge(pick)
        self._made += 1
        if self._progress:
            self._progress(self._made, self._paid_for)
        return pick

    def _charge(self, pick: Any) -> None:
        self._scores.charge(pick)
        if self._prior:
            self._prior.charge(pick)

    def coin(self, p: Fraction) -> bool:
        return self._choices.coin(p)

    def uniform(self, options: Sequence[Option]) -> Option:
        return self._choices.uniform(options)

    def binomial(self, trials: int, p: Fraction) -> int:
        return self._choices.binomial(trials, p)


class CoverGate(Gate):
    """The gate of cover greedy, whose T picks are whole bases. Each scores the sum of its elements' gains."""

    def __init__(
        self,
        cover: Cover,
        scores: Scores,
        epsilon0: float,
        T: int,
        choices: RandomChoices,
        progress: Progress | None = None,
    ) -> None:
        super().__init__(scores, epsilon0, T, choices, None, progress)
        self._cover = cover
        self._sensitivity = max(1, *map(len, cover)) * Fraction(2 * scores.unit, T)

    def gains(self, y: Point, steps: Point) -> dict[Element, float]:
        gains = self._scores.offer(y, steps)
        self._offer = {base: sum(gains[u] for u in base) for base in self._cover}
        return dict(gains)

    def _charge(self, pick: Any) -> None:
        for u in pick:
            self._scores.charge(u)
