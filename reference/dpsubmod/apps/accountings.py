"""Every accounting of one algorithm at one budget, and what the utility theorems then promise."""

import math
from dataclasses import dataclass
from typing import Any

from dpsubmod.errors import InputError, Option
from dpsubmod.privacy.accounting import COMPOSITIONS, Analysis
from dpsubmod.privacy.guarantee import Guarantee
from dpsubmod.runs.calibration import calibrate
from dpsubmod.runs.promises import cost_of_noise, promised_value
from dpsubmod.runs.table import ANALYSES
from dpsubmod.validation import positive_number, whole_number

_ARGUMENTS = {
    "paper": "epsilon at most 1; line 2 of the paper",
    "sharp": "any epsilon; the sharp privacy curve",
    "subsampled": "any epsilon, no delta; the subsample stays secret",
    "basic": "any epsilon, no delta; the losses of the picks add up",
    "advanced": "any epsilon; advanced composition of the picks",
    "best": "any epsilon; the better of basic and advanced",
    "decomposable": "epsilon at most 1; the analysis of Gupta et al.",
}
# Private greedy is Algorithm 1 with one round.
_THEOREMS = {"continuous-greedy": 1, "private-greedy": 1, "measured-greedy": 4}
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

    @property
    def default_accounting(self) -> str:
        """The algorithm's own default, which is the paper's. With no δ, it is subsampling if that applies."""
        names = ANALYSES[self.algorithm].accountings
        pure = not self.delta and self.neighbours == "add-remove" and "subsampled" in names
        return "subsampled" if pure else names[0]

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

    def promises(self, guarantee: Guarantee, elements: int, optimum: float | None) -> dict[str, Any]:
        """About how many people a useful answer needs and, for an optimum, the least mean value of a run."""
        if self.algorithm not in _THEOREMS:
            raise InputError(Option("elements"), f" is for {', '.join(_THEOREMS)}")
        if self.rank is None:
            raise InputError(Option("elements"), " needs a ", Option("rank"))
        n = whole_number(elements, "the number of elements", least=1, most=10**18)
        size: dict[str, Any] = {
            "n": n,
            "rank": whole_number(self.rank, "the rank", least=1, most=n),
            "rounds": 1 if self.algorithm == "private-greedy" else self.rounds,
            "measured": self.algorithm == "measured-greedy",
        }
        signal = guarantee.epsilon0 * guarantee.keep_probability
        if not signal or math.isinf(people := cost_of_noise(guarantee, **size)):
            raise InputError("epsilon is too small for any number of people")
        # It is a rough figure, so it gets two digits.
        found: dict[str, Any] = {"people_needed": max(1, math.ceil(float(f"{people:.2g}")))}
        if optimum is not None:
            promise = promised_value(guarantee, positive_number(optimum, "the optimum"), **size)
            found |= {"promised_value": max(0.0, promise), "theorem": _THEOREMS[self.algorithm]}
        return found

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
            "assumes": _assumptions(accounting, guarantee, ANALYSES[self.algorithm]),
            "unavailable": None,
        }


def _assumptions(accounting: str, guarantee: Guarantee, analysis: Analysis) -> str:
    if guarantee.void_because:
        return f"NOT PRIVATE, because {' and '.join(guarantee.void_because)}"
    agents = "monotone" if guarantee.monotone_only else "submodular"
    # These allow a larger ε₀ for an added or removed agent. The others' ε₀ hides a replaced agent too.
    by_neighbours = accounting in ("sharp", "subsampled") or (
        analysis.tight_picks and accounting in COMPOSITIONS
    )
    narrow = by_neighbours and guarantee.neighbours == "add-remove"
    change = "added or removed" if narrow else "added, removed or replaced"
    baseline = accounting == "paper" != guarantee.accounting
    return f"{agents} agents, one {change}; {_PAPER_FOR_A_BASELINE if baseline else _ARGUMENTS[accounting]}"
