"""A fast form of `perceived`, the visual model of `fidelity`, computed one band of rows at a time.

On a whole photograph, each step of `perceived` writes a float64 image to memory for the next step to read. A
band stays in the processor's cache through all the steps. It is treated as one long row, including its
margins, so that each tap of the blur is a single shifted slice.
"""

from collections.abc import Iterator

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.basics.gamma import Gamma, linear_table, to_linear

_SAMPLES = 1 << 15  # in a band
_FEWEST_ROWS = 16  # with fewer, most of the work would be on the margins, which are computed twice
_PAD_MODES = {"zero": "constant", "reflect": "symmetric", "nearest": "edge", "wrap": "wrap"}


def lightness_bands(image: Array, gamma: Gamma, profile: Array, border: str) -> Iterator[Array]:
    """Yield the cube root of the blurred linear light of one channel, in pieces that cover it once.

    `profile` is the blur along one axis, and is symmetric. A piece is valid until the next is asked for.
    """
    radius = len(profile) // 2
    height, width = image.shape
    columns = min(width, _SAMPLES // _FEWEST_ROWS)
    rows = min(height, _SAMPLES // (columns + 2 * radius))
    padded = np.pad(image, radius, _PAD_MODES[border])  # type: ignore[call-overload]
    light, down, term = np.empty((3, (rows + 2 * radius) * (columns + 2 * radius)))
    for top in range(0, height, rows):
        for left in range(0, width, columns):
            band = padded[top : top + rows + 2 * radius, left : left + columns + 2 * radius]
            linear = light[: band.size].reshape(band.shape)
            if image.dtype == np.uint8:
                linear_table(gamma).take(band, out=linear, mode="clip")
            else:
                linear[:] = to_linear(band, gamma)
            pitch = band.shape[1]
            size = band.size - 2 * radius * pitch
            _blur(light, profile, pitch, down[:size], term)
            seen = _blur(down, profile, 1, light[: size - 2 * radius], term)
            _cube_root(seen, down[: len(seen)])
            yield light[:size].reshape(-1, pitch)[:, : pitch - 2 * radius]


def _cube_root(x: Array, y: Array) -> None:
    """Replace `x` by its cube root, accurate to 1e-12. `y` is scratch space.

    Without AVX-512, `np.cbrt` takes one number at a time and is most of the work. Logarithms in float32
    are vectorized on most processors and give seven digits, which one step of Newton's method doubles.
    """
    guess = x.astype(np.float32)
    np.log(np.maximum(guess, np.float32(1e-37), out=guess), out=guess)
    guess *= np.float32(1 / 3)
    y[:] = np.exp(guess, out=guess)
    x /= y * y
    x += y
    x += y
    x *= 1 / 3


def _blur(source: Array, profile: Array, stride: int, blurred: Array, term: Array) -> Array:
    """blurred[i] = Σ profile[tap] × source[i + tap × stride], one product for each pair of equal taps."""
    radius, size = len(profile) // 2, len(blurred)
    shifted = [source[tap * stride : tap * stride + size] for tap in range(len(profile))]
    term = term[:size]
    np.multiply(shifted[radius], profile[radius], out=blurred)
    for tap in range(radius):
        np.add(shifted[tap], shifted[-1 - tap], out=term)
        term *= profile[tap]
        blurred += term
    return blurred
