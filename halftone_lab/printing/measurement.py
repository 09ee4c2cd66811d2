"""Reading a printer's tone curve from a photograph of the calibration sheet."""

from __future__ import annotations

import warnings
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from halftone_lab.basics.arrays import Array, as_image, in_range
from halftone_lab.basics.gamma import Gamma, to_linear
from halftone_lab.printing.calibration import CENTERS, COVERAGES, PATCH, PITCH, STEPS
from halftone_lab.printing.corner_marks import placements, project

_FEWEST_PIXELS = 16  # across a patch; with fewer, the lens blurs paper into it
_AGREEMENT = 0.04  # how far apart two readings of one coverage may be


class PrintMeasurement(NamedTuple):
    """A printer's tone curve. Both arrays are ink coverages: 0 is bare paper, and 1 solid ink."""

    requested: Array
    printed: Array


def measure_print(image: ArrayLike, *, gamma: Gamma = "srgb") -> PrintMeasurement:
    """Measure dot gain on a scan or a photograph of the printed `calibration_sheet`.

    The sheet may lie at any angle, in perspective and in uneven light, but all four corner marks must show.
    Each patch's light is taken as a share R of the light from the paper round it. Its coverage is then
    (1 − R) / (1 − R of solid ink), the Murray–Davies formula.

    Parameters
    ----------
    image : (H, W) or (H, W, 3) array_like
        The picture, 0–255, as `load_image` gives it.
    gamma : float or "srgb"
        How the picture is encoded. A camera's added contrast is not undone, so turn off HDR and filters.

    Returns
    -------
    requested : (21,) ndarray
        The coverages that the sheet asks for: 0, 0.05, … 1.
    printed : (21,) ndarray
        The coverages on the paper, from 0 to 1. They never fall.

    Raises
    ------
    ValueError
        If the sheet cannot be found, or is too small in the picture.

    Warns
    -----
    UserWarning
        If a shadow, glare or overexposure makes the result doubtful.

    References
    ----------
    A. Murray, "Monochrome reproduction in photoengraving", J. Franklin Institute 221, 1936.

    Examples
    --------
    >>> import halftone_lab as hl
    >>> page = hl.simulate_print(hl.calibration_sheet("bayer", width=600), gamma="srgb")
    >>> requested, printed = measure_print(np.rot90(page))
    >>> print(f"{requested[10]:.2f} prints as {printed[10]:.2f}")  # round dots on a checkerboard: π / 4
    0.50 prints as 0.79
    """
    light = to_linear(in_range(as_image(image)), gamma)
    light = light if light.ndim == 2 else light.mean(axis=2)
    placement = next((each for each in placements(light) if _shows_the_sheet(light, each)), None)
    if placement is None:
        raise ValueError(
            "the calibration sheet was not found in this picture; "
            "photograph all of it, flat and in focus, with its four corner marks in view"
        )
    across = np.linalg.norm(np.diff(project(placement, _points(PATCH, PATCH, 2)), axis=2), axis=-1).min()
    if across < _FEWEST_PIXELS:
        raise ValueError(f"the sheet is too small in this picture ({across:.0f} pixels a patch); move closer")

    shares, paper = _read(light, placement, int(np.clip(across, 24, 128)))
    shares = shares[np.argsort(STEPS, kind="stable")].reshape(len(COVERAGES), -1)  # a row for each coverage
    bare, solid = np.median(shares[0]), np.median(shares[-1])
    readings = np.sort((bare - shares) / (bare - solid), axis=1)
    printed = np.clip(np.median(readings, axis=1), 0, 1)

    if (gap := np.diff(readings, axis=1).min(axis=1).max()) > _AGREEMENT:
        _doubt(f"patches of one tone differ by {gap:.2f}; photograph the sheet with no shadow or glare on it")
    elif paper.max() > 252 and printed[1] < COVERAGES[1] / 4:
        _doubt("the paper is overexposed, which hides the lightest patches; lower the exposure")
    rising = (np.maximum.accumulate(printed) + np.minimum.accumulate(printed[::-1])[::-1]) / 2
    return PrintMeasurement(COVERAGES.copy(), rising)


def _shows_the_sheet(light: Array, placement: Array) -> bool:
    """Whether the patches at this `placement` get darker in the same order as those of the sheet."""
    shares, _ = _read(light, placement, 12)
    if not np.isfinite(shares).all() or np.ptp(shares) < 0.25:
        return False
    # With heavy dot gain the darker half of the patches are all solid, so compare with a cubic curve as well
    # as a straight line.
    return any(np.corrcoef(shares, (1 - COVERAGES[STEPS]) ** bend)[0, 1] > 0.85 for bend in (1, 3))


def _read(light: Array, placement: Array, count: int) -> tuple[Array, Array]:
    """Return each patch's brightness as a fraction of that of the paper around it, and the paper's too."""

    def mean(points: Array) -> Array:
        places = np.moveaxis(project(placement, points), -1, 0)
        return ndimage.map_coordinates(light, places, order=1, cval=np.nan).mean(axis=(1, 2))

    middle, strip = 0.7 * PATCH, 0.25 * (PITCH - PATCH)  # stay away from the edges, which are blurred
    across, along = _points(strip, middle, count), _points(middle, strip, count)
    down, right = np.eye(2) * PITCH / 2
    sides = [across - down, across + down, along - right, along + right]
    with np.errstate(all="ignore"):  # a wrong placement may run off to infinity
        paper = np.mean([mean(side) for side in sides], axis=0)
        return mean(_points(middle, middle, count)) / paper, paper


def _points(height: float, width: float, count: int) -> Array:
    """A grid of `count` × `count` places on the sheet, over a box round each patch's center."""
    steps = np.linspace(-0.5, 0.5, count)
    grid = np.stack(np.meshgrid(height * steps, width * steps, indexing="ij"), axis=-1)
    return CENTERS[:, np.newaxis, np.newaxis] + grid


def _doubt(reason: str) -> None:
    warnings.warn(f"this measurement is doubtful: {reason}", stacklevel=3)
