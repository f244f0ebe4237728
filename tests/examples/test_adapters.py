"""The adapters that the manual offers. All is seeded; a new seed fails a test with chance at most 1e-3."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from dpsubmod_verify.audit import Command, audit

EXAMPLES = Path(__file__).parents[2] / "examples"
TYPES = {"algorithm": "private-greedy", "matroids": "uniform", "objectives": "facility_location"}

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="commands are audited on POSIX systems only")


def python(_):
    return [sys.executable, EXAMPLES / "python" / "adapter.py", "1"]


def cpp(scratch):
    header = {"input": b"#if !__has_include(<nlohmann/json.hpp>)\n#error\n#endif", "capture_output": True}
    if (
        not shutil.which("g++")
        or subprocess.run(["g++", "-E", "-xc++", "-"], check=False, **header).returncode
    ):
        pytest.skip("needs g++ and nlohmann/json.hpp")
    source = EXAMPLES / "cpp" / "adapter.cpp"
    subprocess.run(["g++", "-std=c++17", "-Wall", "-Werror", source, "-o", scratch / "adapter"], check=True)
    return [scratch / "adapter", "1"]


@pytest.mark.parametrize("build", [python, cpp])
@pytest.mark.slow
def test_it_passes_as_private_greedy_and_as_nothing_else(build, tmp_path):
    nobody = {"elements": ["A", "B"], "matroid": {"rank": 2}, "objective": {"agents": []}}
    with Command(build(tmp_path)) as program:
        report = audit(program, runs=6_000, **TYPES)
        assert report, report
        assert report.picks
        (run,) = program({"instance": nobody, "epsilon": 1, "runs": 1})["runs"]
        assert sorted(run["selected"]) == ["A", "B"]
        other = audit(program, runs=2_000, most_people=10, **TYPES | {"algorithm": "subsample-greedy"})
        assert other.verdict == "differs"


@pytest.mark.parametrize("path", ["python/adapter.py", "cpp/adapter.cpp"])
def test_it_is_short(path):
    assert len((EXAMPLES / path).read_text("utf-8").splitlines()) < 25
