"""One NumPy formula for all agents: the same runs as one function each, and no way to spoil the others."""

import math
from fractions import Fraction
from random import Random

import numpy as np
import pandas as pd
import pytest

import dpsubmod as dp
from dpsubmod.privacy.curve import Budgets
from dpsubmod.scores import scores_of
from dpsubmod.scores.units import UNIT

NAMES = "edcba"
CHANCE = np.random.default_rng(0).random((6, 5))
COUNTS = [30, 0, 10, 50, 20, 40]
MATROID = dp.UniformMatroid("abcde", 2)
PURE, PRIVACY = {"epsilon": 1, "seed": 0}, {"epsilon": 1, "delta": 1e-3, "seed": 0}


def covered(y):
    return 1 - np.prod(1 - CHANCE * y, axis=1)


def vector(values=covered, **options):
    return dp.VectorObjective(values, **{"elements": NAMES, "monotone": True} | options)


def one_by_one(values=covered):
    functions = [lambda S, k=k: values(np.array([float(u in S) for u in NAMES]))[k] for k in range(6)]
    return dp.SetFunctions(functions, elements=NAMES, monotone=True, counts=COUNTS)


RUNS = [
    (dp.greedy, {}),
    (dp.lazy_greedy, {}),
    (dp.brute_force_optimum, {}),
    (dp.continuous_greedy, {"seed": 0}),
    (dp.continuous_greedy, {"seed": 0, "samples": 9}),
    (dp.measured_continuous_greedy, {"seed": 0}),
    (dp.aided_measured_continuous_greedy, {"seed": 0}),
    (dp.private_greedy, PRIVACY),
    (dp.subsample_greedy, PRIVACY),
    (dp.private_cover_greedy, PURE),
    (dp.private_continuous_greedy, PRIVACY),
    (dp.private_continuous_greedy, PRIVACY | {"samples": 9}),
    (dp.private_continuous_greedy, PRIVACY | {"gains": "enumerated"}),
    (dp.private_continuous_greedy, PURE | {"accounting": "subsampled"}),
    (dp.private_measured_continuous_greedy, PRIVACY),
]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("multilinear", [False, True])
@pytest.mark.parametrize(("run", "options"), RUNS)
def test_every_algorithm_picks_as_it_does_with_one_function_each(run, options, multilinear):
    f = vector(multilinear=multilinear, counts=COUNTS)
    assert run(f, MATROID, **options).picks == run(one_by_one(), MATROID, **options).picks


@pytest.mark.parametrize("multilinear", [False, True])
def test_it_serves_as_a_prior(multilinear):
    def picks(prior, seed):
        nobody = dp.Coverage([], elements=NAMES)
        return dp.private_continuous_greedy(nobody, MATROID, **PRIVACY | {"seed": seed}, prior=prior).picks

    public = vector(lambda y: [y[1] / 2 + y[3] / 2], multilinear=multilinear)
    assert all(set(base) == {"d", "b"} for seed in range(3) for base in picks(public, seed))


@pytest.mark.parametrize("multilinear", [False, True])
@pytest.mark.parametrize("kind", ["vector", "functions"])
@pytest.mark.parametrize(("run", "options"), RUNS)
def test_an_agents_stop_iteration_is_never_swallowed(run, options, kind, multilinear):
    def values(y):
        return next(iter(())) if y.any() else np.zeros(6)

    f = vector(values, multilinear=multilinear, counts=COUNTS) if kind == "vector" else one_by_one(values)
    with pytest.raises((StopIteration, RuntimeError)) as raised:
        run(f, MATROID, **options)
    assert StopIteration in (raised.type, type(raised.value.__cause__))


def test_a_formula_needs_no_samples_however_many_the_elements():
    chance, calls = np.random.default_rng(0).random((3, 40)), []
    f = vector(lambda y: calls.append(0) or 1 - (1 - chance * y).prod(axis=1), elements=40, multilinear=True)
    assert dp.multilinear_extension(f, dict.fromkeys(range(40), 0.5)) == f.total(np.full(40, 0.5))
    dp.private_continuous_greedy(f, dp.UniformMatroid(40, 10), **PRIVACY)
    assert len(calls) <= 30 * 41


def offers(f, kind):
    scores, y, third = (
        scores_of(f, kind, 7, Budgets(1, 0), Random(0)),
        dict.fromkeys(NAMES, 0),
        Fraction(1, 3),
    )
    for pick in "abcabdaeb":
        yield pick, scores.offer(y, {u: third for u in NAMES if y[u] < 1})
        scores.charge(pick)
        y = y | {pick: y[pick] + third}


ODD = [math.nan, math.inf, -math.inf, -1, 7, 10**400, None, "1", 1j, [0.5, 0.5], np.ma.masked, pd.NA]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", ["closed-form", "enumerated", "sampled"])
@pytest.mark.parametrize("odd", ODD, ids=lambda odd: str(odd)[:10])
def test_one_odd_person_moves_the_scores_by_her_own_share_and_one_unit_at_most(odd, kind):
    def hers(y):
        return odd if round(3 * y.sum()) % 2 else y[4] ** 2

    others, alone, both = (
        offers(vector(values, multilinear=True), kind)
        for values in (covered, lambda y: [hers(y), 0], lambda y: [*covered(y), hers(y)])
    )
    spent = 0
    for (pick, theirs), (_, own), (_, together) in zip(others, alone, both, strict=True):
        assert together == {u: theirs[u] + own[u] for u in theirs}
        assert 0 <= min(own.values()) <= max(own.values()) <= UNIT - spent
        spent += own[pick]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "answer",
    [
        np.array([0.5, 1j]),
        np.array([0.5, "1"], dtype=object),
        np.ma.array([0.5, 1], mask=[False, True]),
        pd.Series([0.5, None], dtype="Float64"),
        (np.float32(0.5), None),
    ],
)
def test_an_odd_entry_of_any_container_spoils_no_other(answer):
    np.testing.assert_equal(vector(lambda y: answer).claimed_values(np.zeros(5)), [0.5, math.nan])


def test_a_private_run_clips_and_any_other_refuses():
    f = vector(lambda y: [0, y.sum()], multilinear=True)
    with pytest.warns(UserWarning, match="clipped"):
        dp.private_greedy(f, MATROID, **PRIVACY)
    for run in lambda: dp.greedy(f, MATROID), lambda: f("ab"), lambda: f.agent_value(1, frozenset("ab")):
        with pytest.raises(dp.InputError, match=r"agent 2 must be in \[0, 1\]"):
            run()
    assert f.with_counts([1, 0])("ab") == 0
    assert vector(lambda y: [-1e-17, 1 + 1e-15])("a") == 1


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        (lambda y: covered(y).sum(), "not one float64"),
        (lambda y: None, "not one NoneType"),
        (lambda y: iter(covered(y)), "not one iterator"),
        (lambda y: covered(y)[:, None], "2 dimensions"),
        (lambda y: (CHANCE * y).tolist(), "list of rows"),
        (lambda y: covered(y)[: 1 if y.any() else 6], "length of its answer changed"),
        (lambda y: pd.Series(covered(y), list("uvwxyz")).sort_values(), "labels of its answer changed"),
        ([covered], "one function"),
    ],
)
def test_a_wrong_shape_is_refused(values, cause):
    with pytest.raises(dp.InputError, match=cause):
        dp.private_greedy(vector(values), MATROID, **PRIVACY)


def test_counts_must_fit_and_follow_labels():
    with pytest.raises(dp.InputError, match="6 agents and 1 counts"):
        vector(counts=[1])
    f = vector(lambda y: pd.Series({"ann": y[0], "bo": 0}), counts=pd.Series({"bo": 1, "ann": 7}))
    assert f("e") == 7


def test_y_cannot_be_altered():
    for alter in lambda y: y.fill(1), lambda y: y.setflags(write=True):
        with pytest.raises(ValueError, match=r"read-only|WRITEABLE"):
            vector(alter)


def test_an_answer_that_is_overwritten_later_is_not_kept():
    buffer = np.zeros(6)
    f = vector(lambda y: np.copyto(buffer, covered(y)) or buffer, multilinear=True)
    assert list(offers(f, "closed-form")) == list(offers(vector(multilinear=True), "closed-form"))


def test_a_subclass_that_changes_f_is_obeyed():
    class Halved(dp.VectorObjective):
        def agent_value(self, agent, subset):
            return super().agent_value(agent, subset) / 2

    halved = Halved(covered, elements=NAMES, monotone=True, multilinear=True)
    assert halved("ab") == pytest.approx(vector()("ab") / 2)
    assert list(offers(halved, "enumerated")) == list(offers(vector(lambda y: covered(y) / 2), "enumerated"))
