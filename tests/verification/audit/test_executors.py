"""The Python form with time limits and executors."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from dpsubmod_verify.audit import audit
from dpsubmod_verify.audit.power.bugs import MissingHalf
from dpsubmod_verify.audit.power.program import Program, Solver

# Workers draw system randomness, since a seed would be copied to each. A test fails by chance this often.
SETTINGS = {"runs": 4_000, "false_alarm_rate": 1e-9}


def unseeded(solver):
    return lambda request: Program(solver, None)(request)


@pytest.mark.parametrize("pooled", [False, True])
def test_a_function_that_hangs_is_reported(pooled):
    release = threading.Event()
    with ThreadPoolExecutor(1) as pool:
        report = audit(lambda _: release.wait(), timeout=0.1, executor=pool if pooled else None)
        release.set()
    assert "gave no reply within 0.1 s" in report.error


def test_without_a_time_limit_the_function_stays_in_this_thread():
    threads = []
    audit(lambda _: threads.append(threading.current_thread()), timeout=None)
    assert set(threads) == {threading.current_thread()}


def test_an_executor_that_refuses_work_is_reported():
    pool = ThreadPoolExecutor(1)
    pool.shutdown()
    report = audit(unseeded(Solver), executor=pool)
    assert report.verdict == "no-answer"
    assert "could not be run by the executor: RuntimeError" in report.error


def test_threads():
    seen = []
    with ThreadPoolExecutor(2) as pool:
        assert audit(unseeded(Solver), executor=pool, progress=lambda *step: seen.append(step), **SETTINGS)
    assert seen[-1] == (4_000, 4_000)


@pytest.fixture(scope="module")
def dask():
    distributed = pytest.importorskip("distributed", reason="needs the dask extra")
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "n_workers": 1, "threads_per_worker": 2}
    with distributed.LocalCluster(**local) as cluster, distributed.Client(cluster) as client:
        yield client.get_executor()


@pytest.mark.slow
def test_dask_passes_a_correct_program_and_repeats_no_task(dask):
    report = audit(unseeded(Solver), executor=dask, **SETTINGS)
    assert report, report


@pytest.mark.slow
def test_dask_catches_a_bug(dask):
    assert audit(unseeded(MissingHalf), executor=dask, **SETTINGS).verdict == "differs"


@pytest.mark.slow
def test_dask_reports_a_crash_on_a_worker(dask):
    assert "raised ZeroDivisionError" in audit(lambda _: 1 / 0, executor=dask, **SETTINGS).error
