"""The order and pace of the course, and what the build refuses."""

import re

import pytest

from course import source
from course.grading.assignments import PAGE, read_assignments
from course.slides.book import BuiltBook
from course.slides.deck import slides_of
from course.slides.lectures import read_lectures
from dpsubmod import InputError

LECTURES, ASSIGNMENTS = read_lectures(), read_assignments()
STATEMENTS = [(each.number, quote) for each in LECTURES for quote in each.quotes if quote.kind == "statement"]
# The first lecture to state each, and its page.
STATED = {quote.key: (number, quote.page) for number, quote in reversed(STATEMENTS)}


def test_four_weeks_have_two_lectures_and_an_assignment_each():
    assert len(LECTURES) == 8
    assert [assignment.after for assignment in ASSIGNMENTS] == [2, 4, 6, 8]


@pytest.mark.parametrize("lecture", LECTURES, ids=lambda lecture: lecture.name)
def test_a_lecture_fits_its_time_and_its_reading(lecture):
    assert 70 <= lecture.minutes <= 80
    assert 1 <= len(lecture.reading) <= 3
    assert sum(number == lecture.number for number, _ in STATED.values()) <= 7
    assert {quote.page for quote in lecture.quotes} <= lecture.assigned


@pytest.mark.parametrize("lecture", LECTURES, ids=lambda lecture: lecture.name)
def test_a_question_for_the_class_is_followed_by_its_answer_or_by_notes(lecture):
    after_questions = [
        slide.rpartition("\n> ")[2] for slide in lecture.text.split("\n## ") if "\n> " in slide
    ]
    assert [text for text in after_questions if not re.search(r"\n@(pause|notes)\n.", text)] == []


@pytest.mark.parametrize("assignment", ASSIGNMENTS, ids=lambda assignment: assignment.name)
def test_an_assignment_needs_only_what_has_been_assigned(assignment):
    assert set() < set(PAGE.findall(assignment.text)) <= LECTURES[assignment.after - 1].assigned


def rests_on(label):
    """The statements that the book's proof of this one cites, and those that they cite in turn."""
    assert label in STATED, f"no slide states {label}"
    proof = re.search(rf"(?s):label: {label}\n.*?:::\{{prf:proof\}}(.*?)\n:::", source(STATED[label][1]))
    cited = set() if label.startswith("def-") else set(re.findall(r"\{prf:ref\}`([\w-]+)`", proof[1]))
    return cited.union(*map(rests_on, cited))


def test_theorem_3_is_reached_in_steps():
    assert rests_on("thm-privacy-monotone") >= {"prop-loss-bound", "lem-claim-2", "def-stake-game"}
    steps = ["def-differential-privacy", "thm-mechanism-private", "thm-algorithm-1", "lem-claim-2"]
    assert [STATED[label][0] for label in [*steps, "thm-privacy-monotone"]] == [3, 4, 6, 7, 8]


def test_the_teachers_page_has_this_plan():
    rows = re.findall(r"(?m)^\| \d \| (\d)\. ([^|]+) \|([^|]+)\|", source("manual/teaching"))
    plan = [(int(number), title, re.findall(r"\.\./([\w/-]+)", reading)) for number, title, reading in rows]
    assert plan == [(each.number, each.title, each.reading) for each in LECTURES]


FAULTS = {
    "@statement foundations/matroids: def-matroid": "uses foundations/matroids before it is assigned",
    "By {prf:ref}`def-matroid`.": "uses foundations/matroids before it is assigned",
    "See {chapter}`../foundations/privacy`.": "uses foundations/privacy before it is assigned",
    "@formula foundations/greedy: OPT": "fits [2-9] parts",
    "@statement foundations/greedy: thm-renamed": "fits 0 parts",
    "@exercise foundations/greedy: An exercise that has gone": "fits 0 parts",
}


def test_a_slide_that_runs_ahead_or_has_drifted_is_refused(tmp_path):
    lectures, book = tmp_path / "text", tmp_path / "built"
    lectures.mkdir()
    book.mkdir()
    for k, slide in enumerate(["@statement foundations/greedy: thm-greedy-matroid", *FAULTS]):
        text = f"---\nreading: [foundations/greedy]\n---\n# A lecture\n\n## A slide [5 min]\n{slide}\n"
        (lectures / f"{k}.md").write_text(text, encoding="utf-8")
    sound, *faulty = planted = read_lectures(lectures)
    built = BuiltBook(planted, book)
    assert "Theorem 3." in slides_of(sound, built)[0].text
    for lecture, message in zip(faulty, FAULTS.values(), strict=True):
        with pytest.raises(InputError, match=message):
            slides_of(lecture, built)
