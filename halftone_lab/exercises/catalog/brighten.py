"""Lesson 00's exercise on adding a constant to every pixel.

`check` takes the reference solution, the test inputs and the known mistakes from this file.
"""

from collections.abc import Callable, Iterator

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.exercises import Constant, Convention, Exercise, Mistake, Probe
from halftone_lab.exercises.inputs import ramp, tones


def brighten(
    image: Array,
    amount: int,
    *,
    low: float = 0,
    high: float = 255,
    times: float = 1,
    whole: Callable[[Array], Array] = np.asarray,
) -> Array:
    return whole(np.clip(image.astype(float) + times * amount, low, high))


def probes(rng: np.random.Generator) -> Iterator[Probe]:
    dark, middle, light = 10 * rng.integers((1, 10, 20), (5, 15, 25))
    yield Probe(np.array([[dark, middle, light]], dtype=np.uint8), 100)
    yield Probe(np.array([[dark, middle], [light, 255]], dtype=np.uint8), -60)
    for sign in (1, -1):
        yield Probe(ramp(), sign * int(rng.integers(20, 200)))
        yield Probe(tones(rng, (7, 9), float), sign * int(rng.integers(20, 200)))
        yield Probe(tones(rng, (4, 4)), sign * 300)
    yield Probe(tones(rng, (5, 1)), 0)


_WHOLE = "Your result is cut to whole numbers. That is fine here; later exercises need the fractions."

EXERCISES = [
    Exercise(
        "brighten",
        brighten,
        probes,
        hint="Convert to float, add, and then clip.",
        order=0.1,
        mistakes=[
            Mistake(
                "not-clipped", "Your result can leave the range 0 to 255. Clip it.", low=-np.inf, high=np.inf
            ),
            Mistake("not-clipped", "Your result can go below 0: `amount` may be negative.", low=-np.inf),
            Mistake("not-clipped", "Your result can go above 255. Clip it at both ends.", high=np.inf),
            Mistake(
                "sign", "You subtract `amount`. A positive amount should make the image lighter.", times=-1
            ),
            Mistake(
                "uint8-arithmetic",
                "Your result is put into uint8 before it is clipped, so it wraps around: 300 becomes"
                " 44. Clip first.",
                lambda image, amount: (np.floor(image.astype(float)) + amount) % 256,
            ),
            Mistake(
                "clipped-too-soon",
                "Your result can leave the range 0 to 255. Clip the sum, after you have added.",
                lambda image, amount: image.astype(float) + np.clip(amount, 0, 255),
            ),
            Mistake(
                "multiplied",
                "You multiply by `amount`. It should be added.",
                lambda image, amount: np.clip(image.astype(float) * amount, 0, 255),
            ),
        ],
        constants=[
            Constant("low", "clip-limit", "Your darkest tone is {found}; black is {expected}.", (-1, 1)),
            Constant(
                "high",
                "clip-limit",
                "Your lightest tone is {found}; white is {expected}.",
                (1, 100, 225, 254, 256),
            ),
            Constant("times", "scale", "You add {found} times `amount`."),
        ],
        conventions=[Convention(_WHOLE, whole=np.floor), Convention(_WHOLE, whole=np.round)],
    )
]
