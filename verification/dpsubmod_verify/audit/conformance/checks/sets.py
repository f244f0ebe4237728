"""Line 15: the selected sets, held to what every valid rounding of y satisfies.

A valid rounding gives an independent S with P(u ∈ S) = y_u, and E g(S) ≥ G(y) for every submodular g with
multilinear extension G, since it may not look at f. The g that asks for either of u and v turns that
into P(u, v ∈ S) ≤ y_u·y_v.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dpsubmod_verify.audit.conformance.checks import tails
from dpsubmod_verify.audit.conformance.checks.chain import Chain
from dpsubmod_verify.audit.conformance.checks.finding import Finding, share, source
from dpsubmod_verify.audit.conformance.checks.sampled import Simulated
from dpsubmod_verify.audit.conformance.probes.probe import Probe

_ROUNDING = (15,)


class _Count(NamedTuple):
    """In `hits` of `trials` runs the set held what `label` says."""

    hits: int
    trials: int
    chance: float
    label: str


def check_sets(
    chain: Chain, selected: NDArray[np.bool_], ends: NDArray[np.intp] | None, simulated: Simulated | None
) -> Iterator[Finding]:
    """Three checks of the sets alone, and three more given each run's last state, if `ends` has them."""
    probe = chain.probe
    masks = selected @ (1 << np.arange(len(probe.names)))
    if invalid := _invalid_set(probe, masks):
        stage, lines = ("output", ()) if ends is None else ("rounding", _ROUNDING)
        yield Finding(probe.name, stage, invalid, 0.0, lines)
        return
    first, second = np.triu_indices(len(probe.names), 1)
    pairs = [f"both {probe.names[u]} and {probe.names[v]}" for u, v in zip(first, second, strict=True)]
    products = chain.points[:, first] * chain.points[:, second]
    for held, chances, labels, at_most in (
        (selected, chain.points, probe.names, False),
        (selected[:, first] & selected[:, second], products, pairs, True),
    ):
        if not labels:
            continue
        ours = None
        if simulated:
            kept = simulated.selected
            ours = kept[:, first] & kept[:, second] if at_most else kept
        due = chain.ends @ chances if ours is None else ours.mean(axis=0)
        overall = list(map(_Count, held.sum(axis=0), [len(held)] * len(labels), due, labels))
        yield Finding(
            probe.name, "output", *_frequencies(overall, "runs", at_most, 1 - chain.ends.sum(), ours)
        )
        if ends is not None:
            alike = list(_given_picks(held, ends, chances, labels))
            result = _frequencies(alike, "runs with like picks", at_most)
            yield Finding(probe.name, "rounding", *result, _ROUNDING)
    if not simulated:
        yield Finding(probe.name, "output", *_value(probe, masks, float(chain.ends @ chain.extensions)))
    if ends is not None:
        result = _value(probe, masks, float(chain.extensions[ends].mean()))
        yield Finding(probe.name, "rounding", *result, _ROUNDING)


def _invalid_set(probe: Probe, masks: NDArray[np.intp]) -> str | None:
    """Algorithm 1's y sums to r, so a rounding with its marginals that stays independent gives a base."""
    for mask in map(int, np.flatnonzero(np.bincount(masks))):
        shown = probe.show_set(u for u in range(len(probe.names)) if mask >> u & 1)
        if mask not in probe.set_values:
            return f"the set {shown} is not independent"
        if probe.monotone and mask.bit_count() < probe.rank:
            return f"the set {shown} is not a base: the rank is {probe.rank}"
    return None


def _given_picks(
    held: NDArray[np.bool_], ends: NDArray[np.intp], chances: NDArray[np.float64], labels: Sequence[str]
) -> Iterator[_Count]:
    """For each column, a count among the runs whose picks give it one and the same chance."""
    arrivals = np.bincount(ends, minlength=len(chances))
    for column, label in enumerate(labels):
        hits = np.bincount(ends[held[:, column]], minlength=len(chances))
        for chance in np.unique(chances[arrivals > 0, column]):
            alike = chances[:, column] == chance
            yield _Count(hits[alike].sum(), arrivals[alike].sum(), chance, label)


def _frequencies(
    counts: Sequence[_Count], runs: str, at_most: bool, room: float = 0, ours: NDArray[np.bool_] | None = None
) -> tuple[str, float]:
    """The least likely of some binomial counts in words, and the p-value of them all.

    `ours` is simulated runs × counts, if the chances are not known exactly.
    """
    hits, trials, chances, _ = zip(*counts, strict=True)
    if ours is None:
        p_values = (tails.too_many if at_most else tails.too_many_or_few)(hits, trials, chances, room)
    else:
        p_values = tails.unlike(hits, trials, ours.sum(axis=0), len(ours), at_most)
    worst = counts[int(p_values.argmin())]
    gives = "a valid rounding gives at most" if at_most else f"{source(ours is not None)} gives"
    due = f"{gives} {worst.chance:.1%}"
    message = f"the set held {worst.label} in {share(worst.hits, worst.trials, runs)}; {due}"
    return message, float(p_values.min()) * len(counts)


def _value(probe: Probe, masks: NDArray[np.intp], due: float) -> tuple[str, float]:
    values, times = probe.set_values, np.bincount(masks)
    mean = sum(values[int(mask)] * int(times[mask]) for mask in np.flatnonzero(times)) / len(masks)
    message = f"f(S) averaged {mean:,.1f} over {len(masks):,} runs, below the mean F(y) of {due:,.1f}"
    return message, tails.too_low(mean, len(masks), due, min(values.values()), max(values.values()))
