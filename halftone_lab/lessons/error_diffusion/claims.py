"""Checks of what lesson 04 says about its pictures. `shared.claim` explains how they are used."""

from itertools import pairwise

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.basics.filters import gaussian_blur
from halftone_lab.basics.gamma import to_linear
from halftone_lab.display.comparison import compare
from halftone_lab.lessons.error_diffusion.compare_methods import FOUR, lineup
from halftone_lab.lessons.shared.claim import LessonPictures, claim
from halftone_lab.lessons.shared.waves import blurred_error, likeness
from halftone_lab.methods.diffusion import error_diffusion
from halftone_lab.metrics.error import rmse
from halftone_lab.metrics.perceptual import fidelity, perceived

_FOUR = FOUR[::-1]  # best first


def _diffused(pictures: LessonPictures, weights: list[list[int]]) -> tuple[Array, float]:
    photo = pictures.sample(size=288)
    dots = error_diffusion(to_linear(photo), np.divide(weights, np.sum(weights)))
    return dots, fidelity(photo, dots)


@claim("Floyd–Steinberg has a better fidelity than white-noise dither.")
def diffusion_beats_noise(pictures: LessonPictures) -> bool:
    return pictures.fidelity("floyd-steinberg") < pictures.fidelity("white-noise")


@claim("Floyd–Steinberg's fidelity is at least 5% better than Bayer 8×8's.")
def diffusion_beats_bayer(pictures: LessonPictures) -> bool:
    return pictures.fidelity("floyd-steinberg") < 0.95 * pictures.fidelity("bayer")


@claim("The threshold hardly changes the mean of Floyd–Steinberg's halftone.")
def the_mean_is_kept(pictures: LessonPictures) -> bool:
    linear = to_linear(pictures.sample(size=208))
    return all(
        abs(error_diffusion(linear, threshold=level).mean() - linear.mean()) < 2 for level in (32, 224)
    )


@claim("Jarvis's and Stucki's kernels sharpen edges more than Floyd–Steinberg's.")
def large_kernels_sharpen(pictures: LessonPictures) -> bool:
    linear = to_linear(pictures.sample(size=288))
    edges = np.diff(linear, axis=1)
    small, *large = (
        np.sum(edges * np.diff(pictures.halftone(name, side=288, serpentine=True).astype(float), axis=1))
        for name in ("floyd-steinberg", "jarvis", "stucki")
    )
    return small < min(large)


@claim("Atkinson's kernel darkens the shadows, and has a far worse fidelity than the other kernels.")
def atkinson_loses_the_shadows(pictures: LessonPictures) -> bool:
    linear = to_linear(pictures.sample(size=288))
    shadows = linear < 40
    darker = (
        pictures.halftone("atkinson", side=288, serpentine=True)[shadows].sum() < linear[shadows].sum() / 2
    )
    worst, *others = (
        pictures.fidelity(name, side=288, serpentine=True)
        for name in ("atkinson", "floyd-steinberg", "jarvis", "stucki")
    )
    return darker and worst > 2 * max(others)


@claim("Sending all of the error to the right scores at least 40% worse than Floyd–Steinberg.")
def one_neighbor_is_too_few(pictures: LessonPictures) -> bool:
    return _diffused(pictures, [[0, 0, 1]])[1] > 1.4 * pictures.fidelity("floyd-steinberg", side=288)


@claim("Floyd–Steinberg's fidelity can be beaten with four weights and either scan.")
def a_student_can_win(pictures: LessonPictures) -> bool:
    usual = pictures.fidelity("floyd-steinberg", side=288)
    three = _diffused(pictures, [[0, 0, 7], [4, 5, 0]])[1]
    return three < 1.1 * usual and pictures.fidelity("floyd-steinberg", side=288, serpentine=True) < usual


@claim("RMSE's best method is fidelity's worst.")
def rmse_prefers_the_worst(pictures: LessonPictures) -> bool:
    photo = pictures.sample(size=208)
    made = lineup(photo)
    return min(made, key=lambda name: rmse(photo, made[name])) == list(made)[-1] == "Threshold"


@claim("Fidelity orders threshold, white noise, Bayer and Floyd–Steinberg as their blurred errors do.")
def low_frequencies_decide_the_order(pictures: LessonPictures) -> bool:
    photo = pictures.sample(size=208)
    made = lineup(photo)
    seen = [np.mean(blurred_error(photo, made[name]) ** 2) for name in _FOUR]
    return tuple(name for name in made if name in _FOUR) == _FOUR and all(a < b for a, b in pairwise(seen))


@claim("Among all the methods, the less error one leaves at low frequencies, the better its fidelity.")
def the_ring_orders_the_lineup(pictures: LessonPictures) -> bool:
    photo = pictures.sample(size=208)
    seen = [np.mean(blurred_error(photo, dots) ** 2) for dots in lineup(photo).values()]
    return all(a < b for a, b in pairwise(seen))


@claim("Jarvis's and Stucki's kernels leave more error for the eye than Floyd–Steinberg's.")
def large_kernels_are_coarser(pictures: LessonPictures) -> bool:
    small, *large = (
        pictures.fidelity(name, side=288, serpentine=True) for name in ("floyd-steinberg", "jarvis", "stucki")
    )
    return small < min(large)


@claim("The photograph shows in the error image of each of ECE 438's methods.")
def absolute_errors_all_show_the_picture(pictures: LessonPictures) -> bool:
    photo = pictures.sample(size=208)
    errors = [np.abs(photo - dots.astype(float)) for dots in compare(photo, lab="ece438").halftones.values()]
    return all(likeness(photo, gaussian_blur(error, 7, 2)) > 0.5 for error in errors)


@claim("The photograph shows in just one of the four blurred errors.")
def one_error_shows_the_picture(pictures: LessonPictures) -> bool:
    photo = pictures.sample(size=208)
    made = lineup(photo)
    return [name for name in _FOUR if likeness(photo, blurred_error(photo, made[name])) > 0.3] == [
        "Threshold"
    ]


@claim("On the cameraman, Bayer and Floyd–Steinberg score alike, and the shadows make nine tenths of it.")
def the_coat_makes_the_score(pictures: LessonPictures) -> bool:
    photo = pictures.sample("cameraman", 288)
    squares = [
        (perceived(photo) - perceived(pictures.halftone(method, "cameraman", 288))) ** 2
        for method in ("bayer", "floyd-steinberg")
    ]
    alike = 0.9 < np.sqrt(squares[0].sum() / squares[1].sum()) < 1.1
    return alike and all(square[photo < 50].sum() > 0.9 * square.sum() for square in squares)
