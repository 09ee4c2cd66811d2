"""Lesson 02's exercise on the filtered MSE of Purdue's ECE 438.

`check` takes the reference solution, the test inputs and the known mistakes from this file.
"""

from collections.abc import Iterator

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.basics.filters import convolve2d, gaussian_kernel
from halftone_lab.exercises import Exercise, Mistake, Probe
from halftone_lab.exercises.inputs import dots, tones


def _blurred(image: Array, variance: float = 2) -> Array:
    return convolve2d(image, gaussian_kernel(5, variance))


def _mean_square(difference: Array) -> float:
    return float(np.mean(difference.astype(float) ** 2))


def filtered_mse(original: Array, halftone: Array) -> float:
    return _mean_square(original - _blurred(halftone))


def stages(original: Array, halftone: Array) -> Iterator[tuple[str, Array]]:
    yield "the 5×5 Gaussian of variance 2", gaussian_kernel(5, 2)
    yield "the blurred halftone", _blurred(halftone)
    yield "the difference from the original", original - _blurred(halftone)
    yield "the squared difference", (original - _blurred(halftone)) ** 2


def probes(rng: np.random.Generator) -> Iterator[Probe]:
    yield Probe(np.array([[100, 100]], np.uint8), np.array([[0, 255]], np.uint8))
    for shape in ((2, 3), (5, 4), (3, 7), (11, 14)):
        yield Probe(tones(rng, shape), dots(rng, shape))
    yield Probe(tones(rng, (4, 6), float), dots(rng, (4, 6), float))
    yield Probe(same := tones(rng, (6, 4), float), same)


EXERCISES = [
    Exercise(
        "filtered_mse",
        filtered_mse,
        probes,
        hint="Blur the halftone alone, subtract it from the original, square, and average.",
        order=2.4,
        stages=stages,
        mistakes=[
            Mistake(
                "both-blurred",
                "You blur both pictures, as fidelity does. This metric leaves the original sharp.",
                lambda f, b: _mean_square(_blurred(f) - _blurred(b)),
            ),
            Mistake(
                "original-blurred",
                "You blur the original and leave the halftone sharp. It should be the other way around.",
                lambda f, b: _mean_square(_blurred(f) - b),
            ),
            Mistake(
                "no-blur",
                "This is the plain MSE: the blur has no effect on your result.",
                lambda f, b: _mean_square(f.astype(float) - b),
            ),
            Mistake(
                "extra-root",
                "You take the root, as RMSE does. MSE stops at the mean of the squares.",
                lambda f, b: filtered_mse(f, b) ** 0.5,
            ),
            Mistake(
                "sigma-for-variance",
                "Your Gaussian has σ = 2, which is a variance of 4. The variance should be 2.",
                lambda f, b: _mean_square(f - _blurred(b, 4)),
            ),
        ],
        forbidden=["halftone_lab.*.filtered_mse"],
    )
]
