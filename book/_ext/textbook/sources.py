"""Links from the book into the repository's files, which the site carries as pages of their own."""

import re
from pathlib import Path

from docutils import nodes
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import get_lexer_by_name
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.util.docutils import ReferenceRole
from sphinx.util.osutil import relative_uri

LOG = logging.getLogger(__name__)
# The folder in which each role's paths start.
FOLDERS = {
    "code": "reference/dpsubmod",
    "check": "verification/dpsubmod_verify/claims",
    "coq": "verification/coq",
}
PAGE = """<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>{path}</title><style>{style} :target {{ background: #ffe9a8; scroll-margin-top: 4em; }}</style></head>
<body><h1 style="font: bold 1rem sans-serif">{path}</h1>{code}</body></html>
"""


class Source(ReferenceRole):
    """{to-coq}`lemma_1 <Statements.v>` links to the line of that file which defines `lemma_1`.

    {to-code} and {to-check} do the same in the package and in the ledger. A title that is no Python or Coq
    name, such as `claim-2`, links to the top of the file. The build fails if the file or the name is gone.
    """

    def run(self) -> tuple[list[nodes.Node], list[nodes.system_message]]:
        path, line = f"{FOLDERS[self.name.removeprefix('to-')]}/{self.target}", 1
        file = self.env.srcdir.parent / path
        self.env.note_dependency(str(file))
        text = file.read_text("utf-8") if file.is_file() else ""
        definition = rf"(?m)^ *(def|class|Definition|Lemma|Theorem) {re.escape(self.title)}\b"
        if found := re.search(definition, text):
            line = 1 + text.count("\n", 0, found.start())
        elif not text or self.title.isidentifier():
            LOG.warning(f"{path} does not define {self.title}", location=self.get_location())
        return [nodes.inline("", "", nodes.literal("", self.title), source_file=path, source_line=line)], []


def link_sources(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """On the site, write each linked file as a page. On paper the name stands alone."""
    if app.builder.format != "html":
        return
    for mention in [node for node in doctree.findall(nodes.inline) if "source_file" in node]:
        path = mention["source_file"]
        _write_page(app.srcdir.parent / path, path, app.outdir / "source" / f"{path}.html")
        address = relative_uri(app.builder.get_target_uri(page), f"source/{path}.html")
        link = nodes.reference("", "", *mention.children, refuri=f"{address}#line-{mention['source_line']}")
        link["internal"] = True
        mention[:] = [link]


def _write_page(file: Path, path: str, page: Path) -> None:
    formatter = HtmlFormatter(linespans="line")
    code = highlight(
        file.read_text("utf-8"), get_lexer_by_name("coq" if file.suffix == ".v" else "python"), formatter
    )
    page.parent.mkdir(parents=True, exist_ok=True)
    style = formatter.get_style_defs(".highlight")  # type: ignore[no-untyped-call]
    page.write_text(PAGE.format(path=path, style=style, code=code), "utf-8")


def register(app: Sphinx) -> None:
    for name in FOLDERS:
        app.add_role(f"to-{name}", Source())
    app.connect("doctree-resolved", link_sources)
