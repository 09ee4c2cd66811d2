"""Convert between color spaces. Each space has a function from RGB and a function back to RGB."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics import cie
from halftone_lab.basics.arrays import Array, as_choice, as_number, as_tones, in_range
from halftone_lab.basics.cie import ratio
from halftone_lab.basics.color import as_colors, channels_of, luma, rgb_to_ycbcr, ycbcr_to_rgb
from halftone_lab.basics.gamma import Gamma, as_gamma, from_linear, to_linear
from halftone_lab.basics.scale import check_scale


def convert_color(
    image: ArrayLike, source: str, target: str, *, gamma: Gamma | None = None, black: float | None = None
) -> Array:
    """Convert an image, a list of colors or one color from the space `source` to the space `target`.

    Colors that RGB cannot show are clipped.

    ================  =============================================================
    rgb, cmy, cmyk    every channel 0–255
    ycbcr             Y 0–255; Cb and Cr 128 for gray
    yuv, yiq          Y 0–255; the other two 0 for gray
    hsv, hsi          hue in degrees, saturation 0–1, value or intensity 0–255
    xyz, lab, luv     Y or L* 0–100, with the primaries and the white of sRGB
    ================  =============================================================

    Parameters
    ----------
    image : array_like
        With the channels on the last axis.
    source, target : str
        Two of the spaces above.
    gamma : float or "srgb", optional
        How RGB is encoded, for "xyz", "lab" and "luv". The default is "srgb".
    black : float, optional
        The share of a color's gray that black ink replaces in the target "cmyk", from 0 to the default, 1.

    Returns
    -------
    colors : ndarray of float64
        With the target's channels on the last axis.

    Examples
    --------
    >>> convert_color([255, 0, 0], "rgb", "lab").round(1).tolist()
    [53.2, 80.1, 67.2]
    >>> convert_color([204, 102, 0], "rgb", "cmyk").round(1).tolist()
    [0.0, 127.5, 255.0, 51.0]
    """
    start, end = SPACES[as_choice(source, "source", SPACES)], SPACES[as_choice(target, "target", SPACES)]
    if gamma is not None and not (start.linear or end.linear):
        raise ValueError(f"{source} to {target} does not use gamma; only xyz, lab and luv do")
    if black is not None and target != "cmyk":
        raise ValueError(f"{source} to {target} does not use black; only the target cmyk does")
    gamma = as_gamma("srgb" if gamma is None else gamma)
    colors = as_colors(image, "image", len(start.channels))
    if source in ("rgb", "cmy", "cmyk"):
        colors = in_range(colors)
    if source in ("rgb", "cmy", "cmyk", "ycbcr"):
        check_scale(image=as_tones(image))
    if source in ("hsv", "hsi") and not np.all(np.abs(colors[..., 1] - 0.5) <= 0.5 + 1e-6):
        raise ValueError(f"saturation in {source} runs 0–1 but image has other values; rescale channel 1")

    rgb = np.clip(start.to_rgb(colors), 0, 255)
    if start.linear != end.linear:
        rgb = from_linear(rgb, gamma) if start.linear else to_linear(rgb, gamma)
    return end.from_rgb(rgb) if black is None else rgb_to_cmyk(rgb, as_number(black, "black", 0, 1))


def rgb_to_cmyk(rgb: Array, black: float = 1) -> Array:
    """Replace the share `black` of the gray in each color, the least of C, M and Y, by black ink."""
    cmy = 255 - rgb
    key = black * cmy.min(axis=-1, keepdims=True)
    # The colored inks are scaled to the part of the paper that black ink does not cover.
    return np.concatenate([255 * ratio(cmy - key, 255 - key), key], axis=-1)


def cmyk_to_rgb(cmyk: Array) -> Array:
    """The light that four ideal inks let through."""
    return (255.0 - cmyk[..., :3]) * (255.0 - cmyk[..., 3:]) / 255


_U, _V = 0.436 / (1 - 0.114), 0.615 / (1 - 0.299)  # so that U reaches ±0.436 of full scale, and V ±0.615
_SINE, _COSINE = np.sin(np.radians(33)), np.cos(np.radians(33))
_UV_IQ = np.array([[1, 0, 0], [0, -_SINE, _COSINE], [0, _COSINE, _SINE]])  # a reflection: its own inverse


def _rgb_to_yuv(rgb: Array) -> Array:
    y = luma(rgb)
    return np.stack([y, _U * (rgb[..., 2] - y), _V * (rgb[..., 0] - y)], axis=-1)


def _yuv_to_rgb(yuv: Array) -> Array:
    y, u, v = channels_of(yuv)
    red, blue = y + v / _V, y + u / _U
    return np.stack([red, (y - 0.299 * red - 0.114 * blue) / 0.587, blue], axis=-1)


def _rgb_to_hsv(rgb: Array) -> Array:
    from matplotlib.colors import rgb_to_hsv

    return rgb_to_hsv(rgb / 255) * [360, 1, 255]


def _hsv_to_rgb(hsv: Array) -> Array:
    from matplotlib.colors import hsv_to_rgb

    hue, saturation, value = channels_of(hsv)
    return 255 * hsv_to_rgb(np.stack([hue / 360 % 1, saturation, value / 255], axis=-1))


def _rgb_to_hsi(rgb: Array) -> Array:
    """Hue is the angle round the cube's gray diagonal, from red."""
    red, green, blue = channels_of(rgb)
    hue = np.degrees(np.arctan2(np.sqrt(3) * (green - blue), 2 * red - green - blue)) % 360
    total = red + green + blue
    return np.stack([hue, ratio(total - 3 * rgb.min(axis=-1), total), total / 3], axis=-1)


def _hsi_to_rgb(hsi: Array) -> Array:
    hue, saturation, intensity = hsi[..., :1], hsi[..., 1:2], hsi[..., 2:]
    away_from_gray = np.cos(np.radians(hue - [0, 120, 240]))
    return intensity * (1 - saturation * away_from_gray / away_from_gray.min(axis=-1, keepdims=True))


@dataclass(frozen=True)
class Space:
    """A color space: the names of its channels, and its conversions from and to RGB."""

    channels: tuple[str, ...]
    from_rgb: Callable[[Array], Array]
    to_rgb: Callable[[Array], Array]
    linear: bool = False  # whether the two conversions use RGB in linear light instead of encoded tones


SPACES = {
    "rgb": Space(("R", "G", "B"), np.asarray, np.asarray),
    "cmy": Space(("C", "M", "Y"), lambda rgb: 255 - rgb, lambda cmy: 255 - cmy),
    "cmyk": Space(("C", "M", "Y", "K"), rgb_to_cmyk, cmyk_to_rgb),
    "ycbcr": Space(("Y", "Cb", "Cr"), rgb_to_ycbcr, ycbcr_to_rgb),
    "yuv": Space(("Y", "U", "V"), _rgb_to_yuv, _yuv_to_rgb),
    "yiq": Space(
        ("Y", "I", "Q"), lambda rgb: _rgb_to_yuv(rgb) @ _UV_IQ, lambda yiq: _yuv_to_rgb(yiq @ _UV_IQ)
    ),
    "hsv": Space(("H", "S", "V"), _rgb_to_hsv, _hsv_to_rgb),
    "hsi": Space(("H", "S", "I"), _rgb_to_hsi, _hsi_to_rgb),
    "xyz": Space(("X", "Y", "Z"), cie.light_to_xyz, cie.xyz_to_light, linear=True),
    "lab": Space(
        ("L*", "a*", "b*"),
        lambda light: cie.xyz_to_lab(cie.light_to_xyz(light)),
        lambda lab: cie.xyz_to_light(cie.lab_to_xyz(lab)),
        linear=True,
    ),
    "luv": Space(
        ("L*", "u*", "v*"),
        lambda light: cie.xyz_to_luv(cie.light_to_xyz(light)),
        lambda luv: cie.xyz_to_light(cie.luv_to_xyz(luv)),
        linear=True,
    ),
}
