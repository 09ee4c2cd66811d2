"""Split code cells into top-level statements, and find the names that each one reads and changes."""

import ast
import re
import threading
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

ARGUMENTS = "*"  # in `Statement.effects`, this means that the function modifies its arguments
_ONE_AT_A_TIME = threading.Lock()  # neither warning filters nor Python 3.11's parser are thread-safe
_FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda)
_COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)
# Statements whose effects cannot be analyzed: they may define any name, or change the files and paths that
# imports rely on.
_OPAQUE = re.compile(
    r"import \*|from __future__ |\b(exec|chdir)\(|\bsys\.path\b|\bglobals\(\)(\[.*\] =|\.update)"
    r"|run_(line|cell)_magic\('(run|cd|load_ext|writefile)'"
)
_SHOWS = re.compile(r"hl|halftone_lab|lesson(_\d\d)?|lab|plt|print|display|help")
_SETTINGS = re.compile(r"\b(setrecursionlimit|seterr|filterwarnings|simplefilter|seed)\(")


@dataclass(frozen=True)
class Statement:
    """One top-level statement of a notebook."""

    cell: int  # the cell's index, counted from 0; -1 if the statement comes from the handout
    line: int  # its first line within the cell, counted from 1
    source: str
    canonical: str  # the same for statements that differ only in layout and comments
    binds: frozenset[str]  # names that it assigns, defines or imports
    reads: frozenset[str]  # global names that it uses, including inside the functions that it defines
    alters: frozenset[str]  # names whose objects it may change in place
    calls: frozenset[str]  # names that it calls as it runs
    effects: frozenset[str]  # global names that its functions modify when they are called
    imports: bool  # it is an import statement
    opaque: bool  # it matches _OPAQUE, so it is run for every exercise
    setting: bool  # it sets an option of the interpreter or of a library
    stub: bool  # it defines a function whose body is only `raise NotImplementedError`


def split(source: str, cell: int) -> list[Statement]:
    """Return the statements of one cell, or raise SyntaxError.

    >>> [sorted(statement.binds) for statement in split("import numpy as np; a, b = 1, 2", 0)]
    [['np'], ['a', 'b']]
    """
    return list(_split(source, cell))


@lru_cache(maxsize=1024)  # most of a lesson's cells are the same in every student's copy
def _split(source: str, cell: int) -> tuple[Statement, ...]:
    try:
        try:
            tree = _parse(source)
        except SyntaxError:
            source = _without_magics(source)
            tree = _parse(source)
        lines = [line.encode() for line in source.split("\n")]
        return tuple(_describe(node, lines, cell) for node in tree.body)
    except (RecursionError, MemoryError, ValueError):
        raise SyntaxError("the cell is too deeply nested for Python") from None


def _parse(source: str) -> ast.Module:
    # Ignore warnings such as the one for "\d" in a student's string.
    with _ONE_AT_A_TIME, warnings.catch_warnings(action="ignore"):
        return ast.parse(source)


def _without_magics(source: str) -> str:
    """Translate IPython's magics and shell commands into plain Python."""
    from IPython.core.inputtransformer2 import TransformerManager

    source = re.sub(r"\A\s*%%(time|capture|prun)\b.*", "", source)  # these only wrap the code
    source = re.sub(r"(?m)(^\s*|= *)%time +", r"\1", source)
    try:
        return TransformerManager().transform_cell(source)
    except Exception:  # IPython's tokenizer fails in many ways; Python's parser will report the error
        return source


def _describe(node: ast.stmt, lines: list[bytes], cell: int) -> Statement:
    first = min(part.lineno for part in (node, *getattr(node, "decorator_list", ())))
    text = lines[first - 1 : node.end_lineno]
    text[-1] = text[-1][: node.end_col_offset]
    text[0] = text[0][node.col_offset :]
    now = list(_runs_now(node))
    canonical = ast.unparse(node)
    is_definition = isinstance(node, (*_FUNCTIONS, ast.ClassDef))
    return Statement(
        cell,
        first,
        b"\n".join(text).decode(),
        canonical,
        binds=frozenset(_binds(now)),
        reads=frozenset(_reads(node)),
        alters=frozenset(_alters(now)),
        calls=frozenset(name for part in now if isinstance(part, ast.Call) for name in _root(part.func)),
        effects=frozenset(_effects(node)),
        imports=isinstance(node, ast.Import | ast.ImportFrom),
        opaque=not is_definition and bool(_OPAQUE.search(canonical)),
        setting=isinstance(node, ast.Expr) and bool(_SETTINGS.search(canonical)),
        stub=_is_stub(node),
    )


def _runs_now(node: ast.AST) -> Iterator[ast.AST]:
    """Yield `node` and its parts that run immediately, skipping the bodies of functions and classes."""
    yield node
    if isinstance(node, (*_FUNCTIONS, ast.ClassDef)):
        children = list(getattr(node, "decorator_list", ()))
    elif isinstance(node, ast.comprehension):
        children = [node.iter, *node.ifs]
    else:
        children = list(ast.iter_child_nodes(node))
    for child in children:
        yield from _runs_now(child)


def _binds(parts: list[ast.AST]) -> Iterator[str]:
    for part in parts:
        if isinstance(part, ast.Name) and isinstance(part.ctx, ast.Store):
            yield part.id
        elif isinstance(part, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
            yield part.name
        elif isinstance(part, ast.alias):
            yield part.asname or part.name.partition(".")[0]


def local_names(function: ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda) -> set[str]:
    """Return the function's parameters and local variables."""
    body = function.body if isinstance(function.body, list) else [function.body]
    parts = [part for node in body for part in _runs_now(node)]
    declared = {name for part in parts if isinstance(part, ast.Global) for name in part.names}
    arguments = {part.arg for part in ast.walk(function.args) if isinstance(part, ast.arg)}
    return {*arguments, *_binds(parts)} - declared


def _reads(node: ast.AST) -> set[str]:
    """Return the global names that `node` uses, either immediately or inside a function that it defines."""
    if isinstance(node, ast.Name):
        return {node.id} if isinstance(node.ctx, ast.Load) else set()
    if isinstance(node, _FUNCTIONS):
        body = node.body if isinstance(node.body, list) else [node.body]
        outside = (child for child in ast.iter_child_nodes(node) if child not in body)
        return (set().union(*map(_reads, body)) - local_names(node)).union(*map(_reads, outside))
    names = set().union(*map(_reads, ast.iter_child_nodes(node)))
    if isinstance(node, _COMPREHENSIONS):
        targets = _binds([part for loop in node.generators for part in ast.walk(loop.target)])
        return (names - set(targets)) | _reads(node.generators[0].iter)
    return names.union(_root(node.target)) if isinstance(node, ast.AugAssign) else names


def _alters(parts: list[ast.AST]) -> Iterator[str]:
    """Yield the names of the objects that `parts` may modify in place."""
    for part in parts:
        if isinstance(part, ast.Subscript | ast.Attribute) and not isinstance(part.ctx, ast.Load):
            yield from _root(part)
        elif isinstance(part, ast.Expr) and isinstance(call := part.value, ast.Call):
            # If a call's result is discarded, assume that the call modifies its object or its arguments.
            if _only_shows(call):
                continue
            if isinstance(call.func, ast.Attribute):
                yield from _root(call.func)
            for argument in (*call.args, *(keyword.value for keyword in call.keywords)):
                yield from _root(argument)


def _only_shows(call: ast.Call) -> bool:
    """Return whether the call is to a library or function that is assumed only to display its arguments."""
    return any(map(_SHOWS.fullmatch, _root(call.func)))


def _effects(node: ast.AST) -> Iterator[str]:
    """Yield the global names that functions in `node` modify, and ARGUMENTS if they modify an argument."""
    for function in (part for part in ast.walk(node) if isinstance(part, _FUNCTIONS)):
        parts = list(ast.walk(function))
        yield from (name for part in parts if isinstance(part, ast.Global) for name in part.names)
        altered = set(_alters(parts))
        yield from altered - local_names(function)
        if altered & {part.arg for part in parts if isinstance(part, ast.arg)}:
            yield ARGUMENTS


def _root(node: ast.AST) -> list[str]:
    """The name at the start of an expression such as ``table[0].rows``, if there is one."""
    while isinstance(node, ast.Subscript | ast.Attribute | ast.Starred):
        node = node.value
    return [node.id] if isinstance(node, ast.Name) else []


def _is_stub(node: ast.stmt) -> bool:
    if not isinstance(node, ast.FunctionDef):
        return False
    body = node.body[1:] if ast.get_docstring(node) is not None else node.body
    return [ast.unparse(line).removesuffix("()") for line in body] == ["raise NotImplementedError"]
