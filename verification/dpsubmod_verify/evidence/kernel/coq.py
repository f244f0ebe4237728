"""Compile the Coq proofs and read what they rest on, as verification/coq/check.sh does for `make`."""

import re
import shutil
import subprocess
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from dpsubmod_verify.evidence.check import Check, Evidence, NotRunError

_PACKAGE = Path(__file__).parents[2]
# A wheel carries the proofs inside the package; a checkout has them beside it.
SOURCES = _PACKAGE / "coq" if (_PACKAGE / "coq").is_dir() else _PACKAGE.parent / "coq"

_STATEMENT = re.compile(r"^Definition (\w+) : Prop :=", re.MULTILINE)


class CoqError(Exception):
    """Coq did not accept a file."""


class Audit(NamedTuple):
    """The statements that Coq accepted and the axioms under them, or why it accepted none."""

    statements: Sequence[str] = ()
    axioms: Sequence[str] = ()
    problem: str | None = None


class Proofs:
    """A folder of Coq files, compiled once, on first use, and never in place."""

    def __init__(self, folder: Path) -> None:
        project = (folder / "_CoqProject").read_text(encoding="utf-8").split()
        self._sources = {name: (folder / name).read_bytes() for name in project if name.endswith(".v")}
        self._allowed = (folder / "allowed-axioms.txt").read_text(encoding="utf-8").split()
        self._compiled: dict[str, bytes] = {}
        self._audit: Audit | None = None
        # Each statement's full name, so that no later file can put another in its place.
        self.statements = {
            statement: f"DPSubmod.{name.removesuffix('.v')}.{statement}"
            for name, source in self._sources.items()
            for statement in _STATEMENT.findall(source.decode())
        }

    def source(self, name: str) -> str:
        """The text of one of the files."""
        return self._sources[name].decode()

    def run(self, script: str) -> str:
        """What Coq prints for a script that may `Require` any of the files."""
        if not self._compiled:
            _, self._compiled = _coqc(self._sources, library={})
        return _coqc({"Script.v": script.encode()}, library=self._compiled)[0]

    def audit(self) -> Audit:
        """Check every statement's proof, example and refuted twin, and the assumptions under them."""
        if self._audit is None:
            try:
                printed = self.run(self._audit_script())
            except CoqError as error:
                self._audit = Audit(problem=str(error))
            else:
                self._audit = self._judge(printed)
        return self._audit

    def _audit_script(self) -> str:
        # Print Assumptions is slow, so one call covers all. The imports end with the section, so that
        # axioms are printed with their modules' names.
        modules = " ".join(name.removesuffix(".v") for name in self._sources)
        parts = (
            f"({name}_holds : {full_name}, {name}_example, {name}_twin_refuted : ~ {name}_twin)"
            for name, full_name in self.statements.items()
        )
        return (
            f"From DPSubmod Require {modules}. Section Audit. Import {modules}.\n"
            f"Definition audited := ({', '.join(parts)}).\n"
            "End Audit. Print Assumptions audited.\n"
        )

    def _judge(self, printed: str) -> Audit:
        if not printed.startswith(("Axioms:", "Closed under the global context")):
            return Audit(problem=f"Print Assumptions gave an unknown answer: {printed[:80]!r}")
        # Each assumption starts a line with its name; a long type goes on in indented lines.
        axioms = sorted(re.findall(r"^\S+", printed.partition("\n")[2], re.MULTILINE))
        if foreign := [axiom for axiom in axioms if axiom not in self._allowed]:
            return Audit(axioms=axioms, problem=f"the proofs rest on {', '.join(foreign)}")
        return Audit(list(self.statements), axioms)


def _coqc(sources: Mapping[str, bytes], library: Mapping[str, bytes]) -> tuple[str, dict[str, bytes]]:
    """Compile the sources in order. Returns what the last one printed, and the compiled files."""
    with TemporaryDirectory(prefix="dpsubmod-coq-") as folder:
        for name, content in {**library, **sources}.items():
            Path(folder, name).write_bytes(content)
        for name in sources:
            command = [*_compiler(), "-q", "-Q", ".", "DPSubmod", name]
            done = subprocess.run(
                command, cwd=folder, capture_output=True, encoding="utf-8", errors="replace"
            )
            if done.returncode:
                raise CoqError(f"Coq rejected {name}: {' '.join(done.stderr.split())[:400]}")
        return done.stdout, {path.name: path.read_bytes() for path in Path(folder).glob("*.vo")}


def _compiler() -> list[str]:
    """The command that compiles a file. Coq is called Rocq from version 9, and may then come without coqc."""
    if coqc := shutil.which("coqc"):
        return [coqc]
    if rocq := shutil.which("rocq"):
        return [rocq, "compile"]
    raise NotRunError("Coq is not installed: neither coqc nor rocq is on the PATH")


def installed_proofs() -> Proofs:
    """The project's proofs. Raises `NotRunError` without Coq."""
    _compiler()
    return _installed_proofs()


@cache
def _installed_proofs() -> Proofs:
    return Proofs(SOURCES)


def kernel_check(statement: str, *, scope: str, twin: str) -> Check:
    """The ledger's line for one of the statements in Statements.v. Its twin is refuted in Coq."""
    audit = installed_proofs().audit()
    accepted = statement in audit.statements
    proved = f"proved from at most {len(audit.axioms)} axioms of Coq's standard library"
    return Check(
        name=statement,
        evidence=Evidence.KERNEL,
        scope=scope,
        holds=accepted,
        slack=proved if accepted else audit.problem or "the proofs have no such statement",
        twin=twin,
        twin_rejected=accepted,
        data={"axioms": list(audit.axioms)},
    )
