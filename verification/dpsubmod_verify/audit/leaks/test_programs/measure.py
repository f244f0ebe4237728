"""Running the search, at the claimed ε and with its default runs, on one half of the test programs."""

import math
import time
from importlib import import_module
from typing import Any

from dpsubmod_verify.audit.leaks.run import find_leaks
from dpsubmod_verify.audit.leaks.test_programs.greedy import Example, Greedy, Run

MARGIN_RUNS = 4_000


def programs(half: str) -> list[type[Greedy]]:
    module = import_module(f"{__package__}.{half}_half")
    return [kind for kind in vars(module).values() if getattr(kind, "__module__", "") == module.__name__]


def margin(kind: type[Greedy], example: Example, runs: int = MARGIN_RUNS) -> tuple[float, float]:
    """Pr[E] − e^ε·Pr′[E] − δ for the program's known example, sampled, and its standard error."""
    program, epsilon, delta = kind(0), kind.options["epsilon"], kind.options.get("delta", 0)
    request = {"epsilon": epsilon, "delta": delta, "rounds": example.rounds, "runs": 1}

    def run(instance: object) -> Run:
        try:
            return dict(program(request | {"instance": instance})["runs"][0])
        except (ArithmeticError, LookupError, ValueError):
            return {}

    p, q = (
        sum(bool(example.event(run(instance))) for _ in range(runs)) / runs
        for instance in map(example.instance, (example.likely, example.unlikely))
    )
    ratio = math.exp(epsilon)
    return p - ratio * q - delta, math.sqrt((p * (1 - p) + ratio**2 * q * (1 - q)) / runs)


def measure(kind: type[Greedy], seed: int) -> dict[str, Any]:
    """One search. It has no time limit, so that the seed alone decides all but the CPU time."""
    start = time.process_time()
    report = find_leaks(
        kind(seed), seed=seed, seconds=math.inf, timeout=None, fixed_epsilon=True, **kind.options
    )
    return {
        "seed": seed,
        "verdict": report.verdict,
        "epsilon_at_least": round(report.epsilon_at_least, 3),
        "event": report.witness and str(report.witness.event),
        "runs": report.runs,
        "cpu_seconds": round(time.process_time() - start, 1),
    }


def row(kind: type[Greedy], seeds: int) -> dict[str, Any]:
    known = kind.example and [round(x, 3) for x in margin(kind, kind.example)]
    searches = [measure(kind, seed) for seed in range(seeds if kind.example else 1)]
    return {
        "name": kind.__name__,
        "program": kind.__doc__,
        **kind.options,
        "margin": known,
        "searches": searches,
    }
