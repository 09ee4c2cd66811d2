"""Checks of what lesson 02 says about its pictures. `shared.claim` explains how they are used."""

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.basics.gamma import to_linear
from halftone_lab.lessons.shared.claim import LessonPictures, Measured, claim
from halftone_lab.lessons.shared.waves import blurred_error, likeness, seen_share
from halftone_lab.methods.thresholding import threshold
from halftone_lab.metrics.error import mse, rmse
from halftone_lab.metrics.perceptual import filtered_mse

_COLORS = ("blue-noise", "white-noise", "pink-noise")


def _cut_and_noisy(pictures: LessonPictures) -> tuple[Array, Array]:
    return pictures.halftone("threshold", gamma=1), pictures.halftone("white-noise")


@claim("Thresholds of 127 and 170 both leave some of the photograph black and some white.", "contours")
def both_levels_cut_the_picture(pictures: LessonPictures) -> Measured:
    low, high = (float(np.mean(pictures.sample() > level)) for level in (127, 170))
    return Measured(
        0.1 < low < 0.9 and 0.1 < high < 0.9,
        {"the share of white pixels at the lower threshold": low, "at the higher": high},
    )


@claim(
    "The photograph shows in the blurred error of thresholding, and not in that of noise.",
    "blurred",
    "noise-compare",
)
def noise_takes_the_picture_out_of_the_error(pictures: LessonPictures) -> Measured:
    photo = pictures.sample()
    cut, noisy = (likeness(photo, blurred_error(photo, dots)) for dots in _cut_and_noisy(pictures))
    return Measured(
        cut > 0.5 and noisy < 0.1,
        {"the share of thresholding's blurred error that tone explains": cut, "of the noise's": noisy},
    )


@claim(
    "Most of thresholding's error gets through the eye's blur, and little of white noise's does.",
    "predict-spectrum",
    "noise-spread",
    "answer-why_noise",
)
def thresholding_errs_in_slow_waves(pictures: LessonPictures) -> Measured:
    cut, noisy = (seen_share(pictures.sample(), dots) for dots in _cut_and_noisy(pictures))
    return Measured(
        cut > 0.5 and noisy < 0.1,
        {"the share of thresholding's error that gets through": cut, "of white noise's": noisy},
    )


@claim(
    "Noise of ±128 has a worse RMSE than thresholding, and a far better fidelity.",
    "question-why_noise",
    "answer-why_noise",
)
def the_metrics_disagree_about_noise(pictures: LessonPictures) -> Measured:
    cut_rmse, noisy_rmse = (rmse(pictures.sample(), dots) for dots in _cut_and_noisy(pictures))
    cut, noisy = pictures.fidelity("threshold", gamma=1), pictures.fidelity("white-noise")
    return Measured(
        2 * noisy < cut and noisy_rmse > cut_rmse,
        {
            "the noise's RMSE": noisy_rmse,
            "thresholding's RMSE": cut_rmse,
            "the noise's fidelity": noisy,
            "thresholding's fidelity": cut,
        },
    )


@claim("Noise of ±255 gives less contrast than noise of ±128.", "answer-noise_color")
def too_much_noise_washes_out(pictures: LessonPictures) -> Measured:
    linear = to_linear(pictures.sample())
    light = linear > linear.mean()
    halftones = (pictures.halftone("white-noise", amplitude=a) for a in (128, 255))
    right, strong = (dots[light].mean() - dots[~light].mean() for dots in halftones)
    return Measured(
        strong < 0.7 * right,
        {
            "the difference between light and dark areas with the stronger noise": strong,
            "with the weaker": right,
        },
    )


@claim("White, pink and blue noise give almost the same RMSE.", "question-noise_color", "answer-noise_color")
def rmse_is_color_blind(pictures: LessonPictures) -> Measured:
    photo = pictures.sample(size=176)
    blue, white, pink = (rmse(photo, pictures.halftone(color, side=176)) for color in _COLORS)
    return Measured(
        max(blue, white, pink) < 1.03 * min(blue, white, pink),
        {"white noise's RMSE": white, "pink's": pink, "blue's": blue},
    )


@claim(
    "The fidelities of the three noises differ by more than 5%, in the order of their slow waves.",
    "question-noise_color",
    "answer-noise_color",
)
def bluer_is_better(pictures: LessonPictures) -> Measured:
    holds = True
    values: dict[str, float] = {}
    for side in (176, 256):
        blue, white, pink = (pictures.fidelity(color, side=side) for color in _COLORS)
        holds = holds and 1.05 * blue < white < pink / 1.05
        values |= {
            f"blue's fidelity at {side} pixels": blue,
            f"white's at {side} pixels": white,
            f"pink's at {side} pixels": pink,
        }
    return Measured(holds, values)


@claim(
    "Each color of noise leaves error for the eye: blue least, but over a fifth as much as white.",
    "predict-colors",
    "answer-noise_color",
)
def the_cut_scatters_blue_noise(pictures: LessonPictures) -> Measured:
    photo = pictures.sample(size=256)
    blue, white, pink = (seen_share(photo, pictures.halftone(color, side=256)) for color in _COLORS)
    return Measured(
        white / 5 < blue < white < pink,
        {"the share of blue noise's error that the eye sees": blue, "of white's": white, "of pink's": pink},
    )


@claim(
    "On encoded tones, noise raises the MSE of a threshold of 108, and lowers its filtered MSE.",
    "noise-scores",
)
def the_filter_reverses_the_verdict(pictures: LessonPictures) -> Measured:
    photo = pictures.sample()
    halftones = threshold(photo, 108), pictures.halftone("white-noise", gamma=1)
    cut, noisy = (mse(photo, dots) for dots in halftones)
    cut_filtered, noisy_filtered = (filtered_mse(photo, dots) for dots in halftones)
    return Measured(
        noisy > cut and noisy_filtered < cut_filtered,
        {
            "the threshold's MSE": cut,
            "the noise's MSE": noisy,
            "the threshold's filtered MSE": cut_filtered,
            "the noise's filtered MSE": noisy_filtered,
        },
    )


@claim(
    "With noise of ±128, a lower level gives a lighter picture, and a higher level a darker one.",
    "answer-noise_color",
)
def the_level_sets_the_brightness(pictures: LessonPictures) -> Measured:
    low, middle, high = (pictures.halftone("white-noise", side=144, level=n).mean() for n in (80, 127, 175))
    return Measured(
        low - 10 > middle > high + 10,
        {"the mean output at a low level": low, "at the middle level": middle, "at a high level": high},
    )


@claim("A perfect copy has a filtered MSE above zero.", "handout", "noise-scores")
def filtered_mse_has_a_floor(pictures: LessonPictures) -> Measured:
    floor = filtered_mse(pictures.sample(), pictures.sample())
    return Measured(floor > 1, {"the copy's filtered MSE": floor})
