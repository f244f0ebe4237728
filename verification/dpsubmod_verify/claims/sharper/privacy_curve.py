"""The privacy curve: δ(ε) for any adaptive sequence of exponential mechanisms with budgets P and N."""

from collections.abc import Callable, Iterator
from itertools import product

import numpy as np
import sympy
from sympy import Derivative, exp, log

from dpsubmod import calibrate, sharp_delta
from dpsubmod.privacy import curve
from dpsubmod_verify import law
from dpsubmod_verify.claims.entry import Check, Claim, Evidence
from dpsubmod_verify.evidence.privacy.lone_agent import LoneAgent
from dpsubmod_verify.evidence.privacy.neighbour_search import scope_of, worst_neighbours
from dpsubmod_verify.evidence.privacy.neighbours import Neighbours
from dpsubmod_verify.evidence.privacy.public_runs import public_functions
from dpsubmod_verify.evidence.symbolic.algebra import Expression
from dpsubmod_verify.evidence.symbolic.steps import Step, at_most, check_steps, derivative, identity, limit

_ROUNDING = 1e-12
_MONOTONE = ("continuous-greedy", "private-greedy")
# The four rows of (P, N): the algorithms and neighbours that each is for, and the share of ε₀ in its twin.
ROWS = {
    "monotone, added or removed": (_MONOTONE, "add-remove", 0.7),
    "monotone, replaced": (_MONOTONE, "replace", 0.7),
    "non-monotone, added or removed": (("measured-greedy",), "add-remove", 0.5),
    "non-monotone, replaced": (("measured-greedy",), "replace", 0.5),
}


def formula(epsilon: Expression, a: Expression, P: Expression, N: Expression) -> Expression:
    """δ(ε), where P > 0 and ε + a(P − N) ≥ 0."""
    return (1 - exp(-a * P)) * exp(-(epsilon + a * (P - N)) / (exp(a * P) - 1))


def the_proof() -> Check:
    """The potential W(v, x) is a supermartingale. Here s = ln v, and K ≥ 1 is a round's normaliser."""
    x, K, v, a, P, c, t = sympy.symbols("x K v a P c t", positive=True)
    s, N, g = sympy.symbols("s N g", nonnegative=True)
    epsilon = sympy.Symbol("varepsilon", real=True)
    inside, odds = [x < 1], x / (1 - x)

    def W(log_v: Expression, x: Expression) -> Expression:
        return (1 - x) * exp(-log_v * x / (1 - x))

    stays = (1 - K * x) / (1 - x)
    start = W(epsilon + a * (P - N), exp(-a * P))
    return check_steps(
        "the proof",
        "all a, P > 0, N ≥ 0, K ≥ 1 and x in (0, 1)",
        identity(
            "v ignores the pick",
            sympy.Mul(v * x * exp(a * g) / K, 1 / (x * exp(a * g)), evaluate=False),
            v / K,
        ),
        at_most("W covers the pay-off", 1 - v * x, W(log(v), x), given=inside),
        derivative("W's second derivative", Derivative(W(s, x), x, 2), s**2 * W(s, x) / (1 - x) ** 4),
        at_most("W is convex", 0, s**2 * W(s, x) / (1 - x) ** 4, given=inside),
        limit("W vanishes as t = 1 − x does", t * exp(-c * (1 - t) / t), t, 0, 0),
        identity("the chord's weight on x", stays, 1 - (K - 1) * odds),
        identity("a round with v ≥ K", stays * W(s - log(K), x), (1 - K * x) * K**odds * exp(-s * odds)),
        at_most("which loses", (1 - K * x) * K**odds, 1 - x, given=[*inside, K >= 1]),
        identity("W at the start", start, formula(epsilon, a, P, N)),
        identity(
            "and if it starts with v < 1",
            1 - sympy.Mul(exp(epsilon + a * (P - N)), exp(-a * P), evaluate=False),
            1 - exp(epsilon - a * N),
        ),
    )


def implies_the_paper() -> Check:
    """At the paper's ε the curve is below δ = e^(−L), in every row."""
    a, P = sympy.symbols("a P", positive=True)
    L = sympy.Symbol("L", nonnegative=True)
    theorem_3, theorem_4 = (exp(a) - 1) * (4 + L), 2 * a * (14 + 4 * L)
    small, delta = [a <= sympy.Rational(1, 28)], exp(-L)

    def exponent(epsilon: Expression, P: int, N: int) -> Expression:
        return (epsilon + a * (P - N)) / (exp(a * P) - 1)

    def of_theorem_3(P: int, N: int) -> Step:
        reached = exponent(theorem_3, P, N)
        return at_most(f"Theorem 3, ({P}, {N})", L, reached, twin=reached - sympy.Rational("4.001"))

    def of_theorem_4(P: int, room: str) -> Step:
        reached = exponent(theorem_4, P, P)
        return at_most(f"Theorem 4, ({P}, {P})", L, reached, twin=reached / sympy.Rational(room), given=small)

    s = sympy.Symbol("s", real=True)
    return check_steps(
        "it implies the paper's theorems",
        "all δ in (0, 1]; all ε₀ for Theorem 3, and all ε in (0, 1] for Theorem 4",
        at_most("an exponent s ≥ L is enough", (1 - exp(-a * P)) * exp(-s), delta, given=[s >= L]),
        of_theorem_3(1, 0),
        at_most("Theorem 3, (0, 1): δ is 0", a, theorem_3),
        of_theorem_3(1, 1),
        of_theorem_4(1, room="7.9"),
        of_theorem_4(2, room="3.9"),
    )


def _one_way(epsilon: Expression, a: Expression, P: int, N: int) -> Expression:
    """The theorem in all of its cases."""
    if epsilon + a * (P - N) < 0:
        return 1 - exp(epsilon - a * N)
    return formula(epsilon, a, P, N) if P else sympy.S.Zero


def the_code() -> Check:
    """`sharp_delta` is the theorem for each row's budgets, in the worse direction, and errs upwards."""
    # The budgets are written out, so that the code's own are tested too.
    rows = [
        ("continuous-greedy", "add-remove", 1, 0),
        ("continuous-greedy", "replace", 1, 1),
        ("measured-greedy", "add-remove", 1, 1),
        ("measured-greedy", "replace", 2, 2),
    ]
    # Below ε = ε₀/2, removing a monotone agent can be the worse direction.
    epsilon0s = [sympy.Rational(k, 64) for k in (1, 10, 100)]
    grid = list(product(epsilon0s, (0, sympy.Rational(1, 8), 1, 5, 40), rows))

    def agrees(a_over_epsilon0: Expression) -> bool:
        for epsilon0, multiple, (algorithm, neighbours, P, N) in grid:
            epsilon, a = epsilon0 * multiple, epsilon0 * a_over_epsilon0
            exact = max(_one_way(epsilon, a, *budget).evalf(40) for budget in ((P, N), (N, P)))
            coded = sharp_delta(
                epsilon=float(epsilon), epsilon0=float(epsilon0), algorithm=algorithm, neighbours=neighbours
            )
            if not exact <= sympy.Rational(coded) <= exact * (1 + _ROUNDING):
                return False
        return True

    return Check(
        name="the code is the formula",
        evidence=Evidence.EXHAUSTIVE,
        scope=f"a grid of {len(grid)} settings over the four rows of (P, N), against 40-digit arithmetic",
        holds=agrees(sympy.Rational(1, 2)),
        slack=f"never below it, and within {_ROUNDING:g} of it",
        twin="a = 0.500001·ε₀",
        twin_rejected=not agrees(sympy.Rational("0.500001")),
    )


def exact_deltas(name: str, deep: bool = False) -> Check:
    """The real algorithms stay under the curve of one of `ROWS`, at every ε of a grid."""
    algorithms, neighbours, twin = ROWS[name]
    pairs = [
        pair
        for algorithm in algorithms
        for pair in worst_neighbours(algorithm, deep)
        if (pair.change == "replaced") == (neighbours == "replace")
    ]
    multiples = np.linspace(0, 4, 33).tolist()
    exact = {pair: [pair.delta(m * pair.epsilon0 / 2) for m in multiples] for pair in pairs}

    def share(bound: Callable[[Neighbours, float], float]) -> float:
        return max(
            delta / (bound(pair, multiple * pair.epsilon0 / 2) + _ROUNDING)
            for pair, deltas in exact.items()
            for multiple, delta in zip(multiples, deltas, strict=True)
        )

    def share_of_published(scale: float) -> float:
        return share(
            lambda pair, epsilon: sharp_delta(
                epsilon=epsilon,
                epsilon0=scale * pair.epsilon0,
                algorithm=pair.setting.algorithm,
                neighbours=neighbours,
            )
        )

    one_way = share(lambda pair, epsilon: curve.one_way_delta(epsilon, pair.epsilon0, pair.budgets))
    return Check(
        name=name,
        evidence=Evidence.EXHAUSTIVE,
        scope="; ".join(scope_of(algorithm, deep) for algorithm in algorithms),
        holds=max(one_way, share_of_published(1.0)) <= 1,
        slack=f"δ is at most {one_way:.3f} of the curve, for ε from 0 to 2ε₀",
        twin=f"the curve at {twin} of ε₀ (coarse, since only a long run can fill the curve)",
        twin_rejected=share_of_published(twin) > 1,
        data={"epsilon_over_a": multiples, "pairs": [p.describe() | {"deltas": d} for p, d in exact.items()]},
    )


def tight_instance() -> Check:
    """At sharp accounting's ε₀, a real instance all but uses up δ."""
    epsilon, delta, instance = 0.1, 1e-3, LoneAgent(n=1000, rank=399, covering=7)
    epsilon0 = calibrate(epsilon=epsilon, delta=delta, accounting="sharp").epsilon0
    A, B = instance.laws(epsilon0)
    epsilons = np.linspace(0, 1.5 * epsilon, 31).tolist()
    exact = [law.one_way_delta(A, B, value) for value in epsilons]
    bounds = [curve.one_way_delta(value, epsilon0, curve.Budgets(1, 0)) for value in epsilons]
    reached = law.exact_delta(A, B, epsilon)
    return Check(
        name="a tight instance",
        evidence=Evidence.EXHAUSTIVE,
        scope=f"Algorithm 1 with n = {instance.n:,}, r = {instance.rank} and T = 1, nobody against one agent "
        f"whom {instance.covering} elements cover, at ε = {epsilon} and δ = {delta}",
        holds=0.95 * delta <= reached <= delta and bool(np.less_equal(exact, bounds).all()),
        slack=f"δ is {reached / delta:.3f} of the curve",
        twin="0.98 times the curve",
        twin_rejected=reached > 0.98 * sharp_delta(epsilon=epsilon, epsilon0=epsilon0),
        data={"epsilon0": epsilon0, "delta": reached, "epsilons": epsilons, "exact": exact, "curve": bounds},
    )


def _checks(deep: bool) -> Iterator[Check]:
    yield the_proof()
    yield implies_the_paper()
    yield the_code()
    yield tight_instance()
    yield from (exact_deltas(name, deep) for name in ROWS)
    yield public_functions([*_MONOTONE, "measured-greedy"], "sharp", deep)


CLAIM = Claim(
    id="privacy-curve",
    statement="If the scores of the picks rise by at most P and fall by at most N in all from one input to "
    "the other, then δ(ε) ≤ (1 − e^(−aP))·exp(−ε′/(e^(aP) − 1)) for any number of picks, where a = ε₀/2 and "
    "ε′ = ε + a(P − N) ≥ 0. This is tight for (P, N) = (1, 0), and implies the paper's privacy theorems.",
    source="beyond the paper",
    functions=["dpsubmod.privacy.curve.one_way_delta", "dpsubmod.sharp_delta"],
    chapter="beyond/privacy-curve",
    checks=_checks,
)
