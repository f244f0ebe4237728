import json
import shlex
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from dpsubmod_verify.cli import main
from dpsubmod_verify.cli.other_program import save_evidence

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="commands are audited on POSIX systems only")

OURS = shlex.join([sys.executable, "-m", "dpsubmod_verify.audit.protocol.serve", "--seed", "1"])
SELECTS_NOTHING = """
import json, sys
for line in sys.stdin:
    print(json.dumps({"runs": [{"selected": []}] * json.loads(line)["runs"]}))
"""
WITHOUT_DUMMIES = """
import json, sys
from dpsubmod_verify.audit.power import bugs, program
class Bold(bugs.WithoutDummies, bugs.Uncalibrated): pass
answer = program.Program(Bold, 1)
for line in sys.stdin:
    print(json.dumps(answer(json.loads(line)), default=list))
"""
STORED = Path(__file__).parents[1] / "audit/format-1/breach.json"
WRONG = shlex.join([sys.executable, "-u", "-c", SELECTS_NOTHING])


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.slow
def test_our_server_passes_and_nothing_is_saved(capsys, tmp_path):
    flags = ["--algorithm", "measured-greedy", "--matroids", "partition", "--objectives", "coverage"]
    assert main(["audit", "--command", OURS, *flags, "--seed", "3", "--runs", "2000", "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert (report["passed"], report["algorithm"], report["false_alarm_rate"]) == (True, flags[1], 1e-3)
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
def test_a_failure_is_saved_beside_an_earlier_one_and_replays(capsys, tmp_path):
    (tmp_path / "audit-failure.json").write_text("earlier")
    assert main(["audit", "--command", WRONG, "--runs", "2000"]) == 1
    assert "Saved as audit-failure-2.json" in capsys.readouterr().out
    assert (tmp_path / "audit-failure.json").read_text() == "earlier"
    assert main(["audit", "--command", WRONG, "--replay", "audit-failure-2.json"]) == 1
    assert "is not a base" in capsys.readouterr().out
    assert main(["audit", "--command", OURS, "--replay", "audit-failure-2.json"]) == 0


def test_failures_that_are_saved_at_once_get_a_file_each(tmp_path):
    with ThreadPoolExecutor(8) as pool:
        names = list(pool.map(lambda k: save_evidence(k, None, "audit-failure.json"), range(24)))
    assert [json.loads((tmp_path / name).read_text()) for name in names] == list(range(24))


@pytest.mark.slow
def test_the_flags_of_the_variants_reach_the_audit(capsys):
    as_printed = shlex.join([sys.executable, "-u", "-c", WITHOUT_DUMMIES])
    flags = ["--algorithm", "measured-greedy", "--no-dummies", "--epsilon0", "fit", "--most-people", "3000"]
    types = ["--matroids", "uniform", "--objectives", "coverage"]
    assert main(["audit", "--command", as_printed, *flags, *types, "--runs", "2000", "--json"]) == 1
    report = json.loads(capsys.readouterr().out)
    assert report["verdict"] == "overspends"
    assert max(probe["people"] for probe in report["probes"]) in range(2_990, 3_001)
    assert report["epsilon0"][0]["interval"][0] > report["epsilon0"][0]["reference"]


def test_a_crash_is_a_failed_check(capsys):
    assert main(["audit", "--command", "false", "--json", "--save", "crash.json"]) == 1
    report = json.loads(capsys.readouterr().out)
    assert (report["verdict"], report["saved"]) == ("no-answer", "crash.json")


@pytest.mark.parametrize(
    ("flags", "complaint"),
    [
        (["--matroids", "transversal"], "each matroid type"),
        (["--timeout", "nan"], "timeout"),
        (["--save", "absent/failure.json"], "folder does not exist"),
        (["--replay", "absent.json"], "absent.json"),
        (["--replay", "absent.json", "--seed", "1"], "--seed does not apply"),
    ],
)
def test_bad_flags(capsys, flags, complaint):
    assert main(["audit", "--command", "false", *flags]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert complaint in line


@pytest.mark.parametrize(
    ("edit", "complaint"),
    [
        (lambda saved: saved.update(format="dpsubmod-audit-failure/2"), "the format"),
        (lambda saved: saved.update(dummies=False), "only for measured-greedy"),
        (lambda saved: saved.update(fit={"guess": 0, "probes": []}), "fit.guess"),
        (lambda saved: saved["request"].update(algorithm="private-greedy", rounds=2), "one round"),
        (lambda saved: saved.update(lines=[4]), "lines must be among"),
        (lambda saved: saved["request"].update(rounds=10**6), "rounds must be at most"),
        (lambda saved: saved["request"].update(rounds=50), "too large to replay"),
        (lambda saved: saved["request"].pop("delta"), "lacks the key 'delta'"),
        (lambda saved: saved.update(purpose="x\nPASSED"), "one line of text"),
        (lambda saved: saved["request"].update(samples=0), "samples must be"),
        (lambda saved: saved["breach"].update(element="Q"), "breach.element"),
        (lambda saved: saved["breach"]["neighbour"]["objective"]["agents"][0].update(count=99), "one person"),
    ],
)
def test_an_edited_failure_is_checked(capsys, tmp_path, edit, complaint):
    edit(saved := json.loads(STORED.read_text()))
    (tmp_path / "saved.json").write_text(json.dumps(saved))
    assert main(["audit", "--command", "false", "--replay", "saved.json"]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert complaint in line
    assert "saved.json" in line
