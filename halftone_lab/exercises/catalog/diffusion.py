"""Lesson 04's exercises on Floyd–Steinberg and on error diffusion with any kernel.

`check` takes their reference solutions, test inputs and known mistakes from this file.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.exercises import Exercise, Finding, Mistake, Probe
from halftone_lab.exercises.exercise import Function
from halftone_lab.exercises.from_results.measuring.diffusion import (
    CLIPPED,
    NO_FEEDBACK,
    ROUNDED,
    measure_diffusion,
)
from halftone_lab.exercises.from_results.measuring.error_shares import (
    NO_DIFFUSION,
    NOT_MIRRORED,
    REVERSED,
    WRAPS,
)
from halftone_lab.exercises.from_results.measuring.thresholds import LINEARIZED, TIE
from halftone_lab.methods.kernels import kernel_weights

_FLOYD_STEINBERG = kernel_weights("floyd-steinberg")
_CUTS: dict[str, Function] = {"share": math.floor, "toward 0": math.trunc, "nearest": round}
_HARSH = 0  # the fixed seed of the first "harsh" image; see `source`
_MARGIN = 0.03  # the least distance of a corrected tone from the threshold: 100 times float32's error


def diffuse_with_mistakes(
    image: Array,
    weights: Array,
    threshold: float,
    serpentine: bool,
    *,
    ties: bool = False,
    gain: float = 1,
    negative: float = 1,
    feedback: bool = True,
    clip: str = "",
    cut: str = "",
    wrap: bool = False,
    mirror: str = "odd rows",
    store: str = "add",
    gamma: float = 1,
    undecided: bool = False,
    minus: str = "dot",
) -> Array:
    """The reference for both exercises. Each keyword-only parameter switches on one mistake."""
    (height, width), taps = image.shape, _taps(weights)
    tones = image.astype(float) if gamma == 1 else 255 * (image / 255) ** gamma
    tones = np.trunc(tones) if cut in ("total", "uint8") else tones
    given, corrected = tones.tolist(), tones.tolist()
    halftone = np.zeros(image.shape)
    for row, column, ahead in _scan(image.shape, serpentine):
        tone = min(max(corrected[row][column], 0), 255) if clip else corrected[row][column]
        dot = halftone[row, column] = 255 if tone > threshold or (ties and tone == threshold) else 0
        taken = dot if minus == "dot" else threshold if minus == "threshold" else -dot
        error = gain * ((tone if feedback else given[row][column]) - taken)
        error *= negative if error < 0 else 1
        facing = {"odd rows": ahead, "never": 1, "kept": -1 if serpentine and row % 4 in (1, 2) else 1}[
            mirror
        ]

        for down, right, share in taps:
            y, x = row + down, column + right * facing
            if y < height and (-width if wrap else 0) <= x < width:
                part = _CUTS.get(cut, float)(error * share)
                total = part + {"add": corrected[y][x], "original": given[y][x], "nothing": 0}[store]
                total = math.trunc(total) if cut == "total" else total
                total = math.trunc(total) % 256 if cut == "uint8" else total
                corrected[y][x] = min(max(total, 0), 255) if clip == "always" else total
    return np.array(corrected) if undecided else halftone


def floyd_steinberg(image: Array, threshold: float, **mistakes: Any) -> Array:
    return diffuse_with_mistakes(image, _FLOYD_STEINBERG, threshold, False, **mistakes)


def error_diffusion(image: Array, weights: Array, serpentine: bool, **mistakes: Any) -> Array:
    return diffuse_with_mistakes(image, weights, 127, serpentine, **mistakes)


def diffusion_stages(
    image: Array, weights: Array, serpentine: bool, dot: Function = lambda pixel, tone: 255 * (tone > 127)
) -> Iterator[tuple[str, Any]]:
    """Yield (description, value) for each pixel's corrected tone, its error, and each share of the error.

    `dot` takes a pixel's original and corrected values, and returns its output value.
    """
    corrected = image.astype(float)
    for row, column, ahead in _scan(image.shape, serpentine):
        tone = corrected[row, column].copy()
        yield f"the corrected value of pixel ({row}, {column})", tone
        yield f"the error of pixel ({row}, {column})", (error := tone - dot(image[row, column], tone))
        for down, right, share in _taps(weights):
            if (y := row + down) < len(image) and 0 <= (x := column + ahead * right) < image.shape[1]:
                corrected[y, x] += error * share
                yield f"the share that pixel ({y}, {x}) gets from ({row}, {column})", error * share


def _taps(weights: Array) -> list[tuple[int, int, float]]:
    """The nonzero weights of a kernel, as (rows down, columns ahead, weight)."""
    middle = weights.shape[1] // 2
    return [
        (down, column - middle, float(share)) for (down, column), share in np.ndenumerate(weights) if share
    ]


def _scan(shape: tuple[int, ...], serpentine: bool) -> Iterator[tuple[int, int, int]]:
    """Yield (row, column, direction) in scan order. The direction is 1 for rightward and -1 for leftward."""
    for row in range(shape[0]):
        ahead = -1 if serpentine and row % 2 else 1
        yield from ((row, column, ahead) for column in range(shape[1])[::ahead])


def design(
    rng: np.random.Generator,
    shape: tuple[int, int],
    kind: str,
    weights: Array,
    threshold: float,
    serpentine: bool,
) -> Array:
    """Build a test image in which no corrected tone is so near the threshold that rounding could flip a dot.

    Each pixel is chosen when the scan reaches it, so the error that it receives is known. `kind` is one of:

    - "uint8": random whole tones.
    - "tight": every corrected tone is just above or just below the threshold, so that even a slightly wrong
      share flips a dot.
    - "above" or "below": like "tight", but always on that side of the threshold.
    - "harsh": about half of the pixels are 0 or 255, which drives corrected tones out of 0–255. The others
      are tight, so that they reveal any error that was lost by clipping.
    """
    image, received, taps = np.zeros(shape), np.zeros(shape), _taps(weights)
    for row, column, ahead in _scan(shape, serpentine):
        error = received[row, column]
        if kind in ("tight", "above", "below") or (kind == "harsh" and rng.random() < 0.5):
            side = {"above": 1, "below": -1}.get(kind) or rng.choice((-1, 1))
            tone = min(max(threshold - error + side * rng.uniform(1, 3) * _MARGIN, 0), 255)
        else:
            tone = 255 * rng.integers(2) if kind == "harsh" else rng.integers(256)
        if abs(tone + error - threshold) < _MARGIN:
            tone += 1 if tone < 128 else -1
        image[row, column] = tone
        error += tone - 255 * (tone + error > threshold)
        for down, right, share in taps:
            if row + down < shape[0] and 0 <= column + ahead * right < shape[1]:
                received[row + down, column + ahead * right] += error * share
    return image.astype(np.uint8) if kind == "uint8" else image


def source(rng: np.random.Generator, kind: str, n: int = 0) -> np.random.Generator:
    """The generator for image `n` of this `kind`: `rng`, but the first "harsh" image has a fixed seed.

    A random image might not reveal a function that clips only one of its shares. The fixed image is tested
    to reveal it (tests/exercises/test_seeds.py).
    """
    return np.random.default_rng(_HARSH) if (kind, n) == ("harsh", 0) else rng


def _tie(threshold: int) -> Array:
    """An image whose first pixel equals the threshold. It receives no error, so the tie is exact."""
    return np.array([[threshold, 0], [0, 0]], dtype=np.uint8)


def _floyd_steinberg_probes(rng: np.random.Generator) -> Iterator[Probe]:
    designs = {
        "uint8": ((2, 3), (1, 1), (1, 7), (6, 1), (4, 4), (12, 15)),
        "tight": ((3, 3), (2, 2), (7, 4), (8, 9), (1, 5), (5, 1)),
        "above": ((4, 5),),
        "below": ((4, 5),),
        "harsh": ((14, 11), (10, 10)),
    }
    for kind, shapes in designs.items():
        for n, shape in enumerate(shapes):
            threshold = 127 if n == 0 else int(rng.integers(90, 165))
            yield Probe(
                design(source(rng, kind, n), shape, kind, _FLOYD_STEINBERG, threshold, False), threshold
            )
    yield Probe(_tie(127), 127, blame=TIE)


def _error_diffusion_probes(rng: np.random.Generator) -> Iterator[Probe]:
    def uneven(rows: int, columns: int) -> Array:
        weights = rng.integers(1, 9, (rows, columns)).astype(float)
        weights[0, : columns // 2 + 1] = 0
        return weights / weights.sum()

    size = Finding(
        "kernel-size",
        "Your function is right for kernels of 2 rows and 3 columns, but not for all others. Do the number"
        " of rows and the middle column both come from `weights.shape`?",
    )
    total = Finding(
        "weights-rescaled",
        "Your function goes wrong when the weights do not add up to 1. Use them as they are: Atkinson's"
        " kernel drops a quarter of the error on purpose.",
    )
    for serpentine in (False, True):
        for weights, kind, shape, blame in (
            (_FLOYD_STEINBERG, "uint8", (3, 4), None),
            (uneven(2, 3), "tight", (4, 4), None),
            (_FLOYD_STEINBERG, "harsh", (14, 11), None)
            if not serpentine
            else (uneven(2, 3), "harsh", (9, 8), None),
            (uneven(2, 3), "tight", (1, 4) if serpentine else (4, 1), None),
            (uneven(2, 3) * 0.75, "tight", (4, 5), total),
            (kernel_weights("jarvis"), "uint8", (8, 10), size),
            (uneven(3, 5), "above", (5, 6), size),
            (uneven(3, 5), "below", (5, 6), size),
            (uneven(3, 5), "tight", (5, 1) if serpentine else (2, 2), size),
            (uneven(3, 3), "tight", (6, 4), size),
            (uneven(2, 7), "tight", (3, 8), size),
        ):
            image = design(source(rng, kind, serpentine), shape, kind, weights, 127, serpentine)
            yield Probe(image, weights, serpentine, blame=blame)
    yield Probe(_tie(127), _FLOYD_STEINBERG, False, blame=TIE)


def _measure_floyd_steinberg(call: Function) -> Iterator[Finding]:
    return measure_diffusion(lambda image: call(image, 127), _FLOYD_STEINBERG, [127], False)


def _measure_error_diffusion(call: Function) -> Iterator[Finding]:
    for serpentine in (False, True):

        def run(image: Array, serpentine: bool = serpentine) -> Array:
            return call(image, _FLOYD_STEINBERG, serpentine)

        found = list(measure_diffusion(run, _FLOYD_STEINBERG, [127], serpentine))
        for finding in found:
            depends = finding.cause in ("diffusion-weights", "border-error", "scan-order", "kernel-mirrored")
            setting = f" (Measured with Floyd–Steinberg's weights and `serpentine={serpentine}`.)"
            yield replace(finding, message=finding.message + setting * depends)
        if found:
            return


def _mistake(finding: Finding, **options: Any) -> Mistake:
    return Mistake(finding.cause, finding.message, credit=finding.credit, **options)


_OVERWRITES = (
    "A share replaces what the neighbor held. Add it instead, since a pixel gets error from several others."
)
_NEGATIVE = "A tone of 200 that turns white has an error of -55, which must darken its neighbors."
_ERROR = "It should be the difference between the corrected tone and its dot, 0 or 255."
_MISTAKES = [
    _mistake(TIE, ties=True),
    _mistake(REVERSED, gain=-1),
    _mistake(NO_DIFFUSION, gain=0),
    _mistake(NO_FEEDBACK, feedback=False),
    _mistake(WRAPS, wrap=True),
    _mistake(CLIPPED, clip="when read"),
    _mistake(CLIPPED, clip="always"),
    _mistake(ROUNDED, cut="share"),
    _mistake(ROUNDED, cut="total"),
    _mistake(ROUNDED, cut="toward 0"),
    _mistake(ROUNDED, cut="nearest"),
    Mistake(
        "uint8-arithmetic",
        "You work out the error in uint8, which holds neither fractions nor negative numbers. Use floats.",
        cut="uint8",
    ),
    Mistake(
        "diffusion-weights", "Your shares add up to 16 times the error. They should add up to 1.", gain=16
    ),
    Mistake("negative-error", f"Your error loses its sign. {_NEGATIVE}", negative=-1),
    Mistake("negative-error", f"Negative error is dropped in yours. {_NEGATIVE}", negative=0),
    Mistake("error-formula", f"Your error is measured from the threshold. {_ERROR}", minus="threshold"),
    Mistake("error-formula", f"Your error is the sum of the tone and its dot. {_ERROR}", minus="negative"),
    _mistake(LINEARIZED, gamma=2.2),
    Mistake("error-overwritten", _OVERWRITES, store="original"),
    Mistake("error-overwritten", _OVERWRITES, store="nothing"),
    Mistake(
        "not-binary",
        "You return the corrected tones, not the dots. Store each 0 or 255, and return the array that holds"
        " them.",
        undecided=True,
    ),
]
_FORBIDDEN = ["PIL.Image.convert", "PIL.Image.quantize", "*dithering.*"]

EXERCISES = [
    Exercise(
        "floyd_steinberg",
        floyd_steinberg,
        _floyd_steinberg_probes,
        hint=(
            "Work the example by hand up to the first difference, and print your corrected tones to compare."
        ),
        order=4.1,
        stages=lambda image, level: diffusion_stages(
            image, _FLOYD_STEINBERG, False, lambda _, tone: 255 * (tone > level)
        ),
        mistakes=_MISTAKES,
        measure=_measure_floyd_steinberg,
        forbidden=_FORBIDDEN,
    ),
    Exercise(
        "error_diffusion",
        error_diffusion,
        _error_diffusion_probes,
        hint="The weight in row i and column j goes i rows down, and j - middle columns ahead.",
        order=4.2,
        stages=diffusion_stages,
        mistakes=[
            *_MISTAKES,
            _mistake(NOT_MIRRORED, mirror="never"),
            Mistake(
                "kernel-mirrored",
                "Your kernel is mirrored for row 1, and then stays mirrored for row 2. Start each row from"
                " the weights as they were given.",
                mirror="kept",
            ),
        ],
        measure=_measure_error_diffusion,
        forbidden=_FORBIDDEN,
    ),
]
