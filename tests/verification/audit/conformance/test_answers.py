import pytest

from dpsubmod_verify.audit.conformance.probes.answers import read_runs
from dpsubmod_verify.audit.conformance.probes.probe import Probe
from dpsubmod_verify.audit.protocol.messages import LARGEST_REQUEST, ProgramError, read_reply, request_sizes


def read(*runs, algorithm="measured-greedy"):
    instance = {
        "format": "dpsubmod-instance/1",
        "elements": ["A", "B"],
        "matroid": {"type": "uniform", "rank": 2},
        "objective": {"type": "coverage", "agents": []},
    }
    asked = {"instance": instance, "algorithm": algorithm, "epsilon": 1, "delta": 0.1, "rounds": 1}
    probe = Probe(name="", purpose="", lines=(), runs=len(runs), **asked)
    return read_runs(read_reply({"runs": runs}, len(runs), 0), probe)


@pytest.mark.parametrize("dummy", [None, "dummy 1", "", 7, -1, {"dummy": 0}, ["dummy", 1]])
def test_a_dummy_may_have_any_name_and_stay_in_the_set(dummy):
    answers = read({"selected": [dummy, "B"], "picks": [[dummy, "B"]], "y": "ignored"})
    assert answers.selected.tolist() == [[False, True]]
    assert answers.picks.tolist() == [[2, 1]]


def test_only_algorithm_2_may_leave_picks_out():
    run = {"selected": ["A"], "picks": [["A"]]}
    assert read(run).picks.tolist() == [[0, 2]]
    assert read(run, algorithm="continuous-greedy").misshapen == "[['A']]"
    assert read({"selected": [], "picks": [["A", "B", None]]}).misshapen


@pytest.mark.parametrize(
    ("runs", "complaint"),
    [
        ([["A"]], 'not an object with "selected"'),
        ([{"selected": "AB"}], "not a list of elements"),
        ([{"selected": [0]}], "the elements are A, B"),
        ([{"selected": [["A"]]}], "the elements are A, B"),
        ([{"selected": ["dummy"]}], "leave the dummies out"),
        ([{"selected": ["A", "A"]}], "twice"),
        ([{"selected": [], "picks": 3}], "not a list of rounds"),
        ([{"selected": [], "picks": [["A"], "B"]}], "as a round"),
        ([{"selected": ["A"], "picks": [[0, 1]]}], "read as a dummy"),
        ([{"selected": []}, {"selected": [], "picks": [["A", "B"]]}], "for some runs"),
    ],
)
def test_nonsense_is_named(runs, complaint):
    with pytest.raises(ProgramError, match=complaint):
        read(*runs)


@pytest.mark.parametrize("run", [{"selected": [None]}, {"selected": ["A"], "picks": [["A", "dummy"]]}])
def test_algorithm_1_has_no_dummies(run):
    with pytest.raises(ProgramError, match="the elements are A, B"):
        read(run, algorithm="continuous-greedy")


def test_requests_add_up_and_pair_up():
    for runs in [*range(1, 50), 2_010, 2_011, 59_999, 20_000_000]:
        first, *rest = request_sizes(runs)
        assert first + sum(rest) == runs
        assert len(rest) % 2 == 0
        assert len(set(rest)) <= 1
        assert all(0 < size <= LARGEST_REQUEST for size in rest)
        assert 0 < first <= 2 * LARGEST_REQUEST + 10
