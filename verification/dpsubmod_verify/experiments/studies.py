"""Every study that `dpsubmod-verify reproduce` can run."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from dpsubmod_verify.experiments import reported
from dpsubmod_verify.experiments.cuts import Cut
from dpsubmod_verify.experiments.instances import AveragePartition, Cardinality, CityGrid, Partition, Trap
from dpsubmod_verify.experiments.layout import Panel, Point, Study, X, curves
from dpsubmod_verify.experiments.methods import Method
from dpsubmod_verify.experiments.trial import Trial

_algorithm_1 = partial(Method, "continuous-greedy", rounds=3)
_algorithm_2 = partial(Method, "measured-greedy", rounds=3)
_private_greedy = partial(Method, "private-greedy")
_subsample_greedy = partial(Method, "subsample-greedy")
_GREEDY, _RANDOM, _OPTIMUM = Method("greedy"), Method("random"), Method("optimum")
_NO_DATA = Method("no-data")

_PER_100, _PER_PICKUP = "utility per 100 pickups", "utility per pickup"
_COVERED, _CUT = "share of people covered", "share of ties cut"
_RANK, _PICKUPS, _ROUNDS = "rank r", "pickups m", "rounds T"

_TOP = (_algorithm_1("authors"), _private_greedy("basic"), _GREEDY, _RANDOM)
_BOTTOM = (_algorithm_1("authors", rounds=7), _private_greedy("decomposable"), _GREEDY, _RANDOM, _OPTIMUM)
_ALGORITHM_1 = [_algorithm_1(accounting) for accounting in ("paper", "sharp", "subsampled")]
_PRIVATE_GREEDY = [_private_greedy(accounting) for accounting in ("basic", "sharp", "subsampled")]
_BASELINES = (_GREEDY, _NO_DATA, _RANDOM)
_SIZES = (30, 100, 300, 1000, 3000, 10_000)


def _by_rank(
    name: str, title: str, methods: Sequence[Method], *, full_grid: bool = False, downtown: float = 0.0
) -> Panel:
    points = curves(
        methods, reported.RANKS, lambda method, r: Trial(Cardinality(r, 100, full_grid, downtown), method)
    )
    return Panel(name, title, _RANK, _PER_100, points)


def _cardinality() -> Study:
    panel = _by_rank("rank", "Figure 1, top: any r of 100 sites (m = 100, ε = 0.1)", _TOP)
    return Study("cardinality", "Figure 1, top", [replace(panel, reported=reported.CARDINALITY)])


def _partition() -> Study:
    points = curves(_BOTTOM, reported.PEOPLE, lambda method, m: Trial(Partition(m), method))
    title = "Figure 1, bottom: A, and one of B and C (ε = 0.1)"
    panel = Panel("people", title, _PICKUPS, _PER_PICKUP, points, reported=reported.PARTITION)
    return Study("partition", "Figure 1, bottom", [panel])


def _differences() -> Study:
    roundings = (_TOP[0], _algorithm_1("authors", in_order=True), _algorithm_1("blind", in_order=True))
    panels = [
        _by_rank("baselines", "Half the pickups downtown: the baselines", _TOP[1:], downtown=0.5),
        _by_rank("rounding", "Half the pickups downtown: two roundings", roundings, downtown=0.5),
    ]
    question = "Why does the top of Figure 1 differ from the reported one?"
    return Study("differences", question, [replace(each, reported=reported.CARDINALITY) for each in panels])


def _partition_law() -> Study:
    sets = [Method("set", exact=True, chosen=S) for S in ("A", "B", "C", "AB", "AC", "BC", "ABC")]
    values = [Point(S.label, len(S.chosen), Trial(AveragePartition(10_000), S)) for S in sets]
    sharp = _algorithm_1("sharp", rounds=7)
    exact = [replace(method, exact=True) for method in (sharp, _private_greedy("sharp"), *_BOTTOM)]
    sizes = [step * 10**power for power in range(2, 6) for step in (1, 2, 3, 5, 7)] + [10**6]
    law = curves(exact, sizes, lambda method, m: Trial(AveragePartition(m), method))
    runs = [Point(f"{sharp.label}, sampled", m, Trial(Partition(m), sharp)) for m in (1000, 10_000, 100_000)]
    panels = [
        Panel("sets", "What each set is worth", "sites", _PER_PICKUP, values, "bars"),
        Panel(
            "people",
            "Expected utility, from the exact law (ε = 0.1)",
            _PICKUPS,
            _PER_PICKUP,
            law + runs,
            "log",
        ),
    ]
    return Study("partition-law", "Why does a random basis tie with Algorithm 1?", panels)


def _trap() -> Study:
    private = (
        _algorithm_1("paper"),
        _algorithm_1("sharp"),
        _private_greedy("decomposable"),
        _private_greedy("sharp"),
    )
    sizes = [19 * scale for scale in (2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000)]
    points = curves((*private, _GREEDY, _RANDOM, _OPTIMUM), sizes, lambda method, m: Trial(Trap(m), method))
    panel = Panel(
        "people", "Greedy's trap among idle sites (ε = 0.1, T = 3)", "people m", _COVERED, points, "log"
    )
    return Study("trap", "Where does Algorithm 1 beat both private greedy and chance?", [panel])


def _grid() -> Study:
    methods = (_algorithm_1("quoted"), _algorithm_1("paper"), *_TOP)
    panels = [
        _by_rank("squeezed", "The program's grid (m = 100, ε = 0.1)", methods),
        _by_rank("full", "The paper's full grid (m = 100, ε = 0.1)", methods, full_grid=True),
    ]
    return Study("grid", "What do the full grid and line 2's ε₀ change?", panels)


def _accounting() -> Study:
    for_1 = [*_ALGORITHM_1, _algorithm_1("sharp", neighbours="replace")]
    for_greedy = [
        *_PRIVATE_GREEDY,
        _private_greedy("sharp", neighbours="replace"),
        _private_greedy("decomposable"),
    ]
    panels = [
        _by_rank("algorithm-1", "Algorithm 1 (m = 100, ε = 0.1, T = 3)", (*for_1, *_BASELINES)),
        _by_rank("private-greedy", "Private greedy (m = 100, ε = 0.1)", (*for_greedy, *_BASELINES)),
    ]
    return Study("accounting", "What are sharp and subsampled accounting worth?", panels)


def _sweep(
    name: str, fixed: str, x_label: str, xs: Sequence[X], trial: Callable[[Method, X], Trial]
) -> list[Panel]:
    """A panel for each algorithm, with its three accountings."""

    def panel(name: str, title: str, methods: Sequence[Method]) -> Panel:
        return Panel(name, title, x_label, _PER_100, curves((*methods, *_BASELINES), xs, trial), "log")

    return [
        panel(name, f"Algorithm 1: 10 of 100 sites ({fixed}, T = 3)", _ALGORITHM_1),
        panel("private-greedy", f"Private greedy: 10 of 100 sites ({fixed})", _PRIVATE_GREEDY),
    ]


def _epsilon() -> Study:
    epsilons = (0.01, 0.03, 0.1, 0.3, 1.0)
    panels = _sweep("epsilon", "m = 100", "ε", epsilons, lambda method, e: Trial(Cardinality(10), method, e))
    return Study("epsilon", "How does utility grow with ε?", panels)


def _people() -> Study:
    panels = _sweep(
        "people", "ε = 0.1", _PICKUPS, _SIZES, lambda method, m: Trial(Cardinality(10, m), method)
    )
    return Study("people", "How does utility grow with m?", panels)


def _prior() -> Study:
    private = (
        _algorithm_1("paper"),
        _private_greedy("subsampled"),
        _private_greedy("subsampled", prior=True),
        Method("histogram"),
    )

    def panel(name: str, title: str, instance: type[Cardinality]) -> Panel:
        points = curves((*private, *_BASELINES), _SIZES, lambda method, m: Trial(instance(10, m), method))
        return Panel(name, f"{title} (r = 10, ε = 0.1)", _PICKUPS, _PER_100, points, "log")

    panels = [panel("figure-1", "Figure 1's sites", Cardinality), panel("city", "The city grid", CityGrid)]
    return Study("prior", "When do the data matter, and what is a public prior worth?", panels)


def _rounds() -> Study:
    def with_rounds(method: Method, T: int) -> Method:
        return replace(method, rounds=T) if method.accounting else method

    methods, Ts = (*_ALGORITHM_1, _GREEDY, _RANDOM), (1, 2, 3, 5, 8, 12)
    sites = curves(methods, Ts, lambda method, T: Trial(Cardinality(10, 1000), with_rounds(method, T)))
    trap = curves((*methods, _OPTIMUM), Ts, lambda method, T: Trial(Trap(9500), with_rounds(method, T)))
    panels = [
        Panel("cardinality", "10 of 100 sites (m = 1,000, ε = 0.1)", _ROUNDS, _PER_100, sites),
        Panel("trap", "Greedy's trap (m = 9,500, ε = 0.1)", _ROUNDS, _COVERED, trap),
    ]
    return Study("rounds", "How many rounds should Algorithm 1 make?", panels)


def _cut() -> Study:
    for_2 = (_algorithm_2("paper"), _algorithm_2("sharp"), _algorithm_2("sharp", rounds=1))
    rivals = (Method("private-exhaustive", exact=True), Method("private-aided-continuous-greedy", rounds=3))
    methods = (*for_2, *rivals, _subsample_greedy("sharp"), _RANDOM, _OPTIMUM)
    sizes = (1, 3, 10, 30, 100, 300, 1000, 3000, 10_000)
    points = curves(methods, sizes, lambda method, k: Trial(Cut("karate", 5, k), method, epsilon=1.0))
    title = "Karate club: 5 of 34 members (ε = 1, T = 3)"
    panel = Panel("people", title, "people per tie", _CUT, points, "log")
    return Study("cut", "How does Algorithm 2 do on a real graph?", [panel])


def _dummies() -> Study:
    for_2 = (_algorithm_2("sharp"), _algorithm_2("sharp", dummies=False), _algorithm_2("sharp", rounds=1))
    methods = (*for_2, _subsample_greedy("sharp"), _RANDOM, Method("random-half"), _OPTIMUM)

    def panel(graph: str, title: str, ranks: Sequence[int]) -> Panel:
        points = curves(methods, ranks, lambda method, r: Trial(Cut(graph, r, 1000), method, epsilon=1.0))
        return Panel(graph, f"{title} (1,000 people a tie, ε = 1)", _RANK, _CUT, points)

    panels = [
        panel("karate", "Karate club", (4, 10, 16, 22, 28, 34)),
        panel("davis", "Women → events", (4, 10, 16, 22, 28, 32)),
    ]
    return Study("dummies", "When does Algorithm 2 need its dummies?", panels)


STUDIES = {
    study.name: study
    for study in (
        *(_cardinality(), _partition(), _differences(), _partition_law(), _trap(), _grid()),
        *(_accounting(), _epsilon(), _people(), _prior(), _rounds(), _cut(), _dummies()),
    )
}
FIGURE_1 = ("cardinality", "partition")
