"""Algorithms 1 and 2 as printed, with real vectors for G. It shares nothing with the audit's simulation."""

import numpy as np

from dpsubmod_verify.audit.power.program import Program, Solver


def with_G(samples, *, afresh=False, picks=True):
    """A program for uniform matroids and coverage. `afresh` draws new vectors for every pick."""
    rng = np.random.default_rng(1)

    class Sampled(Solver):
        def __init__(self, request, random):
            super().__init__(request, random)
            names, agents = self.problem.names, request["instance"]["objective"]["agents"]
            liked = [sum(1 << names.index(u) for u in agent["covered_by"]) for agent in agents]
            covered = np.bitwise_and.outer(np.arange(1 << len(names)), liked) > 0
            self.f, self.bits = covered @ [agent["count"] for agent in agents], 1 << np.arange(len(names))
            if self.T > 1:
                self._options = self.options  # No run may reuse another's gains.

        def dummies(self):
            return 0

        def scores(self, start, y, candidates):
            if afresh or not any(y):
                self.vectors = rng.random((samples, len(y)))
            sets = (self.vectors < y) @ self.bits
            raised = self.vectors[:, candidates] < [y[u] + self.step(y[u]) for u in candidates]
            after = sets[:, np.newaxis] | raised * self.bits[candidates]
            return ((self.f[after].sum(axis=0) - self.f[sets].sum()) / samples).tolist()

    return Program(Sampled, 1, picks=picks)
