"""Helpers for reading and building syntax trees, which are used to generate and apply edits.

Nothing here modifies the nodes that it is given.
"""

import ast
import operator
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

# In a call such as `np.sum(x)`, these names are taken for modules or random generators and not for data.
_MODULES = ("np", "numpy", "math", "hl", "signal", "ndimage", "scipy", "lesson", "random", "rng")
_ARITHMETIC = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.Pow: operator.pow,
}


def altered(node: Any, **fields: Any) -> Any:
    """A shallow copy of `node`, with the given `fields` replaced."""
    return type(node)(**dict(ast.iter_fields(node)) | fields)


def filled(template: str, *parts: Any) -> Any:
    """Parse the expression `template`, and substitute the nodes `parts` for the names A and B.

    >>> ast.unparse(filled("A / 2", filled("x + y")))
    '(x + y) / 2'
    """

    class Filler(ast.NodeTransformer):
        def visit_Name(self, node: ast.Name) -> Any:
            return altered(given[node.id]) if node.id in given else node

    given = dict(zip("AB", parts, strict=False))
    return Filler().visit(ast.parse(template, mode="eval").body)


def is_number(node: Any) -> bool:
    """Whether `node` is a numeric literal, with or without a sign."""
    node = node.operand if isinstance(node, ast.UnaryOp) else node
    return isinstance(node, ast.Constant) and isinstance(node.value, int | float)


def called(node: Any) -> str:
    """The name of the function or method if `node` is a call, or else ""."""
    function = node.func if isinstance(node, ast.Call) else None
    return getattr(function, "attr", None) or getattr(function, "id", "")


def called_in_full(node: Any) -> str:
    """The full name of the function, such as "plt.imshow", if `node` is a call, or else ""."""
    return ast.unparse(node.func) if isinstance(node, ast.Call) else ""


def subject(node: Any) -> Any:
    """The value that a call operates on: the `x` of `np.sum(x)` and of `x.sum()`. None if there is none."""
    if not isinstance(node, ast.Call):
        return None
    if isinstance(node.func, ast.Attribute) and ast.unparse(node.func.value).split(".")[0] not in _MODULES:
        return node.func.value
    if isinstance(node.func, ast.Attribute) and not all(
        map(str.isidentifier, ast.unparse(node.func).split("."))
    ):
        return node.func.value  # as in np.abs(x).mean()
    return node.args[0] if node.args and not isinstance(node.args[0], ast.Starred) else None


def with_subject(call: Any, new: Any) -> Any:
    """A copy of `call` whose subject is replaced by `new`."""
    if call.args and subject(call) is call.args[0]:
        return altered(call, args=[new, *call.args[1:]])
    return altered(call, func=altered(call.func, value=new))


def regroupings(node: ast.BinOp) -> Iterator[Any]:
    """Yield the expressions that differ from `node` only in their parentheses, and have another value.

    >>> [ast.unparse(other) for other in regroupings(filled("a / n * n"))]
    ['a / (n * n)']
    """
    if isinstance(node.left, ast.UnaryOp):
        yield altered(node.left, operand=altered(node, left=node.left.operand))
    if (inner := subject(node.left)) is not None:  # a call's parenthesis may be closed too soon
        yield with_subject(node.left, altered(node, left=inner))
    for row in _rows(node, 4):
        # Evaluate each grouping on arbitrary numbers, and skip it if an earlier one has the same value.
        operands = {id(part): 1.3 + 0.47 * n for n, part in enumerate(row[::2])}
        values: set[float] = set()
        for tree in (node, *_trees(row)) if len(row) > 3 else ():
            with suppress(ArithmeticError, KeyError, TypeError):
                if (value := round(_value(tree, operands), 9)) not in values and values:
                    yield tree
                values.add(value)


def _rows(node: Any, most: int) -> Iterator[list[Any]]:
    """Each way to flatten `node` into a list [operand, operator, operand, ...] of at most `most` operands."""
    yield [node]
    if isinstance(node, ast.BinOp) and most > 1:
        for left in _rows(node.left, most - 1):
            yield from ([*left, node.op, *right] for right in _rows(node.right, most - len(left[::2])))


def _trees(row: list[Any]) -> Iterator[Any]:
    """Every expression tree that can be made by putting parentheses into a list from `_rows`."""
    if len(row) == 1:
        yield row[0]
    for n in range(1, len(row), 2):
        yield from (ast.BinOp(a, row[n], b) for a in _trees(row[:n]) for b in _trees(row[n + 1 :]))


def _value(node: Any, operands: dict[int, float]) -> float:
    """Evaluate an expression tree. `operands` gives the number for each operand, by the `id` of its node."""
    if id(node) in operands:
        return operands[id(node)]
    return _ARITHMETIC[type(node.op)](_value(node.left, operands), _value(node.right, operands))
