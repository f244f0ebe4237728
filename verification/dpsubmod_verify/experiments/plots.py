"""Draw results. No two curves of a plot share a colour, and a marker is an accounting in every plot."""

import io
from collections.abc import Collection, Sequence
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import NullFormatter
from matplotlib.transforms import blended_transform_factory
from scipy.special import stdtrit

from dpsubmod.validation import one_of
from dpsubmod_verify.experiments.layout import Panel
from dpsubmod_verify.experiments.pickups import GENERATED
from dpsubmod_verify.experiments.studies import STUDIES
from dpsubmod_verify.experiments.table import Results, Row
from dpsubmod_verify.experiments.trial import RUNS_PER_DRAW
from dpsubmod_verify.plot_style import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, RED, STYLE

_COLOURS = {
    "continuous-greedy": BLUE,
    "measured-greedy": BLUE,
    "private-greedy": ORANGE,
    "subsample-greedy": ORANGE,
    "histogram": RED,
    "private-exhaustive": GREEN,
    "private-aided-continuous-greedy": PURPLE,
    "greedy": GREEN,
    "optimum": INK,
    "no-data": INK,
    "random": GREY,
    "random-half": GREEN,
}
# For a curve whose algorithm's colour is taken.
_SPARE_COLOURS = (PURPLE, RED, ORANGE, BLUE, "#6b4a2b")
_SAMPLED = ", sampled"
_MARKS = {
    "": ("", (0, (1, 1.2))),
    "sharp": ("s", "-"),
    "subsampled": ("^", "-."),
    "authors": ("D", (0, (2, 1))),
    "decomposable": ("D", (0, (2, 1))),
    "quoted": ("v", "-."),
    "blind": ("v", "-."),
}
_USUAL_MARK = ("o", "--")
_WIDTH, _AXES_HEIGHT, _LINE_HEIGHT = 5.4, 3.3, 0.2


def plot_panel(results: Results, panel: str | None = None, *, without: Collection[str] = ()) -> Figure:
    """One panel of a study, the first by default, with its legend and the source of its data.

    The series named in `without` are left out.
    """
    panels = {each.name: each for each in STUDIES[results.study].panels}
    name = next(iter(panels)) if panel is None else one_of(panel, f"a panel of {results.study}", panels)
    for series in without:
        one_of(series, "a series", dict.fromkeys(row.series for row in results.select(panel=name)))
    return _figure(
        Results(results.study, [row for row in results.rows if row.series not in without]), [panels[name]]
    )


def plot_study(results: Results) -> Figure:
    """All of a study's panels, side by side."""
    return _figure(results, STUDIES[results.study].panels)


def to_png(figure: Figure) -> bytes:
    """The figure as a file's content."""
    png = io.BytesIO()
    figure.savefig(png, format="png", dpi=150, metadata={"Software": None})
    return png.getvalue()


def margin_of_error(row: Row) -> float:
    """Half the width of the mean's 95% interval, by Student's t with one observation a draw."""
    return row.standard_error * float(stdtrit(row.runs // RUNS_PER_DRAW - 1, 0.975)) if row.runs else 0.0


def _figure(results: Results, panels: Sequence[Panel]) -> Figure:
    rows_of = [results.select(panel=panel.name) for panel in panels]
    entries = max(
        0 if p.kind == "bars" else len({row.series for row in rows}) + bool(p.reported)
        for p, rows in zip(panels, rows_of, strict=True)
    )
    lines_below = (entries + 1) // 2 + 2
    with matplotlib.rc_context(STYLE):
        figure = Figure(figsize=(_WIDTH * len(panels), _AXES_HEIGHT + _LINE_HEIGHT * lines_below))
        grid = figure.add_gridspec(
            2, len(panels), height_ratios=[_AXES_HEIGHT - 0.8, _LINE_HEIGHT * lines_below]
        )
        for column, (panel, rows) in enumerate(zip(panels, rows_of, strict=True)):
            axes = figure.add_subplot(
                grid[0, column], title=panel.title, xlabel=panel.x_label, ylabel=panel.y_label
            )
            handles = _draw_bars(axes, rows) if panel.kind == "bars" else _draw_curves(axes, panel, rows)
            _draw_key(
                figure, figure.add_subplot(grid[1, column]), (column + 0.01) / len(panels), handles, rows
            )
    return figure


def _draw_bars(axes: Axes, rows: Sequence[Row]) -> list[Line2D]:
    bars = axes.bar([row.series.replace(" ", "") for row in rows], [row.mean for row in rows], color=BLUE)
    axes.bar_label(bars, fmt="%.3f", fontsize=10)
    axes.set_ylim(0, 1)
    return []


def _draw_curves(axes: Axes, panel: Panel, rows: Sequence[Row]) -> list[Line2D]:
    handles, colours = [], _colours(rows)
    for series in dict.fromkeys(row.series for row in rows):
        curve = [row for row in rows if row.series == series]
        style = _style(curve[0], colours[series.removesuffix(_SAMPLED)])
        xs, means = [row.x for row in curve], [row.mean for row in curve]
        handles += axes.plot(xs, means, label=series, **style)
        if any(margins := list(map(margin_of_error, curve))):
            axes.errorbar(xs, means, margins, fmt="none", color=style["color"], lw=1, capsize=2)
    reported = [row for row in rows if row.reported_mean is not None]
    for row in reported:
        axes.scatter(
            row.x,
            float(row.reported_mean or 0),
            s=36,
            marker="x",
            lw=1.2,
            color=_COLOURS[row.algorithm],
            zorder=3,
        )
    if reported:
        handles.append(
            Line2D([], [], color=INK, marker="x", linestyle="none", label="reported by the authors")
        )
    if panel.kind == "log":
        axes.set_xscale("log")
        axes.xaxis.set_minor_formatter(NullFormatter())
    elif len(ticks := sorted({row.x for row in rows})) <= 8:
        axes.set_xticks(ticks)
    axes.xaxis.set_major_formatter("{x:,.10g}")
    axes.grid(axis="y")
    return handles


def _colours(rows: Sequence[Row]) -> dict[str, str]:
    """By series. Sampled points take the colour of the exact curve that they test."""
    algorithms = {row.series.removesuffix(_SAMPLED): row.algorithm for row in rows}
    firsts = {algorithm: series for series, algorithm in reversed(algorithms.items())}
    colours = {series: _COLOURS[algorithm] for algorithm, series in firsts.items()}
    spare = (colour for colour in _SPARE_COLOURS if colour not in colours.values())
    return {series: colours.get(series) or next(spare) for series in algorithms}


def _style(row: Row, colour: str) -> dict[str, Any]:
    marker, line = _MARKS.get(row.accounting, _USUAL_MARK)
    return {
        "color": colour,
        "marker": marker if row.runs else "",
        "markersize": 4,
        "linestyle": "none" if row.series.endswith(_SAMPLED) else line,
        "linewidth": 1.6,
    }


def _draw_key(
    figure: Figure, axes: Axes, left: float, handles: Sequence[Line2D], rows: Sequence[Row]
) -> None:
    """The legend, and beneath it where the numbers come from. Both start at `left`, across the figure."""
    axes.set_axis_off()
    frame = blended_transform_factory(figure.transFigure, axes.transAxes)
    if handles:
        legend = axes.legend(
            handles=handles,
            ncols=2,
            loc="upper left",
            bbox_to_anchor=(left, 1),
            bbox_transform=frame,
            borderaxespad=0,
            borderpad=0,
            columnspacing=0.8,
            handletextpad=0.4,
            labelspacing=0.3,
        )
        legend.set_in_layout(False)
    runs = max(row.runs for row in rows)
    method = f"{runs:,} runs a point, with 95% intervals." if runs else "Exact values."
    note = axes.text(
        left, 0, f"Data: {rows[0].data}.\n{method}", size=10, color=GREY, va="bottom", transform=frame
    )
    note.set_in_layout(False)
    if GENERATED in rows[0].data:
        note.set_color(RED)
