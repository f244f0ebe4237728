"""Each draw that can be replayed has NumPy's own law, and any other is noticed."""

import math
import random
from bisect import bisect
from collections import Counter

import numpy as np
import pytest

from dpsubmod_verify.audit.leaks.exact.generator import NotReplayable
from dpsubmod_verify.audit.leaks.exact.walk import walk
from dpsubmod_verify.confidence import interval

P = np.array([0.5, 0.2, 0.3, 0.0])


def law_of(draw, most_runs=1_000):
    return walk(lambda rng: repr(draw(rng)), most_runs, math.inf)


def by_subtraction(rng):
    left = rng.uniform(0, 10)
    for k, weight in enumerate(10 * P):
        if (left := left - weight) <= 0:
            return k
    return None


def shuffled(rng, x):
    rng.shuffle(x)
    return x


DRAWS = {
    "choice with p": lambda rng: rng.choice(4, p=P),
    "choice of names": lambda rng: rng.choice(["a", "b", "c"]),
    "choice of rows": lambda rng: rng.choice([[0, 1], [2, 3]], size=(1, 2)),
    "choice without replacement": lambda rng: rng.choice(range(4), 2, False, P),
    "integers": lambda rng: rng.integers(3),
    "integers with their end": lambda rng: rng.integers(2, [3, 4], endpoint=True),
    "permutation": lambda rng: rng.permutation(3),
    "shuffle of a list": lambda rng: shuffled(rng, ["a", 1, None]),
    "shuffle of an array": lambda rng: shuffled(rng, np.eye(2)),
    "binomial": lambda rng: (rng.binomial(3, 0.3), rng.binomial(1, P[:2])),
    "multinomial": lambda rng: rng.multinomial(2, P),
    "a coin": lambda rng: rng.random() < 0.3,
    "coins": lambda rng: rng.random(4) >= P,
    "a falling scale": lambda rng: 1 - rng.random() / 2 > 0.9,
    "searchsorted": lambda rng: np.searchsorted(np.cumsum(3 * P), np.float64(3) * rng.random()),
    "bisect": lambda rng: bisect(np.cumsum(P).tolist(), rng.random()),
    "argmax": lambda rng: np.argmax(np.cumsum(P) > rng.random()),
    "subtraction": by_subtraction,
    "passed through default_rng": lambda rng: np.random.default_rng(rng).integers(2),
}


@pytest.mark.parametrize("draw", DRAWS.values(), ids=DRAWS)
def test_the_law_is_that_of_a_real_generator(draw):
    """Seeded. With another seed, each result would fail with probability 1e-6."""
    law, rng = law_of(draw), np.random.default_rng(0)
    seen = Counter(repr(draw(rng)) for _ in range(1_500))
    assert law.unknown < 1e-12
    assert seen.keys() <= law.chances.keys()
    for result, chance in law.chances.items():
        low, high = interval(seen[result], 1_500, 1e-6)
        assert low <= chance <= high


def test_the_chances_are_exact():
    law = law_of(lambda rng: rng.choice(4, 2, False, P).tolist())
    assert law.chances["[1, 0]"] == pytest.approx(0.2 * 0.5 / 0.8, abs=1e-15)


def test_a_loop_that_draws_until_it_is_lucky_leaves_a_known_remainder():
    def by_rejection(rng):
        while rng.random() >= P[u := rng.integers(2)]:
            pass
        return int(u)

    law = law_of(by_rejection, most_runs=200)
    assert 0 < law.unknown < 0.1
    assert law.chances["0"] < 5 / 7 < law.chances["0"] + law.unknown


def test_numpys_own_error_is_a_crash():
    assert law_of(lambda rng: rng.choice(2, p=[math.nan, 1])).chances == {"absent": 1}


def swallows(rng):
    try:
        return rng.laplace()
    except Exception:
        return 0


@pytest.mark.parametrize(
    ("draw", "words"),
    [
        (lambda rng: rng.gumbel(size=3).argmax(), "rng.gumbel"),
        (swallows, "rng.laplace"),
        (lambda rng: rng.spawn(1), "rng.spawn"),
        (lambda rng: np.random.Generator(rng.bit_generator).random(), "rng.bit_generator"),
        (lambda rng: math.log(rng.random()), "does more with rng.random"),
        (lambda rng: -np.log(rng.random(3)), "does more with rng.random"),
        (lambda rng: int(3 * rng.random()), "does more with rng.random"),
        (lambda rng: rng.random(3).argsort(), "does more with rng.random"),
        (lambda rng: random.random(), "the random module"),
        (lambda rng: np.random.laplace(), "np.random"),
        (lambda rng: rng.choice(3, p=np.random.default_rng().dirichlet([1, 1, 1])), "somewhere other"),
    ],
)
def test_what_cannot_be_replayed_is_noticed(draw, words):
    with pytest.raises(NotReplayable, match=words):
        law_of(draw)
