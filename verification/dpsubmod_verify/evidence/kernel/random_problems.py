"""Seeded random objectives and matroids, each made once for the Python and once as terms of Coq."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from itertools import combinations
from random import Random
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from scipy.sparse import csr_array

import dpsubmod as dp
from dpsubmod.elements import Element, Subset
from dpsubmod.scores.meter import EnumeratedGains, SampledGains
from dpsubmod.scores.windows import draw_batches
from dpsubmod_verify.evidence.kernel.tapes import integers, listed

# The book's numbers. They are not imported, so that a change to the code's is noticed.
U = GRID = 2**30
BOUND = 2.5


class Instance(NamedTuple):
    """An objective, and how to describe it to Coq.

    Attributes:
        describe: Gives the terms for the `scoring` and for each person. It takes the run's picks, and
            whether its guarantee is for monotone agents only; a meter alone depends on those.
    """

    objective: dp.Objective
    describe: Callable[[Sequence[int], bool], tuple[str, Sequence[str]]]


Kind: TypeAlias = Callable[["Setup", Random], Instance]


class Setup(NamedTuple):
    """A run's algorithm, sizes and settings. The greedy algorithms have one round.

    Attributes:
        rank: The rank of a uniform matroid. Without it, the matroid is of a random kind.
        prior: The kind of the public objective, if there is one.
    """

    run: Callable[..., dp.Result]
    people: int
    n: int
    rank: int | None = None
    rounds: int = 1
    most_count: int = 1
    samples: int | None = None
    accounting: str = "paper"
    dummies: bool = True
    prior: Kind | None = None
    seed: int = 0

    @property
    def measured(self) -> bool:
        """Whether the algorithm is Algorithm 2."""
        return self.run is dp.private_measured_continuous_greedy

    def options(self) -> dict[str, Any]:
        """The keyword arguments of `run`, but for the prior."""
        options: dict[str, Any] = {"epsilon": 0.7, "accounting": self.accounting, "seed": self.seed}
        if self.accounting != "subsampled":
            options["delta"] = 1e-6
        if self.measured or self.run is dp.private_continuous_greedy:
            options |= {"rounds": self.rounds, "samples": self.samples}
        return options | ({"dummies": self.dummies} if self.measured else {})

    def counts(self, random: Random) -> list[int]:
        """All 1, or of every size from 0 to `most_count`."""
        if self.most_count == 1:
            return [1] * self.people
        return [round((self.most_count + 1) ** random.random()) - 1 for _ in range(self.people)]

    def height(self, picks: int) -> Fraction:
        """y_u after so many picks of u."""
        eta = Fraction(1, self.rounds)
        return 1 - (1 - eta) ** picks if self.measured else picks * eta

    def sampled(self, prepare: str, value: str) -> str:
        """The scoring for line 3's vectors. The other choices come from the tape, and not from the seed."""
        vectors = np.hstack(list(draw_batches(self.samples or 0, self.n, Random(self.seed)))).T
        heights = [float(self.height(picks)) for picks in range(1, self.rounds + 1)]
        waits = listed(integers(np.searchsorted(heights, r, side="right").tolist()) for r in vectors)
        return f"(sampled {U} {prepare} {value} (map (fun r v => Z.to_nat (nth v r 0)) {waits}))"


def random_matroid(setup: Setup, random: Random) -> tuple[dp.Matroid, str]:
    """A uniform, partition or graphic matroid. Coq is told the most that each of some groups may hold."""
    n = setup.n
    matroid: dp.Matroid
    if setup.rank is not None:
        limits = [(list(range(n)), setup.rank)]
        matroid = dp.UniformMatroid(n, setup.rank)
    elif random.random() < 0.5:
        block_of = [random.randrange(3) for _ in range(n)]
        limits = [([u for u in range(n) if block_of[u] == b], random.randint(1, 2)) for b in set(block_of)]
        matroid = dp.PartitionMatroid([block for block, _ in limits], [k for _, k in limits], elements=n)
    else:  # A forest has fewer than k edges among any k vertices. The edges may repeat.
        edges = [tuple(random.sample(range(4), 2)) for _ in range(n)]
        groups = [set(vertices) for k in (2, 3, 4) for vertices in combinations(range(4), k)]
        limits = [([u for u in range(n) if group >= set(edges[u])], len(group) - 1) for group in groups]
        matroid = dp.GraphicMatroid(dict(enumerate(edges)))
    binding = listed(f"({listed(group)}, {most})" for group, most in limits if len(group) > most)
    return matroid, f"(limited {n} {matroid.rank} {binding}%nat)"


def _units(value: float) -> int:
    return math.floor(Fraction(value) / Fraction(BOUND) * U)


def _with_rows(setup: Setup, f: dp.Objective, people: Sequence[Sequence[Sequence[float]]]) -> Instance:
    T = setup.rounds
    divisor = f"fun h u => {T}%positive" if setup.measured else f"picks_left {T}"
    exact = f"(marginals {U} ({divisor}))"
    scoring = setup.sampled(f"(share_out {U})", "served") if setup.samples else exact
    terms = [listed(integers(map(_units, row)) for row in rows) for rows in people]
    return Instance(f, lambda picks, monotone_only: (scoring, terms))


def facility_location(setup: Setup, random: Random, *, most_rows: int = 3, sparse: bool = False) -> Instance:
    """Some sites repeat, and some values are 0 or the bound itself."""
    sites = [random.randrange(u + 1) if random.random() < 0.1 else u for u in range(setup.n)]

    def row() -> list[float]:
        values = [min(BOUND, max(0, random.uniform(-2 if sparse else -0.1, 1.05) * BOUND)) for _ in sites]
        return [values[site] for site in sites]

    people = [[row() for _ in range(random.randint(1, most_rows))] for _ in range(setup.people)]
    table = np.array([row for rows in people for row in rows], dtype=float)
    owners = [who for who, rows in enumerate(people) for _ in rows] if most_rows > 1 else None
    values = csr_array(table) if sparse else table
    f = dp.FacilityLocation(values, people=owners, counts=setup.counts(random), bound=BOUND)
    return _with_rows(setup, f, people)


def coverage(setup: Setup, random: Random) -> Instance:
    """Each person is covered by up to five elements."""
    n = setup.n
    covers = [random.sample(range(n), random.randint(0, min(n, 5))) for _ in range(setup.people)]
    f = dp.Coverage(covers, elements=n, counts=setup.counts(random), bound=BOUND)
    return _with_rows(setup, f, [[[u in cover for u in range(n)]] for cover in covers])


def directed_cut(setup: Setup, random: Random) -> Instance:
    """Each person has four arcs, which may repeat."""
    people = [
        [(*random.sample(range(setup.n), 2), random.uniform(0, BOUND / 4)) for _ in range(4)]
        for _ in range(setup.people)
    ]
    f = dp.DirectedCut(people, elements=setup.n, counts=setup.counts(random), bound=BOUND)
    exact = f"(cuts {U} {GRID} {setup.rounds})"
    scoring = setup.sampled("(fun x => x)", "cut_value") if setup.samples else exact
    terms = [listed(f"({tail}%nat, {head}%nat, {_units(w)})" for tail, head, w in arcs) for arcs in people]
    return Instance(f, lambda picks, monotone_only: (scoring, terms))


def _lie(weights: Sequence[int], S: Subset) -> float:
    """A value between −λ/2 and 3λ/2, which rises and falls at whim. A float holds it exactly."""
    return (sum(w for u, w in enumerate(weights) if u in S) % (2 * U) - U // 2) * BOUND / U


def _own_gains(setup: Setup, alone: dp.Objective, picks: Sequence[int]) -> str:
    """One person's gains before the meter, at each pick, computed with nobody else there."""
    gains = (
        SampledGains(alone, setup.samples, Random(setup.seed)) if setup.samples else EnumeratedGains(alone)
    )
    rows = []
    for k in range(len(picks)):
        times: Counter[Element] = Counter(picks[:k])
        y: dict[Element, Fraction] = {u: setup.height(times[u]) for u in range(setup.n)}
        steps = {u: setup.height(times[u] + 1) - y[u] for u in y if times[u] < setup.rounds}
        own = gains.of(y, steps)
        rows.append(integers(own[u].item() if u in own else 0 for u in y))
    return listed(rows)


def liars(setup: Setup, random: Random) -> Instance:
    """Functions that are not bounded, monotone or submodular. In greedy, Coq computes their gains too."""
    people = [[random.randrange(U) for _ in range(setup.n)] for _ in range(setup.people)]
    objective = partial(dp.SetFunctions, elements=setup.n, monotone=True, bound=BOUND)
    functions = [partial(_lie, weights) for weights in people]

    def describe(picks: Sequence[int], monotone_only: bool) -> tuple[str, Sequence[str]]:
        if setup.run is dp.private_greedy:
            value = f"whole_sum h (fun u => nth u x 0) mod {2 * U} - {U // 2}"
            own, terms = f"(fun x => clipped_gain {U} (fun h => {value}))", list(map(integers, people))
        else:
            own = "(fun x h u => nth u (nth (length h) x []) 0)"
            terms = [_own_gains(setup, objective([function]), picks) for function in functions]
        return f"(meter {U} 1 {int(not monotone_only)} {own})", terms

    return Instance(objective(functions, counts=setup.counts(random)), describe)
