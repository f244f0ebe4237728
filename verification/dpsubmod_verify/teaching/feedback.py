"""Verdicts on answers, for the book's exercises and the course's questions alike.

A check takes the reader's answer, tries it on the cases of `inputs` with `asking.ask`, calls `need` on each
thing that must hold, and returns a sentence about what it checked. `@exercise` turns that into a `Feedback`,
so that a wrong answer never stops a notebook.
"""

import functools
import inspect
import linecache
import math
import random
import traceback
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass
from numbers import Real
from types import CodeType, FrameType, FunctionType
from typing import Any, TypeVar

import numpy as np

from dpsubmod_verify.teaching.display import as_text, with_maths

# A sampled check refuses a right answer with at most this probability, since none compares more than a
# thousand counts with their chances, and each comparison errs with at most a thousandth of it on each side.
FALSE_ALARM = 1e-6
MOST_SURPRISE = math.log(2000 / FALSE_ALARM)
UNWRITTEN = "Put your own code in place of the dots. If it is a function, let it return its answer."
SEEDED = "Your code seeds its random numbers, so every run is the same. Take the seed out."
SEEDING_NAMES = frozenset({"seed", "Random", "default_rng", "RandomState"})

Value = TypeVar("Value")
Outcome = TypeVar("Outcome", bound=Hashable)


@dataclass(frozen=True, repr=False)
class Feedback:
    """The verdict on an answer to the exercise `name`."""

    name: str
    answer: object
    passed: bool
    message: str

    @property
    def headline(self) -> str:
        return "Correct." if self.passed else "Not yet."

    def _repr_html_(self) -> str:
        kind = "passed" if self.passed else "failed"
        return f'<p class="feedback {kind}"><strong>{self.headline}</strong> {with_maths(self.message)}</p>'

    def __repr__(self) -> str:
        return f"{self.headline} {self.message}"


class Wrong(BaseException):
    """Ends a check, with what to tell the reader. An `except Exception` in her code does not stop it."""


class NeverVaries(Wrong):
    """Every run gave the same, and should not have. Its arguments are the finding and the advice."""


def exercise(check: Callable[..., str]) -> Callable[..., Feedback]:
    """Make a check return its verdict. `random` and NumPy are seeded, so one answer has one verdict."""

    @functools.wraps(check)
    def judged(answer: object, *more: object) -> Feedback:
        states = random.getstate(), np.random.get_state()
        random.seed(0)
        np.random.seed(0)
        try:
            need(all(part is not ... for part in (answer, *more)), UNWRITTEN)
            return Feedback(check.__name__, answer, True, check(answer, *more))
        except NeverVaries as wrong:
            finding, advice = wrong.args
            advice = SEEDED if SEEDING_NAMES & _names_used_by(answer) else advice
            return Feedback(check.__name__, answer, False, f"{finding} {advice}".strip())
        except Wrong as wrong:
            return Feedback(check.__name__, answer, False, str(wrong))
        except Exception as error:
            return Feedback(check.__name__, answer, False, crash_report(error, answer))
        finally:
            random.setstate(states[0])
            np.random.set_state(states[1])

    return judged


def need(condition: object, message: str) -> None:
    """Stop the check with `message` unless `condition` holds."""
    if not condition:
        raise Wrong(message)


def written(value: Value) -> Value:
    """The value, unless it is what an unfinished function returns."""
    need(value is not None and value is not ..., UNWRITTEN)
    return value


def number(value: Any, case: str) -> float:
    """The value as a float, whether it is one of Python's numbers, NumPy's or SymPy's."""
    numeric = hasattr(written(value), "__float__") and np.ndim(value) == 0
    need(numeric, f"{case}, the answer should be a number, and yours is {value!r}.")
    return float(value)


def close(value: object, target: float, within: float = 1e-7) -> bool:
    """Whether the value is a number that is `within` so much of the target, or agrees to seven digits."""
    return isinstance(value, Real) and math.isclose(value, target, rel_tol=1e-7, abs_tol=within)


def apart(first: float, second: float) -> tuple[str, str]:
    """The two numbers as text, with enough digits to show that they differ."""
    texts = [(as_text(float(first), digits), as_text(float(second), digits)) for digits in range(4, 18)]
    return next((pair for pair in texts if pair[0] != pair[1]), texts[0])


def need_number(
    value: Any, target: float, case: str, slips: Mapping[str, float] | None = None, within: float = 1e-7
) -> None:
    """Need the right number in this `case`. `slips` gives the advice for each common wrong one."""
    if not close(value := number(value, case), target, within):
        advice = [words for words, slip in (slips or {}).items() if close(value, slip, within)]
        doubt = ["One of these may be why."] * (len(advice) > 1)
        yours, right = apart(value, target)
        raise Wrong(" ".join([f"{case}, yours gives {yours} in place of {right}.", *doubt, *advice]))


def need_law(
    draw: Callable[[], Outcome],
    law: Mapping[Outcome, float],
    case: str,
    slips: Mapping[str, Mapping[Outcome, float]] | None = None,
    draws: int = 2000,
) -> None:
    """Need draws that fit `law`. `slips` gives the advice for each common wrong law."""
    need_frequencies(Counter(draw() for _ in range(draws)), draws, law, case, slips)


def need_frequencies(
    counts: Counter[Outcome],
    runs: int,
    chances: Mapping[Outcome, float],
    case: str,
    slips: Mapping[str, Mapping[Outcome, float]] | None = None,
) -> None:
    """Need each event's count, in so many independent runs, to fit its chance."""

    def worst_fit(law: Mapping[Outcome, float]) -> tuple[float, Outcome]:
        fits = [(surprise(counts[event], runs, law.get(event, 0)), event) for event in [*law, *counts]]
        return max(fits, key=lambda fit: fit[0])

    misfit, event = worst_fit(chances)
    if misfit <= MOST_SURPRISE:
        return
    misfits = {words: worst_fit(slip)[0] for words, slip in (slips or {}).items()} | {"": MOST_SURPRISE}
    advice = min(misfits, key=misfits.__getitem__)
    seen, due = apart(round(100 * counts[event] / runs, 2), 100 * chances.get(event, 0))
    finding = f"{case}, yours gave {as_text(event)} in {seen}% of {runs:,} runs."
    finding += f" Its probability should be {due}%."
    if set(counts.values()) <= {0, runs}:
        raise NeverVaries(finding, advice)
    raise Wrong(f"{finding} {advice}".strip())


def surprise(count: int, runs: int, p: float) -> float:
    """The number of runs times the relative entropy of the frequency from p.

    By Chernoff's bound, a count as far above its mean has probability at most exp(−surprise). So has one as
    far below.
    """
    sides = [(count, runs * p), (runs - count, runs * (1 - p))]
    return sum(seen * math.log(seen / due) if due > 0 else math.inf for seen, due in sides if seen)


def crash_report(error: BaseException, answer: object) -> str:
    """Name the error, and the last line of the reader's own that it came through."""
    cause = f"{type(error).__name__}: {error}".removesuffix(": ")
    own = [place for place in traceback.walk_tb(error.__traceback__) if _is_readers(place[0], answer)]
    if not own:
        return f"Your answer does not take or return what the exercise describes. Using it raised {cause}"
    frame, line_number = own[-1]
    line = linecache.getline(frame.f_code.co_filename, line_number).strip()
    piece = frame.f_globals.get("__piece__")
    return f"Your line “{line}”{f', in {piece},' if piece else ''} raised {cause}"


def globals_of(answer: Any) -> dict[str, Any]:
    """The names that the reader's function sees, even through `cache` or `partial`."""
    return getattr(inspect.unwrap(getattr(answer, "func", answer)), "__globals__", {})


def _is_readers(frame: FrameType, answer: object) -> bool:
    return frame.f_globals.get("__name__") == "__main__" or frame.f_globals is globals_of(answer)


def _names_used_by(answer: object) -> set[str]:
    """The global names and attributes in the answer's code, and in the reader's functions that it calls."""

    def names_in(code: CodeType) -> Iterator[str]:
        yield from code.co_names
        for inner in code.co_consts:
            yield from names_in(inner) if isinstance(inner, CodeType) else ()

    hers, used, waiting = globals_of(answer), set[str](), [answer]
    while waiting:
        if isinstance(function := waiting.pop(), FunctionType) and function.__globals__ is hers:
            fresh = set(names_in(function.__code__)) - used
            used |= fresh
            waiting += map(hers.get, fresh)
    return used
