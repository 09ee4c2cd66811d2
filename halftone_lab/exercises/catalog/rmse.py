"""Lesson 01's exercise on the root mean square error.

`check` takes the reference solution, the test inputs and the known mistakes from this file.
"""

from collections.abc import Iterator

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.exercises import Constant, Exercise, Mistake, Probe
from halftone_lab.exercises.from_results.measuring.counted_pixels import measure_pooling
from halftone_lab.exercises.inputs import SHAPES, dots, tones


def rmse(
    original: Array, halftone: Array, *, power: float = 2, root: float = 0.5, sign: int = -1, order: str = ""
) -> float:
    difference = original.astype(float) + sign * halftone.astype(float)
    if order == "sum first":
        return (difference.sum() ** 2 / difference.size) ** root
    if order == "mean first":
        return (difference.mean() ** 2) ** root
    if order == "root first":
        return np.abs(difference).mean()
    if order == "wrapped":
        return np.mean((difference % 256) ** 2 % 256) ** root
    if order == "wrapped difference":
        return np.mean((difference % 256) ** 2) ** root
    return np.mean(np.abs(difference) ** power) ** root


def stages(original: Array, halftone: Array) -> Iterator[tuple[str, Array]]:
    difference = original.astype(float) - halftone
    yield "the difference of the two images", difference
    yield "the squares of the differences", difference**2
    yield "the mean of the squares", np.mean(difference**2)
    yield "the root of that mean", np.sqrt(np.mean(difference**2))


def probes(rng: np.random.Generator) -> Iterator[Probe]:
    for shape in SHAPES:
        yield Probe(tones(rng, shape), dots(rng, shape))
    for shape in ((2, 3), (5, 5), (6, 4)):
        yield Probe(tones(rng, shape, float), tones(rng, shape, float))
    yield Probe(tones(rng, (3, 4), float), dots(rng, (3, 4)))
    yield Probe(same := tones(rng, (3, 3)), same)


_SUM_SQUARED = "You add the differences and then square the total, so they cancel. Square each one first."
_WRAPS = "The difference is taken in uint8, where 10 - 20 is 246. Convert to float before you subtract."

EXERCISES = [
    Exercise(
        "rmse",
        rmse,
        probes,
        hint="Follow the name backward: error, square, mean, root.",
        order=1.1,
        stages=stages,
        mistakes=[
            Mistake("sum-squared", _SUM_SQUARED, order="sum first"),
            Mistake("sum-squared", _SUM_SQUARED, order="mean first"),
            Mistake(
                "mean-absolute",
                "This is the mean of the absolute differences. The root comes last, after the mean.",
                order="root first",
            ),
            Mistake(
                "missing-root", "You stop at the mean of the squares. One step of RMSE is missing.", root=1
            ),
            Mistake(
                "precedence",
                "You halve the mean and take no root: `x ** 1 / 2` means `(x ** 1) / 2`.",
                lambda f, g: rmse(f, g, root=1) / 2,
            ),
            Mistake("images-added", "You add the two images. The error is their difference.", sign=1),
            Mistake("uint8-arithmetic", _WRAPS, order="wrapped"),
            Mistake("uint8-arithmetic", _WRAPS, order="wrapped difference"),
            Mistake(
                "not-squared",
                "The differences are not squared before you average them. A square is `** 2`, not `* 2`.",
                lambda f, g: np.sqrt(np.mean((f.astype(float) - g) * 2)),
            ),
            Mistake(
                "not-squared",
                "The differences are not squared before you average them, so they cancel.",
                lambda f, g: np.sqrt(np.mean(f.astype(float) - g)),
            ),
        ],
        constants=[
            Constant("power", "exponent", "You raise each difference to the power {found}, not {expected}."),
            Constant(
                "root", "exponent", "You raise the mean to the power {found}; a square root is {expected}."
            ),
        ],
        measure=measure_pooling,
        forbidden=["halftone_lab.metrics.*", "skimage.metrics.*", "sklearn.metrics.*"],
    )
]
