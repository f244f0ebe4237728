"""The functions and commands that users call meet the (ε, δ) that they print."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, count, cycle
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeAlias
from unittest.mock import patch

import dpsubmod as dp
from dpsubmod.privacy.curve import Budgets
from dpsubmod.runs import gate
from dpsubmod.scores.meter import Meter
from dpsubmod_verify.claims.entry import Check, Claim, Evidence
from dpsubmod_verify.evidence.privacy.public_calls import (
    BOUND,
    EPSILON,
    Call,
    calls,
    honest_objectives,
    lying_objectives,
)
from dpsubmod_verify.evidence.privacy.public_laws import (
    REFUSED,
    PublicLaw,
    command_law,
    meets_guarantee,
    public_law,
    share_of_epsilon,
)

Pair: TypeAlias = tuple[PublicLaw, PublicLaw]

# Each value loses under 2^-30 of λ to rounding.
_TOLERANCE = 1e-7
_CROWD = 3
_PRIOR = dp.Coverage([[0], [1]], elements=2, counts=[1, 3])


def _cases(objectives: Sequence[dp.Objective], deep: bool) -> Iterator[tuple[Call, dp.Objective]]:
    """Every call with every objective that it takes, or else with two of them in turn."""
    turn, progress = count(), cycle((False, True, True))
    for call in calls():
        suitable = [f for f in objectives if call.suits(f)]
        for f in suitable if deep else dict.fromkeys(suitable[next(turn) % len(suitable)] for _ in range(2)):
            yield replace(call, progress=next(progress)), f


def the_promised_law(deep: bool) -> Check:
    """Nothing between the user and the body changes the algorithm, in either direction."""
    gaps: list[float] = []
    twin_gaps: list[float] = []
    for call, kind in _cases(honest_objectives(), deep):
        f = kind.with_counts([1, 2, 0])
        law = call.law(f).chances
        for found, share in (gaps, 1), (twin_gaps, 1.01):
            real = call.real_law(f, share * call.guarantee.epsilon0)
            found.append(max(abs(law.get(key, 0) - real.get(key, 0)) for key in {*law, *real}))
    return Check(
        name="the promised law",
        evidence=Evidence.EXHAUSTIVE,
        scope=f"{len(gaps)} calls on two elements with λ = {BOUND}: each private function with each "
        "accounting, kind of neighbours and kind of gains, with and without progress and dummies",
        holds=max(gaps) <= _TOLERANCE,
        slack=f"each probability is within {max(gaps):.1g} of the real-valued algorithm's at the printed ε₀",
        twin="the algorithm at 1.01 times that ε₀, in every one of the calls",
        twin_rejected=min(twin_gaps) > _TOLERANCE,
    )


def _neighbours(call: Call, f: dp.Objective) -> list[Pair]:
    """A crowd, with either of two more agents added, or with one of them replaced by the other."""
    added = [call.law(f.with_counts([_CROWD, *extra])) for extra in ((1, 0), (0, 1))]
    if call.neighbours == "replace":
        return [(added[0], added[1])]
    alone = call.law(f.with_counts([_CROWD, 0, 0]))
    return [(alone, law) for law in added]


def any_agent(deep: bool) -> Check:
    """The printed (ε, δ), against agents who are honest and agents who lie."""
    cases = list(_cases([*honest_objectives(), *lying_objectives()], deep))
    cases += [(replace(c, prior=_PRIOR), f) for c, f in cases if c.algorithm == "private-greedy"]
    # She is never charged while the picks avoid what she dislikes, so her dislike would count at each.
    picky = dp.SetFunctions([lambda S: 0, lambda S: S.issubset({0, 1}), len], elements=6, monotone=True)
    cases.append((Call("private-greedy", "subsampled", "add-remove"), picky))
    pairs = [pair for call, f in cases for pair in _neighbours(call, f)]
    pure = max(share_of_epsilon(*pair) for pair in pairs if not pair[0].delta)
    with patch.object(gate, "budgets", lambda **_: Budgets(1, 1)):
        twin = _neighbours(*cases[-1])
    return Check(
        name="any agent",
        evidence=Evidence.EXHAUSTIVE,
        scope=f"{len(pairs)} pairs of neighbours under the same calls, and with a prior; some agents "
        "are out of range, give no number, or are wrongly declared monotone",
        holds=all(meets_guarantee(*pair) for pair in pairs),
        slack=f"where δ = 0, the largest loss is {pure:.3f} of ε",
        twin="a meter that lets an agent who was declared monotone fall",
        twin_rejected=not all(meets_guarantee(*pair) for pair in twin),
    )


def the_meter_is_charged() -> Check:
    """She gains from a first pick of 0, loses that with 1, and gains it again with 2.

    Each gain is within [0, λ] once its fall is clipped, so only the meter's running total can stop her.
    """
    f = dp.SetFunctions([lambda S: S in ({0}, {0, 1, 2})], elements=6, monotone=True)
    matroid, epsilon = dp.UniformMatroid(6, 3), 0.5

    def law(g: dp.Objective) -> PublicLaw:
        return public_law(lambda: dp.private_greedy(g, matroid, epsilon=epsilon, accounting="subsampled"))

    nobody, with_her = law(f.with_counts([0])), law(f)
    with patch.object(Meter, "charge", lambda _meter, _pick: None):
        uncharged = law(f)
    return Check(
        name="the meter is charged",
        evidence=Evidence.EXHAUSTIVE,
        scope=f"every subsample and run of private greedy, for three of six elements at ε = {epsilon}, with "
        "nobody against one agent whose value rises twice",
        holds=meets_guarantee(nobody, with_her),
        slack=f"the largest loss is {share_of_epsilon(nobody, with_her):.2f} of ε",
        twin=f"a meter that is never charged, which loses {share_of_epsilon(nobody, uncharged):.2f} of ε",
        twin_rejected=not meets_guarantee(nobody, uncharged),
    )


def composition() -> Check:
    """A budget is no matroid: its rank is 1, and it lets three cheap elements in.

    A run that takes a cheap one is refused after that pick, and the refusal must be private too.
    """
    budget = dp.OracleMatroid(lambda S: len(S) <= (1 if 0 in S else 3), elements=4)
    f = dp.Coverage([[3], [0], [3]], elements=4)

    def pair(crowd: int, matroid: dp.Matroid) -> Pair:
        def law(counts: list[int]) -> PublicLaw:
            g = f.with_counts(counts)
            return public_law(
                lambda: dp.private_greedy(
                    g, matroid, epsilon=EPSILON, accounting="basic", neighbours="replace"
                ),
                may_refuse=True,
            )

        return law([crowd, 1, 0]), law([crowd, 0, 1])

    pairs = [
        pair(crowd, matroid) for crowd in (0, 30, 10**15) for matroid in (budget, dp.UniformMatroid(4, 2))
    ]
    return Check(
        name="the picks that were paid for",
        evidence=Evidence.EXHAUSTIVE,
        scope="basic composition on four elements, under a budget and a matroid, with up to 10¹⁵ people",
        holds=all(meets_guarantee(*pair) for pair in pairs)
        and all(law.chances.keys() == {REFUSED, (((0,),), frozenset([0]))} for law in pairs[0]),
        slack=f"the largest loss is {max(share_of_epsilon(*pair) for pair in pairs[:4]):.4f} of ε",
        twin="a printed ε that is 1% lower",
        twin_rejected=not all(meets_guarantee(*pair, share=0.99) for pair in pairs),
    )


_SITES = "name,lat,lon\nA,50.00,8.00\nB,50.10,8.00\n"
_AT_A, _AT_B = "50.00,8.00\n", "50.10,8.00\n"
# A plain row, and rows that a reader could take for a header, another dialect or two cells. A quote
# that is never closed is refused, so such a file has no law to compare.
_ROWS = (_AT_A, "lon,lat\n", "lat;lon;note\n", '"50.00,8.00"\n')
_PURE = ("--epsilon", "0.5", "--algorithm", "private-greedy", "--accounting", "subsampled")
_BASIC = (
    "--epsilon",
    "0.5",
    "--algorithm",
    "private-greedy",
    "--accounting",
    "basic",
    "--neighbours",
    "replace",
)
_PAPER = ("--epsilon", "0.5", "--delta", "0.001", "--rounds", "1")


def _command_pairs(folder: Path) -> Iterator[Pair]:
    def law(command: str, name: str, text: str, *flags: str) -> PublicLaw:
        (folder / name).write_text(text, encoding="utf-8")
        return command_law([command, str(folder / name), *flags])

    def locate(rows: str, *flags: str) -> PublicLaw:
        sites = ("--sites", str(folder / "sites.csv"), "--rank", "1", "--skip-bad-rows")
        return law("locate", "points.csv", f"lat,lon\n{rows}{_AT_B * 2}", *sites, *flags)

    def table(rows: str, *flags: str) -> PublicLaw:
        items = ("--items", str(folder / "items.csv"), "--rank", "1", "--bound", "5", "--skip-bad-rows")
        return law("select", "table.csv", f"person,item,value\n{rows}p,B,5\nq,B,5\n", *items, *flags)

    def instance(counts: Sequence[int], *flags: str) -> PublicLaw:
        agents = [{"covered_by": [u], "count": k} for u, k in zip("AB", counts, strict=True) if k]
        problem = {
            "format": "dpsubmod-instance/1",
            "elements": ["A", "B"],
            "matroid": {"type": "uniform", "rank": 1},
            "objective": {"type": "coverage", "agents": agents},
        }
        return law("select", "instance.json", json.dumps(problem), *flags)

    (folder / "sites.csv").write_text(_SITES, encoding="utf-8")
    (folder / "items.csv").write_text("name\nA\nB\n", encoding="utf-8")
    for flags in _PURE, _PAPER, ("--epsilon", "0.5", "--algorithm", "auto"):
        without = locate("", *flags), table("", *flags), instance([0, 2], *flags)
        yield from ((without[0], locate(row, *flags)) for row in _ROWS)
        yield from ((without[1], table(rows, *flags)) for rows in ("r,A,5\nr,A,5\nr,A,4\n", "r,A,5000\n"))
        yield without[2], instance([1, 2], *flags)
    yield from combinations([locate(row, *_BASIC) for row in (_AT_A, _AT_B, _ROWS[1])], 2)
    yield instance([1, 30], *_BASIC), instance([0, 31], *_BASIC)


def the_commands() -> Check:
    """From the file to standard output."""
    with TemporaryDirectory() as folder:
        pairs = list(_command_pairs(Path(folder)))
    pure = max(share_of_epsilon(*pair) for pair in pairs if not pair[0].delta)
    return Check(
        name="the commands",
        evidence=Evidence.EXHAUSTIVE,
        scope=f"the standard output of locate and select on {len(pairs)} pairs of files that differ in one "
        "person, whose row may look like a header or hide a comma in quotes",
        holds=all(meets_guarantee(*pair) for pair in pairs),
        slack=f"where δ = 0, the largest loss is {pure:.4f} of ε",
        twin="a printed ε that is 1% lower",
        twin_rejected=not all(meets_guarantee(*pair, share=0.99) for pair in pairs),
    )


def _checks(deep: bool) -> Iterator[Check]:
    yield the_promised_law(deep)
    yield any_agent(deep)
    yield the_meter_is_charged()
    yield composition()
    yield the_commands()


CLAIM = Claim(
    id="printed-guarantee",
    statement="Whatever values one person's data or function gives, an unseeded private run meets the (ε, δ) "
    "that it prints.",
    source="beyond the paper",
    functions=[
        "dpsubmod.runs.gate.picks.Picks",
        "dpsubmod.runs.gate.Gate",
        "dpsubmod.scores.choose.scores_of",
        "dpsubmod.scores.meter.Meter",
    ],
    chapter="beyond/whole-numbers",
    checks=_checks,
)
