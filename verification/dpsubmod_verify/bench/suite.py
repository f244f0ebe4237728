"""Which measurements a run makes, and at what size."""

from collections.abc import Callable
from functools import partial

from dpsubmod.runs.progress import Progress
from dpsubmod_verify.bench import errors, large_files, other_work, rivals, speed
from dpsubmod_verify.bench.report import Measurement, Report, describe_machine
from dpsubmod_verify.bench.workload import ROUNDS
from dpsubmod_verify.experiments.pickups import Pickups

Case = Callable[[], list[Measurement]]


def run_benchmarks(pickups: Pickups, *, full: bool = False, progress: Progress | None = None) -> Report:
    """The three speed-ups, and with `full` the long measurements too.

    A full run starts other processes, so a script that makes one needs a `__main__` guard.

    Raises:
        DisagreementError: If the baseline's gains are not ours or a library's set is worth more or less.
    """
    cases = _speed_ups(pickups, repeats=5 if full else 3) + (_long_cases(pickups) if full else [])
    measurements: list[Measurement] = []
    for done, case in enumerate(cases, 1):
        measurements += case()
        if progress:
            progress(done, len(cases))
    return Report(describe_machine(), pickups.label, full, measurements)


def _speed_ups(pickups: Pickups, repeats: int) -> list[Case]:
    race = partial(speed.speed_up, pickups)
    return [
        partial(race, agents=10_000, distinct=False, target=15, repeats=repeats),
        partial(race, agents=10_000, distinct=True, target=14, repeats=repeats),
        partial(race, agents=100, distinct=False, target=2, repeats=25 * repeats),
    ]


def _long_cases(pickups: Pickups) -> list[Case]:
    return [
        partial(rivals.lazy_race, pickups),
        partial(speed.scaling, pickups),
        partial(speed.experiments, pickups),
        partial(speed.sampled_gains, pickups),
        partial(speed.sparse_growth, "coverage", agents=300_000, repeats=9),
        partial(speed.sparse_growth, "cut", agents=300_000, repeats=3),
        other_work.brute_force,
        other_work.aided_greedy,
        other_work.own_objective,
        large_files.taxi_trips,
        large_files.postcodes,
        partial(errors.closed_form_errors, pickups, agents=10_000, rounds=ROUNDS, every=18),
        partial(errors.closed_form_errors, pickups, agents=1_000, rounds=200, every=499),
        partial(errors.sampled_error, pickups, agents=1_000, samples=8, every=18),
    ]
