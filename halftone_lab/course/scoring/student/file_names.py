"""Let code find its files as it did on Windows or macOS.

Those systems ignore capitals in a file's name, macOS ignores how an accent is encoded, and Windows takes a
backslash between folders. So `open("Data\\\\White.txt")` worked for a student who hands in data/white.txt.
"""

import builtins
import io
import os
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np

_listdir = os.listdir


def forgive_spelling(folder: Path) -> None:
    """Make Python's file functions try the other spellings of a name under `folder` that is not found."""
    builtins.open = io.open = _forgiving(io.open, folder)
    for name in ("chdir", "listdir", "scandir", "stat"):
        setattr(os, name, _forgiving(getattr(os, name), folder))
    for name in ("genfromtxt", "loadtxt"):  # these keep the `open` that they found when they were imported
        setattr(np, name, _forgiving(getattr(np, name), folder))


def _forgiving(function: Callable[..., Any], folder: Path) -> Callable[..., Any]:
    @wraps(function)
    def call(*arguments: Any, **options: Any) -> Any:
        try:
            return function(*arguments, **options)
        except FileNotFoundError:
            if not arguments or not (found := respelled(arguments[0], folder)):
                raise
        return function(found, *arguments[1:], **options)

    return call


def respelled(name: object, folder: Path) -> Path | None:
    """Return the one existing path under `folder` that `name` means on another system, or None."""
    if not isinstance(name, str | os.PathLike):
        return None
    with suppress(OSError, ValueError):
        wanted = os.path.normpath(Path.cwd() / os.fsdecode(name).replace("\\", "/"))
        path = folder
        for part in PurePosixPath(wanted).relative_to(folder.as_posix()).parts:
            entries = _listdir(path)
            (match,) = [part] if part in entries else [e for e in entries if _folded(e) == _folded(part)]
            path /= match
        return path
    return None


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()
