"""The sweep covers what is public, and reports what it timed. Nothing here depends on the machine's speed."""

import json
from functools import partial

import pytest

import dpsubmod as dp
from dpsubmod.matroids import Constraint
from dpsubmod.runs.table import ALGORITHMS
from dpsubmod_verify.bench import Report, stored_report, sweep
from dpsubmod_verify.bench.sweep_inputs import MATROIDS, OBJECTIVES, Size
from dpsubmod_verify.cli import main

SMALL = Size(people=20, elements=8, rank=2)


def test_every_public_kind_is_swept_at_the_size_asked_for():
    objectives, matroids = ([build(SMALL)() for build in kinds.values()] for kinds in (OBJECTIVES, MATROIDS))
    public = {getattr(dp, name) for name in dp.__all__} - {dp.Objective, dp.Matroid}
    kinds = {
        kind for kind in public if isinstance(kind, type) and issubclass(kind, dp.Objective | Constraint)
    }
    assert set(map(type, objectives + matroids)) == kinds
    assert {len(built.elements) for built in objectives + matroids} == {8}
    assert {matroid.rank for matroid in matroids} == {2}
    assert {len(f.counts) for f in objectives if type(f) is not dp.LowSensitivity} == {20}


def test_the_stored_sweep_has_every_algorithm():
    ids = {row.id for row in stored_report("sweep").measurements}
    assert {f"{name} / FacilityLocation" for name in ["maximize", *ALGORITHMS]} <= ids


@pytest.mark.slow
def test_every_stored_row_still_runs(monkeypatch, tmp_path):
    monkeypatch.setattr(sweep, "LEAST_SECONDS", 1e-9)
    jobs = sweep.jobs(tmp_path)
    ran = {f"{job.function} / {job.input}" for job in jobs if sweep._seconds(job, SMALL) is not None}
    assert ran == {row.id for row in stored_report("sweep").measurements}


def test_the_command_shows_growth_and_refusals(monkeypatch, capsys):
    def cost(size):
        if size.rank > 2:
            raise dp.InputError("too large")
        return size.people * size.elements**2 / 1000

    def job(name, size):
        return sweep.Job(name, "anything", lambda size: partial(cost, size), size)

    monkeypatch.setattr(sweep, "jobs", lambda folder: [job("f", SMALL), job("g", SMALL._replace(rank=3))])
    monkeypatch.setattr(sweep, "seconds", lambda call: call())
    assert main(["bench", "--sweep", "--json"]) == 0
    (row,) = Report.from_json(json.loads(capsys.readouterr().out)).measurements
    assert row.sweep_cells() == ["f", "anything", "1,280.00 ms", "10.0×", "100.0×", "refused"]
    assert main(["bench", "--sweep"]) == 0
    assert "100.0×" in capsys.readouterr().out


def test_the_sweep_takes_no_data(capsys):
    assert main(["bench", "--sweep", "--full"]) == 2
    assert "neither --full nor --data" in capsys.readouterr().err
