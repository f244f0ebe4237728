"""Checks for the chapter on measured continuous greedy."""

import math
from collections.abc import Sequence
from itertools import combinations

import dpsubmod
from dpsubmod_verify.teaching import inputs
from dpsubmod_verify.teaching.asking import Answer, ask
from dpsubmod_verify.teaching.checks.climbing import CHANGE_OF_MIND, Trial, WholeAlgorithm, follow_climbs
from dpsubmod_verify.teaching.display import as_text
from dpsubmod_verify.teaching.feedback import apart, exercise, need, written

MOST_SITES = 12


@exercise
def measured_climb(answer: Answer) -> str:
    return follow_climbs(answer, measured=True)


@exercise
def with_dummies(answer: Answer) -> str:
    _roads, *matroids = inputs.matroids(9, most=5, numbered=False)
    for name, matroid in matroids:
        case, real, r = f"For {name}", set(matroid.elements), matroid.rank
        padded = written(ask(answer, case, matroid=matroid))
        need(real <= set(padded.elements), "Keep all the real elements.")
        dummies = len(padded.elements) - len(real)
        need(
            dummies == r,
            f"A rank of {r} needs {r} dummies, so that every pick can pass. Yours has {dummies}.",
        )
        for S in (set(S) for size in range(r + 2) for S in combinations(padded.elements, size)):
            rule_holds = matroid.is_independent(S & real)
            if padded.is_independent(S):
                need(rule_holds, f"{case}, yours allows {as_text(S)}, which breaks the rule.")
                need(len(S) <= r, f"{case}, yours allows {as_text(S)}, but the rank must stay {r}.")
            else:
                legal = len(S) <= r and rule_holds
                need(not legal, f"{case}, yours bars {as_text(S)}, but a dummy can fill any place.")
    return f"Yours allows just the right sets, for {len(matroids)} matroids."


@exercise
def algorithm_2(answer: Answer) -> str:
    # The head counts are such that the noise decides some picks and not all.
    trials = [
        Trial(
            "400 petitions for A and against B, and room for one clinic",
            dpsubmod.DirectedCut([[("A", "B", 1)]], elements="AB", counts=[400]),
            dpsubmod.UniformMatroid("AB", 1),
            T=2,
            epsilon=1,
            delta=1e-6,
            runs=1500,
        ),
        Trial(
            "120 petitions for B and against A, and room for two clinics",
            dpsubmod.DirectedCut([[("B", "A", 1)]], elements="AB", counts=[120]),
            dpsubmod.UniformMatroid("AB", 2),
            T=1,
            epsilon=0.5,
            delta=0.2,
            runs=1000,
        ),
        CHANGE_OF_MIND,
    ]
    return WholeAlgorithm(answer, measured=True).check(trials)


@exercise
def insurance(answer: Sequence[tuple[str, str, int]]) -> str:
    sites = list(dict.fromkeys(u for wanted, unwanted, _ in answer for u in (wanted, unwanted)))
    need(0 < len(sites) <= MOST_SITES, f"Use from 2 to {MOST_SITES} sites, and not {len(sites)}.")
    f = dpsubmod.DirectedCut(
        [[(u, v, 1)] for u, v, _ in answer], elements=sites, counts=[n for *_, n in answer]
    )
    anything = dpsubmod.UniformMatroid(sites, len(sites))
    best = f(dpsubmod.brute_force_optimum(f, anything).selected)
    need(best, "No set pleases anyone.")
    one, ten = (
        dpsubmod.multilinear_extension(f, dpsubmod.measured_continuous_greedy(f, anything, rounds=T).y) / best
        for T in (1, 10)
    )
    first, tenth = apart(100 * one, 20)[0], apart(100 * ten, 100 / math.e)[0]
    story = f"One round gets {first}% of the optimum, and ten rounds get {tenth}%."
    need(one < 1 / 5, f"{story} Which first pick would spoil all the others?")
    need(ten > 1 / math.e, f"{story} Ten rounds should get more than 1/e.")
    return story
