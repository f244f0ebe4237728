"""Build the quoted chapters and the lectures as one book, and cut the quotations out of its pages.

The book's own settings and extension do the work, so numbers, references and figures are the book's.
"""

import ast
import copy
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TypeVar

import yaml
from bs4 import BeautifulSoup, Tag
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from course import BOOK, source, title_of
from course.slides.lectures import Lecture, Quote
from dpsubmod import InputError

CELL = re.compile(r"(?ms)^```\{code-cell\}[^\n]*\n(?::tags: \[([^\n]*)\]\n)?(.*?)^```$")
RUN = ("cell", "output")
# Citations and terms lead to these.
ALWAYS = ("manual/references", "manual/glossary")

Part = TypeVar("Part")


def fragment(markup: str) -> Tag:
    """The element that this HTML describes."""
    return next(iter(BeautifulSoup(markup, "html.parser").find_all(True)))


class BuiltBook:
    """The pages that Sphinx makes in `folder`. Those that no lecture quotes have only their titles."""

    def __init__(self, lectures: Sequence[Lecture], folder: Path) -> None:
        self._site = folder / "book" / "_build" / "html"
        self._pages: dict[str, Tag] = {}
        _write_sources(lectures, folder / "book")
        for entry in BOOK.parent.iterdir():
            if entry != BOOK:  # Chapters include files from the rest of the repository.
                (folder / entry.name).symlink_to(entry)
        _run_sphinx(folder / "book")

    def page(self, name: str) -> Tag:
        if name not in self._pages:
            html = (self._site / f"{name}.html").read_text(encoding="utf-8")
            article = BeautifulSoup(html[html.index("<article") : html.index("</article>")], "html.parser")
            for anchor in article.select("a.headerlink"):
                anchor.decompose()
            self._pages[name] = article.select("section")[0]
        return self._pages[name]

    def heading(self, name: str) -> tuple[str, str]:
        """A page's number, which is empty in the manual, and its title."""
        numbers = self.page(name).select("h1 .section-number")
        return "".join(number.text.strip(". ") for number in numbers), title_of(name)

    def quoted(self, quote: Quote) -> Tag:
        box = fragment(f'<div class="quoted {quote.kind}"></div>')
        box.extend([copy.copy(part) for part in self._parts(quote)])
        return box

    def _parts(self, quote: Quote) -> Sequence[Tag]:
        page, key = self.page(quote.page), quote.key
        match quote.kind:
            case "statement":
                return [_only(page.select(f'div.proof[id="{key}"]'), quote)]
            case "formula":
                return [
                    _ended(_only([tex for tex in page.select("div.math") if key in tex.get_text()], quote))
                ]
            case "function":
                return [fragment(highlight(_function(quote), PythonLexer(), HtmlFormatter()))]
            case "cell" | "output":
                cell = page.select(f".tag_cell-{_cell_number(quote)}")[0]
                code = cell.select(".cell_input") if quote.kind == "cell" else []
                return [*code, _only(cell.select(".cell_output"), quote)]
            case "listing":
                first, last = map(int, key.split("-"))
                rows = {
                    int(row.select(".listing-number")[0].text): row for row in page.select(".listing-row")
                }
                return [row for number, row in rows.items() if first <= number <= last] or _only([], quote)
            case "exercise":
                titles = page.select(".exercise > .admonition-title")
                return [_only([title for title in titles if title.text.endswith(f". {key}")], quote)]
        raise InputError(f"there is no such kind of quotation as {quote}")


def _only(found: Sequence[Part], quote: Quote) -> Part:
    if len(found) != 1:
        raise InputError(f"a lecture has “{quote}”, which fits {len(found)} parts of that page and not one")
    return found[0]


def _ended(formula: Tag) -> Tag:
    """The formula, with a full stop in place of a comma after which the book's sentence goes on."""
    return fragment(re.sub(r"[,;](?=\s*(\\end\{\w+\}\s*)*\\\])", ".", str(formula)))


def _cell_number(quote: Quote) -> int:
    return _only(
        [k for k, (_, code) in enumerate(CELL.findall(source(quote.page))) if quote.key in code], quote
    )


def _function(quote: Quote) -> str:
    cells = [code for tags, code in CELL.findall(source(quote.page)) if "attempt" not in tags]
    found = [
        str(ast.get_source_segment(code, node))
        for code in cells
        for node in ast.parse(code).body
        if isinstance(node, ast.FunctionDef) and node.name == quote.key
    ]
    return _only(found, quote)


def _abridged(page: str, quotes: Sequence[Quote]) -> str:
    """The chapter with a tag on each cell, and with nothing to run after the last cell that is shown."""
    last = max((_cell_number(quote) for quote in quotes if quote.kind in RUN), default=-1)
    text = re.sub(r"\{eval\}(?=`)", "", source(page))
    numbers = iter(range(len(CELL.findall(text))))

    def tagged(cell: re.Match[str]) -> str:
        number = next(numbers)
        tags = ", ".join(filter(None, [cell[1], f"cell-{number}"]))
        return f"```{{code-cell}} ipython3\n:tags: [{tags}]\n{cell[2]}```" if number <= last else ""

    return CELL.sub(tagged, text)


def _write_sources(lectures: Sequence[Lecture], book: Path) -> None:
    shutil.copytree(BOOK, book, ignore=shutil.ignore_patterns("_build", "_checks"))
    contents = yaml.safe_load((book / "_toc.yml").read_text(encoding="utf-8"))
    pages = [contents["root"], *(entry["file"] for part in contents["parts"] for entry in part["chapters"])]
    quotes = [quote for lecture in lectures for quote in lecture.quotes]
    if unknown := {*lectures[-1].assigned, *(quote.page for quote in quotes)} - set(pages):
        raise InputError(f"the lectures name {min(unknown)}, which is not a page of the book")
    for page in set(pages) - set(ALWAYS):
        own = [quote for quote in quotes if quote.page == page]
        text = _abridged(page, own) if own else f"# {title_of(page)}"
        (book / f"{page}.md").write_text(text, encoding="utf-8")
    (book / "lectures").mkdir()
    for lecture in lectures:
        (book / "lectures" / f"{lecture.name}.md").write_text(lecture.as_page(), encoding="utf-8")
    entries = [{"file": f"lectures/{lecture.name}"} for lecture in lectures]
    contents["parts"].append({"caption": "Lectures", "chapters": entries})
    (book / "_toc.yml").write_text(yaml.safe_dump(contents), encoding="utf-8")


def _run_sphinx(book: Path) -> None:
    command = [
        sys.executable,
        "-c",
        "from jupyter_book.cli.main import main; main()",
        "build",
        "-nq",
        str(book),
    ]
    settings = os.environ | {"DPSUBMOD_STATIC_BOOK": "1", "NO_COLOR": "1"}
    done = subprocess.run(command, env=settings, capture_output=True, text=True, check=False)
    if done.returncode:
        raise InputError(f"the chapters did not build; `make book` says more. {done.stderr.strip()[-600:]}")
    # A chapter's references to pages that were left out are bound to fail. A lecture's must not.
    if faults := re.findall(r"lectures/[^\n]*(?:WARNING|ERROR)[^\n]*", done.stderr):
        raise InputError(faults[0])
