"""A plain function as a program. Each check is seeded, and has a false-alarm rate of 0.001."""

import json
import math
import random
import sys
from pathlib import Path

import numpy as np
import pytest

from dpsubmod import InputError
from dpsubmod_verify.audit import Function, assert_no_leak, audit, find_leaks, replay_leak
from dpsubmod_verify.audit.leaks.test_programs.greedy import Example
from dpsubmod_verify.audit.protocol.messages import ProgramError
from dpsubmod_verify.cli import main
from tests.verification.audit import functions

QUICK = {"epsilon": 1, "fixed_epsilon": True, "seconds": math.inf, "most_elements": 4, "most_people": 50}
REQUEST = {
    "instance": {
        "elements": ["A", "B", "C"],
        "matroid": {"type": "uniform", "rank": 2},
        "objective": {
            "type": "coverage",
            "agents": [{"count": 2, "covered_by": ["C", "B"]}, {"covered_by": []}, {"covered_by": ["C"]}],
        },
    },
    "epsilon": 0.5,
    "delta": 0.01,
    "rounds": 3,
    "runs": 1,
}


@pytest.fixture(autouse=True)
def _seeded_globals():
    random.seed(0)
    np.random.seed(0)


@pytest.mark.parametrize(
    ("takes", "data"),
    [
        ("matrix", [[0, 1, 1], [0, 1, 1], [0, 0, 0], [0, 0, 1]]),
        ("sets", [{1, 2}, {1, 2}, set(), {2}]),
        ("counts", [0, 2, 3]),
        ("histogram", [0, 2, 1]),
    ],
)
def test_what_a_function_is_given(takes, data):
    calls = []

    def f(data, k, epsilon, rounds, *, delta, n=None, other="kept"):
        calls.append((np.array(data).tolist(), k, epsilon, rounds, delta, n, other))
        return []

    Function(f, takes)(REQUEST)
    assert calls == [(data, 2, 0.5, 3, 0.01, 3, "kept")]


@pytest.mark.parametrize(
    ("returned", "selected"),
    [
        ([2, 0], ["C", "A"]),
        ((np.int32(2), 0.0), ["C", "A"]),
        (np.array([[2], [0]]), ["C", "A"]),
        (np.array([True, False, True]), ["A", "C"]),
        ({2, 0}, ["A", "C"]),
        (range(2), ["A", "B"]),
        (np.int64(1), ["B"]),
        ([1, None, -1, 7], ["B", None, "-1", "7"]),
    ],
)
def test_what_a_function_may_return(returned, selected):
    assert Function(lambda *_: returned)(REQUEST) == {"runs": [{"selected": selected}]}


@pytest.mark.parametrize("returned", [None, ([0, 1], 2.5), [0.5], [math.nan], "01", {0: 1.0}, [True]])
def test_anything_else_is_an_error(returned):
    with pytest.raises(ProgramError, match="not just the positions"):
        Function(lambda *_: returned)(REQUEST)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((lambda data, k: [],), "too many positional"),
        ((lambda data, k, epsilon, sensitivity: [],), "sensitivity"),
        ((lambda data, k, rng, epsilon: [],), "come first"),
        ((functions.top_k, "graph"), "matrix, sets, counts"),
        (("greedy.py",), "needs a function"),
    ],
)
def test_a_function_that_cannot_be_called_is_refused(arguments, words):
    with pytest.raises(InputError, match=words):
        Function(*arguments)


@pytest.mark.parametrize(
    ("f", "takes"),
    [
        (functions.by_choice, "matrix"),
        (functions.in_place, "matrix"),
        (functions.over_sets, "sets"),
        (functions.top_k, "counts"),
    ],
)
def test_a_sound_function_passes_both_checks(f, takes):
    assert audit(Function(f, takes, seed=0), runs=2_000, most_people=100)
    assert_no_leak(Function(f, takes, seed=0), runs=2_000, **QUICK)


def test_a_lavish_function_fails_both_and_its_leak_replays():
    lavish = Function(functions.lavish(functions.top_k, 8), "counts", seed=0)
    assert not audit(lavish, runs=2_000)
    witness = find_leaks(lavish, runs=20_000, **QUICK).witness
    assert replay_leak(lavish, witness).verdict == "leaks"
    assert replay_leak(Function(functions.top_k, "counts", seed=0), witness)


def test_counts_let_a_person_like_several_elements_and_a_histogram_does_not():
    pair = [Example([(12, 6)], {}, {}, bool).instance(people) for people in ({}, {"ABCDEF": 1})]

    def verdict(takes):
        function = Function(functions.noisy_histogram, takes, seed=0)
        return find_leaks(function, pair=pair, runs=10_000, epsilon=1, fixed_epsilon=True).verdict

    assert [verdict("counts"), verdict("histogram")] == ["leaks", "no-leak-found"]


STOPS_EARLY = """
from helper import best
def stops(counts, k, epsilon):
    print("chatter")
    return [best(counts)] if counts.any() else []
if __name__ == "__main__":
    raise SystemExit("run as a script")
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sys.path", list(sys.path))
    Path("code").mkdir()
    Path("code/mine.py").write_text(STOPS_EARLY)
    Path("code/helper.py").write_text("def best(counts): return counts.argmax()")
    Path("broken.py").write_text("import absent_module")


@pytest.mark.usefixtures("folder")
@pytest.mark.parametrize(
    ("command", "verdict"), [("leaks --epsilon 1", "leaks"), ("audit --runs 2000", "breaks-privacy")]
)
def test_the_commands_take_a_function(capsys, command, verdict):
    assert main([*command.split(), "--function", "code/mine.py:stops", "--takes", "counts", "--json"]) == 1
    assert json.loads(capsys.readouterr().out)["verdict"] == verdict


@pytest.mark.usefixtures("folder")
@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("", "either --command or --function"),
        ("--command true --function code/mine.py:stops", "either --command or --function"),
        ("--command true --takes sets", "describes a --function"),
        ("--function code/mine.py", "FILE.py:NAME"),
        ("--function absent.py:f", "no such file"),
        ("--function code/mine.py:other", "defines no other"),
        ("--function broken.py:f", "absent_module"),
        ("--function code/mine.py:stops --save code/mine.py", "is an input"),
    ],
)
def test_bad_flags(capsys, flags, words):
    assert main(["leaks", "--epsilon", "1", *flags.split()]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert words in line
