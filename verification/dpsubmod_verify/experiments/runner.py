"""Run studies, in one process or several, and summarise their runs."""

import signal
import statistics
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import NamedTuple

from dpsubmod import InputError, Matroid, Objective
from dpsubmod.privacy.choices import RandomChoices
from dpsubmod.runs.gains import exact_extension
from dpsubmod.runs.problem import check_problem
from dpsubmod.runs.progress import Progress
from dpsubmod.validation import one_of, whole_number
from dpsubmod_verify.experiments.instances import Instance
from dpsubmod_verify.experiments.layout import Panel, Point, Study
from dpsubmod_verify.experiments.pickups import Pickups
from dpsubmod_verify.experiments.studies import STUDIES
from dpsubmod_verify.experiments.table import Results, Row
from dpsubmod_verify.experiments.trial import RUNS_PER_DRAW, Outcome, Trial, run_draw
from dpsubmod_verify.law import Variant

PAPER_RUNS = 400
MOST_RUNS = 100_000
MOST_WORKERS = 61  # what a process pool allows on Windows


class _Task(NamedTuple):
    """Trials that share a draw, so that its extension is built once."""

    trials: Sequence[Trial]
    seed: int
    draw: int


def run_studies(
    names: Iterable[str],
    pickups: Pickups,
    *,
    runs: int = PAPER_RUNS,
    seed: int = 0,
    workers: int = 1,
    progress: Progress | None = None,
) -> list[Results]:
    """Run the named studies. The results are computed from the pickups, so they are not private.

    Args:
        names: Keys of `STUDIES`.
        pickups: From `load_pickups`.
        runs: Runs a point, a multiple of 10.
        seed: With the pickups and `runs`, it fixes every result.
        workers: The number of processes. With more than one, a script needs a `__main__` guard.
        progress: Called with (draws done, draws in all).
    """
    names = [names] if isinstance(names, str) else names
    studies = [STUDIES[one_of(name, "a study", STUDIES)] for name in dict.fromkeys(names)]
    check_settings(runs, seed, workers)

    tasks = _tasks(studies, runs, int(seed))
    outcomes: dict[tuple[Trial, int], Outcome] = {}
    for done, (found, task) in enumerate(zip(_perform(tasks, pickups, workers), tasks, strict=True), 1):
        outcomes.update({(trial, task.draw): each for trial, each in zip(task.trials, found, strict=True)})
        if progress:
            progress(done, len(tasks))

    def row(panel: Panel, point: Point) -> Row:
        draws = [outcomes[point.trial, draw] for draw in _draws(point.trial, runs)]
        return _row(panel, point, draws, pickups, seed)

    return [
        Results(study.name, [row(panel, point) for panel in study.panels for point in panel.points])
        for study in studies
    ]


class MeanValue(NamedTuple):
    """The mean of f(S) over independent runs, and its standard error."""

    mean: float
    standard_error: float


def mean_value(
    variant: Variant,
    objective: Objective,
    matroid: Matroid,
    *,
    epsilon0: float,
    runs: int = PAPER_RUNS,
    seed: int = 0,
) -> MeanValue:
    """How well a variant does on one instance, by seeded runs with the exact F. It is not private."""
    check_problem(objective, matroid)
    body, choices = variant.body(exact_extension(objective), matroid, epsilon0), RandomChoices(seed)
    values = [
        objective(body(choices).selected) for _ in range(whole_number(runs, "runs", least=2, most=MOST_RUNS))
    ]
    return MeanValue(statistics.fmean(values), standard_error([[value] for value in values]))


def check_settings(runs: int, seed: int, workers: int) -> None:
    """Refuse what `run_studies` cannot work with. An error bar needs two draws."""
    if whole_number(runs, "runs", least=2 * RUNS_PER_DRAW, most=MOST_RUNS) % RUNS_PER_DRAW:
        raise InputError(f"runs must be a multiple of {RUNS_PER_DRAW}, the runs on one draw, not {runs}")
    whole_number(seed, "the seed")
    whole_number(workers, "workers", least=1, most=MOST_WORKERS)


def standard_error(draws: Sequence[Sequence[float]]) -> float:
    """The standard error of the mean of equally many runs on each of several draws.

    Runs that share a draw are not independent. The draws' means are, so the error comes from those.
    """
    return float(statistics.stdev(map(statistics.fmean, draws)) / len(draws) ** 0.5)


def _draws(trial: Trial, runs: int) -> range:
    return range(1 if trial.method.exact else runs // RUNS_PER_DRAW)


def _tasks(studies: Sequence[Study], runs: int, seed: int) -> list[_Task]:
    shared: defaultdict[tuple[int, Instance], dict[Trial, None]] = defaultdict(dict)
    for study in studies:
        for trial in (point.trial for panel in study.panels for point in panel.points):
            for draw in _draws(trial, runs):
                shared[draw, trial.instance][trial] = None
    # Draw by draw, so that cheap and costly tasks mix and the progress bar's estimate holds.
    return sorted(
        (_Task(list(trials), seed, draw) for (draw, _), trials in shared.items()), key=lambda t: t.draw
    )


def _perform(tasks: Sequence[_Task], pickups: Pickups, workers: int) -> Iterator[list[Outcome]]:
    if workers == 1:
        yield from (run_draw(task.trials, pickups, task.seed, task.draw) for task in tasks)
        return
    # Not fork: the progress bar has a thread.
    pool = ProcessPoolExecutor(workers, get_context("spawn"), _start_worker, (pickups,))
    try:
        yield from pool.map(_perform_in_worker, tasks)
    finally:
        pool.shutdown(cancel_futures=True)


_worker_pickups: Pickups


def _start_worker(pickups: Pickups) -> None:
    global _worker_pickups
    _worker_pickups = pickups
    # Ctrl-C is the parent's to handle; each worker would print a traceback.
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def _perform_in_worker(task: _Task) -> list[Outcome]:
    return run_draw(task.trials, _worker_pickups, task.seed, task.draw)


def _row(panel: Panel, point: Point, outcomes: Sequence[Outcome], pickups: Pickups, seed: int) -> Row:
    method, first = point.trial.method, outcomes[0]
    draws = [outcome.utilities for outcome in outcomes]
    utilities = [utility for draw in draws for utility in draw]
    # The authors' figures say nothing about generated pickups.
    reported = None if pickups.generated else panel.reported.get((method.algorithm, point.x))
    guarantee = first.guarantee
    return Row(
        panel=panel.name,
        series=point.series,
        x=float(point.x),
        mean=statistics.fmean(utilities),
        # Rounded, so that a constant's spread is 0 and not the last bits of a sum.
        standard_error=0.0 if method.exact else round(standard_error(draws), 12),
        standard_deviation=0.0 if method.exact else round(statistics.stdev(utilities), 12),
        reported_mean=reported[0] if reported else None,
        reported_standard_error=reported[1] if reported else None,
        algorithm=method.algorithm,
        accounting=guarantee.accounting if guarantee else "",
        neighbours=guarantee.neighbours if guarantee else "",
        rounds=method.rounds,
        rank=first.rank,
        people=first.people,
        epsilon=guarantee.epsilon if guarantee else None,
        delta=guarantee.delta if guarantee else None,
        epsilon0=guarantee.epsilon0 if guarantee else None,
        runs=0 if method.exact else len(utilities),
        seed=seed,
        first_run=utilities[0],
        data=point.trial.instance.describe_data(pickups),
    )
