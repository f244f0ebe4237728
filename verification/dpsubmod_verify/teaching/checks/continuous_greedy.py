"""Checks for the chapter on continuous greedy."""

from dpsubmod import Coverage, PartitionMatroid, UniformMatroid
from dpsubmod_verify.teaching.asking import Answer
from dpsubmod_verify.teaching.checks.climbing import CHANGE_OF_MIND, Trial, WholeAlgorithm, follow_climbs
from dpsubmod_verify.teaching.feedback import exercise


@exercise
def climb(answer: Answer) -> str:
    return follow_climbs(answer, measured=False)


@exercise
def algorithm_1(answer: Answer) -> str:
    # The head counts are such that the noise decides some picks and not all.
    trials = [
        Trial(
            "60 patients near A, 20 of them near B too, none near C, and room for one clinic",
            Coverage([["A", "B"], ["A"]], elements="ABC", counts=[20, 40]),
            UniformMatroid("ABC", 1),
            T=2,
            epsilon=1,
            delta=1e-6,
            runs=1500,
        ),
        Trial(
            "24 patients near B, none near A, C or D, and one clinic from each of AB and CD",
            Coverage([["B"]], elements="ABCD", counts=[24]),
            PartitionMatroid(["AB", "CD"], [1, 1]),
            T=1,
            epsilon=0.5,
            delta=0.2,
            runs=1000,
        ),
        CHANGE_OF_MIND,
    ]
    return WholeAlgorithm(answer, measured=False).check(trials)
