"""Aided measured continuous greedy reaches 0.385 of the optimum."""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import permutations, product
from unittest.mock import patch

import sympy

from dpsubmod import (
    DirectedCut,
    Result,
    UniformMatroid,
    aided_measured_continuous_greedy,
    measured_continuous_greedy,
)
from dpsubmod.algorithms import barring
from dpsubmod.algorithms import local_search as search
from dpsubmod.privacy.choices import RandomChoices
from dpsubmod.runs.gains import exact_extension
from dpsubmod_verify.claims.entry import Check, Claim, Evidence
from dpsubmod_verify.evidence.symbolic.linear_forms import AnySubmodular, rational
from dpsubmod_verify.evidence.symbolic.steps import check_steps, identity
from dpsubmod_verify.evidence.utility.aided import aided_factor, decoy, target


def the_search_ends_level(deep: bool) -> Check:
    """⟨1_S − z, ∇F(z)⟩ for each independent set S, as a share of OPT."""
    matroid, arcs, T = UniformMatroid(3, 2), list(permutations(range(3), 2)), 3
    sets = list(matroid.independent_sets())
    graphs = list(product((0, 1, 2) if deep else (0, 1), repeat=len(arcs)))[1:]

    def steepest(counts: tuple[int, ...]) -> float:
        f = DirectedCut([[(*arc, 1 - k / 50)] for k, arc in enumerate(arcs)], elements=3, counts=counts)
        F = exact_extension(f)
        z = search.local_search(F, matroid, T, RandomChoices(0)).y
        slope = {u: F.value({**z, u: 1}) - F.value({**z, u: 0}) for u in z}
        return max(math.fsum(((u in S) - z[u]) * slope[u] for u in z) for S in sets) / max(map(f, sets))

    worst, allowed = max(map(steepest, graphs)), search.PRECISION
    with patch.object(search, "PRECISION", 0.1):
        hasty = any(steepest(counts) > allowed for counts in graphs)
    return Check(
        name="the local search ends level",
        evidence=Evidence.EXHAUSTIVE,
        scope=f"{len(graphs)} directed graphs on three vertices, at rank 2 and T = {T}",
        holds=worst <= allowed,
        slack=f"the steepest direction rises by {max(worst, 0):.1g} of OPT, against {allowed:g}",
        twin="a search with the precision 0.1",
        twin_rejected=hasty,
    )


def the_target_survives(deep: bool) -> Check:
    """F is linear in each coordinate, so the corners of the box that holds y are the worst cases."""
    elements, T = ("both", "best", "barred", "neither"), 8 if deep else 4
    best, Z = frozenset(["both", "best"]), frozenset(["both", "barred"])
    f = AnySubmodular(elements, monotone=False)

    def can_fail(t: int, share: Fraction) -> bool:
        alpha, beta, kappa = target(t, T)
        tallest = {u: 1 - (alpha if u in Z else alpha - kappa) for u in elements}
        chased = best - Z if beta else best
        terms = zip((alpha, -beta, -share * kappa), (best, best & Z, best | Z), strict=True)
        floor = sum(rational(weight) * f.values[S] for weight, S in terms)
        corners = product(*([Fraction(1)] if u in chased else [Fraction(0), tallest[u]] for u in elements))
        return any(f.can(f.extension(dict(zip(elements, y, strict=True))) < floor) for y in corners)

    return Check(
        name="the target survives",
        evidence=Evidence.SOLVER,
        scope=f"all non-negative submodular functions on four elements, in each of T = {T} rounds",
        holds=not any(can_fail(t, Fraction(1)) for t in range(1, T + 1)),
        slack="none: it is attained in every round",
        twin="0.99 of the term in f(O ∪ Z), in every round",
        twin_rejected=all(can_fail(t, Fraction(99, 100)) for t in range(1, T + 1)),
    )


def the_limit() -> Check:
    """Round t enters with the weight e^(τ − 1) dτ, where τ = t/T. The switch comes at τ = s."""
    tau, s, e = sympy.Symbol("tau"), sympy.Symbol("s", positive=True), sympy.exp

    def total(before: sympy.Expr, after: sympy.Expr) -> sympy.Expr:
        pieces = (before, (tau, 0, s)), (after, (tau, s, 1))
        return sum(sympy.integrate(sympy.expand(e(tau - 1) * part), span) for part, span in pieces)

    return check_steps(
        "the limit",
        "every time s of the switch",
        identity("the weight α of f(O)", total(1, e(s - tau)), e(s - 1) * (2 - s - e(-s))),
        identity("the weight β of f(O ∩ Z)", total(1, 0), e(s - 1) * (1 - e(-s))),
        identity(
            "the weight κ of f(O ∪ Z)",
            total(1 - e(-tau), e(s - tau) - e(-tau)),
            e(s - 1) * (2 - s - 2 * e(-s)),
        ),
    )


def the_constant() -> Check:
    """The factor at a finite T, less what the local search may leave."""
    T = 600
    factor = aided_factor(T) - search.PRECISION
    return Check(
        name="the constant",
        evidence=Evidence.EXHAUSTIVE,
        scope=f"the sums over T = {T} rounds, with the switch at {barring.SWITCH}",
        holds=factor >= 0.385,
        slack=f"the factor is {factor:.5f}",
        twin="0.386",
        twin_rejected=factor < 0.386,
    )


def it_beats_measured_greedy() -> Check:
    """On the decoy, the aid is what wins: the local optimum alone is worse too."""
    (_, f, matroid), T, runs = decoy(), 8, 20
    F, optimum = exact_extension(f), decoy().optimum()

    def shares(run: Callable[..., Result]) -> list[float]:
        return [F.value(run(f, matroid, rounds=T, seed=seed).y) / optimum for seed in range(runs)]

    aided, measured = min(shares(aided_measured_continuous_greedy)), max(shares(measured_continuous_greedy))
    local = F.value(search.local_search(F, matroid, T, RandomChoices(0)).y) / optimum
    with patch.object(barring, "SWITCH", 0):
        unaided = max(shares(aided_measured_continuous_greedy))
    return Check(
        name="it beats measured greedy",
        evidence=Evidence.SAMPLED,
        scope=f"each of {runs} seeded runs on the decoy, with T = {T}",
        holds=aided > max(measured, local),
        slack=f"at least {aided:.3f} of OPT, against {measured:.3f}; the local optimum has {local:.3f}",
        twin="the same, with nothing barred",
        twin_rejected=unaided <= max(measured, local) + 1e-12,
    )


def _checks(deep: bool) -> Iterator[Check]:
    yield the_search_ends_level(deep)
    yield the_target_survives(deep)
    yield the_limit()
    yield the_constant()
    yield it_beats_measured_greedy()


CLAIM = Claim(
    id="aided-greedy",
    statement="Without privacy, the better of a local optimum and a measured continuous greedy that at first "
    "avoids it has 0.385 of the optimum on average, given enough rounds, for any non-negative submodular f.",
    source="Table 1, after Buchbinder and Feldman (2019)",
    functions=(
        "dpsubmod.algorithms.aided_measured_greedy.aided_measured_greedy",
        "dpsubmod.algorithms.local_search.local_search",
    ),
    chapter="beyond/other-rows",
    checks=_checks,
)
