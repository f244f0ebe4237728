"""The checks behind `grader.check`. Marking uses the teacher's copy of this file, on more towns.

They work as the book's exercises do. Each tries your answer on generated inputs, holds it against the package
`dpsubmod`, and says what is wrong. A sampled check rejects a correct answer with probability below one in a
million.
"""

import functools
import json
import math
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import pairwise
from random import Random
from typing import Any

import numpy as np

import dpsubmod
from dpsubmod.files.instance import parse_instance
from dpsubmod_verify.law import exact_delta, exact_law
from dpsubmod_verify.teaching import answers, feedback, inputs
from dpsubmod_verify.teaching.asking import Answer, ask, at_most_steps, her_errors, members
from dpsubmod_verify.teaching.checks.greedy import need_greedy_picks
from dpsubmod_verify.teaching.checks.privacy import need_laplace
from dpsubmod_verify.teaching.checks.rounding import need_bases, need_rounding
from dpsubmod_verify.teaching.display import as_text
from dpsubmod_verify.teaching.feedback import (
    FALSE_ALARM,
    MOST_SURPRISE,
    Wrong,
    apart,
    exercise,
    need,
    need_frequencies,
    need_number,
    written,
)

Json = dict[str, Any]

AUDIT_RUNS, LEAK_RUNS, PAIR_RUNS = 12_000, 12_000, 4_000
# Enough to notice a budget that is wrong by a twentieth, on a pick and on a noisy number.
PICK_RUNS, NOISE_RUNS = 20_000, 50_000
TYPES: Json = {"matroids": ["uniform", "partition"], "objectives": ["facility_location"]}
REPEATABLE: Json = {"false_alarm_rate": FALSE_ALARM / 10, "timeout": None}
CLAIM: Json = {"epsilon": 1, "delta": 1e-6, "seconds": math.inf, "fixed_epsilon": True}


def random_town(seed: object, sites: int = 8, rank: int = 3, most: int = 400, blocks: bool = True) -> Json:
    """An instance with districts of up to `most` people, who score the sites near them by closeness."""
    coins = Random(str(seed))
    places = {f"s{k + 1}": (coins.random(), coins.random()) for k in range(sites)}
    names = list(places)
    agents: list[Json] = []
    for k in range(2 * sites):
        home = coins.random(), coins.random()
        scores = {u: round(1 - 1.6 * math.dist(home, place), 3) for u, place in places.items()}
        agents.append({"values": {u: score for u, score in scores.items() if score > 0}})
        if k:  # The first is one person, who needs no count.
            agents[k]["count"] = coins.randint(1, most)
    capacities = [2, *[1] * (rank - 2)]
    parts = [names[k :: len(capacities)] for k in range(len(capacities))]
    matroid: Json = {"blocks": parts, "capacities": capacities} if blocks else {"rank": rank}
    return _instance(names, matroid, agents)


def awkward_town(seed: int, most_sites: int = 7) -> Json:
    """A small instance of any rank and rule. Scores tie, sites go unwanted, and nothing is sorted."""
    coins = Random(seed)
    sites = inputs.names(coins, most_sites - seed % most_sites, numbered=False)
    agents: list[Json] = []
    for _ in range(coins.randint(1, len(sites) + 1)):
        wanted = coins.sample(sites, coins.randint(0, min(4, len(sites))))
        agents.append({"values": {u: coins.choice([0.25, 0.5, 0.5, 0.613, 1, 1]) for u in wanted}})
        agents[-1] |= coins.choice([{}, {"count": 2}, {"count": coins.randint(1, 9)}])
    if seed % 2:
        return _instance(sites, {"rank": coins.randint(1, len(sites))}, agents)
    shuffled, count = coins.sample(sites, len(sites)), coins.randint(1, min(3, len(sites)))
    blocks = [shuffled[k::count] for k in range(count)]
    return _instance(
        sites, {"blocks": blocks, "capacities": [coins.randint(1, len(b)) for b in blocks]}, agents
    )


def small_instance(sites: str, rank: int, agents: list[Json]) -> Json:
    """Any `rank` of the sites, each one letter. An agent is like {"values": {"A": 1}, "count": 3}."""
    return _instance(list(sites), {"rank": rank}, agents)


def _instance(sites: list[str], rule: Json, agents: list[Json]) -> Json:
    return {
        "format": "dpsubmod-instance/1",
        "elements": sites,
        "matroid": {"type": "partition" if "blocks" in rule else "uniform", **rule},
        "objective": {"type": "facility_location", "agents": agents},
    }


def check(judge: Callable[..., None]) -> Callable[..., None]:
    """Make one of the book's kind of checks raise, which is how a test tells Otter that it has failed."""

    def verdict(*arguments: object) -> str:
        judge(*arguments)
        return ""

    @functools.wraps(judge)
    def checked(*arguments: object) -> None:
        if not (result := exercise(verdict)(*arguments)).passed:
            raise AssertionError(result.message)

    return checked


Town = tuple[str, Json, dpsubmod.Objective, dpsubmod.Matroid]


def _town(make: Callable[..., Json], seed: int, **shape: int) -> Town:
    """The call that makes a town, for the student to try; the town; and its objective and matroid."""
    options = "".join(f", {name}={value}" for name, value in shape.items())
    read = parse_instance(town := make(seed, **shape))
    return f"In marking.{make.__name__}({seed}{options})", town, read.objective, read.matroid


def _towns(seed: int, count: int = 28, **shape: int) -> Iterator[Town]:
    return (_town(awkward_town, seed + k, **shape) for k in range(count))


def _some_sets(matroid: dpsubmod.Matroid, seed: int) -> list[set[Any]]:
    """One of each size, whether the rule allows it or not."""
    coins, sites = Random(seed), list(matroid.elements)
    return [set(coins.sample(sites, size)) for size in range(len(sites) + 1)]


@check
def is_number(answer: object) -> None:
    feedback.number(answer, "Here")


@check
def number(answer: Any, right: float, within: float) -> None:
    value = feedback.number(answer, "Here")
    need(abs(value - right) <= within * (1 + 1e-6), f"{answer} is not the answer.")


def four_digits(answer: Any, right: float) -> None:
    """The fourth digit may be rounded or cut short."""
    number(answer, right, 10 ** (math.floor(math.log10(right)) - 3))


# Assignment 1


@check
def value(answer: Answer, seed: int) -> None:
    for where, town, f, matroid in [_town(random_town, seed), *_towns(seed)]:
        for S in _some_sets(matroid, seed):
            case = f"{where}, for {as_text(S)}"
            slips = {
                "That counts each district as one person.": f.with_counts([1] * len(f.counts))(S),
                "A person counts only her best open site.": sum(f({u}) for u in S),
            }
            need_number(ask(answer, case, town=town, S=S), f(S), case, slips)


@check
def candidates(answer: Answer, seed: int) -> None:
    for where, town, _, matroid in [_town(random_town, seed, sites=11), *_towns(seed)]:
        for S in matroid.independent_sets():
            case, right = f"{where}, after {as_text(S)}", matroid.addable(S)
            offered = written(ask(answer, case, town=town, S=set(S)))
            listed = isinstance(offered, list | tuple) and list(offered) == right
            need(listed, f"{case}, yours offers {offered} in place of {right}.")


@check
def greedy(answer: Answer, seed: int) -> None:
    larger = [_town(random_town, seed, sites=16, rank=r, blocks=b) for r, b in [(5, True), (9, False)]]
    for where, town, f, matroid in [*_towns(seed), *larger]:
        need_greedy_picks(ask(answer, where, town=town), f, matroid, where)


@check
def certificate(answer: Answer, seed: int) -> None:
    def try_on(where: str, town: Json, f: dpsubmod.Objective, matroid: dpsubmod.Matroid, S: set[Any]) -> None:
        case = f"{where}, for {as_text(S)}"
        gains = {u: answers.marginal_gain(f, u, S) for u in matroid.elements}
        base: list[Any] = []
        while offers := matroid.addable(base):
            base.append(max(offers, key=gains.__getitem__))
        slips = {"That ignores the blocks.": f(S) + sum(sorted(gains.values())[-matroid.rank :])}
        with at_most_steps(
            2_000_000, f"{case}, yours takes too long. There are too many bases to try them all."
        ):
            theirs = ask(answer, case, town=town, S=S)
        need_number(theirs, f(S) + sum(map(gains.__getitem__, base)), case, slips)

    for small in _towns(seed):
        for S in _some_sets(small[-1], seed):
            try_on(*small, S)
    for blocks in (True, False):
        try_on(*_town(wide_town, seed, blocks=blocks), {"s2"})


def wide_town(seed: int, blocks: bool = True) -> Json:
    """Few districts and many sites, so that only an answer which tries all sets or all bases is slow."""
    coins, sites = Random(seed), [f"s{k + 1}" for k in range(36)]
    agents = [{"values": {u: coins.randint(1, 20) / 20 for u in sites}, "count": k + 1} for k in range(3)]
    halves = {"blocks": [sites[::2], sites[1::2]], "capacities": [7, 5]}
    return _instance(sites, halves if blocks else {"rank": 12}, agents)


# Assignment 2


@check
def step_budget(answer: Answer, seed: int) -> None:
    coins = Random(seed)
    for k in (3, 500, 1, 2, *(coins.randint(4, 80) for _ in range(16))):
        epsilon, delta = coins.choice([0.2, 0.5, 1, 3]), coins.choice([1e-9, 1e-6, 1e-3, 0.1])
        basic, advanced = (
            dpsubmod.calibrate(
                epsilon=epsilon, delta=delta, algorithm="private-greedy", accounting=name, rank=k
            ).epsilon0
            for name in ("basic", "advanced")
        )
        slips = {"The other kind of composition allows more.": min(basic, advanced)}
        case = f"For {k} steps with ε = {epsilon} and δ = {delta}"
        theirs = ask(answer, case, epsilon=epsilon, delta=delta, k=k)
        need_number(theirs, max(basic, advanced), case, slips, within=1e-6)


@check
def log_chances(answer: Answer, seed: int, spread: float) -> None:
    coins = Random(seed)
    for n in range(1, 7):
        for offset in (0, 3 * 10**6, -(10**6)):
            levels = [0, 0, 1, spread / 2, spread]
            scores = {u: offset + coins.choice(levels) for u in inputs.names(coins, n)}
            epsilon0 = coins.choice([0.01, 0.5, 1, 3])
            case = f"With the scores {scores} and ε₀ = {epsilon0}"
            logs = written(ask(answer, case, scores=scores, epsilon0=epsilon0))
            has_all = isinstance(logs, dict) and logs.keys() == scores.keys()
            need(has_all, f"{case}, yours returns {logs!r}. Return a dictionary with each candidate.")
            right, doubled = (_log_chances(scores, rate) for rate in (epsilon0 / 2, epsilon0))
            for u in scores:
                slips = {
                    "The exponent is ε₀ · score / 2.": doubled[u],
                    "That is the probability. Return its logarithm.": math.exp(right[u]),
                }
                need_number(logs[u], right[u], f"{case}, for {u}", slips)


def _log_chances(scores: dict[Any, float], rate: float) -> dict[Any, float]:
    exponents = rate * (np.array(list(scores.values())) - max(scores.values()))
    return dict(zip(scores, exponents - np.logaddexp.reduce(exponents), strict=True))


@check
def log_chance_of_run(answer: Answer, seed: int) -> None:
    coins = Random(seed)
    for where, _, f, matroid in _towns(seed, 12, most_sites=4):
        epsilon0 = coins.choice([0.1, 0.4, 2])
        law = exact_law(f, matroid, algorithm="private-greedy", epsilon0=epsilon0, rounding=False)
        for (picks,), chance in law.picks.items():
            case = f"{where}, for {list(picks)} and ε₀ = {epsilon0}"
            theirs = ask(answer, case, f=f, matroid=matroid, picks=list(picks), epsilon0=epsilon0)
            need_number(theirs, math.log(chance), case)


@check
def makes_bases(program: Answer) -> None:
    for where, town, _, matroid in [_town(random_town, 0), *_towns(0, 14)]:
        for rounds in (1, 3):
            runs = _runs(program, town, 5, rounds=rounds)
            need_bases([members(run["selected"], where) for run in runs], matroid, where)


@check
def passes_audit(program: Answer, algorithm: str, share: float = 1) -> None:
    """The algorithm is to spend this share of the ε that it is given."""
    from dpsubmod_verify.audit import audit  # It takes a moment to load.

    # The audit would overlook an error in ε₀ that shows only at a high rank, or a small one.
    for rank, rounds, runs in [(6, 2, 200), (1, 1, PICK_RUNS // 8)]:
        _need_first_pick(program, algorithm, share, rank, rounds, runs)
    report = audit(
        lambda request: _reply(program, request | {"epsilon": request["epsilon"] / share}),
        algorithm=algorithm,
        runs=AUDIT_RUNS,
        **TYPES,
        **REPEATABLE,
    )
    need(report.passed, str(report))
    _need_first_pick(program, algorithm, share, rank=1, rounds=1, runs=PICK_RUNS)


def _need_first_pick(
    program: Answer, algorithm: str, share: float, rank: int, rounds: int, runs: int
) -> None:
    """One site among eight is wanted, by so many that its chance depends sharply on ε₀."""
    epsilon, delta, T = 0.1, 0.3, 1 if algorithm == "private-greedy" else rounds
    budget: Json = {"epsilon": share * epsilon, "delta": delta, "algorithm": algorithm}
    epsilon0 = max(
        dpsubmod.calibrate(**budget, accounting=name, rank=rank).epsilon0
        for name in (["basic", "advanced"] if algorithm == "private-greedy" else ["paper"])
    )
    crowd = round(6 * T / epsilon0)
    town = small_instance("ABCDEFGH", rank, [{"values": {"C": 1}, "count": crowd}])
    firsts = [run["picks"][0][0] for run in _runs(program, town, runs, epsilon, delta, rounds)]
    count, chance = firsts.count("C"), 1 / (1 + 7 * math.exp(-epsilon0 * crowd / T / 2))
    case = (
        f"For any {rank} of 8 sites, {crowd} people who want only C, T = {T}, ε = {epsilon} and δ = {delta}"
    )
    advice = f"That is too {'little' if count > chance * runs else 'much'} noise. Look at ε₀ and the scores."
    need_frequencies(
        Counter({"C first": count}), runs, {"C first": chance}, case, {advice: {"C first": count / runs}}
    )


def _runs(
    program: Answer, instance: Json, runs: int, epsilon: float = 1, delta: float = 1e-6, rounds: int = 2
) -> list[Json]:
    request = {"instance": instance, "epsilon": epsilon, "delta": delta, "rounds": rounds, "runs": runs}
    replies = _reply(program, request).get("runs", [])
    need(
        isinstance(replies, list) and len(replies) == runs,
        f'Asked for {runs} runs, reply with as many in "runs".',
    )
    for run in replies:
        complete = isinstance(run, dict) and None not in (run.get("selected"), run.get("picks"))
        need(
            complete,
            f'Each run needs its "selected" and its "picks", and yours is {run}. {feedback.UNWRITTEN}',
        )
    return list(replies)


def _reply(program: Answer, request: Json) -> Json:
    """The request and the reply pass through JSON, as they do for a program in any other language."""

    def plain(value: Any) -> Any:
        """NumPy's numbers and arrays, and sets, which may hold them."""
        return value.tolist() if hasattr(value, "tolist") else sorted(written(value))

    with her_errors(program, f"Asked for {request['runs']} runs"):
        reply = written(program(json.loads(json.dumps(request))))
        return dict(json.loads(json.dumps(reply, default=plain)))


# Assignment 3


@check
def slopes(answer: Answer, seed: int) -> None:
    coins = Random(seed)
    for where, town, f, matroid in [*_towns(seed), _town(random_town, seed), _town(wide_town, seed)]:
        for y in (
            dict.fromkeys(matroid.elements, 0.0),
            *(inputs.point(coins, matroid.elements) for _ in "12"),
        ):
            case = f"{where} at {y}"
            with at_most_steps(2_000_000, f"{where}, yours takes too long. Do not sum over sets of sites."):
                theirs = written(ask(answer, case, town=town, y=y))
            for u in y:
                need(isinstance(theirs, dict) and u in theirs, f"{case}, yours has no slope for {u}.")
                shut, here, opened = (dpsubmod.multilinear_extension(f, y | {u: h}) for h in (0, y[u], 1))
                slips = {"That is the gain of raising y[u] to 1, from where it is.": opened - here}
                need_number(theirs[u], opened - shut, f"{case}, for the slope of {u}", slips)


@check
def round_block(answer: Answer, seed: int) -> None:
    coins = Random(seed)
    # Other ways of rounding with the right marginals fail on the second or the third.
    blocks = [([3, 1, 0], 4, 2000), ([1, 1, 1, 1], 2, 2000), ([1, 7, 1, 7], 8, 6000), ([1, 4, 3], 8, 2000)]
    for n in [*range(1, 8)] * 4:
        T, capacity = coins.randint(1, 9), coins.randint(1, max(1, n - 1))
        times = Counter(k for _ in range(T) for k in coins.sample(range(n), capacity))
        blocks.append(([times[k] for k in range(n)], T, 300))
    for counts, T, runs in blocks:
        picked = dict(zip(inputs.names(coins, len(counts), numbered=False), counts, strict=True))
        case, size = f"For {picked} and T = {T}", sum(counts) // T
        sets = [members(ask(answer, case, picked=picked, T=T), case) for _ in range(runs)]
        for S in dict.fromkeys(sets):
            if len(S) != size or not picked.keys() >= S:
                raise Wrong(f"{case}, yours returns {as_text(S)}, and not {size} of these sites.")
        advice = "That can lose value. Trade between two sites at a time, with a new coin for each trade."
        need_rounding(sets, [(1, {u: picked[u] / T for u in picked})], case, if_correlated=advice)


# Assignment 4


@check
def least_delta(answer: Answer, seed: int) -> None:
    coins = Random(seed)
    for outputs in [
        ("AB", "AB"),
        ("ABCD", "DCBA"),
        ("ABC", "BCDE"),
        ("A", "AB"),
        ("A", "B"),
        ("ABCDEF",) * 2,
    ]:
        weights = [{o: coins.randint(0 if k else 1, 9) for k, o in enumerate(side)} for side in outputs * 3]
        laws = [{o: w / sum(side.values()) for o, w in side.items()} for side in weights]
        for p, q in [*pairwise(laws), (laws[0], laws[0])]:
            for epsilon in (0, 0.3, 1, 3):
                case = f"For {p} against {q} at ε = {epsilon}"
                need_number(ask(answer, case, p=p, q=q, epsilon=epsilon), exact_delta(p, q, epsilon), case)


@check
def exposes(pair: Any, program: Answer) -> None:
    from dpsubmod_verify.audit import find_leaks

    try:
        report = find_leaks(program, pair=written(pair), rounds=1, runs=PAIR_RUNS, **CLAIM, **REPEATABLE)
    except dpsubmod.InputError as error:
        raise Wrong(f"That is not a pair of neighbours: {error}.") from None
    need(report.verdict == "leaks", str(report))


@check
def reports_with_noise(program: Answer, share: float) -> None:
    # The sites overlap, and none serves everyone. The noise is wide enough to hide how it is rounded.
    agents = [
        {"values": {"A": 1, "B": 0.5}, "count": 900_001},
        {"values": {"B": 1, "C": 0.613}, "count": 700_001},
        {"values": {"C": 1}, "count": 500_000},
        {"values": {"D": 0.25}, "count": 1_500_003},
    ]
    for rank, rounds, epsilon, runs in [(2, 2, 0.1, 1000), (3, 1, 0.05, 1000), (1, 1, 0.002, NOISE_RUNS)]:
        town, scale = small_instance("ABCD", rank, agents), 1 / ((1 - share) * epsilon)
        f = functools.cache(parse_instance(town).objective)
        case = f"With ε = {epsilon} and T = {rounds}, for any {rank} of ABCD and the districts {agents}"
        noises = []
        for run in _runs(program, town, runs, epsilon, rounds=rounds):
            need("served" in run, f'Each run needs its "served", and yours is {run}.')
            served, true = feedback.number(run["served"], case), f(members(run["selected"], case))
            need(served.is_integer(), "Round `served` to a whole number.")
            if abs(served - true) > 30 * scale:
                raise Wrong(
                    f"{case}, yours reports {served:,.0f} for {run['selected']}, which serve {true:,.0f}."
                )
            noises.append(served - true)
        slips = {
            "That spends all of ε on the number.": 1 / epsilon,
            "There is no noise.": 0,
            "One person moves f(S) by up to 1, whatever the rank.": scale / rank,
            "One person moves f(S) by at most 1, whatever the rank.": scale * rank,
        }
        need_laplace(noises, scale, case, slips)
        # This is Chernoff's bound for the mean of exponential variables. Rounding moves each by at most 1.
        size = math.fsum(map(abs, noises)) / runs
        ratio = min(max(scale, size - 1), size + 1) / scale
        yours, right = apart(size, scale)
        likely = runs * (ratio - 1 - math.log(ratio)) <= MOST_SURPRISE
        need(likely, f"{case}, your noise has a mean size of {yours}, in place of {right}.")


@check
def passes_leaks(program: Answer) -> None:
    _need_to_be_of_use(program)
    _need_no_leak(program, runs=LEAK_RUNS, rounds=2, most_elements=4, **TYPES)


@check
def survives(program: Answer, pairs: list[list[Json]]) -> None:
    _need_to_be_of_use(program)
    for pair in pairs:
        _need_no_leak(program, pair=pair, rounds=1, runs=PAIR_RUNS)


def _need_no_leak(program: Answer, **search: Any) -> None:
    from dpsubmod_verify.audit import find_leaks

    report = find_leaks(functools.partial(_reply, program), **search, **CLAIM, **REPEATABLE)
    need(report.passed, str(report))


def _need_to_be_of_use(program: Answer) -> None:
    """A program that ignores its data has no leak either."""
    for u in "AB":
        runs = _runs(program, small_instance("AB", 1, [{"values": {u: 1}, "count": 10**6}]), 20)
        useful = all(run["selected"] == [u] and abs(run.get("served", 0) - 10**6) < 1000 for run in runs)
        need(
            useful, f"A million people want only {u}, but yours replies {runs[:3]}. It must still be of use."
        )
