import re
from collections import Counter
from pathlib import Path

import pytest

import dpsubmod as dp
from dpsubmod.apps.contest import redraw
from dpsubmod.cli import demo
from dpsubmod.privacy.choices import RandomChoices
from dpsubmod_verify.law import exact_law
from tests.frequencies import agrees

QUICK = "demo --pickups 200 --runs 2"


def test_the_demo_labels_its_data_draws_a_map_and_suggests_a_command_that_runs(dpsubmod):
    text = dpsubmod.text(f"{QUICK} --save 'my data'")
    assert "200 GENERATED pickups (not real data)" in text
    assert Path(demo.DEFAULT_PLOT).read_bytes().startswith(b"\x89PNG")
    assert dpsubmod.json(text.splitlines()[-1].removeprefix("  dpsubmod"))["private"]


def test_the_demo_replaces_no_file_that_it_was_not_told_to(dpsubmod):
    mine = [Path(name) for name in (demo.DEFAULT_PLOT, "demo-sites.csv")]
    for path in mine:
        path.write_text("mine")
    text = dpsubmod.text(f"{QUICK} --save .")
    assert [path.read_text() for path in mine] == ["mine", "mine"]
    assert "dpsubmod-demo-2.png" in text
    assert "demo-pickups.csv --sites demo-sites-2.csv" in text
    files = set(Path().iterdir())
    dpsubmod.text(f"{QUICK} --save . --plot none")
    assert set(Path().iterdir()) == files


@pytest.mark.slow
def test_the_default_comparison_bears_out_what_the_demo_says_of_it(dpsubmod):
    # The defaults are seeded, so this is the table that a newcomer sees. The narrowest margin is over 4
    # standard errors, so a change in how randomness is drawn has under a 0.1% chance of a false alarm.
    report = dpsubmod.json("demo --plot none")
    assert (report["data"], report["plot"]) == ("generated", None)
    rows = {(row["algorithm"], row["accounting"]): row for row in report["results"]}
    random, greedy = rows["random", None], rows["greedy", None]
    paper, sharp = rows["continuous-greedy", "paper"], rows["continuous-greedy", "sharp"]
    assert random["plain"]["mean"] < paper["plain"]["mean"] < sharp["plain"]["mean"] < greedy["plain"]["mean"]
    auto, no_data = rows["auto", None], rows["no-data", None]
    assert all(auto[column]["mean"] > no_data[column]["mean"] + 0.03 for column in ("plain", "trap"))
    assert paper["trap"]["mean"] > max(greedy["trap"]["mean"], random["trap"]["mean"])
    assert max(row[column]["standard_error"] for row in rows.values() for column in ("plain", "trap")) < 0.012


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", ["continuous-greedy", "measured-greedy"])
def test_rounding_again_keeps_the_law_of_the_set(algorithm):
    # Seeded, with a false-alarm rate of 1e-6.
    f, matroid = dp.Coverage(["a", "b"], elements="abc", counts=[20, 5]), dp.UniformMatroid("abc", 2)
    settings, choices = {"epsilon": 1, "delta": 0.5, "rounds": 2}, RandomChoices(0)
    results = [dp.maximize(f, matroid, algorithm=algorithm, seed=seed, **settings) for seed in range(1000)]
    law = exact_law(f, matroid, algorithm=algorithm, epsilon0=results[0].guarantee.epsilon0, rounds=2)
    assert agrees(Counter(redraw(algorithm, result, matroid, choices) for result in results), law.outputs)


def test_the_commands_in_the_examples_readme_run(dpsubmod):
    dpsubmod.text(f"{QUICK} --save . --plot none")
    lines = re.findall(r"\| `dpsubmod (.*)` \|", Path("examples/README.md").read_text("utf-8"))
    assert [dpsubmod.json(line)["private"] for line in lines] == [True] * 5


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--epsilon 2", "(0, 1]"),
        ("--delta 1", "no run is private"),
        ("--runs 1", "--runs"),
        ("--save examples/sites.csv", "examples/sites.csv"),
    ],
)
def test_bad_input_gets_one_line(dpsubmod, flags, cause):
    assert cause in dpsubmod.error(f"demo {flags}")
