"""Checks for the chapter on swap rounding."""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import combinations
from random import Random
from typing import Any

from dpsubmod import Matroid
from dpsubmod.elements import subsets
from dpsubmod_verify.teaching import inputs, town
from dpsubmod_verify.teaching.answers import Point
from dpsubmod_verify.teaching.asking import Answer, ask
from dpsubmod_verify.teaching.display import as_text
from dpsubmod_verify.teaching.feedback import (
    MOST_SURPRISE,
    Wrong,
    apart,
    exercise,
    need_frequencies,
    need_law,
    surprise,
    written,
)

WHOLE = "That happens if one of the bases is returned whole. Each swap needs a coin of its own."
# The first case of a check gets the most runs. The others look for coarser faults, on more matroids.
FIRST_RUNS, LATER_RUNS = 3000, 400


@exercise
def merge(answer: Answer) -> str:
    runs = FIRST_RUNS
    shares = [0.75, 0.3, 0.5, 0.9, 0, 0.2, 1, 0.6]
    for (name, matroid, (X, Y)), p in zip(_lists_of_bases([2] * len(shares)), shares, strict=True):
        case = f"Merging {as_text(X)} and {as_text(Y)} with p = {p}, under {name}"
        sets = [_set(ask(answer, case, matroid=matroid, X=X, Y=Y, p=p)) for _ in range(runs)]
        slips = {
            "When X wins, it is Y that must change.": _average([X, Y], [1 - p, p]),
            "The coin is fair, and should favour X with probability p.": _average([X, Y], [1, 1]),
        }
        need_bases(sets, matroid, case)
        need_rounding(sets, [(1, _average([X, Y], [p, 1 - p]))], case, slips)
        runs = LATER_RUNS
    return f"On {len(shares)} matroids, yours returns bases, and each element as often as it should."


@exercise
def swap_round(answer: Answer) -> str:
    runs, lengths = FIRST_RUNS, [3, 2, 1, 6, 4, 5]
    for name, matroid, bases in _lists_of_bases(lengths):
        case, T = f"Rounding {', '.join(map(as_text, bases))} under {name}", len(bases)
        sets = [_set(ask(answer, case, matroid=matroid, bases=bases)) for _ in range(runs)]
        slips = {
            "Every merge is fair, so the last base counts for too much.": [1, *(2**k for k in range(T - 1))],
            "The merged base stands for k bases, and the newcomer for only one.": [
                1,
                *(k * math.factorial(k) for k in range(1, T)),
            ],
        }
        need_bases(sets, matroid, case)
        y = _average(bases, [1] * T)
        need_rounding(sets, [(1, y)], case, {words: _average(bases, slips[words]) for words in slips})
        runs = LATER_RUNS
    return f"On {len(lengths)} matroids, yours returns bases, and each element as often as it should."


@exercise
def thin(answer: Answer) -> str:
    coins, lengths = Random(0), [3, 2, 1, 6, 4, 5]
    for _, matroid, bases in _lists_of_bases(lengths):
        x, S = _average(bases, [1] * len(bases)), coins.choice(bases)
        kept = {u: coins.choice([0, 0.25, 0.3, 0.75, 0.8, 1]) for u in matroid.elements}
        y = {u: kept[u] * x.get(u, 0) for u in matroid.elements}
        case = f"Thinning {as_text(S)}, from the bases {', '.join(map(as_text, bases))}, to y = {y}"
        slips = {
            "It keeps u with probability y[u], but u was in S only with probability x[u].": _coins(S, y),
            "It drops u with the probability with which it should keep it.": _coins(
                S, {u: 1 - kept[u] for u in S}
            ),
        }
        sets = [_set(ask(answer, case, S=S, bases=bases, y=y)) for _ in range(2000)]
        need_law(iter(sets).__next__, _coins(S, kept), case, slips, len(sets))
    return f"In {len(lengths)} cases yours keeps each element as often as it should, on a coin of its own."


def need_bases(sets: Collection[frozenset[Any]], matroid: Matroid, case: str) -> None:
    for S in dict.fromkeys(sets):
        if len(S) != matroid.rank or not S.issubset(matroid.elements) or not matroid.is_independent(S):
            raise Wrong(f"{case}, yours returns {as_text(S)}, which is no base.")


def need_rounding(
    sets: Sequence[frozenset[Any]],
    points: Sequence[tuple[float, Point]],
    case: str,
    slips: Mapping[str, Point] | None = None,
    if_correlated: str = WHOLE,
) -> None:
    """Need each set to be a rounding of a point y, which is one of `points` with the chance given there.

    Right roundings differ in the order of their swaps, and so in their distributions. But in all of them u
    comes with probability y[u], and no two elements come together more often than on independent coins.
    """

    def named(y: Point) -> dict[str, float]:
        return {f"a set with {u}": chance for u, chance in y.items()}

    elements = list(dict.fromkeys(u for _, y in points for u in y))
    mean = {u: sum(chance * y.get(u, 0) for chance, y in points) for u in elements}
    counts = Counter(f"a set with {u}" for S in sets for u in S)
    need_frequencies(counts, len(sets), named(mean), case, {k: named(y) for k, y in (slips or {}).items()})
    for u, v in combinations(elements, 2):
        together = sum(u in S and v in S for S in sets)
        most = sum(chance * y.get(u, 0) * y.get(v, 0) for chance, y in points)
        if together > most * len(sets) and surprise(together, len(sets), most) > MOST_SURPRISE:
            seen, due = apart(round(100 * together / len(sets), 2), 100 * most)
            raise Wrong(
                f"{case}, yours gave {u} and {v} together in {seen}% of {len(sets):,} runs. "
                f"Their probability should be at most {due}%. {if_correlated}"
            )


def _lists_of_bases(lengths: Sequence[int]) -> Iterator[tuple[str, Matroid, list[set[Any]]]]:
    """A matroid's description, the matroid and some of its bases, for each of the lengths."""
    yield "one clinic on each bank", town.one_per_bank(), [{*"AB"}, {*"CD"}, {*"AE"}][: lengths[0]]
    coins = Random(0)
    varied = ((name, matroid) for name, matroid in inputs.matroids(30) if len(inputs.bases_of(matroid)) > 3)
    for length, (name, matroid) in zip(lengths[1:], varied, strict=False):
        first = coins.choice(bases := inputs.bases_of(matroid))
        farthest = min(bases, key=lambda base: len(base & first))
        # A base can come up in several rounds.
        chosen = [first, farthest, first, coins.choice(bases), first, first]
        yield name, matroid, list(map(set, chosen[:length]))


def _set(value: Any) -> frozenset[Any]:
    """Later chapters take unions and intersections of these results, so a list will not do."""
    if not isinstance(written(value), set | frozenset):
        raise Wrong(f"Return a set, and not {value!r}.")
    return frozenset(value)


def _average(bases: Sequence[set[Any]], weights: Sequence[float]) -> dict[Any, float]:
    return {
        u: sum(weight for base, weight in zip(bases, weights, strict=True) if u in base) / sum(weights)
        for u in sorted(set().union(*bases))
    }


def _coins(S: set[Any], chances: Point) -> dict[frozenset[Any], float]:
    """The distribution of the subset of S that independent coins keep."""
    return {
        kept: math.prod(chances[u] if u in kept else 1 - chances[u] for u in S) for kept in subsets(sorted(S))
    }
