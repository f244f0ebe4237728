"""The functions that users call: their arguments, and the values of ε that a search tries."""

import math
import time
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import replace
from random import Random
from typing import Any

from dpsubmod import InputError
from dpsubmod.validation import flag, positive_number, positive_up_to_one, whole_number
from dpsubmod_verify.audit.leaks.designs import Reach
from dpsubmod_verify.audit.leaks.exact.generator import NotReplayable
from dpsubmod_verify.audit.leaks.exact.measure import Measurement
from dpsubmod_verify.audit.leaks.exact.run import search_exactly
from dpsubmod_verify.audit.leaks.investigation import USUAL_RUNS, Investigation
from dpsubmod_verify.audit.leaks.learning import Suspect
from dpsubmod_verify.audit.leaks.margin import runs_needed
from dpsubmod_verify.audit.leaks.pairs import Claim, Pair, checked_pair
from dpsubmod_verify.audit.leaks.report import LeakReport, at_another_epsilon, findable
from dpsubmod_verify.audit.leaks.sampling import Sampler
from dpsubmod_verify.audit.leaks.witness import LeakWitness, parse_witness
from dpsubmod_verify.audit.protocol.asking import (
    FUNCTION_TIMEOUT,
    Asker,
    Program,
    Progress,
    Unanswered,
    checked_rate,
)
from dpsubmod_verify.audit.protocol.function import Function
from dpsubmod_verify.audit.protocol.instances import (
    DEFAULT_MATROIDS,
    DEFAULT_OBJECTIVES,
    MATROIDS,
    OBJECTIVES,
    checked_types,
)
from dpsubmod_verify.audit.protocol.messages import Json

DEFAULT_RUNS, DEFAULT_SECONDS = 1_000_000, 100.0
DEFAULT_ELEMENTS, DEFAULT_PEOPLE = 16, 10**7
FEWEST_RUNS, MOST_RUNS = 1_000, 20_000_000
MOST_ELEMENTS, MOST_PEOPLE, MOST_ROUNDS = 100, 10**15, 1_000
_ROUNDS, _ROUNDS_FOR_A_PAIR = (1, 2, 3, 5, 8), (1, 3)
_FOR_ANY_AGENTS = ("measured-greedy", "subsample-greedy")
# Above this ε, a short search can show next to nothing.
_LARGEST_OTHER_EPSILON = 4


def find_leaks(
    program: Program,
    *,
    epsilon: float,
    delta: float = 0.0,
    neighbours: str = "add-remove",
    fixed_epsilon: bool = False,
    unordered: bool = False,
    algorithm: str | None = None,
    matroids: Iterable[str] | None = None,
    objectives: Iterable[str] | None = None,
    most_elements: int | None = None,
    most_people: int | None = None,
    rounds: int | None = None,
    pair: Sequence[Json] | None = None,
    exact: bool = False,
    margin: float | None = None,
    runs: int | None = None,
    seconds: float | None = None,
    false_alarm_rate: float = 1e-3,
    seed: int = 0,
    executor: Executor | None = None,
    timeout: float | None = FUNCTION_TIMEOUT,
    progress: Progress | None = None,
) -> LeakReport:
    """Search for two neighbours and an event E with Pr[E] > e^ε · Pr′[E] + δ, whatever the algorithm.

    Args:
        program: Takes a request of the audit's protocol as a dict and returns the reply as one. A
            `Command` does that for a program in any language, and a `Function` for a plain function.
            All that it returns counts as published.
        epsilon: The claimed ε, and `delta` the claimed δ. Each request carries both.
        neighbours: "add-remove" or "replace".
        fixed_epsilon: True if the program claims this ε only. Otherwise it must keep whatever ε it is
            asked for, and about a quarter of the search goes to a smaller ε and a larger one.
        unordered: Whether to disregard the order of "selected".
        algorithm: What the requests ask for: "continuous-greedy" by default, or "measured-greedy" if
            the agents may be directed cuts.
        matroids: The types that the program must read. By default, those of uniform, partition and
            graphic that it answers.
        objectives: Likewise, of coverage and facility_location, and of directed_cut if the algorithm is
            "measured-greedy" or "subsample-greedy".
        most_elements: The largest ground set to send; 16 by default.
        most_people: The most people in an instance; ten million by default, or 10,000 for a `Function`
            that takes a row for each.
        rounds: The requests' T. By default it is varied.
        pair: Two neighbouring instances, as decoded JSON, to test in place of the search's own.
        exact: Works out the loss by replay if it can, as `measure_privacy` does.
        margin: The verdict is "inconclusive", and not a pass, unless the search had the power to find a
            leak with this margin, Pr[E] − e^ε · Pr′[E] − δ. By default it is what 110,000 runs can find,
            which is 0.1 at ε ≤ 1, or what `runs` can if those are fewer.
        runs: The most runs to ask for in all: by default a million, or more if `margin` needs them.
        seconds: The time to fit the search into: by default 100, and more in proportion for more runs.
            The default is stretched, up to about threefold, if a pass needs that.
            With `math.inf`, the search of a seeded program is repeatable.
        false_alarm_rate: A private program is said to leak with at most this probability.
        seed: Varies the search. The program's own randomness is its own affair.
        executor: Runs the requests side by side. Each must then draw randomness of its own.
        timeout: Seconds to wait for a function's next reply, as in `audit`.
        progress: Called with (runs made, runs expected in all).

    Raises:
        InputError: If an argument is invalid. A failure of the program is reported, not raised.
    """
    if isinstance(program, Function):
        rounds = 1 if rounds is None and "rounds" not in program.keywords else rounds
        if pair is None:
            matroids, objectives = matroids or ["uniform"], objectives or [program.objective]
            most_people = program.most_people if most_people is None else most_people
    all_rounds = _ROUNDS if pair is None else _ROUNDS_FOR_A_PAIR
    tried = all_rounds if rounds is None else [whole_number(rounds, "rounds", least=1, most=MOST_ROUNDS)]
    named = [
        [] if given is None else checked_types(given, known, what)
        for given, known, what in ((matroids, MATROIDS, "matroid"), (objectives, OBJECTIVES, "objective"))
    ]
    pairs = []
    if pair is not None:
        if not isinstance(pair, list | tuple) or len(pair) != 2:
            raise InputError("the pair must be a list of two instances")
        if any(named) or most_elements is not None or most_people is not None:
            raise InputError("a pair fixes its own types and sizes, so they cannot be limited as well")
        pairs = [checked_pair(pair[0], pair[1], neighbours, t) for t in tried]
        named[1] = [pairs[0].first.instance["objective"]["type"]]
    if algorithm is None:
        algorithm = "measured-greedy" if "directed_cut" in named[1] else "continuous-greedy"
    claim = Claim(
        algorithm=algorithm, epsilon=epsilon, delta=delta, neighbours=neighbours, unordered=unordered
    )
    elements = DEFAULT_ELEMENTS if most_elements is None else most_elements
    people = DEFAULT_PEOPLE if most_people is None else most_people
    usual = [kind for kind in DEFAULT_OBJECTIVES if kind != "directed_cut" or algorithm in _FOR_ANY_AGENTS]
    wanted = Reach(
        matroids=named[0] or DEFAULT_MATROIDS,
        objectives=named[1] or usual,
        rounds=tried,
        elements=whole_number(elements, "the most elements", least=2, most=MOST_ELEMENTS),
        rank=elements,
        people=whole_number(people, "the most people", least=1, most=MOST_PEOPLE),
    )
    alpha, random = checked_rate(false_alarm_rate), Random(whole_number(seed, "the seed"))
    margin = None if margin is None else max(positive_up_to_one(margin, "the margin"), 1e-9)
    others = {} if flag(fixed_epsilon, "fixed_epsilon") else _other_epsilons(claim.epsilon)
    share = 1 - sum(others.values())
    if runs is None:
        needed = 1.1 * runs_needed(margin or 1, claim.epsilon, alpha * share) / share
        runs = int(min(max(DEFAULT_RUNS, needed if margin else 0), MOST_RUNS))
    all_runs = whole_number(runs, "the number of runs", least=FEWEST_RUNS, most=MOST_RUNS)
    all_seconds, ask = _checked_seconds(seconds, all_runs), Asker(program, executor, timeout)

    notes, deadline = [], time.monotonic() + all_seconds
    if flag(exact, "exact"):
        sampler = Sampler(ask, claim, all_runs, all_seconds)
        try:
            return search_exactly(program, sampler, pairs or wanted, others, random, ask.timeout)
        except NotReplayable as why:
            notes.append(f"The loss was sampled, and is not exact, because the function {why}.")
            all_seconds = max(deadline - time.monotonic(), all_seconds / 100)

    enough = runs_needed(margin, claim.epsilon, alpha * share) if margin else USUAL_RUNS
    enough = min(enough, share * all_runs)

    def investigation(epsilon: float, part: float) -> Investigation:
        # Unless the user has set the time, a busy machine should take longer rather than be inconclusive.
        stretch_for = enough * part / share if seconds is None else 0
        budget = round(part * all_runs), part * all_seconds
        sampler = Sampler(ask, replace(claim, epsilon=epsilon), *budget, progress, enough=stretch_for)
        return Investigation(sampler, random, alpha, part, margin)

    main = investigation(claim.epsilon, share)
    report = main.among(pairs) if pairs else main.survey_and_search(wanted, [*named[0], *named[1]])
    for other, part in others.items():
        if report.passed or (report.verdict == "inconclusive" and time.monotonic() < deadline):
            # A short search is slower run for run, so it may fall somewhat behind its part.
            report = _also_at(investigation(other, part), enough * part / share / 3, main, pairs, report)
    return replace(report, notes=[*notes, *report.notes])


def measure_privacy(function: Function, *, epsilon: float, delta: float = 0.0, **options: Any) -> LeakReport:
    """The exact privacy loss of a function on many small neighbours, as the report's `epsilon_at_least`.

    The function is run once for every way that its draws from `rng` can go, which gives the law of what it
    returns. The draws may be `choice`, `integers`, `permutation`, `shuffle`, `binomial`, `multinomial`, and
    `random` or `uniform` if the number is only scaled and compared with thresholds. After any other draw, or
    randomness from elsewhere, the loss is sampled as by `find_leaks`. The report then says why, and its
    `exact` is False. The arguments are those of `find_leaks`.
    """
    return find_leaks(function, epsilon=epsilon, delta=delta, exact=True, **options)


def _other_epsilons(epsilon: float) -> dict[float, float]:
    """Further values of ε, each with its share of the runs, the seconds and the false-alarm rate.

    Noise that ignores ε leaks at the smaller one, and noise that falls too fast with ε at the larger.
    """
    smaller, larger = (float(f"{value:.3g}") for value in (epsilon / 10, max(3 * epsilon, 1)))
    return {smaller: 0.2} | ({larger: 0.05} if larger <= _LARGEST_OTHER_EPSILON else {})


def _also_at(
    other: Investigation, enough: float, main: Investigation, pairs: Sequence[Pair], report: LeakReport
) -> LeakReport:
    """The report on a leak at another ε, or else `report` with a note on it. A pass needs `enough` runs."""
    sampler, at = other.sampler, f"ε = {other.sampler.claim.epsilon:g}"
    if not (plain := main.sampler.first_answered):
        return report
    sampler.singly = main.sampler.singly
    first = next(iter(sampler.send([(plain, 1)])), None)
    if isinstance(first, Unanswered):
        # ε is public, so a program may refuse any value of it.
        note, weak = (
            f"{at} was not searched, since there the program {first.reason.rstrip('.')}.",
            not first.crashed,
        )
    elif (found := other.search(main.reach) if main.reach else other.among(pairs)).witness:
        return at_another_epsilon(report, found)
    elif found.margin:
        note = f"A shorter search at {at} found none either. It could find {findable(found.margin)}."
        weak = sampler.useful_runs < enough or bool(sampler.silences)
    else:
        note, weak = f"The search at {at} could not finish. {found.error}", True
    if weak and report.passed:
        advice = "Give more --seconds, or --fixed-epsilon if the program claims no other ε."
        report = replace(report, verdict="inconclusive", error=f"Too little was seen at {at}. {advice}")
    return replace(report, runs=report.runs + sampler.runs, notes=[*report.notes, note])


def _checked_seconds(seconds: float | None, runs: int) -> float:
    if seconds is None:
        return DEFAULT_SECONDS * max(1, runs / DEFAULT_RUNS)
    return seconds if seconds == math.inf else positive_number(seconds, "the number of seconds")


def assert_no_leak(program: Program, **options: Any) -> LeakReport:
    """`find_leaks` for a test suite: raises `AssertionError`, with the report, unless it is a pass."""
    __tracebackhide__ = True
    if not (report := find_leaks(program, **options)):
        raise AssertionError(str(report))
    return report


def replay_leak(
    program: Program,
    witness: LeakWitness | Json,
    *,
    seconds: float | None = None,
    false_alarm_rate: float = 1e-3,
    executor: Executor | None = None,
    timeout: float | None = FUNCTION_TIMEOUT,
    progress: Progress | None = None,
) -> LeakReport:
    """Test a report's `witness`, or a saved one, on fresh runs, or exactly if it was found so.

    The other arguments are those of `find_leaks`.
    """
    saved = witness.to_json() if isinstance(witness, LeakWitness) else witness
    ask, alpha = Asker(program, executor, timeout), checked_rate(false_alarm_rate)
    claim, pair, _, _ = parse_witness(saved)
    if "chances" not in saved:
        return retest(ask, saved, alpha, seconds, progress)
    if isinstance(program, Function) and "rng" in program.keywords:
        with suppress(NotReplayable):
            limits = DEFAULT_RUNS, _checked_seconds(seconds, DEFAULT_RUNS), ask.timeout
            return Measurement(program, claim, *limits).among([pair])
    report = retest(ask, saved, alpha, seconds, progress)
    doubt = "The witness is exact, and its event may be too rare to sample. This program cannot be replayed."
    return replace(report, verdict="inconclusive", error=doubt) if report.passed else report


def retest(
    ask: Asker,
    saved: Json,
    alpha: float,
    seconds: float | None,
    progress: Progress | None = None,
    *,
    only_selected: bool = False,
) -> LeakReport:
    """`replay_leak`, for a caller who has an `Asker`."""
    claim, pair, event, runs = parse_witness(saved)
    # More runs than showed the leak, so that one that was only just shown is shown again.
    most = min(max(5 * runs, 2_000), MOST_RUNS // 4)
    all_runs = 2 * most + FEWEST_RUNS
    sampler = Sampler(
        ask, claim, all_runs, _checked_seconds(seconds, all_runs), progress, only_selected=only_selected
    )
    return Investigation(sampler, Random(0), alpha).again(Suspect(pair, event, 0), most)
