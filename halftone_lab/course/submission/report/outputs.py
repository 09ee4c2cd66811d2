"""Convert the outputs of a notebook cell into report blocks."""

import base64
from collections.abc import Iterator
from itertools import groupby
from typing import Any

from halftone_lab.course.submission.report.blocks import (
    GRAY,
    PIXEL,
    SMALL,
    Block,
    ReportPicture,
    ReportTable,
    Span,
    message,
    printout,
)
from halftone_lab.course.submission.report.markdown import MarkdownSetter, decode_picture
from halftone_lab.display.stored import StoredNote, StoredPicture, StoredTable, read_output, read_tag

_PLOT_WIDTH = 430
_LIBRARY = "Here the notebook shows results from the library. They are not the student's and are left out."


def output_blocks(output: dict[str, Any], setter: MarkdownSetter) -> Iterator[Block]:
    """Yield the blocks for one output, given in the notebook format. Live widgets are left out."""
    data, tag = output.get("data", {}), read_tag(output)
    if "text" in output:
        yield printout(output["text"])
    elif tag == "library":  # made with the library's functions, in place of unfinished exercises
        yield message(_LIBRARY, GRAY, SMALL)
    elif tag == "prediction":  # a prediction question is answered only in the browser
        return
    elif found := read_output(output):
        for kind, items in groupby(found, type):
            if kind is StoredPicture:
                yield [_picture(item) for item in items if isinstance(item, StoredPicture)]
            elif kind is StoredTable:
                yield from (_table(item) for item in items if isinstance(item, StoredTable))
            else:
                yield from (
                    message(i.text, GRAY, SMALL) for i in items if isinstance(i, StoredNote) and i.text
                )
    elif encoded := data.get("image/png") or data.get("image/jpeg"):
        yield [ReportPicture(decode_picture(base64.b64decode(encoded)), framed=False)]
    elif text := data.get("text/markdown") or data.get("text/latex"):
        yield from setter.set(text)
    elif "application/vnd.jupyter.widget-view+json" not in data:
        yield printout(data.get("text/plain", ""))


def _picture(picture: StoredPicture) -> ReportPicture:
    if picture.is_plot:
        scale = min(PIXEL, _PLOT_WIDTH / picture.pixels.shape[1])
        return ReportPicture(picture.pixels, scale=scale, framed=False, alt=picture.alt)
    scores = " · ".join(f"{name} {value}" for name, value in picture.scores.items())
    caption = f"{picture.caption}\n{scores}".strip()
    return ReportPicture(picture.pixels, caption, PIXEL * picture.zoom, alt=picture.alt)


def _table(table: StoredTable) -> ReportTable:
    rows = [
        [[Span(text, "B" if n == 0 and not table.is_matrix else "")] for text in row]
        for n, row in enumerate(table.rows)
    ]
    return ReportTable(rows, table.caption, table.is_matrix)
