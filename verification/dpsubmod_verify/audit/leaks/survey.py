"""Which types the program reads, and how large an input it answers in good time.

Types and sizes are public, so a program that refuses some of them leaks nothing by that.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import product

from dpsubmod_verify.audit.leaks.designs import MOST_WITH_LISTED_BASES, Design, Reach, likes, split
from dpsubmod_verify.audit.leaks.sampling import Batch, Sampler
from dpsubmod_verify.audit.protocol.asking import Unanswered

_RUNS = 4
# A run may take this share of the search's time.
_SLOWEST_RUN = 1 / 3600


class Survey:
    """Narrows a reach to what the program can do.

    Attributes:
        reach: What may be sent, or None if the program answered nothing.
        refused: Why each type that was left out was left out.
        limits: The sizes that were left out, and why.
    """

    def __init__(self, sampler: Sampler, wanted: Reach) -> None:
        self._sampler, self._wanted = sampler, wanted
        self.refused: dict[str, str] = {}
        self.limits: list[str] = []
        self.reach: Reach | None = None
        self._quickest, self._just_failed = 0.0, False
        if plain := self._first_answered():
            self._plain = plain
            sampler.check_independence(plain.case(plain.her))
            self._quickest = min(self._pace(plain, _RUNS)[0] for _ in range(2))
            self.reach = self._sizes(self._types())

    def _first_answered(self) -> Design | None:
        for matroid, objective in product(self._wanted.matroids, self._wanted.objectives):
            answer = self._try_types(matroid, objective)
            if isinstance(answer, Design):
                self.refused.clear()
                return answer
            self.refused.setdefault(f"{matroid} matroid, {objective} objective", answer.reason)
            if not answer.crashed:
                break
        return None

    def _try_types(self, matroid: str, objective: str) -> Design | Unanswered:
        """A design in these types that is answered. None is without people, whom any type could hold."""
        wanted, failures = self._wanted, []
        for size, count in ((min(4, wanted.elements), 3), (2, 1000)):
            design = Design(split(size, size // 2), likes([0]), objective=objective, rounds=wanted.rounds[0])
            design = _crowded(design.with_matroid(matroid), min(size * count + 1, wanted.people))
            if isinstance(answer := self._answer(design, 2), Batch):
                return design
            failures.append(answer)
            if not answer.crashed:
                break
        return failures[0]

    def _types(self) -> Reach:
        plain, wanted = self._plain, self._wanted
        others = [(kind, kind, plain.objective) for kind in wanted.matroids if kind != plain.matroid]
        others += [(kind, plain.matroid, kind) for kind in wanted.objectives if kind != plain.objective]
        for kind, matroid, objective in others:
            if isinstance(answer := self._try_types(matroid, objective), Unanswered):
                self.refused[kind] = answer.reason
        return replace(
            wanted,
            matroids=[kind for kind in wanted.matroids if kind not in self.refused],
            objectives=[kind for kind in wanted.objectives if kind not in self.refused],
        )

    def _sizes(self, reach: Reach) -> Reach:
        plain = self._plain

        def shaped(size: int, rank: int) -> Design:
            design = replace(plain, blocks=((size, rank),)).with_matroid(plain.matroid)
            return _crowded(design, min(max(3 * size + 1, plain.people), reach.people))

        most = (
            min(reach.elements, MOST_WITH_LISTED_BASES) if plain.matroid == "listed_bases" else reach.elements
        )
        n = self._largest("elements", _rungs(plain.size, most, 1.3), lambda n: shaped(n, plain.rank))
        ranks = sorted({*_rungs(plain.rank, n - 1, 1.5), n})
        rank = self._largest(f"rank, with {n} elements,", ranks, lambda rank: shaped(n, rank))
        if rank < n - 1:
            sizes = _rungs(2, n - 1, 1.3)
            few = self._largest("elements, at higher ranks,", sizes, lambda size: shaped(size, size - 1))
            reach = replace(reach, few_elements=few)
        rounds = self._largest("rounds", reach.rounds, lambda rounds: replace(plain, rounds=rounds))
        people = self._largest(
            "people", _rungs(plain.people, reach.people, 4), lambda people: _crowded(plain, people)
        )
        return replace(
            reach, elements=n, rank=rank, people=people, rounds=[t for t in reach.rounds if t <= rounds]
        )

    def _largest(self, what: str, rungs: Sequence[int], design: Callable[[int], Design]) -> int:
        """The last rung that is answered in good time. The first is known to be."""
        largest, why = rungs[0], ""
        limit = max(_SLOWEST_RUN * self._sampler.seconds, 4 * self._quickest)
        for rung in rungs[1:]:
            # After a failure the program starts afresh, and that time is not a run's.
            restarted = self._just_failed
            pace, failure = self._pace(design(rung), _RUNS)
            if limit < pace and (restarted or pace < 10 * limit):
                pace, failure = self._pace(design(rung), 2 * _RUNS)
            if failure and failure.crashed and what == "people" and self._may_leak(design(rung)):
                return rungs[-1]
            if not failure and pace <= limit:
                largest, why = rung, ""
                continue
            trouble = failure.reason if failure else f"took {pace:.2g} s for a run"
            why = why or f"With {rung:,} the program {trouble}"
            if not (failure and failure.crashed):
                break
        if why:
            self.limits.append(f"The search kept the {what} to {largest:,}. {why.rstrip('.')}.")
        return largest

    def _may_leak(self, crashing: Design) -> bool:
        """The number of people is public only if they are replaced. What they like never is."""
        if self._sampler.claim.neighbours != "replace":
            return True
        return isinstance(self._answer(replace(crashing, crowd=(((), crashing.people - 1),)), 1), Batch)

    def _pace(self, design: Design, runs: int) -> tuple[float, Unanswered | None]:
        answer = self._answer(design, runs)
        return (answer.seconds / runs, None) if isinstance(answer, Batch) else (0.0, answer)

    def _answer(self, design: Design, runs: int) -> Batch | Unanswered:
        answers = self._sampler.send([(design.case(design.her), runs)])
        self._just_failed = not (answers and isinstance(answers[0], Batch))
        return answers[0] if answers else Unanswered("was not asked, since the search had no time left")


def _crowded(design: Design, people: int) -> Design:
    """With so many people in all, spread evenly, so that no gain is zero and no pick is certain."""
    counts = ((people - 1 + u) // design.size for u in range(design.size))
    return replace(design, crowd=tuple((likes([u]), count) for u, count in enumerate(counts) if count))


def _rungs(first: int, last: int, factor: float) -> list[int]:
    rungs = [first]
    while rungs[-1] < last:
        rungs.append(min(last, max(rungs[-1] + 2, int(rungs[-1] * factor))))
    return rungs
