"""The scores of the functions that users call are those of Coq's functions, bit for bit."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np

from dpsubmod import private_continuous_greedy as algorithm_1
from dpsubmod import private_greedy, subsample_greedy
from dpsubmod import private_measured_continuous_greedy as algorithm_2
from dpsubmod.scores.windows import draw_batches
from dpsubmod_verify.claims.entry import Check, Claim, Evidence
from dpsubmod_verify.evidence.kernel.coq import CoqError, kernel_check
from dpsubmod_verify.evidence.kernel.random_runs import (
    GRID,
    Setup,
    coverage,
    directed_cut,
    facility_location,
    liars,
)
from dpsubmod_verify.evidence.kernel.recordings import Case, agree_in_coq

HUGE = 10**15
_dense = partial(facility_location, most_rows=3)
_sparse = partial(facility_location, most_rows=3, sparse=True)
_monotone_liars, _other_liars = partial(liars, monotone=True), partial(liars, monotone=False)


class Family(NamedTuple):
    """The runs of one rule. The twin is the first of them again, with `slip` in the place of `target`."""

    name: str
    runs: Sequence[tuple[Callable[[Setup], Case], Setup]]
    twin: str
    target: str
    slip: Callable[..., Any]


FAMILIES = (
    Family(
        "facility location and coverage",
        [
            (_dense, Setup(algorithm_2, people=20, n=12, rank=6, rounds=4)),
            (facility_location, Setup(algorithm_1, people=100, n=100, rank=13, rounds=3)),
            (_dense, Setup(algorithm_1, people=20, n=20, rank=8, rounds=5, most_count=HUGE)),
            (_dense, Setup(subsample_greedy, people=20, n=20, rank=8, most_count=1000)),
            (_sparse, Setup(algorithm_1, people=30, n=40, rank=13, rounds=3, most_count=HUGE)),
            (coverage, Setup(algorithm_1, people=50, n=50, rank=13, rounds=3, most_count=HUGE)),
            (coverage, Setup(private_greedy, people=30, n=30, rank=13, most_count=1000)),
        ],
        "the code rounds each loss down",
        "dpsubmod.scores.marginals.losses",
        lambda M, M_p, d, out=None: np.minimum(M, M_p) // d,
    ),
    Family(
        "directed cuts",
        [
            (directed_cut, Setup(algorithm_2, people=20, n=8, rank=6, rounds=7)),
            (directed_cut, Setup(algorithm_2, people=40, n=40, rank=13, rounds=3, most_count=HUGE)),
            (directed_cut, Setup(subsample_greedy, people=50, n=20, rank=13, most_count=1000)),
        ],
        "the code rounds each step, in place of y",
        "dpsubmod.scores.cuts._rise_on_the_grid",
        lambda height, step: int(step * GRID),
    ),
    Family(
        "the sampled G",
        [
            (directed_cut, Setup(algorithm_2, people=20, n=10, rank=4, rounds=3, samples=6, most_count=HUGE)),
            (_dense, Setup(algorithm_1, people=10, n=12, rank=4, rounds=3, samples=6, most_count=HUGE)),
            (_sparse, Setup(algorithm_2, people=10, n=12, rank=4, rounds=3, samples=6)),
            (coverage, Setup(algorithm_1, people=10, n=12, rank=4, rounds=3, samples=6)),
        ],
        "the code draws one sample too few",
        "dpsubmod.scores.sampled.draw_batches",
        lambda *arguments: (vectors[:, 1:] for vectors in draw_batches(*arguments)),
    ),
    Family(
        "the meter",
        [
            (_other_liars, Setup(private_greedy, people=30, n=30, rank=13, most_count=HUGE)),
            (_monotone_liars, Setup(algorithm_1, people=8, n=7, rank=4, rounds=3, most_count=HUGE)),
            (_other_liars, Setup(algorithm_2, people=8, n=7, rank=5, rounds=3)),
            (_monotone_liars, Setup(algorithm_1, people=8, n=15, rank=8, rounds=3, samples=5)),
        ],
        "the code never charges the meter",
        "dpsubmod.scores.meter.Meter.charge",
        lambda meter, pick: None,
    ),
)


def runs_agree(family: Family, deep: bool = False) -> Check:
    """Coq recomputes every candidate's score at every pick."""
    cases = [
        case(setup._replace(seed=seed)) for seed in range(5 if deep else 1) for case, setup in family.runs
    ]
    with patch(family.target, family.slip):
        case, setup = family.runs[0]
        broken = case(setup)
    try:
        *agree, twin_agrees = agree_in_coq([*cases, broken])
    except CoqError as error:
        holds, twin_agrees, slack = False, True, str(error)
    else:
        holds, slack = all(agree), f"every bit agrees in {sum(agree)} of {len(cases)} runs"
    scores = sum(len(offer.scores) for case in cases for offer in case.offers)
    _, largest = max(family.runs, key=lambda run: run[1].people * run[1].n)
    return Check(
        name=family.name,
        evidence=Evidence.SAMPLED,
        scope=f"{scores:,} scores of {len(cases)} seeded runs, the largest with {largest.people} agents, "
        f"{largest.n} elements and {largest.rank * largest.rounds} picks; exact, so with no false alarms",
        holds=holds,
        slack=slack,
        twin=family.twin,
        twin_rejected=not twin_agrees,
    )


def _checks(deep: bool) -> Iterator[Check]:
    yield kernel_check(
        "checked_run", scope="every rule, count and recording", twin="the counts do not matter"
    )
    yield kernel_check(
        "program_law",
        scope="every scoring rule, constraint, prior, subsample and number of rounds",
        twin="the thinning keeps u with probability y_u, not y_u/x_u",
    )
    yield kernel_check(
        "program_privacy",
        scope="every scoring rule that keeps its budgets; p and ε₀ rounded down to any fractions",
        twin="the prior may come from the people themselves",
    )
    for family in FAMILIES:
        yield runs_agree(family, deep)


CLAIM = Claim(
    id="kernel-runs",
    statement="Coq's decision procedure accepts a recorded run just when its scores are the model's. It "
    "accepts what the public private functions hand to their sampler.",
    source="beyond the paper",
    functions=(
        "dpsubmod.private_continuous_greedy",
        "dpsubmod.private_measured_continuous_greedy",
        "dpsubmod.private_greedy",
        "dpsubmod.subsample_greedy",
    ),
    chapter="beyond/kernel-proofs",
    checks=_checks,
)
