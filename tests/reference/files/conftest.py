import warnings

import pytest

from dpsubmod.errors import Note, Option


@pytest.fixture(autouse=True)
def notes():
    """The warnings of a test, which are kept out of pytest's summary."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", Note)
        yield caught


@pytest.fixture
def saved(tmp_path):
    def save(content, encoding="utf-8", name="t.csv"):
        (tmp_path / name).write_bytes(content.encode(encoding) if isinstance(content, str) else content)
        return tmp_path / name

    return save


@pytest.fixture
def remedies():
    """The options with values that an error offers, in order."""
    return lambda error: [(part.name, part.value) for part in error.args if isinstance(part, Option)]
