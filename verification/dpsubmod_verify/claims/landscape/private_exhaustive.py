"""One draw over all independent sets is ε-private, and loses at most ln(N)/ε on average."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product

import dpsubmod as dp
from dpsubmod.elements import Subset
from dpsubmod_verify.claims.entry import Check, Claim, Evidence
from dpsubmod_verify.evidence.privacy.public_laws import (
    PublicLaw,
    meets_guarantee,
    public_law,
    share_of_epsilon,
)

EPSILON = 0.5
# What a person may say that a set is worth. The last is out of range.
VALUES = (0, 1, 7)


def _agent(values: tuple[int, ...]) -> Callable[[Subset], int]:
    """Her values of the sets {}, {0} and {1}."""
    return lambda S: values[(0 in S) + 2 * (1 in S)]


def it_meets_its_guarantee(neighbours: str) -> Check:
    """A crowd makes one set nearly certain. That is where a person who wants another has most effect."""
    agents = [_agent(values) for values in product(VALUES, repeat=3)]

    def law(agent: Callable[[Subset], int], present: bool = True) -> PublicLaw:
        counts = [30, int(present)]
        f = dp.SetFunctions([_agent((0, 1, 0)), agent], elements=2, monotone=False, counts=counts)
        matroid = dp.UniformMatroid(2, 1)
        return public_law(partial(dp.private_exhaustive, f, matroid, epsilon=EPSILON, neighbours=neighbours))

    laws = list(map(law, agents))
    pairs = list(product(laws, laws if neighbours == "replace" else [law(agents[0], present=False)]))
    return Check(
        name=f"the printed guarantee, {neighbours}",
        evidence=Evidence.EXHAUSTIVE,
        scope=f"the exact laws of the public function on {len(pairs)} pairs of neighbours, with three sets",
        holds=all(meets_guarantee(*pair) for pair in pairs),
        slack=f"the largest loss is {max(share_of_epsilon(*pair) for pair in pairs):.4f} of ε",
        twin="0.99ε",
        twin_rejected=not all(meets_guarantee(*pair, 0.99) for pair in pairs),
    )


def the_mean_loss() -> Check:
    """The loss is largest when one set is best, and all the others tie at some distance below it."""
    n = 40

    def loss(lead: int) -> float:
        f = dp.Coverage([[0]], elements=n, counts=[lead])
        law = public_law(lambda: dp.private_exhaustive(f, dp.UniformMatroid(n, 1), epsilon=EPSILON))
        return lead * math.fsum(p for (_, selected), p in law.chances.items() if 0 not in selected)

    leads = range(1, 16)
    worst = max(map(loss, leads)) / (math.log(n + 1) / EPSILON)
    return Check(
        name="the mean loss",
        evidence=Evidence.EXHAUSTIVE,
        scope=f"{n + 1} sets, of which one leads by 1 to {leads[-1]} people",
        holds=worst <= 1,
        slack=f"at most {worst:.3f} of ln(N)/ε",
        twin="half of the bound",
        twin_rejected=worst > 0.5,
    )


def _checks(deep: bool) -> Iterator[Check]:
    yield it_meets_its_guarantee("add-remove")
    yield it_meets_its_guarantee("replace")
    yield the_mean_loss()


CLAIM = Claim(
    id="private-exhaustive",
    statement="Drawing one of the N independent sets with probability proportional to exp(ε f(S)) is "
    "ε-differentially private for any agents, and its mean value is at least OPT − ln(N)/ε.",
    source="beyond the paper, after McSherry and Talwar (2007)",
    functions=("dpsubmod.private_exhaustive", "dpsubmod.runs.gate.set_picks.SetPicks"),
    chapter="experiments/choosing",
    checks=_checks,
)
