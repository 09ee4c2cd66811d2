"""Look up an exercise by name, which is the first step of a check.

The course's exercises come from catalog/. An instructor's own come from `extra_exercises.py` in the course
folder.
"""

import codecs
import pkgutil
import traceback
from collections.abc import Mapping
from difflib import get_close_matches
from functools import cache, lru_cache
from importlib import import_module
from pathlib import Path
from sys import modules
from types import ModuleType

from halftone_lab.exercises import catalog
from halftone_lab.exercises.exercise import Exercise
from halftone_lab.files.edition import EXTRA_EXERCISES, find_course

EXTRA_MODULE = "extra_exercises"


def exercises(name: str = "") -> Mapping[str, Exercise]:
    """The course's exercises by name, plus any in the course folder's `extra_exercises.py`.

    That file is not read if `name` is one of the course's exercises, so an error in it cannot block them.
    """
    course = None if name in _bundled() else find_course(Path.cwd())
    if course is None or not (path := course / EXTRA_EXERCISES).is_file():
        return _bundled()
    return {**_bundled(), **read_extra(path)}


def read_extra(path: Path) -> Mapping[str, Exercise]:
    """The exercises in the `extra_exercises.py` at `path`, by name."""
    return _extra(path, path.read_bytes())


def find_exercise(name: str) -> Exercise:
    """The exercise called `name`."""
    if not isinstance(name, str):
        raise ValueError('the name comes first and the function second, as in check("rmse", rmse)')
    known = exercises(name)
    if name not in known:
        close = get_close_matches(name, known, 1)
        fix = f"did you mean {close[0]!r}?" if close else f"choose from {', '.join(known)}"
        raise ValueError(f"there is no exercise {name!r}; {fix}")
    return known[name]


def is_bundled(name: str) -> bool:
    """Whether an exercise is one of the course's own, and not an instructor's."""
    return name in _bundled()


@cache
def _bundled() -> dict[str, Exercise]:
    files = [
        import_module(f"{catalog.__name__}.{file.name}") for file in pkgutil.iter_modules(catalog.__path__)
    ]
    found = [exercise for file in files for exercise in getattr(file, "EXERCISES", ())]
    return {exercise.name: exercise for exercise in sorted(found, key=lambda exercise: exercise.order)}


@lru_cache(maxsize=1)
def _extra(path: Path, source: bytes) -> dict[str, Exercise]:
    """Run `extra_exercises.py` and return its exercises by name.

    The file's content is part of the cache key, so that an edit takes effect without restarting the kernel.
    """
    module = modules[EXTRA_MODULE] = ModuleType(EXTRA_MODULE)
    module.__file__ = str(path)
    try:
        exec(compile(_decoded(source), str(path), "exec"), vars(module))
    except Exception as error:
        lines = [
            frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)
        ]
        where = f" at line {lines[-1]}" if lines else ""
        raise ValueError(
            f"{path} fails{where} ({type(error).__name__}: {error}); correct it or restore it from the course"
        ) from error
    listed = getattr(module, "EXERCISES", None)
    if not isinstance(listed, list | tuple) or not all(isinstance(entry, Exercise) for entry in listed):
        raise ValueError(
            f"{path} must define EXERCISES, a list of Exercise; see docs/instructor/exercises.md"
        )
    for entry in listed:
        if entry.name in _bundled():
            raise ValueError(f"{path} defines {entry.name!r}, which the course has already; rename yours")
    return {entry.name: entry for entry in listed}


def _decoded(source: bytes) -> str:
    """Python source is UTF-8, but some Windows editors save UTF-16 or their own code page."""
    if source.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return source.decode("utf-16")
    try:
        return source.decode("utf-8-sig")
    except UnicodeDecodeError:
        return source.decode("cp1252")
