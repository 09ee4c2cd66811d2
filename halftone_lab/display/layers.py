"""Draw the viewer's error layers as static pictures for the report, as browser/layers.js does on screen."""

import math
from collections.abc import Sequence

import numpy as np
from PIL import Image, ImageDraw
from scipy.ndimage import gaussian_filter

from halftone_lab.basics.arrays import Array
from halftone_lab.basics.gamma import to_linear
from halftone_lab.display.pixels import enlarge
from halftone_lab.metrics.perceptual import EYE_VARIANCE, perceived

NAMES = {"error": "blurred error", "fidelity": "fidelity map", "spectrum": "error spectrum"}
_DARK_TO_BRIGHT = [(0, 0, 0), (70, 20, 110), (190, 55, 85), (250, 150, 30), (255, 255, 200)]
_BLUE_TO_RED = [(10, 50, 120), (80, 150, 205), (247, 247, 247), (230, 110, 75), (130, 10, 25)]
_LIMITS = [2**n for n in range(1, 9)]
_SPECTRUM_SIDE = 256


def draw_layer(
    layer: str, halftones: Sequence[Array], original: Array, gamma: float, sigma: float, limit: float | None
) -> tuple[list[Array], str]:
    """Each halftone's `layer` in color, on one scale, and a legend. A `sigma` of 0 is fidelity's blur."""
    fields = [_measure(layer, halftone, original, gamma, sigma) for halftone in halftones]
    if layer == "spectrum":
        spectra = [_colored((np.log10(np.maximum(power, 1)) - 1) / 4, _DARK_TO_BRIGHT) for power in fields]
        legend = (
            "Power runs from 10 (black) to 10⁵ (pale yellow). Frequency is 0 at the center and 0.5 cycles "
            "per pixel at the edges. The eye sees inside the ring."
        )
        return [_ringed(spectrum, sigma or math.sqrt(EYE_VARIANCE)) for spectrum in spectra], legend
    needed = max(np.quantile(np.abs(field), 0.98) for field in fields)
    limit = limit or next((each for each in _LIMITS if each >= needed), _LIMITS[-1])
    if layer == "error":
        legend = f"Red is too light and blue too dark, by up to {limit:g} in linear light."
        return [_colored(0.5 + field / limit / 2, _BLUE_TO_RED) for field in fields], legend
    legend = f"The seen error runs from 0 (black) to {limit:g} (pale yellow)."
    return [_colored(field / limit, _DARK_TO_BRIGHT) for field in fields], legend


def _measure(layer: str, halftone: Array, original: Array, gamma: float, sigma: float) -> Array:
    pair = halftone, enlarge(original, len(halftone) // len(original))
    if layer == "fidelity":
        ours, theirs = (np.atleast_3d(perceived(each, gamma)) for each in pair)
        return np.sqrt(((ours - theirs) ** 2).mean(axis=2))
    lights = (to_linear(each, gamma) for each in pair)
    ours, theirs = (light @ (0.2126, 0.7152, 0.0722) if light.ndim == 3 else light for light in lights)
    if layer == "spectrum":
        return _power(ours - theirs)
    return gaussian_filter(ours - theirs, sigma or math.sqrt(EYE_VARIANCE), radius=None if sigma else 3)


def _power(error: Array) -> Array:
    """The mean periodogram of overlapping tiles under Hann's window. White noise gives its variance."""
    side = 2 ** int(math.log2(min(*error.shape, 128)))
    taper = np.sin(np.pi * (np.arange(side) + 0.5) / side) ** 2
    tops, lefts = (
        np.linspace(0, length - side, min(6, math.ceil(2 * length / side) - 1)).round().astype(int)
        for length in error.shape
    )
    tiles = np.array([error[top : top + side, left : left + side] for top in tops for left in lefts])
    power = np.abs(np.fft.fft2(tiles * np.outer(taper, taper))) ** 2
    return np.fft.fftshift(power.mean(axis=0)) / (taper @ taper) ** 2


def _colored(shares: Array, colors: Sequence[tuple[int, int, int]]) -> Array:
    planes = [np.interp(shares, np.linspace(0, 1, len(colors)), channel) for channel in np.transpose(colors)]
    return np.dstack(planes).round().astype(np.uint8)


def _ringed(spectrum: Array, sigma: float) -> Array:
    """Enlarge the spectrum, and draw a ring at the frequency whose amplitude the blur halves."""
    zoom = _SPECTRUM_SIDE // len(spectrum)
    picture, center = Image.fromarray(enlarge(spectrum, zoom)), (_SPECTRUM_SIDE + zoom) / 2
    radius = min(0.5, math.sqrt(math.log(2) / 2) / (math.pi * sigma)) * _SPECTRUM_SIDE
    ImageDraw.Draw(picture).circle((center, center), radius, outline=(0, 220, 255), width=2)
    return np.asarray(picture)
