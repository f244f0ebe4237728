"""The built book and a browser to read it with. Run `pytest book/_checks` after a build."""

import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from book._checks.browsing import Reader
from book._checks.contents import SITE
from book._checks.serving import Student, served

BROWSERS = ("chromium", "chromium-browser", "google-chrome")
# The default of five seconds is too short on a busy machine.
expect.set_options(timeout=60_000)


@pytest.fixture(scope="session")
def site():
    if not (SITE / "intro.html").exists():
        pytest.exit(f"there is no book in {SITE}; run `make book` first", returncode=2)
    return SITE


@pytest.fixture(scope="session")
def browser():
    executable = next(filter(None, map(shutil.which, BROWSERS)), None)
    if executable is None:
        pytest.exit(f"none of {', '.join(BROWSERS)} is on the PATH", returncode=2)
    with sync_playwright() as playwright:
        # No name resolves, so that not even a look-up leaves the machine.
        yield playwright.chromium.launch(
            executable_path=executable, args=["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
        )


@pytest.fixture(scope="session")
def reader(browser):
    return Reader(browser.new_context(offline=True))


@pytest.fixture(scope="session")
def address(site):
    with served(site) as address:
        yield address


@pytest.fixture
def student(browser, address):
    context = browser.new_context()
    yield Student(context, address)
    context.close()


@pytest.fixture
def plant(site, tmp_path):
    """Makes a copy of the first page with some HTML added, in a site that is otherwise the book."""
    for entry in site.iterdir():
        (tmp_path / entry.name).symlink_to(entry)

    def planted(markup):
        page = tmp_path / "planted.html"
        html = (site / "intro.html").read_text(encoding="utf-8")
        page.write_text(html.replace("</article>", f"{markup}</article>"), encoding="utf-8")
        return page

    return planted
