"""Work the live cells in Chromium, from a local server of static files."""

import re

import pytest
from playwright.sync_api import expect

from book._checks.contents import PAGES, TEACH_BY_DOING, parsed, source
from book._checks.serving import Student, served

FIRST = "foundations/submodular"
# The page of each piece of the two algorithms.
PIECES = {
    "candidates": "foundations/matroids",
    "step_gain": "foundations/multilinear",
    "exponential_mechanism": "foundations/privacy",
    "swap_round": "foundations/rounding",
    "thin": "foundations/rounding",
}


@pytest.fixture(scope="module", autouse=True)
def runtime(site):
    assert (site / "_static" / "live" / "worker.js").exists(), "the book has no live cells; is npm installed?"


@pytest.fixture(scope="module")
def scholar(browser, address):
    """One student, who reads the book in order and keeps her answers."""
    student = Student(browser.new_context(), address)
    student.keep_python()
    return student


@pytest.mark.parametrize("page", TEACH_BY_DOING)
def test_the_chapter_has_a_cell_to_run_and_a_checked_exercise(site, page):
    article = parsed(site / f"{page}.html").article
    assert article.select(".tag_live:not(.tag_attempt, .tag_solution, .tag_hide-cell, .tag_hide-input)")
    assert article.select(".exercise + .tag_attempt + .solution-fold .feedback.passed")


@pytest.mark.parametrize("page", [page for page in PAGES if ":tags: [live" in source(page)])
def test_every_cell_runs_and_only_the_solutions_pass(scholar, page):
    cells = scholar.open(page)
    assert len(cells) == source(page).count(":tags: [live")
    for cell in cells:
        shown = cell.run()
        assert cell.status() == "Done.", shown
        assert ("Not yet." in shown) == cell.has("attempt"), shown
        assert ("Correct." in shown) == (cell.has("solution") and "\ncheck." in cell.source()), shown
    assert [url for url in scholar.requests if not url.startswith((scholar.address, "data:", "blob:"))] == []


def test_both_algorithms_are_built_from_the_readers_own_pieces(scholar):
    for name, page in PIECES.items():
        attempt, solution = scholar.exercise(page, name)
        assert "Correct." in attempt.run(solution.source())
    [listing] = [cell for cell in scholar.open("algorithms/measured-greedy") if "whose(" in cell.source()]
    assert listing.run().split()[3:] == [word for name in PIECES for word in (name, "you")]
    for page, name in [("continuous-greedy", "algorithm_1"), ("measured-greedy", "algorithm_2")]:
        attempt, solution = scholar.exercise(f"algorithms/{page}", name)
        assert "Correct." in attempt.run(solution.source())
    scholar.exercise(PIECES["thin"], "thin")[0].press("Reset")
    assert PIECES.keys() - scholar.pieces() == {"thin"}


def test_an_exercise_by_keyboard_alone(student):
    attempt, _ = student.exercise(FIRST, "marginal_gain")
    keys, address = student.tab.keyboard, student.tab.url
    assert [url for url in student.requests if "pyodide" in url or url.endswith(".whl")] == []
    attempt.box.get_by_role("button", name="Run").focus()
    for key in ("Tab", "Enter", "Control+End", *["ArrowUp"] * 3, "End", *["ArrowLeft", "Delete"] * 3):
        keys.press(key)
    keys.type("return f(S | {u})")
    keys.press("Shift+Enter")
    assert "Take away the value without it" in attempt.result()
    keys.type(" - f(S)")
    keys.press("Escape")
    keys.press("Enter")
    assert (attempt.result()[:8], student.tab.url) == ("Correct.", address)
    assert [url for url in student.requests if "sympy" in url or "z3" in url] == []
    attempt, _ = student.exercise(FIRST, "marginal_gain")
    assert "return f(S | {u}) - f(S)" in attempt.source()
    assert "This answer has passed" in attempt.box.inner_text()
    attempt.press("Reset")
    assert "has passed" not in student.exercise(FIRST, "marginal_gain")[0].box.inner_text()


def test_two_tabs_keep_the_newer_work(student):
    other = Student(student.tab.context, student.address)
    [here, *_], [there, *_] = student.open(FIRST), other.open(FIRST)
    there.write("newer = 1")
    expect(here.box).to_contain_text("Updated from another tab.")
    here.press("Edit")
    student.tab.keyboard.press("Control+End")
    student.tab.keyboard.type("23")
    expect(there.box).to_contain_text("newer = 123")
    assert other.open(FIRST)[0].source() == "newer = 123"


def test_the_introductions_first_edit_changes_what_it_shows(scholar):
    [cell] = scholar.open("intro")
    code = cell.source()
    shown = [cell.run(code.replace("epsilon = 1 ", f"epsilon = {epsilon} ")) for epsilon in (0.01, 1, 2, 10)]
    best_answers = [int(re.match(r"A C serve +\d+% +(\d+) runs", text)[1]) for text in shown]
    assert best_answers == sorted(set(best_answers))


def test_a_double_click_runs_the_cell_and_a_print_does_not_hide_its_verdict(scholar):
    attempt, solution = scholar.exercise(FIRST, "marginal_gain")
    attempt.write(f"{solution.source()}\nimport time\ntime.sleep(0.5)\nprint('after')")
    attempt.box.get_by_role("button", name="Run").dblclick(delay=50)
    assert re.fullmatch(r"(?s)Correct\..*after", attempt.result())


def test_a_cell_that_never_ends_can_be_stopped_and_reset(student):
    first, *_, last = student.open(FIRST)
    original = first.source()
    assert first.run("print('<i>text</i>')") == "<i>text</i>"
    first.write("while True: pass")
    last.press("Run")
    expect(last.box).to_contain_text("Running in cell 1, above")
    last.press("Stop")
    assert (last.result(), last.status()) == ("", "Stopped in cell 1, above.")
    first.write("import math\nmath.pi = 3\n1 / 0")
    assert "This cell needs cell 1, which failed" in last.run()
    assert "ZeroDivisionError" in first.result()
    last.box.get_by_role("link", name="cell 1").click()
    expect(first.box).to_be_in_viewport()
    first.press("Reset")
    assert (first.source(), first.result()) == (original, "")
    assert first.run() == "(90, 100, 100)"
    assert last.run("import math\nmath.pi > 3") == "True"
    assert [last.run("districts.append(0)\nlen(districts)") for _ in range(2)] == ["7", "7"]


def test_a_runtime_that_is_missing_is_reported(browser, site, tmp_path):
    for file in site.rglob("*"):
        if file.is_file() and file.name != "project.zip":
            (link := tmp_path / file.relative_to(site)).parent.mkdir(parents=True, exist_ok=True)
            link.symlink_to(file)
    with served(tmp_path) as address:
        [cell] = Student(browser.new_context(), address).open("intro")
        cell.run()
        assert "project.zip could not be loaded" in cell.status()


def test_from_a_disk_the_page_says_how_to_run_it(reader, site):
    tab = reader.open(site / f"{FIRST}.html", site)
    assert "make read" in tab.inner_text(".live-note")
    assert tab.locator(".live-bar").count() == 0


def test_without_javascript_the_code_and_its_output_are_there(browser, address):
    tab = browser.new_context(java_script_enabled=False).new_page()
    tab.goto(f"{address}/{FIRST}.html")
    shown = tab.locator("div.cell.tag_live").first.inner_text()
    assert ("def f(S):" in shown, "(90, 100, 100)" in shown, "Run" in shown) == (True, True, False)
