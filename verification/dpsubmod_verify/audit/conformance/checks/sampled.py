"""Runs of the algorithm with the sampled G, whose law is too large to work out.

G(y) is the mean of f({u : r_u < y_u}) over s random vectors r, which a run draws once. Each y_u takes only
T + 1 heights, and these cut the cube of vectors into boxes. G depends only on how many vectors fall into
each box, so a run costs the same for any s.
"""

import zlib
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dpsubmod_verify.audit.conformance.checks.chain import Chain, Rule
from dpsubmod_verify.audit.conformance.probes.answers import Answers

MOST_BOXES = 2_000
# We make so many runs for each of the program's, up to a limit, and so many at a time.
_RUNS_FOR_EACH, _MOST_RUNS, _AT_ONCE = 3, 100_000, 2_000


class Simulated(NamedTuple):
    """Our own runs, with which the program's are compared.

    Attributes:
        states: Each run's row in the chain, before each pick and at the end.
        selected: Each element is kept by its own coin, with chance y_u. So a pair has the largest chance
            that a valid rounding allows.
    """

    picks: NDArray[np.intp]
    states: NDArray[np.intp]
    selected: NDArray[np.bool_]


def simulate(chain: Chain, answers: Answers, samples: int, *, afresh: bool = False) -> Simulated:
    """Runs with s = `samples`. `afresh` makes the mistake of drawing new vectors for each pick."""
    # One fixed seed could be unlucky for every program. This one keeps a seeded audit repeatable.
    rng = np.random.default_rng(zlib.crc32(answers.selected.tobytes()))
    batches = -(-min(_RUNS_FOR_EACH * len(answers.selected), _MOST_RUNS) // _AT_ONCE)
    picks, states = map(
        np.hstack, zip(*(_batch(chain, samples, afresh, rng) for _ in range(batches)), strict=True)
    )
    y = chain.points[states[-1]]
    return Simulated(picks.T, states, rng.random(y.shape) < y)


def _batch(
    chain: Chain, samples: int, afresh: bool, rng: np.random.Generator
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The picks and the states of some runs, with a row for each step."""
    probe, rule, n = chain.probe, Rule(chain.probe), len(chain.probe.names)
    # A vector in a box is below y_u once u has been picked more than boxes[box, u] times.
    boxes = np.array(list(product(range(probe.rounds + 1), repeat=n)))
    volumes = np.diff([*map(rule.height, range(probe.rounds + 1)), 1])[boxes].prod(axis=1)
    boxes, volumes, bits = boxes[volumes > 0], volumes[volumes > 0], 1 << np.arange(n)
    f = np.array(probe.all_values)

    times, picks, states = np.zeros((_AT_ONCE, n + 1), int), [], [np.zeros(_AT_ONCE, np.intp)]
    for k, step in enumerate(chain.steps):
        if afresh or k == 0:
            shares = rng.multinomial(samples, volumes / volumes.sum(), _AT_ONCE) / samples
        if k % probe.rank == 0:
            times[:, n] = 0  # The last column counts this round's dummies.
        exponents = np.zeros((_AT_ONCE, n + 1))
        for state in np.unique(states[-1]):
            runs = np.flatnonzero(states[-1] == state)
            sets = ((boxes < times[runs[0], :n]) @ bits)[:, np.newaxis]
            gains = f[sets | (boxes == times[runs[0], :n]) * bits] - f[sets]
            exponents[runs, :n] = chain.epsilon0 / 2 * shares[runs] @ gains
        exponents[:, n] = np.log(np.maximum(rule.dummies() - times[:, n], 1))
        exponents[step.successors[states[-1]] < 0] = -np.inf
        picks.append((exponents + rng.gumbel(size=exponents.shape)).argmax(axis=1))
        states.append(step.successors[states[-1], picks[-1]])
        times[np.arange(_AT_ONCE), picks[-1]] += 1
    return np.array(picks), np.array(states)
