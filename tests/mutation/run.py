"""`make mutants`: change the privacy-critical code in every small way, and see that a test notices.

mutmut makes the mutants, as setup.cfg says. One that survives must stand in equivalent.toml, with the reason
why it does no harm. Arguments, such as 'dpsubmod.privacy.coins*', choose among the mutants.
"""

import contextlib
import os
import re
import shutil
import subprocess
import sys
import tomllib
from collections import Counter
from configparser import ConfigParser
from pathlib import Path

HERE = Path(__file__).resolve().parent
# mutmut wants the package at the top of the folder in which it runs.
WORK = HERE / "_work"
# conftest.py says what a time-out is.
CAUGHT = ("killed", "timeout")
DECORATED = re.compile(r"(?m)^( *)@(property|cached_property|lru_cache\(.*\))\n *def (\w+)\(")


def undecorated(match: re.Match[str]) -> str:
    """mutmut passes over a decorated function, so its body moves into a plain one."""
    indent, decorator, name = match.groups()
    call = f"lambda self: self.{name}_body()" if indent else f"lambda *arguments: {name}_body(*arguments)"
    return f"{indent}{name} = {decorator}({call})\n\n{indent}def {name}_body("


def copy_the_project() -> None:
    """Fill WORK afresh."""
    shutil.rmtree(WORK, ignore_errors=True)
    for source in HERE.parents[1] / "reference" / "dpsubmod", HERE.parent:
        shutil.copytree(source, WORK / source.name, ignore=shutil.ignore_patterns("__pycache__", HERE.name))
    shutil.copy(HERE / "setup.cfg", WORK)
    settings = ConfigParser()
    settings.read(HERE / "setup.cfg")
    for pattern in settings["mutmut"]["only_mutate"].split():
        for path in WORK.glob(pattern):
            path.write_text(DECORATED.sub(undecorated, path.read_text("utf-8")), "utf-8")


def fates() -> dict[str, str]:
    """What became of each mutant."""
    command = [sys.executable, "-m", "mutmut", "results", "--all", "true"]
    lines = subprocess.check_output(command, cwd=WORK, text=True).splitlines()
    return dict(line.strip().split(": ") for line in lines)


def described(name: str) -> tuple[str, str]:
    """A mutant's module, and its function and new text, which unlike its number outlast other changes."""
    with contextlib.chdir(WORK):  # mutmut looks for its settings here
        from mutmut.mutation.diff_apply import get_diff_for_mutant

        module, function = name.split("__mutmut_")[0].rsplit(".", 1)
        path = Path(*module.split("."))
        path = path / "__init__.py" if path.is_dir() else path.with_suffix(".py")
        diff = get_diff_for_mutant(name, path=path).splitlines()
    old, new = (" ".join(line[1:].strip() for line in diff[2:] if line.startswith(sign)) for sign in "-+")
    function = function[2:].replace("ǁ", ".")
    return module.split(".")[-1], f"{function}: {new or f'without {old}'}"


def report(tried: dict[str, str], *, whole: bool) -> int:
    """Fail on a survivor that is not listed, and after a whole run on a listed one that does not survive."""
    groups = tomllib.loads((HERE / "equivalent.toml").read_text("utf-8"))
    listed = Counter((module, text) for module in groups for g in groups[module] for text in g["mutants"])
    problems = []
    for name, fate in tried.items():
        if fate not in CAUGHT:
            mutant = described(name)
            if fate == "survived" and listed[mutant]:
                listed[mutant] -= 1
            else:
                problems.append(f"{fate}: {name}\n    {mutant[1]}")
    if whole:
        problems += [f"listed, but no survivor in {module}: {text}" for module, text in listed.elements()]
    print(*problems, f"{len(tried)} mutants: {dict(Counter(tried.values()))}", sep="\n")
    return 1 if problems or not tried else 0


def main(patterns: list[str]) -> int:
    """Try the mutants that match, or all."""
    copy_the_project()
    # Every mutant starts pytest anew, so it goes without plugins. Sets keep one order from run to run.
    environment = os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTHONHASHSEED": "0"}
    subprocess.run([sys.executable, "-m", "mutmut", "run", *patterns], cwd=WORK, env=environment, check=True)
    tried = {name: fate for name, fate in fates().items() if fate != "not checked" or not patterns}
    return report(tried, whole=not patterns)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
