"""Luma, luminance and YCbCr: separating the brightness of a color from its chroma."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import Array, as_image, as_tones, in_range
from halftone_lab.basics.gamma import Gamma, as_gamma, from_linear, to_linear
from halftone_lab.basics.scale import check_scale

# How much each sRGB primary adds to luminance (IEC 61966-2-1). These apply to linear light.
LUMINANCE = np.array([0.2126, 0.7152, 0.0722])
_BAND = 1 << 20  # pixels taken to linear light at a time


def as_colors(values: ArrayLike, name: str, channels: int = 3) -> Array:
    """Return an image, a list of colors or one color as float64, with `channels` on its last axis."""
    array = as_tones(values, name)
    if array.shape[-1:] != (channels,):
        fix = "put the channels last"
        if array.ndim == 2 and channels == 3:
            fix = f"if it is a gray image, use np.dstack([{name}] * 3)"
        raise ValueError(f"{name} has shape {array.shape} but must be (H, W, {channels}); {fix}")
    return array.astype(np.float64)


def channels_of(colors: Array) -> Array:
    """Put the channels first, so that ``red, green, blue = channels_of(rgb)`` unpacks them."""
    return np.moveaxis(colors, -1, 0)


def luma(rgb: Array) -> Array:
    """The approximation of brightness that video uses: a weighted sum of encoded tones (ITU-R BT.601).

    The sum is written out because the last bit of a matrix product depends on the processor. A value that
    ends in .5 could then be rounded differently on different machines.
    """
    red, green, blue = channels_of(rgb)
    return 0.299 * red + 0.587 * green + 0.114 * blue


def luminance(light: Array) -> Array:
    """The brightness of RGB colors in linear light, on their own scale."""
    red, green, blue = channels_of(light)
    return LUMINANCE[0] * red + LUMINANCE[1] * green + LUMINANCE[2] * blue


def gray_of(rgb: Array, gamma: Gamma) -> Array:
    """The encoded gray that has the luminance of each encoded color, as float64."""
    return from_linear(luminance(to_linear(rgb, gamma)), gamma)


def to_gray(image: ArrayLike, *, gamma: Gamma = 2.2) -> Array:
    """Replace each color by the gray that gives off as much light.

    This is luminance, 0.2126 R + 0.7152 G + 0.0722 B in linear light. Luma, which is taken from encoded
    tones, is too dark for strong colors: it leaves pure blue a twelfth of its light.

    Parameters
    ----------
    image : array_like
        Encoded tones, 0–255, of shape (H, W, 3). A gray image is returned as a copy.
    gamma : float or "srgb"
        How the image and the result are encoded.

    Returns
    -------
    gray : ndarray
        Of shape (H, W): uint8 if `image` is, and otherwise float64.

    Examples
    --------
    >>> to_gray(np.array([[[255, 0, 0], [0, 255, 0], [0, 0, 255]]], dtype=np.uint8)).tolist()
    [[126, 219, 77]]
    """
    tones, gamma = in_range(as_image(image)), as_gamma(gamma)
    check_scale(image=tones)
    gray = np.empty(tones.shape[:2], np.uint8 if tones.dtype == np.uint8 else np.float64)
    rows = max(1, _BAND // tones.shape[1])
    for top in range(0, len(tones), rows):
        band = tones[top : top + rows] if tones.ndim == 2 else gray_of(tones[top : top + rows], gamma)
        gray[top : top + rows] = band.round() if gray.dtype == np.uint8 else band
    return gray


def rgb_to_ycbcr(rgb: ArrayLike) -> Array:
    """Split encoded RGB, 0–255, into luma Y and the chroma Cb and Cr, which are 128 for gray.

    The coefficients are those of Purdue University's ECE 438 laboratory: full range, as in JPEG.

    Parameters
    ----------
    rgb : array_like
        An image, a list of colors or one color, with the three channels on the last axis.

    Returns
    -------
    ycbcr : ndarray of float64
        Of the same shape, neither rounded nor clipped.

    Examples
    --------
    >>> rgb_to_ycbcr([[[200, 100, 0]]]).round(1).tolist()
    [[[118.5, 61.2, 186.1]]]
    """
    colors = as_colors(rgb, "rgb")
    check_scale(rgb=as_tones(rgb))
    red, _, blue = channels_of(colors)
    y = luma(colors)
    return np.stack([y, 0.564 * (blue - y) + 128, 0.713 * (red - y) + 128], axis=-1)


def ycbcr_to_rgb(ycbcr: ArrayLike) -> Array:
    """Undo `rgb_to_ycbcr`, to within 0.02 of a tone.

    Parameters
    ----------
    ycbcr : array_like
        Y, Cb and Cr on the last axis, each 0–255. Cb and Cr are 128 for gray.

    Returns
    -------
    rgb : ndarray of float64
        Encoded tones of the same shape, clipped to 0–255.

    Examples
    --------
    >>> ycbcr_to_rgb([[[100, 128, 228]]]).round(2).tolist()
    [[[240.25, 28.56, 100.0]]]
    """
    y, cb, cr = channels_of(as_colors(ycbcr, "ycbcr") - [0, 128, 128])
    check_scale(ycbcr=as_tones(ycbcr))
    rgb = np.stack([y + 1.4025 * cr, y - 0.3443 * cb - 0.7144 * cr, y + 1.7730 * cb], axis=-1)
    return np.clip(rgb, 0, 255)
