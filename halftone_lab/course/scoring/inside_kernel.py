"""The grader's side of a student's kernel. It is loaded before their code, and calls the checker itself.

This guards against accidents and the obvious tricks. It is no defense against code that sets out to beat it.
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

_start: dict[str, Any] = {}  # how things stood before the student's code ran
_import = builtins.__import__


class _Imports:
    """Notes which of the student's imports fail. If `lenient`, a stand-in takes such a module's place."""

    def __init__(self) -> None:
        self.lenient, self.missing, self.used = False, list[str](), list[str]()

    def __call__(self, name: str, globals: Any = None, *arguments: Any, **keywords: Any) -> Any:
        try:
            return _import(name, globals, *arguments, **keywords)
        except ImportError:
            file = Path(str((globals or {}).get("__file__")))
            if globals is not _start["shell"].user_ns and not file.is_relative_to(_start["folder"]):
                raise  # a library is looking for an optional friend
            self.missing.append(name)
            if not self.lenient:
                raise
            return _StandIn(name)


class _StandIn:
    """Has every attribute, and notes that the code asked for one."""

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
    """Become a kernel whose output goes nowhere."""
    kernel.launch(_prepare, capture_fd_output=False, matplotlib=None)


def _prepare(shell: Any) -> None:
    shell.ast_node_interactivity = "none"
    shell.display_pub.publish = shell.showtraceback = lambda *_, **__: None
    shell.ask_exit = _leave
    sys.stdout = sys.stderr = Path(os.devnull).open("w", encoding="utf-8", errors="replace")  # noqa: SIM115
    _start.update(shell=shell, names=dict(shell.user_ns), folder=Path.cwd(), environment=dict(os.environ))


def answer(reply: str, request: str, exercise: str, lenient: bool = False) -> None:
    """Carry out "begin" or "judge", and write what came of it to the file `reply`."""
    try:
        report = _begin(exercise, lenient) if request == "begin" else _judge(exercise)
    except Exception as error:
        report = {"error": f"{type(error).__name__}: {error}"}
    Path(reply).write_text(json.dumps(report), encoding="ascii")


def _leave(*_: object, **__: object) -> NoReturn:
    raise SystemExit


def _begin(exercise: str, lenient: bool) -> dict[str, Any]:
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
    # So that a regrade repeats, even for a function that draws from these.
    seed = int(os.environ[check.SEED_VARIABLE])
    random.seed(seed)
    np.random.seed(seed)  # noqa: NPY002
    return {}


def _restore() -> None:
    """Undo any change to the checker, its seed or its exercises."""
    for names, functions in _start["package"]:
        names.update(functions)
    os.environ.update(_start["environment"])
    os.chdir(_start["folder"])
    for path, content in _start["files"].items():
        path.write_bytes(content)


def _judge(exercise: str) -> dict[str, Any]:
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
            "running": threading.active_count() > threads,  # a loop that would not stop
        }
    return report | {"missing": sorted({*_imports.missing}), "used": sorted({*_imports.used})}
