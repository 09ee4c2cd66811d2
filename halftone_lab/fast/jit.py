"""The `@jit` decorator: a pixel loop is compiled by numba if that saves time, and otherwise runs in Python.

numba is used only for speed. Loading it takes about a second, so the first few short jobs of a program run
without it. If it is missing or broken, every job runs without it. The pixels are the same either way.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache, cached_property, partial, update_wrapper
from types import CodeType, FunctionType
from typing import Any

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.basics.progress import notices, quiet

Function = Callable[..., Any]

PATIENCE = 0.5  # seconds of uncompiled work that a program may do before numba is loaded
_LEAST = 0.08  # the minimum seconds counted for a job, so that many small jobs also lead to compiling

_spent = 0.0
_listener: ContextVar[Callable[[str], object] | None] = ContextVar("listener", default=None)
_said: set[str] = set()


class Loop:
    """A function of arrays and numbers, written in the subset of Python that numba compiles.

    A loop may call other loops. Fast math is off, so the compiled result equals Python's bit for bit.

    When a loop runs in Python, its arrays are passed as memoryviews. Their items are Python numbers, which
    are faster than NumPy scalars and do not overflow at 32 bits. So a loop must index its arguments one item
    at a time, and never slice them.
    """

    def __init__(self, function: Function, signature: str | None = None, python: Function | None = None):
        self.function, self.signature, self.stand_in = function, signature, python
        update_wrapper(self, function)

    def __call__(self, *arguments: Any) -> Any:
        """Run the compiled version if numba is available, and the Python version otherwise."""
        return self.compiled(*arguments) if worth_compiling() else self.in_python(*arguments)

    def for_job(self, seconds: float) -> Function:
        """Return the compiled or the Python version, for a job that takes about `seconds` in Python."""
        return self.compiled if worth_compiling(seconds) else self.in_python

    def in_python(self, *arguments: Any) -> Any:
        """Run without numba."""
        return self._python(*map(_as_view, arguments))

    @cached_property
    def compiled(self) -> Any:
        """The numba version. With no signature, it is compiled again for each dtype and memory order."""
        import numba

        function = self._calling(lambda value: value.compiled if isinstance(value, Loop) else value)
        compiled = numba.njit(nogil=True)(function)
        try:
            from halftone_lab.fast.jit_cache import keep_on_disk

            keep_on_disk(compiled, self._ingredients(), _announce)
        except (ImportError, AttributeError):  # our cache depends on numba's private API
            _announce(function.__module__, "in every run with this version of numba")
        if self.signature:
            compiled.compile(self.signature)
            compiled.disable_compile()
        return compiled

    @cached_property
    def _python(self) -> Function:
        # Loops cast indices to `uintp` so that numba skips its check for a negative index. In Python that
        # cast is replaced by `int`, loops by their Python versions, and arrays by memoryviews.
        def form(value: Any) -> Any:
            return value._python if isinstance(value, Loop) else int if value is np.uintp else _as_view(value)

        return self.stand_in or self._calling(form)

    def _globals(self) -> dict[str, Any]:
        names = {name for code in _codes(self.function.__code__) for name in code.co_names}
        return {
            name: self.function.__globals__[name] for name in sorted(names & {*self.function.__globals__})
        }

    def _calling(self, form: Callable[[Any], Any]) -> Function:
        """Return a copy of the function in which each global that it uses is replaced by `form(value)`."""
        seen = {name: form(value) for name, value in self._globals().items()}
        return FunctionType(self.function.__code__, self.function.__globals__ | seen)

    def _ingredients(self) -> Iterator[object]:
        """Yield the cache key's parts: the bytecode, constants and globals of this loop and its callees."""
        for code in _codes(self.function.__code__):
            yield from (code.co_code, code.co_names, code.co_varnames)
            yield from (value for value in code.co_consts if not isinstance(value, CodeType))
        for value in self._globals().values():
            yield from value._ingredients() if isinstance(value, Loop) else [value]


def jit(function: Function, signature: str | None = None) -> Loop:
    """Make `function` a `Loop`. Nothing is loaded or compiled until it runs."""
    return Loop(function, signature)


def jit_or(python: Function) -> Callable[[Function], Loop]:
    """Like `jit`, but without numba call `python` instead, a NumPy version of the same function."""
    return partial(Loop, python=python)


@jit_or(lambda array: np.ravel(array).data)
def flat(array: Array) -> Array:
    """A contiguous array's items, in one dimension."""
    return array.ravel()


def worth_compiling(seconds: float = math.inf) -> bool:
    """Whether to use numba for a job that would take about `seconds` without it.

    The estimates are added up over the life of the program, and numba is used once they exceed `PATIENCE`.
    Inside `compile_notices`, as in a slider's callback, it is always used if it is available.
    """
    global _spent
    _spent += max(seconds, _LEAST)
    if _spent <= PATIENCE and not _listener.get():
        return False
    if trouble := _trouble():
        _say("numba", f"This is slower than it could be, because {trouble}. The pixels are the same.", True)
    return not trouble


def already_compiling() -> bool:
    """Whether this program already uses numba. Steps that gain little from compiling use it only then."""
    return (_spent > PATIENCE or _listener.get() is not None) and not _trouble()


@contextmanager
def compile_notices(listener: Callable[[str], object]) -> Iterator[None]:
    """Within this block, compile even for a short job, and hand notices to `listener` instead of printing.

    A slider's callback needs this: every frame counts, and JupyterLab does not show what a callback prints.
    """
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


@cache
def _trouble() -> str:
    """Load numba, and return why it cannot be used, if it cannot."""
    try:
        import numba
    except Exception as error:  # a missing system library is an OSError, and a mismatch can be anything
        if isinstance(error, ModuleNotFoundError) and error.name == "numba":
            return "numba is not installed (pip install numba)"
        return f"numba failed to load ({' '.join(str(error).split()) or type(error).__name__})"
    return "NUMBA_DISABLE_JIT is set" if getattr(numba.config, "DISABLE_JIT", False) else ""


def _announce(module: str, again: str) -> None:
    """Tell the user that a loop is being compiled. Only one line is printed for all the loops of a module."""
    family = module.rpartition(".")[2]
    _say(family, f"Compiling a pixel loop ({family}). This takes a few seconds, {again}.", False)


def _say(topic: str, notice: str, once: bool) -> None:
    """Print `notice` if it is the first on its `topic`, or pass it to the listener of `compile_notices`.

    A listener receives repeated notices too, unless `once` is true.
    """
    listener = _listener.get()
    if quiet() or (topic in _said and (once or not listener)):
        return
    if once or not listener:
        _said.add(topic)
    if listener:
        listener(notice)
    elif notices() is not None:
        with suppress(OSError):
            print(notice, file=notices(), flush=True)


def _as_view(argument: Any) -> Any:
    if type(argument) is tuple:
        return tuple(map(_as_view, argument))
    return memoryview(argument) if isinstance(argument, np.ndarray) else argument  # type: ignore[arg-type]


def _codes(code: CodeType) -> Iterator[CodeType]:
    """Yield `code` and the code objects nested in it, such as those of comprehensions."""
    yield code
    for value in code.co_consts:
        if isinstance(value, CodeType):
            yield from _codes(value)
