"""Checks for the chapter on the two details that carry the proof of privacy."""

import math
from collections import Counter
from random import Random
from typing import Any

from dpsubmod.elements import subsets
from dpsubmod_verify.teaching import answers, inputs, town
from dpsubmod_verify.teaching.asking import Answer, ask
from dpsubmod_verify.teaching.checks.climbing import remembering
from dpsubmod_verify.teaching.feedback import (
    MOST_SURPRISE,
    close,
    exercise,
    need,
    need_law,
    need_number,
    number,
    written,
)

MANY_SAMPLES = 1500


@exercise
def draw_proxy(answer: Answer) -> str:
    def drawn(f: answers.SetFunction, elements: Any, s: int, case: str) -> Answer:
        G = written(ask(answer, case, f=f, elements=list(elements), s=s))
        need(callable(G), "Return the function G itself, and not a value of it.")
        return lambda y: number(ask(G, case, y=y), case)

    f, y = remembering(town.coverage()), {"B": 0.25, "A": 0.5}
    G = drawn(f, "AB", 20, "With s = 20")
    first = G(y)
    drawn(f, "AB", 20, "With s = 20")
    need(
        all(close(G(y), first) for _ in range(20)),
        "Your G gives two answers at one point. Draw the thresholds once, outside it, and let it keep them.",
    )
    for S in ("", "A", "B", "AB"):
        corner = {u: float(u in S) for u in y}
        slips = {"That is the sum over the samples. Take their mean.": 20 * f(S)}
        need_number(G(corner), f(S), f"At the corner y = {corner}, where G is f", slips)
    path = [round(G({"A": k / 40, "B": k / 40}), 9) for k in range(41)]
    need(path == sorted(path), "Your G falls as y rises. Use the same thresholds at every point.")

    for at, s, draws in [
        (y, 1, 2000),
        (y, 3, 1000),
        ({"E": 0.9, "C": 0.2, "B": 0.6}, 2, 1000),
        ({"C": 0.3}, 30, 300),
    ]:
        case = f"For the patients at y = {at}, with a new G of s = {s} each time"
        wrong = {
            "Each element needs a threshold of its own.": _law_of_mean(_with_one_threshold(f, at), s),
            "Each sample needs its own thresholds.": _law_of_mean(_law_of_sample(f, at), 1),
        }
        values = [round(drawn(f, sorted(at), s, case)(at), 4) for _ in range(draws)]
        need_law(iter(values).__next__, _law_of_mean(_law_of_sample(f, at), s), case, wrong, draws)

    coins = Random(0)
    for g, _, name, _ in inputs.problems(3):
        f, at = remembering(g), inputs.point(coins, g.elements)
        case = f"For {name} at y = {at}, where G with s = {MANY_SAMPLES} should be near F"
        # By Hoeffding's inequality.
        within = max(_law_of_sample(f, at)) * math.sqrt(MOST_SURPRISE / (2 * MANY_SAMPLES))
        value = drawn(f, g.elements, MANY_SAMPLES, case)(at)
        need_number(value, answers.multilinear(f, at), case, within=within)
    return "Your G is one function, equals f at the corners, and has the right distribution for several s."


def _law_of_sample(f: answers.SetFunction, y: answers.Point) -> dict[float, float]:
    """The distribution of f(R(y))."""
    law: dict[float, float] = {}
    for S in subsets(list(y)):
        law[f(S)] = law.get(f(S), 0) + math.prod(y[u] if u in S else 1 - y[u] for u in y)
    return law


def _with_one_threshold(f: answers.SetFunction, y: answers.Point) -> dict[float, float]:
    """That distribution if all the elements share a threshold. Each y[u] is a multiple of 1/20."""
    values = Counter(f({u for u in y if (k + 0.5) / 20 < y[u]}) for k in range(20))
    return {value: count / 20 for value, count in values.items()}


def _law_of_mean(sample: dict[float, float], s: int) -> dict[float, float]:
    totals = {0.0: 1.0}
    for _ in range(s):
        before, totals = totals, {}
        for total, p in before.items():
            for value, q in sample.items():
                totals[total + value] = totals.get(total + value, 0) + p * q
    return {round(total / s, 4): p for total, p in totals.items()}
