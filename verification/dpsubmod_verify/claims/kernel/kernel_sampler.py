"""The coins and the rejection loop are exact. Coq proves it of a copy that the Python matches."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from random import Random
from typing import Any, NamedTuple
from unittest.mock import patch

from dpsubmod_verify.claims.entry import Check, Claim
from dpsubmod_verify.evidence.kernel import sampler_runs
from dpsubmod_verify.evidence.kernel.coq import kernel_check
from dpsubmod_verify.evidence.kernel.tapes import Case, tape_check

RUNS_PER_SAMPLER = 200
TWIN_RUNS = 50


class Sampler(NamedTuple):
    """The runs of one function. The twin is the first few again, with `slip` in place of `target`."""

    name: str
    run: Callable[[Random], Case]
    twin: str
    target: str
    slip: Callable[..., Any]


SAMPLERS = (
    Sampler(
        "the coin",
        sampler_runs.coin,
        "a tie in the first 32 bits counts as tails",
        "dpsubmod.privacy.coins._uniform_is_below",
        lambda numerator, denominator, random: random.getrandbits(32) < (numerator << 32) // denominator,
    ),
    Sampler(
        "the binomial draw",
        sampler_runs.binomial,
        "one fair bit too many is counted",
        "dpsubmod.privacy.coins._fair_heads",
        lambda tosses, random: min(tosses, random.getrandbits(tosses + 1).bit_count()),
    ),
    Sampler(
        "the rejection loop",
        sampler_runs.mechanism,
        "each candidate's first ticket goes to the one before",
        "dpsubmod.privacy.exponential_mechanism.bisect_right",
        bisect_left,
    ),
)


def draws_agree(sampler: Sampler, count: int = RUNS_PER_SAMPLER) -> Check:
    """Given the same whole numbers, Coq's function asks for as many, and gives the same answer."""
    cases = [sampler.run(Random(seed)) for seed in range(count)]
    with patch(sampler.target, sampler.slip):
        broken = [sampler.run(Random(seed)) for seed in range(TWIN_RUNS)]
    return tape_check(sampler.name, sampler_runs.DEFINITIONS, cases, twin=sampler.twin, twin_cases=broken)


def _checks(deep: bool) -> Iterator[Check]:
    yield kernel_check(
        "exact_sampler",
        scope="all fractions p and ε₀, whole-number scores, priors and numbers of trials",
        twin="a coin stops after its first 32 bits",
    )
    for sampler in SAMPLERS:
        yield draws_agree(sampler, RUNS_PER_SAMPLER * (10 if deep else 1))


CLAIM = Claim(
    id="kernel-sampler",
    statement="Given uniform whole numbers, the coin, the binomial draw and the rejection loop end with "
    "probability 1, and have exactly the stated probabilities, with any prior. On the same numbers, the "
    "Python draws what Coq's functions draw.",
    source="beyond the paper",
    functions=(
        "dpsubmod.privacy.coins.coin",
        "dpsubmod.privacy.coins.binomial",
        "dpsubmod.privacy.exponential_mechanism.sample",
    ),
    chapter="beyond/kernel-proofs",
    checks=_checks,
)
