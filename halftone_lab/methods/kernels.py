"""Error-diffusion kernels: the share of a pixel's error that each neighbor receives.

A kernel is a matrix with an odd number of columns. The current pixel is the middle of its top row.
"""

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import Array, as_choice, as_matrix, as_number

# name -> (divisor, numerators)
KERNELS = {
    "floyd-steinberg": (16, [[0, 0, 7], [3, 5, 1]]),
    "jarvis": (48, [[0, 0, 0, 7, 5], [3, 5, 7, 5, 3], [1, 3, 5, 3, 1]]),
    "stucki": (42, [[0, 0, 0, 8, 4], [2, 4, 8, 4, 2], [1, 2, 4, 2, 1]]),
    "burkes": (32, [[0, 0, 0, 8, 4], [2, 4, 8, 4, 2]]),
    "sierra": (32, [[0, 0, 0, 5, 3], [2, 4, 5, 4, 2], [0, 2, 3, 2, 0]]),
    "sierra-2": (16, [[0, 0, 0, 4, 3], [1, 2, 3, 2, 1]]),
    "sierra-lite": (4, [[0, 0, 2], [1, 1, 0]]),
    "atkinson": (8, [[0, 0, 0, 1, 1], [0, 1, 1, 1, 0], [0, 0, 1, 0, 0]]),  # passes on 6/8 by design
    "shiau-fan": (8, [[0, 0, 0, 4, 0], [1, 1, 2, 0, 0]]),
}
TITLES = {name: name.title().replace("-", "–") for name in KERNELS} | {
    "jarvis": "Jarvis–Judice–Ninke",
    "sierra-2": "Two-row Sierra",
    "sierra-lite": "Sierra Lite",
}


def kernel_weights(kernel: str | ArrayLike) -> Array:
    """Return the weights of a named kernel, or check and return the caller's own.

    >>> kernel_weights("sierra-lite").tolist()
    [[0.0, 0.0, 0.5], [0.25, 0.25, 0.0]]
    """
    if isinstance(kernel, str):
        divisor, numerators = KERNELS[as_choice(kernel, "kernel", KERNELS)]
        return np.array(numerators) / divisor
    weights = as_matrix(kernel, "kernel")
    if weights.shape[1] % 2 == 0:
        raise ValueError(
            f"kernel has {weights.shape[1]} columns; pad it with zeros to an odd number,"
            " with the current pixel in the middle of the top row"
        )
    if weights[0, : weights.shape[1] // 2 + 1].any():
        raise ValueError(
            "kernel sends error to pixels that are already decided; its top row must be 0 up to and"
            " including the middle, which is the current pixel"
        )
    if weights.sum() > 1 + 1e-6:
        raise ValueError(f"kernel sums to {weights.sum():g}, so the error would grow; divide it by its sum")
    return weights


def kernel_taps(weights: Array, strength: float = 1) -> tuple[Array, Array, Array]:
    """List the weights that are not zero, as three arrays: rows down, columns ahead, and share.

    `strength`, 0–1, scales the shares.
    """
    weights = weights * as_number(strength, "strength", 0, 1)
    down, column = np.nonzero(weights)
    return np.ascontiguousarray(down), column - weights.shape[1] // 2, weights[down, column]
