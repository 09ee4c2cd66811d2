"""Matplotlib figures: making them, putting images in them, and showing them."""

from __future__ import annotations

import sys
from typing import Any

from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from halftone_lab.display.figure_pixels import COLORS
from halftone_lab.display.output import notebook_kernel, publish
from halftone_lab.display.views import Picture, Plot

DPI = 100


class _CourseFigure(Figure):
    """Styles each of its axes as it is added, which leaves Matplotlib's global settings alone."""

    def add_subplot(self, *args: Any, **kwargs: Any) -> Any:
        ax = super().add_subplot(*args, **kwargs)
        ax.set_prop_cycle(color=COLORS)
        ax.tick_params(labelsize=9)
        ax.set_axisbelow(True)
        if ax.name == "rectilinear":
            ax.spines[["top", "right"]].set_visible(False)
        return ax


def new_figure(width: float = 7.5, height: float = 3) -> Figure:
    """Return an empty figure in the course's style, at 100 pixels an inch. A notebook is 8 inches wide."""
    return _CourseFigure(figsize=(width, height), dpi=DPI, facecolor="white", layout="constrained")


def show_figure(figure: Figure, alt: str) -> None:
    """Show a Matplotlib figure, sharp on every screen and in the notebook's theme.

    A dark theme inverts the background, the text and the lines, but images and filled shapes keep their
    colors. A figure that holds an image drawn by `imshow` is shown as it is, pixel for pixel.

    Parameters
    ----------
    figure : matplotlib.figure.Figure
        What to show. If pyplot made it, it is closed, so that the notebook does not show it twice.
    alt : str
        A sentence that says what the figure shows, for a screen reader.

    Examples
    --------
    >>> figure = Figure(figsize=(3, 2))
    >>> _ = figure.subplots().plot([0, 1, 4])
    >>> show_figure(figure, "A rising curve")  # doctest: +ELLIPSIS
    Figure "A rising curve", #...
    """
    publish([Plot(figure, alt)])
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close(figure)  # or the notebook would show it again at the end of the cell


def imshow(image: ArrayLike, ax: Any = None) -> None:
    """Draw an image with Matplotlib, with ``interpolation="none"`` and the fixed 0–255 scale.

    Parameters
    ----------
    image : array_like
        Tones from 0 to 255, of shape (H, W) or (H, W, 3). Tones beyond the scale are clipped.
    ax : matplotlib.axes.Axes, optional
        Axes to draw in. They keep their size, so they skip or repeat pixels unless that size is a whole
        multiple of the image's. Without them you get a figure with one pixel for each of the image's. A
        notebook shows it at once; elsewhere it is pyplot's current figure.

    See Also
    --------
    show : Several pictures, with a loupe and scores, and no Matplotlib.

    Examples
    --------
    >>> ax = Figure().subplots()
    >>> imshow([[0, 128, 255]], ax)
    >>> ax.images[0].get_clim()
    (0.0, 255.0)
    """
    picture = Picture(image)
    own_figure = ax is None
    if own_figure:
        from matplotlib import pyplot

        # 128 is a power of two, so the size in inches is exact and no pixel is lost to rounding.
        figure = pyplot.figure(figsize=(picture.width / 128, picture.height / 128), dpi=128, layout="none")
        ax = figure.add_axes((0, 0, 1, 1), frame_on=False)
    elif not hasattr(ax, "imshow"):
        raise ValueError(f"ax is of type {type(ax).__name__}; pass one Matplotlib Axes, or leave it out")
    ax.imshow(
        picture.pixels, cmap="gray", vmin=0, vmax=255, interpolation="none", origin="upper", aspect="equal"
    )
    ax.set(xticks=[], yticks=[])
    ax.spines[:].set_visible(False)  # they would cover the outermost pixels
    if own_figure and notebook_kernel():
        show_figure(ax.figure, picture.alt)
