"""Hold a privacy theorem, ε as a function of ε₀ and δ, against exact and sampled privacy losses.

A twin has to be false, and the paper's theorems are slack: ln(1/δ) insures against long waits that a few
picks cannot produce. So a twin of the theorem itself is coarse. The near twin is one of the privacy curve,
which lies between the truth and the theorem.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import product
from operator import truediv
from typing import Any, NamedTuple

from dpsubmod import calibrate, sharp_delta, sharp_epsilon
from dpsubmod_verify.confidence import lower_bound
from dpsubmod_verify.evidence.check import Check, Evidence
from dpsubmod_verify.evidence.privacy import ratio_checks
from dpsubmod_verify.evidence.privacy.lone_agent import LoneAgent, Opponent
from dpsubmod_verify.evidence.privacy.neighbour_search import scope_of, worst_neighbours
from dpsubmod_verify.evidence.privacy.neighbours import CHANGES
from dpsubmod_verify.law import exact_epsilon
from dpsubmod_verify.law.privacy_loss import one_way_epsilon

ALPHA = 1e-6
DELTAS = (0.3, 0.1, 0.03, 0.01, 1e-3, 1e-6)


class Theorem(NamedTuple):
    """An algorithm, and the ε(ε₀, δ) promised for it.

    Attributes:
        small_twins: For each of `CHANGES`, the share of that ε which small instances refute.
        long_twin: The share of it that a long run refutes.
        near_twin: The share of the curve's ε that a very long run refutes, for an added agent.
    """

    algorithm: str
    epsilon: Callable[[float, float], float]
    small_twins: tuple[float, float, float]
    long_twin: float
    near_twin: float


def _share_check(name: str, evidence: Evidence, scope: str, share: float, twin: float, data: Any) -> Check:
    """The ε that was found is this share of the theorem's. It must be at most 1, and above `twin`."""
    found = "the lower bound on ε is" if evidence is Evidence.SAMPLED else "the exact ε is at most"
    return Check(
        name=name,
        evidence=evidence,
        scope=scope,
        holds=share <= 1,
        slack=f"{found} {share:.3f} of the theorem's",
        twin=f"{twin} of the theorem's ε (coarse, since the theorem is slack here)",
        twin_rejected=share > twin,
        data=data,
    )


def epsilon_lower_bound(losses: Sequence[float], delta: float, alpha: float) -> float:
    """A number that the true ε(δ) is above, with confidence 1 − alpha, from losses sampled under A.

    If the loss reaches t with probability p, then δ(ε) ≥ p·(1 − e^(ε − t)). Each sampled loss is tried as
    t, and its rank gives an exact lower bound on p.
    """
    best = 0.0
    for rank, loss in enumerate(sorted(losses, reverse=True), 1):
        if (p := lower_bound(rank, len(losses), alpha / len(losses))) > delta:
            best = max(best, loss + math.log1p(-delta / p))
    return best


def line_2_in_code(theorem: Theorem) -> Check:
    """The ε₀ that users get spends the ε that they asked for, by the theorem's formula."""
    grid = list(product((1e-4, 0.01, 0.1, 0.5, 1.0), (0.99, *DELTAS, 1e-15)))
    promises = [calibrate(epsilon=e, delta=d, algorithm=theorem.algorithm) for e, d in grid]

    def errors(scale: float) -> list[float]:
        return [abs(theorem.epsilon(scale * p.epsilon0, p.delta) / p.epsilon - 1) for p in promises]

    return Check(
        name="line 2 in the code",
        evidence=Evidence.EXHAUSTIVE,
        scope=f"a grid of {len(grid)} settings, with ε from 1e-4 to 1 and δ from 1e-15 to 0.99",
        holds=max(errors(1)) <= 1e-12,
        slack="none: all of ε is spent",
        twin="1.000001 times that ε₀",
        twin_rejected=min(errors(1.000001)) > 1e-12,
    )


def exact_privacy(theorem: Theorem, change: str, deep: bool) -> Check:
    """The exact δ at the theorem's ε is within its δ, for one of `CHANGES`."""
    pairs = [pair for pair in worst_neighbours(theorem.algorithm, deep) if pair.change == change]
    exact = {pair: [one_way_epsilon(pair.laws[0], pair.laws[1], delta) for delta in DELTAS] for pair in pairs}
    share = max(
        epsilon / theorem.epsilon(pair.epsilon0, delta)
        for pair, row in exact.items()
        for epsilon, delta in zip(row, DELTAS, strict=True)
    )
    name = f"exact δ(ε), one agent {change}"
    scope = f"{scope_of(theorem.algorithm, deep)}, for δ from 0.3 to 1e-6"
    data = {"deltas": DELTAS, "pairs": [pair.describe() | {"epsilons": row} for pair, row in exact.items()]}
    return _share_check(
        name, Evidence.EXHAUSTIVE, scope, share, theorem.small_twins[CHANGES.index(change)], data
    )


def _long_wait(
    theorem: Theorem, instance: LoneAgent, epsilon0s: Sequence[float], delta: float
) -> tuple[list[float], str]:
    """The instance's exact ε at each ε₀, and the scope of that in words."""
    laws = (instance.laws(epsilon0, theorem.algorithm) for epsilon0 in epsilon0s)
    return [exact_epsilon(A, B, delta) for A, B in laws], (
        f"{theorem.algorithm} with n = {instance.n}, r = {instance.rank}, T = 1 and no dummies, nobody "
        f"against one agent, both ways, at δ = {delta:g} and ε₀ = {', '.join(map(str, epsilon0s))}"
    )


def long_run(theorem: Theorem) -> Check:
    """Many picks make the loss heavy-tailed, and only then is the theorem's ln(1/δ) needed."""
    delta, epsilon0s = 1e-6, (0.004, 0.014, 0.1, 0.5, 2.0)
    exact, scope = _long_wait(theorem, LoneAgent(n=160, rank=100, covering=16), epsilon0s, delta)
    promised = [theorem.epsilon(epsilon0, delta) for epsilon0 in epsilon0s]
    share = max(map(truediv, exact, promised))
    data = {"delta": delta, "epsilon0s": epsilon0s, "exact": exact, "theorem": promised}
    return _share_check("exact δ(ε), a long run", Evidence.EXHAUSTIVE, scope, share, theorem.long_twin, data)


def against_the_curve(theorem: Theorem) -> Check:
    """The exact ε of a very long wait is just below the curve's, and that is below the theorem's."""
    epsilon0, delta = 0.01, 1e-8
    [exact], scope = _long_wait(theorem, LoneAgent(n=400, rank=320, covering=10), [epsilon0], delta)
    sharp = sharp_epsilon(delta=delta, epsilon0=epsilon0, algorithm=theorem.algorithm)
    promised = theorem.epsilon(epsilon0, delta)
    return Check(
        name="exact δ(ε), against the sharp curve",
        evidence=Evidence.EXHAUSTIVE,
        scope=scope,
        holds=exact <= sharp <= promised,
        slack=f"the exact ε is {exact / sharp:.3f} of the curve's, which is {sharp / promised:.3f} of the "
        "theorem's",
        twin=f"{theorem.near_twin} of the curve's ε",
        twin_rejected=exact > theorem.near_twin * sharp,
        data={"exact": exact, "curve": sharp, "theorem": promised},
    )


def replaced_against_the_curve(theorem: Theorem, deep: bool) -> Check:
    """The same for a replaced agent, on a long wait and on the worst small neighbours.

    A calibration that forgot the difference would use the curve for an added agent, so that is a twin.
    """
    algorithm, instance = theorem.algorithm, Opponent(n=120, rank=100, favour=10)
    epsilon0, delta, near_twin = 0.01, 1e-8, 0.84
    A, B = instance.laws(epsilon0, algorithm)
    exact = exact_epsilon(A, B, delta)
    sharp = sharp_epsilon(delta=delta, epsilon0=epsilon0, algorithm=algorithm, neighbours="replace")
    promised = theorem.epsilon(epsilon0, delta)
    pairs = [pair for pair in worst_neighbours(algorithm, deep) if pair.change == "replaced"]

    def stay_under_the_curve(neighbours: str) -> bool:
        return all(
            pair.delta(epsilon)
            <= sharp_delta(
                epsilon=epsilon, epsilon0=pair.epsilon0, algorithm=algorithm, neighbours=neighbours
            )
            for pair in pairs
            for epsilon in (0.375 * pair.epsilon0, 0.625 * pair.epsilon0)
        )

    return Check(
        name="a replaced agent, against the sharp curve",
        evidence=Evidence.EXHAUSTIVE,
        scope=f"{algorithm} with n = {instance.n}, r = {instance.rank}, T = 1 and no dummies, one of a crowd "
        f"replaced by her opposite, at δ = {delta:g} and ε₀ = {epsilon0}; and {len(pairs)} small pairs",
        holds=exact <= sharp <= promised and stay_under_the_curve("replace"),
        slack=f"the exact ε is {exact / sharp:.3f} of the curve's, which is {sharp / promised:.3f} of the "
        "theorem's",
        twin=f"{near_twin} of the curve's ε; and the curve for an added agent",
        twin_rejected=exact > near_twin * sharp and not stay_under_the_curve("add-remove"),
        data={"exact": exact, "curve": sharp, "theorem": promised},
    )


def sampled_privacy(theorem: Theorem, deep: bool) -> Check:
    """A Monte-Carlo lower bound on ε, where there are far too many paths to walk."""
    instance, rounds, delta = LoneAgent(n=24, rank=4, covering=5), 2, 1e-5
    epsilons, runs = ((0.25, 0.5, 1.0), 4000) if deep else ((1.0,), 400)
    rows = []
    for epsilon in epsilons:
        epsilon0 = calibrate(epsilon=epsilon, delta=delta, algorithm=theorem.algorithm).epsilon0
        losses = instance.sampled_losses(epsilon0, theorem.algorithm, rounds, runs)
        lower = epsilon_lower_bound(losses, delta, ALPHA / len(epsilons))
        rows.append({"epsilon": epsilon, "epsilon0": epsilon0, "lower_bound": lower})
    share = max(row["lower_bound"] / row["epsilon"] for row in rows)
    scope = (
        f"{runs * len(rows):,} runs of {theorem.algorithm} with n = {instance.n}, r = {instance.rank} and "
        f"T = {rounds}, nobody against one agent, at line 2's ε₀ for δ = {delta:g}; confidence 1 − {ALPHA:g}"
    )
    name, data = "a sampled lower bound on ε", {"delta": delta, "bounds": rows}
    return _share_check(name, Evidence.SAMPLED, scope, share, 0.04, data)


def checks_on_runs(theorem: Theorem, deep: bool) -> Iterator[Check]:
    """Each step of the proof on the real algorithm, and then its conclusion."""
    yield ratio_checks.equation_2(theorem.algorithm, deep)
    yield ratio_checks.telescoping(theorem.algorithm, deep)
    yield ratio_checks.first_factor(theorem.algorithm, deep)
    yield ratio_checks.second_factor(theorem.algorithm, deep)
    yield from (exact_privacy(theorem, change, deep) for change in CHANGES)
    yield long_run(theorem)
    yield against_the_curve(theorem)
    yield replaced_against_the_curve(theorem, deep)
