"""The noisy histogram of `locate`, replayed on neighbours."""

import warnings
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations, product
from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np

import dpsubmod as dp
from dpsubmod.apps import methods
from dpsubmod.privacy.choices import RandomChoices
from dpsubmod.privacy.guarantee import Guarantee
from dpsubmod.runs.gate.histogram import noisy_histogram
from dpsubmod.scores.units import UNIT
from dpsubmod_verify.claims.entry import Check, Claim, Evidence

Rows = Sequence[tuple[str, float, float]]

_EPSILON = 0.5
_SITES = dict(zip(("lat", "lon"), np.mgrid[50:50.04:5j, 8:8.04:5j].reshape(2, -1), strict=True))
_CROWD: Rows = [("a", 50.0, 8.0), ("a", 50.02, 8.03), ("b", 50.04, 8.04)]
# At a site, at another, at the edge of their reach, out of it, and with many rows in several cells.
_NEWCOMERS: Sequence[Rows] = [
    [("z", 50.0, 8.0)],
    [("z", 50.04, 8.0)],
    [("z", 49.98, 8.0)],
    [("z", -30.0, 100.0)],
    [("z", 50 + k / 200, 8.02) for k in range(7)],
]


class _Replay(NamedTuple):
    """A run's output, and for each release its exact totals and the scale of their noise, in whole units."""

    output: dict[str, Any]
    releases: list[tuple[list[int], Fraction]]


def _replay(rows: Rows, noisy_count: float, **settings: Any) -> _Replay:
    """`locate`, made to see the same noisy numbers whatever the rows are."""
    releases = []

    def forced(cells: Any, size: int, **rest: Any) -> tuple[Any, Guarantee]:
        with patch.object(RandomChoices, "discrete_laplace", return_value=0) as noise:
            totals, guarantee = noisy_histogram(cells, size, **rest)
        (scale,) = {call.args[0] for call in noise.call_args_list}
        assert noise.call_count == size
        releases.append(([round(total * UNIT) for total in totals], scale))
        return noisy_count / size + 3.0 * np.sin(np.arange(size)), guarantee

    points = dict(zip(("user", "lat", "lon"), zip(*rows, strict=True), strict=True))
    with patch.object(methods, "noisy_histogram", forced), warnings.catch_warnings(action="ignore"):
        result = dp.locate(points, _SITES, rank=2, scale="3km", epsilon=_EPSILON, **settings)
    return _Replay(result.to_json(), releases)


def _loss(first: _Replay, second: _Replay) -> Fraction | float:
    """The largest log-ratio of the chances of any noisy numbers. It is infinite if anything else differs."""
    if first.output != second.output or first.output["guarantee"]["epsilon"] != _EPSILON:
        return float("inf")
    loss = Fraction(0)
    for (ours, scale), (theirs, same) in zip(first.releases, second.releases, strict=True):
        assert scale == same
        loss += sum(abs(a - b) for a, b in zip(ours, theirs, strict=True)) / scale
    return loss


def _losses(**settings: Any) -> Iterator[Fraction | float]:
    for count, neighbours in product((-40, 300), ("add-remove", "replace")):
        alone, *joined = (
            _replay([*_CROWD, *her], count, neighbours=neighbours, **settings) for her in ([], *_NEWCOMERS)
        )
        pairs = combinations(joined, 2) if neighbours == "replace" else product([alone], joined)
        yield from (_loss(*pair) for pair in pairs)


def _checks(deep: bool) -> Iterator[Check]:
    losses = [*_losses(), *(_losses(algorithm="histogram", open="7") if deep else ())]
    scope = (
        f"{len(losses)} pairs of neighbours through locate on 25 sites, at two values of the noisy count: "
        "a person with one row or many, in reach or not, added or replaced"
    )
    yield Check(
        name="the largest loss",
        evidence=Evidence.EXHAUSTIVE,
        scope=scope,
        holds=max(losses) <= _EPSILON,
        slack=f"the largest loss is {float(max(losses)) / _EPSILON:.4f} of ε",
        twin="an ε that is 1% lower, as if part of the count were free",
        twin_rejected=max(losses) > 0.99 * _EPSILON,
    )


CLAIM = Claim(
    id="noisy-histogram",
    statement="The noisy histogram of locate is ε-differentially private, with its noisy count of people: "
    "the points reach the result only through whole numbers with discrete Laplace noise.",
    source="beyond the paper",
    functions=["dpsubmod.apps.methods.choose_sites", "dpsubmod.runs.gate.histogram.noisy_histogram"],
    chapter="experiments/beyond-figure-1",
    checks=_checks,
)
