"""Another program as a function from requests to replies, within limits of time and memory."""

import json
import math
import os
import selectors
import shlex
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Self

from dpsubmod import InputError
from dpsubmod.validation import positive_number, show
from dpsubmod_verify.audit.protocol.messages import Json, ProgramError, TooSlowError, quoted

DEFAULT_TIMEOUT = 30.0
LONGEST_TIMEOUT = 86_400
# For one request. A reply of 1,000 runs takes about 100 kB.
MOST_OUTPUT, MOST_LOGGING = 8 * 2**20, 64 * 2**20
# How long a program has to exit by itself once its input ends.
GRACE_SECONDS = 1.0
_KEPT_LOGGING, _BLOCK = 2**12, 2**16


def checked_timeout(timeout: float) -> float:
    if (seconds := positive_number(timeout, "the timeout")) > LONGEST_TIMEOUT:
        raise InputError(f"the timeout must be at most {LONGEST_TIMEOUT:,} seconds, not {seconds:g}")
    return seconds


def _cut(lifeline: int) -> None:
    # Closing is not enough, since a process that the caller has forked holds the pipe open too.
    with suppress(BrokenPipeError):
        os.write(lifeline, b"\n")
    os.close(lifeline)


def _parsed(line: bytes) -> object:
    try:
        return json.loads(line)
    except (ValueError, RecursionError):
        printed = show(line[:200].decode(errors="replace"))
        raise ProgramError(
            f"printed {printed}, which is not JSON. A reply is one line; logs go to standard error"
        ) from None


class Command:
    """A program that answers one JSON line with another. Use it in a `with` block, and pass it to `audit`.

    The program is started with no shell. If it fails a request it is killed, and is started again for the
    next. It and all its descendants are gone when the block ends.

    Args:
        command: Its words, or one string that is split as a shell would split it.
        timeout: Seconds that it may take over one request.
    """

    def __init__(self, command: str | Sequence[str], *, timeout: float = DEFAULT_TIMEOUT) -> None:
        try:
            self._words = shlex.split(command) if isinstance(command, str) else list(map(os.fspath, command))
        except ValueError as error:
            raise InputError(f"the command cannot be split into words: {str(error).lower()}") from None
        if not self._words:
            raise InputError("the command is empty")
        self.timeout = checked_timeout(timeout)
        self._one_at_a_time = threading.Lock()
        self._in_block = self._has_replied = False
        self._running: ExitStack | None = None

    def __enter__(self) -> Self:
        if os.name != "posix":
            raise InputError("auditing a command needs Linux or macOS; on Windows use WSL, or a callable")
        self._start()
        self._in_block = True
        return self

    def __exit__(self, *_: object) -> None:
        self._in_block = False
        self._stop(GRACE_SECONDS)

    def _start(self) -> None:
        with ExitStack() as cleanup:
            self._launch(cleanup)
            self._running = cleanup.pop_all()

    def _stop(self, grace: float) -> None:
        running, self._running, self._grace = self._running, None, grace
        if running:
            running.close()

    def _launch(self, cleanup: ExitStack) -> None:
        (their_lifeline, lifeline), (status, their_status) = os.pipe(), os.pipe()
        script = str(Path(__file__).with_name("supervisor.py"))
        self._status = cleanup.enter_context(os.fdopen(status, "rb", buffering=0))
        with open(their_lifeline, "rb"), open(their_status, "wb"), ExitStack() as unless_started:
            unless_started.callback(os.close, lifeline)
            supervisor = subprocess.Popen(
                [sys.executable, "-I", "-S", script, str(their_lifeline), str(their_status), *self._words],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                pass_fds=(their_lifeline, their_status),
                start_new_session=True,
            )
            unless_started.pop_all()
        # In reverse: end the input, give the program a moment, have it killed, and wait until it has been.
        cleanup.enter_context(supervisor)
        cleanup.callback(_cut, lifeline)
        cleanup.callback(lambda: self._has_ended(self._grace))
        pipes = [pipe for pipe in (supervisor.stdin, supervisor.stdout, supervisor.stderr) if pipe]
        cleanup.callback(pipes[0].close)
        self._input, self._output, self._errors = (pipe.fileno() for pipe in pipes)
        os.set_blocking(self._input, False)
        self._unread, self._logging, self._grace = bytearray(), b"", 0.0
        if reason := self._status.readline().decode().strip():
            raise InputError(f"the command {show(self._words[0])} cannot be started: {reason}")

    def __call__(self, request: Json, patience: float = math.inf) -> object:
        """The reply, unless it takes longer than the timeout or than `patience` seconds."""
        with self._one_at_a_time:
            if not self._in_block:
                raise ProgramError("is not running: use Command in a with block")
            in_step = False
            try:
                if self._running is None:
                    self._start()
                reply = _parsed(self._exchange(json.dumps(request).encode() + b"\n", patience))
                in_step = isinstance(reply, dict) and ("runs" in reply or "error" in reply)
                self._has_replied |= in_step
                return reply
            finally:
                # After a time-out or a stray line, the reply would be taken for that of the next request.
                if not in_step:
                    self._stop(0)

    def _exchange(self, unsent: bytes, patience: float) -> bytes:
        """Send a line and take the next line that is not blank, draining standard error meanwhile."""
        if self._unread.strip():
            extra = show(self._unread[:200].decode(errors="replace"))
            raise ProgramError(f"printed {extra} after its last reply, though a request takes one line")
        deadline = time.monotonic() + (seconds := min(self.timeout, patience))
        received = {self._output: 0, self._errors: 0}
        with selectors.DefaultSelector() as selector:
            selector.register(self._input, selectors.EVENT_WRITE)
            for pipe in received:
                selector.register(pipe, selectors.EVENT_READ)
            while (remaining := deadline - time.monotonic()) > 0:
                for key, _ in selector.select(remaining):
                    if key.fd == self._input:
                        unsent = self._send(unsent)
                        if not unsent:
                            selector.unregister(key.fd)
                    elif block := os.read(key.fd, _BLOCK):
                        received[key.fd] += len(block)
                        if line := self._take(key.fd, block, received[key.fd]):
                            return line
                    elif key.fd == self._errors:
                        selector.unregister(key.fd)
                    else:
                        raise ProgramError(self._ending() + self._last_words())
        flush = "" if self._has_replied else "It must end each reply with a newline and flush it. "
        limit = "the timeout" if seconds == self.timeout else "--seconds"
        advice = f"{flush}If it is only slow, raise {limit}"
        raise TooSlowError(f"gave no reply within {seconds:.3g} s. {advice}{self._last_words()}")

    def _send(self, unsent: bytes) -> bytes:
        try:
            return unsent[os.write(self._input, unsent) :]
        except BlockingIOError:
            return unsent
        except BrokenPipeError:
            # What the program printed, or how it ended, will say more.
            return b""

    def _take(self, pipe: int, block: bytes, received: int) -> bytes | None:
        """Store a block of output, and return the line that it completes."""
        if pipe == self._errors:
            self._logging = (self._logging + block)[-_KEPT_LOGGING:]
            if received > MOST_LOGGING:
                raise ProgramError(f"flooded standard error: over {MOST_LOGGING >> 20} MiB for one request")
            return None
        if received > MOST_OUTPUT:
            raise ProgramError(f"flooded standard output: over {MOST_OUTPUT >> 20} MiB for one request")
        self._unread += block
        if b"\n" not in block:
            return None
        line, newline, rest = self._unread.lstrip().partition(b"\n")
        self._unread = rest if newline else line
        return bytes(line) if newline else None

    def _has_ended(self, patience: float) -> bool:
        with selectors.DefaultSelector() as selector:
            selector.register(self._status, selectors.EVENT_READ)
            return bool(selector.select(patience))

    def _ending(self) -> str:
        if not self._has_ended(GRACE_SECONDS) or not (status := self._status.readline()):
            return "closed its standard output without a reply"
        if (code := int(status)) < 0:
            return f"was killed by signal {-code} ({signal.strsignal(-code)})"
        advice = "" if code else ". It must answer line after line, until its input ends"
        return f"exited with status {code} before it replied{advice}"

    def _last_words(self) -> str:
        os.set_blocking(self._errors, False)
        with suppress(BlockingIOError):
            self._logging = (self._logging + os.read(self._errors, 16 * _BLOCK))[-_KEPT_LOGGING:]
        lines = [line.strip() for line in self._logging.decode(errors="replace").splitlines() if line.strip()]
        # Python ends a traceback with the error, but Node and Java put a stack trace after it.
        errors = [
            k for k, line in enumerate(lines) if any(w in line for w in ("Error", "Exception", "panic"))
        ]
        kept = lines[errors[-1] :][:2] if errors else lines[-2:]
        return f". On standard error it wrote: {quoted(' | '.join(kept))}" if kept else ""
