"""Every accounting of one algorithm, at one budget."""

from dataclasses import dataclass
from typing import Any

from dpsubmod import Guarantee, InputError, calibrate
from dpsubmod.runs.table import ANALYSES

_ARGUMENTS = {
    "paper": "epsilon at most 1; line 2 of the paper",
    "sharp": "any epsilon; the sharp privacy curve",
    "subsampled": "any epsilon, no delta; the subsample stays secret",
    "basic": "any epsilon, no delta; the losses of the picks add up",
    "advanced": "any epsilon; advanced composition of the picks",
    "best": "any epsilon; the better of basic and advanced",
    "decomposable": "epsilon at most 1; the analysis of Gupta et al.",
}
_PAPER_FOR_A_BASELINE = "epsilon at most 1; the better of basic and advanced"


@dataclass(frozen=True)
class Comparison:
    """The settings that the accountings share."""

    algorithm: str
    neighbours: str
    rank: int | None
    epsilon: float
    delta: float | None
    rounds: int | None = None

    def guarantee(self, accounting: str) -> Guarantee:
        """What one accounting gives. An `InputError` says why it does not apply."""
        return calibrate(
            epsilon=self.epsilon,
            delta=self.delta,
            algorithm=self.algorithm,
            accounting=accounting,
            neighbours=self.neighbours,
            rank=self.rank,
            rounds=self.rounds,
        )

    def rows(self) -> list[dict[str, Any]]:
        """For each accounting, its figures and assumptions, or else why it is unavailable."""
        return [self._row(accounting) for accounting in ANALYSES[self.algorithm].accountings]

    def _row(self, accounting: str) -> dict[str, Any]:
        try:
            guarantee = self.guarantee(accounting)
        except InputError as error:
            figures = dict.fromkeys(("epsilon0", "delta", "keep_probability", "assumes"))
            return {"accounting": accounting, **figures, "unavailable": str(error)}
        return {
            "accounting": accounting,
            "epsilon0": guarantee.epsilon0,
            "delta": guarantee.delta,
            "keep_probability": guarantee.keep_probability,
            "assumes": _assumptions(accounting, guarantee),
            "unavailable": None,
        }


def _assumptions(accounting: str, guarantee: Guarantee) -> str:
    if guarantee.void_because:
        return f"NOT PRIVATE, because {' and '.join(guarantee.void_because)}"
    agents = "monotone" if guarantee.monotone_only else "submodular"
    # The others give one ε₀ for both kinds of neighbour, and a replacement is the harder kind.
    narrow = accounting in ("sharp", "subsampled") and guarantee.neighbours == "add-remove"
    change = "added or removed" if narrow else "added, removed or replaced"
    baseline = accounting == "paper" != guarantee.accounting
    return f"{agents} agents, one {change}; {_PAPER_FOR_A_BASELINE if baseline else _ARGUMENTS[accounting]}"
