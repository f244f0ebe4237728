"""A reply, checked for form and turned into arrays."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from dpsubmod.validation import show
from dpsubmod_verify.audit.conformance.probes.probe import Probe
from dpsubmod_verify.audit.protocol.asking import Asker, Unanswered
from dpsubmod_verify.audit.protocol.messages import LISTS, Json, ProgramError, Reply


@dataclass(frozen=True)
class Answers:
    """The runs of one probe, in the order in which they came.

    Attributes:
        selected: Runs × elements; True where the element is in the set.
        picks: Runs × rT positions of elements, with n for a dummy; None unless every run has them.
        misshapen: Picks that are not T rounds of r, if there were any.
    """

    selected: NDArray[np.bool_]
    picks: NDArray[np.int8] | None
    misshapen: str | None = None


def ask_all(ask: Asker, probes: Sequence[Probe]) -> tuple[dict[Probe, Answers], dict[Probe, Unanswered]]:
    """The probes that were answered, and those that were not."""
    outcomes = dict(zip(probes, ask(probes, read_runs), strict=True))
    return (
        {probe: _join(parts) for probe, parts in outcomes.items() if isinstance(parts, list)},
        {probe: why for probe, why in outcomes.items() if isinstance(why, Unanswered)},
    )


def _join(parts: Sequence[Answers]) -> Answers:
    """The answers to several requests as one."""
    picks = [part.picks for part in parts if part.picks is not None]
    return Answers(
        np.concatenate([part.selected for part in parts]),
        np.concatenate(picks) if len(picks) == len(parts) else None,
        next((part.misshapen for part in parts if part.misshapen), None),
    )


def read_runs(reply: Reply, probe: Probe) -> Answers:
    """The runs of one reply. Raises `ProgramError` if they do not speak of the probe's elements."""
    reader = _RunReader(probe)
    for run in reply.runs:
        reader.read(run)
    picks = np.array(reader.picks, np.int8) if reader.picks and not reader.misshapen else None
    if picks is not None and len(picks) < len(reply.runs):
        raise ProgramError('gave "picks" for some runs of a reply and not for others')
    bits = 1 << np.arange(len(probe.names))
    return Answers(np.array(reader.masks)[:, np.newaxis] & bits > 0, picks, reader.misshapen)


class _RunReader:
    """Collects runs. If the algorithm can have dummies, any pick that is not an element is a dummy."""

    def __init__(self, probe: Probe) -> None:
        self._position = {name: u for u, name in enumerate(probe.names)}
        self._dummy = len(self._position)
        self._has_dummies = not probe.monotone
        self._repeats = probe.subsampled
        self._rank, self._rounds = probe.rank, probe.rounds
        self.masks: list[int] = []
        self.picks: list[list[int]] = []
        self.misshapen: str | None = None

    def read(self, run: Json) -> None:
        picks, dummies = self._read_picks(run.get("picks"))
        mask = 0
        for name in run["selected"]:
            if (u := self._position.get(name) if isinstance(name, str) else None) is None:
                if not self._has_dummies or not (name is None or show(name) in dummies):
                    raise self._unknown(name, '"selected"')
            elif mask >> u & 1:
                raise ProgramError(f'replied with {show(name)} twice in one "selected"')
            elif dummies and u not in picks:
                raise ProgramError(
                    f"selected {show(name)} after the picks {show(run['picks'])}, which do not name it; "
                    "a pick that is not the name of an element is read as a dummy"
                )
            else:
                mask |= 1 << u
        self.masks.append(mask)

    def _read_picks(self, rounds: object) -> tuple[list[int], list[str]]:
        """The picks as positions, and the program's own names for the dummies among them."""
        if rounds is None:
            return [], []
        if not isinstance(rounds, LISTS):
            raise ProgramError(f'replied with {show(rounds)} as "picks", not a list of rounds')
        if not any(isinstance(base, LISTS) for base in rounds):
            rounds = [rounds]  # a lone round needs no list around it
        picks: list[int] = []
        dummies, well_shaped = [], len(rounds) == self._rounds
        for base in rounds:
            if not isinstance(base, LISTS):
                raise ProgramError(f'replied with {show(base)} as a round of "picks", not a list of elements')
            for name in base:
                u = self._position.get(name, self._dummy) if isinstance(name, str) else self._dummy
                if u == self._dummy and name is not None:
                    if not self._has_dummies:
                        raise self._unknown(name, '"picks"')
                    dummies.append(show(name))
                # To pick an element again is to pass, and programs report it either way.
                picks.append(self._dummy if self._repeats and u in picks else u)
            if missing := self._rank - len(base):
                well_shaped &= self._has_dummies and missing > 0
                picks += [self._dummy] * missing
        if well_shaped:
            self.picks.append(picks)
        else:
            self.misshapen = self.misshapen or show(rounds)
        return picks, dummies

    def _unknown(self, name: object, where: str) -> ProgramError:
        advice = " (leave the dummies out)" if self._has_dummies else ""
        if name is None and not self._has_dummies:
            advice = " (for a program with dummies, give --algorithm measured-greedy or subsample-greedy)"
        elements = ", ".join(self._position)
        return ProgramError(f"replied with {show(name)} in {where}, but the elements are {elements}{advice}")
