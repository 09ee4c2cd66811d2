"""Riemersma's dither: diffusion along a Hilbert curve, with a memory of only the last few errors."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import Array, as_gray, in_range
from halftone_lab.fast.jit import jit
from halftone_lab.methods.entry import Group, Method

WEIGHTS = np.rint(16 ** np.linspace(0, 1, 16)) / 16  # of the last 16 errors, from the oldest to the newest
# The curve crosses a square in one of four ways. For each: the order of the quarters, as 2 × down + right,
# and the way in which it crosses each of them.
_QUARTERS = np.array([[0, 2, 3, 1], [0, 1, 3, 2], [3, 2, 0, 1], [3, 1, 0, 2]], dtype=np.int32)
_WAYS = np.array([[1, 0, 0, 2], [0, 1, 1, 3], [3, 2, 2, 0], [2, 3, 3, 1]], dtype=np.int32)


@jit
def plain_riemersma(tones: Array, weights: Array, dots: Array) -> None:
    """The textbook loop, which is also the one that runs. `tones` and `dots` are in the curve's order."""
    for step in range(len(tones)):
        corrected = tones[step]
        for age in range(min(step, len(weights)), 0, -1):
            # The error is taken from the original tone, not the corrected one, so old errors drop out.
            corrected += weights[len(weights) - age] * (tones[step - age] - dots[step - age])
        dots[step] = 255 if corrected > 127.5 else 0


def hilbert_curve(height: int, width: int) -> tuple[Array, Array]:
    """The rows and columns along the smallest Hilbert curve that covers an image, less those outside it.

    >>> np.transpose(hilbert_curve(2, 2)).tolist()
    [[0, 0], [1, 0], [1, 1], [0, 1]]
    """
    rows, columns, ways = np.zeros((3, 1), dtype=np.int32)
    for level in reversed(range((max(height, width) - 1).bit_length())):
        quarters = _QUARTERS[ways]
        rows, columns = 2 * rows[:, np.newaxis] + quarters // 2, 2 * columns[:, np.newaxis] + quarters % 2
        inside = (rows << level < height) & (columns << level < width)
        rows, columns, ways = rows[inside], columns[inside], _WAYS[ways][inside]
    return rows, columns


def riemersma(image: ArrayLike) -> Array:
    """Threshold along a Hilbert curve, adding the last 16 errors to each pixel.

    The newest error counts 16 times as much as the oldest. A change in the image moves few dots, which suits
    animation. The price is that tones within 19 of black or white get no dots. The loop to read is
    `plain_riemersma`.

    Parameters
    ----------
    image : (H, W) array
        Tones from 0 to 255, taken as given.

    Returns
    -------
    halftone : uint8 array
        0 and 255, in the shape of `image`.

    References
    ----------
    Riemersma, "A balanced dither algorithm", C/C++ Users Journal, December 1998.

    Examples
    --------
    >>> riemersma([[100, 100], [100, 100]]).tolist()
    [[0, 255], [255, 0]]
    """
    tones = in_range(as_gray(image))
    curve, dots = hilbert_curve(*tones.shape), np.empty(tones.size, dtype=np.uint8)
    plain_riemersma.for_job(3e-6 * tones.size)(tones[curve].astype(np.float64), WEIGHTS, dots)
    halftone = np.empty(tones.shape, dtype=np.uint8)
    halftone[curve] = dots
    return halftone


ENTRIES = [
    Method(
        "riemersma",
        "Riemersma",
        Group.UNSCANNED,
        "Diffusion along a Hilbert curve, with a short memory",
        riemersma,
    )
]
