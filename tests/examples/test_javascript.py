"""The JavaScript example shares no code with the package, so each is a check on the other."""

import json
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

from dpsubmod_verify.cli import main
from dpsubmod_verify.vectors import first_difference, load_vectors
from dpsubmod_verify.vectors.bugs import Bug
from tests.examples.planted import EDITS

EXAMPLE = Path(__file__).parents[2] / "examples" / "javascript"
CASES = load_vectors()

pytestmark = pytest.mark.skipif(not shutil.which("node"), reason="needs Node.js")


def differences(program, cases, scratch):
    questions = scratch / "questions.json"
    questions.write_text(json.dumps({"cases": [case | {"expected": None} for case in cases]}))
    answers = json.loads(subprocess.check_output(["node", program / "answer.mjs", questions], timeout=300))
    return {case["id"]: first_difference(case, answers[case["id"]]) for case in cases}


def with_bug(bug, scratch):
    right, wrong = EDITS[bug]
    sources = {path.name: path.read_text("utf-8") for path in EXAMPLE.glob("*.mjs")}
    assert sum(source.count(right) for source in sources.values()) == 1
    for name, source in sources.items():
        (scratch / name).write_text(source.replace(right, wrong), "utf-8")
    return scratch


def audit(program, algorithm, *flags):
    command = shlex.join(["node", str(program / "serve.mjs"), "1"])
    return main(["audit", "--command", command, "--algorithm", algorithm, "--seed", "1", *flags])


def test_it_agrees_with_every_vector(tmp_path):
    assert set(differences(EXAMPLE, CASES, tmp_path).values()) == {None}


@pytest.mark.parametrize("bug", Bug, ids=lambda bug: bug.name)
def test_every_case_catches_the_bug_that_it_is_for(bug, tmp_path):
    cases = [case for case in CASES if case["bug"] == bug]
    found = differences(with_bug(bug, tmp_path), cases, tmp_path)
    assert found
    assert [id for id, difference in found.items() if difference is None] == []


@pytest.mark.parametrize("algorithm", ["continuous-greedy", "measured-greedy"])
@pytest.mark.slow
def test_it_passes_the_audit(algorithm, tmp_path, monkeypatch):
    # Seeded on both sides. A new seed would give a false alarm with probability at most 1e-3.
    monkeypatch.chdir(tmp_path)
    assert audit(EXAMPLE, algorithm) == 0


@pytest.mark.slow
def test_it_passes_with_the_sampled_G(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert audit(EXAMPLE, "measured-greedy", "--samples", "5", "--runs", "4000") == 0


@pytest.mark.slow
def test_the_audit_catches_it_without_the_half(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert audit(with_bug(Bug.NO_HALF, tmp_path), "continuous-greedy") == 1
