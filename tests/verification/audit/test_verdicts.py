"""Whole audits of real programs. All are seeded; a correct one would fail with probability at most 0.001."""

import json
import math
from functools import partial
from random import Random

import pytest

from dpsubmod import InputError
from dpsubmod_verify.audit import audit, replay_failure
from dpsubmod_verify.audit.conformance.probes.designs import FOR_MATROID, FOR_OBJECTIVE
from dpsubmod_verify.audit.conformance.probes.probe import CONTINUOUS
from dpsubmod_verify.audit.power import bugs
from dpsubmod_verify.audit.power.program import CORRECT, Pipage, Program, Solver, SortedPicks
from dpsubmod_verify.audit.protocol.serve import answer

FIRST, SECOND = CONTINUOUS


@pytest.mark.parametrize("algorithm", CONTINUOUS)
@pytest.mark.slow
def test_the_reference_passes(algorithm):
    report = audit(partial(answer, seeds=Random(1)), algorithm=algorithm, runs=2_000)
    assert report
    assert (report.runs, report.picks, report.failure) == (2_000, True, None)


@pytest.mark.parametrize("algorithm", CONTINUOUS)
@pytest.mark.parametrize("solver", CORRECT)
def test_other_correct_programs_pass_on_every_type(solver, algorithm):
    everything = {"matroids": FOR_MATROID, "objectives": FOR_OBJECTIVE}
    report = audit(Program(solver, 1), algorithm=algorithm, runs=10_000, **everything)
    assert report, report
    assert ("the order of the picks" in str(report)) == (solver is SortedPicks)


def test_a_pass_without_picks_says_what_it_is_worth():
    report = audit(Program(Pipage, 1, picks=False), runs=20_000)
    assert report
    assert "not proof" in str(report)
    assert 'need "picks"' in str(report)


@pytest.fixture
def _no_search_for_a_breach(monkeypatch):
    """It costs more than the audit before it, and has tests of its own."""
    monkeypatch.setattr("dpsubmod_verify.audit.conformance.run._search_for_a_leak", lambda *_: None)


@pytest.mark.usefixtures("_no_search_for_a_breach")
@pytest.mark.parametrize(
    ("solver", "algorithm", "runs", "words"),
    [
        (bugs.TenPerCentLow, FIRST, 60_000, "ε₀ is off by a factor of about 0."),
        (bugs.MissingHalf, FIRST, 4_000, "without the ½"),
        (bugs.OffByOne, FIRST, 4_000, "the candidate after"),
        (bugs.FlipsInRandomOrder, FIRST, 20_000, "permute-and-flip"),
        (bugs.OncePerRound, FIRST, 10_000, "once a round"),
        (bugs.JoinWithOne, FIRST, 10_000, "y ∨ 1_u"),
        (bugs.Averaged, FIRST, 4_000, "divided by m"),
        pytest.param(bugs.RankOnly, FIRST, 4_000, "no candidate", marks=pytest.mark.slow),
        (bugs.Clipped, FIRST, 20_000, "exp overflows"),
        (bugs.TakesTheLargest, FIRST, 10_000, "runs with like picks"),
        (bugs.WithoutDummies, SECOND, 4_000, "no dummies"),
        (bugs.FullStep, SECOND, 40_000, "Algorithm 1's step"),
        (bugs.Unthinned, SECOND, 20_000, "y_u/x_u"),
    ],
)
def test_the_line_is_named(solver, algorithm, runs, words):
    report = audit(Program(solver, 1), algorithm=algorithm, runs=runs)
    assert (report.verdict, report.lines) == ("differs", solver.lines)
    assert words in str(report)


@pytest.mark.usefixtures("_no_search_for_a_breach")
def test_sorted_picks_still_name_the_line():
    class Both(SortedPicks):
        def scores(self, start, y, candidates):
            return super().scores(start, start, candidates)

    report = audit(Program(Both, 1), runs=10_000)
    assert report.lines == (10,)
    assert report.findings[0].message.startswith("round 1 picked {")


def chance_of(breach, instance, solver):
    """The event's probability by fresh runs, to within 0.05 except with probability 1e-8."""
    request = {"algorithm": FIRST, "epsilon": breach.claim.epsilon, "delta": 1e-3, "rounds": breach.rounds}
    runs = Program(solver, 2)(request | {"instance": instance, "runs": 4_000})["runs"]
    outcomes = [json.dumps({"run": {"selected": sorted(run["selected"])}}) for run in runs]
    return breach.event.holds(outcomes, instance["elements"]).mean()


@pytest.mark.parametrize("solver", [bugs.Noiseless, bugs.Uncalibrated, bugs.Overflows, bugs.BestOfTheBases])
@pytest.mark.slow
def test_a_breach_is_real_and_replays(solver):
    report = audit(Program(solver, 1, picks=False), runs=4_000)
    breach = report.breach
    assert report.verdict == "breaks-privacy"
    assert report.runs <= 4_000 + 32_000
    likely, unlikely = (chance_of(breach, side, solver) for side in (breach.likely, breach.unlikely))
    assert likely > math.exp(breach.claim.epsilon) * unlikely
    assert json.loads(json.dumps(report.to_json()))["breach"] == report.failure["leak"]
    people = [sum(a["count"] for a in D["objective"]["agents"]) for D in (breach.likely, breach.unlikely)]
    assert abs(people[0] - people[1]) == 1
    assert replay_failure(Program(solver, 3), report.failure).verdict == "breaks-privacy"
    assert replay_failure(Program(Solver, 3), report.failure)


@pytest.mark.slow
def test_half_the_noise_differs_but_is_no_breach_and_nor_are_keys_of_its_own():
    """The privacy curve leaves line 2 enough room for this program to be private."""
    half_the_noise = Program(bugs.MissingHalf, 1)
    report = audit(lambda request: half_the_noise(request) | {"echo": request["instance"]}, runs=2_000)
    assert (report.verdict, report.breach) == ("differs", None)
    assert report.runs > 2_000


def test_a_seed_for_each_request_is_reported():
    report = audit(lambda request: Program(Solver, 0)(request), runs=4_000)
    assert report.verdict == "differs"
    assert "same place of two requests" in str(report)


def test_repeated_runs_are_reported():
    correct = Program(Solver, 0)

    def program(request):
        runs = correct(request)["runs"]
        return {"runs": [runs[k - k % 2] for k in range(len(runs))]}

    assert "consecutive runs" in str(audit(program, runs=4_000))


def test_a_crash_at_large_scores_points_to_line_11():
    class Raises(Solver):
        def prepare(self, exponents):
            return super().prepare([math.log(math.exp(exponent)) for exponent in exponents])

    report = audit(Program(Raises, 1))
    assert (report.verdict, report.lines) == ("no-answer", (11,))
    assert "raised OverflowError" in report.error


def test_an_unsupported_type_is_found_at_once_with_the_flag_that_avoids_it():
    correct = Program(Solver, 1)

    def program(request):
        return (
            {"error": "no graphs"}
            if request["instance"]["matroid"]["type"] == "graphic"
            else correct(request)
        )

    report = audit(program)
    assert "no graphs" in report.error
    assert "--matroids uniform,partition" in report.error
    assert audit(program, matroids="uniform,partition", runs=2_000)


@pytest.mark.parametrize(
    ("reply", "words"), [(None, 'a list "runs"'), ({"runs": []}, "0 runs when asked for"), ([], "replied []")]
)
def test_a_reply_of_the_wrong_shape(reply, words):
    assert words in audit(lambda _: reply).error


@pytest.mark.parametrize(
    "arguments", [{"program": "node x.js"}, {"executor": 4}, {"timeout": 0}, {"false_alarm_rate": 1}]
)
def test_bad_arguments(arguments):
    with pytest.raises(InputError, match=next(iter(arguments)).replace("_", ".")):
        audit(**{"program": answer} | arguments)
