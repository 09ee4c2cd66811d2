"""The conventions of three university labs, as data: which halftones each makes and how it scores them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.basics.gamma import to_linear
from halftone_lab.methods.diffusion import error_diffusion
from halftone_lab.methods.ordered import bayer_index, ordered_dither, threshold_matrix
from halftone_lab.methods.thresholding import noise_dither, threshold
from halftone_lab.metrics.error import mse, rmse
from halftone_lab.metrics.perceptual import alpha_metrics, fidelity, filtered_mse

Recipe = Callable[[Array], Array]
Scorer = Callable[[Array, Array], dict[str, float]]


@dataclass(frozen=True)
class Lab:
    """One lab. Its recipes and its scorer are given the encoded image."""

    title: str
    recipes: Mapping[str, Recipe]
    score: Scorer
    gamma: float  # for methods that are not the lab's own
    error_images: bool = False


def rmse_and_fidelity(original: Array, halftone: Array) -> dict[str, float]:
    """The scores of ECE 637, which are also the course's own."""
    return {"rmse": rmse(original, halftone), "fidelity": fidelity(original, halftone)}


def _mse_before_and_after_blur(original: Array, halftone: Array) -> dict[str, float]:
    return {"mse": mse(original, halftone), "filtered_mse": filtered_mse(original, halftone)}


def _in_linear_light(recipe: Recipe) -> Recipe:
    return lambda image: recipe(to_linear(image))


def _or_equal(level: Array | float) -> Array:
    """Return the next float below `level`, so that ``x > result`` is the same as ``x >= level``."""
    return np.asarray(np.nextafter(level, -np.inf))


_BAYER = {f"bayer-{size}": threshold_matrix(bayer_index(size)) for size in (2, 4, 8)}
_ECE438_INDEX = np.array([[12, 8, 10, 6], [4, 16, 2, 14], [9, 5, 11, 7], [1, 13, 3, 15]])  # counts from 1
_AT_LEAST_127 = float(_or_equal(127))

LABS = {
    "ece637": Lab(
        "Purdue ECE 637",
        {
            "threshold": partial(threshold, level=127),
            **{name: _in_linear_light(partial(ordered_dither, thresholds=t)) for name, t in _BAYER.items()},
            "floyd-steinberg": _in_linear_light(error_diffusion),
        },
        rmse_and_fidelity,
        gamma=2.2,
    ),
    "ece438": Lab(
        "Purdue ECE 438",
        {
            "threshold": partial(threshold, level=108),
            "bayer-4": partial(ordered_dither, thresholds=threshold_matrix(_ECE438_INDEX - 1)),
            "floyd-steinberg": partial(error_diffusion, threshold=108),
        },
        _mse_before_and_after_blur,
        gamma=1,
        error_images=True,
    ),
    "ee605": Lab(
        "IIT Gandhinagar EE 605",
        {
            "threshold": partial(threshold, level=_AT_LEAST_127),
            "white-noise": partial(noise_dither, amplitude=128, seed=0, level=_AT_LEAST_127),
            **{name: partial(ordered_dither, thresholds=_or_equal(t)) for name, t in _BAYER.items()},
            "floyd-steinberg": partial(error_diffusion, threshold=_AT_LEAST_127),
        },
        alpha_metrics,
        gamma=1,
    ),
}
