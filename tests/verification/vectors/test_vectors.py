import copy
import json
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator

from dpsubmod.files.matroid_json import MATROID_FIELDS
from dpsubmod.files.objective_json import AGENT_FIELD
from dpsubmod_verify.vectors import answer, answers, first_difference, load_vectors, vectors_schema
from dpsubmod_verify.vectors.build import build_cases
from dpsubmod_verify.vectors.files import shipped_text

CASES = {case["id"]: case for case in load_vectors()}
# Never rewrite this file: it stands for the copies that users have stored.
STORED = Path(__file__).with_name("stored-format-1.json")


def drifted():
    built = build_cases()
    assert [case["id"] for case in built] == list(CASES)
    return [
        case["id"]
        for case in built
        if case | {"expected": None} != CASES[case["id"]] | {"expected": None}
        or case["expected"].keys() != CASES[case["id"]]["expected"].keys()
        or first_difference(CASES[case["id"]], case["expected"])
    ]


def test_the_shipped_vectors_are_what_the_code_gives():
    assert drifted() == [], "if the change is meant, run python -m dpsubmod_verify.vectors.build"


def test_a_change_to_the_code_shows_as_drift(monkeypatch):
    monkeypatch.setattr(answers, "algorithm_2_samples", answers.algorithm_1_samples)
    assert "parameters/algorithm-2-samples" in drifted()


def test_the_file_follows_its_schema_and_a_broken_one_does_not():
    Draft202012Validator.check_schema(vectors_schema())
    validator = Draft202012Validator(vectors_schema())
    assert validator.is_valid(json.loads(shipped_text()))
    case = copy.deepcopy(CASES["law/one-arc"])
    case["input"]["instance"]["matroid"]["rank"] = -1
    assert not validator.is_valid({"format": "dpsubmod-vectors/1", "cases": [case]})


@pytest.mark.parametrize("kind", ["path", "law", "rounding"])
@pytest.mark.parametrize("algorithm", ["continuous-greedy", "measured-greedy"])
def test_every_type_of_matroid_and_objective_is_covered(kind, algorithm):
    inputs = [case["input"] for case in CASES.values() if case["kind"] == kind]
    instances = [given["instance"] for given in inputs if given["algorithm"] == algorithm]
    unfit = {"directed_cut"} if algorithm == "continuous-greedy" else set()
    assert {instance["matroid"]["type"] for instance in instances} == set(MATROID_FIELDS)
    assert {instance["objective"]["type"] for instance in instances} == set(AGENT_FIELD) - unfit


@pytest.mark.parametrize(
    ("id", "element", "marginal", "extension"),
    [
        ("law/greedy-trap-2", "B", 0.360752047354, 151.139836212),
        ("law/one-arc", "a", 0.584266282373, 17.002538562),
        ("law/one-arc-as-printed", "a", 0.75, 7.5),
    ],
)
def test_known_values_are_among_them(id, element, marginal, extension):
    expected = CASES[id]["expected"]
    assert expected["marginals"][element] == pytest.approx(marginal, abs=1e-11)
    assert expected["expected_extension"] == pytest.approx(extension, abs=1e-8)


@pytest.mark.parametrize("kind", ["path", "law"])
def test_algorithm_2_as_printed_is_among_them(kind):
    inputs = [case["input"] for case in CASES.values() if case["kind"] == kind]
    assert any(i["algorithm"] == "measured-greedy" and "vectors" in i and not i["dummies"] for i in inputs)


def test_sets_are_asked_for_only_where_the_marginals_fix_them():
    for case in CASES.values():
        sets = [set(row["selected"]) for row in case["expected"].get("outputs", [])]
        if sets and case["input"]["rounds"] > 1:
            assert all(len(S - set.intersection(*sets)) <= 1 for S in sets)


def test_a_stored_file_of_format_1_opens_whole_and_still_holds():
    cases = load_vectors(STORED)
    assert cases == json.loads(STORED.read_bytes())["cases"]
    assert [first_difference(case, answer(case)) for case in cases] == [None] * 8
    assert all(case["input"] == CASES[case["id"]]["input"] for case in cases)


def test_the_order_of_rows_and_extra_keys_do_not_matter():
    case = CASES["law/greedy-trap-2"]
    mine = copy.deepcopy(case["expected"]) | {"seconds": 3}
    mine["picks"].reverse()
    mine["outputs"][0]["selected"].reverse()
    assert first_difference(case, mine) is None


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda a: a.pop("marginals"), "marginals is missing"),
        (lambda a: a["marginals"].pop("B"), "marginals lacks B"),
        (lambda a: a["marginals"].update(Z=0), "marginals should not have 'Z'"),
        (lambda a: a["marginals"].update(A=True), "marginals.A is True"),
        (lambda a: a["marginals"].update(A=None), "marginals.A is null"),
        (lambda a: a["marginals"].update(A=float("nan")), "marginals.A is nan"),
        (lambda a: a["marginals"].update(A=10**400), "marginals.A is"),
        (lambda a: a["marginals"].update(A=1 + 3e-9), "marginals.A is 1.000000003"),
        (lambda a: a["picks"].pop(), "picks lacks"),
        (lambda a: a["picks"].append(a["picks"][0]), "twice"),
        (lambda a: a.update(picks=7), "shape"),
    ],
)
def test_a_wrong_answer_is_located(spoil, message):
    case = CASES["law/greedy-trap-2"]
    mine = copy.deepcopy(case["expected"])
    spoil(mine)
    assert message in first_difference(case, mine)


def test_a_path_that_stops_short_differs():
    case = CASES["path/loop"]
    short = case["expected"] | {"steps": case["expected"]["steps"][:-1]}
    assert first_difference(case, short) == "steps has 5 entries, not 6"
