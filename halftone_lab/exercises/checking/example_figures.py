"""Turn an `Example` of a wrong call into small tables and PNG pictures.

`Result.as_data` calls this at the end of a check, and card.py lays out what it returns.
"""

import base64
import io
import textwrap
from typing import Any

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.exercises.findings import Example, Grid

_SIDE = 7  # the most rows and columns of an array that are shown
_PICTURE = 132  # a picture is enlarged until its longer side has at most this many pixels
_ORANGE = (240, 120, 30)


def inputs(example: Example) -> list[Grid]:
    """A table for each argument of the call. A dict gets a table for each of its entries."""
    grids, shown = [], {}
    for name, value in example.arguments.items():
        if isinstance(value, dict) and value:
            shown.update({f"{name}[{key!r}]": entry for key, entry in value.items()})
        else:
            shown[name] = value
    for name, value in shown.items():
        kind = " (uint8)" if getattr(value, "dtype", None) == np.uint8 else ""
        aligned = isinstance(value, np.ndarray) and value.shape[:2] == np.shape(example.expected)[:2]
        grids.append(_grid(name + kind, value, 5, example.position if aligned else None))
    return grids


def outputs(example: Example) -> list[Grid]:
    """Tables of the expected result and the student's result, with the wrong entries marked."""
    if example.actual is None:
        return []
    digits, near = _digits(example), example.position
    return [
        _grid(f"expected {example.part}".strip(), example.expected, digits, near, example.wrong),
        _grid(f"your {example.part or 'result'}", example.actual, digits, near, example.wrong),
    ]


def first_difference(example: Example) -> str:
    """A sentence that gives the position and values of the first wrong entry, or "" for a single value."""
    if not example.position or example.expected.size == 1:
        return ""
    names = ("row", "column", "channel") if len(example.position) in (2, 3) else ("index",) * 9
    where = ", ".join(f"{name} {n}" for name, n in zip(names, example.position, strict=False))
    expected, actual = (_brief(value, _digits(example)) for value in _pair(example))
    return f"The first difference is at {where}: {actual} where {expected} is expected."


def pictures(example: Example | None) -> list[tuple[str, str]]:
    """(title, base64 PNG) for the expected result, the student's result, and its wrong pixels in orange."""
    if example is None:
        return []
    low, high = min(example.expected.min(), 0), example.expected.max()
    span = 255 if low == 0 and 100 < high <= 255 else (high - low) or 1
    expected, actual = (
        np.broadcast_to(np.atleast_3d(np.nan_to_num((a - low) * 255 / span).clip(0, 255)), (*a.shape[:2], 3))
        for a in (example.expected, example.actual)
    )
    wrong = np.asarray(np.atleast_3d(example.wrong).any(axis=2, keepdims=True))
    right = (f"expected, {len(wrong)}×{wrong.shape[1]}", _png(expected))
    if wrong.all():
        return [right, ("yours: every pixel differs", _png(actual))]
    marked = np.where(wrong, _ORANGE, 96 + actual / 4)
    return [right, ("yours", _png(actual)), (f"{wrong.sum()} wrong, in orange", _png(marked))]


def _png(rgb: Array) -> str:
    from PIL import Image

    zoom = max(1, _PICTURE // max(rgb.shape[:2]))
    Image.fromarray(rgb.round().astype(np.uint8).repeat(zoom, 0).repeat(zoom, 1)).save(
        file := io.BytesIO(), "PNG"
    )
    return base64.b64encode(file.getvalue()).decode()


def _grid(title: str, value: Any, digits: int, near: tuple[int, ...] | None, wrong: Any = None) -> Grid:
    """A table of `value`. Of a large array, only a window around the position `near` is shown.

    `wrong` is a mask of the entries to highlight.
    """
    if not isinstance(value, np.ndarray) or value.ndim > 3 or value.size == 0 or value.shape[2:] > (4,):
        return Grid(title, [[_brief(value, digits)]])
    array = np.atleast_2d(value)
    row, column = (0, *near)[:2] if near and value.ndim == 1 else (near or (0, 0))[:2]
    side = _SIDE if array.ndim == 2 else _SIDE // 2
    top, left = (
        max(0, min(at - side // 2, n - side)) for at, n in zip((row, column), array.shape, strict=False)
    )
    window = np.s_[top : top + side, left : left + side]
    shown = array[window]
    if shown.shape != array.shape:
        title += (
            f" [{top}:{top + len(shown)}, {left}:{left + shown.shape[1]}] of {len(array)}×{array.shape[1]}"
        )
    marked = [] if wrong is None else np.argwhere(np.atleast_2d(wrong)[window])[:, :2].tolist()
    cells = [[_brief(cell, digits) for cell in line] for line in shown]
    return Grid(title, cells, tuple(dict.fromkeys((r, c) for r, c in marked)))


def _brief(value: Any, digits: int) -> str:
    """A short text for any value, with numbers given to `digits` significant digits."""
    if isinstance(value, bool | np.bool_):
        return str(value)
    if isinstance(value, int | float | np.number) or (isinstance(value, np.ndarray) and value.ndim == 0):
        return f"{float(value) + 0.0:.{digits}g}"
    if isinstance(value, np.ndarray) and (value.ndim > 1 or value.size > 6):
        return f"array of shape {value.shape}"
    if isinstance(value, np.ndarray | tuple | list):
        members = ", ".join(_brief(part, digits) for part in value[:6]) + ", ..." * (len(value) > 6)
        return f"[{members}]" if isinstance(value, list) else f"({members})"
    return textwrap.shorten(str(sorted(value, key=str)) if isinstance(value, frozenset) else repr(value), 80)


def _pair(example: Example) -> tuple[Any, Any]:
    at = example.position
    return (example.expected[at], example.actual[at]) if at else (example.expected, example.actual)


def _digits(example: Example) -> int:
    """How many significant digits to show, so that the expected and the actual value look different."""
    expected, actual = _pair(example)
    return next((n for n in range(3, 9) if _brief(expected, n) != _brief(actual, n)), 3) + 1
