"""Every bug is caught, with picks and without, and the published measurements describe this audit."""

import ast
from functools import cache
from importlib.resources import files

import pytest

from dpsubmod_verify.audit.conformance.plan import make_plan
from dpsubmod_verify.audit.conformance.probes.probe import CONTINUOUS
from dpsubmod_verify.audit.power import bugs, results
from dpsubmod_verify.audit.power.measure import MODES, Trials, fingerprint
from dpsubmod_verify.audit.power.program import CORRECT, Solver

# The audit promises nothing at 5%; that program is there to show where its power ends.
PROMISED = [bug for bug in bugs.BUGS if bug is not bugs.FivePerCentHigh]
plan = cache(make_plan)


def caught(solver, *restriction):
    trials = Trials(solver, restriction[0])
    trials.add(plan(*restriction), seed=1)
    return [trials.failures[mode, 1e-3] for mode in MODES]


@pytest.mark.parametrize(("bug", "algorithm"), [(bug, name) for bug in PROMISED for name in bug.algorithms])
def test_the_bug_is_caught(bug, algorithm):
    assert caught(bug, algorithm) == [1, 1]


@pytest.mark.parametrize(
    "bug",
    [bugs.OncePerRound, bugs.JoinWithOne, bugs.TakesTheLargest, bugs.Clipped, bugs.Unthinned, bugs.FullStep],
)
def test_the_bug_is_caught_on_graphs_and_cuts_alone(bug):
    assert caught(bug, "measured-greedy", "graphic", "directed_cut") == [1, 1]


def test_value_tables_show_negative_gains():
    assert caught(bugs.NeverNegative, "measured-greedy", "uniform", "value_table") == [1, 1]


def test_a_correct_program_is_not_caught():
    assert caught(Solver, "continuous-greedy") == [0, 0]


@pytest.mark.parametrize("module", ["problem", "roundings", "program", "bugs"])
def test_the_programs_borrow_nothing_from_the_audit_or_the_reference(module):
    tree = ast.parse(files("dpsubmod_verify.audit.power").joinpath(f"{module}.py").read_bytes())
    imported = [node.module for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)]
    assert all(".audit.power." in name for name in imported if name.startswith("dpsubmod"))


def test_the_measurements_are_of_these_probes_and_programs():
    measured = results()
    assert measured["probes"] == fingerprint(), f"measure again: {measured['command']}"
    for rows, solvers in ((measured["correct"], CORRECT), (measured["broken"], bugs.BUGS)):
        due = [(s.__doc__, name) for name in CONTINUOUS for s in solvers if name in s.algorithms]
        assert [(row["program"], row["algorithm"]) for row in rows] == due
