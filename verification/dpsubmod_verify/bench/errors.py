"""What rounding does to a gain: in a private run's whole numbers, and in the floats of any other run."""

from collections.abc import Mapping
from fractions import Fraction
from functools import partial
from random import Random

from dpsubmod import FacilityLocation, Objective
from dpsubmod.elements import Element
from dpsubmod.extensions import Extension, Point
from dpsubmod.privacy.curve import budgets
from dpsubmod.runs.gains import Gains
from dpsubmod.scores import FastSampledExtension, Scores, scores_of
from dpsubmod_verify.bench.agreement import OtherGains, worst_difference
from dpsubmod_verify.bench.precise import precise_gains, precise_sampled_gains
from dpsubmod_verify.bench.report import Measurement
from dpsubmod_verify.bench.workload import RANK, ROUNDS, distinct_sites, sparse_objective, values_for
from dpsubmod_verify.experiments.pickups import Pickups


def closed_form_errors(pickups: Pickups, *, agents: int, rounds: int, every: int) -> list[Measurement]:
    """The worst error in a gain of each closed form, over one run."""
    objectives = {
        "facility location": FacilityLocation(values_for(pickups, distinct_sites(), agents)),
        "coverage": sparse_objective("coverage", agents, 100),
        "cut": sparse_objective("cut", agents, 100),
    }
    return [
        row
        for name, f in objectives.items()
        for row in _errors(name, f, Gains("closed-form"), partial(precise_gains, f), rounds, every)
    ]


def sampled_error(pickups: Pickups, *, agents: int, samples: int, every: int) -> list[Measurement]:
    """The same for G on facility location."""
    f = FacilityLocation(values_for(pickups, distinct_sites(), agents))
    precise = partial(
        precise_sampled_gains, f, FastSampledExtension.drawn(f, samples, Random(0)).vectors.tolist()
    )
    return _errors("sampled", f, Gains("sampled", samples), precise, ROUNDS, every)


def _errors(
    name: str, f: Objective, gains: Gains, precise: OtherGains, rounds: int, every: int
) -> list[Measurement]:
    agents, picks = len(f.counts), RANK * rounds
    scores = scores_of(f, *gains, budgets(monotone=f.monotone, replace=False), Random(0))
    arithmetics: Mapping[tuple[str, str], Extension] = {
        ("whole-error", "whole numbers"): _Unsealed(scores),
        ("error", "floats"): gains.extension(f, Random(0)),
    }
    return [
        Measurement(
            f"{prefix}-{name.replace(' ', '-')}-{picks}",
            f"error in {arithmetic}, {name}, m = {agents:,}, {picks:,} picks",
            worst_difference(f, ours, precise, rounds=rounds, every=every),
            "λ",
            details={"agents": agents, "picks": picks},
        )
        for (prefix, arithmetic), ours in arithmetics.items()
    ]


class _Unsealed(Extension):
    """A private run's whole-number scores, which the gate shows to nobody, as plain gains."""

    def __init__(self, scores: Scores) -> None:
        super().__init__(scores.unit)
        self._scores, self._last = scores, dict[Element, Fraction | float]()

    def value(self, y: Point) -> float:
        raise NotImplementedError("scores have gains alone")

    def gains(self, y: Point, steps: Point) -> dict[Element, float]:
        for picked in [u for u, height in self._last.items() if y[u] != height]:
            self._scores.charge(picked)
        self._last = dict(y)
        return dict(self._scores.offer(y, steps))
