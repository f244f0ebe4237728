"""Which rows belong to one person."""

from collections.abc import Hashable
from contextlib import suppress
from decimal import Decimal, InvalidOperation

from dpsubmod.elements import hashable
from dpsubmod.errors import InputError
from dpsubmod.labels import Labels

# From here on, floats skip some whole numbers.
EXACT_FLOATS = 2**53


def owners_of_rows(people: list[Hashable], rows: int) -> tuple[list[int], Labels]:
    """The number of each row's agent, by first appearance, and each agent's label."""
    if len(people) != rows:
        raise InputError(f"each row needs one person, but there are {rows} rows and {len(people)} labels")
    types = set(map(type, people))
    if not types <= {int, str}:
        for row, label in enumerate(people, 1):
            if label is None or _differs_from_itself(hashable(label, "people")):
                raise InputError(f"row {row} names no person")
            # One odd label turns a whole column into floats, and long ids then run together.
            if isinstance(label, float) and abs(label) >= EXACT_FLOATS:
                raise InputError(f"the person in row {row} is a float that has lost digits; read ids as text")
    number: dict[Hashable, int] = {}
    owners = [number.setdefault(label, len(number)) for label in people]
    if len(types) > 1:
        _refuse_numbers_as_text(number)
    return owners, list(number)


def _refuse_numbers_as_text(labels: dict[Hashable, int]) -> None:
    """pandas reads a long file in pieces, and one odd id turns every id in its piece into text."""
    for label in labels:
        with suppress(InvalidOperation, TypeError):
            if isinstance(label, str) and Decimal(label) in labels:
                raise InputError(
                    "people holds one label both as a number and as text, which would count one person as "
                    "two people; read ids as text, with dtype=str"
                )


def _differs_from_itself(label: Hashable) -> bool:
    """NaN does, so it would split one person into many."""
    if isinstance(label, tuple):
        return any(map(_differs_from_itself, label))
    try:
        return bool(label != label)
    except TypeError:  # pandas.NA
        return True
