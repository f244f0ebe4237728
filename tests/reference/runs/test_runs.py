"""The public functions. Each call of `agrees` is seeded and has a false-alarm rate of 1e-6."""

import dataclasses
import math
import os
import subprocess
import sys
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings

import dpsubmod as dp
from dpsubmod.elements import subsets
from dpsubmod.runs.problem import number_of_rounds
from dpsubmod_verify.law import exact_law
from tests.frequencies import agrees
from tests.instances import ONE_ARC, TRAP
from tests.strategies import problems

PRIVACY = {"epsilon": 1, "delta": 0.01}


@settings(max_examples=60)
@given(problems())
def test_every_result_is_independent_and_none_beats_the_optimum(problem):
    f, matroid = problem
    results = [
        dp.brute_force_optimum(f, matroid),
        dp.greedy(f, matroid),
        dp.continuous_greedy(f, matroid, seed=0),
        dp.measured_continuous_greedy(f, matroid, seed=0),
        dp.random_basis(matroid, seed=0),
        dp.private_greedy(f, matroid, **PRIVACY, seed=0),
        dp.private_measured_continuous_greedy(f, matroid, **PRIVACY, seed=0, samples=5),
    ]
    if f.monotone:
        for accounting in ("paper", "sharp", "subsampled"):
            results.append(dp.private_continuous_greedy(f, matroid, **PRIVACY, accounting=accounting, seed=0))
    if isinstance(matroid, dp.UniformMatroid):
        results.append(dp.subsample_greedy(f, matroid, **PRIVACY, seed=0))
    assert all(matroid.is_independent(result.selected) for result in results)
    assert f(results[0].selected) == max(f(S) for S in subsets(f.elements) if matroid.is_independent(S))


@pytest.mark.parametrize(
    ("run", "algorithm", "problem"),
    [
        (dp.private_continuous_greedy, "continuous-greedy", TRAP),
        (dp.private_measured_continuous_greedy, "measured-greedy", ONE_ARC),
    ],
)
def test_sampled_runs_follow_the_exact_law(run, algorithm, problem):
    privacy = {"epsilon": 1, "delta": 0.01, "accounting": "sharp"}
    problem = (problem[0].with_counts([count // 5 for count in problem[0].counts]), problem[1])
    counts = Counter(run(*problem, **privacy, rounds=2, seed=seed).picks for seed in range(4000))
    epsilon0 = dp.calibrate(**privacy, algorithm=algorithm).epsilon0
    assert agrees(counts, exact_law(*problem, algorithm=algorithm, epsilon0=epsilon0, rounds=2).picks)
    assert not agrees(counts, exact_law(*problem, algorithm=algorithm, epsilon0=2 * epsilon0, rounds=2).picks)


def test_subsampling_thins_counted_agents_as_individuals():
    f, matroid = dp.Coverage(["a"], elements="ab", counts=[4]), dp.UniformMatroid("ab", 1)
    runs = (dp.private_greedy(f, matroid, epsilon=0.5, accounting="subsampled", seed=k) for k in range(8000))
    counts = Counter(result.picks[0][0] for result in runs)
    p = 1 - math.exp(-0.5)
    b_given = [1 / (1 + (1 + math.exp(0.5)) ** kept) for kept in range(5)]
    individually = sum(math.comb(4, k) * p**k * (1 - p) ** (4 - k) * b_given[k] for k in range(5))
    together = (1 - p) * b_given[0] + p * b_given[4]
    assert agrees(counts, {"a": 1 - individually, "b": individually})
    assert not agrees(counts, {"a": 1 - together, "b": together})


def test_a_result_holds_the_run_and_its_public_settings_and_nothing_else():
    result = dp.private_continuous_greedy(*TRAP, epsilon=1, accounting="subsampled")
    assert [field.name for field in dataclasses.fields(result)] == [
        "selected",
        "picks",
        "y",
        "guarantee",
        "algorithm",
        "rounds",
        "because",
    ]
    assert result.guarantee == dp.calibrate(epsilon=1, accounting="subsampled")
    assert result.private


def test_seeded_and_noiseless_runs_are_not_private():
    seeded = dp.private_continuous_greedy(*TRAP, **PRIVACY, seed=0)
    assert not seeded.private
    assert str(seeded.guarantee).startswith("NOT PRIVATE")
    assert not dp.greedy(*TRAP).private


def test_the_bound_scales_the_scores():
    rows, matroid = [[0.5, 0.25, 0], [0, 0.25, 1]], dp.UniformMatroid(3, 2)
    unit = dp.FacilityLocation(rows, counts=[30, 20])
    scaled = dp.FacilityLocation([[8 * v for v in row] for row in rows], counts=[30, 20], bound=8)
    for seed in range(20):
        first, second = (
            dp.private_continuous_greedy(f, matroid, **PRIVACY, seed=seed) for f in (unit, scaled)
        )
        assert first == second


def test_greedy_falls_into_the_trap_and_continuous_greedy_climbs_out():
    f, matroid = TRAP
    assert f(dp.greedy(f, matroid).selected) == 100
    assert f(dp.brute_force_optimum(f, matroid).selected) == 180
    assert dp.multilinear_extension(f, dp.continuous_greedy(f, matroid, rounds=20).y) > (1 - 1 / math.e) * 180


def test_greedy_stops_before_it_does_harm():
    assert dp.greedy(*ONE_ARC).selected == {"a"}


REPEATED = """
import dpsubmod as dp
names = {"ant", "bee", "cow", "dog", "eel", "fox"}
weight = {name: ord(name[0]) / 700 for name in names}
f = dp.SetFunctions([lambda S: sum(weight[u] for u in S)], elements=names, monotone=True, counts=[50])
g = dp.Coverage([{"ant", "cow"}, {"dog", "eel", "fox"}], elements=names, counts=[9, 7])
blocks = [{"ant", "bee"}, names - {"ant", "bee"}]
for objective in f, g:
    for matroid in dp.UniformMatroid(names, 3), dp.PartitionMatroid(blocks, [1, 2]):
        for run in dp.private_continuous_greedy, dp.private_measured_continuous_greedy:
            for extra in {}, {"samples": 9}, {"accounting": "subsampled"}:
                result = run(objective, matroid, epsilon=1, delta=0.1, seed=7, **extra)
                print(sorted(result.selected), result.picks)
"""


def test_a_seeded_run_repeats_across_processes():
    outputs = {
        subprocess.check_output([sys.executable, "-c", REPEATED], env=os.environ | {"PYTHONHASHSEED": seed})
        for seed in "012"
    }
    assert len(outputs) == 1


def test_eta_gives_whole_rounds():
    assert [number_of_rounds(eta=1 / T) for T in range(1, 2000)] == list(range(1, 2000))
    assert [number_of_rounds(eta=eta) for eta in (0.33, 0.34, 0.9999999999)] == [4, 3, 2]
    assert dp.private_continuous_greedy(*TRAP, **PRIVACY, eta=1 / 49).y["A"] == 1


def test_progress_counts_the_picks():
    seen = []
    dp.private_measured_continuous_greedy(
        *ONE_ARC, **PRIVACY, rounds=2, progress=lambda *step: seen.append(step)
    )
    assert seen == [(1, 4), (2, 4), (3, 4), (4, 4)]


def test_privacy_parameters_are_keyword_only_and_required():
    with pytest.raises(TypeError):
        dp.private_continuous_greedy(*TRAP, 1, 0.01)
    with pytest.raises(TypeError, match="epsilon"):
        dp.private_continuous_greedy(*TRAP, delta=0.01)
    with pytest.raises(dp.InputError, match="needs a delta"):
        dp.private_continuous_greedy(*TRAP, epsilon=1)


BIG = (dp.Coverage([[0]], elements=100), dp.UniformMatroid(100, 25))


@pytest.mark.parametrize(
    ("run", "problem", "options", "cause"),
    [
        (dp.private_continuous_greedy, ONE_ARC, {}, "not monotone"),
        (dp.private_greedy, ONE_ARC, {"accounting": "decomposable"}, "not monotone"),
        (dp.private_greedy, ONE_ARC, {"accounting": "sharp"}, "private greedy with sharp accounting is for"),
        (dp.private_measured_continuous_greedy, ONE_ARC, {"accounting": "subsampled"}, "not monotone"),
        (dp.subsample_greedy, TRAP, {}, "cardinality"),
        (dp.private_continuous_greedy, (TRAP[0], ONE_ARC[1]), {}, "objective has the element 'A'"),
        (dp.private_continuous_greedy, (len, TRAP[1]), {}, "must be an Objective"),
        (dp.private_continuous_greedy, (TRAP[0], 2), {}, "must be a Matroid"),
        (dp.private_continuous_greedy, TRAP, {"rounds": 0}, "rounds must be"),
        (dp.private_continuous_greedy, TRAP, {"rounds": 2, "eta": 0.5}, "not both"),
        (dp.private_continuous_greedy, TRAP, {"eta": 1e-300}, "eta must be at least"),
        (dp.private_continuous_greedy, TRAP, {"gamma": 0}, "gamma"),
        (dp.private_continuous_greedy, TRAP, {"seed": -1}, "^the seed must"),
        (dp.private_continuous_greedy, TRAP, {"samples": 0}, "samples"),
        (dp.private_measured_continuous_greedy, BIG, {"gains": "sampled"}, "11,330,445,"),
    ],
)
def test_bad_input_names_its_cause(run, problem, options, cause, monkeypatch):
    monkeypatch.setattr("dpsubmod.runs.gate.scores_of", lambda *_: pytest.fail("the run began"))
    with pytest.raises(dp.InputError, match=cause):
        run(*problem, **PRIVACY, **options)


def test_brute_force_refuses_a_large_search():
    with pytest.raises(dp.InputError, match="more than 1,000,000"):
        dp.brute_force_optimum(*BIG)


def test_brute_force_counts_rows_and_not_people():
    f = dp.FacilityLocation(np.zeros((200_000, 20), dtype=bool), people=[0] * 200_000)
    with pytest.raises(dp.InputError, match="more than 500,000"):
        dp.brute_force_optimum(f, dp.UniformMatroid(20, 19))


def test_brute_force_on_many_rows_reports_progress_and_finds_the_best():
    f, calls = dp.FacilityLocation(np.random.default_rng(0).random((30, 4))), []
    best = dp.brute_force_optimum(f, dp.UniformMatroid(4, 2), progress=lambda *call: calls.append(call))
    assert best.selected == max((S for S in subsets(range(4)) if len(S) == 2), key=f)
    assert calls == [(5, 11), (11, 11)]


@pytest.mark.parametrize("run", [dp.lazy_greedy, dp.aided_measured_continuous_greedy])
def test_runs_of_unknown_length_report_progress(run):
    f, calls = dp.FacilityLocation(np.random.default_rng(0).random((30, 20))), []
    run(f, dp.UniformMatroid(20, 6), progress=lambda *call: calls.append(call))
    assert calls == sorted(calls)
    assert all(made <= total for made, total in calls)
    assert 2 * calls[-1][0] > calls[-1][1] >= 6


@pytest.mark.parametrize(
    ("run", "n", "options", "cause"),
    [
        (dp.private_measured_continuous_greedy, 2, PRIVACY | {"rounds": 2001}, "at most 2,000 rounds"),
        (dp.private_measured_continuous_greedy, 2, PRIVACY | {"dummies": "no"}, "True or False"),
        (dp.private_continuous_greedy, 101, PRIVACY | {"rounds": 10**5}, "1,020,100,000, above the limit"),
        (dp.private_greedy, 40_000, PRIVACY, "above the limit"),
        (dp.greedy, 40_000, {}, "above the limit"),
        (dp.greedy, 2, {"progress": True}, "progress must be a function"),
    ],
)
def test_a_run_of_hours_or_a_mistaken_option_is_refused_at_once(run, n, options, cause):
    def never(*_):
        pytest.fail("the run began")

    with pytest.raises(dp.InputError, match=cause):
        run(dp.Coverage([], elements=n), dp.UniformMatroid(n, n), **{"progress": never} | options)
