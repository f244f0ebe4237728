"""The columns that a reader wants, and where a header has them."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from dpsubmod.errors import InputError, Option
from dpsubmod.files.tables.cells import identifier, loose_key, tidy
from dpsubmod.validation import show

_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[^\W_A-Z0-9]+|[0-9]+")
_REMARK_AT_THE_END = re.compile(r"(?<=\w) ?[(\[][^()\[\]]*[)\]]\s*$")
# Marks of a title, as in "Pickups by lat and lon", or of data, as in "lat":40.7 and POINT (-74.0 40.7).
NOT_A_NAME = re.compile(
    r'(?<= )(and|by|with|per|for|from|are)(?![^ ])|: |":|point ?z?m? ?(\( ?[-+\d]|empty)', re.IGNORECASE
)


class ColumnError(InputError):
    """It is not clear which columns to read, or one that was asked for is not there."""


def words(name: str) -> str:
    """A column's name as lower-case words: "userId", "User-ID" and "user_id (hashed)" are all "user id"."""
    return " ".join(_WORD.findall(_REMARK_AT_THE_END.sub("", identifier(name[:200])))).lower()


def fits(name: str, *patterns: str) -> bool:
    """Whether one of the patterns is for the `words` of this name."""
    return any(re.fullmatch(pattern, words(name)) for pattern in patterns)


@dataclass(frozen=True)
class Column:
    """A column to look for.

    Attributes:
        role: What it holds. This is also the name of the option that gives it.
        given: Its name or its number counting from 1, if the user gave one.
        usual: Otherwise, patterns for the `words` of its name. The first pattern that fits a column decides.
        numeric: Whether its cells are numbers.
    """

    role: str
    given: str | int | None = None
    usual: Sequence[str] = ()
    numeric: bool = False

    @property
    def index(self) -> int | None:
        """Its place counting from 0, if it is given by number."""
        return int(str(self.given)) - 1 if re.fullmatch(r"[1-9][0-9]{0,4}", str(self.given)) else None

    def places(self, header: Sequence[str], taken: Collection[int] = ()) -> list[int]:
        """Where it could be in this header. A usual name is not looked for among the columns `taken`."""
        if self.given is None:
            free = [k for k, name in enumerate(header) if k not in taken and not NOT_A_NAME.search(name)]
            names = {k: words(header[k]) for k in free}
            found = ([k for k in free if re.fullmatch(pattern, names[k])] for pattern in self.usual)
        else:
            found = (
                [k for k, name in enumerate(header) if key(name) == key(str(self.given))]
                for key in (tidy, loose_key)
            )
        by_number = [self.index] if self.index is not None and self.index < len(header) else []
        return next(filter(None, found), by_number)


@dataclass(frozen=True)
class Wanted:
    """What a reader needs of a table.

    Attributes:
        keys: The columns by which the header is known. These are alternatives, the best first, such as a
            latitude and a longitude, or else one column of places.
        others: More columns. One that is not given may be absent.
        advice: How to say which columns are the keys.
        any_places: Whether the keys are coordinates that the user did not name.
    """

    keys: Sequence[Sequence[Column]]
    others: Sequence[Column] = ()
    advice: Sequence[str | Option] = ()
    any_places: bool = False

    @property
    def given(self) -> list[Column]:
        """The columns that the user gave."""
        return [column for column in (*self.keys[0], *self.others) if column.given is not None]

    @property
    def numbered(self) -> dict[str, int] | None:
        """The place of each column, if the user gave all the keys, and gave nothing by name."""
        found = {column.role: column.index for column in self.given if column.index is not None}
        return found if len(found) == len(self.given) and all(k.given for k in self.keys[0]) else None

    def with_geometry(self, name: str, *, rank: int) -> "Wanted":
        """The same, for a file that says which column is its geometry, which replaces keys from `rank` on."""
        geometry = [Column("place", name)]
        return replace(self, keys=[*self.keys[:rank], geometry]) if self.any_places else self

    def readings(self, header: Sequence[str]) -> Iterator[tuple[int, dict[str, list[int]]]]:
        """For each alternative of keys that this header has, its rank and the places of its columns."""
        for rank, keys in enumerate(self.keys):
            found = {key.role: key.places(header) for key in keys}
            # The one column "lat_lon" is not both a latitude and a longitude.
            if all(found.values()) and len(set(map(tuple, found.values()))) == len(found):
                yield rank, found


@dataclass(frozen=True)
class Layout:
    """How to read the rows after row `start`.

    Attributes:
        columns: The place of each role's column, counting from 0.
        header: The names of the columns, if the table has a header.
        width: A row of text with more cells is bad. 0 means any number.
        delimiter: None without a header, since each row then shows its own.
        hints: Names that columns seem to have outside the header, as in {"1": "user"}. They may come from
            private rows, so they may lead to a refusal and to nothing else.
    """

    columns: Mapping[str, int]
    header: Sequence[str] = ()
    width: int = 0
    delimiter: str | None = None
    start: int = 0
    hints: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        # One column cannot play two parts, except that any column can name or group the candidates.
        roles: dict[int, str] = {}
        for role, k in self.columns.items():
            if role not in ("name", "group") and roles.setdefault(k, role) != role:
                raise ColumnError(
                    f"the column {show(self.name(role))} holds the {roles[k]}, so it cannot name the {role}"
                )

    def name(self, role: str) -> str:
        """What an option would call this role's column."""
        return option_value(self.header, self.columns[role])

    def name_if_read(self, role: str) -> str | None:
        """The same, or None if there is no such column."""
        return self.name(role) if role in self.columns else None

    def unread(self, pattern: str) -> list[str]:
        """What an option would call the columns that are not read and whose `words` fit the pattern."""
        fitting = [
            *(option_value(self.header, k) for k in range(len(self.header)) if fits(self.header[k], pattern)),
            *(option for option, name in self.hints.items() if fits(name, pattern)),
        ]
        read = {loose_key(self.name(role)) for role in self.columns}
        return [option for option in fitting if loose_key(option) not in read]


def option_value(header: Sequence[str], k: int) -> str:
    """A column's name, or its number if it has no name of its own."""
    return tidy(header[k]) if header and header[k].strip() and header.count(header[k]) == 1 else str(k + 1)


def layout_under(
    header: Sequence[str], wanted: Wanted, keys: Mapping[str, list[int]] | None = None
) -> Layout:
    """The layout of a table with this header. `keys` are the keys' places, if those are known already."""
    found = dict(keys or next(wanted.readings(header), (0, {}))[1])
    if not found:
        raise ColumnError(
            f"has no column for {missing(wanted)}; its columns are {listed(header)}; ", *wanted.advice
        )
    for column in sorted(wanted.others, key=lambda column: column.given is None):
        if places := column.places(header, taken=[each[0] for each in found.values()]):
            found[column.role] = places
        elif column.given is not None:
            raise ColumnError(f"has no column {show(column.given)}; its columns are {listed(header)}")
    for role, places in found.items():
        # Any of several names shows where a list of items begins, and its reader then chooses among them.
        if len(places) > 1 and role != "name":
            choice = ("give ", Option(role, option_value(header, places[0])), " or another")
            raise ColumnError(
                f"is ambiguous: the {role} could be any of {listed([header[k] for k in places])}; ",
                *(wanted.advice if role in ("latitude", "longitude", "place") else choice),
            )
    return Layout({role: places[0] for role, places in found.items()}, header, len(header))


def missing(wanted: Wanted) -> str:
    """The keys, for a message that says that they were not found."""
    return " and ".join(f"the {k.role}" if k.given is None else show(k.given) for k in wanted.keys[0])


def listed(cells: Sequence[str]) -> str:
    """Some cells, for a message."""
    return ", ".join(show(tidy(cell)) for cell in cells[:12]) + (", ..." if len(cells) > 12 else "")
