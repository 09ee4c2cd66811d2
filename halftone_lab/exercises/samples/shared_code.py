"""Copy the source of an exercise's `tidy` or `accept` for students, if it needs nothing else from the key.

The copy is JSON data: the function's "source", and the "imports" that give each of its global names.
"""

import ast
import builtins
import dis
import pkgutil
import sys
from collections.abc import Collection
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

from halftone_lab.exercises.exercise import Function
from halftone_lab.exercises.running.student_frames import nested_codes

_EVERYONE_HAS = sys.stdlib_module_names | {"halftone_lab", "numpy", "scipy", "PIL"}
_BUILTINS = vars(builtins).keys() - {"eval", "exec", "globals", "open", "__import__"}  # these reach outside


def copy_code(function: Function, secret: Collection[CodeType]) -> dict[str, Any] | None:
    """The copy of `function`, or None if it is among the `secret` code or uses more than libraries."""
    if path := _import_path(function):
        return {"source": "function", "imports": {"function": path}}
    if not isinstance(function, FunctionType) or function.__closure__ or function.__code__ in secret:
        return None
    if not (source := _source(function.__code__)):
        return None
    imports = {}
    for code in nested_codes(compile(source, "", "exec")):
        for step in dis.get_instructions(code):
            name = step.argval
            if step.opname == "IMPORT_NAME" and name.partition(".")[0] not in _EVERYONE_HAS:
                return None
            if step.opname not in ("LOAD_GLOBAL", "LOAD_NAME"):
                continue
            if path := _import_path(function.__globals__.get(name)):
                imports[name] = path
            elif name in function.__globals__ or name not in _BUILTINS:
                return None
    return {"source": source, "imports": imports}


def load_code(copy: dict[str, Any]) -> Function:
    """The function that `copy_code` copied."""
    scope = {name: pkgutil.resolve_name(path) for name, path in copy["imports"].items()}
    [statement] = ast.parse(copy["source"]).body
    if isinstance(statement, ast.FunctionDef):
        exec(copy["source"], scope)
        return scope[statement.name]
    return eval(copy["source"], scope)


def _import_path(value: Any) -> str:
    """The path, such as "numpy:sort", of a module or function that every student has, or else ""."""
    if isinstance(value, ModuleType):
        module, name = value.__name__, ""
    else:
        module = getattr(value, "__module__", "numpy" if type(value).__module__ == "numpy" else "builtins")
        name = getattr(value, "__qualname__", None) or getattr(value, "__name__", "?")
    if str(module).partition(".")[0] not in _EVERYONE_HAS:
        return ""
    try:
        return f"{module}:{name}" if pkgutil.resolve_name(f"{module}:{name}") is value else ""
    except (AttributeError, ImportError, ValueError):
        return ""


def _source(code: CodeType) -> str:
    """The definition that was compiled to `code`, without comments, docstring or annotations.

    Returns "" if it cannot be read, or cannot be distinguished from another lambda on the same line.
    """
    try:
        tree = ast.parse(Path(code.co_filename).read_bytes())
    except (OSError, SyntaxError, ValueError):
        return ""
    found = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef | ast.Lambda) and node.lineno == code.co_firstlineno:
            if isinstance(node, ast.FunctionDef):
                node.returns = None
                node.body = node.body[ast.get_docstring(node) is not None :] or [ast.Pass()]
            for parameter in ast.walk(node.args):
                if isinstance(parameter, ast.arg):
                    parameter.annotation = None
            source = ast.unparse(node)
            try:
                compiled = list(nested_codes(compile(source, "", "exec")))[1]
            except SyntaxError:  # as for `nonlocal`
                continue
            if _names(compiled) == _names(code):
                found.add(source)
    return found.pop() if len(found) == 1 else ""


def _names(code: CodeType) -> tuple[Any, ...]:
    return code.co_name, code.co_varnames, code.co_names
