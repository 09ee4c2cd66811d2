"""A disk cache of compiled code that replaces numba's own, so that each loop is compiled only once.

numba's cache checks only the file that defines a loop, so it returns stale code after a change in a file that
the loop imports from. It also raises an error if the disk is full or read-only or a file is damaged, and its
shared index can be corrupted when two processes compile at once. Here each compiled function is one file,
whose name includes a hash of everything that it depends on. Any failure only causes another compilation.
"""

import hashlib
import pickle
import sys
import uuid
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from types import ModuleType
from typing import Any

import numba
import numpy as np
from numba.core import caching, compiler, serialize
from platformdirs import user_cache_dir

_CONFIG: Any = numba.config  # typed as Any because numba creates its settings at run time
_CHECKSUM_BYTES = hashlib.sha256().digest_size


def keep_on_disk(compiled: Any, ingredients: Iterable[object], announce: Callable[[str, str], None]) -> None:
    """Give a numba function a `DiskCache`. Raise AttributeError if numba lacks the private API for it."""
    for name in "_reduce", "_rebuild":
        getattr(compiler.CompileResult, name)
    version = _digest(b"\0".join(map(_as_bytes, ingredients)))
    compiled._cache = DiskCache(compiled.py_func, version, announce)


class DiskCache(caching.NullCache):
    """The cache of one function. `announce(module, how often)` is called just before a compilation.

    numba has no public way to replace its cache. Any error in this class is treated as a cache miss.
    """

    def __init__(self, function: Any, version: str, announce: Callable[[str, str], None]) -> None:
        self.function, self.version, self.announce = function, version, announce
        self.source = Path(function.__code__.co_filename)

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Return the stored code for `signature`, or None, which makes numba compile it."""
        for folder in self._folders():
            with suppress(Exception):  # missing, unreadable or damaged
                name = f"{self._variant(signature, context.codegen())}.{self.version}.nbc"
                stored = (folder / name).read_bytes()
                checksum, code = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
                if hashlib.sha256(code).digest() == checksum:
                    context.refresh()
                    return compiler.CompileResult._rebuild(context, *pickle.loads(code))
        with suppress(AttributeError):
            if context.typing_context.callstack:  # it is part of a caller's compilation
                return None
        kept = any(map(_writable, self._folders()))
        again = (
            "only the first time" if kept else "in every run until NUMBA_CACHE_DIR names a writable folder"
        )
        self.announce(self.function.__module__, again)
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        """Store freshly compiled code in the first folder that takes it, in place of older versions."""
        for folder in self._folders():
            with suppress(Exception):
                if result.library.has_dynamic_globals:  # it holds addresses that only this process can use
                    return
                code, variant = serialize.dumps(result._reduce()), self._variant(signature, result.codegen)
                path = folder / f"{variant}.{self.version}.nbc"
                _write(path, hashlib.sha256(code).digest() + code)
                for old in set(folder.glob(f"{variant}.*.nbc")) - {path}:
                    old.unlink(missing_ok=True)
                return

    def _folders(self) -> list[Path]:
        """The cache folders, in order of preference.

        The package's own `__pycache__` is first, so that all users share code that an administrator compiled.
        """
        if not self.source.is_file():  # the function was typed at an interactive prompt
            return []
        if _CONFIG.CACHE_DIR:
            return [Path(_CONFIG.CACHE_DIR)]
        return [self.source.parent / "__pycache__", Path(user_cache_dir("halftone-lab", appauthor=False))]

    def _variant(self, signature: Any, codegen: Any) -> str:
        """A file name that identifies this function, argument types, processor and library versions."""
        tools = (sys.version, np.__version__, numba.__version__, _CONFIG.BOUNDSCHECK, _CONFIG.OPT)
        facts = repr((str(self.source), self.function.__qualname__, signature, codegen.magic_tuple(), tools))
        return f"{self.source.stem}.{self.function.__name__.strip('<>')}.{_digest(facts.encode())}"


def _as_bytes(ingredient: object) -> bytes:
    if isinstance(ingredient, np.ndarray):
        return repr((ingredient.dtype, ingredient.shape)).encode() + ingredient.tobytes()
    if isinstance(ingredient, ModuleType):
        return ingredient.__name__.encode()
    # This case is for the intrinsics in `simd`, which are identified by their source file.
    if (module := getattr(ingredient, "__module__", "")).startswith("halftone_lab."):
        return _read(Path(sys.modules[module].__file__ or ""))
    return repr(ingredient).encode()


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError:
        return b""


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:12]


def _write(path: Path, data: bytes) -> None:
    """Write a file atomically.

    `tempfile` is not used, because it can retry for hours in a protected Windows folder.
    """
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f"{uuid.uuid4().hex}.tmp")
    try:
        draft.write_bytes(data)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _writable(folder: Path) -> bool:
    probe = folder / f"{uuid.uuid4().hex}.tmp"
    try:
        _write(probe, b"?")
        probe.unlink()
    except OSError:
        return False
    return True
