"""The marks of one notebook.

Each question is tried in two ways, and gets the better result. First her answer runs with the model's answers
to the earlier questions, and nothing runs after it. So no slip elsewhere costs this question. If that falls
short, her own cells run as they stand as far as the question's `grader.check`, which is what she saw herself.
"""

import inspect
import json
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from otter.test_files import ExceptionTestFile

from dpsubmod import InputError
from dpsubmod_verify.teaching.grading.attempt import Attempt, Outcome, Repairs

# The autograder's file with the variant's label, the opening code, and each question's solution in order.
MODEL = "model.json"
SECONDS = 300
VARIANT = re.compile(r"This is variant (\w+)\.")
# An answer as it was handed out, with only dots in it.
BLANK = re.compile(r"(?m)^def \w+\(.*\):\n +\.\.\.$(?!\s*\n +\S)|^\w+ = \.\.\.$")


class Question:
    """The tests of one question, read from Otter's file."""

    def __init__(self, file: Path) -> None:
        self.name, self.source = file.stem, file.read_text(encoding="utf-8")
        self.tests = ExceptionTestFile.from_string(self.source).test_cases
        asked_for = (
            name for test in self.tests for name in inspect.signature(test.body.test_func).parameters
        )
        self.answers = list(dict.fromkeys(asked_for))


class Mark(NamedTuple):
    """What each of a question's tests objected to, if anything, and `remarks` on the question's cells."""

    question: Question
    messages: list[str]
    remarks: list[str]
    stopped: bool

    @property
    def points(self) -> float:
        return sum(
            test.points for test, said in zip(self.question.tests, self.messages, strict=True) if not said
        )

    @property
    def most(self) -> float:
        return sum(test.points for test in self.question.tests)


def mark_notebook(
    notebook: Mapping[str, Any], tests: Path, files: Path, seconds: float = SECONDS
) -> list[Mark]:
    """The mark for each question in the folder `tests`. The folder `files` has the rest of the autograder.

    Raises:
        InputError: If the notebook is of another variant, or the autograder cannot run here.
    """
    model = json.loads((files / MODEL).read_bytes()) if (files / MODEL).exists() else {}
    theirs = VARIANT.search("".join("".join(cell["source"]) for cell in notebook["cells"]))
    if theirs and model and theirs[1] != model["variant"]:
        raise InputError(
            f"This is variant {theirs[1]}, and the autograder is for variant {model['variant']}. "
            "Use the one that was built with the notebook."
        )
    names = model.get("solutions") or sorted(file.stem for file in tests.glob("*.py"))
    cells = ["".join(cell["source"]) for cell in notebook["cells"] if cell["cell_type"] == "code"]
    needed = [file for file in files.iterdir() if file.suffix in (".py", ".json") and file.name != MODEL]
    marker = _Marker(cells, needed, model, seconds)
    return [marker.mark(Question(tests / f"{name}.py")) for name in names]


class _Marker:
    """Marks the questions of one notebook, in their order."""

    def __init__(self, cells: list[str], files: list[Path], model: Mapping[str, Any], seconds: float) -> None:
        self.cells, self.files, self.model, self.seconds = cells, files, model, seconds
        self.earlier: list[Mark] = []
        # The last cell that belongs to each earlier question.
        self.ends: list[int] = []
        # The statements that never ended are left out from then on, with the rest of their cells.
        self.cuts: dict[int, int] = {}
        self.why_cut: dict[int, str] = {}

    def mark(self, question: Question) -> Mark:
        check = re.compile(rf"""grader\.check\(\s*["']{question.name}["']""")
        checks = [number for number, cell in enumerate(self.cells) if check.search(cell)]
        check_cell = checks[-1] if checks else len(self.cells) - 1
        answer_cells = [_cell_that_defines(name, self.cells, check_cell) for name in question.answers]
        answer_cell = max((number for number in answer_cells if number is not None), default=None)
        last = check_cell if answer_cell is None else answer_cell
        own_cell = max((end + 1 for end in self.ends if end < last), default=0)
        marks = []
        if answer_cell is not None:
            marks.append(self._try(question, own_cell, answer_cell, self._repairs(own_cell)))
        # Her own earlier answers would only run into the same endless loop again.
        endless = any(mark.stopped for mark in [*self.earlier, *marks])
        if not marks or (marks[0].points < marks[0].most and not endless):
            repairs = self._repairs(own_cell) if endless else None
            marks.append(self._try(question, own_cell, max(check_cell, last), repairs))
        self.earlier.append(best := max(marks, key=lambda mark: mark.points))
        self.ends.append(checks[0] if checks else last)
        return best

    def _repairs(self, own_cell: int) -> Repairs:
        earlier = [mark.question for mark in self.earlier] if self.model else []
        solutions = [self.model["solutions"][question.name] for question in earlier]
        answers = [name for question in earlier for name in question.answers]
        return Repairs(own_cell, self.model.get("opening", ""), solutions, answers)

    def _try(self, question: Question, first: int, last: int, repairs: Repairs | None) -> Mark:
        """Run the cells as far as `last`. Those from `first` on are the question's own."""

        def attempt() -> Outcome:
            cells = self.cells[: last + 1]
            return Attempt(cells, self.cuts, self.files, question.source, repairs).run(self.seconds)

        while (outcome := attempt()).why_stopped and outcome.stopped_at:
            cell, statement = outcome.stopped_at
            self.cuts[cell], self.why_cut[cell] = statement, f"A statement {outcome.why_stopped}."
        faults = sorted((outcome.errors | self.why_cut).items())
        remarks = [f"In code cell {cell + 1}: {words}" for cell, words in faults if first <= cell <= last]
        unfinished = len(question.tests) - len(outcome.messages)
        messages = outcome.messages + [f"Your answer {outcome.why_stopped}."] * unfinished
        stopped = unfinished > 0 or any(first <= cell <= last for cell in self.cuts)
        return Mark(question, messages, remarks, stopped)


def _cell_that_defines(name: str, cells: Sequence[str], check_cell: int) -> int | None:
    """The last cell to define this answer above its check, or else the first below it.

    If the name is ever defined as a function, then `for name in …` and `name = 3` are not answers to it.
    """
    written = [BLANK.sub("", cell) for cell in cells]
    for pattern in (rf"^def {name}\(", rf"^(\w+, *)*{name}\b[\w, :]*[-+*/]*=(?!=)"):
        found = [number for number, cell in enumerate(written) if re.search(pattern, cell, re.MULTILINE)]
        if found:
            return max((number for number in found if number <= check_cell), default=found[0])
    return None
