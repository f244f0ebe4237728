import pytest

from dpsubmod import greedy
from dpsubmod_verify.evidence.utility.instances import graphic_spoiler, graphic_trap, spoiler, trap
from dpsubmod_verify.evidence.utility.runs import (
    AS_PRINTED,
    GREEDY,
    check_exact_law,
    check_sampled_runs,
)


def test_optima():
    examples = [trap(90, 10, idle=(1, 1)), graphic_trap(90, 10), spoiler(40), graphic_spoiler(10)]
    assert [example.optimum() for example in examples] == pytest.approx([180, 360, 40, 20])


def test_greedy_falls_into_both_traps():
    for (_, f, matroid), value in [(trap(90, 10), 100), (graphic_trap(90, 10), 200)]:
        assert f(greedy(f, matroid).selected) == value


def test_the_exact_check_reports_known_means():
    monotone = check_exact_law(trap(90, 10), 2, [0.1], [GREEDY], measured=False, noisier=0.03).data
    measured = check_exact_law(spoiler(40), 2, [0.1], [AS_PRINTED], measured=True, noisier=0.03).data
    assert 180 * monotone["rows"][0]["mean"] == pytest.approx(151.139836212)
    assert 40 * measured["rows"][0]["mean"] == pytest.approx(17.002538562)
    assert 40 * measured["twins"][AS_PRINTED]["mean"] == pytest.approx(7.5)


def test_an_empty_bound_passes_no_check():
    few = trap(90, 10)
    for check in (
        check_exact_law(few, 2, [0.01], [GREEDY], measured=False, noisier=0.03),
        check_sampled_runs(few, 2, 0.01, [GREEDY], runs=70, measured=False, proxy=False),
    ):
        assert not check.holds
        assert not check.twin_rejected


@pytest.mark.parametrize(("runs", "holds"), [(65, False), (66, True)])
def test_the_sampled_check_needs_enough_runs(runs, holds):
    # A run falls below the bound only through a pick whose probability is under e^−100.
    check = check_sampled_runs(trap(10**6, 10**4), 2, 0.1, [GREEDY], runs=runs, measured=False, proxy=False)
    assert (check.holds, check.twin_rejected) == (holds, True)
