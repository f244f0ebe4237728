"""Line 15: rounding keeps every marginal, and on average loses no value."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import combinations, combinations_with_replacement, product
from typing import Any, TypeAlias, cast

from dpsubmod import GraphicMatroid, LinearMatroid, Matroid, PartitionMatroid, UniformMatroid
from dpsubmod.algorithms.dummies import MatroidWithDummies
from dpsubmod.algorithms.swap_rounding import swap_rounding
from dpsubmod.algorithms.thinning import thin
from dpsubmod.elements import Element, Subset
from dpsubmod.privacy.choices import Choices
from dpsubmod.runs.gains import exact_extension
from dpsubmod_verify.claims.entry import Check, Claim, Evidence
from dpsubmod_verify.evidence.symbolic.linear_forms import AnySubmodular
from dpsubmod_verify.evidence.symbolic.worst_case import bases_of
from dpsubmod_verify.evidence.utility.grid_proxy import levels_of
from dpsubmod_verify.evidence.utility.instances import DOUBLED_SIDE, Example, spoiler, trap
from dpsubmod_verify.evidence.utility.rounding_laws import Bases, Findings, examine, rational_law
from dpsubmod_verify.law import Law, body_of, law_of

_Rounding: TypeAlias = Callable[[Bases, Matroid, Choices], Subset]
_ROUNDING_ERROR = 1e-9


def _point(bases: Bases, matroid: Matroid, *, measured: bool) -> dict[Element, Fraction]:
    times, levels = Counter(u for base in bases for u in base), levels_of(len(bases), measured=measured)
    return {u: levels[times[u]] for u in matroid.elements}


def _swap_then_thin(bases: Bases, matroid: Matroid, choices: Choices) -> Subset:
    return thin(swap_rounding(bases, matroid, choices), bases, _point(bases, matroid, measured=True), choices)


class _Biased:
    """Passes every choice on, but makes each coin 1% less likely to come up heads."""

    def __init__(self, choices: Choices) -> None:
        self._choices = choices

    def coin(self, p: Fraction) -> bool:
        return self._choices.coin(p * Fraction(99, 100))

    def __getattr__(self, name: str) -> Any:
        return getattr(self._choices, name)


def _with_biased_coins(bases: Bases, matroid: Matroid, choices: Choices) -> Subset:
    return swap_rounding(bases, matroid, cast(Choices, _Biased(choices)))


def _one_whole_base(bases: Bases, _matroid: Matroid, choices: Choices) -> Subset:
    return next(frozenset(B) for k, B in enumerate(bases) if choices.coin(Fraction(1, len(bases) - k)))


def _each_element_alone(bases: Bases, matroid: Matroid, choices: Choices) -> Subset:
    return frozenset(u for u, p in _point(bases, matroid, measured=False).items() if choices.coin(p))


def _findings(rounding: _Rounding, real: Matroid, T: int, *, measured: bool = False) -> Iterator[Findings]:
    """For each list of T bases. Algorithm 2's hold dummies, and are taken in one order only."""
    matroid = MatroidWithDummies(real) if measured else real
    bases = [[u for u in matroid.elements if u in base] for base in bases_of(matroid)]
    f, elements = AnySubmodular(real.elements, monotone=False), frozenset(real.elements)

    def real_part(chosen: Bases, choices: Choices) -> Subset:
        return rounding(chosen, matroid, choices) & elements

    for chosen in combinations_with_replacement(bases, T) if measured else product(bases, repeat=T):
        y = _point(chosen, matroid, measured=measured)
        yield examine(rational_law(partial(real_part, chosen)), y, real, f)


def _scope(cases: Sequence[tuple[Matroid, int]]) -> str:
    return (
        f"all non-negative submodular functions and up to {max(T for _, T in cases)} bases, in {len(cases)} "
        f"matroids with up to {max(len(m.elements) for m, _ in cases)} elements, graphic ones among them; "
        "probabilities are exact fractions"
    )


def swap_rounding_is_lossless(deep: bool = False) -> Check:
    """Independence, marginals and value, with a twin that fails each."""
    cases: list[tuple[Matroid, int]] = [
        (UniformMatroid(4, 2), 3),
        (PartitionMatroid(["ab", "cde"], [1, 1]), 2),
        (DOUBLED_SIDE, 4 if deep else 3),
        (GraphicMatroid(combinations(range(4), 2)), 3 if deep else 2),
        *([(LinearMatroid([(1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 1, 0), (1, 1, 1)]), 3)] if deep else []),
    ]
    found = [all(findings) for matroid, T in cases for findings in _findings(swap_rounding, matroid, T)]
    return Check(
        name="swap rounding",
        evidence=Evidence.SOLVER,
        scope=_scope(cases),
        holds=all(found),
        slack=f"{sum(found):,} of {len(found):,} lists of bases; a modular f gives equality",
        twin="coins biased by 1% (wrong marginals), one whole base (loses value), "
        "a coin for each element (infeasible)",
        twin_rejected=any(not found.marginals for found in _findings(_with_biased_coins, DOUBLED_SIDE, 2))
        and any(not found.value for found in _findings(_one_whole_base, DOUBLED_SIDE, 2))
        and any(not found.independent for found in _findings(_each_element_alone, DOUBLED_SIDE, 2)),
    )


def thinning_is_lossless(deep: bool = False) -> Check:
    """The same three properties at Algorithm 2's point, which lies below the mean of its bases."""
    cases: list[tuple[Matroid, int]] = [(UniformMatroid(2, 2), 4 if deep else 3), (DOUBLED_SIDE, 2 + deep)]
    found = [all(each) for m, T in cases for each in _findings(_swap_then_thin, m, T, measured=True)]
    unthinned = list(_findings(swap_rounding, UniformMatroid(2, 2), 2, measured=True))
    return Check(
        name="after thinning",
        evidence=Evidence.SOLVER,
        scope=_scope(cases),
        holds=all(found),
        slack=f"{sum(found):,} of {len(found):,} lists of bases with dummies",
        twin="no thinning",
        twin_rejected=any(not each.marginals for each in unthinned)
        and any(not each.value for each in unthinned),
    )


def whole_runs() -> Check:
    """The two bodies call the rounding rightly: their sets have the marginals and the value of their y."""
    runs = [("continuous-greedy", trap(90, 10)), ("measured-greedy", spoiler(40))]

    def law(algorithm: str, example: Example, coins: Callable[[Choices], Any] = lambda fair: fair) -> Law:
        F = exact_extension(example.objective)
        body = body_of(algorithm, F, example.matroid, epsilon0=0.1, rounds=2)
        return law_of(lambda choices: body(coins(choices)), F)

    def gap(own: Law) -> float:
        return max(abs(own.marginals[u] - height) for u, height in own.expected_point.items())

    laws = [law(*run) for run in runs]
    surplus = min(
        own.expectation(example.objective) - own.expected_extension
        for (_, example), own in zip(runs, laws, strict=True)
    )
    worst = max(map(gap, laws))
    return Check(
        name="whole runs",
        evidence=Evidence.EXHAUSTIVE,
        scope="every path of Algorithm 1 on the trap and of Algorithm 2 on the spoiler, at T = 2",
        holds=worst <= _ROUNDING_ERROR and surplus >= -_ROUNDING_ERROR,
        slack=f"the marginals are within {worst:.1g} of E y",
        twin="coins biased by 1%, in each algorithm",
        twin_rejected=all(gap(law(*run, _Biased)) > _ROUNDING_ERROR for run in runs),
        data={"marginals": [own.marginals for own in laws], "least_surplus": surplus},
    )


def _checks(deep: bool) -> Iterator[Check]:
    yield swap_rounding_is_lossless(deep)
    yield thinning_is_lossless(deep)
    yield whole_runs()


CLAIM = Claim(
    id="swap-rounding",
    statement="Swap rounding returns an independent set S with P(u ∈ S) = y_u and E f(S) ≥ F(y), for every "
    "submodular f. With thinning, the same holds at Algorithm 2's y.",
    source="line 15 of Algorithms 1 and 2",
    functions=("dpsubmod.algorithms.swap_rounding.swap_rounding", "dpsubmod.algorithms.thinning.thin"),
    chapter="foundations/rounding",
    checks=_checks,
)
