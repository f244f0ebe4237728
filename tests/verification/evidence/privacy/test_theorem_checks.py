import math

import numpy as np
import pytest

from dpsubmod import Coverage, SetFunctions, UniformMatroid
from dpsubmod.privacy import curve
from dpsubmod_verify.claims.paper.theorem_3 import THEOREM
from dpsubmod_verify.evidence.privacy.lone_agent import LoneAgent, Opponent
from dpsubmod_verify.evidence.privacy.theorem_checks import (
    against_the_curve,
    epsilon_lower_bound,
    replaced_against_the_curve,
)
from dpsubmod_verify.law import exact_law, one_way_delta
from dpsubmod_verify.law.privacy_loss import one_way_epsilon

SMALL = LoneAgent(n=6, rank=3, covering=2)


@pytest.mark.parametrize("algorithm", ["continuous-greedy", "measured-greedy"])
def test_lumping_the_lone_agents_paths_loses_nothing(algorithm):
    options = {"epsilon0": 1.5, "algorithm": algorithm, "rounds": 1, "dummies": False, "rounding": False}
    A, B = (
        exact_law(Coverage([[0, 1]], elements=6, counts=[count]), UniformMatroid(6, 3), **options).picks
        for count in (0, 1)
    )
    lumped_a, lumped_b = SMALL.laws(1.5, algorithm)
    for epsilon in (0, 0.2, 0.9):
        assert one_way_delta(lumped_a, lumped_b, epsilon) == pytest.approx(one_way_delta(A, B, epsilon))
        assert one_way_delta(lumped_b, lumped_a, epsilon) == pytest.approx(one_way_delta(B, A, epsilon))


@pytest.mark.parametrize(
    ("algorithm", "opposed"),
    [("continuous-greedy", lambda S: bool(S - {0})), ("measured-greedy", lambda S: 0 not in S)],
)
def test_lumping_the_opponents_paths_loses_nothing(algorithm, opposed):
    options = {"epsilon0": 1.0, "algorithm": algorithm, "rounds": 1, "dummies": False, "rounding": False}
    f = SetFunctions([lambda S: 0 in S, opposed], elements=5, monotone=False)
    A, B = (exact_law(f.with_counts(c), UniformMatroid(5, 3), **options).picks for c in ([2, 1], [3, 0]))
    lumped_a, lumped_b = Opponent(n=5, rank=3, favour=math.e).laws(1.0, algorithm)
    for epsilon in (0, 0.2, 0.9):
        assert one_way_delta(lumped_a, lumped_b, epsilon) == pytest.approx(one_way_delta(A, B, epsilon))
        assert one_way_delta(lumped_b, lumped_a, epsilon) == pytest.approx(one_way_delta(B, A, epsilon))


def test_the_check_for_a_replaced_agent_notices_budgets_that_ignore_replacement(monkeypatch):
    budgets = curve.budgets
    monkeypatch.setattr(curve, "budgets", lambda monotone, replace: budgets(monotone=monotone, replace=False))
    assert not replaced_against_the_curve(THEOREM, deep=False).holds


def test_the_near_check_notices_a_twentieth_more_epsilon0(monkeypatch):
    laws = LoneAgent.laws
    monkeypatch.setattr(LoneAgent, "laws", lambda self, epsilon0, name: laws(self, 1.05 * epsilon0, name))
    assert not against_the_curve(THEOREM).holds


def test_exact_epsilon_by_hand():
    A, B = {0: 0.75, 1: 0.25}, {0: 0.25, 1: 0.75}
    assert one_way_epsilon(A, B, 0.25) == pytest.approx(math.log(2))
    assert one_way_epsilon(A, B, 0.5) == 0


def test_the_sampled_bound_lies_just_below_the_exact_epsilon():
    """False alarms: 1e-6 for the upper comparison, and fewer for the lower."""
    losses = SMALL.sampled_losses(1.5, "continuous-greedy", 1, 500)
    exact = one_way_epsilon(*SMALL.laws(1.5), 0.01)
    assert 0.8 * exact < epsilon_lower_bound(losses, 0.01, 1e-6) <= exact


def test_the_sampled_bound_keeps_its_confidence():
    """It may err in 20% of trials, so 40 errors in 100 have a chance below 1e-5."""
    random, A, B = np.random.default_rng(6), {0: 0.1, 1: 0.9}, {0: 0.01, 1: 0.99}
    losses = [math.log(A[outcome] / B[outcome]) for outcome in A]
    bounds = [epsilon_lower_bound(random.choice(losses, 50, p=[0.1, 0.9]), 0.02, 0.2) for _ in range(100)]
    assert max(bounds) > 0
    assert sum(bound > one_way_epsilon(A, B, 0.02) for bound in bounds) < 40
