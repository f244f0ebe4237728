"""The Monte-Carlo cells of the proof notebooks pass as printed, and fail as their comments promise."""

import re
from pathlib import Path

import pytest
from scipy.stats import binom

from dpsubmod import InputError
from dpsubmod_verify.teaching.monte_carlo import FALSE_ALARM_RATE, compare_frequencies

PROOFS = Path(__file__).parents[3] / "book" / "proofs"
LIVE = re.compile(r"(?s)```\{code-cell\} ipython3\n:tags: \[live\]\n(.*?)\n```")
# A line such as `LIMIT = 1  # try 0.99`.
INVITATION = re.compile(r"(?m)^([A-Z_]+) = \S+  # .*try (\S+)$")


def refuses(count, trials, bound):
    try:
        compare_frequencies({"it": ([k < count for k in range(trials)], bound)})
    except AssertionError:
        return True
    return False


@pytest.mark.parametrize("bound", [0, 0.001, 0.1, 0.5, 0.9])
def test_a_true_bound_is_seldom_refused_and_a_false_one_is(bound):
    least = next(count for count in range(201) if refuses(count, 200, bound))
    assert binom.sf(least - 1, 200, bound) <= FALSE_ALARM_RATE
    assert least <= binom.isf(1e-6, 200, bound) + 1


@pytest.mark.parametrize("row", [([], 0.5), ([True], -1), ([True], float("nan"))])
def test_a_row_that_says_nothing_is_refused(row):
    with pytest.raises(InputError):
        compare_frequencies({"it": row})


@pytest.mark.parametrize("page", sorted(PROOFS.glob("*.md")), ids=lambda page: page.stem)
def test_each_constant_that_the_reader_is_told_to_try_breaks_the_bound(page):
    names = {}
    for cell in LIVE.findall(page.read_text(encoding="utf-8")):
        exec(cell, names)
        if "compare_frequencies(" in cell:
            break
    invitations = list(INVITATION.finditer(cell))
    assert invitations
    for line in invitations:
        with pytest.raises(AssertionError, match="The bound is broken"):
            exec(cell.replace(line[0], f"{line[1]} = {line[2]}"), names)
