"""`dpsubmod-verify leaks`, on a program in another process."""

import json
import shlex
import sys
from pathlib import Path

import pytest

from dpsubmod_verify.audit.leaks.test_programs import greedy
from dpsubmod_verify.cli import main

# The test programs' base imports nothing of the project, so this starts quickly.
SERVE = """
import json, runpy, sys
class Program(runpy.run_path(sys.argv[1])["Greedy"]):
    def pick(self, gains):
        return super().pick(gains) if any(gains.values()) or sys.argv[2] == "private" else None
program = Program(0)
for line in sys.stdin:
    print(json.dumps(program(json.loads(line))), flush=True)
"""


@pytest.fixture
def leaks(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, people in (("a", {}), ("b", {"A": 1})):
        Path(f"{name}.json").write_text(json.dumps(greedy.Example([(2, 1)], {}, {}, bool).instance(people)))

    def run(behaviour, flags):
        command = shlex.join([sys.executable, "-S", "-c", SERVE, greedy.__file__, behaviour])
        status = main(["leaks", "--command", command, *flags.split()])
        captured = capsys.readouterr()
        return status, captured.out if status < 2 else captured.err

    return run


def test_a_leak_is_reported_saved_and_replayed(leaks):
    status, out = leaks("stops", "--epsilon 1 --matroids uniform --objectives coverage --json")
    report = json.loads(out)
    assert (status, report["verdict"], report["saved"]) == (1, "leaks", "leak.json")
    assert json.loads(Path("leak.json").read_text()) == report["witness"]
    status, out = leaks("stops", "--epsilon 1 --replay leak.json")
    assert status == 1
    assert report["witness"]["words"] in out
    assert leaks("private", "--replay leak.json")[0] == 0
    assert "--epsilon does not apply" in leaks("stops", "--epsilon 2 --replay leak.json")[1]
    assert [path.name for path in Path().glob("leak*")] == ["leak.json"]


def test_a_pair_passes_or_leaks(leaks):
    status, out = leaks("private", "--epsilon 1 --pair a.json b.json --runs 10000 --json")
    report = json.loads(out)
    assert (status, report["verdict"], report["witness"], report["saved"]) == (0, "no-leak-found", None, None)
    assert "Saved as mine.json" in leaks("stops", "--epsilon 1 --pair a.json b.json --save mine.json")[1]


def test_no_answer(leaks):
    status, out = leaks("private", "--epsilon 1 --matroids linear --objectives coverage --json")
    assert (status, json.loads(out)["verdict"]) == (1, "no-answer")


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("", "give --epsilon"),
        ("--epsilon 1 --pair a.json missing.json", "missing.json"),
        ("--epsilon 1 --pair a.json b.json --save b.json", "is an input"),
        ("--replay a.json", "a.json: the format of a saved leak"),
    ],
)
def test_bad_input(leaks, flags, words):
    status, error = leaks("private", flags)
    assert status == 2
    assert words in error
