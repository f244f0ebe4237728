"""The privacy curve, proved in Coq."""

from collections.abc import Iterator

from dpsubmod_verify.claims.entry import Check, Claim
from dpsubmod_verify.evidence.kernel.coq import kernel_check


def _checks(deep: bool) -> Iterator[Check]:
    yield kernel_check(
        "privacy_curve",
        scope="every number of picks and candidates, all real ε, P and N, all ε₀ > 0",
        twin="0.99 of the curve's δ, for ε > 0",
    )


CLAIM = Claim(
    id="kernel-privacy-curve",
    statement="Any adaptive sequence of exponential mechanisms whose score differences keep within "
    "budgets (P, N) on every path obeys the privacy curve, for every ε and every event.",
    source="beyond the paper",
    functions=("dpsubmod.privacy.curve.one_way_delta",),
    chapter="beyond/kernel-proofs",
    checks=_checks,
)
