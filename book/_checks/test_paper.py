"""The annotated paper: how its listings are laid out, and where its links to the source land."""

import re

from playwright.sync_api import expect

from book._checks.browsing import LAPTOP
from book._checks.contents import parsed

# For each line of a listing that has a note: the edges of its pseudocode, its code and its note.
BOXES = """rows => rows.map(row => [".listing-says > p", "pre", ".listing-note"].map(
    part => row.querySelector(part).getBoundingClientRect().toJSON()))"""
# The code that takes more lines on the screen than it has, or that runs out of its box.
WRAPPED = """blocks => blocks.filter(block => {
    const text = document.createRange();
    text.selectNodeContents(block);
    const lines = text.getBoundingClientRect().height / parseFloat(getComputedStyle(block).lineHeight);
    return Math.round(lines) > block.textContent.trimEnd().split("\\n").length
        || block.scrollWidth > block.clientWidth;
}).map(block => block.textContent)"""


def test_the_listings_are_stacked_on_a_phone_and_side_by_side_on_a_laptop(reader, site):
    tab = reader.open(site / "paper.html", site)
    tab.evaluate("MathJax.startup.promise")
    rows, blocks = tab.locator(".listing-row:has(.listing-note)"), tab.locator(".listing pre")
    assert (rows.count() > 15, blocks.count()) == (True, 30)
    for says, code, note in rows.evaluate_all(BOXES):
        assert says["bottom"] - 1 <= code["top"] < code["bottom"] <= note["top"] + 1
    tab.set_viewport_size(LAPTOP)
    for says, code, note in rows.evaluate_all(BOXES):
        assert says["right"] - 1 <= code["left"] < code["right"] <= note["left"] + 1
    assert blocks.evaluate_all(WRAPPED) == []
    tab.add_style_tag(content=".listing pre { font-size: 1rem !important }")
    assert blocks.evaluate_all(WRAPPED) != []


def test_each_name_links_to_the_line_that_defines_it(site):
    links = [a for a in parsed(site / "paper.html").select("a[href^='source/']") if a.text.isidentifier()]
    assert len(links) > 20
    for link in links:
        file, _, anchor = link["href"].partition("#")
        line = parsed(site / file).find(id=anchor).text
        assert re.match(rf" *(def|class|Definition|Lemma|Theorem) {link.text}\b", line), link


def test_the_browser_scrolls_to_that_line(reader, site):
    tab = reader.open(site / "paper.html", site)
    tab.get_by_role("link", name="theorem_4_sampled").click()
    expect(tab.locator(":target")).to_contain_text("theorem_4_sampled")
    expect(tab.locator(":target")).to_be_in_viewport()
