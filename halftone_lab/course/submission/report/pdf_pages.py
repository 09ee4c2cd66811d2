"""Break text and formulas into lines, and draw them on the pages of a PDF. Lengths are in points."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from fpdf import FPDF
from matplotlib.path import Path

from halftone_lab.course.submission.report.blocks import GRAY, INDENT, INK, MARGIN, Color, Paragraph, Span
from halftone_lab.course.submission.report.fonts import Fonts
from halftone_lab.course.submission.report.formulas import Formula

RULE, TINT = (190, 190, 190), (244, 244, 244)  # the colors of lines and of shaded backgrounds
LEAD = 88  # a heading or a code listing starts a new page unless this much space is left for what follows
# A line may break after a space, or between the characters of Chinese and Japanese.
_WORDS = re.compile(r"\n| +|[\u3000-\u9fff][、。，]?|[^ \n\u3000-\u9fff]+")


@dataclass(frozen=True)
class TextLine:
    """One line of text after wrapping. `ascent` is the distance from its top to the baseline."""

    spans: list[Span]
    size: float
    width: float
    ascent: float
    height: float


class Pages:
    """A PDF that is being written. `y` is the current distance from the top of the current page."""

    def __init__(self, footer: str) -> None:
        self.pdf: Any = FPDF(unit="pt", format="A4")
        self.pdf.alias_nb_pages("")  # otherwise "{nb}" in an answer would become the number of pages
        self.pdf.set_auto_page_break(False)
        self.pdf.set_image_filter("FlateDecode")  # lossless
        self.pdf.c_margin = 0
        self.fonts = Fonts(self.pdf)
        self.left: float = MARGIN
        self.right, self.bottom, self.y = self.pdf.w - MARGIN, self.pdf.h - MARGIN - 10, float(MARGIN)
        self._footer = footer
        self._widths: dict[tuple[str, str, bool, float], float] = {}
        self.new_page()

    @property
    def width(self) -> float:
        return self.right - self.left

    def new_page(self) -> None:
        self.pdf.add_page()
        self.y = MARGIN
        number = self.wrap([Span(str(self.pdf.page), color=GRAY)], 50, 8)[0]
        self.draw(number, self.right - number.width, self.bottom + 16)
        for line in self.wrap([Span(self._footer, color=GRAY)], 440, 8)[:1]:
            self.draw(line, MARGIN, self.bottom + 16)

    def need(self, height: float) -> None:
        """Start a new page if less than `height` is left on this one."""
        if self.y + height > self.bottom and self.y > MARGIN:
            self.new_page()

    def paragraph(self, block: Paragraph) -> None:
        pad, indent = 5 * block.shaded, min(INDENT * block.depth, 200)
        lines = self.wrap(block.spans, self.width - indent - 2 * pad, block.size)
        self.need(min(sum(line.height for line in lines), LEAD if block.shaded else 2 * block.size))
        for mark in self.wrap([Span(block.mark)], 100, block.size):
            self.draw(mark, self.left + indent - 4 - mark.width, self.y)
            self.y += mark.height * (not lines)
        for line in lines:
            self.need(line.height)
            if block.shaded:
                self.box(self.left + indent, self.y, self.width - indent, line.height + 0.3, fill=TINT)
            self.draw(line, self.left + indent + pad + block.centered * (self.width - line.width) / 2, self.y)
            self.y += line.height
        self.y += block.after

    def box(self, x: float, y: float, width: float, height: float, *, fill: Color | None = None) -> None:
        """A filled rectangle, or without `fill` a thin outline."""
        self.pdf.set_fill_color(*(fill or INK))
        self.pdf.set_draw_color(*RULE)
        self.pdf.set_line_width(0.4)
        self.pdf.rect(x, y, width, height, style="F" if fill else "D")

    def wrap(self, spans: Iterable[Span], width: float, size: float) -> list[TextLine]:
        """Break `spans` into lines no wider than `width`."""
        lines, pieces, used = [], list[Span](), 0.0
        for piece in self._pieces(spans, width, size):
            length = 0 if piece.text == "\n" else self._measure(piece, size)
            if piece.text == "\n" or (pieces and used + length > width + 0.01 and piece.text.strip()):
                lines.append(self._line(pieces, width, size))
                pieces, used = [], 0
            if piece.text != "\n":
                pieces.append(piece)
                used += length
        return [*lines, self._line(pieces, width, size)] if pieces else lines

    def draw(self, line: TextLine, x: float, y: float) -> None:
        """Draw `line` with its top left corner at (x, y)."""
        baseline = y + line.ascent
        for span in line.spans:
            width = self._measure(span, line.size)
            if span.formula:
                self._draw_formula(span.formula, x, baseline, line.size, span.color)
            elif span.text.strip():
                self._use(span, line.size)
                self.pdf.set_text_color(*span.color)
                self.pdf.set_xy(x, baseline - 0.8 * line.size)
                self.pdf.cell(width, line.size, span.text)
            x += width

    def _pieces(self, spans: Iterable[Span], width: float, size: float) -> Iterator[Span]:
        """Split spans into words, spaces and formulas. A word wider than `width` is split into characters."""
        for span in spans:
            if span.formula:
                yield span
                continue
            for word in _WORDS.findall(self.fonts.printable(span.text)):
                fits = word == "\n" or self._measure(replace(span, text=word), size) <= width + 0.01
                yield from (replace(span, text=part) for part in ([word] if fits else word))

    def _line(self, pieces: list[Span], width: float, size: float) -> TextLine:
        """Make one line from `pieces`. Shrink it if a formula makes it wider than `width`."""
        while pieces and not pieces[-1].text.strip():
            pieces = pieces[:-1]
        spans: list[Span] = []
        for piece in pieces:  # merge pieces of one style, so that right-to-left words keep their order
            if spans and not piece.formula and replace(spans[-1], text=piece.text) == piece:
                spans[-1] = replace(piece, text=spans[-1].text + piece.text)
            else:
                spans.append(piece)
        used = sum(self._measure(span, size) for span in spans)
        formulas = [span.formula for span in spans if span.formula]
        if formulas and used > width:  # one long formula, which cannot be broken
            size, used = size * width / used, width
        ascent = size * max([1.0, *(formula.ascent + 0.15 for formula in formulas)])
        descent = size * max([0.38, *(formula.descent + 0.15 for formula in formulas)])
        return TextLine(spans, size, used, ascent, ascent + descent)

    def _measure(self, span: Span, size: float) -> float:
        if span.formula:
            return span.formula.width * size
        key = (span.text, span.style, span.mono, size)
        if key not in self._widths:
            self._use(span, size)
            self._widths[key] = self.pdf.get_string_width(span.text)
        return self._widths[key]

    def _use(self, span: Span, size: float) -> None:
        self.fonts.use("mono" if span.mono else "sans", span.style, size, span.text)

    def _draw_formula(self, formula: Formula, x: float, baseline: float, size: float, color: Color) -> None:
        with self.pdf.new_path() as path:
            path.style.fill_color, path.style.stroke_color = "#{:02x}{:02x}{:02x}".format(*color), None
            steps = {Path.MOVETO: path.move_to, Path.LINETO: path.line_to, Path.CURVE4: path.curve_to}
            steps[Path.CURVE3] = path.quadratic_curve_to
            for outline in formula.outlines:
                for points, code in outline.iter_segments(simplify=False):
                    if code == Path.CLOSEPOLY:
                        path.close()
                    else:
                        steps[code](*(points.reshape(-1, 2) * (size, -size) + (x, baseline)).ravel().tolist())
