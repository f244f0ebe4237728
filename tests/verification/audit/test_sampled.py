"""Programs that use the sampled G. All are seeded, and each audit has a false-alarm rate of 0.001."""

import json
from functools import partial
from random import Random

import pytest

from dpsubmod import InputError
from dpsubmod_verify.audit import audit, replay_failure
from dpsubmod_verify.audit.power.program import Program, Solver
from dpsubmod_verify.audit.protocol.serve import answer
from tests.verification.audit.sampled_programs import with_G

TYPES = {"matroids": "uniform", "objectives": "coverage"}
AS_PRINTED = TYPES | {"algorithm": "measured-greedy", "dummies": False}


@pytest.fixture(autouse=True)
def _no_search_for_a_leak(monkeypatch):
    monkeypatch.setattr("dpsubmod_verify.audit.conformance.run._search_for_a_leak", lambda *_: None)


@pytest.mark.parametrize(("samples", "asked"), [(5, TYPES), (200, AS_PRINTED)])
def test_a_correct_program_passes(samples, asked):
    report = audit(with_G(samples), samples=samples, runs=10_000, **asked)
    assert report, report


@pytest.mark.slow
def test_our_own_passes_with_its_dummies():
    report = audit(partial(answer, seeds=Random(1)), algorithm="measured-greedy", samples=100, runs=2_000)
    assert report, report


@pytest.mark.parametrize(
    ("program", "asked", "words"),
    [
        (with_G(20, afresh=True), TYPES | {"samples": 20}, "drawn afresh for each pick"),
        (with_G(200, afresh=True, picks=False), AS_PRINTED | {"samples": 200}, "drawn afresh for each pick"),
        (Program(Solver, 1), TYPES | {"samples": 5}, "leave out --samples"),
        (with_G(1), TYPES, "small s, about 1: give --samples"),
        (with_G(200), TYPES | {"algorithm": "measured-greedy"}, "--no-dummies"),
    ],
)
def test_the_cause_is_named(program, asked, words):
    (explanation,) = audit(program, runs=20_000, **asked).explanations
    assert words in explanation.description


def test_a_failure_replays_with_its_samples():
    failure = json.loads(json.dumps(audit(with_G(20, afresh=True), samples=20, runs=10_000, **TYPES).failure))
    assert failure["request"]["samples"] == 20
    assert not replay_failure(with_G(20, afresh=True), failure)
    assert replay_failure(with_G(20), failure)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"samples": 0}, "number of samples"),
        ({"samples": 9, "algorithm": "private-greedy"}, "only Algorithms 1 and 2"),
        ({"samples": 9, "epsilon0": "fit"}, "exact F"),
    ],
)
def test_bad_arguments(arguments, words):
    with pytest.raises(InputError, match=words):
        audit(pytest.fail, **arguments)
