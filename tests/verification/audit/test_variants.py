"""Programs that are not quite Algorithm 1 or 2. All are seeded, and each audit has a rate of 0.001."""

import json
import math
from functools import partial
from random import Random

import pytest

from dpsubmod import InputError
from dpsubmod_verify.audit import audit, replay_failure
from dpsubmod_verify.audit.power import bugs
from dpsubmod_verify.audit.power.program import Program, Solver
from dpsubmod_verify.audit.protocol.serve import answer
from tests.verification.audit import greedy_programs as styles
from tests.verification.audit.greedy_programs import greedy

PRIVATE, SUBSAMPLE = {"algorithm": "private-greedy"}, {"algorithm": "subsample-greedy"}
MEASURED, FIT = {"algorithm": "measured-greedy"}, {"epsilon0": "fit"}


@pytest.fixture(autouse=True)
def _no_search_for_a_breach(monkeypatch, request):
    """It costs more than the audit before it."""
    if "breach" not in request.node.name:
        monkeypatch.setattr("dpsubmod_verify.audit.conformance.run._search_for_a_leak", lambda *_: None)


@pytest.mark.parametrize("asked", [PRIVATE, SUBSAMPLE, MEASURED | {"dummies": False}])
def test_the_reference_passes(asked):
    report = audit(partial(answer, seeds=Random(1), dummies=False), runs=2_000, **asked)
    assert report, report


@pytest.mark.parametrize("asked", [PRIVATE, SUBSAMPLE])
@pytest.mark.parametrize(("draw", "picks"), [(styles.by_gumbel, True), (styles.by_choice, False)])
def test_other_styles_pass(asked, draw, picks):
    report = audit(greedy(draw, picks=picks, subsample=asked is SUBSAMPLE), runs=4_000, **asked)
    assert report, report


@pytest.mark.parametrize(
    ("program", "asked", "words"),
    [
        (greedy(epsilon0=styles.whole), PRIVATE, "each pick spends the whole ε"),
        (greedy(epsilon0=styles.decomposable), PRIVATE, "follows another formula"),
        (greedy(epsilon0=lambda e, d, r: 20 * e), PRIVATE, "far too large"),
        (greedy(styles.off_by_one, styles.decomposable), PRIVATE, "the candidate after"),
        (greedy(subsample=True, dummy=False), SUBSAMPLE, "no dummy is added"),
        (greedy(epsilon0=styles.decomposable, picks=False), {}, "--algorithm private-greedy"),
        (Program(Solver, 1), MEASURED | {"dummies": False}, "without --no-dummies"),
        (greedy(stale=True, picks=False), PRIVATE | FIT, "once a round"),
        (greedy(styles.off_by_one), PRIVATE | FIT, "the candidate after"),
        (greedy(styles.without_noise), PRIVATE | FIT, "far too large"),
        (greedy(styles.blindly), PRIVATE | FIT, "barely depend on the data"),
    ],
)
def test_one_cause_is_named_and_it_is_the_right_one(program, asked, words):
    report = audit(program, runs=6_000, **asked)
    assert report.verdict == "differs"
    assert [words in explanation.description for explanation in report.explanations] == [True]
    assert all(fit.buys is None for fit in report.epsilon0)


def test_less_noise_than_line_2_is_measured_and_not_called_too_little():
    text = str(audit(greedy(), runs=4_000))
    assert "far too large" not in text
    assert "--epsilon0 fit" in text
    assert "--algorithm private-greedy" in text


def test_algorithm_2_as_printed_is_sent_to_the_erratum_and_passes_as_such():
    report = audit(Program(bugs.WithoutDummies, 1), runs=4_000, **MEASURED)
    assert "erratum-dummies" in str(report)
    assert "--no-dummies" in str(report)
    assert "the paper gives" not in str(report)
    assert audit(Program(bugs.WithoutDummies, 1), runs=4_000, dummies=False, **MEASURED)


@pytest.mark.parametrize(
    ("program", "asked", "truth", "formula"),
    [
        (
            greedy(epsilon0=styles.decomposable, picks=False),
            PRIVATE,
            styles.decomposable,
            "decomposable accounting",
        ),
        (greedy(epsilon0=styles.whole), PRIVATE, styles.whole, "ε"),
        (greedy(subsample=True), SUBSAMPLE, styles.split, "ε/r"),
    ],
)
@pytest.mark.slow
def test_a_fit_finds_epsilon0(program, asked, truth, formula):
    report = audit(program, runs=12_000, **asked, **FIT)
    assert report.verdict == ("overspends" if truth is styles.whole else "passed"), report
    for fit in report.epsilon0:
        low, high = fit.interval
        assert low <= truth(fit.epsilon, fit.delta, fit.rank) <= high
        assert low <= fit.estimate <= high
        assert fit.rank * fit.rounds > 1 or high < 1.6 * low
    assert f"lie in every interval: {formula}." in str(report)
    assert json.loads(json.dumps(report.to_json(), allow_nan=False))["epsilon0"][0]["buys"]


def test_a_program_that_overspends_fails_a_fit_and_its_replay():
    lavish = greedy(epsilon0=lambda e, d, r: 4 * e / r)
    report = audit(lavish, runs=2_000, **PRIVATE, **FIT)
    assert (report.verdict, bool(report)) == ("overspends", False)
    assert replay_failure(lavish, report.failure).verdict == "overspends"
    # Monotone agents can afford twice our ε₀, and no more.
    assert replay_failure(greedy(epsilon0=lambda e, d, r: 2 * e / r), report.failure)


def test_what_a_fit_buys_is_true_of_a_single_pick():
    """Against many rivals, one person multiplies an element's chance by nearly e^(ε₀/2), and no more."""
    fit = audit(greedy(), runs=2_000, **PRIVATE, **FIT).epsilon0[0]
    assert (fit.rank, fit.delta) == (1, 1e-6)
    assert fit.buys == pytest.approx([end / 2 for end in fit.interval])


@pytest.mark.slow
def test_a_fit_still_tells_one_noise_from_another_and_the_failure_replays():
    report = audit(Program(bugs.FlipsInRandomOrder, 1), matroids="uniform", **FIT)
    assert "permute-and-flip" in str(report)
    failure = json.loads(json.dumps(report.failure))
    assert replay_failure(Program(bugs.FlipsInRandomOrder, 2), failure).verdict == "differs"
    assert replay_failure(Program(bugs.MissingHalf, 2), failure)


def test_a_failure_without_dummies_replays_without_them():
    failure = audit(Program(Solver, 1), runs=2_000, dummies=False, **MEASURED).failure
    assert not replay_failure(Program(Solver, 2), failure)
    assert replay_failure(Program(bugs.WithoutDummies, 2), failure)


def test_no_request_has_more_than_the_most_people_even_in_the_search_for_a_breach():
    noiseless, crowds = greedy(styles.without_noise), []

    def program(request):
        crowds.append(sum(agent["count"] for agent in request["instance"]["objective"]["agents"]))
        return noiseless(request)

    report = audit(program, runs=2_000, most_people=10, matroids="uniform", **PRIVATE, **FIT)
    assert (report.verdict, max(crowds)) == ("breaks-privacy", 10)
    assert any("more than 10 people" in gap for gap in report.untested)


def test_a_cap_leaves_the_large_scores_as_large_as_it_can():
    assert audit(Program(bugs.Clipped, 1), runs=20_000, most_people=50_000).lines == (11,)


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ({"dummies": False}, "only measured-greedy"),
        ({"epsilon0": 0.1}, "epsilon0"),
        ({"most_people": 3}, "at least 10"),
        ({"most_people": math.inf}, "most people"),
        (SUBSAMPLE | {"matroids": "graphic"}, "uniform matroid"),
        (PRIVATE | {"objectives": "directed_cut"}, "not monotone"),
    ],
)
def test_bad_arguments(arguments, complaint):
    with pytest.raises(InputError, match=complaint):
        audit(answer, **arguments)
