"""Put a new build in the place of the last, so that a teacher loses neither her key nor her marks."""

import filecmp
import json
import secrets
import shutil
from itertools import count
from pathlib import Path

from dpsubmod import InputError

# These cannot always be made again, since they depend on the seed and on the version of the repository.
KEPT = ("students", "teacher")


def seed_for(built: Path) -> str:
    """The seed of the course in `built`, or a new one if there is no course yet."""
    if not any(built.glob("students/*")) and not any(built.glob("teacher/*/autograder.zip")):
        return next(iter(_seeds(built)), None) or secrets.token_hex(16)
    if len(seeds := _seeds(built)) != 1:
        raise InputError(
            f"{built} holds a course, but the files teacher/*/answers.json do not agree on its seed or are "
            "missing. Give that seed again, or a new one for a new class: make course SEED=…"
        )
    return seeds.pop()


def changed_variants(new: Path, built: Path) -> list[str]:
    """The assignments whose numbers or towns differ between the two builds."""
    names = sorted(folder.name for folder in new.glob("teacher/*"))
    return [name for name in names if not _same_variant(name, new, built)]


def install(new: Path, built: Path) -> Path | None:
    """Copy the files of `new` into `built`, and delete none.

    If that alters a file of the assignments, they are all copied to a new folder first, which is returned.
    """
    files = [file.relative_to(new) for name in KEPT for file in (new / name).rglob("*") if file.is_file()]
    earlier = None
    if any((built / file).exists() and not filecmp.cmp(new / file, built / file, False) for file in files):
        earlier = next(folder for k in count(1) if not (folder := built / "earlier" / str(k)).exists())
        for name in KEPT:
            if (built / name).exists():
                shutil.copytree(built / name, earlier / name, symlinks=True)
    shutil.copytree(new, built, dirs_exist_ok=True)
    return earlier


def _seeds(built: Path) -> set[str]:
    keys = map(_key, built.glob("teacher/*"))
    return {str(key["seed"]) for key in keys if "seed" in key}


def _key(folder: Path) -> dict[str, object]:
    try:
        return dict(json.loads((folder / "answers.json").read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


def _same_variant(name: str, new: Path, built: Path) -> bool:
    towns = [file.name for file in (new / "students" / name).glob("*.json")]
    first, second = new / "teacher" / name, built / "teacher" / name
    _, differing, _ = filecmp.cmpfiles(first, second, towns, shallow=False)
    return not differing and _key(second).get("numbers") in (None, _key(first)["numbers"])
