"""Drawing outcomes from the program within a budget, though it may be slow or fail on some inputs."""

import json
import math
import time
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from operator import le
from random import Random
from typing import Any, NamedTuple

from dpsubmod_verify.audit.leaks.pairs import Case, Claim
from dpsubmod_verify.audit.protocol.asking import Asker, Progress, Unanswered
from dpsubmod_verify.audit.protocol.messages import LARGEST_REQUEST, ProgramError, Question, Reply

FAILURE = '{"failure": true}'

# After so many failures, the program must show that it still works. After so many silences, it is given up.
_MOST_FAILURES, _MOST_SILENCES = 25, 3
# An input may take this many times its share of the time before it gets fewer runs than the others.
_LENIENCE, _FEWEST_RUNS = 20, 16
_MOST_AT_ONCE, _MOST_STRETCH = 64, 4
# The search keeps every run, and reads it many times. These limit the characters in all, the characters of
# one run beside its names of elements, and how deeply its lists and objects may nest.
_MOST_TEXT, _LONGEST_RUN, _DEEPEST_RUN = 500_000_000, 10_000, 20


class Batch(NamedTuple):
    """The runs of one request, and the reply's other keys, as JSON text."""

    runs: list[str]
    rest: str
    seconds: float

    def outcomes(self) -> list[str]:
        ending = "}" if self.rest == "{}" else f', "reply": {self.rest}}}'
        shared = {run: f'{{"run": {run}{ending}' for run in set(self.runs)}
        return [shared[run] for run in self.runs]


@dataclass(frozen=True, kw_only=True, eq=False)
class _Request(Question):
    unordered: bool
    only_selected: bool

    def sizes(self) -> list[int]:
        return [self.runs]


class Sampler:
    """Asks for runs until the runs or the seconds are spent, and keeps the outcomes.

    Args:
        enough: The runs that a pass needs. The time is stretched if that will bring them within reach.
        only_selected: Whether to disregard all of a reply but "selected".

    Attributes:
        samples: The outcomes so far of each case. A crash counts as one if a single run was asked for.
        singly: Why each request is for one run, if the runs of a request are not independent.
        crashes: Why the program failed, for each case on which it did.
        silences: Likewise for the executor's faults, and for time-outs that size does not explain.
            These are no outcome.
        too_slow: The cases that were left out for their cost.
        unreliable: Whether the program has failed on an input that it had answered before.
    """

    def __init__(
        self,
        ask: Asker,
        claim: Claim,
        runs: int,
        seconds: float,
        progress: Progress | None = None,
        *,
        enough: float = 0,
        only_selected: bool = False,
    ) -> None:
        self.claim, self.seconds, self.most_runs, self.runs = claim, seconds, runs, 0
        self.samples: defaultdict[Case, list[str]] = defaultdict(list)
        self.singly: str | None = None
        self.crashes: dict[Case, Unanswered] = {}
        self.silences: dict[Case, Unanswered] = {}
        self.too_slow: set[Case] = set()
        self.unreliable = False
        self.first_answered: Case | None = None
        self._ask, self._progress, self._only_selected = ask, progress, only_selected
        self._start, self._span, self._enough = time.monotonic(), seconds, enough
        self._request_seconds = seconds if math.isinf(seconds) else min(seconds / 100, ask.timeout / 10)
        self._paces: defaultdict[object, list[float]] = defaultdict(list)
        self._failures = self._lost_runs = self._characters = 0
        self._longest_wait = 0.0
        # For each case that was answered, a hash of the reply's keys beside "runs".
        self._rests: dict[Case, int] = {}
        self._answered_extents: set[tuple[int, ...]] = set()
        self._surveyed = self._hangs_when_large = False
        self._shuffle = Random(0).shuffle

    @property
    def span(self) -> float:
        """The seconds that the search has, from the end of the survey."""
        needed = 1.1 * (time.monotonic() - self._start) * self._enough / max(self.runs, 1)
        return needed if self._surveyed and self._span < needed < _MOST_STRETCH * self._span else self._span

    @property
    def spent(self) -> float:
        """The share of the runs, the seconds or the memory that is used, whichever is largest."""
        of_time = (time.monotonic() - self._start) / max(self.span, 1e-9)
        return max(self.runs / self.most_runs, of_time, self._characters / _MOST_TEXT)

    @property
    def affordable(self) -> int:
        """How many runs there will have been in the end, at the pace so far."""
        return max(round(self.runs / min(self.spent, 1)), 1) if self.runs else self.most_runs

    @property
    def useful_runs(self) -> float:
        """The affordable runs, less the share that failures cost."""
        return self.affordable * (1 - self._lost_runs / max(self.runs, 1))

    @property
    def short_of_time(self) -> bool:
        return self.affordable < 0.9 * self.most_runs

    @property
    def cut_short(self) -> bool:
        """Whether time or failures have cost more than a tenth of the runs that were allowed."""
        return self.useful_runs < 0.9 * self.most_runs

    @property
    def out_of_time(self) -> bool:
        return time.monotonic() >= self._start + self.span

    @property
    def broken(self) -> bool:
        return self.unreliable or len(self.silences) >= _MOST_SILENCES

    def end_survey(self) -> None:
        """Measure the pace from here on, and forget the time-outs, since the survey looked for them."""
        now = time.monotonic()
        self._start, self._span = now, max(self._start + self._span - now, 0)
        self._surveyed, self._lost_runs = True, 0
        self.silences.clear()
        self.too_slow.clear()

    def send(self, requests: Sequence[tuple[Case, int]]) -> list[Batch | Unanswered]:
        """The answer to each request. Once the budget is spent, the list ends early."""
        answers: list[Batch | Unanswered] = []
        # Without an executor, the clock is read after every request.
        at_once = _MOST_AT_ONCE if self._ask.parallel else 1
        while wave := self._wave(requests[len(answers) : len(answers) + at_once]):
            if self._is_given_up(wave[0][0]):
                answers.append(Unanswered("was not asked, after a time-out", timed_out=True))
                continue
            replies = self._ask([self._request(*each) for each in wave], _read, self._patience(*wave[0]))
            for (case, runs), reply in zip(wave, replies, strict=True):
                self.runs += runs
                if isinstance(reply, Unanswered):
                    self._note_failure(case, runs, reply)
                else:
                    self._note_answer(case, reply[0])
                answers.append(reply if isinstance(reply, Unanswered) else reply[0])
            if self._progress:
                self._progress(min(self.runs, self.affordable), self.affordable)
        return answers

    def _wave(self, requests: Sequence[tuple[Case, int]]) -> list[tuple[Case, int]]:
        """As many requests as may go out together before the clock is read again."""
        wave: list[tuple[Case, int]] = []
        runs, seconds = self.runs, 0.0
        for case, size in requests if self.spent < 1 else ():
            if (runs := runs + size) > self.most_runs or seconds > self.seconds / 20:
                break
            seconds += size * self._pace(case)
            wave.append((case, size))
        return wave

    def _request(self, case: Case, runs: int) -> _Request:
        return _Request(
            instance=case.instance,
            algorithm=self.claim.algorithm,
            epsilon=self.claim.epsilon,
            delta=self.claim.delta,
            rounds=case.rounds,
            runs=runs,
            unordered=self.claim.unordered,
            only_selected=self._only_selected,
        )

    def _patience(self, case: Case, runs: int) -> float:
        """Seconds to wait for a reply. A hang must not use up the search, but a restart takes time."""
        left = max(self._start + self.span - time.monotonic(), 0) + self.seconds / 20
        if not self.first_answered:
            return left
        return min(left, max(self.seconds / 20, 3 * self._longest_wait, 10 * runs * self._pace(case)))

    def _note_answer(self, case: Case, batch: Batch) -> None:
        self.first_answered = self.first_answered or case
        self._paces[_size(case)].append(batch.seconds / len(batch.runs))
        self._longest_wait = max(self._longest_wait, batch.seconds)
        self._characters += sum(len(run) + len(batch.rest) for run in set(batch.runs))
        self._answered_extents.add(case.extent)
        # Such a key is one draw however many runs stand beside it, so only single runs can weigh it.
        if self._rests.setdefault(case, hash(batch.rest)) != hash(batch.rest):
            self.singly = self.singly or 'a key beside "runs" differs from one request to the next'

    def _note_failure(self, case: Case, runs: int, failure: Unanswered) -> None:
        self._lost_runs += runs
        if failure.crashed or (failure.timed_out and self.out_of_time):
            return
        if failure.timed_out and self._is_largest(case):
            self.too_slow.add(case)
            self._hangs_when_large = self._surveyed
        else:
            self.silences.setdefault(case, failure)

    def _is_largest(self, case: Case) -> bool:
        """Whether the program has answered no input that is at least as large in every way."""
        return not any(all(map(le, case.extent, answered)) for answered in self._answered_extents)

    def _is_given_up(self, case: Case) -> bool:
        """Once a large input has hung, the search keeps to the sizes that have been answered."""
        if self._hangs_when_large and self._is_largest(case):
            self.too_slow.add(case)
            return True
        return case in self.silences or (case in self.too_slow and self._is_largest(case))

    def _pace(self, case: Case) -> float:
        """Seconds a run. The better of two measurements, since one may include a start or a pause."""
        return min(self._paces[_size(case)][-2:], default=0.0)

    def request_size(self, case: Case) -> int:
        if self.singly or case in self.crashes:
            return 1
        return max(1, int(min(LARGEST_REQUEST, self._request_seconds / max(self._pace(case), 1e-9))))

    def fill(self, cases: Iterable[Case], runs: int, *, in_full: bool = False) -> None:
        """Bring the sample of each case up to so many outcomes. A slow case gets fewer, unless `in_full`."""
        cases = [case for case in dict.fromkeys(cases) if case not in self.silences]
        for measured in range(2):
            doubtful = {
                _size(case): case
                for case in cases
                if len(self._paces[_size(case)]) == measured and (not measured or self._is_too_slow(case))
            }
            self._keep([(case, min(2, self.request_size(case))) for case in doubtful.values()])
        self.too_slow.update(filter(self._is_too_slow, cases))
        wanted = {
            case: runs if in_full else self._worth(case, runs) for case in cases if case not in self.too_slow
        }
        requests = []
        for case, total in wanted.items():
            missing, size = total - len(self.samples[case]), self.request_size(case)
            if case not in self.crashes and case not in self.silences:
                requests += [(case, min(size, missing - done)) for done in range(0, missing, size)]
        if self.singly:
            # In a fixed order, a key that counts the requests would tell the cases apart.
            self._shuffle(requests)
        self._keep(requests)
        for case, total in wanted.items():
            if case in self.crashes:
                self._fill_singly(case, total)

    def _is_too_slow(self, case: Case) -> bool:
        # A program that is slow on everything is still searched.
        quickest = min((paces[-1] for paces in self._paces.values() if paces), default=0.0)
        return self._pace(case) > max(self.seconds / 1000, 10 * quickest)

    def _worth(self, case: Case, runs: int) -> int:
        share = _LENIENCE * self.seconds / self.most_runs / max(self._pace(case), 1e-9)
        return runs if share >= 1 else min(runs, max(_FEWEST_RUNS, int(runs * share)))

    def _fill_singly(self, case: Case, runs: int) -> None:
        """A crash loses a whole request, so only single runs show how often it comes."""
        sample = self.samples[case]
        while len(sample) < runs and not self._is_given_up(case) and self.spent < 1 and not self.broken:
            failures = sample.count(FAILURE)
            # Each crash may cost a restart.
            if failures and failures >= min(len(sample), runs // 24):
                return
            self._keep([(case, 1)] * min(runs - len(sample), len(sample) // (2 * failures + 2) + 1))

    def _keep(self, requests: Sequence[tuple[Case, int]]) -> None:
        for (case, runs), answer in zip(requests, self.send(requests), strict=False):
            self._failures += isinstance(answer, Unanswered) and answer.crashed
            self.samples[case] += self.outcomes(case, runs, answer) or []
        # A program may refuse a whole region of inputs, and leak at its border. It must not fail at random.
        if self._failures >= _MOST_FAILURES and self.first_answered:
            answers = self.send([(self.first_answered, 1)] * 8)
            self.unreliable |= sum(isinstance(answer, Unanswered) for answer in answers) >= 2
            self._failures = 0

    def outcomes(self, case: Case, runs: int, answer: Batch | Unanswered) -> list[str] | None:
        """The outcomes in an answer, or None if it does not tell them. A crash is noted."""
        if isinstance(answer, Batch):
            return answer.outcomes()
        if answer.crashed:
            self.crashes.setdefault(case, answer)
        return [FAILURE] if answer.crashed and runs == 1 else None

    def check_independence(self, case: Case) -> None:
        """Fall back on single runs if those of a request are plainly not independent."""
        size = min(24, self.request_size(case))
        answers = self.send([(case, size)] * 5) if size >= 8 else []
        replies = [tuple(answer.runs) for answer in answers if isinstance(answer, Batch)]
        varied = [reply for reply in replies if max(Counter(reply).values()) <= 0.7 * size]
        if len(set(varied)) < len(varied):
            self.singly = "equal requests got equal runs, as if each began with the same seed"
        elif len(set(replies)) > 1 and all(len(set(reply)) == 1 for reply in replies):
            self.singly = "the runs of a request were all equal, as if they shared their noise"


def _size(case: Case) -> object:
    """Cases of one size are taken to cost about the same."""
    instance = case.instance
    amounts = case.rank, len(instance["objective"]["agents"]), math.isqrt(case.people.total())
    return len(instance["elements"]), case.rounds, *(amount.bit_length() for amount in amounts)


def _plain(value: Any) -> Any:
    """What a Python function may return where JSON has a list or a number."""
    if isinstance(value, set | frozenset):
        return sorted(value, key=str)
    return value.tolist() if hasattr(value, "tolist") else str(value)


def _read(reply: Reply, request: _Request) -> Batch:
    encode = json.JSONEncoder(default=_plain).encode
    runs, rest = reply.runs, reply.rest
    if request.only_selected:
        runs, rest = [{"selected": run["selected"]} for run in runs], {}
    try:
        if request.unordered:
            runs = [run | {"selected": sorted(run["selected"], key=str)} for run in runs]
        batch = Batch(list(map(encode, runs)), encode(rest), reply.seconds)
    except (TypeError, ValueError, RecursionError) as error:
        raise ProgramError(f"replied with something that JSON cannot hold: {error}") from None
    longest = _LONGEST_RUN + 2 * request.rounds * len(encode(request.instance["elements"]))
    for text, value in {**dict(zip(batch.runs, runs, strict=True)), batch.rest: rest}.items():
        if len(text) > longest:
            raise ProgramError(
                f'replied with {len(text):,} characters in one run, or beside "runs"; the most is {longest:,}'
            )
        if text.count("[") + text.count("{") > _DEEPEST_RUN and _is_deeper(value, _DEEPEST_RUN):
            raise ProgramError(f"replied with lists or objects that are nested more than {_DEEPEST_RUN} deep")
    return batch


def _is_deeper(value: object, depth: int) -> bool:
    parts = list(value.values()) if isinstance(value, dict) else value
    return isinstance(parts, list | tuple) and (not depth or any(_is_deeper(x, depth - 1) for x in parts))
