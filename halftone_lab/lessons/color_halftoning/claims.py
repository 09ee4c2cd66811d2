"""Checks of what lesson 06 says about its pictures. `shared.claim` explains how they are used."""

import numpy as np

from halftone_lab.basics.color import luminance
from halftone_lab.basics.gamma import to_linear
from halftone_lab.lessons.color_halftoning.drawings import scores
from halftone_lab.lessons.shared.claim import LessonPictures, Measured, claim

_PHOTO = "color-photo", 288
_METHODS = "floyd-steinberg", "mbvq"


def _both(pictures: LessonPictures, measure: str) -> list[float]:
    return [scores(pictures.sample(*_PHOTO), pictures.halftone(m, *_PHOTO))[measure] for m in _METHODS]


@claim(
    "MBVQ has at least a fifth less luminance noise than separable diffusion.", "problem", "answer-mbvq_gain"
)
def mbvq_is_smoother(pictures: LessonPictures) -> Measured:
    separable, mbvq = _both(pictures, "Luminance noise")
    return Measured(
        mbvq < 0.8 * separable, {"MBVQ's luminance noise": mbvq, "separable diffusion's": separable}
    )


@claim(
    "MBVQ's color difference is about the same as separable diffusion's, or slightly higher.",
    "answer-mbvq_gain",
)
def mbvq_keeps_the_color(pictures: LessonPictures) -> Measured:
    separable, mbvq = _both(pictures, "Color difference")
    return Measured(
        0.95 * separable <= mbvq <= 1.2 * separable,
        {"MBVQ's color difference": mbvq, "separable diffusion's": separable},
    )


@claim("Both color halftones keep the photograph's average color.", "problem", "answer-mbvq_gain")
def the_average_color_is_kept(pictures: LessonPictures) -> Measured:
    light = to_linear(pictures.sample(*_PHOTO))
    errors = (pictures.halftone(m, *_PHOTO) - light for m in _METHODS)
    separable, mbvq = (np.abs(error.mean(axis=(0, 1))).max() for error in errors)
    return Measured(
        separable < 2 and mbvq < 2,
        {"MBVQ's largest error in a channel's mean": mbvq, "separable diffusion's": separable},
    )


@claim("MBVQ puts fewer very dark dots beside very light ones.", "problem")
def fewer_harsh_neighbors(pictures: LessonPictures) -> Measured:
    steps = (np.abs(np.diff(luminance(pictures.halftone(m, *_PHOTO)))) for m in _METHODS)
    separable, mbvq = (int(np.count_nonzero(step > 190)) for step in steps)
    return Measured(
        mbvq < separable / 2, {"MBVQ's number of such pairs": mbvq, "separable diffusion's": separable}
    )
