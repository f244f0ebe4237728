"""The picture that compares the accountings."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullFormatter

from dpsubmod.apps.accountings import Comparison
from dpsubmod.apps.plots.pictures import BLUE, GOLD, GREEN, GREY, INK, ORANGE, PINK, picture
from dpsubmod.errors import InputError, Option
from dpsubmod.privacy.guarantee import Guarantee
from dpsubmod.runs.calibration import sharp_delta
from dpsubmod.runs.table import ANALYSES

# "best" is left out, since it lies on basic or on advanced.
_LINES = {
    "paper": (ORANGE, "--"),
    "sharp": (BLUE, "-"),
    "subsampled": (GREEN, "-."),
    "basic": (GREY, ":"),
    "advanced": (PINK, ":"),
    "decomposable": (GOLD, "-."),
}
# Logarithmic axes overflow well inside a float's range.
_PLOTTABLE = (1e-100, 1e100)


def draw_curves(path: str, algorithm: str, guarantee: Guarantee, comparison: Comparison | None) -> None:
    """Draw δ(ε) for each ε₀ at hand and, for a comparison, the signal that each accounting allows."""
    for value in (guarantee.epsilon, guarantee.epsilon0):
        if value and not _PLOTTABLE[0] <= value <= _PLOTTABLE[1]:
            raise InputError(Option("plot"), f" cannot draw an epsilon or epsilon0 of {value:g}")
    curves = {guarantee.accounting: guarantee.epsilon0}
    if comparison is not None:
        # The curve is that of a run on everyone, which a subsampled run is not.
        rows = (row for row in comparison.rows() if row["keep_probability"] == 1)
        curves = {row["accounting"]: row["epsilon0"] for row in rows if row["accounting"] != "subsampled"}
    if "sharp" not in ANALYSES[algorithm].accountings:
        curves = {}
    count = (comparison is not None) + bool(curves)
    with picture(path, 5.4 * count, 4.4) as figure:
        figure.suptitle(f"{algorithm}, {guarantee.neighbours} neighbours")
        panels = figure.subplots(1, count, squeeze=False)[0]
        if comparison is not None:
            _draw_signals(panels[0], comparison)
        if curves:
            delta = (comparison.delta if comparison else None) or guarantee.delta
            _draw_deltas(panels[-1], algorithm, replace(guarantee, delta=delta), curves)
        for axes in panels:
            axes.grid(color="#e5e5e5")
            axes.legend(fontsize=9)
            for axis in (axes.xaxis, axes.yaxis):
                axis.set_major_formatter("{x:g}")
                axis.set_minor_formatter(NullFormatter())


def _draw_signals(axes: Axes, comparison: Comparison) -> None:
    low, high = min(0.01, comparison.epsilon / 2), max(10.0, 2 * comparison.epsilon)
    epsilons = sorted({*map(float, np.geomspace(low, high, 25)), 1.0, comparison.epsilon})
    for accounting in (name for name in ANALYSES[comparison.algorithm].accountings if name in _LINES):
        signals = {}
        for epsilon in epsilons:
            with suppress(InputError):
                guarantee = replace(comparison, epsilon=epsilon).guarantee(accounting)
                signals[epsilon] = guarantee.epsilon0 * guarantee.keep_probability
        if signals:
            colour, dashes = _LINES[accounting]
            axes.plot(list(signals), list(signals.values()), dashes, color=colour, label=accounting)
    axes.axvline(comparison.epsilon, color=INK, linewidth=0.7)
    title = "What each accounting allows" + (f" at δ = {comparison.delta:g}" if comparison.delta else "")
    axes.set(xscale="log", yscale="log", xlabel="ε", ylabel="signal: ε₀ × share of people kept", title=title)


def _draw_deltas(axes: Axes, algorithm: str, target: Guarantee, curves: dict[str, float]) -> None:
    epsilons = np.linspace(0, 2 * (target.epsilon or target.epsilon0), 120)
    for accounting, epsilon0 in curves.items():
        if accounting in _LINES:
            deltas = [
                sharp_delta(
                    epsilon=float(x), epsilon0=epsilon0, algorithm=algorithm, neighbours=target.neighbours
                )
                for x in epsilons
            ]
            colour, dashes = _LINES[accounting]
            axes.plot(epsilons, deltas, dashes, color=colour, label=f"ε₀ = {epsilon0:.3g} ({accounting})")
    if target.delta:
        axes.plot(
            target.epsilon, target.delta, "o", color=INK, label=f"({target.epsilon:.3g}, {target.delta:.3g})"
        )
    floor = max(_PLOTTABLE[0], min(1e-9, (target.delta or 1e-9) / 1e4))
    axes.set(ylim=(floor, 1), yscale="log", xlabel="ε", ylabel="δ", title="The sharp curve of each ε₀")
    axes.set_xlim(0, epsilons[-1])
    axes.locator_params(axis="x", nbins=4)
