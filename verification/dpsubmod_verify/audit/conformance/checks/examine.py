"""All the checks of one probe, and the union bound that joins them.

Each check gives a valid p-value: the least among its tests, times their number. A finding is kept if that,
times the number of checks in the whole audit, is at most `alpha`. A correct program therefore has any
finding with probability at most `alpha`.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from dpsubmod_verify.audit.conformance.checks import tails
from dpsubmod_verify.audit.conformance.checks.chain import Chain
from dpsubmod_verify.audit.conformance.checks.finding import Finding, share
from dpsubmod_verify.audit.conformance.checks.picks import each_pick, each_round, follow, in_order
from dpsubmod_verify.audit.conformance.checks.sampled import Simulated, simulate
from dpsubmod_verify.audit.conformance.checks.sets import check_sets
from dpsubmod_verify.audit.conformance.probes.answers import Answers
from dpsubmod_verify.audit.conformance.probes.probe import Probe
from dpsubmod_verify.audit.protocol.messages import request_sizes

# One of the runs' independence, six of the sets, and two of the picks. Only one of those two is made,
# but the answers decide which, so both count.
CHECKS_PER_PROBE = 9


def examine(
    chain: Chain,
    answers: Answers,
    alpha: float,
    probes: int,
    *,
    rounding: bool = True,
    simulated: Simulated | None = None,
) -> Iterator[Finding]:
    """Where the answers depart from a chain, on one of `probes` probes that share the rate `alpha`.

    `rounding=False` leaves out the checks of the set given the picks. For a program that uses G, the
    chain only says what can happen, and `simulated` runs say how often.
    """
    if simulated is None and chain.probe.sampled:
        simulated = simulate(chain, answers, chain.probe.samples or 1)
    return _significant(_against(chain, answers, rounding, simulated), alpha, probes)


def dependence(probe: Probe, answers: Answers, alpha: float, probes: int) -> Iterator[Finding]:
    """Likewise for runs that are not independent, whatever their law."""
    return _significant(_between_runs(probe, answers), alpha, probes)


def _significant(findings: Iterable[Finding], alpha: float, probes: int) -> Iterator[Finding]:
    for finding in findings:
        if (p_value := finding.p_value * CHECKS_PER_PROBE * probes) <= alpha:
            yield replace(finding, p_value=p_value)


def _against(
    chain: Chain, answers: Answers, rounding: bool, simulated: Simulated | None
) -> Iterator[Finding]:
    probe, ends = chain.probe, None
    if answers.misshapen:
        due = f"T = {probe.rounds} rounds of r = {probe.rank} picks"
        yield Finding(probe.name, "picks", f"the picks {answers.misshapen} are not {due}", 0.0, (5, 7))
    if answers.picks is not None:
        if isinstance(states := follow(chain, answers.picks), Finding):
            yield states
        else:
            check = each_pick if in_order(probe, answers.picks) else each_round
            yield from check(chain, answers.picks, states, simulated)
            ends = states[-1] if rounding else None
    yield from check_sets(chain, answers.selected, ends, simulated)


def _between_runs(probe: Probe, answers: Answers) -> Iterator[Finding]:
    """Compare each run with the next, and with the run in the same place of the next request."""
    first, *sizes = request_sizes(len(answers.selected))
    if not sizes:
        return
    # A reused seed shows in every element, so the one whose presence varies most is enough. The test
    # holds given how often each set occurred, so it is free to choose by that.
    u = int(np.argmin(abs(answers.selected.mean(axis=0) - 0.5)))
    present = answers.selected[first:, u]
    requests = present.reshape(-1, 2, sizes[0])
    for these, those, which in (
        (present[::2], present[1::2], "consecutive runs"),
        (requests[:, 0].ravel(), requests[:, 1].ravel(), "runs in the same place of two requests"),
    ):
        chance = these.mean() * those.mean() + (1 - these.mean()) * (1 - those.mean())
        agreed = share(int((these == those).sum()), len(these), "pairs")
        message = f"{which} agree about {probe.names[u]} in {agreed}; chance gives {chance:.1%}"
        yield Finding(probe.name, "runs", message, 2 * tails.associated(these, those))
