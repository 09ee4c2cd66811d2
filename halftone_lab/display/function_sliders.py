"""`explore`, which makes an explorer with sliders and menus for the arguments of any function."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from typing import Any

import ipywidgets as widgets
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import Array, as_image, in_range
from halftone_lab.basics.scale import check_scale
from halftone_lab.display.controls import as_control
from halftone_lab.display.halftone_explorer import halftone_panel


def explore(function: Callable[..., ArrayLike], image: ArrayLike, **controls: Any) -> None:
    """Show what a function makes of an image, with a slider, menu or check box for each of its arguments.

    The result appears in the viewer of `show`, scored against `image`. A slow function, such as a plain
    Python loop, is run on a piece round the loupe while you hold a slider, and on the whole when you let go.

    Parameters
    ----------
    function : callable
        Called as ``function(image, **values)``, with a fresh copy of the image. It returns a picture.
    image : array_like
        Tones from 0 to 255, of shape (H, W) or (H, W, 3).
    **controls
        ``(low, high)`` or ``(low, high, step)`` makes a slider, a list or a dict makes a menu, and True or
        False makes a check box, as for ipywidgets' ``interact``. A string or a matrix is passed on as it is.
        A control starts at the function's own default, if it has one.

    Examples
    --------
    >>> import halftone_lab as hl
    >>> explore(hl.threshold, hl.sample("ramp"), level=(0, 255))  # doctest: +ELLIPSIS
    Picture "Original", ...
    Picture "Halftone", ... RMSE ..., Fidelity ...
    Run this cell in Jupyter to move the controls. Shown with level = 127.
    """
    if not callable(function):
        raise ValueError(
            f"function is of type {type(function).__name__}; pass the function itself, with no parentheses,"
            " and then the image: explore(threshold, image, level=(0, 255))"
        )
    tones, defaults = in_range(as_image(image)), _defaults(function, controls)
    check_scale(image=tones)
    fixed = {name: _unwrapped(given) for name, given in controls.items() if _is_fixed(given)}
    moving = {n: as_control(n, given, defaults.get(n)) for n, given in controls.items() if n not in fixed}

    def make(copy: Array, /, **values: Any) -> ArrayLike:
        return function(copy, **fixed, **values)

    halftone_panel(tones, make, moving).display()


def _defaults(function: Callable[..., Any], controls: dict[str, Any]) -> dict[str, Any]:
    """Check that `function` takes an image and these controls, and return its default values."""
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):  # some built-in functions do not say what they take
        return {}
    try:
        signature.bind(None, **controls)
    except TypeError as error:
        name = getattr(function, "__name__", "the function")
        takes = ", ".join(signature.parameters) or "no arguments"
        raise ValueError(
            f"{name} takes {takes} ({error}); give one control for each argument after the image"
        ) from None
    return {name: p.default for name, p in signature.parameters.items() if p.default is not p.empty}


def _is_fixed(given: Any) -> bool:
    return given is None or isinstance(given, str | widgets.fixed) or getattr(given, "ndim", 0) >= 2


def _unwrapped(given: Any) -> Any:
    return given.value if isinstance(given, widgets.fixed) else given
