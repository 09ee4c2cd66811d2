"""Pixel-by-pixel error (MSE and RMSE), with no model of the eye."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import as_pair
from halftone_lab.basics.scale import check_scale


def mse(original: ArrayLike, halftone: ArrayLike) -> float:
    """The mean of the squared differences between two images of one shape.

    Parameters
    ----------
    original, halftone : array_like
        Two images of one shape, (H, W) or (H, W, 3), with tones from 0 to 255.

    Returns
    -------
    float
        In squared tones. Lower is better.

    Examples
    --------
    >>> mse([[10, 250]], [[0, 255]])
    62.5
    """
    first, second = as_pair(original, halftone)
    check_scale(original=first, halftone=second)
    return float(np.mean(np.subtract(first, second, dtype=np.float64) ** 2))


def rmse(original: ArrayLike, halftone: ArrayLike) -> float:
    """The square root of `mse`, in tones.

    Parameters
    ----------
    original, halftone : array_like
        Two images of one shape, (H, W) or (H, W, 3), with tones from 0 to 255.

    Returns
    -------
    float
        From 0 to 255. Lower is better.

    Examples
    --------
    >>> rmse([[1, 248]], [[0, 255]])
    5.0
    """
    first, second = as_pair(original, halftone)
    check_scale(original=first, halftone=second)
    return math.sqrt(mse(first, second))
