"""Hold a run of the Python against one of Coq's programs, on the same tape of answers.

A program asks a question wherever it needs chance (see `question` in Statements.v). The two agree when they
ask the same questions in the same order, use up the tape, and return the same result.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from dpsubmod_verify.evidence.check import Check, Evidence
from dpsubmod_verify.evidence.kernel.coq import CoqError, installed_proofs

# Coq reads machine integers far faster than its own Z, so a number travels as words of this many bits. Two
# more bits say whether a word is a number's last, and if so, its sign.
_WORD_BITS = 60
_POSITIVE, _NEGATIVE, _MORE_FOLLOWS = range(3)

_PREAMBLE = f"""
From Coq Require Import QArith Uint63.
From DPSubmod Require Import Statements.
Open Scope Z_scope.
Definition numbers := fold_right (fun word rest =>
  let value := Uint63.to_Z (word >> 2) in
  if (word land 3 =? {_POSITIVE})%uint63 then value :: rest
  else if (word land 3 =? {_NEGATIVE})%uint63 then - value :: rest
  else value + Z.shiftl (hd 0 rest) {_WORD_BITS} :: tl rest) [].
Definition ratio (parts : list Z) := Qmake (nth 0 parts 0) (Z.to_pos (nth 1 parts 1)).
Definition lowest_terms p := [Qnum (Qred p); QDen (Qred p)].
Definition spelled q :=
  match q with
  | Coin p => 0 :: lowest_terms p
  | Uniform n => [1; Z.of_N n]
  | Binomial trials p => 2 :: Z.of_N trials :: lowest_terms p
  | Mechanism eps0 bound offer => [3; Qnum eps0; QDen eps0; bound; Z.of_nat (length offer)] ++
      flat_map (fun c => [Z.of_nat (label c); points c; Z.pos (prior_weight c)]) offer
  end.
Fixpoint same (A B : list Z) :=
  match A, B with [], [] => true | a :: A, b :: B => (a =? b) && same A B | _, _ => false end.
Definition agrees (P : program (list Z)) tape questions result :=
  match on_tape P (map Z.to_N tape) with
  | Some (asked, returned) => same (flat_map spelled asked) questions && same returned result
  | None => false
  end.
"""


class Step(NamedTuple):
    """A question, spelled in whole numbers as Coq's `spelled` does it, and the answer on the tape."""

    question: Sequence[int]
    answer: int


def coin_step(p: Fraction, heads: bool) -> Step:
    """Coq's `Coin`."""
    return Step([0, *p.as_integer_ratio()], int(heads))


def uniform_step(n: int, drawn: int) -> Step:
    """Coq's `Uniform`."""
    return Step([1, n], drawn)


def binomial_step(trials: int, p: Fraction, successes: int) -> Step:
    """Coq's `Binomial`."""
    return Step([2, trials, *p.as_integer_ratio()], successes)


def mechanism_step(epsilon0: float, bound: int, offer: Mapping[int, tuple[int, int]], pick: int) -> Step:
    """Coq's `Mechanism`. The offer gives each candidate its score and its weight under the prior."""
    candidates = (number for u, (score, weight) in offer.items() for number in (u, score, weight))
    return Step([3, *epsilon0.as_integer_ratio(), bound, len(offer), *candidates], pick)


class Case(NamedTuple):
    """What the Python asked and returned, and the Coq term for the program that must do the same."""

    program: str
    steps: Sequence[Step]
    result: Sequence[int]


def listed(terms: Iterable[object]) -> str:
    """A Coq list."""
    return f"[{'; '.join(map(str, terms))}]"


def integers(numbers: Iterable[int]) -> str:
    """A Coq list of Z. A float is refused."""
    words = []
    for number in numbers:
        rest = number
        while abs(rest) >> _WORD_BITS:
            rest, low = divmod(rest, 2**_WORD_BITS)
            words.append(low << 2 | _MORE_FOLLOWS)
        words.append(abs(rest) << 2 | (_NEGATIVE if rest < 0 else _POSITIVE))
    return f"(numbers {listed(map(hex, words))}%uint63)"


def rational(number: Fraction | float) -> str:
    """A Coq Q, with exactly the number's value."""
    return f"(ratio {integers(number.as_integer_ratio())})"


def agree_in_coq(definitions: str, cases: Sequence[Case]) -> list[bool]:
    """Whether each case's program, which may use the definitions, does what the Python did."""
    commands = (
        f"Eval vm_compute in agrees ({program}) {integers(step.answer for step in steps)} "
        f"{integers(number for step in steps for number in step.question)} {integers(result)}."
        for program, steps, result in cases
    )
    printed = installed_proofs().run("\n".join([_PREAMBLE, definitions, *commands]))
    return [answer == "true" for answer, _ in zip(re.findall(r"= (\w+)", printed), cases, strict=True)]


def tape_check(
    name: str, definitions: str, cases: Sequence[Case], *, twin: str, twin_cases: Sequence[Case]
) -> Check:
    """The ledger's line for some runs. Every one must agree, and at least one of the twin's must not."""
    try:
        answers = agree_in_coq(definitions, [*cases, *twin_cases])
    except CoqError as error:
        holds, caught, slack = False, 0, str(error)
    else:
        differ = [number for number, agrees in enumerate(answers[: len(cases)]) if not agrees]
        holds, caught = not differ, answers[len(cases) :].count(False)
        slack = (
            f"run number {differ[0]} differs, and {len(differ) - 1} later ones"
            if differ
            else f"every bit agrees; the twin differs in {caught} of {len(twin_cases)} runs"
        )
    choices = sum(len(case.steps) for case in cases)
    return Check(
        name=name,
        evidence=Evidence.SAMPLED,
        scope=f"{len(cases):,} seeded runs with {choices:,} random choices; exact, so with no false alarms",
        holds=holds,
        slack=slack,
        twin=twin,
        twin_rejected=caught > 0,
        data={"runs": len(cases), "choices": choices},
    )
