"""Lesson 11's measurements of halftones on a simulated printer: dot gain, edges and tone curves."""

from typing import Any

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.basics.tone_curve import compensate
from halftone_lab.methods.printer import simulate_print
from halftone_lab.methods.registry import halftone
from halftone_lab.metrics.perceptual import fidelity
from halftone_lab.printing.calibration import COVERAGES

USUAL, SPREAD = 1.5, 1.7  # a dot's diameter when the printer was measured, and on a day when the ink runs
# One method of each kind, from the most edges to the fewest.
KINDS: dict[str, dict[str, Any]] = {
    "Floyd–Steinberg": {"method": "floyd-steinberg"},
    "Green noise": {"method": "green-noise"},
    "Screen": {"method": "screen", "period": 10},
}


def flat(coverage: float, side: int = 64, **method: Any) -> Array:
    """The halftone of a flat gray whose requested ink coverage is `coverage`."""
    return halftone(np.full((side, side), 255 * (1 - coverage)), gamma=1, **method)


def printed_ink(dots: Array, diameter: float = USUAL) -> float:
    """The share of the paper that round dots cover."""
    return 1 - float(simulate_print(dots, diameter=diameter, gamma=1).mean()) / 255


def gain(dots: Array, diameter: float = USUAL) -> float:
    """How much more of the paper is inked than the halftone asks for."""
    return printed_ink(dots, diameter) - float(np.mean(dots == 0))


def edges(dots: Array) -> int:
    """How many sides a black pixel shares with a white one.

    >>> edges(np.array([[0, 0], [0, 255]]))
    2
    """
    return int(np.sum(dots[1:] != dots[:-1]) + np.sum(dots[:, 1:] != dots[:, :-1]))


def simulated_curve(method: str, **options: Any) -> tuple[Array, Array]:
    """The requested and the printed coverage of 21 flat patches, on the simulated printer."""
    return COVERAGES.copy(), np.array([printed_ink(flat(c, method=method, **options)) for c in COVERAGES])


def compensated(image: Array, **method: Any) -> Array:
    """Halftone `image` with compensation for the dot gain of dots of the `USUAL` diameter."""
    return halftone(compensate(image.astype(float), *simulated_curve(**method)), **method)


def light_lost(dots: Array) -> float:
    """The percentage of a print's light that is lost when the dots grow from `USUAL` to `SPREAD`."""
    return 100 - 100 * (1 - printed_ink(dots, SPREAD)) / (1 - printed_ink(dots))


def record(image: Array, **method: Any) -> dict[str, float]:
    """Score a compensated method by its edges, its fidelity when printed, and its `light_lost`."""
    dots = compensated(image, **method)
    return {
        "Edges per pixel": edges(dots) / dots.size,
        "Fidelity, usual day": fidelity(image, simulate_print(dots, diameter=USUAL)),
        "Light lost when ink runs, %": light_lost(dots),
    }
