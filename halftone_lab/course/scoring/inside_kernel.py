"""The grader's code that runs inside the student's kernel.

It is loaded before the student's code and calls the checker directly, so editing a check cell or replacing
`hl.check` has no effect. This guards against accidents and obvious tricks. It does not protect against code
that is written to defeat the grader.
"""

import builtins
import json
import os
import random
import sys
import threading
from pathlib import Path
from typing import Any, NoReturn

from halftone_lab.notebook import kernel

_start: dict[str, Any] = {}  # the kernel's state before any of the student's code ran
_import = builtins.__import__


class _Imports:
    """A replacement for `__import__` that records which of the student's imports fail.

    If `lenient` is set, a failed import returns a `_StandIn` instead of raising. `missing` lists the modules
    that failed, and `used` lists the stand-ins that the code then accessed.
    """

    def __init__(self) -> None:
        self.lenient, self.missing, self.used = False, list[str](), list[str]()

    def __call__(self, name: str, globals: Any = None, *arguments: Any, **keywords: Any) -> Any:
        try:
            return _import(name, globals, *arguments, **keywords)
        except ImportError:
            file = Path(str((globals or {}).get("__file__")))
            if globals is not _start["shell"].user_ns and not file.is_relative_to(_start["folder"]):
                raise  # a library is trying to import an optional dependency
            self.missing.append(name)
            if not self.lenient:
                raise
            return _StandIn(name)


class _StandIn:
    """A mock of a missing module. It has every public attribute, and records that it was used."""

    def __init__(self, module: str) -> None:
        self.__module = module

    def __getattr__(self, name: str) -> Any:
        from unittest.mock import MagicMock

        if name.startswith("_") and name not in ("__all__", "__version__"):
            raise AttributeError(name)
        _imports.used.append(self.__module)
        return [] if name == "__all__" else MagicMock(name=f"{self.__module}.{name}")


_imports = _Imports()


def launch() -> None:
    """Turn this process into a kernel that discards all output."""
    kernel.launch(_prepare, capture_fd_output=False, matplotlib=None)


def _prepare(shell: Any) -> None:
    """Silence the shell, and save the initial state so that it can be restored before each exercise."""
    shell.ast_node_interactivity = "none"
    shell.display_pub.publish = shell.showtraceback = lambda *_, **__: None
    shell.ask_exit = _leave
    sys.stdout = sys.stderr = Path(os.devnull).open("w", encoding="utf-8", errors="replace")  # noqa: SIM115
    _start.update(shell=shell, names=dict(shell.user_ns), folder=Path.cwd(), environment=dict(os.environ))


def answer(reply: str, request: str, exercise: str, lenient: bool = False) -> None:
    """Carry out the `request`, "begin" or "judge", and write the result as JSON to the file `reply`."""
    try:
        report = _begin(exercise, lenient) if request == "begin" else _judge(exercise)
    except Exception as error:
        report = {"error": f"{type(error).__name__}: {error}"}
    Path(reply).write_text(json.dumps(report), encoding="ascii")


def _leave(*_: object, **__: object) -> NoReturn:
    raise SystemExit


def _begin(exercise: str, lenient: bool) -> dict[str, Any]:
    """Reset the namespace, the import hook and the random seeds for a new exercise."""
    import numpy as np

    from halftone_lab.exercises.checking import check, registry
    from halftone_lab.files.edition import EXTRA_EXERCISES

    if "package" in _start:
        _restore()
    registry.find_exercise(exercise)
    if "package" not in _start:
        modules = [vars(module) for name, module in sys.modules.items() if name.startswith("halftone_lab.")]
        _start["package"] = [(names, {k: v for k, v in names.items() if callable(v)}) for names in modules]
        _start["files"] = {path: path.read_bytes() for path in Path.cwd().glob(EXTRA_EXERCISES)}
        _start["check"] = check.check
    names = _start["shell"].user_ns
    names.clear()
    names.update(_start["names"])
    _imports.lenient, _imports.missing, _imports.used = lenient, [], []
    builtins.__import__ = _imports
    # Seed the global generators, so that a function that uses them gets the same score in a regrade.
    seed = int(os.environ[check.SEED_VARIABLE])
    random.seed(seed)
    np.random.seed(seed)  # noqa: NPY002
    return {}


def _restore() -> None:
    """Undo the student's changes to the package's functions, environment, directory and extra exercises."""
    for names, functions in _start["package"]:
        names.update(functions)
    os.environ.update(_start["environment"])
    os.chdir(_start["folder"])
    for path, content in _start["files"].items():
        path.write_bytes(content)


def _judge(exercise: str) -> dict[str, Any]:
    """Run the checker on the student's function, and return the report."""
    names = _start["shell"].user_ns
    report: dict[str, Any] = {"score": 0, "findings": [("not-started", f"`{exercise}` is not defined.")]}
    if exercise in names:
        _restore()
        threads = threading.active_count()
        result = _start["check"](exercise, names[exercise])
        report = {
            "score": result.score,
            "findings": [(each.cause, f"{each.message}\n{each.line}".strip()) for each in result.findings],
            "card": result.as_data(),
            "running": threading.active_count() > threads,  # a call that could not be stopped
        }
    return report | {"missing": sorted({*_imports.missing}), "used": sorted({*_imports.used})}
