"""Explain an exception in the student's function, from the failed expression and the values in it.

failed_calls.py calls `read_crash` when a probe has raised an error.
"""

import ast
import inspect
import linecache
import re
import textwrap
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from types import FrameType
from typing import Any

import numpy as np

from halftone_lab.exercises.findings import Finding, Spot
from halftone_lab.exercises.running.call_function import ReportedError
from halftone_lab.exercises.running.student_frames import is_students

_UNKNOWN = object()
_WHOLE = "A size or an index must be a whole number."
# General advice for when the values explain nothing: (type of error, pattern in its text, advice).
_ADVICE = (
    (IndexError, "only integers|must be of integer", _WHOLE),
    (IndexError, "index -\\d+ is out of", "An index went below 0."),
    (IndexError, "out of (bounds|range)", "An index ran past the end."),
    (
        IndexError,
        "too many indices|invalid index to scalar",
        "That array has fewer dimensions than you index.",
    ),
    (TypeError, "interpreted as an integer|indices must be integers(?!.*tuple)|integral type", _WHOLE),
    (TypeError, "bitwise_xor|for \\^", "In Python a power is written `**`; `^` is exclusive or."),
    (
        TypeError,
        "as a data type",
        "A shape is one argument, in parentheses of its own: `np.zeros((rows, columns))`.",
    ),
    (TypeError, "converted to Python scalars", "That function takes one number, and you give it an array."),
    (
        TypeError,
        "concatenate list|multiply sequence|operand type.*'list'|list indices.*tuple",
        "That is a Python list, which does not calculate as an array does. Make it one with `np.array`.",
    ),
    (
        TypeError,
        "operand type.*'tuple'",
        "Tuples cannot be subtracted or scaled. Work on each part by itself.",
    ),
    (TypeError, "Cannot cast ufunc", "An integer array cannot hold this result. Make it an array of floats."),
    (TypeError, "NoneType", "Something here is None."),
    (TypeError, "not callable", "You put parentheses after something that is not a function."),
    (
        ValueError,
        "truth value",
        "`if`, `and`, `or`, `min` and `max` take one value, not an array. Use `np.where`, or a loop.",
    ),
    (ValueError, "shift.*axis|'shift'", "`np.roll` needs an `axis` for each shift."),
    (ValueError, "broadcast|must match", "Two arrays here have different shapes."),
    (UnboundLocalError, "", "A variable is used before any line has given it a value."),
    (NameError, "", "Check the spelling, and that the cell which defines or imports it has been run."),
    (RecursionError, "", "The function calls itself forever. Check the case that should end the recursion."),
    (OverflowError, "uint8", "uint8 holds only whole numbers from 0 to 255."),
)


def read_crash(error: BaseException, runs_on_squares: bool = False) -> Finding:
    """Return a finding that quotes `error`, marks the expression that raised it, and gives advice.

    `runs_on_squares` says that the function raised no error on square images. An index that is out of range
    may then mean that the height and the width are swapped.
    """
    if isinstance(error, ReportedError):
        return error.fault
    try:
        text = " ".join(str(error).split()).replace("`", "'")
    except Exception:
        text = ""
    advice = next(
        (a for kind, pattern, a in _ADVICE if isinstance(error, kind) and re.search(pattern, text)), ""
    )
    spot, tb, own = None, error.__traceback__, None
    while tb:
        own, tb = tb if is_students(tb.tb_frame) else own, tb.tb_next
    if own:
        code = own.tb_frame.f_code
        first, last, start, end = next(islice(code.co_positions(), own.tb_lasti // 2, None))
        spot = Spot(code.co_filename, code.co_name, own.tb_lineno, start or 0, end if first == last else None)
        with suppress(Exception):  # the source may be missing, and inspecting a value can raise any error
            lines = [line.encode() for line in linecache.getlines(code.co_filename)[own.tb_lineno - 1 : last]]
            lines[-1] = lines[-1][:end]
            source = b"".join(lines)[start:].decode()
            try:
                node = ast.parse(f"({source})", mode="eval").body
            except SyntaxError:
                node = ast.parse(source).body[0]  # type: ignore[assignment]
            advice = next(
                _FailedExpression(own.tb_frame, node, runs_on_squares).readings(error, text), advice
            )
    said = f"{type(error).__name__}: {text[:240]}{'...' * (len(text) > 240)}".removesuffix(": ")
    return Finding("exception", f"Your function raises `{said}`. {advice}".strip(), 0).at(spot)


class _FailedExpression:
    """The syntax tree of the expression that raised an error, with the variables of its frame."""

    def __init__(self, frame: FrameType, node: Any, runs_on_squares: bool) -> None:
        self.frame, self.node, self.runs_on_squares = frame, node, runs_on_squares
        self.scope = {**frame.f_globals, **frame.f_locals}
        self.names = list(dict.fromkeys(n.id for n in ast.walk(node) if isinstance(n, ast.Name)))

    def readings(self, error: BaseException, text: str) -> Iterator[str]:
        """Yield sentences that explain `error`, whose message is `text`. The caller uses the first one."""
        if "None" in text or isinstance(error, IndexError | ValueError):
            yield from self._nothing()
        if isinstance(error, IndexError) and isinstance(self.node, ast.Subscript):
            yield from self._index()
        if re.search("interpreted as an integer|must be integers|integral type", text):
            floats = [name for name in self.names if isinstance(self.scope.get(name), float)]
            yield from (f"Here `{name}` is the float {self.scope[name]}. {_WHOLE}" for name in floats)
        if isinstance(error, ValueError) and re.search("broadcast|must match|mismatch|not aligned", text):
            shapes = [f"`{ast.unparse(n)}` has shape {v.shape}" for n, v in self._arrays(self.node)]
            yield from [f"Here {' and '.join(dict.fromkeys(shapes[:3]))}."] * bool(shapes)

    def _value(self, node: Any) -> Any:
        """Evaluate `node`, or return `_UNKNOWN`. Calls are not evaluated, to avoid side effects."""
        if isinstance(node, ast.expr) and not any(
            isinstance(n, ast.Call | ast.NamedExpr) for n in ast.walk(node)
        ):
            with suppress(Exception):
                return eval(ast.unparse(node), self.scope)
        return _UNKNOWN

    def _arrays(self, node: ast.AST) -> Iterator[tuple[ast.AST, Any]]:
        """Yield (node, value) for the outermost parts of `node` that evaluate to arrays."""
        for child in ast.iter_child_nodes(node):
            if isinstance(value := self._value(child), np.ndarray):
                yield child, value
            elif not isinstance(child, ast.Call) and child is not getattr(node, "func", None):
                yield from self._arrays(child)

    def _nothing(self) -> Iterator[str]:
        """Yield a sentence for each variable here that is None, and for each helper that returns no value."""
        for name in self.names:
            value = self.scope.get(name, _UNKNOWN)
            if value is None:
                steps = (n for n in ast.walk(_tree(self.frame.f_code)) if isinstance(n, ast.Assign))
                sources = [n.value for n in steps if ast.unparse(n.targets[0]) == name]
                calls = [ast.unparse(n.func) for n in sources if isinstance(n, ast.Call)]
                why = f": `{calls[0]}` returned nothing" if len(sources) == len(calls) == 1 else ""
                yield f"Here `{name}` is None{why}."
            elif inspect.isfunction(value) and value.__globals__ is self.frame.f_globals:
                ends = (
                    n for n in ast.walk(_tree(value)) if isinstance(n, ast.Return | ast.Yield | ast.Lambda)
                )
                if not any(getattr(n, "value", n) for n in ends):
                    yield f"Your `{name}` has no `return` with a value, so it gives None."

    def _index(self) -> Iterator[str]:
        """Yield a sentence for each index of the failed subscript that is a float or is out of range."""
        array, name = self._value(self.node.value), ast.unparse(self.node.value)
        parts = self.node.slice.elts if isinstance(self.node.slice, ast.Tuple) else [self.node.slice]
        shape = getattr(array, "shape", (len(array),) if isinstance(array, list | tuple) else ())
        for axis, part in enumerate(parts):
            index, text = self._value(part), ast.unparse(part)
            if index is ...:
                return
            if isinstance(index, float | np.floating):
                yield f"Here `{text}` is the float {index}. {_WHOLE}"
            elif isinstance(index, np.ndarray) and index.dtype.kind == "f":
                yield f"Here `{text}` holds floats, as an image may, and only whole numbers can be an index."
            elif (
                isinstance(index, int | np.integer)
                and axis < len(shape)
                and not -shape[axis] <= index < shape[axis]
            ):
                unit = ("row", "column", "channel")[axis] if len(shape) in (2, 3) else "element"
                held = f"`{text}` is {index}, but " * (text != str(index))
                reading = f"Here {held}`{name}` has only {shape[axis]} {unit}{'s' * (shape[axis] != 1)}."
                if not held and axis == 0 and shape[2:] == (3,):
                    reading += " The channels are on the last axis: `image[0]` is a row."
                elif self.runs_on_squares and axis < 2 <= len(shape) and 0 <= index < shape[1 - axis]:
                    reading += " That would fit the other axis: is a height taken for a width?"
                yield reading


def _tree(function: Any) -> ast.AST:
    return ast.parse(textwrap.dedent(inspect.getsource(function)))
