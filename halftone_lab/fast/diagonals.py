"""Raster error diffusion in NumPy alone, a slanted line of pixels at a time.

A pixel needs only the near part of the rows above it, so the pixels marked with one number do not depend
on each other:

    0 1 2 3 4 5 6 7
    2 3 4 5 6 7 8 9
    4 5 6 7 8 9 . .

In the flattened image, such a line is a slice with a fixed step, and so are the errors that each kernel tap
reads. A 512×512 image takes about 1,500 steps of a few NumPy calls each.
"""

import numpy as np

from halftone_lab.basics.arrays import Array, to_halftone
from halftone_lab.fast.pulls import Plane, Pulls

_BAND = 1024  # rows at a time, to bound the memory


@np.errstate(over="ignore", invalid="ignore")  # a kernel with huge weights overflows here as in a plain loop
def diffuse_diagonals(plane: Plane, pulls: Pulls, threshold: float) -> Array:
    """Halftone one channel in raster order."""
    (height, width), depth, skew = plane.shape, pulls.depth, pulls.skew(lag=1)
    left = pulls.reach + 1
    pitch = width + 2 * left  # the margins hold zeros, as no error comes from outside the image
    taps = [
        (up * pitch + back, share) for up, back, share in zip(pulls.up, pulls.back, pulls.shares, strict=True)
    ]
    halftone = np.empty((height, width), dtype=np.uint8)
    # An entry holds a pixel's tone until the pixel is processed, and its error afterward. The first `depth`
    # rows are a copy of the last rows of the previous band.
    band = np.zeros((depth + min(_BAND, height), pitch))
    white = np.empty(band.shape, dtype=bool)
    values, dots, stride = band.ravel(), white.ravel(), pitch - skew
    for top in range(0, height, _BAND):
        rows = min(_BAND, height - top)
        inside = np.s_[depth : depth + rows, left : left + width]
        codes, table, tones = plane.arrays((slice(top, top + rows),))
        band[inside] = table[codes] if codes.size else tones
        for step in range(width + skew * (rows - 1)):
            first, last = (
                (max(0, (step - width) // skew + 1), min(rows, step // skew + 1)) if skew else (0, rows)
            )
            start = depth * pitch + left + step + first * stride
            stop = start + (last - first - 1) * stride + 1
            if first < last:
                corrected = values[start:stop:stride].copy()
                for delay, share in taps:
                    corrected += values[start - delay : stop - delay : stride] * share
                dots[start:stop:stride] = above = corrected > threshold
                values[start:stop:stride] = corrected - 255.0 * above
        halftone[top : top + rows] = to_halftone(white[inside])
        band[:depth] = band[rows : rows + depth]
    return halftone
