"""Lesson 09's exercise on the perceived error that direct binary search minimizes.

`check` takes the reference solution, the test inputs and the known mistakes from this file.
"""

from collections.abc import Iterator

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.exercises import Constant, Exercise, Mistake, Probe
from halftone_lab.exercises.exercise import Function
from halftone_lab.exercises.inputs import SHAPES, dots


def eye_error(
    original: Array,
    halftone: Array,
    blur: Array,
    *,
    mode: str = "full",
    order: str = "",
    sign: int = -1,
    power: float = 2,
    pool: str = "sum",
    decode: Function = np.asarray,
) -> float:
    from scipy import signal

    def seen(image: Array) -> Array:
        return signal.convolve2d(image, blur, mode)

    original = decode(original)
    error = halftone + sign * original
    if order == "no blur":
        terms = error**power
    elif order == "sum first":
        terms = seen(error).sum() ** power
    elif order == "absolute":
        terms = np.abs(seen(error))
    elif order == "halftone alone":
        terms = (signal.convolve2d(halftone, blur, "same") - original) ** power
    else:
        terms = seen(error) ** power
    return terms.sum() / {"sum": 1, "mean": terms.size, "pixels": error.size}[pool]


def stages(original: Array, halftone: Array, blur: Array) -> Iterator[tuple[str, Array]]:
    from scipy import signal

    yield "the difference of the two images", halftone - original
    yield "its full convolution with `blur`", (seen := signal.convolve2d(halftone - original, blur))
    yield "the sum of the squares", np.sum(seen**2)


def probes(rng: np.random.Generator) -> Iterator[Probe]:
    for shape, side in zip(SHAPES, (3, 3, 5, 3, 3, 5, 3, 7), strict=True):
        # The blur is symmetric, like the eye's, so that correlation and convolution are both right.
        profile = np.hanning(side + 2)[1:-1] ** rng.uniform(0.5, 2)
        yield Probe(
            rng.random(shape), dots(rng, shape, float) / 255, np.outer(profile, profile) / profile.sum() ** 2
        )


_GAMMA = "You undo gamma. Unlike in `fidelity`, `original` is in linear light already."
_MEAN = "This is a mean. The error is a sum, which keeps the formulas for a move simple."

EXERCISES = [
    Exercise(
        "eye_error",
        eye_error,
        probes,
        hint="Subtract, blur with the full convolution, square, add up.",
        order=9.1,
        stages=stages,
        mistakes=[
            Mistake(
                "blur-cropped",
                "You drop the blur that spills past the border. Use the full convolution.",
                mode="same",
            ),
            Mistake(
                "no-blur",
                "Neighbors' errors never cancel: you do not blur, or you square before you blur.",
                order="no blur",
            ),
            Mistake(
                "sum-squared",
                "You add up and then square the total. Square each value first.",
                order="sum first",
            ),
            Mistake("not-squared", "The blurred errors are not squared, so they cancel.", power=1),
            Mistake("not-squared", "You add absolute values. The error adds squares.", order="absolute"),
            Mistake(
                "original-not-blurred",
                "You blur the halftone alone. The eye blurs the original too.",
                order="halftone alone",
            ),
            Mistake("gamma-twice", _GAMMA, decode=lambda f: f**2.2),
            Mistake("gamma-twice", _GAMMA, decode=lambda f: 255 * (f / 255) ** 2.2),
            Mistake("images-added", "You add the two images. The error is their difference.", sign=1),
            Mistake("original-unused", "The original is never subtracted.", sign=0),
            Mistake("mean-not-sum", _MEAN, pool="mean"),
            Mistake("mean-not-sum", _MEAN, pool="pixels"),
        ],
        constants=[
            Constant(
                "power",
                "exponent",
                "You raise the blurred error to the power {found}, not {expected}.",
                tries=(3, 4),
            )
        ],
    ),
]
