"""Checks for the chapter on diminishing returns."""

from collections.abc import Iterator, Sequence
from itertools import combinations, product
from random import Random
from typing import Any

from dpsubmod import find_submodularity_violation
from dpsubmod.elements import subsets
from dpsubmod_verify.teaching import answers, inputs, town
from dpsubmod_verify.teaching.asking import Answer, ask
from dpsubmod_verify.teaching.display import as_text
from dpsubmod_verify.teaching.feedback import apart, exercise, need, need_number


@exercise
def marginal_gain(answer: Answer) -> str:
    functions: list[tuple[str, answers.SetFunction, Sequence[Any]]] = [
        *((problem.objective_words, problem.f, problem.f.elements) for problem in inputs.problems(6)),
        ("a function that is 7 on the empty set", lambda S: 7 + len(S) ** 0.5, "AB"),
    ]
    tried = 0
    for name, f, elements in functions:
        # Most mistakes are easier to name if S does not hold u, so those cases come first.
        cases = product(map(set, subsets(elements)), elements)
        for S, u in sorted(cases, key=lambda case: case[1] in case[0]):
            case, right = f"For {name}, u = {u} and S = {as_text(S)}", answers.marginal_gain(f, u, S)
            slips = {
                "That is the value with u. Take away the value without it.": f({*S, u}),
                "That is what u is worth alone, and S may serve the same people.": f({u}),
                "The subtraction is the wrong way round.": -right,
                "A gain can be negative.": max(right, 0),
            }
            need_number(ask(answer, case, f=f, u=u, S=S), right, case, slips)
            tried += 1
    return f"Yours agrees on {tried:,} gains, negative ones among them."


@exercise
def find_violation(answer: Answer) -> str:
    functions = list(_suspects())
    for name, f, elements in functions:
        found = ask(answer, f"For {name}", f=f, elements=elements)
        if found is None:
            known = find_submodularity_violation(f, elements)
            need(known is None, f"For {name}, yours returns None, but there is a violation. {known}")
            continue
        is_triple = isinstance(found, tuple | list) and len(found) == 3
        need(is_triple, f"Return (u, S, larger) or None, not {found!r}.")
        u, S, larger = found[0], set(found[1]), set(found[2])
        case = f"For {name}, yours returns u = {u}, S = {as_text(S)} and larger = {as_text(larger)}."
        need({u, *larger} <= set(elements), f"{case} But the elements are {elements}.")
        need(larger >= S, f"{case} But S must lie inside the larger set.")
        need(u not in larger, f"{case} But the definition asks only about u outside both sets.")
        before, after = (answers.marginal_gain(f, u, part) for part in (S, larger))
        change = " to ".join(apart(before, after))
        need(before < after, f"{case} But the gain goes from {change}, which is no rise.")
    return (
        f"Yours is right on {len(functions)} functions, many of which break the definition in one place only."
    )


def _suspects() -> Iterator[tuple[str, answers.SetFunction, list[Any]]]:
    """Every value is exact in floating point, so an answer needs no allowance for rounding."""
    sites = list(town.SITES)
    yield "a patient who needs both A and B", lambda S: int({"A", "B"} <= set(S)), sites
    yield "the town's coverage", town.coverage(), sites
    yield "the petitions", town.petitions(), sites
    coins = Random(0)
    for n in range(2, 7):
        elements = inputs.names(coins, n)
        places = [
            (S, pair) for S in subsets(elements) for pair in combinations(elements, 2) if S.isdisjoint(pair)
        ]
        for S, pair in places if n < 5 else [places[0], *coins.sample(places, 3), places[-1]]:
            yield f"a function on {elements}", _with_one_rise(S, pair, coins.choice([1, 2**-10])), elements
        yield f"a submodular function on {elements}", _with_one_rise(*places[0], 0), elements


def _with_one_rise(S: frozenset[Any], pair: tuple[Any, Any], rise: float) -> answers.SetFunction:
    """Any two elements harm each other, except for `pair`. Those help each other by `rise`, after S alone."""

    def f(chosen: Any) -> float:
        chosen = set(chosen)
        clashes = len(chosen) * (len(chosen) - 1) // 2 - chosen.issuperset(pair)
        return float(40 + 3 * len(chosen) - 2 * clashes + rise * (chosen == S.union(pair)))

    return f
