"""Lesson 01's exercise on converting gamma-encoded tones to linear light.

`check` takes the reference solution, the test inputs and the known mistakes from this file.
"""

from collections.abc import Iterator

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.exercises import Constant, Exercise, Mistake, Probe
from halftone_lab.exercises.inputs import SHAPES, ramp, tones


def to_linear(
    image: Array, gamma: float, *, inner: float = 255, outer: float = 255, times: float = 1, law: str = "once"
) -> Array:
    exponent = {"once": gamma, "inverse": 1 / gamma, "twice": gamma**2}[law]
    return outer * (image.astype(float) / inner) ** (times * exponent)


def stages(image: Array, gamma: float) -> Iterator[tuple[str, Array]]:
    yield "the tones, brought to the scale 0 to 1, to the power `gamma`", to_linear(image, gamma)


def probes(rng: np.random.Generator) -> Iterator[Probe]:
    yield Probe(ramp(), 2.2)
    for n, shape in enumerate(SHAPES):
        yield Probe(tones(rng, shape, float if n % 2 else np.uint8), round(rng.uniform(1.4, 2.9), 1))
    yield Probe(tones(rng, (3, 4)), 2)  # with a whole exponent, a power of uint8 tones stays uint8
    yield Probe(tones(rng, (3, 4)), 0.45)


EXERCISES = [
    Exercise(
        "to_linear",
        to_linear,
        probes,
        hint="0 must stay 0 and 255 must stay 255. With gamma 2.2, a tone of 128 gives about 56.",
        order=1.2,
        stages=stages,
        mistakes=[
            Mistake(
                "gamma-inverted",
                "You raise to the power `1 / gamma`, which encodes. Going to linear light makes middle"
                " grays darker.",
                law="inverse",
            ),
            Mistake("gamma-twice", "The power law is applied twice. Once is enough.", law="twice"),
            Mistake(
                "not-rescaled", "Your result runs from 0 to 1. Bring it back to the scale 0 to 255.", outer=1
            ),
            Mistake(
                "not-normalized",
                "You raise the tones themselves to the power, so they grow far beyond 255. The"
                " power law works"
                " on the scale 0 to 1.",
                inner=1,
                outer=1,
            ),
            Mistake(
                "not-normalized", "The tones are not brought to the scale 0 to 1 before the power.", inner=1
            ),
            Mistake(
                "not-normalized", "You multiply the tones by 255 where you should divide.", inner=1 / 255
            ),
            Mistake(
                "precedence",
                "Only the 255 is raised to the power, because `**` binds more tightly than `/`. Add"
                " parentheses.",
                lambda image, gamma: 255 * image.astype(float) / 255**gamma,
            ),
            Mistake(
                "not-a-power",
                "You multiply by `gamma`. A power is written `**`.",
                lambda image, gamma: image.astype(float) * gamma,
            ),
            Mistake(
                "integer-division",
                "Every tone below 255 becomes 0, as `//` makes it. Divide with `/`.",
                lambda image, gamma: 255.0 * (image // 255),
            ),
        ],
        constants=[
            Constant("outer", "scale", "You multiply by {found} after the power; white is {expected}."),
            Constant("inner", "scale", "You divide by {found} before the power; white is {expected}."),
            Constant("times", "exponent", "Your exponent is {found} times `gamma`."),
        ],
        forbidden=["halftone_lab.*linear*", "skimage.exposure.*", "colour.*"],
    )
]
