"""The search at one (ε, δ), from the first request to the report: survey, search, test, shrink, judge."""

from collections.abc import Iterator, Sequence
from random import Random

from dpsubmod_verify.audit.leaks.designs import Reach
from dpsubmod_verify.audit.leaks.learning import Suspect
from dpsubmod_verify.audit.leaks.margin import runs_needed, smallest_margin
from dpsubmod_verify.audit.leaks.pairs import Case, Pair
from dpsubmod_verify.audit.leaks.report import LeakReport, Searched
from dpsubmod_verify.audit.leaks.sampling import FAILURE, Sampler
from dpsubmod_verify.audit.leaks.search import Search
from dpsubmod_verify.audit.leaks.shrinking import shrink
from dpsubmod_verify.audit.leaks.survey import Survey
from dpsubmod_verify.audit.leaks.trial import CONVINCING, Trial, Trials
from dpsubmod_verify.audit.leaks.witness import LeakWitness
from dpsubmod_verify.audit.protocol.asking import Unanswered

# If the user names no margin, a pass needs so many runs, or all that were allowed. At ε ≤ 1 they find 0.1.
USUAL_RUNS = 110_000


class Investigation:
    """The parts of one search, and the report that is made of them.

    Args:
        alpha: The false-alarm rate that the report states.
        share: The part of that rate that this search may use, if there are searches at other values of ε.
        margin: The margin that a pass must have had the power to find.

    Attributes:
        reach: What the survey found that the program can do.
    """

    def __init__(
        self, sampler: Sampler, random: Random, alpha: float, share: float = 1, margin: float | None = None
    ) -> None:
        self.sampler, self._alpha, self._share, self._margin = sampler, alpha, share, margin
        self._search, self._trials = Search(sampler, random), Trials(sampler, alpha * share, random)
        self._notes: list[str] = []
        self.reach: Reach | None = None

    def survey_and_search(self, wanted: Reach, named: Sequence[str] = ()) -> LeakReport:
        """Search as much of `wanted` as the program can do. It must answer the types that are `named`."""
        survey = Survey(self.sampler, wanted)
        self.reach = survey.reach
        if not self.reach:
            types, reason = next(iter(survey.refused.items()))
            advice = "If it reads other types, name them with --matroids and --objectives."
            return self._report(None, f"{_sentence(reason)} The request was plain ({types}). {advice}")
        if (found := self._search_within(self.reach)) is not None:
            return found
        self._notes += survey.limits
        refusals = [(kind, _sentence(reason)) for kind, reason in survey.refused.items()]
        for kind, why in refusals:
            if kind in named and not self.sampler.out_of_time:
                return self._report(None, f"The type {kind} was named, but not answered. {why}")
        if refusals:
            kinds, (first, why) = ", ".join(survey.refused), refusals[0]
            self._notes.append(
                f"Types not searched, since they were not answered: {kinds}. With {first}: {why}"
            )
        return self._report(None)

    def search(self, reach: Reach) -> LeakReport:
        """Search what an earlier survey found."""
        return self._report(None) if (found := self._search_within(reach)) is None else found

    def among(self, pairs: Sequence[Pair]) -> LeakReport:
        """Search these pairs alone."""
        for case in pairs[0]:
            self.sampler.check_independence(case)
        return self._report(self._test_suspects(self._search.among(pairs)))

    def again(self, suspect: Suspect, most: int) -> LeakReport:
        """Test one event on one pair, with up to so many runs on each side."""
        for case in suspect.pair:
            self.sampler.check_independence(case)
        self.sampler.fill(suspect.pair, 2)
        trial = self._trials.test(suspect.pair, suspect.event, most)
        self._notes.append("Only the saved neighbours and event were tested.")
        if trial.leaks:
            return self._report(trial, compared=[suspect.pair])
        hits = " and ".join(f"{count:,}" for count in trial.tally.hits)
        self._notes.append(f"Of {trial.tally.runs:,} runs on each, the event happened in {hits}.")
        return self._report(None, compared=[suspect.pair] if trial.tally.runs else [], replay=True)

    def _search_within(self, reach: Reach) -> LeakReport | None:
        """The report on a leak, if there is one."""
        self.sampler.end_survey()
        if not (found := self._test_suspects(self._search.within(reach))):
            return None
        design = self._search.designs.get(found.pair) or self._search.designs[found.pair.reversed()]
        compared = list(self._search.leads)
        found, smallest = shrink(found, design, reach, self.sampler, self._search, self._trials)
        if not smallest:
            self._notes.append("More runs or more seconds might shrink the witness further.")
        return self._report(found, compared=compared)

    def _test_suspects(self, suspects: Iterator[Suspect]) -> Trial | None:
        """The first trial that shows a leak. Failing that, one last trial measures the largest loss."""
        sampler = self.sampler
        for pair, event, score in suspects:
            expected = min(len(sampler.samples[case]) for case in pair) * (CONVINCING / score) ** 2
            share = min(1 / 8, max(0.94 - sampler.spent, 0.01) / 2)
            most = int(min(max(8 * expected, 2_000), share * sampler.affordable))
            if (trial := self._trials.test(pair, event, most)).leaks:
                return trial
        if sampler.broken or not (surest := self._search.surest()):
            return None
        trial = self._trials.test(surest.pair, surest.event, sampler.affordable // 40, to_the_end=True)
        return trial if trial.leaks else None

    def _report(
        self,
        found: Trial | None,
        error: str | None = None,
        compared: Sequence[Pair] | None = None,
        replay: bool = False,
    ) -> LeakReport:
        sampler = self.sampler
        pairs = list(self._search.leads) if compared is None else compared
        answered = [pair for pair in pairs if any(set(sampler.samples[case]) - {FAILURE} for case in pair)]
        margin = None
        if found:
            verdict = "leaks"
        elif error := error or self._breakdown(len(answered), len(pairs)):
            verdict = "no-answer"
        else:
            if answered and not replay:
                margin = smallest_margin(
                    sampler.useful_runs, sampler.claim.epsilon, self._alpha * self._share
                )
            error = self._doubt(bool(answered), margin)
            verdict = "inconclusive" if error else "no-leak-found"
        return LeakReport(
            verdict=verdict,
            claim=sampler.claim,
            false_alarm_rate=self._alpha,
            epsilon_at_least=max((trial.epsilon_at_least for trial in self._trials.held), default=0.0),
            margin=margin,
            witness=LeakWitness.of(found, self._alpha) if found else None,
            runs=sampler.runs,
            searched=Searched.of(answered),
            notes=[*self._notes, *self._remarks(found, verdict)],
            error=error,
        )

    def _breakdown(self, answered: int, pairs: int) -> str | None:
        """How the program, or the executor, failed too much for any verdict."""
        sampler = self.sampler
        for case, silence in sampler.silences.items():
            if not silence.timed_out:
                return _example(case, silence)
        if sampler.crashes and (sampler.unreliable or 2 * answered < pairs or not answered):
            return f"Too many requests failed. {_example(*next(reversed(sampler.crashes.items())))}"
        return None

    def _doubt(self, compared: bool, margin: float | None) -> str | None:
        """Why finding no leak means too little. `margin` is the one that the search had the power to find."""
        sampler, epsilon, alpha = self.sampler, self.sampler.claim.epsilon, self._alpha * self._share
        if sampler.silences:
            return f"{_example(*next(iter(sampler.silences.items())))} Inputs as large had been answered."
        if not compared or (margin is None and sampler.out_of_time):
            return "The time ran out before the neighbours had been compared; raise --seconds."
        if margin is None:
            return None
        wanted = self._margin or min(smallest_margin(USUAL_RUNS, epsilon, alpha), 0.9)
        # A user who allows few runs, and names no margin, has asked for a weak search.
        if margin <= wanted or (self._margin is None and margin < 1 and not sampler.cut_short):
            return None
        needed = runs_needed(wanted, epsilon, alpha) / self._share
        seconds = needed * sampler.span / sampler.useful_runs
        advice = f"--runs {_rounded_up(needed):.0f}" if needed * self._share > sampler.most_runs else ""
        if sampler.short_of_time:
            advice = f"--seconds {_rounded_up(1.2 * seconds):.0f} {advice}".strip()
        return (
            f"A pass needs the power to find a margin of {wanted:.2g}, which takes about "
            f"{_rounded_up(needed):,.0f} runs in all. Give {advice or 'more --runs'}, or a larger --margin."
        )

    def _remarks(self, found: Trial | None, verdict: str) -> Iterator[str]:
        sampler = self.sampler
        if sampler.singly:
            yield f"Each request was for a single run, because {sampler.singly}."
        if found:
            for side, case in zip(("D", "D′"), found.pair, strict=True):
                if case in sampler.crashes:
                    yield f"On {side} the program {sampler.crashes[case].reason.rstrip('.')}."
            return
        if sampler.crashes and verdict != "no-answer":
            example = _example(*next(iter(sampler.crashes.items())))
            yield f"{len(sampler.crashes):,} of the inputs failed, but that showed no leak. {example}"
        if sampler.too_slow:
            yield f"The program was too slow on {len(sampler.too_slow):,} of the inputs, which were left out."
        if sampler.short_of_time and sampler.spent > 0.9 and verdict == "no-leak-found":
            yield "The time ended the search; more --seconds would allow more runs."


def _sentence(reason: str) -> str:
    return f"The program {reason.rstrip('.')}."


def _example(case: Case, failure: Unanswered) -> str:
    return f"{_sentence(failure.reason)} That request had {Searched.of([Pair(case, case)])}."


def _rounded_up(number: float) -> float:
    """A little more, to two digits."""
    return max(1, float(f"{1.05 * number:.2g}"))
