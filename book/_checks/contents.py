"""Where the book is, and which pages it has."""

import os
from functools import cache
from pathlib import Path

import yaml
from bs4 import BeautifulSoup

BOOK = Path(os.environ.get("DPSUBMOD_BOOK") or Path(__file__).parent.parent).absolute()
SITE = BOOK / "_build" / "html"

_toc = yaml.safe_load((BOOK / "_toc.yml").read_text(encoding="utf-8"))
PAGES = [_toc["root"], *(chapter["file"] for part in _toc["parts"] for chapter in part["chapters"])]
# The numbered parts teach. The rest is for looking things up.
CHAPTERS = [chapter["file"] for part in _toc["parts"] if part.get("numbered") for chapter in part["chapters"]]
# In the first three of those parts, the reader writes code.
TEACH_BY_DOING = [chapter["file"] for part in _toc["parts"][1:4] for chapter in part["chapters"]]


def source(page):
    return (BOOK / f"{page}.md").read_text(encoding="utf-8")


@cache
def parsed(file):
    return BeautifulSoup(file.read_text(encoding="utf-8"), "html.parser")
