"""Optimized ordered dither: compare an image with a tile of thresholds, nearly as fast as copying it.

Gamma preserves the order of tones. So instead of converting every pixel to linear light, we convert the few
thresholds to the encoded scale, and compare bytes. The tile is repeated over a small block only, and the
image is processed one block at a time, so that the data stay in the processor's cache.
"""

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.basics.gamma import Gamma, linear_table, to_linear

_BLOCK = 1 << 18  # samples
_RUN = 1 << 13  # NumPy is slow to compare fewer samples than this in a row


def dither(image: Array, thresholds: Array, gamma: Gamma = 1) -> Array:
    """255 where the image's linear light exceeds the tiled `thresholds`, and 0 elsewhere."""
    thresholds = thresholds[: image.shape[0], : image.shape[1]]
    if image.dtype == np.uint8 and (gamma != 1 or 16 * thresholds.size <= image.size):
        return exceeds(image, encoded_limits(thresholds, gamma))
    return exceeds(image if gamma == 1 else to_linear(image, gamma), thresholds)


def encoded_limits(thresholds: Array, gamma: Gamma) -> Array:
    """For each threshold, the highest 8-bit tone that stays black, or −1 if none does.

    >>> encoded_limits(np.array([[0.0, 127.0, 255.0]]), 2.2).tolist()
    [[0, 185, 255]]
    """
    limits = linear_table(gamma).searchsorted(thresholds, side="right") - 1
    return limits.astype(np.uint8 if limits.min() >= 0 else np.int16)


def exceeds(image: Array, tile: Array) -> Array:
    """255 where `image` exceeds `tile`, repeated from pixel (0, 0), and 0 elsewhere."""
    height, width = image.shape[:2]
    tile = tile[:height, :width]
    channels = image.size // (height * width)
    # A strip is the tile repeated until it is long enough for NumPy to be fast. A block is several strips,
    # one below the other.
    columns = min(width, _multiple(tile.shape[1], _BLOCK // 4 // (channels * len(tile) * tile.itemsize)))
    rows = min(height, _multiple(len(tile), _RUN // (columns * channels)))
    strip = _repeat(tile, rows, columns, image.shape[2:])
    block_rows = _multiple(rows, _BLOCK // (columns * channels))
    whole = height - height % rows
    halftone = np.empty(image.shape, dtype=np.uint8)
    for left in range(0, width, columns):
        across = slice(left, left + columns)
        limits = strip[:, : width - left]
        for top in range(0, whole, block_rows):
            part = slice(top, min(top + block_rows, whole)), across
            _compare(image[part], limits, halftone[part])
        if whole < height:
            _compare(image[whole:, across], limits[: height - whole], halftone[whole:, across])
    return halftone


def _compare(block: Array, strip: Array, dots: Array) -> None:
    stacked = (-1, *strip.shape)  # splitting an axis never copies
    np.greater(block.reshape(stacked), strip, out=dots.view(bool).reshape(stacked))
    np.negative(dots, out=dots)  # as a byte, −1 is 255


def _repeat(tile: Array, rows: int, columns: int, channels: tuple[int, ...]) -> Array:
    """Like `np.tile`, cut to size, and with the same threshold for every channel."""
    if channels:
        tile = tile[..., np.newaxis].repeat(3, axis=2)
    wide = tile[:, np.newaxis].repeat(-(-columns // tile.shape[1]), axis=1)
    wide = wide.reshape(len(tile), -1, *channels)[:, :columns]
    if rows == len(tile):
        return np.ascontiguousarray(wide)
    return wide[np.newaxis].repeat(-(-rows // len(tile)), axis=0).reshape(-1, columns, *channels)[:rows]


def _multiple(unit: int, least: int) -> int:
    """The first positive multiple of `unit` that is at least `least`."""
    return unit * max(1, -(-least // unit))
