"""The parts that the lessons' drawings are made of: grids of numbers, boxes and arrows.

Coordinates are those of an image: x to the right and y downward, one unit to a cell.
"""

from typing import Any

import numpy as np
from matplotlib.patches import FancyBboxPatch, Rectangle
from numpy.typing import ArrayLike

from halftone_lab.display.figures import COLORS, new_figure

BLUE, ORANGE, GREEN = COLORS[:3]
PALE_BLUE, PALE_ORANGE, PALE_GREEN, PALE_PINK = "#d6e9f5", "#fbe3d0", "#d3eee5", "#f3e0eb"
GRAY, PALE_GRAY = "#888888", "#88888840"  # the second is translucent, so it suits any theme


def canvas(width: float, height: float, cell: float) -> Any:
    """Blank axes, `width` × `height` units large at `cell` inches a unit. Their figure is ``.figure``."""
    figure = new_figure(width * cell, height * cell)
    figure.set_layout_engine("none")
    ax = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(height, 0))
    ax.set_axis_off()
    return ax


def label(ax: Any, x: float, y: float, text: str, size: float = 10, **style: Any) -> None:
    """Text centered on a point."""
    ax.text(x, y, text, **{"ha": "center", "va": "center", "fontsize": size} | style)


def grid(
    ax: Any,
    x: float,
    y: float,
    texts: ArrayLike,
    fills: ArrayLike = "none",
    *,
    title: str = "",
    side: float = 1,
    size: float = 10,
) -> None:
    """Cells with their top left corner at (x, y). `fills` are color names, or tones from 0 to 255."""
    words, colors = np.broadcast_arrays(np.asarray(texts), np.asarray(fills))
    for (row, column), fill in np.ndenumerate(colors):
        is_tone = not isinstance(fill, str)
        left, top = x + column * side, y + row * side
        face = str(float(fill) / 255) if is_tone else fill
        ax.add_patch(Rectangle((left, top), side, side, facecolor=face, edgecolor="#999999", linewidth=0.6))
        if text := str(words[row, column]):
            ink = "white" if is_tone and fill < 128 else "black"
            label(ax, left + side / 2, top + side / 2, text, size, color=ink)
    if title:
        label(ax, x + words.shape[1] * side / 2, y - 0.2, title, va="bottom")


def outline(ax: Any, x: float, y: float, width: float, height: float, color: str = ORANGE) -> None:
    """A heavy frame round some cells."""
    ax.add_patch(Rectangle((x, y), width, height, fill=False, edgecolor=color, linewidth=2, zorder=3))


def box(
    ax: Any, x: float, y: float, text: str, width: float = 2, height: float = 1, fill: str = PALE_BLUE
) -> None:
    """One block of a block diagram, centered on (x, y)."""
    corner, style = (x - width / 2, y - height / 2), "round,pad=0,rounding_size=0.12"
    ax.add_patch(FancyBboxPatch(corner, width, height, boxstyle=style, facecolor=fill, edgecolor="#555555"))
    label(ax, x, y, text)


def arrow(ax: Any, *points: tuple[float, float], color: str = "#333333") -> None:
    """A line through `points`, with a head on the last."""
    ax.plot(*zip(*points[:-1], strict=True), color=color, linewidth=1.3)
    head = {"arrowstyle": "-|>", "color": color, "linewidth": 1.3, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", points[-1], points[-2], arrowprops=head)
