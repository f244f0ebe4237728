"""The whole ledger. Each sampled check is seeded, and states its confidence in its scope."""

import json
import pkgutil
from dataclasses import replace
from pathlib import Path

import pytest

from dpsubmod_verify.claims.errata import erratum_epsilon0
from dpsubmod_verify.claims.ledger import check_claim, claim_ids, load_claim

BOOK = Path(__file__).parents[3] / "book"
# Coq's entries share one compilation, so they stay in one process.
IN_COQ = [pytest.mark.xdist_group("kernel"), pytest.mark.slow]
LONG = dict.fromkeys(["printed-guarantee", "privacy-curve", "subsampling"], pytest.mark.slow)
ENTRIES = [
    pytest.param(id, marks=IN_COQ if id.startswith("kernel-") else LONG.get(id, ())) for id in claim_ids()
]
# Add to this list; never take from it.
RELEASED = """
    theorem-1 lemma-1 theorem-2 claim-1 claim-2 theorem-3 theorem-4-utility theorem-4-privacy lemma-2
    exponential-mechanism swap-rounding closed-form greedy-trap
    claim-2-sharp lemma-2-sharp privacy-curve subsampling
    erratum-claim-2 erratum-dummies erratum-epsilon0 erratum-join erratum-monotone-agents erratum-samples
    erratum-scale erratum-step erratum-thinning kernel-algorithms kernel-claim-2 kernel-lemma-2
    kernel-privacy-curve kernel-subsampling kernel-trees
    printed-guarantee public-prior kernel-swap-rounding kernel-theorems kernel-utility
    kernel-composition kernel-runs kernel-sampler kernel-whole-numbers kernel-sampled kernel-run-utility
    low-sensitivity mutual-information matroid-intersection cover-greedy aided-greedy lazy-greedy
    noisy-histogram private-exhaustive private-aided
"""


@pytest.mark.parametrize("id", ENTRIES)
def test_the_statement_holds_and_its_twins_are_rejected(id):
    verdict = check_claim(id)
    if verdict.not_run:
        pytest.skip(verdict.not_run)
    assert [check for check in verdict.checks if not check.passed] == []
    assert verdict.passed
    assert len({check.name for check in verdict.checks}) == len(verdict.checks)
    assert all(check.scope and check.slack and check.twin for check in verdict.checks)
    assert json.loads(json.dumps(verdict.to_json(data=True), allow_nan=False))["passed"] is True


@pytest.mark.parametrize("id", claim_ids())
def test_the_entry_points_at_real_code_and_a_real_chapter(id):
    claim = load_claim(id)
    assert claim.id == id
    assert claim.functions
    assert all(callable(pkgutil.resolve_name(name)) for name in claim.functions)
    assert (BOOK / f"{claim.chapter}.md").is_file()


def test_a_check_that_raises_fails_its_entry_and_keeps_the_earlier_checks(monkeypatch):
    real = erratum_epsilon0.CLAIM

    def checks(deep):
        yield from real.checks(deep)
        raise KeyError("off the grid")

    monkeypatch.setattr(erratum_epsilon0, "CLAIM", replace(real, checks=checks))
    verdict = check_claim("erratum-epsilon0")
    assert (verdict.status, [check.passed for check in verdict.checks]) == ("failed", [True, False])
    assert "KeyError: 'off the grid'" in verdict.checks[-1].slack


def test_released_ids_stay():
    assert set(RELEASED.split()) <= set(claim_ids())
