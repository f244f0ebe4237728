"""Other people's readers: finding the one that is optional, and reporting their failures."""

import importlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from dpsubmod.errors import InputError


def pyarrow() -> Any:
    """The module, with its Parquet reader loaded."""
    try:
        importlib.import_module("pyarrow.parquet")
    except ImportError:
        raise InputError('needs pyarrow; pip install pyarrow, or ".[parquet]" in a clone') from None
    return importlib.import_module("pyarrow")


@contextmanager
def damaged_as(kind: str) -> Iterator[None]:
    """One error for a file that a library cannot read. Its own are of all sorts, and can quote a cell."""
    try:
        yield
    except (InputError, MemoryError, BrokenPipeError):
        raise
    except Exception as error:
        raise InputError(f"is damaged, or is not {kind} ({type(error).__name__})") from None
