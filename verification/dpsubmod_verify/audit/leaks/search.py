"""Spending runs on the pairs that look worst: many pairs get a few runs, and a few get many."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import count
from random import Random

from dpsubmod_verify.audit.leaks.catalogue import Catalogue
from dpsubmod_verify.audit.leaks.designs import Design, Reach
from dpsubmod_verify.audit.leaks.jumps import Growth, find_jumps, fixed_growths, random_growths
from dpsubmod_verify.audit.leaks.learning import Lead, Suspect, learn
from dpsubmod_verify.audit.leaks.pairs import Pair
from dpsubmod_verify.audit.leaks.sampling import Sampler

# Enough runs to see a leak that is nearly certain.
GLANCE = 48
# The scores that earn a trial at once, and when a pair has had all its runs.
_PLAIN, _POSSIBLE = 3.5, 1.0
# Each level has three times the runs of the one before, and a quarter of its pairs.
_TOP_LEVEL, _GROWTH, _THINNING = 3, 3, 4
_AT_ONCE, _MOST_RANDOM, _RANDOM_GOING_ON = 8, 400, 80
# The rest of the budget is for measuring the largest loss.
_END = 0.93


class Search:
    """Proposes suspects, one at a time, for as long as the budget lasts.

    Attributes:
        leads: What each pair's runs suggest; None if its outcomes never varied.
        designs: Where each pair came from, unless it is the user's.
    """

    def __init__(self, sampler: Sampler, random: Random) -> None:
        self._sampler, self._random = sampler, random
        self.leads: dict[Pair, Lead | None] = {}
        self.designs: dict[Pair, Design] = {}
        self._levels: dict[Pair, int] = {}

    def among(self, pairs: Sequence[Pair]) -> Iterator[Suspect]:
        """Look ever harder at these pairs alone."""
        runs = GLANCE
        # The most is a fifth of the budget for each side, which leaves enough for the trials.
        while runs < (most := self._sampler.affordable // (5 * len(pairs))):
            yield from self._look(pairs, runs, _END)
            runs *= _GROWTH
        yield from self._look(pairs, max(most, GLANCE), _END)
        yield from self._finalists(pairs)

    def within(self, reach: Reach) -> Iterator[Suspect]:
        """The catalogue and the jumps first. Then random pairs, and variations on the worst so far."""
        sampler, random = self._sampler, self._random
        catalogue = Catalogue(sampler.claim, reach, random)
        pairs = self._adopt(catalogue.fixed())
        yield from self._look(pairs[: len(pairs) // 4], GLANCE, 0.15)
        for generation in count():
            before, until = sampler.runs, min(sampler.spent + 1 / 6, _END)
            # The fixed growths have a second turn, with runs enough to show a small jump.
            growths = fixed_growths(reach) if generation < 2 else random_growths(catalogue, reach, random, 6)
            for growth in growths:
                if sampler.spent < until and not sampler.broken:
                    runs = max(GLANCE, self._runs_at(0) // 2) if generation else GLANCE
                    jumps = self._adopt(self._jumps(catalogue, growth, reach.people, runs))
                    yield from self._look(jumps, GLANCE, _END)
                    pairs = jumps + pairs
            yield from self._look(pairs, GLANCE, min(sampler.spent + 0.25, _END))
            seen = [pair for pair in pairs if pair in self.leads]
            # A glance says little of a small leak, so all of the catalogue goes on, time allowing.
            yield from self._halve(self._ranked(seen)[:_RANDOM_GOING_ON] if generation else seen, catalogue)
            if sampler.runs == before or sampler.spent >= _END or sampler.broken:
                return
            designs = [catalogue.at_random() for _ in range(min(self._runs_at(0), _MOST_RANDOM))]
            pairs = [pair for pair in pairs if pair not in self.leads]
            pairs += self._adopt(catalogue.fitted(designs))

    def _jumps(self, catalogue: Catalogue, growth: Growth, people: int, runs: int) -> list[Design]:
        designs = list(find_jumps(self._sampler, growth, people, runs))
        if self._sampler.claim.neighbours == "replace":
            designs += [replace(design, rival=()) for design in designs]
        return catalogue.fitted(designs)

    def _halve(self, pairs: Sequence[Pair], catalogue: Catalogue) -> Iterator[Suspect]:
        """Successive halving. Pairs of earlier generations that were passed over compete again."""
        sampler = self._sampler
        # The levels above cost about twice as much as the first.
        room = min(0.16, (_END - sampler.spent) / 3.5)
        pairs = self._ranked(pairs) if room < 0.16 or sampler.short_of_time else list(pairs)
        yield from self._raise(pairs, 0, sampler.spent + room)
        kept = sum(self._levels.get(pair) == 0 for pair in pairs) // _THINNING + 1
        yield from self._raise(self._best_at(0, kept), 1, _END)

        parents = [self.designs[pair] for pair in self._ranked(p for p, k in self._levels.items() if k)[:8]]
        children = [catalogue.varied(parent) for _ in range(min(5, kept // 4 + 1)) for parent in parents]
        varied = self._adopt(catalogue.fitted(children))
        yield from self._raise(varied, 0, _END)
        yield from self._raise(self._ranked(varied)[: len(varied) // _THINNING + 1], 1, _END)

        for level in range(2, _TOP_LEVEL + 1):
            kept = kept // _THINNING + 1
            best = self._best_at(level - 1, kept)
            yield from self._raise(best, level, _END)
        yield from self._finalists(best)

    def _adopt(self, designs: Iterable[Design]) -> list[Pair]:
        """The pairs of those designs that are new."""
        pairs = {design.pair(): design for design in designs}
        new = {p: design for p, design in pairs.items() if p not in self.designs and p.differs}
        self.designs |= new
        return list(new)

    def _runs_at(self, level: int) -> int:
        budget = self._sampler.affordable
        # On a small budget the top levels would leave nothing for a trial.
        return max(GLANCE, min(int(max(GLANCE, budget // 3000) * _GROWTH**level), budget // 40))

    def _best_at(self, level: int, most: int) -> list[Pair]:
        return self._ranked(pair for pair, at in self._levels.items() if at == level)[:most]

    def _ranked(self, pairs: Iterable[Pair]) -> list[Pair]:
        """The worst first. But a program may be on the edge in many pairs of one rank, so ranks mix."""
        scores = {pair: lead.worst.score for pair in pairs if (lead := self.leads.get(pair))}
        seen: Counter[object] = Counter()
        for pair in sorted(scores, key=lambda pair: -scores[pair]):
            shape = self.designs[pair].rank if pair in self.designs else pair
            scores[pair] -= min(0.15 * seen[shape], 1.5)
            seen[shape] += 1
        return sorted(scores, key=lambda pair: -scores[pair])

    def _raise(self, pairs: Sequence[Pair], level: int, until: float) -> Iterator[Suspect]:
        yield from self._look(pairs, self._runs_at(level), until, level)

    def _look(self, pairs: Sequence[Pair], runs: int, until: float, level: int = -1) -> Iterator[Suspect]:
        """Give each pair so many runs, until that share of the budget is spent."""
        sampler = self._sampler
        at_once = max(1, min(_AT_ONCE, sampler.affordable // (100 * runs)))
        for start in range(0, len(pairs), at_once):
            if sampler.spent >= until or sampler.broken:
                return
            some = pairs[start : start + at_once]
            sampler.fill((case for pair in some for case in pair), runs)
            for pair in some:
                if sampler.out_of_time:
                    return
                if (lead := self.study(pair)) and lead.worst.score >= _POSSIBLE and min(lead.runs) < GLANCE:
                    # A slow pair has had too few runs to earn a trial, however plainly it leaks.
                    sampler.fill(pair, GLANCE, in_full=True)
                    self.study(pair)
                if level >= 0:
                    self._levels[pair] = level
            yield from self._suspects(self._ranked(some), _PLAIN)

    def _finalists(self, pairs: Sequence[Pair]) -> Iterator[Suspect]:
        return self._suspects(self._ranked(pairs)[:2], _POSSIBLE)

    def _suspects(self, pairs: Sequence[Pair], score: float) -> Iterator[Suspect]:
        for pair in pairs:
            if (lead := self.leads[pair]) and lead.worst.score >= score and not self._sampler.broken:
                yield lead.worst
                # The search goes on, so the trial failed. Its runs are now among the samples.
                self.study(pair)

    def study(self, pair: Pair) -> Lead | None:
        """Learn from all the runs that the pair has had."""
        samples = [self._sampler.samples[case] for case in pair]
        known = self.leads.get(pair)
        if all(samples) and not (known and known.runs == tuple(map(len, samples))):
            self.leads[pair] = learn(pair, samples, self._sampler.claim)
        return self.leads.get(pair)

    def surest(self) -> Suspect | None:
        """The largest loss that is beyond doubt, whether or not it breaks the claim."""
        losses = {pair: lead.surest.score for pair, lead in self.leads.items() if lead}
        best = sorted(losses, key=lambda pair: -losses[pair])[:3]
        self._sampler.fill((case for pair in best for case in pair), self._sampler.affordable // 200)
        suspects = [lead.surest for pair in best if (lead := self.study(pair))]
        return max(suspects, key=lambda suspect: suspect.score, default=None)
