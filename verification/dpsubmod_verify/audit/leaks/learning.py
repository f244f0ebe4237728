"""From the runs of two neighbours to the event that best tells them apart.

Nothing here is evidence. The scores only say where to spend more runs, so they may be rough.
"""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from dpsubmod_verify.audit.leaks.events import Condition, Event
from dpsubmod_verify.audit.leaks.measures import OF_TEXT, SELECTED, Column, Measure, Outcomes, Path
from dpsubmod_verify.audit.leaks.pairs import Claim, Pair

Counts: TypeAlias = NDArray[np.floating[Any]]

# The best of many events looks better than it is. Each is charged so many standard errors, by the size
# of the family that it comes from. Events about her own elements are few, and are free.
_ANY_CONDITION, _LEARNT_GROUP, _FURTHER_CONDITION = 0.5, 0.8, 0.7
_MOST_CONDITIONS, _MOST_SINGLES, _MOST_TEXTS, _FEWEST_OF_A_TEXT = 4, 8, 48, 3
_QUANTILES = np.array([0.02, 0.05, 0.1, 0.15, *np.arange(0.2, 0.81, 0.1), 0.85, 0.9, 0.95, 0.98])


class Suspect(NamedTuple):
    """An event that seems likelier on the first of a pair, and a score: the higher, the more so."""

    pair: Pair
    event: Event
    score: float


@dataclass(frozen=True)
class Lead:
    """What the runs of a pair suggest.

    Attributes:
        worst: The likeliest leak. Its score is about the standard errors by which it breaks the claim.
        surest: The event with the largest loss that is beyond doubt. Its score is that loss.
    """

    worst: Suspect
    surest: Suspect
    runs: tuple[int, ...]


def excess(a: Counts, b: Counts, runs: Sequence[float], ratio: float, delta: float) -> Counts:
    """By how many standard errors a/runs[0] is above ratio · b/runs[1] + delta, were the two equal."""
    m, n = runs
    q = np.clip((a + b - delta * m) / (ratio * m + n), 0, (1 - delta) / ratio)
    p = ratio * q + delta
    variance = p * (1 - p) / m + ratio**2 * q * (1 - q) / n + 0.1 / (m * n)
    return np.asarray((a / m - ratio * b / n - delta) / np.sqrt(variance))


def learn(pair: Pair, samples: Sequence[Sequence[str]], claim: Claim) -> Lead | None:
    """None if the outcomes do not vary at all."""
    table = _Table(pair, samples, claim, ())
    if not table.conditions:
        return None
    sides = [(pair, table.weights), (pair.reversed(), table.weights[::-1])]
    return Lead(
        max((table.worst(*side) for side in sides), key=lambda suspect: suspect.score),
        max((table.surest(*side) for side in sides), key=lambda suspect: suspect.score),
        tuple(map(len, samples)),
    )


def differences(pair: Pair, samples: Sequence[Sequence[str]], claim: Claim) -> dict[Path, float]:
    """For each key of the outcomes, by about how many standard errors it tells two inputs apart."""
    return _Table(pair, samples, claim, [("run",)]).differences() if all(samples) else {}


class _Table:
    """Conditions × distinct outcomes, with how often each side had each outcome."""

    def __init__(
        self, pair: Pair, samples: Sequence[Sequence[str]], claim: Claim, ignored: Collection[Path]
    ) -> None:
        tallies = [Counter(sample) for sample in samples]
        texts = list(tallies[0] | tallies[1])
        self._claim, self._elements = claim, pair.first.instance["elements"]
        self._outcomes = Outcomes(texts, self._elements)
        self.weights = np.array([[tally[text] for text in texts] for tally in tallies], np.float32)
        self._shares = self.weights / self.weights.sum(axis=1, keepdims=True)
        self.conditions: list[tuple[Measure, str, Any]] = []
        self._rows: list[NDArray[np.bool_]] = []
        self._charges: list[float] = []
        groups, seen = self._groups(pair), set()
        for measure in self._outcomes.measures(list(groups), claim.unordered):
            if measure.path[:2] in ignored or measure.other[:2] in ignored or measure.path == ("reply",):
                continue
            if measure.kind in OF_TEXT:
                self._add_texts(measure)
            elif (key := (column := self._outcomes.column(measure)).tobytes()) not in seen:
                seen.add(key)
                # Where two events tie, the one about membership is the easier to read.
                charge = groups.get(measure.names, _ANY_CONDITION) + 0.1 * (measure.kind != "count")
                self._add_cuts(measure, column, charge)
        if self.conditions:
            self._met = np.concatenate(self._rows).astype(np.float32)
            self._charge = np.array(self._charges)

    def _groups(self, pair: Pair) -> dict[tuple[str, ...], float]:
        """The sets of elements to look for, each with its charge."""
        hers, his, theirs = pair.groups()
        groups = dict.fromkeys([hers, his, tuple(u for u in hers if u not in his)], 0.0)
        names = self._outcomes.names(SELECTED)
        shift = np.repeat(self._shares[0] - self._shares[1], names.shape[1])
        shifts = np.bincount(names.ravel() + 1, shift, len(self._elements) + 1)[1:]
        singles = [
            (self._elements[u],) for u in sorted(np.argsort(-abs(shifts), kind="stable")[:_MOST_SINGLES])
        ]
        for group in [tuple(u for u in his if u not in hers), theirs, *singles]:
            groups.setdefault(group, _ANY_CONDITION)
        order = np.argsort(shifts, kind="stable")
        for size in (2, 4, 8):
            for end in (order[:size], order[-size:]) if 2 * size <= len(order) else ():
                groups.setdefault(tuple(self._elements[u] for u in sorted(end)), _LEARNT_GROUP)
        groups.pop((), None)
        return groups

    def _add_cuts(self, measure: Measure, column: Column, charge: float) -> None:
        values = np.unique(column[~np.isnan(column)])
        cuts = np.arange(len(values) - 1)
        if len(cuts) > 2 * len(_QUANTILES):
            known = ~np.isnan(column)
            order = np.argsort(column[known])
            mass = np.cumsum(self._shares.sum(axis=0)[known][order])
            marks = list(column[known][order][np.searchsorted(mass, _QUANTILES * mass[-1])])
            # Where one side's values end, the other's may go on.
            for side in (column[known & (weights > 0)] for weights in self.weights):
                marks += [side.max(), np.nextafter(side.min(), -np.inf)] if len(side) else []
            cuts = np.intersect1d(np.searchsorted(values, marks, side="right") - 1, cuts)
        cuts = cuts[np.isfinite(values[cuts])]
        if len(cuts):
            lows = values[cuts, np.newaxis]
            gaps = list(zip(values[cuts].tolist(), values[cuts + 1].tolist(), strict=True))
            self._add(measure, "at-most", gaps, column <= lows, [charge] * len(gaps))
            self._add(measure, "above", gaps, column > lows, [charge] * len(gaps))

    def _add_texts(self, measure: Measure) -> None:
        """Each common text, and the sets of them that have the highest likelihood ratios."""
        label: dict[str, int] = {}
        labels = np.array([label.setdefault(text, len(label)) for text in self._outcomes.texts(measure)])
        a, b = (np.bincount(labels, weights, len(label)) for weights in self.weights)
        common = np.argsort(-a - b, kind="stable")[:_MOST_TEXTS]
        common = common[(a + b)[common] >= _FEWEST_OF_A_TEXT]
        if len(label) < 2 or not len(common):
            return
        order = common[np.argsort((a[common] + 0.5) / (b[common] + 0.5), kind="stable")].tolist()
        sets = [[k] for k in order]
        sets += [end for size in range(2, len(order)) for end in (order[:size], order[-size:])] + [order]
        inside = np.zeros((len(sets), len(label)), bool)
        for row, members in zip(inside, sets, strict=True):
            row[members] = True
        texts = list(label)
        values = [tuple(texts[k] for k in members) for members in sets]
        several = 0.3 * math.sqrt(len(order)) + 0.4
        charges = [_ANY_CONDITION + 0.2 + (several + 0.01 * len(s)) * (len(s) > 1) for s in sets]
        if measure.path == ("failure",):
            charges = [0.0] * len(sets)
        self._add(measure, "in", values, inside[:, labels], charges)
        self._add(measure, "not-in", values, ~inside[:, labels], charges)

    def _add(
        self,
        measure: Measure,
        relation: str,
        values: list[Any],
        rows: NDArray[np.bool_],
        charges: list[float],
    ) -> None:
        self.conditions += [(measure, relation, value) for value in values]
        self._rows.append(rows)
        self._charges += charges

    def worst(self, pair: Pair, weights: Counts) -> Suspect:
        runs, counts = weights.sum(axis=1).tolist(), weights @ self._met.T
        scores = self._scores(counts, runs, self._charge)
        # A conjunction is often best begun with the condition that differs most, though it is no leak alone.
        apart = excess(counts[0], counts[1], runs, 1, 0) - 2 * self._charge
        starts = {int(scores.argmax()), int(apart.argmax())}
        found = [(float(scores.max()), [int(scores.argmax())], "all")]
        for start in sorted(starts):
            for needs in ("all", "any"):
                found += self._extended(start, needs, weights, counts)
        score, rows, needs = max(found, key=lambda candidate: candidate[0])
        return Suspect(pair, self._event(rows, needs), score)

    def _extended(
        self, start: int, needs: str, weights: Counts, counts: Counts
    ) -> Iterator[tuple[float, list[int], str]]:
        """Add the best further condition, again and again, for as long as that nearly pays."""
        runs, rows, met, charge = weights.sum(axis=1).tolist(), [start], self._met[start], self._charge[start]
        last = -math.inf
        while len(rows) < _MOST_CONDITIONS:
            both = (weights * met) @ self._met.T
            joint = both if needs == "all" else counts + (weights @ met)[:, np.newaxis] - both
            charges = charge + _FURTHER_CONDITION + self._charge / 2
            scores = self._scores(joint, runs, charges)
            if scores[row := int(scores.argmax())] <= last:
                return
            met = met * self._met[row] if needs == "all" else np.maximum(met, self._met[row])
            rows, charge, last = [*rows, row], charges[row], float(scores[row])
            yield last, rows, needs

    def _scores(self, counts: Counts, runs: Sequence[float], charges: Counts) -> Counts:
        """A rare event can seem to break the claim by luck, so the two sides must also clearly differ."""
        a, b = counts.astype(float)
        breach = excess(a, b, runs, self._claim.ratio, self._claim.delta) - charges
        return np.minimum(breach, excess(a, b, runs, 1, 0) - 1.5 - 2 * charges)

    def differences(self) -> dict[Path, float]:
        found: dict[Path, float] = {}
        if self.conditions:
            a, b = (self.weights @ self._met.T).astype(float)
            scores = abs(excess(a, b, self.weights.sum(axis=1).tolist(), 1, 0)) - self._charge
            for (measure, _, _), score in zip(self.conditions, scores.tolist(), strict=True):
                found[measure.path[:2]] = max(score, found.get(measure.path[:2], score))
        return found

    def surest(self, pair: Pair, weights: Counts) -> Suspect:
        (m, n), (a, b) = weights.sum(axis=1).tolist(), (weights @ self._met.T).astype(float)
        z = 2.5 + self._charge
        low = (a - z * np.sqrt(a * (1 - a / (m + 1)))) / m - self._claim.delta
        high = (b + z * np.sqrt(b * (1 - b / (n + 1))) + z**2 / 2) / n
        losses = np.log(np.maximum(low, 1e-9) / high)
        return Suspect(pair, self._event([int(losses.argmax())], "all"), float(losses.max()))

    def _event(self, rows: Sequence[int], needs: str) -> Event:
        conditions = (self.conditions[row] for row in rows)
        return Event(
            tuple(
                Condition(measure, is_, tuple(sorted(value)) if measure.kind in OF_TEXT else _cut(*value))
                for measure, is_, value in conditions
            ),
            needs,
        )


def _cut(low: float, high: float) -> float:
    """A number in [low, high) that is short to write."""
    if low.is_integer():
        return low
    middle = low if math.isinf(high) else (low + high) / 2
    return next((x + 0.0 for digits in range(17) if low <= (x := round(middle, digits)) < high), low)
