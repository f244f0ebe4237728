"""Whole runs, timed."""

from functools import partial

from dpsubmod.extensions.sampled import algorithm_1_samples
from dpsubmod.scores.arrays import Floats
from dpsubmod_verify.bench.agreement import require_same_gains
from dpsubmod_verify.bench.baseline import SortedSites, baseline_run, standalone_run
from dpsubmod_verify.bench.report import SPEED_UP, Measurement
from dpsubmod_verify.bench.timing import (
    allocated_bytes,
    in_new_process,
    median_seconds,
    peak_bytes,
    seconds,
    seconds_with_children,
)
from dpsubmod_verify.bench.workload import (
    ROUNDS,
    distinct_sites,
    our_run,
    paper_sites,
    sparse_objective,
    sparse_run,
    values_for,
)
from dpsubmod_verify.experiments import FIGURE_1, run_studies
from dpsubmod_verify.experiments.pickups import Pickups

GIGABYTE = 1e9
# Linear growth is 10, with room for the larger input to fall out of cache. A dense table's is 100.
LINEAR_GROWTH = 15


def speed_up(
    pickups: Pickups, *, agents: int, distinct: bool, target: float, repeats: int
) -> list[Measurement]:
    """The baseline's time over ours."""
    values = values_for(pickups, distinct_sites() if distinct else paper_sites(), agents)
    require_same_gains(SortedSites(values), values)  # which also warms both up
    runs = [partial(run, values) for run in (our_run, baseline_run, standalone_run)]
    ours, baseline, standalone = median_seconds(runs, repeats)
    return [
        Measurement(
            f"{'distinct' if distinct else 'paper'}-sites-{agents}",
            f"{SPEED_UP}m = {agents:,}, " + ("100 distinct sites" if distinct else "the paper's sites"),
            baseline / ours,
            "×",
            at_least=target,
            details={
                "seconds": ours,
                "baseline_seconds": baseline,
                "standalone_seconds": standalone,
                "repeats": repeats,
            },
        )
    ]


def scaling(pickups: Pickups, *, agents: int = 10**6, repeats: int = 3) -> list[Measurement]:
    """The time for ten times the agents, and the peak memory of the larger run."""
    small, large, peak = in_new_process(_two_sizes, pickups, agents, repeats)
    details = {"seconds": large, "tenth_seconds": small, "repeats": repeats}
    case = f"time, m = {agents:,} over m = {agents // 10:,}"
    growth = Measurement("scaling-time", case, large / small, "×", at_most=12, details=details)
    return [growth, *_memory("scaling-memory", f"peak memory, m = {agents:,}", peak, at_most=2.5)]


def _two_sizes(pickups: Pickups, agents: int, repeats: int) -> tuple[float, float, int | None]:
    values = values_for(pickups, distinct_sites(), agents)
    small, large = median_seconds(
        [partial(our_run, values[: agents // 10]), partial(our_run, values)], repeats
    )
    return small, large, peak_bytes()


def sampled_gains(pickups: Pickups, *, rank: int = 13) -> list[Measurement]:
    """One run with the paper's G and line 3's s. Distinct sites are the dearer case."""
    values = values_for(pickups, distinct_sites(), 100)
    s = algorithm_1_samples(rank=rank, rounds=ROUNDS, n=values.shape[1], gamma=0.1)
    taken, peak = in_new_process(_sampled_run, values, rank)
    timed = Measurement("sampled-time", f"a run with G, s = {s:,}", taken, "s", at_most=25)
    return [timed, *_memory("sampled-memory", f"peak memory, s = {s:,}", peak)]


def _sampled_run(values: Floats, rank: int) -> tuple[float, int | None]:
    return seconds(lambda: our_run(values, 0, rank=rank, gains="sampled")), peak_bytes()


def _memory(id: str, case: str, peak: int | None, at_most: float | None = None) -> list[Measurement]:
    return [] if peak is None else [Measurement(id, case, peak / GIGABYTE, "GB", at_most=at_most)]


def experiments(pickups: Pickups) -> list[Measurement]:
    """Both halves of Figure 1, as `reproduce` computes them, on two processes."""
    passed, worked = seconds_with_children(lambda: run_studies(FIGURE_1, pickups, workers=2))
    details = {"processor_seconds": worked}
    return [Measurement("experiments", "both experiments in full", passed, "s", at_most=120, details=details)]


def sparse_growth(kind: str, *, agents: int, repeats: int) -> list[Measurement]:
    """A run's time and memory when agents and elements both grow tenfold."""
    (small, large), (little, much) = in_new_process(_two_sparse_sizes, kind, agents, repeats)
    case = f"{kind}, m = {agents:,} over m = {agents // 10:,}"
    times = {"seconds": large, "tenth_seconds": small, "repeats": repeats}
    sizes = {"bytes": much, "tenth_bytes": little}
    growth = partial(Measurement, unit="×", at_most=LINEAR_GROWTH)
    return [
        growth(f"{kind}-time", f"time, {case}", large / small, details=times),
        growth(f"{kind}-memory", f"memory, {case}", much / little, details=sizes),
    ]


def _two_sparse_sizes(kind: str, agents: int, repeats: int) -> tuple[list[float], list[float]]:
    runs = [partial(sparse_run, sparse_objective(kind, m, m // 100)) for m in (agents // 10, agents)]
    return median_seconds(runs, repeats), [allocated_bytes(partial(run, 0)) for run in runs]
