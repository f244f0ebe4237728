"""Sending questions to a program, one request after another or through an executor."""

import ctypes
import math
import threading
import time
import uuid
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack
from contextvars import copy_context
from dataclasses import dataclass
from functools import partial
from typing import TypeAlias, TypeVar

from dpsubmod import InputError
from dpsubmod.validation import finite_number, show
from dpsubmod_verify.audit.protocol.command import Command, checked_timeout
from dpsubmod_verify.audit.protocol.messages import (
    ExecutorError,
    Json,
    ProgramError,
    Question,
    Reply,
    TooSlowError,
    quoted,
    read_reply,
)

Program: TypeAlias = Callable[[Json], object]
Progress: TypeAlias = Callable[[int, int], None]
Q = TypeVar("Q", bound=Question)
T = TypeVar("T")

# A worker may have to start, import the program and queue for a core.
FUNCTION_TIMEOUT = 120.0
# After this many time-outs, a program that has never replied is asked nothing more.
PATIENCE = 3
SMALLEST_FALSE_ALARM_RATE = 1e-12


def checked_rate(rate: float) -> float:
    if not SMALLEST_FALSE_ALARM_RATE <= (alpha := finite_number(rate, "the false-alarm rate")) < 1:
        raise InputError(f"the false-alarm rate must be in [{SMALLEST_FALSE_ALARM_RATE:g}, 1), not {alpha!r}")
    return alpha


@dataclass(frozen=True)
class Unanswered:
    """Why a question got no usable reply. `reason` follows the words "the program"."""

    reason: str
    timed_out: bool = False
    # The program itself failed: neither the clock nor the executor.
    crashed: bool = False


class Asker:
    """Asks a program, and keeps count. A failure costs the question that met it, and no other.

    Args:
        program: A `Command`, or any function from a request to a reply.
        executor: Runs the requests side by side.
        timeout: Seconds to wait for a function's next reply. A `Command` keeps its own time.
        progress: Called with (runs made, runs planned so far).

    Attributes:
        timeout: The seconds allowed for a request, which may be infinite.
        runs: How many runs have been answered.
        accepted: The matroid and objective types of the requests that were answered.
    """

    def __init__(
        self,
        program: Program,
        executor: Executor | None = None,
        timeout: float | None = None,
        progress: Progress | None = None,
    ) -> None:
        if not callable(program):
            raise InputError(f"the program must be a function or a Command, not {show(program)}")
        if executor is not None and not isinstance(executor, Executor):
            raise InputError(
                f"the executor must be a concurrent.futures.Executor, not {show(executor)}; "
                "for Dask, pass client.get_executor()"
            )
        if isinstance(program, Command) and not isinstance(executor, ThreadPoolExecutor | None):
            raise InputError("a running Command cannot be sent to a worker; pass a function that starts one")
        seconds = math.inf if timeout is None else checked_timeout(timeout)
        self._program, self._executor, self._progress = program, executor, progress
        self.timeout = program.timeout if isinstance(program, Command) else seconds
        self.parallel = executor is not None
        self._time_outs = self.runs = 0
        self.accepted: set[str] = set()

    def __call__(
        self, questions: Sequence[Q], read: Callable[[Reply, Q], T], patience: float = math.inf
    ) -> list[list[T] | Unanswered]:
        """For each question, `read(reply, question)` of each of its requests in turn, or its first failure.

        `read` runs where the program does, and may raise `ProgramError`. All the short first requests
        go before any long one. `patience` shortens the timeout, unless an executor may keep them queueing.
        """
        sizes = [question.sizes() for question in questions]
        outcomes: list[list[T] | Unanswered] = [[] for _ in questions]
        for part in (slice(1), slice(1, None)):
            open_ones = [k for k, outcome in enumerate(outcomes) if isinstance(outcome, list)]
            requests = [(k, size) for k in open_ones for size in sizes[k][part]]
            total = self.runs + sum(sum(sizes[k][part.start :]) for k in open_ones)
            with ExitStack() as cancel:
                waits = [self._start(questions[k], size, read, patience, cancel) for k, size in requests]
                for (k, size), wait in zip(requests, waits, strict=True):
                    if isinstance(parts := outcomes[k], Unanswered):
                        continue
                    if isinstance(result := self._outcome(wait), Unanswered):
                        outcomes[k] = result
                        continue
                    parts.append(result)
                    self.runs += size
                    self.accepted |= {questions[k].instance[key]["type"] for key in ("matroid", "objective")}
                    if self._progress:
                        self._progress(self.runs, total)
        return outcomes

    def _outcome(self, wait: Callable[[], T]) -> T | Unanswered:
        if self._time_outs >= PATIENCE and not self.runs:
            return Unanswered(f"was asked no more after {PATIENCE} time-outs and no reply", timed_out=True)
        try:
            return wait()
        except ProgramError as error:
            timed_out = isinstance(error, TooSlowError)
            self._time_outs += timed_out
            return Unanswered(str(error), timed_out, not (timed_out or isinstance(error, ExecutorError)))

    def _start(
        self, question: Q, size: int, read: Callable[[Reply, Q], T], patience: float, cancel: ExitStack
    ) -> Callable[[], T]:
        """A function that waits for one request's result."""
        program, timeout = self._program, self.timeout
        if isinstance(program, Command):
            # It keeps its own time.
            program, timeout = partial(program, patience=math.inf if self.parallel else patience), math.inf
        # Dask runs equal tasks only once, so each carries a token of its own.
        task = partial(_exchange, program, question, size, read, uuid.uuid4().hex)
        if self._executor is None:
            return task if math.isinf(timeout) else partial(in_a_thread, task, min(timeout, patience))
        try:
            future = self._executor.submit(task)
        except Exception as error:
            future = Future()
            future.set_exception(error)
        cancel.callback(future.cancel)
        return partial(_result, future, timeout)


def _result(future: Future[T], timeout: float) -> T:
    try:
        return future.result(None if math.isinf(timeout) else timeout)
    except ProgramError:
        raise
    except Exception as error:
        if isinstance(error, TimeoutError) and not future.done():
            raise TooSlowError(f"gave no reply within {timeout:.3g} s") from None
        raise ExecutorError(f"could not be run by the executor: {_one_line(error)}") from None


def in_a_thread(task: Callable[[], T], timeout: float) -> T:
    """The task's result. If it takes too long it is interrupted, or it would slow all later requests."""
    future: Future[T] = Future()

    def work() -> None:
        try:
            future.set_result(task())
        except BaseException as error:
            future.set_exception(error)

    thread = threading.Thread(target=copy_context().run, args=(work,), daemon=True)
    thread.start()
    try:
        return _result(future, timeout)
    finally:
        if not future.done() and thread.ident:
            # This raises SystemExit at the thread's next line of Python. A call into C runs to its end first.
            ctypes.pythonapi.PyThreadState_SetAsyncExc(
                ctypes.c_ulong(thread.ident), ctypes.py_object(SystemExit)
            )


def _exchange(program: Program, question: Q, size: int, read: Callable[[Reply, Q], T], _token: str) -> T:
    request, started = question.request(size), time.perf_counter()
    try:
        reply = program(request)
    except ProgramError:
        raise
    except (Exception, SystemExit) as error:
        raise ProgramError(f"raised {_one_line(error)}") from None
    return read(read_reply(reply, size, time.perf_counter() - started), question)


def _one_line(error: BaseException) -> str:
    return f"{type(error).__name__}: {quoted(str(error))}"
