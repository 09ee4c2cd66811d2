"""Write the report's blocks as a PDF. `pdf_pages.py` handles the text; this adds pictures and tables."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from PIL import Image

from halftone_lab.course.submission.report.blocks import (
    HEADING_SIZES,
    MARGIN,
    SMALL,
    Block,
    Heading,
    Paragraph,
    ReportPicture,
    ReportTable,
    Span,
)
from halftone_lab.course.submission.report.pdf_pages import LEAD, RULE, Pages, TextLine

_GAP, _PAD = 10, 4  # in points: the space between pictures or tables, and the padding in a table cell


def make_pdf(blocks: Sequence[Block], title: str, footer: str) -> tuple[bytes, list[str]]:
    """Return the PDF's bytes, and notes on any text that it could not show correctly."""
    pages = Pages(footer)
    pages.pdf.set_title(title)
    pages.pdf.set_author(footer)
    for are_tables, run in groupby(range(len(blocks)), lambda n: isinstance(blocks[n], ReportTable)):
        if are_tables:
            _write_tables(pages, [table for n in run if isinstance(table := blocks[n], ReportTable)])
            continue
        for n in run:
            block = blocks[n]
            if isinstance(block, Heading):
                _write_heading(pages, block, _lead(pages, blocks[n + 1 : n + 3]))
            elif isinstance(block, Paragraph):
                if block.after <= 1:  # a label, which must be on the same page as the next block
                    pages.need(2 * block.size + _lead(pages, blocks[n + 1 : n + 2]))
                pages.paragraph(block)
            elif isinstance(block, list):
                _write_pictures(pages, block)
    return bytes(pages.pdf.output()), pages.fonts.limits()


def _lead(pages: Pages, following: Sequence[Block]) -> float:
    """Return the height that the start of `following` needs, to keep it on one page with its heading."""
    for block in following:
        if isinstance(block, list) and block:
            return len(block[0].pixels) * _scale(pages, block[0]) + 55
        if isinstance(block, ReportTable):
            return min(16 * len(block.rows) + 35, 320)
    return LEAD


def _write_heading(pages: Pages, heading: Heading, lead: float) -> None:
    size = HEADING_SIZES[heading.level]
    if heading.level == 1:
        pages.new_page()
    pages.y += size * 0.6 * (pages.y > MARGIN)
    if pages.y > MARGIN + 30:  # not just below a lesson's title
        pages.need(1.4 * size + 3 + lead)
    if heading.level < 2:
        pages.pdf.set_y(pages.y)
        pages.pdf.start_section("".join(span.text for span in heading.spans), 0, strict=False)
    pages.paragraph(Paragraph([replace(span, style="B") for span in heading.spans], size, after=3))


def _scale(pages: Pages, picture: ReportPicture) -> float:
    """Return the picture's points per pixel, reduced if necessary to fit on a page."""
    rows, columns = picture.pixels.shape[:2]
    return min(picture.scale, pages.width / columns, (pages.bottom - MARGIN - 60) / rows)


def _write_pictures(pages: Pages, pictures: Sequence[ReportPicture]) -> None:
    """Draw pictures side by side, as many per row as fit. They are embedded at full resolution."""
    x, tallest = pages.left, 0.0
    for picture in pictures:
        rows, columns = picture.pixels.shape[:2]
        scale = _scale(pages, picture)
        slot = max(columns * scale, 70 if picture.caption else 0)
        caption = pages.wrap([Span(picture.caption)], slot, SMALL)
        height = rows * scale + 2 + sum(line.height for line in caption)
        if x > pages.left and (x + slot > pages.right + 0.01 or pages.y + height > pages.bottom):
            x, pages.y, tallest = pages.left, pages.y + tallest + _GAP / 2, 0
        pages.need(height)
        pages.pdf.image(Image.fromarray(picture.pixels), x, pages.y, columns * scale, rows * scale)
        if picture.framed:  # the frame goes outside the pixels, and shows where a white picture ends
            pages.box(x - 0.8, pages.y - 0.8, columns * scale + 1.6, rows * scale + 1.6)
        _draw_lines(pages, caption, x, pages.y + rows * scale + 2)
        x, tallest = x + slot + _GAP, max(tallest, height)
    pages.y += tallest + _GAP


def _write_tables(pages: Pages, tables: Sequence[ReportTable]) -> None:
    """Draw tables, with matrices side by side where they fit. A long table continues on the next page."""
    x, tallest = pages.left, 0.0
    for table in tables:
        if not any(table.rows):
            continue
        widths, rows = _lay_out(pages, table)
        shares = [table.alignment(column) for column in range(len(widths))]
        slot = max(sum(widths), 110 if table.is_matrix else pages.width)
        caption = pages.wrap([Span(table.caption, "B")], slot, SMALL)
        heights = [max((sum(line.height for line in cell) for cell in row), default=0) + _PAD for row in rows]
        above = sum(line.height for line in caption) + 2
        if x > pages.left and (x + slot > pages.right or pages.y + above + sum(heights) > pages.bottom):
            x, pages.y, tallest = pages.left, pages.y + tallest + _GAP, 0
        pages.need(min(above + sum(heights), 300))
        top = pages.y
        _draw_lines(pages, caption, x, top)
        pages.y += above
        for row, height in zip(rows, heights, strict=True):
            if pages.y + height > pages.bottom:
                pages.new_page()
                top = pages.y
            _draw_row(pages, row, widths, shares, x, height, table.is_matrix)
            pages.y += height
        x, tallest, pages.y = x + slot + _GAP, max(tallest, pages.y - top), top
    pages.y += tallest + _GAP


def _lay_out(pages: Pages, table: ReportTable) -> tuple[list[float], list[list[list[TextLine]]]]:
    """Return the column widths, and each cell's lines of text.

    To fit the page, a matrix or a table of more than 9 columns uses a smaller font. Other tables wrap their
    text.
    """
    count = max(map(len, table.rows))
    natural = [[pages.wrap(cell, 1e6, SMALL) for cell in row] for row in table.rows]
    widths = [
        max((line.width for row in natural if n < len(row) for line in row[n]), default=0) + 2 * _PAD + 0.1
        for n in range(count)
    ]
    shrink = 1.0
    if table.is_matrix or count > 9:
        widths = [max(widths)] * count if table.is_matrix else widths
        shrink = min(1, pages.width / sum(widths))
        widths = [width * shrink for width in widths]
    while sum(widths) > pages.width + 0.1:
        widths = [min(width, 0.97 * max(widths)) for width in widths]
    rows = [
        [
            pages.wrap(cell, width - 2 * _PAD * shrink, SMALL * shrink)
            for cell, width in zip(row, widths, strict=False)
        ]
        for row in table.rows
    ]
    return widths, rows


def _draw_row(
    pages: Pages,
    row: list[list[TextLine]],
    widths: list[float],
    shares: list[float],
    x: float,
    height: float,
    boxed: bool,
) -> None:
    if not boxed:
        pages.box(x, pages.y + height, sum(widths), 0.4, fill=RULE)
    for cell, width, share in zip(row, widths, shares, strict=False):
        if boxed:
            pages.box(x, pages.y, width, height)
        spare = width - 2 * _PAD - max((line.width for line in cell), default=0)
        _draw_lines(pages, cell, x + _PAD + share * spare, pages.y + _PAD / 2)
        x += width


def _draw_lines(pages: Pages, lines: list[TextLine], x: float, y: float) -> None:
    for line in lines:
        pages.draw(line, x, y)
        y += line.height
