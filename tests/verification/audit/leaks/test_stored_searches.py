"""The stored results are those of today's programs and today's search."""

import pytest

from dpsubmod_verify.audit.leaks.test_programs import results
from dpsubmod_verify.audit.leaks.test_programs.measure import margin, measure, programs
from dpsubmod_verify.audit.protocol.neighbours import require_neighbours

HALVES = ["first", "second"]


@pytest.mark.parametrize("half", HALVES)
def test_every_program_was_measured_and_no_private_one_accused(half):
    rows = results()[half]["programs"]
    assert [(row["name"], row["program"]) for row in rows] == [
        (p.__name__, p.__doc__) for p in programs(half)
    ]
    for row, program in zip(rows, programs(half), strict=True):
        if example := program.example:
            pair = map(example.instance, (example.likely, example.unlikely))
            require_neighbours(*pair, program.options.get("neighbours", "add-remove"))
            assert row["margin"][0] > row["margin"][1]
        else:
            assert "leaks" not in [search["verdict"] for search in row["searches"]]


@pytest.mark.parametrize("half", HALVES)
def test_the_quickest_results_come_out_again(half):
    stored = {row["name"]: row for row in results()[half]["programs"]}
    for program in sorted(programs(half), key=lambda p: stored[p.__name__]["searches"][0]["runs"])[:3]:
        row = stored[program.__name__]
        assert measure(program, 0) | {"cpu_seconds": 0} == row["searches"][0] | {"cpu_seconds": 0}
        assert margin(program, program.example)[0] == pytest.approx(row["margin"][0], abs=1e-3)
