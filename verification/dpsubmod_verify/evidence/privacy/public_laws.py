"""The exact law of what users call: an unseeded public function, or a command's standard output.

The call is repeated once for each way that its random choices can fall. So the law takes in everything
between the user and the sampler: reading, defaults, calibration, the subsample, the scores and the report.
"""

import io
import json
import math
import warnings
from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import redirect_stderr, redirect_stdout
from random import Random
from typing import Any, NamedTuple
from unittest.mock import patch

from dpsubmod import InputError, Result
from dpsubmod.cli import main
from dpsubmod.privacy.choices import Choices
from dpsubmod.runs import gate
from dpsubmod_verify.law import distribution, exact_delta

# Line 3's vectors are fixed by this seed. Privacy holds for any vectors.
VECTORS_SEED = 0
# The laws' probabilities are floats.
ROUNDING = 1e-12
REFUSED = "refused"


class PublicLaw(NamedTuple):
    """The chance of each outcome, and the (ε, δ) that all of them were printed with."""

    chances: Mapping[Any, float]
    epsilon: float
    delta: float


def public_law(call: Callable[[], Result], *, may_refuse: bool = False) -> PublicLaw:
    """The law of (picks, selected set), for an unseeded call of a private function.

    If it `may_refuse`, then an InputError is the outcome `REFUSED`, which an observer can see too.
    """

    def outcome() -> tuple[Hashable, float, float]:
        try:
            result = call()
        except InputError:
            if not may_refuse:
                raise
            return REFUSED, 0.0, 0.0
        assert result.guarantee is not None
        assert result.private
        return (result.picks, result.selected), result.guarantee.epsilon, result.guarantee.delta

    return _law(outcome)


def command_law(arguments: Sequence[str]) -> PublicLaw:
    """The law of the very text that `dpsubmod ARGUMENTS --json` prints."""

    def outcome() -> tuple[Hashable, float, float]:
        with redirect_stdout(io.StringIO()) as output, redirect_stderr(io.StringIO()) as notes:
            status = main([*arguments, "--json"])
        assert status == 0, notes.getvalue()
        report = json.loads(output.getvalue())
        assert report["private"]
        return output.getvalue(), report["guarantee"]["epsilon"], report["guarantee"]["delta"]

    return _law(outcome)


def meets_guarantee(first: PublicLaw, second: PublicLaw, share: float = 1.0) -> bool:
    """Whether neighbours print one (ε, δ), and are (share·ε, δ)-indistinguishable."""
    delta = exact_delta(first.chances, second.chances, share * first.epsilon)
    return first[1:] == second[1:] and delta <= first.delta + ROUNDING


def share_of_epsilon(first: PublicLaw, second: PublicLaw) -> float:
    """The largest loss of any outcome, over the printed ε. Where δ = 0 it may not exceed 1."""
    if first.chances.keys() != second.chances.keys():
        return math.inf
    return max(abs(math.log(p / second.chances[key])) for key, p in first.chances.items()) / first.epsilon


class _Unseeded:
    """Stands where the gate expects `RandomChoices`."""

    def __init__(self, choices: Choices) -> None:
        self._choices, self.random = choices, Random(VECTORS_SEED)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._choices, name)


def _law(outcome: Callable[[], tuple[Hashable, float, float]]) -> PublicLaw:
    def walked(choices: Choices) -> tuple[Hashable, float, float]:
        source.side_effect = lambda seed: _Unseeded(choices)
        return outcome()

    with patch.object(gate, "RandomChoices") as source, warnings.catch_warnings(action="ignore"):
        law = distribution(walked)
    assert source.called, "the call did not pass the gate"
    ((epsilon, delta),) = {key[1:] for key in law if key[0] != REFUSED} or {(0.0, 0.0)}
    return PublicLaw({key[0]: chance for key, chance in law.items()}, epsilon, delta)
