"""Optimized white-noise dither of an 8-bit image. It gives the same dots as `noise_dither`.

The larger a pixel's random number, the lighter its noisy tone. So for each of the 256 tones there is a
smallest random number that turns it white, and a pixel needs only a lookup and a comparison. The numbers are
drawn in blocks that fit in the processor's cache.
"""

from functools import lru_cache

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.basics.gamma import Gamma, linear_table
from halftone_lab.fast.jit import already_compiling, jit

_BLOCK = 1 << 14  # pixels
_DRAWS = 2**53  # NumPy's random floats are multiples of 1 / _DRAWS


def white_noise(
    image: Array, gamma: Gamma, amplitude: float, level: float, rng: "np.random.Generator"
) -> Array:
    """Halftone one uint8 channel in linear light."""
    codes, limits = np.ravel(image).view(), _limits(gamma, amplitude, level)
    codes.flags.writeable = False  # so that writable and read-only images share one compiled version
    dots, room = np.empty(image.size, dtype=np.uint8), np.empty(_BLOCK)
    compare = _compare.compiled if already_compiling() else _compare_arrays
    for first in range(0, image.size, _BLOCK):
        block = codes[first : first + _BLOCK]
        compare(block, rng.random(out=room[: len(block)]), limits, dots[first : first + _BLOCK])
    return dots.reshape(image.shape)


@lru_cache(maxsize=16)
def _limits(gamma: Gamma, amplitude: float, level: float) -> Array:
    """For each tone, the least random number that turns it white, by bisection; 1 if none does."""
    low, high = np.full(256, -1), np.full(256, _DRAWS)
    while (open_ := high - low > 1).any():
        middle = (low + high) // 2
        white = linear_table(gamma) + amplitude * (2 * (middle / _DRAWS) - 1) > level
        low, high = np.where(open_ & ~white, middle, low), np.where(open_ & white, middle, high)
    return high / _DRAWS


def _compare_arrays(codes: Array, draws: Array, limits: Array, dots: Array) -> None:
    np.multiply(draws >= limits.take(codes), np.uint8(255), out=dots)


@jit
def _compare(codes: Array, draws: Array, limits: Array, dots: Array) -> None:
    for pixel in range(len(codes)):
        dots[pixel] = 255 * (draws[pixel] >= limits[codes[pixel]])
