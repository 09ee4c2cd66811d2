"""Measure a pixel's turning point, which is the tone above which the pixel comes out white.

The experiments on thresholding, dithering and error diffusion are built on this. The findings that their
exercises share are defined here too.
"""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.exercises.findings import Finding
from halftone_lab.exercises.from_results.measuring.describe_pixels import name_pixels
from halftone_lab.exercises.values import number

Halftoner = Callable[[Array], Array]
Pixel = tuple[int, ...]
PRECISION = 0.002  # a turning point is measured to within this many tones

TIE = Finding("tie-rule", "A tone equal to the threshold turns white in yours. It should turn black.", 0.7)
LINEARIZED = Finding(
    "linearized",
    "You convert the image to linear light. Take the tones as they are given: the caller converts them.",
    0.7,
)
ALREADY_LINEAR = "You undo gamma. Take the tones as given: they are linear already."
INVERTED = Finding(
    "inverted", "Dark pixels turn white and light ones black. Check which way your comparison points."
)


def turning_point(run: Halftoner, image: Array, pixel: Pixel, guesses: Iterable[float] = ()) -> float:
    """The tone above which `pixel` of `image` comes out white, or NaN if there is none within 0–255.

    `run` takes an image and returns its halftone. The `guesses` are tried first, and then bisection is used.
    """
    image = image.copy()

    def white(tone: float) -> bool:
        image[pixel] = tone
        return bool(run(image)[pixel] > 127.5)

    for guess in dict.fromkeys(guesses):
        if white(guess + PRECISION) and not white(guess - PRECISION):
            return guess
    low, high = 0.0, 255.0
    if white(low) or not white(high):
        return np.nan
    while high - low > PRECISION:
        middle = (low + high) / 2
        low, high = (low, middle) if white(middle) else (middle, high)
    image[pixel] = low
    # A pixel that stays gray has no turning point.
    return (low + high) / 2 if run(image)[pixel] == 0 else np.nan


def turning_points(run: Halftoner, expected: Array) -> Array:
    """The turning point of each pixel of a black image. `expected` holds the values to try first."""
    found, latest = np.empty(expected.shape), expected.flat[0]
    for pixel in np.ndindex(expected.shape):
        found[pixel] = turning_point(run, np.zeros(expected.shape), pixel, (float(expected[pixel]), latest))
        latest = latest if np.isnan(found[pixel]) else found[pixel]
    return found


def undecided(run: Halftoner, shape: tuple[int, int]) -> Iterator[Finding]:
    """Yield a finding if the halftone is inverted, or if some pixels always stay gray, black or white."""
    black, white = (run(np.full(shape, tone)) for tone in (0.0, 255.0))
    if (black == 255).all() and (white == 0).all():
        yield INVERTED
        return
    gray = np.zeros(shape, dtype=bool)
    for pixel in np.ndindex(shape):
        image = np.zeros(shape)
        image[pixel] = 100
        gray[pixel] = run(image)[pixel] == 100
    others = np.array([run(image) for image in np.random.default_rng(0).uniform(1, 254, (12, *shape))])
    always = {"gray": ~np.isin(others, (0, 255)), "black": others == 0, "white": others == 255}
    for mask, state in ((gray, "gray"), (white == 0, "black"), (black == 255, "white")):
        if mask.any() and not mask.all() and always[state][:, mask].all():
            inside = mask[1:-1, 1:-1].any()
            yield Finding(
                "pixels-skipped" if inside else "border-skipped",
                f"Your function leaves {name_pixels(mask)} {state}. Every pixel needs a decision. Check your"
                " loops' ranges, and the indices that you read and write.",
            )
            return


def wrong_threshold(found: float, given: float) -> Finding:
    """The finding for a function whose threshold is `found` when it should be `given`."""
    message = (
        f"Your pixels turn white above {number(round(found, 2))} when the threshold should be"
        f" {number(given)}."
    )
    return Finding("threshold", message)
