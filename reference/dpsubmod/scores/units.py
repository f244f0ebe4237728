"""From the values in a row to the row's part of f: in floats, or in whole numbers for a private run."""

import numpy as np

from dpsubmod.objectives import FacilityLocation, Objective
from dpsubmod.scores.arrays import Indices, Numbers, exact_type

# In whole numbers, λ is this many units. A value then fits 32 bits, with room to add a divisor.
UNIT = 2**30
# A value that single precision has put just outside its range is clipped without a warning.
ROUNDING = 2**-20


def to_units(values: Numbers, bound: float) -> tuple[Numbers, bool]:
    """⌊UNIT · value/λ⌋ within [0, UNIT], with 0 for NaN, and whether any value was out of range."""
    with np.errstate(all="ignore"):
        shares = np.divide(values, bound, dtype=np.float64, order="C")
    clipped = False
    if shares.size and not 0 <= shares.min() <= shares.max() <= 1:
        clipped = not -ROUNDING <= shares.min() <= shares.max() <= 1 + ROUNDING
        shares = np.nan_to_num(shares).clip(0, 1)
    shares *= UNIT
    # Processors convert to a signed integer faster, and UNIT fits one.
    return shares.astype(np.int32).view(np.uint32), clipped


class Weighing:
    """Multiplies a row by the number of people that it stands for. A person's rows share her weight equally.

    Attributes:
        counts: For each row, how many people it stands for.
        dtype: The type of a weighted value, and of a sum of them.
    """

    dtype: type = np.float64

    def __init__(self, objective: Objective) -> None:
        owners = objective.row_owners() if isinstance(objective, FacilityLocation) else None
        self.counts = np.array(objective.counts, dtype=np.int64)
        self._sharers = None
        if owners is not None:
            owner = np.array(owners, dtype=np.intp)
            self.counts, self._sharers = self.counts[owner], np.bincount(owner)[owner]

    def weighted(self, values: Numbers, rows: Indices) -> Numbers:
        """A new array of these values' parts of f. The last axis runs over `rows`."""
        weights = self.counts[rows] / (1 if self._sharers is None else self._sharers[rows])
        weighted: Numbers = np.multiply(values, weights, dtype=np.float64, order="C")
        return weighted


class WholeWeighing(Weighing):
    """Rounds each value down to whole units first, so that no sum is ever rounded.

    Attributes:
        largest: The most that f can be, in units.
        clipped: Whether a value was out of range.
    """

    def __init__(self, objective: Objective) -> None:
        super().__init__(objective)
        self._bound = objective.bound
        self.largest = sum(objective.counts) * UNIT
        self.dtype = exact_type(self.largest)
        self.clipped = False

    def units(self, values: Numbers, rows: Indices) -> Numbers:
        """⌊UNIT · value/λ⌋ for one person. If she has k rows, each of them gets 1/k of that, rounded down."""
        units, clipped = to_units(values, self._bound)
        self.clipped |= clipped
        if self._sharers is not None:
            units //= self._sharers[rows].astype(np.uint32)
        return units

    def weighted(self, values: Numbers, rows: Indices) -> Numbers:
        weighted: Numbers = self.units(values, rows).astype(self.dtype) * self.counts[rows].astype(self.dtype)
        return weighted
