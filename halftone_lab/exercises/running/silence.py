"""Keep a student's function from printing, drawing, asking for input or ending the kernel during a check.

`examine` wraps all its calls in `quiet`, and in `same_random_numbers`, which restores the random generators.
"""

import builtins
import random
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, NoReturn

import numpy as np

_ONE_AT_A_TIME = threading.Lock()  # `quiet` patches objects that all threads share
_local = threading.local()
_ABSENT = object()


class AskedForInput(BaseException):
    """The student's function called `input`."""


def listen() -> list[str]:
    """Silence the current thread while `quiet` is active.

    Returns a list that collects the beginning of what the thread prints.
    """
    _local.printed = []
    return _local.printed


def is_silenced() -> bool:
    """Whether the current thread is one that runs a student's function."""
    return hasattr(_local, "printed")


@contextmanager
def quiet() -> Iterator[None]:
    """Intercept printing, display, `input` and `exit` in the threads that have called `listen`.

    Other threads can use them as usual. Warnings are ignored, and new matplotlib figures are closed at the
    end.
    """
    with _ONE_AT_A_TIME, warnings.catch_warnings(), ExitStack() as stack:
        warnings.simplefilter("ignore")

        def replace(owner: Any, name: str, value: Any) -> None:
            before = vars(owner).get(name, _ABSENT)
            setattr(owner, name, value)
            stack.callback(
                lambda: delattr(owner, name) if before is _ABSENT else setattr(owner, name, before)
            )

        def divert(owner: Any, name: str, instead: Callable[..., Any]) -> None:
            if usual := getattr(owner, name, None):
                replace(owner, name, lambda *a, **k: (instead if is_silenced() else usual)(*a, **k))

        replace(sys, "stdout", _Stream(sys.stdout))
        replace(sys, "stderr", _Stream(sys.stderr))
        divert(sys, "breakpointhook", _ignore)
        divert(builtins, "input", _refuse)
        divert(builtins, "exit", _leave)  # the built-in `exit` would close stdin
        divert(builtins, "quit", _leave)
        if shell := getattr(sys.modules.get("IPython"), "get_ipython", _ignore)():
            divert(shell, "ask_exit", _leave)  # in a notebook, exit() shuts the kernel down through this
            divert(shell.display_pub, "publish", _ignore)
            divert(shell.display_pub, "clear_output", _ignore)
        divert(sys.modules.get("matplotlib.pyplot"), "show", _ignore)
        stack.callback(_close_figures, _figures())
        yield


@contextmanager
def same_random_numbers(function: Any) -> Iterator[None]:
    """Restore the random generators afterward, so that a check does not change the notebook's later results.

    This covers the global state of `random` and `np.random`, and NumPy generators in the globals of
    `function`.
    """
    scope = list(getattr(function, "__globals__", {}).values())
    generators = [value.bit_generator for value in scope if isinstance(value, np.random.Generator)]
    states = [generator.state for generator in generators]
    shared = random.getstate(), np.random.get_state()  # noqa: NPY002
    try:
        yield
    finally:
        random.setstate(shared[0])
        np.random.set_state(shared[1])  # noqa: NPY002
        for generator, state in zip(generators, states, strict=True):
            generator.state = state


class _Stream:
    """Replaces stdout or stderr. It captures the output of silenced threads and forwards the rest."""

    def __init__(self, usual: Any) -> None:
        self._usual = usual

    def write(self, text: str) -> int:
        if not is_silenced():
            return self._usual.write(text) if self._usual else len(text)
        if len(_local.printed) < 20:
            _local.printed.append(text[:200])
        return len(text)

    def flush(self) -> None:
        if self._usual and not is_silenced():
            self._usual.flush()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._usual, name)


def _figures() -> set[int]:
    return set(getattr(sys.modules.get("matplotlib.pyplot"), "get_fignums", list)())


def _close_figures(keep: set[int]) -> None:
    for number in _figures() - keep:
        sys.modules["matplotlib.pyplot"].close(number)


def _ignore(*arguments: Any, **options: Any) -> Any:
    return None


def _refuse(*arguments: Any) -> NoReturn:
    raise AskedForInput


def _leave(*arguments: Any, **options: Any) -> NoReturn:
    raise SystemExit
