"""Lesson 09's models of the eye, and the texture that a search makes under each."""

from typing import Any

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.display.graphs import Axis, Graph, Line
from halftone_lab.display.output import publish
from halftone_lab.display.views import Picture
from halftone_lab.lessons.blue_noise.flat_gray_spectra import HOLE, hole_edge
from halftone_lab.methods.eyes import eye_correlation
from halftone_lab.methods.registry import halftone
from halftone_lab.metrics.spectrum import radial_spectrum

FINE_EYE: dict[str, Any] = {"eye": "kim-allebach", "dpi": 120, "distance": 20}
_FREQUENCIES = np.linspace(0, 0.7, 71)
_MODELS: dict[str, dict[str, Any]] = {
    "7×7 Gaussian": {},
    "Näsänen": {"eye": "nasanen"},
    "Kim–Allebach": {"eye": "kim-allebach"},
    "Kim–Allebach, closer": FINE_EYE,
}


def fine_c_pp() -> Array:
    """The c_pp table of `FINE_EYE`, rounded to multiples of 2⁻²⁴ so that sums are exact on every machine."""
    return np.rint(eye_correlation(**FINE_EYE) * 2**24) / 2**24


def mid_grays() -> list[Picture]:
    """Mid gray, searched under each model."""
    pictures = []
    for name, options in _MODELS.items():
        dots = halftone(np.full((128, 128), 128), "dbs", gamma=1, **options)
        scores = {HOLE: hole_edge(radial_spectrum(dots, size=32))}
        pictures.append(Picture(dots[32:96, 16:116], name, 2, scores=scores))
    return pictures


def wave_weights(frequencies: Array, **options: Any) -> Array:
    """How much a diagonal wave of each frequency adds to the error, as a share of what a flat error adds."""
    c_pp = eye_correlation(**options)
    along = (np.indices(c_pp.shape) - len(c_pp) // 2).sum(axis=0) / np.sqrt(2)
    return (c_pp * np.cos(2 * np.pi * np.multiply.outer(frequencies, along))).sum(axis=(1, 2)).round(9)


def plot_eye_models() -> None:
    """Mid gray under each model of the eye, and the model's response to waves."""
    lines = []
    for name, options in _MODELS.items():
        lines.append(Line(_FREQUENCIES, wave_weights(_FREQUENCIES, **options), name))
    graph = Graph(
        "The Gaussian plunges at middle frequencies, while the other models still see fast waves",
        *lines,
        x=Axis("Cycles per pixel, along the diagonal", 0, 0.7),
        y=Axis("Weight in the error", 1e-5, 1, log=True),
        width=680,
        height=220,
    )
    publish([graph])
    publish(mid_grays())
