"""Compensate for dot gain: find the ink coverage to request so that the printer gives the coverage wanted."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import Array, as_image, as_numbers, in_range
from halftone_lab.basics.gamma import Gamma, as_gamma, map_light
from halftone_lab.basics.scale import check_scale

_NOISE = 0.1  # how far a measured coverage may lie outside 0–1, or decrease from one patch to the next


def compensate(image: ArrayLike, requested: ArrayLike, printed: ArrayLike, *, gamma: Gamma = 2.2) -> Array:
    """Change an image so that, halftoned and printed, it has the tones that it had on the screen.

    A pixel whose linear light is L wants the ink coverage 1 − L / 255. The curve is read backward, along
    straight lines between its points, to find what to request for that. Paper and solid ink stay as they are.

    Parameters
    ----------
    image : array_like
        Encoded tones, 0–255, of shape (H, W) or (H, W, 3). Each channel is one ink.
    requested, printed : array_like
        The ink coverage, 0–1, that each patch of a test print asked for and got. Dot gain depends on the
        halftoning method, so the patches must be made with the one that the image will be.
    gamma : float or "srgb"
        How the image is encoded. Halftone the result with the same.

    Returns
    -------
    image : ndarray
        Encoded tones: uint8 if `image` is, and otherwise float64.

    Examples
    --------
    A printer that turns 40% into 60% is asked for 40% where 60% is wanted:

    >>> compensate([[0.0, 102.0, 255.0]], [0, 0.4, 1], [0, 0.6, 1], gamma=1).round().tolist()
    [[0.0, 153.0, 255.0]]
    """
    tones, (asked, got) = in_range(as_image(image)), as_curve(requested, printed)
    check_scale(image=tones)
    levels, patch = np.unique(asked, return_inverse=True)
    means = np.bincount(patch, got) / np.bincount(patch)
    inner = (levels > 0) & (levels < 1)
    levels, means = np.r_[0, levels[inner], 1], np.r_[0, means[inner].clip(0, 1), 1]
    # Noise can make the curve dip. The mean of its upper and lower monotonic envelopes never decreases.
    rising = (np.maximum.accumulate(means) + np.minimum.accumulate(means[::-1])[::-1]) / 2

    def request(light: Array) -> Array:
        return np.where(light < 255, 255 * (1 - np.interp(1 - light / 255, rising, levels)), 255)

    return map_light(tones, request, as_gamma(gamma))


def as_curve(requested: ArrayLike, printed: ArrayLike) -> tuple[Array, Array]:
    """Return a tone curve as two float64 arrays, in the order of `requested`."""
    asked, got = as_numbers(requested, "requested"), as_numbers(printed, "printed")
    if asked.ndim != 1 or asked.shape != got.shape:
        raise ValueError(f"requested has shape {asked.shape} and printed {got.shape}; give two equal lists")
    for name, values, slack in ("requested", asked, 0), ("printed", got, _NOISE):
        if values.min() < -slack or values.max() > 1 + slack:
            raise ValueError(
                f"{name} runs from {values.min():g} to {values.max():g} but ink coverage runs 0–1; rescale it"
            )
    order = np.lexsort((got, asked))
    asked, got = asked[order].astype(np.float64), got[order].astype(np.float64)
    fall = np.maximum.accumulate(got) - got
    if fall.max() > _NOISE:
        raise ValueError(
            f"printed falls to {got[fall.argmax()]:g} where requested rises to {asked[fall.argmax()]:g}; "
            "both are ink coverage, 0 for paper and 1 for solid ink, so check them or measure again"
        )
    return asked, got
