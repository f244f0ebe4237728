"""The window of a map: where places fall in it, and how it is ruled. Only the sites decide it."""

import math
from typing import Any, Protocol

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator

from dpsubmod.geography import GREAT_CIRCLE, Distance, Floats

# From here on, meridians close in too fast for a rectangle of latitude and longitude.
_POLAR_LATITUDE = 78
_MARGIN = 0.58


class Projection(Protocol):
    """Between rows of (latitude, longitude) and rows of (x, y)."""

    def flat(self, places: Floats) -> Floats: ...

    def places(self, flat: Floats) -> Floats: ...

    def frame(self, axes: Axes) -> None: ...


def projection_for(sites: Floats, scale: float, distance: Distance) -> Projection:
    """A view from above the pole for sites near one, and otherwise a rectangle."""
    for pole in (1, -1):
        north = pole * sites[:, 0]
        if distance is GREAT_CIRCLE and north.max() > _POLAR_LATITUDE and north.min() > 45:
            view = _Polar(sites, scale, pole)
            # A town in Svalbard is far from the pole, for its size.
            if view.reach > (90 - north.max()) / 4:
                return view
    return _Rectangle(sites, scale, wraps=distance is GREAT_CIRCLE)


class _Rectangle:
    """Longitude against latitude, true to shape at its middle, and cut where there are no sites."""

    def __init__(self, sites: Floats, scale: float, wraps: bool) -> None:
        self._wraps, self._middle = wraps, 0.0
        if wraps:
            east = np.sort(sites[:, 1])
            gaps = np.diff(east, prepend=east[-1] - 360)
            self._middle = _wrapped(east[gaps.argmax()] + (360 - gaps.max()) / 2)
        flat = self.flat(sites)
        low, high = flat.min(axis=0), flat.max(axis=0)
        x, y = (low + high) / 2
        self._squeeze = max(0.01, math.cos(math.radians(y)))
        extent = max(high[1] - low[1], (high[0] - low[0]) * self._squeeze) or min(scale, 1.0)
        reach = _MARGIN * max(extent, 1e-5)
        across = min(reach / self._squeeze, 190)
        self._limits = {"xlim": (x - across, x + across), "ylim": (max(-90, y - reach), min(90, y + reach))}

    def flat(self, places: Floats) -> Floats:
        east = self._middle + _wrapped(places[:, 1] - self._middle) if self._wraps else places[:, 1]
        return np.column_stack([east, places[:, 0]])

    def places(self, flat: Floats) -> Floats:
        return flat[:, ::-1]

    def frame(self, axes: Axes) -> None:
        axes.set(**self._limits, aspect=1 / self._squeeze, xlabel="longitude", ylabel="latitude")
        axes.ticklabel_format(useOffset=False, style="plain")
        axes.locator_params(nbins=5)
        axes.tick_params(labelsize=9)
        if max(map(abs, self._limits["xlim"])) > 180:
            axes.xaxis.set_major_formatter(FuncFormatter(lambda x, _: _figure(_wrapped(x))))


class _Polar:
    """Distance from the pole is true, in degrees, and the meridian of Greenwich points down in the north."""

    def __init__(self, sites: Floats, scale: float, pole: int) -> None:
        self._pole = pole
        flat = self.flat(sites)
        self._centre = (flat.min(axis=0) + flat.max(axis=0)) / 2
        extent = float(np.ptp(flat, axis=0).max())
        self.reach = _MARGIN * (max(extent, 1e-5) if extent > 1e-9 else min(scale, 1.0))

    def flat(self, places: Floats) -> Floats:
        out, east = 90 - self._pole * places[:, 0], np.radians(places[:, 1])
        return np.column_stack([out * np.sin(east), -self._pole * out * np.cos(east)])

    def places(self, flat: Floats) -> Floats:
        x, y = flat.T
        return np.column_stack(
            [self._pole * (90 - np.hypot(x, y)), np.degrees(np.arctan2(x, -self._pole * y))]
        )

    def frame(self, axes: Axes) -> None:
        (x, y), reach = self._centre, self.reach
        axes.set(xlim=(x - reach, x + reach), ylim=(y - reach, y + reach), aspect=1, xticks=[], yticks=[])
        axes.set_xlabel(f"from above the {'North' if self._pole > 0 else 'South'} Pole")
        away = math.hypot(x, y)
        rings = MaxNLocator(4).tick_values(max(0, away - reach), away + 1.5 * reach)
        for out in (out for out in rings if out > 0):
            north = self._pole * (90 - out)
            self._rule(axes, np.column_stack([np.full(721, north), np.linspace(-180, 180, 721)]), north, 0.4)
        for east in range(-150, 181, 30):
            along = self._pole * (90 - np.linspace(0, away + 1.5 * reach, 400))
            self._rule(axes, np.column_stack([along, np.full(400, east)]), east, 1)

    def _rule(self, axes: Axes, places: Floats, degrees: float, share: float) -> None:
        """A parallel or a meridian, labelled this share of the way along the part that shows."""
        line = self.flat(places)
        axes.plot(*line.T, color="#dddddd", linewidth=0.6, zorder=0)
        shown = line[(np.abs(line - self._centre) < 0.93 * self.reach).all(axis=1)]
        # Next to the pole, the meridians' labels would run together.
        if len(shown) and (share < 1 or np.hypot(*shown[-1]) > self.reach / 3):
            x, y = shown[int(share * (len(shown) - 1))]
            side = ("NS" if share < 1 else "EW")[int(degrees < 0)] if abs(degrees) not in (0, 180) else ""
            axes.text(
                x, y, f"{_figure(abs(degrees))}°{side}", fontsize=8, color="#777777", ha="center", va="center"
            )


def _wrapped(east: Any) -> Any:
    """The same longitude in (−180, 180]."""
    return 180 - (180 - east) % 360


def _figure(degrees: float) -> str:
    return f"{round(degrees, 7) + 0:.10g}".replace("-", "−")
