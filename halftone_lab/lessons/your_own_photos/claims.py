"""Checks of what lesson 10 and its model answers say. They use samples, not the students' own photographs."""

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.lessons.shared.claim import LessonPictures, claim
from halftone_lab.lessons.your_own_photos.drawings import three_halftones, with_contrast
from halftone_lab.lessons.your_own_photos.experiment import disagreement
from halftone_lab.methods.registry import halftone
from halftone_lab.metrics.perceptual import alpha_metrics


def _six(image: Array) -> list[Array]:
    """Halftone `image` by the lesson's six methods, from the threshold to Floyd–Steinberg."""
    dithers = [
        halftone(image, "white-noise", seed=0),
        *(halftone(image, "bayer", size=size) for size in (2, 4, 8)),
    ]
    return [halftone(image, "threshold"), *dithers, halftone(image, "floyd-steinberg")]


def _scores(pictures: LessonPictures, metric: str) -> list[float]:
    photo = pictures.sample("photo", 256)
    return [alpha_metrics(photo, dots)[metric] for dots in _six(photo)]


def _of_three(tones: Array) -> float:
    return float(disagreement(three_halftones(tones).values()).mean())


@claim("On the sample, a threshold's α5 is more than three times Floyd–Steinberg's.")
def the_crudest_method_is_far_worse(pictures: LessonPictures) -> object:
    scores = _scores(pictures, "alpha5")
    return scores[0] > 3 * scores[-1]


@claim("α3 is lowest for the threshold, and α5 for Floyd–Steinberg.")
def the_metrics_choose_differently(pictures: LessonPictures) -> object:
    return np.argmin(_scores(pictures, "alpha3")) == 0 and np.argmin(_scores(pictures, "alpha5")) == 5


@claim("Floyd–Steinberg keeps the sample's light, though its α1 is far from zero.")
def alpha1_misjudges_brightness(pictures: LessonPictures) -> object:
    return _scores(pictures, "alpha1")[-1] > 20


@claim("The methods disagree less than half as much on a printed page as on a smooth sky.")
def a_page_against_a_sky(_: LessonPictures) -> object:
    rows, columns = np.indices((96, 96))
    page, sky = np.where((rows % 12 < 6) & (columns % 6 < 2), 35, 230), 130 + rows * 0.7
    return disagreement(_six(page)).mean() < 0.5 * disagreement(_six(sky)).mean()


@claim("Great contrast at least halves the methods' disagreement on the sample.")
def contrast_brings_agreement(pictures: LessonPictures) -> object:
    photo = pictures.sample("photo", 208)
    return _of_three(with_contrast(photo, 20, 128)) < 0.5 * _of_three(photo)


@claim("The methods agree on pure black and white, and disagree most on a flat tone just under 186.")
def the_extremes(pictures: LessonPictures) -> object:
    worst = max(range(0, 256, 5), key=lambda tone: _of_three(np.full((32, 32), tone)))
    return 175 <= worst < 186 and _of_three(pictures.halftone("threshold", side=64)) == 0
