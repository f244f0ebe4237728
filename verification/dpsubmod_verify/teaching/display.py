"""Pictures and tables that show alike in the book and in a notebook."""

import base64
import html
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from typing import TYPE_CHECKING

from dpsubmod import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PIXELS_PER_INCH = 104
# Text that reads as a number, perhaps with an error or a short unit. Its column is aligned to the right.
NUMBER = re.compile(r"[-−+<>≤≥ ]*\d[-−+\d.,/e± ]*[%×a-zµ]{0,2}")


@dataclass(frozen=True, repr=False)
class Shown:
    """Something that Jupyter shows as HTML when it ends a cell, and a terminal as text."""

    markup: str
    text: str

    def _repr_html_(self) -> str:
        return self.markup

    def __repr__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Verbatim:
    """Text for a table that is shown as it is, such as an element's name. Its dollar signs are no maths."""

    text: str

    def __str__(self) -> str:
        return self.text


def picture(*figures: "Figure", alt: str | Sequence[str], caption: str = "") -> Shown:
    """Figures in a row that wraps, each with its alternative text. The caption may hold $maths$."""
    alts = [alt] if isinstance(alt, str) else list(alt)
    if len(alts) != len(figures) or not all(alts):
        raise InputError(f"each figure needs its own alt text, and there are {len(figures)} figures")
    images = "".join(map(_image, figures, alts))
    below = f"<figcaption>{with_maths(caption)}</figcaption>" if caption else ""
    return Shown(f'<figure class="picture"><div>{images}</div>{below}</figure>', " ".join(alts))


def table(headers: Sequence[str], rows: Iterable[Sequence[object]], *, digits: int = 4) -> Shown:
    """A table whose strings may hold $maths$. Floats get `digits` significant digits, and sets get braces."""
    values: list[Sequence[object]] = [headers, *map(list, rows)]
    lines = [[as_text(value, digits) for value in row] for row in values]
    if any(len(line) != len(headers) for line in lines):
        raise InputError(f"each row needs {len(headers)} values, one for each header")
    of_numbers = [k > 0 and any(NUMBER.fullmatch(line[k]) for line in lines[1:]) for k in range(len(headers))]

    def markup(value: object) -> str:
        return with_maths(value) if isinstance(value, str) else html.escape(as_text(value, digits))

    def row(tag: str, line: Sequence[object]) -> str:
        sides = ("" if right else ' style="text-align: left"' for right in of_numbers)
        cells = (f"<{tag}{side}>{markup(value)}</{tag}>" for side, value in zip(sides, line, strict=True))
        return f"<tr>{''.join(cells)}</tr>"

    head, body = row("th", headers), "".join(row("td", line) for line in values[1:])
    return Shown(
        f'<div class="computed"><table><thead>{head}</thead><tbody>{body}</tbody></table></div>',
        "\n".join("\t".join(line) for line in lines),
    )


def _image(figure: "Figure", alt: str) -> str:
    svg = io.BytesIO()
    figure.savefig(svg, format="svg", metadata={"Date": None})
    return (
        f'<img alt="{html.escape(alt)}" width="{round(figure.get_figwidth() * PIXELS_PER_INCH)}" '
        f'src="data:image/svg+xml;base64,{base64.b64encode(svg.getvalue()).decode()}">'
    )


def with_maths(text: str) -> str:
    """Text as HTML, with each $formula$ marked for typesetting."""
    # Sphinx would otherwise highlight a searched word inside the TeX, and so break the formula.
    return re.sub(r"\$([^$]+)\$", r'<span class="math nohighlight">\\(\1\\)</span>', html.escape(text))


def as_text(value: object, digits: int = 4) -> str:
    """A value as the book writes it."""
    if isinstance(value, set | frozenset):
        return "{" + ", ".join(sorted(map(str, value))) + "}" if value else "∅"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Integral):
        return f"{int(value):,}".replace("-", "−")
    if isinstance(value, Real) and not hasattr(value, "denominator"):
        number = float(value) + 0.0
        whole = 10**digits <= abs(number) < 1e12
        return (f"{number:,.0f}" if whole else f"{number:.{digits}g}").replace("-", "−")
    return str(value)
