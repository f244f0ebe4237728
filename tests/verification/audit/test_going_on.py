"""A failure costs the probe that met it, and is given a cause only if the evidence fits."""

import json
import threading
from pathlib import Path

import pytest

from dpsubmod_verify.audit import audit, replay_failure
from dpsubmod_verify.audit.power import bugs
from dpsubmod_verify.audit.power.program import Program, Solver
from dpsubmod_verify.audit.protocol.asking import PATIENCE
from dpsubmod_verify.audit.protocol.messages import TooSlowError

RUNS = 4_000
# Written by the first release, for a program without noise and for one that crashed.
STORED = Path(__file__).with_name("format-1")


def people(request):
    return sum(agent["count"] for agent in request["instance"]["objective"]["agents"])


def failing(error, when, solver=Solver):
    others = Program(solver, 1)

    def program(request):
        if when(request):
            raise error
        return others(request)

    return program


def crowded(request):
    return people(request) > 100_000


@pytest.mark.parametrize(
    "error", [TooSlowError("gave no reply within 30 s"), MemoryError(), RuntimeError("stack overflow")]
)
def test_a_program_that_cannot_take_a_crowd_is_not_told_that_it_overflows(error):
    report = audit(failing(error, crowded), runs=RUNS)
    assert (report.verdict, report.lines, report.explanations) == ("no-answer", (), [])
    assert {o.probe: o.verdict for o in report.probes if o.verdict != "passed"} == {
        "large-scores": "no-answer"
    }
    assert "exp " not in str(report)
    most = int(report.error.split("--most-people ")[1])
    assert audit(failing(error, crowded), runs=RUNS, most_people=most)


def test_nor_is_one_that_fails_on_small_scores_too():
    report = audit(failing(OverflowError(), lambda _: True), runs=RUNS)
    assert (report.verdict, report.explanations) == ("no-answer", [])
    assert len(report.error.splitlines()) == 2


@pytest.mark.slow
def test_a_wrong_sampler_is_found_behind_a_crash():
    report = audit(failing(IndexError(), crowded, bugs.OffByOne), runs=RUNS)
    assert (report.verdict, report.lines) == ("differs", (11,))
    assert "the candidate after" in str(report)
    assert "IndexError" in report.error
    assert "No answer (1 of 18 probes): large-scores" in str(report)


def test_a_late_failure_costs_its_probe_alone():
    late = failing(ValueError(), lambda request: request["rounds"] == 5 and request["runs"] > 10)
    assert [o.probe for o in audit(late, runs=RUNS).probes if o.error] == ["five-rounds"]


def test_a_program_that_never_replies_is_not_waited_for_on_every_probe():
    calls, release = [], threading.Event()
    report = audit(lambda _: calls.append(1) or release.wait(), timeout=0.01, epsilon0="fit")
    release.set()
    assert len(calls) <= PATIENCE
    assert {outcome.verdict for outcome in report.probes} == {"no-answer"}
    assert "--matroids" not in report.error


def stored(name):
    return json.loads((STORED / name).read_text())


def test_failures_stored_by_the_first_release_replay():
    assert replay_failure(Program(bugs.Noiseless, 1), stored("breach.json")).verdict == "breaks-privacy"
    assert replay_failure(failing(ValueError(), crowded), stored("crash.json")).verdict == "no-answer"
    assert replay_failure(Program(Solver, 1), stored("breach.json"))
    assert replay_failure(Program(Solver, 1), stored("crash.json"))


def test_a_breach_that_cannot_be_tried_again_is_no_pass():
    report = replay_failure(
        failing(ValueError(), lambda request: people(request) < 20), stored("breach.json")
    )
    assert report.verdict == "no-answer"
    assert "saved leak was not tested" in report.error
