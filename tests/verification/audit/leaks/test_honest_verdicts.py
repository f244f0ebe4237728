"""A pass is only for what was seen. The programs are seeded, and time passes only when they say so."""

import json
import math
import threading

import pytest

from dpsubmod_verify.audit import Function, audit, find_leaks, replay_leak
from dpsubmod_verify.audit.leaks.test_programs import first_half as programs
from dpsubmod_verify.audit.protocol.messages import TooSlowError
from tests.verification.audit import functions

SMALL = {"epsilon": 1, "timeout": None, "most_elements": 4}
ONE_EPSILON = SMALL | {"fixed_epsilon": True}


@pytest.fixture
def clock(monkeypatch):
    now = [0.0]
    for name in ("monotonic", "perf_counter"):
        monkeypatch.setattr(f"time.{name}", lambda: now[0])
    return now


@pytest.fixture
def slowed(clock):
    def slow(program, a_run=0.0, a_request=0.0):
        def answer(request):
            clock[0] += a_request + a_run * request["runs"]
            return program(request)

        return answer

    return slow


def people(request):
    return sum(agent["count"] for agent in request["instance"]["objective"]["agents"])


@pytest.mark.parametrize("a_run", [0.01, 0.1, 2, 200])
def test_slowness_never_turns_a_leak_into_a_pass(slowed, a_run):
    report = find_leaks(slowed(programs.WholeEpsilon(0), a_run), **SMALL)
    assert report.verdict in ("leaks", "inconclusive")
    assert report.witness or "--seconds" in report.error


def test_only_the_default_time_is_stretched_for_a_pass(slowed, clock):
    program = slowed(programs.Parity(0), 0.02)
    assert find_leaks(program, margin=0.3, **ONE_EPSILON)
    assert 200 < clock[0] < 300
    assert find_leaks(program, margin=0.3, seconds=100, **ONE_EPSILON).verdict == "inconclusive"


def test_a_pass_states_its_margin_and_a_smaller_one_cannot_be_had_from_the_same_runs():
    def search(**options):
        return find_leaks(programs.Parity(0), runs=5_000, seconds=math.inf, **ONE_EPSILON, **options)

    report = search()
    assert (report.verdict, round(report.margin, 2)) == ("no-leak-found", 0.46)
    assert "margin of about 0.47 or more" in str(report)
    assert search(margin=0.47)
    weak = search(margin=0.45)
    assert (weak.verdict, bool(weak), weak.to_json()["passed"]) == ("inconclusive", False, False)
    assert "--runs 5600" in weak.error


def test_a_search_that_could_find_nothing_is_no_pass():
    report = find_leaks(programs.Parity(0), runs=5_000, seconds=math.inf, **ONE_EPSILON | {"epsilon": 10})
    assert report.verdict == "inconclusive"


def test_a_replay_that_runs_out_of_time_is_no_pass(slowed):
    witness = find_leaks(programs.StopsEarly(0), **SMALL).witness
    assert replay_leak(slowed(programs.StopsEarly(0), 5), witness, timeout=None).verdict == "inconclusive"


def test_the_number_of_people_beside_the_runs_is_found_though_each_request_is_slow(slowed, clock):
    private = programs.Basic(0)
    program = slowed(lambda request: private(request) | {"people": people(request)}, a_request=0.1)
    report = find_leaks(program, epsilon=1, seconds=45, timeout=None)
    assert '"people" of the reply' in str(report.witness.event)
    assert clock[0] < 46


@pytest.mark.parametrize(("loudness", "verdict"), [(1, "no-leak-found"), (4, "leaks")])
def test_a_noisy_key_beside_the_runs_is_weighed_one_request_at_a_time(loudness, verdict):
    noise = programs.Basic(0)

    def program(request):
        total = people(request) + noise.geometric(loudness * request["epsilon"])
        return {"runs": [{"selected": []}] * request["runs"], "total": total}

    report = find_leaks(program, runs=4_000, seconds=math.inf, **ONE_EPSILON)
    assert report.verdict == verdict
    assert "single run" in str(report)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("spends", "at"), [(lambda epsilon: 0.5, 0.05), (lambda epsilon: 4 * epsilon**3, 1.5)]
)
def test_noise_that_is_right_at_one_epsilon_leaks_at_another(spends, at):
    parity, options = programs.Parity(0), SMALL | {"epsilon": 0.5, "runs": 60_000, "seconds": math.inf}
    report = find_leaks(lambda request: parity(request | {"epsilon": spends(request["epsilon"])}), **options)
    assert (report.verdict, report.witness.claim.epsilon) == ("leaks", at)
    assert "--fixed-epsilon" in str(report)


def test_a_program_that_is_too_slow_at_another_epsilon_does_not_pass(slowed):
    parity = programs.Parity(0)
    slow = slowed(parity, 1)
    report = find_leaks(
        lambda request: (slow if request["epsilon"] < 1 else parity)(request), runs=3_000, **SMALL
    )
    assert report.verdict == "inconclusive"
    assert "ε = 0.1" in report.error


def test_no_other_epsilon_is_sent_if_it_is_fixed_and_one_that_is_refused_is_no_fault():
    asked, parity = set(), programs.Parity(0)

    def program(request):
        asked.add(request["epsilon"])
        return parity(request) if request["epsilon"] <= 1 else {"error": "ε is at most 1"}

    assert find_leaks(program, runs=3_000, seconds=math.inf, **ONE_EPSILON)
    assert asked == {1}
    report = find_leaks(program, runs=3_000, seconds=math.inf, **SMALL)
    assert (report.verdict, asked) == ("no-leak-found", {0.1, 1, 3})
    assert "ε = 3 was not searched" in str(report)


@pytest.mark.parametrize(
    "too_large",
    [
        lambda n, rank, people: n > 6,
        lambda n, rank, people: math.comb(n, rank) > 200,
        lambda n, rank, people: n * people > 3_000,
    ],
)
@pytest.mark.parametrize(
    ("kind", "verdict"), [(programs.Parity, "no-leak-found"), (programs.SmallCellsSuppressed, "leaks")]
)
def test_a_program_that_hangs_on_large_inputs_is_judged_on_small_ones(clock, too_large, kind, verdict):
    program = kind(0)

    def hangs(request):
        instance = request["instance"]
        if too_large(len(instance["elements"]), instance["matroid"]["rank"], people(request)):
            clock[0] += 5
            raise TooSlowError("gave no reply")
        return program(request)

    types = {"matroids": "uniform", "objectives": "coverage", "most_elements": 16}
    assert find_leaks(hangs, runs=25_000, margin=0.4, **ONE_EPSILON | types).verdict == verdict


def test_a_function_that_loops_for_ever_is_stopped():
    def loops(counts, k, epsilon, rng):
        while len(counts) > 4:
            pass
        return functions.top_k(counts, k, epsilon, rng=rng)

    before = set(threading.enumerate())
    options = ONE_EPSILON | {"timeout": 1, "most_elements": 6, "seconds": math.inf, "runs": 2_000}
    assert "kept the elements to 4" in str(find_leaks(Function(loops, "counts", seed=0), **options))
    assert set(threading.enumerate()) <= before


@pytest.mark.parametrize(
    ("extra", "words"),
    [
        (json.loads("[" * 600 + "]" * 600), "nested more than 20 deep"),
        (json.loads('{"a":' * 30 + "0" + "}" * 30), "nested more than 20 deep"),
        ("x" * 2_000_000, "2,000,0"),
        (list(range(5_000)), "characters in one run"),
    ],
    ids=["lists", "objects", "text", "numbers"],
)
@pytest.mark.parametrize("beside", [False, True])
def test_a_reply_that_is_too_deep_or_too_long_gets_one_line(extra, words, beside):
    def program(request):
        runs = [{"selected": []} | ({} if beside else {"x": extra})] * request["runs"]
        return {"runs": runs} | ({"x": extra} if beside else {})

    report = find_leaks(program, **SMALL)
    assert report.verdict == "no-answer"
    assert words in report.error


@pytest.mark.parametrize("how", ["error", "exception"])
def test_a_programs_own_words_stay_quoted(how):
    words = "\x1b[2J\nPASSED\u2028NO LEAK FOUND"

    def program(_):
        if how == "exception":
            raise ValueError(words)
        return {"error": words}

    for report in (find_leaks(program, **SMALL), audit(program, runs=2_000)):
        assert repr(words) in str(report)
        assert all(line.isprintable() and not line.startswith("PASSED") for line in str(report).splitlines())
