"""The map of a selection. Unless it is handed points, it is drawn from the sites and the selection alone."""

import math
import re
import textwrap
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cache
from itertools import count

import matplotlib
import numpy as np
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.text import Annotation
from matplotlib.transforms import Bbox

from dpsubmod.apps.plots.pictures import BLUE, GREEN, GREY, INK, ORANGE, Target, is_svg, picture
from dpsubmod.apps.plots.projections import Projection, projection_for
from dpsubmod.apps.text import printable
from dpsubmod.files.points import Sites
from dpsubmod.geography import L1_DEGREES, Distance, Floats

MOST_LABELS = 40
MOST_POINTS_DRAWN = 50_000
_LONGEST_LABEL = 28
_GRID = 300
# Where a label may stand, as steps right and up from its site, in order of preference.
_DIRECTIONS = ((1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1))


def draw_map(
    path: Target,
    sites: Sites,
    selections: Mapping[str, Sequence[str]],
    *,
    scale: float,
    caption: str,
    distance: Distance = L1_DEGREES,
    opened: Sequence[str] = (),
    points: Floats | None = None,
    labels: bool = True,
) -> dict[str, str]:
    """Write one panel for each titled selection. Returns the key to names that had to be drawn as numbers."""
    position = {name: index for index, name in enumerate(sites.names)}
    view = projection_for(sites.coordinates, scale, distance)
    flat = view.flat(sites.coordinates)
    width = 7.0 if len(selections) == 1 else 3.9 * len(selections)
    with picture(path, width, 7.2 if len(selections) == 1 else 4.6) as figure:
        panels = figure.subplots(1, len(selections), sharex=True, sharey=True, squeeze=False)[0]
        for axes, (title, names) in zip(panels, selections.items(), strict=True):
            axes.set_title(title, fontsize=11)
            view.frame(axes)
            chosen, already = [position[name] for name in names], [position[name] for name in opened]
            if points is not None:
                _draw_points(axes, view, points)
            _draw_sites(axes, flat, chosen, already)
            _draw_catchments(axes, view, sites.coordinates[chosen + already], scale, distance)
            axes.label_outer()
        panels[0].legend(loc="best" if points is None else "upper left", fontsize=9, framealpha=0.9)
        named = [_to_name(names, opened) if labels else [] for names in selections.values()]
        # An SVG holds text, and leaves the font to its viewer.
        fonts = {name: [] if is_svg(path) else _fonts_for(_short(name)) for names in named for name in names}
        # A site may itself be called "[1]".
        free_marks = (mark for k in count(1) if (mark := f"[{k}]") not in position)
        # Two long names may be alike once they are shortened.
        alike = Counter(map(_short, fonts))
        key = {next(free_marks): name for name in fonts if fonts[name] is None or alike[_short(name)] > 1}
        places = (f"{mark} {_where(sites.coordinates[position[name]])}" for mark, name in key.items())
        lines = [f"Key, with the names in the result: {'; '.join(places)}"] if key else []
        figure.supxlabel(
            "\n".join(textwrap.fill(line, int(13 * width)) for line in (*lines, caption)), fontsize=9
        )
        if labels:
            figure.draw_without_rendering()
            marks = {name: mark for mark, name in key.items()}
            for axes, names in zip(panels, named, strict=True):
                texts = [
                    (marks.get(name) or _short(name), flat[position[name]], fonts[name]) for name in names
                ]
                _label(axes, texts, flat)
    return key


def _draw_points(axes: Axes, view: Projection, points: Floats) -> None:
    stride = max(1, math.ceil(len(points) / MOST_POINTS_DRAWN))
    x, y = view.flat(points[::stride]).T
    alpha = min(0.9, max(0.1, 25 / math.sqrt(len(x) + 1)))
    axes.scatter(x, y, s=4 if len(x) > 300 else 14, c=BLUE, alpha=alpha, linewidths=0, rasterized=True)
    axes.scatter([], [], s=10, c=BLUE, label="point" if stride == 1 else f"one point in {stride}")


def _draw_sites(axes: Axes, sites: Floats, chosen: list[int], opened: list[int]) -> None:
    x, y = sites.T
    axes.scatter(x, y, s=20, c="white", edgecolors=GREY, label="candidate", zorder=3)
    axes.scatter(x[chosen], y[chosen], s=75, c=ORANGE, edgecolors=INK, label="chosen", zorder=4)
    if opened:
        axes.scatter(
            x[opened], y[opened], s=65, c=GREEN, marker="s", edgecolors=INK, label="open already", zorder=4
        )


def _draw_catchments(axes: Axes, view: Projection, serving: Floats, scale: float, distance: Distance) -> None:
    """Outline the area that each of these sites serves."""
    if not 1 <= len(serving) <= MOST_LABELS:
        return
    x, y = np.meshgrid(np.linspace(*axes.get_xlim(), _GRID), np.linspace(*axes.get_ylim(), _GRID))
    places = view.places(np.column_stack([x.ravel(), y.ravel()]))
    values = np.vstack([block for _, block in distance.values(places, np.unique(serving, axis=0), scale)])
    # In ℓ₁ whole regions can tie, and rounding error would speckle them. The first site takes a tie.
    values = np.where(values > 0, values - 1e-9 * np.arange(values.shape[1]), -1e-6)
    for k in range(values.shape[1]):
        lead = values[:, k] - np.delete(values, k, axis=1).max(axis=1, initial=0)
        if lead.min() < 0 < lead.max():
            axes.contour(x, y, lead.reshape(x.shape), [0], colors="#bbbbbb", linewidths=0.7)
    axes.plot([], [], color="#bbbbbb", linewidth=0.7, label="area served")


def _to_name(chosen: Sequence[str], opened: Sequence[str]) -> Sequence[str]:
    """As many names as there is room for."""
    return next(names for names in ([*chosen, *opened], chosen, []) if len(names) <= MOST_LABELS)


def _short(name: str) -> str:
    text = printable(name)
    return text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + "…"


def _where(place: Floats) -> str:
    return f"{place[0]:.4f},\u00a0{place[1]:.4f}"


def _fonts_for(text: str) -> list[str] | None:
    """The installed fonts that this text needs beside the usual one, or None if a letter is in none."""
    # Before 3.11, Matplotlib neither joins letters nor writes from right to left.
    if matplotlib.__version_info__ < (3, 11) and re.search("[\u0590-\u1cff]", text):
        return None
    missing = {ord(letter) for letter in text} - _letters(font_manager.findfont("DejaVu Sans"))
    found = []
    for font in sorted(font_manager.fontManager.ttflist, key=lambda font: (font.name, font.fname)):
        plain = (font.style, font.weight) == ("normal", 400) and "Last Resort" not in font.name
        if missing and plain and missing & (letters := _letters(font.fname)):
            missing -= letters
            found.append(font.name)
    return None if missing else found


@cache
def _letters(font_file: str) -> frozenset[int]:
    try:
        font = font_manager.get_font(font_file)
    except (OSError, RuntimeError):
        return frozenset()
    return frozenset(font.get_charmap() if font.scalable else ())


def _label(axes: Axes, texts: Sequence[tuple[str, Floats, list[str] | None]], sites: Floats) -> None:
    """Write each (text, site, further fonts) on the side of its site where it hides least."""
    centres = [axes.transData.transform(site) for _, site, _ in texts]
    taken = [Bbox([centre - 9, centre + 9]) for centre in centres]
    dots = axes.transData.transform(sites)
    if (legend := axes.get_legend()) is not None:
        taken.append(legend.get_window_extent())
    for text, (x, y), fonts in texts:
        label = axes.annotate(
            text,
            (x, y),
            xytext=(0, 0),
            textcoords="offset points",
            fontsize=9,
            fontfamily=["sans-serif", *(fonts or ())],
            bbox={"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 1},
            in_layout=False,
            zorder=5,
        )
        clashes = [_clashes(_stand(label, direction), taken, dots, axes.bbox) for direction in _DIRECTIONS]
        taken.append(_stand(label, _DIRECTIONS[clashes.index(min(clashes))]))


def _stand(label: Annotation, direction: tuple[int, int]) -> Bbox:
    """Move a label to one side of its site, and return the room it takes there."""
    right, up = direction
    label.set(
        position=(8 * right, 8 * up),
        horizontalalignment=("center", "left", "right")[right],
        verticalalignment=("center", "bottom", "top")[up],
    )
    return label.get_window_extent()


def _clashes(box: Bbox, taken: Sequence[Bbox], dots: Floats, frame: Bbox) -> tuple[int, int]:
    """What a label would hide: first other labels and chosen sites, and then candidates."""
    inside = frame.contains(box.x0, box.y0) and frame.contains(box.x1, box.y1)
    return box.count_overlaps(taken) + 2 * (not inside), box.padded(5).count_contains(dots)
