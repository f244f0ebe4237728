"""The evidence for a leak: in words, as a JSON object that can be saved, and read back."""

import json
import math
from collections.abc import Iterator
from dataclasses import asdict, dataclass, fields

from dpsubmod.files.objective_json import AGENT_FIELD
from dpsubmod.files.strict_json import as_object, as_record, as_whole, wrong
from dpsubmod.validation import whole_number
from dpsubmod_verify.audit.leaks.events import Event, parse_event
from dpsubmod_verify.audit.leaks.pairs import Case, Claim, Pair, checked_pair
from dpsubmod_verify.audit.leaks.trial import Trial
from dpsubmod_verify.audit.protocol.messages import Json

FORMAT = "dpsubmod-leak/1"
_CLAIM = [field.name for field in fields(Claim)]
# These record what was seen. A replay reads none of them.
_RECORD = ("words", "likely_hits", "unlikely_hits", "epsilon_at_least", "confidence", "chances")
_MOST_ROWS_SHOWN = 20


@dataclass(frozen=True, kw_only=True)
class LeakWitness:
    """Two neighbours, and an event that is too much likelier on one than on the other.

    Attributes:
        likely: An instance, and `unlikely` its neighbour.
        rounds: The requests' T.
        event: What to look for in a run. `str(event)` says it in words.
        runs: The fresh runs on each side. The event happened in `likely_hits` and `unlikely_hits` of them.
        chances: If the laws were worked out exactly, the event's two probabilities, in place of the hits.
        epsilon_at_least: A lower bound on the program's true ε at the claimed δ.
        confidence: The probability with which that bound holds, all the search allowed for.
    """

    claim: Claim
    likely: Json
    unlikely: Json
    rounds: int
    event: Event
    runs: int
    likely_hits: int | None = None
    unlikely_hits: int | None = None
    chances: tuple[float, float] | None = None
    epsilon_at_least: float
    confidence: float

    @classmethod
    def of(cls, trial: Trial, alpha: float) -> "LeakWitness":
        return cls(
            claim=trial.claim,
            likely=trial.pair.first.instance,
            unlikely=trial.pair.second.instance,
            rounds=trial.pair.first.rounds,
            event=trial.event,
            runs=trial.tally.runs,
            likely_hits=trial.tally.hits[0],
            unlikely_hits=trial.tally.hits[1],
            epsilon_at_least=trial.epsilon_at_least,
            confidence=1 - alpha,
        )

    def to_json(self) -> Json:
        """The object that is saved, and that `replay_leak` takes."""
        own = {field.name: getattr(self, field.name) for field in fields(self) if field.name != "claim"}
        own = {name: value for name, value in own.items() if value is not None}
        words = {"event": self.event.to_json(), "words": str(self.event)}
        return {"format": FORMAT, **asdict(self.claim), **own, **words}

    def __str__(self) -> str:
        return "\n".join(self.text())

    def text(self) -> Iterator[str]:
        """The witness in words, a line at a time."""
        matroid, objective = dict(self.likely["matroid"]), self.likely["objective"]["type"]
        parts = [matroid.pop("type"), *(f"{key} {_brief(value)}" for key, value in matroid.items())]
        yield f"  elements  {', '.join(self.likely['elements'])}"
        yield f"  matroid   {', '.join(parts)}"
        yield f"  rounds    {self.rounds}"
        yield from self._people(objective)
        yield f"  event     {self.event}"
        for side, hits in (("D ", self.likely_hits), ("D′", self.unlikely_hits)):
            if hits is not None:
                yield f"  on {side}     {hits / self.runs:6.1%}  ({hits:,} of {self.runs:,} fresh runs)"
        for side, chance in zip(("D ", "D′"), self.chances or (), strict=False):
            yield f"  on {side}     probability {chance:.6g}"

    def conclusion(self) -> str:
        shown = rounded_down(self.epsilon_at_least, self.claim.epsilon, 4 if self.chances else 2)
        how = "With no sampling" if self.chances else f"With confidence {self.confidence:.12g}"
        return f"{how}, this shows that the true ε is at least {shown}."

    def _people(self, objective: str) -> Iterator[str]:
        first, second = (Case(json.dumps(instance), 1).people for instance in (self.likely, self.unlikely))
        kinds = list(first | second)
        shown = [kind for k, kind in enumerate(kinds) if k < _MOST_ROWS_SHOWN or first[kind] != second[kind]]
        width = max(len("in D′"), *(len(f"{count:,}") for count in (first | second).values()))
        yield f"  people    {'in D':>{width}}  {'in D′':>{width}}  {AGENT_FIELD[objective]}"
        for kind in shown:
            yield f"            {first[kind]:>{width},}  {second[kind]:>{width},}  {_brief(json.loads(kind))}"
        if more := len(kinds) - len(shown):
            yield f"            and {more:,} more kinds, alike in both"
        if (rows := len(self.likely["objective"]["agents"])) > len(first):
            yield f"            (D lists its people in {rows:,} rows)"


def rounded_down(epsilon: float, claimed: float, digits: int = 2) -> str:
    """A lower bound, with digits enough to show that it is above the claim if it is."""
    while (shown := math.floor(epsilon * 10**digits) / 10**digits) <= claimed < epsilon and digits < 15:
        digits += 1
    return f"{shown:.{digits}f}"


def parse_witness(value: object) -> tuple[Claim, Pair, Event, int]:
    """What a replay needs of `LeakWitness.to_json`, its runs last. Raises `InputError` for anything else."""
    if (version := as_object(value, "a saved leak").get("format")) != FORMAT:
        raise wrong(version, "the format of a saved leak", repr(FORMAT))
    required = ("format", *_CLAIM, "likely", "unlikely", "rounds", "event", "runs")
    saved = as_record(value, "the leak", required, _RECORD)
    claim = Claim(**{name: saved[name] for name in _CLAIM})
    rounds, runs = (whole_number(as_whole(saved[key], key), key, least=1) for key in ("rounds", "runs"))
    pair = checked_pair(saved["likely"], saved["unlikely"], claim.neighbours, rounds)
    return claim, pair, parse_event(saved["event"], pair.first.instance["elements"]), runs


def _brief(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)
