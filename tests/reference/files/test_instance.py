import copy
import json
from pathlib import Path

import jsonschema
import pytest
from hypothesis import assume, given, settings
from scipy.sparse import csr_array

import dpsubmod as dp
from dpsubmod.elements import subsets
from dpsubmod.files import objective_json
from dpsubmod.files.instance import instance_schema, instance_to_json, parse_instance, read_instance
from dpsubmod.files.matroid_json import MATROID_FIELDS
from dpsubmod.files.strict_json import read_json
from tests.strategies import problems

# These files were written for the first release. Never edit them: every later release must open them.
STORED = Path(__file__).with_name("format-1")
SETS = ["", "A", "B", "Ç", "AB", "AÇ", "BÇ", "ABÇ"]
# For each, the bases, and f on SETS, both worked out from the format's description.
MEANINGS = {
    "uniform": (["AB", "AÇ", "BÇ"], [0, 1, 0.5, 1, 1, 2, 1.5, 2]),
    "partition": (["AB", "AÇ"], [0, 90, 90, 1, 90, 91, 91, 91]),
    "laminar": (["AÇ", "BÇ"], [0, 2, 1, 0, 1, 2, 0, 0]),
    "graphic": (["A", "B"], [1, 4, 3, 1, 2, 4, 3, 2]),
    "linear": (["AB", "BÇ"], [0, 10000, 2000, 0, 10000, 10000, 2000, 10000]),
    "listed_bases": (["AB", "AÇ"], [0] * 8),
}
SCHEMA = jsonschema.Draft202012Validator(instance_schema())


def stored(name):
    return json.loads((STORED / f"{name}.json").read_bytes())


def changed(document, path, value):
    document = parent = copy.deepcopy(document)
    for key in path[:-1]:
        parent = parent[key]
    parent[path[-1]] = value
    return document


def paths(value, prefix=()):
    children = value.items() if isinstance(value, dict) else enumerate(value)
    for key, child in children:
        yield (*prefix, key)
        if isinstance(child, dict | list):
            yield from paths(child, (*prefix, key))


@pytest.mark.parametrize("name", MEANINGS)
def test_stored_files_keep_their_meaning(name):
    bases, values = MEANINGS[name]
    instance = read_instance(STORED / f"{name}.json")
    assert instance.matroid.elements == instance.objective.elements == ("A", "B", "Ç")
    for S in SETS:
        assert instance.matroid.is_independent(frozenset(S)) == any(set(S) <= set(base) for base in bases)
    assert [instance.objective(S) for S in SETS] == values
    SCHEMA.validate(stored(name))


def test_every_type_has_a_stored_file():
    assert {stored(name)["matroid"]["type"] for name in MEANINGS} == set(MATROID_FIELDS)
    assert {stored(name)["objective"]["type"] for name in MEANINGS} == set(objective_json.AGENT_FIELD)


@settings(max_examples=60)
@given(problems(most=4))
def test_a_written_instance_reads_back_the_same(problem):
    objective, matroid = problem
    assume(not isinstance(objective, dp.SetFunctions) and not isinstance(matroid, dp.OracleMatroid))
    document = json.loads(json.dumps(instance_to_json(objective, matroid)))
    SCHEMA.validate(document)
    again = parse_instance(document)
    for S in subsets(matroid.elements):
        names = frozenset(map(str, S))
        assert again.matroid.is_independent(names) == matroid.is_independent(S)
        assert again.objective(names) == pytest.approx(objective(S))


@pytest.mark.parametrize("name", MEANINGS)
def test_a_wrong_value_anywhere_is_an_input_error_or_fits_the_schema(name):
    document, refused = stored(name), 0
    for path in paths(document):
        for value in (None, True, -1, 1.5, 10**400, "x", [], [[]], {}):
            mutant = changed(document, path, value)
            try:
                parse_instance(mutant)
            except dp.InputError:
                refused += 1
            else:
                SCHEMA.validate(mutant)
    assert refused > 100


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        (["format"], "dpsubmod-instance/2", "format must be 'dpsubmod-instance/1'"),
        (["elements"], ["A", "B", "Ç", "A"], "repeats the element 'A'"),
        (["matroid", "blocks", 0], ["Z"], "unknown element 'Z'"),
        (["objective", "agents", 0, "covered_by"], ["Z"], "agent 1 names the unknown element"),
        (["objective", "agents", 0, "cuont"], 3, "did you mean 'count'"),
        (["objective", "agents", 0, "count"], 0.5, "count of agent 1"),
    ],
)
def test_a_fault_is_named(path, value, message):
    with pytest.raises(dp.InputError, match=message):
        parse_instance(changed(stored("partition"), path, value))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b" \n", "is empty"),
        (b'{"a": 1, "a": 2}', "'a' is repeated"),
        (b'{"a": NaN}', "NaN"),
        (b'{\n"a": }', "line 2, column 6"),
        (b'\n"\xe9"', "line 2 is not valid utf-8"),
        pytest.param(b"[" * 200_000, "nested too deeply", id="deep"),
        pytest.param(b"1" * 5000, "too many digits", id="long"),
    ],
)
def test_bad_json_is_named_with_its_file(tmp_path, content, message):
    (tmp_path / "bad.json").write_bytes(content)
    with pytest.raises(dp.InputError, match=rf"bad\.json: .*{message}"):
        read_instance(tmp_path / "bad.json")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32"])
def test_any_unicode_encoding_opens(tmp_path, encoding):
    (tmp_path / "a.json").write_bytes(json.dumps(stored("uniform"), ensure_ascii=False).encode(encoding))
    assert read_instance(tmp_path / "a.json").objective("AÇ") == 2


def test_nan_can_be_let_through(tmp_path):
    (tmp_path / "a.json").write_text("[NaN, -Infinity]")
    assert repr(read_json(tmp_path / "a.json", allow_nan=True)) == "[nan, -inf]"


def test_a_table_of_values_has_a_size_limit(monkeypatch):
    monkeypatch.setattr(objective_json, "MOST_VALUES", 5)
    with pytest.raises(dp.InputError, match="above the limit of 5"):
        parse_instance(stored("uniform"))


@pytest.mark.parametrize(
    ("objective", "matroid", "message"),
    [
        (dp.Coverage([], elements=[1, "1"]), dp.UniformMatroid([1, "1"], 1), "share one name"),
        (dp.Coverage([], elements=1), dp.OracleMatroid(lambda S: True, elements=1), "no file form"),
        (dp.FacilityLocation([[1], [0]], people="aa"), dp.UniformMatroid(1, 1), "several rows"),
    ],
)
def test_what_a_file_cannot_hold_is_refused(objective, matroid, message):
    with pytest.raises(dp.InputError, match=message):
        instance_to_json(objective, matroid)


def test_a_sparse_table_is_written_as_the_dense_one_is():
    values, matroid = [[0, 0.5], [0, 0], [1, 0]], dp.UniformMatroid(2, 1)
    written = instance_to_json(dp.FacilityLocation(csr_array(values)), matroid)
    assert written == instance_to_json(dp.FacilityLocation(values), matroid)
