"""What the studies compare: an algorithm of the package together with a choice of ε₀."""

import math
from dataclasses import dataclass, field
from functools import cache

from dpsubmod import Guarantee, calibrate
from dpsubmod.privacy.accounting import SET_DRAWS, guarantee_for
from dpsubmod.runs.table import ANALYSES

_ALGORITHM_NAMES = {
    "continuous-greedy": "Algorithm 1",
    "measured-greedy": "Algorithm 2",
    "private-greedy": "private greedy",
    "subsample-greedy": "subsample greedy",
    "histogram": "noisy histogram",
    "private-exhaustive": "one draw over all sets",
    "private-aided-continuous-greedy": "Algorithm 2, aided",
    "greedy": "greedy, not private",
    "optimum": "optimum",
    "no-data": "no data at all",
    "random": "random basis",
    "random-half": "random, at most n/2",
}
_ACCOUNTING_NAMES = {
    "authors": "authors' ε₀",
    "quoted": "quoted ε₀",
    "blind": "ε₀ = 0",
    "paper": "line 2",
    "basic": "ε/r",
    "best": "composition",
}
# The ε₀ of the authors' program, the one that the paper quotes, and 0. No accounting of ours gives them.
NOT_OURS = ("authors", "quoted", "blind")


@dataclass(frozen=True)
class Method:
    """One curve of a plot.

    Attributes:
        algorithm: A private algorithm by its name; "histogram", "greedy", "optimum" or "random";
            "no-data", which is greedy on the instance's prior; "random-half", a random set of
            min(r, n/2) elements; or "set", which returns `chosen`.
        accounting: One of `calibrate`'s; or, for Algorithm 1, "authors" for the ε₀ in their program,
            "quoted" for the one in the paper's text and "blind" for 0. Empty if there is no ε₀.
        rounds: T, for Algorithms 1 and 2.
        exact: Take the expected utility from the exact law, and do not sample runs.
        in_order: Round y as the authors' program does, and not by swap rounding.
        prior: Give private greedy the instance's prior.
    """

    algorithm: str
    accounting: str = ""
    rounds: int = 1
    neighbours: str = "add-remove"
    dummies: bool = True
    exact: bool = False
    chosen: str = ""
    # The repr seeds the runs, and these two are no reason for another seed.
    in_order: bool = field(default=False, repr=False)
    prior: bool = field(default=False, repr=False)

    @property
    def label(self) -> str:
        """The name in a legend."""
        if self.algorithm == "set":
            return "{" + ", ".join(self.chosen) + "}"
        if self.in_order:
            return "rounded in order, " + _ACCOUNTING_NAMES[self.accounting]
        parts = [
            _ALGORITHM_NAMES[self.algorithm] + ("" if self.dummies else " as printed"),
            _ACCOUNTING_NAMES.get(self.accounting, self.accounting),
            "replace" if self.neighbours == "replace" else "",
            "prior" if self.prior else "",
            "T = 1" if (self.algorithm, self.rounds) == ("measured-greedy", 1) else "",
        ]
        return ", ".join(filter(None, parts))


@cache
def guarantee_of(method: Method, epsilon: float, people: int, rank: int) -> Guarantee | None:
    """The method's ε₀ at the paper's δ = m^-1.5, or None if it spends no privacy."""
    if method.algorithm == "histogram":
        return Guarantee.of_laplace_noise(epsilon, method.neighbours, seeded=True)
    delta = people**-1.5
    if method.algorithm == "private-exhaustive":
        return guarantee_for(
            SET_DRAWS, "basic", epsilon=epsilon, delta=0, neighbours=method.neighbours, picks=1
        )
    if method.algorithm == "private-aided-continuous-greedy":
        # Each of its three parts has an ε₀ of its own.
        return Guarantee(
            epsilon=epsilon,
            delta=delta,
            epsilon0=0.0,
            accounting="summed",
            neighbours=method.neighbours,
            monotone_only=False,
        )
    if method.algorithm not in ANALYSES:
        return None
    if method.accounting in NOT_OURS:
        log = math.log((2 if method.accounting == "authors" else 1) / delta)
        return Guarantee(
            epsilon=epsilon,
            delta=delta,
            epsilon0=0.0 if method.accounting == "blind" else 2 * math.log1p(epsilon / (2 * (3 + log))),
            accounting=method.accounting,
            neighbours=method.neighbours,
            monotone_only=True,
        )
    return calibrate(
        epsilon=epsilon,
        delta=delta,
        algorithm=method.algorithm,
        accounting=method.accounting,
        neighbours=method.neighbours,
        rank=rank,
    )
