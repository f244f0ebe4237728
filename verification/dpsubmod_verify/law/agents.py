"""The agents of which small neighbouring inputs are made."""

from collections.abc import Sequence
from itertools import combinations, permutations

from dpsubmod.elements import Element, subsets
from dpsubmod.objectives.properties import SetFunction


def extreme_agents(elements: Sequence[Element], *, monotone: bool) -> dict[str, SetFunction]:
    """Submodular agents that swing between 0 and 1, and so have the most to hide, by name."""
    agents: dict[str, SetFunction] = {
        "any of " + " ".join(map(str, sorted(cover, key=elements.index))): _served_by(cover)
        for cover in subsets(elements)
        if cover
    }
    if not monotone:
        agents |= {f"not {u}": _cut(None, u) for u in elements}
        agents |= {f"{u} and not {v}": _cut(u, v) for u, v in permutations(elements, 2)}
        agents |= {f"one of {u} {v}": _exactly_one(u, v) for u, v in combinations(elements, 2)}
    return agents


def _served_by(cover: frozenset[Element]) -> SetFunction:
    return lambda S: float(not cover.isdisjoint(S))


def _cut(wanted: Element | None, unwanted: Element) -> SetFunction:
    return lambda S: float((wanted is None or wanted in S) and unwanted not in S)


def _exactly_one(u: Element, v: Element) -> SetFunction:
    return lambda S: float((u in S) != (v in S))
