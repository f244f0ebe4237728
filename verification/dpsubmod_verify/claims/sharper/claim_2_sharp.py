"""Claim 2 with exp(1 − q), and an adversary who shows that the 1 cannot be lowered."""

from collections.abc import Iterator

import numpy as np
import sympy
from sympy import exp

from dpsubmod_verify.claims.entry import Check, Claim, Evidence
from dpsubmod_verify.evidence.privacy.adversaries import exact_tail, patient
from dpsubmod_verify.evidence.privacy.tail_checks import breaks_twin, share_of_bound, value_iteration_check
from dpsubmod_verify.evidence.symbolic.steps import at_most, check_steps, identity, limit


def the_proof() -> Check:
    """The induction with the constant 1, through V = (1 − R)/(1 − μ), and the limit that shows it tight."""
    q, mu, R = sympy.symbols("q mu R", real=True)
    V, s, k = sympy.symbols("V s k", positive=True)
    exponent, at_one = (mu - q * R) / (1 - R), (mu - R) / (1 - R)
    h = exp(exponent)
    ranges = [q >= 1, mu >= 0, mu < 1, R >= 0, R < 1]
    return check_steps(
        "the proof",
        "all q ≥ 1 and μ, R in [0, 1)",
        identity("hypothesis over goal", exp(1 - (q - mu) / (1 - R)) / exp(1 - q), h),
        at_most("q = 1 is the worst case", exponent, at_one, given=ranges),
        identity("that exponent is 1 − 1/V", at_one, 1 - (1 - mu) / (1 - R)),
        at_most("its exponential is at most V", exp(1 - 1 / V), V),
        at_most("together: a bound with mean 1", h, (1 - R) / (1 - mu), given=ranges),
        limit("k small bets score s = q − 1", (1 - s / k) ** k, k, sympy.oo, exp(-s)),
    )


def tight_adversary(deep: bool = False) -> Check:
    """The patient adversary's exact tail lies between 0.95 and 1 of the bound at every target."""
    bets = 1024 if deep else 128  # A power of 2, so that the scores add up without rounding.
    targets = np.arange(1, 8.5, 0.5, dtype=np.float64)
    tails = np.array([exact_tail(patient(q, 1 / bets), round(bets * q), q) for q in targets])
    least = float((tails / np.exp(1 - targets)).min())
    return Check(
        name="a tight adversary",
        evidence=Evidence.EXHAUSTIVE,
        scope=f"every outcome of all-or-nothing bets of chance 1/{bets}, for q = 1, 1.5, …, 8",
        holds=least >= 0.95 and share_of_bound(targets, tails, 1) <= 1,
        slack=f"at least {least:.3f} of the bound at every q",
        twin="exp(0.99 − q)",
        twin_rejected=breaks_twin(targets, tails, 0.99),
        data={"q": targets.tolist(), "tails": tails.tolist()},
    )


def worst_adversary(deep: bool = False) -> Check:
    """The optimal play on a grid does no better than the bound."""
    return value_iteration_check(1, deep)


def _checks(deep: bool) -> Iterator[Check]:
    yield the_proof()
    yield tight_adversary(deep)
    yield worst_adversary(deep)


CLAIM = Claim(
    id="claim-2-sharp",
    statement="In Claim 2's game P[Y ≥ q] ≤ exp(1 − q), and for q ≥ 1 some adversary comes as near to that "
    "as one likes.",
    source="beyond the paper",
    functions=["dpsubmod.privacy.curve.one_way_delta"],
    chapter="proofs/claim-2",
    checks=_checks,
)
