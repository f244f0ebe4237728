"""Lines 10 and 11 of a private run: the scores stay here, and only the picks come out."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, Self

from dpsubmod.elements import Element
from dpsubmod.extensions import Extension, Point
from dpsubmod.objectives.objective import with_her_own_exception
from dpsubmod.privacy.choices import Option, RandomChoices
from dpsubmod.runs.gate.prior import Prior
from dpsubmod.runs.progress import Progress
from dpsubmod.scores import Scores


class _Sealed:
    """Stands in for a gain. It is the same for all data, and comparing it with a number is a TypeError."""


class Picks(Extension):
    """Both the G and the source of chance of a private run.

    `gains` works out the candidates' scores, keeps them, and returns a sealed placeholder for each. Handing
    the placeholders to `exponential_mechanism` draws one candidate by the scores that were kept. An algorithm
    therefore cannot stop at a gain of 0, say, which would tell that nobody wants what is left.

    Attributes:
        bound: λ, in the whole units of the scores.
        sensitivity: The number by which the exponential mechanism must divide the scores.
    """

    _sealed: Any = _Sealed()

    def __init__(
        self,
        scores: Scores,
        epsilon0: float,
        paid_for: int,
        choices: RandomChoices,
        progress: Progress | None = None,
        prior: Prior | None = None,
    ) -> None:
        super().__init__(scores.unit)
        self.sensitivity: Fraction | int = scores.unit
        self._scores, self._epsilon0, self._paid_for = scores, epsilon0, paid_for
        self._choices, self._progress, self._prior = choices, progress, prior
        self._offer: Mapping[Element, int] | None = None
        self._weights: Mapping[Any, int] | None = None
        self._made = 0

    def value(self, y: Point) -> float:
        raise RuntimeError("a private run may not read the objective's value")

    def gains(self, y: Point, steps: Point) -> dict[Element, float]:
        self._offer = with_her_own_exception(self._scores.offer, y, steps)
        self._weights = self._prior.weights(y, steps) if self._prior else None
        return dict.fromkeys(steps, self._sealed)

    def exponential_mechanism(self, scores: Mapping[Option, float], epsilon0: float, bound: float) -> Option:
        offer, self._offer = self._offer, None
        if self._made == self._paid_for:
            raise RuntimeError(f"the guarantee covers {self._paid_for} picks, and the run asked for more")
        if offer is None or (epsilon0, bound) != (self._epsilon0, self.sensitivity):
            raise RuntimeError("a pick must follow an offer of gains, with the gate's own epsilon0 and bound")
        if not set(scores.values()) <= {self._sealed, 0}:
            raise RuntimeError("a pick must use the gains that were offered")
        unsealed = self._unseal(scores, offer)
        pick: Option = self._choices.exponential_mechanism(unsealed, epsilon0, bound, self._weights)
        self._charge(pick, offer)
        self._made += 1
        if self._progress:
            self._progress(self._made, self._paid_for)
        return pick

    def _unseal(self, candidates: Mapping[Any, float], offer: Mapping[Element, int]) -> dict[Any, int]:
        """The real scores. A candidate that was not in the offer is a dummy, and scores 0."""
        return {u: offer.get(u, 0) for u in candidates}

    def _charge(self, pick: Any, offer: Mapping[Element, int]) -> None:
        if pick in offer:
            self._scores.charge(pick)
            if self._prior:
                self._prior.charge(pick)

    def coin(self, p: Fraction) -> bool:
        return self._choices.coin(p)

    def uniform(self, options: Sequence[Option]) -> Option:
        return self._choices.uniform(options)

    def binomial(self, trials: int, p: Fraction) -> int:
        return self._choices.binomial(trials, p)


class _SealedTerm(_Sealed):
    """A sealed gain that can be added to others, as cover greedy does. The sum is sealed too."""

    def __add__(self, other: object) -> Self:
        return self

    __radd__ = __add__


class BasePicks(Picks):
    """The picks of cover greedy. A candidate is a whole base, and scores the sum of its elements' gains."""

    _sealed = _SealedTerm()

    def _unseal(self, candidates: Mapping[Any, float], offer: Mapping[Element, int]) -> dict[Any, int]:
        return {base: sum(offer[u] for u in base) for base in candidates}

    def _charge(self, pick: Any, offer: Mapping[Element, int]) -> None:
        for u in pick:
            self._scores.charge(u)
