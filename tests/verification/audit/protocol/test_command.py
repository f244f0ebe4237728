"""Programs that misbehave get a clear message, and leave no process behind."""

import json
import multiprocessing
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack

import pytest

from dpsubmod import InputError
from dpsubmod_verify.audit import Command, audit
from dpsubmod_verify.audit.protocol import command
from dpsubmod_verify.audit.protocol.asking import Asker
from dpsubmod_verify.audit.protocol.messages import ProgramError, Question, TooSlowError

pytestmark = pytest.mark.skipif(os.name != "posix", reason="commands are audited on POSIX systems only")
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux lets a process adopt orphans")

# A child, and a grandchild that has left the session. All ignore SIGTERM, and end by themselves in time.
FAMILY = """
import os, signal, sys, time
signal.signal(signal.SIGTERM, signal.SIG_IGN)
def sign_in():
    with open(sys.argv[1], "a") as file:
        print(os.getpid(), file=file)
sign_in()
if not os.fork():
    sign_in()
    if not os.fork():
        os.setsid()
        sign_in()
    time.sleep(300)
    os._exit(0)
while len(open(sys.argv[1]).readlines()) < 3:
    time.sleep(0.01)
"""


@pytest.fixture(autouse=True)
def _a_small_flood(monkeypatch):
    monkeypatch.setattr(command, "MOST_LOGGING", 2**20)


def python(source, *arguments):
    return [sys.executable, "-I", "-S", "-c", source, *map(str, arguments)]


def failure_of(program):
    question = Question(instance={}, algorithm="any", epsilon=1, delta=0, rounds=1, runs=1)
    return Asker(program)([question], lambda runs, _: runs)[0]


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.02)
    return condition()


def living(register):
    pids = register.read_text().split() if register.exists() else []
    return [pid for pid in pids if os.path.exists(f"/proc/{pid}")]


@pytest.mark.parametrize(
    ("source", "words"),
    [
        (
            "input(); 1 / 0",
            "exited with status 1 before it replied. On standard error it wrote: 'ZeroDivision",
        ),
        ("pass", "must answer line after line"),
        ("import os; os.kill(os.getpid(), 9)", "killed by signal 9"),
        ("import os, time; os.close(1); time.sleep(300)", "closed its standard output"),
        ("while True: print('x' * 9999, end='')", "flooded standard output"),
        ("while True: print('\\n' * 9999)", "flooded standard output"),
        ("import sys\nwhile True: sys.stderr.write('x' * 9999)", "flooded standard error"),
        ("print('Ready!', flush=True); input()", "printed 'Ready!', which is not JSON"),
        ("import os; os.write(1, b'\\xff\\x00\\n'); input()", "not JSON"),
        ("print('[' * 99999, flush=True); input()", "not JSON"),
        ("print(input(), flush=True); input()", "not an object with a list"),
    ],
)
def test_the_message_names_the_fault(source, words):
    with Command(python(source)) as program:
        reason = failure_of(program).reason
    assert words in reason
    assert len(reason) < 600


@on_linux
@pytest.mark.parametrize(
    ("ending", "timeout", "words"),
    [
        ("time.sleep(300)", 0.3, "no reply within 0.3 s"),
        ("os._exit(3)", 30, "status 3"),
        ("while True: print('y')", 30, "not JSON"),
    ],
)
def test_no_descendant_survives(tmp_path, ending, timeout, words):
    register = tmp_path / "pids"
    with Command(python(f"{FAMILY}input()\n{ending}", register), timeout=timeout) as program:
        assert eventually(lambda: len(living(register)) == 3)
        assert words in failure_of(program).reason
    assert living(register) == []


@on_linux
def test_no_descendant_survives_an_audit_that_is_killed(tmp_path):
    register = tmp_path / "pids"
    words = json.dumps(python(f"{FAMILY}time.sleep(300)", register))
    source = f"from dpsubmod_verify.audit import Command\nwith Command({words}): input()"
    with subprocess.Popen([sys.executable, "-c", source], stdin=subprocess.PIPE) as auditor:
        assert eventually(lambda: len(living(register)) == 3)
        auditor.send_signal(signal.SIGKILL)
    assert eventually(lambda: not living(register))


def test_a_worker_forked_meanwhile_does_not_keep_the_program_alive():
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        with Command(python("import time; time.sleep(300)")) as program:
            pool.submit(int).result()
            with pytest.raises(InputError, match="a function that starts one"):
                audit(program, executor=pool)
            started = time.monotonic()
        assert time.monotonic() - started < 250, "the block ended only when the program did"


def test_windows_line_ends_blank_lines_and_logs_are_harmless():
    source = (
        "import sys\nfor line in sys.stdin: sys.stderr.write('log' * 99999); print('\\n[1]\\r', flush=True)"
    )
    with Command(python(source)) as program:
        assert [program({}), program({})] == [[1], [1]]


ECHO = """
import json, os, sys, time
for line in sys.stdin:
    request = json.loads(line)
    exec(request.get("do", ""))
    print(json.dumps({"runs": request["id"], "pid": os.getpid()}), flush=True)
"""


@pytest.mark.parametrize("fault", ["1 / 0", "print('Ready!')", "time.sleep(300)"])
def test_after_a_failure_the_program_is_started_again(fault):
    with Command(python(ECHO), timeout=3 if "sleep" in fault else 60) as program:
        first = program({"id": 1})
        assert program({"id": 2})["pid"] == first["pid"]
        with pytest.raises(ProgramError) as caught:
            program({"id": 3, "do": fault})
        assert isinstance(caught.value, TooSlowError) == ("sleep" in fault)
        assert "flush" not in str(caught.value)
        assert program({"id": 4})["runs"] == 4


def test_a_reply_after_a_stray_line_is_not_taken_for_the_next():
    with Command(python(ECHO)) as program:
        assert program({"id": 1, "do": "print('{}', flush=True); time.sleep(0.2)"}) == {}
        assert program({"id": 2})["runs"] == 2


def test_a_thousand_open_files_do_no_harm():
    resource = pytest.importorskip("resource")
    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    if 0 <= limits[1] < 2_000:
        pytest.skip("this system allows too few open files")
    with ExitStack() as files:
        files.callback(resource.setrlimit, resource.RLIMIT_NOFILE, limits)
        resource.setrlimit(resource.RLIMIT_NOFILE, (2_000, limits[1]))
        for _ in range(1_100):
            files.enter_context(open(os.devnull))
        with Command(python("input(); 1 / 0")) as program:
            assert "status 1" in failure_of(program).reason


def test_no_shell_reads_the_command():
    with Command("""echo '"$HOME; `date`"'""") as program:
        assert program({}) == "$HOME; `date`"


@pytest.mark.parametrize(
    ("words", "complaint"),
    [("", "empty"), ("node 'x", "closing quotation"), ("./absent", "cannot be started")],
)
def test_a_command_that_cannot_run_is_bad_input(words, complaint):
    with pytest.raises(InputError, match=complaint), Command(words):
        pass
