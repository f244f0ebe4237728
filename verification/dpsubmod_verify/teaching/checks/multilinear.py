"""Checks for the chapter on the multilinear extension."""

import math
from collections.abc import Iterator
from random import Random
from typing import Any

from dpsubmod_verify.teaching import answers, inputs
from dpsubmod_verify.teaching.asking import Answer, ask
from dpsubmod_verify.teaching.feedback import close, exercise, need, need_number, number


@exercise
def multilinear(answer: Answer) -> str:
    # Later chapters intersect the argument with other sets.
    ask(answer, "At y = {'A': 0.5}", f=_of_sets_only, y={"A": 0.5})
    cases = list(_points())
    for name, f, y in cases:
        case, right = f"For {name} at y = {y}", answers.multilinear(f, y)
        value, again = (number(ask(answer, case, f=f, y=y), case) for _ in range(2))
        need(close(value, again), "Yours gives two answers at one point. Sum, and do not sample.")
        slips = {
            "That is a sum of single sites, which counts an overlap twice.": sum(y[u] * f({u}) for u in y),
            "The empty set is missing.": right - f(set()) * math.prod(1 - p for p in y.values()),
            "The set of all the elements is missing.": right - f(set(y)) * math.prod(y.values()),
        }
        need_number(value, right, case, slips)
    return f"Yours agrees at {len(cases)} points, at corners, on faces and inside the cube."


@exercise
def step_gain(answer: Answer) -> str:
    coins, tried = Random(0), 0
    for name, f, y in _points():
        for u in [u for u in y if y[u] < 1][:3]:
            step = coins.choice([step for step in (0.01, 0.05, 0.25, 1 - y[u]) if y[u] + step <= 1])
            case = f"For {name} and a step of {step:g} along {u} from y = {y}"
            right = answers.step_gain(f, y, u, step)
            slips = {
                "That is the slope. A step gains its length times the slope.": right / step,
                "That is the gain of going all the way to 1.": right / step * (1 - y[u]),
                "That sets the coordinate to the step, in place of adding it.": right / step * (step - y[u]),
                "That is F after the step. Take away F before it.": right + answers.multilinear(f, y),
            }
            need_number(ask(answer, case, f=f, y=y, u=u, step=step), right, case, slips)
            tried += 1
    return f"Yours agrees on {tried} steps, uphill and down."


def _points() -> Iterator[tuple[str, answers.SetFunction, dict[Any, float]]]:
    """Functions with their descriptions, each at a few points. A point need not name every element."""
    coins = Random(0)
    for f, _, name, _ in inputs.problems(6, most=6):
        yield name, f, dict(zip(f.elements, [0.5, 0.25, 0.1], strict=False))
        yield name, f, {u: coins.choice([0, 1, 1]) for u in f.elements}
        yield from ((name, f, inputs.point(coins, f.elements)) for _ in range(2))
    for y in ({"B": 0.5, "A": 0.25}, {"A": 0}):
        yield "a function that is 7 on the empty set", lambda S: 7 + len(S) ** 0.5, dict(y)


def _of_sets_only(S: object) -> float:
    need(isinstance(S, set | frozenset), f"Yours calls f with {S!r}. Give it a set, as in f(set(S)).")
    return 0
