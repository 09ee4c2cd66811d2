"""The texture of a halftoned flat gray: how its power is spread over frequencies and directions."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import Array, as_gray, as_integer

_SIZES = (256, 128, 64, 32, 16, 8, 4)
_ROUNDING = 1e-12  # where a periodic pattern has no power, the FFT leaves less than this


@dataclass(frozen=True, eq=False)
class RadialSpectrum:
    """What `radial_spectrum` measures. The first three arrays have one entry a ring."""

    frequency: Array = field(repr=False)  # cycles a pixel
    power: Array = field(repr=False)  # white noise gives 1
    anisotropy: Array = field(repr=False)  # dB; NaN for a ring with no power or only one frequency
    periodogram: Array = field(repr=False)  # the average before rings are taken, zero frequency centered
    gray: float  # the share of white pixels, 0–1

    @property
    def principal_frequency(self) -> float:
        """One over the distance between evenly spread dots of the rarer color, in cycles a pixel."""
        return math.sqrt(min(self.gray, 1 - self.gray))


def radial_spectrum(halftone: ArrayLike, *, size: int | None = None, segments: int = 10) -> RadialSpectrum:
    """Measure the radially averaged power and the anisotropy of a halftone (0 and 255) of a flat gray.

    The periodograms of `segments` squares of side `size` are averaged, divided by g (1 − g), and cut into
    rings one bin wide. The squares come from the bottom of the image, where error diffusion has settled.
    Anisotropy is a ring's variance over its squared mean; with no favored direction it is 1 / `segments`,
    which for ten is −10 dB.
    After Ulichney, Digital Halftoning, MIT Press, 1987.

    Parameters
    ----------
    halftone : array_like
        Of shape (H, W), holding 0 and 255.
    size : int, optional
        The side of a square. By default, the largest power of two, up to 256, that fits.
    segments : int
        How many squares to average.

    Returns
    -------
    spectrum : RadialSpectrum
        With the arrays `frequency` (cycles a pixel), `power` (1 for white noise), `anisotropy` (dB) and
        `periodogram`, and the numbers `gray` and `principal_frequency`.

    Examples
    --------
    >>> checkerboard = np.indices((64, 64)).sum(axis=0) % 2 * 255
    >>> spectrum = radial_spectrum(checkerboard)
    >>> spectrum.frequency[spectrum.power > 0].tolist()
    [0.6875]
    """
    squares = _squares(_white(halftone), size, as_integer(segments, "segments"))
    gray, side = float(squares.mean()), squares.shape[-1]
    if gray in (0, 1):
        raise ValueError(
            f"halftone is all {'white' if gray else 'black'} where it is measured, so it has no texture;"
            " halftone a gray nearer the middle"
        )
    average = periodogram(squares).mean(axis=0) / (gray * (1 - gray))
    average[average < _ROUNDING] = 0
    ring = rings(side).ravel()
    count = np.bincount(ring)
    mean = np.bincount(ring, average.ravel()) / count
    spread = np.bincount(ring, (average.ravel() - mean[ring]) ** 2)
    spread[spread < _ROUNDING * mean**2] = 0
    with np.errstate(divide="ignore", invalid="ignore"):
        # Opposite frequencies have the same power, so the usual n − 1 of a sample variance counts twice.
        variance = np.where(count > 2, spread / (count - 2), np.nan)
        anisotropy = 10 * np.log10(variance / mean**2)
    return RadialSpectrum(np.arange(1, len(mean)) / side, mean[1:], anisotropy[1:], average, gray)


def periodogram(pattern: Array) -> Array:
    """|DFT|² / N of the last two axes, with the mean removed and zero frequency in the center."""
    centered = pattern - pattern.mean(axis=(-2, -1), keepdims=True)
    power = np.abs(np.fft.fft2(centered)) ** 2 / (pattern.shape[-2] * pattern.shape[-1])
    return np.fft.fftshift(power, axes=(-2, -1))


def rings(size: int) -> Array:
    """Each bin's distance from the center bin, to the nearest whole number."""
    return np.rint(np.hypot(*(np.indices((size, size)) - size // 2))).astype(np.intp)


def _white(halftone: ArrayLike) -> Array:
    tones = as_gray(halftone, "halftone")
    white = tones == 255
    if not (white | (tones == 0)).all():
        raise ValueError("halftone holds tones other than 0 and 255; halftone it, or multiply 0/1 by 255")
    return white


def _squares(white: Array, size: int | None, segments: int) -> Array:
    """The last `segments` squares of a grid aligned with the bottom edge and centered horizontally."""
    height, width = white.shape
    for side in _SIZES if size is None else (as_integer(size, "size", 2),):
        rows, columns = height // side, width // side
        if rows * columns >= segments:
            rows, left = -(-segments // columns), width % side // 2
            grid = white[height - rows * side :, left : left + columns * side]
            return grid.reshape(rows, side, columns, side).swapaxes(1, 2).reshape(-1, side, side)[-segments:]
    raise ValueError(
        f"halftone is {height}×{width}, too small for {segments} squares of side {side};"
        " halftone a larger patch, or lower size or segments"
    )
