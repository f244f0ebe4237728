"""Faults that show in a page's source. These checks need no build."""

import ast
import re

import pytest
from myst_nb.core.read import read_myst_markdown_notebook

from book._checks.contents import BOOK, CHAPTERS, PAGES, source
from book._checks.downloads import code_of

# A downloaded notebook must run for ever, and these packages are free to change.
INTERNAL = re.compile(r"dpsubmod_verify\.(evidence|claims\.tools)\b")
TYPED_NUMBER = re.compile(r"\b[Cc]hapters?\s+\[?\d+")


def internal_imports(code):
    if code.startswith("%%writefile"):
        return []
    names = []
    # A line for the shell or for IPython is not Python.
    for node in ast.walk(ast.parse(re.sub(r"(?m)^(\s*)[!%].*", r"\1pass", code))):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            names += [f"{node.module}.{alias.name}" for alias in node.names]
    return list(filter(INTERNAL.match, names))


@pytest.mark.parametrize("page", [page for page in PAGES if "{code-cell}" in source(page)])
def test_cells_import_only_what_is_public(page):
    cells = code_of(read_myst_markdown_notebook(source(page)))
    assert [name for cell in cells for name in internal_imports(cell)] == []


@pytest.mark.parametrize(
    "code",
    [
        "from dpsubmod_verify.evidence.symbolic import steps",
        "from dpsubmod_verify import law, evidence",
        "from dpsubmod_verify.claims import (\n    check_claim,\n    tools,\n)",
        "def f():\n    import dpsubmod_verify.claims.tools.steps as s",
    ],
)
def test_an_internal_import_is_found(code):
    assert len(internal_imports(code)) == 1


@pytest.mark.parametrize("page", PAGES)
def test_no_chapter_number_is_typed(page):
    assert TYPED_NUMBER.findall(source(page)) == []


@pytest.mark.parametrize("page", PAGES)
def test_no_command_starts_with_a_prompt(page):
    assert re.findall(r"(?m)^\$ .*", source(page)) == []


@pytest.mark.parametrize("page", CHAPTERS)
def test_the_chapter_ends_with_a_summary(page):
    assert re.findall(r"(?m)^## (.*)", source(page))[-1] == "Summary"


def test_every_page_is_in_the_table_of_contents():
    written = {file.relative_to(BOOK).with_suffix("").as_posix() for file in BOOK.glob("[!_]*/*.md")}
    assert written - set(PAGES) == set()
