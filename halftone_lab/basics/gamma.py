"""Gamma: conversion between the encoded tones in an image file and the light that a screen gives off."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import Array, as_positive, as_tones, in_range
from halftone_lab.basics.scale import check_scale
from halftone_lab.basics.srgb import decode_srgb, encode_srgb

Gamma: TypeAlias = float | Literal["srgb"]


def as_gamma(gamma: object) -> Gamma:
    """Return a valid `gamma` argument: a positive number or "srgb"."""
    if isinstance(gamma, str):
        if gamma.lower() != "srgb":
            raise ValueError(f'gamma is {gamma!r} but must be a positive number or "srgb"')
        return "srgb"
    return as_positive(gamma, "gamma")


def to_linear(image: ArrayLike, gamma: Gamma = 2.2) -> Array:
    """Convert encoded tones to linear light: ``255 (image / 255) ** gamma``.

    Parameters
    ----------
    image : array_like
        Encoded tones, 0–255, of any shape.
    gamma : float or "srgb"
        The exponent. "srgb" uses the exact curve of IEC 61966-2-1, and 1 changes nothing.

    Returns
    -------
    light : ndarray of float64
        On the 0–255 scale too.

    Examples
    --------
    >>> to_linear([0, 128, 255]).round(1).tolist()
    [0.0, 56.0, 255.0]
    """
    tones, gamma = in_range(as_tones(image)), as_gamma(gamma)
    check_scale(image=tones)
    if tones.dtype == np.uint8:
        return linear_table(gamma)[tones]
    return _decode(tones.astype(np.float64), gamma)


def from_linear(image: ArrayLike, gamma: Gamma = 2.2) -> Array:
    """Convert linear light to encoded tones; the inverse of `to_linear`.

    Parameters
    ----------
    image : array_like
        Linear light, 0–255, of any shape.
    gamma : float or "srgb"
        The result is ``255 (image / 255) ** (1 / gamma)``, or the exact curve of IEC 61966-2-1.

    Returns
    -------
    tones : ndarray of float64
        Encoded, 0–255, and not rounded.

    Examples
    --------
    >>> from_linear([0, 127.5, 255]).round().tolist()
    [0.0, 186.0, 255.0]
    """
    tones, gamma = in_range(as_tones(image)), as_gamma(gamma)
    check_scale(image=tones)
    light = tones.astype(np.float64)
    if gamma != "srgb":
        return _decode(light, 1 / gamma)
    return 255 * encode_srgb(light / 255)


def map_light(tones: Array, function: Callable[[Array], Array], gamma: Gamma) -> Array:
    """Convert `tones` to linear light, apply `function`, and encode the result. uint8 stays uint8.

    `function` must treat each value independently, because for uint8 it is only used to build a lookup table.
    """
    if tones.dtype != np.uint8:
        return from_linear(function(to_linear(tones, gamma)), gamma)
    levels = np.dstack([linear_table(gamma)] * 3) if tones.ndim == 3 else linear_table(gamma)[np.newaxis]
    table = from_linear(function(levels), gamma)[0].round().astype(np.uint8)
    return table[tones] if tones.ndim == 2 else np.dstack([table[:, c][tones[..., c]] for c in range(3)])


@lru_cache(maxsize=64)
def linear_table(gamma: Gamma) -> Array:
    """A read-only lookup table of the linear light of the tones 0 to 255. It never decreases."""
    table = np.maximum.accumulate(_decode(np.arange(256.0), gamma))
    table.flags.writeable = False
    return table


def _decode(tones: Array, gamma: Gamma) -> Array:
    if gamma == 1:
        return tones  # dividing and multiplying by 255 could move a tone across a threshold
    x = tones / 255
    if gamma == "srgb":
        return 255 * decode_srgb(x)
    return 255 * x**gamma
