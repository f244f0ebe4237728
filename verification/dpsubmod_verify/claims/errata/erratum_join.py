"""The Techniques section scores a step to y ∨ η1_u, where line 10 has y + η1_u. Line 10 is the right one."""

import math

from dpsubmod import Coverage, UniformMatroid
from dpsubmod.elements import Element
from dpsubmod.extensions import EnumeratedExtension, Point
from dpsubmod.privacy.choices import RandomChoices
from dpsubmod_verify.claims.entry import Check, Claim, Evidence
from dpsubmod_verify.evidence.utility.bounds import monotone_factor
from dpsubmod_verify.law import body_of


class _Join(EnumeratedExtension):
    """F(y ∨ η1_u) − F(y), which is 0 for every element that has been picked before."""

    def gains(self, y: Point, steps: Point) -> dict[Element, float]:
        return super().gains(y, {u: max(0, step - y[u]) for u, step in steps.items()})


def never_twice(deep: bool = False) -> Check:
    """One element serves 100 people and the others one each. The best one can be picked only once."""
    rounds = range(2, 12 if deep else 8)

    def share(T: int, extension: type[EnumeratedExtension]) -> float:
        f = Coverage([[u] for u in range(T)], elements=T, counts=[100, *[1] * (T - 1)])
        F = extension(f)
        body = body_of("continuous-greedy", F, UniformMatroid(T, 1), epsilon0=math.inf, rounds=T)
        return F.value(body(RandomChoices(seed=1)).y) / f({0})

    printed, ours = ([share(T, extension) for T in rounds] for extension in (_Join, EnumeratedExtension))
    factors = [float(monotone_factor(T)) for T in rounds]
    return Check(
        name="the best element is picked once",
        evidence=Evidence.EXHAUSTIVE,
        scope=f"T elements at rank 1 without noise, for T from 2 to {rounds[-1]}",
        holds=all(value < factor for value, factor in zip(printed, factors, strict=True)),
        slack=f"{printed[-1]:.3f} of the optimum at T = {rounds[-1]}, against the factor {factors[-1]:.3f}",
        twin="the same charge against line 10",
        twin_rejected=all(value >= factor for value, factor in zip(ours, factors, strict=True)),
        data={"rounds": list(rounds), "printed": printed, "repaired": ours, "factor": factors},
    )


CLAIM = Claim(
    id="erratum-join",
    statement="Scored by F(y ∨ η1_u) − F(y), an element is worth nothing once picked, and the value can fall "
    "to about 1/T of the optimum. Line 10's y + η1_u is what the proofs use.",
    source="Techniques",
    functions=("dpsubmod.extensions.extension.Extension",),
    chapter="beyond/errata",
    checks=lambda deep: [never_twice(deep)],
)
