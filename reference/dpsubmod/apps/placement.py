"""What `locate` adds to a selection: a map, and GeoJSON."""

import json
from base64 import b64encode
from dataclasses import dataclass
from io import BytesIO
from typing import Any, ClassVar

from dpsubmod.apps.plots.pictures import Target, check_picture_path
from dpsubmod.apps.selection import Selection
from dpsubmod.files.points import Sites
from dpsubmod.files.text import PathLike
from dpsubmod.geography import Floats
from dpsubmod.siting import Siting


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Placement(Selection):
    """A `Selection` of sites. In a notebook it shows with its map."""

    FORMATS: ClassVar[tuple[str, ...]] = (".csv", ".geojson")

    sites: Sites
    siting: Siting
    # The private points, for the map, and only if the user has given up privacy.
    points: Floats | None = None

    def plot(self, path: PathLike) -> dict[str, str]:
        """Draw the map as .png, .svg or .pdf. A name that no font has is a number there: this is the key."""
        check_picture_path(path, self.input_paths)
        return self._draw(path)

    def _draw(self, target: Target) -> dict[str, str]:
        from dpsubmod.apps.plots.maps import draw_map

        title = f"{len(self.rows)} of {self.candidates:,} sites, chosen by {self.algorithm}"
        return draw_map(
            target,
            self.sites,
            {title: [row["name"] for row in self.rows]},
            scale=self.siting.scale,
            distance=self.siting.distance,
            opened=self.opened,
            caption=self.promise if self.private else self.warning,
            points=self.points,
        )

    def _html_picture(self) -> str:
        self._draw(png := BytesIO())
        source = f"data:image/png;base64,{b64encode(png.getvalue()).decode()}"
        alt = (
            "A map of the candidates. The chosen ones are named, and lines divide the areas that they serve."
        )
        return f'<figure class="picture"><div><img alt="{alt}" width="520" src="{source}"></div></figure>'

    def _content(self, suffix: str) -> bytes:
        if suffix != ".geojson":
            return super()._content(suffix)
        collection = {
            "type": "FeatureCollection",
            "privacy": self.promise if self.private else self.warning,
            "features": [_feature(**row) for row in self.rows],
        }
        return (json.dumps(collection, indent=2) + "\n").encode()


def _feature(lat: float, lon: float, **properties: str) -> dict[str, Any]:
    return {
        "type": "Feature",
        "geometry": {"type": "Point", "coordinates": [lon, lat]},
        "properties": properties,
    }
