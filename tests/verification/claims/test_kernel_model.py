"""The definitions of Statements.v, evaluated and held against the code that they model."""

import math
import random
import re
import shutil
from fractions import Fraction

import pytest

from dpsubmod import GraphicMatroid
from dpsubmod.algorithms.dummies import Dummy, MatroidWithDummies
from dpsubmod.algorithms.swap_rounding import swap_rounding
from dpsubmod.algorithms.thinning import thin
from dpsubmod.privacy.curve import Budgets, one_way_delta
from dpsubmod_verify.claims.kernel.kernel_trees import (
    BLOCKS,
    CUTS,
    EXTENSIONS,
    MONOTONE,
    PAIRS,
    SETTINGS,
    VECTORS,
    Setting,
)
from dpsubmod_verify.evidence.kernel.coq import SOURCES, CoqError, installed_proofs
from dpsubmod_verify.evidence.kernel.model import agent, chances, constraint, evaluate, naturals, real
from dpsubmod_verify.evidence.kernel.score_trees import offers
from dpsubmod_verify.evidence.utility.bounds import UtilityBound
from dpsubmod_verify.evidence.utility.rounding_laws import rational_law
from dpsubmod_verify.law import body_of, paths

needs_coq = pytest.mark.skipif(not shutil.which("coqc"), reason="needs Coq")
# One process, and so one compilation, for these tests and the ledger's kernel entries.
pytestmark = pytest.mark.xdist_group("kernel")

# The edges of a complete graph. Here a swap that suits one base need not suit the other.
FORESTS = GraphicMatroid([(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)])


def numbered(elements, matroid):
    """The model's dummies are the numbers after the real elements."""
    return [len(matroid.elements) + u.number if isinstance(u, Dummy) else u for u in elements]


def padded(matroid, dummies):
    return f"(with_dummies {constraint(matroid)})" if dummies else constraint(matroid)


def body(setting, extension, epsilon0=1.0):
    algorithm, f, matroid, rounds, dummies = setting
    F = EXTENSIONS[extension](f)
    return body_of(algorithm, F, matroid, epsilon0=epsilon0, rounds=rounds, dummies=dummies)


@pytest.mark.slow
@needs_coq
@pytest.mark.parametrize(
    ("setting", "path", "other_path"),
    [
        (Setting("continuous-greedy", MONOTONE, BLOCKS, rounds=3), "plain_path", "measured_path"),
        (Setting("measured-greedy", CUTS, PAIRS, rounds=2), "measured_path", "plain_path"),
        (Setting("measured-greedy", CUTS, BLOCKS, rounds=2, dummies=True), "measured_path", "plain_path"),
    ],
)
def test_the_models_candidates_and_scores_are_the_codes_after_every_history(setting, path, other_path):
    matroid = setting.matroid
    exact, sampled = offers(body(setting, "closed-form F")), offers(body(setting, "G"))
    histories = "; ".join(naturals(numbered(reversed(history), matroid)) for history in exact)
    vectors = "; ".join(f"fun u => nth u [{'; '.join(map(real, r))}] 1" for r in VECTORS)

    def at_every_candidate(table):
        M = padded(matroid, setting.dummies)
        return f"flat_map (fun h => map ({table} h) (line_8 {M} h)) [{histories}]"

    def gains(H, y):
        return at_every_candidate(f"gain ({H}) ({y} {setting.rounds}) {agent(setting.objective)}")

    candidates, by_F, by_G, wrong_step = evaluate(
        [
            at_every_candidate("(fun _ => INR)"),
            gains("F 3", path),
            gains(f"G [{vectors}]", path),
            gains("F 3", other_path),
        ]
    )
    assert candidates == [u for scores in exact.values() for u in numbered(scores, matroid)]
    assert by_F == pytest.approx([w for scores in exact.values() for w in scores.values()])
    assert by_G == pytest.approx([w for history in exact for w in sampled[history].values()])
    assert wrong_step != pytest.approx(by_F)


def random_base(matroid, generator):
    base = []
    while candidates := matroid.addable(base):
        base.append(generator.choice(candidates))
    return base


def rounding_laws(rounds, dummies, seed):
    """For random picks on FORESTS: the law of the rounded set in Python, and a term for it in Coq."""
    matroid, generator = MatroidWithDummies(FORESTS) if dummies else FORESTS, random.Random(seed)
    bases = [random_base(matroid, generator) for _ in range(rounds)]
    y = {u: 1 - (1 - Fraction(1, rounds)) ** sum(u in base for base in bases) for u in matroid.elements}

    def rounding(choices):
        S = swap_rounding(bases, matroid, choices)
        return thin(S, bases, y, choices).intersection(FORESTS.elements) if dummies else S

    h = naturals(numbered([u for base in bases for u in base], FORESTS)[::-1])
    M, in_order = padded(FORESTS, dummies), f"(bases_of 3 {rounds} {h})"
    term = f"swap_round {M} {in_order}"
    if dummies:
        term = f"round_and_thin {M} 6 {in_order} (measured_path {rounds} {h})"
    law = rational_law(rounding)
    return law, chances(term, law)


@pytest.mark.slow
@needs_coq
@pytest.mark.parametrize(("rounds", "dummies", "cases"), [(4, False, 12), (3, True, 3)])
def test_the_models_rounding_has_the_codes_law(rounds, dummies, cases):
    laws, terms = zip(*(rounding_laws(rounds, dummies, seed) for seed in range(cases)), strict=True)
    expected = [pytest.approx([float(p) for p in law.values()]) for law in laws]
    # Merging in the opposite order keeps every marginal, and must still be told apart.
    backwards = [re.sub(r"\(bases_of .*?\)", r"(rev \g<0>)", term) for term in terms]
    found = evaluate([*terms, *backwards])
    assert found[:cases] == expected
    assert found[cases:] != expected


@pytest.mark.slow
@needs_coq
def test_the_models_bounds_are_the_ones_that_runs_are_held_to():
    sizes = [(1, 1, 1), (3, 2, 2), (20, 5, 7), (100, 10, 50)]
    for measured, factor in enumerate(["monotone_factor", "measured_factor"]):
        terms = [f"{factor} {T} * 5000 - additive_error {r} {T} 0.25 {n + r * measured}" for n, r, T in sizes]
        bounds = [
            UtilityBound(optimum=5000, n=n, rank=r, rounds=T, epsilon0=0.25, measured=bool(measured)).mean()
            for n, r, T in sizes
        ]
        assert evaluate([f"[{'; '.join(terms)}]"]) == [pytest.approx(bounds, rel=1e-9)]


@pytest.mark.slow
@needs_coq
def test_the_codes_matroids_meet_the_models_axioms():
    def prove(matroid):
        return f"Goal matroid {matroid}. small_matroid. Qed.\n"

    imports = "From DPSubmod Require Import Statements ExamplesOfUtility.\n"
    installed_proofs().run(imports + "".join(prove(constraint(M)) for M in (BLOCKS, PAIRS)))
    with pytest.raises(CoqError, match="Unable to unify"):
        installed_proofs().run(imports + prove(constraint(BLOCKS).replace("rank := 2", "rank := 1")))


def follows_the_mechanism(setting, epsilon0, model_epsilon0):
    """Whether every pick has the chances of `mechanism`. The trees record scores alone."""
    for pick in (pick for path in paths(body(setting, "closed-form F", epsilon0)) for pick in path.picks):
        weights = {u: math.exp(model_epsilon0 / 2 * score) for u, score in pick.scores.items()}
        if pick.probabilities != pytest.approx({u: w / sum(weights.values()) for u, w in weights.items()}):
            return False
    return True


@pytest.mark.parametrize("setting", SETTINGS)
def test_the_models_mechanism_is_the_codes(setting):
    assert follows_the_mechanism(setting, 0.7, model_epsilon0=0.7)
    assert not follows_the_mechanism(setting, 0.7, model_epsilon0=1.4)


def test_the_models_curve_is_the_codes():
    examples = (SOURCES / "Examples.v").read_text(encoding="utf-8")
    lemma = examples.partition("Lemma curve_values :")[2].partition("Proof.")[0]
    values = re.findall(r"curve \(2 \* ln 2\) (\d) (\d) \((\d) \* ln 2\) = (\d) / (\d)", lemma)
    assert len(values) == 5
    for P, N, k, numerator, denominator in (map(int, value) for value in values):
        delta = one_way_delta(k * math.log(2), 2 * math.log(2), Budgets(P, N))
        assert delta == pytest.approx(numerator / denominator, rel=1e-12)
