"""Letting a notebook run from top to bottom while its exercises are still unwritten or wrong."""

from __future__ import annotations

import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def needs(*functions: Callable[..., object]) -> Iterator[None]:
    """Run a block that uses your exercises, and say if one is unwritten or has failed its check.

    A function that still raises ``NotImplementedError`` ends the block with a reminder instead of an error.
    One that failed `check` is used all the same, under a line that says so.

    Parameters
    ----------
    *functions : callable
        Your answers that the block uses.

    Returns
    -------
    context manager
        For a ``with`` statement.

    See Also
    --------
    check : Test one of your answers.

    Examples
    --------
    >>> def threshold(image, level):
    ...     raise NotImplementedError
    >>> with needs(threshold):
    ...     threshold([[1]], 127)
    This cell needs your `threshold`. Write it, run its cell, then run this one again.
    """
    for function in functions:
        if getattr(function, "failed_check", False):
            name = getattr(function, "__name__", "function")
            print(f"Your `{name}` failed its check, so what this cell shows may be wrong.")
    try:
        yield
    except NotImplementedError as error:
        # The unwritten function may be an earlier exercise that one of `functions` calls, so get its name
        # from the traceback.
        frame = list(traceback.walk_tb(error.__traceback__))[-1][0]
        if not any(frame.f_globals is getattr(function, "__globals__", None) for function in functions):
            raise
        print(
            f"This cell needs your `{frame.f_code.co_name}`. Write it, run its cell, then run this one again."
        )
