"""`--epsilon0 fit`: the probes of one setting are held against every ε₀ at once.

A value is ruled out if a check rejects it. A correct program's own ε₀ is ruled out no more often than in
a plain audit. So the values that are left make a confidence interval, and if none is left the program
differs.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import TypeAlias

import numpy as np
from scipy.optimize import minimize_scalar

from dpsubmod_verify.audit.conformance.checks.chain import Chain, reference_chain
from dpsubmod_verify.audit.conformance.checks.examine import examine
from dpsubmod_verify.audit.conformance.checks.finding import Finding
from dpsubmod_verify.audit.conformance.fit.guarantee import epsilon_bought
from dpsubmod_verify.audit.conformance.probes.answers import Answers
from dpsubmod_verify.audit.conformance.probes.designs import LARGE_SCORES
from dpsubmod_verify.audit.conformance.probes.probe import Probe, Setting

Answered: TypeAlias = Mapping[Probe, Answers]

# A range of ε₀ that is not ruled out as a whole is halved, until its ends are this close.
RESOLUTION = 1.01


@dataclass(frozen=True, kw_only=True)
class Fit:
    """The program's ε₀ at one ε, δ, rank and number of rounds.

    Attributes:
        interval: Holds every ε₀ that the checks did not rule out; None if they ruled out all.
        reference: The ε₀ of our own implementation.
        buys: The ε that the two ends of the interval guarantee at this δ; None if the program differs.
    """

    epsilon: float
    delta: float
    rank: int
    rounds: int
    estimate: float
    interval: tuple[float, float] | None
    reference: float
    buys: tuple[float, float] | None

    @property
    def overspends(self) -> bool:
        """Whether even the lowest ε₀ that fits is too large for the ε that was asked for."""
        return self.buys is not None and self.buys[0] > self.epsilon

    @property
    def setting(self) -> Setting:
        return Setting(self.epsilon, self.delta, self.rank, self.rounds)


def fitted_range(setting: Setting) -> tuple[float, float]:
    """The ε₀ that count as correct. Beyond them the picks are as good as blind, or as good as noiseless."""
    return setting.epsilon / 1000, 8.0 * setting.rounds


def by_setting(answered: Answered) -> dict[Setting, Answered]:
    settings = dict.fromkeys(probe.setting for probe in answered)
    return {
        s: {probe: answers for probe, answers in answered.items() if probe.setting == s} for s in settings
    }


def fit_epsilon0(group: Answered, alpha: float, probes: int) -> tuple[Fit, list[Finding]]:
    """The fit to the probes of one setting, and what no ε₀ explains. `probes` share the rate `alpha`."""
    first = next(iter(group))
    interval = _interval(group, alpha, probes)
    estimate = first.epsilon0 * likeliest_factor(group, reference_chain)
    estimate = float(np.clip(estimate, *(interval or fitted_range(first.setting))))
    findings = [
        finding
        for probe, answers in group.items()
        for finding in examine(reference_chain(probe).at(estimate), answers, alpha, probes)
        # Given the picks, the rounding does not depend on ε₀.
        if interval is None or finding.stage == "rounding"
    ]
    low, high = (epsilon_bought(first.algorithm, first.setting, end) for end in interval or (estimate,) * 2)
    fit = Fit(
        **first.setting._asdict(),
        estimate=estimate,
        interval=interval,
        reference=first.setting.reference_epsilon0(first.algorithm),
        buys=(low, high),
    )
    return fit, findings


def likeliest_factor(answered: Answered, chain_of: Callable[[Probe], Chain]) -> float:
    """The factor on ε₀ that brings the chains' marginals nearest to those seen."""
    # An overflow would pull the estimate away from the value that fits everything else.
    seen = [
        (chain_of(probe), probe.runs, answers.selected.mean(axis=0))
        for probe, answers in answered.items()
        if probe.name != LARGE_SCORES or len(answered) == 1
    ]

    def distance(log_factor: float) -> float:
        # On the scale of arcsin √p, a frequency has the same variance whatever its p.
        total = 0.0
        for chain, runs, frequencies in seen:
            due = chain.at(chain.epsilon0 * math.exp(log_factor)).marginals.clip(0, 1)
            total += runs * float(np.sum((np.arcsin(due**0.5) - np.arcsin(frequencies**0.5)) ** 2))
        return total

    return math.exp(minimize_scalar(distance, bounds=(-4, 4), method="bounded", options={"xatol": 2e-3}).x)


def _interval(group: Answered, alpha: float, probes: int) -> tuple[float, float] | None:
    @cache
    def ruled_out(low: float, high: float) -> bool:
        return any(
            any(examine(reference_chain(probe).between(low, high), answers, alpha, probes, rounding=False))
            for probe, answers in group.items()
        )

    def outermost(low: float, high: float, upper: bool) -> float | None:
        if ruled_out(low, high):
            return None
        if high <= RESOLUTION * low:
            return high if upper else low
        middle = math.sqrt(low * high)
        outer, inner = ((middle, high), (low, middle)) if upper else ((low, middle), (middle, high))
        return outermost(*outer, upper) or outermost(*inner, upper)

    low, high = (outermost(*fitted_range(next(iter(group)).setting), upper) for upper in (False, True))
    return (low, high) if low and high else None
