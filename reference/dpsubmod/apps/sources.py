"""The tables that `locate` and `select` are given. Each is a path or a data frame."""

import os
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import Any, TypeAlias

from dpsubmod.errors import InputError, Option
from dpsubmod.runs.progress import Progress

# Given the name of a stage of the work, it yields the function that hears of that stage's progress.
ProgressBar: TypeAlias = Callable[[str], AbstractContextManager[Progress | None]]


def no_progress_bar(stage: str) -> AbstractContextManager[None]:
    """The `ProgressBar` that shows nothing."""
    return nullcontext()


@dataclass(frozen=True, eq=False)
class Input:
    """A path or a data frame, and the sheet to read if it is a workbook."""

    source: Any
    sheet: str | None = None

    @property
    def path(self) -> str | None:
        """The path, or None for a data frame."""
        return os.fspath(self.source) if isinstance(self.source, str | os.PathLike) else None

    @property
    def name(self) -> str:
        """What to call it in the output."""
        return self.path or "a data frame"

    def is_same_as(self, other: "Input") -> bool:
        """Whether both are one table. Their rows are not compared, since the answer is published."""
        if self.path is None or other.path is None:
            return self.source is other.source
        sheets = {str(sheet).strip().casefold() for sheet in (self.sheet, other.sheet) if sheet is not None}
        exist = os.path.exists(self.path) and os.path.exists(other.path)
        return exist and os.path.samefile(self.path, other.path) and len(sheets) < 2


def prior_input(prior: Any, sheet: str | None, private: Input) -> Input | None:
    """The table of a public crowd, if `prior` is one and is not a word such as "sites"."""
    if prior is None or (isinstance(prior, str) and prior in ("sites", "none")):
        if sheet is not None:
            raise InputError(Option("prior_sheet"), " needs a workbook as ", Option("prior"))
        return None
    if (crowd := Input(prior, sheet)).is_same_as(private):
        raise InputError(
            Option("prior"), " is the private table; a prior gets no noise, so it must be public"
        )
    return crowd


def paths_of(*inputs: Input | None) -> tuple[str, ...]:
    """The files among the inputs, which nothing may overwrite."""
    return tuple(os.path.abspath(each.path) for each in inputs if each and each.path)
