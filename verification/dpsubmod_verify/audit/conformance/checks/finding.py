"""What a check saw."""

from dataclasses import dataclass

# From the most telling to the least.
STAGES = ("runs", "picks", "rounding", "output")


@dataclass(frozen=True)
class Finding:
    """Something that the algorithm would not do.

    Attributes:
        probe: The name of the probe.
        stage: "runs" (they are not independent), "picks", "rounding" (the set, given the picks) or
            "output" (the set alone).
        message: What was seen, and what was due.
        p_value: In a report it is corrected for every test of the audit. 0 for what is impossible.
        lines: The lines that this finding alone points to.
    """

    probe: str
    stage: str
    message: str
    p_value: float
    lines: tuple[int, ...] = ()

    @property
    def impossible(self) -> bool:
        """Whether a pick was no candidate, or the picks were not T rounds of r."""
        return self.p_value == 0 and self.lines in ((8,), (5, 7))


def share(count: int, total: int, what: str) -> str:
    """Such as "5 of 20 runs (25.0%)"."""
    return f"{count:,} of {total:,} {what} ({count / total:.1%})"


def source(simulated: object) -> str:
    """Where the chance that was due comes from."""
    return "a simulation with G" if simulated else "the exact law"
