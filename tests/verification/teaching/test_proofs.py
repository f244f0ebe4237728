"""The proof notebooks' helpers, and what their checks say to the usual mistakes."""

from dataclasses import replace

import pytest
import sympy

from dpsubmod_verify.claims.errata import erratum_join
from dpsubmod_verify.teaching.checks import proofs as check
from dpsubmod_verify.teaching.proofs import _progress, ledger_check, prove, refute

x = sympy.Symbol("x", positive=True)
BEYOND_THE_PROVER = sympy.exp(x) >= 1 + x + x**2 / 2


def test_a_verdict_shows_its_hypotheses_or_its_counterexample():
    assert prove(x**2 <= x, given=[x <= 1]).text.endswith(r"x^{2} \leq x$ for $x > 0$, $x \leq 1$.")
    assert refute(x**2 <= x).text.endswith("A counterexample is $x=2$.")


@pytest.mark.parametrize(
    ("decide", "claim", "words"),
    [
        (prove, x**2 <= x, "A counterexample is x = 2"),
        (prove, BEYOND_THE_PROVER, "may be true"),
        (refute, BEYOND_THE_PROVER, "no counterexample"),
        (refute, x < 0, "already become False"),
    ],
)
def test_no_verdict_is_shown_without_its_evidence(decide, claim, words):
    with pytest.raises((AssertionError, TypeError), match=words):
        decide(claim)


def test_a_decimal_is_the_fraction_that_it_spells():
    assert r"x \leq \frac{3}{10}$ for" in prove(x <= 0.3, given=[x <= 0.1 + 0.2]).text
    assert "False" in refute(x <= 0.3, given=[(x > 0.1) & (x <= 0.31), True]).text


q, mu, R = sympy.symbols("q mu R", real=True)
SHARES = [mu >= 0, mu <= 1, R >= 0, R < 1]
CURVATURE = (q - mu) * (q - mu - 2 * (1 - R)) / (1 - R) ** 4


@pytest.mark.parametrize(
    ("claim", "given"),
    [
        (CURVATURE >= 0, [q >= 2.9, *SHARES]),
        (CURVATURE >= 0, [q >= sympy.Rational(29, 10), *SHARES]),
        (CURVATURE >= 0, [q > 2.999, *SHARES]),
        (sympy.exp((mu - q * R) / (1 - R)) <= (1 - R) * sympy.exp(mu), [q > 1.7, *SHARES]),
        ((x - 0.7) ** 2 >= 0.0001, []),
        (sympy.exp(x) - 1 <= 2 * x, [x <= 1.26]),
    ],
)
def test_a_near_miss_gets_a_counterexample_that_is_one(claim, given):
    with pytest.raises(AssertionError, match="A counterexample is") as error:
        prove(claim, given=given)
    named = dict(pair.split(" = ") for pair in str(error.value).split("counterexample is ")[1].split(", "))
    values = {symbol: sympy.Rational(named[symbol.name]) for symbol in claim.free_symbols}
    assert not claim.subs(values)
    assert all(condition.subs(values) for condition in given)


def test_the_book_gets_no_check_that_failed(monkeypatch):
    failed = replace(erratum_join.never_twice(), twin_rejected=False)
    monkeypatch.setattr(erratum_join, "CLAIM", replace(erratum_join.CLAIM, checks=lambda deep: [failed]))
    monkeypatch.setattr("dpsubmod_verify.teaching.proofs._progress", _progress.__wrapped__)
    with pytest.raises(AssertionError, match="erratum-join failed"):
        ledger_check("erratum-join", failed.name)
    with pytest.raises(KeyError, match=failed.name):
        ledger_check("erratum-join", "another name")


def pairing(order, picked_again=False):
    def partners(picks, optimum, is_independent):
        found = {}
        for i in order(range(len(picks))):
            free = [o for o in optimum if o not in found.values() and (picked_again or o not in picks[:i])]
            found[i] = next(o for o in free if is_independent({*picks[:i], o}))
        return [found[i] for i in sorted(found)]

    return partners


def budgets(within, across):
    return lambda runs: [across(within([sign * g for g in run]) for run in runs) for sign in (1, -1)]


def rises(run):
    return sum(g for g in run if g > 0)


@pytest.mark.parametrize(
    ("name", "answer", "words"),
    [
        ("adversary", lambda score: 1 if score >= 3 else 1 / 8, "Correct"),
        ("adversary", lambda score: 1 if score >= 3 else 1 / 7, "many small chances"),
        ("adversary", lambda score: 1 / 16, "the last bet"),
        ("adversary", lambda score: 1 / 64, "must be larger"),
        ("adversary", lambda score: 1, "for certain"),
        ("adversary", lambda score: 4, "no chance"),
        ("tight", lambda s, t: {"": s, "A": 1, "C": max(0, s + t - 1), "AC": t}, "Correct"),
        ("tight", lambda s, t: {"": s, "A": 1, "C": 0, "AC": t}, "not submodular"),
        ("tight", lambda s, t: {"": s, "A": 0.99, "C": 1, "AC": t}, "your rises total 0.74"),
        ("tight", lambda s, t: {"": 0, "A": 1, "C": 1, "AC": t}, "runs from 0"),
        ("tight", lambda s, t: {"": s, "A": 1, "C": 2, "AC": t}, "not all in"),
        ("budgets", budgets(rises, max), "Correct"),
        ("budgets", budgets(rises, sum), "Only one run"),
        ("budgets", budgets(lambda run: max(0, sum(run)), max), "do not cancel"),
        ("budgets", budgets(lambda run: max(0, *run), max), "not one pick"),
        ("partners", pairing(reversed), "Correct"),
        ("partners", pairing(list), "start from the last pick"),
        ("partners", pairing(reversed, picked_again=True), "it had been picked"),
        ("partners", lambda picks, optimum, is_independent: picks, "Use each"),
        ("spoilt", lambda S: int({"A"} == S), "Correct"),
        ("spoilt", lambda S: int("A" in S and "C" not in S), "is submodular"),
        ("spoilt", lambda S: 1 - len(S - {"A"}), "not be negative"),
        ("spoilt", lambda S: len(S) ** 2, "more harm"),
    ],
)
def test_a_check_says_what_is_wrong(name, answer, words):
    feedback = getattr(check, name)(answer)
    assert words in repr(feedback)
    assert feedback.passed == (words == "Correct")
