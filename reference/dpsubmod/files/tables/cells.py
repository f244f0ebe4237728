"""What a label or a number in one cell means. No cell's meaning depends on another row."""

import math
import re
import unicodedata
from decimal import Decimal
from typing import Literal

from dpsubmod.errors import Option
from dpsubmod.files import limits

MISSING = frozenset(
    (
        *("", "-", "--", "—", ".", "?", "na", "n/a", "n.a.", "<na>", "nan", "-nan", "nat", "none", "nil"),
        *("null", "(null)", "<null>", "[null]", "\\n", "undefined", "unknown", "missing", "(blank)"),
        *("#na", "#n/a", "#null!", "#value!", "#ref!", "#div/0!", "#name?", "#num!"),
    )
)
_YES_OR_NO = {"true": 1.0, "yes": 1.0, "y": 1.0, "false": 0.0, "no": 0.0, "n": 0.0}
_ALSO_NAMES = ("Na", "Nan", "Nat", "Nil")
# Other minus signs, and invisible characters that come along with pasted text.
_LOOK_ALIKES = str.maketrans("\u2212\u2013\u2010\u2011", "----", "\ufeff\u200b\u200e\u200f")
# What a word processor makes of a hyphen or an apostrophe.
_TYPOGRAPHY = str.maketrans("\u2212\u2013\u2010\u2018\u2019\u02bc", "---" + "'" * 3)
NUMBER = re.compile(r"[+-]?(?:(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[+-]?\d+)?|nan|inf|infinity)")
# A whole number as a float or a spreadsheet's text: 17.0, 17., 1e+16, '17 or ="17", but not 12e3.
_WHOLE = re.compile(
    r"""(?:'|=?")?(-?(?:0|[1-9][0-9]{0,30})(?:[.,][0-9]{0,30}(?:[eE][+-]?[0-9]{1,2})?|[eE]\+[0-9]{1,2})?)"?"""
)
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(?P<mark>[.,' ])\d{3}(?P<more>((?P=mark)\d{3})*)")


class BadRow(Exception):
    """A row that cannot be read. Its text never quotes a cell, since the row may be private.

    Attributes:
        role: Whose cell is at fault, such as "latitude". The text then goes on from "the latitude".
        remedy: What to do, other than to skip the row.
    """

    def __init__(self, text: str, role: str | None = None, *remedy: str | Option) -> None:
        super().__init__(text)
        self.role, self.remedy = role, remedy


class BadLikeTheRest(BadRow):
    """A bad row whose fault the other rows likely share, so that to skip such rows is no remedy."""


class NothingToRead(Exception):
    """A row that is empty and not faulty. Its text goes on from "a row", as "without a value" does."""


def _normal(form: Literal["NFC", "NFKC"], text: str) -> str:
    # Normalizing takes time quadratic in a run of accents, so a long text is done in pieces.
    return "".join(unicodedata.normalize(form, text[k : k + 256]) for k in range(0, len(text), 256))


def tidy(cell: str) -> str:
    """A label without the spaces around it, and with one spelling for each accented letter."""
    return cell.strip() if cell.isascii() else _normal("NFC", cell).strip("\ufeff\u200b").strip()


def loose_key(label: str) -> str:
    """What labels have in common when they differ only in case, spacing or the width of their letters."""
    return " ".join(_normal("NFKC", tidy(label)).casefold().replace("_", " ").split())


def plain(cell: str) -> str:
    """A cell in lower case, without the marks by which a spreadsheet keeps '40.7 or ="40.7" as text."""
    if len(cell := cell.strip()) > 1000:  # No number is so long.
        return "text"
    text = cell if cell.isascii() else _normal("NFKC", cell).translate(_LOOK_ALIKES)
    return text.strip().strip("='\"").lower()


def identifier(cell: str) -> str:
    """One spelling for labels that look alike, or that are one whole number. Case is kept, and so is 007."""
    if not cell.isascii():
        cell = _normal("NFKC", "".join(filter(_is_visible, cell))).translate(_TYPOGRAPHY)
    elif cell.isalnum():
        return cell
    label = " ".join(cell.split())
    if (match := _WHOLE.fullmatch(label)) and (number := Decimal(match[1].replace(",", "."))) == int(number):
        return str(int(number))
    return label


def _is_visible(letter: str) -> bool:
    return unicodedata.category(letter) != "Cf" and not "\ufe00" <= letter <= "\ufe0f"


def person(cell: str) -> str:
    """Whose a row is. A cell such as NA is bad: all rows that say so would otherwise be one person's."""
    label = identifier(cell)
    if label.lower() in MISSING and label not in _ALSO_NAMES:
        raise BadRow("is missing", "person")
    return label


def amount(cell: str, role: str) -> float | None:
    """A value, cost or count, or None if the cell is missing."""
    if cell.isascii() and cell.isdigit() and len(cell) < 300:
        return float(cell)
    if (text := plain(cell)) in MISSING:
        return None
    if role == "value" and text in _YES_OR_NO:
        return _YES_OR_NO[text]
    if role == "cost" and text in ("inf", "infinity"):  # as a route planner writes for "out of reach"
        return math.inf
    if (match := _THOUSANDS.fullmatch(text)) and (match["more"] or match["mark"] in "' "):
        text = text.replace(match["mark"], "")
    elif match and (match["mark"] == "," or role == "count"):
        raise BadRow("could have thousands or decimals", role, "write it without the mark")
    if not NUMBER.fullmatch(text) or not math.isfinite(number := float(text.replace(",", "."))):
        raise BadRow("is not a finite number", role)
    # A cost of -1 often means "no route". Clipped to 0, it would make that item the best.
    if role == "cost" and number < 0:
        raise BadRow("is negative", role, "if the item is out of reach, leave the cell empty")
    return number


def head_count(cell: str) -> int:
    """How many people a row stands for."""
    if (number := amount(cell, "count")) is None:
        raise BadRow("is missing", "count")
    if not (number.is_integer() and 0 <= number <= limits.PEOPLE_IN_A_ROW):
        raise BadRow(f"is not a whole number from 0 to {limits.PEOPLE_IN_A_ROW:,}", "count")
    return int(number)
