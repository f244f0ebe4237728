"""The noisy histogram, and when `locate` picks it. Its privacy is the ledger's entry noisy-histogram.

The runs are seeded. With fresh seeds, each comparison would raise a false alarm under once in 1,000.
"""

import numpy as np
import pytest

import dpsubmod as dp
from dpsubmod.apps import histogram
from dpsubmod.geography import l1_values

# Ten by ten sites, a tenth of a degree apart.
GRID = np.mgrid[10:10.9:10j, 20:20.9:10j].reshape(2, -1).T


def table(places, **more):
    return {"lat": places[:, 0], "lon": places[:, 1], **more}


def locate(points, sites=GRID, scale=0.25, **more):
    points = points if isinstance(points, dict) else table(points)
    sites = sites if isinstance(sites, dict) else table(sites, name=range(len(sites)))
    return dp.locate(points, sites, scale=scale, distance="l1-degrees", **{"rank": 5, "epsilon": 0.1} | more)


def at_the_rim(people, seed):
    random = np.random.default_rng(seed)
    return random.normal(GRID[random.choice([0, 9, 50, 94, 99], people)], 0.06)


def mean_value(people, runs, **settings):
    values = []
    for seed in range(runs):
        points = at_the_rim(people, seed)
        chosen = [int(name) for name in locate(points, seed=seed, **settings).selected]
        values.append(l1_values(points, GRID[chosen], 0.25).max(axis=1).mean())
    return np.mean(values)


def test_it_beats_private_greedy_where_the_prior_is_wrong():
    assert mean_value(1000, 15) > 1.04 * mean_value(1000, 15, accounting="subsampled")


@pytest.mark.parametrize(
    ("people", "arguments", "picked"),
    [
        (500, {}, True),
        (500, {"delta": 1e-6, "neighbours": "replace"}, True),
        (500, {"epsilon": 5}, False),
        (500, {"sites": GRID[:12]}, False),
        (500, {"scale": 0.12}, False),
        (500, {"accounting": "subsampled"}, False),
        (500, {"epsilon": 5, "algorithm": "histogram"}, True),
    ],
)
def test_auto_picks_it_for_close_sites_and_a_modest_crowd(people, arguments, picked):
    result = locate(at_the_rim(people, 0), seed=0, **arguments)
    assert (result.algorithm == "histogram") == picked
    assert (result.guarantee.epsilon, result.guarantee.delta) == (
        arguments.get("epsilon", 0.1),
        arguments.get("delta", 0),
    )


def test_what_follows_the_count_gets_only_the_rest_of_epsilon():
    result = locate(at_the_rim(500, 0), epsilon=5, seed=0)
    rest = dp.calibrate(epsilon=4.85, algorithm="private-greedy", accounting="subsampled")
    assert result.guarantee.keep_probability == pytest.approx(rest.keep_probability, rel=1e-9)


def test_a_heavy_rider_counts_once_and_a_count_counts_in_full():
    points, settings = (
        GRID[[0] * 300 + [99] * 100],
        {"rank": 1, "epsilon": 1, "algorithm": "histogram", "seed": 0},
    )
    assert locate(table(points, user=["her"] * 300 + list(map(str, range(100)))), **settings).selected == {
        "99"
    }
    assert locate(table(points, n=[1] * 300 + [9] * 100), count="n", **settings).selected == {"99"}
    assert locate(points, **settings).selected == {"0"}


def test_a_crowd_at_the_edge_of_reach_counts_for_little():
    points = np.vstack([np.tile(GRID[0] - [0.22, 0], (300, 1)), np.tile(GRID[99], (150, 1))])
    assert locate(points, rank=1, epsilon=1, algorithm="histogram", seed=0).selected == {"99"}


def test_limits_open_sites_and_a_prior_all_apply():
    sites, points = (
        table(GRID, name=range(100), group=np.arange(100) // 50),
        GRID[[0] * 90 + [9] * 60 + [99] * 30],
    )
    settings = {"algorithm": "histogram", "epsilon": 5, "seed": 0}
    assert locate(points, sites, rank=None, group_limit=1, **settings).selected == {"0", "99"}
    assert locate(points, rank=1, open="0", **settings).selected == {"9"}
    for likely in (22, 77):
        chosen = locate(GRID[[22, 77] * 30], rank=1, prior=table(GRID[[likely]]), seed=0).selected
        assert chosen == {str(likely)}


def test_swaps_lead_out_of_greedys_trap():
    values = np.array([[1, 1, 0], [0, 1, 0], [0, 0, 1]], dtype=np.float32)
    matroid = dp.PartitionMatroid(["A", "BC"], [1, 1])
    assert set(histogram._greedy_with_swaps(values, np.array([9.0, 1, 9]), matroid)) == {"A", "C"}


@pytest.mark.parametrize("epsilon", [1e-30, 1e30])
@pytest.mark.parametrize("rank", [0, 3])
def test_extreme_settings_and_a_single_place(epsilon, rank):
    for sites in (GRID, GRID[[5, 5, 5]]):
        assert len(locate(GRID, sites, rank=rank, epsilon=epsilon, algorithm="histogram").selected) == rank


def test_very_many_sites_are_thinned_or_left_to_private_greedy(monkeypatch):
    monkeypatch.setattr(histogram, "MOST_PLACES", 60)
    points = at_the_rim(100, 0)
    assert locate(points, scale=2, rank=2, seed=0).algorithm == "histogram"
    assert locate(points, seed=0).algorithm != "histogram"
    with pytest.raises(dp.InputError, match='algorithm="private-greedy"'):
        locate(points, algorithm="histogram")
