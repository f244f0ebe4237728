"""Lines 5 to 13: the picks, held against a chain.

Given all earlier picks, the runs that stand in one state choose independently and alike, so each count
is binomial. The number of counts is fixed by the earlier picks too, so it may serve in a union bound.
With G, the same holds given the states alone, and each count is compared with that of simulated runs.
"""

import json
import sys
from collections.abc import Iterator
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from dpsubmod_verify.audit.conformance.checks import tails
from dpsubmod_verify.audit.conformance.checks.chain import Chain
from dpsubmod_verify.audit.conformance.checks.finding import Finding, share, source
from dpsubmod_verify.audit.conformance.checks.sampled import Simulated
from dpsubmod_verify.audit.conformance.probes.probe import Probe


def follow(chain: Chain, picks: NDArray[np.int8]) -> list[NDArray[np.intp]] | Finding:
    """Each run's state before each pick and at the end, or the first pick that line 8 forbids."""
    probe, states = chain.probe, [np.zeros(len(picks), dtype=np.intp)]
    for k, step in enumerate(chain.steps):
        states.append(step.successors[states[-1], picks[:, k]])
        if states[-1].min() < 0:
            run = picks[states[-1].argmin()]
            message = f"{_which_pick(probe, run, k)} was {_name(probe, run[k])}, which is no candidate"
            return Finding(probe.name, "picks", message, 0.0, (8,))
    return states


def in_order(probe: Probe, picks: NDArray[np.int8]) -> bool:
    """False if the rounds look sorted, or their dummies look moved to one end or left out."""
    if probe.subsampled:
        # An element that is picked again reads as a dummy, and would hide that the others were left out.
        return False
    dummy = len(probe.names)
    precedes = np.zeros((dummy + 1, dummy + 1), dtype=np.bool_)
    for earlier, later in combinations(picks.reshape(-1, probe.rank).T, 2):
        precedes[earlier, later] = True
    np.fill_diagonal(precedes, False)
    real = precedes[:dummy, :dummy]
    return bool((real & real.T).any() == real.any() and precedes[dummy].any() == precedes[:, dummy].any())


def each_pick(
    chain: Chain, picks: NDArray[np.int8], states: list[NDArray[np.intp]], simulated: Simulated | None
) -> Iterator[Finding]:
    """One check: how often each candidate wins in each state."""
    probe = chain.probe
    for k, step in enumerate(chain.steps):
        ours = simulated and (simulated.states[k], simulated.picks[:, k])
        p_value, run, u, seen = _worst_count(step.chances, states[k], picks[:, k], ours)
        message = f"{_which_pick(probe, picks[run], k)} was {_name(probe, u)} in {seen}"
        yield Finding(probe.name, "picks", message, p_value * len(chain.steps), probe.lines)


def each_round(
    chain: Chain, picks: NDArray[np.int8], states: list[NDArray[np.intp]], simulated: Simulated | None
) -> Iterator[Finding]:
    """One check, blind to the order within a round: how often each set is picked in each state."""
    probe, r = chain.probe, chain.probe.rank
    for t in range(probe.rounds):
        ours = simulated and (simulated.states[t * r], simulated.states[(t + 1) * r])
        p_value, run, end, seen = _worst_count(
            chain.round_chances(t), states[t * r], states[(t + 1) * r], ours
        )
        before = np.bincount(picks[run, : t * r], minlength=len(probe.names) + 1)[:-1]
        base = probe.show_set(np.flatnonzero(chain.times[t][end] > before))
        message = f"round {t + 1}{_after(probe, picks[run], t * r)} picked {base} in {seen}"
        yield Finding(probe.name, "picks", message, p_value * probe.rounds, probe.lines)


def _worst_count(
    chances: NDArray[np.float64],
    states: NDArray[np.intp],
    outcomes: NDArray[np.integer],
    simulated: tuple[NDArray[np.intp], NDArray[np.intp]] | None,
) -> tuple[float, int, int, str]:
    """The p-value of the least likely count, a run in its state, its outcome, and the count in words.

    `simulated` has the states and outcomes of our own runs, which then take the place of `chances`.
    """

    def table(states: NDArray[np.intp], outcomes: NDArray[np.integer]) -> NDArray[np.intp]:
        cells = np.ravel_multi_index((states, outcomes), chances.shape)
        return np.bincount(cells, minlength=chances.size).reshape(chances.shape)[visited]

    visited = np.unique(states)
    counts = table(states, outcomes)
    runs = counts.sum(axis=1, keepdims=True)
    if simulated:
        ours = table(*simulated)
        our_runs = ours.sum(axis=1, keepdims=True)
        due, p_values = ours / np.maximum(our_runs, 1), tails.unlike(counts, runs, ours, our_runs)
    else:
        due = chances[visited]
        p_values = tails.too_many_or_few(counts, runs, due, 1 - due.sum(axis=1, keepdims=True))
    row, outcome = divmod(int(p_values.argmin()), chances.shape[1])
    seen = share(counts[row, outcome], counts[row].sum(), "runs")
    return (
        # A p-value of 0 is kept for what is impossible.
        max(float(p_values[row, outcome]), sys.float_info.min) * p_values.size,
        int((states == visited[row]).argmax()),
        outcome,
        f"{seen}; {source(simulated)} gives {due[row, outcome]:.1%}",
    )


def _which_pick(probe: Probe, run: NDArray[np.int8], k: int) -> str:
    if probe.rounds == 1:
        return f"pick {k + 1}{_after(probe, run, k)}"
    return f"pick {k % probe.rank + 1} of round {k // probe.rank + 1}{_after(probe, run, k)}"


def _after(probe: Probe, run: NDArray[np.int8], k: int) -> str:
    """The first k picks of a run, as an aside."""
    names = [*probe.names, None]
    before = [[names[u] for u in run[:k][start : start + probe.rank]] for start in range(0, k, probe.rank)]
    return f", after {json.dumps(before)}," if k else ""


def _name(probe: Probe, u: int) -> str:
    return [*probe.names, "a dummy"][u]
