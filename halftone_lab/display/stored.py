"""The JSON description of an output: it is saved next to the output's HTML, and read back for the report.

Under `MEDIA_TYPE` is ``{"format": 1, "tag": ..., "items": [...]}``, with one item for each picture, plot,
table, matrix and note. The pixels are not stored again: they are cut from the output's ``image/png``, whose
text chunk gives the position of each picture. Outputs of version 0.1 have no such data; see `stored_by_0_1`.
"""

import base64
import io
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from PIL import Image

from halftone_lab.basics.arrays import Array
from halftone_lab.display.contact_sheet import BOXES
from halftone_lab.display.graphs import Graph
from halftone_lab.display.pixels import as_pixels, crop_around, decode_png, encode_png
from halftone_lab.display.stored_by_0_1 import items_from_html, tag_from_html
from halftone_lab.display.viewer import Viewer, eye_sigma
from halftone_lab.display.views import Matrix, Note, Picture, Plot, Table, View

MEDIA_TYPE = "application/vnd.halftone-lab.views+json"
FORMAT = 1
_CROP = 48  # image pixels across a magnified crop


@dataclass
class StoredPicture:
    """A picture or a plot. `pixels` are uint8, as they were before any zoom."""

    pixels: Array
    alt: str
    zoom: int
    is_plot: bool
    caption: str = ""
    scores: dict[str, str] = field(default_factory=dict)


@dataclass
class StoredTable:
    """A table, with its headings as the first row and column, or a matrix, which has none."""

    is_matrix: bool
    caption: str = ""
    rows: list[list[str]] = field(default_factory=list)


@dataclass
class StoredNote:
    text: str


Stored = StoredPicture | StoredTable | StoredNote


def record(views: Sequence[View], tag: str = "") -> dict[str, Any]:
    """The data of an output that shows `views`."""
    return {"format": FORMAT, "tag": tag, "items": [item for view in views for item in _items(view)]}


def read_output(output: Mapping[str, Any]) -> list[Stored]:
    """Return the pictures, tables and notes that one output of a cell shows, in order.

    An open loupe becomes a magnified crop of each picture, and an open layer becomes a picture of that layer
    for each halftone. An output that `publish` did not make gives an empty list.

    >>> from halftone_lab.display.output import mime_bundle
    >>> [found] = read_output({"data": mime_bundle([Picture([[0, 200]], "Two", zoom=3)])})
    >>> found.caption, found.pixels.tolist()
    ('Two', [[0, 200]])
    """
    data = output.get("data", {})
    if isinstance(data.get(MEDIA_TYPE), Mapping) and data[MEDIA_TYPE].get("format", FORMAT) != FORMAT:
        raise ValueError("an output was saved by a newer version of Halftone Lab; run its cell again")
    try:
        if MEDIA_TYPE not in data:
            return _read(*items_from_html("".join(data.get("text/html", ""))))
        return _read(data[MEDIA_TYPE]["items"], _cut_out(data))
    except (OSError, ValueError, LookupError, TypeError, SyntaxError, Image.DecompressionBombError) as error:
        raise ValueError("a stored picture is damaged; run its cell again") from error


def read_tag(output: Mapping[str, Any]) -> str:
    """The tag that an output was published with: "library", "unfinished", "prediction", or "".

    "library" marks a result in which the library replaced an unwritten exercise; the report leaves it out.
    "unfinished" marks a note about unfinished work, and "prediction" marks an ungraded question.
    """
    data = output.get("data", {})
    if isinstance(data.get(MEDIA_TYPE), Mapping):
        return str(data[MEDIA_TYPE].get("tag", ""))
    return tag_from_html("".join(data.get("text/html", "")))


def _items(view: View) -> Iterator[dict[str, Any]]:
    for part in view.parts():
        if isinstance(part, Picture):
            yield {"kind": "picture", **part.description()}
        elif isinstance(part, Plot | Graph):
            yield {"kind": "plot", "alt": part.alt}
        elif isinstance(part, Table):
            yield {"kind": "table", "title": str(part.caption or ""), "rows": part.grid()[0]}
        elif isinstance(part, Matrix):
            yield {"kind": "matrix", "title": str(part.title or ""), "rows": part.cells}
        elif isinstance(part, Note):
            yield {"kind": "note", "text": part.words}
    if isinstance(view, Viewer) and view.magnified:
        yield {"kind": "loupe", "pictures": len(view.pictures), "place": view.loupe}
    if isinstance(view, Viewer) and view.original and view.settings["layer"] != "picture":
        hidden = (
            "" if "original" in view.roles else base64.b64encode(encode_png(view.original.pixels)).decode()
        )
        yield {"kind": "layer", **view.settings, "roles": view.roles, "original": hidden}


def _cut_out(data: Mapping[str, Any]) -> list[Array]:
    if "image/png" not in data:
        return []
    with Image.open(io.BytesIO(base64.b64decode("".join(data["image/png"])))) as sheet:
        return [as_pixels(sheet.crop(box)) for box in json.loads(sheet.info[BOXES])]


def _read(items: Sequence[Mapping[str, Any]], rasters: list[Array]) -> list[Stored]:
    found: list[Any] = []
    given: list[StoredPicture] = []  # without the crops and layers that are made here
    for item in items:
        if item["kind"] == "picture":
            zoom, caption = max(1, int(item["zoom"])), f"{item['title']} {item['warning']}".strip()
            scores = {str(name): str(value) for name, value in item["scores"]}
            pixels = rasters.pop(0)[::zoom, ::zoom]
            found.append(StoredPicture(pixels, str(item["alt"]), zoom, False, caption, scores))
            given.append(found[-1])
        elif item["kind"] == "plot":
            found.append(StoredPicture(rasters.pop(0), str(item["alt"]), 1, True))
        elif item["kind"] in ("table", "matrix"):
            rows = [list(map(str, row)) for row in item["rows"]]
            found.append(StoredTable(item["kind"] == "matrix", str(item["title"]), rows))
        elif item["kind"] == "note":
            found.append(StoredNote(str(item["text"])))
        elif item["kind"] == "loupe":
            pictures = [each for each in found[-item["pictures"] :] if isinstance(each, StoredPicture)]
            found += [_magnified(picture, *item["place"]) for picture in pictures]
        elif item["kind"] == "layer":
            found += _layer(given[-len(item["roles"]) :], item)
    return found


def _layer(pictures: list[StoredPicture], item: Mapping[str, Any]) -> list[Stored]:
    from halftone_lab.display.layers import NAMES, draw_layer  # SciPy is slow to import

    roles = item["roles"]
    if not (halftones := [each for each, role in zip(pictures, roles, strict=True) if role == "halftone"]):
        return []
    hidden = item["original"]
    original = decode_png(base64.b64decode(hidden)) if hidden else pictures[roles.index("original")].pixels
    viewing = item["gamma"], eye_sigma(item["distance"], item["dpi"]), item["limit"]
    drawn, legend = draw_layer(item["layer"], [each.pixels for each in halftones], original, *viewing)
    stills: list[Stored] = []
    for each, pixels in zip(halftones, drawn, strict=True):
        caption = f"{each.caption or 'Halftone'}: {NAMES[item['layer']]}"
        stills.append(
            StoredPicture(pixels, caption, 1 if item["layer"] == "spectrum" else each.zoom, False, caption)
        )
    return [*stills, StoredNote(legend)]


def _magnified(picture: StoredPicture, down: float, across: float) -> StoredPicture:
    """A crop about as wide as the picture."""
    rows, columns = picture.pixels.shape[:2]
    width = min(max(columns * picture.zoom, 128), 384)
    zoom = max(width // _CROP, 4, 2 * picture.zoom)
    crop = crop_around(picture.pixels, int(down * rows), int(across * columns), width // zoom or 1)
    caption = f"{picture.caption}, magnified {zoom}×" if picture.caption else f"Magnified {zoom}×"
    return StoredPicture(crop, f"Magnified crop: {picture.alt}", zoom, False, caption)
