"""Every option of every private function reaches the run."""

import math

import pytest

import dpsubmod as dp
from dpsubmod.privacy import subsampling
from dpsubmod.privacy.choices import RandomChoices
from dpsubmod_verify.evidence.privacy.public_calls import Call
from dpsubmod_verify.evidence.privacy.public_laws import public_law

RUNS = {
    "continuous-greedy": dp.private_continuous_greedy,
    "measured-greedy": dp.private_measured_continuous_greedy,
    "private-greedy": dp.private_greedy,
    "subsample-greedy": dp.subsample_greedy,
}
CONTINUOUS = [dp.private_continuous_greedy, dp.private_measured_continuous_greedy]
PRIVACY = {"epsilon": 0.5, "delta": 0.01}
F, ONE = dp.FacilityLocation([[4, 1], [0, 2]], bound=4), dp.UniformMatroid(2, 1)


@pytest.mark.parametrize("algorithm", RUNS)
def test_the_privacy_settings_reach_the_guarantee(algorithm):
    for settings in {}, {"accounting": "sharp", "neighbours": "replace"}:
        expected = dp.calibrate(algorithm=algorithm, rank=1, **PRIVACY, **settings)
        assert RUNS[algorithm](F, ONE, **PRIVACY, **settings).guarantee == expected


@pytest.mark.parametrize("algorithm", RUNS)
@pytest.mark.parametrize("accounting", ["sharp", "subsampled"])
def test_the_run_has_the_law_of_the_body_at_the_printed_epsilon0(algorithm, accounting):
    gains = "closed-form" if RUNS[algorithm] in CONTINUOUS else None
    dummies = False if algorithm == "measured-greedy" else None
    call = Call(algorithm, accounting, "add-remove", gains, dummies, progress=True)
    law, epsilon0 = call.law(F).chances, call.guarantee.epsilon0
    assert law == pytest.approx(call.real_law(F, epsilon0), abs=1e-8)
    assert law != pytest.approx(call.real_law(F, 1.001 * epsilon0), abs=1e-8)


@pytest.mark.parametrize("run", RUNS.values())
def test_a_seed_repeats_the_run_and_voids_the_guarantee(run):
    problem = dp.Coverage([], elements=1000), dp.UniformMatroid(1000, 2)
    first, again, other = (run(*problem, **PRIVACY, seed=seed) for seed in (0, 0, 1))
    assert first == again != other
    assert not first.private


@pytest.mark.parametrize("run", RUNS.values())
def test_progress_is_told_of_each_pick(run):
    seen, picks = [], 3 if run in CONTINUOUS else 1
    run(F, ONE, **PRIVACY, progress=lambda *step: seen.append(step))
    assert seen == [(made + 1, picks) for made in range(picks)]
    with pytest.raises(dp.InputError, match="progress must be a function"):
        run(F, ONE, **PRIVACY, progress=True)


@pytest.mark.parametrize("run", CONTINUOUS)
def test_rounds_and_line_3(run, monkeypatch):
    assert [len(run(F, ONE, **PRIVACY, **T).picks) for T in ({}, {"rounds": 2}, {"eta": 0.25})] == [3, 2, 4]
    monkeypatch.setattr("dpsubmod.runs.gate.scores_of", lambda *_: pytest.fail("the run began"))
    s = math.ceil((6 * 200**4 if run is CONTINUOUS[0] else 48 * 20**7) * math.log(2 / 0.1))
    for options, cause in [
        ({"samples": 10**9}, "s = 1,000,000,000 "),
        ({"gains": "sampled", "rounds": 200 if run is CONTINUOUS[0] else 20}, f"s = {s:,} "),
        ({"gamma": 2}, "^gamma must"),
    ]:
        with pytest.raises(dp.InputError, match=cause):
            run(F, ONE, **PRIVACY, **options)


def test_sampled_gains_reach_the_scores():
    def law(**gains):
        return public_law(lambda: dp.private_continuous_greedy(F, ONE, **PRIVACY, **gains)).chances

    assert law(samples=1) != pytest.approx(law())


def test_algorithm_2_has_dummies_unless_told_not_to():
    def picks(**options):
        law = public_law(
            lambda: dp.private_measured_continuous_greedy(F, ONE, **PRIVACY, rounds=1, **options)
        )
        return {picks[0][0] for picks, _ in law.chances}

    assert (picks(), picks(dummies=False)) == ({0, 1, None}, {0, 1})
    with pytest.raises(dp.InputError, match=r"^dummies must"):
        picks(dummies=1)


@pytest.mark.parametrize("run", [dp.private_greedy, dp.private_continuous_greedy])
def test_a_prior_weighs_each_pick_by_its_public_gain_at_that_point(run):
    prior = dp.Coverage([[0], [0, 1], [2]], elements=3, counts=[1, 2, 5])
    options = {"rounds": 1} if run in CONTINUOUS else {}
    nobody, two = dp.Coverage([], elements=3), dp.UniformMatroid(3, 2)
    law = public_law(lambda: run(nobody, two, **PRIVACY, prior=prior, **options)).chances
    assert law[((1, 0),), frozenset({0, 1})] == pytest.approx(2 / 10 * 1 / 6)
    with pytest.raises(dp.InputError, match="must be public"):
        run(nobody, two, **PRIVACY, prior=nobody)


def test_a_prior_takes_its_formula_if_it_has_one_and_otherwise_the_runs_samples():
    def law(prior, **gains):
        nobody = dp.Coverage([], elements=2)
        return public_law(
            lambda: dp.private_continuous_greedy(nobody, ONE, **PRIVACY, prior=prior, **gains)
        ).chances

    formula = dp.Coverage([[0], [1]], elements=2)
    function = dp.SetFunctions([lambda S: len(S) / 2], elements=2, monotone=True)
    assert law(formula, samples=1) == law(formula) == pytest.approx(law(function, gains="closed-form"))
    assert law(function, samples=1) != pytest.approx(law(formula))


def test_the_guarantee_in_words():
    settings = {
        "epsilon": 0.5,
        "delta": 1e-6,
        "epsilon0": 1 / 3,
        "accounting": "sharp",
        "monotone_only": True,
    }
    promise = "(0.5, 1e-06)-differentially private for one agent {} (sharp accounting, epsilon0 = 0.333333)"
    assert str(dp.Guarantee(**settings, neighbours="add-remove")) == promise.format("added or removed")
    seeded = settings | {"neighbours": "replace", "seeded": True}
    assert str(dp.Guarantee(**seeded)) == (
        f"NOT PRIVATE, because the run is seeded; unseeded, it is {promise.format('replaced')}"
    )
    assert str(dp.Guarantee(**seeded | {"delta": 1})) == (
        "NOT PRIVATE, because the run is seeded and delta = 1 promises nothing "
        "(sharp accounting, epsilon0 = 0.333333)"
    )


def test_the_subsample_takes_just_as_many_people_as_it_says(monkeypatch):
    monkeypatch.setattr(subsampling, "MOST_PEOPLE", 7)
    assert subsampling.subsample(F.with_counts([3, 4]), 1.0, RandomChoices(0)).counts == (3, 4)
    with pytest.raises(dp.InputError, match="at most 7 people"):
        subsampling.subsample(F.with_counts([4, 4]), 1.0, RandomChoices(0))


def test_a_prior_is_metered_as_an_agent_is():
    def law(second_rise):
        def value(S):
            return {1: 1, 3: second_rise * (0 in S)}.get(len(S), 0)

        prior, nobody = dp.SetFunctions([value], elements=4, monotone=False), dp.Coverage([], elements=4)
        return public_law(lambda: dp.private_greedy(nobody, dp.UniformMatroid(4, 3), **PRIVACY, prior=prior))

    assert law(1) == law(0)


def test_greedy_reads_a_table_without_a_call_for_each_person(monkeypatch):
    monkeypatch.setattr(dp.FacilityLocation, "agent_value", None)
    assert dp.private_greedy(F, ONE, **PRIVACY).private


def test_a_line_3_that_asks_for_no_samples_gets_one():
    def law(**gains):
        f, matroid = dp.Coverage([[0]], elements=1), dp.UniformMatroid(1, 1)
        return public_law(lambda: dp.private_measured_continuous_greedy(f, matroid, **PRIVACY, **gains))

    assert law(gains="sampled", gamma=1) == law(samples=1) != law(samples=2)
