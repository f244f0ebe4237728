"""Picture files. Matplotlib is imported only once there is something to draw."""

import io
import logging
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import PurePath
from typing import TYPE_CHECKING, TypeAlias

from dpsubmod.errors import InputError
from dpsubmod.files.output import check_writable, write_atomically
from dpsubmod.files.text import PathLike

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# A file, whose name gives the format, or a buffer, which gets a PNG.
Target: TypeAlias = PathLike | io.BytesIO

# Okabe and Ito's colours, which readers with colour blindness can tell apart.
BLUE, ORANGE, GREEN, PINK, SKY, GOLD = "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#56b4e9", "#e69f00"
INK, GREY = "#222222", "#777777"

# No dates: the same selection gives the same bytes.
_METADATA: dict[str, dict[str, None]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


def check_picture_path(path: PathLike, inputs: Iterable[str] = ()) -> None:
    """Refuse, before any work, a path that could not or must not take a picture."""
    check_writable(path, inputs)
    if _format(path) not in _METADATA:
        raise InputError(f"{path}: a picture's name must end in .png, .svg or .pdf")


@contextmanager
def picture(path: Target, width: float, height: float) -> Iterator["Figure"]:
    """A blank figure of this many inches, which is written to `path` at the end of the block."""
    # Its first import announces a font cache, on the stream that we keep for our own notes.
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    import matplotlib.style
    from matplotlib.figure import Figure

    # From the defaults, since a user's own settings could hand site names to TeX.
    settings = {"svg.fonttype": "none", "svg.hashsalt": "dpsubmod", "text.parse_math": False}
    with matplotlib.style.context(["default", settings]), warnings.catch_warnings():
        warnings.filterwarnings(
            "ignore", message="Glyph .* missing from|Matplotlib currently does not support"
        )
        figure = Figure(figsize=(width, height), dpi=150, layout="constrained")
        yield figure
        content = path if isinstance(path, io.BytesIO) else io.BytesIO()
        figure.savefig(content, format=_format(path), metadata=_METADATA[_format(path)])
    if not isinstance(path, io.BytesIO):
        write_atomically(path, content.getvalue())


def is_svg(path: Target) -> bool:
    """Whether the picture will hold its text as text."""
    return _format(path) == "svg"


def _format(path: Target) -> str:
    return "png" if isinstance(path, io.BytesIO) else PurePath(path).suffix.removeprefix(".").lower()
