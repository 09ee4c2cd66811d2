"""Lesson 09's exercise on correcting dot gain, by inverting a printer's tone curve.

`check` takes the reference solution, the test inputs and the known mistakes from this file.
"""

from collections.abc import Iterator

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.exercises import Constant, Exercise, Finding, Mistake, Probe
from halftone_lab.exercises.exercise import Function
from halftone_lab.exercises.from_results.measuring.thresholds import ALREADY_LINEAR
from halftone_lab.exercises.inputs import SHAPES


def compensate_gain(
    image: Array,
    sent: Array,
    printed: Array,
    *,
    squeeze: bool = True,
    white: float = 255,
    reading: str = "",
    prepare: Function = np.asarray,
) -> Array:
    image = prepare(image)
    wanted = printed[0] + (printed[-1] - printed[0]) * image / white if squeeze else image
    if reading == "forward":
        return np.interp(wanted, sent, printed)
    if reading == "added":
        return 2 * wanted - np.interp(wanted, sent, printed)
    if reading == "nearest":
        return sent[np.abs(wanted[..., np.newaxis] - printed).argmin(axis=-1)]
    return np.interp(wanted, printed, np.linspace(0, 255, len(sent)) if reading == "even" else sent)


def probes(rng: np.random.Generator) -> Iterator[Probe]:
    for shape in SHAPES:
        steps = np.cumsum([0, *rng.uniform(1, 2, rng.integers(3, 7))])  # unevenly spaced
        gray, ink, paper = steps / steps[-1], rng.uniform(5, 30), rng.uniform(210, 245)
        yield Probe(rng.uniform(0, 255, shape), 255 * gray, ink + (paper - ink) * gray ** rng.uniform(1.5, 3))
    yield Probe(np.array([[0.0, 255], [51, 153]]), np.array([0, 127.5, 255]), np.array([0.0, 51, 255]))


def measure(call: Function) -> Iterator[Finding]:
    """Test with a linear tone curve, which needs no correction whatever its range is."""
    sent = np.linspace(0, 255, 5)
    if not np.allclose(call(sent[np.newaxis], sent, np.linspace(20, 220, 5)), sent, atol=0.01):
        yield Finding(
            "wrong-squeeze",
            "With a straight curve from 20 to 220 the tones should come back unchanged, but they do not."
            " Does step 1 take 0 to the first printed tone, and 255 to the last?",
        )


EXERCISES = [
    Exercise(
        "compensate_gain",
        compensate_gain,
        probes,
        hint="Squeeze each tone into the printed range, find it there, and return what was sent to get it.",
        order=9.5,
        mistakes=[
            Mistake(
                "not-squeezed",
                "Tones beyond the printer's range are clipped. Squeeze them into it first.",
                squeeze=False,
            ),
            Mistake(
                "white-level",
                "Your squeeze takes white to be 1. Here tones run to 255, so divide by that first.",
                white=1,
            ),
            Mistake(
                "own-range",
                "You squeeze from the image's own darkest and lightest tones. Use 0 and 255.",
                prepare=lambda image: 255 * (image - image.min()) / np.ptp(image),
            ),
            Mistake(
                "gamma-twice",
                ALREADY_LINEAR,
                prepare=lambda image: 255 * (image / 255) ** 2.2,
            ),
            Mistake(
                "curve-forward",
                "This applies the printer's curve, so the gain happens twice. Read the curve backward.",
                reading="forward",
            ),
            Mistake(
                "gain-added",
                "You add the light that the wanted tone would lose in printing, but the lighter tone that you"
                " then send loses a different amount.",
                reading="added",
            ),
            Mistake(
                "even-spacing",
                "This assumes that the tones in `sent` are evenly spaced. Use the array itself.",
                reading="even",
            ),
            Mistake(
                "not-interpolated",
                "You return only tones that were measured, which draws contours. Interpolate between them.",
                reading="nearest",
            ),
        ],
        constants=[
            Constant(
                "white", "white-level", "You take white to be {found}, not {expected}.", tries=(254, 256)
            )
        ],
        measure=measure,
        stages=lambda image, sent, printed: [
            ("each tone squeezed into the printed range", np.interp(image, (0, 255), printed[[0, -1]])),
            ("the tones to send", compensate_gain(image, sent, printed)),
        ],
    )
]
