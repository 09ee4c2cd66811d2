"""Measure which pixels contribute to an error metric. This experiment is run on wrong answers to `rmse`."""

from collections.abc import Iterator

import numpy as np

from halftone_lab.exercises.exercise import Function
from halftone_lab.exercises.findings import Finding
from halftone_lab.exercises.from_results.measuring.describe_pixels import name_pixels


def measure_pooling(call: Function) -> Iterator[Finding]:
    """Make the images differ at one pixel at a time, and report the pixels that do not affect the result."""
    black = np.zeros((4, 5))
    base, ignored = call(black, black), np.zeros(black.shape, dtype=bool)
    for pixel in np.ndindex(black.shape):
        original = black.copy()
        original[pixel] = 200
        ignored[pixel] = np.array_equal(call(original, black), base)
    if ignored.any() and not ignored.all():
        few = ignored.mean() > 0.7
        yield Finding(
            "pixels-skipped",
            f"Your score looks only at {name_pixels(~ignored)}. Does `return` sit inside a loop, or `=`"
            " stand for `+=`?"
            if few
            else (
                f"Your score takes no notice of {name_pixels(ignored)}. Check where your loops"
                " start and stop."
            ),
        )
    elif np.isfinite(base).all() and np.abs(base).max() > 1e-4:
        yield Finding("offset", "Two equal images should score 0, but yours do not. Does a sum start from 0?")
