"""Checks for the chapter on greedy."""

from collections.abc import Iterable, Sequence
from random import Random
from typing import Any

import dpsubmod
from dpsubmod_verify.teaching import answers, inputs, town
from dpsubmod_verify.teaching.asking import Answer, ask
from dpsubmod_verify.teaching.display import as_text
from dpsubmod_verify.teaching.feedback import apart, close, exercise, need, written


@exercise
def trap(answer: Sequence[tuple[int, str]]) -> str:
    need(answer, "The town needs a district, such as (60, 'AB').")
    banks = town.one_per_bank()
    f = dpsubmod.Coverage(
        [list(reaches) for _, reaches in answer], elements=town.SITES, counts=[size for size, _ in answer]
    )
    best, (picks,) = dpsubmod.brute_force_optimum(f, banks).selected, dpsubmod.greedy(f, banks).picks
    need(f(best), "Nobody in this town can reach a site.")
    for k, u in enumerate(picks):
        gains = {v: answers.marginal_gain(f, v, picks[:k]) for v in banks.addable(picks[:k])}
        tied = {v for v in gains if gains[v] == gains[u]}
        need(len(tied) == 1, f"At pick {k + 1}, {as_text(tied)} tie at {gains[u]:g}. Leave greedy no choice.")
    story = (
        f"Greedy serves {f(picks):,.0f} with {as_text(set(picks))}, and {as_text(best)} serve {f(best):,.0f}"
    )
    share = apart(100 * f(picks) / f(best), 51)[0]
    need(100 * f(picks) < 51 * f(best), f"{story}. That is {share}%. Can the bait be smaller?")
    return f"{story}."


@exercise
def lazy_greedy(answer: Answer) -> str:
    coins, sites, rank, calls = Random(0), list(range(100)), 10, 0
    patients = [(coins.random(), set(coins.sample(sites, 3))) for _ in range(300)]

    def served(S: Iterable[int]) -> float:
        opened = set(S)
        return sum(weight for weight, reach in patients if reach & opened)

    def counted(S: Iterable[int]) -> float:
        nonlocal calls
        calls += 1
        return served(S)

    for f, _, name, _ in inputs.problems(12, monotone=True, most=8):
        for r in range(1, len(f.elements) + 1):
            case = f"For {name} and r = {r}"
            picks = ask(answer, case, f=f, elements=list(f.elements), r=r)
            need_greedy_picks(picks, f, dpsubmod.UniformMatroid(f.elements, r), case)
    case = "For the town with 100 sites"
    picks = ask(answer, case, f=counted, elements=sites, r=rank)
    need_greedy_picks(picks, served, dpsubmod.UniformMatroid(sites, rank), case)
    plain = sum(len(sites) - k for k in range(rank))
    need(calls < plain // 2, f"The picks are right, but yours calls f {calls} times. Get below {plain // 2}.")
    return f"Yours makes greedy's picks with {calls} calls of f, where plain greedy needs {plain} gains."


def need_greedy_picks(picks: Any, f: answers.SetFunction, matroid: dpsubmod.Matroid, case: str) -> None:
    """Need a base, in an order in which each pick has the largest gain. Ties may be broken in any way."""
    need(not isinstance(picks, set | frozenset), f"{case}, yours returns a set. List the picks in order.")
    picks = list(written(picks))
    need(len(picks) == matroid.rank, f"{case}, yours makes {len(picks)} picks, and not {matroid.rank}.")
    for k, u in enumerate(picks):
        values = {v: f({*picks[:k], v}) for v in matroid.addable(picks[:k])}
        best, taken = max(values, key=values.__getitem__), f"{case}, after {picks[:k]}, yours takes {u}"
        need(u in values, f"{taken}, which is no candidate.")
        need(close(values[u], values[best]), f"{taken}, but {best} gains more.")
