"""What a fitted ε₀ is worth, and which known formula it could come from."""

from collections.abc import Callable, Mapping
from functools import partial

from dpsubmod import sharp_epsilon
from dpsubmod_verify.audit.conformance.probes.probe import CONTINUOUS, MONOTONE, Setting


def epsilon_bought(algorithm: str, setting: Setting, epsilon0: float) -> float:
    """The better of the privacy curve at this δ and basic composition, for one person added or removed.

    At each of the rT picks she moves every score by at most 1/T, and only upwards if she is monotone.
    """
    basic = setting.rank * epsilon0 / (2 if algorithm in MONOTONE else 1)
    return min(basic, sharp_epsilon(delta=setting.delta, epsilon0=epsilon0, algorithm=algorithm))


def formulas_within(algorithm: str, intervals: Mapping[Setting, tuple[float, float]]) -> list[str]:
    """The usual formulas for ε₀ that lie in every interval."""

    def ours(accounting: str, name: str = algorithm) -> Callable[[Setting], float]:
        return partial(Setting.reference_epsilon0, algorithm=name, accounting=accounting)

    formulas = {
        "ε": lambda s: s.epsilon,
        "2ε": lambda s: 2 * s.epsilon,
        "ε/r": lambda s: s.epsilon / s.rank,
        "2ε/r": lambda s: 2 * s.epsilon / s.rank,
        "ε/(2r)": lambda s: s.epsilon / (2 * s.rank),
        "line 2 of Algorithm 1": ours("paper", "continuous-greedy"),
        "line 2 of Algorithm 2": ours("paper", "measured-greedy"),
        "sharp accounting": ours("sharp"),
        "advanced composition": ours("advanced", "private-greedy"),
        "decomposable accounting": ours("decomposable", "private-greedy"),
    }
    if algorithm in CONTINUOUS:
        formulas["ε/(rT)"] = lambda s: s.epsilon / (s.rank * s.rounds)
    return [
        name
        for name, formula in formulas.items()
        if all(low <= formula(setting) <= high for setting, (low, high) in intervals.items())
    ]
