"""The usual explorer: an original, its halftone, and controls for the function between them."""

from collections.abc import Callable, Mapping
from typing import Any

from numpy.typing import ArrayLike

from halftone_lab.display.controls import Control, as_control
from halftone_lab.display.explorer import Panel
from halftone_lab.display.student_code import halftoned
from halftone_lab.display.viewer import Original, Viewer
from halftone_lab.display.views import Picture, View


def halftone_explorer(
    image: ArrayLike,
    make: Callable[..., ArrayLike],
    /,
    viewing: Mapping[str, Any] | None = None,
    **controls: Any,
) -> None:
    """Show ``make(image, **values)`` beside `image`. `viewing` holds keywords for the `Viewer`."""
    halftone_panel(image, make, {n: as_control(n, given) for n, given in controls.items()}, viewing).display()


def halftone_panel(
    image: ArrayLike,
    make: Callable[..., ArrayLike],
    controls: Mapping[str, Control],
    viewing: Mapping[str, Any] | None = None,
) -> Panel:
    original = Original(image)
    first = Picture(original.tones, "Original")

    def render(**values: Any) -> list[View]:
        halftone = halftoned(original.tones, lambda part: make(part, **values))
        return [Viewer([first, halftone], **{"original": original, "magnify": True, **(viewing or {})})]

    return Panel(render, controls)
