"""Reading and running the source of a notebook's cells."""

import ast
import linecache
import symtable
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from dpsubmod_verify.teaching.feedback import Feedback


class Check(NamedTuple):
    """A statement `check.exercise(answer)`, with both parts as text."""

    exercise: str
    answer: str


def file_of(source: str) -> str:
    """The name of a pretended file with this source, from which a traceback can quote its lines."""
    file = f"cell-{hash(source):x}"
    linecache.cache[file] = (len(source), None, source.splitlines(keepends=True), file)
    return file


def execute(source: str, names: dict[str, Any], show: Callable[[object], None], checked: bool = True) -> None:
    """Run a cell, and show the value of its last line and any verdict before that.

    Unless it is to be `checked`, its checks are left out.
    """
    file = file_of(source)
    statements = ast.parse(source, file).body
    for statement in statements:
        if not isinstance(statement, ast.Expr):
            exec(compile(ast.Module([statement], []), file, "exec"), names)
        elif checked or not _as_check(statement):
            value = eval(compile(ast.Expression(statement.value), file, "eval"), names)
            if isinstance(value, Feedback) or (statement is statements[-1] and value is not None):
                show(value)


def check_in(source: str) -> Check | None:
    """The cell's last check, if it has one."""
    return next(filter(None, map(_as_check, reversed(ast.parse(source, file_of(source)).body))), None)


def _as_check(statement: ast.stmt) -> Check | None:
    match statement:
        case ast.Expr(ast.Call(ast.Attribute(ast.Name("check"), exercise), [answer])):
            return Check(exercise, ast.unparse(answer))
    return None


def definition_of(name: str, cells: Sequence[str]) -> str:
    """The statements of these cells that define `name` and all that it uses, so that it can stand alone."""
    statements = [ast.unparse(node) for cell in cells for node in ast.parse(cell).body]
    tables = {statement: symtable.symtable(statement, "cell", "exec") for statement in statements}
    # Nothing tells which names `from math import *` defines.
    needed, kept = {name}, {statement for statement in statements if statement.endswith(" import *")}
    while more := {text for text, table in tables.items() if needed & _bound(table)} - kept:
        kept |= more
        needed.update(*(_used(tables[text]) for text in more))
    return "\n".join(statement for statement in statements if statement in kept)


def _bound(table: symtable.SymbolTable) -> set[str]:
    return {
        symbol.get_name() for symbol in table.get_symbols() if symbol.is_assigned() or symbol.is_imported()
    }


def _used(table: symtable.SymbolTable) -> Iterator[str]:
    yield from (s.get_name() for s in table.get_symbols() if s.is_referenced() and s.is_global())
    for inner in table.get_children():
        yield from _used(inner)
