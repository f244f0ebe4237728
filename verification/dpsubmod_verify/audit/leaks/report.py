"""What a search for leaks found, as data and in words."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import asdict, dataclass, fields, replace
from decimal import ROUND_CEILING, Context

from dpsubmod_verify.audit.leaks.pairs import Claim, Pair
from dpsubmod_verify.audit.leaks.witness import LeakWitness, rounded_down
from dpsubmod_verify.audit.protocol.messages import Json


@dataclass(frozen=True, kw_only=True)
class Searched:
    """How far a search went: the pairs that were compared, their types, and their largest sizes."""

    pairs: int
    matroids: list[str]
    objectives: list[str]
    elements: int
    rank: int
    people: int
    rounds: int

    @classmethod
    def of(cls, pairs: Collection[Pair]) -> "Searched":
        cases = [case for pair in pairs for case in pair]
        return cls(
            pairs=len(pairs),
            matroids=list(dict.fromkeys(case.instance["matroid"]["type"] for case in cases)),
            objectives=list(dict.fromkeys(case.instance["objective"]["type"] for case in cases)),
            elements=max((len(case.instance["elements"]) for case in cases), default=0),
            rank=max((case.rank for case in cases), default=0),
            people=max((case.people.total() for case in cases), default=0),
            rounds=max((case.rounds for case in cases), default=0),
        )

    def __str__(self) -> str:
        return (
            f"{_many(self.elements, 'element')}, rank {self.rank}, {_many(self.people, 'person', 'people')} "
            f"and {_many(self.rounds, 'round')} ({', '.join(self.matroids)}; {', '.join(self.objectives)})"
        )


@dataclass(frozen=True, kw_only=True)
class LeakReport:
    """The outcome of a search for leaks. `print(report)` gives it in words.

    Attributes:
        verdict: "no-leak-found", "leaks", "inconclusive" or "no-answer".
        claim: Its `algorithm`, `epsilon`, `delta`, `neighbours` and `unordered`. After a leak at another
            ε than the one that was given, it has that ε.
        exact: Whether the laws were worked out by replay, and not sampled.
        false_alarm_rate: At most this is the chance that `epsilon_at_least` is above the true ε, and so
            that a private program is said to leak.
        epsilon_at_least: The largest loss that was shown, at the claimed δ.
        margin: If no leak was found, the smallest that the search had the power to find on the pairs
            that it tried, as Pr[E] − e^ε · Pr′[E] − δ. A replay or an exact search has none.
        witness: The evidence for "leaks". Shrinking can leave its bound below `epsilon_at_least`.
        worst: In an exact search, the neighbours and event with the largest loss, even if that is no leak.
        runs: How many runs were asked for in all.
        searched: How far the search went.
        notes: What was left out, and why.
        error: Why there is no answer, or why the search is inconclusive.
    """

    verdict: str
    claim: Claim
    exact: bool = False
    false_alarm_rate: float
    epsilon_at_least: float
    margin: float | None = None
    witness: LeakWitness | None
    worst: LeakWitness | None = None
    runs: int
    searched: Searched
    notes: Sequence[str]
    error: str | None

    @property
    def passed(self) -> bool:
        return self.verdict == "no-leak-found"

    def __bool__(self) -> bool:
        """So that `assert find_leaks(...)` passes only if no leak was found, as `assert audit(...)` does."""
        return self.passed

    def to_json(self) -> Json:
        """The attributes, those of the claim, and "passed", as one JSON object."""
        own = {field.name: getattr(self, field.name) for field in fields(self) if field.name != "claim"}
        parts = {
            name: pair and pair.to_json() for name, pair in (("witness", self.witness), ("worst", self.worst))
        }
        parts["searched"] = asdict(self.searched)
        return {"verdict": self.verdict, "passed": self.passed, **asdict(self.claim), **own, **parts}

    def __str__(self) -> str:
        return "\n".join(self.text())

    def text(self) -> Iterator[str]:
        """The report in words, a line at a time."""
        claim = self.claim
        promise = f"ε = {claim.epsilon:g}, δ = {claim.delta:g} ({claim.neighbours} neighbours)"
        confidence = f"With confidence {1 - self.false_alarm_rate:.12g},"
        largest = rounded_down(self.epsilon_at_least, claim.epsilon)
        if self.witness:
            shown = rounded_down(self.witness.epsilon_at_least, claim.epsilon)
            yield f"LEAKS: the program is not private at {promise}."
            yield ""
            yield from self.witness.text()
            yield ""
            yield self.witness.conclusion()
            if largest != shown:
                yield f"Before it was shrunk, the leak showed {largest}."
        elif self.verdict == "no-answer":
            yield "NO ANSWER: the search for a leak could not finish."
            yield str(self.error)
        else:
            if self.error:
                yield f"INCONCLUSIVE: no leak was found at {promise}, but the search was too weak for a pass."
            else:
                yield f"NO LEAK FOUND at {promise}. That is evidence, not proof."
            if self.margin:
                yield f"The search had the power to find {findable(self.margin)}."
            if self.error:
                yield self.error
            if self.worst:
                yield from ("The largest loss was on these neighbours:", "", *self.worst.text(), "")
                yield self.worst.conclusion()
            elif self.exact:
                yield "No pair of neighbours showed any loss."
            elif self.epsilon_at_least:
                yield f"{confidence} the true ε is at least {largest}, the largest loss shown."
            elif not self.error:
                yield "The runs were too few, or too much alike, to show any ε above 0."
        if self.searched.pairs:
            yield f"{self.runs:,} runs went to {_many(self.searched.pairs, 'pair')} of neighbours."
            yield f"They had up to {self.searched}."
        if self.exact and self.passed:
            yield "Larger inputs have too many runs to make them all; a search without --exact samples those."
        yield from self.notes


def at_another_epsilon(claimed: LeakReport, leak: LeakReport) -> LeakReport:
    """The report on a leak that was found after the search at the claimed ε had found none."""
    note = (
        f"No leak was found at ε = {claimed.claim.epsilon:g}, so the program was asked for "
        f"ε = {leak.claim.epsilon:g}. If it claims only the first, give --fixed-epsilon."
    )
    return replace(leak, runs=claimed.runs + leak.runs, notes=[note, *leak.notes])


def findable(margin: float) -> str:
    """The leaks that a search could find, in words. The margin is rounded up."""
    if margin >= 1:
        return "next to nothing"
    return f"a leak with a margin of about {Context(2, ROUND_CEILING).create_decimal(repr(margin))} or more"


def _many(count: int, one: str, several: str = "") -> str:
    return f"{count:,} {one if count == 1 else several or one + 's'}"
