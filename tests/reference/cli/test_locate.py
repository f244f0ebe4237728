import os
import re
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

import pandas as pd
import pytest

from dpsubmod import siting

BUDGET = "--epsilon 1 --delta 1e-6"
L1 = "--distance l1-degrees"
LOCATE = "locate points.csv --sites sites.csv"
GREEDY = f"{LOCATE} --algorithm greedy"
SITES = "name,lat,lon,group\nA,8,0,west\nB,8,1,west\nC,8,3,east\nD,9,3,east\n"


def write(name, text):
    Path(name).write_text(text, encoding="utf-8")


@pytest.fixture(autouse=True)
def _files(dpsubmod):
    write("sites.csv", SITES)
    # Ann has five rows at A. Three other people are at C, C and B.
    write("points.csv", "tag,lat,lon\n" + "ann,8,0\n" * 5 + "bob,8,3\ncy,8,3\ndi,8,1\n")


def test_a_worked_example(dpsubmod):
    report = dpsubmod.json(f"{GREEDY} --rank 1 --not-private --distance l1-degrees")
    assert (report["sites"], report["scale"]) == ([{"name": "A", "lat": 8, "lon": 0}], 4)
    assert report["diagnostics"]["utility"] == 5 + 2 * 0.25 + 0.75
    report = dpsubmod.json(f"{GREEDY} --rank 1 --not-private --scale 2 {L1}")
    assert report["diagnostics"]["utility"] == 5.5


def test_a_persons_rows_count_as_one(dpsubmod):
    report = dpsubmod.json(f"{GREEDY} --rank 1 --scale 2 {L1} --person tag --not-private")
    assert (report["selected"], report["agent"]) == (["C"], "person")
    assert [report["diagnostics"][key] for key in ("utility", "people", "rows")] == [2, 4, 8]


@pytest.mark.parametrize(
    ("flags", "selected"),
    [
        ("--rank 3", "ABC"),
        ("--rank 0", ""),
        ("--rank 99", "ABCD"),
        ("--group-limit 1", "AC"),
        ("--group-limit 2 --group-limit east=0", "AB"),
        ("--group-limit 1 --rank 1", "A"),
        ("--group-limit west=1 --rank 3", "ACD"),
        ("--group lon --group-limit 1", "ABC"),
    ],
)
def test_limits(dpsubmod, flags, selected):
    assert dpsubmod.json(f"{GREEDY} {flags}")["selected"] == list(selected)


@pytest.mark.parametrize(
    "flags",
    [
        "",
        "--json --accounting subsampled --person tag",
        pytest.param("--plot map.png", marks=pytest.mark.slow),
    ],
)
def test_private_output_depends_on_the_points_only_through_the_selection(dpsubmod, flags):
    def everything(more=""):
        # The limits leave one base, so the selection is the same on any data.
        text = dpsubmod.text(f"{LOCATE} --group-limit west=2 --group-limit east=0 {BUDGET} {flags} {more}")
        return text, [path.read_bytes() for path in Path().glob("map.png")]

    before, revealing = everything(), everything("--not-private")
    write("points.csv", "tag,lat,lon\nzed,8.5,2\nzed,-80,170\nyan,,\n")
    assert everything() == before
    assert all(now != then for now, then in zip(everything("--not-private"), revealing, strict=True) if now)


def test_skipped_rows_are_counted_only_when_privacy_is_given_up(dpsubmod):
    write("points.csv", "lat,lon\n8,0\n,1\n1,\n")
    dpsubmod.text(f"{LOCATE} --rank 1 {BUDGET}")
    assert "skipped rows without coordinates" in dpsubmod.err
    assert not re.search(r"\d", dpsubmod.err)
    dpsubmod.text(f"{LOCATE} --rank 1 {BUDGET} --not-private")
    assert "skipped 2 rows without coordinates, on lines 3, 4" in dpsubmod.err


def test_a_file_of_nobody_is_a_neighbour_like_any_other(dpsubmod):
    write("points.csv", "tag,lat,lon\n")
    assert len(dpsubmod.json(f"{LOCATE} --rank 2 {BUDGET} --person tag")["selected"]) == 2


def test_the_points_as_their_own_sites_are_not_private(dpsubmod):
    line = f"locate sites.csv --sites ./sites.csv --rank 1 {BUDGET} --person none"
    text = dpsubmod.text(f"{line} --plot map.svg --output chosen.geojson")
    for shown in (text, Path("map.svg").read_text("utf-8"), Path("chosen.geojson").read_text("utf-8")):
        assert "NOT PRIVATE" in shown
        assert "differentially" not in shown


def test_a_column_of_people_is_the_person_and_the_guarantee_says_so(dpsubmod):
    write("points.csv", "user_id,lat,lon\n" + "her,9,3\n" * 300 + "".join(f"{k},8,0\n" for k in range(100)))
    line = f"{LOCATE} --rank 1 --scale 2km --epsilon 1"
    # Unseeded, with a false-alarm rate below 1e-9.
    assert dpsubmod.json(line)["selected"] == ["A"]
    assert re.search("Guarantee: .* one person, with all the rows .*'user_id'", dpsubmod.text(line))
    assert dpsubmod.json(f"{line} --person none")["selected"] == ["D"]
    assert re.search("Guarantee: .* one row", dpsubmod.text(f"{line} --person none"))


def test_each_table_can_be_a_sheet_of_one_workbook(dpsubmod):
    with pd.ExcelWriter("all.xlsx") as book:
        for name, lon in (("Jan", 0), ("Feb", 3)):
            pd.DataFrame({"lat": [8] * 50, "lon": lon}).to_excel(book, sheet_name=name, index=False)
        pd.read_csv("sites.csv").to_excel(book, sheet_name="Sites", index=False)
    line = "locate all.xlsx --sites all.xlsx --rank 1 --scale 2km --epsilon 5"
    assert "--site-sheet" in dpsubmod.error(line)
    assert "--sheet" in dpsubmod.error(f"{line} --site-sheet Sites")
    report = dpsubmod.json(f"{line} --site-sheet Sites --sheet Feb --prior all.xlsx --prior-sheet Jan")
    assert (report["selected"], report["private"]) == (["C"], True)


@pytest.mark.parametrize(("row", "cause"), [("0,8", "seem swapped"), ("-50,-50", "out of reach")])
def test_a_prior_that_is_nowhere_near_the_sites_is_refused(dpsubmod, row, cause):
    write("crowd.csv", f"lat,lon\n{row}\n")
    assert cause in dpsubmod.error(f"{LOCATE} --rank 1 --scale 2km {BUDGET} --prior crowd.csv")


@pytest.mark.parametrize(
    ("point", "near", "far"),
    [
        ("60,10", "60,10.018", "60.016,10"),
        ("-17,179.995", "-17,-179.995", "-17,179.9"),
        ("89.9,5", "89.9,-175", "89,5"),
    ],
)
def test_distance_is_along_the_ground(dpsubmod, point, near, far):
    write("points.csv", f"lat,lon\n{point}\n")
    write("sites.csv", f"name,lat,lon\nfar,{far}\nnear,{near}\n")
    assert dpsubmod.json(f"{GREEDY} --rank 1")["selected"] == ["near"]
    assert dpsubmod.json(f"{GREEDY} --rank 1 --distance l1-degrees")["selected"] == ["far"]


@pytest.mark.parametrize(("scale", "km"), [("200km", 200), ("'2e5 M'", 200), ("100mi", 160.9344)])
def test_a_scale_has_units(dpsubmod, scale, km):
    write("points.csv", "lat,lon\n7,0\n")
    report = dpsubmod.json(f"{GREEDY} --rank 1 --scale {scale} --not-private")
    assert (report["distance"], report["scale_km"]) == ("great-circle", pytest.approx(km))
    assert report["diagnostics"]["utility"] == pytest.approx(1 - 111.19508 / km)


def test_counts_are_people_and_an_unread_column_of_them_is_refused(dpsubmod):
    write("points.csv", "lat,lon,Population\n8,3,500\n8,0,1\n8,0,1\n")
    assert re.search("--count Population.*--count none", dpsubmod.error(f"{GREEDY} --rank 1"))
    assert dpsubmod.json(f"{GREEDY} --rank 1 --scale 100km --count none")["selected"] == ["A"]
    report = dpsubmod.json(f"{GREEDY} --rank 1 --scale 100km --count population --not-private")
    assert (report["selected"], report["agent"]) == (["C"], "person")
    assert [report["diagnostics"][key] for key in ("utility", "people", "rows")] == [500, 502, 3]


@pytest.mark.parametrize(
    "limit", ["--rank 1", "--group-limit 1 --group-limit east=0", "--rank 1 --group-limit 1"]
)
def test_an_open_site_takes_up_no_limit_and_only_the_gain_over_it_counts(dpsubmod, limit):
    report = dpsubmod.json(f"{GREEDY} {limit} --scale 4 {L1} --open A --not-private")
    expected = (["B"], 2 * 0.25 + 0.25) if "east" in limit else (["C"], 2 * 0.75)
    assert (report["selected"], report["diagnostics"]["utility"]) == expected
    assert (report["open"], report["rank"]) == (["A"], 1)


@pytest.mark.parametrize(("header", "cure"), [("", "--lat 2 --lon 1"), ("lat,lon\n", "--lat lon --lon lat")])
def test_swapped_columns_get_a_note_with_the_cure(dpsubmod, header, cure):
    write("points.csv", header + "0.1,8\n2.9,8.1\n")
    dpsubmod.text(f"{LOCATE} --rank 1 {BUDGET} --scale 50km")
    assert f"seem swapped; give {cure}" in dpsubmod.err.replace(" and --", " --")
    dpsubmod.text(f"{LOCATE} --rank 1 {BUDGET} --scale 50km {cure}")
    assert dpsubmod.err == ""


@pytest.mark.parametrize(
    ("flags", "likely"), [("--prior crowd.csv", "D"), ("--prior crowd.csv --open D", "B")]
)
def test_a_prior_leans_a_run_on_nobody(dpsubmod, flags, likely):
    write("points.csv", "tag,lat,lon\n")
    write("crowd.csv", "lat,lon\n" + "9,3\n" * 10**3 + "8,1\n")
    line = f"{LOCATE} --rank 1 {BUDGET} --algorithm private-greedy --person tag --scale 50km {flags}"
    # Seeded. With fresh seeds, the chance of a false alarm would be 2 in 100.
    assert {dpsubmod.json(f"{line} --seed {seed}")["selected"][0] for seed in range(5)} == {likely}


def test_a_prior_can_have_columns_of_its_own(dpsubmod):
    write("points.csv", "y,x\n")
    write("census.csv", "lat,lon,population\n9,3,1\n9,3,1\n8,1,50000\n")
    line = f"{LOCATE} --rank 1 --algorithm auto --epsilon 1 --scale 50km --lat y --lon x --seed 0"
    line += " --prior census.csv"
    # Seeded. With fresh seeds, the chance of a false alarm would be 6 in 1,000.
    assert "--prior-count population" in dpsubmod.error(line)
    assert dpsubmod.json(f"{line} --prior-count none")["selected"] == ["D"]
    assert dpsubmod.json(f"{line} --prior-count population")["selected"] == ["B"]


def test_auto_is_offered_the_sites_prior_unless_told_otherwise(dpsubmod):
    line = f"{LOCATE} --rank 1 --epsilon 1"
    assert dpsubmod.json(line)["prior"] == "sites"
    assert "prior" not in dpsubmod.json(f"{line} --prior none")
    one_draw = dpsubmod.json(f"{line} --rank 2")
    assert (one_draw["algorithm"], one_draw["auto"]["prior"]) == ("private-exhaustive", None)
    assert dpsubmod.json(f"{line} --rank 2 --prior sites")["prior"] == "sites"
    assert "prior" not in dpsubmod.json(f"{LOCATE} --rank 1 {BUDGET} --algorithm continuous-greedy")


def test_the_sites_own_prior_favours_no_place_next_to_an_open_site(dpsubmod):
    write("points.csv", "lat,lon\n")
    write("sites.csv", "name,lat,lon\n" + "".join(f"twin {k},8,1\n" for k in range(9)) + "away,9,3\n")
    line = f"{LOCATE} --rank 1 {BUDGET} --algorithm private-greedy --prior sites --open 'twin 0'"
    # Seeded. With fresh seeds, the chance of a false alarm would be 3 in 100.
    assert {dpsubmod.json(f"{line} --seed {seed}")["selected"][0] for seed in range(3)} == {"away"}


@pytest.mark.parametrize("row", ["tag;lat;lon", "\0", "x,91,0", "x,8,0,0,0", ",8,0", "x,0,0"])
def test_a_skipped_row_leaves_no_trace_on_standard_output(dpsubmod, row):
    line = f"{LOCATE} --rank 2 {BUDGET} --seed 1 --person tag --skip-bad-rows"
    before, (header, rest) = dpsubmod.json(line), Path("points.csv").read_text().split("\n", 1)
    write("points.csv", f"{header}\n{row}\n{rest}")
    assert dpsubmod.json(line) == before
    assert "skipped rows" in dpsubmod.err


def test_a_map_across_the_antimeridian_has_real_degrees(dpsubmod):
    write("sites.csv", "lat,lon\n-16.8,-179.5\n-16.9,179.5\n")
    dpsubmod.text(f"{GREEDY} --rank 1 --plot map.svg")
    texts = [text.replace("−", "-") for text in ElementTree.parse("map.svg").getroot().itertext()]
    ticks = [float(text) for text in texts if re.fullmatch(r"-?[0-9]{2,}[.0-9]*", text)]
    assert {-1, 1} == {tick // abs(tick) for tick in ticks if abs(tick) > 90}
    assert all(179 < abs(tick) <= 180 or -18 < tick < -16 for tick in ticks)


def test_a_name_that_no_font_can_draw_gets_a_number_and_a_key(dpsubmod):
    write("sites.csv", "name,lat,lon\n[1],8,0\nx\U000e0fff,8,1\n")
    assert dpsubmod.json(f"{GREEDY} --rank 2 --plot map.png")["map_key"] == {"[2]": "x\U000e0fff"}


def test_long_names_that_begin_alike_get_numbers(dpsubmod):
    north, south = (f"Queen Elizabeth Memorial Hospital {side}" for side in ("North", "South"))
    write("sites.csv", f"name,lat,lon\n{north},8,0\n{south},8,1\n")
    assert dpsubmod.json(f"{GREEDY} --rank 2 --plot map.svg")["map_key"] == {"[1]": north, "[2]": south}


def test_columns_by_flag(dpsubmod):
    write("points.csv", "e,u\n3,9\n")
    write("sites.csv", SITES.replace("name,lat,lon", "stop,u,e"))
    assert "--site-lat" in dpsubmod.error(f"{GREEDY} --rank 1")
    assert "--lat" in dpsubmod.error(f"{GREEDY} --rank 1 --site-lat u --site-lon e")
    assert dpsubmod.json(f"{GREEDY} --rank 1 --lat u --lon e --site-name stop")["selected"] == ["D"]


def test_sites_in_a_code_page_need_its_name(dpsubmod):
    Path("sites.csv").write_bytes(SITES.replace("A", "Я").encode("cp1251"))
    assert dpsubmod.json(f"{GREEDY} --rank 1 --encoding cp1251")["selected"] == ["Я"]


def test_names_stay_text_in_the_table_and_on_the_map(dpsubmod):
    names = [r"$\frac{$ and $x$", "[bold]b[/] :smile:", "<script>&", "\x1b[31m東京"]
    write("sites.csv", "name,lat,lon\n" + "".join(f"{name},{k + 6},1\n" for k, name in enumerate(names)))
    text = dpsubmod.text(f"{LOCATE} --rank 4 {BUDGET} --plot map.svg")
    drawn = list(ElementTree.parse("map.svg").getroot().itertext())
    for name in names:
        assert name.replace("\x1b", r"\x1b") in text
        assert name.replace("\x1b", r"\x1b") in drawn
    assert dpsubmod.err == ""


def test_a_map_that_is_not_private_says_so(dpsubmod):
    write("sites.csv", "lat,lon\n90,0\n")
    dpsubmod.text(f"{LOCATE} --rank 1 {BUDGET} --not-private --plot map.svg")
    assert "NOT PRIVATE" in Path("map.svg").read_text("utf-8")


def test_a_map_replaces_neither_an_input_nor_after_a_failure_an_older_map(dpsubmod):
    os.symlink("sites.csv", "link.png")
    assert "is an input" in dpsubmod.error(f"{GREEDY} --rank 1 --plot link.png")
    write("map.png", "older")
    dpsubmod.error(f"{GREEDY} --rank 1 --plot map.png --person nobody")
    assert (Path("sites.csv").read_text(), Path("map.png").read_text()) == (SITES, "older")


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("", "how many sites"),
        ("--rank -1", "rank must be"),
        ("--rank 1 --scale 0", "scale must be above 0"),
        ("--rank 1 --scale -2km", "scale must be above 0"),
        ("--rank 1 --scale 2leagues", "a length such as 2km"),
        ("--rank 1 --scale 2", "--scale 500m or --scale 2km"),
        ("--rank 1 --scale 500 --distance great-circle", "needs --distance l1-degrees"),
        ("--rank 1 --grid 20", "--grid 500m"),
        ("--rank 1 --output chosen.txt", ".csv or .geojson"),
        ("--rank 1 --output sites.csv", "is an input"),
        ("--rank 1 --prior-count n", "--prior-count needs"),
        ("--rank 1 --algorithm greedy", "--epsilon"),
        ("--rank 1 --scale 2km --distance l1-degrees", "a bare number"),
        ("--rank 1 --person tag --count lat", "only one of --person and --count"),
        ("--rank 1 --person tag --grid 5m", "--grid merges people"),
        ("--rank 1 --open Z", "no one site is called 'Z'"),
        ("--rank 1 --open A --open B --open C --open D", "nothing to choose"),
        ("--rank 1 --prior ./points.csv", "must be public"),
        ("--rank 1 --encoding idna", "not a text encoding"),
        ("--rank 1 --group group", "needs a --group-limit"),
        ("--group-limit west=1", "'east' has no limit"),
        ("--group-limit north=1", "no site is in the group 'north'"),
        ("--group-limit one", "K or GROUP=K"),
        ("--group-limit 1 --group-limit 2", "twice"),
        ("--rank 1 --plot map.txt", ".png, .svg or .pdf"),
        ("--rank 1 --plot no/map.png", "folder does not exist"),
    ],
)
def test_bad_input_gets_one_line(dpsubmod, flags, cause):
    assert cause in dpsubmod.error(f"{LOCATE} {BUDGET} {flags}")


def test_too_many_values_are_refused(dpsubmod, monkeypatch):
    monkeypatch.setattr(siting, "MOST_VALUES", 11)
    monkeypatch.setattr(siting, "MOST_SPARSE_VALUES", 3)
    assert re.search(
        "3 distinct places times 4 sites .* --grid [0-9]+m", dpsubmod.error(f"{GREEDY} --rank 1")
    )
    assert "fewer rows for each person" in dpsubmod.error(f"{GREEDY} --rank 1 --person tag")
    dpsubmod.text(f"{GREEDY} --rank 1 --grid 500km")
    assert dpsubmod.json(f"{GREEDY} --rank 1 --scale 1km")["selected"] == ["A"]


@pytest.mark.skipif("DPSUBMOD_UBER_CSV" not in os.environ, reason="DPSUBMOD_UBER_CSV is not set")
def test_on_the_real_pickups_algorithm_1_beats_random(dpsubmod, request):
    os.symlink(request.config.invocation_params.dir / os.environ["DPSUBMOD_UBER_CSV"], "uber.csv")
    line = "locate uber.csv --sites examples/sites.csv --rank 5 --not-private"
    # Seeded. With fresh seeds, the chance of a false alarm would be below 1 in 1,000.
    totals = Counter()
    for seed in range(5):
        for algorithm in ("continuous-greedy", "random"):
            budget = "" if algorithm == "random" else BUDGET
            report = dpsubmod.json(f"{line} --algorithm {algorithm} {budget} --seed {seed}")
            totals[algorithm] += report["diagnostics"]["utility"]
    assert report["diagnostics"]["people"] == 10_000
    assert totals["continuous-greedy"] > totals["random"]


@pytest.mark.parametrize("town", [2, 3, 9])
@pytest.mark.parametrize(
    "strays", [["40.7,74"], ["-74,40.7"], ["41.7,-74"], ["40.7,-75"], ["40.7,74", "40.71,74.01"]]
)
def test_a_stray_site_that_would_set_the_default_scale_is_refused(dpsubmod, town, strays):
    rows = [f"s{k},{40.7 + k / 100},-74" for k in range(town)]
    write("sites.csv", "\n".join(["name,lat,lon", *rows, "Next town,40.9,-74.1"]))
    dpsubmod.text(f"{GREEDY} --rank 1")
    write("sites.csv", "\n".join(["name,lat,lon", *rows, *(f"Lost{k},{at}" for k, at in enumerate(strays))]))
    assert re.search(
        "only because of 'Lost0'.*--scale" if town > len(strays) else "--scale",
        dpsubmod.error(f"{GREEDY} --rank 1"),
    )
    dpsubmod.text(f"{GREEDY} --rank 1 --scale '500 metres'")


def test_the_note_on_swapped_columns_allows_that_the_sites_are_at_fault(dpsubmod):
    write("sites.csv", "3,8\n1,8\n")
    write("points.csv", "lat,lon\n8,3\n")
    dpsubmod.text(f"{GREEDY} --rank 1 --scale 5km")
    assert "--site-lat 2 and --site-lon 1" in dpsubmod.err


def test_opening_a_repeated_name_lists_its_sites(dpsubmod):
    write("sites.csv", "name,lat,lon\nL,8,1\nL,8,2\n")
    assert "'L (1)' or 'L (2)'" in dpsubmod.error(f"{GREEDY} --rank 1 --open L")
