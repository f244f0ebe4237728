"""Theorem 2: the value of the point that Algorithm 1 reaches, with explicit constants."""

from collections.abc import Iterator

import numpy as np
import sympy
from sympy import E, log, oo

from dpsubmod import PartitionMatroid, UniformMatroid
from dpsubmod_verify.claims.entry import Check, Claim
from dpsubmod_verify.evidence.symbolic.algebra import Expression
from dpsubmod_verify.evidence.symbolic.steps import check_steps, identity, inequality, limit
from dpsubmod_verify.evidence.utility.bounds import monotone_factor, monotone_factor_with_proxy
from dpsubmod_verify.evidence.utility.instances import graphic_trap, trap
from dpsubmod_verify.evidence.utility.runs import (
    FEWEST_RUNS,
    GREEDY,
    RANDOM_BASE,
    check_exact_law,
    check_sampled_runs,
)
from dpsubmod_verify.evidence.utility.worst_function import check_worst_function

_TWINS = (RANDOM_BASE, GREEDY)
eta, kappa, t, T, r, Delta, OPT, V, x = sympy.symbols("eta kappa t T r Delta OPT V x", positive=True)


def _after(rounds: Expression, rate: Expression, target: Expression) -> Expression:
    """The solution of (1 + rate)·F_t = F_{t−1} + rate·target that starts from 0."""
    return (1 - (1 + rate) ** -rounds) * target


def recurrence() -> Check:
    """With the exact F, a round gives (1 + η)F_t ≥ F_{t−1} + η·f(OPT) − rΔ."""
    return check_steps(
        "the recurrence and its limit",
        "all T, r, Δ and f(OPT)",
        identity("the solution starts at 0", sympy.Subs(_after(t, kappa, V), t, 0), 0),
        identity(
            "each round closes a share of the gap to V",
            (1 + kappa) * _after(t, kappa, V),
            _after(t - 1, kappa, V) + kappa * V,
        ),
        identity(
            "with κ = η = 1/T and V = OPT − rΔ/η, it ends at the bound",
            _after(T, eta, OPT - r * Delta / eta).subs(eta, 1 / T),
            sympy.expand_mul(monotone_factor(T) * OPT, deep=False) - monotone_factor(T) * r * T * Delta,
        ),
        inequality(
            "so (1 + η)^(T + 1) ≥ e, and the factor is within η/e of its limit",
            (1 / eta + 1) * log(1 + eta) >= 1,
        ),
        limit("the factor's limit", monotone_factor(T), T, oo, 1 - 1 / E),
    )


def recurrence_with_proxy() -> Check:
    """With G, Lemma 1 turns that into (1 + η)(F_t − F_{t−1}) ≥ (1 − η)η(OPT − F_t) − 2η²·OPT − rΔ."""
    before, after = sympy.symbols("F_0 F_1", real=True)
    rate = eta * (1 - eta) / (1 + eta)
    target = ((1 - 3 * eta) * OPT - r * Delta / eta) / (1 - eta)
    one_round = (1 + eta) * (after - before) >= (1 - eta) * eta * (OPT - after) - 2 * eta**2 * OPT - r * Delta
    return check_steps(
        "the recurrence with G",
        "all T ≥ 2, r, Δ and f(OPT)",
        inequality(
            "a round is the same recurrence, with a lower rate and a lower target",
            (1 + rate) * after >= before + rate * target,
            given=[one_round, eta < 1],
        ),
        identity(
            "without noise, it ends at the factor for G",
            _after(T, rate, target).subs({eta: 1 / T, Delta: 0}),
            monotone_factor_with_proxy(T) * OPT,
        ),
        limit("that factor has the same limit", monotone_factor_with_proxy(T), T, oo, 1 - 1 / E),
        inequality(
            "and is within 3η of it",
            (1 - (1 + eta) / E) * (1 - 3 * eta) / (1 + eta) >= 1 - 1 / E - 3 * eta,
            given=[3 * eta <= 1],
        ),
        inequality(
            "the paper's additive term follows, for T ≤ 2/η and x = nr/(ηγ) ≥ 4",
            2 * T * (log(4) + log(x)) <= 8 * log(x) / eta,
            given=[T * eta <= 2, x >= 4],
        ),
    )


def worst_function(deep: bool = False) -> Check:
    """The factor against every function on three matroids."""
    matroids = {
        "the trap's matroid": (trap(1, 1).matroid, range(1, 6 if deep else 4)),
        "one from each of two pairs": (PartitionMatroid(["ab", "cd"], [1, 1]), range(1, 3 + deep)),
        "any two of four": (UniformMatroid(4, 2), range(1, 2 + deep)),
    }
    return check_worst_function(matroids, measured=False)


def exact_runs(deep: bool = False) -> Check:
    """Both bounds against the exact law, from where they are empty to where they beat greedy."""
    epsilons0 = np.geomspace(1e-5, 0.1, 13 if deep else 9).tolist()
    example = trap(100_000, 1000, idle=(2, 1))
    return check_exact_law(
        example, 3 if deep else 2, epsilons0, _TWINS, measured=False, noisier=0.02 if deep else 0.03
    )


def sampled_runs(deep: bool = False) -> Check:
    """A graphic matroid of rank 4, beyond the reach of the exact law."""
    example, runs = graphic_trap(100_000, 1000), 1000 if deep else FEWEST_RUNS
    return check_sampled_runs(example, 6, 0.1, _TWINS, runs=runs, measured=False, proxy=False)


def sampled_runs_with_proxy(deep: bool = False) -> Check:
    """A new G for each run, as the paper has it. This bound needs many rounds to beat ½."""
    example, runs = trap(1_000_000, 10_000, idle=(2, 1)), 1000 if deep else FEWEST_RUNS
    return check_sampled_runs(example, 20, 0.1, _TWINS, runs=runs, measured=False, proxy=True)


def _checks(deep: bool) -> Iterator[Check]:
    yield recurrence()
    yield recurrence_with_proxy()
    yield worst_function(deep)
    yield exact_runs(deep)
    yield sampled_runs(deep)
    yield sampled_runs_with_proxy(deep)


CLAIM = Claim(
    id="theorem-2",
    statement="With probability 1 − γ, Algorithm 1 with the exact F reaches F(y) ≥ (1 − (1 + η)^−T)·f(OPT) − "
    "(2rT/ε₀)·ln(nrT/γ). With G at line 3's s, the factor is at least 1 − 1/e − 3η, and γ/2 replaces γ in "
    "the logarithm.",
    source="Theorem 2",
    functions=("dpsubmod.algorithms.continuous_greedy.algorithm_1",),
    chapter="proofs/utility-monotone",
    checks=_checks,
)
