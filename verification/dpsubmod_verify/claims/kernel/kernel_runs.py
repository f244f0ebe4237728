"""The functions that users call do what Coq's programs do, on the same tapes, bit for bit."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from random import Random
from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np

from dpsubmod import private_continuous_greedy as algorithm_1
from dpsubmod import private_greedy, subsample_greedy
from dpsubmod import private_measured_continuous_greedy as algorithm_2
from dpsubmod.algorithms.swap_rounding import merge_bases
from dpsubmod.privacy.subsampling import subsample
from dpsubmod.scores.windows import draw_batches
from dpsubmod_verify.claims.entry import Check, Claim
from dpsubmod_verify.evidence.kernel.coq import kernel_check
from dpsubmod_verify.evidence.kernel.random_problems import (
    GRID,
    Kind,
    Setup,
    coverage,
    directed_cut,
    facility_location,
    liars,
)
from dpsubmod_verify.evidence.kernel.random_runs import DEFINITIONS, run_on_a_tape
from dpsubmod_verify.evidence.kernel.tapes import tape_check

RUNS_PER_FAMILY = 125
TWIN_RUNS = 20
HUGE = 10**15

_sparse = partial(facility_location, sparse=True)
_one_row_each = partial(facility_location, most_rows=1)
_MONOTONE = (facility_location, _one_row_each, _sparse, coverage)
_PAPER = (algorithm_1, algorithm_2)
# A small run draws each field of its `Setup` from these values. A rank of None means a partition or a graph.
_USUAL: dict[str, Sequence[Any]] = {
    "people": range(1, 5),
    "n": range(3, 7),
    "rank": [1, 2, 3, None, None, None],
    "rounds": [1, 2, 3, 3, 4, 5],
    "most_count": [1, 1000, HUGE],
    "accounting": ["paper", "sharp"],
    "dummies": [True, True, True, False],
}


class Family(NamedTuple):
    """Runs that stress one part of the code. The twin is the first few, with `slip` in place of `target`.

    Attributes:
        kinds: The kinds of objective, and `algorithms` the functions, from which each run draws one.
        settings: Fields of `Setup`, each with the values to draw from, in place of the usual ones.
        large: Runs of real size, which follow the small ones.
    """

    name: str
    kinds: Sequence[Kind]
    algorithms: Sequence[Callable[..., Any]]
    settings: dict[str, Sequence[Any]]
    twin: str
    target: str
    slip: Callable[..., Any]
    large: Sequence[tuple[Kind, Setup]] = ()

    def runs(self, count: int) -> list[tuple[Kind, Setup]]:
        """So many small runs, and then the large ones."""
        return [*map(self._small_run, range(count)), *self.large]

    def _small_run(self, seed: int) -> tuple[Kind, Setup]:
        random = Random(f"{self.name} {seed}")
        run = random.choice(self.algorithms)
        drawn = {field: random.choice(values) for field, values in (_USUAL | self.settings).items()}
        if run not in (algorithm_1, private_greedy):
            drawn["prior"] = None
        if run not in _PAPER:
            drawn |= {"rounds": 1, "samples": None}
        if run is subsample_greedy:  # It takes only a uniform matroid.
            drawn["rank"] = drawn["rank"] or 2
        return random.choice(self.kinds), Setup(run, seed=seed, **drawn)


def _subsample_and_keep_everyone(objective: Any, p: float, choices: Any) -> Any:
    subsample(objective, p, choices)
    return objective


FAMILIES = (
    Family(
        "facility location and coverage",
        _MONOTONE,
        (*_PAPER, *_PAPER, private_greedy, subsample_greedy),
        {},
        "the code rounds each loss down",
        "dpsubmod.scores.facility_location.losses",
        lambda M, M_p, d, out=None: np.minimum(M, M_p) // d,
        large=[
            (_one_row_each, Setup(algorithm_1, people=30, n=60, rank=13, rounds=3)),
            (facility_location, Setup(algorithm_2, people=20, n=20, rank=8, rounds=5, most_count=HUGE)),
            (_sparse, Setup(algorithm_1, people=15, n=30, rank=13, rounds=3, most_count=HUGE)),
            (coverage, Setup(algorithm_1, people=30, n=30, rank=13, rounds=3, most_count=HUGE)),
        ],
    ),
    Family(
        "directed cuts",
        [directed_cut],
        (algorithm_2, algorithm_2, algorithm_2, subsample_greedy),
        {},
        "the code rounds each step, in place of y",
        "dpsubmod.scores.cuts._rise_on_the_grid",
        lambda height, step: int(step * GRID),
        large=[(directed_cut, Setup(algorithm_2, people=40, n=40, rank=13, rounds=3, most_count=HUGE))],
    ),
    Family(
        "the sampled G",
        _MONOTONE,
        _PAPER,
        {"samples": range(2, 7)},
        "the code draws one sample too few",
        "dpsubmod.scores.sampled.draw_batches",
        lambda *arguments: (vectors[:, 1:] for vectors in draw_batches(*arguments)),
    ),
    Family(
        "the meter",
        [liars],
        (*_PAPER, private_greedy),
        {"people": [2], "n": [5, 6], "rank": [4, 5], "rounds": [1, 2], "samples": [None, 3]},
        "the code never charges the meter",
        "dpsubmod.scores.meter.Meter.charge",
        lambda meter, pick: None,
        large=[(liars, Setup(private_greedy, people=30, n=30, rank=13, most_count=HUGE))],
    ),
    Family(
        "swap rounding",
        [coverage],
        _PAPER,
        {"people": [1], "rounds": range(3, 7)},
        "every swap tosses a fair coin",
        "dpsubmod.algorithms.swap_rounding.merge_bases",
        lambda first, second, share, *rest: merge_bases(first, second, Fraction(1, 2), *rest),
    ),
    Family(
        "dummies and thinning",
        [directed_cut, coverage],
        [algorithm_2],
        {"rounds": range(2, 6), "people": [1, 2], "samples": [None, 4]},
        "the rounded set is not thinned",
        "dpsubmod.algorithms.measured_continuous_greedy.thin",
        lambda rounded, *rest: rounded,
    ),
    Family(
        "a public prior",
        _MONOTONE,
        (algorithm_1, private_greedy),
        {"prior": _MONOTONE, "samples": [None, None, 3]},
        "the prior does not follow the picks",
        "dpsubmod.runs.gate.prior.Prior.charge",
        lambda prior, pick: None,
    ),
    Family(
        "a subsample",
        (*_MONOTONE, liars),
        (*_PAPER, private_greedy),
        {
            "accounting": ["subsampled"],
            "most_count": [1, 5, 1000],
            "prior": [None, coverage],
            "samples": [None, None, 3],
        },
        "the subsample is drawn, but everyone is used",
        "dpsubmod.runs.gate.subsample",
        _subsample_and_keep_everyone,
    ),
)


def runs_agree(family: Family, count: int = RUNS_PER_FAMILY) -> Check:
    """Coq recomputes every candidate, score and weight of every pick, every coin's bias, and the set."""
    runs = family.runs(count)
    cases = [run_on_a_tape(*run) for run in runs]
    with patch(family.target, family.slip):
        broken = [run_on_a_tape(*run) for run in runs[:TWIN_RUNS]]
    return tape_check(family.name, DEFINITIONS, cases, twin=family.twin, twin_cases=broken)


def _checks(deep: bool) -> Iterator[Check]:
    yield kernel_check(
        "program_law",
        scope="every scoring rule, constraint, prior, subsample and number of rounds",
        twin="the thinning keeps u with probability y_u, not y_u/x_u",
    )
    yield kernel_check(
        "program_sampled",
        scope="all whole-number values, and every draw of line 3's vectors",
        twin="each sample waits for one pick more",
    )
    yield kernel_check(
        "program_privacy",
        scope="every scoring rule that keeps its budgets; p and ε₀ rounded down to any fractions",
        twin="the prior may come from the people themselves",
    )
    for family in FAMILIES:
        yield runs_agree(family, RUNS_PER_FAMILY * (10 if deep else 1))


CLAIM = Claim(
    id="kernel-runs",
    statement="Both algorithms, written as Coq programs on whole numbers and fractions, have the laws that "
    "the theorems speak of, and are private. On the same tape of choices, the public private functions make "
    "the same draws as those programs and return the same set.",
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
