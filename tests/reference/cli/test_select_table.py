import re
from pathlib import Path

import pytest

SELECT = "select table.csv --items items.csv"
GREEDY = f"{SELECT} --algorithm greedy --not-private"
RATINGS = "person,item,rating\n1,10,5\n2,10,4\n3,7,3\n3,2,1\n"


def write(name, text):
    Path(name).write_text(text, encoding="utf-8")


@pytest.fixture(autouse=True)
def _files(dpsubmod):
    write("items.csv", "name,group\n2,even\n7,odd\n10,even\n")
    write("table.csv", RATINGS)


def outcome(report):
    return report["selected"], report["diagnostics"]["utility"], report["diagnostics"]["people"]


@pytest.mark.parametrize(
    ("table", "flags"),
    [
        (RATINGS, ""),
        ("Ratings by user and item\nuserId;movieId;rating;time\n1;10.0;5,0;0\n2;1e+01;4;0\n3;7;3;0\n", ""),
        ("user_id,user_age,item_id,value\n1,9,10,5\n2,9,10,4\n3,9,7,3\n", ""),
        ("a,b,c\n10,1,5\n10,2,4\n7,3,3\n", "--person b --item a --value c"),
        ("1\t10\t5\t0\n2\t10\t4\t0\n3\t7\t3\t0\n", "--person 1 --item 2 --value 3"),
        (RATINGS + "1,10,2\n1.0,10,5\n4,99,5\n5,7,NA\n", ""),
        (RATINGS.replace("1,10,5", "1,10,500") + "1,7,-3\n", ""),
        (RATINGS + "NA,7,5\n4,7,five\n", "--skip-bad-rows"),
    ],
)
def test_a_person_is_one_agent_who_values_her_best_item(dpsubmod, table, flags):
    write("table.csv", table)
    assert outcome(dpsubmod.json(f"{GREEDY} --rank 1 --bound 5 {flags}")) == (["10"], 9, 3)


def test_what_was_clipped_or_left_out_gets_a_note(dpsubmod):
    write("table.csv", RATINGS + "4,99,1\n")
    dpsubmod.text(f"{SELECT} --rank 1 --bound 4 --epsilon 1 --delta 1e-6")
    assert "not on the list" in dpsubmod.err
    assert "clipped" in dpsubmod.err


def test_without_values_it_is_coverage(dpsubmod):
    assert outcome(dpsubmod.json(f"{GREEDY} --rank 1 --value none")) == (["10"], 2, 3)
    write("table.csv", "user,item\na,7\na,7\na,7\nb,2\nc,2\n")
    report = dpsubmod.json(f"{GREEDY} --rank 1 --bound 5")
    assert (*outcome(report), report["objective"], report["bound"]) == (["2"], 2, 3, "coverage", 1)


@pytest.mark.parametrize(
    ("flags", "selected"), [("--group-limit 1", ["7", "10"]), ("--rank 2 --group-limit odd=0", ["2", "10"])]
)
def test_limits_by_group(dpsubmod, flags, selected):
    assert dpsubmod.json(f"{GREEDY} --bound 5 {flags}")["selected"] == selected


def test_private_output_depends_on_the_table_only_through_the_selection(dpsubmod):
    line = f"{SELECT} --rank 3 --bound 5 --epsilon 1 --delta 1e-6 --algorithm private-greedy"
    before = dpsubmod.text(line), dpsubmod.json(line)
    write("table.csv", "person,item,rating\n")
    assert (dpsubmod.text(line), dpsubmod.json(line)) == before


def test_a_prior_leans_a_run_on_nobody(dpsubmod):
    write("table.csv", "person,item,rating\n")
    write("critics.csv", "user,item,score\na,7,5\n")
    line = f"{SELECT} --rank 1 --bound 5 --epsilon 1 --algorithm private-greedy --prior critics.csv"
    # Seeded. With fresh seeds, the chance of a false alarm would be 1 in 100.
    assert {dpsubmod.json(f"{line} --delta 1e-6 --seed {seed}")["selected"][0] for seed in range(5)} == {"7"}


def test_items_taken_from_the_table_are_not_private(dpsubmod):
    write("table.csv", "person,item\n1,a\n2,b\n")
    line = "select table.csv --items table.csv --item-name item --rank 1 --epsilon 1 --delta 1e-6"
    assert dpsubmod.json(line)["private"] is False


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (f"{SELECT} --bound 5", "how many items"),
        (f"{SELECT} --rank 1", "needs --bound"),
        (f"{SELECT} --rank 1 --bound 0", "bound must be above 0"),
        (f"{SELECT} --rank 1 --bound 5 --person who", "--person, --item and --value"),
        (f"{SELECT} --rank 1 --bound 5 --value item", "cannot name the value"),
        (f"{SELECT} --rank 1 --bound 5 --person 1 --item 2", "--value none"),
        (f"{SELECT} --rank 1 --bound 5 --item-name group", "'even' is repeated from line 2"),
        (f"{SELECT} --rank 1 --bound 5 --prior table.csv", "must be public"),
        ("select table.csv --items examples/sites.csv --rank 1 --item-name title", "--item-name"),
        ("select examples/clinics.json --rank 1", "--rank is for a table"),
        ("select examples/clinics.json --open Abbey", "--open is for a table"),
        (f"{SELECT} --rank 1 --bound 5 --prior sites", "is for locate"),
        (f"{SELECT} --rank 1 --bound 5 --output chosen.geojson", "must end in .csv"),
        ("select examples/clinics.json --prior examples/network.json", "the same elements"),
    ],
)
def test_bad_input_gets_one_line(dpsubmod, line, cause):
    assert cause in dpsubmod.error(f"{line} --algorithm greedy")


def test_the_example_spreads_its_choice_over_the_tastes(dpsubmod):
    line = "select examples/ratings.csv --items examples/films.csv --rank 3 --bound 5 --algorithm greedy"
    genre = dict(row.split(",") for row in Path("examples/films.csv").read_text().splitlines())
    assert [genre[film] for film in dpsubmod.json(line)["selected"]] == ["action", "drama", "documentary"]


def test_an_unread_column_of_values_is_refused(dpsubmod):
    write("table.csv", "user,item,liked\n" + "".join(f"{k},2,0\n" for k in range(3)) + "a,7,1\n")
    assert re.search("--value liked.*--value none", dpsubmod.error(f"{GREEDY} --rank 1"))
    assert dpsubmod.json(f"{GREEDY} --rank 1 --value liked --bound 1")["selected"] == ["7"]
    assert dpsubmod.json(f"{GREEDY} --rank 1 --value none")["selected"] == ["2"]


def test_a_catalogue_is_joined_by_id_and_shown_with_its_titles(dpsubmod):
    write("table.csv", RATINGS.replace("person,item", "userId,movieId"))
    write("items.csv", "movieId,title\n2,Alien\n7,Alien\n10,Brazil\n")
    assert re.search(r"10 +Brazil", dpsubmod.text(f"{GREEDY} --rank 1 --bound 5"))
    assert dpsubmod.json(f"{GREEDY} --rank 1 --bound 5 --open Brazil")["selected"] == ["7"]
    assert "did you mean '2' or '7'" in dpsubmod.error(f"{GREEDY} --rank 1 --bound 5 --open Alien")


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ("--count n", (["7"], 10 * 26 + 24, 11)),
        ("--count none", (["7"], 26 + 24, 2)),
        ("--count n --open 7", (["10"], 4, 11)),
    ],
)
def test_travel_costs_counts_and_open_items(dpsubmod, flags, expected):
    write("table.csv", "person,item,minutes,n\na,2,28,10\na,7,4,10\nb,2,45,1\nb,7,6,1\nb,10,2,1\n")
    assert outcome(dpsubmod.json(f"{GREEDY} --rank 1 --bound 30 --cost minutes {flags}")) == expected


def test_each_row_can_be_a_person(dpsubmod):
    write("table.csv", "day,zone\nMon,7\nMon,7\nTue,2\n")
    report = dpsubmod.json(f"{GREEDY} --rank 1 --item zone --person none")
    assert (*outcome(report), report["agent"]) == (["7"], 2, 3, "row")
