"""How good the search is, measured on programs that leak and on programs whose loss is exactly ε.

The search was developed against `first_half`. `second_half` was written once the search was frozen.
The programs import nothing from the rest of this project.
"""

import json
from importlib.resources import files
from typing import Any

__all__ = ["results"]


def results() -> dict[str, Any]:
    """The measurements that `python -m dpsubmod_verify.audit.leaks.test_programs` made, by half."""
    halves = ("first", "second")
    return {half: json.loads(files(__name__).joinpath(f"{half}_half.json").read_bytes()) for half in halves}
