"""Hold a tail bound exp(c − q) against Claim 2's adversaries. The paper has c = 3, and c = 1 is sharp."""

from functools import cache

import numpy as np

from dpsubmod_verify.evidence.check import Check, Evidence
from dpsubmod_verify.evidence.privacy.adversaries import Array, best_tails

_ROUNDING = 1e-12


def share_of_bound(targets: Array, tails: Array, constant: float) -> float:
    """The largest P[Y ≥ q] / exp(constant − q)."""
    return float((tails / np.exp(constant - targets)).max())


def breaks_twin(targets: Array, tails: Array, twin: float) -> bool:
    """Whether a tail passes exp(twin − q) at some q ≥ 1.5. Any adversary can score 1 for certain."""
    hard = targets >= 1.5
    return share_of_bound(targets[hard], tails[..., hard], twin) > 1 + _ROUNDING


def twin_of(constant: float, twin: float) -> str:
    """The twin exp(twin − q) of the bound exp(constant − q), in words."""
    return f"exp({twin:g} − q)" + (" (coarse, since the claim is true with 1 for 3)" if constant > 1 else "")


def value_iteration_check(constant: float, deep: bool) -> Check:
    """The best adversary on a grid stays below exp(constant − q), and passes exp(0.99 − q)."""
    means, shares, largest = (80, 12, 8) if deep else (40, 8, 6)
    targets, tails = _best_tails(means, shares, largest)
    rounds = len(tails) - 1
    share = share_of_bound(targets, tails, constant)
    return Check(
        name="the worst adversary",
        evidence=Evidence.EXHAUSTIVE,
        scope=f"value iteration over {rounds} rounds, q ≤ {largest}, and every two-point bet with a mean "
        f"in steps of 1/{means} and outcomes in steps of 1/{shares}",
        holds=share <= 1 + _ROUNDING,
        slack=f"at most {share:.3f} of the bound",
        twin=twin_of(constant, 0.99),
        twin_rejected=breaks_twin(targets, tails, 0.99),
        data={"q": targets.tolist(), "tails": {n: tails[n].tolist() for n in (2, 4, 8, 16, rounds)}},
    )


@cache
def _best_tails(means: int, shares: int, largest: int) -> tuple[Array, Array]:
    return best_tails(rounds=means * largest, largest_target=largest, means=means, shares=shares)
