"""The search finds about nine in ten of the leaks that have just the margin that it states."""

import math
from itertools import product

import numpy as np
import pytest

from dpsubmod_verify.audit import find_leaks
from dpsubmod_verify.audit.leaks.margin import runs_needed, smallest_margin

RUNS = 20_000
PLACES = ("every pair", "a few pairs", "a few pairs, with the rest on the edge", "an impossible event")


def planted(place, margin, epsilon, seed):
    """It selects A or B. The chances are those that make the margin hardest to estimate."""
    rng, low, on_the_edge = (
        np.random.default_rng(seed),
        *((1 - m) / (1 + math.exp(epsilon)) for m in (margin, 0)),
    )

    def program(request):
        people = sum(agent["count"] for agent in request["instance"]["objective"]["agents"])
        special = len(request["instance"]["elements"]) == 4
        if place == "every pair":
            chance = 1 - low if people % 2 else low
        elif place == "an impossible event":
            chance = margin if special and people else 0
        elif special:
            chance = 1 - low if people else low
        else:
            chance = 0.5 if place == "a few pairs" else 1 - on_the_edge if people % 2 else on_the_edge
        return {"runs": [{"selected": ["AB"[k]]} for k in (rng.random(request["runs"]) > chance).tolist()]}

    return program


def found(share_of_the_margin, epsilons, seeds):
    """How many of the planted leaks are found."""
    options = {
        "runs": RUNS,
        "seconds": math.inf,
        "timeout": None,
        "matroids": "uniform",
        "fixed_epsilon": True,
    }
    verdicts = []
    for place, epsilon, seed in product(PLACES, epsilons, range(seeds)):
        program = planted(place, share_of_the_margin * smallest_margin(RUNS, epsilon, 1e-3), epsilon, seed)
        verdicts.append(find_leaks(program, epsilon=epsilon, seed=seed, **options).verdict)
    return verdicts.count("leaks")


@pytest.mark.slow
def test_leaks_of_the_stated_margin_are_found_and_much_smaller_ones_are_not(monkeypatch):
    monkeypatch.setattr("dpsubmod_verify.audit.leaks.investigation.shrink", lambda trial, *_: (trial, True))
    assert found(1, (0.1, 1, 2), seeds=3) == 32, "the manual's page on leaks gives this figure"
    assert found(0.2, [1], seeds=1) <= 1


def test_the_runs_for_a_margin_give_that_margin():
    assert smallest_margin(runs_needed(0.05, 2, 1e-6), 2, 1e-6) == pytest.approx(0.05)
    assert runs_needed(0.05, 2, 1e-6) > runs_needed(0.05, 2, 1e-3) > runs_needed(0.05, 1, 1e-3)
