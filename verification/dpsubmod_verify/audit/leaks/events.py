"""A set of outcomes that can be tested, said in words, and saved."""

import json
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dpsubmod.files.strict_json import as_list, as_names, as_number, as_record, wrong
from dpsubmod.validation import one_of
from dpsubmod_verify.audit.leaks.measures import (
    ABSENT,
    OF_NAMES,
    OF_NUMBERS,
    OF_TEXT,
    SELECTED,
    Measure,
    Outcomes,
    Path,
)
from dpsubmod_verify.audit.protocol.messages import Json

_SUBJECTS = {
    "number": "{}",
    "fraction": "the fractional part of {}",
    "parity": "{} modulo 2",
    "length": "the length of {}",
    "sum": "the sum of the numbers in {}",
    "spread": "the largest number in {} minus the smallest",
    "text": "{}",
    "set": "{}, as a set,",
}
_DEEPEST_PATH, _MOST_SHOWN = 100, 24


class Condition(NamedTuple):
    """A number is "at-most" or "above" `value`, or a text is "in" or "not-in" the texts in `value`."""

    measure: Measure
    relation: str
    value: Any

    def holds(self, outcomes: Outcomes) -> NDArray[np.bool_]:
        if self.measure.kind in OF_TEXT:
            inside = np.array([text in self.value for text in outcomes.texts(self.measure)])
            return inside if self.relation == "in" else ~inside
        column = outcomes.column(self.measure)
        return np.asarray(column <= self.value if self.relation == "at-most" else column > self.value)

    def __str__(self) -> str:
        kind, place = self.measure.kind, _place(self.measure.path)
        low = self.relation in ("at-most", "in")
        if kind in OF_NAMES:
            return _of_names(kind, self.measure.names, place, low, int(self.value))
        if kind == "last-bit":
            return f"{place} is {'not ' * low}a whole multiple of 2^{int(self.value) + 1}"
        subject = _SUBJECTS.get(kind, "{} minus {}").format(place, _place(self.measure.other))
        if kind in OF_NUMBERS:
            return f"{subject} is {'at most' if low else 'above'} {str(self.value).removesuffix('.0')}"
        if self.measure.path == ("failure",):
            return "the program replies" if low == (ABSENT in self.value) else "the program fails or refuses"
        options = self.value[0] if len(self.value) == 1 else "one of " + "; ".join(self.value[:_MOST_SHOWN])
        options += f"; and {len(self.value) - _MOST_SHOWN:,} more" * (len(self.value) > _MOST_SHOWN)
        return f"{subject} is {'' if low else 'not '}{options}"


class Event(NamedTuple):
    """The outcomes that meet "all" of the conditions, or "any"."""

    conditions: tuple[Condition, ...]
    needs: str = "all"

    @property
    def of_requests(self) -> bool:
        """Whether it concerns something that happens once a request, however many runs that asks for."""
        paths = (path for c in self.conditions for path in (c.measure.path, c.measure.other))
        return any(path and path[0] != "run" for path in paths)

    def holds(self, texts: Sequence[str], elements: Sequence[str]) -> NDArray[np.bool_]:
        row: dict[str, int] = {}
        rows = [row.setdefault(text, len(row)) for text in texts]
        outcomes = Outcomes(list(row), elements)
        met = np.array([condition.holds(outcomes) for condition in self.conditions])
        return np.asarray(met.all(axis=0) if self.needs == "all" else met.any(axis=0))[rows]

    def __str__(self) -> str:
        return (", and " if self.needs == "all" else ", or ").join(map(str, self.conditions))

    def to_json(self) -> Json:
        conditions = [
            {"measure": m.kind, "path": m.path, "names": m.names, "other": m.other, "is": is_, "value": value}
            for m, is_, value in self.conditions
        ]
        return {"needs": self.needs, "conditions": json.loads(json.dumps(conditions))}


def parse_event(value: object, elements: Sequence[str]) -> Event:
    """The inverse of `Event.to_json`. Raises `InputError` for anything else."""
    fields = as_record(value, "event", ("needs", "conditions"))
    if not (conditions := as_list(fields["conditions"], "event.conditions")):
        raise wrong(conditions, "event.conditions", "a list of at least one")
    needs = one_of(fields["needs"], "event.needs", ("all", "any"))
    return Event(tuple(_parse_condition(condition, elements) for condition in conditions), needs)


def _parse_condition(value: object, elements: Sequence[str]) -> Condition:
    fields = as_record(value, "a condition", ("measure", "path", "names", "other", "is", "value"))
    kind = one_of(fields["measure"], "a condition's measure", OF_NAMES + OF_NUMBERS + OF_TEXT)
    names = [one_of(u, "each name in a condition", elements) for u in as_list(fields["names"], "names")]
    other = _parse_path(fields["other"]) if kind == "difference" else ()
    measure = Measure(kind, _parse_path(fields["path"]), tuple(names), other)
    if kind in OF_TEXT:
        texts = tuple(as_names(fields["value"], "the value of a condition on text"))
        return Condition(measure, one_of(fields["is"], '"is"', ("in", "not-in")), texts)
    number = as_number(fields["value"], "the value of a condition on a number")
    return Condition(measure, one_of(fields["is"], '"is"', ("at-most", "above")), number)


def _parse_path(value: object) -> Path:
    steps = as_list(value, "a path")
    plain = all(step is None or type(step) in (str, int) for step in steps)
    if not (plain and 0 < len(steps) <= _DEEPEST_PATH and steps[0] in ("run", "reply", "failure")):
        raise wrong(value, "a path", 'keys and indices that start with "run", "reply" or "failure"')
    return tuple(steps)


def _place(path: Path) -> str:
    words = "the reply" if path[:1] == ("reply",) else "the run"
    for step in path[1:]:
        if step is None:
            words = f"the numbers in {words}"
        elif isinstance(step, int):
            words = f"{'the last entry' if step == -1 else f'entry {step + 1}'} of {words}"
        else:
            words = json.dumps(step, ensure_ascii=False) + ("" if words == "the run" else f" of {words}")
    return words


def _of_names(kind: str, names: Sequence[str], place: str, at_most: bool, k: int) -> str:
    listed = ", ".join(names)
    if kind == "count" and k:
        limit = f"at most {k}" if at_most else f"at least {k + 1}"
        if place == _place(SELECTED) and len(names) > 1:
            return f"{place} holds {limit} of {listed}"
        return f"{place} names {' or '.join(names)} {limit} times".replace(" 1 times", " once")
    if kind == "count":
        where, there = f"in {place}", not at_most
    else:
        where, there = f"among the {kind} {k} in {place}" if k > 1 else f"{kind} in {place}", at_most
    if len(names) == 1:
        return f"{listed} is {'' if there else 'not '}{where}"
    return f"{'one' if there else 'none'} of {listed} is {where}"
