"""Pure ε-DP for monotone agents, by running on a random subsample."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from itertools import product
from typing import Any
from unittest.mock import patch

import sympy
from sympy import exp, log

from dpsubmod import Guarantee, SetFunctions, UniformMatroid, calibrate, private_measured_continuous_greedy
from dpsubmod.privacy.accounting import guarantee_for
from dpsubmod.runs import gate
from dpsubmod_verify.claims.entry import Check, Claim, Evidence
from dpsubmod_verify.evidence.privacy.neighbours import Neighbours, Setting
from dpsubmod_verify.evidence.privacy.public_laws import (
    REFUSED,
    PublicLaw,
    meets_guarantee,
    public_law,
    share_of_epsilon,
)
from dpsubmod_verify.evidence.privacy.public_runs import public_functions
from dpsubmod_verify.evidence.privacy.subsampled_law import loss_range
from dpsubmod_verify.evidence.symbolic.steps import at_most, check_steps, identity
from dpsubmod_verify.law.agents import extreme_agents

_ROUNDING = 1e-9
# The people who are in both inputs. They shun element 0, so that the newcomer can make it much likelier.
_CROWDS: tuple[dict[str, int], ...] = ({}, {"any of 1": 2, "any of 2": 1, "any of 1 2": 1})


def the_proof() -> Check:
    """The algebra, where Q is the ratio Pr_B / Pr_A of a run without subsampling."""
    epsilon, a, K = sympy.symbols("varepsilon a K", positive=True)
    Q, p, g = sympy.symbols("Q p g", nonnegative=True)
    keep, mixed, top = 1 - exp(-epsilon), 1 - p + p * Q, 1 + exp(epsilon)
    return check_steps(
        "the proof",
        "all ε > 0",
        at_most("adding an agent", exp(a * g) / K, exp(a), given=[g <= 1, K >= 1]),
        at_most("the mixture, from below", 1 - p, mixed),
        at_most("and from above", mixed, 1 - p + p * exp(a), given=[exp(a) >= Q]),
        identity("p sets the lower end", log(1 - keep, evaluate=False), -epsilon),
        identity("a sets the upper end", 1 - keep + keep * top, exp(epsilon)),
    )


def _counts(setting: Setting, *groups: dict[str, int]) -> tuple[int, ...]:
    return tuple(sum(group.get(name, 0) for group in groups) for name in setting.pool)


@cache
def _settings(deep: bool) -> list[Setting]:
    pairs, single = UniformMatroid(3, 2), UniformMatroid(3, 1)
    found = [
        Setting("private-greedy", UniformMatroid(4, 2), 1),
        Setting("continuous-greedy", pairs if deep else single, 2),
        Setting("continuous-greedy", pairs, 2, samples=2),
        Setting("measured-greedy", single, 2),
    ]
    return [*found, Setting("measured-greedy", pairs, 2, samples=2)] if deep else found


@cache
def _loss_ranges(epsilon0: float, p: float, deep: bool) -> list[tuple[float, float]]:
    """The range of the loss for each setting, each crowd and each monotone newcomer."""
    ranges = []
    for setting, crowd in product(_settings(deep), _CROWDS):
        for name in extreme_agents(range(3), monotone=True):
            first, second = _counts(setting, crowd), _counts(setting, crowd, {name: 1})
            ranges.append(loss_range(Neighbours(setting, epsilon0, first, second), p))
    return ranges


def exact_ratios(end: str, deep: bool = False) -> Check:
    """Over all subsamples of a few agents, every ratio stays inside its "lower" or its "upper" end."""
    epsilons = (0.1, 0.5, 1.0, 2.0, 4.0) if deep else (0.1, 2.0)

    def reach(epsilon: float, more_epsilon0: float = 0.0, more_kept: float = 0.0) -> float:
        promise = calibrate(epsilon=epsilon, accounting="subsampled")
        p = promise.keep_probability + more_kept * (1 - promise.keep_probability)
        ranges = _loss_ranges(promise.epsilon0 + more_epsilon0, p, deep)
        return max(high if end == "upper" else -low for low, high in ranges) / epsilon

    shares = [reach(epsilon) for epsilon in epsilons]
    twin = reach(2.0, more_epsilon0=2 * math.log(1.2)) if end == "upper" else reach(2.0, more_kept=0.03)
    return Check(
        name=f"the {end} end",
        evidence=Evidence.EXHAUSTIVE,
        scope="every subsample of up to 5 people and every sequence of picks, for private greedy and both "
        f"algorithms, with F and with G, at ε = {', '.join(f'{epsilon:g}' for epsilon in epsilons)}",
        holds=max(shares) <= 1 + _ROUNDING,
        slack=f"the loss reaches {max(shares):.3f} of ε",
        twin="e^a a fifth larger" if end == "upper" else "3% fewer people dropped",
        twin_rejected=twin > 1 + _ROUNDING,
        data={"epsilons": epsilons, "shares": shares},
    )


def _unguarded(*arguments: Any, neighbours: str, **privacy: Any) -> Guarantee:
    """A calibration that gives the subsampled guarantee to any neighbours and any agents."""
    promise = guarantee_for(*arguments, neighbours="add-remove", **privacy)
    return replace(promise, neighbours=neighbours, monotone_only=False)


def hypothesis_is_needed(which: str) -> Check:
    """The package refuses "replaced agents" and "non-monotone agents". Without that guard it leaks."""
    epsilon, replaced = 2.0, which == "replaced agents"
    setting = Setting("measured-greedy", UniformMatroid(3, 3), 1)
    first = {"any of 1": 1}
    second = {"any of 0": 1} if replaced else {"any of 1": 1, "0 and not 1": 1}

    def law(people: dict[str, int]) -> PublicLaw:
        agents = [setting.pool[name] for name in people]
        call = partial(
            private_measured_continuous_greedy,
            SetFunctions(agents, elements=3, monotone=replaced),
            setting.matroid,
            epsilon=epsilon,
            rounds=setting.rounds,
            accounting="subsampled",
            neighbours="replace" if replaced else "add-remove",
        )
        return public_law(call, may_refuse=True)

    guarded = law(first), law(second)
    with patch.object(gate, "guarantee_for", _unguarded):
        unguarded = law(first), law(second)
    loss = epsilon * share_of_epsilon(*unguarded)
    return Check(
        name=f"{which} are refused",
        evidence=Evidence.EXHAUSTIVE,
        scope=f"every subsample and run of the public function on one pair of inputs ({setting}), at "
        f"ε = {epsilon:g}",
        holds=meets_guarantee(*guarded) and all(REFUSED in each.chances for each in guarded),
        slack=f"the loss would be {loss / epsilon:.2f} times ε",
        twin=f"a guard that admits {which}",
        twin_rejected=not meets_guarantee(*unguarded),
        data={"first": first, "second": second, "epsilon": epsilon, "loss": loss},
    )


def _checks(deep: bool) -> Iterator[Check]:
    yield the_proof()
    yield from map(hypothesis_is_needed, ("replaced agents", "non-monotone agents"))
    yield from (exact_ratios(end, deep) for end in ("lower", "upper"))
    yield public_functions(["continuous-greedy", "measured-greedy", "private-greedy"], "subsampled", deep)


CLAIM = Claim(
    id="subsampling",
    statement="Keep each person with probability 1 − e^(−ε) and run at ε₀ = 2 ln(1 + e^ε). The result is "
    "ε-differentially private, with no δ, for one monotone agent added or removed.",
    source="beyond the paper",
    functions=[
        "dpsubmod.privacy.subsampling.subsample",
        "dpsubmod.privacy.subsampling.keep_probability",
        "dpsubmod.privacy.subsampling.subsampled_epsilon0",
    ],
    chapter="beyond/pure-dp",
    checks=_checks,
)
