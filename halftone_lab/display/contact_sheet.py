"""Draw several views on one PNG, for notebook viewers that do not show HTML, and for the report."""

import json
from collections.abc import Sequence

import numpy as np
from PIL import Image, ImageDraw

from halftone_lab.display.graphs import Graph
from halftone_lab.display.pixels import encode_png
from halftone_lab.display.shapes import font as _font
from halftone_lab.display.views import Drawing, Note, Picture, Plot, View

BOXES = "Picture boxes"  # the PNG's text chunk: [left, top, right, bottom] of each picture, plot and graph
_WIDTH = 800
_GAP = 12


def contact_sheet(views: Sequence[View]) -> bytes:
    """Lay simple `views` out in rows on white, each picture pixel for pixel below its caption."""
    tiles = [_tile(view) for view in views]
    places, x, y, bottom = [], 0, 0, 0
    for tile in tiles:
        if x and x + tile.width > _WIDTH:
            x, y = 0, bottom + _GAP
        places.append((x, y))
        x, bottom = x + tile.width + _GAP, max(bottom, y + tile.height)
    right = max(x + tile.width for tile, (x, _) in zip(tiles, places, strict=True))
    sheet, boxes = Image.new("RGB", (right, bottom), "white"), []
    for view, tile, (x, y) in zip(views, tiles, places, strict=True):
        sheet.paste(tile, (x, y))
        if isinstance(view, Picture | Plot | Graph):
            width, height = (view.width, view.height) if isinstance(view, Picture) else tile.size
            boxes.append([x, y + tile.height - height, x + width, y + tile.height])
    return encode_png(np.asarray(sheet), **{BOXES: json.dumps(boxes)})


def _tile(view: View) -> Image.Image:
    if isinstance(view, Picture):
        return _captioned(Image.fromarray(view.raster()), view.title, view.remarks())
    if isinstance(view, Plot | Graph):
        return Image.fromarray(view.raster())
    if isinstance(view, Drawing | Note):
        return _lettering(_wrapped(view.alt if isinstance(view, Drawing) else view.text(), _WIDTH))
    return _lettering(view.text(), "DejaVuSansMono")


def _captioned(picture: Image.Image, *lines: str) -> Image.Image:
    caption = "\n".join(_wrapped(line, max(picture.width, 96)) for line in lines if line)
    if not caption:
        return picture
    words = _lettering(caption)
    above = max(words.height, 32) + 3  # room for two lines, so that the pictures of a row line up
    tile = Image.new("RGB", (max(picture.width, words.width), above + picture.height), "white")
    tile.paste(words, (0, above - 3 - words.height))
    tile.paste(picture, (0, above))
    return tile


def _wrapped(text: str, width: int) -> str:
    lines = [""]
    for word in text.split():
        if lines[-1] and _font("DejaVuSans").getlength(lines[-1] + word) > width:
            lines.append("")
        lines[-1] += word + " "
    return "\n".join(line.rstrip() for line in lines)


def _lettering(text: str, face: str = "DejaVuSans") -> Image.Image:
    measure = ImageDraw.Draw(Image.new("L", (1, 1))).textbbox
    right = measure((0, 0), text, _font(face))[2]
    bottom = measure((0, 0), f"{text}g", _font(face))[3]  # the "g" gives all text the same baseline
    tile = Image.new("L", (int(right) + 1, int(bottom) + 2), 255)
    ImageDraw.Draw(tile).text((0, 0), text, 0, _font(face))
    return tile.point(lambda tone: tone // 85 * 85)  # few grays, so that a sheet of halftones stays small
