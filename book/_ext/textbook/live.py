"""Cells that the reader can edit and run in the page.

A cell tagged `live` is an ordinary cell to the build, to LaTeX and to a notebook. In a browser, the script
`browser/cells.js` gives it an editor, and runs it after the page's earlier live cells, and no others. An
exercise's starting code is also tagged `attempt`. It and the `solution` after it end by calling a check.
"""

import os
import shutil
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging

from textbook import runtime

LOG = logging.getLogger(__name__)
SCRIPTS = Path(__file__).with_name("browser")
# Set this variable to build the book with no live cells, and so with no download.
STATIC = "DPSUBMOD_STATIC_BOOK"


def check_answers(app: Sphinx, doctree: nodes.document) -> None:
    """Starting code must fail its check, and a solution pass. The page does not show the first verdict."""
    for cell in _live_cells(doctree):
        outputs = [part for part in cell.findall(nodes.container) if "cell_output" in part["classes"]]
        markup = "".join(raw.astext() for part in outputs for raw in part.findall(nodes.raw))
        if "tag_attempt" in cell["classes"]:
            if 'class="feedback failed"' not in markup:
                LOG.warning("an exercise's starting code must end with a check that fails", location=cell)
            for part in outputs:
                part.parent.remove(part)
        elif 'class="feedback failed"' in markup:
            LOG.warning(f"this cell fails its check: {markup}", location=cell)


def install_runtime(app: Sphinx) -> None:
    if app.builder.format != "html" or os.environ.get(STATIC):
        return
    if not shutil.which("npm"):
        LOG.info("npm is not installed, so this book's cells cannot be run in the page.")
        return
    folder = Path(app.outdir, "_static", "live")
    try:
        runtime.install(folder)
    except (runtime.FetchError, OSError) as error:
        LOG.warning(f"{error}\nTo build the book without live cells, set {STATIC}=1.")
        return
    runtime.pack_project(folder / "project.zip")
    shutil.copytree(SCRIPTS, folder, dirs_exist_ok=True)
    app.connect("html-page-context", add_scripts)


def add_scripts(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: nodes.document | None
) -> None:
    if doctree and _live_cells(doctree):
        for sheet in ("codemirror/codemirror.css", "cells.css"):
            app.add_css_file(f"live/{sheet}")
        for script in ("codemirror/codemirror", "codemirror/python", "codemirror/autorefresh", "cells"):
            app.add_js_file(f"live/{script}.js", loading_method="defer")


def remove_thebe(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: nodes.document | None
) -> None:
    """Jupyter Book adds Thebe, its own way to run cells, to every page. We do not use it.

    Its settings arrive twice, and the second copy is an error in the browser's console.
    """
    for files in (context["script_files"], context["css_files"]):
        files[:] = [file for file in files if "thebe" not in f"{file.filename} {file.attributes}"]


def _live_cells(doctree: nodes.document) -> list[nodes.container]:
    return [cell for cell in doctree.findall(nodes.container) if "tag_live" in cell["classes"]]


def register(app: Sphinx) -> None:
    app.connect("builder-inited", install_runtime)
    app.connect("doctree-read", check_answers)
    app.connect("html-page-context", remove_thebe)
