"""Adds to Sphinx's search index what it would miss: numbered statements, flags, and the words of outputs.

Sphinx drops the number from "Theorem 1" and the dashes from `--deep`. So each such name becomes an index
entry, which `_static/search.js` puts first when the query is that very name. Sphinx keeps such entries
only for the pages that a build writes, so publish a site from `make book`, which writes them all.
"""

import re

from bs4 import BeautifulSoup
from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

NUMBERED_HEADING = re.compile(r"[A-Z][a-z]+ \d+")
FLAG = re.compile(r"--\w[\w-]*")
END_OF_BLOCK = re.compile(r"</(?:d[dt]|p|pre|t[dh]|summary|figcaption)>")


def index_names(app: Sphinx, doctree: nodes.document, page: str) -> None:
    if app.builder.format != "html":
        return
    places = [*_headings(doctree), *_statements(app, doctree, page)]
    for output in list(doctree.findall(nodes.raw)):
        if "<dt>" in output.astext():
            places += _anchor_flags(output)
        # Sphinx deletes the tags before it looks for words, which would join two cells of a table into one.
        output[:] = [nodes.Text(END_OF_BLOCK.sub(r"\g<0> ", output.astext()))]
    doctree += addnodes.index(entries=[("single", name, anchor, "", None) for name, anchor in places])


def _headings(doctree: nodes.document) -> list[tuple[str, str]]:
    """The name and anchor of each section such as "Theorem 1", which is the paper's numbering."""
    sections = [(section[0].astext(), section["ids"][0]) for section in doctree.findall(nodes.section)]
    return [(title, anchor) for title, anchor in sections if NUMBERED_HEADING.fullmatch(title)]


def _statements(app: Sphinx, doctree: nodes.document, page: str) -> list[tuple[str, str]]:
    """The name and anchor of each statement such as "Lemma 1.2", which is the book's numbering."""
    numbers = app.env.toc_fignumbers.get(page, {})
    places = []
    for box in doctree.findall(nodes.Element):
        if "countertype" in box and (number := numbers.get(box["countertype"], {}).get(box["ids"][0])):
            places.append((f"{box['realtype']} {'.'.join(map(str, number))}", box["ids"][0]))
    return places


def _anchor_flags(output: nodes.raw) -> list[tuple[str, str]]:
    """Give an anchor to each flag that this HTML defines, such as `leaks--unordered`, and list them."""
    section: nodes.Element = output
    while not isinstance(section, nodes.section):
        section = section.parent
    markup = BeautifulSoup(output.astext(), "html.parser")
    places = []
    for term in markup.select("dt"):
        if flags := FLAG.findall(term.get_text()):
            term["id"] = anchor = f"{section['ids'][0]}{flags[0]}"
            places += [(flag, anchor) for flag in flags]
    output[:] = [nodes.Text(str(markup))]
    return places


def register(app: Sphinx) -> None:
    app.connect("doctree-resolved", index_names)
