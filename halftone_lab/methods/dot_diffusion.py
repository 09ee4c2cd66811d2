"""Dot diffusion: a tiled class matrix sets the order of the pixels, so a whole class is processed at once."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import Array, as_gray, in_range, to_halftone
from halftone_lab.methods.entry import Group, Method

# Knuth's class matrix. Only classes 62 and 63, his "barons", have no later neighbor to take their error.
CLASSES = np.array(
    [
        [34, 48, 40, 32, 29, 15, 23, 31],
        [42, 58, 56, 53, 21, 5, 7, 10],
        [50, 62, 61, 45, 13, 1, 2, 18],
        [38, 46, 54, 37, 25, 17, 9, 26],
        [28, 14, 22, 30, 35, 49, 41, 33],
        [20, 4, 6, 11, 43, 59, 57, 52],
        [12, 0, 3, 19, 51, 63, 60, 44],
        [24, 16, 8, 27, 39, 47, 55, 36],
    ]
)
WEIGHTS = np.array([[1, 2, 1], [2, 0, 2], [1, 2, 1]])


def dot_diffusion(image: ArrayLike) -> Array:
    """Threshold class by class, passing each error to the neighbors of later classes.

    `CLASSES` is tiled over the image. A side gets two shares and a corner one. Error that leaves the image is
    dropped, and so is that of a pixel with no later neighbor.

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
    Knuth, "Digital halftones by dot diffusion", ACM Trans. Graphics 6(4), 1987.

    Examples
    --------
    >>> dot_diffusion([[120, 120]]).tolist()
    [[0, 255]]
    """
    corrected = np.pad(in_range(as_gray(image)).astype(np.float64), 1)
    (height, width), around = corrected[1:-1, 1:-1].shape, np.pad(CLASSES, 1, "wrap")
    for turn in range(CLASSES.size):
        [(y, x)] = np.argwhere(turn == CLASSES)
        tones = corrected[1 + y : 1 + height : 8, 1 + x : 1 + width : 8]
        error = tones - 255 * (tones > 127.5)
        later = WEIGHTS * (around[y : y + 3, x : x + 3] > turn)
        for i, j in np.argwhere(later):
            corrected[y + i : height + i : 8, x + j : width + j : 8] += error * (later[i, j] / later.sum())
    return to_halftone(corrected[1:-1, 1:-1] > 127.5)  # no pixel changes after its turn


ENTRIES = [
    Method(
        "dot-diffusion",
        "Knuth's dot diffusion",
        Group.UNSCANNED,
        "Diffusion in the order of a tiled class matrix",
        dot_diffusion,
        tone_error=8,
    )
]
