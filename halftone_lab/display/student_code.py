"""Call a student's function from an explorer, even if it is unwritten, modifies its arguments or is slow."""

import math
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass, field
from time import perf_counter
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import Array, as_image
from halftone_lab.display.views import Picture

# Seconds. During a drag, a function that takes longer than this on the whole picture is run on only a piece
# of it, sized to take about _PIECE_TIME.
_PATIENCE = 0.15
_PIECE_TIME = 0.05
_GRID = 32  # a piece starts on this grid, so that tiles up to this size keep their phase


@dataclass
class FrameContext:
    """State that an explorer shares with the code that renders one frame. Both of them write to it."""

    dragging: bool = False
    loupe: tuple[float, float] = (0.5, 0.5)  # as fractions down and across
    pace: dict[str, float] = field(default_factory=dict)  # seconds a pixel, by title; kept between frames
    written: dict[str, bool] = field(default_factory=dict)  # student function called -> whether it is written
    failed: list[str] = field(default_factory=list)  # student functions that failed their last check
    partial: bool = False

    def status(self) -> str:
        """The status line, which says whether the student's code or the library's made the frame."""
        own, owed = (
            " and ".join(f"`{name}`" for name, written in self.written.items() if written == wanted)
            for wanted in (True, False)
        )
        verb = "are" if " and " in owed else "is"
        sentences = [
            own and f"Running your {own}.",
            *(f"`{name}` failed its check, so do not trust this." for name in dict.fromkeys(self.failed)),
            owed and f"Your {owed} {verb} not written yet, so this is the library's.",
            "Only this piece follows until you let go." if self.partial else "",
        ]
        return " ".join(filter(None, sentences))


current_frame: ContextVar[FrameContext | None] = ContextVar("current_frame", default=None)


class StudentFunction:
    """Calls a student's `function`, or the equivalent `library` function if that is unwritten or None.

    >>> def double(x):
    ...     raise NotImplementedError
    >>> StudentFunction(double, lambda x: 2 * x)(4)
    8
    """

    def __init__(self, function: Callable[..., Any] | None, library: Callable[..., Any]) -> None:
        if function is not None and not callable(function):
            raise ValueError(f"this needs your function, not a {type(function).__name__}; pass its bare name")
        self.function, self.library = function, library

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        if self.function is None:
            return self.library(*arguments, **options)
        frame = current_frame.get() or FrameContext()
        name = getattr(self.function, "__name__", "function")
        try:
            result = self.function(*map(_copy, arguments), **{key: _copy(v) for key, v in options.items()})
        except NotImplementedError:
            frame.written[name] = False
            return self.library(*arguments, **options)
        frame.written.setdefault(name, True)
        if getattr(self.function, "failed_check", False):
            frame.failed.append(name)
        if result is None:
            raise ValueError(f"your `{name}` returned None; it needs a return statement")
        return result


def halftoned(image: Array, make: Callable[[Array], ArrayLike], title: str = "Halftone") -> Picture:
    """Return ``make(image)`` as a `Picture`. During a drag, a slow `make` gets only a piece at the loupe."""
    frame = current_frame.get() or FrameContext()

    def timed(part: Array) -> Array:
        start = perf_counter()
        result = make(part.copy())
        frame.pace[title] = (perf_counter() - start) / (part.shape[0] * part.shape[1])
        return as_image(result, "the halftone")

    pace = frame.pace.get(title, 0)
    if frame.dragging and pace * image.shape[0] * image.shape[1] > _PATIENCE:
        side = max(2, int(math.sqrt(_PIECE_TIME / pace)) // _GRID) * _GRID
        top, left = (
            _GRID * max(0, min(round((share * length - side / 2) / _GRID), -((side - length) // _GRID)))
            for share, length in zip(frame.loupe, image.shape, strict=False)
        )
        piece = image[top : top + side, left : left + side]
        try:
            dots = timed(piece)
        except Exception:  # it may need the whole image; a real error is raised again below
            dots = piece[:0]
        scale = len(dots) // len(piece)
        if scale and dots.shape[:2] == (scale * piece.shape[0], scale * piece.shape[1]):
            picture = Picture(dots, title, derived=True)
            picture.corner, frame.partial = (scale * top, scale * left), True
            return picture
    return Picture(timed(image), title)


def _copy(value: Any) -> Any:
    return value.copy() if isinstance(value, np.ndarray) else value
