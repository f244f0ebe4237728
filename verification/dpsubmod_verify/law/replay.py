"""Run a body along given picks, and see what each pick was offered."""

import math
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from dpsubmod import InputError
from dpsubmod.algorithms.dummies import Dummy
from dpsubmod.algorithms.run import Run
from dpsubmod.elements import Element, Subset
from dpsubmod.privacy.choices import Choices, Option
from dpsubmod.privacy.exponential_mechanism import log_probabilities
from dpsubmod.validation import show
from dpsubmod_verify.law.bodies import Body
from dpsubmod_verify.law.walk import Path, Pick, distribution, log_sum


class _Script:
    """A `Choices` that makes the given picks. Without `coins`, every coin that can succeed does so."""

    def __init__(self, picks: Sequence[Element], coins: Choices | None = None) -> None:
        self._wanted = picks
        self._coins, self._tossed = coins, False
        self.made: list[Pick] = []
        self.logs: list[float] = []

    def exponential_mechanism(self, scores: Mapping[Option, float], epsilon0: float, bound: float) -> Option:
        if len(self.made) == len(self._wanted):
            raise InputError(f"the run needs more than the {len(self._wanted)} picks given")
        if self._tossed:
            raise InputError(
                "this algorithm tosses a coin before a pick, so its picks cannot be replayed alone"
            )
        wanted = self._wanted[len(self.made)]
        matches = [u for u in scores if (isinstance(u, Dummy) if wanted is None else u == wanted)]
        if not matches:
            raise InputError(
                f"pick {len(self.made) + 1} cannot be {show(wanted)}: it is not a candidate there"
            )
        logs = log_probabilities(scores, epsilon0, bound)
        possible = [logs[u] for u in matches if logs[u] > -math.inf]
        self.logs.append(log_sum(possible) if possible else -math.inf)
        self.made.append(Pick(scores, logs, matches[0]))
        return matches[0]

    def coin(self, p: Fraction) -> bool:
        self._tossed = True
        return p > 0 if self._coins is None else self._coins.coin(p)

    def uniform(self, options: Sequence[Option]) -> Option:
        raise InputError(
            "this algorithm makes choices that its picks do not record, so it cannot be replayed"
        )

    def binomial(self, trials: int, p: Fraction) -> int:
        return self.uniform(range(trials + 1))


def replay(body: Body, picks: Iterable[Iterable[Element]]) -> Path[Run]:
    """The path that makes these picks, round by round, at any size of instance.

    None stands for any dummy. The probability is that of the picks; the rounded set is one of many.
    """
    wanted = [u for base in picks for u in base]
    script = _Script(wanted)
    run = body(script)
    if len(script.made) < len(wanted):
        raise InputError(f"the run makes {len(script.made)} picks, not {len(wanted)}")
    return Path(run, math.fsum(script.logs), script.made)


def rounding_law(body: Body, picks: Iterable[Iterable[Element]]) -> dict[Subset, float]:
    """The probability of each rounded set, given these picks."""
    wanted = [u for base in picks for u in base]
    return distribution(lambda coins: body(_Script(wanted, coins)).selected)
