import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import dpsubmod as dp
from dpsubmod.files.instance import instance_to_json, read_instance
from dpsubmod.runs.table import ALGORITHMS, ANALYSES

BUDGET = "--epsilon 1 --delta 1e-6"
CLINICS = f"select examples/clinics.json {BUDGET} --algorithm continuous-greedy"
PETITIONS = f"select examples/petitions.json {BUDGET}"
# Add to this set; never take from it.
KEYS = {"selected", "private", "not_private_because", "epsilon0", "guarantee", "algorithm", "rounds", "rank"}


def save(objective, rank):
    document = instance_to_json(objective, dp.UniformMatroid(objective.elements, rank))
    Path("i.json").write_text(json.dumps(document))


def test_private_output_has_the_released_keys_and_no_others(dpsubmod):
    report = dpsubmod.json(CLINICS)
    assert set(report) == KEYS
    assert report["selected"] in (["Abbey", "Bridge"], ["Abbey", "Castle"])
    assert report["epsilon0"] == pytest.approx(0.109224, abs=1e-6)
    assert (report["private"], dpsubmod.err) == (True, "")
    assert "(1, 1e-06)-differentially private" in dpsubmod.text(CLINICS)
    assert "NOT PRIVATE" not in dpsubmod.out


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_algorithm_runs_and_says_whether_it_is_private(dpsubmod, algorithm):
    save(dp.Coverage(["A", "B"], elements="ABC", counts=[5, 7]), 2)
    spends = ALGORITHMS[algorithm].takes("epsilon")
    budget = BUDGET if ALGORITHMS[algorithm].takes("delta") else "--epsilon 1" if spends else ""
    line, private = f"select i.json {budget} --algorithm {algorithm}", spends or algorithm == "random"
    assert dpsubmod.json(line)["private"] == private
    assert ("NOT PRIVATE" not in dpsubmod.text(line)) == private


@pytest.mark.parametrize(
    ("algorithm", "accounting"), [(a, b) for a in ANALYSES for b in ANALYSES[a].accountings]
)
def test_every_accounting_reaches_the_run(dpsubmod, algorithm, accounting):
    save(dp.Coverage(["A", "B"], elements="ABC"), 2)
    rounds = "--rounds 1" if ALGORITHMS[algorithm].takes("rounds") else ""
    report = dpsubmod.json(
        f"select i.json {BUDGET} --algorithm {algorithm} --accounting {accounting} {rounds}"
    )
    expected = dp.calibrate(
        epsilon=1, delta=1e-6, algorithm=algorithm, accounting=accounting, rank=2, rounds=1
    )
    assert (report["epsilon0"], report["guarantee"]["statement"]) == (expected.epsilon0, str(expected))


@pytest.mark.parametrize(
    ("flags", "arguments"),
    [
        ("", {}),
        ("--eta 0.2", {"rounds": 5}),
        ("--no-dummies", {"dummies": False}),
        ("--samples 7", {"samples": 7}),
        ("--gains sampled --gamma 0.9 --rounds 2", {"gains": "sampled", "gamma": 0.9, "rounds": 2}),
        ("--accounting sharp --neighbours replace", {"accounting": "sharp", "neighbours": "replace"}),
    ],
)
def test_a_seeded_command_is_the_library_call(dpsubmod, flags, arguments):
    report = dpsubmod.json(f"{PETITIONS} --algorithm measured-greedy --seed 3 --not-private {flags}")
    instance = read_instance("examples/petitions.json")
    result = dp.private_measured_continuous_greedy(
        instance.objective, instance.matroid, epsilon=1, delta=1e-6, seed=3, **arguments
    )
    assert report["diagnostics"]["picks"] == list(map(list, result.picks))
    assert report["diagnostics"]["utility"] == instance.objective(result.selected)
    assert (set(report["selected"]), report["epsilon0"]) == (result.selected, result.guarantee.epsilon0)


@pytest.mark.parametrize("flag", ["--seed 0", "--not-private"])
def test_a_flag_that_gives_up_privacy_marks_the_output(dpsubmod, flag):
    assert "NOT PRIVATE" in dpsubmod.text(f"{CLINICS} {flag}")
    assert dpsubmod.json(f"{CLINICS} {flag}")["private"] is False
    assert "NOT PRIVATE" in dpsubmod.err


def test_a_seeded_run_repeats_whatever_the_hash_seed(dpsubmod):
    # With no agents every pick is a toss-up, so any change in the order of the elements would show.
    save(dp.Coverage([], elements="ABCDEFGHIJKL"), 5)
    line = f"select i.json {BUDGET} --algorithm measured-greedy --not-private --seed"
    outputs = {
        subprocess.check_output(
            [sys.executable, "-m", "dpsubmod", *line.split(), "1"],
            env=os.environ | {"PYTHONHASHSEED": hash_seed},
            text=True,
        )
        for hash_seed in ("1", "2")
    }
    assert outputs == {dpsubmod.text(f"{line} 1")} != {dpsubmod.text(f"{line} 2")}


def test_names_cannot_steer_the_terminal(dpsubmod):
    save(dp.Coverage([], elements=["\x1b[2Ja\nb\ud800"]), 1)
    assert r"  \x1b[2Ja\nb\ud800" in dpsubmod.text("select i.json --algorithm random").splitlines()
    assert dpsubmod.json("select i.json --algorithm random")["selected"] == ["\x1b[2Ja\nb\ud800"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("select examples/clinics.json", "needs --epsilon"),
        ("select examples/clinics.json --epsilon 1 --algorithm continuous-greedy", "delta"),
        (f"{CLINICS} --algorithm greedy", "greedy does not take --epsilon"),
        (f"{CLINICS} --no-dummies", "does not take --no-dummies"),
        (f"{CLINICS} --estimate 0", "above 0"),
        (f"select missing.json {BUDGET}", "missing.json: cannot be read"),
        (f"select examples {BUDGET}", "examples: cannot be read"),
        (f"select examples/sites.csv {BUDGET}", "needs --items"),
        (f"{CLINICS} --epsilon 1.5", "epsilon must be in (0, 1]"),
        (f"{CLINICS} --epsilon nan", "finite"),
        (f"{CLINICS} --epsilon much", "--epsilon"),
        (f"{CLINICS} --delta 0", "delta must be in (0, 1]"),
        (f"{CLINICS} --rounds 2 --eta 0.5", "not both"),
        (f"{CLINICS} --rounds 1000000", "at most 100,000"),
        (f"{CLINICS} --gains sampled --rounds 500", "samples"),
        (f"{CLINICS} --accounting basic", "must be one of paper, sharp, subsampled"),
        (f"{CLINICS} --accounting subsampled --neighbours replace", "add-remove"),
        (f"{CLINICS} --algorithm subsample-greedy", "uniform matroid"),
        (f"{PETITIONS} --algorithm continuous-greedy", "not monotone"),
        ("selekt", "No such command"),
    ],
)
def test_bad_input_gets_one_line(dpsubmod, line, cause):
    assert cause in dpsubmod.error(line)
