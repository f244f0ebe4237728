"""Lemma 2 with the rises and the falls bounded apart, which is what the privacy curve needs."""

from collections.abc import Iterator
from itertools import product
from typing import Any

from dpsubmod import ValueTable
from dpsubmod_verify.claims.entry import Check, Claim, Evidence
from dpsubmod_verify.evidence.symbolic.chain_checks import generated_check, solver_check
from dpsubmod_verify.evidence.symbolic.chains import Movement


def excess_of_rises(movement: Movement) -> Any:
    """How far the rises are above 1 − f(∅)."""
    return movement.rises - (1 - movement.first)


def excess_of_falls(movement: Movement) -> Any:
    """How far the falls are above 1 − f(T_r)."""
    return movement.falls - (1 - movement.last)


def excess_in_all(movement: Movement) -> Any:
    """How far the total is above 2 − f(∅) − f(T_r)."""
    return movement.total - (2 - movement.first - movement.last)


_BOUNDS = {"the rises": excess_of_rises, "the falls": excess_of_falls, "the total": excess_in_all}


def larger_functions(extension: str, deep: bool = False) -> Check:
    """All three bounds on Hypothesis's larger functions, for "f" or for "G"."""
    return generated_check(extension, lambda m: max(excess(m) for excess in _BOUNDS.values()), deep)


def tight_examples() -> Check:
    """Whatever the two ends are, some submodular function climbs to 1 between them."""
    ends = [quarter / 4 for quarter in range(5)]

    def movement(first: float, peak: float, last: float) -> Movement:
        # ValueTable refuses a table that is not submodular.
        f = ValueTable([{(): first, (0,): peak, (1,): 1.0, (0, 1): last}], elements=2)
        return Movement.of([f([]), f([0]), f([0, 1])])

    movements = [movement(first, 1.0, last) for first, last in product(ends, ends)]
    lower = [movement(first, 0.999, last) for first, last in product(ends[:-1], repeat=2)]
    return Check(
        name="tight for all ends",
        evidence=Evidence.EXHAUSTIVE,
        scope="two elements, with f(∅) and f(T_r) in steps of 1/4",
        holds=all(excess(m) == 0 for m in movements for excess in _BOUNDS.values()),
        slack="none: all three bounds are met exactly",
        twin="the same equalities for a peak of 0.999",
        twin_rejected=all(excess(m) != 0 for m in lower for excess in _BOUNDS.values()),
        data={"movements": [m._asdict() for m in movements]},
    )


def _checks(deep: bool) -> Iterator[Check]:
    yield from (solver_check(part, excess, deep) for part, excess in _BOUNDS.items())
    yield larger_functions("f", deep)
    yield larger_functions("G", deep)
    yield tight_examples()


CLAIM = Claim(
    id="lemma-2-sharp",
    statement="Along a chain from ∅ to T_r, the rises of a submodular f into [0, 1] sum to at most 1 − f(∅) "
    "and its falls to at most 1 − f(T_r). Both bounds are attained.",
    source="beyond the paper",
    functions=["dpsubmod.privacy.curve.budgets"],
    chapter="proofs/lemma-2",
    checks=_checks,
)
