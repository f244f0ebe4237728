"""Follow the reader's greedy or continuous greedy pick by pick, and compare its runs with the package's."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from random import Random
from typing import Any, NamedTuple

from dpsubmod import Coverage, Matroid, Objective, PartitionMatroid
from dpsubmod.elements import Element
from dpsubmod_verify.law import exact_law
from dpsubmod_verify.teaching import answers, inputs
from dpsubmod_verify.teaching.asking import Answer, ask, members
from dpsubmod_verify.teaching.checks.rounding import need_bases, need_rounding
from dpsubmod_verify.teaching.display import as_text
from dpsubmod_verify.teaching.feedback import Wrong, close, globals_of, need, need_number, number, written

ROUNDS = (3, 4, 1, 2, 3, 10, 2, 5)


class Climb:
    """The book's own climb, which is told each pick. With T = 1 it is plain greedy."""

    def __init__(self, f: answers.SetFunction, matroid: Matroid, T: int, measured: bool = False) -> None:
        self.f, self.matroid, self.T, self.measured = remembering(f), matroid, T, measured
        self.y = dict.fromkeys(matroid.elements, 0.0)
        self.round_start = dict(self.y)
        self.picks: list[Element] = []

    @property
    def where(self) -> str:
        return f"after the picks {', '.join(map(str, self.picks))}" if self.picks else "at the start"

    @property
    def this_round(self) -> list[Element]:
        """Its picks so far, without the dummies."""
        made = len(self.picks)
        return [u for u in self.picks[made - made % self.matroid.rank :] if u in self.y]

    def step(self, u: Element) -> float:
        return (1 - self.y[u] if self.measured else 1) / self.T

    def gains(self) -> dict[Element, float]:
        offered = self.matroid.addable(self.this_round)
        return {u: answers.step_gain(self.f, self.y, u, self.step(u)) for u in offered}

    def take(self, u: Element) -> None:
        self.picks.append(u)
        if u in self.y:
            self.y[u] += self.step(u)
        if len(self.picks) % self.matroid.rank == 0:
            self.round_start = dict(self.y)

    def slips(self, u: Element) -> dict[str, float]:
        """The advice for each common wrong score of u."""
        f, y, T = self.f, self.y, self.T
        slope = answers.step_gain(f, y | {u: 0}, u, 1)
        forgetful = dict.fromkeys(y, 0.0) | dict.fromkeys(self.this_round, 1 / T)
        stale = answers.step_gain(f, self.round_start, u, self.step(u))
        return {
            "That is the gain of a whole clinic. Score the step that you would take.": slope * (1 - y[u]),
            "That is the slope. Score the step that you would take.": slope,
            "That is the gain of a plain step. A measured one shrinks as y[u] grows.": slope / T,
            "Keep y from one round to the next.": answers.step_gain(f, forgetful, u, 1 / T),
            "Raise y at each pick, before you score the next.": stale,
        }


def remembering(f: answers.SetFunction) -> answers.SetFunction:
    value = cache(f)
    return lambda S: value(frozenset(S))


def follow_climbs(answer: Answer, measured: bool) -> str:
    """Play the mechanism for `answer(f, matroid, T, pick)`, which must return y and the bases."""
    for problem, T in zip(inputs.problems(len(ROUNDS), monotone=not measured, most=4), ROUNDS, strict=False):
        _follow(answer, Climb(problem.f, problem.matroid, T, measured), problem, Random(T))
    return f"At every pick of {len(ROUNDS)} runs, yours offers the right candidates with the right scores."


def _follow(answer: Answer, ours: Climb, problem: inputs.Problem, coins: Random) -> None:
    T, r, start = ours.T, ours.matroid.rank, f"For {problem.words}, with T = {ours.T}"
    length = f"{start}, there are {T * r} picks, and yours"

    def pick(scores: Any) -> Element:
        need(len(ours.picks) < T * r, f"{length} asks for more.")
        need(isinstance(scores, dict), f"Give pick a dictionary from candidates to scores, not {scores!r}.")
        case, gains = f"{start}, {ours.where}", ours.gains()
        need(
            scores.keys() == gains.keys(),
            f"{case}, yours offers {as_text(set(scores))} in place of {as_text(set(gains))}. "
            "The candidates depend on this round's picks, and on nothing else.",
        )
        for u in [u for u in gains if not close(scores[u], gains[u])]:
            need_number(scores[u], gains[u], f"{case}, for the score of {u}", ours.slips(u))
        ours.take(u := coins.choice(list(gains)))
        return u

    result = written(ask(answer, start, f=ours.f, matroid=ours.matroid, T=T, pick=pick))
    need(len(ours.picks) == T * r, f"{length} calls pick {len(ours.picks)} times.")
    in_order = isinstance(result, tuple | list) and len(result) == 2 and isinstance(result[0], dict)
    need(in_order, "Return y and the bases, in that order.")
    y, bases = result
    for u in ours.y:
        need(u in y, f"{start}, your y lacks {u}. Give it every element, even those that stay at 0.")
        need_number(y[u], ours.y[u], f"{start}, for y[{u!r}] {ours.where}")
    right = [set(ours.picks[t * r : (t + 1) * r]) for t in range(T)]
    listed = ", ".join(map(as_text, right))
    need(list(bases) == right, f"{start}, the bases should be the rounds' picks as sets, {listed}.")


def watch_mechanism(
    answer: Answer,
    run: Callable[[], object],
    ours: Climb,
    epsilon0: float,
    case: str,
    slips: Mapping[str, float],
) -> None:
    """Make one run, and need each call of `exponential_mechanism` in it to give the right chances.

    This finds errors in ε₀ that are too small for sampling. It says nothing of an answer that draws its
    picks in some other way. `slips` gives the advice for each common wrong ε₀.
    """
    names = globals_of(answer)
    if not callable(mechanism := names.get("exponential_mechanism")):
        return
    in_step = True

    def watched(*given: Any, **named: Any) -> Any:
        nonlocal in_step
        scores, parameter, *_ = [*given, *named.values(), 0, 0]
        gains, here = ours.gains(), f"{case}, {ours.where}"
        in_step &= isinstance(scores, dict) and len(ours.picks) < ours.T * ours.matroid.rank
        in_step = in_step and bool(gains) and scores.keys() & ours.y.keys() == gains.keys()
        if in_step:
            # Only ε₀ times the differences of the scores matters, so she may shift or scale them.
            best, worst = (end(gains, key=gains.__getitem__) for end in (max, min))
            lead = {u: number(parameter * (scores[best] - scores[u]), here) for u in scores}
            if (gap := gains[best] - gains[worst]) > 1e-6:
                subject = f"{here}, for ε₀ times the lead of {best} over"
                wrong = {words: slip * gap for words, slip in slips.items()}
                need_number(lead[worst], epsilon0 * gap, f"{subject} {worst}", wrong, 1e-4 * epsilon0 * gap)
                for u in scores:
                    right = epsilon0 * (gains[best] - gains.get(u, 0))
                    need_number(lead[u], right, f"{subject} {u}", None, 1e-4 * abs(right) + 1e-7)
        u = mechanism(*given, **named)
        if in_step:
            ours.take(u)
        return u

    names["exponential_mechanism"] = watched
    try:
        run()
    finally:
        names["exponential_mechanism"] = mechanism


class Trial(NamedTuple):
    """A problem on which to sample the reader's Algorithm 1 or 2, and how often."""

    words: str
    f: Objective
    matroid: Matroid
    T: int
    epsilon: float
    delta: float
    runs: int


# The first round takes A and B, and the second C and D. So only real rounding ever gives A with C.
CHANGE_OF_MIND = Trial(
    "8,000 patients near A and B, 4,000 near A and C, 5,000 near B, 8,000 near C and 7,000 near D, "
    "and one clinic from each of AD and BC",
    Coverage([[*"AB"], [*"AC"], ["B"], ["C"], ["D"]], elements="ABCD", counts=[8000, 4000, 5000, 8000, 7000]),
    PartitionMatroid(["AD", "BC"], [1, 1], elements="ABCD"),
    T=2,
    epsilon=1,
    delta=0.01,
    runs=300,
)


class WholeAlgorithm:
    """The comparison of `answer(f, matroid, T, epsilon, delta)` with one of the package's two algorithms."""

    def __init__(self, answer: Answer, measured: bool) -> None:
        self.answer, self.measured = answer, measured

    def check(self, trials: Sequence[Trial]) -> str:
        for trial in trials:
            self._sample(trial)
        coins = Random(0)
        for problem in inputs.problems(6, monotone=not self.measured, most=4, numbered=False):
            budget = coins.choice([0.1, 0.5, 1]), coins.choice([1e-9, 1e-3, 0.2])
            self._watch(Trial(problem.words, problem.f, problem.matroid, coins.randint(1, 3), *budget, 1))
        runs = sum(trial.runs for trial in trials)
        return f"In {runs:,} runs on small towns, yours fits the package's Algorithm {1 + self.measured}."

    def _run(self, trial: Trial, f: answers.SetFunction) -> frozenset[Any]:
        case, matroid = _case(trial), trial.matroid
        real = set(matroid.elements)

        def value(S: Any) -> float:
            if not real.issuperset(S):
                raise Wrong(f"Yours asks f about {as_text(set(S))}. Take the dummies out first.")
            return f(S)

        given = {"f": value, "matroid": matroid, "T": trial.T, "epsilon": trial.epsilon, "delta": trial.delta}
        S = members(ask(self.answer, case, **given), case)
        if not self.measured:
            need_bases([S], matroid, case)
        elif not real >= S:
            raise Wrong(f"{case}, yours returns {as_text(S)}. Take the dummies out.")
        elif not matroid.is_independent(S):
            raise Wrong(f"{case}, yours returns {as_text(S)}, which breaks the rule.")
        return S

    def _epsilon0(self, trial: Trial) -> tuple[float, dict[str, float]]:
        """Line 2's ε₀, and the advice for each common wrong one."""
        L, r = math.log(1 / trial.delta), trial.matroid.rank
        first, second = 2 * math.log1p(trial.epsilon / (4 + L)), trial.epsilon / (14 + 4 * L)
        right = second if self.measured else first
        slips = {
            "Line 2's ε₀ is not shared among the picks. Each gets the whole of it.": right / r,
            "Line 2's ε₀ does not depend on the rank.": right * r,
            "That is too little noise. The mechanism's parameter is line 2's ε₀.": trial.epsilon,
            "That is what half of line 2's ε₀ would give. Every pick gets the whole of it.": right / 2,
            "That is what twice line 2's ε₀ would give. Are your logarithms natural?": 2 * right,
            "That is too little noise. Algorithm 2 has a smaller ε₀ than Algorithm 1.": first,
        }
        return right, slips

    def _watch(self, trial: Trial) -> None:
        ours, (epsilon0, slips) = Climb(trial.f, trial.matroid, trial.T, self.measured), self._epsilon0(trial)
        watch_mechanism(self.answer, lambda: self._run(trial, ours.f), ours, epsilon0, _case(trial), slips)

    def _sample(self, trial: Trial) -> None:
        f, (epsilon0, slips) = remembering(trial.f), self._epsilon0(trial)
        sets = [self._run(trial, f) for _ in range(trial.runs)]

        def points(
            parameter: float, thinned: bool = True, **options: Any
        ) -> list[tuple[float, answers.Point]]:
            """Each run's chance and its point y. Without thinning, y is the average of the bases."""
            algorithm = "measured-greedy" if self.measured else "continuous-greedy"
            options |= {"epsilon0": parameter, "rounds": trial.T, "rounding": False}
            found: list[tuple[float, answers.Point]] = []
            for picks, chance in exact_law(
                trial.f, trial.matroid, algorithm=algorithm, **options
            ).picks.items():
                ours = Climb(f, trial.matroid, trial.T, self.measured and thinned)
                for u in (u for base in picks for u in base):
                    ours.take(u)
                found.append((chance, ours.y))
            return found

        right = points(epsilon0)
        try:
            need_rounding(sets, right, _case(trial))
        except Wrong:
            # Only now is it worth working out what each mistake would give.
            mistakes = {words: points(slip) for words, slip in slips.items()}
            if self.measured:
                mistakes["Swap rounding alone opens a site too often. Thin its set."] = points(
                    epsilon0, False
                )
                mistakes["It never passes. Add the dummies."] = points(epsilon0, dummies=False)
            means = {
                words: {u: sum(chance * y[u] for chance, y in law) for u in trial.matroid.elements}
                for words, law in mistakes.items()
            }
            need_rounding(sets, right, _case(trial), means)


def _case(trial: Trial) -> str:
    return f"For {trial.words}, with T = {trial.T}, ε = {trial.epsilon} and δ = {trial.delta}"
