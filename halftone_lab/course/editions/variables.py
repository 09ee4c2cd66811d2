"""Making the code of sections from several lessons work in one notebook.

Each lesson has a setup cell that defines names such as `lesson` and `photo`, and two lessons may give one
name different values. So the notebook gets one setup cell with just the statements that its sections need,
and a name that two lessons would share gets a lesson's number, as in `photo_04`. A student can then run the
cells again in any order.
"""

import ast
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from nbformat import NotebookNode

from halftone_lab.notebook.statements import Statement, local_names, split

_ALWAYS = ("import numpy as np", "import halftone_lab as hl")  # an instructor's own cells can count on these
_LIBRARIES = {"hl", "np", "plt"}
_FUNCTIONS = (ast.FunctionDef, ast.Lambda)


@dataclass
class Scope:
    """The cells of a notebook that share one lesson's variables, and that lesson's setup code."""

    key: str  # a lesson's number, or a lab's name
    setup: str
    sections: list[list[NotebookNode]] = field(
        default_factory=list
    )  # the cells of each, which may be changed


def statements_in(cells: Sequence[NotebookNode]) -> Iterator[Statement]:
    """The statements of the code cells. A cell with a syntax error is skipped, and fails when it is run."""
    for cell in cells:
        try:
            yield from split(cell.source, 0) if cell.cell_type == "code" else ()
        except SyntaxError:
            continue


def inputs_of(cells: Sequence[NotebookNode]) -> set[str]:
    """The global names that `cells` use and do not define first."""
    defined, inputs = set[str](), set[str]()
    for statement in statements_in(cells):
        defined |= statement.binds
        inputs |= statement.reads - defined
    return inputs


def merge_scopes(scopes: Sequence[Scope]) -> str:
    """Rename the variables that the scopes would share, in place, and return the code of the setup cell."""
    setups = {scope.key: _needed_setup(scope) for scope in scopes}
    statements = list(_ALWAYS)
    for scope, names in zip(scopes, _new_names(scopes, setups), strict=True):
        statements += [rename(statement.source, names) for statement in setups[scope.key]]
        for cell in (cell for section in scope.sections for cell in section):
            rewrite = rename if cell.cell_type == "code" else _rename_in_text
            cell.source = rewrite(cell.source, names)
    ours = sorted(
        {line for line in statements if re.match("(import|from) halftone_lab", line)}, key=_import_order
    )
    others = sorted({line for line in statements if re.match("(import|from) ", line)} - set(ours))
    rest = [line for line in dict.fromkeys(statements) if line not in (*ours, *others)]
    return "\n\n".join("\n".join(group) for group in (others, ours, rest) if group)


def _import_order(line: str) -> tuple[bool, str]:
    return line.startswith("from"), line


def _needed_setup(scope: Scope) -> list[Statement]:
    """The statements of the setup cell that define what the scope's cells read, directly or not."""
    wanted = {name for section in scope.sections for each in statements_in(section) for name in each.reads}
    needed = []
    for statement in reversed(split(scope.setup, 0)):
        if statement.binds & wanted:
            needed.append(statement)
            wanted |= statement.reads
    return needed[::-1]


def _new_names(scopes: Sequence[Scope], setups: Mapping[str, list[Statement]]) -> list[dict[str, str]]:
    """For each scope, the new name of each variable that it must give up to another scope."""
    bound, lasting, in_exercises = {}, {}, {}
    for scope in scopes:
        cells = [cell for section in scope.sections for cell in section]
        exercises = list(statements_in([cell for cell in cells if "### BEGIN SOLUTION" in cell.source]))
        in_exercises[scope.key] = {name for each in exercises for name in each.binds | each.reads}
        by_setup = {name for each in setups[scope.key] for name in each.binds}
        bound[scope.key] = by_setup.union(*(each.binds for each in statements_in(cells)))
        # A variable that is used only within one section can be shared, since each section sets it again.
        lasting[scope.key] = bound[scope.key] & by_setup.union(
            in_exercises[scope.key], *map(inputs_of, scope.sections)
        )

    renamed: dict[str, dict[str, str]] = {scope.key: {} for scope in scopes}
    for name in set().union(*lasting.values()):
        owners = [key for key in bound if name in bound[key]]
        if len(owners) > 1 and not _same_everywhere(name, [setups[key] for key in owners], scopes):
            # What students write keeps its names. After that a lab comes before a lesson.
            keeper = min(
                owners,
                key=lambda key: (name not in in_exercises[key], key.isdigit(), name not in lasting[key]),
            )
            for key in set(owners) - {keeper}:
                renamed[key][name] = f"{name}_{key}"
    return list(renamed.values())


def _same_everywhere(name: str, setups: Sequence[list[Statement]], scopes: Sequence[Scope]) -> bool:
    """Whether each of the `setups` gives `name` the same value, and no other cell changes it."""
    definitions = [[each for each in setup if name in each.binds] for setup in setups]
    if name in _LIBRARIES:
        return True
    reassigned = any(
        name in each.binds for scope in scopes for cells in scope.sections for each in statements_in(cells)
    )
    alike = len({tuple(each.canonical for each in found) for found in definitions}) == 1
    return alike and not reassigned and all(each.reads <= _LIBRARIES for each in definitions[0])


def rename(code: str, names: Mapping[str, str]) -> str:
    """Rename global variables in `code`, and leave its layout and comments as they are.

    >>> rename("size = f(size=size, g=lambda size: size)  # size", {"size": "size_10"})
    'size_10 = f(size=size_10, g=lambda size: size)  # size'
    """
    try:
        tree = ast.parse(code)
    except SyntaxError:  # such as IPython's magics, which only an instructor's own cells have
        return code
    lines = [line.encode() for line in code.split("\n")]  # Python counts columns in bytes
    for row, column, name in sorted(_places(tree, set(names), lines), reverse=True):
        lines[row] = lines[row][:column] + names[name].encode() + lines[row][column + len(name.encode()) :]
    return b"\n".join(lines).decode()


def _places(node: ast.AST, names: set[str], lines: list[bytes]) -> Iterator[tuple[int, int, str]]:
    """Yield (row, column, name) for each place where one of `names` means the global variable."""
    if isinstance(node, ast.Name) and node.id in names:
        yield node.lineno - 1, node.col_offset, node.id
    elif isinstance(node, ast.alias) and node.asname in names:
        yield node.lineno - 1, (node.end_col_offset or 0) - len(node.asname), node.asname
    elif isinstance(node, ast.FunctionDef) and node.name in names:
        yield node.lineno - 1, lines[node.lineno - 1].index(f"{node.name}(".encode()), node.name
    if isinstance(node, _FUNCTIONS):
        names = names - local_names(node)
    for child in ast.iter_child_nodes(node):
        yield from _places(child, names, lines)


def _rename_in_text(markdown: str, names: Mapping[str, str]) -> str:
    """Rename variables in the code that a text quotes. The parameters that a task names stay as they are."""
    if markdown.startswith("### Exercise"):
        names = {name: new for name, new in names.items() if name == "lesson"}
    return re.sub(r"`([^`\n]+)`", lambda quoted: f"`{rename(quoted[1], names)}`", markdown)
