"""The mean value of what users run: greedy, whole numbers, a prior and a subsample, proved in Coq."""

from collections.abc import Iterator

from dpsubmod_verify.claims.entry import Check, Claim
from dpsubmod_verify.evidence.kernel.coq import kernel_check


def _checks(deep: bool) -> Iterator[Check]:
    yield kernel_check(
        "greedy_cardinality",
        scope="every monotone submodular f, every rank and all ε₀ > 0",
        twin="a factor that is larger by 0.01",
    )
    yield kernel_check(
        "utility_whole_numbers",
        scope="facility location and coverage on real values, every matroid, T, unit and prior",
        twin="rounding the values to whole units costs nothing",
    )
    yield kernel_check(
        "utility_whole_cuts",
        scope="directed cuts on real weights, every matroid, number of rounds, unit and grid",
        twin="Algorithm 2 without dummies",
    )
    yield kernel_check(
        "utility_subsampled",
        scope="monotone agents with the exact F, or whole numbers with a prior; all p in (0, 1], t in (0, 2]",
        twin="the subsample's sampling error costs nothing",
    )


CLAIM = Claim(
    id="kernel-run-utility",
    statement="Private greedy has the factor 1 − (1 − 1/r)^r under a cardinality constraint. In k picks, "
    "a prior with at most K rivals makes the additive error (2k/ε₀) ln K, and rounding m rows to U units "
    "adds 2k(mk + 1)/U. If a run has E f(S) ≥ c·OPT − b on every input, then on a subsample of rate p it "
    "has E f(S) ≥ (1 − t/2)(c·OPT − b/p) − r ln(n)/(pt), for every t in (0, 2].",
    source="beyond the paper",
    functions=(
        "dpsubmod.private_greedy",
        "dpsubmod.scores.marginals.MarginalScores",
        "dpsubmod.scores.cuts.CutScores",
        "dpsubmod.privacy.subsampling.subsample",
    ),
    chapter="beyond/kernel-proofs",
    checks=_checks,
)
