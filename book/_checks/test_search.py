"""Search the book as a reader would."""

import pytest
from playwright.sync_api import expect


def search(student, query):
    """The results, once the first has its excerpt."""
    student.tab.goto(f"{student.address}/search.html?q={query}")
    results = student.tab.locator("#search-results li")
    results.first.locator(".context").wait_for()
    return results


def test_the_statement_or_flag_is_the_first_hit(student):
    for query, place in {
        "Definition 1": "paper.html#definition-1",
        "Theorem 1": "paper.html#theorem-1",
        "lemma 1": "paper.html#lemma-1",
        "Algorithm 2": "paper.html#algorithm-2",
        "Lemma 1.2": "foundations/submodular.html#",
        "--unordered": "manual/commands.html#leaks--unordered",
        "--deep": "manual/commands.html#claims--deep",
    }.items():
        assert search(student, query).first.locator("a").get_attribute("href").startswith(place), query


@pytest.mark.parametrize(
    ("query", "page"), [("measured", "algorithms/measured-greedy"), ("unordered", "manual/commands")]
)
def test_a_word_is_found_in_the_text_and_in_a_cells_output(student, query, page):
    expect(search(student, query).locator(f'a[href^="{page}.html"]').first).to_be_visible()


def test_the_excerpts_show_formulas_and_no_tex(student):
    results = search(student, "Claim 1")
    student.tab.get_by_text("Search finished").wait_for()
    expect(results.locator(".context")).to_have_count(results.count())
    expect(results.locator(".math:not(:has(mjx-container))")).to_have_count(0)
    assert results.locator("mjx-container").count() > 0
    assert [text for text in results.all_inner_texts() if "\\" in text] == []
