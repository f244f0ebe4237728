"""Small changes to a model solution, such as a student makes by mistake. A check should refuse each one."""

import ast
import copy
import signal
from contextlib import contextmanager

OPERATORS = {
    ast.Add: [ast.Sub],
    ast.Sub: [ast.Add],
    ast.Mult: [ast.Div],
    ast.Div: [ast.Mult],
    ast.BitOr: [ast.BitAnd],
    ast.BitAnd: [ast.BitOr],
    ast.And: [ast.Or],
    ast.Or: [ast.And],
    ast.Lt: [ast.LtE, ast.Gt],
    ast.LtE: [ast.Lt, ast.GtE],
    ast.Gt: [ast.GtE, ast.Lt],
    ast.GtE: [ast.Gt, ast.LtE],
    ast.Eq: [ast.NotEq],
    ast.NotEq: [ast.Eq],
    ast.In: [ast.NotIn],
    ast.NotIn: [ast.In],
}
NAMES = {"max": "min", "min": "max", "sum": "max", "reversed": "list", "log": "log2", "prod": "fsum"}


def _alternatives(node):
    """What might stand in the place of this node."""

    def edited(**fields):
        return type(node)(**(dict(ast.iter_fields(node)) | fields))

    match node:
        case ast.BinOp(left, op, right):
            yield from (edited(op=other()) for other in OPERATORS.get(type(op), []))
            yield from (left, right)
        case ast.BoolOp(op, values):
            yield from (edited(op=other()) for other in OPERATORS[type(op)])
            yield from values
        case ast.AugAssign(target, op, value):
            yield from (edited(op=other()) for other in OPERATORS.get(type(op), []))
            yield from (ast.Assign([target], value, lineno=0), ast.Pass())
        case ast.Compare(_, ops, _):
            for k, op in enumerate(ops):
                yield from (
                    edited(ops=[*ops[:k], new(), *ops[k + 1 :]]) for new in OPERATORS.get(type(op), [])
                )
        case ast.Constant(int() | float() as value) if not isinstance(value, bool):
            yield from (ast.Constant(value + 1), ast.Constant(value - 1))
        case ast.UnaryOp(_, operand):
            yield operand
        case ast.Name(name) if name in NAMES:
            yield edited(id=NAMES[name])
        case ast.Attribute(_, name) if name in NAMES:
            yield edited(attr=NAMES[name])
        case ast.IfExp(_, body, orelse):
            yield from (body, orelse)
        case ast.While(test, body):
            yield ast.If(test, body, [])
        case ast.comprehension(_, _, ifs) if ifs:
            yield edited(ifs=[])
        case ast.Expr(ast.Call()):
            yield ast.Pass()


def slips(source):
    """Each version of the source with one small change inside a function, by the first line that changed."""
    tree, found = ast.parse(source), {}
    original = ast.unparse(tree).splitlines()
    inside = [node for top in tree.body if isinstance(top, ast.FunctionDef) for node in ast.walk(top)]
    for node in inside:
        for alternative in _alternatives(node):
            # deepcopy takes the entries of its second argument for copies that it has already made.
            changed = ast.unparse(copy.deepcopy(tree, {id(node): alternative}))
            old, new = next(
                pair for pair in zip(original, changed.splitlines(), strict=False) if pair[0] != pair[1]
            )
            found[f"pass, for {old.strip()}" if new.strip() == "pass" else new.strip()] = changed
    return found


@contextmanager
def stopped_after(seconds):
    """Raise TimeoutError after so much processor time, since some slips make a loop endless."""

    def stop(*_):
        raise TimeoutError

    previous = signal.signal(signal.SIGVTALRM, stop)
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)
