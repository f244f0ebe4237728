"""Testing a suspect on fresh runs. Nothing else is evidence, and nothing else can accuse a program."""

import math
from dataclasses import dataclass
from random import Random

import numpy as np

from dpsubmod_verify.audit.leaks.betting import Tally, epsilon_shown
from dpsubmod_verify.audit.leaks.events import Event
from dpsubmod_verify.audit.leaks.learning import excess
from dpsubmod_verify.audit.leaks.pairs import Claim, Pair
from dpsubmod_verify.audit.leaks.sampling import Sampler
from dpsubmod_verify.audit.protocol.neighbours import require_neighbours

# About how many standard errors a leak needs before the bets win.
CONVINCING = 5.0
# A trial that has come this far goes on past its limit, since to begin again would lose its evidence.
_NEARLY = 2.5
_FIRST_STEP = 16


@dataclass(frozen=True)
class Trial:
    """Fresh runs of two neighbours, on the first of which the event was expected to be likelier."""

    claim: Claim
    pair: Pair
    event: Event
    tally: Tally
    epsilon_at_least: float

    @property
    def leaks(self) -> bool:
        return self.epsilon_at_least > self.claim.epsilon

    @property
    def excess(self) -> float:
        """By about how many standard errors the claim is broken."""
        a, b = np.array(self.tally.hits, float)
        return float(excess(a, b, (max(self.tally.runs, 1),) * 2, self.claim.ratio, self.claim.delta))


class Trials:
    """The trials of one search. The chance that any of them overstates the program's ε is at most `alpha`."""

    def __init__(self, sampler: Sampler, alpha: float, random: Random) -> None:
        self._sampler, self._alpha, self._random = sampler, alpha, random
        self.held: list[Trial] = []

    def test(self, pair: Pair, event: Event, most: int, *, to_the_end: bool = False) -> Trial:
        """Run each side about `most` times. Stop at a leak, or give up early unless `to_the_end`."""
        sampler, claim = self._sampler, self._sampler.claim
        # The proof takes nothing from the search on trust, not even this.
        require_neighbours(pair.first.instance, pair.second.instance, claim.neighbours)
        # These shares sum to 1, however many trials there come to be.
        number = len(self.held) + 1
        alpha = self._alpha / (number * (number + 1))
        singly = event.of_requests or min(map(sampler.request_size, pair)) == 1
        # A plain leak is shown in a few dozen runs. More make its bound worth reading, but crashes are slow.
        crashes = any(case in sampler.crashes for case in pair)
        least = 0 if crashes else min(200 if singly else 1000, sampler.affordable // 100)
        trial = Trial(claim, pair, event, Tally(), 0.0)
        while (runs := trial.tally.runs) < most or trial.excess > _NEARLY:
            step = max(_FIRST_STEP, 0 if singly else most // 64, runs // 6)
            if not (more := self._tally(pair, event, step, singly)).runs:
                break
            tally = Tally(*(a + b for a, b in zip(trial.tally, more, strict=True)))
            trial = Trial(claim, pair, event, tally, epsilon_shown(tally, claim.delta, claim.epsilon, alpha))
            hopeless = trial.excess < min(CONVINCING * math.sqrt(tally.runs / most) - 2, _NEARLY)
            if more.runs < step or (tally.runs >= least if trial.leaks else hopeless and not to_the_end):
                break
        self.held.append(trial)
        return trial

    def _tally(self, pair: Pair, event: Event, runs: int, singly: bool) -> Tally:
        """So many more paired runs, or those before the first request that goes unanswered.

        Were that request skipped, a program that sometimes crashes would be judged by its other runs alone.
        """
        sampler = self._sampler
        size = 1 if singly else min(map(sampler.request_size, pair))
        # Both sides get equal requests in a random order, lest a counter in the program tell them apart.
        turns = [
            (side, min(size, runs - done))
            for done in range(0, runs, size)
            for side in self._random.sample((0, 1), 2)
        ]
        drawn: tuple[list[str], list[str]] = [], []
        answers = sampler.send([(pair[side], count) for side, count in turns])
        for (side, count), answer in zip(turns, answers, strict=False):
            if (outcomes := sampler.outcomes(pair[side], count, answer)) is None:
                break
            drawn[side].extend(outcomes)
        for case, outcomes in zip(pair, drawn, strict=True):
            sampler.samples[case] += outcomes
        if not (paired := min(map(len, drawn))):
            return Tally()
        x, y = (event.holds(outcomes[:paired], pair.first.instance["elements"]) for outcomes in drawn)
        return Tally(*(int(cell.sum()) for cell in (x & y, x & ~y, ~x & y, ~x & ~y)))
