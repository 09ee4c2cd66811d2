"""Error at every scale, from single pixels to the whole image."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import Array, as_pair
from halftone_lab.basics.scale import check_scale


def block_sums(level: Array) -> Array:
    """Add up each 2×2 block. If a side has odd length, the blocks along that edge have fewer pixels.

    >>> block_sums(np.array([[1, 2, 3], [4, 5, 6]])).tolist()
    [[12, 9]]
    """
    rows = level[::2].copy()
    rows[: len(level) // 2] += level[1::2]
    sums = rows[:, ::2].copy()
    sums[:, : level.shape[1] // 2] += rows[:, 1::2]
    return sums


def pyramid(image: Array) -> list[Array]:
    """`image`, its block sums, their block sums, and so on to one number. Its dtype must hold the total."""
    levels = [image]
    while levels[-1].shape[:2] != (1, 1):
        levels.append(block_sums(levels[-1]))
    return levels


def mse_vector(original: ArrayLike, halftone: ArrayLike) -> Array:
    """The error in blocks of side 1, 2, 4, ... up to the whole image, in squared tones.

    Entry k adds up the squared differences of the sums over 2ᵏ × 2ᵏ blocks, and divides by the number
    of pixels. So entry 0 is `mse`, and errors that are independent give about the same at every k. Tones
    are taken as given: for a halftone made in linear light, pass ``to_linear(original)``.
    After Katsavounidis and Kuo, 1997; the normalization is ours.

    Parameters
    ----------
    original, halftone : array_like
        Two images of one shape, (H, W) or (H, W, 3), with tones from 0 to 255.

    Returns
    -------
    errors : ndarray of float64
        One for each size of block, from single pixels up.

    Examples
    --------
    >>> mse_vector([[100, 100], [100, 100]], [[255, 0], [0, 255]]).tolist()
    [17012.5, 3025.0]
    """
    first, second = as_pair(original, halftone)
    check_scale(original=first, halftone=second)
    error = np.subtract(first, second, dtype=np.float64)
    return np.array([np.sum(level**2) / error.size for level in pyramid(error)])
