"""Checks of what lesson 07 says about its photographs. What it says about flat grays is in the test suite."""

import numpy as np

from halftone_lab.basics.filters import gaussian_blur
from halftone_lab.basics.gamma import to_linear
from halftone_lab.lessons.blue_noise.sharpening import sharpened_fidelity
from halftone_lab.lessons.shared.claim import LessonPictures, claim
from halftone_lab.methods.gain import linear_gain


@claim("Bayer's halftone has a crosshatch, a spike in its error spectrum, that a blue-noise mask's lacks.")
def the_mask_has_no_crosshatch(pictures: LessonPictures) -> bool:
    errors = (pictures.halftone(m) - to_linear(pictures.sample()) for m in ("bayer", "void-and-cluster"))
    bayer, mask = (np.abs(np.fft.rfft2(error)).max() for error in errors)
    return bool(mask < bayer / 4)


@claim("Jarvis's halftone has fine detail half as strong again as the photograph's, and a mask's has not.")
def only_diffusion_sharpens(pictures: LessonPictures) -> bool:
    light = to_linear(pictures.sample("second-photo", 288))
    detail = light - gaussian_blur(light, 7, 2, "reflect")
    errors = (pictures.halftone(m, "second-photo", 288) - light for m in ("void-and-cluster", "jarvis"))
    mask, jarvis = (np.sum(error * detail) for error in errors)  # how much more of that detail each holds
    return bool(abs(mask) < 0.2 * np.sum(detail**2) and jarvis > 0.5 * np.sum(detail**2))


@claim("The quantizer's gain is above 1, and larger for Jarvis's kernel than for Floyd–Steinberg's.")
def jarvis_has_more_gain(pictures: LessonPictures) -> bool:
    linear = to_linear(pictures.sample("second-photo"))
    return 1 < linear_gain(linear, "floyd-steinberg") < linear_gain(linear, "jarvis")


@claim("Jarvis's 1/K − 1 is near −0.8, where its overshoot at an edge is least.")
def the_gain_predicts_the_setting(pictures: LessonPictures) -> bool:
    return abs(1 / linear_gain(to_linear(pictures.sample("second-photo")), "jarvis") - 1 + 0.8) < 0.15


@claim("Taking the sharpening out of Jarvis's halftone improves its fidelity.")
def sharpening_counts_as_error(pictures: LessonPictures) -> bool:
    sharp, soft = (sharpened_fidelity(pictures.sample("second-photo"), "jarvis", s) for s in (0, -0.8))
    return soft < sharp
