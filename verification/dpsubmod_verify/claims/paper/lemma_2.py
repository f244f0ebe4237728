"""Lemma 2: a bounded submodular function cannot go up and down for long."""

from collections.abc import Iterator
from typing import Any

import sympy
from sympy import Abs, Max

from dpsubmod import DirectedCut, find_range_violation, find_submodularity_violation
from dpsubmod.objectives.properties import SetFunction
from dpsubmod_verify.claims.entry import Check, Claim, Evidence
from dpsubmod_verify.evidence.symbolic.chain_checks import generated_check, solver_check
from dpsubmod_verify.evidence.symbolic.chains import Movement, find_counterexample
from dpsubmod_verify.evidence.symbolic.steps import at_most, check_steps


def excess(movement: Movement) -> Any:
    """How far the total movement is above 2 − f(∅)."""
    return movement.total - (2 - movement.first)


def the_proof() -> Check:
    """The arithmetic around the one use of submodularity. U is the total of the rises, D of the falls."""
    x, y, U, D, first, last, kept = sympy.symbols("x y U D f_0 f_k f_K", real=True)
    known = [kept - first >= U, kept <= 1, last >= 0, sympy.Eq(U - D, last - first)]
    return check_steps(
        "the arithmetic of the proof",
        "all real values",
        at_most("a change is a rise or a fall", Abs(x), Max(x, 0) + Max(-x, 0)),
        at_most("merging adds no rise", Max(x + y, 0), Max(x, 0) + Max(y, 0)),
        at_most("the rises", U, 1 - first, given=known),
        at_most("the falls", D, 1 - last, given=known),
        at_most("the lemma", U + D, 2 - first, given=known),
    )


def tight_example() -> Check:
    """One arc: choosing its tail earns 1, and then choosing its head loses it."""
    arc, lighter = (DirectedCut([[(0, 1, weight)]], elements=2) for weight in (1.0, 0.999))
    values = _along_chain(arc, 2)
    movement = Movement.of(values)
    return Check(
        name="a tight example",
        evidence=Evidence.EXHAUSTIVE,
        scope="the cut function of one arc",
        holds=find_submodularity_violation(arc, 2) is None and excess(movement) == 0,
        slack=f"it moves by {movement.total:g}, and the bound is {2 - movement.first:g}",
        twin="the same equality for an arc of weight 0.999",
        twin_rejected=excess(Movement.of(_along_chain(lighter, 2))) != 0,
        data={"values": values},
    )


def submodularity_is_needed() -> Check:
    """Parity is bounded, and moves by 1 at every step. On two elements it is submodular, and on three not."""

    def parity(S: frozenset[Any]) -> float:
        return len(S) % 2

    def breaks_the_lemma(n: int) -> bool:
        return find_range_violation(parity, n) is None and excess(Movement.of(_along_chain(parity, n))) > 0

    return Check(
        name="submodularity is needed",
        evidence=Evidence.EXHAUSTIVE,
        scope="the parity of |S| on 3 elements",
        holds=breaks_the_lemma(3)
        and find_submodularity_violation(parity, 3) is not None
        and find_counterexample(3, excess, submodular=False) is not None,
        slack="it moves by 3, against a bound of 2",
        twin="the same charge against parity on 2 elements, which is submodular",
        twin_rejected=not breaks_the_lemma(2),
        data={"values": _along_chain(parity, 3)},
    )


def _along_chain(f: SetFunction, n: int) -> list[float]:
    return [f(frozenset(range(size))) for size in range(n + 1)]


def _checks(deep: bool) -> Iterator[Check]:
    yield the_proof()
    yield solver_check("all small functions", excess, deep)
    yield from (generated_check(extension, excess, deep) for extension in ("f", "G"))
    yield tight_example()
    yield submodularity_is_needed()


CLAIM = Claim(
    id="lemma-2",
    statement="Along a chain of growing sets from ∅, a submodular f into [0, 1] moves by at most 2 − f(∅) "
    "in all. So does its G along rising points.",
    source="Lemma 2",
    functions=["dpsubmod.privacy.paper.algorithm_2_epsilon0", "dpsubmod.extensions.sampled.SampledExtension"],
    chapter="proofs/lemma-2",
    checks=_checks,
)
