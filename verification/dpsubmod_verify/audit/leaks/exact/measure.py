"""The largest exact loss over many neighbours, and the report on it."""

import json
import math
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise, product
from operator import le
from random import Random

import numpy as np

from dpsubmod_verify.audit.leaks.catalogue import Catalogue
from dpsubmod_verify.audit.leaks.designs import Design, Reach, likes
from dpsubmod_verify.audit.leaks.events import Condition, Event
from dpsubmod_verify.audit.leaks.exact.generator import NotReplayable
from dpsubmod_verify.audit.leaks.exact.walk import ELSEWHERE, Law, walk
from dpsubmod_verify.audit.leaks.jumps import Growth, fixed_growths
from dpsubmod_verify.audit.leaks.measures import ABSENT, SELECTED, Measure
from dpsubmod_verify.audit.leaks.pairs import Case, Claim, Pair
from dpsubmod_verify.audit.leaks.report import LeakReport, Searched
from dpsubmod_verify.audit.leaks.witness import LeakWitness
from dpsubmod_verify.audit.protocol.asking import in_a_thread
from dpsubmod_verify.audit.protocol.function import Function
from dpsubmod_verify.audit.protocol.messages import ProgramError, TooSlowError
from dpsubmod_verify.confidence import interval

# To allow for rounding, each chance is moved in the function's favour by this amount, and by this share.
SLACK, RELATIVE_SLACK = 1e-12, 1e-6
# The runs for one input: of the search's own, and of a pair that the user gives.
_MOST_RUNS, _MOST_RUNS_OF_A_PAIR = 1_000, 100_000
# A law is complete if the runs that were not made have less than this chance.
_COMPLETE = 1e-6
# Beyond this loss the event is as good as impossible on one side, and there is nothing worse to find.
_PLAIN_LOSS = 20
_MOST_RANK, _VARIATIONS, _SMALLEST_JUMP = 5, 100, 0.05
# The runs with which the laws of the worst pair are checked.
_FEWEST_REPEATS, _REPEATS = 30, 300


class Measurement:
    """Compares the exact laws of neighbours, and keeps the worst.

    Its methods raise `NotReplayable` if the function's law cannot be worked out.
    """

    def __init__(self, function: Function, claim: Claim, runs: int, seconds: float, timeout: float) -> None:
        self._function, self._claim, self._most_runs = function, claim, runs
        self._start = time.monotonic()
        self._deadline, self._patience = self._start + seconds, min(timeout, seconds / 4)
        self._laws: dict[Case, Law] = {}
        self._complete: list[Pair] = []
        self._too_large: list[tuple[int, ...]] = []
        self._worst: LeakWitness | None = None
        self._runs, self._cut_short, self._timed_out = 0, False, False

    def search(self, reach: Reach, random: Random, *, briefly: bool = False) -> LeakReport:
        """Try the worst cases of a greedy algorithm, then the catalogue, the jumps, and variations."""
        catalogue, designs = Catalogue(self._claim, reach, random), dict[Pair, Design]()

        def compare(candidates: Iterable[Design]) -> None:
            for design in catalogue.fitted(candidates):
                if _is_small(design) and (pair := design.pair()) not in designs:
                    designs[pair] = designs[pair.reversed()] = design
                    self._compare(pair, _MOST_RUNS)

        compare(_crowded_out(self._claim, 3 if briefly else _MOST_RANK, reach.people))
        if not briefly:
            compare(sorted(catalogue.fixed(), key=lambda design: (design.size, design.people)))
            for growth in fixed_growths(reach):
                compare(self._jumps(growth, reach.people) if _is_small(growth.start) else ())
            for _ in range(_VARIATIONS if self._worst else 0):
                compare([catalogue.varied(designs[self._worst_pair])])
        if not self._settled and max((pair.first.rank for pair in self._complete), default=0) < min(
            2, reach.rank
        ):
            self._give_up()
        return self._report()

    def among(self, pairs: Sequence[Pair]) -> LeakReport:
        """Compare these pairs alone."""
        for pair in pairs:
            self._compare(pair, _MOST_RUNS_OF_A_PAIR)
        if not self._settled and len(self._complete) < len(pairs):
            self._give_up()
        return self._report()

    def _give_up(self) -> None:
        if not self._cut_short:
            raise NotReplayable("has too many possible runs to make them all, or fails on most inputs")

    @property
    def _settled(self) -> bool:
        return self._worst is not None and self._worst.epsilon_at_least > self._claim.epsilon

    def _compare(self, pair: Pair, most_runs: int) -> None:
        if self._worst and self._worst.epsilon_at_least > _PLAIN_LOSS:
            return
        first, second = (self._law(case, most_runs) for case in pair)
        # An input that is refused whoever is in it shows nothing.
        if max(first.unknown, second.unknown) < _COMPLETE and {*first.chances, *second.chances} != {ABSENT}:
            self._complete.append(pair)
        for ordered, laws in ((pair, (first, second)), (pair.reversed(), (second, first))):
            loss, results, chances = largest_loss(*laws, self._claim.delta)
            # A later pair is larger, so it must be clearly worse to be preferred, or be the first to leak.
            worst = self._worst.epsilon_at_least if self._worst else 0
            if loss > 1.001 * worst or worst <= self._claim.epsilon < loss:
                self._worst_pair = ordered
                self._worst = LeakWitness(
                    claim=self._claim,
                    likely=ordered.first.instance,
                    unlikely=ordered.second.instance,
                    rounds=ordered.first.rounds,
                    event=self._event(results),
                    runs=first.runs + second.runs,
                    chances=chances,
                    epsilon_at_least=loss,
                    confidence=1.0,
                )

    def _event(self, results: Sequence[str]) -> Event:
        if list(results) == [ABSENT]:
            return Event((Condition(Measure("text", ("failure",)), "not-in", (ABSENT,)),))
        measure = Measure("set" if self._claim.unordered else "text", SELECTED)
        return Event((Condition(measure, "in", tuple(sorted(results))),))

    def _runner(self, case: Case) -> Callable[[np.random.Generator], str]:
        claim = self._claim
        request = {
            "instance": case.instance,
            "epsilon": claim.epsilon,
            "delta": claim.delta,
            "rounds": case.rounds,
        }
        try:
            run = self._function.runner(request)
        except ProgramError as error:
            raise NotReplayable(str(error)) from None
        return lambda rng: json.dumps(sorted(run(rng), key=str) if claim.unordered else run(rng))

    def _law(self, case: Case, most_runs: int) -> Law:
        """Nothing is known of an input if the budget is spent, or if a smaller one had too many runs."""
        if case not in self._laws:
            self._cut_short |= time.monotonic() >= self._deadline or self._runs >= self._most_runs
            if self._cut_short or any(all(map(le, extent, case.extent)) for extent in self._too_large):
                return Law({}, 1, 0)
            law = self._laws[case] = self._walk(case, min(most_runs, self._most_runs - self._runs))
            if law.unknown >= _COMPLETE:
                self._too_large.append(case.extent)
        return self._laws[case]

    def _walk(self, case: Case, most_runs: int) -> Law:
        deadline = min(time.monotonic() + self._patience, self._deadline)
        task = partial(walk, self._runner(case), most_runs, deadline)
        try:
            law = task() if math.isinf(self._patience) else in_a_thread(task, 1.1 * self._patience)
        except TooSlowError:
            law = Law({}, 1, 0)
        if law.unknown >= _COMPLETE and time.monotonic() >= deadline:
            # A hang is put down to size only if nothing as large has been walked.
            walked = (known.extent for pair in self._complete for known in pair)
            self._cut_short |= any(all(map(le, case.extent, extent)) for extent in walked)
            self._timed_out = True
        self._runs += law.runs
        return law

    def _jumps(self, growth: Growth, people: int) -> Iterator[Design]:
        """Neighbours between which the law changes at once, as the crowd grows."""

        def distance(few: int, many: int) -> float:
            first, second = (self._law(growth.case(arrivals), _MOST_RUNS) for arrivals in (few, many))
            return (
                sum(max(p - second.chances.get(r, 0), 0) for r, p in first.chances.items()) - second.unknown
            )

        for few, many in pairwise(growth.rungs(people)):
            while many - few > 1 and distance(few, many) > _SMALLEST_JUMP:
                middle = (few + many) // 2
                few, many = max((few, middle), (middle, many), key=lambda half: distance(*half))
            if many - few == 1:
                yield growth.after(few)
                if self._claim.neighbours == "replace":
                    yield replace(growth.after(few), rival=())

    def _confirm(self, case: Case) -> None:
        """A generator of the function's own leaves no trace, but it makes equal draws give unequal runs."""
        law, run, rng = self._laws[case], self._runner(case), np.random.default_rng(0)
        # A slow function gets fewer runs, lest these take longer than the search.
        pace = (time.monotonic() - self._start) / self._runs
        runs = int(min(max(self._patience / 8 / max(pace, 1e-9), _FEWEST_REPEATS), _REPEATS))
        repeats = max(1, runs // law.runs)
        if any(walk(run, law.runs, math.inf) != law for _ in range(repeats)):
            raise NotReplayable(ELSEWHERE)
        # The law must also be that of runs with a real generator.
        seen: Counter[str] = Counter()
        for _ in range(runs):
            try:
                seen[run(rng)] += 1
            except (Exception, SystemExit):
                seen[ABSENT] += 1
        self._runs += repeats * law.runs + runs
        for result in seen.keys() | law.chances.keys():
            low, high = interval(seen[result], runs, SLACK)
            if not low - law.unknown <= law.chances.get(result, 0) <= high:
                raise NotReplayable("behaves differently with a real generator")

    def _report(self) -> LeakReport:
        # A function that seems to lose nothing may draw all its noise elsewhere.
        pair = self._worst_pair if self._worst else next(iter(self._complete), ())
        for case in pair if self._settled or not self._cut_short else ():
            self._confirm(case)
        error = None
        if self._cut_short and not self._settled:
            error = "Not all the neighbours were compared in time; raise --seconds, or --runs if you gave it."
        notes = ["The function was too slow on some large inputs, which were left out."] * self._timed_out
        return LeakReport(
            verdict="leaks" if self._settled else "inconclusive" if error else "no-leak-found",
            claim=self._claim,
            exact=True,
            false_alarm_rate=0.0,
            epsilon_at_least=self._worst.epsilon_at_least if self._worst else 0.0,
            witness=self._worst if self._settled else None,
            worst=self._worst,
            runs=self._runs,
            searched=Searched.of(self._complete),
            notes=notes,
            error=error,
        )


def largest_loss(first: Law, second: Law, delta: float) -> tuple[float, list[str], tuple[float, float]]:
    """The largest ln((Pr[E] − δ) / Pr′[E]) over all events E, the results in that E, and its two chances.

    The best event holds the results with the highest ratios, so it is enough to try each number of those.
    """
    doubt = second.unknown + SLACK
    results = sorted(first.chances, key=lambda r: (second.chances.get(r, 0) + SLACK) / first.chances[r])
    p, q = (np.cumsum([0, *(law.chances.get(r, 0) for r in results)]) for law in (first, second))
    losses = np.log(np.maximum((p - delta - SLACK) / (q * (1 + RELATIVE_SLACK) + doubt), 1))
    size = int(losses.argmax())
    return float(losses[size]), results[:size], (float(p[size]), float(q[size]))


def _crowded_out(claim: Claim, most_rank: int, people: int) -> Iterator[Design]:
    """A crowd wants A, and all the elements but one are chosen.

    A run that still leaves A out is rare, but one more voice for A makes each of its picks rarer by the full
    factor that the pick allows. Sampling would hardly ever see that run.
    """
    for rank, lead in product(range(1, most_rank + 1), (0, 3, 8, 20)):
        # At a high rank the runs are many, and the longest lead makes that run too rare to count.
        if rank <= 3 or lead in (3, 8):
            favourite, others = likes([0]), likes(range(1, rank + 1))
            crowd = (
                ((favourite, count),)
                if (count := min(round(lead * rank / claim.epsilon), people - 1))
                else ()
            )
            replaced = claim.neighbours == "replace"
            yield Design(((rank + 1, rank),), favourite, crowd, others if replaced else None)
            if rank <= 3:
                yield Design(((rank + 1, rank),), others, crowd, () if replaced else None)


def _is_small(design: Design) -> bool:
    """Whether a function that draws once for each pick has few enough runs."""
    return bool(math.perm(design.size, design.rank) ** design.rounds <= _MOST_RUNS)
