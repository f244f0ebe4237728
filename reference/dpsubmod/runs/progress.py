"""Progress reports, kept out of the algorithm bodies."""

from collections.abc import Callable
from typing import TypeAlias

from dpsubmod.elements import Element
from dpsubmod.errors import InputError
from dpsubmod.extensions import Extension, Point

# Called with the number of picks made and the number there will be. Both are public.
Progress: TypeAlias = Callable[[int, int], None]


class _Reporting(Extension):
    """A body asks for gains once a pick, so counting those calls counts the picks.

    A lazy one asks several times, and its picks are the coordinates of y that are 1.
    """

    def __init__(self, extension: Extension, progress: Progress, picks: int, lazy: bool) -> None:
        super().__init__(extension.bound)
        self._extension, self._progress, self._picks, self._made = extension, progress, picks, 0
        self._lazy = lazy

    def value(self, y: Point) -> float:
        return self._extension.value(y)

    def gains(self, y: Point, steps: Point) -> dict[Element, float]:
        gains = self._extension.gains(y, steps)
        self._made = 1 + (list(y.values()).count(1) if self._lazy else self._made)
        if self._made > self._picks:  # only a local search, whose length is not known beforehand
            self._picks += max(1, self._picks // 2)
        self._progress(self._made, self._picks)
        return gains


def check_progress(progress: Progress | None) -> None:
    """Refuse what could not be called."""
    if progress is not None and not callable(progress):
        raise InputError("progress must be a function of (picks made, picks in all)")


def reporting(
    extension: Extension, progress: Progress | None, picks: int, *, lazy: bool = False
) -> Extension:
    """The same extension, telling `progress` of each of the picks of a run that is not private."""
    check_progress(progress)
    return extension if progress is None else _Reporting(extension, progress, picks, lazy)


def part_of(progress: Progress | None, number: int, *, parts: int) -> Progress | None:
    """The progress of one of a run's parts, counted from 0, which all make equally many picks."""
    check_progress(progress)
    return progress and (lambda made, picks: progress(number * picks + made, parts * picks))
