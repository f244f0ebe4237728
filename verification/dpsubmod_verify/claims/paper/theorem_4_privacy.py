"""The privacy half of Theorem 4: Theorem 3's argument, with Lemma 2 in place of monotonicity."""

import math
from collections.abc import Iterator

import sympy
from sympy import Max, exp

from dpsubmod_verify.claims.entry import Check, Claim
from dpsubmod_verify.evidence.privacy.public_runs import public_functions
from dpsubmod_verify.evidence.privacy.theorem_checks import Theorem, checks_on_runs, line_2_in_code
from dpsubmod_verify.evidence.symbolic.steps import at_most, check_steps, identity


def promised_epsilon(epsilon0: float, delta: float) -> float:
    """ε₀(14 + 4 ln(1/δ)). The theorem needs this to be at most 1; the checks also go beyond."""
    return epsilon0 * (14 - 4 * math.log(delta))


THEOREM = Theorem(
    "measured-greedy", promised_epsilon, small_twins=(0.028, 0.028, 0.042), long_twin=0.125, near_twin=0.89
)


def the_proof() -> Check:
    """The algebra for a replaced agent, whose budgets are P = N = 2. L is ln(1/δ)."""
    epsilon, epsilon0, a = sympy.symbols("varepsilon varepsilon_0 a", positive=True)
    g, L = sympy.Symbol("g", real=True), sympy.Symbol("L", nonnegative=True)
    loss = epsilon0 + (exp(epsilon0) - 1) * (3 + L)
    small = [epsilon0 <= sympy.Rational(1, 2)]
    half = epsilon / (7 + 2 * L)
    return check_steps(
        "the proof",
        "all ε and δ in (0, 1]",
        at_most("falls only lower a normaliser", exp(a * g), exp(a * Max(g, 0))),
        at_most("the chord", exp(a * g), 1 + (exp(2 * a) - 1) * g / 2, given=[g >= 0, g <= 2]),
        at_most("ε₀ is small", half, sympy.Rational(1, 7), given=[epsilon <= 1]),
        at_most("so exp is nearly linear", exp(epsilon0) - 1, 2 * epsilon0, given=small),
        at_most("both factors", loss, epsilon0 * (7 + 2 * L), given=small),
        identity("line 2 spends half of ε", (7 + 2 * L) * epsilon / (14 + 4 * L), epsilon / 2),
    )


def _checks(deep: bool) -> Iterator[Check]:
    yield the_proof()
    yield line_2_in_code(THEOREM)
    yield from checks_on_runs(THEOREM, deep)
    yield public_functions([THEOREM.algorithm], "paper", deep)


CLAIM = Claim(
    id="theorem-4-privacy",
    statement="For ε and δ in (0, 1], Algorithm 2 at ε₀ = ε/(14 + 4 ln(1/δ)) is (ε, δ)-differentially "
    "private for one submodular agent added, removed or replaced. Twice that ε₀ would do.",
    source="Theorem 4",
    functions=[
        "dpsubmod.algorithms.measured_continuous_greedy.algorithm_2",
        "dpsubmod.privacy.paper.algorithm_2_epsilon0",
    ],
    chapter="proofs/privacy-ratio",
    checks=_checks,
)
