"""The library's versions of two of lesson 12's exercises, for an edition that leaves them out."""

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import Array, as_image, as_integer, as_matrix, as_rgb
from halftone_lab.fast.jit import jit
from halftone_lab.methods.kernels import kernel_taps, kernel_weights
from halftone_lab.methods.palette import plain_palette_diffusion

_diffuse = jit(plain_palette_diffusion)


def crop_to_fit(image: ArrayLike, width: int, height: int) -> Array:
    """The largest central piece of `image` that has the proportions of `width` by `height`.

    >>> crop_to_fit([[1, 2, 3, 4]], 600, 300).tolist()
    [[2, 3]]
    """
    picture, width, height = as_image(image), as_integer(width, "width"), as_integer(height, "height")
    rows, columns = picture.shape[:2]
    kept_rows, kept_columns = min(rows, columns * height // width), min(columns, rows * width // height)
    top, left = (rows - kept_rows) // 2, (columns - kept_columns) // 2
    return picture[top : top + kept_rows, left : left + kept_columns]


def diffuse_to_inks(light: ArrayLike, inks: ArrayLike) -> Array:
    """The number of each pixel's ink, by Floyd–Steinberg. `light` and `inks` are RGB, in linear light.

    >>> diffuse_to_inks([[[96, 32, 32]] * 3], [[0, 0, 0], [200, 200, 200], [160, 0, 0]]).tolist()
    [[2, 0, 2]]
    """
    corrected = np.array(as_rgb(light, "light"), np.float64, order="C")
    colors = np.array(as_matrix(inks, "inks"), np.float64, order="C")
    if colors.shape[1] != 3:
        raise ValueError(f"inks has shape {colors.shape}; give a row of red, green and blue for each ink")
    numbers = np.empty(corrected.shape[:2], np.int64)
    _diffuse(corrected, numbers, colors, *kernel_taps(kernel_weights("floyd-steinberg")), False)
    return numbers
