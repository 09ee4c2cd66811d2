"""Lesson 06's exercise on the variance of the error in luminance.

`check` takes the reference solution, the test inputs and the known mistakes from this file.
"""

from collections.abc import Iterator

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.exercises import Constant, Exercise, Mistake, Probe
from halftone_lab.exercises.exercise import Function
from halftone_lab.exercises.inputs import SHAPES, dots, tones


def luminance_noise(
    original: Array,
    halftone: Array,
    *,
    red: float = 0.2126,
    green: float = 0.7152,
    blue: float = 0.0722,
    gamma: float = 2.2,
    sign: float = -1,
    pool: Function = np.var,
    weigh: Function = np.matmul,
    weigh_first: bool = False,
) -> float:
    weights = [red, green, blue]
    if weigh_first:
        return pool(weigh(halftone, weights) + sign * 255 * (weigh(original, weights) / 255) ** gamma)
    return pool(weigh(halftone + sign * 255 * (original / 255) ** gamma, weights))


def stages(original: Array, halftone: Array) -> Iterator[tuple[str, Array]]:
    light = 255 * (original / 255) ** 2.2
    yield "`original` in linear light", light
    yield "the error in each pixel's luminance", (error := (halftone - light) @ [0.2126, 0.7152, 0.0722])
    yield "the variance of that error", error.var()


def probes(rng: np.random.Generator) -> Iterator[Probe]:
    for shape in (*SHAPES, (3, 3)):
        yield Probe(tones(rng, (*shape, 3)), dots(rng, (*shape, 3)))
    for shape in ((2, 3), (6, 5)):
        yield Probe(tones(rng, (*shape, 3), float), dots(rng, (*shape, 3), float))


EXERCISES = [
    Exercise(
        "luminance_noise",
        luminance_noise,
        probes,
        hint="Linear light first, then the difference, then its luminance, then the variance.",
        order=6.2,
        stages=stages,
        mistakes=[
            Mistake(
                "not-linearized", "You use `original` as it is encoded. Take it to linear light.", gamma=1
            ),
            Mistake("gamma-twice", "You take `original` to linear light twice.", gamma=2.2**2),
            Mistake(
                "luma-weights",
                "These are luma's weights, for encoded tones. Luminance has its own.",
                red=0.299,
                green=0.587,
                blue=0.114,
            ),
            Mistake(
                "equal-weights",
                "You average R, G and B. Luminance weights them unequally.",
                red=1 / 3,
                green=1 / 3,
                blue=1 / 3,
            ),
            Mistake("channel-order", "The weights of red and blue are swapped.", red=0.0722, blue=0.2126),
            Mistake(
                "no-luminance",
                "You take the variance over all three channels. Reduce each pixel to its luminance first.",
                weigh=lambda image, weights: image,
            ),
            Mistake(
                "no-luminance",
                "You weight the three channels but never add them up. Use `@`, or sum along the last axis.",
                weigh=np.multiply,
            ),
            Mistake(
                "gamma-too-late",
                "You undo gamma after the weighted sum. Take R, G and B to linear light first.",
                weigh_first=True,
            ),
            Mistake("images-added", "You add the two images. The error is their difference.", sign=1),
            Mistake(
                "original-ignored", "This is the halftone's own variance. Subtract the original.", sign=0
            ),
            Mistake("standard-deviation", "This is the standard deviation. Return its square.", pool=np.std),
            Mistake(
                "mean-not-removed",
                "This is the mean of the squared error. A variance subtracts the mean error first.",
                pool=lambda error: np.mean(error**2),
            ),
            Mistake(
                "sample-variance",
                "You divide by N - 1. Divide by N, the number of pixels.",
                credit=0.7,
                pool=lambda error: np.var(error, ddof=1),
            ),
        ],
        constants=[
            *(
                Constant(name, "luminance-weights", f"Your weight for {name} is {{found}}, not {{expected}}.")
                for name in ("red", "green", "blue")
            ),
            Constant("gamma", "exponent", "You go to linear light with a gamma of {found}, not {expected}."),
        ],
        forbidden=["halftone_lab.metrics.*"],
    )
]
