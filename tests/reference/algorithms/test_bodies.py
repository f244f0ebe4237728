import inspect
import re
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import dpsubmod as dp
from dpsubmod.algorithms.continuous_greedy import algorithm_1
from dpsubmod.algorithms.dummies import Dummy, ExtensionWithDummies
from dpsubmod.algorithms.measured_continuous_greedy import algorithm_2
from dpsubmod.algorithms.random_basis import random_basis
from dpsubmod.algorithms.swap_rounding import swap_rounding
from dpsubmod.elements import subsets
from dpsubmod.extensions import EnumeratedExtension
from dpsubmod.extensions.sampled import algorithm_1_samples, algorithm_2_samples
from dpsubmod.privacy.choices import RandomChoices
from dpsubmod_verify.law import body_of, distribution, exact_law
from tests.instances import TRAP
from tests.strategies import any_matroid, problems


@pytest.mark.parametrize("body", [algorithm_1, algorithm_2])
def test_a_body_fits_a_screen_and_names_all_fifteen_lines(body):
    source = inspect.getsource(body)
    assert len(source.splitlines()) <= 42
    assert re.findall(r"(?m)# (\d+)(?: |$)", source) == [str(line) for line in range(1, 16)]


class Asked(list):
    """An input D that notes what a body asks of it."""

    def calibrate(self, epsilon, delta, *, picks):
        self.append((epsilon, delta, picks))
        return 1.0

    def open(self, s, T):
        self.append((s, T))
        return EnumeratedExtension(dp.Coverage([[0]], elements=5)), RandomChoices(0)


@pytest.mark.parametrize(
    ("body", "line_3", "s"),
    [(algorithm_1, algorithm_1_samples, 7605), (algorithm_2, algorithm_2_samples, 3_285_349)],
)
def test_lines_2_and_3(body, line_3, s):
    D = Asked()
    run = body(D, dp.UniformMatroid(5, 2), epsilon=0.5, delta=0.01, eta=Fraction(2, 5), gamma=0.1)
    assert [(0.5, 0.01, 6), (s, 3)] == D
    assert s == line_3(rank=2, rounds=3, n=5, gamma=0.1)
    assert max(run.y.values()) <= 1  # The step was 1/3, and not 2/5.


@given(
    problems(), st.sampled_from(["continuous-greedy", "measured-greedy"]), st.integers(1, 4), st.booleans()
)
def test_y_is_in_the_polytope_and_the_set_is_independent(problem, algorithm, T, dummies):
    f, matroid = problem
    body = body_of(algorithm, EnumeratedExtension(f), matroid, epsilon0=0.3, rounds=T, dummies=dummies)
    run = body(RandomChoices(T))
    assert matroid.is_independent(run.selected)
    assert [len(base) for base in run.picks] == [matroid.rank] * T
    assert all(run.y[u] > 0 for u in run.selected)
    independent = list(matroid.independent_sets())
    for S in subsets(matroid.elements):
        assert 0 <= sum(run.y[u] for u in S) <= max(len(S & other) for other in independent)
    for u in matroid.elements:
        k = sum(u in base for base in run.picks)
        assert run.y[u] == (
            Fraction(k, T) if algorithm == "continuous-greedy" else 1 - Fraction(T - 1, T) ** k
        )


@given(any_matroid(), st.integers(1, 4), st.integers(0, 99))
def test_swap_rounding_gives_bases_with_the_right_marginals(matroid, T, seed):
    choices = RandomChoices(seed)
    bases = [random_basis(matroid, choices).picks[0] for _ in range(T)]
    law = distribution(lambda choices: swap_rounding(bases, matroid, choices))
    assert all(matroid.is_independent(S) and len(S) == matroid.rank for S in law)
    for u in matroid.elements:
        assert sum(p for S, p in law.items() if u in S) == pytest.approx(sum(u in base for base in bases) / T)


def test_swap_rounding_mixes_bases_and_does_not_just_choose_one():
    law = distribution(lambda choices: swap_rounding(["ab", "cd"], dp.UniformMatroid("abcd", 2), choices))
    assert law == pytest.approx({frozenset(S): 0.25 for S in ("ab", "ad", "cb", "cd")})


@pytest.mark.parametrize("maximal", [["ab", "cd"], ["ab", "c"]])
def test_rounding_notices_an_oracle_that_is_no_matroid(maximal):
    fake = dp.OracleMatroid(lambda S: any(set(big) >= S for big in maximal), elements="abcd")
    with pytest.raises(dp.InputError, match="not a matroid"):
        swap_rounding(maximal, fake, RandomChoices(0))


def test_private_greedy_is_algorithm_1_with_one_round():
    expected = exact_law(*TRAP, epsilon0=0.1, rounds=1).picks
    assert exact_law(*TRAP, epsilon0=0.1, algorithm="private-greedy").picks == pytest.approx(expected)


def test_subsample_greedy_offers_a_share_of_the_padded_ground_set():
    # Three elements pad to four, so each of two rounds offers "a" with probability ½.
    f, matroid = dp.Coverage(["a"], elements="abc"), dp.UniformMatroid("abc", 2)
    assert exact_law(f, matroid, epsilon0=1e4, algorithm="subsample-greedy").marginals["a"] == pytest.approx(
        0.75
    )


def test_subsample_greedy_can_decline():
    f = dp.ValueTable([{(): 1, "a": 0}], elements="a")
    law = exact_law(f, dp.UniformMatroid("a", 1), epsilon0=1e4, algorithm="subsample-greedy")
    assert law.picks[((None,),)] == pytest.approx(1)


def test_a_random_basis_of_a_partition_matroid_is_uniform():
    matroid = dp.PartitionMatroid(["abc", "de"], [2, 1])
    law = distribution(lambda choices: random_basis(matroid, choices).selected)
    assert list(law.values()) == pytest.approx([1 / 6] * 6)


def test_greedy_takes_the_largest_marginal_gain_and_any_that_is_not_negative():
    f = dp.FacilityLocation([[0.1, 0.5, 0.4, 0], [0.2, 0, 0.05, 0]])
    assert dp.greedy(f, dp.UniformMatroid(4, 4)).picks == ((1, 0, 2, 3),)


def test_dummies_add_nothing_to_a_value():
    G = ExtensionWithDummies(EnumeratedExtension(dp.Coverage([[0]], elements=1)))
    assert G.value({0: 0.25, Dummy(0): 1}) == 0.25
