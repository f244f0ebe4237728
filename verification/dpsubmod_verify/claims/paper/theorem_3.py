"""Theorem 3: Algorithm 1 is private, at a cost that does not grow with the number of picks."""

import math
from collections.abc import Iterator

import sympy
from sympy import exp, log

from dpsubmod_verify.claims.entry import Check, Claim
from dpsubmod_verify.evidence.privacy.public_runs import public_functions
from dpsubmod_verify.evidence.privacy.theorem_checks import (
    Theorem,
    checks_on_runs,
    line_2_in_code,
    sampled_privacy,
)
from dpsubmod_verify.evidence.symbolic.steps import at_most, check_steps, identity


def promised_epsilon(epsilon0: float, delta: float) -> float:
    """(e^(ε₀/2) − 1)(4 + ln(1/δ))."""
    return math.expm1(epsilon0 / 2) * (4 - math.log(delta))


THEOREM = Theorem(
    "continuous-greedy", promised_epsilon, small_twins=(0.12, 0.05, 0.15), long_twin=0.57, near_twin=0.96
)


def the_proof() -> Check:
    """The algebra from equation (2) to the theorem, with L = ln(1/δ)."""
    a, delta = sympy.symbols("a delta", positive=True)
    g, mu, L = sympy.symbols("g mu L", nonnegative=True)
    b = exp(a) - 1
    return check_steps(
        "the proof",
        "all a = ε₀/2 > 0, δ in (0, 1] and gains g in [0, 1]",
        at_most("the chord", exp(a * g), 1 + b * g, given=[g <= 1]),
        at_most("one normaliser", log(1 + b * mu), b * mu),
        identity("Claim 2 at q = 3 + L", exp(-log(1 / delta), evaluate=False), delta),
        at_most("both factors", a + b * (3 + L), b * (4 + L)),
    )


def line_2() -> Check:
    """Line 2 and Theorem 3 undo each other."""
    epsilon, epsilon0 = sympy.symbols("varepsilon varepsilon_0", positive=True)
    L = sympy.Symbol("L", nonnegative=True)
    theorem, line = (exp(epsilon0 / 2) - 1) * (4 + L), 2 * log(1 + epsilon / (4 + L))
    with sympy.evaluate(False):
        there, back = theorem.xreplace({epsilon0: line}), line.xreplace({epsilon: theorem})
    return check_steps(
        "line 2 inverts the theorem",
        "all ε > 0, ε₀ > 0 and δ in (0, 1]",
        identity("the theorem at line 2's ε₀", there, epsilon),
        identity("line 2 at the theorem's ε", back, epsilon0),
    )


def _checks(deep: bool) -> Iterator[Check]:
    yield the_proof()
    yield line_2()
    yield line_2_in_code(THEOREM)
    yield from checks_on_runs(THEOREM, deep)
    yield sampled_privacy(THEOREM, deep)
    yield public_functions([THEOREM.algorithm], "paper", deep)


CLAIM = Claim(
    id="theorem-3",
    statement="Algorithm 1 is ((e^(ε₀/2) − 1)(4 + ln(1/δ)), δ)-differentially private for one monotone agent "
    "added, removed or replaced. At line 2's ε₀ that is (ε, δ).",
    source="Theorem 3",
    functions=[
        "dpsubmod.algorithms.continuous_greedy.algorithm_1",
        "dpsubmod.privacy.paper.algorithm_1_epsilon0",
    ],
    chapter="proofs/privacy-ratio",
    checks=_checks,
)
