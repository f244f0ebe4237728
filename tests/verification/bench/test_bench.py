"""The benchmark measures what it says. Nothing here depends on how fast the machine is."""

import json
import os
from collections import Counter
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dpsubmod as dp
from dpsubmod.extensions import EnumeratedExtension, SampledExtension
from dpsubmod.scores import closed_form
from dpsubmod_verify.bench import (
    Report,
    baseline,
    errors,
    other_work,
    rivals,
    speed,
    stored_report,
    suite,
    timing,
    workload,
)
from dpsubmod_verify.bench.agreement import DisagreementError, require_same_gains, worst_difference
from dpsubmod_verify.bench.precise import precise_gains, precise_sampled_gains
from dpsubmod_verify.bench.report import Measurement
from dpsubmod_verify.cli import main
from dpsubmod_verify.experiments import load_pickups
from dpsubmod_verify.law import exact_law
from tests.frequencies import agrees
from tests.reference.scores.strategies import NAMED, walks

PICKUPS = load_pickups()
VALUES = workload.values_for(PICKUPS, workload.paper_sites(), 20)


@pytest.fixture
def small_races(monkeypatch):
    """The real command on 10 agents, with a clock that makes ours 4 times as fast."""
    monkeypatch.delenv("DPSUBMOD_UBER_CSV", raising=False)
    monkeypatch.setattr(
        speed, "values_for", lambda pickups, sites, _: workload.values_for(pickups, sites, 10)
    )
    monkeypatch.setattr(speed, "median_seconds", lambda runs, repeats: [0.5, 2.0, 1.5])


def test_the_sites_are_as_described():
    for sites, distinct in (workload.paper_sites(), 21), (workload.distinct_sites(), 100):
        values = workload.values_for(PICKUPS, sites, 300)
        assert len(np.unique(values, axis=0)) == 300
        assert (values.shape[1], np.unique(values, axis=1).shape[1]) == (100, distinct)


def test_the_baseline_makes_our_run():
    ours, theirs = workload.our_run(VALUES, 3), baseline.baseline_run(VALUES, 3)
    assert [list(base) for base in ours.picks] == theirs.picks
    assert ours.selected == theirs.selected
    value = dp.multilinear_extension(dp.FacilityLocation(VALUES), ours.y)
    assert baseline.SortedSites(VALUES).value(theirs.y) == pytest.approx(value, rel=1e-13)


def test_the_standalone_baseline_follows_the_exact_law(monkeypatch):
    monkeypatch.setattr(baseline, "RANK", 1)
    monkeypatch.setattr(baseline, "_epsilon0", lambda values: 12.0)
    values = np.array([[1, 0.5, 0], [0.25, 0.5, 0.125]])
    counts = Counter(baseline.standalone_run(values, seed) for seed in range(2000))
    problem = dp.FacilityLocation(values), dp.UniformMatroid(3, 1)
    law = partial(exact_law, *problem, algorithm="continuous-greedy", rounds=3)
    assert agrees(counts, law(epsilon0=12.0).outputs)
    assert not agrees(counts, law(epsilon0=6.0).outputs)


def test_a_baseline_with_other_gains_is_rejected():
    require_same_gains(baseline.SortedSites(VALUES), VALUES)
    with pytest.raises(DisagreementError, match="differ from ours"):
        require_same_gains(baseline.SortedSites(VALUES * (1 - 1e-9)), VALUES)


@settings(max_examples=40)
@given(data=st.data())
def test_the_precise_gains_are_the_plain_ones(data):
    f = data.draw(st.sampled_from(NAMED).flatmap(lambda objectives: objectives(3)))
    vectors, tolerance = [[0.1, 0.5, 0.9], [0.7, 0.0, 0.4]], 4e-15 * f.bound * sum(f.counts)
    for y, steps in data.draw(walks(f.elements)):
        for precise, plain in [
            (precise_gains(f, y, steps), EnumeratedExtension(f).gains(y, steps)),
            (precise_sampled_gains(f, vectors, y, steps), SampledExtension(f, vectors).gains(y, steps)),
        ]:
            assert all(abs(float(precise[u]) - plain[u]) <= tolerance for u in steps)


def test_the_error_measurement_sees_single_precision():
    f, rounded = dp.FacilityLocation(VALUES), dp.FacilityLocation(VALUES.astype(np.float32))
    error = partial(worst_difference, f, other=partial(precise_gains, f), rounds=1, every=10)
    assert 0 < error(closed_form(f)) < 1e-13 < 1e-9 < error(closed_form(rounded))


def test_the_long_measurements_run_at_a_small_size(monkeypatch):
    children, studies = [], []
    monkeypatch.setattr(
        speed, "in_new_process", lambda job, *arguments: children.append(job) or job(*arguments)
    )
    monkeypatch.setattr(
        speed, "run_studies", lambda names, pickups, **options: studies.append((names, options))
    )
    rows = [
        *speed.scaling(PICKUPS, agents=100, repeats=1),
        *speed.sampled_gains(PICKUPS, rank=1),
        *speed.sparse_growth("coverage", agents=5000, repeats=1),
        *speed.sparse_growth("cut", agents=5000, repeats=1),
    ]
    assert len(children) == 4
    assert all(row.value > 0 for row in rows)
    rows += speed.experiments(PICKUPS)
    assert studies == [(("cardinality", "partition"), {"workers": 2})]
    assert {row.id for row in rows} < {row.id for row in stored_report().measurements}


def test_the_other_work_runs_at_a_small_size(monkeypatch):
    rows = [
        *other_work.brute_force(agents=9, n=6),
        *other_work.aided_greedy(agents=9, rank=1),
        *other_work.own_objective(agents=9, n=6, rank=2),
    ]
    assert [row.at_most for row in rows if row.value > 0] == [5, 9, 2, 0.1]
    monkeypatch.setattr(other_work, "_best_three", lambda values: values[:, :3].max(axis=1).sum())
    with pytest.raises(DisagreementError, match="another optimum"):
        other_work.brute_force(agents=9, n=6)


def test_whole_numbers_err_by_a_few_units_a_person_and_floats_by_far_less():
    rows = errors.closed_form_errors(PICKUPS, agents=10, rounds=3, every=18)
    rows += errors.sampled_error(PICKUPS, agents=5, samples=3, every=30)
    assert {row.id for row in rows} < {row.id for row in stored_report().measurements}
    for whole, floats in zip(rows[::2], rows[1::2], strict=True):
        assert floats.value < 1e-13 < whole.value <= 10 * (75 + 2) / 2**30


@pytest.mark.slow
@pytest.mark.skipif(not rivals.rivals_are_installed(), reason="needs the crosscheck extra")
def test_the_race_is_against_the_faster_library_and_only_for_a_set_as_good(monkeypatch):
    race = partial(rivals.lazy_race, PICKUPS, agents=60, grid=(5, 4), rank=3)
    monkeypatch.setattr(rivals, "median_seconds", lambda runs, repeats: [1.0, 2.0, 9.0, 2.5])
    (row,) = race()
    assert (row.value, row.met) == (2.5, False)
    assert row.details.keys() == stored_report()["lazy-greedy"].details.keys()
    monkeypatch.setattr(rivals, "_apricot", lambda values, rank, compiled: [0, 1, 2])
    with pytest.raises(DisagreementError, match="the set of apricot is worth"):
        race()


def test_without_the_libraries_the_race_is_left_out_with_a_note(monkeypatch, capsys):
    monkeypatch.setattr(rivals, "RIVALS", ("submodlib", "no_such_library"))
    monkeypatch.setattr(suite, "_speed_ups", lambda pickups, repeats: [])
    monkeypatch.setattr(suite, "_long_cases", lambda pickups: [partial(rivals.lazy_race, pickups)])
    assert main(["bench", "--full", "--json"]) == 0
    printed = capsys.readouterr()
    assert json.loads(printed.out)["measurements"] == []
    assert "crosscheck extra" in printed.err


def test_the_peak_counts_freed_memory_and_not_the_parents():
    held = np.ones(40_000_000)
    del held
    if (own := timing.peak_bytes()) is None:
        pytest.skip("no peak memory on this system")
    assert timing.in_new_process(timing.peak_bytes) < 320e6 <= own


def test_a_child_that_dies_gives_one_clear_error():
    with pytest.raises(ChildProcessError, match="want of memory"):
        timing.in_new_process(os._exit, 1)


def test_a_dense_table_would_miss_the_target_for_linear_memory(monkeypatch):
    monkeypatch.setattr(speed, "in_new_process", lambda job, *arguments: job(*arguments))
    monkeypatch.setattr(speed, "median_seconds", lambda runs, repeats: [1.0, 10.0])
    monkeypatch.setattr(speed, "sparse_run", lambda f, seed: np.ones((len(f.counts), len(f.elements))))
    assert [row.met for row in speed.sparse_growth("coverage", agents=5000, repeats=1)] == [True, False]


def test_rivals_take_turns_on_the_same_seeds():
    calls = []
    timing.median_seconds([lambda seed, name=name: calls.append((name, seed)) for name in "ab"], 2)
    assert calls == [("a", 0), ("b", 0), ("a", 1), ("b", 1)]


@pytest.mark.parametrize(
    ("row", "cells"),
    [
        (Measurement("", "", 1.99, "×", at_least=2), ["1.99×", "≥ 2×", "MISSED"]),
        (Measurement("", "", 2.0, "×", at_least=2), ["2.00×", "≥ 2×", "met"]),
        (Measurement("", "", 121.0, "s", at_most=120), ["121 s", "≤ 120 s", "MISSED"]),
        (Measurement("", "", 1234.0, "s", at_most=120), ["1,234 s", "≤ 120 s", "MISSED"]),
        (Measurement("", "", 1.7, "GB", at_most=2.5), ["1.70 GB", "≤ 2.5 GB", "met"]),
        (Measurement("", "", 1e-12, "λ"), ["1.0e-12 λ", "", ""]),
    ],
)
def test_a_row_states_its_verdict(row, cells):
    assert row.cells()[1:] == cells


@pytest.mark.usefixtures("small_races")
def test_the_command_reports_missed_targets_and_saves_what_it_prints(tmp_path, capsys):
    assert main(["bench", "--json", "--output", str(tmp_path / "out.json")]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed == json.loads((tmp_path / "out.json").read_text("utf-8"))
    assert [(row["value"], row["met"]) for row in printed["measurements"]] == [
        (4, False),
        (4, False),
        (4, True),
    ]
    assert Report.from_json(printed).to_json() == printed
    assert main(["bench"]) == 0
    table = capsys.readouterr().out
    assert table.count("MISSED") == 2
    assert "1 of 3 targets are met.\nMissed: speed-up, m = 10,000, the paper's sites." in table
    assert "GENERATED" in table


@pytest.mark.usefixtures("small_races")
def test_the_report_names_its_data_file_and_not_the_folder(tmp_path, monkeypatch, capsys):
    (tmp_path / "my rides.csv").write_text("lat,lon\n40.77,-73.97\n", "utf-8")
    monkeypatch.setenv("DPSUBMOD_UBER_CSV", str(tmp_path / "my rides.csv"))
    assert main(["bench", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["command"] == "dpsubmod-verify bench --data 'my rides.csv'"


def test_a_report_of_the_first_release_opens_whole():
    stored = json.loads(Path(__file__).with_name("stored-format-1.json").read_text("utf-8"))
    assert Report.from_json(stored).to_json() == stored


def test_a_report_of_another_format_is_refused():
    with pytest.raises(dp.InputError, match="dpsubmod-bench/1"):
        Report.from_json({"format": "dpsubmod-bench/2"})


@pytest.mark.usefixtures("small_races")
def test_the_command_fails_and_saves_nothing_if_the_baseline_disagrees(monkeypatch, tmp_path, capsys):
    monkeypatch.setattr(speed, "SortedSites", lambda values: baseline.SortedSites(values / 2))
    assert main(["bench", "--output", str(tmp_path / "out.json")]) == 1
    assert "differ from ours" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("option", ["--data", "--output"])
def test_a_bad_path_is_refused_before_any_work(option, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(speed, "speed_up", None)
    assert main(["bench", option, str(tmp_path / "absent" / "file")]) == 2
    assert len(capsys.readouterr().err.splitlines()) == 1


def test_the_stored_report_is_a_full_run():
    report = stored_report()
    assert report.full
    assert {"lazy-greedy", "trips-growth", "postcodes-time"} < {row.id for row in report.measurements}
    assert report.command.startswith("dpsubmod-verify bench --full")
    assert len(report.race_rows()) == 3
