"""From the answers to findings, and from findings to a line of the paper."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import dropwhile, takewhile

from dpsubmod_verify.audit.conformance.checks.chain import Chain, Rule, reference_chain
from dpsubmod_verify.audit.conformance.checks.examine import dependence, examine
from dpsubmod_verify.audit.conformance.checks.finding import STAGES, Finding
from dpsubmod_verify.audit.conformance.checks.sampled import simulate
from dpsubmod_verify.audit.conformance.diagnosis.suspects import (
    RESCALINGS,
    SAMPLERS,
    SUSPECTS,
    NoDummies,
    WithDummies,
)
from dpsubmod_verify.audit.conformance.fit.interval import (
    Answered,
    Fit,
    by_setting,
    fit_epsilon0,
    fitted_range,
    likeliest_factor,
)
from dpsubmod_verify.audit.conformance.probes.designs import LARGE_SCORES
from dpsubmod_verify.audit.conformance.probes.probe import Probe, Setting

# A fixed level, so that a suspect is judged alike whatever false-alarm rate the verdict has.
FIT_LEVEL = 1e-3
# Beyond this factor on ε₀ the best candidate nearly always wins, and the probes cannot measure it.
LARGEST_FACTOR = 3
SMALL_ERROR = 0.2
# The lines whose bugs can first show at each stage. A wrong y need not disturb the picks much.
_SEEN_AT = {"picks": {2, 8, 10, 11, 12}, "rounding": {12, 15}, "output": {2, 8, 10, 11, 12, 15}}


@dataclass(frozen=True)
class Explanation:
    """A change to the algorithm that the answers fit. It is a lead, and has no error bound."""

    lines: tuple[int, ...]
    description: str


OVERFLOW = Explanation(
    (11,), "only very large scores go wrong, as when exp overflows; subtract the largest from them all first"
)
_BLIND = Explanation(
    (2, 10),
    "the picks barely depend on the data, as when the gains are divided by m or the counts are ignored",
)
_MAY_PASS = Explanation(
    (8,), "a pick may choose nothing: give --algorithm measured-greedy or subsample-greedy, if it has dummies"
)
# The values of line 3's s that are tried. Above these, G is too near F for the general probes to tell.
_SAMPLES = sorted({round(2 ** (k / 2)) for k in range(27)})
_TRY_A_FIT = "--epsilon0 fit tests everything else, and says what guarantee that ε₀ buys"


def find_departures(answered: Answered, alpha: float, probes: int) -> tuple[list[Finding], list[Fit]]:
    """Every finding, the earliest stage and the simplest probe first, and the fits of ε₀ if they are due.

    `probes` share the rate `alpha`, whether or not they were answered.
    """
    # Every other test takes the runs to be independent, and would mislead if they are not.
    if findings := [found for item in answered.items() for found in dependence(*item, alpha, probes)]:
        return findings, []
    fits = []
    if any(probe.guess for probe in answered):
        for group in by_setting(answered).values():
            fit, unexplained = fit_epsilon0(group, alpha, probes)
            fits.append(fit)
            findings += unexplained
    else:
        for probe, answers in answered.items():
            findings += examine(reference_chain(probe), answers, alpha, probes)
    names = [probe.name for probe in answered]
    findings.sort(key=lambda finding: (STAGES.index(finding.stage), names.index(finding.probe)))
    return findings, [replace(fit, buys=None) if findings else fit for fit in fits]


def explain(
    answered: Answered, findings: Sequence[Finding], measure: Callable[[Setting], float]
) -> list[Explanation]:
    """The known bugs whose exact law passes the tests that the algorithm's law failed.

    `measure` asks the program for a rough value of its ε₀.
    """
    stage, failed = findings[0].stage, {finding.probe for finding in findings}
    if stage == "runs":
        return [Explanation((), "a seed is used again, or the runs are sorted or share their randomness")]
    first = next(iter(answered))
    one_round = {probe: answers for probe, answers in answered.items() if probe.rounds == 1}
    # G is F while there is one round, and the suspects' laws all use F.
    may_be_G = stage != "rounding" and not first.guess and failed.isdisjoint(p.name for p in one_round)
    if first.samples and may_be_G:
        return _of_samples(answered, failed)
    if first.samples and stage != "rounding":
        answered = one_round
    single = {p: a for p, a in answered.items() if p.rank == p.rounds == 1 and p.name != LARGE_SCORES}
    if failed == {LARGE_SCORES}:
        return [OVERFLOW] if single else []
    fitting, one_pick = first.guess is not None, _Evidence(single, stage)
    factors = {s: likeliest_factor(group, reference_chain) for s, group in by_setting(single).items()}
    # Beyond the range of a fit, nearly every suspect would look alike.
    if fitting and single and not failed.isdisjoint(probe.name for probe in single):
        probe = next(iter(single))
        if (epsilon0 := probe.epsilon0 * factors[probe.setting]) > fitted_range(probe.setting)[1]:
            return [_little_noise(probe.algorithm, probe.setting, epsilon0)]
        if all(one_pick.passes(reference_chain(probe), probe, 0) for probe in single):
            return [_BLIND]
    # The probes that failed go first, since they clear most suspects at once.
    evidence = _Evidence(dict(sorted(answered.items(), key=lambda item: item[0].name not in failed)), stage)
    matching = [
        _explanation(rule)
        for rule in SUSPECTS[first.algorithm]
        if not _SEEN_AT[stage].isdisjoint(rule.lines)
        and rule is not (WithDummies if first.dummies else NoDummies)
        and not (fitting and rule in RESCALINGS)
        and evidence.fits(rule, any_epsilon0=fitting)
    ]
    # A small error in ε₀ is easily taken for noise of a slightly different shape, so then both are named.
    far_off = any(abs(factor - 1) > SMALL_ERROR for factor in factors.values())
    if stage == "rounding" or not single or (matching and (fitting or far_off)):
        return matching
    if matching:
        return [*_rescaled(evidence, factors), *matching]
    # No G explains what the algorithm cannot do at all.
    if may_be_G and not any(f.impossible for f in findings) and (of_samples := _of_samples(answered, failed)):
        return of_samples
    if all(a.selected.any() and (a.selected == a.selected[0]).all() for a in answered.values()):
        return [Explanation((11,), "the runs never vary: there is no noise, or each starts from one seed")]
    # One bug can hide behind another, but a wrong sampler shows in a single pick whatever else is wrong.
    if not one_pick.fits(Rule, any_epsilon0=True):
        if first.monotone and any(not answers.selected.any(axis=1).all() for answers in single.values()):
            return [_MAY_PASS]
        # At rank 1, a sampler that never reaches its last candidate looks the same as having no dummy.
        dummies = NoDummies if first.dummies else WithDummies
        if first.measured and _Evidence(one_round, stage).fits(dummies, any_epsilon0=True):
            return [_explanation(dummies)]
        return [_explanation(rule) for rule in SAMPLERS if one_pick.fits(rule, any_epsilon0=True)]
    return _of_epsilon0(evidence, factors, measure, failed) or _of_rounds(evidence)


def lines_at_fault(findings: Sequence[Finding], explanations: Sequence[Explanation]) -> tuple[int, ...]:
    """The lines of the bugs that fit, or else those of the simplest probe that failed."""
    if explanations:
        return tuple(sorted({line for explanation in explanations for line in explanation.lines}))
    return findings[0].lines if findings else ()


@dataclass(frozen=True)
class _Evidence:
    """Answers against which to hold a changed algorithm, and the stage at which they first went wrong."""

    answered: Answered
    stage: str

    def fits(self, rule: type[Rule], *, any_epsilon0: bool) -> bool:
        chain_of = cache(lambda probe: reference_chain(probe) if rule is Rule else Chain(rule(probe)))
        for group in by_setting(self.answered).values():
            factor = likeliest_factor(group, chain_of) if any_epsilon0 else 1
            if not all(self.passes(chain_of(probe), probe, factor) for probe in group):
                return False
        return True

    def passes(self, chain: Chain, probe: Probe, factor: float) -> bool:
        scaled = chain if factor == 1 else chain.at(chain.epsilon0 * factor)
        # Wrong picks are explained on their own, so that a second bug in the rounding cannot hide them.
        return not any(
            self.stage != "picks" or found.stage == "picks"
            for found in examine(scaled, self.answered[probe], FIT_LEVEL, len(self.answered))
        )


def _explanation(rule: type[Rule]) -> Explanation:
    advice = f". If that is meant, {_TRY_A_FIT}" if rule in RESCALINGS else ""
    return Explanation(rule.lines, f"{rule.__doc__ or rule.__name__}{advice}")


def _of_epsilon0(
    evidence: _Evidence, factors: dict[Setting, float], measure: Callable[[Setting], float], failed: set[str]
) -> list[Explanation]:
    """For a program whose single picks are right at some ε₀, namely `factors` times ours."""
    first, setting = next(iter(evidence.answered)), next(iter(factors))
    if first.guess:
        return []
    if factors[setting] > LARGEST_FACTOR:
        little = _little_noise(first.algorithm, setting, measure(setting))
        return [little] if 11 in little.lines else [little, *_of_rounds(evidence)]
    if rescaled := _rescaled(evidence, factors):
        return rescaled
    miscalibrated = any(probe.lines == (2,) and probe.name in failed for probe in evidence.answered)
    if miscalibrated and evidence.fits(Rule, any_epsilon0=True):
        return [Explanation((2,), f"ε₀ follows another formula than ours; {_TRY_A_FIT}")]
    return []


def _of_samples(answered: Answered, failed: set[str]) -> list[Explanation]:
    """Whether the probes that failed fit the sampled G: with another s, or drawn afresh for each pick."""
    # The smallest probe is the quickest to simulate, and rules out most values of s.
    probes = sorted((p for p in answered if p.name in failed), key=lambda p: (p.rounds + 1) ** len(p.names))
    given = probes[0].samples
    with_exact_F = _Evidence({replace(probe, samples=None): answered[probe] for probe in probes}, "output")

    def fits(samples: int, afresh: bool) -> bool:
        for probe in probes:
            chain, answers = reference_chain(probe), answered[probe]
            simulated = simulate(chain, answers, samples, afresh=afresh)
            if any(examine(chain, answers, FIT_LEVEL, len(probes), rounding=False, simulated=simulated)):
                return False
        return True

    if given and fits(given, afresh=True):
        return [
            Explanation((3,), "G's vectors are drawn afresh for each pick, where one draw serves the run")
        ]
    if given and with_exact_F.fits(Rule, any_epsilon0=False):
        return [Explanation((3,), "the gains come from the exact F, or a much larger s: leave out --samples")]
    for afresh in (False, True):
        # The values that fit lie side by side, so the first that fails after them ends the search.
        tried = dropwhile(lambda result: not result[1], ((s, fits(s, afresh)) for s in _SAMPLES))
        if sizes := [s for s, _ in takewhile(lambda result: result[1], tried)]:
            words = f"the gains come from the sampled G with a small s, about {sizes[len(sizes) // 2]:,}"
            words += ", and drawn afresh for each pick" * afresh
            return [Explanation((3,), f"{words}: give --samples with the program's own s")]
    return []


def _of_rounds(evidence: _Evidence) -> list[Explanation]:
    """Whether what was audited as Algorithm 1 is private greedy."""
    several = {
        replace(probe, rounds=1): replace(answers, picks=None, misshapen=None)
        for probe, answers in evidence.answered.items()
        if probe.algorithm == "continuous-greedy" and probe.rounds > 1
    }
    if several and _Evidence(several, "output").fits(Rule, any_epsilon0=True):
        return [Explanation((5,), "there is one round whatever T is: add --algorithm private-greedy")]
    return []


def _little_noise(algorithm: str, setting: Setting, epsilon0: float) -> Explanation:
    """Far less noise than ours need not be too little: a single pick can afford an ε₀ of up to 2ε."""
    if epsilon0 > 4 * setting.epsilon:
        return Explanation((2, 11), "even one person all but decides a pick: ε₀ is far too large, or unused")
    return Explanation(
        (2,),
        f"a single pick has an ε₀ of roughly {epsilon0:.2g} at ε = {setting.epsilon:g}, where ours is "
        f"{setting.reference_epsilon0(algorithm):.2g}; {_TRY_A_FIT}",
    )


def _rescaled(evidence: _Evidence, factors: dict[Setting, float]) -> list[Explanation]:
    """`factors` are those of a single pick."""
    by_privacy = {(setting.epsilon, setting.delta): factor for setting, factor in factors.items()}
    if all(
        evidence.passes(reference_chain(probe), probe, by_privacy.get((probe.epsilon, probe.delta), 1))
        for probe in evidence.answered
    ):
        shown = (f"{_factor(factor)} at ε = {e:g}, δ = {d:g}" for (e, d), factor in by_privacy.items())
        return [Explanation((2,), f"ε₀ is off by a factor of {'; '.join(shown)}. {_TRY_A_FIT}")]
    return []


def _factor(factor: float) -> str:
    return f"about {factor:.2f}" if factor <= LARGEST_FACTOR else f"more than {LARGEST_FACTOR}"
