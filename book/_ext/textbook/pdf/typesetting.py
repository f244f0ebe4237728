"""Run XeLaTeX, and find in its log what a reader would see as a fault."""

import os
import re
import subprocess
from pathlib import Path
from typing import NamedTuple

# The translator writes this before each page of the book, so that a fault can be traced to it.
PAGE_MARK = "% page "
# A lost character is an error too, because textbook.sty asks for that.
ERROR = re.compile(r"^(?:\./[^:\n]+\.tex:(?P<line>\d+):|\S+:\d+:|!) (?P<what>.+)", re.MULTILINE)
FLAWS = {
    "runs off the page": r"(?P<what>Overfull \\[hv]box \(.*?\))(?:.* lines? (?P<line>\d+))?",
    "broken reference": r"LaTeX Warning: (?P<what>.*) on page \S+ undefined on input line (?P<line>\d+)",
    "ambiguous reference": r"LaTeX Warning: (?P<what>Label .* multiply defined)",
    "unsettled reference": r"LaTeX Warning: (?P<what>Label\(s\) may have changed)",
    "missing font": r"LaTeX Font Warning: (?P<what>Font shape .* undefined)",
}


class Fault(NamedTuple):
    page: str | None
    message: str


def typeset(tex: Path) -> list[Fault]:
    """Make the PDF beside the file. It is fit to print if no fault is returned."""
    for earlier in (".pdf", ".log", ".fdb_latexmk", ".aux", ".toc"):
        tex.with_suffix(earlier).unlink(missing_ok=True)
    done = subprocess.run(
        ["latexmk", "-norc", "-xelatex", "-interaction=batchmode", "-file-line-error", tex.name],
        cwd=tex.parent,
        # TeX otherwise folds its messages at 79 characters.
        env={**os.environ, "max_print_line": "10000"},
        capture_output=True,
        text=True,
        errors="replace",
        check=False,
    )
    log = tex.with_suffix(".log")
    text = log.read_text(encoding="utf-8", errors="replace") if log.exists() else ""
    faults = faults_in(text, tex.read_text(encoding="utf-8").split("\n"))
    if done.returncode and not faults:
        return [Fault(None, f"latexmk failed: {done.stderr.strip()[-500:]}")]
    return faults


def faults_in(log: str, source: list[str]) -> list[Fault]:
    found = [("LaTeX error", match) for match in ERROR.finditer(log)]
    # After an error there is no second pass, and so every reference would seem broken.
    if not found:
        found = [(kind, match) for kind, flaw in FLAWS.items() for match in re.finditer(flaw, log)]
    return list(dict.fromkeys(_located(kind, match, source) for kind, match in found))


def _located(kind: str, match: re.Match[str], source: list[str]) -> Fault:
    message = f"{kind}: {match['what']}"
    if not (line := int(match.groupdict().get("line") or 0)):
        # TeX logs each sheet's number in brackets as it finishes the sheet.
        sheet = re.search(r"\[(\d+)", match.string[match.end() :])
        return Fault(None, f"{message}, near p. {sheet[1]} of the PDF" if sheet else message)
    pages = [text.removeprefix(PAGE_MARK) for text in source[:line] if text.startswith(PAGE_MARK)]
    near = " ".join(source[max(line - 2, 0) : line])[-120:]
    return Fault(pages[-1] if pages else None, f"{message}, at line {line} of the LaTeX: {near}")
