"""Algorithm 1 with OpenDP's noisy max for line 11.

OpenDP takes no seed, so each test fails by chance with probability about 1e-6 or less.
"""

import pytest

from dpsubmod_verify.audit import audit
from dpsubmod_verify.audit.power.program import Program, Solver

dp = pytest.importorskip("opendp.prelude", reason="needs the crosscheck extra")


def audit_with(measure, **settings):
    class OnOpenDP(Solver):
        def __init__(self, request, random):
            super().__init__(request, random)
            scores = dp.vector_domain(dp.atom_domain(T=float, nan=False))
            self.draw = dp.m.make_noisy_max(scores, dp.linf_distance(T=float), measure, 2 / self.epsilon0())

        def options(self, start, y, base):
            candidates = self.candidates(base)
            return candidates, self.scores(start, y, candidates)

    dp.enable_features("contrib")
    return audit(Program(OnOpenDP, 1), **settings)


@pytest.mark.slow
def test_with_zero_concentrated_divergence_it_is_the_exponential_mechanism():
    report = audit_with(dp.zero_concentrated_divergence(), runs=6_000, false_alarm_rate=1e-6)
    assert report, report


@pytest.mark.slow
def test_with_max_divergence_it_is_permute_and_flip(monkeypatch):
    # The search for a breach would treble the runs, and has tests of its own.
    monkeypatch.setattr("dpsubmod_verify.audit.conformance.run._search_for_a_leak", lambda *_: None)
    report = audit_with(dp.max_divergence(), runs=8_000)
    assert report.verdict == "differs"
    assert report.findings[0].stage == "picks"
