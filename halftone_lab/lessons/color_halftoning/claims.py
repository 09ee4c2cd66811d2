"""Checks of what lesson 06 says about its pictures. `shared.claim` explains how they are used."""

import numpy as np

from halftone_lab.basics.color import luminance
from halftone_lab.basics.gamma import to_linear
from halftone_lab.lessons.color_halftoning.drawings import scores
from halftone_lab.lessons.shared.claim import LessonPictures, claim

_PHOTO = "color-photo", 288
_METHODS = "floyd-steinberg", "mbvq"


def _both(pictures: LessonPictures, measure: str) -> list[float]:
    return [scores(pictures.sample(*_PHOTO), pictures.halftone(m, *_PHOTO))[measure] for m in _METHODS]


@claim("MBVQ has at least a fifth less luminance noise than separable diffusion.")
def mbvq_is_smoother(pictures: LessonPictures) -> bool:
    separable, mbvq = _both(pictures, "Luminance noise")
    return mbvq < 0.8 * separable


@claim("MBVQ's color difference is about the same as separable diffusion's, or slightly higher.")
def mbvq_keeps_the_color(pictures: LessonPictures) -> bool:
    separable, mbvq = _both(pictures, "Color difference")
    return 0.95 * separable <= mbvq <= 1.2 * separable


@claim("Both color halftones keep the photograph's average color.")
def the_average_color_is_kept(pictures: LessonPictures) -> bool:
    light = to_linear(pictures.sample(*_PHOTO))
    return all(np.abs((pictures.halftone(m, *_PHOTO) - light).mean(axis=(0, 1))).max() < 2 for m in _METHODS)


@claim("MBVQ puts fewer very dark dots beside very light ones.")
def fewer_harsh_neighbors(pictures: LessonPictures) -> bool:
    steps = (np.abs(np.diff(luminance(pictures.halftone(m, *_PHOTO)))) for m in _METHODS)
    separable, mbvq = (np.count_nonzero(step > 190) for step in steps)
    return bool(mbvq < separable / 2)
