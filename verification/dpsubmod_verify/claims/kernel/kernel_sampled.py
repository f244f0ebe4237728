"""Lemma 1 and Theorems 1 and 4 as the paper prints them, with line 3's vectors, proved in Coq."""

from collections.abc import Iterator

from dpsubmod_verify.claims.entry import Check, Claim
from dpsubmod_verify.evidence.kernel.coq import kernel_check

_SCOPE = "every matroid on two or more elements, every number of rounds, and all γ in (0, 1]"
_TWIN = "line 3's s without its factor ln(n/γ)"


def _checks(deep: bool) -> Iterator[Check]:
    for statement in ("lemma_1", "theorem_1_sampled", "theorem_4_sampled"):
        yield kernel_check(statement, scope=_SCOPE, twin=_TWIN)


CLAIM = Claim(
    id="kernel-sampled",
    statement="Scored by G on line 3's vectors, each algorithm is (ε, δ)-private and returns an independent "
    "set S. With probability 1 − γ, Algorithm 1 has E f(S) ≥ (1 − 1/e − 3η)·OPT − "
    "(r/ηε)(5 + ln(1/δ)) ln(2nr/ηγ), and Algorithm 2 with dummies and thinning has "
    "E f(S) ≥ (1/e − 3η)·OPT − (r/ηε)(28 + 8 ln(1/δ)) ln(2(n + r)r/ηγ). "
    "Lemma 1 holds with probability 1 − γ/2.",
    source="Lemma 1, and Theorems 1 and 4",
    functions=(
        "dpsubmod.algorithms.continuous_greedy.algorithm_1",
        "dpsubmod.algorithms.measured_continuous_greedy.algorithm_2",
        "dpsubmod.extensions.sampled.SampledExtension",
    ),
    chapter="beyond/kernel-proofs",
    checks=_checks,
)
