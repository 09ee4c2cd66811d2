"""Lesson 02's exercises on thresholding, the error image, and dithering with random noise.

`check` takes their reference solutions, test inputs and known mistakes from this file.
"""

from collections.abc import Iterator

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.exercises import Exercise, Finding, Mistake, Probe
from halftone_lab.exercises.exercise import Function
from halftone_lab.exercises.from_results.measuring.noise import verify_noise
from halftone_lab.exercises.from_results.measuring.thresholds import (
    INVERTED,
    TIE,
    turning_points,
    undecided,
    wrong_threshold,
)
from halftone_lab.exercises.inputs import SHAPES, dots, ramp, tones

_METHODS = ["PIL.Image.convert", "cv2.threshold", "builtin.threshold"]


def threshold(image: Array, level: float, *, ties: str = "black", inverted: bool = False) -> Array:
    white = (image >= level if ties == "white" else image > level) ^ inverted
    return np.where((image == level) & (ties == "gray"), image, 255.0 * white)


def error_image(original: Array, halftone: Array) -> Array:
    return np.abs(original.astype(float) - halftone)


def noise_dither(image: Array, amplitude: float) -> Array:
    """A reference without noise, which is right for the probes: their tones are too far from 127 to cross it.

    The noise itself is tested statistically by `verify_noise`.
    """
    return threshold(image, 127)


def _threshold_probes(rng: np.random.Generator) -> Iterator[Probe]:
    yield Probe(np.array([[10, 126, 127], [128, 129, 250]], dtype=np.uint8), 127)
    yield Probe(ramp(), 108)
    for n, shape in enumerate(SHAPES):
        level = int(rng.integers(40, 215))
        near = level + rng.choice([-30, -0.6, -0.05, 0.05, 0.6, 30], shape)
        yield Probe(near if n % 2 else tones(rng, shape), level)
    yield Probe(rng.permutation(ramp().ravel()).reshape(16, 16), int(rng.integers(40, 215)) + 0.5)


def _measure_threshold(call: Function) -> Iterator[Finding]:
    def run(image: Array) -> Array:
        return call(image, 100)

    yield from undecided(run, (4, 5))
    levels = turning_points(run, np.full((2, 2), 100))
    if np.ptp(levels) < 0.01 and levels[0, 0] != 100:
        yield wrong_threshold(levels[0, 0], 100)


def _error_probes(rng: np.random.Generator) -> Iterator[Probe]:
    for shape in SHAPES:
        yield Probe(tones(rng, shape), dots(rng, shape))
    yield Probe(tones(rng, (7, 8), float), dots(rng, (7, 8)))
    yield Probe(tones(rng, (3, 4), float), dots(rng, (3, 4), float))


def _noise_probes(rng: np.random.Generator) -> Iterator[Probe]:
    for n, shape in enumerate(SHAPES):
        amplitude = int(rng.integers(20, 90))
        dark = rng.integers(0, 126 - amplitude, shape)
        image = np.where(dots(rng, shape), 255 - dark, dark)
        yield Probe(image.astype(float if n % 3 == 2 else np.uint8), amplitude)


def _difference(original: Array, halftone: Array) -> Array:
    return original.astype(float) - halftone


_SIGNED = "Your error keeps its sign. The error image shows its size alone, whichever image is lighter."
_WRAPS = "The difference is taken in uint8, where 200 - 255 is 201. Convert to float before you subtract."

EXERCISES = [
    Exercise(
        "threshold",
        threshold,
        _threshold_probes,
        hint="Compare each tone with `level`: above it is 255, and everything else is 0.",
        order=2.1,
        mistakes=[
            Mistake(TIE.cause, TIE.message, credit=TIE.credit, ties="white"),
            Mistake(
                "tie-rule",
                "A tone equal to `level` stays gray in yours. It should become black.",
                credit=TIE.credit,
                ties="gray",
            ),
            Mistake(INVERTED.cause, INVERTED.message, inverted=True),
            Mistake(INVERTED.cause, INVERTED.message, inverted=True, ties="white"),
            Mistake(
                "not-binary",
                "Tones above `level` keep their gray. They should become 255.",
                lambda image, level: image * (image > level),
            ),
            Mistake(
                "not-binary",
                "Tones up to `level` keep their gray. They should become 0.",
                lambda image, level: np.where(image > level, 255, image),
            ),
        ],
        measure=_measure_threshold,
        forbidden=_METHODS,
    ),
    Exercise(
        "error_image",
        error_image,
        _error_probes,
        hint="Subtract as floats, then drop the sign.",
        order=2.2,
        mistakes=[
            Mistake("no-absolute-value", _SIGNED, _difference),
            Mistake("no-absolute-value", _SIGNED, lambda f, g: -_difference(f, g)),
            Mistake(
                "squared",
                "You square the difference. Take its absolute value.",
                lambda f, g: _difference(f, g) ** 2,
            ),
            Mistake(
                "images-added",
                "You add the two images. The error is their difference.",
                lambda f, g: f.astype(float) + g,
            ),
            Mistake(
                "clipped",
                "Negative differences become 0 in yours. Their size counts too.",
                lambda f, g: _difference(f, g).clip(0),
            ),
            Mistake("uint8-arithmetic", _WRAPS, lambda f, g: np.trunc(_difference(f, g)) % 256),
            Mistake(
                "not-an-image",
                "You return the mean error. The error image keeps one value for each pixel.",
                lambda f, g: error_image(f, g).mean(),
            ),
        ],
        forbidden=["PIL.ImageChops.difference", "*.absdiff"],
    ),
    Exercise(
        "noise_dither",
        noise_dither,
        _noise_probes,
        hint="These tones are so far from 127 that noise of this amplitude cannot carry them across it.",
        order=2.3,
        verify=verify_noise,
        random=True,
        forbidden=_METHODS,
    ),
]
