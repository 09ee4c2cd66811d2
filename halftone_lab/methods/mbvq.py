"""Color diffusion with minimal brightness variation quadruples (MBVQ).

Any color is a mixture of four corners of the RGB cube. The cube splits into six tetrahedra whose corners
differ little in brightness, and a pixel may use only the corners of its own. After Shaked, Arad, Fitzhugh
and Sobel, "Color diffusion: error diffusion for color halftones".
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import Array, as_flag, as_image
from halftone_lab.fast.jit import jit
from halftone_lab.methods.entry import KERNEL, SERPENTINE, STRENGTH, Group, Method
from halftone_lab.methods.kernels import kernel_taps, kernel_weights

# From the darkest to the brightest.
CORNERS = {
    "K": (0, 0, 0),
    "B": (0, 0, 255),
    "R": (255, 0, 0),
    "M": (255, 0, 255),
    "G": (0, 255, 0),
    "C": (0, 255, 255),
    "Y": (255, 255, 0),
    "W": (255, 255, 255),
}
QUADRUPLES = ("CMYW", "MYGC", "RGMY", "CMGB", "RGBM", "KRGB")
VERTICES = np.array([[CORNERS[letter] for letter in name] for name in QUADRUPLES], dtype=np.float64)


def quadruple_number(red: float, green: float, blue: float) -> int:
    """The index in `QUADRUPLES` of the tetrahedron that holds a color, 0–255.

    >>> QUADRUPLES[quadruple_number(200, 100, 50)]
    'RGMY'
    """
    if red + green > 255:
        if green + blue > 255:
            return 0 if red + green + blue > 510 else 1
        return 2
    if green + blue > 255:
        return 3
    return 4 if red + green + blue > 255 else 5


_number = jit(quadruple_number)


@jit
def plain_mbvq(
    corrected: Array,
    vertices: Array,
    down: Array,
    ahead: Array,
    share: Array,
    serpentine: bool,
) -> Array:
    """The textbook loop, which is also the one that runs. It overwrites `corrected`, a float64 copy."""
    height, width = corrected.shape[:2]
    quadruples = np.empty((height, width), dtype=np.uint8)  # chosen before any error is added
    for y in range(height):
        for x in range(width):
            quadruples[y, x] = _number(corrected[y, x, 0], corrected[y, x, 1], corrected[y, x, 2])
    halftone = np.zeros((height, width, 3), dtype=np.uint8)
    for row in range(height):
        direction = -1 if serpentine and row % 2 else 1
        for step in range(width):
            column = step if direction == 1 else width - 1 - step
            quadruple = quadruples[row, column]
            nearest, least = 0, np.inf
            for vertex in range(4):
                distance = 0.0
                for channel in range(3):
                    gap = corrected[row, column, channel] - vertices[quadruple, vertex, channel]
                    distance += gap * gap
                if distance < least:
                    nearest, least = vertex, distance
            for channel in range(3):
                dot = vertices[quadruple, nearest, channel]
                halftone[row, column, channel] = dot
                error = corrected[row, column, channel] - dot
                for tap in range(len(share)):
                    y, x = row + down[tap], column + direction * ahead[tap]
                    if y < height and 0 <= x < width:
                        corrected[y, x, channel] += error * share[tap]
    return halftone


def mbvq(
    image: ArrayLike,
    kernel: str | ArrayLike = "floyd-steinberg",
    *,
    serpentine: bool = False,
    strength: float = 1,
) -> Array:
    """Diffuse an RGB image, giving each pixel the nearest corner of its own quadruple.

    The original color chooses the quadruple, and the corrected one the corner. The loop to read is
    `plain_mbvq`.

    Parameters
    ----------
    image : (H, W, 3) array
        Tones from 0 to 255, taken as given.
    kernel : str or array
        A name or a matrix of weights, as for `error_diffusion`.
    serpentine : bool
        Run every other row from right to left.
    strength : float
        The share of the error that is passed on, from 0 to 1.

    Returns
    -------
    halftone : uint8 array
        0 and 255, in the shape of `image`.

    References
    ----------
    Shaked, Arad, Fitzhugh and Sobel, "Color diffusion: error diffusion for color halftones", Proc. SPIE 3648,
    1999.

    Examples
    --------
    >>> mbvq([[[130, 130, 130], [130, 130, 130]]]).tolist()
    [[[255, 0, 255], [0, 255, 0]]]
    """
    tones, taps = as_image(image), kernel_taps(kernel_weights(kernel), strength)
    if tones.ndim != 3:
        raise ValueError("mbvq needs a color image but this one is gray; convert it to RGB")
    corrected = np.array(tones, dtype=np.float64, order="C")
    diffuse = plain_mbvq.for_job(4e-6 * tones.size)
    return diffuse(corrected, VERTICES, *taps, as_flag(serpentine, "serpentine"))


ENTRIES = [
    Method(
        "mbvq",
        "MBVQ color diffusion",
        Group.COLOR,
        "Color diffusion that mixes only colors of like brightness",
        mbvq,
        (KERNEL, SERPENTINE, STRENGTH),
        color=True,
        tone_error=4,
    )
]
