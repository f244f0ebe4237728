"""Private selection as people write it. Each function is sound, and `lavish` makes it spend too much."""

import math
import random

import numpy as np


def by_choice(X, k, epsilon, rng):
    served, chosen = np.zeros(len(X)), []
    for _ in range(k):
        left = [u for u in range(X.shape[1]) if u not in chosen]
        gains = np.maximum(X[:, left] - served[:, None], 0).sum(axis=0)
        weights = np.exp(epsilon / k * (gains - gains.max()) / 2)
        chosen.append(rng.choice(left, p=weights / weights.sum()))
        served = np.maximum(served, X[:, chosen[-1]])
    return chosen


def in_place(X, k, eps):
    """It changes its argument, draws from NumPy's global generator, and returns an array."""
    chosen = np.zeros(k, int)
    for i in range(k):
        noisy = X.sum(axis=0) + np.random.gumbel(scale=2 * k / eps, size=X.shape[1])
        noisy[chosen[:i]] = -np.inf
        chosen[i] = noisy.argmax()
        X -= np.minimum(X, X[:, chosen[i : i + 1]])
    return chosen


def over_sets(people, k, epsilon, *, n):
    chosen = set()
    while len(chosen) < k:
        gains = {u: sum(u in liked for liked in people) for u in range(n) if u not in chosen}
        top = max(gains.values())
        weights = [math.exp(epsilon / k * (gain - top) / 2) for gain in gains.values()]
        chosen.add(u := random.choices(list(gains), weights)[0])
        people[:] = [liked for liked in people if u not in liked]
    return chosen


def top_k(counts, k, epsilon, delta=0.0, rng=None):
    return np.argsort(-(counts + rng.gumbel(scale=2 * k / epsilon, size=len(counts))))[:k]


def noisy_histogram(counts, k, epsilon, rng):
    """Sound only if each person counts for one element."""
    return tuple(np.argsort(-(counts + rng.laplace(scale=1 / epsilon, size=len(counts))))[:k])


def lavish(f, factor):
    return lambda data, k, epsilon, rng: f(data, k, factor * epsilon, rng=rng)
