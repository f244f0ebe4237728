"""Turn an assignment's text into the notebook that Otter Assign reads, and run that.

The text is Markdown, in which `## Title {#name}` begins a question, `<<name>>` is a value of the variant,
and `{folder/page}` is the title of a page of the book. After the word "python", each block says what it is:

    given            code that the student gets
    solution         an answer, with Otter's `# SOLUTION` comments on what is to be left out
    test 2           a call of a check in `marking`, worth two points
    test 2 hidden    the same, but only the teacher has it
"""

# nbformat has no annotations.
# mypy: allow-untyped-calls

import ast
import contextlib
import io
import json
import re
import shutil
import tempfile
import textwrap
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import Any

import nbformat
import yaml
from hatchling.builders.wheel import WheelBuilder
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_raw_cell
from otter.assign import main as otter_assign

from course import COURSE, title_of
from course.grading.variants import Variant, variant
from dpsubmod_verify.teaching.grading import plugin
from dpsubmod_verify.teaching.grading.marks import MODEL

BLOCK = re.compile(r"(?ms)^```python (given|solution|test)([^\n]*)\n(.*?)\n```$")
QUESTION = re.compile(r"(?m)^## (.+) \{#(\w+)\}$")
PAGE = re.compile(r"\{([a-z]+/[\w-]+)\}")
PREFACE = """\
Replace each `...` with your own code, and run the `grader.check` below it. Marking repeats those checks, and
adds others that you have not seen. Each question is marked on the code above its check. Let your functions
leave their arguments as they found them. Draw all chance from the module `random`, and do not seed it. Import
nothing from the book's packages beyond what is given. Hand in this notebook, once you have seen that it runs
from top to bottom.

The notebook needs the rest of its folder beside it, and `pip install otter-grader {wheel}`.
On Colab, put the folder on your Drive, mount that, and `%cd` to the folder first.
This is variant {variant}."""


@dataclass(frozen=True)
class Assignment:
    """It is handed out after the lecture `after`, with the `handouts` beside its notebook."""

    number: int
    name: str
    after: int
    handouts: list[str]
    text: str


def read_assignments() -> list[Assignment]:
    """In the order of their files' names."""
    assignments = []
    for number, file in enumerate(sorted((COURSE / "assignments").glob("*.md")), 1):
        _, front, text = file.read_text(encoding="utf-8").split("---\n", 2)
        assignments.append(Assignment(number, file.stem, text=text, **yaml.safe_load(front)))
    return assignments


def build_assignments(seed: str, students: Path, teacher: Path) -> None:
    """Give each of the two folders one folder for each assignment. The same seed gives the same bytes."""
    with tempfile.TemporaryDirectory() as scratch:
        (wheel,) = WheelBuilder(str(COURSE.parent)).build(directory=scratch, versions=["standard"])
        for assignment in read_assignments():
            _build(assignment, seed, Path(wheel), students / assignment.name, teacher / assignment.name)


def filled_in(assignment: Assignment, made: Variant) -> str:
    """The assignment's text, with the variant's values and the pages' titles."""
    values = made.numbers | made.answers
    text = re.sub(r"<<(\w+)>>", lambda name: str(values[name[1]]), assignment.text)
    return PAGE.sub(lambda page: f"*{title_of(page[1])}*", text)


def model_of(text: str) -> dict[str, Any]:
    """The code before the first question, and each question's solution, to stand in for a student's."""

    def code(part: str, wanted: str) -> str:
        return "\n".join(block for kind, _, block in BLOCK.findall(part) if kind == wanted)

    opening, *questions = QUESTION.split(text)
    solutions = {
        name: code(body, "solution") for name, body in zip(questions[1::3], questions[2::3], strict=True)
    }
    return {"opening": code(opening, "given"), "solutions": solutions}


def _build(assignment: Assignment, seed: str, wheel: Path, students: Path, teacher: Path) -> None:
    made = variant(assignment.number, seed)
    text = filled_in(assignment, made)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for file in [wheel, *(COURSE / "handouts" / name for name in assignment.handouts)]:
            shutil.copy(file, folder)
        for name, instance in made.instances.items():
            (folder / name).write_text(json.dumps(instance, indent=1), encoding="utf-8")
        (folder / MODEL).write_text(json.dumps(model_of(text) | {"variant": made.label}), encoding="utf-8")
        settings = {
            "name": assignment.name,
            "files": [*assignment.handouts, *made.instances, wheel.name],
            # Colab cannot read tests from a notebook's metadata.
            "tests": {"ok_format": False, "files": True},
            # Otter unpacks the autograder here before it builds its environment.
            "requirements": ["ipykernel", f"/autograder/source/files/{wheel.name}"],
            "autograder_files": [MODEL],
            "generate": {"pdf": False, "plugins": [f"{plugin.__name__}.{plugin.MarkEachQuestion.__name__}"]},
            "export_cell": False,
        }
        preface = PREFACE.format(wheel=wheel.name, variant=made.label)
        cells = [new_raw_cell(f"# ASSIGNMENT CONFIG\n{yaml.safe_dump(settings)}"), *_cells(text, preface)]
        kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
        master = folder / f"{assignment.name}.ipynb"
        nbformat.write(new_notebook(cells=cells, metadata={"kernelspec": kernel}), master)
        with contextlib.redirect_stdout(io.StringIO()):
            otter_assign(str(master), str(folder / "made"), no_run_tests=True)
        shutil.move(folder / "made" / "student", students)
        shutil.move(folder / "made" / "autograder", teacher)
    (autograder,) = teacher.glob("*.zip")
    _repack(autograder, teacher / "autograder.zip")
    for notebook in (students / master.name, teacher / master.name):
        _number_cells(notebook)
    (teacher / "answers.json").write_text(
        json.dumps({"seed": seed, "numbers": made.numbers, "answers": made.answers}, indent=1),
        encoding="utf-8",
    )


def _repack(source: Path, target: Path) -> None:
    """Move an archive, without the times and the order of its files, which differ from build to build."""
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w") as new:
        for name in sorted(old.namelist()):
            entry = zipfile.ZipInfo(name)
            entry.external_attr = old.getinfo(name).external_attr
            new.writestr(entry, old.read(name))
    source.unlink()


def _number_cells(file: Path) -> None:
    """A cell's id is otherwise random."""
    notebook = nbformat.read(file, as_version=4)
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"
    nbformat.write(notebook, file)


def _cells(text: str, preface: str) -> Iterator[NotebookNode]:
    opening, *questions = QUESTION.split(text)
    yield from _blocks(opening.replace("\n```python", f"\n{preface}\n\n```python", 1))
    for number, (title, name, body) in enumerate(zip(*[iter(questions)] * 3, strict=True), 1):
        points = sum(int(words.split()[0]) for kind, words, _ in BLOCK.findall(body) if kind == "test")
        yield new_raw_cell(f"# BEGIN QUESTION\nname: {name}")
        yield from _blocks(f"## {number}. {title} ({points} points)\n{body}")
        yield new_raw_cell("# END QUESTION")


def _blocks(text: str) -> Iterator[NotebookNode]:
    cells, done = [], 0
    for block in BLOCK.finditer(text):
        if words := text[done : block.start()].strip():
            cells.append(("given", new_markdown_cell(words)))
        kind, options, code = block.groups()
        cells.append(
            (kind, new_code_cell(_test(len(cells), code, *options.split()) if kind == "test" else code))
        )
        done = block.end()
    for kind, run in groupby(cells, key=lambda cell: cell[0]):
        fence = {"solution": "SOLUTION", "test": "TESTS"}.get(kind)
        yield from [new_raw_cell(f"# BEGIN {fence}")] if fence else []
        yield from (cell for _, cell in run)
        yield from [new_raw_cell(f"# END {fence}")] if fence else []


def _test(number: int, code: str, points: str, hidden: str = "") -> str:
    """Otter's test is a function, which is passed the student's values that its parameters name."""
    names = {node.id for node in ast.walk(ast.parse(code)) if isinstance(node, ast.Name)}
    modules = names & {file.stem for file in (COURSE / "handouts").glob("*.py")}
    settings = yaml.safe_dump({"points": int(points), "hidden": bool(hidden)})
    return (
        f'""" # BEGIN TEST CONFIG\n{settings}""" # END TEST CONFIG\n'
        f"def test_{number}({', '.join(sorted(names - modules))}):\n"
    ) + textwrap.indent(f"import {', '.join(sorted(modules))}\n{code}", "    ")
