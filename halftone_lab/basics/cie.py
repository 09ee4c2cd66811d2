"""The CIE's spaces: XYZ, which is linear in light, and L*a*b* and L*u*v*, which follow perception.

The primaries and the white are sRGB's. Linear RGB runs 0–255, and white has Y = 100.
"""

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.basics.color import LUMINANCE, channels_of

_XYZ = np.array([[0.4124, 0.3576, 0.1805], LUMINANCE, [0.0193, 0.1192, 0.9505]]) * 100 / 255
_WHITE = _XYZ @ [255, 255, 255]
_KNEE = 6 / 29  # below this, a straight line takes over from the cube root, whose slope is infinite at 0


def light_to_xyz(light: Array) -> Array:
    return light @ _XYZ.T


def xyz_to_light(xyz: Array) -> Array:
    return xyz @ np.linalg.inv(_XYZ).T


def xyz_to_lab(xyz: Array) -> Array:
    x, y, z = channels_of(_compress(xyz / _WHITE))
    return np.stack([116 * y - 16, 500 * (x - y), 200 * (y - z)], axis=-1)


def lab_to_xyz(lab: Array) -> Array:
    lightness, a, b = channels_of(lab)
    y = (lightness + 16) / 116
    return _WHITE * _expand(np.stack([y + a / 500, y, y - b / 200], axis=-1))


def xyz_to_luv(xyz: Array) -> Array:
    lightness = 116 * _compress(xyz[..., 1:2] / 100) - 16
    return np.concatenate([lightness, 13 * lightness * (_chromaticity(xyz) - _chromaticity(_WHITE))], axis=-1)


def luv_to_xyz(luv: Array) -> Array:
    lightness = luv[..., :1]
    u, v = channels_of(ratio(luv[..., 1:], 13 * lightness) + _chromaticity(_WHITE))
    shape = np.stack([ratio(9 * u, 4 * v), np.ones_like(u), ratio(12 - 3 * u - 20 * v, 4 * v)], axis=-1)
    return shape * 100 * _expand((lightness + 16) / 116)


def ratio(top: Array, bottom: Array) -> Array:
    """Return `top` / `bottom`, or 0 where `bottom` is 0. Black has no hue, so any value is right for it."""
    return np.divide(top, bottom, out=np.zeros(np.broadcast(top, bottom).shape), where=bottom != 0)


def _chromaticity(xyz: Array) -> Array:
    """The coordinates u′ and v′."""
    return ratio(xyz[..., :2] * [4, 9], np.sum(xyz * [1, 15, 3], axis=-1, keepdims=True))


def _compress(relative: Array) -> Array:
    return np.where(relative > _KNEE**3, np.cbrt(relative), relative / (3 * _KNEE**2) + 4 / 29)


def _expand(compressed: Array) -> Array:
    return np.where(compressed > _KNEE, compressed**3, 3 * _KNEE**2 * (compressed - 4 / 29))
