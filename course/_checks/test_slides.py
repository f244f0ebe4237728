"""The built slides in Chromium, from files and with no network. Run these after `make course`."""

import re
from pathlib import Path

import pytest

from book._checks.browsing import RENDERING, Reader
from book._checks.conftest import browser  # noqa: F401
from course import COURSE
from course.slides.lectures import read_lectures

SLIDES = COURSE / "_build" / "slides"
FIT = Path(__file__).with_name("fit.js").read_text(encoding="utf-8")

pytestmark = pytest.mark.xdist_group("browser")


@pytest.fixture(scope="module")
def reader(browser):  # noqa: F811
    assert SLIDES.exists(), "there are no slides; run `make course` first"
    return Reader(browser.new_context(offline=True))


def show(reader, name):
    tab = reader.open(SLIDES / f"{name}.html", SLIDES)
    tab.set_viewport_size({"width": 1280, "height": 720})
    tab.wait_for_function("Reveal.isReady()")
    return tab


@pytest.mark.parametrize("lecture", read_lectures(), ids=lambda lecture: lecture.name)
def test_every_slide_is_typeset_and_fits(reader, lecture):
    tab = show(reader, lecture.name)
    assert tab.locator(".quoted").count() == len(lecture.quotes)
    assert tab.locator("section section").count() == 0, "a slide within a slide loses its steps and notes"
    assert not re.search(
        r'quoted formula">((?!</div>).)*[,;]\s*\\\]',
        (SLIDES / f"{lecture.name}.html").read_text("utf-8"),
        re.DOTALL,
    )
    assert tab.evaluate(RENDERING) + tab.evaluate(FIT) + reader.faults == []


@pytest.mark.parametrize("markup", ["<p>One line too many.</p>" * 15, f"<pre>{'wide ' * 30}</pre>"])
def test_a_slide_that_is_too_full_is_found(reader, markup):
    tab = show(reader, "index")
    slide = f'<h2>Full</h2><div class="columns"><div class="column">{markup}</div></div>'
    tab.evaluate("slide => { Reveal.getCurrentSlide().innerHTML = slide }", slide)
    assert tab.evaluate(FIT) == ["slide 1 is too full: Full"]


def test_an_answer_waits_for_a_key_and_the_notes_stay_hidden(reader):
    tab = show(reader, "1-diminishing-returns")
    tab.evaluate("Reveal.slide(Reveal.getSlides().findIndex(slide => slide.querySelector('.fragment')))")
    answer, notes = tab.locator(".present .fragment"), tab.locator(".present .notes")
    assert answer.is_hidden()
    tab.keyboard.press("Space")
    answer.wait_for()
    assert notes.text_content()
    assert notes.is_hidden()


def test_the_class_can_play_the_mechanism_and_go_on(reader):
    tab = show(reader, "6-the-algorithms")
    here = tab.evaluate("Reveal.getSlides().findIndex(slide => slide.querySelector('.stepper'))")
    tab.evaluate(f"Reveal.slide({here})")
    tab.get_by_role("button", name="Next: B").click()
    assert tab.get_by_role("button", name="Next: A").is_visible()
    tab.keyboard.press("PageDown")
    assert tab.evaluate("Reveal.getIndices().h") == here + 1
    tab.keyboard.press("ArrowRight")
    assert tab.evaluate("Reveal.getIndices().h") == here + 2
