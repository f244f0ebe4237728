"""What the proof notebooks share: algebra that says what it decided, and the ledger's checks by name.

Whatever needs SciPy or Hypothesis is imported when it is called, because the browser has neither.
"""

from collections.abc import Iterator, Sequence
from functools import cache

import sympy

from dpsubmod import Matroid, Objective
from dpsubmod_verify.evidence.check import Check
from dpsubmod_verify.evidence.privacy.lone_agent import LoneAgent
from dpsubmod_verify.evidence.privacy.neighbour_search import search
from dpsubmod_verify.evidence.privacy.neighbours import Setting
from dpsubmod_verify.evidence.symbolic.algebra import Condition, is_proved
from dpsubmod_verify.evidence.symbolic.counterexamples import counterexample
from dpsubmod_verify.evidence.symbolic.steps import as_rows, hypotheses, statement, tex
from dpsubmod_verify.evidence.symbolic.worst_case import worst_ratio
from dpsubmod_verify.evidence.utility.bounds import UtilityBound, measured_factor, monotone_factor
from dpsubmod_verify.evidence.utility.instances import Example
from dpsubmod_verify.law import exact_delta
from dpsubmod_verify.teaching.display import Shown, table, with_maths

__all__ = [
    "LoneAgent",
    "UtilityBound",
    "ledger_check",
    "measured_factor",
    "monotone_factor",
    "prove",
    "refute",
    "steps_of",
    "worst_deltas",
    "worst_gain_errors",
    "worst_ratio",
]


def prove(*claims: Condition, given: Sequence[Condition] = ()) -> Shown:
    """Show SymPy inequalities with their hypotheses, once Z3 has proved each.

    A decimal stands for the fraction that it spells, so 2.9 is 29/10.

    Raises:
        AssertionError: If a claim is not proved. It names a counterexample if the search finds one.
    """
    claims, given = _inequalities(claims), _with_fractions(given)
    for claim in claims:
        if not is_proved(claim, given):
            if (values := counterexample(claim, given)) is None:
                raise AssertionError(f"{claim} is not proved, though it may be true")
            at = ", ".join(f"{symbol} = {value}" for symbol, value in values.items())
            raise AssertionError(f"{claim} is false. A counterexample is {at}")
    return _verdicts("Proved", [statement(tex(claim), hypotheses(claim, given)) for claim in claims])


def refute(*claims: Condition, given: Sequence[Condition] = ()) -> Shown:
    """Show values that meet the hypotheses and break each claim. Raise if none are found."""
    lines, given = [], _with_fractions(given)
    for claim in _inequalities(claims):
        if (values := counterexample(claim, given)) is None:
            raise AssertionError(f"no counterexample to {claim} was found")
        at = ", ".join(f"${tex(symbol)}={tex(value)}$" for symbol, value in values.items())
        lines.append(f"{statement(tex(claim), hypotheses(claim, given))}. A counterexample is {at}")
    return _verdicts("False", lines)


def _verdicts(verdict: str, lines: Sequence[str]) -> Shown:
    markup = "".join(f"<p><strong>{verdict}:</strong> {with_maths(line)}.</p>" for line in lines)
    return Shown(markup, "\n".join(f"{verdict}: {line}." for line in lines))


def _inequalities(claims: Sequence[Condition]) -> tuple[Condition, ...]:
    for claim in claims:
        if not isinstance(claim, sympy.Rel):
            raise TypeError(f"expected an inequality between symbols, but it has already become {claim}")
    return _with_fractions(claims)


def _with_fractions(conditions: Sequence[Condition]) -> tuple[Condition, ...]:
    """The conditions with each decimal made exact, each `a & b` split in two, and plain truths left out."""
    parts = [part for each in conditions for part in sympy.And.make_args(sympy.sympify(each, strict=True))]
    # SymPy prints 15 digits, so a sum such as 0.1 + 0.2 is read as the 3/10 that was meant.
    exact = (part.xreplace({x: sympy.Rational(str(x)) for x in part.atoms(sympy.Float)}) for part in parts)
    return tuple(part for part in exact if part is not sympy.true)


def ledger_check(id: str, name: str) -> Check:
    """One check of a ledger entry. It raises unless the check passes, and runs none of the later ones."""
    done, rest = _progress(id)
    while name not in done:
        if (check := next(rest, None)) is None:
            raise KeyError(f"{id} has no check named {name!r}, only {list(done)}")
        done[check.name] = check
    if not done[name].passed:
        raise AssertionError(f"{id} failed: {done[name]}")
    return done[name]


@cache
def _progress(id: str) -> tuple[dict[str, Check], Iterator[Check]]:
    from dpsubmod_verify.claims.ledger import load_claim

    return {}, iter(load_claim(id).checks(False))


def steps_of(id: str, name: str = "the proof") -> Shown:
    """The steps that a symbolic check has proved, each with its hypotheses."""
    return table(["step", "proved"], as_rows(ledger_check(id, name)))


def worst_deltas(
    algorithm: str, matroid: Matroid, neighbours: str, epsilon0: float, epsilons: Sequence[float]
) -> list[float]:
    """At each ε, the largest exact δ of one round that a search over neighbouring inputs finds."""
    setting = Setting(algorithm, matroid, rounds=1)
    changes = ["replaced"] if neighbours == "replace" else ["added", "removed"]
    aims = [share * epsilon0 for share in (0, 0.3, 0.6, 1)]
    pairs = [search(setting, change, epsilon0, aim, steps=200) for change in changes for aim in aims]
    return [max(exact_delta(pair.laws[0], pair.laws[1], epsilon) for pair in pairs) for epsilon in epsilons]


def worst_gain_errors(
    f: Objective, matroid: Matroid, *, rounds: int, samples: int, draws: int
) -> list[float]:
    """For each draw of G, its worst error over all of Algorithm 1's points, as a share of Lemma 1's limit."""
    from dpsubmod_verify.evidence.utility.proxy_error import gain_errors

    return gain_errors(Example("", f, matroid), rounds, samples, draws, measured=False)
