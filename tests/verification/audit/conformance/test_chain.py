"""The audit's Markov chain is the law of the real algorithm bodies."""

import numpy as np
import pytest

from dpsubmod_verify.audit.conformance.checks.chain import Chain, Rule
from dpsubmod_verify.audit.conformance.checks.tails import SLACK
from dpsubmod_verify.audit.conformance.diagnosis.suspects import StaleGains
from dpsubmod_verify.audit.conformance.plan import make_plan
from dpsubmod_verify.audit.conformance.probes.probe import ALGORITHMS
from dpsubmod_verify.law import exact_law

# These have tens of thousands of paths or more, and no feature that the others lack.
TOO_MANY_PATHS = {
    "continuous-greedy": {"three-bases"},
    "measured-greedy": {"carry", "three-bases", "partition", "graphic"},
}


def largest_difference(chain):
    probe = chain.probe
    law = exact_law(
        probe.problem.objective,
        probe.problem.matroid,
        epsilon0=probe.epsilon0,
        algorithm=probe.algorithm,
        rounds=probe.rounds,
        dummies=probe.dummies,
        rounding=False,
    )
    position = {name: u for u, name in enumerate([*probe.names, None])}
    paths = np.array([[position[u] for base in picks for u in base] for picks in law.picks])
    rows, chances = np.zeros(len(paths), dtype=int), np.ones(len(paths))
    for step, picks in zip(chain.steps, paths.T, strict=True):
        chances, rows = chances * step.chances[rows, picks], step.successors[rows, picks]
    return max(
        abs(chances - list(law.picks.values())).max(),
        abs(chain.marginals - [law.expected_point[u] for u in probe.names]).max(),
        abs(chain.ends @ chain.extensions / law.expected_extension - 1),
    )


@pytest.mark.parametrize("algorithm", ALGORITHMS[:3])
@pytest.mark.slow
def test_the_chain_agrees_with_the_exact_law_well_within_the_slack(algorithm):
    for probe in make_plan(algorithm).probes:
        if probe.name not in TOO_MANY_PATHS.get(algorithm, ()):
            assert largest_difference(Chain(Rule(probe))) < SLACK / 10, probe.name


def named(name, algorithm, **arguments):
    (probe,) = (probe for probe in make_plan(algorithm, **arguments).probes if probe.name == name)
    return probe


def test_so_it_does_without_dummies():
    probe = named("directed_cut", "measured-greedy", dummies=False)
    assert largest_difference(Chain(Rule(probe))) < SLACK / 10


@pytest.mark.parametrize("name", ["ladder", "gauge-1-r2-T1", "directed_cut"])
def test_so_it_does_for_subsample_greedy_with_padding_and_without(name):
    probe = named(name, "subsample-greedy")
    law = exact_law(
        probe.problem.objective, probe.problem.matroid, epsilon0=probe.epsilon0, algorithm=probe.algorithm
    )
    chain = Chain(Rule(probe))
    sets = [frozenset(np.array(probe.names)[point > 0]) for point in chain.points]
    assert dict(zip(sets, chain.ends, strict=True)) == pytest.approx(law.outputs, abs=SLACK / 10)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("stretch", [1.01, 30])
def test_a_range_of_epsilon0_is_bounded_from_below_at_every_value_in_it(algorithm, stretch):
    for name in ("overlap", "large-scores", "facility_location"):
        chain = Chain(Rule(named(name, algorithm)))
        least = chain.between(chain.epsilon0, stretch * chain.epsilon0)
        assert stretch > 2 or least.ends.sum() > 0.9
        for factor in np.geomspace(1, stretch, 5):
            for below, step in zip(least.steps, chain.at(factor * chain.epsilon0).steps, strict=True):
                assert (below.chances <= step.chances + SLACK / 10).all()
        assert (least.ends > chain.at(chain.epsilon0 / 2).ends + SLACK).any() or stretch > 2


def test_a_wrong_rule_does_not_agree():
    probe = named("overlap", "continuous-greedy")
    assert largest_difference(Chain(StaleGains(probe))) > 0.01


def test_the_rounds_compose_to_the_law_of_the_end():
    chain = Chain(Rule(named("carry", "measured-greedy")))
    assert (chain.round_chances(0) @ chain.round_chances(1))[0] == pytest.approx(chain.ends)
