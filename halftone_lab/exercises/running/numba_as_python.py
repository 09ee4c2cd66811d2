"""Make a plain Python copy of a student's numba function, which `Trial` runs before the compiled one.

Compiled code cannot be interrupted and does not check its indices, so an endless loop in it would hang the
kernel, and a write past the end of an array might crash it.
"""

from types import FunctionType
from typing import Any

from halftone_lab.exercises.exercise import Function
from halftone_lab.exercises.running.student_frames import nested_codes


def is_compiled(value: Any) -> bool:
    """Whether `value` is a function that numba compiles."""
    return type(value).__module__.startswith("numba.") and hasattr(value, "py_func")


def uncompiled(function: Function) -> Function | None:
    """A copy of `function` and its helpers that runs without numba, or None if none of them uses numba."""
    plain = function.py_func if is_compiled(function) else function  # type: ignore[attr-defined]
    if not isinstance(plain, FunctionType):
        return None
    scope, twins = dict(plain.__globals__), {}
    compiled = plain is not function

    def twin(original: FunctionType) -> FunctionType:
        nonlocal compiled
        if original not in twins:
            copy = twins[original] = FunctionType(
                original.__code__, scope, original.__name__, original.__defaults__, original.__closure__
            )
            copy.__kwdefaults__ = original.__kwdefaults__
            for name in (name for code in nested_codes(original.__code__) for name in code.co_names):
                value: Any = plain.__globals__.get(name)
                helper = value.py_func if is_compiled(value) else value
                if isinstance(helper, FunctionType) and helper.__globals__ is plain.__globals__:
                    compiled |= helper is not value
                    scope[name] = twin(helper)
        return twins[original]

    result = twin(plain)
    return result if compiled else None
