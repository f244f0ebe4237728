"""Checks for the proof notebooks."""

import math
import random
from collections.abc import Collection, Mapping
from itertools import permutations, product
from random import Random

from dpsubmod import find_submodularity_violation
from dpsubmod.elements import subsets
from dpsubmod_verify.teaching import inputs
from dpsubmod_verify.teaching.asking import Answer, ask
from dpsubmod_verify.teaching.display import as_text
from dpsubmod_verify.teaching.feedback import apart, close, exercise, need, need_number, number, written

ROUNDING = 1e-9


@exercise
def adversary(answer: Answer) -> str:
    """Bets of all or nothing that score 4 in 100 rounds, in 4% of games. Only one path keeps the stake."""
    bets: list[float] = []
    score, survival, coins = 0.0, 1.0, random.getstate()
    for _ in range(100):
        case = f"At the score {as_text(score)}"
        chance = number(ask(answer, case, score=score), case)
        need(0 <= chance <= 1, f"{case} yours names {chance!r}, which is no chance.")
        need(random.getstate() == coins, "Let each bet depend on the score alone, and not on random numbers.")
        bets.append(chance)
        # 99 bets of 1/33 make 3, though their floats add up to a little less.
        if (score := round(math.fsum(bets), 9)) >= 4:
            break
        need(chance < 1, f"Yours gives up its stake for certain, with a score of only {apart(score, 4)[0]}.")
        survival *= 1 - chance
    need(
        score >= 4, f"Even with luck, 100 of your bets score only {apart(score, 4)[0]}. Some must be larger."
    )
    advice = (
        "Nothing needs to survive the last bet, so how large can that one be?"
        if chance < 1
        else "Before the last bet, many small chances are easier to survive than a few large ones. "
        "Take no more of them than you need."
    )
    story = f"Yours scores 4 with probability {apart(100 * survival, 4)[0]}%."
    need(survival >= 0.04, f"{story} {advice}")
    return f"{story} No adversary can pass $e^{{-3}}$, which is 4.98%."


@exercise
def tight(answer: Answer) -> str:
    """A submodular table on two elements that meets both of Lemma 2's bounds, for any two ends."""
    ends = list(product((0.25, 0, 0.75, 1, 0.1, 0.99), (0.5, 0, 1, 0.1, 0.93)))
    for s, t in ends:
        case = f"With s = {s} and t = {t}"
        f = written(ask(answer, case, s=s, t=t))
        sets = ("", "A", "C", "AC")
        need(isinstance(f, Mapping) and f.keys() >= set(sets), f"Return a value for each of {sets}.")
        empty, first, other, both = values = [number(f[name], case) for name in sets]
        in_range = all(-ROUNDING <= value <= 1 + ROUNDING for value in values)
        need(in_range, f"{case}, your values {values} are not all in [0, 1].")
        need(close(empty, s) and close(both, t), f"{case}, your chain runs from {empty} to {both}.")
        alone, later = apart(first - empty, both - other)
        need(
            first - empty >= both - other - ROUNDING,
            f"{case}, A gains {alone} alone and {later} after C. That is not submodular.",
        )
        rises = max(first - empty, 0) + max(both - first, 0)
        total, bound = apart(rises, 1 - s)
        need(close(rises, 1 - s), f"{case}, your rises total {total}, and the bound is {bound}.")
    return f"For {len(ends)} pairs of ends, your function is submodular and meets both bounds."


@exercise
def budgets(answer: Answer) -> str:
    """The least (P, N) of a list of runs."""
    cases = [[[0.5, 0.25]], [[0.5, -0.25, 0.5, -0.5]], [[1, 0, -0.25], [0.25, -0.5, -0.25]], [[-1.0]]]
    coins = Random(0)
    for count, picks in product(range(1, 7), range(1, 7)):
        cases.append([[coins.randint(-8, 8) / 8 for _ in range(picks)] for _ in range(count)])
    for runs in cases:
        pair = written(ask(answer, f"On the runs {runs}", runs=runs))
        is_pair = isinstance(pair, Collection) and not isinstance(pair, set | Mapping) and len(pair) == 2
        need(is_pair, f"Return the pair (P, N), and not {pair!r}.")
        for value, sign, name in zip(pair, (1, -1), "PN", strict=True):
            parts = [[max(sign * g, 0) for g in run] for run in runs]
            least = max(map(sum, parts))
            slips = {
                "An influence bound is never negative.": -least,
                "The bound is on a whole run, and not one pick.": max(map(max, parts)),
                "Rises and falls do not cancel.": max(0, *(sign * sum(run) for run in runs)),
                "Only one run happens, so take the worst and do not add them.": sum(map(sum, parts)),
            }
            need_number(value, least, f"For {name} on the runs {runs}", slips)
    return f"Both influence bounds are right on {len(cases)} lists of runs."


@exercise
def partners(answer: Answer) -> str:
    """The pairing, for many orders of two bases of many matroids."""
    advice = "If no partner was left, start from the last pick, which has the fewest candidates."
    coins, tried = Random(0), 0
    for name, matroid in inputs.matroids(12):
        orders = [list(order) for base in inputs.bases_of(matroid) for order in permutations(sorted(base))]
        # A base that is paired with itself in the same order leaves no room to run out of partners.
        pairs = [(orders[0], orders[0]), *((coins.choice(orders), coins.choice(orders)) for _ in range(100))]
        for picks, optimum in pairs:
            case = f"For the picks {picks} and the optimum {optimum}, under {name}"
            hints: dict[type, str] = dict.fromkeys([StopIteration, IndexError] * (picks != optimum), advice)
            given = {"picks": picks, "optimum": optimum, "is_independent": matroid.is_independent}
            found = list(written(ask(answer, case, hints, **given)))
            need(
                len(found) == len(picks), f"{case}, yours gives {found}. Each pick needs a partner. {advice}"
            )
            need(set(found) == set(optimum), f"{case}, yours gives {found}. Use each of the optimum once.")
            for i, partner in enumerate(found):
                need(
                    partner in matroid.addable(picks[:i]),
                    f"{case}, yours gives {found}. But {partner} was no candidate after {picks[:i]}: "
                    + ("it had been picked." if partner in picks[:i] else "it could not be added."),
                )
            tried += 1
    return f"Every partner was a candidate, in {tried:,} cases from uniform, partition and graphic matroids."


@exercise
def spoilt(answer: Answer) -> str:
    """A non-negative function for which F(y ∨ 1_O) ≥ (1 − h)·f(O) fails, at O = {A} and h = ½."""
    f = {S: number(ask(answer, f"At {as_text(S)}", S=S), f"At {as_text(S)}") for S in subsets("ACE")}
    for S, value in f.items():
        need(0 <= value < math.inf, f"Yours is {as_text(value)} at {as_text(S)}. It must not be negative.")
    left, bound = sum(value for S, value in f.items() if "A" in S) / 4, f[frozenset("A")] / 2
    advice = (
        "Your function is submodular, so the lemma holds for it."
        if find_submodularity_violation(f.__getitem__, "ACE") is None
        else "Let C and E each do more harm to A."
    )
    yours, promised = apart(left, bound)
    need(left < bound * (1 - ROUNDING), f"Yours leaves {yours}, and the lemma promises {promised}. {advice}")
    return f"Yours leaves {yours}, where the lemma would promise {promised}."
