"""Identities that SymPy reduces to zero, and inequalities that Z3 decides. Nothing is tried at points.

True always means proved. False means not proved: the statement is false, or beyond these methods.

Z3 decides polynomial arithmetic over the reals. Each exponential and logarithm becomes a new unknown,
about which it is told only that exp is positive and lies above its tangents, and that ln lies below
its own. What holds for all such unknowns holds for the real functions.
"""

from collections.abc import Iterable
from functools import reduce
from itertools import permutations
from operator import add, mul
from typing import Any, TypeAlias

import sympy
import z3

# SymPy and Z3 ship no types.
Expression: TypeAlias = Any
Condition: TypeAlias = Any
_Term: TypeAlias = Any

# Z3's own count of work, so that a verdict does not depend on the speed of the machine.
_WORK_LIMIT = 20_000_000
_ENCLOSURE = sympy.Rational(1, 10**12)
_RELATIONS = {
    "==": lambda difference: difference == 0,
    "!=": lambda difference: difference != 0,
    "<": lambda difference: difference < 0,
    "<=": lambda difference: difference <= 0,
    ">": lambda difference: difference > 0,
    ">=": lambda difference: difference >= 0,
}


def is_identity(left: Expression, right: Expression) -> bool:
    """Whether SymPy reduces left − right to zero, under the assumptions that its symbols carry."""
    difference = _exact(left) - _exact(right)
    rewrites = (sympy.expand, sympy.simplify, _simplify_exponents)
    return any(rewrite(difference) == 0 for rewrite in rewrites)


def is_proved(conclusion: Condition, given: Iterable[Condition] = ()) -> bool:
    """Whether the conclusion holds for all real values that meet `given` and the symbols' assumptions.

    Conditions are SymPy relations, joined by And, Or, Not or Implies. They may use arithmetic, powers,
    exp, log, Abs, Max and Min. Every denominator must be shown to be non-zero, and the argument of
    every logarithm or non-integer power to be positive.

    Raises:
        ValueError: If the hypotheses contradict each other, since then anything would follow.
    """
    translation = _Translation()
    hypotheses = [translation.condition(_exact(condition)) for condition in given]
    goal = translation.condition(_exact(conclusion))
    known = hypotheses + translation.facts()
    if _solver(known).check() == z3.unsat:
        raise ValueError("the hypotheses contradict each other")
    fails = z3.Not(z3.And(goal, *translation.well_defined))
    return bool(_solver([*known, fails]).check() == z3.unsat)


def solver_guess(conditions: Iterable[Condition]) -> dict[Expression, Expression] | None:
    """Fractions at which Z3 believes that all the conditions hold, or None if it finds none.

    They need checking, since Z3 does not know the values of exp and ln, and an irrational root is rounded.
    """
    translation = _Translation()
    wanted = [translation.condition(_exact(condition)) for condition in conditions]
    solver = _solver([*wanted, *translation.facts(), *translation.well_defined])
    if solver.check() != z3.sat:
        return None
    guess = {}
    for symbol, unknown in translation.unknowns().items():
        value = solver.model().eval(unknown, model_completion=True)
        rational = value.approx() if z3.is_algebraic_value(value) else value
        guess[symbol] = sympy.Rational(rational.as_fraction())
    return guess


def assumptions(symbol: Expression) -> list[Condition]:
    """The relations that a symbol carries from its declaration, such as `positive=True`."""
    signs = [
        (symbol.is_positive and symbol.is_integer, sympy.Ge, 1),
        (symbol.is_positive, sympy.Gt, 0),
        (symbol.is_nonnegative, sympy.Ge, 0),
        (symbol.is_negative, sympy.Lt, 0),
        (symbol.is_nonpositive, sympy.Le, 0),
    ]
    return [relation(symbol, end, evaluate=False) for applies, relation, end in signs if applies][:1]


def has_limit(expression: Expression, symbol: Expression, point: Expression, value: Expression) -> bool:
    """Whether the expression tends to `value` as the symbol falls to `point`, or grows if that is ∞."""
    limit = sympy.limit(_exact(expression), symbol, point)
    return bool(limit == value) or is_identity(limit, value)


def _exact(expression: Expression) -> Expression:
    converted = sympy.sympify(expression, strict=True)
    if converted.atoms(sympy.Float):
        raise ValueError(f"{converted} holds a rounded number; use sympy.Rational")
    return converted


def _simplify_exponents(difference: Expression) -> Expression:
    """Gather each product of exponentials into one, so that equal exponents are seen to be equal."""
    gathered = sympy.powsimp(sympy.expand(difference.rewrite(sympy.exp)))
    return sympy.simplify(gathered.replace(sympy.exp, lambda power: sympy.exp(sympy.cancel(power))))


def _solver(constraints: list[_Term]) -> _Term:
    solver = z3.SolverFor("QF_NRA")
    solver.set("rlimit", _WORK_LIMIT)
    solver.add(*constraints)
    return solver


class _Translation:
    """SymPy conditions as Z3 formulas, with what is known of the unknowns that they bring in."""

    def __init__(self) -> None:
        self.well_defined: list[_Term] = []
        self._terms: dict[Expression, _Term] = {}
        self._assumed: list[_Term] = []
        # Points (t, e^t) on the graph of exp. A logarithm is such a point, read backwards.
        self._graph: list[tuple[_Term, _Term, _Term]] = [(z3.RealVal(0), z3.RealVal(1), z3.BoolVal(True))]

    def facts(self) -> list[_Term]:
        tangents = [
            z3.Implies(z3.And(exists, other_exists), z3.If(s == t, e_s == e_t, e_s > e_t * (1 + s - t)))
            for (s, e_s, exists), (t, e_t, other_exists) in permutations(self._graph, 2)
        ]
        return self._assumed + tangents

    def unknowns(self) -> dict[Expression, _Term]:
        return {expression: term for expression, term in self._terms.items() if expression.is_Symbol}

    def condition(self, condition: Condition) -> _Term:
        if condition in (sympy.true, sympy.false):
            return z3.BoolVal(bool(condition))
        if condition.is_Relational:
            return _RELATIONS[condition.rel_op](self._term(condition.lhs) - self._term(condition.rhs))
        joins = {sympy.And: z3.And, sympy.Or: z3.Or, sympy.Not: z3.Not, sympy.Implies: z3.Implies}
        if condition.func not in joins:
            raise ValueError(f"{condition} is not a condition that can be decided")
        return joins[condition.func](*map(self.condition, condition.args))

    def _term(self, expression: Expression) -> _Term:
        if expression not in self._terms:
            term = self._terms[expression] = self._new_term(expression)
            if expression.is_number and expression.func in (sympy.exp, sympy.log, type(sympy.E)):
                centre = sympy.Rational(expression.evalf(30, strict=True))
                width = _ENCLOSURE * abs(centre)
                self._assumed += [term >= self._term(centre - width), term <= self._term(centre + width)]
        return self._terms[expression]

    def _new_term(self, expression: Expression) -> _Term:
        if expression.is_Rational:
            return z3.RealVal(f"{expression.p}/{expression.q}")
        if expression.is_Symbol:
            return self._unknown(expression)
        if expression is sympy.E:
            return self._exp(z3.RealVal(1))
        if expression.is_Pow:
            return self._power(*expression.args)
        operations = {
            sympy.Add: lambda *terms: reduce(add, terms),
            sympy.Mul: lambda *terms: reduce(mul, terms),
            sympy.Max: lambda *terms: reduce(lambda s, t: z3.If(s >= t, s, t), terms),
            sympy.Min: lambda *terms: reduce(lambda s, t: z3.If(s <= t, s, t), terms),
            sympy.Abs: z3.Abs,
            sympy.exp: self._exp,
            sympy.log: self._log,
        }
        if expression.func not in operations:
            raise ValueError(f"{expression} is not an expression whose sign can be decided")
        return operations[expression.func](*map(self._term, expression.args))

    def _unknown(self, symbol: Expression) -> _Term:
        unknown = z3.FreshReal(symbol.name)
        self._assumed += [_RELATIONS[fact.rel_op](unknown - int(fact.rhs)) for fact in assumptions(symbol)]
        return unknown

    def _power(self, base: Expression, exponent: Expression) -> _Term:
        if not exponent.is_Integer:
            return self._exp(self._term(exponent) * self._term(sympy.log(base, evaluate=False)))
        product = reduce(mul, [self._term(base)] * abs(int(exponent)), z3.RealVal(1))
        if exponent >= 0:
            return product
        self.well_defined.append(self._term(base) != 0)
        return 1 / product

    def _exp(self, exponent: _Term) -> _Term:
        value = z3.FreshReal("exp")
        self._assumed.append(value > 0)
        self._graph.append((exponent, value, z3.BoolVal(True)))
        return value

    def _log(self, argument: _Term) -> _Term:
        value = z3.FreshReal("log")
        self.well_defined.append(argument > 0)
        self._graph.append((value, argument, argument > 0))
        return value
