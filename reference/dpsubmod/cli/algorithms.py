"""The algorithms by their command-line names, and a run of one with the flags that apply to it."""

import inspect
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import dpsubmod
from dpsubmod import InputError, Matroid, Objective, Result, UniformMatroid, ValueTable
from dpsubmod.cli.auto import choose
from dpsubmod.runs import table
from dpsubmod.runs.problem import number_of_rounds
from dpsubmod.runs.progress import Progress
from dpsubmod.scores.forms import has_closed_form

AUTO = "auto"
ALGORITHMS = {name: row.function for name, row in table.ALGORITHMS.items()}


@dataclass(frozen=True)
class Method:
    """An algorithm and the keyword arguments that the user gave. None means not given.

    Attributes:
        prior_name: What to call the objective in `given["prior"]`.
        because: Why auto picked this method. Empty if the user did.
    """

    algorithm: str
    given: Mapping[str, Any]
    prior_name: str | None = None
    because: tuple[str, ...] = ()

    def prior_to_use(self, flag: str | None, *, offered: str) -> str | None:
        """The value of --prior. Without one, auto takes what the command offers."""
        return offered if flag is None and self.algorithm == AUTO else flag

    def with_prior(self, public: Objective, name: str | None) -> Self:
        """The same method, leaning toward a public objective."""
        return replace(self, given={**self.given, "prior": public}, prior_name=name)

    def for_problem(self, objective: Objective, matroid: Matroid) -> Self:
        """This method, or for auto the one that it picks. Of the objective, it reads only the type."""
        if self.algorithm != AUTO:
            return self
        # A table's `monotone` is computed from the agents, so one person could change it.
        monotone = not isinstance(objective, ValueTable) and objective.monotone
        choice = choose(self._flags, matroid, monotone=monotone, closed_form=has_closed_form(objective))
        given = {**self.given, **choice.settings}
        return replace(self, algorithm=choice.algorithm, given=given, because=choice.because)

    @property
    def _flags(self) -> dict[str, Any]:
        return {name: value for name, value in self.given.items() if value is not None}

    def takes(self, argument: str) -> bool:
        """Whether the algorithm has any use for this argument."""
        return argument in self._parameters

    @property
    def _parameters(self) -> Mapping[str, inspect.Parameter]:
        return inspect.signature(ALGORITHMS[self.algorithm]).parameters

    @property
    def arguments(self) -> dict[str, Any]:
        """The given arguments that the algorithm takes."""
        return {name: value for name, value in self._flags.items() if self.takes(name)}

    @property
    def ignored(self) -> list[str]:
        """The given flags that it does not take."""
        unused = (name for name in self._flags if not self.takes(name))
        return ["--no-dummies" if name == "dummies" else f"--{name}" for name in unused]

    @property
    def rounds(self) -> int | None:
        """T, for an algorithm that has rounds."""
        if not self.takes("rounds"):
            return None
        return number_of_rounds(self.given.get("rounds"), self.given.get("eta"))

    @property
    def prior(self) -> str | None:
        """The name of the prior, if the run has one."""
        return self.prior_name if "prior" in self.arguments else None

    def check(self) -> None:
        """Refuse bad settings now, not after a long file has been read."""
        number_of_rounds(self.given.get("rounds"), self.given.get("eta"))
        if self.algorithm == AUTO:
            # Flags that fail on the easiest problem fail on all.
            choose(self._flags, UniformMatroid(1, 1), monotone=True)
        if self.algorithm not in table.ANALYSES:
            return
        if "epsilon" not in self.arguments:
            raise InputError(f"{self.algorithm} needs --epsilon and, for most accountings, --delta")
        privacy = ("epsilon", "delta", "accounting", "neighbours")
        settings = {name: value for name, value in self.arguments.items() if name in privacy}
        settings.setdefault("accounting", self._parameters["accounting"].default)
        dpsubmod.calibrate(algorithm=self.algorithm, rank=1, rounds=1, **settings)

    def run(self, objective: Objective, matroid: Matroid, progress: Progress | None = None) -> Result:
        """One run."""
        method = self.for_problem(objective, matroid)
        reporting = {"progress": progress} if method.takes("progress") else {}
        return ALGORITHMS[method.algorithm](objective, matroid, **method.arguments, **reporting)
