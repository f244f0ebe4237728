import math
from pathlib import Path

import pytest

CALIBRATE = "calibrate --epsilon 0.1 --delta 1e-3"


@pytest.mark.parametrize(
    ("flags", "epsilon0"),
    [
        ("", 0.018252),
        ("--rounds 7", 0.018252),
        ("--algorithm measured-greedy", 0.002402),
        ("--accounting sharp", 0.074851),
        ("--accounting sharp --neighbours replace", 0.058603),
        ("--accounting sharp --neighbours replace --algorithm measured-greedy", 0.029302),
        ("--accounting subsampled", 1.488793),
        ("--algorithm private-greedy --accounting basic --rank 10", 0.01),
        ("--algorithm private-cover-greedy --rounds 4", 0.025),
    ],
)
def test_known_values(dpsubmod, flags, epsilon0):
    assert dpsubmod.json(f"{CALIBRATE} {flags}")["epsilon0"] == pytest.approx(epsilon0, abs=1e-6)


def test_a_delta_of_zero_is_as_good_as_none(dpsubmod):
    assert dpsubmod.json("calibrate --epsilon 1 --delta 0")["guarantee"]["accounting"] == "subsampled"


def test_composition_for_algorithm_2_states_its_conditions(dpsubmod):
    def basic(flags):
        rows = dpsubmod.json(f"{CALIBRATE} --algorithm measured-greedy --rank 2 {flags}")["accountings"]
        return next(row for row in rows if row["accounting"] == "basic")

    assert "one round only" in basic("")["unavailable"]
    added, replaced = basic("--rounds 1"), basic("--rounds 1 --neighbours replace")
    assert (added["epsilon0"], replaced["epsilon0"]) == pytest.approx((0.1, 0.05))
    assert "replaced" not in added["assumes"]
    assert "replaced" in replaced["assumes"]


def test_the_accountings_stand_side_by_side_with_their_assumptions(dpsubmod):
    rows = [line.split() for line in dpsubmod.text(CALIBRATE).splitlines()]
    assert ["sharp", "0.0748508559", "0.001", "100%", "0.07485", "4.10"] in rows
    assert "monotone agents, one added or removed; any epsilon, no delta" in dpsubmod.out


def test_an_accounting_that_does_not_apply_says_why(dpsubmod):
    report = dpsubmod.json("calibrate --epsilon 3 --delta 1e-3 --accounting sharp --neighbours replace")
    assert set(report) == {"epsilon0", "epsilon", "delta", "algorithm", "guarantee", "accountings"}
    paper, sharp, subsampled = report["accountings"]
    assert "(0, 1]" in paper["unavailable"]
    assert "add-remove" in subsampled["unavailable"]
    assert (sharp["epsilon0"], sharp["unavailable"]) == (report["epsilon0"], None)


@pytest.mark.parametrize(
    "flags",
    [
        "--epsilon 1 --delta 1",
        "--epsilon 1 --delta 1 --algorithm private-greedy --rank 9",
        "--epsilon0 900 --epsilon 1",
    ],
)
def test_delta_1_is_never_called_private(dpsubmod, flags):
    assert "NOT PRIVATE" in dpsubmod.text(f"calibrate {flags}").splitlines()[0]
    assert "differentially private" not in dpsubmod.out
    rows = dpsubmod.json(f"calibrate {flags}")["accountings"]
    assert all(("NOT PRIVATE" in (row["assumes"] or "")) == (row["delta"] == 1) for row in rows)


def test_how_many_people_and_what_the_theorems_promise(dpsubmod):
    line = f"{CALIBRATE} --elements 100 --rank 10"
    error = 2 * 10 * 3 * math.log(100) / 0.01825204
    report = dpsubmod.json(f"{line} --optimum 100000")
    assert (report["people_needed"], report["theorem"]) == (round(error, -3), 1)
    assert report["promised_value"] == pytest.approx((1 - (3 / 4) ** 3) * 100_000 - error)
    assert "Theorem 4 promises nothing" in dpsubmod.text(f"{line} --optimum 1000 --algorithm measured-greedy")
    pure = "calibrate --epsilon 0.1 --elements 100 --rank 10 --algorithm private-greedy"
    assert "needs about 650 people" in dpsubmod.text(pure)


def test_epsilon0_leads_back_to_the_budget(dpsubmod):
    assert dpsubmod.json("calibrate --epsilon0 0.074850856 --delta 1e-3")["epsilon"] == pytest.approx(0.1)
    assert dpsubmod.json("calibrate --epsilon0 0.074850856 --epsilon 0.1")["delta"] == pytest.approx(1e-3)


@pytest.mark.parametrize(
    ("line", "label"),
    [
        (CALIBRATE, "ε₀ = 0.0749 (sharp)"),
        ("calibrate --epsilon 1 --accounting subsampled", "subsampled"),
        ("calibrate --epsilon 1 --algorithm private-cover-greedy", "basic"),
        ("calibrate --epsilon0 0.05 --delta 0.5", "ε₀ = 0.05 (sharp)"),
    ],
)
def test_the_plot_names_its_curves(dpsubmod, line, label):
    dpsubmod.text(f"{line} --plot curves.svg")
    assert f">{label}<" in Path("curves.svg").read_text("utf-8")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (f"{CALIBRATE} --elements 9", "--elements needs a --rank"),
        (f"{CALIBRATE} --elements 9 --rank 10", "at most 9"),
        (f"{CALIBRATE} --optimum 9", "needs --elements"),
        (f"{CALIBRATE} --elements 9 --rank 2 --optimum nan", "finite"),
        (f"{CALIBRATE} --elements 9 --rank 2 --algorithm private-cover-greedy", "--elements is for"),
        ("calibrate", "needs --epsilon"),
        ("calibrate --epsilon 2 --delta 1e-3", "sharp accounting allows"),
        (f"{CALIBRATE} --algorithm private-greedy", "rank"),
        (f"{CALIBRATE} --epsilon0 1", "one of --epsilon and --delta"),
        ("calibrate --epsilon0 1 --delta 0.1 --accounting paper", "sharp curve"),
        ("calibrate --epsilon0 1 --delta 0.1 --algorithm private-cover-greedy", "does not have"),
        ("calibrate --epsilon0 2000 --delta 1e-9 --json", "too large"),
        ("calibrate --epsilon 1e-200 --delta 0.1 --plot c.png", "cannot draw"),
    ],
)
def test_bad_input_gets_one_line(dpsubmod, line, cause):
    assert cause in dpsubmod.error(line)
