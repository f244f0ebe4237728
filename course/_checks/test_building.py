"""Building the course again loses nothing, and changes a variant only when the teacher asks for that."""

import json
import shutil

import pytest

from course import __main__ as commands
from course.grading import assignments
from course.keeping import seed_for
from dpsubmod.cli.console import run_command

KEY = "teacher/1-greedy/answers.json"


def contents(folder):
    return {file.relative_to(folder): file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def build(folder, *flags):
    first = assignments.read_assignments()[:1]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(commands, "BUILT", folder)
        patch.setattr(assignments, "read_assignments", lambda: first)
        return run_command(commands.program, ["build", "--no-slides", *flags])


@pytest.fixture(scope="module")
def first_build(tmp_path_factory):
    folder = tmp_path_factory.mktemp("first")
    assert build(folder) == 0
    (folder / "teacher" / "marks.csv").write_text("notebook,total\nada.ipynb,20\n")
    return folder


@pytest.fixture
def built(first_build, tmp_path):
    return shutil.copytree(first_build, tmp_path / "built")


def test_with_no_seed_the_first_build_draws_one_and_the_next_keeps_it(built, tmp_path):
    before, seed = contents(built), json.loads((built / KEY).read_text())["seed"]
    assert len(seed) >= 32
    assert seed_for(tmp_path / "elsewhere") != seed
    assert build(built) == 0
    assert contents(built) == before


def test_a_new_seed_keeps_a_copy_of_the_old_key_and_says_so(built, capsys):
    before = contents(built)
    assert build(built, "--seed", "autumn") == 0
    assert contents(built / "earlier" / "1") == before
    assert (built / "teacher" / "marks.csv").exists()
    assert seed_for(built) == "autumn"
    assert "new numbers in 1-greedy" in capsys.readouterr().err


def test_a_file_that_the_teacher_edited_is_copied_before_it_is_replaced(built):
    (built / "teacher" / "1-greedy" / "marking.py").write_text("# mine")
    (built / "earlier" / "1").mkdir(parents=True)
    assert build(built) == 0
    assert (built / "earlier" / "2" / "teacher" / "1-greedy" / "marking.py").read_text() == "# mine"


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda built: shutil.rmtree(built / "teacher"), "Give that seed again"),
        (lambda built: (built / KEY).write_text("{"), "Give that seed again"),
        # As if an older version of the repository had made another town from this seed.
        (lambda built: (built / "teacher" / "1-greedy" / "town.json").write_text("{}"), "other numbers"),
    ],
)
def test_with_no_seed_a_build_that_would_change_the_variant_is_refused(built, capsys, damage, cause):
    damage(built)
    before = contents(built)
    assert build(built) == 2
    assert contents(built) == before
    assert cause in capsys.readouterr().err
