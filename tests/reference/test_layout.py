"""Imports point one way, and stay light."""

import ast
import doctest
import subprocess
import sys
from pathlib import Path

import pytest

import dpsubmod

PACKAGE = Path(dpsubmod.__file__).parent
PLAIN = ["algorithms", "matroids", "objectives", "extensions", "privacy"]
BASICS = ["elements", "errors", "labels", "validation", "witness"]


def imports(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def not_plain(source):
    allowed = tuple(f"dpsubmod.{name}." for name in PLAIN + BASICS)
    return [
        m
        for m in imports(source)
        if m.split(".")[0] not in sys.stdlib_module_names and not m.startswith(allowed)
    ]


@pytest.mark.parametrize("folder", PLAIN)
def test_the_plain_folders_need_only_python_and_each_other(folder):
    paths = [path for path in (PACKAGE / folder).glob("*.py") if path.stem != "vector_objective"]
    assert [name for path in paths for name in not_plain(path.read_text("utf-8"))] == []


def test_the_import_check_can_fail():
    assert not_plain("import math, numpy\nfrom dpsubmod import scores") == ["numpy", "dpsubmod.scores"]


def test_the_reference_never_imports_its_verifier():
    names = {name for path in PACKAGE.rglob("*.py") for name in imports(path.read_text("utf-8"))}
    assert not [name for name in names if name.startswith("dpsubmod_verify")]


def test_importing_loads_nothing_heavier_than_numpy():
    code = "import sys, numpy; was = {*sys.modules}; from dpsubmod import *; print(*{*sys.modules} - was)"
    loaded = {
        name.split(".")[0]
        for name in subprocess.check_output([sys.executable, "-c", code], text=True).split()
    }
    assert loaded - sys.stdlib_module_names <= {"dpsubmod", "numpy"}


def test_every_public_name_is_documented():
    assert all(getattr(dpsubmod, name).__doc__ for name in dpsubmod.__all__)


def test_the_packages_example_runs():
    # Unseeded, but a pick of element 1 has probability below 1e-12.
    assert doctest.testmod(dpsubmod) == (0, 3)
