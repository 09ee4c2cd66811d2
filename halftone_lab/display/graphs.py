"""Plain graphs that take a millisecond to draw, so that they can follow a slider.

>>> Graph("A square", Line([0, 1, 2], [0, 1, 4], "x²"), x=Axis("x"), y=Axis("y", 0, 5)).text()[:19]
'Graph "A square", #'
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, fields
from itertools import cycle
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from PIL import ImageColor

from halftone_lab.basics.arrays import Array, as_image
from halftone_lab.display.figure_pixels import COLORS
from halftone_lab.display.fingerprints import fingerprint
from halftone_lab.display.pixels import to_bytes
from halftone_lab.display.shapes import INK, Bitmap, Fill, Lettering, Shape, Stroke, as_svg, on_paper
from halftone_lab.display.views import Drawing, check_alt
from halftone_lab.metrics.perceptual import EYE_VARIANCE

# The frequency, in cycles per pixel, whose amplitude the blur of `fidelity` halves.
EYE_PASSBAND = math.sqrt(math.log(2) / (2 * EYE_VARIANCE)) / math.pi
_LETTER = 6  # the width of an average letter, in pixels


@dataclass(frozen=True, eq=False)
class Axis:
    """One axis of a graph. If `low` or `high` is omitted, it is taken from the data.

    `ticks` is a list of values, or a mapping from each value to its label.
    """

    label: str = ""
    low: float | None = None
    high: float | None = None
    _: KW_ONLY
    log: bool = False
    ticks: Sequence[float] | Mapping[Any, str] | None = None


@dataclass(frozen=True, eq=False)
class Line:
    """A curve. It breaks where a value is not finite."""

    x: ArrayLike
    y: ArrayLike
    label: str = ""
    color: str | None = None
    dashed: bool = False


@dataclass(frozen=True, eq=False)
class Points:
    x: ArrayLike
    y: ArrayLike
    label: str = ""
    color: str | None = None


@dataclass(frozen=True, eq=False)
class Bars:
    """Bars from zero up to `y`. With a list of colors, each bar keeps its own in every theme."""

    x: ArrayLike
    y: ArrayLike
    label: str = ""
    color: str | Sequence[str] | None = None


@dataclass(frozen=True, eq=False)
class Rule:
    """A dashed line across the graph, at `x` or at `y`."""

    x: float | None = None
    y: float | None = None
    label: str = ""
    color: str | None = None


@dataclass(frozen=True, eq=False)
class Band:
    """A tinted stretch of the x axis."""

    low: float
    high: float
    label: str = ""
    color: str | None = None


@dataclass(frozen=True, eq=False)
class Shading:
    """An image of tones from 0 to 255, stretched over `extent`: (left, right, bottom, top)."""

    image: ArrayLike
    extent: tuple[float, float, float, float]


Mark = Line | Points | Bars | Rule | Band | Shading


class Graph(Drawing):
    """Marks on two axes, with a legend of those that have a label. `alt` says what it shows."""

    def __init__(
        self,
        alt: str,
        *marks: Mark,
        x: Axis | None = None,
        y: Axis | None = None,
        title: str = "",
        width: int = 420,
        height: int = 260,
    ) -> None:
        self.marks, self.x, self.y = marks, x or Axis(), y or Axis()
        self.title, self.width, self.height = title, width, height
        self._shapes = self._layout()
        super().__init__(as_svg(self._shapes, width, height), check_alt(alt), width)

    def raster(self) -> Array:
        return on_paper(self._shapes, self.width, self.height)

    def text(self) -> str:
        given = (
            getattr(part, field.name) for part in (self.x, self.y, *self.marks) for field in fields(part)
        )
        return f'Graph "{self.alt}", #{fingerprint(self.title, *given)}'

    def _layout(self) -> list[Shape]:
        reaches = [_reach(mark) for mark in self.marks]
        x, y = (_Scale(axis, [reach[n] for reach in reaches]) for n, axis in enumerate((self.x, self.y)))
        palette = cycle(COLORS)
        colors = [_colors(mark, palette) for mark in self.marks]
        left = 10 + 16 * bool(self.y.label) + _LETTER * max(map(len, y.ticks.values()), default=0)
        shapes: list[Shape] = [Lettering(left, 9, self.title, "start", 13)] if self.title else []
        top = self._legend(shapes, colors, left, 20 * bool(self.title)) + 8
        right, bottom = self.width - 14, self.height - 20 - 16 * bool(self.x.label)
        x.start, x.end, y.start, y.end = left, right, bottom, top

        for value, text in y.ticks.items():
            at = float(y(value))
            shapes += [_rule(left, at, right, at, opacity=0.12), Lettering(left - 6, at, text, "end")]
        for value, text in x.ticks.items():
            at = float(x(value))
            shapes += [_rule(at, bottom, at, bottom + 4, opacity=0.6), Lettering(at, bottom + 12, text)]
        shapes.append(Stroke(np.array([[left, top], [left, bottom], [right, bottom]]), opacity=0.6))
        shapes.append(Lettering((left + right) / 2, self.height - 8, self.x.label, size=12))
        shapes.append(Lettering(8, (top + bottom) / 2, self.y.label, size=12, upright=True))
        for mark, color in zip(self.marks, colors, strict=True):
            shapes += _draw(mark, color, x, y)
        return shapes

    def _legend(self, shapes: list[Shape], colors: list[list[str]], left: float, top: float) -> float:
        """Add the legend's rows to `shapes`, and return where they end."""
        at, middle = math.inf, top - 8
        for mark, (color, *_) in zip(self.marks, colors, strict=True):
            if isinstance(mark, Shading) or not mark.label:
                continue
            length = 34 + _LETTER * len(mark.label)
            if at + length > self.width + 12:
                at, middle = left, middle + 16
            if isinstance(mark, Line | Rule):
                dashed = isinstance(mark, Rule) or mark.dashed
                shapes.append(_rule(at, middle, at + 18, middle, color=color, width=2, dashed=dashed))
            else:
                opacity, radius = 0.25 if isinstance(mark, Band) else 1, 4 * isinstance(mark, Points)
                shapes.append(Fill((at + 9, middle - 4, at + 17, middle + 4), color, opacity, radius))
            shapes.append(Lettering(at + 22, middle, mark.label, "start"))
            at += length
        return middle + 8


def spectrum_graph(power: ArrayLike, title: str = "", *, passband: bool = True, side: int = 270) -> Graph:
    """A two-dimensional power spectrum, with frequency 0 in the middle. A power of 1 is mid gray."""
    strength = np.asarray(power, dtype=np.float64)
    marks: list[Mark] = [Shading(255 * strength / (strength + 1), (-0.5, 0.5, -0.5, 0.5))]
    if passband:
        ring = EYE_PASSBAND * np.exp(1j * np.linspace(0, 2 * np.pi, 49))
        marks.append(Line(ring.real, ring.imag, "The eye sees inside this", COLORS[4]))
    axis = Axis("Cycles per pixel", -0.5, 0.5, ticks=(-0.5, 0, 0.5))
    height = side - 20 + 20 * bool(title) + 16 * passband  # which makes the spectrum square
    alt = f"Power spectrum: {title}" if title else "A power spectrum"
    return Graph(alt, *marks, x=axis, y=axis, title=title, width=side, height=height)


class _Scale:
    """From an axis's values to pixels, between `start` and `end`."""

    start, end = 0.0, 1.0

    def __init__(self, axis: Axis, data: Sequence[ArrayLike]) -> None:
        self._log = axis.log
        values = self._flat(np.concatenate([[], *map(np.ravel, data)]))
        values = values[np.isfinite(values)]
        low, high = (values.min(), values.max()) if values.size else (0, 1)
        margin = 0.04 * (high - low) or 0.5
        self._low = float(low - margin * (low != 0 or axis.log) if axis.low is None else self._flat(axis.low))
        self._high = float(max(high, self._low) + margin if axis.high is None else self._flat(axis.high))
        if not math.isfinite(self._high - self._low) or self._low == self._high:
            raise ValueError(
                f"the axis {axis.label!r} runs from {axis.low} to {axis.high}; give two different ends,"
                " both above 0 if it is logarithmic"
            )
        ticks = self._round_values() if axis.ticks is None else axis.ticks
        named = ticks if isinstance(ticks, Mapping) else {at: f"{at:zg}".replace("-", "−") for at in ticks}
        self.ticks = {at: str(text) for at, text in named.items() if self.holds(at)}

    def __call__(self, values: ArrayLike) -> Array:
        """Convert values to pixels. Values outside the axis's range are clipped to its ends."""
        return self.start + (self.end - self.start) * np.clip(self.share(values), 0, 1)

    def share(self, values: ArrayLike) -> Array:
        return (self._flat(values) - self._low) / (self._high - self._low)

    def holds(self, values: ArrayLike) -> Array:
        return np.abs(self.share(values) - 0.5) <= 0.500001

    def _flat(self, values: ArrayLike) -> Array:
        numbers = np.asarray(values, dtype=np.float64)
        with np.errstate(all="ignore"):
            return np.log10(numbers) if self._log else numbers

    def _round_values(self) -> list[float]:
        low, high = sorted((self._low, self._high))
        if self._log and high - low >= 1:
            leads = (1,) if high - low > 2 else (1, 2, 5)
            powers = range(math.floor(low), math.ceil(high) + 1, math.ceil((high - low) / 7))
            return [lead * 10.0**power for power in powers for lead in leads]
        low, high = (10**low, 10**high) if self._log else (low, high)
        decade = 10.0 ** math.floor(math.log10((high - low) / 7))
        step = next(lead * decade for lead in (1, 2, 5, 10) if (high - low) / (lead * decade) <= 7.001)
        return [n * step for n in range(math.floor(low / step), math.ceil(high / step) + 1)]


def _reach(mark: Mark) -> tuple[ArrayLike, ArrayLike]:
    """The x and the y that the axes must cover."""
    if not isinstance(mark, Mark):
        raise ValueError(f"a graph cannot draw a {type(mark).__name__}; pass marks such as Line(x, y)")
    if isinstance(mark, Shading):
        return mark.extent[:2], mark.extent[2:]
    if isinstance(mark, Band):
        return (mark.low, mark.high), ()
    if isinstance(mark, Rule):
        return () if mark.x is None else mark.x, () if mark.y is None else mark.y
    if np.size(mark.x) != np.size(mark.y):
        raise ValueError(f"x has {np.size(mark.x)} values but y has {np.size(mark.y)}; give as many of each")
    if isinstance(mark, Bars):
        return np.add.outer(mark.x, np.array([-0.5, 0.5]) * _pitch(mark)), np.append(mark.y, 0)
    return mark.x, mark.y


def _pitch(bars: Bars) -> float:
    gaps = np.diff(np.unique(np.asarray(bars.x, dtype=np.float64)))
    return float(gaps.min()) if gaps.size else 1


def _colors(mark: Mark, palette: Iterator[str]) -> list[str]:
    given = getattr(mark, "color", None)
    if given is None:
        given = next(palette) if isinstance(mark, Line | Points | Bars) else "#888888"
    names = [given] if isinstance(given, str) else given
    colors = ["#{:02x}{:02x}{:02x}".format(*ImageColor.getrgb(name)) for name in names]
    return [INK] if isinstance(given, str) and colors == ["#000000"] else colors


def _draw(mark: Mark, colors: list[str], x: _Scale, y: _Scale) -> Iterator[Shape]:
    def box(across: ArrayLike, up: ArrayLike) -> tuple[float, float, float, float]:
        (left, right), (top, bottom) = sorted(x(across)), sorted(y(up))
        return left, top, right, bottom

    if isinstance(mark, Shading):
        yield Bitmap(box(mark.extent[:2], mark.extent[2:]), to_bytes(as_image(mark.image)))
    elif isinstance(mark, Band):
        left, right = sorted(x([mark.low, mark.high]))
        yield Fill((left, y.end, right, y.start), colors[0], 0.25)
    elif isinstance(mark, Rule):
        if mark.x is not None and x.holds(mark.x):
            yield _rule(x(mark.x), y.start, x(mark.x), y.end, color=colors[0], width=1.5, dashed=True)
        if mark.y is not None and y.holds(mark.y):
            yield _rule(x.start, y(mark.y), x.end, y(mark.y), color=colors[0], width=1.5, dashed=True)
    elif isinstance(mark, Bars):
        half = 0.4 * _pitch(mark)
        for at, height, color in zip(np.ravel(mark.x).tolist(), np.ravel(mark.y).tolist(), cycle(colors)):
            if math.isfinite(height):
                yield Fill(box([at - half, at + half], [0, height]), color, outlined=len(colors) > 1)
    else:
        across, up = np.ravel(mark.x), np.ravel(mark.y)
        points = np.column_stack([x(across), y(up)])
        if isinstance(mark, Points):
            for left, top in points[x.holds(across) & y.holds(up)] - 3.5:
                yield Fill((left, top, left + 7, top + 7), colors[0], radius=3.5)
            return
        drawn = np.isfinite(up) & np.isfinite(points).all(axis=1) & x.holds(across)
        for run in np.split(np.arange(len(drawn)), np.flatnonzero(np.diff(drawn)) + 1):
            if len(run) > 1 and drawn[run[0]]:
                yield Stroke(points[run], colors[0], 1.8, dashed=mark.dashed)


def _rule(x0: Any, y0: Any, x1: Any, y1: Any, **style: Any) -> Stroke:
    return Stroke(np.array([[x0, y0], [x1, y1]], dtype=np.float64), **style)
