"""An exact search from start to finish: the survey, the claimed ε, and then the others."""

import time
from collections.abc import Iterable, Sequence
from dataclasses import replace
from random import Random

from dpsubmod import InputError
from dpsubmod_verify.audit.leaks.designs import Reach
from dpsubmod_verify.audit.leaks.exact.generator import NotReplayable
from dpsubmod_verify.audit.leaks.exact.measure import Measurement
from dpsubmod_verify.audit.leaks.pairs import Pair
from dpsubmod_verify.audit.leaks.report import LeakReport, at_another_epsilon
from dpsubmod_verify.audit.leaks.sampling import Sampler
from dpsubmod_verify.audit.leaks.survey import Survey
from dpsubmod_verify.audit.protocol.asking import Program
from dpsubmod_verify.audit.protocol.function import Function


def search_exactly(
    function: Program,
    sampler: Sampler,
    inputs: Reach | Sequence[Pair],
    other_epsilons: Iterable[float],
    random: Random,
    timeout: float,
) -> LeakReport:
    """The exact report at the claimed ε, unless there is a leak at another. Raises `NotReplayable`."""
    if not isinstance(function, Function):
        raise InputError(
            "only the draws of a Python function can be replayed: give --function, or a Function"
        )
    if "rng" not in function.keywords:
        raise NotReplayable("has no parameter named rng")
    deadline, limits = time.monotonic() + sampler.seconds, []
    if isinstance(inputs, Reach):
        if not (reach := (survey := Survey(sampler, inputs)).reach) or survey.refused:
            raise NotReplayable("failed on a plain input")
        inputs, limits = reach, survey.limits

    def at(epsilon: float) -> LeakReport:
        claim, seconds = replace(sampler.claim, epsilon=epsilon), max(deadline - time.monotonic(), 0)
        measurement = Measurement(function, claim, sampler.most_runs, seconds, timeout)
        if isinstance(inputs, Reach):
            return measurement.search(inputs, random, briefly=epsilon != sampler.claim.epsilon)
        return measurement.among(inputs)

    report = at(sampler.claim.epsilon)
    notes = [*report.notes, *limits]
    for epsilon in other_epsilons if report.passed else ():
        try:
            other = at(epsilon)
        except NotReplayable as why:
            notes.append(f"ε = {epsilon:g} was not measured, since there the function {why}.")
            continue
        if other.witness:
            return at_another_epsilon(report, other)
        if other.error:
            return replace(report, verdict=other.verdict, error=other.error, notes=notes)
        notes.append(f"Asked for ε = {epsilon:g}, it lost up to {other.epsilon_at_least:.3g} on fewer pairs.")
    return replace(report, notes=notes)
