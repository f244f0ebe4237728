"""The runs are seeded. A correct library fails each check with probability at most one in a million."""

from collections import Counter
from dataclasses import replace

from dpsubmod.privacy.accounting import guarantee_for
from dpsubmod.runs import gate
from dpsubmod_verify.evidence.privacy.public_runs import could_come_from, public_functions

FAIR = {"heads": 0.5, "tails": 0.5}


def test_counts_fit_only_a_law_that_is_near_and_allows_them_all():
    assert could_come_from(Counter(heads=520, tails=480), FAIR, 1e-3)
    assert not could_come_from(Counter(heads=600, tails=400), FAIR, 1e-3)
    assert not could_come_from(Counter(heads=500, tails=499, edge=1), FAIR, 1e-3)


def test_a_function_that_skips_the_subsample_is_caught(monkeypatch):
    monkeypatch.setattr(gate, "subsample", lambda objective, p, choices: objective)
    assert not public_functions(["private-greedy"], "subsampled", deep=False).holds


def test_a_function_that_spends_epsilon_on_each_pick_is_caught(monkeypatch):
    monkeypatch.setattr(
        gate, "guarantee_for", lambda *a, **kw: replace(guarantee_for(*a, **kw), epsilon0=kw["epsilon"])
    )
    assert not public_functions(["continuous-greedy"], "paper", deep=False).holds
