"""Every way to call a private function, and small inputs to call it on."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from random import Random
from typing import Any

from scipy.sparse import csr_array

import dpsubmod as dp
from dpsubmod.elements import Subset
from dpsubmod.privacy.accounting import COMPOSITIONS, NEIGHBOURS
from dpsubmod.privacy.subsampling import subsample
from dpsubmod.runs.gains import Gains
from dpsubmod.runs.table import ALGORITHMS, ANALYSES
from dpsubmod.scores.forms import has_closed_form
from dpsubmod_verify.evidence.privacy.public_laws import VECTORS_SEED, PublicLaw, public_law
from dpsubmod_verify.law import ALGORITHMS as WALKED
from dpsubmod_verify.law import body_of, distribution

BOUND, EPSILON, DELTA, SAMPLES, ROUNDS = 4, 0.9, 0.02, 5, 2


@dataclass(frozen=True)
class Call:
    """A private function with its options. The discrete ones have no rounds, and no choice of gains."""

    algorithm: str
    accounting: str
    neighbours: str
    gains: str | None = None
    dummies: bool | None = None
    progress: bool = False
    prior: dp.Objective | None = None

    @property
    def guarantee(self) -> dp.Guarantee:
        """What `calibrate` promises for these options."""
        return dp.calibrate(algorithm=self.algorithm, rank=2, **self._privacy)

    @property
    def _privacy(self) -> dict[str, Any]:
        return {
            "epsilon": EPSILON,
            "delta": DELTA,
            "accounting": self.accounting,
            "neighbours": self.neighbours,
        }

    @property
    def _rounds(self) -> int:
        """Accounting by composition covers one round only."""
        return ROUNDS if self.gains and self.accounting not in COMPOSITIONS else 1

    def _matroid(self, f: dp.Objective) -> dp.Matroid:
        """Two picks in all: one in each of two rounds, or two in one."""
        return dp.UniformMatroid(f.elements, 2 // self._rounds)

    def law(self, f: dp.Objective) -> PublicLaw:
        """The exact law of this call."""
        given = {
            "gains": self.gains,
            "rounds": self._rounds if self.gains else None,
            "samples": SAMPLES if self.gains == "sampled" else None,
            "dummies": self.dummies,
            "progress": (lambda made, picks: None) if self.progress else None,
            "prior": self.prior,
        }
        options = self._privacy | {name: value for name, value in given.items() if value is not None}
        return public_law(lambda: ALGORITHMS[self.algorithm].function(f, self._matroid(f), **options))

    def real_law(self, f: dp.Objective, epsilon0: float) -> Mapping[Any, float]:
        """The law of the bare body on real-valued gains, mixed over the subsample if there is one."""
        p, law = self.guarantee.keep_probability, defaultdict[Any, float](float)
        kept = distribution(lambda choices: subsample(f, p, choices).counts if p < 1 else f.counts)
        gains = Gains("sampled", SAMPLES) if self.gains == "sampled" else Gains("enumerated")
        for counts, share in kept.items():
            G = gains.extension(f.with_counts(counts), Random(VECTORS_SEED))
            body = body_of(
                self.algorithm,
                G,
                self._matroid(f),
                epsilon0=epsilon0,
                rounds=self._rounds,
                dummies=bool(self.dummies),
            )

            def outcome(choices: Any, body: Any = body) -> Any:
                result = dp.Result.of(body(choices))
                return result.picks, result.selected

            for key, chance in distribution(outcome).items():
                law[key] += share * chance
        return law

    def suits(self, f: dp.Objective) -> bool:
        """Whether the function takes this objective."""
        formula = has_closed_form(f)
        return (f.monotone or not self.guarantee.monotone_only) and (formula or self.gains != "closed-form")


def calls() -> Iterator[Call]:
    """Each function with each accounting, kind of neighbours and of gains, and with and without dummies."""
    for algorithm in WALKED:
        continuous = algorithm in ("continuous-greedy", "measured-greedy")
        kinds = ("closed-form", "enumerated", "sampled") if continuous else (None,)
        dummies = (True, False) if algorithm == "measured-greedy" else (None,)
        for accounting, neighbours, gains, dummy in product(
            ANALYSES[algorithm].accountings, NEIGHBOURS, kinds, dummies
        ):
            # The compositions differ only in their ε₀, and private greedy tries each. One round visits only
            # corners, where sampled gains are the enumerated ones.
            repeats = (
                continuous and accounting in COMPOSITIONS and (accounting != "basic" or gains == "sampled")
            )
            if (accounting, neighbours) != ("subsampled", "replace") and not repeats:
                yield Call(algorithm, accounting, neighbours, gains, dummy)


class _Unchecked(dp.Objective):
    """A subclass that trusts its agents, and calls them monotone."""

    monotone = True

    def __init__(self, functions: Sequence[Callable[[Subset], Any]]) -> None:
        super().__init__(2, len(functions), None, BOUND)
        self._functions = functions

    def agent_value(self, agent: int, subset: Subset) -> Any:
        return self._functions[agent](subset)


def _table(*values: Any) -> Callable[[Any], Any]:
    """An agent with these values of {}, {0}, {1} and {0, 1}."""
    return lambda S: values[sum(2**u for u in S)]


def honest_objectives() -> list[dp.Objective]:
    """One of each kind on two elements. The first agent likes element 1, and the other two differ on 0."""
    rows = [[0, BOUND], [BOUND, 1], [0, 3]]
    tables = [_table(0, first, second, max(first, second)) for first, second in rows]
    return [
        dp.FacilityLocation(rows, bound=BOUND),
        dp.FacilityLocation(csr_array([*rows, [BOUND, 0]]), bound=BOUND, people=[0, 1, 2, 1]),
        dp.Coverage([[1], [0], [0, 1]], elements=2, bound=BOUND),
        dp.DirectedCut([[(1, 0, 3)], [(0, 1, BOUND)], [(1, 0, BOUND)]], elements=2, bound=BOUND),
        dp.SetFunctions(tables, elements=2, monotone=True, bound=BOUND),
        dp.SetFunctions(
            [tables[0], _table(1, 4, 0, 2), _table(2, 0, 4, 1)], elements=2, monotone=False, bound=BOUND
        ),
    ]


def lying_objectives() -> list[dp.Objective]:
    """The first agent is honest. The others are out of range, no numbers, not monotone or not submodular."""
    honest, changed = (
        _table(0, 0, BOUND, BOUND),
        dp.FacilityLocation(csr_array([[0, 4.0], [4, 1], [1, 4]]), bound=BOUND),
    )
    changed.values.data[1:] = [5000, -5000, math.nan, math.inf]
    pairs = [
        (_table(0, 5000, 0, 5000), _table(0, -5000, math.inf, 0)),
        (_table(BOUND, 0, BOUND, 0), _table(BOUND, BOUND, 0, BOUND)),
        (_table(math.nan, BOUND, None, "4"), _table(0, 0, 0, 10**400)),
    ]
    return [
        changed,
        _Unchecked([honest, *pairs[0]]),
        *(dp.SetFunctions([honest, *pair], elements=2, monotone=True, bound=BOUND) for pair in pairs[1:]),
    ]
