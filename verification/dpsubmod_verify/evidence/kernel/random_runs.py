"""Seeded random instances, each run by a public private function and described again for Coq."""

import math
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import partial
from random import Random
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

import dpsubmod as dp
from dpsubmod.elements import Element, Subset
from dpsubmod.scores.meter import EnumeratedGains, SampledGains
from dpsubmod.scores.windows import draw_batches
from dpsubmod_verify.evidence.kernel.recordings import Case, Offer, integers, listed, record

# The book's numbers. They are not imported, so that a change to the code's is noticed.
U = GRID = 2**30
BOUND = 2.5


class Setup(NamedTuple):
    """A run's algorithm and sizes. The greedy algorithms have one round."""

    run: Callable[..., object]
    people: int
    n: int
    rank: int
    rounds: int = 1
    most_count: int = 1
    samples: int | None = None
    seed: int = 0

    @property
    def measured(self) -> bool:
        """Whether the steps are Algorithm 2's."""
        return self.run is dp.private_measured_continuous_greedy

    def counts(self, random: Random) -> list[int]:
        """All 1, or of every size from 0 to `most_count`."""
        if self.most_count == 1:
            return [1] * self.people
        return [round(self.most_count ** random.random()) - 1 for _ in range(self.people)]

    def offers(self, f: dp.Objective) -> list[Offer]:
        """Run it as a user would."""
        options: dict[str, Any] = {"rounds": self.rounds, "samples": self.samples} if self.rounds > 1 else {}
        matroid = dp.UniformMatroid(self.n, self.rank)
        return record(lambda: self.run(f, matroid, epsilon=1, delta=1e-6, seed=self.seed, **options), self.n)

    def height(self, picks: int) -> Fraction:
        """y_u after so many picks of u."""
        eta = Fraction(1, self.rounds)
        return 1 - (1 - eta) ** picks if self.measured else picks * eta

    def sampled(self, prepare: str, value: str) -> str:
        """The scoring for line 3's vectors, which are the first use of the run's seed."""
        vectors = np.hstack(list(draw_batches(self.samples or 0, self.n, Random(self.seed)))).T
        heights = [float(self.height(picks)) for picks in range(1, self.rounds + 1)]
        waits = listed(integers(np.searchsorted(heights, r, side="right").tolist()) for r in vectors)
        return f"sampled {U} {prepare} {value} (map (fun r v => Z.to_nat (nth v r 0)) {waits})"


def _units(value: float) -> int:
    return math.floor(Fraction(value) / Fraction(BOUND) * U)


def _marginal_case(setup: Setup, f: dp.Objective, people: Iterable[Sequence[Sequence[float]]]) -> Case:
    T = setup.rounds
    d = f"{T}%positive" if setup.measured else f"Pos.of_nat ({T} - times u h)"
    scoring = (
        setup.sampled(f"(share_out {U})", "served") if setup.samples else f"marginals {U} (fun h u => {d})"
    )
    terms = [listed(integers(map(_units, row)) for row in rows) for rows in people]
    return Case(scoring, terms, f.counts, setup.offers(f))


def facility_location(setup: Setup, *, most_rows: int = 1, sparse: bool = False) -> Case:
    """Some sites repeat, and some values are 0 or the bound itself."""
    random = Random(setup.seed)
    sites = [random.randrange(u + 1) if random.random() < 0.1 else u for u in range(setup.n)]

    def row() -> list[float]:
        values = [min(BOUND, max(0, random.uniform(-4 if sparse else -0.1, 1.05) * BOUND)) for _ in sites]
        return [values[site] for site in sites]

    people = [[row() for _ in range(random.randint(1, most_rows))] for _ in range(setup.people)]
    table = np.array([row for rows in people for row in rows], dtype=float)
    owners = [who for who, rows in enumerate(people) for _ in rows] if most_rows > 1 else None
    values = csr_array(table) if sparse else table
    f = dp.FacilityLocation(values, people=owners, counts=setup.counts(random), bound=BOUND)
    return _marginal_case(setup, f, people)


def coverage(setup: Setup) -> Case:
    """Each person is covered by up to five elements."""
    random = Random(setup.seed)
    covers = [random.sample(range(setup.n), random.randint(0, 5)) for _ in range(setup.people)]
    f = dp.Coverage(covers, elements=setup.n, counts=setup.counts(random), bound=BOUND)
    return _marginal_case(setup, f, [[[u in cover for u in range(setup.n)]] for cover in covers])


def directed_cut(setup: Setup) -> Case:
    """Each person has four arcs, which may repeat."""
    random, n = Random(setup.seed), setup.n
    people = [
        [(*random.sample(range(n), 2), random.uniform(0, BOUND / 4)) for _ in range(4)]
        for _ in range(setup.people)
    ]
    f = dp.DirectedCut(people, elements=n, counts=setup.counts(random), bound=BOUND)
    scoring = (
        setup.sampled("(fun x => x)", "cut_value") if setup.samples else f"cuts {U} {GRID} {setup.rounds}"
    )
    terms = [listed(f"({tail}%nat, {head}%nat, {_units(w)})" for tail, head, w in arcs) for arcs in people]
    return Case(scoring, terms, f.counts, setup.offers(f))


def _lie(weights: Sequence[int], S: Subset) -> float:
    """A value between −λ/2 and 3λ/2, which rises and falls at whim. A float holds it exactly."""
    return (sum(w for u, w in enumerate(weights) if u in S) % (2 * U) - U // 2) * BOUND / U


def _own_gains(setup: Setup, alone: dp.Objective, offers: Sequence[Offer]) -> str:
    """One person's gains before the meter, computed with nobody else there."""
    gains = (
        SampledGains(alone, setup.samples, Random(setup.seed)) if setup.samples else EnumeratedGains(alone)
    )
    picks: list[Element] = [offer.pick for offer in offers]
    rows = []
    for k, offer in enumerate(offers):
        y: dict[Element, Fraction] = {u: setup.height(picks[:k].count(u)) for u in range(setup.n)}
        steps = {u: setup.height(picks[:k].count(u) + 1) - y[u] for u in y if u in offer.scores}
        own = gains.of(y, steps)
        rows.append(integers(own[u].item() if u in own else 0 for u in y))
    return listed(rows)


def liars(setup: Setup, *, monotone: bool) -> Case:
    """Functions that are not bounded, monotone or submodular. In greedy, Coq computes their gains too."""
    random = Random(setup.seed)
    people = [[random.randrange(U) for _ in range(setup.n)] for _ in range(setup.people)]
    objective = partial(dp.SetFunctions, elements=setup.n, monotone=monotone, bound=BOUND)
    functions = [partial(_lie, weights) for weights in people]
    f = objective(functions, counts=setup.counts(random))
    offers = setup.offers(f)
    if setup.run is dp.private_greedy:
        own = (
            f"(fun x => clipped_gain {U} (fun h => whole_sum h (fun u => nth u x 0) mod {2 * U} - {U // 2}))"
        )
        terms = list(map(integers, people))
    else:
        own = "(fun x h u => nth u (nth (length h) x []) 0)"
        terms = [_own_gains(setup, objective([function]), offers) for function in functions]
    return Case(f"meter {U} 1 {int(setup.measured or not monotone)} {own}", terms, f.counts, offers)
