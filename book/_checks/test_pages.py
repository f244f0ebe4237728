"""Every page, in a browser 390 px wide with every fold open; and each check, given a planted fault."""

import socket

import pytest
from bs4 import BeautifulSoup

from book._checks.browsing import Reader
from book._checks.contents import CHAPTERS, PAGES, parsed
from book._checks.structure import broken_links, missing_parts

WIDE_FORMULA = rf'<div class="math">\[{"x+" * 30}x\]</div>'


def kinds(faults):
    return {fault.partition(":")[0] for fault in faults}


@pytest.mark.parametrize("page", [*PAGES, "search"])
def test_the_page_is_sound(reader, site, page):
    file = site / f"{page}.html"
    assert broken_links(file, site) + reader.faults_of(file, site) == []


@pytest.mark.parametrize("page", CHAPTERS)
def test_the_chapter_has_goals_a_picture_and_solved_exercises(site, page):
    assert missing_parts(parsed(site / f"{page}.html").article) == []


@pytest.mark.parametrize(
    ("markup", "kind"),
    [
        (r'<span class="math">\(\nosuchcommand x\)</span>', "red maths"),
        (r'<details><div class="math">\[x^1^2\]</div></details>', "red maths"),
        (r'<span class="math">\(\frac{1}{2\)</span>', "untypeset maths"),
        ("<p>costs $x_1$ in all</p>", "untypeset maths"),
        ("<p>:::{exercise} Unclosed</p>", "raw markup"),
        ('<img alt="a plot" src="data:image/png;base64,AAAA">', "broken image"),
        ('<img src="_static/favicon.svg">', "no alt text"),
        ('<script src="_static/absent.js"></script>', "failed request"),
        ('<script src="../beside-the-site.js"></script>', "outside request"),
        ('<div style="width: 500px">wide</div>', "scrolls sideways"),
        ('<div style="overflow: hidden"><table style="min-width: 900px"><td>wide</table></div>', "cut off"),
        (f"{WIDE_FORMULA}<style>.too-wide {{ box-shadow: none !important }}</style>", "cut off with no cue"),
        ("<script>noSuchFunction()</script>", "console error"),
    ],
)
def test_the_browser_rejects_a_planted_fault(reader, plant, markup, kind):
    page = plant(markup)
    assert kind in kinds(reader.faults_of(page, page.parent))


def test_a_planted_page_without_a_fault_passes(reader, plant):
    page = plant(rf'<span class="math">\(x^2\)</span>{WIDE_FORMULA}')
    assert reader.faults_of(page, page.parent) == []


def test_a_command_is_copied_without_its_comment(reader, site):
    tab = reader.open(site / "manual/ledger.html", site)
    tab.evaluate("addEventListener('copy', event => window.copied = event.target.value)")
    tab.locator(".highlight-sh .copybtn").first.click()
    assert "#" in tab.locator(".highlight-sh").first.inner_text()
    commands = tab.evaluate("copied").splitlines()
    assert [line.split()[0] for line in commands if "#" not in line] == ["dpsubmod-verify"] * 2


def test_outside_requests_are_reported_and_never_sent(browser, plant):
    # This context is online, so the check's own blocking is all that keeps it from the test's server.
    online = browser.new_context()
    with socket.create_server(("127.0.0.1", 0)) as server:
        address = f"127.0.0.1:{server.getsockname()[1]}"
        page = plant(
            f'<img alt="x" src="http://{address}/x"><script>new WebSocket("ws://{address}/")</script>'
        )
        faults = Reader(online).faults_of(page, page.parent)
        online.close()
        assert {f"outside request: http://{address}/x", f"outside request: ws://{address}/"} <= set(faults)
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


@pytest.mark.parametrize(
    ("address", "kind"),
    [
        ("absent.html", "broken link"),
        ("/intro.html", "broken link"),
        ("#absent", "broken anchor"),
        ("algorithms/design.html#absent", "broken anchor"),
    ],
)
def test_a_planted_link_is_rejected(plant, address, kind):
    page = plant(f'<a href="{address}">here</a>')
    assert broken_links(page, page.parent) == [f"{kind}: {address}"]


@pytest.mark.parametrize(
    ("removed", "kind"),
    [
        (".goals", "no goals"),
        ("img", "no picture"),
        (".exercise:not(#exercise-1, #exercise-2)", "too few exercises"),
        ("#exercise-2 + .tag_attempt + .solution-fold", "no folded solution"),
    ],
)
def test_a_chapter_that_lacks_a_part_is_rejected(site, removed, kind):
    article = BeautifulSoup(str(parsed(site / f"{CHAPTERS[0]}.html").article), "html.parser")
    for part in article.select(removed):
        part.decompose()
    assert kinds(missing_parts(article)) == {kind}
