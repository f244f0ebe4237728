"""Offer each page that has cells as a notebook: its text as Markdown, around the very cells that ran."""

# nbformat has no annotations.
# mypy: allow-untyped-calls

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import nbformat
from docutils import nodes
from nbformat import NotebookNode
from sphinx.application import Sphinx

from textbook.addresses import how_to_install
from textbook.markdown import CELL, HEADING, SOLUTION, page_as_markdown

PREFACE = "From the book *{title}*. To run it, install the package `dpsubmod` beside Jupyter: {how}."


def offer_notebook(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: nodes.document | None
) -> None:
    executed = Path(app.env.mystnb_config.output_folder, f"{page}.ipynb")  # type: ignore[attr-defined]
    if doctree is None or "kernelspec" not in app.env.metadata[page]:
        return
    notebook = nbformat.read(executed, as_version=4)
    # A page may have no cells, or a draft of the book may have left them out of the run.
    if not any(cell.get("execution_count") for cell in notebook.cells):
        return
    shown = [box["cell_index"] for box in doctree.findall(nodes.container) if "cell_index" in box]
    base = app.config.html_baseurl.rstrip("/")
    text = page_as_markdown(
        context["body"],
        url=base and f"{base}/{page}.html",
        images={name: Path(app.srcdir, source) for source, name in app.builder.images.items()},
    )
    preface = PREFACE.format(title=app.config.html_title, how=how_to_install(app.config))
    notebook.cells = list(_interleaved(f"{preface}\n\n{text}".split(CELL), shown, notebook.cells))
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"
    notebook.metadata = {
        "kernelspec": {**notebook.metadata.kernelspec, "language": "python"},
        "language_info": notebook.metadata.language_info,
    }
    target = Path(app.outdir, "_sources", f"{page}.ipynb")
    target.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, target)
    # The theme's download menu lists this file.
    context["ipynb_source"] = f"{page}.ipynb"


def _interleaved(
    texts: Sequence[str], shown: Sequence[int], cells: Sequence[NotebookNode]
) -> Iterator[NotebookNode]:
    """Each text, then the code up to the next cell on show. Cells that the page removes must run too."""
    done = 0
    for text, last in zip(texts, [*shown, len(cells)], strict=True):
        for section in filter(None, map(str.strip, text.split(HEADING))):
            yield from _text_cells(section)
        for cell in cells[done : last + 1]:
            if cell.cell_type == "code":
                if {"hide-cell", "hide-input", "remove-cell", "remove-input"} & {
                    *cell.metadata.get("tags", ())
                }:
                    cell.metadata["jupyter"] = {"source_hidden": True}
                yield cell
        done = last + 1


def _text_cells(section: str) -> Iterator[NotebookNode]:
    if section.startswith(SOLUTION):
        # JupyterLab folds the cells that follow such a heading.
        yield nbformat.v4.new_markdown_cell(SOLUTION, metadata={"jp-MarkdownHeadingCollapsed": True})
        section = section.removeprefix(SOLUTION).strip()
    if section:
        yield nbformat.v4.new_markdown_cell(section)


def register(app: Sphinx) -> None:
    app.connect("html-page-context", offer_notebook)
