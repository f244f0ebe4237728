"""Many audits of each program, at the default settings."""

import hashlib
import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from dpsubmod_verify.audit.conformance.diagnosis.explain import find_departures
from dpsubmod_verify.audit.conformance.plan import DEFAULT_RUNS, Plan, make_plan
from dpsubmod_verify.audit.conformance.probes.answers import ask_all
from dpsubmod_verify.audit.conformance.probes.probe import CONTINUOUS, Probe
from dpsubmod_verify.audit.conformance.run import DEFAULT_FALSE_ALARM_RATE, audit
from dpsubmod_verify.audit.power.bugs import BUGS
from dpsubmod_verify.audit.power.program import CORRECT, Program, Solver
from dpsubmod_verify.audit.protocol.asking import Asker, Progress
from dpsubmod_verify.audit.protocol.messages import Json

FORMAT = "dpsubmod-audit-power/1"
# No affordable number of audits can tell a rate of 0.001 from 0, so looser rates are tried as well.
RATES = (DEFAULT_FALSE_ALARM_RATE, 0.01, 0.1, 0.5)
MODES = ("with_picks", "without_picks")


def measure(audits: int, progress: Progress) -> Json:
    """Audit each program this many times for each algorithm. Every audit has seeds of its own."""
    rows: list[Json] = []
    solvers: list[type[Solver]] = [*CORRECT, *BUGS]
    for algorithm in CONTINUOUS:
        trials = [Trials(solver, algorithm) for solver in solvers if algorithm in solver.algorithms]
        for seed in range(audits):
            plan = make_plan(algorithm, seed=seed)
            for k, trial in enumerate(trials):
                trial.add(plan, seed * len(trials) + k)
            progress(CONTINUOUS.index(algorithm) * audits + seed + 1, len(CONTINUOUS) * audits)
        rows += [trial.row() for trial in trials]
    return {
        "format": FORMAT,
        "command": f"python -m dpsubmod_verify.audit.power --audits {audits}",
        "audits": audits,
        "runs": DEFAULT_RUNS,
        "probes": fingerprint(),
        "correct": [row for row in rows if "accused" in row],
        "broken": [row for row in rows if "caught" in row],
    }


def fingerprint() -> str:
    """Changes whenever the probes do, which makes a measurement out of date."""
    requests = [probe.request(probe.runs) for name in CONTINUOUS for probe in make_plan(name).probes]
    return hashlib.sha256(json.dumps(requests).encode()).hexdigest()[:16]


class Trials:
    """The verdicts on one program. The same runs are judged with their picks and without."""

    def __init__(self, solver: type[Solver], algorithm: str) -> None:
        self._solver, self._algorithm = solver, algorithm
        self._rates = RATES if solver in CORRECT else RATES[:1]
        self.failures: Counter[tuple[str, float]] = Counter()
        self._catches: Counter[str] = Counter()

    def add(self, plan: Plan, seed: int) -> None:
        """One failed probe settles a verdict, so the likeliest go first and the rest are then skipped."""
        failed: set[tuple[str, float]] = set()
        ask = Asker(Program(self._solver, seed))
        for probe in sorted(plan.probes, key=lambda probe: (-self._catches[probe.name], probe.runs)):
            failed.update(self._failures_on(probe, ask, len(plan.probes)))
            if len(failed) == len(MODES) * len(self._rates):
                self._catches[probe.name] += 1
                break
        self.failures.update(failed)

    def _failures_on(self, probe: Probe, ask: Asker, probes: int) -> Iterator[tuple[str, float]]:
        answers = ask_all(ask, [probe])[0][probe]
        for mode, shown in zip(MODES, (answers, replace(answers, picks=None, misshapen=None)), strict=True):
            for rate in reversed(self._rates):
                if not find_departures({probe: shown}, rate, probes)[0]:
                    break
                yield mode, rate

    def row(self) -> Json:
        row: dict[str, Any] = {"program": self._solver.__doc__, "algorithm": self._algorithm}
        if self._solver in CORRECT:
            return row | {"accused": {m: {str(r): self.failures[m, r] for r in RATES} for m in MODES}}
        report = audit(Program(self._solver, 0), algorithm=self._algorithm, timeout=None)
        return row | {
            "caught": {mode: self.failures[mode, RATES[0]] for mode in MODES},
            "lines": list(self._solver.lines),
            "one_report": {"verdict": report.verdict, "lines": list(report.lines)},
        }
