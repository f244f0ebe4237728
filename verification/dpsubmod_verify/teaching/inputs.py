"""The small problems on which answers are tried. They are generated from fixed seeds.

They vary in all that an answer might take for granted from Twobanks: the number of elements, their names and
order, the kind and rank of the matroid, and whether gains tie, vanish or are negative.
"""

from collections.abc import Iterator, Sequence
from random import Random
from typing import Any, NamedTuple

import dpsubmod
from dpsubmod import Matroid, Objective
from dpsubmod_verify.teaching import town


class Problem(NamedTuple):
    """An objective and a matroid on the same elements, each with the words that describe it to the reader."""

    f: Objective
    matroid: Matroid
    objective_words: str
    matroid_words: str

    @property
    def words(self) -> str:
        return f"{self.objective_words}, under {self.matroid_words}"


def problems(
    count: int, *, monotone: bool = False, most: int = 5, numbered: bool = True
) -> Iterator[Problem]:
    """Twobanks, and then `count` generated problems with up to `most` elements.

    If they may be `numbered`, some have whole numbers for elements, 0 among them.
    """
    banks = "one clinic on each bank"
    yield Problem(town.coverage(), town.one_per_bank(), "the town's patients", banks)
    if not monotone:
        yield Problem(town.petitions(), town.one_per_bank(), "the town's petitions", banks)
    for k in range(count):
        coins = Random(k)
        elements = names(coins, most - k % (most - 1), numbered)
        f, objective_words = _objective(coins, elements, k % (2 if monotone else 3))
        matroid, matroid_words = _matroid(coins, elements, (k + k // 3) % 3)
        yield Problem(f, matroid, objective_words, matroid_words)


def matroids(count: int, *, most: int = 6, numbered: bool = True) -> Iterator[tuple[str, Matroid]]:
    """The town's two matroids and `count` generated ones, each after its description."""
    yield "the town's roads", town.roads()
    for problem in problems(count, monotone=True, most=most, numbered=numbered):
        yield problem.matroid_words, problem.matroid


def names(coins: Random, n: int, numbered: bool = True) -> list[Any]:
    """n elements in no order."""
    styles: list[list[Any]] = [[f"s{k + 8}" for k in range(n)], [chr(ord("A") + k) for k in range(n)]]
    return coins.sample(coins.choice([*styles, list(range(n))] if numbered else styles), n)


def bases_of(matroid: Matroid) -> list[frozenset[Any]]:
    return [frozenset(S) for S in matroid.independent_sets() if len(S) == matroid.rank]


def point(coins: Random, elements: Sequence[Any]) -> dict[Any, float]:
    """A point of the cube, often on a face of it, with its coordinates in no order."""
    heights = [0, 1, 0.001, *(coins.randint(1, 19) / 20 for _ in range(5))]
    return {u: coins.choice(heights) for u in coins.sample(elements, len(elements))}


def _objective(coins: Random, elements: list[Any], kind: int) -> tuple[Objective, str]:
    counts = [coins.randint(1, 6) for _ in elements]
    reaches = [coins.sample(elements, coins.randint(1, min(3, len(elements)))) for _ in counts]
    if kind == 0:
        words = f"the districts {list(zip(counts, reaches, strict=True))}"
        return dpsubmod.Coverage(reaches, elements=elements, counts=counts), words
    if kind == 1:
        scores = [{u: coins.choice([0.25, 0.25, 0.613, 1]) for u in reach} for reach in reaches]
        words = f"facility location with the counts and scores {list(zip(counts, scores, strict=True))}"
        rows = [[row.get(u, 0) for u in elements] for row in scores]
        return dpsubmod.FacilityLocation(rows, elements=elements, counts=counts), words
    arrows = [coins.sample(elements, 2) for _ in counts]
    words = f"the petitions {[(u, v, count) for (u, v), count in zip(arrows, counts, strict=True)]}"
    return dpsubmod.DirectedCut([[(u, v, 1)] for u, v in arrows], elements=elements, counts=counts), words


def _matroid(coins: Random, elements: list[Any], kind: int) -> tuple[Matroid, str]:
    n = len(elements)
    if kind == 0:
        rank = coins.randint(1, min(n, 4))
        return dpsubmod.UniformMatroid(elements, rank), f"any {rank} of {elements}"
    if kind == 1:
        shuffled, cut = coins.sample(elements, n), coins.randint(1, n - 1)
        blocks = [shuffled[:cut], shuffled[cut:]]
        capacities = [coins.randint(1, min(2, len(block))) for block in blocks]
        words = f"the blocks {blocks} with the capacities {capacities}"
        return dpsubmod.PartitionMatroid(blocks, capacities, elements=elements), words
    # The first edge joins two vertices. Any other may run beside an earlier one, or be a loop.
    edges = {u: (coins.randrange(4), coins.randrange(4)) if k else (0, 1) for k, u in enumerate(elements)}
    return dpsubmod.GraphicMatroid(edges), f"the forests of the edges {edges}"
