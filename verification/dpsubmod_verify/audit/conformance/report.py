"""What an audit found, as data and in words."""

import json
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field, replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

from dpsubmod_verify.audit.conformance.checks.finding import Finding
from dpsubmod_verify.audit.conformance.diagnosis.explain import Explanation
from dpsubmod_verify.audit.conformance.fit.guarantee import formulas_within
from dpsubmod_verify.audit.conformance.fit.interval import Fit
from dpsubmod_verify.audit.conformance.probes.probe import CONTINUOUS, MONOTONE
from dpsubmod_verify.audit.leaks.witness import LeakWitness
from dpsubmod_verify.audit.protocol.messages import Json

LINES = {
    2: "ε₀",
    3: "the samples",
    5: "the rounds",
    7: "the picks of a round",
    8: "the candidates",
    10: "the gains",
    11: "the exponential mechanism",
    12: "the update of y",
    15: "the rounding",
}
_NAMES = {
    "continuous-greedy": "Algorithm 1",
    "measured-greedy": "Algorithm 2 with dummies",
    "private-greedy": "private greedy",
    "subsample-greedy": "subsample greedy",
}
_ERRATUM = (
    "The dummies are our repair: the paper prints Algorithm 2 without them. See the erratum "
    '"Algorithm 2 must be able to pass" in book/beyond/errata.md (claim erratum-dummies).'
)
_HEADLINES = {
    "passed": "PASSED: no difference from {name} was found",
    "differs": "DIFFERS from {name}",
    "overspends": "OVERSPENDS: the program is {name}, but that ε₀ is too large for the ε it was given",
    "breaks-privacy": "BREAKS PRIVACY: the program is not {name}, and breaks the (ε, δ) it was given",
    "no-answer": "NO ANSWER: the audit of {name} could not finish",
}
_FINDINGS_SHOWN = 4


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """How one probe ended: "passed", "differs", or "no-answer" with the `error` that the program made."""

    probe: str
    purpose: str
    people: int
    runs: int
    verdict: str
    error: str | None


@dataclass(frozen=True, kw_only=True)
class Report:
    """The outcome of an audit. `print(report)` gives it in words.

    Attributes:
        verdict: "passed", "differs", "overspends", "breaks-privacy" or "no-answer".
        false_alarm_rate: At most this is the chance that a correct program does not pass, and that a
            private program is said to break privacy.
        runs: How many runs the program made, those of the search for a leak included.
        dummies: False if Algorithm 2 was audited as printed.
        samples: Line 3's s, if the program was audited with G.
        picks: Whether the replies had picks.
        lines: The lines of the paper to look at; empty if the answers do not tell.
        findings: What was seen that the algorithm would not do, the most telling first.
        explanations: Known bugs that the answers fit.
        probes: How each probe ended.
        epsilon0: If it was fitted, its value at each ε, δ, rank and number of rounds.
        breach: The evidence for "breaks-privacy".
        error: What went wrong with the program itself, if something did.
        untested: What this audit could not look at.
        failure: A JSON object that `replay_failure` reruns; None after a pass.
    """

    verdict: str
    algorithm: str
    false_alarm_rate: float
    runs: int
    dummies: bool = True
    samples: int | None = None
    picks: bool = False
    lines: tuple[int, ...] = ()
    findings: Sequence[Finding] = ()
    explanations: Sequence[Explanation] = ()
    probes: Sequence[Outcome] = ()
    epsilon0: Sequence[Fit] = ()
    breach: LeakWitness | None = None
    error: str | None = None
    untested: Sequence[str] = ()
    failure: Json | None = field(default=None, repr=False)

    @property
    def passed(self) -> bool:
        return self.verdict == "passed"

    def __bool__(self) -> bool:
        """So that `assert audit(...)` cannot pass by mistake."""
        return self.passed

    def to_json(self) -> Json:
        """The attributes, and "passed", as one JSON object."""
        own = json.loads(json.dumps(asdict(replace(self, breach=None))))
        return {"passed": self.passed, **own, "breach": self.breach and self.breach.to_json()}

    def __str__(self) -> str:
        return "\n".join(self.text())

    def text(self) -> Iterator[str]:
        """The report in words, a line at a time."""
        name = _NAMES[self.algorithm] if self.dummies else "Algorithm 2 as printed"
        name += f" with G at s = {self.samples:,}" if self.samples else ""
        name += " at a fitted ε₀" * bool(self.epsilon0)
        yield _HEADLINES[self.verdict].format(name=name) + "."
        if over := [fit for fit in self.epsilon0 if fit.overspends]:
            settings = f"{len(over)} of {len(self.epsilon0)} settings"
            yield f"In {settings}, no accounting that we know of buys the ε that was asked for."
            yield "To look for neighbours that show a leak, use dpsubmod-verify leaks."
        if self.error:
            yield from self.error.splitlines()
        yield from self._leads()
        if self.findings:
            yield from self._findings()
        if self.breach:
            yield ""
            yield f"Two neighbours, at ε = {self.breach.claim.epsilon:g}, δ = {self.breach.claim.delta:g}:"
            yield from self.breach.text()
            yield self.breach.conclusion()
        elif self.verdict == "differs":
            yield ""
            yield "No breach of (ε, δ) was shown. The search was short; try dpsubmod-verify leaks."
        if len(self.probes) > 1 and any(outcome.verdict != "passed" for outcome in self.probes):
            yield from self._probes()
        if self.epsilon0:
            yield from self._fits()
        if any(outcome.runs for outcome in self.probes):
            yield ""
            yield (
                f"{self.runs:,} runs, {'with' if self.picks else 'without'} picks. A correct program fails "
                f"with probability at most {self.false_alarm_rate:g}."
                + (" A pass is evidence, not proof." if self.passed else "")
            )
            if self.untested:
                yield "Not tested:"
                yield from (f"  {gap}" for gap in self.untested)

    def _leads(self) -> Iterator[str]:
        if self.lines:
            numbered = self.algorithm in CONTINUOUS
            parts = (f"line {line} ({LINES[line]})" if numbered else LINES[line] for line in self.lines)
            yield f"Look at {' and '.join(parts)}."
        elif self.findings and not self.picks and not self.explanations:
            yield 'Add "picks" to the replies, and the audit can say where to look.'
        for explanation in self.explanations:
            yield f"The answers fit this: {explanation.description}."
        if self.findings and self.algorithm == "measured-greedy" and self.dummies:
            yield _ERRATUM

    def _probes(self) -> Iterator[str]:
        yield ""
        for verdict, heading in (("differs", "Differ"), ("no-answer", "No answer"), ("passed", "Passed")):
            if names := [outcome.probe for outcome in self.probes if outcome.verdict == verdict]:
                line = f"{heading} ({len(names)} of {len(self.probes)} probes): {', '.join(names)}"
                yield from textwrap.wrap(line, 90, subsequent_indent="  ", break_on_hyphens=False)

    def _fits(self) -> Iterator[str]:
        yield ""
        yield f"The program's ε₀. The intervals all hold with confidence {1 - self.false_alarm_rate:.12g}."
        row = "  {:<5}{:<7}{:<3}{:<3}{:<10}{:<21}{:<10}{}".format
        yield row("ε", "δ", "r", "T", "ε₀", "interval", "ours", "buys ε")
        for fit in sorted(self.epsilon0, key=lambda fit: fit.setting):
            asked = (f"{number:g}" for number in fit.setting)
            values = f"{fit.estimate:.3g}", _span(fit.interval, "none fits"), f"{fit.reference:.3g}"
            yield row(*asked, *values, _span(fit.buys, "-"))
        if self.findings:
            yield "The program differs in more than its ε₀, so no guarantee follows."
            return
        who = "monotone" if self.algorithm in MONOTONE else "submodular"
        yield f"The last column is the guarantee at that δ, for one {who} agent added or removed."
        intervals = {fit.setting: fit.interval for fit in self.epsilon0 if fit.interval}
        if formulas := formulas_within(self.algorithm, intervals):
            yield f"Formulas for ε₀ that lie in every interval: {'; '.join(formulas)}."

    def _findings(self) -> Iterator[str]:
        yield ""
        for finding in self.findings[:_FINDINGS_SHOWN]:
            yield f"  {finding.probe}: {finding.message}"
        if (more := len(self.findings) - _FINDINGS_SHOWN) > 0:
            yield f"  and {more} more"


def _span(ends: tuple[float, float] | None, otherwise: str) -> str:
    """Three digits of each end, rounded outwards."""
    if ends is None:
        return otherwise
    low, high = (
        Context(3, way).create_decimal(end)
        for way, end in zip((ROUND_FLOOR, ROUND_CEILING), ends, strict=True)
    )
    return f"{low.normalize():f} to {high.normalize():f}"
