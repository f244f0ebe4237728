import csv
import json

import pytest

from dpsubmod_verify.cli import main
from dpsubmod_verify.experiments import STUDIES, plots

PICKUPS = "lat,lon\n40.76,-73.98\n40.78,-73.96\n"
QUICK = ("--runs", "20", "--workers", "1")


@pytest.fixture
def reproduce(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("DPSUBMOD_UBER_CSV", raising=False)
    return lambda *arguments: (main(["reproduce", *arguments]), *capsys.readouterr())


def rows_of(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def test_without_data_figure_1_is_drawn_and_says_generated_everywhere(reproduce, tmp_path, monkeypatch):
    notes, to_png = [], plots.to_png

    def watched(figure):
        notes.append(figure.axes[1].texts[0].get_text())
        return to_png(figure)

    monkeypatch.setattr(plots, "to_png", watched)
    status, out, err = reproduce(*QUICK)
    assert (status, len(notes)) == (0, 2)
    assert all("GENERATED" in text for text in (out, err, *notes))
    for study in ("cardinality", "partition"):
        assert (tmp_path / f"results/{study}.png").read_bytes().startswith(b"\x89PNG")
        rows = rows_of(tmp_path / f"results/{study}.csv")
        assert {(row["data"][:9], row["reported_mean"], row["runs"]) for row in rows} == {
            ("GENERATED", "", "20")
        }


def test_data_overrides_the_variable(reproduce, tmp_path, monkeypatch):
    (tmp_path / "pickups.csv").write_text(PICKUPS)
    monkeypatch.setenv("DPSUBMOD_UBER_CSV", "absent.csv")
    status, _, err = reproduce("partition", *QUICK)
    assert (status, "absent.csv" in err) == (2, True)

    status, out, _ = reproduce("partition", "--data", "pickups.csv", "--output", "a/b", "--json", *QUICK)
    (study,) = json.loads(out)["studies"]
    assert (status, study["study"]) == (0, "partition")
    assert {row["data"] for row in study["rows"]} == {"the user's own pickups"}
    saved = [float(row["mean"]) for row in rows_of(tmp_path / study["csv"])]
    assert saved == pytest.approx([row["mean"] for row in study["rows"]])


def test_its_own_results_are_replaced_until_the_user_edits_them(reproduce, tmp_path, monkeypatch):
    monkeypatch.setattr(plots, "plot_study", lambda results: None)
    monkeypatch.setattr(plots, "to_png", lambda figure: b"a plot")
    table = tmp_path / "results/partition.csv"
    assert [reproduce("partition", "--seed", seed, *QUICK)[0] for seed in "01"] == [0, 0]
    table.write_bytes(edited := table.read_bytes() + b"my own row\n")
    assert reproduce("partition", *QUICK)[0] == 2
    assert table.read_bytes() == edited


def test_the_list_names_every_study_and_writes_nothing(reproduce, tmp_path):
    assert [each["study"] for each in json.loads(reproduce("--list", "--json")[1])["studies"]] == list(
        STUDIES
    )
    assert "Figure 1, top" in reproduce("--list")[1]
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["figure-2"], "a study"),
        (["--runs", "25"], "multiple of 10"),
        (["--runs", "10"], "runs"),
        (["--seed", "-1"], "seed"),
        (["--workers", "0"], "workers"),
        (["--data", "absent.csv"], "absent.csv"),
        (["--output", "partition.csv"], "must be a folder"),
        (["--data", "partition.csv", "--output", "."], "is an input"),
        (["partition", "--output", "."], "was not written by this command"),
    ],
)
def test_bad_input_gets_one_line_and_changes_nothing(reproduce, tmp_path, arguments, cause):
    (mine := tmp_path / "partition.csv").write_text(PICKUPS)
    status, out, err = reproduce(*arguments)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err
    assert (list(tmp_path.iterdir()), mine.read_text()) == ([mine], PICKUPS)
