"""The teacher's two commands."""

import csv
import sys
import tempfile
from pathlib import Path

import click

from course import COURSE
from course.grading.assignments import build_assignments
from course.grading.marks import mark, questions_of
from course.keeping import changed_variants, install, seed_for
from course.slides.deck import build_slides
from course.slides.lectures import read_lectures
from dpsubmod import InputError
from dpsubmod.cli.console import run_command
from dpsubmod_verify.teaching.grading.marks import SECONDS

BUILT = COURSE / "_build"
FILE = click.Path(exists=True, dir_okay=False, path_type=Path)


@click.group("python -m course")
def program() -> None:
    """Build the course, and mark its assignments."""


@program.command()
@click.option(
    "--seed",
    default="",
    help="Any text. It decides the assignments' numbers, so keep it secret. By default it is the last "
    "build's, or a random one if this is the first.",
)
@click.option("--no-slides", is_flag=True, help="Build only the assignments.")
def build(seed: str, no_slides: bool) -> None:
    """Make the folders slides, students and teacher in course/_build. Nothing there is deleted."""
    BUILT.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        new = Path(scratch)
        build_assignments(seed or seed_for(BUILT), new / "students", new / "teacher")
        changed = ", ".join(changed_variants(new, BUILT))
        if changed and not seed:
            raise InputError(
                f"this version of the repository gives other numbers for {changed} than your class may "
                "hold, so nothing was changed. To replace them all the same, give a seed: make course SEED=…"
            )
        if not no_slides:
            click.echo("Running the chapters that the slides quote. This takes about a minute.", err=True)
            build_slides(read_lectures(), new / "slides")
        earlier = install(new, BUILT)
    if not no_slides:
        click.echo(f"To show:      {BUILT / 'slides' / 'index.html'}")
    click.echo(f"To hand out:  {BUILT / 'students'}\nTo keep:      {BUILT / 'teacher'}")
    if earlier:
        click.echo(f"Last build:   {earlier}")
    if changed:
        click.echo(
            f"There are new numbers in {changed}. Mark the notebooks that you have already handed out "
            f"with the autograders in {earlier}.",
            err=True,
        )
    if not (seed or seed_for(BUILT)):
        click.echo("The seed is empty, so anyone can build these answers. Give SEED=… for a class.", err=True)


@program.command()
@click.argument("autograder", type=FILE)
@click.argument("notebooks", type=FILE, nargs=-1, required=True)
@click.option(
    "--seconds",
    type=click.IntRange(1),
    default=SECONDS,
    show_default=True,
    help="How long one statement or one test may run before it is stopped.",
)
@click.option(
    "--feedback", is_flag=True, help="Write the points, and what the checks said, to NOTEBOOK.feedback.txt."
)
def grade(autograder: Path, notebooks: tuple[Path, ...], seconds: int, feedback: bool) -> int:
    """Run the NOTEBOOKS against an assignment's AUTOGRADER, and print their marks as CSV.

    Exit status 1 means that some could not be marked. Their rows have a note, and no marks.
    """
    table = csv.DictWriter(sys.stdout, ["notebook", "total", *questions_of(autograder), "note"])
    table.writeheader()
    unmarked = False
    for notebook in notebooks:
        points, note, words = mark(notebook, autograder, seconds)
        # A spreadsheet would take a student's file name for a formula if it began with = or the like.
        name = f"./{notebook}" if str(notebook)[0] in "=+-@\t\r" else notebook
        table.writerow(
            {"notebook": name, "total": sum(points.values()) if points else "", "note": note} | points
        )
        sys.stdout.flush()
        if feedback:
            Path(f"{notebook}.feedback.txt").write_text(f"{words}\n", encoding="utf-8")
        unmarked |= not points
    return int(unmarked)


if __name__ == "__main__":
    sys.exit(run_command(program))
