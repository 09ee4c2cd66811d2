"""Checks of what lesson 10 and its model answers say. They use samples, not the students' own photographs."""

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.lessons.shared.claim import LessonPictures, Measured, claim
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


@claim("On the sample, a threshold's α5 is more than three times Floyd–Steinberg's.", "problem")
def the_crudest_method_is_far_worse(pictures: LessonPictures) -> Measured:
    cut, *_, diffused = _scores(pictures, "alpha5")
    return Measured(cut > 3 * diffused, {"α5 for the threshold": cut, "for Floyd–Steinberg": diffused})


@claim("α3 is lowest for the threshold, and α5 for Floyd–Steinberg.", "answer-best_metric")
def the_metrics_choose_differently(pictures: LessonPictures) -> Measured:
    cut, *after_cut = _scores(pictures, "alpha3")
    *before_diffused, diffused = _scores(pictures, "alpha5")
    return Measured(
        cut <= min(after_cut) and diffused < min(before_diffused),
        {
            "α3 for the threshold": cut,
            "the lowest α3 of the others": min(after_cut),
            "α5 for Floyd–Steinberg": diffused,
            "the lowest α5 of the others": min(before_diffused),
        },
    )


@claim("Floyd–Steinberg keeps the sample's light, though its α1 is far from zero.", "answer-best_metric")
def alpha1_misjudges_brightness(pictures: LessonPictures) -> Measured:
    alpha1 = _scores(pictures, "alpha1")[-1]
    return Measured(alpha1 > 20, {"α1 for Floyd–Steinberg": alpha1})


@claim(
    "The methods disagree less than half as much on a printed page as on a smooth sky.",
    "answer-outcome",
    "answer-prediction",
)
def a_page_against_a_sky(_: LessonPictures) -> Measured:
    rows, columns = np.indices((96, 96))
    page, sky = np.where((rows % 12 < 6) & (columns % 6 < 2), 35, 230), 130 + rows * 0.7
    on_page, on_sky = disagreement(_six(page)).mean(), disagreement(_six(sky)).mean()
    return Measured(on_page < 0.5 * on_sky, {"the disagreement on the page": on_page, "on the sky": on_sky})


@claim("Great contrast at least halves the methods' disagreement on the sample.", "predict-contrast")
def contrast_brings_agreement(pictures: LessonPictures) -> Measured:
    photo = pictures.sample("photo", 208)
    before, after = _of_three(photo), _of_three(with_contrast(photo, 20, 128))
    return Measured(
        after < 0.5 * before, {"the disagreement on the sample": before, "with great contrast": after}
    )


@claim(
    "The methods agree on pure black and white, and disagree most on a flat tone just under 186.",
    "answer-extremes",
)
def the_extremes(pictures: LessonPictures) -> Measured:
    worst = max(range(0, 256, 5), key=lambda tone: _of_three(np.full((32, 32), tone)))
    binary = _of_three(pictures.halftone("threshold", side=64))
    return Measured(
        175 <= worst < 186 and binary == 0,
        {"the disagreement on black and white": binary, "the tone with the most disagreement": worst},
    )
