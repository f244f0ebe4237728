"""Values at which a statement is false. That a prover fails on a statement does not show that it is."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, product
from random import Random
from typing import Any, TypeAlias

import sympy

from dpsubmod_verify.evidence.symbolic.algebra import Condition, Expression, assumptions, solver_guess

Values: TypeAlias = dict[Expression, Expression]

# The simplest first. The later ones come near the ends of the usual ranges, where bounds are tight.
_SIMPLE = (1, 0, "1/2", 2, -1, 3, 4, "1/3", "1/10", 10)
_NUMBERS = [sympy.Rational(n) for n in (*_SIMPLE, "1/28", "99/100", "4999/10000", "1/10000", 10_000)]
_NUDGE = sympy.Rational(1, 10_000)
_MOST_TRIALS = 3000


def counterexample(claim: Condition, given: Iterable[Condition] = ()) -> Values | None:
    """Fractions that meet `given` and the symbols' assumptions, and break the claim. None proves nothing.

    All are relations. Floating point only guides the search. SymPy then decides each at the fractions.
    """
    wanted = [claim.negated, *given]
    symbols = sorted(set().union(*(condition.free_symbols for condition in wanted)), key=str)
    looks_right = sympy.lambdify(symbols, wanted, "math", dummify=True)
    # Simple numbers make the clearest counterexample, so the other two searches run only if they fail.
    searches = (
        _points(symbols, dict.fromkeys(symbols, _NUMBERS)),
        _solver_points(symbols, wanted),
        _points(symbols, {symbol: _near_limits(symbol, wanted) + _NUMBERS for symbol in symbols}),
    )
    for point in chain(*searches):
        values = dict(zip(symbols, point, strict=True))
        try:
            if all(looks_right(*map(float, point))) and all(_holds(each, values) for each in wanted):
                return values
        except (ArithmeticError, TypeError, ValueError):
            continue  # Something is not defined at this point.
    return None


def _holds(condition: Condition, values: Values) -> bool:
    """Strict evaluation raises unless the difference is exactly 0, or 20 of its digits are assured."""
    difference = (condition.lhs - condition.rhs).xreplace(values)
    return bool(condition.func(difference.evalf(20, strict=True), 0))


def _near_limits(symbol: Expression, conditions: Sequence[Condition]) -> list[Expression]:
    """The fractions that the conditions compare this symbol with, and their two sides: 2.9 for q > 2.9."""
    sides = ({condition.lhs, condition.rhs} for condition in conditions)
    limits = [limit for pair in sides if symbol in pair for limit in pair if limit.is_Rational]
    return [limit + nudge for nudge in (0, _NUDGE, -_NUDGE) for limit in limits]


def _solver_points(symbols: Sequence[Expression], wanted: Sequence[Condition]) -> Iterator[tuple[Any, ...]]:
    """Z3's guess, if it has one that the symbols may take. For polynomials it is nearly always right."""
    try:
        guess = solver_guess(wanted)
    except ValueError:
        return  # The conditions use a function that Z3 is not told about.
    if guess and all(_may_be(symbol, guess[symbol]) for symbol in symbols):
        yield tuple(guess[symbol] for symbol in symbols)


def _may_be(symbol: Expression, number: Expression) -> bool:
    is_whole_if_declared = number.is_integer or not symbol.is_integer
    return is_whole_if_declared and all(fact.subs(symbol, number) for fact in assumptions(symbol))


def _points(
    symbols: Sequence[Expression], choices: Mapping[Expression, Sequence[Expression]]
) -> Iterator[tuple[Any, ...]]:
    """Points made of more and more of the choices: all of them while they are few, and then a sample."""
    allowed = [[number for number in choices[symbol] if _may_be(symbol, number)] for symbol in symbols]
    random = Random(0)
    for most in range(1, max(map(len, choices.values()), default=1) + 1):
        pools = [numbers[:most] for numbers in allowed]
        if math.prod(map(len, pools)) <= _MOST_TRIALS:
            yield from product(*pools)
        else:
            yield from (tuple(map(random.choice, pools)) for _ in range(_MOST_TRIALS))
