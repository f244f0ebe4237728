"""The paper's input D, as Algorithms 1 and 2 see it."""

from typing import NamedTuple, Protocol

from dpsubmod.extensions import Extension
from dpsubmod.privacy.choices import Choices


class Data(Protocol):
    """The agents. An algorithm first pays for its picks, and only then gets G, through which it asks them.

    In a private run this is the gate, `dpsubmod.runs.gate.Gate`.
    """

    def calibrate(self, epsilon: float, delta: float | None, *, picks: int) -> float:
        """Line 2: the ε₀ with which this many picks are (ε, δ)-private."""

    def open(self, s: int, T: int) -> tuple[Extension, Choices]:
        """Line 3: G, on s random vectors that are drawn once, and the source of the run's other choices.

        G's expectation F may stand in for it. The T rounds tell how much either would cost.
        """


class Ready(NamedTuple):
    """A stand-in for D whose G, ε₀ and source of chance are fixed beforehand.

    Checks use it to run an algorithm at any ε₀, on any gains, or along chosen picks. It ignores ε, δ and s,
    and it cannot issue a guarantee.
    """

    G: Extension
    epsilon0: float
    choices: Choices

    def calibrate(self, epsilon: float, delta: float | None, *, picks: int) -> float:
        return self.epsilon0

    def open(self, s: int, T: int) -> tuple[Extension, Choices]:
        return self.G, self.choices
