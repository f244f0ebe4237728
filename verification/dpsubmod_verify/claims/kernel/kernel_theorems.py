"""Each algorithm as a whole is private and useful, proved in Coq; and Coq's algorithms are the Python's."""

from collections.abc import Iterator

from dpsubmod_verify.claims.entry import Check, Claim, Evidence
from dpsubmod_verify.claims.kernel.kernel_trees import BLOCKS, CUTS, MONOTONE, PAIRS, Setting
from dpsubmod_verify.evidence.kernel import model
from dpsubmod_verify.evidence.kernel.coq import CoqError, kernel_check
from dpsubmod_verify.law import exact_law

_SCOPE = "every matroid, list of agents and number of rounds, all ε and δ in (0, 1], with the exact F"
_EPSILON0 = 3.0
_TOLERANCE = 1e-11

SETTINGS = (
    Setting("continuous-greedy", MONOTONE, PAIRS, rounds=2),
    Setting("continuous-greedy", MONOTONE, BLOCKS, rounds=3),
    Setting("measured-greedy", CUTS, BLOCKS, rounds=2, dummies=True),
)
DEEP_SETTINGS = (
    Setting("continuous-greedy", MONOTONE, PAIRS, rounds=4),
    Setting("measured-greedy", CUTS, PAIRS, rounds=2, dummies=True),
)


def _in_coq(setting: Setting) -> str:
    name, M = setting.algorithm.replace("-", "_"), model.constraint(setting.matroid)
    law = f"{name} {M} {setting.rounds} {model.real(_EPSILON0)} [{model.agent(setting.objective)}]"
    return model.chances(law, model.subsets(setting.matroid))


def _distance(setting: Setting, in_coq: list[float], epsilon0: float = _EPSILON0) -> float:
    algorithm, f, matroid, rounds, dummies = setting
    law = exact_law(f, matroid, algorithm=algorithm, epsilon0=epsilon0, rounds=rounds, dummies=dummies)
    return sum(abs(law.outputs.get(S, 0) - p) for S, p in zip(model.subsets(matroid), in_coq, strict=True))


def laws_agree(deep: bool = False) -> Check:
    """Coq's definitions and the Python bodies give each returned set the same probability."""
    settings = SETTINGS + DEEP_SETTINGS if deep else SETTINGS
    try:
        laws = model.evaluate(map(_in_coq, settings))
    except CoqError as error:
        holds, twin_rejected, slack = False, False, str(error)
    else:
        distances = [_distance(setting, law) for setting, law in zip(settings, laws, strict=True)]
        holds = all(distance < _TOLERANCE for distance in distances)
        twin_rejected = all(
            _distance(setting, law, _EPSILON0 * (1 + 1e-6)) > _TOLERANCE
            for setting, law in zip(settings, laws, strict=True)
        )
        slack = f"the laws differ by at most {max(distances):.0e} in all, where {_TOLERANCE:.0e} is allowed"
    return Check(
        name="the model's laws are the code's",
        evidence=Evidence.EXHAUSTIVE,
        scope=f"every path of picks and coins, in {len(settings)} settings on 3 elements",
        holds=holds,
        slack=slack,
        twin="the code at 1.000001 times that ε₀, in every setting",
        twin_rejected=twin_rejected,
    )


def _checks(deep: bool) -> Iterator[Check]:
    yield kernel_check("theorem_1", scope=_SCOPE, twin="the factor 1 − 1/e, with no η")
    yield kernel_check("theorem_4", scope=_SCOPE, twin="Algorithm 2 without dummies")
    yield laws_agree(deep)


CLAIM = Claim(
    id="kernel-theorems",
    statement="Each algorithm, from line 2 to the rounded set S, is (ε, δ)-private, and S is independent. "
    "Algorithm 1 has E f(S) ≥ (1 − 1/e − η)·OPT − (r/ηε)(5 + ln(1/δ)) ln n, and Algorithm 2 with dummies and "
    "thinning has E f(S) ≥ (1/e − η)·OPT − (r/ηε)(28 + 8 ln(1/δ)) ln(n + r).",
    source="Theorems 1 and 4, on average",
    functions=(
        "dpsubmod.algorithms.continuous_greedy.algorithm_1",
        "dpsubmod.algorithms.measured_continuous_greedy.algorithm_2",
    ),
    chapter="beyond/kernel-proofs",
    checks=_checks,
)
