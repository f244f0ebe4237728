"""Private draws of whole sets: their values stay here, and only the drawn set comes out."""

from collections.abc import Mapping, Sequence

from dpsubmod.algorithms.private_local_search import Listed
from dpsubmod.elements import Element, Subset
from dpsubmod.objectives.objective import with_her_own_exception
from dpsubmod.privacy.choices import Option, RandomChoices
from dpsubmod.runs.progress import Progress
from dpsubmod.scores.all_sets import IndependentSets
from dpsubmod.scores.totals import Totals


class SetPicks:
    """Draws S with probability proportional to exp(ε₀ · f(S) / 2λ), as often as was paid for."""

    def __init__(
        self,
        totals: Totals,
        epsilon0: float,
        paid_for: int,
        choices: RandomChoices,
        progress: Progress | None,
    ) -> None:
        self._totals, self._epsilon0, self._paid_for = totals, epsilon0, paid_for
        self._choices, self._progress, self._made = choices, progress, 0

    def draw_from_all(self, sets: IndependentSets, least_size: int) -> Subset:
        """One of the sets with at least so many elements. The progress is that of finding their values."""
        totals = with_her_own_exception(self._totals.of_all, sets, self._progress)
        return sets[self._pick({k: totals[k] for k, size in enumerate(sets.sizes) if size >= least_size})]

    def draw(self, offers: Mapping[Listed, Sequence[Element]]) -> Listed:
        """One of the keys S, or S + u for a u in `offers[S]`."""
        pick = self._pick(with_her_own_exception(self._scores, offers))
        if self._progress:
            self._progress(self._made, self._paid_for)
        return pick

    def uniform(self, options: Sequence[Option]) -> Option:
        """One of the options, each as likely as the next. It costs no privacy."""
        return self._choices.uniform(options)

    def _scores(self, offers: Mapping[Listed, Sequence[Element]]) -> dict[Listed, int]:
        scores = {}
        for S, additions in offers.items():
            scores[S] = self._totals.of(frozenset(S))
            scores |= {(*S, u): total for u, total in self._totals.with_each(frozenset(S), additions).items()}
        return scores

    def _pick(self, scores: Mapping[Option, int]) -> Option:
        if self._made == self._paid_for:
            raise RuntimeError(f"the guarantee covers {self._paid_for} picks, and the run asked for more")
        self._made += 1
        return self._choices.exponential_mechanism(scores, self._epsilon0, self._totals.unit)
