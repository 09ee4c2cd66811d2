"""Encode an explorer's views as one message for browser/live.js: JSON, with the pixels as binary buffers."""

import hashlib
from collections.abc import Sequence
from typing import Any

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.display.output import blocks
from halftone_lab.display.pixels import is_binary
from halftone_lab.display.viewer import Viewer
from halftone_lab.display.views import Drawing, View


class FrameEncoder:
    """Encodes successive frames. For pixels that were in the previous frame, only a key is sent."""

    def __init__(self) -> None:
        self._sent: set[str] = set()

    def encode(self, views: Sequence[View]) -> tuple[list[Any], list[bytes]]:
        buffers: list[bytes] = []
        used: set[str] = set()

        def raster(pixels: Array) -> dict[str, Any]:
            packed = is_binary(pixels)  # then eight values go in a byte
            content = (np.packbits(pixels) if packed else pixels).tobytes()
            key = f"{pixels.shape} {packed} {hashlib.sha1(content, usedforsecurity=False).hexdigest()}"
            entry = {"key": key, "shape": pixels.shape, "packed": bool(packed)}
            if key not in self._sent | used:
                entry["buffer"] = len(buffers)
                buffers.append(content)
            used.add(key)
            return entry

        def encoded(view: View | list[View]) -> dict[str, Any]:
            if isinstance(view, list):
                return {"kind": "aside", "views": list(map(encoded, view))}
            if isinstance(view, Viewer):
                return {
                    "kind": "viewer",
                    "description": view.description(),
                    "rasters": [raster(each.pixels) | {"corner": each.corner} for each in view.pictures],
                    "original": view.original and raster(view.original.pixels),
                }
            if isinstance(view, Drawing):
                return {"kind": "drawing", "svg": view.svg, "alt": view.alt, "width": view.width}
            return {"kind": "html", "html": view.html()}

        frame = list(map(encoded, blocks(views)))
        self._sent = used
        return frame, buffers
