"""Generate the small edits of a student's syntax tree that repair_search.py tries.

An edit is like a mutation in mutation testing, but it is meant to remove a fault. Each has an `EditKind`,
which says what kind of fault it would fix.

New code is written as templates for `filled`, in which A and B stand for parts of the student's code. The
names `np_`, `inside_` and `cropped_` in them are supplied by `EditableCode`.
"""

import ast
import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from itertools import combinations, pairwise
from typing import Any, TypeAlias

import numpy as np

from halftone_lab.exercises.findings import Spot
from halftone_lab.exercises.from_source.edit_kinds import STEP_WORDS, EditKind
from halftone_lab.exercises.from_source.editable_code import Changes, EditableCode
from halftone_lab.exercises.from_source.syntax_trees import (
    altered,
    called,
    filled,
    is_number,
    regroupings,
    subject,
    with_subject,
)

# Possible replacements for a node, each with its kind of fault.
Swaps: TypeAlias = Iterator[tuple[EditKind, Any]]

_ROUNDINGS = ("int", "round", "rint", "around", "floor", "ceil", "trunc", "fix")
# Number types that may be unable to hold fractions, negative values or large values.
_NARROW = re.compile(r"\b(u?int\d*|float16|bool_?|dtype)\b")
_LIMITS = ("clip", "min", "max", "minimum", "maximum")
_EXTREMES = ("max", "amax", "ptp", "min", "amin")
# Groups of functions that are easily confused. Each is tried in place of the others in its group.
_FAMILIES = (
    ("sum", "mean", "max"),
    ("min", "max"),
    ("minimum", "maximum"),
    ("argmin", "argmax"),
    ("var", "std", "mean"),
    ("median", "mean"),
    ("zeros", "ones", "empty"),
    ("zeros_like", "ones_like", "empty_like"),
    ("sqrt", "cbrt", "square", "abs"),
    ("hstack", "vstack", "dstack", "stack", "array"),
    ("fliplr", "flipud", "flip", "transpose"),
    ("normal", "uniform"),
    ("randn", "rand"),
    ("convolve2d", "correlate2d"),
)
# A string argument from either of these lists is replaced by each of the `_OPTIONS` in turn.
_OPTIONS = ("constant", "wrap", "full", "same", "fill", "ij")
_WRONG_OPTIONS = ("edge", "reflect", "symmetric", "symm", "nearest", "mirror", "valid", "xy")
# The operators that are tried in place of each operator.
_OPERATORS: dict[type, tuple[type, ...]] = {
    ast.Add: (ast.Sub, ast.Mult),
    ast.Sub: (ast.Add,),
    ast.Mult: (ast.Div, ast.Add),
    ast.Div: (ast.Mult, ast.FloorDiv),
    ast.FloorDiv: (ast.Div, ast.Mod),
    ast.Mod: (ast.FloorDiv,),
    ast.Pow: (ast.Mult,),
    ast.BitXor: (ast.Pow,),
    ast.MatMult: (ast.Mult,),
    ast.And: (ast.Or,),
    ast.Or: (ast.And,),
}
# The same for comparisons. For an inequality, the first replacement changes only the rule for ties.
_COMPARISONS: dict[type, tuple[type, ...]] = {
    ast.Lt: (ast.LtE, ast.Gt, ast.GtE),
    ast.LtE: (ast.Lt, ast.Gt, ast.GtE, ast.Eq),
    ast.Gt: (ast.GtE, ast.Lt, ast.LtE),
    ast.GtE: (ast.Gt, ast.Lt, ast.LtE, ast.Eq),
    ast.Eq: (ast.NotEq,),
    ast.NotEq: (ast.Eq,),
}
# Steps that may be missing from a value that is assigned or returned. `_TERM_STEPS` are used instead for
# the right side of an operator such as `+=`, and `_WHOLE_STEPS` for a variable that holds an int.
_STEPS = (
    *("np_.sqrt(A)", "np_.abs(A)", "A ** 2", "np_.clip(A, 0, 255)", "A * 255", "A / 255", "255 - A", "-A"),
    *("np_.round(A)", "A / np_.sum(A)", "A / np_.size(A)", "np_.transpose(A)", "A * 2", "A / 2"),
    *("A + 0.5", "A - 128", "A + 128", "255 * (A / 255) ** 2.2", "255 * np_.cbrt(A / 255)"),
)
_TERM_STEPS = ("A ** 2", "np_.abs(A)", "A * 2", "A / 2", "A / 16", "A - 127.5")
_WHOLE_STEPS = ("A + 1", "A - 1", "A // 2", "A * 2", "A ** 2")
# For each of these kinds, all of its edits are also tried together, whether or not they are alike.
WHOLESALE = (
    EditKind.ROUNDED,
    EditKind.NARROW_TYPE,
    EditKind.CLIPPED,
    EditKind.OWN_RANGE,
    EditKind.EDGE_TEST,
    EditKind.ELIF,
)


@dataclass(frozen=True, eq=False)
class Edit:
    """One edit: the `changes` to the tree that would fix a fault of the kind `fault` at `spot`.

    `pattern` is the text of the change, usually without its variable names. Edits with the same pattern are
    called alike.
    """

    fault: EditKind
    spot: Spot
    changes: Changes
    pattern: str = ""
    likely: bool = False  # if true, it is tried early, as when it uses a variable that the code never reads
    step: str = ""  # the words from `STEP_WORDS` for the step that it adds, if it adds one


def candidates(
    program: EditableCode, numbers: Collection[float], texts: Collection[str]
) -> list[frozenset[Edit]]:
    """Return the groups of edits to try on `program`, with the likeliest kinds first.

    Each edit forms a group by itself. Edits that are alike also form a group together, because a student
    often repeats a mistake in several places. `numbers` and `texts` are the constants that a right answer
    might contain.
    """
    editor = _Editor(program, numbers, texts)
    edits = sorted(editor.edits(), key=lambda edit: edit.fault.rank)
    alike = defaultdict(list)
    for edit in edits:
        alike[edit.fault, edit.pattern].append(edit)
        alike[edit.fault, f"{edit.pattern} on line {edit.spot.line}"].append(edit)
        if edit.fault in WHOLESALE:
            alike[edit.fault, ""].append(edit)
    groups = (
        [[edit] for edit in edits] + editor.exchanges() + [group for group in alike.values() if merged(group)]
    )
    groups.sort(key=lambda group: (group[0].fault.rank, len(group), len(group[0].changes)))
    return list(dict.fromkeys(map(frozenset, groups)))


def fault_of(edits: Collection[Edit]) -> EditKind:
    """The kind of fault for a group of edits. If their kinds differ, it is the likeliest of them."""
    return min((edit.fault for edit in edits), key=lambda fault: fault.rank)


def is_prompted(edits: Collection[Edit], said: str) -> bool:
    """Whether the edits only replace numbers, and the old and new numbers all occur in the text `said`.

    `said` holds the messages that were derived from the results. After "You divide by 256", for example, a
    change from 256 to another number in the message is worth trying first. The numbers 0, 1 and 2 are
    ignored.
    """
    numbers = set(map(float, re.findall(r"\d+(?:\.\d+)?", said))) - {0, 1, 2}
    nodes = (node for edit in edits for pair in edit.changes.items() for node in pair)
    return all(isinstance(node, ast.Constant) and node.value in numbers for node in nodes)


def tier_of(edits: Collection[Edit]) -> int:
    """The tier, from 0 to 3, in which a group of edits is tried. A `likely` edit puts the group in tier 0."""
    return min(0 if edit.likely else edit.fault.tier for edit in edits)


def merged(edits: Collection[Edit]) -> Changes | None:
    """The changes of all the edits in one mapping, or None if two of them replace a node differently."""
    changes: dict[ast.AST, Any] = {}
    for edit in edits:
        if any(changes.setdefault(old, new) is not new for old, new in edit.changes.items()):
            return None
    return changes


class _Editor:
    """Generates the edits for one program.

    `edits` visits every node. It finds the replacements for a node in the method named `_for_` plus the
    node's type, such as `_for_binop` for an `ast.BinOp`.
    """

    def __init__(self, program: EditableCode, numbers: Collection[float], texts: Collection[str]) -> None:
        self.program, self.numbers, self.texts = program, numbers, texts
        self.nodes = [node for tree in program.trees.values() for node in _working_parts(tree)]
        # The names of loop variables.
        self.counters = {n for node in self.nodes if isinstance(node, ast.For) for n in _names(node.target)}
        # For each statement that indexes an array in a loop, a version with a bounds check.
        self.guards = {node: guard for node in self.nodes if (guard := self._guarded(node))}
        names = [node for node in self.nodes if isinstance(node, ast.Name)]
        self.parameters = {node.arg for node in self.nodes if isinstance(node, ast.arg)}
        read = {node.id for node in names if isinstance(node.ctx, ast.Load)}
        # Parameters and variables that are never read.
        self.unread = (self.parameters | {node.id for node in names}) - read - {"_"}

    def exchanges(self) -> list[list[Edit]]:
        """Pairs of edits that swap two numbers in similar positions, such as two weights of a kernel."""
        weights = [
            node
            for node in self.nodes
            if isinstance(node, ast.Constant)
            and is_number(node)
            and not self._within(node, "slice", "iter", "test")
        ]
        alike = defaultdict(list)
        for node in weights:
            parent: Any = self.program.parents[node]
            place = next((name for name, value in ast.iter_fields(parent) if value is node), "")
            alike[type(parent), type(getattr(parent, "op", None)), place].append(node)
        return [
            [
                replace(self._edit(EditKind.SWAPPED, x, {x: altered(y)}), likely=op in (ast.Mult, ast.Div))
                for x, y in ((a, b), (b, a))
            ]
            for (_, op, _), nodes in alike.items()
            for a, b in combinations(nodes if len(nodes) < 10 else (), 2)
            if a.value != b.value
        ]

    def edits(self) -> Iterator[Edit]:
        """Yield every single edit of the program."""
        for node in self.nodes:
            swaps = getattr(self, f"_for_{type(node).__name__.lower()}", lambda _: ())(node)
            for fault, new in (*swaps, *self._by_place(node)):
                yield self._edit(fault, node, {node: new})
            yield from self._missing_steps(node)
            if isinstance(node, ast.For | ast.While | ast.If | ast.FunctionDef):
                yield from self._rearranged(node)
            if isinstance(node, ast.For | ast.If):
                yield from self._borders(node)
            if node in self.guards:
                yield Edit(EditKind.EDGE_UNTESTED, self.program.spots[node], {node: self.guards[node]})

    def _edit(self, fault: EditKind, node: Any, changes: Changes, pattern: str = "") -> Edit:
        """Build the `Edit` for `changes` at `node`, with its pattern and the place to mark."""
        if not pattern:
            old, new = next(iter(changes.items()))
            pattern = " to ".join(ast.unparse(ast.fix_missing_locations(n)) for n in (old, *_listed(new)))
            # Leave the names out of the pattern, because the same mistake is often made for rows and for
            # columns.
            if not isinstance(new, ast.Name):
                pattern = re.sub(r"(?<![.\w])[A-Za-z_]\w*(\.shape\[\d\])?(?![(\w])", "_", pattern)
        brought = {name for new in changes.values() for part in _listed(new) for name in _names(part)}
        likely = isinstance(node, ast.expr) and bool(brought & self.unread - _names(node))
        if fault is EditKind.WRONG_VARIABLE and isinstance(getattr(node, "value", node), ast.Name):
            # It is a common mistake to read the input array instead of its working copy, or the reverse.
            held = self._variables(node)
            involved = brought | {getattr(node, "value", node).id}
            shapes = {np.shape(held[name]) for name in involved if isinstance(held.get(name), np.ndarray)}
            likely |= len(shapes) == 1 and bool(involved & self.parameters)
        if fault is EditKind.ROWS_AND_COLUMNS and isinstance(node, ast.Constant):
            node = self.program.parents[node]
        while fault in (EditKind.LOOP_RANGE, EditKind.OPTION) and not isinstance(node, ast.Call):
            if isinstance(self.program.parents[node], ast.stmt):
                break
            node = self.program.parents[node]
        step = _step(*next(iter(changes.items()))) if fault is EditKind.MISSING_STEP else ""
        return Edit(fault, self.program.spots[node], changes, pattern, likely, step)

    def _within(self, node: ast.AST, *fields: str) -> bool:
        """Whether `node` is inside one of these `fields` of an enclosing node.

        "slice" means an index, "test" a condition, and "iter" what a loop runs over, if that is a range.
        """
        while parent := self.program.parents.get(node):
            if any(getattr(parent, field, None) is node for field in fields):
                return getattr(parent, "iter", None) is not node or "range" in ast.unparse(node)
            node = parent
        return False

    def _is_index(self, node: ast.AST) -> bool:
        return getattr(self.program.parents[node], "slice", None) is node

    def _variables(self, node: ast.AST) -> dict[str, Any]:
        """The variables of the functions that enclose `node`, with the values that `survey` recorded."""
        found: dict[str, Any] = {}
        while parent := self.program.parents.get(node):
            if isinstance(node := parent, ast.FunctionDef):
                found = self.program.variables.get(node.name, {}) | found
        return found

    def _by_place(self, node: Any) -> Swaps:
        """Replacements that depend on where an expression is, such as adding 1 to any argument of `range`."""
        parent: Any = self.program.parents.get(node)
        if not isinstance(node, ast.expr) or isinstance(
            node, ast.Constant | ast.Tuple | ast.Slice | ast.Starred
        ):
            return
        if called(parent) in ("range", "arange") and node in parent.args:
            yield from ((EditKind.LOOP_RANGE, filled(text, node)) for text in ("A + 1", "A - 1"))
            if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Sub):
                yield EditKind.EDGE_UNTESTED, filled("max(A, 0)", node)
        elif isinstance(parent, ast.Slice):
            yield from ((EditKind.OFF_BY_ONE, filled(text, node)) for text in ("A + 1", "A - 1"))
        elif isinstance(parent, ast.Assign | ast.Return) and node is parent.value and not _is_shape(node):
            if isinstance(node, ast.Name | ast.Subscript):
                yield EditKind.IN_PLACE, filled("np_.copy(A)", node)
        elif isinstance(parent, ast.BinOp) and not self._within(node, "slice", "iter", "test"):
            if isinstance(parent.op, ast.Pow):
                yield EditKind.MISSING_STEP, filled("A / 255" if node is parent.left else "1 / A", node)
            elif isinstance(node, ast.Name):
                steps = ("A ** 2", "2 * A") if isinstance(parent.op, ast.Div) else ("A ** 2", "A + 0.5")
                yield from ((EditKind.MISSING_STEP, filled(text, node)) for text in steps)
            if isinstance(parent.op, ast.Add | ast.Sub):  # a term of a sum may lack a factor
                yield from ((EditKind.MISSING_STEP, filled(text, node)) for text in ("A * 2", "A / 2"))
        elif called(parent) in ("mean", "sum") and node is subject(parent):
            yield from ((EditKind.MISSING_STEP, filled(text, node)) for text in ("A ** 2", "np_.abs(A)"))
        if (
            isinstance(getattr(parent, "op", None), ast.Div)
            and isinstance(parent, ast.BinOp)
            and called(parent.left) == "sum"
            and subject(parent.left)
            and node is parent.right
        ):
            yield EditKind.CONSTANT, filled("np_.size(A)", subject(parent.left))
        if isinstance(parent, ast.Tuple) and self._within(parent, "slice"):
            if isinstance(node, ast.Name):  # an index into a padded array may be off by one
                yield from ((EditKind.OFF_BY_ONE, filled(text, node)) for text in ("A + 1", "A - 1"))
            for name in self._scalars(node, int):  # the index may lack an offset
                yield EditKind.MISSING_STEP, filled(f"A + {name}", node)
        elif isinstance(parent, ast.BinOp) and node is parent.right and isinstance(parent.op, ast.Add):
            for name in self._scalars(node, int):  # the term may lack a direction, which is 1 or -1
                if abs(self._variables(node)[name]) == 1:
                    yield EditKind.MISSING_STEP, filled(f"A * {name}", node)

    def _missing_steps(self, statement: Any) -> Iterator[Edit]:
        """Edits that apply one more step, such as a square root, to the value that is stored or returned.

        They replace the statement and not the value, so they can be combined with an edit of the value.
        """
        value = getattr(statement, "value", None)
        if not isinstance(statement, ast.Assign | ast.AugAssign | ast.Return) or _is_shape(value):
            return
        if value is None or isinstance(value, ast.Constant | ast.Tuple):
            return
        steps, spot = (
            [*(_TERM_STEPS if isinstance(statement, ast.AugAssign) else _STEPS)],
            self.program.spots[value],
        )
        if (
            isinstance(statement, ast.Assign)
            and type(self._variables(value).get(ast.unparse(statement.targets[0]))) is int
        ):
            steps = [*_WHOLE_STEPS]
        helpers = (tree for tree in self.program.trees.values() if tree.name != spot.function)
        steps += [f"A * {name}" for name in sorted(self.unread & self.parameters)]
        steps += [f"{helper.name}(A)" for helper in helpers if len(helper.args.args) == 1]
        if isinstance(statement, ast.Return) and any(
            called(node) in ("pad", "tile", "zeros") for node in self.nodes
        ):
            image = next(iter(self.program.trees.values())).args.args[0].arg
            steps += [f"cropped_(A, {image}, {share})" for share in ("0, 0", "0, 0.5", "0.5, 0.5")]
        # Other steps also turn a list into an array, as a side effect, so try the plain conversion first.
        if isinstance(value, ast.List | ast.ListComp):
            steps.insert(0, "np_.array(A)")
        # `filled` copies the node that it is given, and other edits would not apply to a copy of `value`.
        # Wrapping it as `value if True else 0` keeps the original node in the tree.
        itself = ast.IfExp(ast.Constant(True), value, ast.Constant(0))
        for step in steps:
            edit = self._edit(EditKind.MISSING_STEP, value, {value: filled(step, value)})
            yield replace(edit, changes={statement: altered(statement, value=filled(step, itself))})

    def _scalars(self, node: ast.AST, kind: Any = int | float | np.number) -> list[str]:
        """The variables visible at `node` that hold a number of this `kind`, except loop variables."""
        held = self._variables(node).items()
        return [
            n for n, v in held if isinstance(v, kind) and not isinstance(v, bool) and n not in self.counters
        ]

    def _for_constant(self, node: Any) -> Swaps:
        value, parent = node.value, self.program.parents[node]
        if isinstance(value, bool):
            yield EditKind.CONSTANT, ast.Constant(not value)
        elif value in (*_OPTIONS, *_WRONG_OPTIONS) and isinstance(parent, ast.Call | ast.keyword):
            yield from ((EditKind.OPTION, ast.Constant(other)) for other in _OPTIONS if other != value)
        elif isinstance(value, str):
            yield from ((EditKind.CONSTANT, ast.Constant(t)) for t in self.texts if len(t) == len(value))
        if not is_number(node) or isinstance(value, bool):
            return
        if isinstance(parent, ast.Subscript) and _is_shape(parent) and value in (0, 1):
            yield EditKind.ROWS_AND_COLUMNS, ast.Constant(1 - value)
            return
        fault = EditKind.AXIS if getattr(parent, "arg", "") == "axis" else EditKind.CONSTANT
        if self._within(node, "slice", "iter") and isinstance(value, int):
            fault = EditKind.OFF_BY_ONE if self._within(node, "slice") else EditKind.LOOP_RANGE
        others = [value + 1, value - 1] if float(value).is_integer() or abs(value) > 2 else [1 / value, 1]
        if fault is EditKind.CONSTANT and not (self._within(node, "test") and value in (0, 1)):
            # A size made far larger could keep a library busy for seconds.
            near = (n for n in self.numbers if n != value and n < 10 * max(abs(value), 1))
            nearest = sorted(near, key=lambda n: abs(np.log((abs(value) or 1) / n)))
            others += (
                [*nearest[:4], 0] * bool(value) + [255] * (value in (0, 1) or value > 99) + [1] * (value > 99)
            )
        yield from ((fault, ast.Constant(other)) for other in dict.fromkeys(others) if other != value)
        for name in self._scalars(node):
            if name in self.unread & self.parameters:
                yield EditKind.IGNORES_ARGUMENT, ast.Name(name, ast.Load())
            elif not (isinstance(parent, ast.BinOp) and self._within(node, "slice", "iter", "test")):
                yield EditKind.FIXED_VALUE, ast.Name(name, ast.Load())
        if type(value) is int and value > 0 and self._may_be_a_size(node):
            for name, held in self._variables(node).items():
                if name in self.parameters and getattr(held, "ndim", 0) == 2:
                    sides = (f"{name}.shape[{n}]{half}" for n in (0, 1) for half in ("", " // 2"))
                    yield from ((EditKind.FIXED_VALUE, filled(side)) for side in sides)

    def _may_be_a_size(self, node: Any) -> bool:
        """Whether a constant may be an array's size: it follows `%`, is assigned, or is in a range or pad."""
        parent: Any = self.program.parents[node]
        if isinstance(parent, ast.BinOp):
            return node is parent.right and isinstance(parent.op, ast.Mod)
        parent = self.program.parents[parent] if isinstance(parent, ast.Tuple) else parent
        return isinstance(parent, ast.Assign) or called(parent) in ("range", "pad")

    def _mirrored(self, node: Any) -> Swaps:
        """Replacements that mirror an array from left to right when a boolean variable's test holds.

        A serpentine scan needs this for its kernel.
        """
        switches = {name for name, value in self._variables(node).items() if isinstance(value, bool)}
        tests = (
            n.test for n in self.nodes if isinstance(n, ast.If | ast.IfExp) and _names(n.test) & switches
        )
        for test in dict.fromkeys(map(ast.unparse, tests)):
            yield EditKind.MISSING_STEP, filled(f"A[:, ::-1] if {test} else A", node)

    def _for_name(self, node: Any) -> Swaps:
        def sort(name: str, value: Any) -> tuple[Any, ...] | None:
            """The category of a variable. A name is replaced only by others of the same category."""
            if isinstance(value, np.ndarray):
                return "array", value.ndim
            if isinstance(value, int | np.integer) and self._within(node, "slice", "iter", "test"):
                return "index", name in self.counters
            if isinstance(value, int | float | np.number):
                return "number", name in self.counters
            return (type(value),) if isinstance(value, list | tuple) else None

        variables = self._variables(node)
        if (
            node.id in self.parameters
            and type(variables.get(node.id)) is int
            and isinstance(getattr(self.program.parents[node], "op", None), ast.Mult)
        ):
            yield from ((EditKind.WRONG_VARIABLE, ast.Constant(n)) for n in (2, 4))
        own = sort(node.id, variables.get(node.id, self.program.scope.get(node.id)))
        if own == ("array", 2) and node.id in self.parameters and isinstance(node.ctx, ast.Load):
            yield from self._mirrored(node) if self._in_loop(node) else ()
        if own and isinstance(node.ctx, ast.Load) and not _is_shape(self.program.parents[node], whole=True):
            for name, value in variables.items():
                if name != node.id and sort(name, value) == own:
                    ignored = name in self.unread & self.parameters
                    yield (
                        EditKind.IGNORES_ARGUMENT if ignored else EditKind.WRONG_VARIABLE,
                        ast.Name(name, ast.Load()),
                    )

    def _for_binop(self, node: Any) -> Swaps:
        left, right, indexing = node.left, node.right, self._within(node, "slice", "iter")
        for new in _OPERATORS.get(type(node.op), ()):
            fault = EditKind.SIGN if {new, type(node.op)} == {ast.Add, ast.Sub} else EditKind.OPERATOR
            if not (indexing and new in (ast.Mult, ast.Div)):
                cut = isinstance(node.op, ast.FloorDiv) and new is ast.Div
                yield EditKind.ROUNDED if cut else fault, altered(node, op=new())
        if isinstance(node.op, ast.Mult) and isinstance(right, ast.Constant | ast.Name) and not indexing:
            yield EditKind.OPERATOR, filled("A ** (1.0 * B)", left, right)
        if isinstance(node.op, ast.Div) and not indexing:
            yield EditKind.MISSING_STEP, filled("A / np_.sum(A)", left)
        if isinstance(node.op, ast.FloorDiv):
            yield from (
                (EditKind.ROUNDING, filled(t, left, right)) for t in ("-(-A // B)", "np_.round(A / B)")
            )
        if isinstance(node.op, ast.Sub | ast.Div | ast.Mod | ast.MatMult) and not indexing:
            fault = EditKind.SIGN if isinstance(node.op, ast.Sub) else EditKind.SWAPPED
            yield fault, altered(node, left=right, right=left)
        if not indexing:  # in an index or a range, an edit of the constant covers this case
            for kept, dropped in ((left, right), (right, left)):
                measures = any(called(part) in _EXTREMES and len(part.args) < 2 for part in ast.walk(dropped))  # type: ignore[attr-defined]
                scaled = measures and isinstance(node.op, ast.Div) and dropped is right
                if not is_number(kept) or is_number(dropped):
                    yield EditKind.OWN_RANGE if scaled else EditKind.EXTRA_STEP, kept
        yield from ((EditKind.PRECEDENCE, other) for other in regroupings(node))

    def _for_unaryop(self, node: Any) -> Swaps:
        yield EditKind.SIGN if isinstance(node.op, ast.USub) else EditKind.REVERSED_TEST, node.operand

    def _for_boolop(self, node: Any) -> Swaps:
        yield EditKind.OPERATOR, altered(node, op=_OPERATORS[type(node.op)][0]())
        for n in range(len(node.values)):
            rest = node.values[:n] + node.values[n + 1 :]
            yield EditKind.REVERSED_TEST, altered(node, values=rest) if rest[1:] else rest[0]

    def _for_compare(self, node: Any) -> Swaps:
        for n, op in enumerate(node.ops):
            for k, new in enumerate(_COMPARISONS.get(type(op), ())):
                tie = k == 0 and not isinstance(op, ast.Eq | ast.NotEq)
                ops = [*node.ops[:n], new(), *node.ops[n + 1 :]]
                yield EditKind.COMPARISON if tie else EditKind.REVERSED_TEST, altered(node, ops=ops)

    def _for_tuple(self, node: Any) -> Swaps:
        for a, b in combinations(range(len(node.elts) * (len(node.elts) < 7)), 2):
            parts = list(node.elts)
            parts[a], parts[b] = parts[b], parts[a]
            if ast.dump(parts[a]) != ast.dump(parts[b]):
                parent = self.program.parents[node]
                axes = isinstance(parent, ast.Subscript) or _is_shape(getattr(parent, "value", None))
                yield EditKind.ROWS_AND_COLUMNS if axes else EditKind.SWAPPED, altered(node, elts=parts)
        counters = [n for n in ast.walk(node) if isinstance(n, ast.Name) and n.id in self.counters]
        if len(counters) == 2 and self._within(node, "slice") and not set(counters) & set(node.elts):
            other = {counters[0].id: counters[1].id, counters[1].id: counters[0].id}
            text = re.sub(
                r"\w+", lambda word: other.get(word[0], word[0]), ", ".join(map(ast.unparse, node.elts))
            )
            yield EditKind.ROWS_AND_COLUMNS, filled(f"_[{text}]").slice
        if len(node.elts) == 2 and self._is_index(node):
            for down, across in pairwise(self._scalars(node, int)):  # both indices may lack an offset
                yield EditKind.MISSING_STEP, filled(f"A + {down}, B + {across}", *node.elts)
        fractions = [n for n in self.numbers if n % 0.5 and n < 1]
        if fractions and node.elts and all(isinstance(getattr(e, "value", 0), float) for e in node.elts):
            for chosen in zip(*(fractions[n:] for n in range(len(node.elts))), strict=False):
                yield EditKind.CONSTANT, altered(node, elts=[ast.Constant(n) for n in chosen])

    _for_list = _for_tuple

    def _for_slice(self, node: Any) -> Swaps:
        """Replace `i : i + n` with `i * n : (i + 1) * n`, since a block starts at a multiple of its size."""
        start, stop = node.lower, node.upper
        if isinstance(start, ast.Name) and isinstance(stop, ast.BinOp) and isinstance(stop.right, ast.Name):
            lower, upper = (filled(text, start, stop.right) for text in ("A * B", "(A + 1) * B"))
            yield EditKind.MISSING_STEP, altered(node, lower=lower, upper=upper)

    def _for_attribute(self, node: Any) -> Swaps:
        if node.attr == "T":
            yield EditKind.ROWS_AND_COLUMNS, node.value
        elif node.attr == "size":
            yield EditKind.WRONG_FUNCTION, filled("len(A)", node.value)

    def _for_subscript(self, node: Any) -> Swaps:
        if isinstance(node.ctx, ast.Load) and _is_shape(node):
            yield EditKind.WRONG_VARIABLE, filled("A.size", node.value.value)
        elif isinstance(node.ctx, ast.Load) and "::-1" in ast.unparse(node.slice):
            yield EditKind.EXTRA_STEP, node.value
            yield from (
                (EditKind.AXIS, filled(t, node.value)) for t in ("A[::-1]", "A[:, ::-1]", "A[::-1, ::-1]")
            )
        elif isinstance(node.ctx, ast.Load) and self._in_loop(node) and ":" not in ast.unparse(node.slice):
            for name in self._scalars(node, float | np.floating):
                yield EditKind.WRONG_VARIABLE, ast.Name(name, ast.Load())

    def _for_call(self, node: Any) -> Swaps:
        name, inner = called(node), subject(node)
        for n, option in enumerate(node.keywords):
            rest = node.keywords[:n] + node.keywords[n + 1 :]
            if option.arg != "dtype":
                yield EditKind.AXIS if option.arg == "axis" else EditKind.OPTION, altered(node, keywords=rest)
        yield from self._types(node)
        if isinstance(self.program.parents[node], ast.Assign | ast.Compare | ast.BinOp):
            yield from ((EditKind.IGNORES_ARGUMENT, filled(n)) for n in sorted(self.unread & self.parameters))
        if name == "roll" and len(node.args) == 2 and not node.keywords:
            for axis in ("(0, 1)", "0", "1"):
                yield EditKind.FLAT_ROLL, altered(node, keywords=[ast.keyword("axis", filled(axis))])
        if name in ("sum", "stack", "flip", "repeat", "concatenate") and not node.keywords:
            for axis in ("(0, 1)", "0", "1", "-1"):
                yield EditKind.AXIS, altered(node, keywords=[ast.keyword("axis", filled(axis))])
        if name in ("uniform", "normal", "integers", "randint", "random") and len(node.args) in (0, 2):
            for image in (n for n, v in self._variables(node).items() if n in self.parameters and np.ndim(v)):
                yield EditKind.OPTION, altered(node, keywords=[ast.keyword("size", filled(f"{image}.shape"))])
        if name == "range" and len(node.args) == 1:  # a loop over a padded array starts at 1
            yield EditKind.LOOP_RANGE, filled("range(1, A + 1)", node.args[0])
        if name == "range" and len(node.args) == 2:
            yield EditKind.LOOP_RANGE, filled("range(A, B, -1)", *node.args)
        if name in ("copy", "array", "asarray") and not node.keywords:  # a copy of uint8 is still uint8
            yield EditKind.NARROW_TYPE, filled("1.0 * A", node)
        if name == "exp" and inner is not None:
            yield EditKind.SIGN, with_subject(node, filled("-A", inner))
        if name == "asarray":
            yield EditKind.IN_PLACE, altered(node, func=filled("np_.array"))
        if name == "pad" and len(node.args) == 3:
            yield EditKind.OPTION, altered(node, args=node.args[:2])
        if len(node.args) > 1 and name not in ("range", *_LIMITS):
            for a, b in combinations(range(min(len(node.args), 3)), 2):
                parts = list(node.args)
                parts[a], parts[b] = parts[b], parts[a]
                yield EditKind.SWAPPED, altered(node, args=parts)
        if inner is None or name == "range":
            return
        if name in _ROUNDINGS:
            yield EditKind.ROUNDED, inner
            for rule in ("round", "floor", "ceil"):
                fault = EditKind.MISSING_STEP if rule == name else EditKind.ROUNDING
                yield fault, filled(f"np_.{rule}(A).astype(int)", inner)
        elif name in _LIMITS and sum(not is_number(a) for a in {inner, *node.args}) < len(
            {inner, *node.args}
        ):
            yield EditKind.CLIPPED, next((a for a in (inner, *node.args) if not is_number(a)), inner)
        elif name in _EXTREMES and len({inner, *node.args}) == 1:
            yield EditKind.OWN_RANGE, ast.Constant(0 if "min" in name else 255)
            yield EditKind.WRONG_FUNCTION, filled("np_.size(A)", inner)
        elif name == "len":
            yield from (
                (EditKind.WRONG_FUNCTION, filled("np_.size(A)", inner)),
                (EditKind.ROWS_AND_COLUMNS, filled("np_.shape(A)[1]", inner)),
            )
        elif not name.startswith(("zeros", "ones", "empty", "float", "astype", "copy", "enumerate", "nd")):
            yield EditKind.EXTRA_STEP, inner
        table = name == "array" and not _names(inner)
        for other in dict.fromkeys(o for family in _FAMILIES if name in family for o in family if not table):
            if isinstance(node.func, ast.Name):  # the built-in `sum` differs from `np.sum`
                yield EditKind.WRONG_FUNCTION, altered(node, func=filled(f"np_.{other}"))
            elif other != name:
                yield EditKind.WRONG_FUNCTION, altered(node, func=altered(node.func, attr=other))
        if isinstance(inner, ast.BinOp):  # the call's parenthesis may be closed too late
            yield EditKind.PRECEDENCE, altered(inner, left=with_subject(node, inner.left))
            yield EditKind.PRECEDENCE, altered(inner, right=with_subject(node, inner.right))
        elif (innermost := subject(inner)) is not None:
            yield EditKind.STEP_ORDER, with_subject(inner, with_subject(node, innermost))

    def _types(self, node: Any) -> Swaps:
        """Replacements that make a call give floats instead of a narrow type, or round before converting."""
        name, floats = called(node), ast.keyword("dtype", filled("float"))
        rest = [option for option in node.keywords if option.arg != "dtype"]
        named = [option.value for option in node.keywords if option.arg == "dtype"]
        if name == "astype" and node.args and _NARROW.search(ast.unparse(node.args[0])):
            yield EditKind.NARROW_TYPE, altered(node, args=[floats.value])
            yield EditKind.ROUNDING, with_subject(node, filled("np_.round(A)", subject(node)))
        elif name != "int" and _NARROW.fullmatch(name) and node.args:
            yield EditKind.NARROW_TYPE, filled("1.0 * A", node.args[0])
        elif any(_NARROW.search(ast.unparse(value)) for value in named) or (not named and "_like" in name):
            yield EditKind.NARROW_TYPE, altered(node, keywords=[*rest, floats])
        elif len(node.args) == 2 and _NARROW.fullmatch(ast.unparse(node.args[1]).strip("'").split(".")[-1]):
            yield EditKind.NARROW_TYPE, altered(node, args=[node.args[0], floats.value])

    def _for_assign(self, node: Any) -> Swaps:
        target = node.targets[0]
        if isinstance(target, ast.Name | ast.Subscript) and self._in_loop(node):
            yield EditKind.OVERWRITTEN, ast.AugAssign(target, ast.Add(), node.value)
        if isinstance(target, ast.Subscript) or _names(target) & _names(node.value):
            masked = isinstance(getattr(target, "slice", None), ast.Compare) and is_number(node.value)
            yield EditKind.CLIPPED if masked else EditKind.EXTRA_STEP, ast.Pass()

    def _for_augassign(self, node: Any) -> Swaps:
        for new in _OPERATORS.get(type(node.op), ()):
            yield EditKind.SIGN if new in (ast.Add, ast.Sub) else EditKind.OPERATOR, altered(node, op=new())
        yield EditKind.OPERATOR, ast.Assign([node.target], node.value)
        yield EditKind.EXTRA_STEP, ast.Pass()

    def _for_expr(self, node: Any) -> Swaps:
        value = node.value
        if node is getattr(self.program.parents[node], "body", [None])[-1]:
            shown = value.args[-1] if called(value) == "print" and value.args else value
            yield EditKind.RESULT_DISCARDED, ast.Return(shown)
        first = value
        while isinstance(first, ast.Call | ast.BinOp | ast.Compare) and called(value) != "print":
            first = subject(first) if isinstance(first, ast.Call) else first.left
        if first is not value and isinstance(first, ast.Name | ast.Subscript):
            value = value.comparators[0] if isinstance(value, ast.Compare) else value
            yield EditKind.RESULT_DISCARDED, ast.Assign([altered(first, ctx=ast.Store())], value)

    def _for_break(self, node: Any) -> Swaps:
        yield EditKind.BREAK, ast.Continue()

    def _for_if(self, node: Any) -> Swaps:
        chain = [node]
        while len(chain[-1].orelse) == 1 and isinstance(chain[-1].orelse[0], ast.If):
            chain.append(chain[-1].orelse[0])
        if not chain[-1].orelse:
            limits = all(isinstance(s, ast.Assign) and is_number(s.value) for c in chain for s in c.body)
            yield EditKind.CLIPPED if limits else EditKind.EXTRA_STEP, ast.Pass()

    def _in_loop(self, node: Any) -> bool:
        while (node := self.program.parents.get(node)) and not isinstance(node, ast.For | ast.While):
            pass
        return node is not None

    def _rearranged(self, block: Any) -> Iterator[Edit]:
        """Edits of the structure of `block`, such as moving or swapping statements or adding a `return`."""
        body, moved = (
            [s for s in block.body if not isinstance(s, ast.FunctionDef) and s in self.nodes],
            altered,
        )
        for first, second in pairwise(body):
            if not isinstance(second, ast.Return) and _names(first) & _names(second):
                yield self._edit(EditKind.STEP_ORDER, first, {first: moved(second), second: moved(first)}, "")
            if isinstance(first, ast.For | ast.While | ast.If) and not isinstance(second, ast.Return):
                inside = altered(first, body=[*first.body, moved(second)])
                yield self._edit(EditKind.INDENTATION, second, {first: inside, second: ast.Pass()})
        for n, statement in enumerate(body):
            loop: Any = next((s for s in body[n + 1 :] if isinstance(s, ast.For)), None)
            # Repeat the assignment inside a later loop, for a sum that is never reset to 0.
            while isinstance(statement, ast.Assign) and loop:
                inside = altered(loop, body=[moved(statement), *loop.body])
                yield self._edit(EditKind.INDENTATION, statement, {loop: inside})
                loop = is_number(statement.value) and next(
                    (s for s in loop.body if isinstance(s, ast.For)), None
                )
        if isinstance(block, ast.FunctionDef):
            if not any(isinstance(node, ast.Return) for node in ast.walk(block)):
                for name in self.program.variables.get(block.name, ()):
                    ending = altered(block, body=[*block.body, ast.Return(ast.Name(name, ast.Load()))])
                    yield self._edit(EditKind.NO_RETURN, block.body[-1], {block: ending})
            return
        outer = block
        while body and isinstance(outer, ast.For | ast.While | ast.If):
            first, last = body[0], body[-1]
            fault = EditKind.EARLY_RETURN if isinstance(last, ast.Return) else EditKind.INDENTATION
            yield self._edit(fault, last, {last: ast.Pass(), outer: [moved(outer), moved(last)]})
            if isinstance(first, ast.Assign) and not isinstance(block, ast.If):
                yield self._edit(
                    EditKind.INDENTATION, first, {first: ast.Pass(), outer: [moved(first), moved(outer)]}
                )
            outer = self.program.parents[outer]
        if isinstance(block, ast.If) and len(block.orelse) == 1 and isinstance(block.orelse[0], ast.If):
            apart = [altered(block, orelse=[]), *block.orelse]
            yield self._edit(EditKind.ELIF, block.orelse[0].test, {block: apart})
        if isinstance(block, ast.If) and not block.orelse and not self._in_loop(block):
            yield self._edit(EditKind.INDENTATION, block.test, {block: ast.While(block.test, block.body, [])})
        if isinstance(block, ast.For) and len(body) == 1 and isinstance(inner := body[0], ast.For):
            exchanged = altered(inner, body=[altered(block, body=inner.body)])
            yield self._edit(EditKind.STEP_ORDER, block, {block: exchanged})
        if isinstance(block, ast.For) and not self._in_loop(block):
            yield from self._snapshots(block)

    def _snapshots(self, loop: ast.For) -> Iterator[Edit]:
        """Edits that make `loop` read from a copy of an array, taken before the loop overwrites it."""
        uses: list[Any] = [n for n in ast.walk(loop) if isinstance(getattr(n, "value", None), ast.Name)]
        uses = [n for n in uses if isinstance(n, ast.Subscript)]
        for name in dict.fromkeys(n.value.id for n in uses if isinstance(n.ctx, ast.Store)):
            reads = [n for n in uses if n.value.id == name and isinstance(n.ctx, ast.Load)]
            before = ast.Assign([ast.Name("before_", ast.Store())], filled(f"np_.copy({name})"))
            changes = {loop: [before, altered(loop)]} | {n.value: filled("before_") for n in reads}
            stores = [self.program.parents[n] for n in uses if n.value.id == name and n not in reads]
            # A loop that adds to the array, as error diffusion does, is meant to read what it has written.
            adds = (
                isinstance(s, ast.AugAssign) or ast.unparse(s).count(ast.unparse(s).split(" = ")[0]) > 1
                for s in stores
            )
            if reads and not any(adds):
                yield self._edit(EditKind.IN_PLACE, reads[0], changes)

    def _borders(self, node: Any) -> Iterator[Edit]:
        """Edits that replace the student's handling of the edges with a bounds check on each statement.

        For an `if`, the test is disabled. For a `for`, the range is extended to the whole axis, both with and
        without the bounds checks.
        """
        inside = self.program.parents[node] if isinstance(node.body[-1], ast.Continue) else node
        guards = {part: self.guards[part] for part in ast.walk(inside) if part in self.guards}
        if isinstance(node, ast.If):
            indexes = all(_is_shape(n) for n in ast.walk(node.test) if isinstance(n, ast.Subscript))
            held = (self._variables(node).get(name) for name in _names(node.test))
            if guards and indexes and not any(isinstance(value, float | bool) for value in held):
                always = {node.test: ast.Constant(inside is node)}
                yield self._edit(EditKind.EDGE_TEST, node.test, always | guards, "always")
        elif called(node.iter) == "range" and len(node.iter.args) < 3:
            stop = node.iter.args[-1]
            while isinstance(stop, ast.BinOp) and isinstance(stop.op, ast.Sub):
                stop = stop.left
            if [stop] != node.iter.args:
                whole = {node.iter: altered(node.iter, args=[stop])}
                yield self._edit(EditKind.LOOP_RANGE, node.iter, whole, "whole")
                yield self._edit(EditKind.LOOP_RANGE, node.iter, whole | guards, "whole and guarded")

    def _guarded(self, node: Any) -> ast.If | None:
        """Wrap an assignment in an `if` that checks its indices. None if it has none or is in no loop."""
        if not isinstance(node, ast.Assign | ast.AugAssign) or not self._in_loop(node):
            return None
        tests: list[str] = []
        for part in ast.walk(node):
            if isinstance(part, ast.Subscript) and _names(part.slice) and ":" not in ast.unparse(part.slice):
                index = ", ".join(map(ast.unparse, getattr(part.slice, "elts", [part.slice])))
                tests.insert(0, f"inside_({ast.unparse(part.value)}, {index})")
        return ast.If(filled(" and ".join(dict.fromkeys(tests))), [altered(node)], []) if tests else None


def _step(old: ast.AST, new: Any) -> str:
    """The words for the step that turns the expression `old` into `new`, or "" if there are none."""
    if isinstance(old, ast.Slice | ast.Tuple):
        return "a factor" if isinstance(old, ast.Slice) else "an offset"
    before, after = ast.unparse(old), ast.unparse(new)
    template = re.sub(rf"(?<![\w.]){re.escape(before)}(?!\w)", "A", after)
    template = re.sub(r"^\(A\)", "A", template)
    return next(
        (words for pattern, words in STEP_WORDS if "A" in template and re.search(pattern, template)), ""
    )


def _working_parts(node: ast.AST) -> Iterator[ast.AST]:
    """The nodes to edit: all except docstrings, f-strings, `assert`, `raise` and the arguments of `print`."""
    docstring = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    if not docstring and not isinstance(node, ast.Assert | ast.Raise | ast.JoinedStr):
        yield node
        for child in ast.iter_child_nodes(node) if called(node) != "print" else ():
            if child._fields or isinstance(child, ast.stmt):
                yield from _working_parts(child)


def _names(node: ast.AST) -> set[str]:
    return {part.id for part in ast.walk(node) if isinstance(part, ast.Name)}


def _is_shape(node: Any, whole: bool = False) -> bool:
    """Whether `node` is `x.shape` or an entry such as `x.shape[0]`. With `whole`, an entry does not count."""
    node = node.value if isinstance(node, ast.Subscript) and not whole else node
    return isinstance(node, ast.Attribute) and node.attr == "shape"


def _listed(new: Any) -> list[Any]:
    return new if isinstance(new, list) else [new]
