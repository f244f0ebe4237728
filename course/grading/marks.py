"""Mark a notebook with an assignment's autograder.zip, and word the feedback."""

import json
import tempfile
import textwrap
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from dpsubmod import InputError
from dpsubmod_verify.teaching.grading.marks import MODEL, VARIANT, Mark, mark_notebook


class Marks(NamedTuple):
    """The points for each question, a `note` for the teacher, and the `feedback` for the student.

    If the notebook could not be marked, there are no points and the note says why.
    """

    points: dict[str, float]
    note: str
    feedback: str


def questions_of(autograder: Path) -> list[str]:
    try:
        with zipfile.ZipFile(autograder) as archive:
            tests = [Path(name) for name in archive.namelist() if name.startswith("tests/")]
    except zipfile.BadZipFile:
        tests = []
    if not tests:
        raise InputError(f"{autograder} is no autograder; each assignment's is in the teacher's folder")
    return sorted(test.stem for test in tests)


def mark(notebook: Path, autograder: Path, seconds: float) -> Marks:
    """This runs the notebook's code, with all the rights of whoever calls it."""
    try:
        content = json.loads(notebook.read_bytes())
        theirs = content["metadata"].get("otter", {}).get("assignment_name")
        cells = [
            {"cell_type": cell["cell_type"], "source": "".join(cell["source"])} for cell in content["cells"]
        ]
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        return _unmarked(f"This is not a Jupyter notebook ({type(error).__name__}: {error}).")
    with tempfile.TemporaryDirectory() as scratch, zipfile.ZipFile(autograder) as archive:
        archive.extractall(scratch)
        ours = json.loads(archive.read("otter_config.json"))["assignment_name"]
        if theirs not in (None, ours):
            return _unmarked(f"This notebook is for the assignment {theirs}, and not for {ours}.")
        try:
            marks = mark_notebook({"cells": cells}, Path(scratch, "tests"), Path(scratch, "files"), seconds)
        except InputError as error:
            return _unmarked(str(error))
        labelled = Path(scratch, "files", MODEL).exists()
    notes = []
    if stopped := ", ".join(each.question.name for each in marks if each.stopped):
        notes.append(f"Some code did not finish, in: {stopped}.")
    if labelled and not any(VARIANT.search(cell["source"]) for cell in cells):
        notes.append("It names no variant, so see that it was handed out with this autograder.")
    total = f"Total: {sum(each.points for each in marks):g} of {sum(each.most for each in marks):g} points"
    return Marks(
        {each.question.name: each.points for each in marks},
        " ".join(notes),
        "\n\n".join([total, *("\n".join(_feedback(each)) for each in marks)]),
    )


def _unmarked(why: str) -> Marks:
    return Marks({}, why, why)


def _feedback(marked: Mark) -> Iterator[str]:
    yield f"{marked.question.name}: {marked.points:g} of {marked.most:g} points"
    if marked.points < marked.most:
        yield from (f"  {remark}" for remark in marked.remarks)
    for number, (test, said) in enumerate(zip(marked.question.tests, marked.messages, strict=True), 1):
        if not test.points:  # It only tells her, before she hands in, that her answer is a number.
            continue
        title = f"Test {number} (hidden)" if test.hidden else f"Test {number}"
        yield f"  {title}: {0 if said else test.points:g} of {test.points:g}"
        if said:
            yield textwrap.indent(said, "    ")
