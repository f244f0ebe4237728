"""`measure_privacy` as a user calls it. Nothing is sampled, except where it falls back."""

import json
import math
from pathlib import Path

import numpy as np
import pytest

from dpsubmod import InputError
from dpsubmod_verify.audit import Function, measure_privacy, replay_leak
from dpsubmod_verify.audit.leaks.exact.measure import largest_loss
from dpsubmod_verify.audit.leaks.exact.walk import Law
from dpsubmod_verify.audit.leaks.test_programs.greedy import Example
from dpsubmod_verify.cli import main
from tests.verification.audit import functions

SMALL = {"seconds": math.inf, "most_elements": 3, "fixed_epsilon": True}
EXAMPLE = Path(__file__).parents[5] / "examples/python/private_greedy.py"
instance = Example([(2, 1)], {}, {}, bool).instance


def softmax(exponents, rng):
    weights = np.exp(exponents - exponents.max())
    return rng.choice(len(weights), p=weights / weights.sum())


def permute_and_flip(exponents, rng):
    return next(
        u for u in rng.permutation(len(exponents)) if rng.random() < np.exp(exponents[u] - exponents.max())
    )


def peeling(spends=lambda epsilon, k: epsilon / k, draw=softmax, returns=list):
    """One more person only raises counts, so weights of exp(ε/k · count) spend just ε/k on a pick."""

    def f(counts, k, epsilon, rng):
        left = list(range(len(counts)))
        return returns([left.pop(draw(spends(epsilon, k) * counts[left], rng)) for _ in range(k)])

    return Function(f, "counts", seed=0)


@pytest.mark.parametrize("epsilon", [0.1, 2])
@pytest.mark.parametrize("function", [peeling(), peeling(draw=permute_and_flip, returns=set)])
def test_a_sound_greedy_shows_nearly_epsilon_and_never_more(function, epsilon):
    report = measure_privacy(function, epsilon=epsilon, **SMALL)
    assert (report.verdict, report.exact, report.witness) == ("no-leak-found", True, None)
    assert 0.99 * epsilon < report.epsilon_at_least <= epsilon
    assert math.log(report.worst.chances[0] / report.worst.chances[1]) == pytest.approx(epsilon, rel=0.01)


@pytest.mark.slow
def test_a_fifth_too_much_is_caught_even_if_only_at_a_high_rank():
    lavish = peeling(lambda epsilon, k: (1.2 if k > 4 else 1) * epsilon / k)
    assert 1.1 < measure_privacy(lavish, epsilon=1, seconds=math.inf).witness.epsilon_at_least <= 1.2


def test_an_exact_witness_replays_exactly_and_sampling_cannot_clear_it():
    lavish = peeling(lambda epsilon, k: 1.02 * epsilon / k)
    saved = json.loads(json.dumps(measure_privacy(lavish, epsilon=1, **SMALL).to_json()))["witness"]
    assert replay_leak(lavish, saved).verdict == "leaks"
    assert replay_leak(peeling(), saved).verdict == "no-leak-found"
    assert replay_leak(lambda request: lavish(request), saved).verdict == "inconclusive"


def test_a_loss_in_the_draws_that_the_result_hides_is_no_leak():
    def discards(counts, k, epsilon, rng):
        softmax(50.0 * counts, rng)
        return rng.permutation(len(counts))[:k]

    assert measure_privacy(Function(discards, "counts"), epsilon=1, **SMALL).epsilon_at_least == 0


@pytest.mark.slow
def test_subsampling_is_measured_on_the_crowds_that_are_small_enough():
    def subsampled(counts, k, epsilon, rng):
        kept = rng.binomial(counts, 1 - math.exp(-epsilon))
        return [softmax(math.log(2) * kept, rng), *range(k - 1)]

    report = measure_privacy(Function(subsampled, "histogram"), epsilon=1, **SMALL | {"most_elements": 2})
    assert (report.verdict, report.exact) == ("no-leak-found", True)
    assert report.epsilon_at_least > 0.4


def test_the_order_and_the_neighbours_and_other_epsilons_are_part_of_the_claim():
    def by_popularity(counts, k, epsilon, rng):
        return sorted(rng.permutation(len(counts))[:k], key=lambda u: -counts[u])

    assert measure_privacy(Function(by_popularity, "counts"), epsilon=1, **SMALL).witness
    assert measure_privacy(Function(by_popularity, "counts"), epsilon=1, unordered=True, **SMALL)
    assert 1.9 < measure_privacy(peeling(), epsilon=1, neighbours="replace", **SMALL).epsilon_at_least <= 2
    ignores = measure_privacy(peeling(lambda _, k: 1 / k), epsilon=1, **SMALL | {"fixed_epsilon": False})
    assert (ignores.verdict, ignores.claim.epsilon) == ("leaks", 0.1)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_an_overflow_is_found_at_its_very_edge():
    def overflows(exponents, rng):
        return rng.choice(len(exponents), p=np.exp(exponents) / np.exp(exponents).sum())

    witness = measure_privacy(peeling(draw=overflows), epsilon=1, **SMALL).witness
    assert (str(witness.event), witness.chances) == ("the program fails or refuses", (1, 0))


def test_the_loss_of_a_pair_is_that_of_the_formula():
    pair = [instance({"A": 3}), instance({"A": 4})]
    p, q = 1 / (1 + math.e**3), 1 / (1 + math.e**4)
    for delta in (0, 0.01):
        report = measure_privacy(peeling(), epsilon=1, delta=delta, pair=pair)
        assert report.epsilon_at_least == pytest.approx(math.log((p - delta) / q), abs=1e-5)


def test_the_best_event_may_hold_several_results_and_runs_not_made_count_against_it():
    first, second = {"a": 0.1, "b": 0.3, "c": 0.6}, {"a": 0.01, "b": 0.09, "c": 0.8}
    assert largest_loss(Law(first, 0, 3), Law(second, 0, 3), 0)[:2] == (pytest.approx(math.log(10)), ["a"])
    assert largest_loss(Law(first, 0, 3), Law(second, 0.1, 3), 0.1)[:2] == (
        pytest.approx(math.log(0.3 / 0.2), abs=1e-5),
        ["a", "b"],
    )


OWN = np.random.default_rng(0)


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (Function(functions.top_k, "counts", seed=0), "calls rng.gumbel"),
        (Function(functions.over_sets, "sets"), "no parameter named rng"),
        (peeling(draw=lambda exponents, _: softmax(exponents, OWN)), "somewhere other than rng"),
        (peeling(draw=lambda x, rng: softmax(x, np.random.default_rng(rng.integers(2**32)))), "too many"),
        (peeling(returns=OWN.permutation), "somewhere other than rng"),
    ],
)
def test_what_cannot_be_replayed_is_sampled_and_not_accused(function, words):
    report = measure_privacy(function, epsilon=1, runs=2_000, most_people=20, **SMALL | {"most_elements": 2})
    assert (report.verdict, report.exact) == ("no-leak-found", False)
    assert words in report.notes[0]


def test_neither_a_broken_function_nor_a_search_cut_short_passes():
    assert measure_privacy(Function(lambda X, k, epsilon, rng: 1 / 0), epsilon=1).verdict == "no-answer"
    assert measure_privacy(peeling(), epsilon=1, runs=1_000).verdict == "inconclusive"
    crowds = [instance({"A": 10**12}), instance({"A": 10**12 + 1})]
    assert not measure_privacy(Function(functions.by_choice), epsilon=1, pair=crowds)
    with pytest.raises(InputError, match="--function"):
        measure_privacy(lambda request: {}, epsilon=1)


def test_the_command(capsys, monkeypatch):
    monkeypatch.syspath_prepend(EXAMPLE.parent)
    flags = ["--function", f"{EXAMPLE}:private_greedy", "--epsilon", "1", "--most-elements", "2"]
    assert main(["leaks", "--exact", *flags, "--json"]) == 0
    # The example keeps the ½ of the exponential mechanism, which monotone gains do not need.
    assert json.loads(capsys.readouterr().out)["epsilon_at_least"] == pytest.approx(0.5, abs=0.001)
