"""Lesson 06's exercises on color error diffusion: separable diffusion and MBVQ.

`check` takes their reference solutions, test inputs and known mistakes from this file.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.basics.color import LUMINANCE
from halftone_lab.exercises import Convention, Exercise, Finding, Mistake, Probe
from halftone_lab.exercises.catalog.diffusion import design, diffusion_stages, floyd_steinberg, source
from halftone_lab.exercises.catalog.quadruple import mbvq_quadruple
from halftone_lab.exercises.catalog.ycbcr import PLANES_FIRST
from halftone_lab.exercises.exercise import Function
from halftone_lab.exercises.from_results.measuring.diffusion import (
    CLIPPED,
    NO_FEEDBACK,
    ROUNDED,
    measure_diffusion,
)
from halftone_lab.exercises.from_results.measuring.error_shares import NO_DIFFUSION, REVERSED, WRAPS
from halftone_lab.exercises.from_results.measuring.thresholds import ALREADY_LINEAR, TIE
from halftone_lab.exercises.inputs import SHAPES, tones
from halftone_lab.methods.kernels import kernel_weights
from halftone_lab.methods.mbvq import CORNERS

_WEIGHTS = kernel_weights("floyd-steinberg")
_TAPS = ((0, 1, 7 / 16), (1, -1, 3 / 16), (1, 0, 5 / 16), (1, 1, 1 / 16))
_COLORS = {letter: np.array(color, dtype=float) for letter, color in CORNERS.items()}
_DISTANCES: dict[str, Function] = {
    "euclidean": lambda miss: (miss**2).sum(axis=1),
    "farthest": lambda miss: -(miss**2).sum(axis=1),
    "signed": lambda miss: miss.sum(axis=1),
    "sum squared": lambda miss: miss.sum(axis=1) ** 2,
    "luminance": lambda miss: np.abs(miss @ LUMINANCE),
}


def separable_diffusion(
    image: Array,
    *,
    level: float = 127,
    to_ink: bool = True,
    to_light: bool = True,
    gamma: float = 1,
    white: int = 255,
    finish: Function = np.asarray,
) -> Array:
    light = image.astype(float) if gamma == 1 else 255 * (image / 255) ** gamma
    planes = np.moveaxis(white - light if to_ink else light, 2, 0)
    dots = np.dstack([floyd_steinberg(plane, level) for plane in planes])
    return finish(255 - dots if to_light else dots)


def separable_stages(image: Array, level: float = 127) -> Iterator[tuple[str, Any]]:
    """Yield only the errors and their shares, whose magnitudes are the same in CMY and in RGB."""
    steps = diffusion_stages(255.0 - image, _WEIGHTS, False, lambda _, tone: 255 * (tone > level))
    return (step for step in steps if not step[0].startswith("the corrected"))


def separable_probes(rng: np.random.Generator) -> Iterator[Probe]:
    def clear_of_ties(image: Array) -> bool:
        halftones = [
            [separable_diffusion(image, level=level + nudge) for nudge in (-0.01, 0.01)]
            for level in (127, 127.5, 128)
        ]
        return all(np.array_equal(low, high) for low, high in halftones)

    for shape, dtype in (*product(SHAPES[:-1], [np.uint8]), *product(((2, 3), (3, 3)), [float])):
        while not clear_of_ties(image := tones(rng, (*shape, 3), dtype)):
            pass
        yield Probe(image)
    harsh = source(rng, "harsh")
    for level in (127, 127.5, 128):
        while not clear_of_ties(
            image := 255 - np.dstack([design(harsh, (5, 6), "harsh", _WEIGHTS, level, False) for _ in "CMY"])
        ):
            pass
        yield Probe(image)
    yield Probe(np.array([[[128.3, 127.7, 127.3]]]))  # distinguishes the three accepted thresholds
    yield Probe(np.array([[[128.7, 126.7, 126.3]]]))


def measure_separable(call: Function) -> Iterator[Finding]:
    """Measure the diffusion of each ink, and yield the findings for the first one that is wrong."""
    for channel in range(3):

        def run(ink: Array, channel: int = channel) -> Array:
            return 255 - call(np.dstack([255 - ink] * 3))[..., channel]

        if found := list(measure_diffusion(run, _WEIGHTS, [127, 127.5, 128], False)):
            yield from (
                replace(f, message=f"{f.message} (Measured on the {'CMY'[channel]} plane.)") for f in found
            )
            return


def mbvq(
    image: Array,
    *,
    quadruple_of: str = "original",
    nearest_to: str = "corrected",
    distance: str = "euclidean",
    gain: float = 1,
    error_of: str = "corrected",
    store: Function = np.asarray,
    wrap: bool = False,
    shared: bool = False,
    add: bool = True,
    gamma: float = 1,
) -> Array:
    """The reference for MBVQ error diffusion. Each keyword-only parameter switches on one mistake."""
    image = image if gamma == 1 else 255 * (image / 255) ** gamma
    corrected, halftone = store(image.astype(float)), np.zeros(image.shape)
    height, width = image.shape[:2]
    for row, column in product(range(height), range(width)):
        pixel = {"original": image[row, column].astype(float), "corrected": corrected[row, column]}
        pixel["clipped"] = pixel["corrected"].clip(0, 255)
        letters = mbvq_quadruple(pixel[quadruple_of]) if quadruple_of else CORNERS
        colors = np.array([_COLORS[letter] for letter in letters])
        halftone[row, column] = colors[_DISTANCES[distance](pixel[nearest_to] - colors).argmin()]
        error = gain * (pixel[error_of] - halftone[row, column])
        for down, right, share in _TAPS:
            y, x = row + down, column + right
            if y < height and (-width if wrap else 0) <= x < width:
                before = (corrected if add else image)[y, x]
                corrected[y, x] = store(before + share * (error.mean() if shared else error))
    return halftone


def _design(rng: np.random.Generator, shape: tuple[int, int], kind: str) -> Array:
    """Build a test image in which no pixel is near a tie between two corners or two quadruples.

    Each pixel is chosen when the scan reaches it. `kind` is "uint8", "tight" or "harsh", as for `design`. In
    a "tight" image, every pixel is almost as near to a second corner, so that even a slightly wrong share
    changes a dot.
    """
    image, received = np.zeros((*shape, 3)), np.zeros((shape[0] + 1, shape[1] + 2, 3))
    for row, column in product(*map(range, shape)):
        error = received[row, column + 1]
        while True:
            color = tones(rng, (3,), float if kind == "tight" else np.uint8).astype(float)
            if extreme := kind == "harsh" and rng.random() < 0.5:
                color = np.where(rng.random(3) < 0.8, rng.choice((3, 249), 3), color)
            first, second = _by_distance(color, error)[:2]
            if kind != "uint8" and not extreme:
                # Move the color close to the plane halfway between the two nearest corners.
                across = (first - second) / np.linalg.norm(first - second)
                color = (color + (0.2 - (color + error - (first + second) / 2) @ across) * across).clip(
                    0, 255
                )
                first, second = _by_distance(color, error)[:2]
            lead = np.linalg.norm(color + error - second) - np.linalg.norm(color + error - first)
            cuts = color @ [[1, 0, 1, 1], [1, 1, 1, 1], [0, 1, 1, 1]] - [255, 255, 255, 510]
            if lead > 0.03 and np.abs(cuts).min() > 0.03:
                break
        image[row, column] = color
        received[row : row + 2, column : column + 3] += _WEIGHTS[..., np.newaxis] * (color + error - first)
    return image.astype(np.uint8) if kind == "uint8" else image


def _by_distance(color: Array, error: Array) -> list[Array]:
    """The four corners of the quadruple of `color`, sorted by their distance from `color + error`."""
    corners = (_COLORS[letter] for letter in mbvq_quadruple(color))
    return sorted(corners, key=lambda corner: np.sum((color + error - corner) ** 2))


def mbvq_probes(rng: np.random.Generator) -> Iterator[Probe]:
    designs = {
        "uint8": ((2, 3), (1, 1), (1, 7), (6, 1), (4, 4), (9, 11)),
        "tight": ((2, 2), (3, 3), (7, 4), (7, 8), (1, 5), (5, 1)),
        "harsh": ((10, 9),),
    }
    for kind, shapes in designs.items():
        yield from (Probe(_design(source(rng, kind), shape, kind)) for shape in shapes)


def measure_mbvq(call: Function) -> Iterator[Finding]:
    """Test the choice of corner on single pixels. If that is right, measure the diffusion.

    An image with only a red channel is diffused like a gray image, so `measure_diffusion` applies to it.
    """

    def run(red: Array) -> Array:
        return call(np.dstack([red, 0 * red, 0 * red]))[..., 0]

    # A loop that skips the border leaves a lone pixel black, which says nothing about corners.
    if call(np.full((1, 1, 3), 250.0)).any() and (finding := _wrong_corner(call)):
        yield finding
    else:
        yield from (finding for finding in measure_diffusion(run, _WEIGHTS, [127.5], False) if finding != TIE)


def _wrong_corner(call: Function) -> Finding | None:
    """A finding if the function picks the wrong corner for one of 60 single-pixel images, or else None."""
    finding = None
    for color in tones(np.random.default_rng(0), (60, 3), float):
        dot, corners = call(color.reshape(1, 1, 3)).ravel(), _by_distance(color, np.zeros(3))
        story = (
            f"A single pixel {_shown(color)} has the quadruple {mbvq_quadruple(color)}, whose nearest color"
            f" is {_shown(corners[0])}. You output {_shown(dot)}"
        )
        if not any(np.array_equal(dot, corner) for corner in corners):
            return Finding("wrong-quadruple", f"{story}, which is not one of the four.")
        if not np.array_equal(dot, corners[0]):
            finding = finding or Finding("nearest-corner", f"{story}.")
    return finding


def _shown(color: Array) -> str:
    return f"({', '.join(f'{tone:g}' for tone in color)})"


def _mistake(finding: Finding, **options: Any) -> Mistake:
    return Mistake(finding.cause, finding.message, credit=finding.credit, **options)


_FROM_CORRECTED = (
    "You take the quadruple from the corrected pixel. It must come from the original pixel, before any error"
    " is added, or the colors that MBVQ excludes come back. Keep the original in an array of its own."
)
_SATURATES = (
    "Your corrected colors saturate: they are held within 0 to 255, as in uint8, which throws error away."
    " Keep them as floats, and let them go below 0 and above 255."
)
_GAMMA = Mistake("gamma-twice", ALREADY_LINEAR, gamma=2.2)
_DISTANCE = (
    "Square the difference in each channel, add the three squares, and take the color with the least sum."
)

EXERCISES = [
    Exercise(
        "separable_diffusion",
        separable_diffusion,
        separable_probes,
        hint="Subtract from 255, diffuse each of the three planes, and subtract from 255 again.",
        order=6.1,
        stages=separable_stages,
        mistakes=[
            Mistake("inks-returned", "You return the inks. Convert them back to RGB.", to_light=False),
            Mistake(
                "not-converted", "You diffuse RGB but then invert it. Convert to CMY first.", to_ink=False
            ),
            _GAMMA,
            PLANES_FIRST,
            *(
                Mistake("ink-conversion", f"You subtract the image from {white}. White is 255.", white=white)
                for white in (1, 254, 256)
            ),
        ],
        conventions=[
            Convention(
                "You diffuse R, G and B themselves. By symmetry that is the same as diffusing the inks with a"
                " threshold of 128, so it passes.",
                level=128,
            ),
            Convention("", level=127.5),
        ],
        measure=measure_separable,
        forbidden=["PIL.*", "*dithering.*"],
    ),
    Exercise(
        "mbvq",
        mbvq,
        mbvq_probes,
        hint="Print each corrected pixel of one row, and compare with `lesson.trace_mbvq(row)`.",
        order=6.4,
        stages=lambda image: diffusion_stages(
            image, _WEIGHTS, False, lambda own, tone: _by_distance(own, tone - own)[0]
        ),
        mistakes=[
            Mistake("quadruple-from-corrected", _FROM_CORRECTED, quadruple_of="corrected"),
            Mistake("quadruple-from-corrected", _FROM_CORRECTED, quadruple_of="clipped"),
            Mistake(
                "all-corners",
                "You choose among all eight colors, as separable diffusion does. Offer only the quadruple.",
                quadruple_of="",
            ),
            _mistake(NO_DIFFUSION, nearest_to="original"),
            _GAMMA,
            Mistake(
                "error-overwritten",
                "Each share replaces those that the neighbor has already received. Add it with `+=`.",
                add=False,
            ),
            _mistake(REVERSED, gain=-1),
            _mistake(NO_FEEDBACK, error_of="original"),
            _mistake(WRAPS, wrap=True),
            _mistake(ROUNDED, store=np.trunc),
            Mistake(CLIPPED.cause, _SATURATES, store=lambda color: color.clip(0, 255)),
            Mistake(CLIPPED.cause, _SATURATES, store=lambda color: np.trunc(color).clip(0, 255)),
            Mistake(CLIPPED.cause, _SATURATES, nearest_to="clipped", error_of="clipped"),
            Mistake(
                "scalar-error", "You pass on one error for all channels. Each needs its own.", shared=True
            ),
            Mistake("nearest-corner", f"You output the farthest color. {_DISTANCE}", distance="farthest"),
            Mistake("nearest-corner", f"Your differences are not squared. {_DISTANCE}", distance="signed"),
            Mistake("nearest-corner", f"You square the sum. {_DISTANCE}", distance="sum squared"),
            Mistake("nearest-corner", f"You compare luminance alone. {_DISTANCE}", distance="luminance"),
        ],
        measure=measure_mbvq,
        forbidden=["*dithering.*"],
    ),
]
