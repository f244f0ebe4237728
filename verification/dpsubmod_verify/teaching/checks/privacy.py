"""Checks for the chapter on privacy."""

import math
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from itertools import pairwise, product
from random import Random
from typing import Any

from dpsubmod import Coverage, UniformMatroid
from dpsubmod_verify.law import exact_law
from dpsubmod_verify.teaching import inputs, town
from dpsubmod_verify.teaching.asking import Answer, ask, members
from dpsubmod_verify.teaching.checks.climbing import Climb, watch_mechanism
from dpsubmod_verify.teaching.checks.rounding import need_bases
from dpsubmod_verify.teaching.feedback import (
    Wrong,
    exercise,
    need_frequencies,
    need_law,
    number,
    written,
)

OVERFLOW = "A weight overflows, or all of them vanish. Only differences matter, so subtract the best score."


@exercise
def private_counts(answer: Answer) -> str:
    # The counts and the noise are large, so that an answer may round its counts or raise them to 0.
    f = town.coverage(scale=1000)
    for sites, epsilon in [("ABCDE", 0.25), ("C", 0.05), ("EB", 0.1), ("DAC", 0.02)]:
        case, k = f"For the sites {list(sites)} and ε = {epsilon}", len(sites)
        true, rows = {u: f({u}) for u in sites}, []
        for _ in range(1500):
            counts = written(ask(answer, case, f=f, sites=list(sites), epsilon=epsilon))
            if not isinstance(counts, dict) or counts.keys() != set(sites):
                raise Wrong(f"{case}, yours returns {counts!r}. Return a count for each of those sites.")
            rows.append([number(counts[u], case) - true[u] for u in sites])
        slips = {
            "Yours publishes the true counts.": 0,
            "That is enough noise for one count, but a patient can be in all of them.": 1 / epsilon,
            "A smaller ε should mean more noise.": k * epsilon,
        }
        for noises in zip(*rows, strict=True):
            need_laplace(noises, k / epsilon, case, slips)
        # Each noise falls into four ranges with equal chances, so a pair falls into sixteen.
        median = k / epsilon * math.log(2)
        ranges = ["far below", "just below", "just above", "far above"]
        for (u, v), place in zip(pairwise(sites), range(k), strict=False):
            pairs = (
                tuple(ranges[(x > -median) + (x > 0) + (x > median)] for x in row[place:][:2]) for row in rows
            )
            words = f"{u}'s count {{}} the truth and {v}'s {{}} it".format
            chances = {words(*pair): 1 / 16 for pair in product(ranges, ranges)}
            shared = {"Each count needs noise of its own.": {words(r, r): 1 / 4 for r in ranges}}
            need_frequencies(Counter(words(*pair) for pair in pairs), len(rows), chances, case, shared)
    return "For 1, 2, 3 and 5 sites, each count has Laplace noise of its own, of the right scale."


def need_laplace(noises: Sequence[float], scale: float, case: str, slips: Mapping[str, float]) -> None:
    """Need Laplace noise, which may be rounded. `slips` gives the advice for each common wrong scale."""
    edges = [round(scale * distance) + 0.5 for distance in (0.5, 1.6, 3.5)]
    events = {f"noise above {edge:g}": (edge, math.inf) for edge in edges} | {
        f"noise below −{edge:g}": (-math.inf, -edge) for edge in edges
    }
    events |= {f"noise within ±{edge:g}": (-edge, edge) for edge in edges}

    def chances(scale: float) -> dict[str, float]:
        def below(x: float) -> float:
            tail = math.exp(-abs(x) / scale) / 2 if scale else 0
            return tail if x < 0 else 1 - tail

        return {name: below(high) - below(low) for name, (low, high) in events.items()}

    counts = Counter({name: sum(low < x < high for x in noises) for name, (low, high) in events.items()})
    wrong = {words: chances(slip) for words, slip in slips.items()}
    need_frequencies(counts, len(noises), chances(scale), case, wrong)


@exercise
def exponential_mechanism(answer: Answer) -> str:
    cases: list[tuple[dict[Any, float], float]] = [
        ({"A": 3, "B": 0, "C": -2}, 0.8),
        ({"A": 90_000, "B": 90_010, "C": 0}, 0.2),
        ({"A": -90_010, "B": -90_000}, 0.2),
        ({"A": 0}, 1),
        # One leader among many is where the chances depend most on ε₀.
        (dict.fromkeys(range(20), 0.0) | {7: 80}, 0.1),
    ]
    coins = Random(0)
    for n, epsilon0 in [(4, 5), (6, 0.01), (3, 1)]:
        cases.append(
            ({u: coins.choice([-1, 0, 0, 1.5, 2]) / epsilon0 for u in inputs.names(coins, n)}, epsilon0)
        )
    for scores, epsilon0 in cases:
        _try_mechanism(answer, scores, epsilon0)
    return f"On {len(cases)} lists of scores, small, huge and tied, yours fits the mechanism's distribution."


def _try_mechanism(answer: Answer, scores: dict[Any, float], epsilon0: float) -> None:
    case = f"With the scores {scores} and ε₀ = {epsilon0}"
    too_large = max(map(abs, scores.values())) * epsilon0 > 1000
    hints: dict[type, str] = dict.fromkeys(
        [OverflowError, ZeroDivisionError, ValueError] * too_large, OVERFLOW
    )

    def draw() -> Any:
        u = written(ask(answer, case, hints, scores=scores, epsilon0=epsilon0))
        if not isinstance(u, Hashable) or u not in scores:
            raise Wrong(f"{case}, yours returns {u!r}. Return one candidate.")
        return u

    def law(rate: float) -> dict[Any, float]:
        top = max(rate * w for w in scores.values())
        weights = {u: math.exp(rate * w - top) for u, w in scores.items()}
        return {u: weight / sum(weights.values()) for u, weight in weights.items()}

    slips = {
        "The exponent is ε₀ · score / 2. Without the half, you spend twice the budget.": law(epsilon0),
        "It always takes the best, and a deterministic choice is not private.": law(1e6),
        "It favours the low scores.": law(-epsilon0 / 2),
    }
    need_law(draw, law(epsilon0 / 2), case, slips, draws=3000)


@exercise
def private_greedy(answer: Answer) -> str:
    # A and B overlap, and D serves nobody, so that marginal gains and zero gains both matter.
    words = "6 patients near both A and B, 2 near C and none near D"
    f = Coverage([["A", "B"], ["C"]], elements="ABCD", counts=[6, 2])
    fixed = [inputs.Problem(f, UniformMatroid("ABCD", r), words, f"any {r} of them") for r in (2, 1, 3)]
    _twobanks, *generated = inputs.problems(4, monotone=True)
    for problem, epsilon in zip([*fixed, *generated], [1, 0.5, 2, 1.5, 0.7, 1, 0.4], strict=True):
        _try_private_greedy(answer, problem, epsilon)
    return "On 7 towns of several ranks, yours fits the exact distribution of the package's private greedy."


def _try_private_greedy(answer: Answer, problem: inputs.Problem, epsilon: float) -> None:
    f, matroid, case = problem.f, problem.matroid, f"For {problem.words}, with ε = {epsilon}"

    def run() -> frozenset[Any]:
        return members(ask(answer, case, f=f, matroid=matroid, epsilon=epsilon), case)

    def law(epsilon0: float) -> Mapping[Any, float]:
        return exact_law(f, matroid, algorithm="private-greedy", epsilon0=epsilon0).outputs

    sets, epsilon0 = [run() for _ in range(800)], epsilon / matroid.rank
    advice = "Each pick spends the whole of ε. Share it among the r picks."
    need_bases(sets, matroid, case)
    need_frequencies(Counter(sets), len(sets), law(epsilon0), case, {advice: law(epsilon)})
    watch_mechanism(answer, run, Climb(f, matroid, 1), epsilon0, case, {advice: epsilon})
