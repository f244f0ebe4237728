"""`dpsubmod locate` on large files, from the first byte to the answer. All the places are generated."""

import io
import json
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from dpsubmod.cli import main
from dpsubmod.geography import Floats
from dpsubmod_verify.bench.report import Measurement
from dpsubmod_verify.bench.timing import in_new_process, peak_bytes, seconds

RUN = ("--rank", "10", "--epsilon", "1", "--delta", "1e-6", "--seed", "0", "--json")
ALGORITHM = ("--algorithm", "continuous-greedy")
MOST_GIGABYTES = 4
# Corners, as (latitude, longitude).
_CITY = ((40.55, -74.15), (40.90, -73.70))
_CONTINENT = ((25.0, -125.0), (49.0, -67.0))


def taxi_trips(*, rows: int = 10**7) -> list[Measurement]:
    """A month of trips against 100 sites. Spread evenly, and at a short scale, they fill the grid."""
    (tenth, _), (taken, peak) = (_locate(size, 100, _CITY, "2km") for size in (rows // 10, rows))
    case = f"locate, {rows:,} rows × 100 sites"
    growth = Measurement(
        "trips-growth",
        f"time, {case}, over a tenth of the rows",
        taken / tenth,
        "×",
        at_most=12,
        details={"seconds": taken, "tenth_seconds": tenth},
    )
    return [*_cost("trips", case, taken, peak), growth]


def postcodes(*, rows: int = 42_000, sites: int = 3_400) -> list[Measurement]:
    """As many places as the United States has postcodes, against its airports. Nothing is rounded."""
    return _cost(
        "postcodes", f"locate, {rows:,} rows × {sites:,} sites", *_locate(rows, sites, _CONTINENT, "500km")
    )


def _cost(id: str, case: str, taken: float, peak: int | None) -> list[Measurement]:
    timed = Measurement(f"{id}-time", f"time, {case}", taken, "s")
    if peak is None:
        return [timed]
    return [
        timed,
        Measurement(f"{id}-memory", f"peak memory, {case}", peak / 1e9, "GB", at_most=MOST_GIGABYTES),
    ]


def _locate(
    rows: int, sites: int, corners: tuple[tuple[float, float], ...], scale: str
) -> tuple[float, int | None]:
    random = np.random.default_rng(0)
    with TemporaryDirectory() as folder:
        paths = Path(folder, "sites.csv"), Path(folder, "points.csv")
        for path, size in zip(paths, (sites, rows), strict=True):
            _write(path, random.uniform(corners[0], corners[1], (size, 2)))
        return in_new_process(
            _timed, ["locate", str(paths[1]), "--sites", str(paths[0]), "--scale", scale, *ALGORITHM, *RUN]
        )


def _write(path: Path, places: Floats) -> None:
    with path.open("w", encoding="ascii") as file:
        file.write("lat,lon\n")
        for block in np.array_split(places, 1 + len(places) // 10**5):
            file.write("%.6f,%.6f\n" * len(block) % tuple(block.ravel().tolist()))


def _timed(arguments: list[str]) -> tuple[float, int | None]:
    with redirect_stdout(io.StringIO()) as output, redirect_stderr(io.StringIO()) as errors:
        taken = seconds(lambda: main(arguments))
    if not output.getvalue() or not json.loads(output.getvalue())["selected"]:
        raise ChildProcessError(f"the measured run chose nothing: {errors.getvalue()}")
    return taken, peak_bytes()
