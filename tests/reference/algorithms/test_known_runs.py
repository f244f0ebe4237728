"""Each body on a small problem whose answer can be worked out on paper."""

import math
from fractions import Fraction
from functools import partial
from itertools import permutations, product

import pytest

import dpsubmod as dp
from dpsubmod.algorithms import aided_measured_greedy as aided
from dpsubmod.algorithms.barring import Barred
from dpsubmod.algorithms.dummies import Dummy, MatroidWithDummies
from dpsubmod.algorithms.greedy import greedy
from dpsubmod.algorithms.lazy_greedy import lazy_greedy
from dpsubmod.algorithms.local_search import local_search
from dpsubmod.algorithms.private_greedy import private_greedy
from dpsubmod.algorithms.subsample_greedy import subsample_greedy
from dpsubmod.algorithms.swap_rounding import exchange_partner, swap_rounding
from dpsubmod.algorithms.thinning import thin
from dpsubmod.extensions import EnumeratedExtension, Extension
from dpsubmod.privacy.choices import RandomChoices
from dpsubmod_verify.law import body_of, distribution

ONE, TWO = dp.UniformMatroid("ab", 1), dp.UniformMatroid("ab", 2)


def linear(**weights):
    """F(y) = Σ weight · y_u, plus a constant, with λ = 16."""
    function = lambda S: 4 + sum(weights[u] for u in S)  # noqa: E731
    return EnumeratedExtension(dp.SetFunctions([function], elements=weights, monotone=False, bound=16))


class Slopes(Extension):
    """Gains of `slope(y, u)` times the step, and a note of each request."""

    def __init__(self, slope):
        super().__init__(1)
        self.slope, self.asked = slope, []

    def value(self, y):
        return 0

    def gains(self, y, steps):
        self.asked.append((dict(y), dict(steps)))
        return {u: step * self.slope(y, u) for u, step in steps.items()}


@pytest.mark.parametrize(
    "body",
    [
        lambda F, choices: body_of("continuous-greedy", F, ONE, epsilon0=8, rounds=1)(choices),
        lambda F, choices: body_of("measured-greedy", F, ONE, epsilon0=8, rounds=1)(choices),
        lambda F, choices: private_greedy(F, ONE, 8, choices),
        lambda F, choices: subsample_greedy(F, ONE, 8, choices),
    ],
)
def test_the_odds_of_a_pick_are_in_units_of_the_bound(body):
    law = distribution(lambda choices: body(linear(a=5, b=1), choices).selected)
    assert law[frozenset("a")] / law[frozenset("b")] == pytest.approx(math.e)


def test_algorithm_2_steps_a_share_of_what_is_left_and_thins_to_y():
    def run(choices):
        return body_of("measured-greedy", linear(a=3, b=-1), TWO, epsilon0=math.inf, rounds=2)(choices)

    assert run(RandomChoices(0))[1:] == ([["a", None]] * 2, {"a": Fraction(3, 4), "b": 0})
    law = distribution(lambda choices: run(choices).selected)
    assert law == pytest.approx({frozenset("a"): 0.75, frozenset(): 0.25})


def test_rounding_three_bases_gives_each_a_third():
    law = distribution(lambda choices: swap_rounding("abc", dp.UniformMatroid("abc", 1), choices))
    assert law == pytest.approx({frozenset(u): 1 / 3 for u in "abc"})


def test_thinning_keeps_an_element_with_probability_y_over_x():
    y = {"a": Fraction(1, 6), "b": Fraction(1, 3)}
    law = distribution(lambda choices: thin(frozenset("a"), "aab", y, choices))
    assert law == pytest.approx({frozenset("a"): 0.25, frozenset(): 0.75})


@pytest.mark.parametrize("parallel", ["ad", "bc"])
def test_an_exchange_leaves_both_sets_bases(parallel):
    matroid = dp.OracleMatroid(lambda S: len(S) <= 2 and set(parallel) != S, elements="abcd")
    assert exchange_partner("a", frozenset("ab"), frozenset("cd"), "cd", matroid) == "d"


def test_two_spanning_paths_merge_into_a_tree_in_whatever_order():
    first, second = [(0, 1), (1, 2), (2, 3)], [(0, 2), (0, 3), (1, 3)]
    matroid = dp.GraphicMatroid({edge: edge for edge in first + second})
    for bases in product(permutations(first), permutations(second)):
        law = distribution(partial(swap_rounding, bases, matroid))
        assert len(law) == 8
        assert all(len(tree) == 3 and matroid.is_independent(tree) for tree in law)


def test_dummies_take_up_rank_and_nothing_else():
    matroid = MatroidWithDummies(dp.PartitionMatroid(["ab", "c"], [1, 1]))
    first, second = matroid.elements[3:]
    sets = [{"a", first}, {first, second}, {"a", "b"}, {"a", "c", first}]
    assert [matroid.is_independent(S) for S in sets] == [True, True, False, False]
    assert [matroid.addable(S) for S in (["a"], [first], ["a", first])] == [
        ["c", first, second],
        ["a", "b", "c", second],
        [],
    ]


@pytest.mark.parametrize(("n", "r", "offered"), [(0, 0, 0), (1, 1, 1), (3, 2, 2), (4, 2, 2), (4, 3, 2)])
def test_subsample_greedy_offers_n_over_r_elements_and_one_more_dummy(n, r, offered):
    class Noting(RandomChoices):
        def uniform(self, options):
            pools.append(len(options))
            return options[-1]

        def exponential_mechanism(self, scores, *_):
            offers.append(len(scores))
            assert Dummy(0) in scores
            return Dummy(0)

    pools, offers = [], []
    subsample_greedy(EnumeratedExtension(dp.Coverage([], elements=n)), dp.UniformMatroid(n, r), 1, Noting())
    assert (pools, offers) == ([offered * r - k for k in range(offered)] * r, [offered + 1] * r)


@pytest.mark.parametrize("run", [dp.greedy, dp.lazy_greedy])
def test_greedy_takes_the_first_of_equals_and_a_gain_of_nothing_but_no_loss(run):
    weights = {"a": 0, "b": 0.25, "c": -0.125, "d": 0.25, "e": 0.375}
    f = dp.SetFunctions([lambda S: 0.125 + sum(weights[u] for u in S)], elements=weights, monotone=False)
    result = run(f, dp.UniformMatroid(weights, 5))
    assert result.picks == (tuple("ebda"),)
    assert result.y == {"a": 1, "b": 1, "c": 0, "d": 1, "e": 1}


@pytest.mark.parametrize(("gain", "taken"), [(0.7, 0), (0.9, 1)])
def test_local_search_swaps_only_for_a_rise_above_its_precision(gain, taken):
    # The best single set is worth 4 + 4. A step of 1/T must gain 10⁻⁴ · 8/(Tr), which is a slope of 0.0004.
    run = local_search(linear(a=4, b=gain * 0.0005), TWO, 3, RandomChoices(0))
    assert (run.y, run.selected) == ({"a": 1, "b": taken}, set("ab"[: 1 + taken]))
    assert len(run.picks) == 3


def test_local_search_goes_round_again_after_a_swap():
    f = dp.Coverage(["ab", "ac", "b", "c", "a"], elements="abcd", counts=[3, 3, 2, 2, 1])
    matroid = dp.PartitionMatroid(["abc", "d"], [2, 1])
    assert local_search(EnumeratedExtension(f), matroid, 1, RandomChoices(0)).selected == {"b", "c"}


@pytest.mark.parametrize(("slope", "selected"), [(0, ""), (1e-9, "a")])
def test_local_search_takes_any_gain_if_it_is_the_only_one(slope, selected):
    assert local_search(Slopes(lambda y, u: slope), ONE, 1, RandomChoices(0)).selected == set(selected)


@pytest.mark.parametrize(("rise", "selected"), [(0.00009, "a"), (0.00011, "b")])
def test_local_search_with_one_pick_has_the_whole_precision(rise, selected):
    F = Slopes(lambda y, u: 1 + rise * (u == "b" and len(F.asked) > 2))
    assert local_search(F, ONE, 1, RandomChoices(0)).selected == {selected}


def test_a_fractional_local_optimum_is_rounded():
    class Spread(Slopes):
        def value(self, y):
            return y["a"] == y["b"] == Fraction(1, 2)

    F = Spread(lambda y, u: 1 - y[u])
    law = distribution(lambda choices: aided.aided_measured_greedy(F, ONE, 2, choices).selected)
    assert law == pytest.approx({frozenset("a"): 0.5, frozenset("b"): 0.5})


def test_the_aided_run_avoids_the_local_optimum_at_first_and_wins_a_tie(monkeypatch):
    F, matroid = EnumeratedExtension(dp.Coverage([], elements="abc")), dp.UniformMatroid("abc", 2)
    guide = aided.Run(frozenset("a"), [], {"a": Fraction(1), "b": Fraction(1), "c": Fraction(0)})
    monkeypatch.setattr(aided, "local_search", lambda *_: guide)
    run = aided.aided_measured_greedy(F, matroid, 5, RandomChoices(0))
    assert run.picks == [["c", None]] * 2 + [["a", "b"]] * 3


def test_barring_changes_no_value_and_not_the_bound():
    F = Barred(linear(a=2), frozenset("a"), 1)
    assert (F.value({"a": 0.5}), F.bound) == (5, 16)


@pytest.mark.parametrize(
    "body",
    [
        greedy,
        lambda F, matroid: lazy_greedy(F, matroid, 0),
        lambda F, matroid: private_greedy(F, matroid, math.inf, RandomChoices(0)),
        lambda F, matroid: subsample_greedy(F, matroid, math.inf, RandomChoices(0)),
    ],
)
def test_a_greedy_body_steps_from_corner_to_corner(body):
    F = Slopes(lambda y, u: 1)
    first = body(F, TWO).picks[0][0]
    assert F.asked[0][0] == {"a": 0, "b": 0}
    assert F.asked[-1][0] == {"a": 0, "b": 0} | {first: 1}
    assert all(y[u] + step == 1 for y, steps in F.asked for u, step in steps.items())


def test_lazy_greedy_looks_again_at_whatever_rounding_could_lift_to_a_tie():
    F = Slopes(lambda y, u: {"a": 9, "b": 4 + y["a"], "c": 5}[u])
    assert lazy_greedy(F, dp.UniformMatroid("abc", 2), 1).picks == [["a", "b"]]


def test_lazy_greedy_doubles_its_batches():
    F = Slopes(lambda y, u: 1)
    lazy_greedy(F, dp.UniformMatroid(9, 1), 0)
    assert [list(steps) for _, steps in F.asked] == [[0], [1, 2], [3, 4, 5, 6], [7, 8]]


@pytest.mark.parametrize("algorithm", ["continuous-greedy", "measured-greedy"])
def test_a_round_ends_when_nothing_fits(algorithm):
    fake = dp.OracleMatroid(lambda S: {"a", "b"} >= S or {"c"} == S, elements="abc")
    assert fake.rank == 2
    body = body_of(algorithm, Slopes(lambda y, u: u == "c"), fake, epsilon0=math.inf, rounds=1, dummies=False)
    assert body(RandomChoices(0)).picks == [["c"]]
