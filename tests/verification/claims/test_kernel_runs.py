"""The comparison of the Python with Coq's programs on tapes: what it reaches, and what it notices."""

import shutil
from collections import Counter
from random import Random

import pytest

from dpsubmod import private_measured_continuous_greedy
from dpsubmod.runs import gate
from dpsubmod.scores import scores_of
from dpsubmod_verify.claims.kernel.kernel_runs import FAMILIES, HUGE, RUNS_PER_FAMILY
from dpsubmod_verify.claims.kernel.kernel_sampler import RUNS_PER_SAMPLER
from dpsubmod_verify.evidence.kernel import sampler_runs
from dpsubmod_verify.evidence.kernel.random_problems import Setup, directed_cut
from dpsubmod_verify.evidence.kernel.random_runs import DEFINITIONS, run_on_a_tape
from dpsubmod_verify.evidence.kernel.tapes import agree_in_coq, tape_check

needs_coq = pytest.mark.skipif(not shutil.which("coqc"), reason="needs Coq")
# One process, and so one compilation, for these tests and the ledger's kernel entries.
pytestmark = pytest.mark.xdist_group("kernel")
COIN, UNIFORM, BINOMIAL, MECHANISM = range(4)


def test_there_are_a_thousand_runs():
    assert sum(len(family.runs(RUNS_PER_FAMILY)) for family in FAMILIES) >= 1000


def test_the_runs_reach_every_kind_of_scores_and_the_hard_cases(monkeypatch):
    kinds, seen = set(), Counter()

    def noted(*arguments):
        scores = scores_of(*arguments)
        kinds.add(type(scores).__name__)
        return scores

    monkeypatch.setattr(gate, "scores_of", noted)
    for kind, setup in (run for family in FAMILIES for run in family.runs(20)):
        for (asked, *numbers), answer in run_on_a_tape(kind, setup).steps:
            if asked == MECHANISM:
                scores, weights = numbers[5::3], numbers[6::3]
                seen["a dummy is picked"] += answer >= setup.n
                seen["a score is negative"] += min(scores) < 0
                seen["a score needs more than 64 bits"] += max(scores) > 2**64
                seen["a prior leans"] += len(set(weights)) > 1
            seen["a coin shows heads"] += asked == COIN and answer == 1
            seen["a coin shows tails"] += asked == COIN and answer == 0
            seen["a subsample splits a count"] += asked == BINOMIAL and 0 < answer < numbers[0]
    assert len(seen) == 7
    assert min(seen.values()) >= 10
    assert kinds == {"DenseScores", "SparseScores", "CutScores", "SampledScores", "Meter"}


def test_the_samplers_tapes_make_digits_tie():
    assert sum(len(sampler_runs.coin(Random(seed)).steps) > 1 for seed in range(RUNS_PER_SAMPLER)) >= 10


@pytest.fixture
def case():
    setup = Setup(
        private_measured_continuous_greedy, people=5, n=4, rank=3, rounds=3, most_count=HUGE, seed=2
    )
    return run_on_a_tape(directed_cut, setup)


def with_step(case, place, **changes):
    steps = list(case.steps)
    steps[place] = steps[place]._replace(**changes)
    return case._replace(steps=steps)


@needs_coq
@pytest.mark.slow
def test_a_change_to_any_number_of_a_run_is_noticed(case):
    last_coin = -1
    pick = min(range(len(case.steps)), key=lambda place: min(case.steps[place].question))
    assert [case.steps[place].question[0] for place in (pick, last_coin)] == [MECHANISM, COIN]
    assert min(case.steps[pick].question) < -(2**64)
    changed = [
        with_step(case, place, question=[*question[:k], wrong, *question[k + 1 :]])
        for place in (pick, last_coin)
        for question in [case.steps[place].question]
        for k, number in enumerate(question)
        for wrong in (number + 1, -number or -1)
    ]
    changed += [
        with_step(case, 0, answer=(case.steps[0].answer + 1) % 4),
        case._replace(steps=case.steps[:-1]),
        case._replace(steps=[*case.steps, case.steps[-1]]),
        case._replace(result=sorted({*case.result} ^ {0})),
    ]
    assert agree_in_coq(DEFINITIONS, [case, *changed]) == [True] + [False] * len(changed)


@needs_coq
@pytest.mark.slow
def test_a_check_names_the_first_run_that_differs_and_needs_its_twin_caught(case):
    wrong = case._replace(result=[99])
    check = tape_check("runs", DEFINITIONS, [case, wrong], twin="none", twin_cases=[case])
    assert (check.holds, check.twin_rejected) == (False, False)
    assert check.slack == "run number 1 differs, and 0 later ones"
