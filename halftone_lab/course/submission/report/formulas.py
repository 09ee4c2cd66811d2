"""Typeset TeX formulas as vector outlines.

Matplotlib's mathtext does most of the work. It does not support environments such as matrices and cases, so
this module lays those out.
"""

import logging
import re
from dataclasses import dataclass

import numpy as np
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D

_ENVIRONMENT = re.compile(
    r"(?:\\left\s*(?P<open>\\?[^\s\\])\s*)?\\begin\{(?P<kind>[A-Za-z]+)\*?\}(?P<body>.*?)\\end\{(?P=kind)\*?\}"
    r"(?(open)\s*\\right\s*(?P<close>\\?[^\s\\]))",
    re.DOTALL,
)
_BRACKETS = {
    "bmatrix": ("[", "]"),
    "pmatrix": ("(", ")"),
    "vmatrix": ("|", "|"),
    "Vmatrix": (r"\|", r"\|"),
    "Bmatrix": (r"\{", r"\}"),
    "cases": (r"\{", ""),
}
# TeX that Jupyter's MathJax accepts but mathtext does not, as (pattern, closest replacement).
_SPELLINGS = (
    (r"\\(le|ge)(?![A-Za-z])", r"\\\1q"),
    (r"\\[tc]frac(?![A-Za-z])", r"\\frac"),
    (r"\\(d?frac)\s*(\d)\s*(\d|[A-Za-z])", r"\\\1{\2}{\3}"),
    (r"\\(sqrt|math[a-z]+)\s+(\w)|\\(sqrt)(\d)", r"\\\1\3{\2\4}"),
    (r"\\(displaystyle|textstyle|limits|nolimits|nonumber|hline|boxed|[bB]igg?[lr]?)(?![A-Za-z])", " "),
    (r"\\[lr]vert(?![A-Za-z])", "|"),
    (r"\\[lr]Vert(?![A-Za-z])", r"\\|"),
    (r"\\b?mod(?![A-Za-z])", r"\\;\\mathrm{mod}\\;"),
    (r"\\pmod\s*(\{[^{}]*\}|\w)", r"\\;(\\mathrm{mod}\\;\1)"),
    (r"\\(textrm|textnormal|mbox)(?![A-Za-z])", r"\\text"),
    (r"\\text(bf|it|tt)(?![A-Za-z])", r"\\math\1"),
    (r"\\operatorname\*", r"\\operatorname"),
    (r"\\implies(?![A-Za-z])", r"\\Longrightarrow"),
    (r"\\iff(?![A-Za-z])", r"\\Longleftrightarrow"),
    (r"\\lt(?![A-Za-z])", "<"),
    (r"\\gt(?![A-Za-z])", ">"),
    (r"\\tag\{([^{}]*)\}", r"\\qquad(\1)"),
    (r"\s+", " "),
)
_AXIS = 0.27  # how far above the baseline a minus sign sits, in ems


@dataclass(frozen=True)
class Formula:
    """A typeset formula. Lengths are in ems, the origin is the left end of the baseline, and y points up."""

    outlines: tuple[Path, ...] = ()
    width: float = 0
    ascent: float = 0  # the height above the baseline
    descent: float = 0  # the depth below the baseline

    def moved(self, x: float, y: float) -> tuple[Path, ...]:
        return tuple(outline.transformed(Affine2D().translate(x, y)) for outline in self.outlines)


def typeset(tex: str) -> Formula:
    r"""Typeset a formula, given without its dollar signs. Raise a ValueError if the TeX is not supported.

    >>> typeset(r"\frac{a}{b}").descent > typeset("a").descent
    True
    """
    parts, position = [], 0
    for found in _ENVIRONMENT.finditer(tex):
        parts += [_plain(tex[position : found.start()]), *_environment(found)]
        position = found.end()
    if not parts and r"\\" in tex:
        return _grid(tex, "center")
    return _beside([*parts, _plain(tex[position:])])


def _plain(tex: str) -> Formula:
    """Typeset TeX that contains no environment, using mathtext."""
    for pattern, replacement in _SPELLINGS:
        tex = re.sub(pattern, replacement, tex)
    if not tex.strip():
        return Formula()
    font, size = (
        FontProperties(size=text_to_path.FONT_SCALE, math_fontfamily="dejavusans"),
        text_to_path.FONT_SCALE,
    )

    def refuse(record: logging.LogRecord) -> bool:
        if record.levelno >= logging.WARNING:  # mathtext only warns about a missing glyph, and draws a dummy
            raise ValueError(record.getMessage())
        return False

    log = logging.getLogger("matplotlib.mathtext")
    log.addFilter(refuse)
    try:
        vertices, codes = text_to_path.get_text_path(font, f"${tex}$", ismath=True)
    except Exception as error:  # its parser fails in many ways, deep nesting among them
        raise ValueError(f"cannot typeset {tex!r}") from error
    finally:
        log.removeFilter(refuse)
    if len(vertices) == 0:
        return Formula(width=0.5)
    outline = Path(vertices, codes).transformed(Affine2D().scale(1 / size))
    x, y = np.asarray(outline.vertices)[np.asarray(codes) != Path.CLOSEPOLY].T
    return Formula((outline,), float(x.max()) + 0.05, float(y.max(initial=0)), -float(y.min(initial=0)))


def _environment(found: re.Match[str]) -> list[Formula]:
    """Typeset one environment, such as a matrix, as a list of parts: its contents and any brackets."""
    kind, body = found["kind"], found["body"]
    if kind == "array":
        body = re.sub(r"^\s*\{[^{}]*\}", "", body)
    if kind in ("equation", "displaymath"):
        return [typeset(body)]
    grid = _grid(
        body, "left" if kind == "cases" else "pairs" if kind.startswith(("align", "split")) else "center"
    )
    left, right = (found["open"], found["close"]) if found["open"] else _BRACKETS.get(kind, ("", ""))
    return [_stretched(left, grid), grid, _stretched(right, grid)]


def _grid(body: str, alignment: str) -> Formula:
    """Lay out rows and columns of TeX.

    `alignment` is "left", "center", or "pairs", which alternates right and left as `align` does.
    """
    lines = [line for line in re.split(r"\\\\(?:\[[\d.]+\w\w\])?", body) if line.strip()]
    rows = [[typeset(cell) for cell in re.split(r"(?<!\\)&", line)] for line in lines]
    count = max(map(len, rows), default=0)
    widths = [max(row[n].width for row in rows if n < len(row)) for n in range(count)]
    gap = 0.1 if alignment == "pairs" else 0.9
    heights = [
        (max(0.85, *(c.ascent + 0.1 for c in row)), max(0.35, *(c.descent + 0.1 for c in row)))
        for row in rows
    ]
    total = sum(map(sum, heights))
    outlines: list[Path] = []
    y = total / 2 + _AXIS
    for row, (ascent, descent) in zip(rows, heights, strict=True):
        for n, cell in enumerate(row):
            share = {"left": 0, "center": 0.5, "pairs": 1 - n % 2}[alignment]
            outlines += cell.moved(sum(widths[:n]) + n * gap + share * (widths[n] - cell.width), y - ascent)
        y -= ascent + descent
    return Formula(
        tuple(outlines), sum(widths) + gap * max(count - 1, 0), total / 2 + _AXIS, total / 2 - _AXIS
    )


def _stretched(bracket: str, inside: Formula) -> Formula:
    """Return `bracket` stretched to the height of `inside`."""
    if bracket in ("", "."):
        return Formula()
    glyph, height = _plain(bracket), inside.ascent + inside.descent
    if bracket in "[]":  # stretching would thicken the serifs, so a square bracket is drawn
        corners = [(0.1, 0), (0.4, 0), (0.4, 0.06), (0.17, 0.06), (0.17, height - 0.06), (0.4, height - 0.06)]
        outline = Path([*corners, (0.4, height), (0.1, height), (0.1, 0)], closed=True)
        turn = Affine2D() if bracket == "[" else Affine2D().scale(-1, 1).translate(0.5, 0)
        return Formula(
            (outline.transformed(turn.translate(0, -inside.descent)),), 0.5, inside.ascent, inside.descent
        )
    stretch = Affine2D().translate(0, glyph.descent).scale(1, height / (glyph.ascent + glyph.descent))
    stretch.translate(0, -inside.descent)
    outlines = tuple(outline.transformed(stretch) for outline in glyph.outlines)
    return Formula(outlines, glyph.width, inside.ascent, inside.descent)


def _beside(parts: list[Formula]) -> Formula:
    """Join formulas from left to right on one baseline."""
    outlines: list[Path] = []
    x = 0.0
    for part in parts:
        outlines += part.moved(x, 0)
        x += part.width + 0.15 * bool(part.width)
    return Formula(
        tuple(outlines), max(x - 0.15, 0), max(p.ascent for p in parts), max(p.descent for p in parts)
    )
