"""A NumPy Generator whose every draw is a choice among finitely many options with known chances."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NoReturn, TypeAlias

import numpy as np
from scipy.stats import binom

# Takes the chances of the options, and returns the position of the one that this run is to get.
Choose: TypeAlias = Callable[[Sequence[float]], int]

_MOST_OPTIONS = 1_000


class NotReplayable(BaseException):
    """The function's law cannot be worked out. The message follows the words "the function".

    It is no `Exception`, so that the function's own `except` clauses let it pass.
    """


class GivenUp(BaseException):
    """Ends a run that is not worth finishing. Its chance stays unknown, and other inputs are still tried."""


class Uniform:
    """offset + scale · U, where U is a uniform number whose value is never fixed.

    A comparison with a threshold is a coin, and narrows the `interval` in which U is known to lie. That
    serves `rng.random() < p`, and also a search among cumulative weights.
    """

    def __init__(self, choose: Choose, interval: list[float], offset: float = 0, scale: float = 1) -> None:
        self._choose, self._interval, self._offset, self._scale = choose, interval, offset, scale

    def _moved(self, factor: Any, shift: Any) -> Any:
        offset, scale = self._offset * float(factor) + float(shift), self._scale * float(factor)
        if not (scale and math.isfinite(offset + scale)):
            # The result is the same for every U, as after an overflow.
            return (self._offset + self._scale / 2) * float(factor) + float(shift)
        return Uniform(self._choose, self._interval, offset, scale)

    def __add__(self, other: Any) -> Any:
        return self._moved(1, other)

    def __sub__(self, other: Any) -> Any:
        return self._moved(1, -other)

    def __rsub__(self, other: Any) -> Any:
        return self._moved(-1, other)

    def __mul__(self, other: Any) -> Any:
        return self._moved(other, 0)

    def __truediv__(self, other: Any) -> Any:
        return self._moved(1 / other, 0)

    def __lt__(self, other: Any) -> Any:
        return self._compare(other, below=True)

    def __gt__(self, other: Any) -> Any:
        return self._compare(other, below=False)

    # U equals a threshold with probability 0.
    __radd__, __rmul__, __le__, __ge__ = __add__, __mul__, __lt__, __gt__

    def _compare(self, other: Any, below: bool) -> Any:
        if isinstance(other, np.ndarray):
            return NotImplemented  # NumPy then compares us with each entry.
        # np.searchsorted compares the number with itself.
        if other is self or math.isnan(other):
            return False
        low, high = self._interval
        cut = min(max((float(other) - self._offset) / self._scale, low), high)
        under = self._choose([(cut - low) / (high - low), (high - cut) / (high - low)]) == 0
        self._interval[:] = (low, cut) if under else (cut, high)
        return under == (below == (self._scale > 0))

    def __float__(self) -> NoReturn:
        raise NotReplayable(USES_THE_NUMBER)


USES_THE_NUMBER = "does more with rng.random() than scale it and compare it with a threshold"


class ScriptedGenerator(np.random.Generator):
    """It has the discrete draws of a Generator, and `random`. Any other raises `NotReplayable`.

    Each draw is first made by a real generator, which gives its shape and raises NumPy's own errors.

    Attributes:
        gave_uniform: Whether a `Uniform` has stood in for a float.
    """

    def __init__(self, choose: Choose) -> None:
        super().__init__(np.random.PCG64(0))
        self._choose, self._real, self.gave_uniform = choose, np.random.default_rng(0), False

    def __getattribute__(self, name: str) -> Any:
        if name in _OTHER_DRAWS:
            raise NotReplayable(f"calls rng.{name}, which cannot be replayed")
        return super().__getattribute__(name)

    def _evenly(self, options: int) -> int:
        return self._choose([1 / options] * _few(options))

    def random(self, size: Any = None, dtype: Any = np.float64, out: Any = None) -> Any:
        if out is not None:
            raise NotReplayable(USES_THE_NUMBER)
        return self.uniform(size=size)

    def uniform(self, low: Any = 0.0, high: Any = 1.0, size: Any = None) -> Any:
        def draw(low: float, high: float) -> Any:
            return Uniform(self._choose, [0.0, 1.0]) * (high - low) + low

        self.gave_uniform = True
        return _each(draw, self._real.uniform(low, high, size), low, high, dtype=object)

    def integers(
        self, low: Any, high: Any = None, size: Any = None, dtype: Any = np.int64, endpoint: bool = False
    ) -> Any:
        real = self._real.integers(low, high, size, dtype, endpoint)
        ends = (0, low) if high is None else (low, high)
        return _each(lambda low, high: int(low) + self._evenly(int(high) - int(low) + endpoint), real, *ends)

    def binomial(self, n: Any, p: Any, size: Any = None) -> Any:
        def draw(n: int, p: float) -> int:
            return self._choose([1 - p, p] if n == 1 else binom.pmf(np.arange(_few(n + 1)), n, p).tolist())

        return _each(draw, self._real.binomial(n, p, size), n, p)

    def multinomial(self, n: Any, pvals: Any, size: Any = None) -> Any:
        if self._real.multinomial(n, pvals, size).ndim > 1:
            raise NotReplayable("calls rng.multinomial for several draws at once")
        # NumPy gives the last option whatever the others leave.
        chances = [*map(float, pvals[:-1]), max(1 - math.fsum(pvals[:-1]), 0)]
        return np.bincount([self._choose(chances) for _ in range(n)], minlength=len(chances))

    def choice(
        self,
        a: Any,
        size: Any = None,
        replace: bool = True,
        p: Any = None,
        axis: int = 0,
        shuffle: bool = True,
    ) -> Any:
        pool = np.asarray(a)
        options = pool.shape[axis] if pool.ndim else a
        real = self._real.choice(options, size, replace, p)
        if not (shuffle or replace):
            raise NotReplayable("calls rng.choice with shuffle=False")
        weights = np.ones(_few(options)) if p is None else np.array(p, float)

        def draw() -> int:
            drawn = self._choose((weights / weights.sum()).tolist())
            weights[drawn] *= replace
            return drawn

        positions = _each(draw, real)
        return pool.take(positions, axis) if pool.ndim else positions

    def permutation(self, x: Any, axis: int = 0) -> Any:
        pool = np.arange(x) if np.ndim(x) == 0 else np.asarray(x)
        return self.choice(pool, pool.shape[axis], replace=False, axis=axis)

    def shuffle(self, x: Any, axis: int = 0) -> None:
        if isinstance(x, np.ndarray):
            x[...] = self.permutation(x, axis)
        else:
            x[:] = [x[k] for k in self.permutation(len(x))]


_OTHER_DRAWS = {name for name in dir(np.random.Generator) if name[0] != "_"} - set(vars(ScriptedGenerator))


def _few(options: int) -> int:
    if options > _MOST_OPTIONS:
        raise GivenUp
    return options


def _each(draw: Callable[..., Any], real: Any, *parameters: Any, dtype: Any = None) -> Any:
    """A draw for each entry of `real`, which is a real generator's result, in its shape and type."""
    if not isinstance(real, np.ndarray):
        drawn = draw(*parameters)
        return drawn if dtype else type(real)(drawn)
    columns = [np.broadcast_to(parameter, real.shape).ravel() for parameter in parameters]
    entries = [draw(*(column[k] for column in columns)) for k in range(real.size)]
    return np.array(entries, dtype or real.dtype).reshape(real.shape)
