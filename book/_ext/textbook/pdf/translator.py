"""The document as LaTeX. What each command looks like is for `textbook.sty` to say."""

import re
import unicodedata
from collections.abc import Iterable

from docutils import nodes
from docutils.nodes import Element
from sphinx import addnodes
from sphinx.writers.latex import LaTeXTranslator

from textbook.pdf.typesetting import PAGE_MARK

# A character that the font in use may lack, or a letter with its accents.
RARE = re.compile("\\w[\u0300-\u036f]+|[^\x00-\xff–—‘’“”]")
# The classes of container that have an environment.
ENVIRONMENTS = {
    "cell_output": "celloutput",
    "tag_hide-cell": "setup",
    "figure": "bookfigure",
    "figcaption": "bookcaption",
    "stepper": "stepper",
    "details": "fold",
    "listing": "listing",
    "listing-row": "listingrow",
    "listing-says": "listingsays",
}
# Code with longer lines than this is set in smaller type.
COLUMNS = 90


def with_fallbacks(latex: str) -> str:
    return RARE.sub(lambda rare: _glyph(rare[0]), latex)


def _glyph(character: str) -> str:
    for place in ("sub", "super"):
        if unicodedata.decomposition(character[0]).startswith(f"<{place}>"):
            return rf"\glyph{place}{{{character}}}{{{unicodedata.normalize('NFKC', character)}}}"
    return rf"\glyph{{{character}}}"


class BookTranslator(LaTeXTranslator):
    def encode(self, text: str) -> str:
        return with_fallbacks(super().encode(text))

    def _latex(self, children: Iterable[nodes.Node]) -> str:
        self.pushbody([])
        for child in children:
            child.walkabout(self)
        return "".join(self.popbody()).strip()

    def _label(self, name: str) -> str:
        return self.idescape(f"{self.curfilestack[-1]}:{name}")

    def _anchor(self, node: Element) -> str:
        return self.hypertarget_to(node, anchor=True) if node["ids"] else ""

    # Parts and chapters

    def visit_document(self, node: Element) -> None:
        self.curfilestack.append(node["docname"])
        self.sectionlevel = self.top_sectionlevel - 1
        # The first page's title is a chapter's, like any other page's.
        self.this_is_the_title = 0
        self.numbering_began = False
        contents = self.builder.env.get_doctree(node["docname"]).findall(addnodes.toctree)
        self.parts = {part["includefiles"][0]: part["caption"] for part in contents}

    def visit_start_of_file(self, node: Element) -> None:
        page = node["docname"]
        self.curfilestack.append(page)
        self.body.append(f"\n{PAGE_MARK}{page}\n")
        number = self.builder.env.toc_secnumbers.get(page, {}).get("")
        # A page before the first numbered chapter goes with the introduction, and is no appendix.
        self.numbering_began |= bool(number)
        if (part := self.parts.get(page)) and self.numbering_began:
            self.body.append(rf"\book{'part' if number else 'appendices'}{{{self.encode(part or '')}}}")
        if number:
            self.body.append(rf"\setcounter{{chapter}}{{{number[0] - 1}}}")

    def visit_rubric(self, node: Element) -> None:
        self.body.append(f"\n\\foldtitle{{{self._latex(node.children)}}}\n")
        raise nodes.SkipNode

    # Boxes

    def visit_admonition(self, node: Element) -> None:
        title, *content = node.children
        kind = next(
            (name for name in ("exercise", "solution", "goals") if name in node["classes"]), "statement"
        )
        if not isinstance(title, nodes.title):
            proof = self._latex(node.children).replace("Proof. ", "", 1)
            # The mark of a proof's end shares a line with its last formula or its last words.
            proof = proof[:-2] + r"\tag*{$\QED$}\]" if proof.endswith(r"\]") else proof + r"\bookqed"
            self.body.append(f"\n\\begin{{bookproof}}{proof}\\end{{bookproof}}\n")
            raise nodes.SkipNode
        heading = self._anchor(node) + self._latex(title.children)
        for other in ("solution", "exercise"):
            if other in node:
                heading += rf"\seealso{{{other}}}{{{self._label(node[other])}}}"
        self.body.append(
            f"\n\\begin{{book{kind}}}{{{heading}}}\n{self._latex(content)}\n\\end{{book{kind}}}\n"
        )
        raise nodes.SkipNode

    def visit_container(self, node: Element) -> None:
        name = next((ENVIRONMENTS[name] for name in node["classes"] if name in ENVIRONMENTS), None)
        self.body.append(f"%\n\\begin{{{name}}}%\n" if name else "")
        self.context.append(f"%\n\\end{{{name}}}%\n" if name else "")

    def depart_container(self, node: Element) -> None:
        self.body.append(self.context.pop())

    def visit_paragraph(self, node: Element) -> None:
        if "listing-note" in node["classes"]:
            self.body.append(rf"\listingnote{{{self._latex(node.children)}}}")
            raise nodes.SkipNode
        if "listing-says" in node.parent["classes"]:
            number, words = node.children
            assert isinstance(words, Element)
            depth = words["classes"][-1].removeprefix("listing-depth-")
            self.body.append(
                rf"\listingstep{{{number.astext()}}}{{{depth}}}{{{self._latex(words.children)}}}"
            )
            raise nodes.SkipNode
        # A line that is all bold heads what follows it, and must stay with that.
        kinds = [type(child) for child in node.children if child.astext()]
        if isinstance(node.parent, nodes.section) and kinds == [nodes.strong]:
            self.visit_rubric(node)
        super().visit_paragraph(node)

    def visit_raw(self, node: Element) -> None:
        # With none of Sphinx's empty lines, which would put each picture of a row on a line of its own.
        if "latex" in node["format"].split():
            self.body.append(node.astext())
        raise nodes.SkipNode

    def visit_table(self, node: Element) -> None:
        rows = [list(row.findall(nodes.entry)) for row in node.findall(nodes.row)]
        sides = "".join("r" if "text-right" in cell["classes"] else "l" for cell in rows[0])
        head, *body = (
            "{" + "".join(f"{{{self._latex(cell.children)}}}" for cell in row) + "}" for row in rows
        )
        for caption in node.findall(nodes.title):
            self.body.append(f"\n\\foldtitle{{{self._latex(caption.children)}}}")
        self.body.append(
            "\n".join(["", rf"{self._anchor(node)}\booktable{{{sides}}}{head}{{", *body, "}", ""])
        )
        raise nodes.SkipNode

    # Code and formulas

    def visit_literal(self, node: Element) -> None:
        # A long name or path may break after any of these signs.
        pieces = re.split(r"(?<=\w[/_.,(=])(?=\w{3})", node.astext())
        code = r"\codebreak ".join(self.encode(piece) for piece in pieces)
        self.body.append(rf"\code{{{code}}}")
        raise nodes.SkipNode

    def visit_literal_block(self, node: Element) -> None:
        code = node.astext().rstrip("\n")
        marked = self.highlighter.highlight_block(code, node.get("language", "default"), location=node)
        lines = marked.strip().split("\n")[1:-1]
        size = "wide" if max(map(len, code.split("\n"))) > COLUMNS else "usual"
        self.body.append("\n".join(["", rf"\begin{{bookcode}}{{{size}}}{{{len(lines)}}}", ""]))
        self.body.append("\n".join([*map(with_fallbacks, lines), r"\end{bookcode}", ""]))
        raise nodes.SkipNode

    def visit_math(self, node: Element) -> None:
        formula = rf"\({node.astext()}\)"
        if self.in_title:
            # A heading is also a bookmark, which is plain text.
            plain = self.escape(re.sub(r"\\(var)?|[{}]", "", node.astext()))
            formula = rf"\texorpdfstring{{{formula}}}{{{plain}}}"
        self.body.append(formula)
        raise nodes.SkipNode

    def visit_math_block(self, node: Element) -> None:
        formula = rf"\fitted{{{node.astext().strip()}}}"
        if node.get("label"):
            label = rf"\label{{equation:{node['docname']}:{node['label']}}}"
            formula = rf"\begin{{equation}}{label}{formula}\end{{equation}}"
        else:
            formula = rf"\[{formula}\]"
        # An empty line before a display would set it apart from its sentence.
        while self.body and not self.body[-1].strip():
            self.body.pop()
        self.body.append(f"\n{formula}\n")
        raise nodes.SkipNode

    # Links, which on paper must say where they lead

    def visit_citation(self, node: Element) -> None:
        # Works are cited by author and year, so they need no numbers.
        label = self.hypertarget(f"{node['docname']}:{node['ids'][0]}", withdoc=False)
        self.body.append(rf"\item{label}" + self._latex(node.children[1:]) + "\n")
        raise nodes.SkipNode

    def depart_reference(self, node: Element) -> None:
        super().depart_reference(node)
        address, words = node.get("refuri", ""), node.astext()
        if self.in_title or _is_found_without_help(node):
            return
        if address.startswith("%"):
            page, _, anchor = address[1:].partition("#")
            label = self.idescape(f"{page}:{anchor or ':doc'}")
            self.body.append(rf"\onpage{{{label}}}")
        elif "refid" in node:
            self.body.append(rf"\onpage{{{self._label(node['refid'])}}}")
        elif "://" in address and words.rpartition(":")[2] not in address:
            self.body.append(rf" (\sphinxurl{{{self.encode_uri(address)}}})")


def _is_found_without_help(link: Element) -> bool:
    """A numbered statement or chapter, a citation, a word of the glossary or a name of the API."""
    return bool(
        re.fullmatch(r"\w+\s\d+\.\d+", link.astext())
        or "chapter" in link.parent
        or link.get("reftitle")
        or any(
            "xref" in node["classes"] and "std-ref" not in node["classes"] for node in link.findall(Element)
        )
    )
