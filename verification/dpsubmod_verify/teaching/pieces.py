"""The parts from which the reader builds both algorithms, one exercise each.

They start as the book's answers. In the browser, each is replaced by the reader's own once that has passed
its check. So cells import from here, and checks from `answers`.
"""

from collections.abc import Callable
from typing import Any

from dpsubmod_verify.teaching import answers
from dpsubmod_verify.teaching.display import Shown, table

# In the book's order, since a piece may use those before it.
marginal_gain = answers.marginal_gain
candidates = answers.candidates
exchange_partner = answers.exchange_partner
exponential_mechanism = answers.exponential_mechanism
multilinear = answers.multilinear
step_gain = answers.step_gain
swap_round = answers.swap_round
thin = answers.thin

# Where the reader writes each.
CHAPTERS = {
    "marginal_gain": "Diminishing returns",
    "candidates": "Matroids",
    "exchange_partner": "Matroids",
    "exponential_mechanism": "Privacy and the exponential mechanism",
    "multilinear": "The multilinear extension",
    "step_gain": "The multilinear extension",
    "swap_round": "Swap rounding",
    "thin": "Swap rounding",
}
NAMES = tuple(CHAPTERS)


def whose(*functions: Callable[..., Any]) -> Shown:
    """A table that says which of these pieces are the reader's."""
    rows = [[f.__name__, "the book" if f.__module__ == answers.__name__ else "you"] for f in functions]
    return table(["piece", "written by"], rows)
