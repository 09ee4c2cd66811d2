"""Lesson 05's exercise on blurring only the luma or only the chroma of an image.

`check` takes the reference solution, the test inputs and the known mistakes from this file.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.exercises import Convention, Exercise, Mistake, Probe
from halftone_lab.exercises.inputs import tones


def blur_planes(
    ycbcr: Array,
    planes: Sequence[int],
    kernel: Array,
    *,
    border: str = "constant",
    outside: Sequence[float] = (128, 128, 128),
    chosen: slice = slice(None),
    keep_others: bool = True,
) -> Array:
    blurred = ycbcr.astype(float) * keep_others
    for plane in planes[chosen]:
        centered = ycbcr[..., plane] - float(outside[plane])
        padded = np.pad(centered, len(kernel) // 2, border)  # type: ignore[call-overload]
        windows = np.lib.stride_tricks.sliding_window_view(padded, kernel.shape)
        blurred[..., plane] = (windows * kernel).sum(axis=(2, 3)) + outside[plane]
    return blurred


def _bell(rng: np.random.Generator, side: int) -> Array:
    profile = np.exp(-((np.arange(side) - side // 2) ** 2) / rng.uniform(2, 6))
    return np.outer(profile, profile) / profile.sum() ** 2


def probes(rng: np.random.Generator) -> Iterator[Probe]:
    rounded = 16 * rng.integers(1, 16, (2, 3, 3)).astype(np.uint8)
    yield Probe(rounded, [0], np.outer([1, 2, 1], [1, 2, 1]) / 16)
    for shape, planes, side in ((2, 3), [1, 2], 3), ((3, 2), [2], 3), ((2, 4), [1], 3), ((9, 11), [1, 2], 5):
        yield Probe(tones(rng, (*shape, 3)), planes, _bell(rng, side))
    for shape, planes, side in ((3, 2), [1, 2], 3), ((2, 4), [0], 3), ((8, 7), [0, 2], 5):
        yield Probe(tones(rng, (*shape, 3), float), planes, _bell(rng, side))


EXERCISES = [
    Exercise(
        "blur_planes",
        blur_planes,
        probes,
        hint="Start from a float copy. For each listed plane: subtract 128, convolve, and add 128.",
        order=5.25,
        mistakes=[
            Mistake(
                "zero-border",
                "Everything outside the picture counts as 0 here, and chroma of 0 is a vivid green that"
                " seeps in at the border. It should count as 128.",
                outside=(0, 0, 0),
            ),
            Mistake(
                "all-planes",
                "All three planes come back blurred. Those that `planes` does not list must stay sharp.",
                lambda ycbcr, planes, kernel: blur_planes(ycbcr, [0, 1, 2], kernel),
            ),
            Mistake("one-plane", "Only the first of the listed planes comes back blurred.", chosen=slice(1)),
            Mistake(
                "one-plane", "Only the last of the listed planes comes back blurred.", chosen=slice(-1, None)
            ),
            Mistake(
                "planes-lost",
                "The planes that are not listed come back as 0. They should keep their values.",
                keep_others=False,
            ),
        ],
        conventions=[
            Convention("Your luma is black outside the picture, not mid gray.", outside=(0, 128, 128)),
            *(
                Convention("You continue the picture past its border, which works as well.", border=border)
                for border in ("reflect", "symmetric", "edge")
            ),
        ],
    )
]
