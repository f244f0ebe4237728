"""Lemma 1: one draw of G gets every gain nearly right, along every sequence of picks.

The picks depend on G, so a bound at a fixed point would not do. Line 3's s is large enough to pay for a
union bound over all sequences, and the sampled check likewise takes the worst point of each draw.
"""

from collections.abc import Iterator
from itertools import product
from random import Random

import numpy as np
import sympy
from sympy import exp, log

from dpsubmod import FacilityLocation
from dpsubmod.extensions.sampled import SampledExtension
from dpsubmod.scores import FastSampledExtension
from dpsubmod_verify.claims.entry import Check, Claim, Evidence
from dpsubmod_verify.evidence.symbolic.steps import check_steps, identity, inequality
from dpsubmod_verify.evidence.utility.grid_proxy import Grid, GridExtension, levels_of
from dpsubmod_verify.evidence.utility.instances import DOUBLED_SIDE, Example, trap
from dpsubmod_verify.evidence.utility.proxy_error import check_gain_errors
from dpsubmod_verify.evidence.utility.runs import line_3_samples

_ROUNDING = 1e-9


def tail_bounds() -> Check:
    """The algebra of the two Chernoff bounds, and of the union bound that line 3 pays for."""
    eta, r, T, L, k, gamma = sympy.symbols("eta r T L k gamma", positive=True)
    x, theta = sympy.symbols("x theta", real=True)
    s, beta = 6 * r**2 * T**4 * L, 1 / (r * T**2)
    return check_steps(
        "the tail bounds and their union",
        "all η and γ in (0, 1], and all r and T",
        inequality(
            "on [0, 1] an exponential lies below its chord",
            exp(theta * x) <= 1 + x * (exp(theta) - 1),
            given=[x >= 0, x <= 1],
        ),
        inequality("upper tail: the mean's coefficient is not positive", (1 + eta) * log(1 + eta) >= eta),
        inequality("upper tail: the rate", log(1 + eta) >= eta / 2, given=[eta <= 1]),
        inequality("lower tail: the mean's coefficient is not positive", exp(-eta) <= 1 - eta + eta**2),
        identity(
            "line 3's s gives each tail the exponent 3rTL, where L = ln(n/γ)",
            sympy.Mul(s, 1 / T, beta, sympy.S.Half, evaluate=False),
            3 * r * T * L,
        ),
        inequality(
            "the union over k = rT picks: ln(k) is outweighed by 4^(k − 1)",
            log(k) <= (k - 1) * log(4),
            given=[k >= 1],
        ),
        inequality("what is left is at most γ/2", gamma**3 / 2 <= gamma / 2, given=[gamma <= 1]),
    )


def _triangle_with_a_doubled_side() -> Example:
    values = np.random.default_rng(1).random((6, 4)) ** 2
    return Example("facilities on a graph", FacilityLocation(values), DOUBLED_SIDE)


def every_point_at_once(deep: bool = False) -> Check:
    """Draw G at line 3's s, and compare its gains with F's on the whole grid that runs move on."""
    examples = [trap(90, 10), _triangle_with_a_doubled_side()]
    cases = list(product(examples, (2, 3, 5, 8) if deep else (2, 4)))
    return check_gain_errors(cases, 2000 if deep else 140, measured=False)


def grid_is_the_real_proxy() -> Check:
    """The sampled checks draw G as counts of vectors in cells. That must be the G that users run.

    Runs use the fast form, and the other checks the plain one, so both are compared.
    """
    example, T = trap(90, 10), 2
    grid = Grid(example.objective, levels_of(T, measured=False))
    s = line_3_samples(example, T, measured=False)
    fast = FastSampledExtension.drawn(example.objective, s, Random(1))
    vectors = fast.vectors
    plain = SampledExtension(example.objective, vectors)
    points = [dict(zip(grid.axes, heights, strict=True)) for heights in product(grid.levels, repeat=3)]
    values = [(y, form.value(y)) for form in (plain, fast) for y in points]

    def gap(given: np.ndarray) -> float:
        G = GridExtension(grid, grid.of_vectors(given))
        return max(abs(G.value(y) - value) for y, value in values)

    return Check(
        name="counts in cells give the real G",
        evidence=Evidence.EXHAUSTIVE,
        scope=f"all {len(points)} points of the trap at T = {T}, for one draw of {s:,} vectors, "
        "in G's plain form and its fast one",
        holds=gap(vectors) <= _ROUNDING,
        slack=f"they differ by {gap(vectors):.1g}",
        twin="one vector left out",
        twin_rejected=gap(vectors[1:]) > _ROUNDING,
    )


def _checks(deep: bool) -> Iterator[Check]:
    yield tail_bounds()
    yield every_point_at_once(deep)
    yield grid_is_the_real_proxy()


CLAIM = Claim(
    id="lemma-1",
    statement="At line 3's s, with probability at least 1 − 2γ, every candidate's gain under G, along every "
    "sequence of picks, is within η·w + η·f(OPT)/(rT) of its true gain w. With two or more elements, "
    "1 − γ/2 holds.",
    source="Lemma 1",
    functions=(
        "dpsubmod.extensions.sampled.SampledExtension",
        "dpsubmod.extensions.sampled.algorithm_1_samples",
    ),
    chapter="proofs/utility-monotone",
    checks=_checks,
)
