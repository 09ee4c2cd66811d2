"""The shapes that graphs are made of. Each is drawn as SVG for the browser, and as pixels for the PNG.

Coordinates are CSS pixels from the top left. A color is "#rrggbb", or `INK`, which follows the theme.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from html import escape
from importlib.util import find_spec
from itertools import pairwise
from pathlib import Path

import numpy as np
from PIL import Image, ImageColor, ImageDraw, ImageFont

from halftone_lab.basics.arrays import Array
from halftone_lab.display.figure_pixels import in_few_colors
from halftone_lab.display.pixels import data_url, encode_png

INK = "currentColor"
_FINE = 2  # pixels in the PNG for each CSS pixel
_DASH = 4


@dataclass(frozen=True, eq=False)
class Stroke:
    points: Array  # (N, 2)
    color: str = INK
    width: float = 1
    opacity: float = 1
    dashed: bool = False

    def svg(self) -> str:
        points = " ".join(f"{x:.1f},{y:.1f}" for x, y in self.points.tolist())
        dashes = f' stroke-dasharray="{_DASH}"' if self.dashed else ""
        return (
            f'<polyline points="{points}" fill="none" stroke="{self.color}" stroke-width="{self.width}"'
            f' opacity="{self.opacity}" stroke-linejoin="round"{dashes}/>'
        )

    def paint(self, paper: Image.Image) -> None:
        pieces = [self.points]
        if self.dashed:
            along = np.append(0, np.hypot(*np.diff(self.points, axis=0).T).cumsum())
            stops = np.append(np.arange(0, along[-1], _DASH), along[-1])
            ends = np.transpose([np.interp(stops, along, values) for values in self.points.T])
            pieces = [np.array(pair) for pair in pairwise(ends)][::2]
        pen, color = ImageDraw.Draw(paper, "RGBA"), _rgba(self.color, self.opacity)
        for piece in pieces:
            pen.line((piece * _FINE).ravel().tolist(), color, round(self.width * _FINE), "curve")


@dataclass(frozen=True)
class Fill:
    """A rectangle, or with `radius` a rounded one such as a dot."""

    box: tuple[float, float, float, float]  # left, top, right, bottom
    color: str
    opacity: float = 1
    radius: float = 0
    outlined: bool = False

    def svg(self) -> str:
        edge = ' stroke="#888" stroke-width=".6"' if self.outlined else ""
        paint = f'fill="{self.color}" opacity="{self.opacity}"{edge}'
        return f'<rect {_place(self.box)} rx="{self.radius}" {paint}/>'

    def paint(self, paper: Image.Image) -> None:
        box, edge = [round(at * _FINE) for at in self.box], "#888" if self.outlined else None
        pen = ImageDraw.Draw(paper, "RGBA")
        pen.rounded_rectangle(box, self.radius * _FINE, _rgba(self.color, self.opacity), edge)


@dataclass(frozen=True)
class Lettering:
    """One line of text, centered vertically on y. Its `anchor` ("start", "middle" or "end") is at x."""

    x: float
    y: float
    text: str
    anchor: str = "middle"
    size: int = 11
    upright: bool = False  # reads from bottom to top, centered

    def svg(self) -> str:
        turn = " rotate(-90)" if self.upright else ""
        return (
            f'<text transform="translate({self.x:.1f} {self.y:.1f}){turn}" dy=".35em" fill="{INK}"'
            f' text-anchor="{self.anchor}" font-size="{self.size}">{escape(self.text)}</text>'
        )

    def paint(self, paper: Image.Image) -> None:
        face = font("DejaVuSans", round(self.size * _FINE * 0.92))  # it is wider than a browser's sans-serif
        mask = Image.new("L", (int(face.getlength(self.text)) + 2, 2 * _FINE * self.size))
        ImageDraw.Draw(mask).text((1, mask.height / 2), self.text.replace("\n", " "), 255, face, "lm")
        mask = mask.rotate(90, expand=True) if self.upright else mask
        left = self.x * _FINE - mask.width * ("start", "middle", "end").index(self.anchor) / 2
        paper.paste(_rgba(INK)[:3], (round(left), round(self.y * _FINE - mask.height / 2)), mask)


@dataclass(frozen=True, eq=False)
class Bitmap:
    box: tuple[float, float, float, float]
    pixels: Array

    def svg(self) -> str:
        return (
            f'<image {_place(self.box)} preserveAspectRatio="none" style="image-rendering:pixelated"'
            f' href="{data_url(encode_png(self.pixels))}"/>'
        )

    def paint(self, paper: Image.Image) -> None:
        left, top, right, bottom = (round(at * _FINE) for at in self.box)
        size = (max(1, right - left), max(1, bottom - top))
        paper.paste(Image.fromarray(self.pixels).resize(size, Image.Resampling.NEAREST), (left, top))


Shape = Stroke | Fill | Lettering | Bitmap


def as_svg(shapes: Sequence[Shape], width: int, height: int) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}"'
        f' viewBox="0 0 {width} {height}" font-family="Helvetica,Arial,sans-serif">'
        f"{''.join(shape.svg() for shape in shapes)}</svg>"
    )


def on_paper(shapes: Sequence[Shape], width: int, height: int) -> Array:
    paper = Image.new("RGB", (width * _FINE, height * _FINE), "white")
    for shape in shapes:
        shape.paint(paper)
    return in_few_colors(paper)


@cache
def font(face: str, size: int = 12) -> ImageFont.FreeTypeFont:
    """Load one of Matplotlib's fonts, which have Greek and ×, without the delay of importing Matplotlib."""
    spec = find_spec("matplotlib")
    assert spec and spec.origin
    path = Path(spec.origin).parent / "mpl-data" / "fonts" / "ttf" / f"{face}.ttf"
    if not path.exists():  # Debian and others keep the fonts elsewhere
        from matplotlib.font_manager import findfont

        path = Path(findfont("DejaVu Sans Mono" if face.endswith("Mono") else "DejaVu Sans"))
    return ImageFont.truetype(path, size)


def _place(box: tuple[float, float, float, float]) -> str:
    left, top, right, bottom = box
    return f'x="{left:.1f}" y="{top:.1f}" width="{right - left:.1f}" height="{bottom - top:.1f}"'


def _rgba(color: str, opacity: float = 1) -> tuple[int, ...]:
    return (*ImageColor.getrgb("#212121" if color == INK else color)[:3], round(255 * opacity))
