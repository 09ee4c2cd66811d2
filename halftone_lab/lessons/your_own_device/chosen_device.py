"""`ChosenDevice`, which describes a device for lesson 12's pipeline: its size, inks and file format."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import Array, as_choice, as_numbers
from halftone_lab.basics.gamma import to_linear
from halftone_lab.basics.palettes import is_gray, listed_colors
from halftone_lab.basics.resize import enlarge, resize
from halftone_lab.devices.catalog import DEVICES
from halftone_lab.devices.colors import extremes
from halftone_lab.files.atomic import write_file
from halftone_lab.files.encoders import Raster
from halftone_lab.files.writing import FORMATS
from halftone_lab.methods.printer import simulate_print


@dataclass(frozen=True)
class _PackedRaster(Raster):
    """A raster whose rows of bytes were packed by the student's code."""

    packed: Array = field(default_factory=lambda: np.empty(0))

    def rows(self) -> Array:
        return self.packed


class ChosenDevice:
    """One of `DEVICES`, with its inks in linear light.

    >>> printer = ChosenDevice("laser-300")
    >>> printer.width, printer.height, printer.dot, printer.bits, printer.white.tolist()
    (750, 1000, 3, 1, [255.0, 255.0, 255.0])
    """

    def __init__(self, name: str) -> None:
        self.name, self.settings = as_choice(name, "device", DEVICES), DEVICES[name]
        settings = self.settings
        assert settings.width is not None
        self.named = listed_colors(settings.palette or 2)  # the colors that the file stores
        self.looks = listed_colors(settings.measured or self.named)
        self.inks = to_linear(self.looks)
        self.black, self.white = self.inks[extremes(self.looks)]
        self.bits = next(bits for bits in (1, 2, 4, 8) if len(self.inks) <= 2**bits)
        self.is_gray = is_gray(self.named)
        # A laser printer cannot print a single pixel reliably, so its dots are a hundredth of an inch wide.
        self.dot = round((settings.dpi or 0) / 100) if name.startswith("laser") else 1
        self.width = settings.width // self.dot
        self.height = (settings.height or settings.width) // self.dot  # on a roll, use a square

    def pixels(self, numbers: ArrayLike) -> Array:
        """The ink number of each of the device's pixels, given that of each dot."""
        given = as_numbers(numbers, "numbers")
        if given.ndim != 2 or not np.isin(given, np.arange(len(self.inks))).all():
            raise ValueError(f"the dots must be an (H, W) array of ink numbers, 0 to {len(self.inks) - 1}")
        return enlarge(given.astype(np.uint8), self.dot)

    def look(self, numbers: ArrayLike) -> Array:
        """How dots of these ink numbers will look, in stored tones."""
        return self.shown(self.looks[self.pixels(numbers)])

    def shown(self, dots: Array) -> Array:
        """Simulate a printer's dot spread on a halftone in the measured colors, with one pixel per dot."""
        dots = dots[..., 0] if self.is_gray and dots.ndim == 3 else dots
        if not self.settings.dpi:
            return dots
        paper = simulate_print(dots)
        return (
            (resize(paper, max(paper.shape) // self.dot) if self.dot > 1 else paper).round().astype(np.uint8)
        )

    def write(self, stem: str, rows: ArrayLike) -> Path:
        """Put the header that this device expects before the packed `rows`, and return the file's path."""
        packed, size = as_numbers(rows, "rows"), (self.height * self.dot, self.width * self.dot)
        needed = (size[0], -(-size[1] * self.bits // 8))
        if packed.shape != needed or not np.isin(packed, np.arange(256)).all():
            raise ValueError(f"{self.name} needs {needed[0]} rows of {needed[1]} bytes, each from 0 to 255")
        dpi, colors = self.settings.dpi, None if self.is_gray else self.named
        raster = _PackedRaster(
            np.zeros(size, np.uint8),
            self.bits,
            colors,
            (dpi, dpi) if dpi else None,
            packed.astype(np.uint8, order="C"),
        )
        path = Path(f"{stem}_{self.name}{self.settings.suffix}")
        write_file(path, FORMATS[self.settings.suffix].encode(raster))
        return path

    def unpack(self, rows: ArrayLike) -> Array:
        """The ink numbers that the device will find in the packed `rows`."""
        bits = np.unpackbits(np.asarray(rows).astype(np.uint8), axis=1)
        numbers = bits.reshape(len(bits), -1, self.bits) @ (1 << np.arange(self.bits, dtype=np.uint8)[::-1])
        return numbers[:, : self.width * self.dot]
