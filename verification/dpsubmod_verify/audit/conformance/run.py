"""The audit from start to finish: ask, compare, explain, and look for a leak."""

import math
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from random import Random

from dpsubmod import InputError
from dpsubmod.validation import one_of
from dpsubmod_verify.audit.conformance.checks.picks import in_order
from dpsubmod_verify.audit.conformance.diagnosis.explain import (
    OVERFLOW,
    explain,
    find_departures,
    lines_at_fault,
)
from dpsubmod_verify.audit.conformance.diagnosis.unanswered import advise, describe, overflowed
from dpsubmod_verify.audit.conformance.failure import failure_to_json, parse_failure
from dpsubmod_verify.audit.conformance.fit.gauge import gauge
from dpsubmod_verify.audit.conformance.fit.interval import Answered
from dpsubmod_verify.audit.conformance.plan import DEFAULT_RUNS, Plan, make_plan
from dpsubmod_verify.audit.conformance.probes.answers import ask_all
from dpsubmod_verify.audit.conformance.probes.probe import Probe
from dpsubmod_verify.audit.conformance.report import Outcome, Report
from dpsubmod_verify.audit.leaks.designs import Design, Reach, likes
from dpsubmod_verify.audit.leaks.investigation import Investigation
from dpsubmod_verify.audit.leaks.pairs import Claim
from dpsubmod_verify.audit.leaks.run import retest
from dpsubmod_verify.audit.leaks.sampling import Sampler
from dpsubmod_verify.audit.leaks.witness import LeakWitness
from dpsubmod_verify.audit.protocol.asking import (
    FUNCTION_TIMEOUT,
    Asker,
    Program,
    Progress,
    Unanswered,
    checked_rate,
)
from dpsubmod_verify.audit.protocol.function import Function
from dpsubmod_verify.audit.protocol.messages import Json

DEFAULT_FALSE_ALARM_RATE = 1e-3
# The runs of each of the three short searches for a leak.
_LEAK_RUNS = 10_000


def audit(
    program: Program,
    *,
    algorithm: str | None = None,
    epsilon0: str = "paper",
    dummies: bool = True,
    samples: int | None = None,
    most_people: int | None = None,
    matroids: Iterable[str] | None = None,
    objectives: Iterable[str] | None = None,
    runs: int = DEFAULT_RUNS,
    false_alarm_rate: float = DEFAULT_FALSE_ALARM_RATE,
    seed: int = 0,
    executor: Executor | None = None,
    timeout: float | None = FUNCTION_TIMEOUT,
    progress: Progress | None = None,
) -> Report:
    """Test whether a program is the named algorithm, and say where it departs if it is not.

    Args:
        program: Takes a request of the protocol as a dict and returns the reply as one. A `Command`
            does that for a program in any language, and a `Function` for a plain function.
        algorithm: "continuous-greedy" (Algorithm 1), "measured-greedy" (Algorithm 2), "private-greedy"
            or "subsample-greedy". It is Algorithm 1 by default, or private greedy for a `Function` that
            takes no `rounds`.
        epsilon0: "paper" expects line 2, or ε/r of the two greedy algorithms. "fit" estimates the
            program's own ε₀, tests everything else at that value, and fails it if that does not buy its ε.
        dummies: False expects Algorithm 2 as printed.
        samples: Expects the sampled G with this s, in place of the exact F. Each request then carries it.
        most_people: No instance holds more people than this; 10,000 by default for a `Function` that
            takes a row for each.
        matroids: The types that the program reads; uniform, partition and graphic by default.
        objectives: Likewise; coverage, facility_location and directed_cut by default. The last is left
            out if the algorithm needs monotone agents.
        runs: How many runs to compare with the exact law. A fit takes some thousands more, and
            if the program differs, the search for a leak at most 30,000 more.
        false_alarm_rate: A correct program fails with at most this probability.
        seed: Varies the instances. The program's own randomness is its own affair.
        executor: Runs the requests side by side. Each must then draw randomness of its own.
        timeout: Seconds to wait for a function's next reply; a `Command` keeps its own time. Python
            cannot stop a function that hangs, so it is left behind in its thread. With None and no
            executor, the function runs in the caller's thread.
        progress: Called with (runs made, runs planned so far).

    Raises:
        InputError: If an argument is invalid. A failure of the program is reported, not raised.
    """
    additive = False
    if isinstance(program, Function):
        algorithm = algorithm or (None if "rounds" in program.keywords else "private-greedy")
        matroids, objectives = matroids or ["uniform"], objectives or [program.objective]
        most_people, additive = program.most_people if most_people is None else most_people, program.additive
    plan = make_plan(
        "continuous-greedy" if algorithm is None else algorithm,
        matroids,
        objectives,
        runs,
        seed,
        dummies=dummies,
        most_people=most_people,
        samples=samples,
        additive=additive,
    )
    ask, alpha = Asker(program, executor, timeout, progress), checked_rate(false_alarm_rate)
    if one_of(epsilon0, "epsilon0", ("paper", "fit")) == "fit":
        if samples:
            raise InputError(
                "ε₀ is fitted only against the exact F; fit it with the exact F, or a very large s"
            )
        plan = replace(plan, guesses=gauge(ask, plan, (probe.setting for probe in plan.probes)))
    answered, unanswered = ask_all(ask, plan.probes)
    report = _compare(plan.probes, answered, unanswered, alpha)

    explanations, leak = [], None
    if report.findings:
        explanations = explain(answered, report.findings, lambda s: gauge(ask, plan, [s])[s])
        leak = None if _dependent(report) else _search_for_a_leak(ask, plan, answered, alpha)
    if overflowed(answered, unanswered):
        explanations.append(OVERFLOW)
    if report.error:
        report = replace(report, error="\n".join([report.error, *advise(answered, unanswered, ask.accepted)]))
    report = replace(
        report,
        explanations=explanations,
        lines=lines_at_fault(report.findings, explanations),
        untested=[*plan.untested(), *report.untested],
    )
    return _conclude(report, plan.probes, ask, leak)


def replay_failure(
    program: Program,
    failure: Json,
    *,
    false_alarm_rate: float = DEFAULT_FALSE_ALARM_RATE,
    executor: Executor | None = None,
    timeout: float | None = FUNCTION_TIMEOUT,
    progress: Progress | None = None,
) -> Report:
    """Rerun a report's `failure` with fresh runs. The other arguments are those of `audit`."""
    probes, saved_leak = parse_failure(failure)
    ask, alpha = Asker(program, executor, timeout, progress), checked_rate(false_alarm_rate)
    # A saved leak is tested even if the saved probe now passes, so the two share the rate.
    report = _compare(probes, *ask_all(ask, probes), alpha / 2 if saved_leak else alpha)
    report, leak = replace(report, lines=lines_at_fault(report.findings, [])), None
    if saved_leak and not _dependent(report):
        retested = retest(ask, saved_leak, alpha / 2, math.inf, only_selected=True)
        leak = retested.witness
        if retested.error:
            error = "\n".join(
                filter(None, [report.error, f"The saved leak was not tested. {retested.error}"])
            )
            report = replace(report, verdict="no-answer" if report.passed else report.verdict, error=error)
    report = _conclude(report, probes, ask, leak)
    return replace(report, false_alarm_rate=alpha, untested=["anything but the saved failure"])


def _compare(
    probes: Sequence[Probe], answered: Answered, unanswered: Mapping[Probe, Unanswered], alpha: float
) -> Report:
    """The verdict on the answers, with no word yet of causes or of privacy."""
    findings, fits = find_departures(answered, alpha, len(probes))
    picks = bool(answered) and all(a.picks is not None or a.misshapen for a in answered.values())
    failed = {finding.probe for finding in findings}

    def outcome(probe: Probe) -> Outcome:
        why = unanswered.get(probe)
        return Outcome(
            probe=probe.name,
            purpose=probe.purpose,
            people=probe.people,
            runs=0 if why else probe.runs,
            verdict="no-answer" if why else "differs" if probe.name in failed else "passed",
            error=why.reason if why else None,
        )

    verdict = "no-answer" if unanswered else "passed"
    return Report(
        verdict="differs" if findings else "overspends" if any(fit.overspends for fit in fits) else verdict,
        algorithm=probes[0].algorithm,
        dummies=probes[0].dummies,
        samples=probes[0].samples,
        false_alarm_rate=alpha,
        runs=0,
        picks=picks,
        findings=findings,
        probes=list(map(outcome, probes)),
        epsilon0=fits,
        error="\n".join(describe(unanswered)) or None,
        untested=_unseen(answered, picks),
    )


def _search_for_a_leak(ask: Asker, plan: Plan, answered: Answered, alpha: float) -> LeakWitness | None:
    """A short search, among inputs no larger than those that the program has answered."""
    elements = max(len(probe.names) for probe in answered)
    reach = Reach(
        matroids=plan.matroids,
        objectives=plan.objectives,
        rounds=sorted({probe.rounds for probe in answered}),
        elements=elements,
        rank=elements,
        people=max(probe.people for probe in answered),
    )

    def search(epsilon: float) -> Investigation:
        claim = Claim(
            algorithm=plan.algorithm, epsilon=epsilon, delta=1e-3, neighbours="add-remove", unordered=True
        )
        # The audit's protocol lets a program add keys of its own, such as timings, that it would not publish.
        sampler = Sampler(ask, claim, _LEAK_RUNS, math.inf, only_selected=True)
        return Investigation(sampler, Random(plan.seed), alpha, share=1 / 3)

    # One person waits for her element through nearly every pick, so too little noise in each adds up.
    waiting = reach.fit(Design(((elements, elements - 1),), likes([0])))
    return (
        (search(1.0).among([waiting.pair()]).witness if waiting else None)
        or search(1.0).survey_and_search(reach).witness
        # Noise that ignores ε, or a rounding that looks at f, shows best at a small ε.
        or search(0.1).survey_and_search(reach).witness
    )


def _conclude(report: Report, probes: Sequence[Probe], ask: Asker, leak: LeakWitness | None) -> Report:
    """Add the leak, if there is one, and record what to replay."""
    if leak:
        report = replace(report, verdict="breaks-privacy", breach=leak)
    if not report.passed:
        failed = _clearest_failure(report, probes)
        # That no ε₀ fits, or only one that is too large, may show only in several probes together.
        others = [p for p in probes if p is not failed and failed.guess and p.setting == failed.setting]
        saved = [
            replace(failed, lines=report.lines or failed.lines),
            *(others if report.verdict != "no-answer" else []),
        ]
        report = replace(report, failure=failure_to_json(saved, leak))
    return replace(report, runs=ask.runs)


def _clearest_failure(report: Report, probes: Sequence[Probe]) -> Probe:
    if findings := report.findings:
        name = min((f for f in findings if f.stage == findings[0].stage), key=lambda f: f.p_value).probe
    elif report.verdict == "overspends":
        worst = max(report.epsilon0, key=lambda fit: fit.buys[0] / fit.epsilon if fit.buys else 0)
        name = next(probe.name for probe in probes if probe.setting == worst.setting)
    else:
        name = next((outcome.probe for outcome in report.probes if outcome.error), probes[0].name)
    return next(probe for probe in probes if probe.name == name)


def _dependent(report: Report) -> bool:
    return any(finding.stage == "runs" for finding in report.findings)


def _unseen(answered: Answered, picks: bool) -> list[str]:
    """What the form of the replies hides."""
    if not picks:
        return ['each pick, and the rounding given the picks, which need "picks" in the replies']
    if next(iter(answered)).subsampled:
        return ["the order of the picks"]
    ordered = [in_order(p, a.picks) for p, a in answered.items() if p.rank > 1 and a.picks is not None]
    # A few probes are so nearly certain that their picks look sorted even when they are not.
    if 2 * sum(ordered) < len(ordered):
        return ["the order of the picks within a round, since they look sorted or lack their dummies"]
    return []
