"""Matching a picture's colors to a palette, and a palette to a picture."""

from __future__ import annotations

from functools import reduce

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import Array, as_image, as_integer, in_range
from halftone_lab.basics.color import luminance
from halftone_lab.basics.gamma import Gamma, as_gamma, map_light, to_linear
from halftone_lab.basics.palettes import LARGEST, as_palette, find_colors, is_gray
from halftone_lab.basics.scale import check_scale

_NEARLY_GRAY = 3  # the largest difference between the channels of a gray pixel; JPEG introduces a little
_GRAY_AREA = 9  # pixels on a side
_SAMPLES = 1 << 14  # pixels from which a palette is chosen
_ROUNDS = 12
_REACH = 1.0  # how far a color is moved outward from its cluster's mean, in the cluster's standard deviations


def compress_tones(image: ArrayLike, palette: object, *, gamma: Gamma = 2.2) -> Array:
    """Squeeze an image's tones into the range of a dull panel, so that shadows and highlights keep detail.

    In linear light, each channel becomes ``black + (white − black) × tone / 255``. The palette's black is
    the color whose highest channel is lowest, and its white the one whose lowest channel is highest.
    Without this, all that lies beyond them comes out flat.

    Parameters
    ----------
    image : array_like
        Encoded tones, 0–255, of shape (H, W) or (H, W, 3).
    palette : str, int or list
        The colors as they look on the panel, in any form that `halftone` takes.
    gamma : float or "srgb"
        How the image, the palette and the result are encoded.

    Returns
    -------
    image : ndarray
        uint8 if `image` is, and otherwise float64. A gray image becomes RGB if either end is tinted.

    Examples
    --------
    >>> compress_tones([[0, 51, 255]], [50, 200], gamma=1).round().tolist()
    [[50.0, 80.0, 200.0]]
    """
    tones, gamma, colors = in_range(as_image(image)), as_gamma(gamma), as_palette(palette)
    check_scale(image=tones)
    ends = colors[extremes(colors)]
    if tones.ndim == 2 and not is_gray(ends):
        tones = np.dstack([tones] * 3)
    black, white = to_linear(ends if tones.ndim == 3 else ends[:, 0], gamma)
    return map_light(tones, lambda tone: black + (white - black) * tone / 255, gamma)


def palette_from(image: ArrayLike, count: int = 16) -> Array:
    """Choose a palette that suits an image, for the methods "palette" and "palette-ordered".

    The pixels are grouped by k-means. Dots can mix only what lies between the palette's colors, so each
    group's mean is then moved away from the image's mean, toward the group's outer edge.

    Parameters
    ----------
    image : array_like
        Encoded tones, 0–255, of shape (H, W) or (H, W, 3).
    count : int
        The most colors, from 2 to 256. An image with no more than this keeps its own.

    Returns
    -------
    palette : ndarray of uint8
        Of shape (colors, 3), from dark to light. The same image always gives the same palette.

    Examples
    --------
    >>> palette_from([[[250, 200, 0], [0, 0, 90], [250, 200, 0]]], 4).tolist()
    [[0, 0, 90], [250, 200, 0]]
    """
    tones, count = in_range(as_image(image)), as_integer(count, "count", 2, LARGEST)
    check_scale(image=tones)
    whole = tones if tones.dtype == np.uint8 else tones.round().astype(np.uint8)
    colors = find_colors(whole)
    if colors is None or len(colors) > count:
        rows, columns = np.random.default_rng(0).integers(whole.shape[:2], size=(_SAMPLES, 2)).T
        pixels = np.atleast_3d(whole)[rows, columns] * np.ones(3)
        colors = np.unique(_outer_means(pixels, count).clip(0, 255).round().astype(np.uint8), axis=0)
    if len(colors) == 1:  # a palette needs two
        colors = np.vstack([colors, np.full(3, 0 if colors.max() > 127 else 255, np.uint8)])
    return colors[np.argsort(luminance(to_linear(colors)), kind="stable")]


def extremes(colors: Array) -> list[int]:
    """The indices of a palette's black and white. A yellow can be lighter than the white."""
    order = np.argsort(luminance(to_linear(colors)), kind="stable")
    black = order[colors[order].max(axis=1).argmin()]
    white = order[::-1][colors[order[::-1]].min(axis=1).argmax()]
    return [int(order[0]), int(order[-1])] if black == white else [int(black), int(white)]


def nearly_gray(colors: Array) -> Array:
    """Return a boolean for each RGB color or pixel: whether it is gray or very nearly gray."""
    red, green, blue = np.moveaxis(colors, -1, 0)
    return np.maximum(np.maximum(red, green), blue) - np.minimum(np.minimum(red, green), blue) <= _NEARLY_GRAY


def gray_areas(image: Array) -> Array:
    """Return a mask of the pixels of an RGB image that lie in a square region that is entirely gray.

    A color photograph has many specks of gray. Switching to gray dots at each one would show as blotches.
    """
    mask = nearly_gray(image)
    for combine in np.logical_and, np.logical_or:  # a morphological opening: erode, then dilate
        for _axis in range(2):
            padded = np.pad(mask, ((_GRAY_AREA // 2,) * 2, (0, 0)), mode="edge")
            mask = reduce(combine, (padded[top : top + len(mask)] for top in range(_GRAY_AREA))).T
    return mask


def _outer_means(pixels: Array, count: int) -> Array:
    """Cluster `pixels` by k-means, and return the clusters' means, each moved toward its outer edge."""
    # To initialize, keep splitting the group with the largest spread at the mean of its most variable
    # channel.
    groups, spreads = [pixels], [pixels.var(axis=0).sum()]
    while len(groups) < count and max(spreads) > 0:
        widest = int(np.argmax(spreads))
        group, _ = groups.pop(widest), spreads.pop(widest)
        channel = group[:, group.var(axis=0).argmax()]
        for half in group[channel <= channel.mean()], group[channel > channel.mean()]:
            groups.append(half)
            spreads.append(half.var(axis=0).sum() * len(half))
    means = np.array([group.mean(axis=0) for group in groups])
    for _round in range(_ROUNDS):
        nearest = np.argmin((means**2).sum(axis=1) - 2 * pixels @ means.T, axis=1)
        groups = [pixels[nearest == number] for number in np.unique(nearest)]
        means = np.array([group.mean(axis=0) for group in groups])
    # The outward direction is normalized by the image's covariance. Otherwise it would nearly always point
    # toward lighter or darker.
    outward = (means - pixels.mean(axis=0)) @ np.linalg.inv(np.cov(pixels.T) + np.eye(3))
    for mean, group, direction in zip(means, groups, outward, strict=True):
        along = (group - mean) @ direction
        if along.std() > 1e-9:
            mean += _REACH * along @ (group - mean) / (len(group) * along.std())
    return means
