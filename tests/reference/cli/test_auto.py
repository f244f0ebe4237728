"""The default algorithm, through the commands. Its rules are tested with `maximize`."""

import json
import os
import warnings
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import dpsubmod as dp
from dpsubmod.cli.report import notes_at_the_end
from dpsubmod.files.instance import instance_to_json
from dpsubmod.geography import l1_values
from dpsubmod_verify.experiments import load_pickups, manhattan

ELEMENTS = "abcdefgh"
COVERAGE = dp.Coverage(["ab", "c", "de"], elements=ELEMENTS, counts=[50, 20, 9])
RISING, FALLING = {"": 0, "a": 1}, {"": 1, "a": 0}
TABLE = dp.ValueTable([RISING], elements=ELEMENTS)


def blocks(*capacities):
    return dp.PartitionMatroid(["abcd", "efgh"], capacities)


def select(f, matroid, flags):
    Path("i.json").write_text(json.dumps(instance_to_json(f, matroid)))
    return f"select i.json --epsilon 0.5 {flags}"


def picked(report):
    return report["algorithm"], report["rounds"], report["guarantee"]["accounting"]


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ("", "private-exhaustive"),
        ("--rounds 5", "continuous-greedy"),
        ("--accounting basic", "private-greedy"),
    ],
)
def test_it_is_the_default_and_says_what_it_picked(dpsubmod, flags, expected):
    line = select(COVERAGE, blocks(1, 1), flags)
    report = dpsubmod.json(line)
    assert picked(report) == tuple(report["auto"][key] for key in ("algorithm", "rounds", "accounting"))
    assert (report["algorithm"], report["private"], dpsubmod.err) == (expected, True, "")
    assert all(f"auto picked {reason}" in dpsubmod.text(line) for reason in report["auto"]["because"])


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (COVERAGE.with_counts([0, 0, 1]), COVERAGE.with_counts([10**6] * 3)),
        (TABLE, dp.ValueTable([RISING, FALLING], elements=ELEMENTS)),
    ],
    ids=["the number of people", "a table that is monotone by chance"],
)
def test_the_data_change_only_the_selection(dpsubmod, one, other):
    first, second = (dpsubmod.json(select(f, blocks(1, 1), "--delta 1e-6")) for f in (one, other))
    assert first | {"selected": None} == second | {"selected": None}


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--epsilon -1", "epsilon must be above 0"),
        ("--delta 2", "delta must be in"),
        ("--accounting sharp", "needs a delta"),
        ("--accounting subsampled --neighbours replace", "not for replace"),
    ],
)
def test_flags_that_cannot_work_are_refused_before_a_file_is_read(dpsubmod, flags, cause):
    assert cause in dpsubmod.error(f"select absent.json --epsilon 1 {flags}")
    assert "needs --epsilon" in dpsubmod.error("select absent.json")


def test_a_repeated_warning_is_one_note(capsys):
    with notes_at_the_end():
        for _ in range(2):
            warnings.warn("clipped", stacklevel=1)
    assert capsys.readouterr().err == "note: clipped\n"


def write_places(path, places):
    np.savetxt(path, places, fmt="%.8f", delimiter=",", header="lat,lon", comments="")


@pytest.mark.parametrize(
    ("flags", "prior"), [("", "sites"), ("--prior none", None), ("--prior old.csv", "old.csv")]
)
def test_locate_offers_the_sites_prior(dpsubmod, flags, prior):
    for name in ("points.csv", "old.csv"):
        write_places(name, [(40.75, -73.98)])
    line = f"locate points.csv --sites examples/sites.csv --rank 2 --epsilon 1 {flags}"
    assert dpsubmod.json(line)["auto"]["prior"] == prior
    assert (f"Prior: {prior}" in dpsubmod.text(line)) == bool(prior)


FALSE_ALARM = 1e-3
TARGETS = [
    (manhattan.cardinality_sites(), manhattan.CARDINALITY_SCALE, 100, 60, 87.5),
    (manhattan.city_grid(), manhattan.CITY_GRID_SCALE, 100, 60, 56),
    (manhattan.city_grid(), manhattan.CITY_GRID_SCALE, 1000, 30, 64),
    (manhattan.city_grid(), manhattan.CITY_GRID_SCALE, 10_000, 10, 66.5),
]


@pytest.mark.slow
@pytest.mark.skipif("DPSUBMOD_UBER_CSV" not in os.environ, reason="needs the real pickups")
@pytest.mark.parametrize(
    ("sites", "scale", "people", "runs", "target"), TARGETS, ids=["figure 1", "100", "1,000", "10,000"]
)
def test_utility_per_100_real_pickups_at_rank_10_and_epsilon_a_tenth(
    dpsubmod, sites, scale, people, runs, target
):
    """Seeded, and each run has a draw of its own. The mean must reach the target itself.

    The last line holds the runs to be enough for that: at the observed mean and spread, and with a normal
    mean, other seeds would raise a false alarm with probability below FALSE_ALARM.
    """
    pool, random = (
        load_pickups(os.environ["DPSUBMOD_UBER_CSV"]).for_cardinality,
        np.random.RandomState(people),
    )
    Path("sites.csv").write_text(
        "name,lat,lon\n" + "".join(f"{k},{y},{x}\n" for k, (y, x) in enumerate(sites))
    )
    line = f"locate points.csv --sites sites.csv --rank 10 --scale {scale} --epsilon 0.1"
    line += " --distance l1-degrees"
    utilities = []
    for seed in range(runs):
        points = pool[random.randint(len(pool), size=people)]
        write_places("points.csv", points)
        chosen = list(map(int, dpsubmod.json(f"{line} --seed {seed}")["selected"]))
        utilities.append(100 * l1_values(points, sites[chosen], scale).max(axis=1).mean())
    assert np.mean(utilities) >= target
    assert stats.norm.cdf(target, np.mean(utilities), stats.sem(utilities)) < FALSE_ALARM
