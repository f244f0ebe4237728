"""What a browser needs to run the live cells: Python, its packages and an editor.

npm and pip fetch them once, into the user's cache. Each is pinned by its version and its SHA-256.
"""

import hashlib
import json
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from pathlib import Path
from typing import NamedTuple

import dpsubmod
import dpsubmod_verify

# Pyodide's version fixes both of these.
PYTHON, PLATFORM = "3.14", "pyemscripten_2026_0_wasm32"


class Pin(NamedTuple):
    """What to ask a registry for, and the digest of the file that must come."""

    request: str
    sha256: str


# With the files to take from each.
FROM_NPM = {
    Pin("pyodide@314.0.8", "9a52704e0ae5b07aaacb8e4fed9f1658e8024694a078695ea45ac79dee4cefcb"): (
        "pyodide.mjs pyodide.asm.mjs pyodide.asm.wasm pyodide-lock.json python_stdlib.zip README.md"
    ),
    Pin("codemirror@5.65.21", "b26d9d7ae0f42e34b44a8f7667d29a3ab0d3df88d0e79c0dad39dc03ba43f6dc"): (
        "lib/codemirror.js lib/codemirror.css mode/python/python.js addon/display/autorefresh.js LICENSE"
    ),
}
# By the name under which each is imported.
WHEELS = {
    "numpy": Pin("numpy==2.6.0", "25d2d483a1f15de63ea4a840f2ba0995bcf6e752a51394d67d3460632022a7fc"),
    "mpmath": Pin("mpmath==1.3.0", "a0b2b9fe80bbcd81a6647ff13108738cfb482d481d826cc0e02f5b35e5c88d2c"),
    "sympy": Pin("sympy==1.14.0", "e091cc3e99d2141a0ba2847328f5479b05d94a6635cb96148ccb3f34671bd8f5"),
    "z3": Pin("z3-solver==5.3.3.0", "9381d9516345f53b21a8f4df243c5d608e9625aac658c3fb3975457bad260f60"),
}


class FetchError(Exception):
    """A file could not be had, or was not the pinned one."""


def install(folder: Path) -> None:
    """Put the whole runtime into a folder of the site."""
    for pin, names in FROM_NPM.items():
        package = folder / pin.request.partition("@")[0]
        package.mkdir(parents=True, exist_ok=True)
        with tarfile.open(fetched(pin)) as archive:
            for name in names.split():
                member = archive.extractfile(f"package/{name}")
                assert member is not None
                (package / Path(name).name).write_bytes(member.read())
    wheels = {module: f"{pin.request.replace('==', '-')}.whl" for module, pin in WHEELS.items()}
    for module, name in wheels.items():
        shutil.copyfile(fetched(WHEELS[module]), folder / name)
    (folder / "wheels.json").write_text(json.dumps(wheels), encoding="utf-8")


def pack_project(file: Path) -> None:
    """Zip the two packages that the build itself runs."""
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for package in (dpsubmod, dpsubmod_verify):
            root = Path(package.__path__[0])
            for source in sorted(root.rglob("*.py")):
                archive.write(source, source.relative_to(root.parent))


def fetched(pin: Pin) -> Path:
    """The pinned file, from the cache if it is there and whole."""
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "dpsubmod-book")
    file = cache / pin.sha256
    if file.exists() and _digest(file) == pin.sha256:
        return file
    cache.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=cache) as scratch:
        done = subprocess.run(_command(pin), cwd=scratch, capture_output=True, text=True, check=False)
        arrived = list(Path(scratch).iterdir())
        if done.returncode or len(arrived) != 1:
            raise FetchError(f"{pin.request} could not be fetched: {done.stderr.strip()[-300:]}")
        if (digest := _digest(arrived[0])) != pin.sha256:
            raise FetchError(f"{pin.request} has the SHA-256 {digest}, and not the pinned {pin.sha256}")
        arrived[0].replace(file)
    return file


def _command(pin: Pin) -> list[str]:
    if "==" not in pin.request:
        return [shutil.which("npm") or "npm", "pack", "--ignore-scripts", pin.request]
    target = ["--only-binary", ":all:", "--python-version", PYTHON, "--platform", PLATFORM]
    return [sys.executable, "-m", "pip", "download", "--no-deps", *target, pin.request]


def _digest(file: Path) -> str:
    return hashlib.sha256(file.read_bytes()).hexdigest()
