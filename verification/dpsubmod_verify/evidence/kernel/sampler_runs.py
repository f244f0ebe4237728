"""Run the exact sampler on a tape of random numbers, and write the same run as one of Coq's programs."""

from collections.abc import Callable
from fractions import Fraction
from random import Random
from typing import Any

from dpsubmod.privacy.choices import RandomChoices
from dpsubmod_verify.evidence.kernel.tapes import Case, Step, listed, rational, uniform_step

DEFINITIONS = "Definition answer (P : program N) := a <- P ;; Return [Z.of_N a]."

# A uniform digit ties with a fraction's once in 2³² draws. So half of the tape's digits are those of simple
# fractions, which the runs often use.
_SIMPLE = [Fraction(k, 12) for k in (0, 2, 3, 4, 6, 8, 12)]
_LIKELY_TIES = [int(p * 2**32) for p in _SIMPLE if p < 1]


class _Digits(Random):
    """The three methods of `Random` that the sampler calls. Each answer is kept."""

    def __init__(self, source: Random) -> None:
        self._source = source
        self.steps: list[Step] = []

    def getrandbits(self, k: int) -> int:
        tie = k == 32 and self._source.random() < 0.5
        return self._keep(2**k, self._source.choice(_LIKELY_TIES) if tie else self._source.getrandbits(k))

    def randrange(self, n: int) -> int:  # type: ignore[override]
        return self._keep(n, self._source.randrange(n))

    def choice(self, options: Any) -> Any:
        return options[self.randrange(len(options))]

    def _keep(self, n: int, drawn: int) -> int:
        self.steps.append(uniform_step(n, drawn))
        return drawn


def _case(function: str, arguments: str, draw: Callable[[RandomChoices], int], random: Random) -> Case:
    choices = RandomChoices()
    choices.random = digits = _Digits(random)
    result = int(draw(choices))
    fuel = len(digits.steps) + 1  # Every turn of a loop draws a number, except perhaps its last.
    return Case(f"answer ({function} {fuel} {arguments})", digits.steps, [result])


def _bias(random: Random) -> Fraction:
    return random.choice([*_SIMPLE, Fraction(random.random()), Fraction(random.randint(0, 97), 97)])


def coin(random: Random) -> Case:
    """One coin, whose bias may be 0 or 1."""
    p = _bias(random)
    return _case("exact_coin", rational(p), lambda choices: choices.coin(p), random)


def binomial(random: Random) -> Case:
    """Up to 300 coins at once."""
    trials, p = round(301 ** random.random()) - 1, _bias(random)
    return _case(
        "exact_binomial", f"{trials} {rational(p)}", lambda choices: choices.binomial(trials, p), random
    )


def mechanism(random: Random) -> Case:
    """One pick among up to six candidates, with a prior half of the time. Scores may tie or be negative."""
    candidates = random.sample(range(10), random.randint(1, 6))
    bound, epsilon0 = random.choice([3, 2**30, 2**90]), random.choice([2.0, 4 * random.random()])
    scores = {u: random.randint(-2 * bound, 2 * bound) for u in candidates}
    prior = {u: random.randint(1, 4) for u in candidates} if random.random() < 0.5 else None
    offer = listed(f"Build_candidate {u} ({scores[u]}) {prior[u] if prior else 1}" for u in candidates)
    return _case(
        "exact_mechanism",
        f"{rational(epsilon0)} {bound} {offer}",
        lambda choices: choices.exponential_mechanism(scores, epsilon0, bound, prior),
        random,
    )
