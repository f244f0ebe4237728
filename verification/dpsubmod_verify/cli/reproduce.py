"""`dpsubmod-verify reproduce`."""

import hashlib
import os
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

import click

from dpsubmod import InputError
from dpsubmod.cli.console import note, print_json, print_line, print_table, progress_bar
from dpsubmod.files.output import check_writable, write_atomically
from dpsubmod.validation import one_of

if TYPE_CHECKING:
    from dpsubmod_verify.experiments import Results, Row
    from dpsubmod_verify.experiments.pickups import Pickups

DATA_VARIABLE = "DPSUBMOD_UBER_CSV"
_MOST_WORKERS_BY_DEFAULT = 8
# The SHA-256 of each file that this command has written into a folder. It replaces no other file there.
_RECORD = ".dpsubmod-written"


@click.command("reproduce")
@click.argument("names", metavar="[STUDY]...", nargs=-1)
@click.option("--list", "listing", is_flag=True, help="List the studies and run none.")
@click.option(
    "--data",
    metavar="FILE",
    help=f"A file of pickups. By default ${DATA_VARIABLE}, or else generated pickups.",
)
@click.option(
    "--download",
    is_flag=True,
    help="Fetch the authors' sample into the output folder, check its SHA-256, and use it.",
)
@click.option(
    "--output",
    metavar="FOLDER",
    default="results",
    show_default=True,
    help="The folder for each study's PNG and CSV.",
)
@click.option("--runs", type=int, default=400, show_default=True, help="Runs a point, a multiple of 10.")
@click.option(
    "--seed", type=int, default=0, show_default=True, help="Fixes every result, for any number of workers."
)
@click.option(
    "--workers",
    type=int,
    help=f"The number of processes. By default one a core, up to {_MOST_WORKERS_BY_DEFAULT}.",
)
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
def command(
    names: Sequence[str],
    listing: bool,
    data: str | None,
    download: bool,
    output: str,
    runs: int,
    seed: int,
    workers: int | None,
    as_json: bool,
) -> None:
    """Redraw the paper's Figure 1, or run further studies.

    With no STUDY it draws both halves of Figure 1, and "all" runs every study. The results measure
    utility on the pickups, so they are not private.
    """
    from dpsubmod_verify.experiments import FIGURE_1, STUDIES, load_pickups, run_studies
    from dpsubmod_verify.experiments.download import download_sample
    from dpsubmod_verify.experiments.runner import check_settings

    for name in names:
        one_of(name, "a study", ("all", *STUDIES))
    chosen = list(STUDIES if "all" in names else dict.fromkeys(names or FIGURE_1))
    if listing:
        _list_studies(as_json)
        return
    if download and data is not None:
        raise InputError("give --data or --download, not both")
    workers = _default_workers() if workers is None else workers
    check_settings(runs, seed, workers)

    uses_pickups = any(STUDIES[name].uses_pickups for name in chosen)
    source = data
    if data is None and uses_pickups and not download:
        source = os.environ.get(DATA_VARIABLE) or None
    pickups = load_pickups(source)
    folder = _prepare_folder(Path(output), chosen, source)
    if download:
        pickups = load_pickups(download_sample(folder))
    if uses_pickups:
        _describe(pickups)

    with progress_bar("draws") as report:
        results = run_studies(chosen, pickups, runs=runs, seed=seed, workers=workers, progress=report)
    _save(results, folder)
    if as_json:
        print_json({"studies": [_as_json(each, folder) for each in results]})
    else:
        for each in results:
            _print_results(each)


def _default_workers() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, _MOST_WORKERS_BY_DEFAULT)


def _list_studies(as_json: bool) -> None:
    from dpsubmod_verify.experiments import STUDIES

    columns = ("study", "question")
    rows = [(study.name, study.question) for study in STUDIES.values()]
    if as_json:
        print_json({"studies": [dict(zip(columns, row, strict=True)) for row in rows]})
    else:
        print_table(columns, rows)


def _files(folder: Path, study: str) -> tuple[Path, Path]:
    return folder / f"{study}.png", folder / f"{study}.csv"


def _prepare_folder(folder: Path, studies: Sequence[str], source: str | None) -> Path:
    """Find out before the runs, and not after them, that their results cannot be saved."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: --output must be a folder, and this is a file")
    folder.mkdir(parents=True, exist_ok=True)
    for study in studies:
        for path in _files(folder, study):
            check_writable(path, [source] if source else [])
            _require_own(path)
    return folder


def _require_own(path: Path) -> None:
    """The user named the folder and not this file, so it may be replaced only if it is just as we left it."""
    record = path.with_name(_RECORD)
    written = record.read_bytes().splitlines() if record.exists() else []
    if path.exists() and _digest(path.read_bytes()) not in written:
        raise InputError(
            f"{path} was not written by this command, or has been changed since, so it will not be "
            "replaced; move it away, or give another --output"
        )


def _write_own(path: Path, content: bytes) -> None:
    _require_own(path)
    with path.with_name(_RECORD).open("ab") as record:
        record.write(_digest(content) + b"\n")
    write_atomically(path, content)


def _digest(content: bytes) -> bytes:
    return hashlib.sha256(content).hexdigest().encode()


def _describe(pickups: "Pickups") -> None:
    if pickups.generated:
        note("Using GENERATED pickups. For the real ones, give --download or --data.")
        return
    if pickups.skipped_rows:
        note(f"Rows skipped for want of coordinates: {pickups.skipped_rows:,}.")
    note(
        f"Using {pickups.label}: {len(pickups.for_cardinality):,} in the cardinality experiment's region, "
        f"{len(pickups.for_partition):,} in the partition experiment's."
    )


def _save(results: Sequence["Results"], folder: Path) -> None:
    from dpsubmod_verify.experiments.plots import plot_study, to_png

    # Everything is drawn before anything is replaced, so that a plot and its CSV stay a pair.
    drawn = [(each, to_png(plot_study(each))) for each in results]
    for each, png in drawn:
        plot, table = _files(folder, each.study)
        _write_own(plot, png)
        _write_own(table, each.to_csv().encode("utf-8-sig"))
        note(f"Wrote {plot} and {table}.")


def _as_json(results: "Results", folder: Path) -> dict[str, object]:
    plot, table = _files(folder, results.study)
    return {
        "study": results.study,
        "plot": str(plot),
        "csv": str(table),
        "rows": list(map(asdict, results.rows)),
    }


def _print_results(results: "Results") -> None:
    from dpsubmod_verify.experiments import STUDIES

    for panel in STUDIES[results.study].panels:
        rows = results.select(panel=panel.name)
        digits = 1 if max(row.mean for row in rows) > 1 else 3
        series = list(dict.fromkeys(row.series for row in rows))
        cells = {(row.x, row.series): _cell(row, digits) for row in rows}
        xs = sorted({row.x for row in rows})
        print_line(panel.title)
        print_table(
            [panel.x_label, *series],
            [[f"{x:,.10g}", *(cells.get((x, name), "") for name in series)] for x in xs],
            title=f"Mean {panel.y_label} ± one standard error. Data: {rows[0].data}.",
            right=[panel.x_label, *series],
        )
        if any(row.reported_mean is not None for row in rows):
            print_line("In brackets: the means reported by Chaturvedi, Nguyễn and Zakynthinou (AAAI 2021).")
        print_line()


def _cell(row: "Row", digits: int) -> str:
    error = f" ± {row.standard_error:.{digits}f}" if row.runs else ""
    reported = "" if row.reported_mean is None else f" ({row.reported_mean:.{digits}f})"
    return f"{row.mean:.{digits}f}{error}{reported}"
