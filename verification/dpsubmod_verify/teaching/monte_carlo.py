"""The verdict of a proof notebook's Monte-Carlo cell. It needs no SciPy, so it runs in the browser."""

import math
from collections.abc import Mapping, Sequence

from dpsubmod import InputError
from dpsubmod_verify.teaching.display import Shown, as_text, table

# If every bound in a table is true, the table is refused with at most this probability.
FALSE_ALARM_RATE = 1e-3


def compare_frequencies(events: Mapping[str, tuple[Sequence[bool], float]]) -> Shown:
    """Show how often each named event happened in independent trials, beside a bound on its probability.

    Raises:
        AssertionError: If a frequency is further above its bound than luck can explain.
    """
    rows, broken = [], []
    for name, (happened, bound) in events.items():
        trials = len(happened)
        if not (trials and bound >= 0):
            raise InputError(f"{name} needs at least one trial, and a bound that is not negative")
        frequency, limit = sum(map(bool, happened)) / trials, min(float(bound), 1.0)
        rows.append([name, trials, frequency, limit])
        if _chance_of_reaching(frequency, limit, trials) < FALSE_ALARM_RATE / len(events):
            broken.append(
                f"{name}: the frequency is {as_text(frequency)} in {trials:,} trials, "
                f"and the bound is {as_text(limit)}."
            )
    if broken:
        raise AssertionError("\n".join(["The bound is broken, by more than luck can explain.", *broken]))
    return table(["event", "trials", "frequency", "bound"], rows, digits=3)


def _chance_of_reaching(frequency: float, probability: float, trials: int) -> float:
    """Chernoff's bound on the chance that an event of this probability is seen at least this often."""
    if frequency <= probability:
        return 1.0
    if probability == 0:
        return 0.0
    sides = ((frequency, probability), (1 - frequency, 1 - probability))
    divergence = sum(seen * math.log(seen / expected) for seen, expected in sides if seen > 0)
    return math.exp(-trials * divergence)
