"""The kernel-checked entries, and the Python bodies' trees against the curve's hypothesis."""

import shutil
from fractions import Fraction

import pytest

from dpsubmod.privacy.curve import Budgets
from dpsubmod_verify.claims import check_claim
from dpsubmod_verify.claims.kernel import kernel_runs, kernel_sampler, kernel_trees
from dpsubmod_verify.claims.kernel.kernel_trees import (
    BLOCKS,
    CUTS,
    EXTENSIONS,
    Setting,
    broken_tree,
    exported_trees,
)
from dpsubmod_verify.claims.ledger import claim_ids
from dpsubmod_verify.evidence.kernel import coq
from dpsubmod_verify.evidence.kernel.coq import installed_proofs
from dpsubmod_verify.evidence.kernel.score_trees import Branch, fits, fits_in_coq, spent

needs_coq = pytest.mark.skipif(not shutil.which("coqc"), reason="needs Coq")
# One process, and so one compilation, for these tests and the ledger's kernel entries.
pytestmark = pytest.mark.xdist_group("kernel")
ENTRIES = [id for id in claim_ids() if id.startswith("kernel-")]


@pytest.mark.parametrize("id", ENTRIES)
def test_without_coq_an_entry_is_not_run(id, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    verdict = check_claim(id)
    assert verdict.status == "not run"
    assert not verdict.passed
    assert verdict.to_json()["passed"] is None


@pytest.mark.slow
@needs_coq
def test_the_entries_pass_and_cover_every_statement(monkeypatch):
    monkeypatch.setattr(kernel_runs, "FAMILIES", ())  # slow, and the ledger's own test runs them
    monkeypatch.setattr(kernel_sampler, "SAMPLERS", ())
    verdicts = [check_claim(id) for id in ENTRIES]
    assert all(verdict.passed and verdict.method.startswith("kernel-checked") for verdict in verdicts)
    checked = [check.name for v in verdicts for check in v.checks if check.evidence == "kernel-checked"]
    assert sorted(checked) == sorted(installed_proofs().statements)


@pytest.mark.slow
@needs_coq
def test_a_statement_that_coq_does_not_have_fails():
    assert not coq.kernel_check("utility", scope="", twin="").passed


@pytest.mark.slow
@needs_coq
def test_the_entries_fail_when_the_proofs_do_not_compile(monkeypatch, tmp_path):
    folder = shutil.copytree(coq.SOURCES, tmp_path / "coq")
    (folder / "Statements.v").write_text("Definition lemma_2 : Prop := nonsense.")
    monkeypatch.setattr(coq, "_installed_proofs", lambda: coq.Proofs(folder))
    for id in ("kernel-lemma-2", "kernel-trees", "kernel-theorems", "kernel-runs"):
        verdict = check_claim(id)
        assert verdict.status == "failed"
        assert all("Coq rejected Statements.v" in check.slack for check in verdict.checks)


def test_the_algorithms_trees_meet_the_budgets():
    trees = exported_trees()
    assert all(fits(tree, budgets) for tree, budgets in trees)
    # Trees that spent nothing would fit too.
    assert {(1, 0), (0, 1), (1, 1)} <= {spent(tree) for tree, _ in trees}


def test_gains_that_do_not_telescope_break_the_budgets():
    assert not fits(*broken_tree())


def test_a_cut_breaks_the_monotone_budgets():
    tree = Setting("measured-greedy", CUTS, BLOCKS, rounds=2).tree(EXTENSIONS["G"], "add")
    assert fits(tree, Budgets(1, 1))
    assert not fits(tree, Budgets(1, 0))


@pytest.mark.slow
@needs_coq
def test_coq_and_python_agree_at_the_edge_of_the_budgets():
    def chain(*changes):
        return (
            {0: Branch(Fraction(0), changes[0], chain(*changes[1:])), 1: Branch(0, 0, {})} if changes else {}
        )

    third, hair = Fraction(1, 3), Fraction(1, 2**80)
    trees = [
        chain(),
        chain(third, -1, 2 * third),
        chain(third, -1, 2 * third + hair),
        chain(-1, third, -hair),
    ]
    cases = [(tree, Budgets(1, 1)) for tree in trees]
    assert fits_in_coq(cases) == [fits(*case) for case in cases] == [True, True, False, False]


@pytest.mark.slow
@needs_coq
def test_the_entry_fails_on_a_tree_that_does_not_fit(monkeypatch):
    monkeypatch.setattr(kernel_trees, "exported_trees", lambda deep: [broken_tree()])
    assert not kernel_trees.trees_fit().holds
