"""Pseudocode beside the live source of its function, line against line.

The source names the paper's lines in its margin, as `y[u] += eta  # 12`. The build fails if those numbers
and the pseudocode's differ, so the two cannot drift apart unnoticed.
"""

import inspect
import pkgutil
import re
import textwrap

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

MARGIN = re.compile(r"\s{2,}# (\d+)\b.*")
# A formula that goes on from the margin of the line above. The pseudocode says it already.
MORE_MARGIN = re.compile(r"\s+# {4}.*")
PSEUDOCODE = re.compile(r"(\d+)\. ( *)(.+?)(?: \|\| (.+))?")
COLUMN = 52


def source_by_line(source: str) -> dict[int, list[str]]:
    """A function's code under the numbers in its margin, without them or its docstring. Line 1 opens it."""
    rows: dict[int, list[str]] = {}
    number, depth = 0, 0
    waiting: list[str] = []
    for line in MORE_MARGIN.sub("", re.sub(r'(?s)\n *""".*?"""', "", source, count=1)).splitlines():
        indent = len(line) - len(line.lstrip())
        if mark := MARGIN.search(line):
            number = int(mark[1])
            rows.setdefault(number, []).extend([*waiting, line[: mark.start()]])
            waiting = []
        elif number > 1 and (waiting or indent < depth):
            # Code that follows the end of a block prepares the next numbered line.
            waiting.append(line)
        else:
            rows[number].append(line)
        depth = indent
    rows[number].extend(waiting)
    return rows


def _fitted(line: str) -> str:
    """A long comment or list of arguments, broken to fit its column."""
    margin, _, comment = line.partition("# ")
    if comment and not margin.strip():
        return textwrap.fill(comment, COLUMN, initial_indent=f"{margin}# ", subsequent_indent=f"{margin}# ")
    if len(line) > COLUMN and line.count(": ") > 1:
        head, comma, tail = line[:COLUMN].rpartition(", ")
        if comma:
            return f"{head},\n" + _fitted(f"    {tail}{line[COLUMN:]}")
    return line


class Listing(SphinxDirective):
    """Takes a function's dotted name, and lines `N. text` with two more spaces for each level of nesting.

    A line may end in `|| note`. The notes then stand in a third column.
    """

    required_arguments = 1
    has_content = True

    def run(self) -> list[nodes.Node]:
        function = pkgutil.resolve_name(self.arguments[0])
        self.env.note_dependency(inspect.getfile(function))
        code = source_by_line(inspect.getsource(function))
        steps = {}
        for line in filter(None, self.content):
            if not (step := PSEUDOCODE.fullmatch(line)):
                raise self.error(f"a line of pseudocode starts with its number, unlike {line!r}")
            steps[int(step[1])] = [self._step(step[1], len(step[2]) // 2, step[3]), *self._note(step[4])]
        if list(steps) != list(code):
            raise self.error(f"the pseudocode has lines {list(steps)}, but the source marks {list(code)}")
        annotated = any(len(says) > 1 for says in steps.values())
        listing = nodes.container(classes=["listing", *["listing-annotated"] * annotated])
        for number, lines in code.items():
            text = "\n".join(map(_fitted, lines))
            listing += nodes.container(
                "",
                nodes.container("", *steps[number], classes=["listing-says"]),
                nodes.literal_block(text, text, language="python"),
                classes=["listing-row"],
            )
        return [listing]

    def _note(self, text: str | None) -> list[nodes.paragraph]:
        if text is None:
            return []
        words, messages = self.parse_inline(text)
        return [nodes.paragraph("", "", *words, *messages, classes=["listing-note"])]

    def _step(self, number: str, depth: int, text: str) -> nodes.paragraph:
        words, messages = self.parse_inline(text)
        return nodes.paragraph(
            "",
            "",
            nodes.inline("", number, classes=["listing-number"]),
            nodes.inline("", "", *words, *messages, classes=["listing-text", f"listing-depth-{depth}"]),
        )


def register(app: Sphinx) -> None:
    app.add_directive("listing", Listing)
