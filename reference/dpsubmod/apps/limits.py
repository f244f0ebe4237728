"""From a rank and limits by group to a matroid on the candidates, be they sites or items."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from difflib import get_close_matches
from typing import TypeAlias

from dpsubmod.errors import InputError, Option
from dpsubmod.files.tables import tidy
from dpsubmod.matroids import LaminarMatroid, Matroid, PartitionMatroid, UniformMatroid
from dpsubmod.validation import show, whole_number

# One limit for every group, or limits by the group's name, with None for all the groups that are not named.
GroupLimit: TypeAlias = int | Mapping[str | None, int] | None


class Limits:
    """How many may be chosen. `noun` is "site" or "item".

    Attributes:
        column: The candidates' column of groups, if the groups are needed.
    """

    def __init__(self, noun: str, rank: int | None, group_limit: GroupLimit, group: str | None) -> None:
        self._noun = noun
        self._rank = None if rank is None else whole_number(rank, "the rank")
        self._by_group = _by_group(group_limit)
        self.column = (group or "group") if self._by_group else None
        if group is not None and not self._by_group:
            raise InputError(Option("group"), " needs a ", Option("group_limit"))
        if rank is None and not self._by_group:
            raise InputError(
                f"say how many {noun}s to choose, with ",
                Option("rank"),
                ", ",
                Option("group_limit"),
                " or both",
            )

    def matroid(
        self, names: Sequence[str], groups: Sequence[str] | None, without: Collection[str] = ()
    ) -> Matroid:
        """Uniform for a rank alone, a partition for group limits alone, and laminar for both."""
        elements = [name for name in names if name not in without]
        if groups is None:
            return UniformMatroid(elements, self._rank or 0)
        blocks: dict[str, list[str]] = {}
        for name, group in zip(names, groups, strict=True):
            blocks.setdefault(group, []).extend([] if name in without else [name])
        for named in self._by_group:
            if named is not None and named not in blocks:
                raise InputError(
                    f"no {self._noun} is in the group {show(named)}; the groups are {show(list(blocks))}"
                )
        sets, limits = [], []
        for group, block in blocks.items():
            limit = self._by_group.get(group, self._by_group.get(None))
            if block and limit is not None:
                sets.append(block)
                limits.append(limit)
            elif block and self._rank is None:
                raise InputError(
                    f"the group {show(group)} has no limit; add a ",
                    Option("group_limit"),
                    " for it, or a ",
                    Option("rank"),
                )
        if self._rank is None:
            return PartitionMatroid(sets, limits, elements=elements)
        return LaminarMatroid([elements, *sets], [self._rank, *limits], elements=elements)


def _by_group(given: GroupLimit) -> dict[str | None, int]:
    if given is None:
        return {}
    limits: dict[str | None, int] = {}
    for name, limit in given.items() if hasattr(given, "items") else [(None, given)]:
        if (group := None if name is None else tidy(str(name))) in limits:
            raise InputError(Option("group_limit"), f" is given twice for {show(group)}")
        limits[group] = whole_number(limit, "a group's limit")
    return limits


def names_in(given: Iterable[object] | str | None) -> list[str]:
    """One name, several or none, spelled as the readers spell them."""
    if given is None:
        return []
    several = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    return [tidy(str(name)) for name in several]


def open_already(
    given: Sequence[str], names: Sequence[str], noun: str, titles: Sequence[str] | None = None
) -> list[str]:
    """The candidates that are named in `given`, in their own order. A title will do if only one has it."""
    known, opened = set(names), set()
    for name in given:
        titled = [own for own, title in zip(names, titles or (), strict=False) if title == name]
        if name not in known and len(titled) != 1:
            raise InputError(
                Option("open"), f": no one {noun} is called {show(name)}{_hint(name, names, titled)}"
            )
        opened.add(name if name in known else titled[0])
    if opened == known:
        raise InputError(f"every {noun} is open already, so there is nothing to choose")
    return [name for name in names if name in opened]


def _hint(name: str, names: Sequence[str], titled: Sequence[str]) -> str:
    # Sites that share a name have a number after it.
    alike = [own for own in names if name.casefold() in (own.casefold(), own.casefold().split(" (")[0])]
    close = (titled or alike)[:3] or get_close_matches(name, names, n=2)
    return f"; did you mean {' or '.join(map(show, close))}?" if close else ""
