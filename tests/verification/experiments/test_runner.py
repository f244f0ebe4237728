import pytest

from dpsubmod import InputError
from dpsubmod_verify.experiments import STUDIES, plot_panel, plot_study, run_studies, stored_results
from dpsubmod_verify.experiments.plots import margin_of_error
from dpsubmod_verify.experiments.runner import standard_error


@pytest.fixture(scope="module")
def trap(generated):
    return run_studies(["trap"], generated, runs=20)[0]


@pytest.mark.slow
def test_two_workers_give_the_same_results_and_report_progress(trap, generated):
    calls = []
    assert run_studies("trap", generated, runs=20, workers=2, progress=lambda *c: calls.append(c)) == [trap]
    assert calls == [(done, 22) for done in range(1, 23)]


def test_another_seed_gives_other_results(trap, generated):
    (other,) = run_studies("trap", generated, runs=20, seed=1)
    assert [row.mean for row in other.rows] != [row.mean for row in trap.rows]


def test_the_standard_error_counts_draws_and_not_runs():
    assert standard_error([[0, 0, 0], [2, 2, 2]]) == pytest.approx(1)
    assert standard_error([[0, 2], [2, 0]]) == 0


def test_error_bars_widen_for_few_draws(trap):
    for results, student in ((trap, 12.706), (stored_results("trap"), 2.023)):
        row = results.row("Algorithm 1, sharp", x=38)
        assert margin_of_error(row) / row.standard_error == pytest.approx(student, abs=1e-3)


@pytest.mark.parametrize("name", STUDIES)
def test_a_plot_shows_every_series_and_its_source(name):
    results = stored_results(name)
    axes = plot_study(results).axes
    for panel, plot, key in zip(STUDIES[name].panels, axes[::2], axes[1::2], strict=True):
        rows = results.select(panel=panel.name)
        drawn = [bar.get_height() for bar in plot.patches]
        drawn += [y for line in plot.lines if line.get_label()[0] != "_" for y in line.get_ydata()]
        assert drawn == [row.mean for row in rows]
        assert rows[0].data in key.texts[0].get_text()


def test_an_unknown_panel_is_refused():
    with pytest.raises(InputError, match="a panel of grid"):
        plot_panel(stored_results("grid"), "wide")
