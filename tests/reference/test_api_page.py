"""The manual's page on the API lists every public name."""

import re
from pathlib import Path

import pytest

import dpsubmod
from dpsubmod_verify import audit

PAGE = Path(__file__).parents[2] / "book" / "manual" / "api.md"


@pytest.mark.parametrize("package", [dpsubmod, audit])
def test_no_public_name_is_missing(package):
    listed = set(re.findall(r"\.\. auto\w+:: ([\w.]+)", PAGE.read_text("utf-8")))
    assert {f"{package.__name__}.{name}" for name in package.__all__} - listed == set()
