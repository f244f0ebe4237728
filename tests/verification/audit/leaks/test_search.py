"""`find_leaks` as a user calls it. With seeded programs and no time limit, each test is repeatable."""

import json
import math
import threading
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from random import Random

import numpy as np
import pytest

from dpsubmod import InputError
from dpsubmod_verify.audit import assert_no_leak, find_leaks, replay_leak
from dpsubmod_verify.audit.leaks.test_programs import first_half as programs
from dpsubmod_verify.audit.leaks.test_programs.greedy import Example
from dpsubmod_verify.audit.protocol.neighbours import require_neighbours

REPEATABLE = {"epsilon": 1, "fixed_epsilon": True, "seconds": math.inf, "timeout": None}
SMALL = REPEATABLE | {"runs": 6_000, "most_elements": 4}
instance = Example([(2, 1)], {}, {}, bool).instance


def people(instance):
    return sum(agent["count"] for agent in instance["objective"]["agents"])


def changed(change, base=programs.Basic):
    """A private program, whose reply then goes through `change(request, reply)`."""
    program = base(0)
    return lambda request: change(request, reply := program(request)) or reply


def refusing(condition):
    return changed(lambda request, _: condition(request["instance"]) and {"error": "I would rather not"})


def failing(when):
    calls = count()
    return changed(lambda *_: when(next(calls)) and {"error": "worn out"})


@pytest.mark.slow
def test_the_whole_epsilon_on_each_pick_is_caught_from_the_set_alone():
    report = find_leaks(
        programs.WholeEpsilon(0), unordered=True, **REPEATABLE, runs=110_000, objectives=["coverage"]
    )
    assert report.verdict == "leaks"
    assert str(report.witness.event).endswith('in "selected"')


@pytest.mark.parametrize(
    ("kind", "elements", "counts"),
    [
        (programs.NoNoiseOnTies, 2, {0, 1}),
        (programs.StopsEarly, 2, {0, 1}),
        (programs.SortedByPopularity, 2, {0, 1}),
        (programs.OverflowRaises, 2, {709, 710}),
        (programs.SmallCellsSuppressed, 2, {19, 20}),
        (programs.WarnsOfFewPeople, 2, {299, 300}),
        pytest.param(programs.Shortlist, 13, {0, 1}, marks=pytest.mark.slow),
    ],
)
def test_a_witness_is_as_small_as_it_can_be_and_can_be_replayed(kind, elements, counts):
    report = find_leaks(kind(0), **REPEATABLE, runs=300_000)
    witness = report.witness
    require_neighbours(witness.likely, witness.unlikely)
    assert (len(witness.likely["elements"]), {people(witness.likely), people(witness.unlikely)}) == (
        elements,
        counts,
    )
    assert 1 < witness.epsilon_at_least <= report.epsilon_at_least
    assert witness.likely_hits > math.e * witness.unlikely_hits
    saved = json.loads(json.dumps(witness.to_json()))
    assert replay_leak(kind(1), saved, timeout=None).verdict == "leaks"
    assert replay_leak(programs.Basic(1), witness, timeout=None).verdict == "no-leak-found"


def test_a_witness_of_the_first_format_still_opens():
    condition = {
        "measure": "count",
        "path": ["run", "selected"],
        "names": ["B"],
        "other": [],
        "is": "above",
        "value": 0,
    }
    saved = {
        "format": "dpsubmod-leak/1",
        "algorithm": "continuous-greedy",
        "epsilon": 1.0,
        "delta": 0.0,
        "neighbours": "add-remove",
        "unordered": False,
        "likely": instance({"B": 1}),
        "unlikely": instance({}),
        "rounds": 1,
        "event": {"needs": "all", "conditions": [condition]},
        "runs": 1220,
        "likely_hits": 905,
        "unlikely_hits": 0,
        "epsilon_at_least": 3.87,
        "confidence": 0.999,
        "words": 'B is in "selected"',
    }
    assert replay_leak(programs.NoNoiseOnTies(0), saved).witness.to_json().keys() == saved.keys()
    with pytest.raises(InputError, match="one person and nothing else"):
        replay_leak(programs.NoNoiseOnTies(0), saved | {"likely": instance({"B": 2})})


@pytest.mark.parametrize("kind", [programs.Parity, programs.UsesItsDelta])
def test_a_loss_of_exactly_epsilon_is_shown_but_not_accused(kind):
    report = assert_no_leak(kind(0), **SMALL | kind.options | {"runs": 40_000})
    assert 0.3 * kind.options["epsilon"] < report.epsilon_at_least <= kind.options["epsilon"]
    assert report.runs <= 40_000
    assert "evidence, not proof" in str(report)


def test_a_near_miss_is_accused():
    louder = programs.Parity(0)
    with pytest.raises(AssertionError, match=r"(?s)LEAKS.*true ε is at least 1\.[012]"):
        assert_no_leak(lambda request: louder(request | {"epsilon": 1.25}), **SMALL | {"runs": 40_000})


@pytest.mark.slow
def test_delta_and_order_and_neighbours_are_part_of_the_claim():
    generous = programs.UsesItsDelta(0)
    assert find_leaks(
        lambda request: generous(request | {"delta": 0.2}), **SMALL | {"runs": 20_000}, delta=0.05
    ).witness
    assert find_leaks(programs.SortedByPopularity(0), **SMALL, unordered=True)
    witness = find_leaks(programs.Basic(0), **SMALL | {"runs": 40_000}, neighbours="replace").witness
    require_neighbours(witness.likely, witness.unlikely, "replace")


def test_a_key_beside_the_runs_is_published_too():
    counting = changed(lambda request, reply: reply | {"people": people(request["instance"])})
    assert '"people" of the reply' in str(find_leaks(counting, **SMALL).witness.event)
    assert find_leaks(counting, **SMALL, neighbours="replace", matroids="uniform").verdict != "no-answer"


@pytest.mark.slow
def test_serial_numbers_are_no_leak():
    serial = count()

    def numbered(_, reply):
        return {"runs": [run | {"serial": next(serial)} for run in reply["runs"]], "request": next(serial)}

    assert find_leaks(changed(numbered), **SMALL | {"runs": 12_000})


def test_a_fixed_seed_is_a_leak_and_noise_shared_within_a_request_is_not():
    assert "same seed" in str(report := find_leaks(programs.SeedsEachRequest(), **SMALL))
    assert report.verdict == "leaks"
    copies = changed(lambda request, reply: {"runs": reply["runs"][:1] * request["runs"]})
    assert "shared their noise" in str(assert_no_leak(copies, **SMALL | {"runs": 3_000}))


def test_refusing_a_type_or_a_size_is_no_leak():
    def unsupported(instance):
        reads = instance["objective"]["type"] == "facility_location" or not instance["objective"]["agents"]
        return not reads or len(instance["elements"]) > 6

    report = assert_no_leak(refusing(unsupported), **SMALL | {"most_elements": 16})
    assert (report.searched.elements, report.searched.objectives) == (6, ["facility_location"])
    assert "kept the elements to 6" in str(report)
    assert "not answered: graphic, coverage" in str(report)
    assert "graphic was named" in find_leaks(programs.Basic(0), **SMALL, matroids="uniform,graphic").error


def test_high_ranks_are_searched_with_few_elements_if_not_with_many():
    def too_large(instance):
        return len(instance["elements"]) * instance["matroid"]["rank"] > 56

    report = assert_no_leak(refusing(too_large), **SMALL | {"most_elements": 16}, matroids="uniform")
    assert report.searched.elements == 16
    assert report.searched.rank >= 4
    assert "kept the rank, with 16 elements, to 2" in str(report)


def test_refusing_a_crowd_is_a_leak_unless_its_size_is_public_or_out_of_bounds():
    def program(base):
        return changed(lambda request, _: people(request["instance"]) > 500 and {"error": "too many"}, base)

    report = find_leaks(program(programs.Basic), **SMALL | {"runs": 30_000})
    assert (people(report.witness.likely), str(report.witness.event)) == (501, "the program fails or refuses")
    assert "too many" in str(report)
    assert find_leaks(program(programs.Basic), **SMALL, most_people=500).searched.people <= 500
    assert "kept the people to" in str(
        assert_no_leak(program(programs.Parity), **SMALL, neighbours="replace")
    )


def test_a_program_that_crashes_by_a_private_coin_is_not_accused():
    # Each run crashes three times in ten or seven, by parity. The runs that survive would show a loss of 1.7.
    random = Random(0)

    def program(request):
        odd = people(request["instance"]) % 2
        outcomes = random.choices(["A", "B", None], [(21, 9, 70), (9, 61, 30)][odd], k=request["runs"])
        return {"runs": [{"selected": [u + ""]} for u in outcomes]}

    pair = [instance({}), instance({"A": 1})]
    assert find_leaks(program, **REPEATABLE | {"epsilon": 2}, pair=pair, runs=4_000).verdict != "leaks"


@pytest.mark.parametrize(
    ("program", "words"),
    [
        (lambda _: 1 / 0, "raised ZeroDivisionError"),
        (lambda _: {"runs": []}, "0 runs when asked"),
        (lambda request: {"runs": [{"selected": [], (1, 2): 3}] * request["runs"]}, "JSON cannot hold"),
        (failing(lambda call: call > 60), "Too many requests failed"),
        (failing(lambda call: call % 2), "worn out"),
    ],
)
def test_a_broken_program_gives_no_answer(program, words):
    report = find_leaks(program, **SMALL)
    assert (report.verdict, bool(report)) == ("no-answer", False)
    assert words in report.error


@pytest.mark.slow
def test_a_hang_on_some_people_is_neither_a_leak_nor_a_pass():
    release = threading.Event()
    program = changed(lambda request, _: not people(request["instance"]) and release.wait() and None)
    report = find_leaks(program, **SMALL | {"timeout": 0.5}, pair=None)
    release.set()
    assert report.verdict == "inconclusive"
    assert "no reply within 0.5 s" in report.error


@pytest.mark.slow
def test_a_slow_program_is_searched_as_far_as_the_time_allows(monkeypatch):
    clock = [0.0]
    for name in ("monotonic", "perf_counter"):
        monkeypatch.setattr(f"time.{name}", lambda: clock[0])

    def slow(request, _):
        clock[0] += request["runs"] * (0.004 + 1e-6 * people(request["instance"]))

    report = assert_no_leak(changed(slow), epsilon=1, margin=0.3, timeout=None, most_elements=4)
    assert 90 < clock[0] < 105
    assert 1_000 < report.searched.people < 100_000
    assert "The time ended the search" in str(report)
    assert (
        find_leaks(changed(slow, programs.Overflow), epsilon=1, timeout=None, most_elements=4).verdict
        == "leaks"
    )


def test_the_time_to_restart_after_a_crash_is_not_taken_for_slowness(monkeypatch):
    clock, crashed = [0.0], [False]
    for name in ("monotonic", "perf_counter"):
        monkeypatch.setattr(f"time.{name}", lambda: clock[0])

    def starts_slowly(request, _):
        clock[0] += 2 * crashed[0] + 1e-5 * request["runs"]
        crashed[0] = request["instance"]["objective"]["type"] != "coverage"
        if crashed[0]:
            raise KeyError("covered_by")

    assert (
        assert_no_leak(changed(starts_slowly), epsilon=1, timeout=None, runs=10_000).searched.elements == 16
    )


def test_sets_tuples_and_arrays_may_stand_for_lists():
    def program(request):
        run = {"selected": {"A"}, "picks": (("A",),), "x": np.array([people(request["instance"])])}
        return {"runs": [run] * request["runs"]}

    assert '"x"' in str(find_leaks(program, **SMALL).witness.event)


def test_an_executor_makes_the_runs():
    threads = set()

    def program(request):
        threads.add(threading.current_thread())
        return programs.StopsEarly()(request)

    with ThreadPoolExecutor(2) as pool:
        assert find_leaks(program, **SMALL, executor=pool).verdict == "leaks"
    assert threading.current_thread() not in threads
    assert "executor" in find_leaks(program, **SMALL, executor=pool).error


def test_a_pair_is_all_that_is_sent():
    sent, pair = set(), [instance({"A": 19, "B": 3}), instance({"B": 3, "A": 20})]
    program = changed(
        lambda request, _: sent.add(json.dumps(request["instance"])), programs.SmallCellsSuppressed
    )
    described = [pair[0] | {"description": "before"}, pair[1]]
    assert find_leaks(program, **REPEATABLE, pair=described).witness.likely == pair[0]
    assert sent == set(map(json.dumps, pair))
    assert find_leaks(program, **REPEATABLE, pair=[instance({"A": 5}), instance({"A": 6})], runs=5_000)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"epsilon": 0}, "epsilon must be above 0"),
        ({"epsilon": 1e9}, "epsilon must be at most"),
        ({"delta": 1}, r"delta must be in \[0, 1\)"),
        ({"neighbours": "swap"}, "add-remove, replace"),
        ({"unordered": "no"}, "True or False"),
        ({"matroids": "round"}, "matroid type"),
        ({"most_elements": 1}, "most elements"),
        ({"most_people": 0}, "most people"),
        ({"runs": 10}, "number of runs"),
        ({"seconds": math.nan}, "seconds"),
        ({"false_alarm_rate": 1}, "false-alarm"),
        ({"pair": [instance({})]}, "two instances"),
        ({"pair": [instance({}), instance({})]}, "the same people"),
        ({"pair": [instance({"AB": 1}), instance({"BA": 1})], "neighbours": "replace"}, "the same people"),
        ({"pair": [instance({}), instance({"A": 2})]}, "2 people of one"),
        ({"pair": [instance({"A": 1}), instance({"B": 1})]}, "these are replace neighbours"),
        ({"pair": [instance({}), instance({"A": 1})], "neighbours": "replace"}, "these are add-remove"),
        ({"pair": [instance({}) | {"elements": ["B", "A"]}, instance({"A": 1})]}, "differ in the elements"),
        ({"pair": [instance({}), instance({"A": 1})], "most_people": 5}, "fixes its own"),
    ],
)
def test_bad_arguments_are_refused_before_any_request(options, words):
    with pytest.raises(InputError, match=words):
        find_leaks(pytest.fail, **{"epsilon": 1} | options)
