"""The privacy of an algorithm, by its name and without running it."""

from dpsubmod.errors import InputError
from dpsubmod.privacy import curve
from dpsubmod.privacy.accounting import ALGORITHM_2, COMPOSITIONS, guarantee_for
from dpsubmod.privacy.guarantee import Guarantee
from dpsubmod.runs.table import ANALYSES
from dpsubmod.validation import finite_number, one_of, positive_number, positive_up_to_one


def calibrate(
    *,
    epsilon: float,
    delta: float | None = None,
    algorithm: str = "continuous-greedy",
    accounting: str = "paper",
    neighbours: str = "add-remove",
    rank: int | None = None,
    rounds: int | None = None,
) -> Guarantee:
    """The guarantee, with its ε₀, that a run with these settings carries.

    Args:
        epsilon: ε: in (0, 1] for "paper" and "decomposable", and otherwise any positive number.
        delta: δ. "subsampled" and "basic", whose δ is 0, go without it, and "best" is then "basic".
        algorithm: "continuous-greedy" (Algorithm 1), "measured-greedy" (Algorithm 2), "private-greedy",
            "subsample-greedy" or "private-cover-greedy".
        accounting: "paper" is line 2, "sharp" the privacy curve, and "subsampled" pure ε-DP. The three
            baselines take "basic" and "advanced" composition and "best", the better of those two, which
            is what "paper" means for them. Cover greedy takes no other, and private greedy takes
            "decomposable" too. Algorithm 2 takes composition if it runs with `rounds=1`.
        neighbours: "add-remove" or "replace".
        rank: The number of picks, which only the composition accountings need.
        rounds: T, which cover greedy needs in place of the rank. It makes one pick a round.
    """
    analysis = ANALYSES[one_of(algorithm, "the algorithm", ANALYSES)]
    if analysis is ALGORITHM_2 and accounting in COMPOSITIONS and rounds is not None and rounds != 1:
        raise InputError(f"{accounting} accounting covers Algorithm 2 with one round only")
    picks = {"rank": rank, "rounds": rounds}[analysis.picks_are]
    return guarantee_for(
        analysis, accounting, epsilon=epsilon, delta=delta, neighbours=neighbours, picks=picks
    )


def sharp_delta(
    *, epsilon: float, epsilon0: float, algorithm: str = "continuous-greedy", neighbours: str = "add-remove"
) -> float:
    """δ(ε) on the privacy curve, rounded up: a run at ε₀ is (ε, δ)-differentially private."""
    if (loss := finite_number(epsilon, "epsilon")) < 0:
        raise InputError(f"epsilon must be at least 0, not {loss!r}")
    return curve.curve_delta(loss, positive_number(epsilon0, "epsilon0"), _budgets(algorithm, neighbours))


def sharp_epsilon(
    *, delta: float, epsilon0: float, algorithm: str = "continuous-greedy", neighbours: str = "add-remove"
) -> float:
    """ε(δ) on the privacy curve, rounded up: a run at ε₀ is (ε, δ)-differentially private."""
    budget = _budgets(algorithm, neighbours)
    return curve.curve_epsilon(
        positive_up_to_one(delta, "delta"), positive_number(epsilon0, "epsilon0"), budget
    )


def _budgets(algorithm: str, neighbours: str) -> curve.Budgets:
    on_the_curve = [name for name, analysis in ANALYSES.items() if "sharp" in analysis.accountings]
    return ANALYSES[one_of(algorithm, "the algorithm", on_the_curve)].budgets(neighbours)
