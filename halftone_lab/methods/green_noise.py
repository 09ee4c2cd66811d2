"""Green noise: error diffusion whose dots gather in small clusters, which a printer can hold."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import Array, as_flag, as_gray, as_number, in_range
from halftone_lab.fast.jit import jit
from halftone_lab.methods.entry import SERPENTINE, Group, Method, Option
from halftone_lab.methods.gain import MIDDLE


@jit
def plain_green_noise(corrected: Array, hysteresis: float, vertical: float, serpentine: bool) -> Array:
    """The textbook loop, which is also the one that runs. It overwrites `corrected`, a float64 copy."""
    height, width = corrected.shape
    halftone = np.zeros((height, width), dtype=np.uint8)
    for row in range(height):
        direction = -1 if serpentine and row % 2 else 1
        for step in range(width):
            column = step if direction == 1 else width - 1 - step
            behind = halftone[row, column - direction] - MIDDLE if step else 0.0
            above = halftone[row - 1, column] - MIDDLE if row else 0.0
            pull = hysteresis * ((1 - vertical) * behind + vertical * above)
            dot = 255 if corrected[row, column] + pull > MIDDLE else 0
            halftone[row, column] = dot
            error = corrected[row, column] - dot  # the pull is left out, so the tone is kept
            if step + 1 < width:
                corrected[row, column + direction] += error / 2
            if row + 1 < height:
                corrected[row + 1, column] += error / 2
    return halftone


def green_noise(
    image: ArrayLike, hysteresis: float = 1, *, vertical: float = 0.5, serpentine: bool = True
) -> Array:
    """Diffuse while pulling each pixel toward the dots behind it and above it, so that dots cluster.

    Half of the error goes ahead and half below. The loop to read is `plain_green_noise`.

    Parameters
    ----------
    image : (H, W) array
        Tones from 0 to 255, taken as given.
    hysteresis : float
        The strength of the pull, from 0 to 4. The greater it is, the larger the clusters.
    vertical : float
        The share of the pull that comes from above, from 0 to 1. More makes the clusters taller.
    serpentine : bool
        Run every other row from right to left. In raster order the clusters line up in diagonal stripes.

    Returns
    -------
    halftone : uint8 array
        0 and 255, in the shape of `image`.

    References
    ----------
    Levien, "Output dependent feedback in error diffusion halftoning", IS&T 46th Annual Conference, 1993.

    Lau, Arce and Gallagher, "Green-noise digital halftoning", Proceedings of the IEEE 86(12), 1998.

    Examples
    --------
    >>> green_noise([[128] * 6], 0).tolist(), green_noise([[128] * 6]).tolist()
    ([[255, 0, 255, 0, 255, 0]], [[255, 255, 0, 0, 255, 255]])
    """
    corrected = np.array(in_range(as_gray(image)), dtype=np.float64, order="C")
    pull = as_number(hysteresis, "hysteresis", 0, 4), as_number(vertical, "vertical", 0, 1)
    return plain_green_noise.for_job(2e-6 * corrected.size)(
        corrected, *pull, as_flag(serpentine, "serpentine")
    )


ENTRIES = [
    Method(
        "green-noise",
        "Green noise",
        Group.ADAPTIVE,
        "Error diffusion whose dots gather in small clusters",
        green_noise,
        (
            Option("hysteresis", 1.0, "How strongly a dot draws the next ones to its color", span=(0, 2.5)),
            Option("vertical", 0.5, "Share of that pull that comes from the dot above", span=(0, 1)),
            replace(SERPENTINE, default=True),
        ),
        tone_error=5,
    )
]
