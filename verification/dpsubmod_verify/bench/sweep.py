"""Each public function and command at a usual size, and with more people, more elements or a higher rank."""

import io
import random
import statistics
from collections.abc import Callable, Iterator
from contextlib import redirect_stderr, redirect_stdout
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import dpsubmod as dp
from dpsubmod.cli import main
from dpsubmod.runs.progress import Progress
from dpsubmod.runs.table import ALGORITHMS, Algorithm
from dpsubmod.scores import has_closed_form
from dpsubmod_verify.bench.report import GROWTH, Measurement, Report, describe_machine
from dpsubmod_verify.bench.sweep_inputs import MATROIDS, OBJECTIVES, Size, write_places, write_ratings
from dpsubmod_verify.bench.timing import seconds

USUAL = Size(people=1000, elements=50, rank=5)
# These objectives call Python once for each person, so they get a twentieth of the people.
ONE_CALL_EACH = ("SetFunctions", "ValueTable")
# These algorithms list all independent sets, so they get rank 2.
EXPONENTIAL = ("brute-force", "private-exhaustive", "private-cover-greedy")
# For an objective with no closed form.
SAMPLES = 20
PRIVACY: dict[str, Any] = {"epsilon": 1, "delta": 1e-6}
# A quick call is repeated until this much time has passed, and the median counts.
LEAST_SECONDS = 0.03
USUAL_OBJECTIVE, USUAL_MATROID = next(iter(OBJECTIVES)), next(iter(MATROIDS))


class Job(NamedTuple):
    """One function on one kind of input. `prepare` makes the input, and returns the call to be timed."""

    function: str
    input: str
    prepare: Callable[[Size], Callable[[], object]]
    usual: Size


def run_sweep(progress: Progress | None = None) -> Report:
    """One measurement for each job. A function that refuses a kind of input has none for it."""
    measurements = []
    with TemporaryDirectory() as folder:
        listed = jobs(Path(folder))
        for done, job in enumerate(listed, 1):
            measurements += _measure(job)
            if progress:
                progress(done, len(listed))
    return Report(describe_machine(), "random inputs", False, measurements)


def jobs(folder: Path) -> list[Job]:
    """All that is timed. Input files are written to the folder."""
    return [*_algorithms(), *_other_functions(), *_files(folder)]


def _measure(job: Job) -> list[Measurement]:
    if (usual := _seconds(job, job.usual)) is None:
        return []
    details: dict[str, float] = job.usual._asdict()
    for name, factor in GROWTH.items():
        if (
            taken := _seconds(job, job.usual._replace(**{name: factor * getattr(job.usual, name)}))
        ) is not None:
            details[f"{name}_seconds"] = taken
    return [
        Measurement(
            f"{job.function} / {job.input}", f"{job.function} on {job.input}", usual, "s", details=details
        )
    ]


def _seconds(job: Job, size: Size) -> float | None:
    """The time of the call, or None if it is refused."""
    call, times = job.prepare(size), list[float]()
    try:
        while sum(times) < LEAST_SECONDS and len(times) < 9:
            times.append(seconds(call))
    except dp.InputError:
        return None
    return statistics.median(times)


def _usual_for(objective: str) -> Size:
    return USUAL._replace(people=USUAL.people // 20) if objective in ONE_CALL_EACH else USUAL


def _algorithms() -> Iterator[Job]:
    """Each algorithm on each objective under a uniform matroid, and on the first under each matroid."""
    inputs = {kind: (kind, USUAL_MATROID) for kind in OBJECTIVES}
    inputs |= {kind: (USUAL_OBJECTIVE, kind) for kind in MATROIDS if kind != USUAL_MATROID}
    for name, algorithm in {"maximize": Algorithm(dp.maximize), **ALGORITHMS}.items():
        for kind, (objective, matroid) in inputs.items():
            usual = _usual_for(objective)._replace(rank=2 if name in EXPONENTIAL else USUAL.rank)
            yield Job(name, kind, partial(_run, algorithm, objective, matroid), usual)


def _run(algorithm: Algorithm, objective: str, matroid: str, size: Size) -> Callable[[], object]:
    f, build_matroid = OBJECTIVES[objective](size)(), MATROIDS[matroid](size)
    offered = PRIVACY | {"seed": 0, "samples": None if has_closed_form(f) else SAMPLES}
    settings = {name: value for name, value in offered.items() if algorithm.takes(name)}
    # A matroid may remember what it has been asked, so each call gets a new one.
    return lambda: algorithm.function(f, build_matroid(), **settings)


def _other_functions() -> Iterator[Job]:
    for kind, builder in (OBJECTIVES | MATROIDS).items():
        yield Job("constructor", kind, builder, _usual_for(kind))
    for kind in OBJECTIVES:
        yield Job("private_value", kind, partial(_private_value, kind), _usual_for(kind))
        yield Job("multilinear_extension", kind, partial(_extension, kind), _usual_for(kind))
    for accounting in "paper", "sharp", "subsampled":
        yield Job("calibrate", accounting, partial(_calibrate, accounting), USUAL)


def _private_value(objective: str, size: Size) -> Callable[[], object]:
    return partial(dp.private_value, OBJECTIVES[objective](size)(), range(size.rank), epsilon=1)


def _extension(objective: str, size: Size) -> Callable[[], object]:
    """Only five coordinates are fractional, since F without a closed form doubles in cost with each."""
    y = {u: 0.5 if u < 5 else 1 for u in range(size.rank)}
    return partial(dp.multilinear_extension, OBJECTIVES[objective](size)(), y)


def _calibrate(accounting: str, size: Size) -> Callable[[], object]:
    """A calibration is remembered, so each call asks for another ε."""
    return lambda: dp.calibrate(
        epsilon=random.uniform(0.5, 1), delta=1e-6, accounting=accounting, rank=size.rank
    )


def _files(folder: Path) -> Iterator[Job]:
    """`locate` and `select` from files to the answer, in Python and as commands. Start-up is left out."""

    def prepare(name: str, as_command: bool, size: Size) -> Callable[[], object]:
        private, public = (write_places if name == "locate" else write_ratings)(folder, size)
        own: dict[str, Any] = {"scale": "2km"} if name == "locate" else {"bound": 5}
        settings = own | PRIVACY | {"rank": size.rank}
        if not as_command:
            return partial(getattr(dp, name), private, public, **settings)
        flags = {"sites" if name == "locate" else "items": public} | settings
        return partial(
            _command, [name, str(private), *(f"--{flag}={value}" for flag, value in flags.items())]
        )

    for name in "locate", "select":
        usual = USUAL._replace(people=10 * USUAL.people)
        yield Job(name, "CSV files", partial(prepare, name, False), usual)
        yield Job(f"dpsubmod {name}", "CSV files", partial(prepare, name, True), usual)


def _command(arguments: list[str]) -> None:
    with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()) as errors:
        if main(arguments):
            raise ChildProcessError(f"the measured command failed: {errors.getvalue()}")
