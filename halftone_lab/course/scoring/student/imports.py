"""Record which of the student's imports fail, and replace the missing modules by mocks on request."""

import builtins
from pathlib import Path
from typing import Any

_import = builtins.__import__


class ImportRecorder:
    """A replacement for `__import__`, for the notebook's code and for the modules under `folder`.

    If `lenient` is set, a failed import returns a `_StandIn` instead of raising. `missing` has the modules
    that failed, and `used` has the stand-ins that the code then accessed.
    """

    def __init__(self, names: dict[str, Any], folder: Path, lenient: bool) -> None:
        self._names, self._folder, self._lenient = names, folder, lenient
        self.missing, self.used = set[str](), set[str]()

    def __call__(self, name: str, globals: Any = None, *arguments: Any, **keywords: Any) -> Any:
        try:
            return _import(name, globals, *arguments, **keywords)
        except ImportError:
            file = Path(str((globals or {}).get("__file__")))
            if globals is not self._names and not file.is_relative_to(self._folder):
                raise  # a library is trying to import an optional dependency
            self.missing.add(name)
            if not self._lenient:
                raise
            return _StandIn(name, self.used)


class _StandIn:
    """A mock of a missing module. It has every public attribute, and records in `used` that it was used."""

    def __init__(self, module: str, used: set[str]) -> None:
        self.__module, self.__used = module, used

    def __getattr__(self, name: str) -> Any:
        from unittest.mock import MagicMock

        if name.startswith("_") and name not in ("__all__", "__version__"):
            raise AttributeError(name)
        self.__used.add(self.__module)
        return [] if name == "__all__" else MagicMock(name=f"{self.__module}.{name}")
