"""The verdicts on the book's solutions, on mistakes that a student might make, and on other right answers."""

import re
from functools import cache
from pathlib import Path

import pytest

from dpsubmod_verify.teaching import pieces
from dpsubmod_verify.teaching.cells import check_in, definition_of, execute
from tests.slips import slips, stopped_after

BOOK = Path(__file__).parents[3] / "book"
LIVE = re.compile(r"(?s)```\{code-cell\} ipython3\n:tags: \[live(?!, attempt)[^]]*\]\n(.*?)\n```")

# The exercise, a part of its solution, what is put in its place, and words that the reader must be told.
MISTAKES = [
    ("marginal_gain", " - f(S)", "", "Take away the value without it"),
    ("marginal_gain", "f(S | {u}) - f(S)", "f({u})", "worth alone"),
    ("marginal_gain", "f(S | {u}) - f(S)", "max(0, f(S | {u}) - f(S))", "can be negative"),
    ("marginal_gain", "return", "S.add(u); return", "changes its argument S"),
    ("marginal_gain", "S | {u}", "S + u", "your line “return f(S + u) - f(S)” raised TypeError"),
    ("marginal_gain", "(f, u, S)", "(f, u)", "does not take or return"),
    ("marginal_gain", "return", "", "let it return"),
    ("find_violation", " < ", " <= ", "no rise"),
    ("find_violation", "set(elements) - larger", "elements", "outside both"),
    ("find_violation", "in subsets(larger)", "in [set()]", "returns None"),
    ("candidates", " if u not in S", "", "already holds"),
    ("candidates", "S | {u}", "{u}", "the rule bars"),
    ("exchange_partner", " and allowed(Y - {v} | {u})", "", "Y − v + u is no base"),
    ("exchange_partner", "allowed(X - {u} | {v}) and ", "", "X − u + v is no base"),
    ("rota", '{"AB", "AD", "CE", "DE"}', '{"AB", "AD", "CD", "DE"}', "CD on 5, CE on 3"),
    ("rota", '{"AB", "AD", "CE", "DE"}', '{"AB", "AD", "BD", "CE"}', "has a cycle"),
    ("trap", ', (1, "D")', "", "tie at 0"),
    ("trap", '(1, "B")', '(50, "B")', "bait be smaller"),
    ("lazy_greedy", "when == len(picks)", "when is not None", "gains more"),
    ("lazy_greedy", "gain = ", "f(picks), f(picks); gain = ", "picks are right"),
    ("private_counts", "len(sites)", "1", "enough noise for one count"),
    ("private_counts", "sensitivity, epsilon)", "sensitivity, 1 / epsilon)", "smaller ε"),
    ("private_counts", "len(sites)", "3", "probability should be"),
    ("exponential_mechanism", " / 2", "", "Without the half"),
    ("exponential_mechanism", "(w - best)", "w", "overflows"),
    ("exponential_mechanism", "(w - best)", "(best - w)", "low scores"),
    ("exponential_mechanism", "[0]", "", "Return one candidate"),
    ("private_greedy", " / matroid.rank", "", "whole of ε"),
    ("private_greedy", "marginal_gain(f, u, S)", "f({u})", "probability should be"),
    ("multilinear", "len(y) + 1", "len(y)", "all the elements is missing"),
    ("multilinear", "range(len", "range(1, len", "empty set is missing"),
    ("multilinear", "1 - y[u]", "1", "in place of"),
    ("multilinear", "f(set(S))", "f(S)", "Give it a set"),
    ("thin", "return {u for u in sorted(S) if", "return sorted(S) or {u for u in S if", "Return a set"),
    ("climb", "append(base)", "append(list(base))", "as sets"),
    ("step_gain", "y[u] + step", "step", "in place of adding"),
    ("step_gain", "y[u] + step", "1", "all the way to 1"),
    ("merge", "Y, p)\n    return", "Y, 1 - p)\n    return", "Y that must change"),
    (
        "merge",
        "swap(matroid, X, Y, p)",
        "(X, X) if random.random() < p else (Y, Y)",
        "returned whole",
    ),
    ("merge", "while", "if", "probability should be"),
    ("swap_round", "k / (k + 1)", "1 / 2", "Every merge is fair"),
    ("swap_round", "k / (k + 1)", "1 / (k + 1)", "stands for k bases"),
    ("swap_round", "return merged", "return random.choice(bases)", "returned whole"),
    ("thin", " / x[u]", "", "only with probability x[u]"),
    ("thin", " < ", " > ", "It drops u"),
    ("climb", "v, 1 / T)", "v, 1 - y[v])", "a whole clinic"),
    ("climb", "base = set()", "base, y = set(), dict.fromkeys(y, 0)", "Keep y"),
    ("climb", "candidates(matroid, base)", "list(y)", "this round's picks"),
    ("climb", "y[u] += 1 / T", "pass", "Raise y at each pick"),
    ("climb", "range(T)", "range(T + 1)", "asks for more"),
    ("climb", "bases.append(base)", "pass", "the bases should be"),
    ("algorithm_1", "scores, epsilon0)", "scores, epsilon)", "too little noise"),
    ("algorithm_1", "2 * math.log", "math.log", "half of line 2"),
    ("algorithm_1", "scores, epsilon0)", "scores, 2 * epsilon0)", "twice line 2"),
    ("measured_climb", "(1 - y[v]) / T", "1 / T", "a plain step"),
    ("measured_climb", "y[u] += step[u]", "y[u] += 1 / T", "in place of"),
    ("with_dummies", "len(S) <= matroid.rank and ", "", "rank must stay"),
    ("with_dummies", "range(matroid.rank)", "range(1)", "needs 2 dummies"),
    ("algorithm_2", "thin(swap_round(padded, bases), bases, y)", "swap_round(padded, bases)", "Thin its set"),
    ("algorithm_2", "with_dummies(matroid)", "matroid", "never passes"),
    ("algorithm_2", "y) & real", "y)", "Take the dummies out"),
    ("algorithm_2", "f(S & real)", "f(S)", "asks f about"),
    ("algorithm_2", "(14 + 4 * math", "(2 + 0.5 * math", "too little noise"),
    ("algorithm_2", "(14 + 4 * math", "(7 + 2 * math", "twice line 2"),
    ("insurance", "11", "9", "Which first pick"),
    ("draw_proxy", "rho[u] < y[u]", "random.random() < y[u]", "two answers at one point"),
    ("draw_proxy", ") / s", ")", "Take their mean"),
    ("draw_proxy", "rho[u]", "rho[elements[0]]", "threshold of its own"),
    ("draw_proxy", "    vectors =", "    random.seed(1); vectors =", "seeds its random numbers"),
    ("draw_proxy", "    vectors =", "    global vectors; vectors =", "two answers at one point"),
    ("draw_proxy", "sum(map(f, sets)) / s", "sorted(map(f, sets))[s // 2]", "s = 3"),
    ("draw_proxy", "map(f, sets)", "f(set().union(*sets[: k + 1])) for k in range(s)", "s = 3"),
    (
        "draw_proxy",
        "u for u in elements if rho[u] < y[u]",
        "u for u, h in zip(elements, y.values()) if rho[u] < h",
        "corner",
    ),
    ("algorithm_1", "scores, epsilon0)", "scores, epsilon0 / matroid.rank)", "not shared among the picks"),
    ("algorithm_1", "scores, epsilon0)", "scores, epsilon0 * matroid.rank)", "does not depend on the rank"),
    ("algorithm_1", "scores, epsilon0)", "scores, epsilon0 * 1.01)", "ε₀ times the lead"),
    ("algorithm_1", "swap_round(matroid, bases)", "__import__('random').choice(bases)", "returned whole"),
    ("algorithm_1", "swap_round(matroid, bases)", "bases[-1]", "probability should be"),
    ("algorithm_1", "T, pick)", "2, pick)", "T = "),
    ("algorithm_2", "scores, epsilon0)", "scores, epsilon0 / matroid.rank)", "not shared among the picks"),
    ("algorithm_2", "scores, epsilon0)", "scores, epsilon0 * matroid.rank)", "does not depend on the rank"),
    ("algorithm_2", "swap_round(padded, bases)", "__import__('random').choice(bases)", "returned whole"),
    (
        "swap_round",
        "bases[0]\n    for k, base in enumerate(bases[1:]",
        "bases.pop()\n    for k, base in enumerate(bases",
        "changes its argument bases",
    ),
    (
        "swap_round",
        "    merged = bases[0]",
        "    bases = list(map(set, set(map(frozenset, bases)))); merged = bases[0]",
        "probability should be",
    ),
    (
        "thin",
        "return {u for u in sorted(S) if random.random()",
        "coin = random.random(); return {u for u in S if coin",
        "probability should be",
    ),
    ("exponential_mechanism", "max(scores.values())", "max(0, *scores.values())", "all of them vanish"),
    ("exponential_mechanism", "random.choices", "random.Random(0).choices", "seeds its random numbers"),
    ("private_counts", "len(sites)", "5", "probability should be"),
    ("private_greedy", "/ matroid.rank", "/ 2", "any 1 of them"),
    (
        "private_greedy",
        "S.add(",
        "gains = {u: g for u, g in gains.items() if g} or gains; S.add(",
        "probability should be",
    ),
    ("lazy_greedy", "< r:", "< min(r, 10) and (not picks or f(picks) < f(elements)):", "picks, and not"),
    ("exchange_partner", "if allowed(X", "if v and allowed(X", "in place of the dots"),
    ("find_violation", "marginal_gain(f, u, S) <", "marginal_gain(f, u, S) + 0.01 <", "returns None"),
    ("climb", "for _ in range(T):", "while sum(y.values()) < matroid.rank:", "asks for more"),
    (
        "budgets",
        "P = max(sum(max(g, 0) for g in run) for run in runs)",
        "P = sum(max(g, 0) for g in max(runs, key=sum))",
        "For P",
    ),
    ("budgets", "for run in runs)", "for run in runs[:1])", "For P"),
    (
        "partners",
        "picks[:i])",
        "picks[i + 99])",
        "your line “earlier = set(picks[i + 99])” raised IndexError",
    ),
]
# The exercise, a part of its solution, and another way to write that.
OTHER_STYLES = [
    ("marginal_gain", "f(S | {u}) - f(S)", "0 if u in S else np.float64(f([*S, u]) - f(frozenset(S)))"),
    (
        "find_violation",
        "marginal_gain(f, u, S) <",
        "len(larger - S) == 1 and marginal_gain(f, u, S) + 1e-9 <",
    ),
    ("candidates", "in outside if", "in reversed(outside) if"),
    ("exchange_partner", "sorted(Y - X)", "sorted(Y - X, reverse=True)"),
    ("lazy_greedy", "marginal_gain(f, u, set(picks))", "f([*picks, u]) - f(tuple(picks))"),
    (
        "private_counts",
        "laplace_mechanism(f({u}), sensitivity, epsilon)",
        "max(0, round(np.random.laplace(f({u}), sensitivity / epsilon)))",
    ),
    (
        "exponential_mechanism",
        "random.choices(list(scores), weights)[0]",
        "max(scores, key=lambda u: epsilon0 * scores[u] / 2 + np.random.gumbel())",
    ),
    (
        "exponential_mechanism",
        "random.choices(list(scores), weights)[0]",
        "np.random.choice(list(scores), p=np.array(weights) / sum(weights))",
    ),
    ("private_greedy", "return S", "return sorted(S)"),
    ("private_greedy", "marginal_gain(f, u, S)", "f(S | {u})"),
    ("multilinear", "return total", "return np.array(total)"),
    ("step_gain", "y[u] + step}) - multilinear(f, y)", "1}) * step - multilinear(f, y | {u: 0}) * step"),
    ("merge", "swap(matroid, X, Y, p)", "swap(matroid, Y, X, 1 - p)[::-1]"),
    (
        "swap_round",
        "    merged = bases[0]",
        "    bases = random.sample(bases, len(bases)); merged = bases[0]",
    ),
    ("thin", "random.random() < y[u] / x[u]", "np.random.uniform(0, x[u]) < y[u]"),
    ("climb", "y[u] += 1 / T", "y[u] += __import__('fractions').Fraction(1, T)"),
    (
        "algorithm_1",
        "exponential_mechanism(scores, epsilon0)",
        "exponential_mechanism({u: epsilon0 * w + 7 for u, w in scores.items()}, 1)",
    ),
    (
        "algorithm_1",
        "exponential_mechanism(scores, epsilon0)",
        "max(scores, key=lambda u: epsilon0 * scores[u] / 2 + np.random.gumbel())",
    ),
    ("algorithm_1", "swap_round(matroid, bases)", "sorted(swap_round(matroid, bases[::-1]))"),
    (
        "algorithm_2",
        "swap_round(padded, bases), bases, y) & real",
        "swap_round(padded, bases[::-1]) & real, bases, y)",
    ),
    ("with_dummies", 'f"pass {k}"', '("dummy", k)'),
    ("draw_proxy", "sum(map(f, sets)) / s", "np.mean([f(frozenset(S)) for S in sets])"),
    ("draw_proxy", "sum(map(f, sets)) / s", "sum(f(S) / s for S in sets)"),
    ("adversary", ">= 3 else 1 / 16", "> 2.99 else 0.05"),
    ("adversary", "1 / 16", "1 / 33"),
    ("budgets", "P, N\n", "np.array([P, N])\n"),
    ("partners", "in optimum if", "in reversed(optimum) if"),
]
# The changed lines of the slips that leave an answer right.
HARMLESS = {
    "pass, for heapq.heapify(heap)",  # All its keys are equal.
    "return random.choices(list(scores), weights)[-1]",
    "for size in range(len(y) + 2):",
    "return {u for u in sorted(S) if random.random() <= y[u] / x[u]}",
    "sets = [{u for u in elements if rho[u] <= y[u]} for rho in vectors]",
    # No element lies outside the whole set, so it is in no violation.
    *(f"sizes = range(len(items){more})" for more in ("", " + 0", " + 2")),
    # These adversaries win in 4% of games too.
    "return 1 if score > 3 else 1 / 16",
    *(f"return 1 if score >= 3 else {bet}" for bet in ("2 / 16", "1 / 15", "1 / 17")),
}


@cache
def solutions():
    """For each exercise: the name of its answer, the live cells before its solution, and that solution."""
    found = {}
    for part in ("foundations", "algorithms", "proofs"):
        for page in sorted(BOOK.glob(f"{part}/*.md")):
            cells = LIVE.findall(page.read_text(encoding="utf-8"))
            for k, cell in enumerate(cells):
                if check := check_in(cell):
                    found[check.exercise] = (check.answer, cells[:k], cell)
    return found


def verdict(exercise, cell):
    name, earlier, _ = solutions()[exercise]
    names, cells = {"__name__": "__main__"}, ["import numpy as np", *earlier, cell]
    # Without the earlier checks and demonstrations, which take most of the time.
    for needed in ("check", name):
        execute(definition_of(needed, cells), names, print)
    return getattr(names["check"], exercise)(names[name])


def edited(exercise, part, replacement):
    solution = solutions()[exercise][2]
    assert part in solution
    return verdict(exercise, solution.replace(part, replacement, 1))


def test_each_piece_is_written_in_the_chapter_that_an_error_names():
    texts = [page.read_text(encoding="utf-8") for page in BOOK.glob("foundations/*.md")]
    for name, title in pieces.CHAPTERS.items():
        assert any(f"\n# {title}\n" in text and f"check.{name}(" in text for text in texts)


@pytest.mark.parametrize("exercise", solutions())
def test_the_solution_passes(exercise):
    feedback = verdict(exercise, solutions()[exercise][2])
    assert feedback.passed, feedback


@pytest.mark.slow
@pytest.mark.parametrize(("exercise", "part", "mistake", "advice"), MISTAKES)
def test_the_check_names_the_mistake(exercise, part, mistake, advice):
    feedback = edited(exercise, part, mistake)
    assert not feedback.passed
    assert advice in feedback.message


@pytest.mark.slow
@pytest.mark.parametrize(("exercise", "part", "other"), OTHER_STYLES)
def test_a_right_answer_in_another_style_passes(exercise, part, other):
    feedback = edited(exercise, part, other)
    assert feedback.passed, feedback


@pytest.mark.slow
@pytest.mark.parametrize("exercise", solutions())
def test_every_small_change_to_the_solution_is_refused_unless_it_is_harmless(exercise):
    passing = set()
    for line, cell in slips(solutions()[exercise][2]).items():
        with stopped_after(1 if line.startswith("pass") else 20):
            passing |= {line} if verdict(exercise, cell).passed else set()
    assert passing <= HARMLESS
