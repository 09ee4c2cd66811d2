"""Write the report's blocks as a Word document, which the student can edit."""

import io
import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import docx
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from PIL import Image

from halftone_lab.course.submission.report.blocks import (
    GRAY,
    HEADING_SIZES,
    INDENT,
    INK,
    MARGIN,
    SIZE,
    SMALL,
    Block,
    Color,
    Heading,
    Paragraph,
    ReportPicture,
    ReportTable,
    Span,
)
from halftone_lab.course.submission.report.formulas import Formula

# In points: the text width, the tallest picture, and the horizontal padding of a table cell.
_WIDTH, _HEIGHT, _GAP = 595 - 2 * MARGIN, 660, 11
_NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ALIGNMENTS = {0: WD_ALIGN_PARAGRAPH.LEFT, 0.5: WD_ALIGN_PARAGRAPH.CENTER, 1: WD_ALIGN_PARAGRAPH.RIGHT}


def make_docx(blocks: Sequence[Block], title: str, footer: str) -> bytes:
    """Return the .docx file for `blocks`, using Word's native headings, paragraphs and tables."""
    document: Any = docx.Document()
    properties, page = document.core_properties, document.sections[0]
    properties.title, properties.author, properties.comments = title, _text(footer)[:255], ""
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = page.top_margin = Pt(MARGIN)
    for name, size in zip(("Normal", "Title", "Heading 1", "Heading 2"), (SIZE, *HEADING_SIZES), strict=True):
        font = document.styles[name].font
        font.size, font.color.rgb = Pt(size + 0.5), RGBColor(*INK)
    normal = document.styles["Normal"]
    normal.font.name, normal.paragraph_format.space_after, normal.paragraph_format.line_spacing = (
        "Calibri",
        0,
        1,
    )
    document.styles["Heading 1"].paragraph_format.page_break_before = True
    _write(page.footer.paragraphs[0], [Span(footer, color=GRAY)], SMALL)
    for block in blocks:
        if isinstance(block, Heading):
            _write(document.add_heading(level=block.level), block.spans, HEADING_SIZES[block.level])
        elif isinstance(block, Paragraph):
            _paragraph(document.add_paragraph(), block)
        elif isinstance(block, ReportTable):
            _table(document, block)
        else:
            _pictures(document, block)
    document.save(stream := io.BytesIO())
    return stream.getvalue()


def _text(text: str) -> str:
    """Replace the characters that XML does not allow with their code points."""
    return _NOT_XML.sub(lambda found: f"[U+{ord(found[0]):04X}]", text)


def _element(name: str, **attributes: str) -> Any:
    return OxmlElement(f"w:{name}", {qn(f"w:{key}"): value for key, value in attributes.items()})


def _write(paragraph: Any, spans: Sequence[Span], size: float) -> None:
    """Add `spans` to a Word paragraph. A formula is inserted as a picture, aligned with the baseline."""
    for span in spans:
        run = paragraph.add_run()
        if span.formula:
            run.element.get_or_add_rPr().append(
                _element("position", val=str(-round(2 * size * span.formula.descent)))
            )
            _embed(run, _formula(span.formula, span.color), min(span.formula.width * size, _WIDTH), span.text)
            continue
        run.text, run.bold, run.italic = (
            _text(span.text),
            "B" in span.style or None,
            "I" in span.style or None,
        )
        if span.mono:
            run.font.name = "Consolas"
        if span.color != INK:
            run.font.color.rgb = RGBColor(*span.color)
        if size != SIZE:
            run.font.size = Pt(size + 0.5)


def _paragraph(paragraph: Any, block: Paragraph) -> None:
    if block.shaded:
        paragraph.paragraph_format.element.get_or_add_pPr().append(
            _element("shd", val="clear", fill="F4F4F4")
        )
    shape = paragraph.paragraph_format
    shape.space_after, shape.left_indent = Pt(block.after), Pt(INDENT * block.depth)
    shape.keep_with_next = block.after <= 1 or None
    if block.centered:
        shape.alignment = WD_ALIGN_PARAGRAPH.CENTER
    if block.mark:
        shape.first_line_indent = Pt(-INDENT)
        paragraph.add_run(f"{block.mark}\t")
    _write(paragraph, block.spans, block.size)


def _table(document: Any, block: ReportTable) -> None:
    if not any(block.rows):
        return
    if block.caption:
        _paragraph(document.add_paragraph(), Paragraph([Span(block.caption, "B")], SMALL, after=1))
    count = min(max(map(len, block.rows)), 63)  # Word's limit; any further columns share the last
    texts = [["".join(span.text for span in cell) for cell in row] for row in block.rows]
    widths = [
        _GAP + 4 + 5.8 * min(50, max(len(row[n]) for row in texts if n < len(row))) for n in range(count)
    ]
    widths = [max(widths)] * count if block.is_matrix else widths
    table = _grid(document, len(block.rows), [width * min(1, _WIDTH / sum(widths)) for width in widths])
    table.style = "Table Grid"
    alignments = [_ALIGNMENTS[block.alignment(n)] for n in range(count)]
    for row, cells in zip(table.rows, block.rows, strict=True):
        rest = [span for cell in cells[count - 1 :] for span in (Span(" "), *cell)][1:]
        for cell, spans, alignment in zip(row.cells, [*cells[: count - 1], rest], alignments, strict=False):
            paragraph = cell.paragraphs[0]
            paragraph.alignment, paragraph.paragraph_format.keep_with_next = alignment, len(block.rows) < 30
            _write(paragraph, spans, SMALL)
    document.add_paragraph()


def _pictures(document: Any, pictures: Sequence[ReportPicture]) -> None:
    """Add pictures side by side, as many per row as fit, each with its caption below."""
    rows: list[list[tuple[ReportPicture, float, float]]] = []
    for picture in pictures:
        height, width = picture.pixels.shape[:2]
        drawn = width * min(picture.scale, (_WIDTH - _GAP) / width, _HEIGHT / height)
        slot = max(drawn, 70) + _GAP
        if not rows or slot + sum(each[2] for each in rows[-1]) > _WIDTH + _GAP:
            rows.append([])
        rows[-1].append((picture, drawn, slot))
    for row in rows:
        [cells] = _grid(document, 1, [slot for _, _, slot in row]).rows
        with suppress(AttributeError):  # keep the row on one page; python-docx has no public API for this
            cells._tr.get_or_add_trPr().append(_element("cantSplit"))
        for cell, (picture, drawn, _) in zip(cells.cells, row, strict=True):
            Image.fromarray(picture.pixels).save(stream := io.BytesIO(), "PNG", compress_level=3)
            _embed(cell.paragraphs[0].add_run(), stream, drawn, picture.alt or picture.caption)
            if picture.caption:
                _write(cell.add_paragraph(), [Span(picture.caption)], SMALL)
        document.add_paragraph().paragraph_format.line_spacing = Pt(6)  # or Word would merge adjacent tables


def _grid(document: Any, rows: int, widths: Sequence[float]) -> Any:
    """Add an empty table with fixed column widths."""
    table = document.add_table(0, 0)
    table.autofit = False
    for width in widths:
        table.add_column(Pt(width))
    for _ in range(rows):
        table.add_row()
    return table


def _embed(run: Any, png: io.BytesIO, width: float, alt: str) -> None:
    """Insert a PNG into a run, `width` points wide and with the alternative text `alt`."""
    run.add_picture(png, Pt(max(width, 0.5)))
    run.element.xpath(".//wp:inline")[0].attrib.update({"distL": "0", "distR": "0"})
    run.element.xpath(".//wp:docPr")[0].set("descr", _text(alt))


def _formula(formula: Formula, color: Color) -> io.BytesIO:
    """Render `formula` as a PNG, because a .docx file has no way to ask Word to typeset TeX."""
    width, height = max(formula.width, 0.1), max(formula.ascent + formula.descent, 0.1)
    figure = Figure((width, height), dpi=min(64, 4000 / max(width, height)))
    ax = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(-formula.descent, height - formula.descent))
    ax.set_axis_off()
    for outline in formula.outlines:
        ax.add_patch(PathPatch(outline, facecolor="#{:02x}{:02x}{:02x}".format(*color), linewidth=0))
    figure.savefig(stream := io.BytesIO(), format="png", transparent=True, dpi="figure")
    return stream
