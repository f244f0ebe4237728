import json
from dataclasses import replace

import pytest

from dpsubmod_verify.claims import Check, Evidence, ledger
from dpsubmod_verify.claims.entry import NotRunError
from dpsubmod_verify.claims.sharper import greedy_trap

GOOD = Check(
    name="a bound",
    evidence=Evidence.EXHAUSTIVE,
    scope="three cases",
    holds=True,
    slack="half the bound",
    twin="a quarter of the bound",
    twin_rejected=True,
    data={"worst": float("inf")},
)


@pytest.fixture
def with_checks(monkeypatch):
    real = greedy_trap.CLAIM
    return lambda checks: monkeypatch.setattr(greedy_trap, "CLAIM", replace(real, checks=checks))


@pytest.mark.slow
def test_real_entries_in_two_processes_come_in_the_order_asked(verify):
    status, out, _ = verify("claims", "greedy-trap", "closed-form", "--json", "--workers", 2)
    entries = json.loads(out)["claims"]
    assert (status, [entry["id"] for entry in entries]) == (0, ["greedy-trap", "closed-form"])
    assert all(
        entry["passed"] is True and entry["statement"] and entry["method"] and entry["scope"]
        for entry in entries
    )


def test_a_reader_sees_the_method_scope_slack_and_twin(verify, with_checks):
    with_checks(lambda deep: [GOOD])
    status, out, _ = verify("claims", "greedy-trap")
    assert status == 0
    assert all(text in out for text in ("[exhaustive]", "three cases", "half the bound", "bound: rejected"))


@pytest.mark.parametrize(
    ("checks", "shown"),
    [
        ([GOOD, replace(GOOD, holds=False)], "FALSE"),
        ([replace(GOOD, twin_rejected=False)], "NOT REJECTED"),
        ([], "FAILED"),
    ],
)
def test_a_false_statement_an_accepted_twin_and_no_check_each_fail(verify, with_checks, checks, shown):
    with_checks(lambda deep: checks)
    status, out, _ = verify("claims", "greedy-trap")
    assert (status, shown in out, out.splitlines()[-1]) == (1, True, "0 passed, 1 failed, 0 not run.")


def test_an_entry_without_its_tool_is_neither_passed_nor_failed(verify, with_checks):
    def absent(deep):
        raise NotRunError("the tool is absent")

    with_checks(absent)
    status, out, _ = verify("claims", "greedy-trap", "--json")
    [entry] = json.loads(out)["claims"]
    assert (status, entry["passed"], entry["status"]) == (0, None, "not run")


def test_deep_reaches_the_checks_and_data_is_strict_json(verify, with_checks):
    with_checks(lambda deep: [replace(GOOD, holds=deep)])
    status, out, _ = verify("claims", "greedy-trap", "--deep", "--json", "--with-data")
    assert (status, json.loads(out)["claims"][0]["checks"][0]["data"]) == (0, {"worst": "inf"})


def test_listing_and_refusals(verify, refusal):
    assert [
        row["id"] for row in json.loads(verify("claims", "--list", "--json")[1])["claims"]
    ] == ledger.claim_ids()
    assert "'claim-9'" in refusal("claims", "claim-9")
    assert "--json" in refusal("claims", "--with-data")
