"""`Device`, the settings that prepare a picture for one device, and the presets for some real devices."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from types import MappingProxyType
from typing import Any

from numpy.typing import ArrayLike

from halftone_lab.files.writing import FORMATS, check_suffix, save_halftone


@dataclass(frozen=True)
class Device:
    """The settings of `halftone_for`, in the order in which they are used. The defaults change nothing."""

    title: str = ""
    gray: bool = False  # take the luminance of a color picture
    rotate: int = 0  # degrees clockwise: 0, 90, 180 or 270
    width: int | None = None  # of the file, in pixels
    height: int | None = None  # None for a roll of paper
    fit: str = "pad"  # or "fill" or "fit", as for `fit`
    curve: tuple[ArrayLike, ArrayLike] | None = None  # requested and printed, as for `compensate`
    palette: Any = None  # the colors that the file holds, in the driver's order
    measured: Any = None  # the same colors as they really look on the device, if that differs
    compress: bool = False  # squeeze the tones into the palette's range
    neutral: bool = False  # make grays from the palette's grays alone
    method: str = "floyd-steinberg"
    options: Mapping[str, Any] = field(default_factory=dict)  # the keyword options of the method
    enlarge: int = 1  # the side of one dot, in pixels
    background: str = "white"  # of the padding, or "black"
    dpi: float | None = None
    suffix: str = ".png"  # the file format that the device accepts
    bits: int | None = None  # bits per pixel, if the device needs more than the minimum

    def save(self, path: str | PathLike[str], halftone: ArrayLike) -> None:
        """Write `halftone` with this device's order of colors, depth and dpi. End `path` in its `suffix`."""
        dpi = self.dpi if FORMATS[check_suffix(Path(path))].dpi else None
        save_halftone(path, halftone, dpi=dpi, palette=self.palette, bits=self.bits)


def _color_panel(title: str, width: int, height: int, palette: str, measured: str) -> Device:
    return Device(
        title, width=width, height=height, palette=palette, measured=measured, compress=True, neutral=True
    )


def _laser(dpi: int, period: float) -> Device:
    """A laser printer's preset.

    7.5 by 10 inches leaves a margin on both A4 and Letter. The method is a clustered-dot screen, because
    toner prints clusters more reliably than isolated dots.
    """
    return Device(
        f"Laser printer, {dpi} dpi",
        gray=True,
        width=dpi * 15 // 2,
        height=dpi * 10,
        fit="fit",
        method="screen",
        options={"period": period},
        dpi=dpi,
        suffix=".pdf",
    )


# The order of the colors and their measured values come from Pimoroni's inky driver, version 2.6.
DEVICES: Mapping[str, Device] = MappingProxyType(
    {
        "epaper-bw": Device("7.5-inch e-paper, black and white", gray=True, width=800, height=480),
        "epaper-gray": Device("7.5-inch e-paper, four grays", gray=True, width=800, height=480, palette=4),
        "epaper-red": Device(
            "4.2-inch e-paper, white, black and red",
            width=400,
            height=300,
            palette="#ffffff,#000000,#ff0000",
            neutral=True,
        ),
        "epaper-spectra": _color_panel(
            "7.3-inch Spectra 6 e-paper",
            800,
            480,
            "#000000,#ffffff,#ffff00,#ff0000,#0000ff,#00ff00",
            "#000000,#a1a4a5,#d0be47,#9c484b,#3d3b5e,#3a5b46",
        ),
        "epaper-acep": _color_panel(
            "5.7-inch seven-color ACeP e-paper",
            600,
            448,
            "#000000,#ffffff,#00ff00,#0000ff,#ff0000,#ffff00,#ff8c00",
            "#393039,#ffffff,#3a5b46,#3d3b5e,#9c484b,#d0be47,#b16a49",
        ),
        "receipt-58": Device("Receipt printer, 58 mm paper", gray=True, width=384, dpi=203),
        "receipt-80": Device("Receipt printer, 80 mm paper", gray=True, width=576, dpi=203),
        "laser-300": _laser(300, 6),
        "laser-600": _laser(600, 8),
    }
)
