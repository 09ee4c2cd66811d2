"""Models of the eye's blur, in the form that a search needs: c_pp, the blur's autocorrelation."""

import math

import numpy as np

from halftone_lab.basics.arrays import Array, as_choice, as_positive
from halftone_lab.basics.filters import gaussian_profile
from halftone_lab.metrics.perceptual import EYE_SIZE, EYE_VARIANCE

DPI, DISTANCE = 300, 10  # the viewing conditions at which the "gaussian" eye equals the blur of `fidelity`
_LEAST_SCALE, _GREATEST_SCALE = 100, 24_000  # of dpi × distance; the work grows with its square
_LUMINANCE = 11  # cd/m², paper in a dim room


def _gaussian(scale: float) -> Array:
    stretch = scale / (DPI * DISTANCE)
    profile = gaussian_profile(2 * math.ceil(EYE_SIZE // 2 * stretch) + 1, EYE_VARIANCE * stretch**2)
    along = np.correlate(profile, profile, "full")
    return np.outer(along, along)


def _nasanen(scale: float) -> Array:
    """Sensitivity exp(−f / k) at f cycles a degree is the blur (1 + (2π k r)²)^(−3/2) at r degrees."""
    width = 1 / (2 * np.pi * (0.525 * math.log(_LUMINANCE) + 3.91))
    # The blur's tail is infinite. Truncating the blur, rather than c_pp, keeps the error a sum of squares.
    blur = (1 + (_degrees(scale, reach=6 * width) / width) ** 2) ** -1.5
    shape = (2 * len(blur) - 1,) * 2
    return np.fft.irfft2(np.fft.rfft2(blur, shape) ** 2, shape)


def _kim_allebach(scale: float) -> Array:
    r = _degrees(scale, reach=4 * 0.0598)
    return 43.2 * np.exp(-(r**2) / (2 * 0.0219**2)) + 38.7 * np.exp(-(r**2) / (2 * 0.0598**2))


def _degrees(scale: float, reach: float) -> Array:
    """The visual angle from the center of a square of pixels that extends `reach` degrees each way."""
    pixel = 180 / (np.pi * scale)
    radius = math.ceil(reach / pixel)
    return pixel * np.hypot(*np.ogrid[-radius : radius + 1, -radius : radius + 1])


EYES = {"gaussian": _gaussian, "nasanen": _nasanen, "kim-allebach": _kim_allebach}


def eye_correlation(eye: str = "gaussian", dpi: float = DPI, distance: float = DISTANCE) -> Array:
    """Return c_pp, summing to 1, for pixels printed at `dpi` and seen from `distance` inches.

    Only the product of the two matters. "gaussian" is the blur of `fidelity` at 300 dpi and 10 inches,
    and widens in proportion. "nasanen" is Näsänen's exponential contrast sensitivity, and
    "kim-allebach" is Kim and Allebach's sum of two Gaussians.

    >>> eye_correlation().shape, eye_correlation(dpi=600).shape
    ((13, 13), (25, 25))
    """
    model = EYES[as_choice(eye, "eye", EYES)]
    scale = as_positive(dpi, "dpi") * as_positive(distance, "distance")
    if not _LEAST_SCALE <= scale <= _GREATEST_SCALE:
        raise ValueError(
            f"dpi × distance is {scale:g} but must be between {_LEAST_SCALE} and {_GREATEST_SCALE};"
            " give the distance in inches, and use the upper limit for a more distant view"
        )
    c_pp = model(scale)
    return c_pp / c_pp.sum()


def clipping_limit(c_pp: Array) -> float:
    """The gray, 0–1, below which a lone white dot raises the error, so that plain DBS places none.

    >>> round(255 * clipping_limit(eye_correlation()), 1)
    5.3
    """
    return float(c_pp[len(c_pp) // 2, len(c_pp) // 2] / (2 * c_pp.sum()))
