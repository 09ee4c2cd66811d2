"""Define the blocks that a report is made of, which both the PDF and the Word writer accept.

Lengths are in points. Text in a block is always literal, and is never interpreted as markup.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from pygments import lex
from pygments.lexers.python import PythonLexer
from pygments.token import Comment, Keyword, String

from halftone_lab.basics.arrays import Array
from halftone_lab.course.submission.report.formulas import Formula

Color: TypeAlias = tuple[int, int, int]
INK, GRAY, GREEN, ORANGE = (0, 0, 0), (95, 95, 95), (20, 115, 50), (175, 70, 0)
MARGIN, SIZE, SMALL, CODE_SIZE, INDENT = 50, 9.5, 8, 7.5, 16
HEADING_SIZES = (22, 15, 11)
PIXEL = 0.6  # points per pixel: 120 pixels per inch, so a pixel is exactly five dots on a 600 dpi printer
_MOST_LINES = 60  # of one printed output
_CODE_COLORS = ((Comment, GRAY), (String, (150, 40, 40)), (Keyword, (0, 80, 160)))


@dataclass(frozen=True)
class Span:
    """A run of text in one style, or a formula, in which case `text` is its source."""

    text: str
    style: str = ""  # "B", "I" or "BI"
    mono: bool = False
    color: Color = INK
    formula: Formula | None = None


@dataclass(frozen=True)
class Paragraph:
    spans: Sequence[Span]
    size: float = SIZE  # the font size
    after: float = 5  # the space below; at 1 or less, the paragraph is a label and stays with the next block
    depth: int = 0  # the level of indentation
    mark: str = ""  # a list's bullet or number
    centered: bool = False
    shaded: bool = False  # drawn on a gray background, as code is


@dataclass(frozen=True)
class Heading:
    """A heading. Level 0 is the report's title, level 1 is a lesson and starts a page, and 2 is a section."""

    spans: Sequence[Span]
    level: int = 2


@dataclass(frozen=True)
class ReportPicture:
    """A picture with uint8 pixels. It is drawn at `scale` points per pixel, or smaller if it does not fit."""

    pixels: Array
    caption: str = ""
    scale: float = PIXEL
    framed: bool = True  # drawn with a thin border in the PDF
    alt: str = ""  # the alternative text in the Word document


@dataclass(frozen=True)
class ReportTable:
    """A table, in which each cell is a list of spans.

    In a matrix, every cell has a border. Any other table has headings in its first row.
    """

    rows: Sequence[Sequence[Sequence[Span]]]
    caption: str = ""
    is_matrix: bool = False

    def alignment(self, column: int) -> float:
        """Return a column's alignment: 0 (left) for words, 1 (right) for numbers, or 0.5 in a matrix."""
        texts = ("".join(span.text for span in row[column]) for row in self.rows[1:] if column < len(row))
        numbers = column > 0 and all(text[:1] in "0123456789+-−–" for text in texts)
        return 0.5 if self.is_matrix else float(numbers)


Block: TypeAlias = Paragraph | Heading | list[ReportPicture] | ReportTable  # a list is a row of pictures


def listing(source: str) -> Paragraph:
    """Return Python code as a shaded paragraph with syntax highlighting."""
    spans = [
        Span(text, mono=True, color=next((color for kind, color in _CODE_COLORS if token in kind), INK))
        for token, text in lex(source.expandtabs(4), PythonLexer(ensurenl=False))
    ]
    return Paragraph(spans, CODE_SIZE, shaded=True)


def printout(text: str) -> Paragraph:
    """Return printed output as a paragraph, without ANSI codes or overwritten lines, up to _MOST_LINES."""
    lines = [line.rpartition("\r")[2] for line in text.replace("\r\n", "\n").rstrip().split("\n")]
    if len(lines) > _MOST_LINES:
        lines[_MOST_LINES:] = ["[The rest is left out.]"]
    return Paragraph([Span(re.sub("\x1b\\[[0-9;]*[A-Za-z]", "", "\n".join(lines)), mono=True)], CODE_SIZE)


def message(text: str, color: Color = INK, size: float = SIZE) -> Paragraph:
    """Return one of the package's own messages as a paragraph. Text in backticks is shown as code."""
    parts = enumerate(re.split("`([^`]+)`", text))
    return Paragraph([Span(part, mono=n % 2 == 1, color=color) for n, part in parts], size, after=3)
