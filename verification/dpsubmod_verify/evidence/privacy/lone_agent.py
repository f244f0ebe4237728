"""Nobody against one person: large instances whose privacy loss is as heavy-tailed as it can be.

Input A is empty, so its picks are uniform. Input B holds one person, whom a few elements cover. Each
pick that passes her over is a little evidence for A, and the first that serves her ends the evidence.
"""

import math
from typing import NamedTuple

from dpsubmod import Coverage, SetFunctions, UniformMatroid
from dpsubmod.privacy.choices import RandomChoices
from dpsubmod.runs.gains import exact_extension
from dpsubmod_verify.law import Body, body_of, replay


class LoneAgent(NamedTuple):
    """Choose `rank` of n elements, of which the first `covering` would serve her."""

    n: int
    rank: int
    covering: int

    def bodies(self, epsilon0: float, algorithm: str, rounds: int, *, dummies: bool = True) -> list[Body]:
        """The real algorithm on A, and on B."""
        her = Coverage([range(self.covering)], elements=self.n)
        matroid = UniformMatroid(self.n, self.rank)
        return [
            body_of(algorithm, exact_extension(f), matroid, epsilon0=epsilon0, rounds=rounds, dummies=dummies)
            for f in (her.with_counts([0]), her)
        ]

    def laws(self, epsilon0: float, algorithm: str = "continuous-greedy") -> list[dict[int | None, float]]:
        """Under A and under B, the law of the first pick that serves her, or None; T = 1 and no dummies.

        Elements that serve her are alike, and so are the others, so one replay of a run that passes her
        over gives every probability. Once she is served all gains are 0, so nothing more is revealed.
        """
        bodies = self.bodies(epsilon0, algorithm, 1, dummies=False)
        return [_first_service(body, self.n, self.rank, self.covering) for body in bodies]

    def sampled_losses(self, epsilon0: float, algorithm: str, rounds: int, runs: int) -> list[float]:
        """ln(Pr_A / Pr_B) of the picks of seeded runs on A, made by the real sampler."""
        without_her, with_her = self.bodies(epsilon0, algorithm, rounds)
        choices = RandomChoices(5)
        return [
            replay(without_her, picks).log_probability - replay(with_her, picks).log_probability
            for picks in (without_her(choices).picks for _ in range(runs))
        ]


class Opponent(NamedTuple):
    """Choose `rank` of n elements. A crowd wants element 0, and one more person is replaced.

    In input B she wants 0 too. In input A she is as opposed as the algorithm allows: a monotone agent
    wants any other element, and a non-monotone one wants 0 left out. The crowd makes 0 `favour` times as
    likely as any other element, so that a long wait for it is rare.
    """

    n: int
    rank: int
    favour: float

    def laws(self, epsilon0: float, algorithm: str) -> list[dict[int | None, float]]:
        """As `LoneAgent.laws`. Once 0 is picked, all other elements have equal gains under both inputs."""
        crowd, monotone = round(2 / epsilon0 * math.log(self.favour)), algorithm != "measured-greedy"
        opposed = (lambda S: len(S) > (0 in S)) if monotone else (lambda S: 0 not in S)
        f = SetFunctions([lambda S: 0 in S, opposed], elements=self.n, monotone=monotone)
        matroid = UniformMatroid(self.n, self.rank)
        gains = (exact_extension(f.with_counts(counts)) for counts in ([crowd, 1], [crowd + 1, 0]))
        bodies = (body_of(algorithm, F, matroid, epsilon0=epsilon0, rounds=1, dummies=False) for F in gains)
        return [_first_service(body, self.n, self.rank, 1) for body in bodies]


def _first_service(body: Body, n: int, rank: int, covering: int) -> dict[int | None, float]:
    """The law of the first pick that is among the first `covering` elements, or None if there is none."""
    law: dict[int | None, float] = {}
    unserved = 1.0
    for index, pick in enumerate(replay(body, [range(n - rank, n)]).picks):
        chances = pick.probabilities.items()
        law[index] = unserved * math.fsum(p for u, p in chances if u < covering)
        unserved *= math.fsum(p for u, p in chances if u >= covering)
    return law | {None: unserved}
