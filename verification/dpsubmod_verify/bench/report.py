"""What a benchmark run reports, and the report that ships with the package."""

import json
import os
import platform
from dataclasses import asdict, dataclass, field
from importlib.resources import files
from pathlib import Path
from typing import Any, Self

import numpy as np

from dpsubmod import InputError

FORMAT = "dpsubmod-bench/1"
TARGET_COLUMNS = ("case", "measured", "target", "verdict")
RACE_COLUMNS = ("case", "ours", "baseline", "standalone", "standalone / ours")
SPEED_UP = "speed-up, "
# The sweep multiplies one of these sizes at a time.
GROWTH = {"people": 10, "elements": 10, "rank": 4}
SWEEP_COLUMNS = ("function", "input", "usual", *(f"{name} × {factor}" for name, factor in GROWTH.items()))


@dataclass(frozen=True)
class Measurement:
    """One figure, with its target if it has one.

    Attributes:
        id: A name that stays the same from run to run.
        unit: "×" for a ratio, "s", "GB", or "λ" for an error in a gain.
        details: The raw figures behind `value`.
    """

    id: str
    case: str
    value: float
    unit: str
    at_least: float | None = None
    at_most: float | None = None
    details: dict[str, float] = field(default_factory=dict)

    @property
    def met(self) -> bool | None:
        """Whether the target is met, or None if there is none."""
        if self.at_least is not None:
            return self.value >= self.at_least
        return None if self.at_most is None else self.value <= self.at_most

    def cells(self) -> list[str]:
        """The case, the figure, the target and the verdict, as text."""
        unit = self.unit if self.unit == "×" else f" {self.unit}"
        limits = [("≥", self.at_least), ("≤", self.at_most)]
        target = "".join(f"{sign} {limit:g}{unit}" for sign, limit in limits if limit is not None)
        figure = format(self.value, ".1e" if self.unit == "λ" else ",.0f" if self.value >= 99.95 else "#.3g")
        return [self.case, figure + unit, target, {True: "met", False: "MISSED", None: ""}[self.met]]

    def growth(self, name: str) -> float | None:
        """In a sweep, the factor by which the time grew with one size, or None if that was refused."""
        larger = self.details.get(f"{name}_seconds")
        return None if larger is None else larger / self.value

    def sweep_cells(self) -> list[str]:
        """A measurement of a sweep, as text under `SWEEP_COLUMNS`."""
        factors = ("refused" if factor is None else f"{factor:,.1f}×" for factor in map(self.growth, GROWTH))
        return [*self.id.split(" / "), f"{1000 * self.value:,.2f} ms", *factors]


@dataclass(frozen=True)
class Report:
    """The measurements of one run, and where they were made.

    Attributes:
        command: The command line that repeats the run, or "" for one made from Python.
    """

    machine: str
    pickups: str
    full: bool
    measurements: list[Measurement]
    command: str = ""

    def __getitem__(self, id: str) -> Measurement:
        return {measurement.id: measurement for measurement in self.measurements}[id]

    def verdict(self) -> str:
        """How many targets are met, and a line for each that is missed."""
        verdicts = [row for row in self.measurements if row.met is not None]
        missed = [f"Missed: {row.case}." for row in verdicts if not row.met]
        return "\n".join([f"{len(verdicts) - len(missed)} of {len(verdicts)} targets are met.", *missed])

    def race_rows(self) -> list[list[str]]:
        """The times behind each speed-up, as text under `RACE_COLUMNS`."""
        rows = []
        for race in (row for row in self.measurements if row.case.startswith(SPEED_UP)):
            times = [race.details[key] for key in ("seconds", "baseline_seconds", "standalone_seconds")]
            shown = [f"{1000 * time:,.1f} ms" for time in times]
            rows.append([race.case.removeprefix(SPEED_UP), *shown, f"{times[2] / times[0]:#.3g}×"])
        return rows

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        rows = [asdict(measurement) | {"met": measurement.met} for measurement in self.measurements]
        return {"format": FORMAT, **asdict(self), "measurements": rows}

    @classmethod
    def from_json(cls, document: dict[str, Any]) -> Self:
        """The reverse of `to_json`."""
        if document.get("format") != FORMAT:
            raise InputError(f"a benchmark report must have the format {FORMAT!r}")
        rows = [Measurement(**{k: row[k] for k in row if k != "met"}) for row in document["measurements"]]
        return cls(document["machine"], document["pickups"], document["full"], rows, document["command"])


def stored_report(name: str = "results") -> Report:
    """A run whose figures the book shows: "results" for the full one, or "sweep"."""
    return Report.from_json(json.loads((files(__package__) / f"{name}.json").read_text(encoding="utf-8")))


def describe_machine() -> str:
    """The processor and the software, and nothing that names the computer or its owner."""
    software = f"{platform.system()}, Python {platform.python_version()}, NumPy {np.__version__}"
    return f"{_processor()}, {os.cpu_count()} logical cores, {software}"


def _processor() -> str:
    linux = Path("/proc/cpuinfo")
    lines = linux.read_text(encoding="utf-8").splitlines() if linux.exists() else []
    models = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(models, platform.processor() or platform.machine())
