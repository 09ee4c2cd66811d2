"""Render a Matplotlib figure to pixels, and find the parts that a dark theme must not invert.

A dark theme inverts a figure. That is right for the background, text and curves, but it would show a black
dot as white. So images and fills that may represent a tone or a color are copied to an overlay, which is
drawn over the inverted figure.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from PIL import Image

from halftone_lab.basics.arrays import Array

# Okabe and Ito's colors, which stay distinct under color blindness.
COLORS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")


@dataclass(frozen=True, eq=False)
class RenderedFigure:
    pixels: Array  # RGB, on white
    kept: Array | None  # RGBA: the pixels that keep their color


def render_figure(figure: Any, exact: bool) -> RenderedFigure:
    """Draw at the figure's own resolution if `exact`, and otherwise at twice that resolution."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    own_canvas, own_dpi = figure.canvas, figure.dpi
    try:
        canvas = FigureCanvasAgg(figure)  # savefig would lay the figure out and draw it twice
        figure.dpi = own_dpi * (1 if exact else 2)
        canvas.draw()
        drawn = Image.fromarray(np.array(canvas.buffer_rgba()))
        renderer, artists = canvas.get_renderer(), [] if exact else list(_kept(figure))
        renderer.clear()
        for artist in artists:
            artist.draw(renderer)
        covered = np.asarray(renderer.buffer_rgba())[..., 3] > 127
    finally:
        figure.dpi = own_dpi
        figure.set_canvas(own_canvas)
    paper = Image.new("RGB", drawn.size, "white")
    paper.paste(drawn, mask=drawn)
    pixels = np.asarray(paper) if exact else in_few_colors(paper)
    kept = np.dstack([pixels, np.full(covered.shape, 255, np.uint8)]) * covered[..., np.newaxis]
    return RenderedFigure(pixels, kept if artists else None)


def in_few_colors(picture: Image.Image) -> Array:
    """Reduce a picture to 256 colors. Its PNG is then a third of the size, with no visible difference."""
    return np.asarray(picture.quantize(256, dither=Image.Dither.NONE).convert("RGB"))


def _kept(parent: Any) -> Iterator[Any]:
    """Yield the artists under `parent` that must keep their colors in a dark theme."""
    from matplotlib.collections import Collection, QuadMesh
    from matplotlib.image import AxesImage
    from matplotlib.legend import Legend
    from matplotlib.patches import FancyArrow, FancyArrowPatch, Patch
    from matplotlib.quiver import Quiver

    paper = parent.get_frame() if isinstance(parent, Legend) else getattr(parent, "patch", None)
    for artist in parent.get_children():
        if artist is paper or not artist.get_visible():
            continue
        if isinstance(artist, AxesImage | QuadMesh):
            yield artist
        elif isinstance(artist, Patch | Collection):
            is_arrow = isinstance(artist, FancyArrow | FancyArrowPatch | Quiver)
            if not is_arrow and not all(map(_is_decoration, np.reshape(artist.get_facecolor(), (-1, 4)))):
                yield artist
        else:
            yield from _kept(artist)


def _is_decoration(fill: Array) -> bool:
    """Whether a fill is translucent, a pale tint, or one of the colors that only distinguish curves."""
    from matplotlib.colors import to_hex

    pale = 0.75 < fill[:3].min() < fill[:3].max()
    return bool(fill[3] < 0.6 or pale or to_hex(tuple(fill[:3])) in COLORS[:-1])
