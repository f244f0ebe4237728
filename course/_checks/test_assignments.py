"""Build the assignments, and mark right, empty and mistaken answers as a teacher would."""

import csv
import io
import json
import subprocess
import sys
import zipfile

import nbformat
import pytest
from otter.test_files import ExceptionTestFile

from course import BOOK, COURSE
from course.__main__ import BUILT
from course.grading.assignments import build_assignments, read_assignments
from course.grading.variants import variant

ASSIGNMENTS = {assignment.name: assignment for assignment in read_assignments()}
SEED = "a secret of the teacher's"
# For each question: a piece of the solution, a mistake in its place, and what the student is then told. The
# first of each assignment is also marked from start to finish.
MISTAKES = {
    "1-greedy": [
        (
            "certificate",
            "candidates(town, base)",
            "[u for u in gains if u not in base][: 99 * (len(base) < 3)]",
            "ignores the blocks",
        ),
        ("value", 'agent.get("count", 1) *', "", "each district as one person"),
        ("candidates", "< capacity", "<= capacity", "yours offers"),
        ("greedy", "{*picks, u}", "{u}", "gains more than"),
        ("newcomers", "key=opens)", "key=opens) - 1", "is not the answer"),
    ],
    "2-private-greedy": [
        ("private_greedy", "step_budget(epsilon, delta, matroid.rank)", "epsilon", "ε₀"),
        ("step_budget", "max(epsilon / k,", "min(epsilon / k,", "allows more"),
        ("log_chances", "(w - best) / 2", "(w - best)", "The exponent is"),
        ("log_chance_of_run", "f(S | {v}) - f(S)", "f({v})", "in place of"),
        ("worst_loss", "max(map(abs, losses))", "sum(map(abs, losses)) / len(losses)", "is not the answer"),
    ],
    "3-continuous-greedy": [
        ("algorithm_1", "slope[v] / T", "slope[v]", "line 10"),
        ("slopes", "waiting * lead[u]", "waiting * lead[u] * (1 - y[u])", "raising y[u] to 1"),
        ("round_block", "down / (up + down)", "1 / 2", "probability should be"),
        ("rounds", "math.log(1e6)", "math.log10(1e6)", "is not the answer"),
    ],
    "4-leaks": [
        ("program", "round(f(S) + noise)", "round(f(S))", "LEAKS"),
        ("program", '"selected": sorted(S)', '"selected": sorted(sorted(S), key=lambda u: f({u}))', "LEAKS"),
        (
            "program",
            "expovariate(for_the_number)",
            'expovariate(request["epsilon"])',
            "all of ε on the number",
        ),
        ("program", "S, picks = run()", "S, picks = set(), []", "must still be of use"),
        ("least_delta", "max(one_way(p, q), one_way(q, p))", "one_way(p, q)", "in place of"),
        ("passed_over_loss", "math.log1p(math.expm1(a) / j)", "a / j", "is not the answer"),
        ("attacks", 'fans("B", 1)', 'fans("B", 5)', "NO LEAK FOUND"),
        ("attacks", '[{"values": {"A": 1}}]', '[fans("A", 2)]', "not a pair of neighbours"),
    ],
}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("course")
    build_assignments(SEED, folder / "students", folder / "teacher")
    return folder


def notebook(built, whose, name):
    return nbformat.read(built / whose / name / f"{name}.ipynb", as_version=4)


def mistaken(built, name, right, wrong):
    solution = notebook(built, "teacher", name)
    (cell,) = [cell for cell in solution.cells if "SOLUTION" in cell.source and right in cell.source]
    cell.source = cell.source.replace(right, wrong)
    return solution


def grade(*arguments):
    command = [sys.executable, "-m", "course", "grade", *arguments]
    done = subprocess.run(command, cwd=COURSE.parent, capture_output=True, text=True, check=False)
    return done, list(csv.DictReader(io.StringIO(done.stdout)))


@pytest.mark.parametrize("name", ASSIGNMENTS)
def test_the_solution_gets_full_marks_a_blank_none_and_a_mistake_part(built, tmp_path, name):
    question, right, wrong, advice = MISTAKES[name][0]
    nbformat.write(mistaken(built, name, right, wrong), mistake := tmp_path / "a mistake.ipynb")
    given = [built / whose / name / f"{name}.ipynb" for whose in ("teacher", "students")]
    done, (full, blank, part) = grade(
        built / "teacher" / name / "autograder.zip", *given, mistake, "--feedback"
    )
    said = [file.with_name(f"{file.name}.feedback.txt") for file in (*given, mistake)]
    to_full, _, to_part = (file.read_text(encoding="utf-8") for file in said)
    for file in said:
        file.unlink()
    assert (done.returncode, float(full["total"]), float(blank["total"])) == (0, 20, 0), to_full
    assert 10 <= float(part["total"]) < 20
    assert {column for column in full if full[column] != part[column]} == {"notebook", "total", question}
    assert advice in to_part


@pytest.mark.parametrize(
    ("name", "question", "right", "wrong", "advice"),
    [(name, *mistake) for name in MISTAKES for mistake in MISTAKES[name][1:]],
)
def test_each_question_rejects_a_near_miss(built, monkeypatch, name, question, right, wrong, advice):
    monkeypatch.chdir(folder := built / "teacher" / name)
    monkeypatch.syspath_prepend(folder)
    theirs = {}
    for cell in mistaken(built, name, right, wrong).cells:
        if cell.cell_type == "code" and "grader" not in cell.source:
            exec(cell.source, theirs)
    with zipfile.ZipFile("autograder.zip") as autograder:
        tests = ExceptionTestFile.from_string(autograder.read(f"tests/{question}.py").decode())
    tests.run(theirs)
    assert tests.score < tests.possible
    assert advice in tests.summary()


@pytest.mark.parametrize("name", ASSIGNMENTS)
def test_students_get_no_answer(built, name):
    made, folder = variant(ASSIGNMENTS[name].number, SEED), built / "students" / name
    assert {file.name for file in folder.iterdir()} == {
        f"{name}.ipynb",
        *ASSIGNMENTS[name].handouts,
        *made.instances,
        next(folder.glob("dpsubmod-*.whl")).name,
        "tests",
    }
    text = "".join(
        file.read_text(encoding="utf-8") for file in [folder / f"{name}.ipynb", *folder.glob("tests/*")]
    )
    long_answers = [str(answer) for answer in made.answers.values() if len(str(answer)) > 3]
    secrets = [
        SEED,
        "SOLUTION",
        "hidden=True",
        "marking.number(",
        *long_answers,
        *(m[1] for m in MISTAKES[name]),
    ]
    assert [secret for secret in secrets if json.dumps(secret)[1:-1] in text] == []
    assert not BUILT.is_relative_to(BOOK)


@pytest.mark.parametrize("number", [1, 2, 3, 4])
def test_a_seed_decides_the_numbers_and_the_answers(number):
    first, again, second = (variant(number, seed) for seed in ("spring", "spring", "autumn"))
    assert first == again
    assert first.numbers != second.numbers
    assert all(first.answers[name] != second.answers[name] for name in first.answers.keys() - {"best_rounds"})


def test_what_cannot_be_marked_gets_a_note_and_no_marks(built, tmp_path):
    autograder = built / "teacher" / "1-greedy" / "autograder.zip"
    (text := tmp_path / "essay.ipynb").write_text("My answers", encoding="utf-8")
    done, rows = grade(autograder, text, built / "students" / "4-leaks" / "4-leaks.ipynb")
    assert (done.returncode, [row["total"] for row in rows]) == (1, ["", ""])
    assert "not a Jupyter notebook" in rows[0]["note"]
    assert "4-leaks" in rows[1]["note"]

    endless = mistaken(built, "1-greedy", "picks = []", "while True: __import__('time').sleep(1)")
    nbformat.write(endless, text)
    assert grade(autograder, text, "--seconds", "3")[1][0]["note"] == "It was stopped after 3 seconds."

    done, _ = grade(text, text)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert "is no autograder" in done.stderr
