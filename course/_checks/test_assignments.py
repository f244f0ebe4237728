"""Mark whole notebooks as a teacher would, and look at what the students are given."""

import csv
import io
import json
import shutil
import subprocess
import sys
import zipfile

import nbformat
import pytest
import yaml
from nbformat.v4 import new_code_cell

from course import BOOK
from course.__main__ import BUILT, program
from course._checks.conftest import SEED
from course.grading.assignments import model_of, read_assignments
from course.grading.variants import variant
from dpsubmod import InputError
from dpsubmod.cli.console import run_command
from dpsubmod_verify.teaching.grading.marks import mark_notebook

ASSIGNMENTS = {assignment.name: assignment for assignment in read_assignments()}
FULL_MARKS = {"value": "3", "candidates": "4", "greedy": "4", "certificate": "5", "newcomers": "4"}
REBINDING = """\
import os
open = set(picks)
os.chdir("..")
for value in range(3): pass
def greedy(): pass
newcomers = candidates = None
"""


def notebook(course, whose="teacher", name="1-greedy", **edits):
    """The notebook, with each (part, replacement) of `edits` made in the one cell that has that part."""
    content = nbformat.read(course / whose / name / f"{name}.ipynb", as_version=4)
    for part, replacement in edits.values():
        (cell,) = [cell for cell in content.cells if cell.cell_type == "code" and part in cell.source]
        cell.source = cell.source.replace(part, replacement)
    return content


def insert(content, after, code):
    place = next(
        k for k, cell in enumerate(content.cells) if cell.cell_type == "code" and after in cell.source
    )
    content.cells.insert(place + 1, new_code_cell(code))
    return content


@pytest.fixture
def grade(course, tmp_path, capsys):
    """The exit status, and the notebook's row of marks with its feedback."""

    def grade(content, *flags, name="1-greedy"):
        (file := tmp_path / "an answer.ipynb").write_text(json.dumps(content), encoding="utf-8")
        autograder = course / "teacher" / name / "autograder.zip"
        status = run_command(program, ["grade", str(autograder), str(file), "--feedback", *flags])
        (row,) = csv.DictReader(io.StringIO(capsys.readouterr().out))
        return status, row | {
            "feedback": (tmp_path / "an answer.ipynb.feedback.txt").read_text(encoding="utf-8")
        }

    return grade


def lost(row):
    return {question for question in FULL_MARKS if row[question] != FULL_MARKS[question]}


@pytest.mark.parametrize("name", ASSIGNMENTS)
def test_the_solution_gets_full_marks_and_a_blank_none(course, grade, name):
    edits = (
        {"numpy": ('"served": round(', '"served": __import__("numpy").round(')} if name == "4-leaks" else {}
    )
    status, full = grade(notebook(course, "teacher", name, **edits), name=name)
    assert (status, full["total"], full["note"]) == (0, "20", ""), full["feedback"]
    assert full["feedback"].startswith("Total: 20 of 20 points")
    assert grade(notebook(course, "students", name), name=name)[1]["total"] == "0"


def test_what_other_cells_rebind_costs_nothing(course, grade):
    content = notebook(course, timed=("def greedy(town):", "%%time\ndef greedy(town):"))
    insert(content, "import marking", "%pip install nothing\n%matplotlib inline\ninput()")
    insert(content, "def value(", "for value in range(3): pass")
    insert(content, 'check("candidates")', "max = sum = 3\ntown['elements'].clear()\nimport os\nos._exit(1)")
    content.cells.append(new_code_cell(REBINDING))
    _, row = grade(content)
    assert lost(row) == set(), row["feedback"]


def test_an_answer_counts_wherever_she_wrote_it_and_with_her_own_helpers(course, grade):
    solutions = model_of(ASSIGNMENTS["1-greedy"].text)["solutions"]
    content = insert(notebook(course, "students"), "def candidates(", solutions["candidates"])
    # Her greedy passes only with her own `value`, which takes one more argument than the model's.
    insert(content, "def value(", solutions["value"].replace("(town, S)", "(town, S, note=None)"))
    insert(content, "def greedy(", solutions["greedy"].replace("{*picks, u})", "{*picks, u}, 'hers')"))
    content.cells.append(new_code_cell(solutions["certificate"]))
    assert lost(grade(content)[1]) == {"newcomers"}


def test_a_slip_costs_its_own_question_and_the_feedback_has_the_points_and_her_line(course, grade):
    slips = {"value": ('agent.get("count", 1)', 'agent["count"]'), "greedy": ("picks = []", "picks = [")}
    _, row = grade(notebook(course, **slips))
    assert (row["total"], lost(row)) == ("13", {"value", "greedy"})
    for words in ("Total: 13 of 20", "value: 0 of 3", "certificate: 5 of 5", 'agent["count"]', "cannot read"):
        assert words in row["feedback"]


@pytest.mark.parametrize(
    ("question", "edit"),
    [
        ("candidates", ('rule = town["matroid"]', "while True: __import__('time').sleep(1)")),
        (
            "newcomers",
            ("newcomers = bisect_left", "while True: __import__('time').sleep(1)\nnewcomers = bisect_left"),
        ),
    ],
)
def test_an_endless_loop_costs_its_own_question(course, grade, question, edit):
    status, row = grade(notebook(course, loop=edit), "--seconds", "4")
    assert (status, lost(row), row["note"]) == (0, {question}, f"Some code did not finish, in: {question}.")
    assert "stopped after 4 seconds" in row["feedback"]


def test_what_cannot_be_marked_gets_a_note_and_no_marks(course, grade, tmp_path, capsys):
    label = variant(1, SEED).label
    last_years = json.loads(json.dumps(notebook(course)).replace(label, variant(1, "spring").label))
    for content, cause in [
        ("My answers", "not a Jupyter notebook"),
        (notebook(course, "students", "4-leaks"), "for the assignment 4-leaks"),
        (last_years, f"the autograder is for variant {label}"),
    ]:
        status, row = grade(content)
        assert (status, row["total"]) == (1, "")
        assert cause in row["note"]
    assert run_command(program, ["grade", *[str(tmp_path / "an answer.ipynb")] * 2]) == 2
    assert "is no autograder" in capsys.readouterr().err


def test_an_autograder_that_cannot_run_is_not_held_against_the_student(course, tmp_path):
    folder = shutil.copytree(course / "teacher" / "1-greedy", tmp_path / "broken")
    (folder / "marking.py").write_text("import a_package_that_is_missing")
    with pytest.raises(InputError, match="autograder's own code fails here, with ModuleNotFoundError"):
        mark_notebook(notebook(course), folder / "tests", folder)


def test_otter_by_itself_gives_the_same_marks(course, tmp_path):
    content = notebook(course, slip=('agent.get("count", 1) *', ""))
    content.cells.append(new_code_cell(REBINDING))
    nbformat.write(content, tmp_path / "answer.ipynb")
    autograder = course / "teacher" / "1-greedy" / "autograder.zip"
    command = [sys.executable, "-m", "otter", "run", "-a", autograder, "answer.ipynb"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    tests = json.loads((tmp_path / "results.json").read_bytes())["tests"]
    assert lost({test["name"]: f"{test.get('score', 0):g}" for test in tests}) == {"value"}
    assert "each district as one person" in str(tests)


def test_an_autograder_has_all_that_its_environment_needs(course):
    with zipfile.ZipFile(course / "teacher" / "1-greedy" / "autograder.zip") as archive:
        _, *ours = yaml.safe_load(archive.read("environment.yml"))["dependencies"][-1]["pip"]
        assert ours[0] == "ipykernel"
        with zipfile.ZipFile(archive.open(ours[1].removeprefix("/autograder/source/"))) as wheel:
            assert "dpsubmod_verify/teaching/grading/plugin.py" in wheel.namelist()


@pytest.mark.parametrize("name", ASSIGNMENTS)
def test_students_get_what_they_need_and_no_answer(course, name):
    made, folder = variant(ASSIGNMENTS[name].number, SEED), course / "students" / name
    wheel, solutions = next(folder.glob("dpsubmod-*.whl")), model_of(ASSIGNMENTS[name].text)["solutions"]
    expected = {f"{name}.ipynb", wheel.name, "tests", *ASSIGNMENTS[name].handouts, *made.instances}
    assert {file.name for file in folder.iterdir()} == expected
    assert {file.stem for file in folder.glob("tests/*")} == set(solutions)
    files = [folder / f"{name}.ipynb", *folder.glob("tests/*")]
    text = "".join(file.read_text(encoding="utf-8") for file in files)
    long_answers = [str(answer) for answer in made.answers.values() if len(str(answer)) > 3]
    lines = [
        line.strip() for code in solutions.values() for line in code.splitlines() if " for u in " in line
    ]
    secrets = [SEED, "SOLUTION", "hidden=True", "marking.number(", *long_answers, *lines]
    assert [secret for secret in secrets if json.dumps(secret)[1:-1] in text] == []
    assert not BUILT.is_relative_to(BOOK)


@pytest.mark.parametrize("number", [1, 2, 3, 4])
def test_a_seed_decides_the_numbers_and_the_answers(number):
    first, again, second = (variant(number, seed) for seed in ("spring", "spring", "autumn"))
    assert first == again
    assert first.numbers != second.numbers
    assert all(first.answers[name] != second.answers[name] for name in first.answers.keys() - {"best_rounds"})
