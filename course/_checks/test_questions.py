"""Each question's tests refuse mistakes and small slips, and pass right answers in other styles."""

import sys

import pytest
from otter.test_files import ExceptionTestFile

from course._checks.conftest import SEED
from course.grading.assignments import BLOCK, QUESTION, filled_in, read_assignments
from course.grading.variants import variant
from dpsubmod_verify.teaching.cells import execute
from tests.slips import slips, stopped_after


def _questions():
    """For each question: its assignment, the code before it, its solution, and the code given after that."""
    found = {}
    for assignment in read_assignments():
        opening, *rest = QUESTION.split(filled_in(assignment, variant(assignment.number, SEED)))
        before = ["import numpy as np", BLOCK.findall(opening)[0][2]]
        for name, body in zip(rest[1::3], rest[2::3], strict=True):
            solution, *given = (code for kind, _, code in BLOCK.findall(body) if kind != "test")
            wrappers = [code.partition("\n\n\n")[0] for code in given if code.startswith("def ")]
            found[name] = (assignment.name, list(before), solution, wrappers)
            before += [solution] if solution.startswith("def ") else []
    return found


QUESTIONS = _questions()
SYSTEMATIC = """\
    line = [u for u in ORDER for _ in range(picked[u])]
    return set(line[random.randrange(T) :: T])
"""
EVERY_BASE = """\
    bases = [set()]
    while larger := [B | {u} for B in bases for u in candidates(town, B) if all(u > v for v in B)]:
        bases = larger
    base = max(bases, key=lambda B: sum(map(gains.get, B)))
"""
BISECTION = """\
    low, high = 0, epsilon
    while high - low > 1e-8:
        x = (low + high) / 2
        low, high = (x, high) if min(k * x, k * x * x / 2 + b * x) <= epsilon else (low, x)
    return low
"""
# The question, a part of its solution, a mistake in its place, and what the student is then told.
MISTAKES = [
    ("value", 'agent.get("count", 1) *', "", "each district as one person"),
    ("value", "for u in S)", "for u in sorted(S)[:3])", "in place of"),
    ("candidates", 'in town["elements"] if', 'in sorted(town["elements"]) if', "yours offers"),
    ("candidates", "< capacity", "< min(capacity, 2)", "yours offers"),
    ("greedy", "{*picks, u}", "{u}", "gains more"),
    (
        "greedy",
        "    return",
        "        if value(town, {*picks}) == value(town, {*picks[:-1]}): return picks[:-1]\n    return",
        "picks, and not",
    ),
    (
        "greedy",
        "while offers := candidates(town, set(picks))",
        "while len(picks) < 5 and (offers := candidates(town, set(picks)))",
        "picks, and not",
    ),
    (
        "certificate",
        "candidates(town, base)",
        "[u for u in gains if u not in base][: 99 * (len(base) < len(greedy(town)))]",
        "ignores the blocks",
    ),
    ("certificate", "    return", f"{EVERY_BASE}    return", "too many bases"),
    ("certificate", "    base = set()", "    base = S", "changes its argument S"),
    ("newcomers", "key=opens)", "key=opens) - 1", "is not the answer"),
    ("step_budget", "max(epsilon / k,", "min(epsilon / k,", "allows more"),
    ("log_chances", "(w - best) / 2", "(w - best)", "The exponent is"),
    ("log_chances", "max(scores.values())", "max(0, *scores.values())", "raised ValueError"),
    ("log_chances", "x - log_total", "math.log(math.exp(x - log_total) or 5e-324)", "in place of"),
    ("log_chance_of_run", "f(S | {v}) - f(S)", "f({v})", "in place of"),
    ("worst_loss", "max(map(abs, losses))", "max(map(abs, losses)) + 2e-4", "is not the answer"),
    (
        "private_greedy",
        "step_budget(epsilon, delta, matroid.rank)",
        "epsilon / matroid.rank",
        "too much noise",
    ),
    ("private_greedy", "step_budget(epsilon,", "step_budget(1.05 * epsilon,", "too little noise"),
    ("private_greedy", "f([*picks, u]) - f(picks)", "f([u])", "Look at the gains"),
    ("slopes", "waiting * lead[u]", "waiting * lead[u] * (1 - y[u])", "raising y[u] to 1"),
    (
        "slopes",
        "total[u] += waiting",
        "total[u] += agent.get('count', 1) * math.prod(1 - y[v] for v in order if scores[v] > scores[u])",
        "in place of",
    ),
    ("round_block", "down / (up + down)", "1 / 2", "probability should be"),
    ("round_block", "    picked = dict(picked)\n", SYSTEMATIC.replace("ORDER", "picked"), "can lose value"),
    (
        "round_block",
        "    picked = dict(picked)\n",
        SYSTEMATIC.replace("ORDER", "random.sample([*picked], len(picked))"),
        "can lose value",
    ),
    ("rounds", "round(guarantee(best_rounds))", "round(guarantee(best_rounds)) + 2", "is not the answer"),
    ("algorithm_1", "slope[v] / T", "slope[v]", "too little noise"),
    (
        "algorithm_1",
        "    picked, rounds =",
        "    random.seed(0); picked, rounds =",
        "seeds its random numbers",
    ),
    ("least_delta", "max(one_way(p, q), one_way(q, p))", "one_way(p, q)", "in place of"),
    ("passed_over_loss", "math.log1p(math.expm1(a) / j)", "a / j", "is not the answer"),
    ("attacks", 'fans("B", 1)', 'fans("B", 5)', "NO LEAK FOUND"),
    ("attacks", '[{"values": {"A": 1}}]', '[fans("A", 2)]', "not a pair of neighbours"),
    ("program", "round(f(S) + noise)", "round(f(S))", "There is no noise"),
    ("program", "round(f(S) + noise)", "f(S) + round(noise)", "whole number"),
    ("program", "round(f(S) +", "round(sum(f({u}) for u in S) +", "which serve"),
    ("program", "round(f(S) +", "round(f(matroid.elements) +", "which serve"),
    ("program", "+ noise", "+ noise / matroid.rank", "whatever the rank"),
    ("program", "expovariate(for_the_number)", 'expovariate(request["epsilon"])', "all of ε on the number"),
    ("program", "expovariate(for_the_number)", "expovariate(1.05 * for_the_number)", "noise"),
    ("program", '"rounds"], for_the_set', '"rounds"], 1.05 * for_the_set', "too little noise"),
    ("program", '"selected": sorted(S)', '"selected": sorted(sorted(S), key=lambda u: f({u}))', "LEAKS"),
    ("program", "S, picks = run()", "S, picks = set(), []", "must still be of use"),
]
# The question, a part of its solution, and another way to write that.
OTHER_STYLES = [
    ("value", "return sum(", "return np.float64(0) + math.fsum("),
    ("greedy", "max(offers,", "max(reversed(offers),"),
    ("certificate", "key=gains.get", "key=lambda u: value(town, S | {u}) - value(town, S)"),
    ("newcomers", "key=opens)", "key=opens) + np.float64(0)"),
    ("step_budget", "    return", f"{BISECTION}    return"),
    (
        "log_chances",
        "best = max(scores.values())",
        "best = 2 / epsilon0 * np.logaddexp.reduce([epsilon0 * w / 2 for w in scores.values()])",
    ),
    ("worst_loss", "max(map(abs, losses))", "float(f'{max(map(abs, losses)):.4g}')"),
    ("round_block", "fractional[:2]", "random.sample(fractional, 2)"),
    (
        "round_block",
        "return {u for u in picked if picked[u] == T}",
        "return [u for u in picked if picked[u]]",
    ),
    ("rounds", "round(guarantee(best_rounds))", "guarantee(np.int64(best_rounds))"),
]
# The changed lines of the slips that leave an answer right.
HARMLESS = {
    # Adding f(S) to every score changes no probability.
    "total += log_chances({v: f(S | {v}) for v in matroid.addable(S)}, epsilon0)[u]",
    "total += log_chances({v: f(S | {v}) + f(S) for v in matroid.addable(S)}, epsilon0)[u]",
    "logs = log_chances({u: f([*picks, u]) for u in offers}, epsilon0)",
    "logs = log_chances({u: f([*picks, u]) + f(picks) for u in offers}, epsilon0)",
    "move = up if random.random() <= down / (up + down) else -down",
    "replies.append({'selected': sorted(S), 'picks': picks, 'served': round(f(S) - noise)})",
}
# These never end, so that marking stops them.
ENDLESS = {
    "pass, for picks.append(max(offers, key=lambda u: value(town, {*picks, u})))",
    "pass, for picks += random.choices(offers, [math.exp(logs[u]) for u in offers])",
    "picks = random.choices(offers, [math.exp(logs[u]) for u in offers])",
    "while (fractional := [u for u in picked]):",
    "pass, for base.append(u)",
}


@pytest.fixture
def objection(course, monkeypatch):
    """What the first test that fails says to a solution, or None if it gets full marks."""

    def objection(question, solution, first_test=0):
        assignment, before, _, wrappers = QUESTIONS[question]
        monkeypatch.chdir(folder := course / "teacher" / assignment)
        if str(folder) not in sys.path:
            monkeypatch.syspath_prepend(folder)
        names = {"__name__": "__main__"}
        try:
            for cell in ["import math", *before, solution, *wrappers]:
                execute(cell, names, lambda value: None)
            for test in ExceptionTestFile.from_file(f"tests/{question}.py").test_cases[first_test:]:
                test.body.call_func(names)
        except Exception as error:
            return str(error) or repr(error)
        return None

    return objection


def edited(question, part, replacement):
    assert part in QUESTIONS[question][2]
    return QUESTIONS[question][2].replace(part, replacement, 1)


@pytest.mark.parametrize(("question", "part", "mistake", "advice"), MISTAKES)
def test_a_mistake_loses_marks_and_is_named(objection, question, part, mistake, advice):
    # The long test of the noise is left out where the mistake is not in the noise.
    first_test = {"LEAKS": 2, "must still be of use": 2}.get(advice, "for_the_set" in mistake)
    assert advice in str(objection(question, edited(question, part, mistake), first_test))


@pytest.mark.parametrize(("question", "part", "other"), OTHER_STYLES)
def test_a_right_answer_in_another_style_gets_full_marks(objection, question, part, other):
    assert objection(question, edited(question, part, other)) is None


# The helpers of a number, or of an attack, can change in many ways and still give a right one.
@pytest.mark.parametrize("question", [name for name in QUESTIONS if QUESTIONS[name][2].startswith("def ")])
def test_every_small_change_to_a_solution_loses_marks_unless_it_is_harmless(objection, question):
    passing = set()
    for line, solution in slips(QUESTIONS[question][2]).items():
        if line not in HARMLESS | ENDLESS:
            with stopped_after(30):
                passing |= set() if objection(question, solution) else {line}
    assert passing == set()
