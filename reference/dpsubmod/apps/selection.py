"""What `select` and `locate` return, and what may be shown of it.

The private table reaches a `Selection` only through what its guarantee covers, and through `diagnostics`,
which the user has to ask for. All else in it comes from the arguments and from the public tables.
"""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from html import escape
from pathlib import PurePath
from typing import Any, ClassVar, Self

from dpsubmod.apps.text import as_csv, printable
from dpsubmod.errors import InputError, Option
from dpsubmod.files.output import check_writable, write_atomically
from dpsubmod.files.text import PathLike
from dpsubmod.objectives import Objective
from dpsubmod.privacy.choices import seed_for_part
from dpsubmod.privacy.guarantee import Guarantee
from dpsubmod.privacy.laplace import checked_epsilon
from dpsubmod.runs.estimate import Estimate, private_value
from dpsubmod.runs.result import Result
from dpsubmod.validation import flag, positive_number


def guarantee_to_json(guarantee: Guarantee) -> dict[str, Any]:
    """A guarantee's fields, and the sentence that states it."""
    return {**asdict(guarantee), "statement": str(guarantee)}


def what_is_protected(person_column: str | None, count_column: str | None) -> str:
    """Who an agent is, by the columns that a table's header or the user named."""
    if count_column is not None:
        return f"one of the people that the column {count_column!r} counts, not a whole row"
    if person_column is not None:
        return f"one person, with all the rows that the column {person_column!r} gives her"
    return "one row, so a person with several rows has less privacy"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Selection(Result):
    """A `Result` that knows its candidates, and can be shown and saved.

    Attributes:
        rows: A dictionary for each chosen candidate, in the order of their table. It has the `name`, and
            the `title`, `lat`, `lon` and `group` where there are such. `pandas.DataFrame` takes them.
        protects: What the guarantee hides, in words, such as one person with all her rows.
        opened: The candidates that were open already. They are not in `selected`.
        prior: What the prior is called, if the run had one.
        estimate: The private value of the selection, if one was asked for. `guarantee` includes its cost.
        diagnostics: With `not_private`, the utility and other figures from the private table.
    """

    FORMATS: ClassVar[tuple[str, ...]] = (".csv",)

    rows: list[dict[str, Any]]
    protects: str | None = None
    opened: list[str] = field(default_factory=list)
    prior: str | None = None
    estimate: Estimate | None = None
    diagnostics: dict[str, Any] | None = None
    # The rest only serves the output. `details` are lines of the summary, and `keys` are keys of the JSON.
    rank: int
    noun: str
    candidates: int
    columns: tuple[str, ...] = ("name",)
    details: tuple[str, ...] = ()
    keys: Mapping[str, Any] = field(default_factory=dict)
    candidates_are_private: bool = False
    input_paths: tuple[str, ...] = ()

    @classmethod
    def from_result(cls, result: Result, **more: Any) -> Self:
        """The result of a run, with the attributes that this class adds."""
        if result.guarantee and (estimate := more.get("estimate")):
            both = result.guarantee + estimate.guarantee
            # The run's own accounting and ε₀ stay on show, unless it never looked at the data.
            whole = replace(result.guarantee, epsilon=both.epsilon) if result.guarantee.epsilon else both
            result = replace(result, guarantee=whole)
        return cls(**{each.name: getattr(result, each.name) for each in fields(Result)}, **more)

    @property
    def private(self) -> bool:
        """Whether all of it may be published."""
        return not self.not_private_because

    @property
    def not_private_because(self) -> list[str]:
        """Why it must not be published. Empty if it may be."""
        reasons = {
            f"{self.algorithm} is not a private algorithm": self.guarantee is None,
            **dict.fromkeys(self.guarantee.void_because if self.guarantee else (), True),
            "the candidates, which are published, are the private table itself": self.candidates_are_private,
            "it shows figures computed from the data": self.diagnostics is not None,
        }
        return [reason for reason, applies in reasons.items() if applies]

    @property
    def warning(self) -> str:
        """The mark on output that is not private."""
        return f"NOT PRIVATE: {'; '.join(self.not_private_because)}"

    @property
    def promise(self) -> str:
        """The guarantee in words, with what it protects."""
        return f"{self.guarantee}" + (f". An agent is {self.protects}." if self.protects else "")

    @property
    def headline(self) -> str:
        """How many were chosen, and of how many."""
        return f"Selected {len(self.rows)} of {self.candidates:,} {self.noun}s"

    def cells(self) -> list[list[str]]:
        """`rows` as text, under `columns`."""
        return [[f"{x:.6f}" if isinstance(x, float) else x for x in row.values()] for row in self.rows]

    def summary(self) -> list[str]:
        """The lines that follow the selection: how it was made, and whether it may be published."""
        rounds = "" if self.rounds is None else f", T = {self.rounds}"
        lines = [f"Algorithm: {self.algorithm}{rounds}, rank {self.rank}"]
        lines += [f"  auto picked {reason}" for reason in self.because]
        if self.prior is not None:
            lines.append(f"Prior: {self.prior} (taken to be public, so it costs no privacy)")
        if self.opened:
            lines.append(f"Open already: {', '.join(self.opened)}")
        lines += self.details
        if self.estimate:
            cost = self.estimate.guarantee.epsilon
            lines.append(f"Estimated value of the selection: {self.estimate}, which cost epsilon = {cost:g}")
        if self.guarantee is not None and not self.candidates_are_private:
            lines.append(
                f"Guarantee{'' if self.diagnostics is None else ' of the selection'}: {self.promise}"
            )
        if self.diagnostics is not None:
            lines += ["", self.warning, *_diagnostics_in_words(self.diagnostics)]
        elif self.guarantee is None or self.candidates_are_private:
            lines.append(self.warning)
        return lines

    def to_json(self) -> dict[str, Any]:
        """All that it has to show, as a JSON object."""
        guarantee = self.guarantee and guarantee_to_json(self.guarantee)
        method = {"algorithm": self.algorithm, "rounds": self.rounds}
        auto = {"accounting": guarantee and guarantee["accounting"], "prior": self.prior}
        optional = {
            "prior": self.prior,
            "auto": method | auto | {"because": list(self.because)} if self.because else None,
            "protects": self.protects,
            "estimate": self.estimate and _estimate_to_json(self.estimate),
            "diagnostics": self.diagnostics,
        }
        return {
            "selected": [row["name"] for row in self.rows],
            "private": self.private,
            "not_private_because": self.not_private_because,
            "epsilon0": guarantee and guarantee["epsilon0"],
            "guarantee": guarantee,
            **method,
            "rank": self.rank,
            **self.keys,
            **{key: value for key, value in optional.items() if value is not None},
        }

    @classmethod
    def check_output_path(cls, path: PathLike, inputs: tuple[str, ...]) -> None:
        """Refuse a path that `save` could not or must not write."""
        check_writable(path, inputs)
        if PurePath(path).suffix.lower() not in cls.FORMATS:
            raise InputError(f"{path}: the output's name must end in {' or '.join(cls.FORMATS)}")

    def save(self, path: PathLike) -> None:
        """Write `rows` to a .csv file or, for sites, to a .geojson file."""
        self.check_output_path(path, self.input_paths)
        write_atomically(path, self._content(PurePath(path).suffix.lower()))

    def _content(self, suffix: str) -> bytes:
        return as_csv(self.columns, (row.values() for row in self.rows))

    def __repr__(self) -> str:
        names = [row["name"] for row in self.rows]
        return f"<{type(self).__name__} {names}: {self.promise if self.private else self.warning}>"

    def _repr_html_(self) -> str:
        def tag(name: str, *texts: str) -> str:
            return "".join(f"<{name}>{escape(printable(text))}</{name}>" for text in texts)

        body = "".join(f"<tr>{tag('td', *row)}</tr>" for row in self.cells())
        table = f"<table><thead><tr>{tag('th', *self.columns)}</tr></thead><tbody>{body}</tbody></table>"
        page = (
            tag("p", self.headline) + table + self._html_picture() + tag("p", *filter(None, self.summary()))
        )
        # Notebooks would set a name such as "$5 to $10" as mathematics.
        return f'<div class="tex2jax_ignore mathjax_ignore">{page.replace("$", "<span>$</span>")}</div>'

    def _html_picture(self) -> str:
        return ""


def run_settings(
    epsilon: float | None, settings: Mapping[str, Any], estimate: float | None, not_private: bool
) -> dict[str, Any]:
    """The settings of the algorithm that were given. What is only used after the run is checked now."""
    flag(not_private, "not_private")
    if settings.get("progress") is not None:
        raise InputError("the work has several stages, so it reports through ", Option("progress_bar"))
    if estimate is not None:
        checked_epsilon(positive_number(estimate, "the estimate's epsilon"))
    return {name: given for name, given in {"epsilon": epsilon, **settings}.items() if given is not None}


def estimate_of(
    objective: Objective, result: Result, epsilon: float, settings: Mapping[str, Any]
) -> Estimate:
    """A private value of the result's set, for the neighbours that the run hid."""
    neighbours = settings.get("neighbours", "add-remove")
    seed = seed_for_part(settings.get("seed"), "estimate")
    return private_value(objective, result.selected, epsilon=epsilon, neighbours=neighbours, seed=seed)


def diagnostics_of(result: Result, utility: float, people: int, **counts: int) -> dict[str, Any]:
    """The figures that only a user who has given up privacy sees."""
    return {
        "utility": utility,
        "people": people,
        "picks": [list(picks) for picks in result.picks],
        "y": {u: height for u, height in result.y.items() if height},
        **counts,
    }


def _diagnostics_in_words(diagnostics: dict[str, Any]) -> list[str]:
    lines = [
        f"  {key.replace('_', ' ')}: {value:{',' if isinstance(value, int) else ',.10g'}}"
        for key, value in diagnostics.items()
        if isinstance(value, int | float)
    ]
    for number, picks in enumerate(diagnostics["picks"], 1):
        lines.append(f"  picks in round {number}: {', '.join('(dummy)' if u is None else u for u in picks)}")
    return lines


def _estimate_to_json(estimate: Estimate) -> dict[str, Any]:
    return {**asdict(estimate), "guarantee": guarantee_to_json(estimate.guarantee)}
