"""The coins and the rejection loop are exact, proved in Coq."""

from collections.abc import Iterator

from dpsubmod_verify.claims.entry import Check, Claim
from dpsubmod_verify.evidence.kernel.coq import kernel_check


def _checks(deep: bool) -> Iterator[Check]:
    yield kernel_check(
        "exact_sampler",
        scope="all fractions p and ε₀, whole-number scores, priors and numbers of trials",
        twin="a coin stops after its first 32 bits",
    )


CLAIM = Claim(
    id="kernel-sampler",
    statement="Given uniform whole numbers, the coin, the binomial draw and the rejection loop end with "
    "probability 1, and have exactly the stated probabilities, with any prior.",
    source="beyond the paper",
    functions=(
        "dpsubmod.privacy.coins.coin",
        "dpsubmod.privacy.coins.binomial",
        "dpsubmod.privacy.exponential_mechanism.sample",
    ),
    chapter="beyond/kernel-proofs",
    checks=_checks,
)
