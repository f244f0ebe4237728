"""The results that ship with the package are current, and say what the book says they do.

The comparisons are sampled. Each treats the draws' means as normal, and then raises a false alarm
with probability at most FALSE_ALARM.
"""

import math
from collections import defaultdict
from importlib.resources import files
from statistics import fmean

import numpy as np
import pytest
from scipy import stats
from scipy.special import comb

from dpsubmod import InputError
from dpsubmod.geography import l1_values
from dpsubmod_verify.experiments import STUDIES, manhattan, plots, stored_results
from dpsubmod_verify.experiments.instances import Cardinality
from dpsubmod_verify.experiments.methods import Method
from dpsubmod_verify.experiments.runner import standard_error
from dpsubmod_verify.experiments.trial import Trial, run_draw

FALSE_ALARM = 1e-3


def limit(comparisons=1, draws=40):
    """How many standard errors the worst of several honest differences can reach."""
    return stats.t.isf(FALSE_ALARM / (2 * comparisons), draws - 1)


def agrees_with_reported(rows):
    errors = [math.hypot(row.standard_error, row.reported_standard_error) for row in rows]
    worst = max(abs(row.mean - row.reported_mean) / error for row, error in zip(rows, errors, strict=True))
    return worst < limit(len(rows))


def beats(better, worse):
    return better.mean - worse.mean > limit() * math.hypot(better.standard_error, worse.standard_error)


def points_and_rows(name):
    points = [(panel.name, point) for panel in STUDIES[name].panels for point in panel.points]
    return list(zip(points, stored_results(name).rows, strict=True))


@pytest.mark.parametrize("name", STUDIES)
def test_every_point_is_stored_at_full_size(name):
    for (panel, point), row in points_and_rows(name):
        assert (row.panel, row.series, row.x) == (panel, point.series, point.x)
        assert (row.runs, row.seed) == (0 if point.trial.method.exact else 400, 0)
        assert row.data.startswith("the authors' sample") == point.trial.instance.uses_pickups
    stored = files("dpsubmod_verify.experiments") / "results" / f"{name}.csv"
    assert stored_results(name).to_csv().splitlines() == stored.read_text("utf-8-sig").splitlines()


@pytest.mark.parametrize("uses_pickups", [False, True])
@pytest.mark.slow
def test_the_present_code_repeats_each_points_first_run(uses_pickups, request):
    pickups = request.getfixturevalue("sample" if uses_pickups else "generated")
    by_instance = defaultdict(lambda: defaultdict(list))
    for name in STUDIES:
        for (_, point), row in points_and_rows(name):
            if point.trial.instance.uses_pickups == uses_pickups:
                by_instance[point.trial.instance][point.trial].append(row)
    assert by_instance
    for trials in by_instance.values():
        outcomes = run_draw(list(trials), pickups, seed=0, number=0, runs=1)
        for outcome, rows in zip(outcomes, trials.values(), strict=True):
            now = outcome.utilities[0], outcome.guarantee.epsilon0 if outcome.guarantee else 0
            for row in rows:
                assert (row.first_run, row.epsilon0 or 0) == pytest.approx(now, rel=1e-6), row


def test_the_partition_experiment_agrees_with_the_reported_one():
    results = stored_results("partition")
    noisy = ("continuous-greedy", "private-greedy", "random")
    assert agrees_with_reported([row for row in results.rows if row.algorithm in noisy])


def test_downtown_accounts_for_the_random_basis():
    assert not agrees_with_reported(stored_results("cardinality").select("random basis"))
    assert agrees_with_reported(stored_results("differences").select(panel="baselines"))


def test_rounding_in_order_accounts_for_algorithm_1():
    results = stored_results("differences")
    assert agrees_with_reported(results.select("rounded in order, authors' ε₀"))

    def mean_gap(series):
        return fmean(row.reported_mean - row.mean for row in results.select(series))

    assert abs(mean_gap("rounded in order, ε₀ = 0")) < 0.5 < 1 < mean_gap("Algorithm 1, authors' ε₀")


def test_less_noise_hurts_on_the_partition_instance():
    results = stored_results("partition-law")
    curve = [row.mean for row in results.select("Algorithm 1, sharp")]
    assert curve == sorted(curve, reverse=True)
    assert curve[0] < results.row("random basis", x=100).mean
    assert curve[-1] == pytest.approx(results.row("{A, B}").mean)
    exact, sampled = (results.row(f"Algorithm 1, sharp{end}", x=10_000) for end in ("", ", sampled"))
    assert abs(sampled.mean - exact.mean) < limit() * sampled.standard_error
    assert beats(results.row("random basis", x=10_000), sampled)


def test_algorithm_1_escapes_the_trap_that_private_greedy_escapes_at_no_size():
    results = stored_results("trap")
    rivals = [row for row in results.rows if row.algorithm in ("private-greedy", "greedy", "random")]
    assert all(beats(results.row("Algorithm 1, line 2", x=9500), row) for row in rivals)


def test_the_data_matter_on_the_city_grid_and_hardly_on_figure_1s_sites():
    results = stored_results("prior")

    def rows(panel, people):
        names = "no data at all", "private greedy, subsampled", "private greedy, subsampled, prior"
        return (results.row(name, panel=panel, x=people) for name in names)

    no_data, plain, with_prior = rows("figure-1", 100)
    assert beats(no_data, plain)
    assert with_prior.mean > 87.5
    no_data, plain, with_prior = rows("city", 100)
    assert beats(no_data, with_prior)
    assert beats(with_prior, plain)
    no_data, plain, with_prior = rows("city", 1000)
    assert beats(with_prior, no_data)
    for people, target in ((100, 56), (1000, 64), (10_000, 66.5)):
        histogram = results.row("noisy histogram", panel="city", x=people)
        assert histogram.mean > target
        assert beats(histogram, list(rows("city", people))[-1])


@pytest.mark.parametrize("name", STUDIES)
def test_no_two_curves_of_a_plot_share_a_colour(name):
    for panel in (panel for panel in STUDIES[name].panels if panel.kind != "bars"):
        colours = plots._colours(stored_results(name).select(panel=panel.name))
        assert len(set(colours.values())) == len(colours)


def test_dummies_matter_at_a_high_rank_only():
    results = stored_results("dummies")

    def dummies_win(rank):
        series = ("Algorithm 2, sharp", "Algorithm 2 as printed, sharp")
        return beats(*(results.row(name, panel="davis", rank=rank) for name in series))

    assert dummies_win(32)
    assert not dummies_win(4)


def test_the_random_basis_matches_its_closed_form(sample):
    values = l1_values(sample.for_cardinality, manhattan.cardinality_sites(), manhattan.CARDINALITY_SCALE)
    kth_best = -np.sort(-values).mean(axis=0)
    rows = stored_results("cardinality").select("random basis")
    for row in rows:
        kth_is_nearest = comb(99 - np.arange(100), row.rank - 1) / comb(100, row.rank)
        assert abs(row.mean - 100 * kth_best @ kth_is_nearest) < limit(len(rows)) * row.standard_error


@pytest.mark.slow
def test_what_the_accountings_give_private_greedy_on_the_real_pickups(sample):
    """Fresh runs at r = 10 and ε = 0.1. The expected scores are rounded, so half a point is allowed."""
    expected = {
        Method("random"): 77,
        Method("private-greedy", "basic"): 78,
        Method("private-greedy", "sharp"): 82,
        Method("private-greedy", "subsampled"): 84,
        Method("greedy"): 89,
    }
    trials = [Trial(Cardinality(10), method) for method in expected]
    draws = [run_draw(trials, sample, seed=1, number=number) for number in range(100)]
    for outcomes, score in zip(zip(*draws, strict=True), expected.values(), strict=True):
        utilities = [outcome.utilities for outcome in outcomes]
        margin = 0.5 + limit(len(expected), len(draws)) * standard_error(utilities)
        assert abs(np.mean(utilities) - score) < margin < 2


@pytest.mark.parametrize(
    ("look_up", "cause"),
    [
        (lambda: stored_results("figure-2"), "the study"),
        (lambda: plots.plot_panel(stored_results("trap"), without=["Algorithm 3"]), "a series"),
        (lambda: stored_results("trap").select(size=3), "a column"),
        (lambda: stored_results("trap").row("optimum"), "11 rows of trap fit"),
        (lambda: stored_results("trap").row("Algorithm 3"), "its series are: Algorithm 1, line 2"),
    ],
)
def test_a_bad_look_up_names_its_cause(look_up, cause):
    with pytest.raises(InputError, match=cause):
        look_up()
