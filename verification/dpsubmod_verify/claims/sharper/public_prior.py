"""A public prior costs no privacy, and replaces ln n by ln(Σπ / π(best)) in the utility bound."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import product

import sympy
from sympy import exp, log

import dpsubmod as dp
from dpsubmod.elements import Element
from dpsubmod.privacy.exponential_mechanism import log_probabilities
from dpsubmod.runs.gate.prior import FLOOR
from dpsubmod_verify.claims.entry import Check, Claim, Evidence
from dpsubmod_verify.evidence.privacy.public_laws import PublicLaw, public_law, share_of_epsilon
from dpsubmod_verify.evidence.symbolic.steps import at_most, check_steps, identity

# Scores are whole multiples of 2^-30.
_ROUNDING = 1e-6
_PAIRS = dp.UniformMatroid(3, 2)
# It shuns element 2, and its gain for 1 falls once 0 is picked.
_PRIOR = dp.Coverage([[0, 1], [1], [0]], elements=3, counts=[3, 1, 2])
# One agent for each set of elements that can cover her.
_AGENTS = dp.Coverage([[0], [1], [2], [0, 1], [0, 2], [1, 2], [0, 1, 2]], elements=3)


def the_proof() -> Check:
    """The algebra, for a candidate of score w, to which one person adds g.

    It is Δ behind the best candidate, whose weight is π₀. R is the others' part of the normalising sum.
    """
    a, pi, best = sympy.symbols("a pi pi_0", positive=True)
    gap, rest = sympy.symbols("Delta R", nonnegative=True)
    w, g = sympy.symbols("w g", real=True)
    shifted = w + log(pi) / a
    return check_steps(
        "the proof",
        "all scores, all positive weights and all a > 0",
        identity("a weight is a shift of the score", exp(a * shifted), pi * exp(a * w)),
        identity(
            "the shift cancels between neighbours", pi * exp(a * (w + g)) / exp(a * shifted), exp(a * g)
        ),
        at_most(
            "a candidate's chance",
            pi * exp(-a * gap) / (best + rest),
            pi * exp(-a * gap) / best,
        ),
    )


def _run(f: dp.Objective, prior: dp.Objective, T: int, epsilon: float, accounting: str) -> PublicLaw:
    """The exact law of a user's call: private greedy, or Algorithm 1 on one element for T > 1."""
    if T == 1:
        return public_law(
            lambda: dp.private_greedy(
                f, _PAIRS, epsilon=epsilon, delta=0.01, accounting=accounting, prior=prior
            )
        )
    single = dp.UniformMatroid(3, 1)
    return public_law(
        lambda: dp.private_continuous_greedy(
            f, single, epsilon=epsilon, delta=0.01, accounting=accounting, rounds=T, prior=prior
        )
    )


def _by_the_formula(f: dp.Objective, picks: Sequence[Sequence[Element]], a: float, floor: float) -> float:
    """The chance of these rounds of picks, from the definition of F and none of the package's scores."""
    y, step, chance = dict.fromkeys(f.elements, 0.0), 1 / len(picks), 1.0

    def gain(of: dp.Objective, u: Element) -> float:
        return dp.multilinear_extension(of, y | {u: y[u] + step}) - dp.multilinear_extension(of, y)

    for base in picks:
        for i, pick in enumerate(base):
            public = {u: gain(_PRIOR, u) for u in f.elements if u not in base[:i]}
            least = floor * sum(public.values()) / len(public) or 1
            weights = {u: max(public[u], least) * math.exp(a * gain(f, u)) for u in public}
            chance *= weights[pick] / sum(weights.values())
            y[pick] += step
    return chance


def the_law() -> Check:
    """The public functions pick u with probability ∝ π(u)·exp(a·w(u)), with π as the chapter defines it."""
    f = _AGENTS.with_counts([1, 0, 4, 0, 0, 2, 0])
    a = dp.calibrate(epsilon=2, delta=0.01, accounting="sharp").epsilon0 / 2
    laws: list[dict[Sequence[Sequence[Element]], float]] = [{}, {}]
    for law, T in zip(laws, (1, 2), strict=True):
        for (picks, _), chance in _run(f, _PRIOR, T, 2, "sharp").chances.items():
            law[picks] = law.get(picks, 0) + chance

    def error(floor: float) -> float:
        return max(
            abs(p / _by_the_formula(f, picks, a, floor) - 1) for law in laws for picks, p in law.items()
        )

    return Check(
        name="the law of the picks",
        evidence=Evidence.EXHAUSTIVE,
        scope="every run of private greedy and of Algorithm 1 at T = 2, on three elements",
        holds=error(1 / FLOOR) <= _ROUNDING,
        slack=f"each probability is within a share {error(1 / FLOOR):.1g} of the formula's",
        twin="a floor 1% higher",
        twin_rejected=error(1.01 / FLOOR) > _ROUNDING,
    )


def _largest_share(prior_for: Callable[[dp.Objective], dp.Objective], epsilons: Sequence[float]) -> float:
    """The largest loss over ε, when any one agent joins a crowd of two."""
    crowd, shares = _AGENTS.with_counts([1, 1, 0, 0, 0, 0, 0]), []
    for T, epsilon in product((1, 2), epsilons):
        before = _run(crowd, prior_for(crowd), T, epsilon, "subsampled")
        for newcomer in range(len(crowd.counts)):
            more = crowd.with_counts([c + (k == newcomer) for k, c in enumerate(crowd.counts)])
            shares.append(share_of_epsilon(before, _run(more, prior_for(more), T, epsilon, "subsampled")))
    return max(shares)


def privacy(deep: bool = False) -> Check:
    """A public prior keeps every loss within ε. One that counts the agents, however lightly, does not."""
    epsilons = (0.1, 0.5, 1.0, 3.0) if deep else (0.5,)

    def tainted(f: dp.Objective) -> dp.Objective:
        counts = [*(100 * count for count in _PRIOR.counts), *f.counts]
        return dp.Coverage([*_PRIOR.covered_by, *_AGENTS.covered_by], elements=3, counts=counts)

    share = _largest_share(lambda f: _PRIOR, epsilons)
    twin = _largest_share(tainted, epsilons[:1])
    return Check(
        name="privacy",
        evidence=Evidence.EXHAUSTIVE,
        scope="every subsample and run of both public functions, for each coverage agent on three elements "
        f"who joins two others, at ε = {', '.join(f'{epsilon:g}' for epsilon in epsilons)}",
        holds=share <= 1 + _ROUNDING,
        slack=f"the loss reaches {share:.3f} of ε",
        twin="a prior of 600 public people that also counts the agents",
        twin_rejected=twin > 1 + _ROUNDING,
        data={"share": share, "twin": twin},
    )


def _mean_gap(gaps: Sequence[float], prior: Mapping[int, int]) -> float:
    """The mean suboptimality of one pick at a = 1."""
    logs = log_probabilities({u: -gap for u, gap in enumerate(gaps)}, 2, 1, prior)
    return math.fsum(gap * math.exp(logs[u]) for u, gap in enumerate(gaps))


def utility() -> Check:
    """The mean suboptimality of a pick is at most ln(Σπ / π(best))/a."""
    shares = [
        _mean_gap((0, *gaps), dict(enumerate(weights))) / math.log(sum(weights) / weights[0])
        for weights in product((1, 100, 10**12), repeat=3)
        for gaps in product((0, 0.1, 1, 2, 4, 8, 16, 24, 32), repeat=2)
    ]
    return Check(
        name="utility",
        evidence=Evidence.EXHAUSTIVE,
        scope=f"{len(shares):,} combinations of gaps and weights for three candidates",
        holds=max(shares) <= 1,
        slack=f"the mean reaches {max(shares):.2f} of the bound",
        twin="0.84 of the bound",
        twin_rejected=max(shares) > 0.84,
    )


def _checks(deep: bool) -> Iterator[Check]:
    yield the_proof()
    yield the_law()
    yield privacy(deep)
    yield utility()


CLAIM = Claim(
    id="public-prior",
    statement="Pick u with probability ∝ π(u)·exp(ε₀·w(u)/2), where π depends only on public inputs and "
    "earlier picks. Every accounting stands, and a pick's mean suboptimality is at most "
    "(2/ε₀) ln(Σπ / π(best)).",
    source="beyond the paper",
    functions=["dpsubmod.runs.gate.prior.Prior.weights", "dpsubmod.privacy.exponential_mechanism.sample"],
    chapter="beyond/public-prior",
    checks=_checks,
)
