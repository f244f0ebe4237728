import json
from pathlib import Path

import pytest

from dpsubmod_verify.vectors import load_vectors

CASES = {case["id"]: case for case in load_vectors()}


def save(name, document):
    Path(name).write_text(json.dumps(document))
    return name


def test_printed_and_saved_vectors_are_the_shipped_ones(verify):
    status, out, _ = verify("vectors")
    assert (status, json.loads(out)["cases"]) == (0, list(CASES.values()))
    assert verify("vectors", "--output", "v.json") == (0, "", "")
    assert Path("v.json").read_text() == out


def test_the_list_and_the_schema(verify):
    assert len(verify("vectors", "--list")[1].splitlines()) == 2 + len(CASES)
    assert [row["id"] for row in json.loads(verify("vectors", "--list", "--json")[1])["cases"]] == list(CASES)
    assert "instance" in json.loads(verify("vectors", "--schema")[1])["$defs"]


def test_some_right_answers_pass_and_the_rest_are_counted(verify):
    answers = save("a.json", {"mechanism/plain": CASES["mechanism/plain"]["expected"]})
    assert verify("vectors", "--check", answers)[:2] == (
        0,
        f"1 agree, 0 differ, {len(CASES) - 1} not answered.\n",
    )


def test_a_wrong_answer_fails_and_names_a_cause(verify):
    answers = save("a.json", {"mechanism/plain": {"probabilities": {"A": 1, "B": 0, "C": 0}}})
    status, out, _ = verify("vectors", "--check", answers, "--json")
    [failure] = json.loads(out)["failures"]
    assert (status, failure["id"]) == (1, "mechanism/plain")
    assert "1/2" in failure["bug"]
    assert "probabilities.A is 1, not 0.48" in verify("vectors", "--check", answers)[1]


def test_an_overflow_is_a_wrong_answer_and_not_a_bad_file(verify):
    answers = save("a.json", {"mechanism/huge-scores": {"probabilities": dict.fromkeys("ABC", float("nan"))}})
    status, out, _ = verify("vectors", "--check", answers)
    assert (status, "probabilities.A is nan" in out) == (1, True)


def test_recomputing_a_stored_file_notices_an_edit(verify):
    case = CASES["extension/F-coverage"]
    for value, status in ((case["expected"]["value"], 0), (1.0, 1)):
        stored = save(
            "v.json", {"format": "dpsubmod-vectors/1", "cases": [case | {"expected": {"value": value}}]}
        )
        assert verify("vectors", stored, "--recompute")[0] == status


@pytest.mark.parametrize(
    ("answers", "cause"),
    [({}, "answers no case"), ([], "must be an object"), ({"x": {}}, "no case has the id 'x'")],
)
def test_bad_answers(refusal, answers, cause):
    assert cause in refusal("vectors", "--check", save("a.json", answers))


def test_bad_vectors(refusal):
    case = CASES["extension/F-coverage"]

    def cause(*cases, format="dpsubmod-vectors/1"):
        return refusal("vectors", save("v.json", {"format": format, "cases": cases}), "--recompute")

    assert "format must be" in cause(case, format="dpsubmod-vectors/2")
    assert "repeated" in cause(case, case)
    assert "$.cases[0].input" in cause(case | {"input": {}})
    assert "one coordinate for each" in cause(case | {"input": case["input"] | {"y": {}}})
    assert "is an input" in refusal("vectors", "v.json", "--output", "v.json")
    assert "only one of" in refusal("vectors", "--list", "--schema")


def edited(id, part="input", **changes):
    case = CASES[id] | {part: CASES[id][part] | changes}
    return save("v.json", {"format": "dpsubmod-vectors/1", "cases": [case]})


@pytest.mark.parametrize(
    ("id", "key"), [("law/one-arc", "rounds"), ("path/loop", "rounds"), ("parameters/algorithm-1", "rank")]
)
def test_a_whole_number_may_be_written_with_a_point(verify, id, key):
    assert verify("vectors", edited(id, **{key: float(CASES[id]["input"][key])}), "--recompute")[0] == 0


WIDE = CASES["matroid/rank-above-size"]["input"]["instance"] | {"elements": [*"ABCD", *map(str, range(60))]}


@pytest.mark.parametrize(
    ("id", "changes"),
    [
        ("parameters/algorithm-1", {"rank": 1e308}),
        ("mechanism/plain", {"epsilon0": 10**400}),
        ("path/loop", {"epsilon0": 10**400}),
        ("law/one-arc", {"rounds": 1e308}),
        ("mechanism/plain", {"part": "tolerance", "absolute": 10**400}),
        ("matroid/rank-above-size", {"instance": WIDE}),
        ("rounding/continuous-greedy-uniform", {"picks": [["A", "B"], ["C", "D"]] * 20}),
    ],
)
def test_a_case_that_is_too_large_gets_one_line(refusal, id, changes):
    assert f"case '{id}'" in refusal("vectors", edited(id, **changes), "--recompute")
