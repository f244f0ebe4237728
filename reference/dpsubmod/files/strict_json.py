"""JSON read strictly, and checks on its shape whose errors say where the fault is.

The checks do what instance.schema.json describes, and the tests hold the two together. A general
validator would take longer over a large instance than the algorithm does.
"""

import difflib
import json
import sys
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NoReturn

from dpsubmod.errors import InputError
from dpsubmod.files.text import PathLike, errors_naming, opened, read_whole
from dpsubmod.validation import show


def read_json(path: PathLike, *, allow_nan: bool = False) -> Any:
    """The JSON value in a file of UTF-8, UTF-16 or UTF-32, read as `parse_json` does."""
    with errors_naming(path), opened(path) as file:
        return parse_json(read_whole(file), allow_nan=allow_nan)


def parse_json(text: str | bytes, *, allow_nan: bool = False) -> Any:
    """A JSON value with no repeated key and, unless `allow_nan`, no NaN or Infinity."""
    if not text or text.isspace():
        raise InputError("is empty")
    constant = float if allow_nan else _refuse_constant
    with json_errors():
        return json.loads(text, object_pairs_hook=_without_repeats, parse_constant=constant)


@contextmanager
def json_errors() -> Iterator[None]:
    """Turn what `json.loads` raises into an `InputError` that says where the fault is."""
    try:
        yield
    except UnicodeDecodeError as error:
        line = error.object[: error.start].count(b"\n") + 1
        raise InputError(f"line {line} is not valid {error.encoding} text; save it as UTF-8") from None
    except json.JSONDecodeError as error:
        raise InputError(f"not JSON at line {error.lineno}, column {error.colno}: {error.msg}") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("a number has too many digits") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping = dict(pairs)
    if len(mapping) < len(pairs):
        key, _ = Counter(key for key, _ in pairs).most_common(1)[0]
        raise InputError(f"the key {show(key)} is repeated in one object")
    return mapping


def _refuse_constant(name: str) -> NoReturn:
    raise InputError(f"{name} is not a finite number")


def wrong(value: object, where: str, wanted: str) -> InputError:
    """The error for a value of the wrong shape."""
    found = json.dumps(value) if value is None or isinstance(value, bool) else show(value)
    return InputError(f"{where} must be {wanted}, not {found}")


def as_object(value: object, where: str) -> dict[str, Any]:
    """`value`, if it is a JSON object."""
    if not isinstance(value, dict):
        raise wrong(value, where, "an object")
    return value


def as_record(
    value: object, where: str, required: Sequence[str], optional: Collection[str] = ()
) -> dict[str, Any]:
    """`value`, if it is an object with every required key and no unknown one."""
    record = as_object(value, where)
    for key in record:
        if key not in required and key not in optional:
            known = [*required, *optional]
            close = difflib.get_close_matches(str(key)[:80].lower(), known, n=1)
            hint = f"did you mean {close[0]!r}?" if close else f"its keys are {', '.join(known)}"
            raise InputError(f"{where} has the unknown key {show(key)}; {hint}")
    for key in required:
        if key not in record:
            raise InputError(f"{where} lacks the key {key!r}")
    return record


def as_list(value: object, where: str) -> list[Any]:
    """`value`, if it is a JSON array."""
    if not isinstance(value, list):
        raise wrong(value, where, "a list")
    return value


def as_names(value: object, where: str) -> list[str]:
    """`value`, if it is a list of strings."""
    names = as_list(value, where)
    for name in names:
        if not isinstance(name, str):
            raise wrong(name, f"each name in {where}", "a string")
    return names


def as_number(value: object, where: str) -> float:
    """`value` as a float, if it is a finite number. True and false are not."""
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) <= sys.float_info.max:
        raise wrong(value, where, "a finite number")
    return float(value)


def as_whole(value: object, where: str) -> int:
    """`value` as an int of at least 0. JSON has one kind of number, so 2.0 and 1e6 are whole."""
    number = int(value) if isinstance(value, float) and value.is_integer() else value
    if isinstance(number, bool) or not isinstance(number, int) or number < 0:
        raise wrong(value, where, "a whole number of at least 0")
    return number
