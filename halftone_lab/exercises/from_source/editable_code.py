"""A copy of the student's code that can be run with edits, and that logs the values it computes.

The repair search runs every candidate through this copy, so the student's own function is never changed.
"""

import ast
import copy
import inspect
import linecache
import re
import sys
from collections.abc import Callable, Collection, Iterator, Mapping
from functools import lru_cache
from types import CodeType, FrameType, FunctionType
from typing import Any, TypeAlias

import numpy as np

from halftone_lab.exercises.exercise import Function
from halftone_lab.exercises.findings import Spot
from halftone_lab.exercises.from_source.syntax_trees import altered, called, called_in_full
from halftone_lab.exercises.running.numba_as_python import is_compiled
from halftone_lab.exercises.running.student_frames import is_library, nested_codes

Changes: TypeAlias = Mapping[ast.AST, Any]  # maps a node to the node or statements that replace it
Log: TypeAlias = list[tuple[Spot, Any]]  # each computed value with its place in the code, in order

# Statements that print, draw or write files are skipped, because edited code runs thousands of times.
_OUTPUT = re.compile(r"(plt|ax|axes|fig|os|time|shutil)\b|(.*\.)?(print|display|(im)?(show|save|write)\w*)$")
# Code that uses these names is not searched: with edits, it could crash Python or affect files and other
# programs.
_UNSAFE = re.compile(r"\b(as_strided|ctypes|open|subprocess|shutil|unlink|rmdir|system)\b")
_LARGEST = 300_000  # the most elements in one value; an edit can make a loop double an array forever
# Work is counted in units of one logged number, which takes about a microsecond. These are the costs of
# logging an array, of compiling one node of the syntax tree, and of one call of the function.
_ARRAY, _NODE, _CALL = 5, 3, 150


class WorkLimitReached(BaseException):
    """A call of edited code has done too much work or built too large a value, and is stopped."""


class EditableCode:
    """A copy of `function` and of the helpers that it calls. Call it as you would call `function`.

    `edit` sets the changes to apply. After a call, `log` holds the values that it computed. `work` adds up
    the cost of all calls and edits. Helpers named in `trusted` are neither edited nor logged.

    Raises `OSError` if the source is not available, or is not safe to run with edits.
    """

    def __init__(self, function: Any, trusted: Collection[str] = ()) -> None:
        self._main = getattr(function, "py_func", function)
        if not isinstance(self._main, FunctionType):
            raise OSError("it is not a plain function")
        self.trees: dict[FunctionType, ast.FunctionDef] = {}
        self.parents: dict[ast.AST, ast.AST] = {}
        self.spots: dict[ast.AST, Spot] = {}
        # Each function's local variables, recorded by `survey`.
        self.variables: dict[str, dict[str, Any]] = {}
        self.log: Log = []
        self.work = self._limit = 0
        self.scope = {**self._main.__globals__, "print": _ignore, "np_": np, "inside_": _inside}
        self.scope |= {"see_": self._see, "cropped_": _cropped}
        self._helpers: dict[str, FunctionType] = {}
        self._state: dict[str, Any] = {}  # the arrays, lists and dicts from outside that the code uses
        self._sites: list[Spot] = []  # the place of each expression that is logged
        # A cache of rewritten subtrees that contain no edit.
        self._unedited: dict[tuple[ast.AST, bool], Any] = {}
        self._gather(self._main, trusted)
        self._plain = {function: self._compile(function, {}, set()) for function in self.trees}
        self._codes = self._plain

    def edit(self, changes: Changes) -> None:
        """From now on, run the code with these changes and no others."""
        touched = set()
        for node in changes:
            while node in self.spots and node not in touched:
                touched.add(node)
                node = self.parents.get(node, node)
        self._codes = {
            function: self._compile(function, changes, touched) if tree in touched else self._plain[function]
            for function, tree in self.trees.items()
        }

    def __call__(self, *arguments: Any) -> Any:
        self.log = []
        self.work += _CALL
        self._limit = self.work + 20_000 + 1500 * sum(np.size(a) if _is_array(a) else 20 for a in arguments)
        self.scope.update(copy.deepcopy(self._state))  # edited code must not modify the notebook's own arrays
        made: dict[FunctionType, Any] = {}
        for function, code in self._codes.items():
            exec(code, self.scope, defined := dict[str, Any]())
            made[function] = defined[self.trees[function].name]
        self.scope.update({name: made[function] for name, function in self._helpers.items()})
        return made[self._main](*arguments)

    def survey(self, call: Callable[[], object]) -> None:
        """Run `call`, which should call this code, and record the final local variables in `variables`.

        The edits that are generated later depend on what kind of value each variable holds.
        """

        def note(frame: FrameType, event: str, _: Any) -> None:
            if event == "return" and frame.f_globals is self.scope:
                self.variables.setdefault(frame.f_code.co_name, {}).update(frame.f_locals)

        sys.setprofile(note)
        try:
            call()
        finally:
            sys.setprofile(None)

    def origin(self, spot: Spot) -> Spot | None:
        """Find the assignment that created the array which the line at `spot` modifies, or return None."""
        steps = [(n, at) for n, at in self.spots.items() if isinstance(n, ast.Assign | ast.AugAssign)]
        targets = [
            (ast.unparse(node.targets[0] if isinstance(node, ast.Assign) else node.target), node, at)
            for node, at in steps
            if (at.filename, at.function) == (spot.filename, spot.function)
        ]
        written = {
            text.partition("[")[0]
            for text, node, at in targets
            if at.line == spot.line and ("[" in text or isinstance(node, ast.AugAssign))
        }
        return next((at for text, _, at in targets if text in written and at.line < spot.line), None)

    def unused(self) -> Iterator[tuple[str, Spot]]:
        """Yield (name, place) for each array that is assigned and never read. Call `survey` first."""
        for tree in self.trees.values():
            nodes = list(ast.walk(tree))
            read = {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Load)}
            for node in (n for n in nodes if isinstance(n, ast.Assign)):
                name = getattr(node.targets[0], "id", "_")
                held = self.variables.get(self.spots[node].function, {}).get(name)
                if name != "_" and name not in read and _is_array(held):
                    yield name, self.spots[node]

    def _gather(self, function: FunctionType, trusted: Collection[str]) -> None:
        """Parse `function` and, recursively, the student's helpers that it uses."""
        self.trees[function] = tree = _parse(function)
        if _UNSAFE.search(" ".join(n for code in nested_codes(function.__code__) for n in code.co_names)):
            raise OSError("it is not safe to run with edits")
        self._index(tree, function.__code__.co_filename, tree.name)
        if function is self._main:
            self._adopt_tables(function)
        cells = zip(function.__code__.co_freevars, function.__closure__ or (), strict=True)
        self.scope.update({name: cell.cell_contents for name, cell in cells})
        names = (n for code in nested_codes(function.__code__) for n in (*code.co_names, *code.co_freevars))
        for name in dict.fromkeys(names):
            value: Any = self.scope.get(name)
            value = value.py_func if is_compiled(value) else value
            if isinstance(value, np.ndarray | list | dict) and name not in self._state:
                self._state[name] = value
            elif not isinstance(value, FunctionType) or value.__globals__ is not function.__globals__:
                continue
            elif value.__name__ in trusted:
                self.scope[name] = self._remembering(value)
            elif value.__name__ != "<lambda>" and not is_library(
                value.__module__, value.__code__.co_filename
            ):
                self._helpers[name] = value
                if value not in self.trees:
                    self._gather(value, trusted)

    def _adopt_tables(self, function: FunctionType) -> None:
        """Copy the constants defined above the function into its body, so that they can be edited too."""
        tree, code = self.trees[function], function.__code__
        used = {name for inner in nested_codes(code) for name in inner.co_names}
        used -= {*code.co_varnames, *code.co_cellvars, *code.co_freevars}
        above = linecache.getlines(code.co_filename)[: code.co_firstlineno - 1]
        try:
            statements = ast.parse("".join(above)).body
        except SyntaxError:
            return
        tables = {ast.unparse(s.targets[0]): s for s in statements if isinstance(s, ast.Assign)}
        for name, statement in tables.items():
            if name in used and _still_holds(statement.value, self.scope.get(name)):
                declaration = ast.copy_location(ast.Global([name]), statement)
                for node in statement, declaration:
                    tree.body.insert(0, node)
                    self.parents[node] = tree
                    self._index(node, code.co_filename, "the cell")

    def _remembering(self, function: Function) -> Function:
        """Wrap a trusted helper in a cache, because most edits do not change the arguments that it gets."""
        results: dict[Any, Any] = {}

        def call(*arguments: Any, **options: Any) -> Any:
            given: tuple[Any, ...] = (*arguments, *options.items())
            key = tuple((a.shape, a.dtype, a.tobytes()) if _is_array(a) else repr(a) for a in given)
            self.work += 4 * _ARRAY
            if key not in results:
                self.work += 10 * sum(a.size for a in arguments if _is_array(a))
                results[key] = function(*arguments, **options)
            return copy.deepcopy(results[key])

        return call

    def _index(self, node: Any, filename: str, function: str) -> None:
        """Record the place and the parent of `node` and of every node below it."""
        function = node.name if isinstance(node, ast.FunctionDef) else function
        if hasattr(node, "lineno"):
            end = node.end_col_offset if node.end_lineno == node.lineno else None
            self.spots[node] = Spot(filename, function, node.lineno, node.col_offset, end)
        else:
            self.spots[node] = self.spots[self.parents[node]]
        for child in ast.iter_child_nodes(node):
            # Skip operator nodes, because Python shares one instance of each between all trees.
            if child._fields or isinstance(child, ast.stmt):
                self.parents[child] = node
                self._index(child, filename, function)

    def _compile(self, function: FunctionType, changes: Changes, touched: set[ast.AST]) -> CodeType:
        """Compile the definition of `function` with the `changes` applied and with logging added.

        `touched` holds the changed nodes and their ancestors. All other subtrees can be taken from the cache.
        """

        def rewrite(node: Any, logged: bool, spot: Spot) -> Any:
            if isinstance(node, list):
                parts = (rewrite(part, logged, spot) for part in node)
                return [each for part in parts for each in (part if isinstance(part, list) else [part])]
            if not isinstance(node, ast.AST) or not (node._fields or isinstance(node, ast.stmt)):
                return node
            spot = self.spots.get(node, spot)
            if node in changes:
                return rewrite(changes[node], logged, spot)
            if isinstance(node, ast.Expr) and _OUTPUT.match(called_in_full(node.value)):
                return _placed(ast.Pass(), spot)
            reusable = node in self.spots and node not in touched
            if reusable and (node, logged) in self._unedited:
                return self._unedited[node, logged]
            new = type(node)(
                **{
                    # Indices and loop limits are not worth logging.
                    name: rewrite(value, logged and name not in ("slice", "iter"), spot)
                    for name, value in ast.iter_fields(node)
                }
            )
            new = self._logging(_placed(new, spot), spot) if logged else _placed(new, spot)
            if reusable:
                self._unedited[node, logged] = new
            return new

        tree = self.trees[function]
        self.work += _NODE * _count(tree)
        module = ast.Module([rewrite(tree, True, self.spots[tree])], [])
        return compile(module, function.__code__.co_filename, "exec", dont_inherit=True)

    def _logging(self, node: Any, spot: Spot) -> Any:
        """Rewrite `node` so that it passes its value to `_see`, if it is a kind of node that is logged."""

        def seen(value: ast.expr) -> ast.expr:
            self._sites.append(spot)
            parts = [ast.Name("see_", ast.Load()), ast.Constant(len(self._sites) - 1), value]
            name, *arguments = (part if part is value else _placed(part, spot) for part in parts)
            return _placed(ast.Call(name, arguments, []), spot)

        if isinstance(node, ast.BinOp | ast.Call) and not called(node).startswith("empty"):
            return seen(node)
        if isinstance(node, ast.Compare) and isinstance(node.left, ast.Subscript):
            node.left = seen(node.left)
        elif isinstance(node, ast.Assign | ast.AugAssign):
            target = node.target if isinstance(node, ast.AugAssign) else node.targets[0]
            if isinstance(target, ast.Subscript) or isinstance(node, ast.AugAssign):
                # Log the value as it was stored, because an integer array truncates or wraps what is assigned
                # to it.
                stored = altered(target, ctx=ast.Load())
                return [node, _placed(ast.Expr(seen(_placed(stored, spot))), spot)]
            if isinstance(node.value, ast.Subscript):
                node.value = seen(node.value)
        elif isinstance(node, ast.For | ast.While):  # count each iteration, even if it logs nothing
            node.body.insert(0, _placed(ast.Expr(seen(_placed(ast.Constant(0), spot))), spot))
        return node

    def _see(self, site: int, value: Any) -> Any:
        """Log `value` and return it, or raise `WorkLimitReached`. Python ints are counted but not logged."""
        self.work += 1
        kind = type(value)
        if kind is int:
            if self.work > self._limit or value.bit_length() > 200:
                raise WorkLimitReached
        elif kind is np.ndarray or kind is list:
            size = value.size if kind is np.ndarray else len(value)
            self.work += _ARRAY + size // 100
            if self.work > self._limit or size > _LARGEST:
                raise WorkLimitReached
            self.log.append((self._sites[site], value.copy()))
        else:
            self.log.append((self._sites[site], value))
        return value


def _parse(function: FunctionType) -> ast.FunctionDef:
    """The syntax tree of `function` without decorators or annotations, with the line numbers of its cell."""
    lines, first = inspect.getsourcelines(function.__code__)
    indented = lines[0][:1].isspace()  # keep the columns as they are in the cell
    try:
        tree: Any = ast.parse("if 1:\n" * indented + "".join(lines)).body[0]
    except SyntaxError as error:
        raise OSError("the source does not parse") from error
    tree = tree.body[0] if indented else tree
    if not isinstance(tree, ast.FunctionDef) or tree.name != function.__code__.co_name:
        raise OSError("the source is not that of a definition")
    tree.decorator_list, tree.returns = [], None
    for argument in ast.walk(tree.args):
        if isinstance(argument, ast.arg):
            argument.annotation = None
    return ast.increment_lineno(tree, first - 1 - indented)


def _still_holds(expression: ast.expr, value: Any) -> bool:
    """Whether `expression` consists only of literals and `np.array`, and evaluates to `value`."""
    names = {getattr(n, "id", None) or getattr(n, "attr", None) for n in ast.walk(expression)}
    if names - {None, "np", "array", "float"}:
        return False
    try:
        return repr(eval(ast.unparse(expression), {"np": np})) == repr(value)
    except Exception:
        return False


def _placed(node: Any, spot: Spot) -> Any:
    """Give `node` the line and columns of `spot`, so that tracebacks point at the student's code."""
    node.lineno = node.end_lineno = spot.line
    node.col_offset, node.end_col_offset = spot.start, spot.end or spot.start + 300
    return node


@lru_cache(maxsize=16)
def _count(tree: ast.AST) -> int:
    return sum(1 for _ in ast.walk(tree))


def _inside(array: Any, *index: Any) -> bool:
    """Whether `index` is within the bounds of `array`, and not negative. Edits call this as `inside_`."""
    sides = getattr(array, "shape", None) or (len(array),)
    return all(0 <= i < n for i, n in zip(index, sides, strict=False) if isinstance(i, int | np.integer))


def _cropped(array: Any, image: Any, down: float, across: float) -> Any:
    """Crop `array` to the size of `image`. Edits call this as `cropped_`.

    `down` and `across` are the fractions of the excess that are removed from the top and from the left.
    """
    (height, width), (rows, columns) = image.shape[:2], array.shape[:2]
    return array[int(down * (rows - height)) :, int(across * (columns - width)) :][:height, :width]


def _is_array(value: Any) -> bool:
    return isinstance(value, np.ndarray)


def _ignore(*_: Any, **__: Any) -> None:
    return None
