"""What is asked of the other program, and the form that every reply must have."""

import copy
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

from dpsubmod.validation import show

Json: TypeAlias = dict[str, Any]

# A short first request finds an unsupported type in moments, and short later ones keep a hang apart
# from slow work.
FIRST_REQUEST, LARGEST_REQUEST = 10, 1_000
# A Python function may reply with any of these where JSON has a list.
LISTS = (list, tuple)
SETS = (*LISTS, set, frozenset)
_LONGEST_QUOTE = 400


class ProgramError(Exception):
    """The other program gave no usable reply. The message follows the words "the program"."""


class TooSlowError(ProgramError):
    """It did not reply in time."""


class ExecutorError(ProgramError):
    """The executor could not run it, which says nothing of the program."""


class Reply(NamedTuple):
    """The runs of a reply, its other keys, and the wall time that it took."""

    runs: Sequence[Json]
    rest: Json
    seconds: float


@dataclass(frozen=True, kw_only=True, eq=False)
class Question:
    """So many runs on one instance. It is sent as one request or several."""

    instance: Json
    algorithm: str
    epsilon: float
    delta: float
    rounds: int
    runs: int

    def sizes(self) -> list[int]:
        """How many runs each of its requests asks for."""
        return request_sizes(self.runs)

    def request(self, runs: int) -> Json:
        """The protocol's request for this many runs. It is the receiver's to change."""
        return {
            "instance": copy.deepcopy(self.instance),
            "algorithm": self.algorithm,
            "epsilon": self.epsilon,
            "delta": self.delta,
            "rounds": self.rounds,
            "runs": runs,
        }


def request_sizes(runs: int) -> list[int]:
    """A short request (but in a huge audit), then an even number of equal ones to compare in pairs."""
    if runs < 2 * FIRST_REQUEST:
        return [runs]
    requests = 2 * -(-(runs - FIRST_REQUEST) // (2 * LARGEST_REQUEST))
    size = (runs - FIRST_REQUEST) // requests
    # In a very large audit the remainder would itself fill several requests.
    requests = (runs - FIRST_REQUEST) // (2 * size) * 2
    return [runs - requests * size] + [size] * requests


def quoted(words: object) -> str:
    """The program's own words, on one line and in quotes, so that they cannot pass for part of a report."""
    return repr(words[:_LONGEST_QUOTE]) if isinstance(words, str) else show(words)


def read_reply(reply: object, asked: int, seconds: float) -> Reply:
    """As many runs as were asked for, each with a list "selected". Raises `ProgramError` otherwise."""
    if isinstance(reply, dict) and "runs" not in reply and "error" in reply:
        raise ProgramError(f"reported an error: {quoted(reply['error'])}")
    if not isinstance(reply, dict) or not isinstance(runs := reply.get("runs"), LISTS):
        raise ProgramError(f'replied {show(reply)}, not an object with a list "runs"')
    if len(runs) != asked:
        raise ProgramError(f"replied with {len(runs):,} runs when asked for {asked:,}")
    for run in runs:
        if not isinstance(run, dict) or "selected" not in run:
            raise ProgramError(f'replied with the run {show(run)}, not an object with "selected"')
        if not isinstance(run["selected"], SETS):
            raise ProgramError(f'replied with {show(run["selected"])} as "selected", not a list of elements')
    return Reply(runs, {key: value for key, value in reply.items() if key != "runs"}, seconds)
