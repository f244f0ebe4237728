"""Which extension a run gets, and which runs are refused."""

from random import Random

import numpy as np
import pytest

import dpsubmod as dp
from dpsubmod.extensions import EnumeratedExtension
from dpsubmod.runs.gains import choose_gains
from dpsubmod.scores import FastSampledExtension
from dpsubmod.scores.coverage import SparseExtension

PAPER = {"line_3": 567_362, "picks": 39, "rounds": 3}
COVERAGE = dp.Coverage([[0, 1]], elements=30)


def own(n, agents=1):
    return dp.SetFunctions([lambda S: min(1, len(S))] * agents, elements=n, monotone=True)


def choose(f, **options):
    usual = {"gains": "auto", "samples": None, "line_3": 10, "picks": 4, "rounds": 2}
    return choose_gains(f, **usual | options).extension(f, Random(0))


@pytest.fixture
def undrawn(monkeypatch):
    """An accepted G is then just its s, and costs nothing."""
    monkeypatch.setattr(FastSampledExtension, "drawn", lambda objective, s, random: s)


@pytest.mark.parametrize(
    ("f", "options", "kind"),
    [
        (COVERAGE, {}, SparseExtension),
        (COVERAGE, {"gains": "closed-form"}, SparseExtension),
        (COVERAGE, {"gains": "enumerated"}, EnumeratedExtension),
        (COVERAGE, {"gains": "sampled"}, FastSampledExtension),
        (COVERAGE, {"samples": 3}, FastSampledExtension),
        (own(12), {}, EnumeratedExtension),
        (own(13), {}, FastSampledExtension),
        (own(100), {"rounds": 1, "picks": 50}, EnumeratedExtension),
        (own(0), {"gains": "sampled", "picks": 0}, FastSampledExtension),
    ],
)
def test_the_choice(f, options, kind):
    assert type(choose(f, **options)) is kind


@pytest.mark.usefixtures("undrawn")
def test_line_3_is_accepted_on_the_papers_instance_and_samples_overrides_it():
    f = dp.FacilityLocation(np.zeros((100, 100)))
    assert choose(f, gains="sampled", **PAPER) == 567_362
    assert choose(own(100, agents=100), samples=1000, **PAPER) == 1000


@pytest.mark.usefixtures("undrawn")
@pytest.mark.parametrize(
    ("f", "options", "message"),
    [
        (own(100, agents=100), PAPER, "s = 567,362 .* hours.* try samples=100 .* lower rounds"),
        (COVERAGE, PAPER | {"gains": "sampled", "picks": 3000}, "hours.* closed-form"),
        (COVERAGE, {"samples": 10**7}, "s = 10,000,000 .* 4 GB"),
        (own(0), {"samples": 10**400}, "4 GB"),
        (COVERAGE, {"gains": "enumerated", "picks": 25}, r"2\^25 .* use closed-form"),
        (own(30), {"gains": "enumerated", "picks": 20}, r"2\^20 .* use sampled"),
        (own(3), {"gains": "closed-form"}, "SetFunctions has no closed form"),
        (COVERAGE, {"gains": "enumerated", "samples": 5}, "samples applies to sampled gains"),
        (COVERAGE, {"gains": "exact"}, "gains must be one of"),
    ],
)
def test_a_refusal_gives_the_count_and_the_way_out(f, options, message):
    with pytest.raises(dp.InputError, match=message):
        choose(f, **options)


@pytest.mark.usefixtures("undrawn")
@pytest.mark.parametrize("chosen", ["samples", "line_3"])
@pytest.mark.parametrize(
    "crowd",
    [
        lambda m: dp.FacilityLocation(np.eye(m, 100)),
        lambda m: dp.Coverage([range(100)] * m, elements=100),
        lambda m: dp.DirectedCut([[(30 + k % 70, k // 100, 1)] for k in range(m)], elements=100),
        lambda m: own(100, agents=m),
        lambda m: dp.VectorObjective(lambda y: np.zeros(m), elements=100, monotone=True),
    ],
)
def test_a_refusal_and_its_suggestion_do_not_depend_on_the_people(crowd, chosen):
    def outcomes(objective):
        for k in range(22):
            try:
                yield choose(objective, gains="sampled", picks=3000, **{chosen: 2**k}, rounds=3)
            except dp.InputError as error:
                yield str(error)

    many = list(outcomes(crowd(3000)))
    assert many[0] == 1
    assert "hours" in many[-1]
    assert list(outcomes(crowd(0))) == many


def test_the_suggested_samples_are_accepted():
    f, matroid = own(60), dp.UniformMatroid(60, 10)
    with pytest.raises(dp.InputError, match="try samples=100 "):
        dp.private_continuous_greedy(f, matroid, epsilon=1, delta=1e-6)
    assert len(dp.private_continuous_greedy(f, matroid, epsilon=1, delta=1e-6, samples=100).selected) == 10


def test_the_multilinear_extension_checks_its_point():
    assert dp.multilinear_extension(COVERAGE, {0: 0.5, 1: 0.5}) == 0.75
    assert dp.multilinear_extension(own(40), {0: 0.5, 1: 0.5}) == 0.75
    for y, cause in (
        ({0: 1.5}, r"in \[0, 1\]"),
        ({"x": 0}, "unknown"),
        (dict.fromkeys(range(40), 0.5), r"2\^40"),
    ):
        with pytest.raises(dp.InputError, match=cause):
            dp.multilinear_extension(own(40), y)


def test_a_list_of_coordinates_is_not_read_as_names():
    with pytest.raises(dp.InputError, match="must be a mapping"):
        dp.multilinear_extension(dp.Coverage([[0]], elements=2), [1, 0])
