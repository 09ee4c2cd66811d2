"""Parse the HTML of outputs saved by version 0.1, which have no JSON, into the items that `stored` reads.

Their markup is frozen: a ``<div class="hl-views">``, whose other class is the tag, holds ``<figure>``,
``<table>`` and ``<p class="hl-note">`` elements. A picture's PNG repeats each pixel ``data-zoom`` times.
"""

import base64
import re
from html.parser import HTMLParser
from typing import Any

from halftone_lab.basics.arrays import Array
from halftone_lab.display.pixels import decode_png

_PNG = "data:image/png;base64,"


def tag_from_html(html: str) -> str:
    found = re.search(r'<div class="hl-views hl-(library|unfinished)"', html)
    return found[1] if found else ""


def items_from_html(html: str) -> tuple[list[dict[str, Any]], list[Array]]:
    """The items of an output, and the pixels of each picture and plot among them."""
    parser = _Parser()
    if '<div class="hl-views' in html:
        parser.feed(html)
    return parser.items, parser.rasters


class _Parser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.items: list[dict[str, Any]] = []
        self.rasters: list[Array] = []
        self._item: dict[str, Any] = {}  # the item that is being parsed
        self._figure = self._within = ""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name: value or "" for name, value in attrs}
        classes, self._within = given.get("class", "").split(), tag
        if tag == "figure":
            self._figure = given.get("class", "").removeprefix("hl-")
        elif tag == "img" and self._figure in ("picture", "plot") and _PNG in given.get("src", ""):
            self.rasters.append(decode_png(base64.b64decode(given["src"].removeprefix(_PNG))))
            self._start(self._figure, alt=given.get("alt", ""), zoom=given.get("data-zoom", 1))
        elif tag == "table" and "hl-table" in classes:
            self._start("matrix" if "hl-matrix" in classes else "table", rows=[])
        elif tag == "p" and "hl-note" in classes:
            self._start("note", text="")
        elif tag == "tr" and "rows" in self._item:
            self._item["rows"].append([])
        elif tag in ("td", "th") and self._item.get("rows"):
            self._item["rows"][-1].append("")

    def handle_endtag(self, tag: str) -> None:
        self._within = ""
        if tag in ("figure", "table", "p"):
            self._item, self._figure = {}, ""

    def handle_data(self, data: str) -> None:
        if self._item and self._within in ("caption", "figcaption"):
            self._item["title"] += data.strip()
        elif self._within in ("td", "th") and self._item.get("rows"):
            self._item["rows"][-1][-1] += data
        elif "text" in self._item:
            self._item["text"] += data

    def _start(self, kind: str, **fields: Any) -> None:
        self._item = {"kind": kind, "title": "", "warning": "", "scores": [], **fields}
        self.items.append(self._item)
