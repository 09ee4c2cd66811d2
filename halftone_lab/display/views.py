"""The things that an output or an explorer shows: pictures, plots, drawings, tables, matrices and notes."""

import json
import math
import re
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from html import escape
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import Array, as_image, as_integer, as_numbers
from halftone_lab.display.figure_pixels import RenderedFigure, render_figure
from halftone_lab.display.fingerprints import figure_fingerprint, fingerprint
from halftone_lab.display.pixels import data_url, encode_png, enlarge, to_bytes

LONGEST_SIDE = 16384  # browsers refuse or resample beyond this
LARGEST_MATRIX = 64

# Jupyter keeps inline styles even where it strips style sheets, so the pictures are still shown in a row.
_IN_A_ROW = "display:inline-block;vertical-align:top;margin:0 12px 8px 0"


class View(ABC):
    """Something to show. If it is graphical, its `text` includes a fingerprint of its content."""

    script = ""  # the file in browser/ that makes its HTML interactive

    @abstractmethod
    def html(self) -> str: ...

    @abstractmethod
    def text(self) -> str: ...

    def parts(self) -> Sequence["View"]:
        """The simple views that represent this one in the PNG and in the report."""
        return [self]


class Picture(View):
    """An image, shown pixel for pixel on the fixed 0–255 scale, each pixel `zoom` times as wide.

    Tones outside the scale are clipped. `alt` says in words what it shows, by default the title, and `scores`
    are shown beside the title. A picture that looks like a 0–1 image gets a warning, unless it is `derived`
    from another, as a crop is.

    >>> Picture([[0, 255]], "Two dots").text()[:31]
    'Picture "Two dots", 1×2 gray, #'
    """

    def __init__(
        self,
        image: ArrayLike,
        title: str = "",
        zoom: int = 1,
        alt: str | None = None,
        *,
        scores: Mapping[str, Any] | None = None,
        derived: bool = False,
    ) -> None:
        self.title = "" if title is None else str(title)
        self.tones = tones = as_image(image, f'"{self.title}"' if self.title else "image")
        self.zoom = as_integer(zoom, "zoom")
        self.height, self.width = (side * self.zoom for side in tones.shape[:2])
        if max(self.height, self.width) > LONGEST_SIDE:
            raise ValueError(
                f"the picture would be {self.height}×{self.width} pixels, more than a browser shows;"
                " lower the zoom, crop it, or use resize"
            )
        self.pixels = to_bytes(tones)
        self.kind = f"{tones.shape[0]}×{tones.shape[1]} {'gray' if tones.ndim == 2 else 'color'}"
        self.alt = str(alt or self.title or f"A {self.kind} picture")
        self.scores = dict(scores or {})
        too_dark = not derived and 1e-3 < tones.max() <= 1 and tones.min() >= 0
        self.warning = "Its values run 0–1 but tones run 0–255; multiply by 255." if too_dark else ""
        self.corner: tuple[int, int] | None = None  # (top, left), if it updates only part of the last frame

    def raster(self) -> Array:
        return enlarge(self.pixels, self.zoom)

    def printed_scores(self) -> dict[str, str]:
        return {str(name): _cell(value, 2) for name, value in self.scores.items()}

    def remarks(self) -> str:
        """The scores and the warning, in one line."""
        scores = ", ".join(f"{name} {value}" for name, value in self.printed_scores().items())
        return f"{scores} {self.warning}".strip()

    def description(self) -> dict[str, Any]:
        """Everything that browser/sheet.js needs, except the pixels."""
        words = {"title": self.title, "alt": self.alt, "warning": self.warning}
        return words | {"zoom": self.zoom, "scores": list(self.printed_scores().items())}

    def html(self) -> str:
        caption = "<br>".join(escape(line) for line in (self.title, self.remarks()) if line)
        return (
            f'<figure style="{_IN_A_ROW}">{caption and f"<figcaption>{caption}</figcaption>"}'
            f'<img src="{data_url(encode_png(self.raster()))}" alt="{escape(self.alt)}"'
            f' width="{self.width}" height="{self.height}"></figure>'
        )

    def text(self) -> str:
        name = f'Picture "{self.title}"' if self.title else "Picture"
        return f"{name}, {self.kind}, #{fingerprint(self.pixels)} {self.remarks()}".rstrip()


@dataclass(frozen=True, eq=False)
class Plot(View):
    """A Matplotlib figure, and a sentence that says what it shows.

    A figure that holds an image with ``interpolation="none"`` is drawn at its own resolution and shown pixel
    for pixel. Any other is drawn at twice its resolution, to be sharp on every screen, and shrinks with the
    window.
    """

    figure: Any
    alt: str

    def __post_init__(self) -> None:
        if not hasattr(self.figure, "savefig"):
            raise ValueError(f"figure is of type {type(self.figure).__name__}; pass a Matplotlib Figure")
        check_alt(self.alt)

    @cached_property
    def exact(self) -> bool:
        return any(image.get_interpolation() == "none" for ax in self.figure.axes for image in ax.images)

    @property
    def script(self) -> str:  # type: ignore[override]
        return "still.js" if self.exact else ""

    @cached_property
    def _drawn(self) -> tuple[str, RenderedFigure]:
        digest = figure_fingerprint(self.figure)  # drawing moves things, so this comes first
        return digest, render_figure(self.figure, self.exact)

    def raster(self) -> Array:
        return self._drawn[1].pixels

    def html(self) -> str:
        if self.exact:
            picture = Picture(self.raster(), alt=self.alt, derived=True)
            return viewer_html({"pictures": [picture.description()]}, [picture])
        kept, width = self._drawn[1].kept, int(self.figure.bbox.width + 1e-6)
        overlay = "" if kept is None else data_url(encode_png(kept))
        return _themed("hl-plot", data_url(encode_png(self.raster())), overlay, self.alt, width)

    def text(self) -> str:
        return f'Figure "{self.alt}", #{self._drawn[0]}'


class Drawing(View):
    """An SVG document `width` CSS pixels wide. Its ``currentColor`` is the theme's text color."""

    def __init__(self, svg: str, alt: str, width: int) -> None:
        self.svg, self.alt, self.width = svg, check_alt(alt), width

    def html(self) -> str:
        # Jupyter's sanitizer removes an inline SVG but keeps one in an <img>. An image cannot inherit the
        # theme's color, so there is one for each theme.
        light, dark = (
            data_url(self.svg.replace("currentColor", ink).encode("utf-8"), "image/svg+xml")
            for ink in ("#212121", "#e6e6e6")
        )
        return _themed("hl-drawing", light, "" if dark == light else dark, self.alt, self.width)

    def text(self) -> str:
        return f'Drawing "{self.alt}", #{fingerprint(self.svg)}'


@dataclass(frozen=True)
class Table(View):
    """Labeled rows of numbers or words: ``{row label: {column label: value}}``. A cell may be left out.

    >>> print(Table({"Bayer": {"RMSE": 100.9145, "Size": 8}, "Threshold": {"RMSE": 87.3933}}).text())
                 RMSE  Size
    Bayer      100.91     8
    Threshold   87.39
    """

    rows: Mapping[Any, Mapping[Any, Any]]
    caption: str | None = None
    digits: int = 2

    def __post_init__(self) -> None:
        as_integer(self.digits, "digits", 0, 17)
        if not isinstance(self.rows, Mapping) or not all(
            isinstance(row, Mapping) for row in self.rows.values()
        ):
            raise ValueError('rows must be a dict of dicts, such as {"Bayer": {"RMSE": 100.9}}')

    def grid(self) -> tuple[list[list[str]], list[bool]]:
        """The cells as strings, headings included, and for each column whether it holds words."""
        columns = list(dict.fromkeys(column for row in self.rows.values() for column in row))
        grid = [["", *map(str, columns)]]
        for label, row in self.rows.items():
            grid.append([str(label), *(_cell(row.get(column, ""), self.digits) for column in columns)])
        words = [
            all(isinstance(row.get(column, ""), str) for row in self.rows.values()) for column in columns
        ]
        return grid, [True, *words]

    def html(self) -> str:
        (head, *body), words = self.grid()
        align = [' class="hl-words"' if is_words else "" for is_words in words[1:]]

        def cells(tag: str, row: list[str], scope: str = "") -> str:
            return "".join(
                f"<{tag}{scope}{a}>{escape(c)}</{tag}>" for a, c in zip(align, row[1:], strict=True)
            )

        headings = cells("th", head, ' scope="col"')
        rows = "".join(f'<tr><th scope="row">{escape(row[0])}</th>{cells("td", row)}</tr>' for row in body)
        return _table("", self.caption, f"<thead><tr><td></td>{headings}</tr></thead><tbody>{rows}</tbody>")

    def text(self) -> str:
        return _aligned(self.caption, *self.grid())


class Matrix(View):
    """A small array as a grid of numbers. By default it gets the fewest decimals that show it, up to 4.

    >>> print(Matrix([[1, 2.5], [30, 0]], "T").text())
    T
     1.0  2.5
    30.0  0.0
    """

    def __init__(self, matrix: ArrayLike, title: str | None = None, digits: int | None = None) -> None:
        values = np.atleast_2d(as_numbers(matrix, f'"{title}"' if title else "matrix"))
        if values.ndim != 2 or max(values.shape) > LARGEST_MATRIX:
            raise ValueError(
                f"matrix has shape {values.shape} but must have rows and columns, at most {LARGEST_MATRIX} of"
                " each; pass a slice such as [:8, :8], or use show to see it as a picture"
            )
        if digits is None:
            wide = values.astype(np.float64)
            digits = next((n for n in range(4) if np.allclose(wide, wide.round(n), rtol=1e-7, atol=1e-9)), 4)
        digits = as_integer(digits, "digits", 0, 17)
        self.title = title
        self.cells = [[_cell(value + 0, digits) for value in row] for row in values.tolist()]

    def html(self) -> str:
        rows = "".join("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>" for row in self.cells)
        return _table(" hl-matrix", self.title, f"<tbody>{rows}</tbody>")

    def text(self) -> str:
        return _aligned(self.title, self.cells, [False] * len(self.cells[0]))


class Note(View):
    """A line or two of plain text, in which backticks mark code. It takes a row of its own."""

    def __init__(self, text: str) -> None:
        self.words = str(text)

    def html(self) -> str:
        words = re.sub(r"`([^`]+)`", r"<code>\1</code>", escape(self.words))
        return f'<p class="hl-note">{words}</p>'

    def text(self) -> str:
        return self.words


def check_alt(alt: object) -> str:
    if not isinstance(alt, str) or not alt.strip():
        raise ValueError("alt is missing; say in a sentence what the figure shows")
    return alt


def viewer_html(description: Mapping[str, Any], pictures: Sequence[Picture]) -> str:
    """Plain pictures, which browser/still.js turns into a viewer."""
    figures = "".join(picture.html() for picture in pictures)
    return f'<div class="hl-viewer" data-viewer="{escape(json.dumps(description))}">{figures}</div>'


def _cell(value: object, digits: int) -> str:
    if value is None:
        return ""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, Integral) or not isinstance(value, Real) or not math.isfinite(value):
        return str(value)
    # Round twice, so that the last bit cannot decide a tie or the sign of a zero.
    return f"{round(float(value), digits + 7):z.{digits}f}"


def _themed(kind: str, image: str, overlay: str, alt: str, width: int) -> str:
    """An image, and another that a dark theme lays over it."""
    dark = overlay and f'<span class="hl-dark" style="background-image:url({overlay})"></span>'
    return f'<figure class="{kind}"><img src="{image}" alt="{escape(alt)}" width="{width}">{dark}</figure>'


def _table(classes: str, caption: str | None, content: str) -> str:
    above = f"<caption>{escape(str(caption))}</caption>" if caption else ""
    return f'<div class="hl-scroll"><table class="hl-table{classes}">{above}{content}</table></div>'


def _aligned(caption: str | None, grid: list[list[str]], left: list[bool]) -> str:
    widths = [max(map(len, column)) for column in zip(*grid, strict=True)]
    lines = [
        "  ".join(
            c.ljust(w) if at_left else c.rjust(w) for c, w, at_left in zip(row, widths, left, strict=True)
        )
        for row in grid
    ]
    return "\n".join(line.rstrip() for line in ([str(caption)] if caption else []) + lines)
