"""From (ε, δ) to ε₀. An accounting is one proof that a run at some ε₀ is (ε, δ)-differentially private."""

import sys
from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from dpsubmod.errors import InputError
from dpsubmod.privacy import composition, curve, paper, subsampling
from dpsubmod.privacy.guarantee import Guarantee
from dpsubmod.validation import finite_number, one_of, positive_number, positive_up_to_one, whole_number

NEIGHBOURS = ("add-remove", "replace")
# These pay for each pick apart. All others need f to be a sum over people.
COMPOSITIONS = ("basic", "advanced", "best")
_FOR_ANY_NUMBER_OF_PICKS = ("paper", "sharp", "subsampled")


class Analysis(NamedTuple):
    """What is proved about the privacy of one algorithm.

    Attributes:
        subject: What to call the algorithm in a message.
        accountings: The accountings that cover it. The first is its default.
        monotone: Whether the accountings other than composition assume monotone agents.
        line_2: The paper's ε₀ for it. If the paper gives none, "paper" accounting means "best".
        tight_picks: Whether composition counts a pick as ε₀/2-private for a person who is added or removed.
            What she adds to the scores lies in a range of λ. Only a replacement spreads them by 2λ.
        picks_are: The argument that gives the number of picks, for which composition pays.
    """

    subject: str
    accountings: tuple[str, ...]
    monotone: bool = False
    line_2: Callable[[float, float], float] | None = None
    tight_picks: bool = False
    picks_are: str = "rank"

    def budgets(self, neighbours: str) -> curve.Budgets:
        """How far a change of one person can move the scores of the picks, in all."""
        one_of(neighbours, "neighbours", NEIGHBOURS)
        return curve.budgets(monotone=self.monotone, replace=neighbours == "replace")


ALGORITHM_1 = Analysis("Algorithm 1", _FOR_ANY_NUMBER_OF_PICKS, True, paper.algorithm_1_epsilon0)
# Composition covers Algorithm 2 with one round, which is greedy with dummies.
ALGORITHM_2 = Analysis(
    "Algorithm 2",
    (*_FOR_ANY_NUMBER_OF_PICKS, *COMPOSITIONS),
    False,
    paper.algorithm_2_epsilon0,
    tight_picks=True,
)
PRIVATE_GREEDY = Analysis("private greedy", (*_FOR_ANY_NUMBER_OF_PICKS, *COMPOSITIONS, "decomposable"), True)
SUBSAMPLE_GREEDY = Analysis("subsample greedy", (*_FOR_ANY_NUMBER_OF_PICKS, *COMPOSITIONS))
COVER_GREEDY = Analysis("cover greedy", ("best", "basic", "advanced", "paper"), picks_are="rounds")
SET_DRAWS = Analysis("a draw of whole sets", COMPOSITIONS, tight_picks=True)


def guarantee_for(
    analysis: Analysis,
    accounting: str,
    *,
    epsilon: float,
    delta: float | None,
    neighbours: str,
    picks: int | None,
) -> Guarantee:
    """The guarantee, with its ε₀, that one of an algorithm's accountings gives."""
    budgets, accountings = analysis.budgets(neighbours), analysis.accountings
    one_of(accounting, f"the accounting for {analysis.subject}", accountings)
    epsilon = positive_number(epsilon, "epsilon")
    if accounting in ("paper", "decomposable") and epsilon > 1:
        raise InputError(
            f"epsilon must be in (0, 1] for {accounting} accounting, not {epsilon!r}; "
            f"{_among(accountings, 'sharp', 'best')} allows any positive epsilon"
        )
    delta = _checked_delta(delta, accounting, accountings)
    promise = partial(Guarantee, epsilon=epsilon, accounting=accounting, neighbours=neighbours)
    if accounting == "subsampled":
        if neighbours == "replace":
            raise InputError("subsampled accounting is proved for add-remove neighbours, not for replace")
        epsilon0, p = subsampling.subsampled_epsilon0(epsilon), subsampling.keep_probability(epsilon)
        return promise(delta=0.0, epsilon0=epsilon0, monotone_only=True, keep_probability=p)
    if accounting == "sharp":
        epsilon0 = curve.curve_epsilon0(epsilon, delta, budgets)
    elif accounting == "decomposable":
        epsilon0 = composition.decomposable_epsilon0(epsilon, delta)
    elif accounting == "paper" and analysis.line_2:
        epsilon0 = analysis.line_2(epsilon, delta)
    else:
        name = "the number of rounds" if analysis.picks_are == "rounds" else "the rank"
        if picks is None:
            raise InputError(f"accounting by composition needs {name}, which is the number of picks")
        picks = max(1, whole_number(picks, name))
        composed = _by_composition(epsilon, delta, accounting, neighbours, picks)
        if analysis.tight_picks and neighbours == "add-remove":
            # Each pick then loses only half of its ε₀, so ε₀ can be twice what composition allows a pick.
            return replace(composed, epsilon0=min(2 * composed.epsilon0, sys.float_info.max))
        return composed
    return promise(delta=delta, epsilon0=epsilon0, monotone_only=analysis.monotone)


def _among(accountings: Collection[str], *names: str) -> str:
    return " or ".join(name for name in names if name in accountings) + " accounting"


def _checked_delta(delta: float | None, accounting: str, accountings: Collection[str]) -> float:
    if delta is None or finite_number(delta, "delta") == 0:
        if accounting in ("subsampled", "basic", "best"):
            return 0.0
        fault = f"{accounting} accounting needs a delta"
        if delta is not None:
            fault = f"delta must be in (0, 1] for {accounting} accounting, not 0"
        raise InputError(f"{fault}; {_among(accountings, 'subsampled', 'basic')} does without one")
    checked = positive_up_to_one(delta, "delta")
    if accounting == "sharp" and checked == 1:
        raise InputError("delta must be below 1 for sharp accounting: at delta = 1 every epsilon0 would do")
    return checked


def _by_composition(epsilon: float, delta: float, accounting: str, neighbours: str, picks: int) -> Guarantee:
    promise = partial(Guarantee, epsilon=epsilon, neighbours=neighbours, monotone_only=False)
    basic = promise(accounting="basic", delta=0.0, epsilon0=composition.basic_epsilon0(epsilon, picks))
    if accounting == "basic" or delta == 0:
        return basic
    epsilon0 = composition.advanced_epsilon0(epsilon, delta, picks)
    advanced = promise(accounting="advanced", delta=delta, epsilon0=epsilon0)
    return advanced if accounting == "advanced" or advanced.epsilon0 > basic.epsilon0 else basic
