"""The files: ours, a user's stored copy of them, and another program's answers."""

import json
import sys
from collections import Counter
from importlib.resources import files
from typing import Any

from jsonschema import Draft202012Validator
from jsonschema.exceptions import best_match

from dpsubmod import InputError
from dpsubmod.files.instance import instance_schema
from dpsubmod.files.strict_json import as_object, read_json, wrong
from dpsubmod.files.text import PathLike, errors_naming
from dpsubmod.validation import show

FORMAT = "dpsubmod-vectors/1"
_LONGEST_REASON = 200


def shipped_text() -> str:
    """The vectors as they ship, in ASCII."""
    return files(__package__).joinpath("vectors.json").read_text("ascii")


def vectors_schema() -> dict[str, Any]:
    """The JSON Schema (draft 2020-12) of a file of vectors, with that of an instance bundled in."""
    schema: dict[str, Any] = json.loads(files(__package__).joinpath("vectors.schema.json").read_bytes())
    schema["$defs"]["instance"] = {"$id": "instance.schema.json"} | instance_schema()
    return schema


def load_vectors(path: PathLike | None = None) -> list[dict[str, Any]]:
    """The cases that ship with this release, or those in a file stored from any release.

    Raises:
        InputError: If the file cannot be read or does not follow the schema.
    """
    if path is None:
        return list(json.loads(shipped_text())["cases"])
    document = read_json(path)
    with errors_naming(path):
        if (version := as_object(document, "the file").get("format")) != FORMAT:
            raise wrong(version, "format", repr(FORMAT))
        if error := best_match(Draft202012Validator(vectors_schema()).iter_errors(document)):
            reason = error.message if len(error.message) <= _LONGEST_REASON else f"fails {error.validator!r}"
            raise InputError(f"at {error.json_path}: {reason}")
        for id, times in Counter(case["id"] for case in document["cases"]).items():
            if times > 1:
                raise InputError(f"the id {show(id)} is repeated")
        for case in document["cases"]:
            if max(case["tolerance"].values()) > sys.float_info.max:
                raise InputError(f"case {show(case['id'])}: the tolerance is too large for floating point")
    return list(document["cases"])


def read_answers(path: PathLike, ids: set[str]) -> dict[str, Any]:
    """Another program's answers: one JSON object, from the ids of some cases to what it computed."""
    # A NaN is a wrong answer to one case, and no reason to refuse the rest.
    document = read_json(path, allow_nan=True)
    with errors_naming(path):
        answers = as_object(document, "the answers")
        if not answers:
            raise InputError("answers no case")
        for id in answers:
            if id not in ids:
                raise InputError(f"no case has the id {show(id)}; each key must be the id of a case")
    return answers
