"""A rough value of a program's ε₀, from a few hundred runs.

It only sizes the probes, which show nothing if the best candidate always wins or is never favoured.
No error bound rests on it.
"""

import math
from collections.abc import Iterable
from random import Random

import numpy as np

from dpsubmod_verify.audit.conformance.checks.chain import reference_chain
from dpsubmod_verify.audit.conformance.fit.interval import fitted_range
from dpsubmod_verify.audit.conformance.plan import Plan
from dpsubmod_verify.audit.conformance.probes.answers import Answers, ask_all
from dpsubmod_verify.audit.conformance.probes.designs import GAUGE_WEIGHT, gauge_design
from dpsubmod_verify.audit.conformance.probes.probe import Probe, Setting
from dpsubmod_verify.audit.protocol.asking import Asker

RUNS, MOST_TRIES = 300, 6
# The exponents ε₀·w/2 that so few runs can tell apart.
_EXPONENTS = GAUGE_WEIGHT * np.geomspace(1 / 8, 3, 12)
_CLOSE_ENOUGH = math.log(1.75)


def gauge(ask: Asker, plan: Plan, settings: Iterable[Setting]) -> dict[Setting, float]:
    """Start with a few people, and change their number until the picks are neither blind nor certain."""
    guesses = {setting: setting.epsilon for setting in settings}
    unsettled = list(guesses)
    for _ in range(MOST_TRIES):
        probes = [plan.probe(gauge_design(s), RUNS, Random(0), guesses[s]) for s in unsettled]
        unsettled = []
        for probe, answers in ask_all(ask, probes)[0].items():
            guesses[probe.setting] = guess = _reading(probe, answers)
            if abs(math.log(guess / probe.epsilon0)) > _CLOSE_ENOUGH:
                unsettled.append(probe.setting)
    return guesses


def _reading(probe: Probe, answers: Answers) -> float:
    """The ε₀ at which the set holds as many wanted elements, on average, as it did."""
    wanted = np.array(probe.names) != "Z"
    epsilon0s = _EXPONENTS * 2 * probe.rounds / max(probe.problem.objective.counts)
    means = [reference_chain(probe).at(epsilon0).marginals[wanted].sum() for epsilon0 in epsilon0s]
    seen = answers.selected[:, wanted].sum(axis=1).mean()
    return float(np.clip(np.interp(seen, means, epsilon0s), *fitted_range(probe.setting)))
