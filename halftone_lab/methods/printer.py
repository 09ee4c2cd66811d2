"""What a printer makes of a halftone: round dots that spill onto their neighbors."""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import Array, as_image, as_integer, as_number, check_pixels
from halftone_lab.basics.gamma import Gamma, from_linear

FULL_COVER = math.sqrt(2)  # the smallest round dot that covers its whole square pixel
WIDEST = 3  # a wider dot would reach past the eight neighbors
_SAMPLES = 256  # the minimum number of sample points along a pixel's side
_LARGEST_ZOOM = 32


def simulate_print(
    halftone: ArrayLike, *, diameter: float = FULL_COVER, zoom: int = 1, gamma: Gamma = 2.2
) -> Array:
    """Return a picture of `halftone` printed with a round dot of ink on each black pixel.

    Ink is perfectly black, and overlaps are no blacker.

    Parameters
    ----------
    halftone : (H, W) or (H, W, 3) array
        0 and 255. Each channel of an RGB halftone is one ink: cyan, magenta, yellow.
    diameter : float
        Of a dot, in pixels, from 0 to 3. At √2 solid black is just solid; more is ink that has spread.
    zoom : int
        How many times larger to draw the print, up to 32. Enlarged, the round dots show.
    gamma : float or "srgb"
        The picture's encoding. With 1, a tone is 255 times the share of bare paper.

    Returns
    -------
    picture : float64 array
        Tones from 0 to 255, `zoom` times the size of `halftone`.

    References
    ----------
    The circular dot-overlap model of Pappas and Neuhoff, "Printer models and error diffusion", IEEE Trans.
    Image Processing 4(1), 1995.

    Examples
    --------
    >>> simulate_print([[255, 0, 255]], gamma=1).round().tolist()
    [[219.0, 0.0, 219.0]]
    """
    tones = as_image(halftone, "halftone")
    if not ((tones == 0) | (tones == 255)).all():
        if tones.max() == 1 and np.isin(tones, (0, 1)).all():
            raise ValueError("halftone is 0–1 but tones run 0–255; multiply by 255")
        raise ValueError("halftone holds values other than 0 and 255; make one with halftone() first")
    zoom = as_integer(zoom, "zoom", 1, _LARGEST_ZOOM)
    height, width = tones.shape[:2]
    check_pixels(height * zoom, width * zoom, f"zoom {zoom}")
    cells = from_linear(255 * bare_paper(as_number(diameter, "diameter", 0, WIDEST), zoom), gamma)
    planes = []
    for plane in np.moveaxis(np.atleast_3d(tones), 2, 0):
        planes.append(cells[ink_patterns(plane == 0)].swapaxes(1, 2).reshape(height * zoom, width * zoom))
    return planes[0] if tones.ndim == 2 else np.dstack(planes)


def ink_patterns(ink: Array) -> Array:
    """For each pixel, the ink of its 3×3 square as nine bits, the top left lowest. Outside is paper."""
    (height, width), padded = ink.shape, np.pad(ink, 1).astype(np.uint16)
    return np.asarray(sum(padded[y : y + height, x : x + width] << (3 * y + x) for y, x in np.ndindex(3, 3)))


@lru_cache(maxsize=8)
def bare_paper(diameter: float, zoom: int) -> Array:
    """For each of the 512 patterns of ink in a 3×3 square, the share of bare paper in its middle pixel.

    The pixel is divided into `zoom` × `zoom` parts, so the result has shape (512, zoom, zoom).
    """
    side = zoom * math.ceil(_SAMPLES / zoom)
    y, x = (np.indices((side, side)) + 0.5) / side + 0.5  # the middle pixel runs from 0.5 to 1.5
    reached_by = sum(
        ((y - i) ** 2 + (x - j) ** 2 < (diameter / 2) ** 2) << (3 * i + j) for i, j in np.ndindex(3, 3)
    )
    rows, columns = np.indices((side, side)) * zoom // side
    counts = np.zeros((512, zoom, zoom))
    np.add.at(counts, (np.asarray(reached_by), rows, columns), 1)
    patterns = np.arange(512)
    stays_bare = (patterns[:, np.newaxis] & patterns) == 0
    return np.tensordot(stays_bare, counts, 1) / (side // zoom) ** 2
