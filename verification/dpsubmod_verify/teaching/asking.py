"""Calling a reader's function: on copies of the arguments, and with her errors traced to her own lines."""

import sys
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from dpsubmod_verify.teaching.feedback import Wrong, crash_report, need, written

Answer = Callable[..., Any]


def ask(answer: Answer, case: str, hints: Mapping[type, str] | None = None, /, **arguments: Any) -> Any:
    """What the answer returns. It gets the arguments by position, and must leave them as they were.

    `case` begins a sentence about this call. `hints` has advice for some kinds of error.
    """
    copies = list(map(_copy, arguments.values()))
    with her_errors(answer, case, hints):
        result = answer(*copies)
        if isinstance(result, Iterator):
            result = list(result)
    for (name, original), copy in zip(arguments.items(), copies, strict=True):
        if copy is not original and copy != original:
            raise Wrong(
                f"{case}, yours changes its argument {name}, which the caller still needs. Work on a copy."
            )
    return result


@contextmanager
def her_errors(answer: object, case: str, hints: Mapping[type, str] | None = None) -> Iterator[None]:
    """End the check at an error in the answer, with the line that raised it."""
    try:
        yield
    except (Exception, SystemExit) as error:
        report = crash_report(error, answer).rstrip(".")
        hint = (hints or {}).get(type(error), "")
        raise Wrong(f"{case}, {report[0].lower()}{report[1:]}. {hint}".strip()) from None


@contextmanager
def at_most_steps(steps: int, message: str) -> Iterator[None]:
    """End the check once so many lines of Python have run. Unlike a clock, this is alike on all machines."""

    def count(*_: object) -> Any:
        nonlocal steps
        steps -= 1
        need(steps >= 0, message)
        return count

    debugger = sys.gettrace()
    sys.settrace(count)
    try:
        yield
    finally:
        sys.settrace(debugger)


def members(value: Any, case: str) -> frozenset[Any]:
    """The elements of a returned set, or of a list that stands for one."""
    if not isinstance(written(value), Collection) or isinstance(value, str | Mapping):
        raise Wrong(f"{case}, yours returns {value!r}. Return a set.")
    if len(elements := frozenset(value)) != len(value):
        raise Wrong(f"{case}, yours returns {value!r}, which has an element twice.")
    return elements


def _copy(value: Any) -> Any:
    """Like `deepcopy`, but it shares functions, objectives and matroids, and is quick enough for each run."""
    kind = type(value)
    if kind is dict:
        return {key: _copy(item) for key, item in value.items()}
    if kind is list:
        return list(map(_copy, value))
    return set(value) if kind is set else value
