"""Checks of what the ready labs say about their pictures. `shared.claim` explains how they are used."""

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.lessons.shared.claim import LessonPictures, Measured, claim
from halftone_lab.lessons.shared.waves import likeness
from halftone_lab.methods.diffusion import error_diffusion
from halftone_lab.methods.labs import LABS
from halftone_lab.methods.mbvq import mbvq
from halftone_lab.metrics.color import luminance_noise


def _halftones(pictures: LessonPictures, lab: str) -> tuple[Array, dict[str, Array]]:
    photo = pictures.sample(size=None)
    return photo, {name: recipe(photo) for name, recipe in LABS[lab].recipes.items()}


def _column(pictures: LessonPictures, lab: str, metric: str) -> dict[str, float]:
    """One column of a lab's table, by method."""
    photo, halftones = _halftones(pictures, lab)
    return {name: LABS[lab].score(photo, halftone)[metric] for name, halftone in halftones.items()}


def _labeled(column: dict[str, float]) -> dict[str, float]:
    return {f"{name}:": score for name, score in column.items()}


@claim(
    "The threshold has the lowest RMSE, and the other four are within a tenth of each other.",
    "answer-rmse_or_fidelity",
)
def rmse_favors_the_threshold(pictures: LessonPictures) -> Measured:
    column = _column(pictures, "ece637", "rmse")
    cut, *others = column.values()
    return Measured(cut < min(others) and max(others) < 1.1 * min(others), _labeled(column))


@claim(
    "By fidelity the threshold is worst, then Bayer 2, then Bayer 4 and 8, and Floyd–Steinberg is best.",
    "answer-rmse_or_fidelity",
)
def fidelity_follows_the_eye(pictures: LessonPictures) -> Measured:
    column = _column(pictures, "ece637", "fidelity")
    cut, smallest, *larger, diffused = column.values()
    return Measured(cut > smallest > max(larger) and min(larger) > diffused, _labeled(column))


@claim("The threshold has the lowest MSE.", "answer-mse_and_eye")
def mse_favors_the_threshold(pictures: LessonPictures) -> Measured:
    column = _column(pictures, "ece438", "mse")
    return Measured(min(column.values()) == column["threshold"], _labeled(column))


@claim(
    "The threshold's error image follows the picture's tones more closely than the other two do.",
    "answer-mse_and_eye",
)
def the_thresholds_error_shows_the_picture(pictures: LessonPictures) -> Measured:
    photo, halftones = _halftones(pictures, "ece438")
    shares = {name: likeness(photo, np.abs(photo - dots.astype(float))) for name, dots in halftones.items()}
    return Measured(max(shares.values()) == shares["threshold"], _labeled(shares))


@claim(
    "After the blur, the threshold's MSE is over three times the others', and diffusion's is lowest.",
    "answer-filtered",
)
def the_blur_reverses_the_order(pictures: LessonPictures) -> Measured:
    column = _column(pictures, "ece438", "filtered_mse")
    cut, tiled, diffused = column.values()
    return Measured(cut > 3 * tiled and tiled > diffused, _labeled(column))


@claim("α1 is near zero for every method but the threshold.", "answer-reading_alphas")
def dithers_keep_the_mean_tone(pictures: LessonPictures) -> Measured:
    column = _column(pictures, "ee605", "alpha1")
    cut, *others = map(abs, column.values())
    return Measured(max(others) < min(cut, 5), _labeled(column))


@claim("The threshold has the lowest α2.", "answer-reading_alphas")
def alpha2_favors_the_threshold(pictures: LessonPictures) -> Measured:
    column = _column(pictures, "ee605", "alpha2")
    return Measured(min(column.values()) == column["threshold"], _labeled(column))


@claim("α5 is large, and nearly the same, for every method but the threshold.", "question-reading_alphas")
def alpha5_sees_the_lightness(pictures: LessonPictures) -> Measured:
    column = _column(pictures, "ee605", "alpha5")
    _, *others = column.values()
    return Measured(min(others) > 15 and max(others) < 1.15 * min(others), _labeled(column))


@claim("Jarvis's and Stucki's kernels sharpen edges more than Floyd–Steinberg's.", "answer-three_kernels")
def large_kernels_sharpen(pictures: LessonPictures) -> Measured:
    photo = pictures.sample(size=None).astype(float)
    edges = np.diff(photo, axis=1)
    gains = {
        name: np.sum(edges * np.diff(error_diffusion(photo, name, serpentine=True).astype(float), axis=1))
        / np.sum(edges**2)
        for name in ("floyd-steinberg", "jarvis", "stucki")
    }
    values = {f"the gain at edges with {name}": gain for name, gain in gains.items()}
    return Measured(min(gains.values()) == gains["floyd-steinberg"], values)


@claim("MBVQ's dots vary less in brightness than those of separable diffusion.", "answer-separable_or_mbvq")
def mbvq_is_smoother(pictures: LessonPictures) -> Measured:
    photo = pictures.sample("color-photo", None)
    separable = np.dstack([error_diffusion(photo[..., channel]) for channel in range(3)])
    rough, smooth = (luminance_noise(photo, dots, gamma=1) for dots in (separable, mbvq(photo)))
    return Measured(
        smooth < 0.95 * rough, {"the luminance noise of separable diffusion": rough, "of MBVQ": smooth}
    )
