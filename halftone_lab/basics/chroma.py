"""Blur or subsample luma or chroma, to see which loss the eye notices. Images are (H, W, 3) YCbCr."""

import math
from collections.abc import Iterable

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.basics.filters import gaussian_blur

LUMA, CHROMA = (0,), (1, 2)


def blur_planes(ycbcr: Array, planes: Iterable[int], variance: float = 2, size: int | None = None) -> Array:
    """Blur the given planes with a Gaussian, by default wide enough to hold three standard deviations.

    The border is reflected: zero chroma is a vivid green, which a zero border would bleed into the picture.
    """
    size = size or 2 * math.ceil(3 * math.sqrt(variance)) + 1
    blurred = ycbcr.astype(np.float64)
    for plane in planes:
        blurred[..., plane] = gaussian_blur(blurred[..., plane], size, variance, "reflect")
    return blurred


def subsample_planes(ycbcr: Array, planes: Iterable[int], factor: int = 2) -> Array:
    """Give each `factor` × `factor` block of the given planes its mean. With CHROMA and 2, this is 4:2:0.

    >>> subsample_planes(np.array([[[10, 100, 0], [20, 200, 0]]]), CHROMA).tolist()
    [[[10.0, 150.0, 0.0], [20.0, 150.0, 0.0]]]
    """
    rows, columns = np.indices(ycbcr.shape[:2]) // factor
    block = rows * (columns.max() + 1) + columns
    coarse = ycbcr.astype(np.float64)
    for plane in planes:
        means = np.bincount(block.ravel(), coarse[..., plane].ravel()) / np.bincount(block.ravel())
        coarse[..., plane] = means[block]
    return coarse
