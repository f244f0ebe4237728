"""The law of what a function returns, from running it once for every way that its draws can go."""

import heapq
import math
import random
import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from dpsubmod_verify.audit.leaks.exact.generator import (
    USES_THE_NUMBER,
    GivenUp,
    NotReplayable,
    ScriptedGenerator,
)
from dpsubmod_verify.audit.leaks.measures import ABSENT

# A run is given up when it is this unlikely or this long, as in a loop that draws until it is lucky.
_NEGLIGIBLE, _MOST_DRAWS = 1e-16, 200
ELSEWHERE = "draws from somewhere other than rng, since the same draws gave different runs"


@dataclass(frozen=True)
class Law:
    """The chance of each result. `ABSENT` stands for a crash.

    Attributes:
        unknown: The chance of the runs that were not made. Any result may have up to that much more.
    """

    chances: dict[str, float]
    unknown: float
    runs: int


def walk(run: Callable[[np.random.Generator], str], most_runs: int, deadline: float) -> Law:
    """Make the likeliest runs first. Each repeats an earlier run's draws up to a point, and then differs."""
    # Each waiting run is minus its chance so far, and the options that it is to take first.
    waiting: list[tuple[float, tuple[int, ...]]] = [(-1.0, ())]
    chances: defaultdict[str, float] = defaultdict(float)
    script: tuple[int, ...] = ()
    taken: list[int] = []
    chance = expected = 1.0

    def choose(options: Sequence[float]) -> int:
        nonlocal chance
        if len(taken) < len(script):
            option = script[len(taken)]
            if option >= len(options) or not options[option]:
                raise NotReplayable(ELSEWHERE)
        else:
            if chance < _NEGLIGIBLE or len(taken) >= _MOST_DRAWS:
                raise GivenUp
            option = max(range(len(options)), key=options.__getitem__)
            for other, p in enumerate(options):
                if other != option and chance * p >= _NEGLIGIBLE:
                    heapq.heappush(waiting, (-chance * p, (*taken, other)))
        taken.append(option)
        chance *= options[option]
        if len(taken) == len(script) and not math.isclose(chance, expected):
            raise NotReplayable(ELSEWHERE)
        return option

    rng, before, runs = ScriptedGenerator(choose), _global_states(), 0
    while waiting and runs < most_runs and time.monotonic() < deadline:
        minus_expected, script = heapq.heappop(waiting)
        taken, chance, expected, runs = [], 1.0, -minus_expected, runs + 1
        try:
            result = run(rng)
        except GivenUp:
            continue
        except (Exception, SystemExit) as error:
            # Such an error may be our stand-in's fault, and not the function's.
            if rng.gave_uniform and isinstance(error, TypeError | AttributeError):
                raise NotReplayable(USES_THE_NUMBER) from None
            result = ABSENT
        if len(taken) < len(script):
            raise NotReplayable(ELSEWHERE)
        chances[result] += chance
    for name, state in _global_states().items():
        if state != before[name]:
            raise NotReplayable(f"draws from {name}, and not only from rng")
    return Law(dict(chances), max(1 - math.fsum(chances.values()), 0), runs)


def _global_states() -> dict[str, object]:
    _, keys, *rest = np.random.get_state()
    return {"the random module": random.getstate(), "np.random": (np.asarray(keys).tobytes(), rest)}
