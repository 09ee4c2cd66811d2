"""Error diffusion: threshold one pixel at a time, and hand what was lost to the pixels still to come."""

from __future__ import annotations

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import Array, as_flag, as_image, as_number
from halftone_lab.basics.gamma import Gamma
from halftone_lab.basics.scale import check_scale
from halftone_lab.fast.diffusion import diffuse_quickly
from halftone_lab.methods.entry import SERPENTINE, STRENGTH, Group, Method, Option
from halftone_lab.methods.kernels import KERNELS, TITLES, kernel_taps, kernel_weights


def plain_diffusion(
    corrected: Array, down: Array, ahead: Array, share: Array, threshold: float, serpentine: bool
) -> Array:
    """The textbook loop, which defines the right answer. It overwrites `corrected`, a float64 copy."""
    height, width = corrected.shape
    halftone = np.zeros((height, width), dtype=np.uint8)
    for row in range(height):
        direction = -1 if serpentine and row % 2 else 1
        for step in range(width):
            column = step if direction == 1 else width - 1 - step
            dot = 255 if corrected[row, column] > threshold else 0
            halftone[row, column] = dot
            error = corrected[row, column] - dot
            for tap in range(len(share)):
                y, x = row + down[tap], column + direction * ahead[tap]
                if y < height and 0 <= x < width:
                    corrected[y, x] += error * share[tap]
    return halftone


def error_diffusion(
    image: ArrayLike,
    kernel: str | ArrayLike = "floyd-steinberg",
    *,
    threshold: float = 127,
    serpentine: bool = False,
    strength: float = 1,
) -> Array:
    """Threshold one pixel at a time, and share each pixel's error among the pixels still to come.

    Error that leaves the image is dropped. The loop to read is `plain_diffusion`, at the top of
    ``halftone_lab.methods.diffusion``; a tuned loop places the same dots here.

    Parameters
    ----------
    image : (H, W) or (H, W, 3) array
        Tones from 0 to 255, taken as given. Each channel is halftoned by itself.
    kernel : str or (rows, odd columns) array
        "floyd-steinberg", "jarvis", "stucki", "burkes", "sierra", "sierra-2", "sierra-lite", "atkinson"
        or "shiau-fan"; or a matrix of weights with the current pixel in the middle of its top row.
    threshold : float
        A pixel turns white if its tone, with the error that it has received, exceeds this.
    serpentine : bool
        Run every other row from right to left, with the kernel mirrored.
    strength : float
        The share of the error that is passed on, from 0 (a plain threshold) to 1.

    Returns
    -------
    halftone : uint8 array
        0 and 255, in the shape of `image`.

    References
    ----------
    Floyd and Steinberg, "An adaptive algorithm for spatial greyscale", Proceedings of the SID 17(2), 1976.

    Examples
    --------
    >>> error_diffusion([[100, 100, 100]]).tolist()
    [[0, 255, 0]]
    >>> error_diffusion([[100, 100, 100]], [[0, 0, 0.25]]).tolist()
    [[0, 0, 255]]
    """
    original = as_image(image)
    check_scale(image=original)
    return _diffuse(original, kernel, threshold, serpentine, strength)


def _diffuse(
    image: Array,
    kernel: str | ArrayLike,
    threshold: float,
    serpentine: bool,
    strength: float,
    gamma: Gamma = 1,
) -> Array:
    """Give each channel, in linear light, to a tuned loop that places the same dots as the plain one."""
    taps = kernel_taps(kernel_weights(kernel), strength)
    rule = (taps, as_number(threshold, "threshold"), as_flag(serpentine, "serpentine"))
    if image.ndim == 2:
        return diffuse_quickly(image, gamma, *rule)
    return np.dstack([diffuse_quickly(image[..., channel], gamma, *rule) for channel in range(3)])


_THRESHOLD = Option("threshold", 127, "Corrected tones above this become white", span=(0, 255))

ENTRIES = [
    Method(
        name,
        title,
        Group.DIFFUSION,
        f"Error diffusion with the {title} kernel",
        partial(_diffuse, kernel=name),
        (_THRESHOLD, SERPENTINE, STRENGTH),
        definition=error_diffusion,
        note=f"The kernel is {KERNELS[name][1]} / {KERNELS[name][0]}.",
        takes_gamma=True,
        tone_error=None if name == "atkinson" else 4,
    )
    for name, title in TITLES.items()
]
