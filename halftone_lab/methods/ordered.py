"""Ordered dither and patterning: a small matrix says in which order the pixels of a tile turn white."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import Array, as_image, as_integer, as_matrix, check_pixels, to_halftone
from halftone_lab.basics.gamma import Gamma, to_linear
from halftone_lab.basics.scale import check_scale
from halftone_lab.fast.tiling import dither, encoded_limits, exceeds
from halftone_lab.methods.entry import Group, Method, Option

_LARGEST = 4096
_LARGEST_KEPT = 256
_INDEX_3 = ((6, 1, 5), (4, 0, 2), (8, 3, 7))  # the center, then the sides, then the corners


def plain_dither(image: Array, thresholds: Array) -> Array:
    """The textbook form, which defines the right answer for the tuned `dither`."""
    height, width = thresholds.shape
    rows, columns = np.arange(image.shape[0]) % height, np.arange(image.shape[1]) % width
    tiled = thresholds[np.ix_(rows, columns)]
    return to_halftone(image > (tiled if image.ndim == 2 else tiled[..., np.newaxis]))


def bayer_index(size: int) -> Array:
    """Return Bayer's index matrix: the order in which the pixels of a tile turn white.

    Each doubling puts four copies of the matrix side by side, ``[[4I + 1, 4I + 2], [4I + 3, 4I]]``, so that
    pixels close in rank lie far apart. `threshold_matrix` turns it into thresholds for `plain_dither`.

    Parameters
    ----------
    size : int
        The side of the matrix: a power of two, up to 4096.

    Returns
    -------
    index : (size, size) int64 array
        Each number from 0 to size² − 1, once.

    References
    ----------
    Bayer, "An optimum method for two-level rendition of continuous-tone pictures", IEEE International
    Conference on Communications, 1973.

    Examples
    --------
    >>> bayer_index(2).tolist()
    [[1, 2], [3, 0]]
    """
    size = as_integer(size, "size", 1, _LARGEST)
    if size & (size - 1):
        raise ValueError(f"size is {size} but a Bayer matrix needs a power of two, such as 2, 4 or 8")
    index = np.zeros((1, 1), dtype=np.int64)
    while len(index) < size:
        index = np.block([[4 * index + 1, 4 * index + 2], [4 * index + 3, 4 * index]])
    return index


def clustered_index(size: int) -> Array:
    """Return an index matrix in which one round dot grows from the center of the tile.

    A printer holds one large dot better than many small ones. `threshold_matrix` turns it into thresholds for
    `plain_dither`.

    Parameters
    ----------
    size : int
        The side of the matrix, up to 4096.

    Returns
    -------
    index : (size, size) int64 array
        Each number from 0 to size² − 1, once.

    References
    ----------
    Ulichney, "Digital Halftoning", MIT Press, 1987.

    Examples
    --------
    >>> (clustered_index(4) < 4).astype(int).tolist()
    [[0, 0, 0, 0], [0, 1, 1, 0], [0, 1, 1, 0], [0, 0, 0, 0]]
    """
    size = as_integer(size, "size", 1, _LARGEST)
    y, x = 2 * np.pi * (np.indices((size, size)) - (size - 1) / 2) / size
    # Pixels of equal height are ordered by their angle. Rounding makes them equal on every machine.
    height, angle = (np.cos(x) + np.cos(y)).round(9), np.arctan2(y, x).round(9)
    order = np.lexsort((angle.ravel(), -height.ravel()))
    return np.argsort(order).reshape(size, size)


def threshold_matrix(index: ArrayLike) -> Array:
    """Spread an index matrix, counted from 0, evenly over the tones: ``255 (index + 0.5) / index.size``.

    Parameters
    ----------
    index : (rows, columns) array
        The order in which the pixels turn white, from 0 to ``index.size - 1``.

    Returns
    -------
    thresholds : (rows, columns) float64 array
        Between 0 and 255, for `ordered_dither`.

    Examples
    --------
    >>> threshold_matrix([[1, 2], [3, 0]]).tolist()
    [[95.625, 159.375], [223.125, 31.875]]
    """
    ranks = as_matrix(index, "index")
    if ranks.min() < 0 or ranks.max() >= ranks.size:
        raise ValueError(
            f"index runs from {ranks.min():g} to {ranks.max():g} but must stay within 0 to {ranks.size - 1};"
            " if it counts from 1, subtract 1"
        )
    return 255 * (ranks + 0.5) / ranks.size


def ordered_dither(image: ArrayLike, thresholds: ArrayLike) -> Array:
    """Tile `thresholds` over `image` from pixel (0, 0); a pixel is white if it exceeds its threshold.

    The form to read is `plain_dither`, at the top of ``halftone_lab.methods.ordered``; a tuned one places
    the same dots here.

    Parameters
    ----------
    image : (H, W) or (H, W, 3) array
        Tones from 0 to 255, taken as given. Every channel meets the same thresholds.
    thresholds : (rows, columns) array
        One tile, on the scale of the tones, as from `threshold_matrix`.

    Returns
    -------
    halftone : uint8 array
        0 and 255, in the shape of `image`.

    Examples
    --------
    >>> ordered_dither([[100, 100, 100]], [[50, 150]]).tolist()
    [[255, 0, 255]]
    """
    original = as_image(image)
    check_scale(image=original)
    return dither(original, as_matrix(thresholds, "thresholds"))


def pattern_index(size: int) -> Array:
    """The order in which a patterning cell fills: Bayer's for a power of two, else from the center."""
    size = as_integer(size, "size", 1, 16)
    if size == 3:
        return np.array(_INDEX_3)
    return clustered_index(size) if size & (size - 1) else bayer_index(size)


def patterning(image: ArrayLike, size: int = 4) -> Array:
    """Round each pixel to one of `size`² + 1 levels, and draw it as a cell of dots.

    That is `plain_dither` on the enlarged image, with one tile to a pixel.

    Parameters
    ----------
    image : (H, W) or (H, W, 3) array
        Tones from 0 to 255, taken as given.
    size : int
        The side of a cell, up to 16.

    Returns
    -------
    halftone : uint8 array
        0 and 255, `size` times as high and as wide as `image`.

    Examples
    --------
    >>> patterning([[64, 255]], 2).tolist()
    [[0, 0, 255, 255], [0, 255, 255, 255]]
    """
    return _pattern(as_image(image), size)


def _pattern(image: Array, size: int, gamma: Gamma = 1) -> Array:
    thresholds = threshold_matrix(pattern_index(size))
    check_pixels(int(size) * image.shape[0], int(size) * image.shape[1], f"size {size}")
    if image.dtype != np.uint8 and gamma != 1:
        image, gamma = to_linear(image, gamma), 1  # before enlarging, while there are few pixels
    # The thresholds lie halfway between the levels, so dithering an enlarged pixel rounds it.
    return dither(image.repeat(size, axis=1).repeat(size, axis=0), thresholds, gamma)


def _tiled(index: Callable[[int], Array], image: Array, size: int, gamma: Gamma = 1) -> Array:
    size = as_integer(size, "size", 1, _LARGEST)
    if image.dtype == np.uint8 and size <= _LARGEST_KEPT:
        return exceeds(image, _kept_limits(index, size, gamma))
    return dither(image, threshold_matrix(index(size)), gamma)


@lru_cache(maxsize=64)
def _kept_limits(index: Callable[[int], Array], size: int, gamma: Gamma) -> Array:
    """Cache the thresholds, because making the matrix takes longer than dithering a small photograph."""
    return encoded_limits(threshold_matrix(index(size)), gamma)


ENTRIES = [
    Method(
        "pattern",
        "Patterning",
        Group.ORDERED,
        "Each pixel becomes a cell of dots",
        _pattern,
        (Option("size", 4, "Side of a cell", choices=(2, 3, 4)),),
        takes_gamma=True,
        definition=patterning,
        enlarges=True,
        tone_error=8,
    ),
    Method(
        "bayer",
        "Bayer",
        Group.ORDERED,
        "Ordered dither with Bayer's dispersed dots",
        partial(_tiled, bayer_index),
        (Option("size", 8, "Side of the tile", choices=(2, 4, 8, 16)),),
        definition=bayer_index,
        takes_gamma=True,
        tone_error=2,
    ),
    Method(
        "clustered-dot",
        "Clustered dot",
        Group.ORDERED,
        "Ordered dither with one growing dot a tile",
        partial(_tiled, clustered_index),
        (Option("size", 8, "Side of the tile", span=(2, 16)),),
        definition=clustered_index,
        takes_gamma=True,
        tone_error=2,
    ),
]
