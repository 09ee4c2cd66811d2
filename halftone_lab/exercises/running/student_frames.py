"""Distinguish the student's code from library code in a call stack.

A check uses this to mark the student's line after an error or a timeout, and to see what the student calls.
"""

import sys
from collections.abc import Iterable, Iterator
from functools import cache
from types import CodeType, FrameType

from halftone_lab.exercises.findings import Spot

_LIBRARIES = sys.stdlib_module_names - {"__main__"} | {"halftone_lab"}


def module_of(frame: FrameType) -> str:
    """The dotted name of the module that a frame runs in."""
    return str(frame.f_globals.get("__name__", ""))


def is_students(frame: FrameType) -> bool:
    """Whether a frame runs code from a notebook cell, a script or `exec`."""
    return not is_library(module_of(frame), frame.f_code.co_filename)


@cache
def is_library(module: str, filename: str) -> bool:
    """Whether a module belongs to the standard library, to Halftone Lab or to an installed package."""
    installed = "site-packages" in filename or "dist-packages" in filename or filename.endswith(".pyx")
    return installed or module.partition(".")[0] in _LIBRARIES


def nested_codes(code: CodeType) -> Iterator[CodeType]:
    """Yield a function's code object, and then the code objects of all functions defined inside it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from nested_codes(constant)


def own_spot(stack: Iterable[tuple[FrameType, int]]) -> Spot | None:
    """The innermost line of the student's code in `stack`, which lists the outermost frame first, or None."""
    for frame, number in reversed(list(stack)):
        if is_students(frame):
            return Spot(frame.f_code.co_filename, frame.f_code.co_name, number or 0)
    return None
