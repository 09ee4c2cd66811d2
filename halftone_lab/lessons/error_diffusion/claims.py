"""Checks of what lesson 04 says about its pictures. `shared.claim` explains how they are used."""

from itertools import pairwise

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.basics.filters import gaussian_blur
from halftone_lab.basics.gamma import to_linear
from halftone_lab.display.comparison import compare
from halftone_lab.lessons.error_diffusion.compare_methods import FOUR, lineup
from halftone_lab.lessons.shared.claim import LessonPictures, Measured, claim
from halftone_lab.lessons.shared.waves import blurred_error, likeness
from halftone_lab.methods.diffusion import error_diffusion
from halftone_lab.metrics.error import rmse
from halftone_lab.metrics.perceptual import fidelity, perceived

_FOUR = FOUR[::-1]  # best first
_KERNELS = ("floyd-steinberg", "jarvis", "stucki")


def _fidelity_with(pictures: LessonPictures, weights: list[list[int]]) -> float:
    photo = pictures.sample(size=288)
    dots = error_diffusion(to_linear(photo), np.divide(weights, np.sum(weights)))
    return fidelity(photo, dots)


def _seen_error(photo: Array, dots: Array) -> float:
    """The root mean square of the blurred error."""
    return float(np.sqrt(np.mean(blurred_error(photo, dots) ** 2)))


def _both_scores(photo: Array, name: str, dots: Array) -> dict[str, float]:
    return {f"{name}'s fidelity": fidelity(photo, dots), f"{name}'s blurred error": _seen_error(photo, dots)}


@claim("Floyd–Steinberg has a better fidelity than white-noise dither.", "answer-verdict")
def diffusion_beats_noise(pictures: LessonPictures) -> Measured:
    diffused, noise = pictures.fidelity("floyd-steinberg"), pictures.fidelity("white-noise")
    return Measured(diffused < noise, {"Floyd–Steinberg's fidelity": diffused, "white noise's": noise})


@claim("Floyd–Steinberg's fidelity is at least 5% better than Bayer 8×8's.", "answer-verdict")
def diffusion_beats_bayer(pictures: LessonPictures) -> Measured:
    diffused, bayer = pictures.fidelity("floyd-steinberg"), pictures.fidelity("bayer")
    return Measured(diffused < 0.95 * bayer, {"Floyd–Steinberg's fidelity": diffused, "Bayer 8×8's": bayer})


@claim("The threshold hardly changes the mean of Floyd–Steinberg's halftone.", "mean")
def the_mean_is_kept(pictures: LessonPictures) -> Measured:
    linear = to_linear(pictures.sample(size=208))
    light = linear.mean()
    low, high = (error_diffusion(linear, threshold=level).mean() for level in (32, 224))
    return Measured(
        abs(low - light) < 2 and abs(high - light) < 2,
        {"the original's mean light": light, "the halftone's at a low threshold": low, "at a high one": high},
    )


@claim("Jarvis's and Stucki's kernels sharpen edges more than Floyd–Steinberg's.", "kernels-look")
def large_kernels_sharpen(pictures: LessonPictures) -> Measured:
    linear = to_linear(pictures.sample(size=288))
    edges = np.diff(linear, axis=1)
    halftones = (pictures.halftone(name, side=288, serpentine=True).astype(float) for name in _KERNELS)
    small, jarvis, stucki = (np.sum(edges * np.diff(dots, axis=1)) / np.sum(edges**2) for dots in halftones)
    return Measured(
        small < min(jarvis, stucki),
        {
            "the factor by which Floyd–Steinberg's kernel strengthens edges": small,
            "Jarvis's": jarvis,
            "Stucki's": stucki,
        },
    )


@claim(
    "Atkinson's kernel darkens the shadows, and has a far worse fidelity than the other kernels.",
    "kernels-look",
)
def atkinson_loses_the_shadows(pictures: LessonPictures) -> Measured:
    linear = to_linear(pictures.sample(size=288))
    shadows = linear < 40
    kept = pictures.halftone("atkinson", side=288, serpentine=True)[shadows].sum() / linear[shadows].sum()
    atkinson, *others = (
        pictures.fidelity(name, side=288, serpentine=True) for name in ("atkinson", *_KERNELS)
    )
    return Measured(
        kept < 0.5 and atkinson > 2 * max(others),
        {
            "the share of the shadows' light that it keeps": kept,
            "its fidelity": atkinson,
            "the worst of the others": max(others),
        },
    )


@claim(
    "Sending all of the error to the right scores at least 40% worse than Floyd–Steinberg.",
    "answer-own_kernel",
)
def one_neighbor_is_too_few(pictures: LessonPictures) -> Measured:
    right, usual = _fidelity_with(pictures, [[0, 0, 1]]), pictures.fidelity("floyd-steinberg", side=288)
    return Measured(
        right > 1.4 * usual, {"the fidelity with all to the right": right, "Floyd–Steinberg's": usual}
    )


@claim("Floyd–Steinberg's fidelity can be beaten with four weights and either scan.", "answer-own_kernel")
def a_student_can_win(pictures: LessonPictures) -> Measured:
    usual = pictures.fidelity("floyd-steinberg", side=288)
    serpentine = pictures.fidelity("floyd-steinberg", side=288, serpentine=True)
    three = _fidelity_with(pictures, [[0, 0, 7], [4, 5, 0]])
    return Measured(
        three < 1.1 * usual and serpentine < usual,
        {
            "Floyd–Steinberg's fidelity": usual,
            "with a serpentine scan": serpentine,
            "with the model answer's weights": three,
        },
    )


@claim("RMSE's best method is fidelity's worst.", "answer-verdict")
def rmse_prefers_the_worst(pictures: LessonPictures) -> Measured:
    photo = pictures.sample(size=208)
    made = lineup(photo)
    errors = {name: rmse(photo, dots) for name, dots in made.items()}
    others = [name for name in made if name != "Threshold"]
    return Measured(
        min(errors, key=errors.__getitem__) == list(made)[-1] == "Threshold",
        {
            "the threshold's RMSE": errors["Threshold"],
            "the best of the others": min(errors[name] for name in others),
            "the threshold's fidelity": fidelity(photo, made["Threshold"]),
            "the worst of the others": fidelity(photo, made[others[-1]]),
        },
    )


@claim(
    "Fidelity orders threshold, white noise, Bayer and Floyd–Steinberg as their blurred errors do.",
    "answer-verdict",
)
def low_frequencies_decide_the_order(pictures: LessonPictures) -> Measured:
    photo = pictures.sample(size=208)
    made = lineup(photo)
    seen = {name: _seen_error(photo, made[name]) for name in _FOUR}
    in_order = tuple(name for name in made if name in _FOUR) == _FOUR
    return Measured(
        in_order and all(a < b for a, b in pairwise(seen.values())),
        {label: value for name in _FOUR for label, value in _both_scores(photo, name, made[name]).items()},
    )


@claim(
    "Among all the methods, the less error one leaves at low frequencies, the better its fidelity.",
    "closing-lineup",
)
def the_ring_orders_the_lineup(pictures: LessonPictures) -> Measured:
    photo = pictures.sample(size=208)
    made = lineup(photo)
    seen = {name: _seen_error(photo, dots) for name, dots in made.items()}
    # Of the neighbors in the order of fidelity, these two come nearest to contradicting the claim.
    better, worse = min(pairwise(made), key=lambda pair: seen[pair[1]] - seen[pair[0]])
    return Measured(
        seen[better] < seen[worse],
        _both_scores(photo, better, made[better]) | _both_scores(photo, worse, made[worse]),
    )


@claim("Jarvis's and Stucki's kernels leave more error for the eye than Floyd–Steinberg's.", "kernels-look")
def large_kernels_are_coarser(pictures: LessonPictures) -> Measured:
    small, jarvis, stucki = (pictures.fidelity(name, side=288, serpentine=True) for name in _KERNELS)
    return Measured(
        small < min(jarvis, stucki),
        {"Floyd–Steinberg's fidelity": small, "Jarvis's": jarvis, "Stucki's": stucki},
    )


@claim("The photograph shows in the error image of each of ECE 438's methods.", "closing-mse")
def absolute_errors_all_show_the_picture(pictures: LessonPictures) -> Measured:
    photo = pictures.sample(size=208)
    errors = [np.abs(photo - dots.astype(float)) for dots in compare(photo, lab="ece438").halftones.values()]
    least = min(likeness(photo, gaussian_blur(error, 7, 2)) for error in errors)
    return Measured(least > 0.5, {"the least share of an error image that tone explains": least})


@claim("The photograph shows in just one of the four blurred errors.", "answer-verdict")
def one_error_shows_the_picture(pictures: LessonPictures) -> Measured:
    photo = pictures.sample(size=208)
    made = lineup(photo)
    cut, *others = (likeness(photo, blurred_error(photo, made[name])) for name in FOUR)
    return Measured(
        cut > 0.3 >= max(others),
        {
            "the share of the threshold's blurred error that tone explains": cut,
            "the greatest share of the others": max(others),
        },
    )


@claim(
    "On the cameraman, Bayer and Floyd–Steinberg score alike, and the shadows make nine tenths of it.",
    "blind-spot",
)
def the_coat_makes_the_score(pictures: LessonPictures) -> Measured:
    photo = pictures.sample("cameraman", 288)
    squares = [
        (perceived(photo) - perceived(pictures.halftone(method, "cameraman", 288))) ** 2
        for method in ("bayer", "floyd-steinberg")
    ]
    bayer, diffused = (np.sqrt(square.mean()) for square in squares)
    shadows = min(square[photo < 50].sum() / square.sum() for square in squares)
    return Measured(
        0.9 < bayer / diffused < 1.1 and shadows > 0.9,
        {"Bayer's fidelity": bayer, "Floyd–Steinberg's": diffused, "the shadows' share at least": shadows},
    )
