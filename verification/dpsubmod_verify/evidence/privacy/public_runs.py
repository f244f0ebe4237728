"""The tie between the exact law, which walks a body, and the functions that users call.

Between the two stand the calibration, the subsampler and the sampler. A slip in any of them changes how
often each sequence of picks comes up.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from dpsubmod import (
    Coverage,
    UniformMatroid,
    calibrate,
)
from dpsubmod.runs.table import ALGORITHMS
from dpsubmod_verify.confidence import interval
from dpsubmod_verify.evidence.check import Check, Evidence
from dpsubmod_verify.evidence.privacy.neighbours import Setting, law_of_picks
from dpsubmod_verify.evidence.privacy.subsampled_law import subsampled_law

ALPHA = 1e-6
_EPSILON, _DELTA = 0.5, 1e-3
# The log-odds of the wanted element at the first pick. Near 1, they move most with ε₀.
_LOG_ODDS = 1.2
# The twin multiplies ε₀, or the chance of keeping a person, by this. A nearer one would need more runs.
_TWIN = 1.5


def could_come_from(counts: Counter[Any], law: Mapping[Any, float], alpha: float) -> bool:
    """Whether every probability is in its exact binomial interval. The true law fails with chance ≤ alpha."""
    draws = counts.total()
    intervals = {outcome: interval(counts[outcome], draws, alpha / len(law)) for outcome in law}
    return counts.keys() <= law.keys() and all(
        low <= law[key] <= high for key, (low, high) in intervals.items()
    )


def _fits(algorithm: str, accounting: str, runs: int, alpha: float) -> tuple[bool, bool]:
    """Whether the runs could come from the promised law, and whether they could come from its twin."""
    row = ALGORITHMS[algorithm]
    run, rounds = (partial(row.function, rounds=2), 2) if row.takes("rounds") else (row.function, 1)
    setting = Setting(algorithm, UniformMatroid(2, 1), rounds)
    privacy: dict[str, Any] = {"epsilon": _EPSILON, "delta": _DELTA, "accounting": accounting}
    promise = calibrate(algorithm=algorithm, **privacy)
    epsilon0, p = promise.epsilon0, promise.keep_probability
    people = round(_LOG_ODDS * 2 * rounds / (p * epsilon0))
    counts = tuple(people * (name == "any of 0") for name in setting.pool)
    if accounting == "subsampled":
        law, twin = (subsampled_law(setting, counts, epsilon0, kept) for kept in (p, _TWIN * p))
    else:
        law, twin = law_of_picks(setting, counts, epsilon0), law_of_picks(setting, counts, _TWIN * epsilon0)
    f = Coverage([[0]], elements=2, counts=[people])
    seen = Counter(run(f, setting.matroid, seed=seed, **privacy).picks for seed in range(runs))
    return could_come_from(seen, law, alpha), could_come_from(seen, twin, alpha)


def public_functions(algorithms: Sequence[str], accounting: str, deep: bool) -> Check:
    """Each algorithm's public function makes its picks as often as the exact law at the promised ε₀ says."""
    runs = 20_000 if deep else 1500
    fits = [_fits(name, accounting, runs, ALPHA / len(algorithms)) for name in algorithms]
    true, twins = zip(*fits, strict=True)
    return Check(
        name="the public function",
        evidence=Evidence.SAMPLED,
        scope=f"{runs:,} calls for each algorithm ({', '.join(algorithms)}) on two elements, with "
        f"{accounting} accounting at ε = {_EPSILON}; exact binomial intervals, "
        f"jointly at confidence 1 − {ALPHA:g}",
        holds=all(true),
        slack=f"{sum(true)} of {len(true)} agree with the exact law on every sequence of picks",
        twin=f"the law at {_TWIN} times "
        + ("the chance of being kept" if accounting == "subsampled" else "the ε₀"),
        twin_rejected=not any(twins),
    )
