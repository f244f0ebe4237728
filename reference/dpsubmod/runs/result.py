"""What users get back."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from html import escape
from typing import Any, Self

from dpsubmod.algorithms.run import Run
from dpsubmod.privacy.guarantee import Guarantee


@dataclass(frozen=True, kw_only=True)
class Result:
    """The outcome of one run. A guarantee covers all of it, because the proofs bound the picks.

    Attributes:
        selected: The chosen independent set.
        picks: Each round's picks in order, with None for a dummy. A discrete algorithm has one round.
        y: The fractional point before rounding, by element.
        guarantee: The privacy promise with its ε₀, or None for an algorithm that makes none.
        algorithm: The name of the algorithm that ran, in a result of `maximize`.
        rounds: Its T, if it has rounds, likewise.
        because: Why `maximize` chose it. Empty if the caller did.
    """

    selected: frozenset[Any]
    picks: tuple[tuple[Any, ...], ...]
    y: Mapping[Any, float] = field(hash=False)
    guarantee: Guarantee | None
    algorithm: str | None = None
    rounds: int | None = None
    because: tuple[str, ...] = ()

    @property
    def private(self) -> bool:
        """Whether the result may be published under its guarantee. A seeded run may not, nor one at δ = 1."""
        return self.guarantee is not None and not self.guarantee.void_because

    def _repr_html_(self) -> str:
        """A short table for a notebook."""
        rows = "".join(
            f"<tr><th>{escape(name)}</th><td>{escape(text)}</td></tr>" for name, text in self._rows()
        )
        return f'<table class="tex2jax_ignore mathjax_ignore"><tbody>{rows}</tbody></table>'

    def _rows(self) -> Iterator[tuple[str, str]]:
        yield "selected", ", ".join(str(u) for u in self.y if u in self.selected) or "nothing"
        yield from (("chose", reason) for reason in self.because)
        yield "guarantee", str(self.guarantee or "NOT PRIVATE")

    @classmethod
    def of(cls, run: Run, guarantee: Guarantee | None = None) -> Self:
        """The result that an algorithm body's run amounts to."""
        return cls(
            selected=run.selected,
            picks=tuple(map(tuple, run.picks)),
            y={u: float(height) for u, height in run.y.items()},
            guarantee=guarantee,
        )
